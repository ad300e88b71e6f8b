//! The least η from each event to sixteen copies of a catalogue at once, where magnitudes do not count:
//!
//! ```text
//! κ = min over the copy's earlier events of  t · r^df
//! ```
//!
//! The copies have the same places and differ only in their times. So they share one tree of places,
//! and each takes one lane of a vector.
//!
//! A distant event can only be nearest if it is very recent. So each branch of the tree keeps the
//! latest few events below it, and hands the oldest down to a child when a new one comes. A search
//! meets the distant candidates near the root. It opens a child only if the latest time handed to it,
//! at its nearest corner, could beat what has been found in some copy.
//!
//! No candidate is missed, but powers are taken in single precision, so κ is good to 1 in 10⁴.

mod places;
mod recent;

use std::array::from_fn;
use std::f32::consts::LN_2;
use std::f64::consts::LOG10_E;
use std::sync::Mutex;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, f64x8, i32x16, mask32x16, u32x16};
use rayon::prelude::*;
use seismetry_numeric::{Interval, Stage, exp_lanes, ln_lanes};
use seismetry_spatial::EARTH_RADIUS_KM;

pub(crate) use self::places::Places;
use self::places::{Branch, Lanes};
use self::recent::{Arrivals, Clock, NEVER, Recent, Ticks};
use super::rough_log::log2_floors;
use super::tree::LANES;
use super::{LEAST_DISTANCE_KM, Proximity};
use crate::events::{DAYS_PER_YEAR, Located};
use crate::place::Surface;

/// Up to [`Copies::MOST`] sets of times for the same places.
pub(crate) struct Copies<'a> {
    places: &'a Places,
    proximity: &'a Proximity,
    surface: Surface,
    clock: Clock,
    /// For each site, its time in each copy.
    ticks: Vec<Ticks>,
    arrivals: Vec<Arrivals>,
}

/// Few enough that threads finish together, and that progress is reported often.
const QUERIES_PER_TASK: usize = 2048;
/// (arc / chord)² in powers of u², highest first, with u the chord over the Earth's diameter.
const ARC_SERIES: [f32; 4] = [4.0 / 35.0, 8.0 / 45.0, 1.0 / 3.0, 1.0];
/// Up to this u², some 2,500 km, the series is good to single precision.
const ARC_SERIES_REACH: f32 = 0.04;
const LEAST_KM2: f32 = (LEAST_DISTANCE_KM * LEAST_DISTANCE_KM) as f32;

impl<'a> Copies<'a> {
    pub(crate) const MOST: usize = LANES;
    /// Within this of the origin, no η overflows single precision.
    pub(crate) const LARGEST_COORDINATE_KM: f64 = 1e5;

    /// Each copy has a time for each of the events that `places` was made from. The period holds all
    /// those times, and those of the queries.
    pub(crate) fn new(
        places: &'a Places,
        times_days: Vec<Vec<f64>>,
        period_days: Interval,
        proximity: &'a Proximity,
        surface: Surface,
    ) -> Self {
        let clock = Clock::new(period_days);
        let in_each_copy = |&event: &usize| {
            Ticks(from_fn(|copy| times_days.get(copy).map_or(NEVER, |times| clock.tick(times[event]))))
        };
        let ticks = places.events.par_iter().map(in_each_copy).collect();
        let by_site = |times: Vec<f64>| Arrivals::new(places.events.iter().map(|&event| times[event]));
        let arrivals = times_days.into_par_iter().map(by_site).collect();
        Self { places, proximity, surface, clock, ticks, arrivals }
    }

    /// Gives `add` each query's total and its log₁₀ κ, copy after copy, unless the total `is_settled`. A copy is
    /// left out if it has no earlier event, other than one of the query's own rank. The queries are in order of time.
    pub(crate) fn search<T: Send>(
        &self,
        queries: &[Located],
        totals: &mut [T],
        is_settled: impl Fn(&Located, &T) -> bool + Sync,
        add: impl Fn(&mut T, f64) + Sync,
        level: Level,
        stage: &Stage<'_>,
    ) {
        // Each thread has its own recent events, which only move forwards. So tasks are taken in order.
        let tasks = Mutex::new(queries.chunks(QUERIES_PER_TASK).zip(totals.chunks_mut(QUERIES_PER_TASK)));
        let next_task = || tasks.lock().ok()?.next();
        let log10_ticks_per_year = (self.clock.ticks_per_day * DAYS_PER_YEAR).log10();
        (0..rayon::current_num_threads()).into_par_iter().for_each(|_| {
            let mut recent = None;
            let mut waiting = Vec::new();
            while let Some((queries, totals)) = next_task() {
                let recent = recent.get_or_insert_with(|| Recent::new(self.places, self.clock));
                for (query, total) in
                    queries.iter().zip(totals).filter(|(query, total)| !is_settled(query, total))
                {
                    recent.advance_to(query.time_days, &self.arrivals, self.places);
                    let least =
                        dispatch!(level, simd => Search::new(simd, self, recent, query).run(&mut waiting));
                    for ln_kappa in least.into_iter().filter(|value| value.is_finite()) {
                        add(total, LOG10_E * f64::from(ln_kappa) - log10_ticks_per_year);
                    }
                }
                stage.advance((queries.len() * self.arrivals.len()) as u64);
            }
        });
    }
}

