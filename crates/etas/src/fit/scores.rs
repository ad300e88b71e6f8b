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
    /// The mean log-likelihood of when an event occurs, with the rate in events a day.
    pub temporal: f64,
    /// The mean log-likelihood of where an event occurs, given when, with the density per km².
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
    ///
    /// # Examples
    ///
    /// ```
    /// # use seismetry_etas::{EtasData, EtasEvent, EtasSimulation, TaperedParameters, numeric, spatial};
    /// # let truth = TaperedParameters::new([-5.0, -2.3, 1.8, -2.0, 0.0, 2.0, 0.0, 1.0, 0.7]);
    /// # let window = spatial::Window::from_box(0.0, 200.0, 0.0, 200.0)?;
    /// # let simulation = EtasSimulation::tapered(&truth, window.clone(), 1000.0)?;
    /// # let events = simulation.simulate(numeric::Seed::new(1))?.events;
    /// # let targets = events.into_iter().map(EtasEvent::from).collect();
    /// # let data = EtasData::new(targets, window, numeric::Interval::new(0.0, 1000.0), 3.0);
    /// use seismetry_etas::EtasFitSettings;
    ///
    /// // `data` holds 1,000 days of the tapered model `truth`, which has 0.4 background events a day.
    /// let scores = EtasFitSettings::default().score(&truth, data.targets_per_day(), &data)?;
    ///
    /// assert!(scores.temporal > scores.poisson_temporal && scores.spatial > scores.poisson_spatial);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
