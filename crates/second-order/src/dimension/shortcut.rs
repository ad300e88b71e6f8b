//! How coarsely distant pairs may be sampled, and what that can do to the dimension.
//!
//! One sample stands for at most a fixed share of N(R). So each radius takes about as many samples,
//! and has about the same relative error, however many events there are.

use std::ops::Range;

use seismetry_numeric::{Seed, mean};

use super::count::Sampling;
use super::estimate::CountingError;
use super::{DistanceKind, Task};

pub(super) struct Shortcut {
    /// About the pairs within each edge. They steer the work, and the error's bound does not rest on them.
    likely_pairs: Vec<f64>,
    /// The most of those that one sample stands for.
    share: f64,
    seed: Seed,
}

/// Up to here, counting every pair takes under a second.
const MOST_EVENTS_ALWAYS_COUNTED: usize = 50_000;
/// Enough to foresee any count that is large enough to sample, up to some ten million events.
const PILOT_EVENTS: usize = 16_000;
/// This keeps a count within 1%, which is nearly always fine enough for the dimension.
const FIRST_SHARE: f64 = 2.5e-4;
/// By Hoeffding's inequality, a sum of independent draws strays by more than this many times the
/// bound on its standard deviation with a probability under 2 exp(-3²/2), or 2.3%.
const DEVIATIONS: f64 = 3.0;

impl Shortcut {
    /// `None` if there are too few events to gain from one. The first edge is distance zero.
    pub(super) fn new(task: &Task<'_>, kind: DistanceKind, squared_edges: &[f64]) -> Option<Self> {
        let Task { locations, settings, seed, .. } = task;
        if settings.exact || locations.len() <= MOST_EVENTS_ALWAYS_COUNTED {
            return None;
        }
        let step = locations.len() / PILOT_EVENTS;
        let pilot = locations.count_among(kind, (0..locations.len()).step_by(step), squared_edges);
        // Leaving out the coincident pairs keeps their own count exact.
        let scaled_up = |&pairs: &u64| (pairs - pilot[0]) as f64 * (step as f64).powi(2);
        let likely_pairs = pilot.iter().map(scaled_up).collect();
        Some(Self { likely_pairs, share: FIRST_SHARE, seed: seed.child(kind as u64) })
    }

    pub(super) fn sampling(&self) -> Sampling {
        let most_pairs = self.likely_pairs.iter().map(|pairs| (self.share * pairs) as u64).collect();
        Sampling { most_pairs, seed: self.seed }
    }

    /// One whose error should be less by the factor `excess`, with some to spare.
    pub(super) fn finer(self, excess: f64) -> Self {
        // The error falls at least as the root of the share.
        Self { share: self.share / (1.5 * excess * excess), ..self }
    }
}

/// From bounds on the variance of the pairs within each radius.
pub(super) fn counting_error(
    r_km: &[f64],
    pairs: &[u64],
    variances: &[f64],
    fitted: Range<usize>,
) -> CountingError {
    let errors: Vec<f64> = variances.iter().map(|variance| DEVIATIONS * variance.sqrt()).collect();
    // The slope is Σ x ln N / Σ x², with x the centred ln R. At worst, all errors tilt it one way.
    let centre = mean(r_km[fitted.clone()].iter().map(|km| km.ln())).unwrap_or(0.0);
    let x = |index: usize| r_km[index].ln() - centre;
    let tilt: f64 = fitted.clone().map(|index| x(index).abs() * errors[index] / pairs[index] as f64).sum();
    let spread: f64 = fitted.map(|index| x(index).powi(2)).sum();
    CountingError { dimension: tilt / spread, pairs: errors }
}
