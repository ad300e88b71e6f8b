//! Where bands cross the rows of a grid of normals.
//!
//! Let a pair h rise by z over a horizontal distance ρ towards the azimuth a. For the normal u of dip θ
//! and dip direction φ,
//!
//! ```text
//! h·u = z cos θ + ρ sin θ cos(φ - a)
//! ```
//!
//! So along a row of equal dip, h·u exceeds a level c on the arc
//!
//! ```text
//! |φ - a| < arccos((c - z cos θ) / (ρ sin θ))
//! ```
//!
//! and the band |h·u| ≤ t is the *outer* arc, for c = -t, less the *inner* one, for c = t.
//!
//! The ends of the arcs are found in single precision, for sixteen bands at a time, with a bound on
//! their error. An end that is too near a normal to be sure of the side is found again in double
//! precision. If that leaves doubt too, the row is tested normal by normal. So the result is exact.
//!
//! A *place* in a row is a dip direction in columns, counted from -180°. Adding a large power of two to
//! a place puts it in fixed point: its column can then be read from the float's bits, with no conversion.

use std::f64::consts::PI;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, mask32x16, u32x16};
use seismetry_spatial::Vector;

use super::cylinder::{Cylinder, DOUBTFUL_GRAZE};
use super::grid::Grid;
use crate::ripley::neighbours::Lag;

/// The changes along a row, by place. It is a power of two long, so that masking an index stands in for a bounds check.
pub(super) type Row = [u64; 1024];

/// The normals u with |h·u| ≤ limit, with h turned to point east of north.
#[derive(Clone, Copy)]
pub(super) struct Band {
    /// h: east, north and up.
    lag_km: [f64; 3],
    /// ρ.
    across_km: f64,
    /// The azimuth of h as a place in a row, plus one, since a change follows the end of an arc.
    centre: f64,
    limit_km: f64,
    /// Negative, by wrapping, for a band that is taken away.
    weight: u64,
}

/// Bands that wait to be added, with an array for each quantity. Lengths are in units of each one's ρ.
pub(super) struct Batch {
    /// None of the bands touches an earlier row.
    pub(super) first_row: usize,
    bands: Vec<Band>,
    up: [f32; BATCH],
    limit: [f32; BATCH],
    /// A bound on the error in a sum of those two.
    slack: [f32; BATCH],
    /// The place of the azimuth, plus [`TO_SINGLE_FIXED_POINT`].
    centre: [f32; BATCH],
    weight: [u64; BATCH],
}

const LANES: usize = 16;
/// Enough bands to outweigh fetching a row, and few enough to stay in the fastest cache.
const BATCH: usize = 16 * LANES;
/// Adding this leaves a place in the low bits, with [`FRACTION_BITS`] after the point.
const TO_FIXED_POINT: f64 = (1_u64 << (52 - FRACTION_BITS)) as f64;
const FRACTION_BITS: u32 = 16;
/// In fixed point, 3·10⁻⁵ of a column: over ten times the error of [`arc`].
const DOUBTFUL_END: u64 = 2;
/// The same in single precision, where 13 bits after the point leave 10 for the place.
const TO_SINGLE_FIXED_POINT: f32 = (1 << (23 - SINGLE_FRACTION_BITS)) as f32;
const SINGLE_FRACTION_BITS: u32 = 13;
const PLACE_MASK: u32 = (1 << (23 - SINGLE_FRACTION_BITS)) - 1;
/// In columns. An end takes three roundings of 6·10⁻⁵ at most.
const SINGLE_DOUBTFUL_END: f32 = 2.5e-4;
/// The relative error of a cosine after its six roundings in single precision.
const SINGLE_ERROR: f64 = 4e-7;
/// The two ends of an arc share a word: the start in the low half, and the end in the high half.
const END_SHIFT: u32 = 16;
/// A band is sure to miss a row if it clears it by this many times the doubtful distance.
const CLEAR_MISS: f64 = 100.0;
/// Abramowitz & Stegun 4.4.46: arccos(x) / √(1 - x) in powers of x, for 0 ≤ x ≤ 1.
const ARCCOSINE: [f64; 8] = [
    1.5707963050,
    -0.2145988016,
    0.0889789874,
    -0.0501743046,
    0.0308918810,
    -0.0170881256,
    0.0066700901,
    -0.0012624911,
];

impl Band {
    #[inline]
    pub(super) fn new(lag: Lag, limit_km: f64, weight: u64, grid: &Grid) -> Self {
        // h and -h have the same band.
        let sign = lag.east_km.signum();
        let east_km = sign * lag.east_km;
        let north_km = sign * lag.north_km;
        let across_km = (east_km * east_km + north_km * north_km).sqrt();
        let half = grid.columns.len() as f64 / 2.0;
        // With few enough digits, a whole turn round the centre spans exactly one row of columns.
        const COARSE: f64 = (1 << 22) as f64;
        let azimuth = (east_km.atan2(north_km) * half / PI + COARSE) - COARSE;
        Self {
            lag_km: [east_km, north_km, sign * lag.up_km],
            across_km,
            centre: azimuth + half + 1.0,
            limit_km,
            weight,
        }
    }

