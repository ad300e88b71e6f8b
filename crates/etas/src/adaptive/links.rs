//! Pairs of a source and a later target, and the plain sum over them with its derivatives.
//!
//! ```text
//! a link adds   weight × Σ over kernels  f(r²) Σ over lanes  A e^(-r t)
//! ```

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};
use rayon::prelude::*;
use seismetry_numeric::simd_level;

use super::field::Field;
use super::lanes::{LANES, Lanes, MAP, add_scaled, decays_and_map, exp_or_zero, load};
use super::terms::{KERNELS, Terms};
use crate::EtasEvent;

#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub(super) target: u32,
    pub(super) days: f32,
    pub(super) km2: f32,
    /// The sources that this one stands for.
    pub(super) weight: f32,
}

/// The links of each source.
pub(super) enum Links {
    /// To every later one of these targets.
    All(Vec<u32>),
    /// Those of a source lie from its start to the next.
    Drawn { starts: Vec<usize>, links: Vec<Link> },
}

/// The sources are summed in this many parts, on any number of threads.
const PARTS: usize = 8;
const SOURCES_IN_TURN: usize = 64;

impl Link {
    #[inline]
    pub(super) fn new(events: &[EtasEvent], source: usize, target: u32, weight: f32) -> Self {
        let (from, to) = (&events[source], &events[target as usize]);
        let km2 = (to.point.x_km - from.point.x_km).powi(2) + (to.point.y_km - from.point.y_km).powi(2);
        Self { target, days: (to.time_days - from.time_days) as f32, km2: km2 as f32, weight }
    }
}

impl Links {
    #[inline]
    pub(super) fn of<'a>(
        &'a self,
        events: &[EtasEvent],
        source: usize,
        room: &'a mut Vec<Link>,
    ) -> &'a [Link] {
        match self {
            Self::Drawn { starts, links } => &links[starts[source]..starts[source + 1]],
            Self::All(targets) => {
                let first = targets
                    .partition_point(|&target| events[target as usize].time_days <= events[source].time_days);
                room.clear();
                room.extend(targets[first..].iter().map(|&target| Link::new(events, source, target, 1.0)));
                room
            }
        }
    }

    /// At each event that has links: the triggered rate, and the sum over the map's kernels.
    pub(super) fn sums(&self, field: &Field<'_>) -> Vec<[f32; 2]> {
        let events = &field.scene.history.events;
        let stage = field.scene.progress.stage("ETAS likelihood", events.len() as u64);
        let part = |part: usize| {
            let (mut sums, mut room) = (vec![[0.0; 2]; events.len()], Vec::new());
            for first in (part * SOURCES_IN_TURN..events.len()).step_by(PARTS * SOURCES_IN_TURN) {
                let sources = first..events.len().min(first + SOURCES_IN_TURN);
                stage.advance(sources.len() as u64);
                dispatch!(simd_level(), simd => for source in sources {
                    add_rates(simd, field, source, self.of(events, source, &mut room), &mut sums);
                });
            }
            sums
        };
        let mut parts: Vec<Vec<[f32; 2]>> = (0..PARTS).into_par_iter().map(part).collect();
        let mut sums = parts.pop().expect("there are parts");
        for part in parts {
            sums.as_flattened_mut().iter_mut().zip(part.as_flattened()).for_each(|(sum, rate)| *sum += rate);
        }
        sums
    }
}

#[inline(always)]
fn squared_distances<S: Simd>(simd: S, batch: &[Link]) -> f32x16<S> {
    let mut km2 = [0.0; LANES];
    km2.iter_mut().zip(batch).for_each(|(km2, link)| *km2 = link.km2);
    load(simd, &km2)
}

