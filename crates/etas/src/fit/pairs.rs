//! The triggered rate at an event: a sum over earlier events, sixteen at a time.
//!
//! A source of magnitude m, t days earlier and r km away, adds
//!
//! ```text
//! ξ K/c · e^(α m)/s · (1 + t/c)^-p · (1 + r²/s)^-q · e^(-t/τ),   s = D e^(γ m)
//! ```
//!
//! with the symbols of [`likelihood`](super::likelihood).
//!
//! Each term is one exponential of a sum of two logarithms, in single precision. The same loop adds up
//! the term times each product of two features, from which `moments` gets the derivatives. The plain sum
//! here takes every earlier event, and `tree` hands the loop fewer.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use rayon::prelude::*;
use seismetry_numeric::{Progress, Quadratic, exp_lanes, ln_lanes};

use super::history::History;
use super::moments::{
    self, ALPHA, Coordinates, FEATURES, GAMMA, LN_C, LN_D, Moments, NO_MOMENTS, P, PARAMETERS, Q, TAPER,
    UNTAPERED_FEATURES, log_sum,
};

pub(crate) const LANES: usize = 16;
pub(crate) type Lanes = [f32; LANES];
/// Groups whose terms are held in the first-level cache at once.
const BATCH: usize = 32;
/// Groups after which the single-precision sums move to double precision.
const GROUPS_PER_SUM: usize = 8 * BATCH;
/// Events that go through the sources together, while those are in the second-level cache.
const BLOCK: usize = 32;

/// The events under one set of parameters, ready for the loop.
pub(super) struct Pairs {
    pub(super) at: Coordinates,
    pub(super) sources: Vec<Source>,
    /// The same sources, by sixteens in order of time.
    pub(super) groups: Vec<Group>,
    pub(super) taper_per_day: f32,
    taper_slope_per_day: f32,
    level: Level,
}

/// One event. Its time and place are each the sum of two numbers, as in [`Split`].
#[derive(Clone, Copy)]
pub(super) struct Source {
    time_days: [f32; 2],
    x_km: [f32; 2],
    y_km: [f32; 2],
    mag: f32,
    shortfall: f32,
    /// 1/s.
    pub(super) per_km2: f32,
    /// α m - ln s + (β - α) Δ.
    pub(super) log_weight: f32,
}

/// Sixteen sources.
#[repr(align(64))]
pub(super) struct Group {
    time_days: Split,
    x_km: Split,
    y_km: Split,
    mag: Lanes,
    per_km2: Lanes,
    log_weight: Lanes,
    shortfall: Lanes,
}

/// Numbers held as sums of two, so that differences between them keep single precision.
#[derive(Clone, Copy)]
pub(super) struct Split([Lanes; 2]);

impl Pairs {
    pub(super) fn new(history: &History, at: &Coordinates, level: Level) -> Self {
        let (alpha, ln_d, gamma) = (at[ALPHA], at[LN_D], at[GAMMA]);
        let source = |index: usize| {
            let event = history.events[index];
            Source {
                time_days: Split::parts(event.time_days),
                x_km: Split::parts(event.point.x_km),
                y_km: Split::parts(event.point.y_km),
                mag: event.mag as f32,
                shortfall: history.shortfalls[index] as f32,
                per_km2: (-ln_d - gamma * event.mag).exp() as f32,
                log_weight: ((alpha - gamma) * event.mag - ln_d + history.ln_unseen_factor(index, alpha))
                    as f32,
            }
        };
        let sources: Vec<Source> = (0..history.events.len()).map(source).collect();
        let group = |sources: &[Source]| {
            // What fills the last group comes too late to trigger anything.
            let filler = Source { time_days: Split::parts(1e9), ..sources[0] };
            Group::new(from_fn(|lane| sources.get(lane).unwrap_or(&filler)), &[0.0; LANES])
        };
        Self {
            at: *at,
            groups: sources.chunks(LANES).map(group).collect(),
            sources,
            taper_per_day: moments::taper_per_day(at, history.span_days()) as f32,
            taper_slope_per_day: moments::taper_slope_per_day(at, history.span_days()) as f32,
            level,
        }
    }

    /// The plain sum: the logarithm of the triggered rate at each of `events`, which are in order.
    pub(super) fn log_rates(&self, events: &[usize], progress: &Progress) -> Vec<Quadratic<PARAMETERS>> {
        let pair_count = |events: &[usize]| events.iter().map(|&event| event as u64).sum();
        let stage = progress.stage("ETAS likelihood", pair_count(events));
        let groups = Vec::from_iter(&self.groups);
        let mut rates = vec![Quadratic::ZERO; events.len()];
        let blocks = rates.par_chunks_mut(BLOCK).zip(events.par_chunks(BLOCK));
        blocks.with_max_len(8).for_each(|(rates, events)| {
            let mut moments = vec![NO_MOMENTS; events.len()];
            let earlier = &groups[..=events[events.len() - 1] / LANES];
            for groups in earlier.chunks(GROUPS_PER_SUM) {
                for (&event, moments) in events.iter().zip(&mut moments) {
                    self.add(event, groups, moments);
                }
            }
            rates.iter_mut().zip(&moments).for_each(|(rate, moments)| *rate = log_sum(moments, &self.at));
            stage.advance(pair_count(events));
        });
        rates
    }