/// The search for one query. Times are in ticks.
struct Search<'a, S: Simd> {
    simd: S,
    copies: &'a Copies<'a>,
    recent: &'a Recent,
    query: &'a Located,
    now: i32,
    own_site: u32,
    half_df: f32,
    /// For each copy, the least η so far.
    least: f32x16<S>,
}

/// A node that may have to be opened.
struct Waiting {
    /// The level of its parent in [`Places::branches`]. A leaf's is 0.
    parent_level: usize,
    index: usize,
    /// At most r^df, for all its sites.
    in_space: f32,
}

impl<'a, S: Simd> Search<'a, S> {
    #[inline(always)]
    fn new(simd: S, copies: &'a Copies<'a>, recent: &'a Recent, query: &'a Located) -> Self {
        let is_used = mask32x16::from_bitmask(simd, (1 << copies.arrivals.len()) - 1);
        Self {
            simd,
            copies,
            recent,
            query,
            now: copies.clock.tick(query.time_days),
            own_site: copies.places.site_of_rank(query.rank),
            half_df: (copies.proximity.df / 2.0) as f32,
            // Nothing can beat a spare lane, so it opens no node.
            least: is_used.select(f32x16::splat(simd, f32::INFINITY), f32x16::splat(simd, 0.0)),
        }
    }

    /// ln κ for each copy, if it is finite.
    #[inline(always)]
    fn run(mut self, waiting: &mut Vec<Waiting>) -> [f32; LANES] {
        let mut branch = Some((self.recent.branches.len() - 1, 0));
        while let Some((level, index)) = branch.take() {
            self.open_branch(level, index, waiting);
            while let Some(Waiting { parent_level, index, in_space }) = waiting.pop() {
                let handed_down =
                    &self.recent.branches[parent_level][index / LANES].handed_down[index % LANES];
                if !(self.least_elapsed(handed_down) * in_space).simd_lt(self.least).any_true() {
                    continue;
                }
                if parent_level > 0 {
                    branch = Some((parent_level - 1, index));
                    break;
                }
                self.open_leaf(index);
            }
        }
        let is_found = self.least.simd_gt(0.0) & self.least.simd_lt(f32::INFINITY);
        is_found.select(ln_lanes(self.least), f32x16::splat(self.simd, f32::INFINITY)).to_array()
    }

    /// Tries the events that a branch keeps, and puts the children that may hold nearer ones in waiting.
    #[inline(always)]
    fn open_branch(&mut self, level: usize, index: usize, waiting: &mut Vec<Waiting>) {
        let kept = &self.recent.branches[level][index];
        for row in &kept.rows {
            // These may be a moment old, so their times are subtracted in double precision.
            let [first, second] = halves(self.simd, &row.days);
            let ticks_per_day = self.copies.clock.ticks_per_day;
            let first = (first - self.query.time_days) * -ticks_per_day;
            let elapsed = first.narrow((second - self.query.time_days) * -ticks_per_day);
            let counts =
                elapsed.simd_gt(0.0) & u32x16::from_slice(self.simd, &row.sites).simd_ne(self.own_site);
            let eta = elapsed * self.in_space(&row.position);
            self.least = counts.select(self.least.min(eta), self.least);
        }

        // The latest time of all copies, against the largest η of all, rules out most children at once.
        let boxes = &self.copies.places.branches[level][index];
        let gaps_km2 = squared_gaps_km2(self.simd, boxes, self.query).max(LEAST_KM2);
        let in_space = exp_lanes(log2_floors(gaps_km2) * (LN_2 * self.half_df));
        let bounds = self.least_elapsed(&kept.latest_handed_down) * in_space;
        let open = bounds.simd_lt(self.least.reduce_max()).to_bitmask();
        // The nearest goes last, to be opened first.
        let nearest = open & in_space.simd_le(in_space.reduce_min()).to_bitmask();
        for mut children in [open ^ nearest, nearest] {
            while children != 0 {
                let child = children.trailing_zeros() as usize % LANES;
                let index = index * LANES + child;
                waiting.push(Waiting { parent_level: level, index, in_space: in_space[child] });
                children &= children - 1;
            }
        }
    }

