//! The simulate-decluster-fit null.

use rayon::prelude::*;
use seismetry_nonextensive::{NullRank, Sweep};
use serde::Serialize;

use super::{TsallisAnalysis, events};
use crate::{Context, Error, EtasFindings};

/// The observed q_T among those of [replicates](EtasFindings::replicate) of the fitted ETAS
/// model, whose background is Poisson. Each is declustered and analysed as the real catalogue.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasNull {
    /// The number of target events in each replicate.
    pub events: Vec<usize>,
    /// For each threshold of the sweep. `None` if no replicate could be fitted there.
    pub by_magnitude: Vec<Option<NullRank>>,
    /// For the mean over the thresholds, among the replicates that could be fitted at all of them.
    pub mean: Option<NullRank>,
}

/// Replicates run side by side while they hold no more events than this, which takes about 400 MB to fit.
const MOST_EVENTS_AT_ONCE: usize = 200_000;
const MOST_AT_ONCE: usize = 32;

impl EtasNull {
    pub(super) fn new(
        analysis: &TsallisAnalysis,
        context: &Context,
        etas: &EtasFindings,
        sweep: &Sweep,
    ) -> Result<Self, Error> {
        let mut settings = analysis.etas.clone();
        settings.progress = context.progress.clone();
        let stage = context.progress.stage("ETAS null", analysis.null_replicates as u64);
        let replicate = |index: usize| -> Result<(usize, Vec<Option<f64>>), Error> {
            let seed = context.seed.child(1).child(index as u64);
            let (size, catalogue) = if let Some(keep) = analysis.decluster {
                let replicate = etas.replicate(&settings, seed.child(0))?;
                (replicate.events, replicate.declustered(keep.thinning(seed.child(1)))?)
            } else {
                let targets = etas.simulated_targets(seed.child(0))?;
                (targets.len(), targets)
            };
            let indices = sweep.q_t_of(&events(&catalogue)?, &analysis.sweep.surface);
            stage.advance(1);
            Ok((size, indices))
        };
        let side_by_side = (MOST_EVENTS_AT_ONCE / (etas.events + etas.source_events)).clamp(1, MOST_AT_ONCE);
        let mut outcomes = Vec::new();
        for indices in Vec::from_iter(0..analysis.null_replicates).chunks(side_by_side) {
            // In order, so that the error is the same on any number of threads.
            for outcome in indices.par_iter().map(|&index| replicate(index)).collect::<Vec<_>>() {
                outcomes.push(outcome?);
            }
        }
        let (events, q_t): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
        Ok(Self { events, by_magnitude: sweep.rank_q_t(&q_t), mean: sweep.rank_mean_q_t(&q_t) })
    }
}
