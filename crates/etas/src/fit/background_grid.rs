//! The kernel estimate of the background at the events, in linear time.
//!
//! A Gaussian of bandwidth h is the convolution of two narrower ones, with h² = g² + (h² - g²). So each
//! source spreads its weight over a square grid with the second, and each event gathers from the grid with
//! the first. The grid is a trapezoid rule for the convolution, which on Gaussians is exact to 10⁻⁶.
//!
//! Each octave of bandwidths has its own grid, and a grid exists only in *patches* near its sources.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use rayon::prelude::*;
use seismetry_numeric::exp_lanes;
use seismetry_spatial::Point;

use super::pairs::LANES;

/// The spacing of a grid, over the least bandwidth of its octave.
const SPACING: f64 = 0.55;
/// g² in squared spacings, which is half the square of that bandwidth.
const GATHERING_VARIANCE: f64 = 0.5 / (SPACING * SPACING);
/// A source is spread over this many of its standard deviations.
const REACH: f64 = 5.5;
/// A patch gives the density in a square of this many spacings.
const INNER: usize = 2 * LANES;
/// An event gathers from this many nodes on each side.
const MARGIN: usize = LANES / 2;
const SIDE: usize = INNER + 2 * MARGIN;
/// Sources after which the single-precision sums move to double precision.
const SOURCES_PER_SUM: usize = 1024;
/// Weights and Gaussians stop at e^-25, so that the density is positive and no product is subnormal.
const LEAST_LOG: f32 = -25.0;

/// Sums Gaussians of fixed centres and bandwidths at those centres, for any weights.
pub(super) struct GridSmoother {
    patches: Vec<Patch>,
    level: Level,
}

/// Places are in spacings from the patch's corner.
#[derive(Default)]
struct Patch {
    spacing_km: f64,
    /// Each with its index, its place, and the variance of its spread.
    sources: Vec<(u32, [f32; 2], f32)>,
    events: Vec<(u32, [f32; 2])>,
}

impl GridSmoother {
    pub(super) fn new(points: &[Point], bandwidths_km: &[f64], level: Level) -> Self {
        let least_km = bandwidths_km.iter().copied().fold(f64::INFINITY, f64::min);
        let mut octaves: BTreeMap<i32, Vec<usize>> = BTreeMap::new();
        for (index, km) in bandwidths_km.iter().enumerate() {
            octaves.entry((km / least_km).log2() as i32).or_default().push(index);
        }
        let patches = octaves.into_par_iter().flat_map_iter(|(octave, sources)| {
            let spacing_km = SPACING * least_km * 2f64.powi(octave);
            let on_grid = |point: Point| [point.x_km / spacing_km, point.y_km / spacing_km];
            let tile = |coordinate: f64| (coordinate / INNER as f64).floor() as i64;
            let in_patch = |place: [f64; 2], tiles: [i64; 2]| {
                from_fn(|axis| (place[axis] - (tiles[axis] * INNER as i64 - MARGIN as i64) as f64) as f32)
            };
            let mut patches: BTreeMap<[i64; 2], Patch> = BTreeMap::new();
            for index in sources {
                let place = on_grid(points[index]);
                let variance = (bandwidths_km[index] / spacing_km).powi(2) - GATHERING_VARIANCE;
                let reach = REACH * variance.sqrt() + MARGIN as f64;
                let [columns, rows] =
                    place.map(|coordinate| tile(coordinate - reach)..=tile(coordinate + reach));
                for tiles in columns.flat_map(|column| rows.clone().map(move |row| [column, row])) {
                    let patch = patches.entry(tiles).or_insert(Patch { spacing_km, ..Patch::default() });
                    patch.sources.push((index as u32, in_patch(place, tiles), variance as f32));
                }
            }
            for (index, &point) in points.iter().enumerate() {
                let tiles = on_grid(point).map(tile);
                if let Some(patch) = patches.get_mut(&tiles) {
                    patch.events.push((index as u32, in_patch(on_grid(point), tiles)));
                }
            }
            patches.into_values().filter(|patch| !patch.events.is_empty())
        });
        Self { patches: patches.collect(), level }
    }

    /// Σ weight × Gaussian at each point, per km². It is always positive.
    pub(super) fn densities(&self, weights: &[f64]) -> Vec<f64> {
        let in_patch = |patch: &Patch| dispatch!(self.level, simd => patch.densities(simd, weights));
        let parts: Vec<Vec<f32>> = self.patches.par_iter().map(in_patch).collect();
        let mut densities = vec![0.0; weights.len()];
        for (patch, part) in self.patches.iter().zip(parts) {
            let scale = 1.0 / (TAU * TAU * GATHERING_VARIANCE * patch.spacing_km.powi(2));
            for (&(index, _), density) in patch.events.iter().zip(part) {
                densities[index as usize] += scale * f64::from(density);
            }
        }
        densities
    }
}

impl Patch {
    /// Up to a constant factor.
    #[inline(always)]
    fn densities<S: Simd>(&self, simd: S, weights: &[f64]) -> Vec<f32> {
        let zero = f32x16::splat(simd, 0.0);
        let mut totals = [[0.0_f64; SIDE]; SIDE];
        for sources in self.sources.chunks(SOURCES_PER_SUM) {
            let mut sums = [[zero; SIDE / LANES]; SIDE];
            for &(index, [x, y], variance) in sources {
                let peak = (weights[index as usize] as f32).max(LEAST_LOG.exp()) / variance;
                let (mut across, mut up) = ([zero; SIDE / LANES], [[0.0; LANES]; SIDE / LANES]);
                for part in 0..SIDE / LANES {
                    across[part] = bell(simd, part * LANES, x, variance) * peak;
                    up[part] = bell(simd, part * LANES, y, variance).into();
                }
                let reach = REACH as f32 * variance.sqrt();
                let rows = SIDE.min((y - reach) as usize)..SIDE.min((y + reach + 1.0) as usize);
                for (row, &height) in sums[rows.clone()].iter_mut().zip(&up.as_flattened()[rows]) {
                    for part in 0..SIDE / LANES {
                        row[part] = across[part].mul_add(height, row[part]);
                    }
                }
            }
            for (totals, sums) in totals.as_flattened_mut().chunks_mut(LANES).zip(sums.as_flattened()) {
                totals.iter_mut().zip(sums.as_slice()).for_each(|(total, &sum)| *total += f64::from(sum));
            }
        }

        let grid = totals.map(|row| row.map(|total| total as f32));
        let mut densities = Vec::with_capacity(self.events.len());
        for &(_, [x, y]) in &self.events {
            let [column, row] = [x, y].map(|place| (place as usize + 1 - MARGIN).min(SIDE - LANES));
            let up: [f32; LANES] = bell(simd, row, y, GATHERING_VARIANCE as f32).into();
            let mut sums = zero;
            for (row, height) in grid[row..].iter().zip(up) {
                sums = f32x16::from_slice(simd, &row[column..column + LANES]).mul_add(height, sums);
            }
            densities.push((sums * bell(simd, column, x, GATHERING_VARIANCE as f32)).reduce_sum());
        }
        densities
    }
}

/// A Gaussian of height 1 about `centre`, at sixteen nodes from `first`.
#[inline(always)]
fn bell<S: Simd>(simd: S, first: usize, centre: f32, variance: f32) -> f32x16<S> {
    let nodes: [f32; LANES] = from_fn(|lane| lane as f32);
    let offsets = f32x16::simd_from(simd, nodes) + (first as f32 - centre);
    exp_lanes((offsets * offsets * (-0.5 / variance)).max(LEAST_LOG))
}
