//! The kernel estimate of the background at the events, as a plain sum of Gaussians.

use std::array::from_fn;
use std::f64::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use rayon::prelude::*;
use seismetry_numeric::exp_lanes;
use seismetry_spatial::Point;
use seismetry_spatial::tree::{Bounds, Cut, arrange};

use super::pairs::{LANES, Lanes, Split};

/// A Gaussian is left out beyond this many bandwidths, where it is 1.5 × 10⁻⁸ of its peak.
pub(super) const REACH: f64 = 6.0;

/// Sums Gaussians of fixed centres and bandwidths at those centres, for any weights.
pub(super) struct Smoother {
    points: Vec<Point>,
    /// The indices of the points, arranged so that each sixteen lie close together.
    order: Vec<usize>,
    groups: Vec<Group>,
    level: Level,
}

struct Group {
    x_km: Split,
    y_km: Split,
    /// -1/(2h²).
    decay_per_km2: Lanes,
    bounds_km: Bounds<f64, 2>,
    reach_km: f64,
}

impl Smoother {
    pub(super) fn new(points: Vec<Point>, bandwidths_km: &[f64], level: Level) -> Self {
        let mut order: Vec<usize> = (0..points.len()).collect();
        let cut = |run: &[usize], _depth| {
            let first = run.len().div_ceil(2 * LANES) * LANES;
            (run.len() > LANES).then(|| Cut { axis: bounds_km(run, &points).widest_axis(), first })
        };
        let along = |i: usize, axis: usize| if axis == 0 { points[i].x_km } else { points[i].y_km };
        arrange(&mut order, cut, |&a, &b, axis| along(a, axis).total_cmp(&along(b, axis)));
        let group = |members: &[usize]| {
            let lanes: [usize; LANES] = from_fn(|lane| members[lane % members.len()]);
            Group {
                x_km: Split::new(lanes.map(|i| points[i].x_km)),
                y_km: Split::new(lanes.map(|i| points[i].y_km)),
                decay_per_km2: lanes.map(|i| (-0.5 / bandwidths_km[i].powi(2)) as f32),
                bounds_km: bounds_km(members, &points),
                reach_km: REACH * members.iter().map(|&i| bandwidths_km[i]).fold(0.0, f64::max),
            }
        };
        let groups = order.chunks(LANES).map(group).collect();
        Self { points, order, groups, level }
    }

    /// Σ weight × Gaussian at each point, per km². It is always positive.
    pub(super) fn densities(&self, weights: &[f64]) -> Vec<f64> {
        let log_peaks = |(members, group): (&[usize], &Group)| -> Lanes {
            let weight = |lane: usize| members.get(lane).map_or(0.0, |&i| weights[i]);
            from_fn(|lane| (weight(lane) * -2.0 * f64::from(group.decay_per_km2[lane]) / TAU).ln() as f32)
        };
        let log_peaks: Vec<Lanes> = self.order.chunks(LANES).zip(&self.groups).map(log_peaks).collect();
        let at_group = |(members, here): (&[usize], &Group)| {
            let reaches = |from: &Group| from.bounds_km.squared_gap(&here.bounds_km) <= from.reach_km.powi(2);
            let near: Vec<_> = self.groups.iter().zip(&log_peaks).filter(|(from, _)| reaches(from)).collect();
            let at_point = move |&i: &usize| dispatch!(self.level, simd => sum(simd, self.points[i], &near));
            members.iter().map(at_point).collect::<Vec<f64>>()
        };
        let arranged: Vec<f64> =
            self.order.par_chunks(LANES).zip(&self.groups).flat_map_iter(at_group).collect();
        let mut densities = vec![0.0; weights.len()];
        self.order.iter().zip(arranged).for_each(|(&i, density)| densities[i] = density);
        densities
    }
}

#[inline(always)]
fn sum<S: Simd>(simd: S, point: Point, near: &[(&Group, &Lanes)]) -> f64 {
    let [x, y] = [point.x_km, point.y_km].map(Split::parts);
    let mut total = 0.0;
    for batch in near.chunks(256) {
        let mut sums = f32x16::splat(simd, 0.0);
        for &(group, &log_peaks) in batch {
            let (east, north) = (group.x_km.up_to(simd, x), group.y_km.up_to(simd, y));
            sums += exp_lanes(east.mul_add(east, north * north).mul_add(group.decay_per_km2, log_peaks));
        }
        total += f64::from(sums.reduce_sum());
    }
    total
}

fn bounds_km(members: &[usize], points: &[Point]) -> Bounds<f64, 2> {
    Bounds::around(members.iter().map(|&i| [points[i].x_km, points[i].y_km]))
}