#[inline(always)]
fn add_rates<S: Simd>(simd: S, field: &Field<'_>, source: usize, links: &[Link], sums: &mut [[f32; 2]]) {
    let shapes = field.shapes(source);
    let decays = load(simd, &field.terms.decays_per_day) + decays_and_map(simd, 0.0, 1e30);
    let mut densities = [[0.0; LANES]; KERNELS];
    for batch in links.chunks(LANES) {
        let km2 = squared_distances(simd, batch);
        for (densities, shape) in densities.iter_mut().zip(shapes) {
            *densities = shape.density_at(km2).into();
        }
        for (lane, link) in batch.iter().enumerate() {
            let (mut rates, mut map) = (f32x16::splat(simd, 0.0), 0.0);
            for (densities, shape) in densities.iter().zip(shapes) {
                rates = load(simd, &shape.rates).mul_add(densities[lane], rates);
                map += shape.rates[MAP] * densities[lane];
            }
            let sums = &mut sums[link.target as usize];
            sums[0] += link.weight * (rates * exp_or_zero(decays * -link.days)).reduce_sum();
            sums[1] += link.weight * map;
        }
    }
}

/// Adds the derivatives, in the kernels' terms and the decays, of Σ ln λ over these `links` less the events that the
/// source is expected to trigger.
///
/// `slopes` has at each target the derivatives of ln λ in its two sums. `exposure` is from the [clock](super::clock).
#[inline(always)]
pub(super) fn add_gradient<S: Simd>(
    simd: S,
    field: &Field<'_>,
    source: usize,
    links: &[Link],
    slopes: &[[f32; 2]],
    exposure: &Lanes,
    gradient: &mut Terms<f32>,
) {
    let shapes = field.shapes(source);
    let decays = load(simd, &field.terms.decays_per_day);
    let zero = f32x16::splat(simd, 0.0);
    // For each kernel, its part of λ over A: plain, and times r²/(s + r²), ln(1 + r²/s) and t.
    let mut moments = [[zero; 4]; KERNELS];
    let mut in_time = [zero; LANES];
    for batch in links.chunks(LANES) {
        for (in_time, link) in in_time.iter_mut().zip(batch) {
            let [triggered, map] = slopes[link.target as usize];
            *in_time = exp_or_zero(decays * -link.days)
                * decays_and_map(simd, triggered * link.weight, map * link.weight);
        }
        let km2 = squared_distances(simd, batch);
        for (moments, shape) in moments.iter_mut().zip(shapes) {
            let [outwards, log] = shape.distances(km2);
            let (densities, outwards, log): (Lanes, Lanes, Lanes) =
                (shape.density(log).into(), outwards.into(), log.into());
            let mut sums = *moments;
            for (lane, link) in batch.iter().enumerate() {
                let share = in_time[lane] * densities[lane];
                sums[0] += share;
                sums[1] = share.mul_add(outwards[lane], sums[1]);
                sums[2] = share.mul_add(log[lane], sums[2]);
                sums[3] = share.mul_add(link.days, sums[3]);
            }
            *moments = sums;
        }
    }

    let features = &field.scene.features[source];
    let exposure = load(simd, exposure);
    for (([plain, outwards, log, days], shape), kernel) in
        moments.into_iter().zip(shapes).zip(&mut gradient.kernels)
    {
        let rates = load(simd, &shape.rates);
        let by_rates = rates * (plain - exposure * shape.mass[0]);
        for (row, &feature) in kernel.rates.iter_mut().zip(features) {
            add_scaled(row, by_rates, feature);
        }
        let by_width = plain * shape.peak_slopes[0] + outwards * (1.0 + shape.rho) - exposure * shape.mass[1];
        let free_share = 1.0 - field.scene.grid.narrowest_km2 * shape.per_km2;
        add_scaled(&mut kernel.width, load(simd, features), free_share * (rates * by_width).reduce_sum());
        let by_tail = plain * shape.peak_slopes[1] - log - exposure * shape.mass[2];
        add_scaled(&mut kernel.tail, load(simd, features), shape.rho * (rates * by_tail).reduce_sum());
        add_scaled(&mut gradient.decays_per_day, rates * days, -1.0);
    }
}
