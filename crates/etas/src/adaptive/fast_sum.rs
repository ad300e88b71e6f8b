//! The rate at every target, in near-linear time.
//!
//! In each box of the [walk](super::boxes), the far sources' rate is kept at 4 × 4 nodes, for each decay. A sweep
//! through time adds each source to the nodes, lets them decay, and interpolates between them at each target. Time is
//! thus exact, and the only error is that of a cubic across the box. The nodes are Gauss's, so that it averages out.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};
use seismetry_numeric::simd_level;
use seismetry_spatial::Point;
use seismetry_spatial::tree::Bounds;

use super::boxes::{Target, Visitor, walk};
use super::field::Field;
use super::lanes::{LANES, Lanes, MAP, decays_and_map, exp_or_zero, load, share_lost};

/// From -1 to 1.
const NODES: [f32; 4] = [-0.861_136_3, -0.339_981_04, 0.339_981_04, 0.861_136_3];

const FETCHED_TOGETHER: usize = 32;

struct Sum<'a>(&'a Field<'a>);

/// At each event that is a target: the triggered rate, and the sum over the map's kernels.
pub(super) fn sums(field: &Field<'_>, separation: f64) -> Vec<[f32; 2]> {
    let mut targets =
        Vec::from_iter(field.scene.targets.iter().map(|&event| Target { event, state: [0.0; 2] }));
    walk(field, &Sum(field), separation, &mut targets);
    let mut sums = vec![[0.0; 2]; field.scene.features.len()];
    targets.into_iter().for_each(|target| sums[target.event as usize] = target.state);
    sums
}

impl Visitor for Sum<'_> {
    type State = [f32; 2];
    type Found = ();
    const STOPPING: usize = LANES;

    fn far(
        &self,
        bounds: &Bounds<f64, 2>,
        sources: &[u32],
        targets: &mut [Target<[f32; 2]>],
        _: &mut Vec<()>,
    ) {
        let half = bounds.sides().map(|km| km / 2.0);
        let centre = Point::new(bounds.low[0] + half[0], bounds.low[1] + half[1]);
        let nodes = [from_fn(|i| NODES[i % 4] * half[0] as f32), from_fn(|i| NODES[i / 4] * half[1] as f32)];
        let weights = |_, point: Point| {
            let east = lagrange(((point.x_km - centre.x_km) / half[0]) as f32);
            let north = lagrange(((point.y_km - centre.y_km) / half[1]) as f32);
            from_fn(|i| east[i % 4] * north[i / 4])
        };
        dispatch!(simd_level(), simd => self.sweep(simd, centre, nodes, sources, targets, weights));
    }

    /// The nodes are the targets themselves.
    fn near(&self, sources: &[u32], targets: &mut [Target<[f32; 2]>], _: &mut Vec<()>) {
        let place = |i: usize| self.0.scene.history.events[targets[i % targets.len()].event as usize].point;
        let centre = place(0);
        let nodes = [
            from_fn(|i| (place(i).x_km - centre.x_km) as f32),
            from_fn(|i| (place(i).y_km - centre.y_km) as f32),
        ];
        let weights = |index: usize, _| from_fn(|i| f32::from(i == index));
        dispatch!(simd_level(), simd => self.sweep(simd, centre, nodes, sources, targets, weights));
    }
}

impl Sum<'_> {
    /// Brings sources into the cache. In a short loop the waits for memory overlap, and in the sweep they would not.
    #[inline(always)]
    fn fetch(&self, sources: &[u32]) {
        let mut sum = 0.0;
        for &source in sources {
            sum += self.0.scene.history.events[source as usize].time_days as f32;
            self.0.shapes(source as usize).iter().for_each(|shape| sum += shape.rates[0] + shape.peak);
        }
        std::hint::black_box(sum);
    }

    /// `nodes` are km east and north of `centre`. `weights` takes them to a target with this index and place.
    #[inline(always)]
    fn sweep<S: Simd>(
        &self,
        simd: S,
        centre: Point,
        nodes: [Lanes; 2],
        sources: &[u32],
        targets: &mut [Target<[f32; 2]>],
        weights: impl Fn(usize, Point) -> Lanes,
    ) {
        let events = &self.0.scene.history.events;
        let decays = load(simd, &self.0.terms.decays_per_day);
        let zero = f32x16::splat(simd, 0.0);
        let mut at_nodes = [zero; LANES];
        let (mut taken, mut now_days) = (0, 0.0);
        for (index, target) in targets.iter_mut().enumerate() {
            let event = &events[target.event as usize];
            if taken > 0 {
                let lost = share_lost(decays * (event.time_days - now_days) as f32);
                for rates in &mut at_nodes {
                    *rates -= *rates * lost;
                }
            }
            now_days = event.time_days;
            while let Some(&source) =
                sources.get(taken).filter(|&&source| events[source as usize].time_days < now_days)
            {
                if taken.is_multiple_of(FETCHED_TOGETHER) {
                    self.fetch(&sources[taken..sources.len().min(taken + FETCHED_TOGETHER)]);
                }
                let from = &events[source as usize];
                let kept = exp_or_zero(decays * (from.time_days - now_days) as f32);
                let east = load(simd, &nodes[0]) + (centre.x_km - from.point.x_km) as f32;
                let north = load(simd, &nodes[1]) + (centre.y_km - from.point.y_km) as f32;
                let km2 = east.mul_add(east, north * north);
                for shape in self.0.shapes(source as usize) {
                    let (left, densities): (_, Lanes) =
                        (kept * load(simd, &shape.rates), shape.density_at(km2).into());
                    for (rates, density) in at_nodes.iter_mut().zip(densities) {
                        *rates = left.mul_add(density, *rates);
                    }
                }
                taken += 1;
            }
            if taken > 0 {
                let mut here = [zero; 2];
                for (node, weight) in weights(index, event.point).into_iter().enumerate() {
                    here[node % 2] = at_nodes[node].mul_add(weight, here[node % 2]);
                }
                let here = (here[0] + here[1]).max(0.0);
                target.state[0] += (here * decays_and_map(simd, 1.0, 0.0)).reduce_sum();
                target.state[1] += here[MAP];
            }
        }
    }
}

/// The weights that interpolate between the nodes at `x`.
#[inline(always)]
fn lagrange(x: f32) -> [f32; 4] {
    let factor = |i: usize, j: usize| (x - NODES[j % 4]) * (1.0 / (NODES[i] - NODES[j % 4]));
    from_fn(|i| factor(i, i + 1) * factor(i, i + 2) * factor(i, i + 3))
}