    /// Whether the band is clear of this row, and so of all before it.
    #[inline]
    pub(super) fn misses_up_to(&self, (sin, cos): (f64, f64), graze_km: f64) -> bool {
        self.lag_km[2].abs() * cos - self.across_km * sin > self.limit_km + CLEAR_MISS * graze_km
    }

    /// Adds the band to one row in double precision. A dip comes as its sine and cosine.
    fn add_precisely(&self, row: &mut Row, dip: (f64, f64), grid: &Grid, cylinder: Cylinder, graze_km: f64) {
        let half = grid.columns.len() as f64 / 2.0;
        match [-self.limit_km, self.limit_km].map(|level_km| self.arc_above(level_km, dip, half, graze_km)) {
            [Some(outer), Some(inner)] => {
                add_between(row, outer[0], inner[0], self.weight);
                add_between(row, inner[1], outer[1], self.weight);
            }
            _ => self.test_each_normal(row, dip, grid, cylinder),
        }
    }

    /// The two ends of the arc of a row in which h·u exceeds a level, unless they are in doubt.
    fn arc_above(&self, level_km: f64, (sin, cos): (f64, f64), half: f64, graze_km: f64) -> Option<[u32; 2]> {
        let gap_km = level_km - self.lag_km[2] * cos; // c - z cos θ
        let swing_km = self.across_km * sin; // ρ sin θ
        let width = arc(gap_km / swing_km, half);
        let ends = [self.centre - width, self.centre + width].map(|place| (place + TO_FIXED_POINT).to_bits());
        let is_close =
            |place: u64| place.wrapping_add(DOUBTFUL_END) % (1 << FRACTION_BITS) <= 2 * DOUBTFUL_END;
        // Near zero the level grazes the row, where the arccosine is ill-conditioned.
        let miss_km = gap_km.abs() - swing_km;
        let is_sure = miss_km >= graze_km || miss_km <= -graze_km && !ends.into_iter().any(is_close);
        is_sure.then(|| ends.map(|place| (place >> FRACTION_BITS) as u32))
    }

    /// Applies the formula itself, so that even a pair on the surface falls as it does in a plain sum.
    #[cold]
    fn test_each_normal(&self, row: &mut Row, (sin, cos): (f64, f64), grid: &Grid, cylinder: Cylinder) {
        let squared_km2 = Vector(self.lag_km).squared();
        let takes_away = self.weight.cast_signed() < 0;
        for (place, (east, north)) in (grid.columns.len() as u32 / 2..).zip(&grid.columns) {
            let along_km = Vector(self.lag_km).dot(Vector([sin * east, sin * north, cos]));
            let sticks_out = squared_km2 - along_km * along_km > cylinder.radius_km * cylinder.radius_km;
            if along_km.abs() <= cylinder.half_thickness_km && (sticks_out || !takes_away) {
                add_between(row, place, place + 1, self.weight);
            }
        }
    }
}

impl Batch {
    pub(super) fn new(first_row: usize) -> Self {
        let [up, limit, slack, centre] = [[0.0; BATCH]; 4];
        Self { first_row, bands: Vec::with_capacity(BATCH), up, limit, slack, centre, weight: [0; BATCH] }
    }

    /// Gives whether the batch is now full.
    #[inline]
    pub(super) fn push(&mut self, band: Band, graze_km: f64) -> bool {
        let i = self.bands.len();
        let per_km = 1.0 / band.across_km;
        let up_km = band.lag_km[2];
        self.up[i] = (up_km * per_km) as f32;
        self.limit[i] = (band.limit_km * per_km) as f32;
        self.slack[i] = ((SINGLE_ERROR * (up_km.abs() + band.limit_km) + graze_km) * per_km) as f32;
        self.centre[i] = (band.centre + f64::from(TO_SINGLE_FIXED_POINT)) as f32;
        self.weight[i] = band.weight;
        self.bands.push(band);
        self.bands.len() == BATCH
    }

    pub(super) fn drain_into(&mut self, rows: &mut [Row], grid: &Grid, cylinder: Cylinder, level: Level) {
        if !self.bands.is_empty() {
            dispatch!(level, simd => self.add_to(simd, rows, grid, cylinder));
            self.bands.clear();
        }
    }

