//! Pairs gathered on a fine polar grid, so that kernels and edge corrections are computed for each
//! node and not for each pair.
//!
//! The nodes lie where *rings* of distance d cross *rays* of azimuth a. Each pair's weight is shared
//! among the four nodes round it, in proportion to nearness. With H the weight that a node gathers,
//!
//! ```text
//! S(r, φ) = Σ over rays  k(a - φ) · Σ over rings  k(d - r) · H(d, a) / |W ∩ (W + h)|
//! ```

use std::f32::consts::FRAC_PI_2;
use std::f64::consts::PI;

use fearless_simd::{Level, dispatch};
use ndarray::Array2;
use seismetry_spatial::{OverlapTable, Point, Window};

use super::direct::edge_correction;
use super::kernel::{KernelGrid, epanechnikov};

/// Sharing a pair between nodes this close changes its kernel by less than 0.07% of the peak. With
/// the default grid the kernel's ends fall on nodes, where they cost nothing more.
const NODES_PER_BANDWIDTH: f64 = 20.0;
/// Pairs that wait to be shared out: many vectors, that still fit in the fastest cache.
const BATCH: usize = 256;

/// The nodes, in rings and rays, and what each adds to the kernel sums.
pub(super) struct PolarNodes<'a> {
    grid: &'a KernelGrid,
    ring_km: f64,
    /// Rays from 0° to 180° inclusive, and a spare one, so that no index has to wrap.
    stride: usize,
    /// The edge correction at each node, ring after ring.
    corrections: Vec<f64>,
    /// For each ray, the azimuths φ that it adds to, each with k(a - φ).
    columns_of_ray: Vec<Vec<(usize, f64)>>,
    pub(super) level: Level,
}

/// The weight of pairs at each node.
pub(super) struct PolarHistogram<'a> {
    nodes: &'a PolarNodes<'a>,
    reach_km: f64,
    weights: Vec<f64>,
}

/// Pairs on their way into a histogram, in units of its reach. Runs of neighbours are often too short
/// to fill a vector, so they wait here.
pub(super) struct Pairs<'h, 'a, F> {
    histogram: &'h mut PolarHistogram<'a>,
    share: F,
    len: usize,
    east: [f32; BATCH],
    north: [f32; BATCH],
    weights: [f32; BATCH],
}

/// Some places, and the weight of each.
#[derive(Clone, Copy)]
pub(super) struct Targets<'a> {
    pub(super) x_km: &'a [f64],
    pub(super) y_km: &'a [f64],
    pub(super) weights: &'a [f64],
}

impl<'a> PolarNodes<'a> {
    pub(super) fn new(grid: &'a KernelGrid, window: &Window, level: Level) -> Self {
        let ring_km = grid.radial_km / NODES_PER_BANDWIDTH;
        let rays_per_column =
            (NODES_PER_BANDWIDTH * PI / grid.azimuths as f64 / grid.angular_rad - 1e-9).ceil();
        let rays = grid.azimuths * rays_per_column as usize;
        let azimuths: Vec<f64> = (0..rays + 2).map(|ray| PI * ray as f64 / rays as f64).collect();
        let directions: Vec<_> = azimuths.iter().map(|azimuth| azimuth.sin_cos()).collect();
        let rings = rings_to(grid.reach_km(), ring_km);
        let table = &OverlapTable::new(window, rings as f64 * ring_km);
        let ring_at = |km: f64| directions.iter().map(move |(east, north)| (km * east, km * north));
        let lags = (0..rings).flat_map(|ring| ring_at(ring as f64 * ring_km));
        let corrections =
            lags.map(|(east_km, north_km)| edge_correction(table.overlap_km2(east_km, north_km)));
        Self {
            grid,
            ring_km,
            stride: rays + 2,
            corrections: corrections.collect(),
            columns_of_ray: azimuths.iter().map(|&azimuth| grid.columns(azimuth).collect()).collect(),
            level,
        }
    }

    /// An empty histogram for pairs shorter than `reach_km`.
    pub(super) fn histogram(&self, reach_km: f64) -> PolarHistogram<'_> {
        let weights = vec![0.0; rings_to(reach_km, self.ring_km) * self.stride];
        PolarHistogram { nodes: self, reach_km, weights }
    }
}

impl<'a> PolarHistogram<'a> {
    /// A way to add pairs, each weighted by `share` of its length in reaches. Pairs of no length, or
    /// beyond the reach, are skipped.
    pub(super) fn pairs<F: Fn(f32) -> f32>(&mut self, share: F) -> Pairs<'_, 'a, F> {
        let [east, north, weights] = [[0.0; BATCH]; 3];
        Pairs { histogram: self, share, len: 0, east, north, weights }
    }