    /// Tries each site of a leaf, with its times in all copies.
    ///
    /// Ticks are too coarse for the latest events, but the branches above have those. Rounding t up
    /// keeps them from being found here to be nearer than they are.
    #[inline(always)]
    fn open_leaf(&mut self, index: usize) {
        let in_space = self.in_space(&self.copies.places.leaves[index]);
        let first_site = index * LANES;
        for (offset, ticks) in self.copies.ticks[first_site..].iter().take(LANES).enumerate() {
            if first_site + offset != self.own_site as usize {
                let elapsed = i32x16::splat(self.simd, self.now) - i32x16::from_slice(self.simd, &ticks.0);
                let eta = (f32x16::float_from(elapsed) + 1.0) * in_space[offset];
                self.least = elapsed.simd_gt(0).select(self.least.min(eta), self.least);
            }
        }
    }

    /// At most t, and infinite for [`NEVER`].
    #[inline(always)]
    fn least_elapsed(&self, ticks: &Ticks) -> f32x16<S> {
        let elapsed = i32x16::splat(self.simd, self.now) - i32x16::from_slice(self.simd, &ticks.0);
        let bound = f32x16::float_from(elapsed) - 1.0;
        elapsed.simd_ge(0).select(bound, f32x16::splat(self.simd, f32::INFINITY))
    }

    /// r^df for sixteen places.
    #[inline(always)]
    fn in_space(&self, positions: &[Lanes; 4]) -> f32x16<S> {
        let mut along_km2 = squared_km2(self.simd, &positions[..3], &self.query.position[..3]);
        if self.copies.surface == Surface::Sphere {
            let u2 = along_km2 * (2.0 * EARTH_RADIUS_KM).powi(-2) as f32;
            let [third, second, first, constant] = ARC_SERIES;
            along_km2 = if u2.simd_gt(ARC_SERIES_REACH).any_true() {
                f32x16::from_slice(self.simd, &long_arcs_km2(positions, self.query))
            } else {
                along_km2 * u2.mul_add(third, second).mul_add(u2, first).mul_add(u2, constant)
            };
        }
        let mut r_km2 = along_km2;
        if self.copies.proximity.hypocentral {
            r_km2 += squared_km2(self.simd, &positions[3..], &self.query.position[3..]);
        }
        exp_lanes(ln_lanes(r_km2.max(LEAST_KM2)) * self.half_df)
    }
}

/// In a straight line along some axes. Differences are taken in double precision, so that single
/// precision costs only relative error.
#[inline(always)]
fn squared_km2<S: Simd>(simd: S, axes: &[Lanes], from_km: &[f64]) -> f32x16<S> {
    let mut sum = f32x16::splat(simd, 0.0);
    for (lanes, &from_km) in axes.iter().zip(from_km) {
        let [first, second] = halves(simd, lanes);
        let gap_km = (first - from_km).narrow(second - from_km);
        sum = gap_km.mul_add(gap_km, sum);
    }
    sum
}

/// In a straight line to the nearest point of each child's box.
#[inline(always)]
fn squared_gaps_km2<S: Simd>(simd: S, boxes: &Branch, query: &Located) -> f32x16<S> {
    let mut sum = f32x16::splat(simd, 0.0);
    for (axis, &from_km) in query.position.iter().enumerate() {
        // The boxes are widened by more than this rounding.
        let from_km = from_km as f32;
        let nearest_km = f32x16::from_slice(simd, &boxes.low[axis])
            .max(from_km)
            .min(f32x16::from_slice(simd, &boxes.high[axis]));
        sum = (nearest_km - from_km).mul_add(nearest_km - from_km, sum);
    }
    sum
}

/// The squared distances along the globe, one by one.
#[cold]
fn long_arcs_km2([x, y, z, _]: &[Lanes; 4], query: &Located) -> [f32; LANES] {
    let depth_km = query.position[3];
    from_fn(|lane| {
        Surface::Sphere.distance_km(&[x[lane], y[lane], z[lane], depth_km], &query.position).powi(2) as f32
    })
}

#[inline(always)]
fn halves<S: Simd>(simd: S, lanes: &Lanes) -> [f64x8<S>; 2] {
    let (first, second) = lanes.split_at(LANES / 2);
    [f64x8::from_slice(simd, first), f64x8::from_slice(simd, second)]
}
