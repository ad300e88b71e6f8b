//! Scoring a model on later events.

use seismetry_numeric::{require, require_count};
use serde::Serialize;

use super::history::History;
use super::tapered;
use crate::{Error, EtasData, EtasFitSettings, EtasModel, adaptive};

/// How well a model forecasts a later period: mean log-likelihoods per event, so higher is better.
///
/// With λ* the rate summed over space, and all earlier events as history:
///
/// ```text
/// temporal = (Σ ln λ*(t_j) - ∫ λ* dt) / n        spatial = Σ ln (λ(t_j, x_j, y_j) / λ*(t_j)) / n
/// ```
///
/// Rates are per day and km². If the completeness changes, the adaptive form scores the events that were seen, and
/// the tapered one counts each for those it stands for.
///
/// # References
///
/// Stockman, Lawson & Werner (2024), the EarthquakeNPP benchmark.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasScores {
    /// The number of events scored.
    pub events: usize,
    /// For when they occur.
    pub temporal: f64,
    /// For where they occur, given when.
    pub spatial: f64,
    /// The temporal score of a steady rate.
    pub poisson_temporal: f64,
    /// The spatial score of a uniform rate.
    pub poisson_spatial: f64,
}

impl EtasFitSettings {
    /// Scores an adaptive or tapered `model` on the targets of `later`, whose sources are all earlier events.
    /// Beside it stands a uniform Poisson process with `poisson_per_day` events in the window.
    ///
    /// # Errors
    ///
    /// As for [`fit`](Self::fit), but one target is enough. The model is of Zhuang's form.
    pub fn score(
        &self,
        model: impl Into<EtasModel>,
        poisson_per_day: f64,
        later: &EtasData,
    ) -> Result<EtasScores, Error> {
        let model = model.into();
        model.validate()?;
        require_count("events", later.targets.len(), 1)?;
        require(poisson_per_day > 0.0, "the Poisson rate", poisson_per_day, "positive")?;
        let history = History::new(later, self.exact)?;
        match &model {
            EtasModel::Adaptive(model) => {
                adaptive::score(model, &history, &later.window, poisson_per_day, self)
            }
            EtasModel::Tapered(model) => {
                tapered::score(model, &history, &later.window, poisson_per_day, self)
            }
            EtasModel::Zhuang(_) => Err(Error::NotInZhuangsForm { what: "a score".into() }),
        }
    }
}