    /// The sums of edge-corrected kernels over the pairs added.
    pub(super) fn kernel_sums(&self) -> Array2<f64> {
        let PolarNodes { grid, ring_km, stride, corrections, columns_of_ray, .. } = self.nodes;
        // The inner sum, for each distance r and each ray.
        let mut by_ray = vec![0.0; grid.r_km.len() * stride];
        let rings = self.weights.chunks(*stride).zip(corrections.chunks(*stride));
        for (ring, (weights, corrections)) in rings.enumerate() {
            for (row, radial) in grid.rows(ring as f64 * ring_km) {
                let sums = by_ray[row * stride..].iter_mut();
                for ((sum, weight), correction) in sums.zip(weights).zip(corrections) {
                    *sum += radial * weight * correction;
                }
            }
        }
        // The outer sum, scaled so that each kernel still integrates to 1.
        let mut sums = grid.zeros();
        let angular_mass = mass_on_nodes(0.0, grid.angular_rad, PI / (stride - 2) as f64);
        for ((mut row, by_ray), &r_km) in
            sums.rows_mut().into_iter().zip(by_ray.chunks(*stride)).zip(&grid.r_km)
        {
            for (sum, columns) in by_ray.iter().zip(columns_of_ray) {
                columns.iter().for_each(|&(column, angular)| row[column] += angular * sum);
            }
            row /= angular_mass * mass_on_nodes(r_km, grid.radial_km, *ring_km);
        }
        sums
    }
}

impl<F: Fn(f32) -> f32> Pairs<'_, '_, F> {
    /// Adds the pairs from `source` to each target, weighted by both.
    #[inline(always)]
    pub(super) fn add(&mut self, source: Point, weight: f64, targets: Targets<'_>) {
        let per_km = 1.0 / self.histogram.reach_km;
        let mut done = 0;
        while done < targets.x_km.len() {
            let count = (BATCH - self.len).min(targets.x_km.len() - done);
            let fill = |to: &mut [f32; BATCH], from: &[f64], origin: f64, factor: f64| {
                for (to, from) in to[self.len..].iter_mut().zip(&from[done..done + count]) {
                    *to = ((from - origin) * factor) as f32;
                }
            };
            fill(&mut self.east, targets.x_km, source.x_km, per_km);
            fill(&mut self.north, targets.y_km, source.y_km, per_km);
            fill(&mut self.weights, targets.weights, 0.0, weight);
            self.len += count;
            done += count;
            if self.len == BATCH {
                self.flush();
            }
        }
    }

    /// Adds the pairs that still wait.
    pub(super) fn flush(&mut self) {
        dispatch!(self.histogram.nodes.level, _simd => self.share_among_nodes());
        self.len = 0;
    }

    #[inline(always)]
    fn share_among_nodes(&mut self) {
        let PolarHistogram { nodes, reach_km, weights } = &mut *self.histogram;
        let stride = nodes.stride;
        let rings = (*reach_km / nodes.ring_km) as f32;
        let rays_per_rad = ((stride - 2) as f64 / PI) as f32;
        // For each pair: the node before it, and its weight on the inner and the outer ring, on that
        // node's ray and on the next.
        let [mut node, mut inner, mut inner_next, mut outer, mut outer_next] = [[0.0_f32; BATCH]; 5];
        // Free of branches, so that it vectorises.
        for i in 0..BATCH {
            let east = self.east[i];
            let north = self.north[i];
            let length = (east * east + north * north).sqrt();
            let counts = (length > 0.0) & (length < 1.0);
            let ring = if counts { length * rings } else { 0.0 };
            let ray = if counts { axial_azimuth(east, north, length).abs() * rays_per_rad } else { 0.0 };
            let full_weight = self.weights[i] * (self.share)(length);
            let weight = if counts { full_weight } else { 0.0 };
            // The settings' ranges keep this below 2²⁴, and so exact.
            node[i] = ring.floor() * stride as f32 + ray.floor();
            let outwards = weight * (ring - ring.floor());
            let turn = ray - ray.floor();
            inner_next[i] = (weight - outwards) * turn;
            outer_next[i] = outwards * turn;
            inner[i] = weight - outwards - inner_next[i];
            outer[i] = outwards - outer_next[i];
        }
        for i in 0..self.len.min(BATCH) {
            let cell = &mut weights[node[i] as u32 as usize..][..stride + 2];
            cell[0] += f64::from(inner[i]);
            cell[1] += f64::from(inner_next[i]);
            cell[stride] += f64::from(outer[i]);
            cell[stride + 1] += f64::from(outer_next[i]);
        }
    }
}

/// The integral of a kernel that is interpolated between nodes `step` apart: a little under 1.
fn mass_on_nodes(centre: f64, half_width: f64, step: f64) -> f64 {
    let nodes = ((centre - half_width) / step).floor() as i64..=((centre + half_width) / step).ceil() as i64;
    nodes.map(|node| step * epanechnikov(node as f64 * step - centre, half_width)).sum()
}

/// One at zero, one beyond the reach, and one in case rounding carries a pair over.
fn rings_to(reach_km: f64, ring_km: f64) -> usize {
    (reach_km / ring_km) as usize + 3
}

/// The azimuth of a line, from 0 to π, within 10⁻⁶.
#[inline(always)]
fn axial_azimuth(east: f32, north: f32, length: f32) -> f32 {
    // Abramowitz & Stegun 4.4.49: arctan(t) / t in powers of t², for |t| ≤ 1.
    const ARCTANGENT: [f32; 9] = [
        0.0028662257,
        -0.016165737,
        0.042909615,
        -0.07528964,
        0.10656264,
        -0.142089,
        0.19993551,
        -0.33333147,
        1.0,
    ];
    // The tangent of half the angle above east.
    let t = if east < 0.0 { -north } else { north } / (length + east.abs());
    FRAC_PI_2 - 2.0 * t * ARCTANGENT.iter().fold(0.0, |sum, term| sum * (t * t) + term)
}