    /// Row by row: finds the ends of all arcs, adds the bands whose ends are sure, and then the others.
    #[inline(always)]
    fn add_to<S: Simd>(&self, simd: S, rows: &mut [Row], grid: &Grid, cylinder: Cylinder) {
        let len = self.bands.len().min(BATCH);
        let half = grid.columns.len() as f32 / 2.0;
        let graze_km = DOUBTFUL_GRAZE * cylinder.reach_km();
        let mut outer_ends = [0; BATCH];
        let mut inner_ends = [0; BATCH];
        for (row, &dip) in rows.iter_mut().zip(&grid.rows).skip(self.first_row) {
            let per_sin = (1.0 / dip.0) as f32;
            let cos = dip.1 as f32;
            // A bit for each band whose ends are not sure.
            let mut doubts = [0; BATCH / LANES];
            // Stale bands fill the last vector, and are never added.
            for start in (0..len).step_by(LANES) {
                let lanes = start..start + LANES;
                let centre = f32x16::from_slice(simd, &self.centre[lanes.clone()]);
                let error = f32x16::from_slice(simd, &self.slack[lanes.clone()]) * per_sin;
                let limit = f32x16::from_slice(simd, &self.limit[lanes.clone()]);
                let fall = f32x16::from_slice(simd, &self.up[lanes.clone()]) * -cos;
                // The cosines are (∓t - z cos θ) / (ρ sin θ).
                let (outer, outer_is_sure) = single_arcs((fall - limit) * per_sin, error, centre, half);
                let (inner, inner_is_sure) = single_arcs((fall + limit) * per_sin, error, centre, half);
                let is_sure = outer_is_sure & inner_is_sure;
                // An arc that starts where it ends adds nothing, and needs no branch below.
                let nothing = u32x16::splat(simd, 0);
                is_sure.select(outer, nothing).store_slice(&mut outer_ends[lanes.clone()]);
                is_sure.select(inner, nothing).store_slice(&mut inner_ends[lanes]);
                doubts[start / LANES] = !(is_sure.to_bitmask() as u16);
            }
            for i in 0..len {
                add_between(row, outer_ends[i], inner_ends[i], self.weight[i]);
                add_between(row, inner_ends[i] >> END_SHIFT, outer_ends[i] >> END_SHIFT, self.weight[i]);
            }
            for (bands, mut doubts) in self.bands.chunks(LANES).zip(doubts) {
                while let Some(band) = bands.get(doubts.trailing_zeros() as usize) {
                    band.add_precisely(row, dip, grid, cylinder, graze_km);
                    doubts &= doubts - 1;
                }
            }
        }
    }
}

/// The ends of arcs whose half-widths have these cosines, and whether they are sure. Any NaN is not.
#[inline(always)]
fn single_arcs<S: Simd>(
    cosine: f32x16<S>,
    error: f32x16<S>,
    centre: f32x16<S>,
    half: f32,
) -> (u32x16<S>, mask32x16<S>) {
    let simd = cosine.simd;
    let per_rad = half / std::f32::consts::PI;
    // As in `arc`.
    let x = cosine.abs().min(1.0);
    let root = (-x + 1.0).sqrt();
    let mut series = f32x16::splat(simd, ARCCOSINE[7] as f32);
    for &term in ARCCOSINE[..7].iter().rev() {
        series = series.mul_add(x, term as f32);
    }
    let angle = root * series * per_rad;
    let width = cosine.simd_lt(0.0).select(-angle + half, angle);
    let start = centre - width;
    let end = centre + width;
    // How far the ends are from the nearest normal.
    let clearance = (start - start.round_ties_even()).abs().min((end - end.round_ties_even()).abs());
    // An error of δ in x moves the arccosine by less than 2δ / √(1 - x).
    let is_clear = ((clearance - SINGLE_DOUBTFUL_END) * root).simd_gt(error * (2.0 * per_rad));
    let [start, end]: [u32x16<S>; 2] = [start.bitcast(), end.bitcast()];
    let ends = ((start >> SINGLE_FRACTION_BITS) & PLACE_MASK) | ((end >> SINGLE_FRACTION_BITS) << END_SHIFT);
    let is_all_or_nothing = (cosine.abs() - 1.0).simd_gt(error);
    (ends, is_clear | is_all_or_nothing)
}

/// Raises the running sum from one place up to another. Only their low bits count.
#[inline(always)]
fn add_between(row: &mut Row, start: u32, end: u32, weight: u64) {
    let start = start as usize % row.len();
    let end = end as usize % row.len();
    row[start] = row[start].wrapping_add(weight);
    row[end] = row[end].wrapping_sub(weight);
}

/// The arccosine, in units of which `half` make half a turn. It is exact from ±1 outwards, and
/// otherwise good to 3·10⁻⁸ radians.
fn arc(cosine: f64, half: f64) -> f64 {
    let x = cosine.abs().min(1.0);
    let angle = (1.0 - x).sqrt() * ARCCOSINE.iter().rfold(0.0, |sum, term| sum * x + term) * (half / PI);
    if cosine < 0.0 { half - angle } else { angle }
}