    /// Adds what `groups` trigger at the event with index `event`.
    pub(super) fn add(&self, event: usize, groups: &[&Group], moments: &mut Moments) {
        let event = &self.sources[event];
        for groups in groups.chunks(GROUPS_PER_SUM) {
            if self.at[TAPER] > 0.0 {
                dispatch!(self.level, simd => self.add_lanes::<_, FEATURES>(simd, event, groups, moments));
            } else {
                dispatch!(self.level, simd => self.add_lanes::<_, UNTAPERED_FEATURES>(simd, event, groups, moments));
            }
        }
    }

    #[inline(always)]
    fn add_lanes<S: Simd, const F: usize>(
        &self,
        simd: S,
        event: &Source,
        groups: &[&Group],
        moments: &mut Moments,
    ) {
        let per_c = (-self.at[LN_C]).exp() as f32;
        let minus_p = -self.at[P] as f32;
        let minus_q = -self.at[Q] as f32;
        let zero = f32x16::splat(simd, 0.0);
        let mut sums = [[zero; F]; F];
        let mut terms = [[zero; 6]; BATCH];
        // Three short loops keep more work in flight, and fewer values in registers, than one long one.
        for batch in groups.chunks(BATCH) {
            for (group, [_, days, a, log_t, b, log_r]) in batch.iter().zip(&mut terms) {
                let east = group.x_km.up_to(simd, event.x_km);
                let north = group.y_km.up_to(simd, event.y_km);
                *days = group.time_days.up_to(simd, event.time_days).max(0.0);
                let delay = *days * per_c; // t/c
                let distance = east.mul_add(east, north * north) * f32x16::simd_from(simd, group.per_km2); // r²/s
                *a = delay / (delay + 1.0);
                *log_t = ln_lanes(delay + 1.0);
                *b = distance / (distance + 1.0);
                *log_r = ln_lanes(distance + 1.0);
            }
            for (group, [rate, days, a, log_t, _, log_r]) in batch.iter().zip(&mut terms) {
                let mut log_rate = log_r.mul_add(minus_q, log_t.mul_add(minus_p, group.log_weight));
                if F == FEATURES {
                    log_rate = days.mul_add(-self.taper_per_day, log_rate);
                }
                // Only earlier events trigger.
                *rate = a.simd_gt(0.0).select(exp_lanes(log_rate), zero);
            }
            for (group, &[rate, days, a, log_t, b, log_r]) in batch.iter().zip(&terms) {
                let m = f32x16::simd_from(simd, group.mag);
                let shortfall = f32x16::simd_from(simd, group.shortfall);
                let taper = days * self.taper_slope_per_day;
                let features = [zero + 1.0, a, m, log_t, b, log_r, m * b, taper, shortfall];
                for i in 0..F {
                    let weighted = rate * features[i];
                    // Fixed limits let the compiler unroll both loops.
                    for j in 0..F {
                        if j <= i {
                            sums[i][j] = weighted.mul_add(features[j], sums[i][j]);
                        }
                    }
                }
            }
        }
        for i in 0..F {
            for j in 0..=i {
                moments[i][j] += f64::from(sums[i][j].reduce_sum());
                moments[j][i] = moments[i][j];
            }
        }
    }
}

impl Group {
    /// Sources that each count e^`ln_multiples` times.
    pub(super) fn new(sources: [&Source; LANES], ln_multiples: &Lanes) -> Self {
        let (zeros, split) = ([0.0; LANES], Split([[0.0; LANES]; 2]));
        let mut group = Self {
            time_days: split,
            x_km: split,
            y_km: split,
            mag: zeros,
            per_km2: zeros,
            log_weight: zeros,
            shortfall: zeros,
        };
        for (lane, source) in sources.into_iter().enumerate() {
            for part in 0..2 {
                group.time_days.0[part][lane] = source.time_days[part];
                group.x_km.0[part][lane] = source.x_km[part];
                group.y_km.0[part][lane] = source.y_km[part];
            }
            group.mag[lane] = source.mag;
            group.per_km2[lane] = source.per_km2;
            group.log_weight[lane] = source.log_weight + ln_multiples[lane];
            group.shortfall[lane] = source.shortfall;
        }
        group
    }
}

impl Split {
    pub(super) fn new(values: [f64; LANES]) -> Self {
        Self([0, 1].map(|part| values.map(|value| Self::parts(value)[part])))
    }

    pub(super) fn parts(value: f64) -> [f32; 2] {
        [value as f32, (value - f64::from(value as f32)) as f32]
    }

    /// How far the number with these parts is above each.
    #[inline(always)]
    pub(super) fn up_to<S: Simd>(&self, simd: S, [high, low]: [f32; 2]) -> f32x16<S> {
        let [highs, lows] = self.0;
        (f32x16::splat(simd, high) - f32x16::simd_from(simd, highs))
            + (f32x16::splat(simd, low) - f32x16::simd_from(simd, lows))
    }
}
