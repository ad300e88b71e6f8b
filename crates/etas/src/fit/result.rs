//! What a fit finds.

use rand::RngExt;
use seismetry_numeric::{Seed, Stop, require};
use serde::{Serialize, Serializer};

use super::residuals::EtasResiduals;
use super::warning::EtasWarning;
use crate::{BackgroundRate, Error, EtasModel};

/// A fitted ETAS model. Values for each event are not serialised.
///
/// Of the adaptive form, the log-likelihood and the residuals are those of the whole model, and all else is its core's.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasFit {
    /// The estimated parameters, in the form that was fitted.
    #[serde(flatten)]
    pub model: EtasModel,
    /// Each parameter's name and standard error, from the curvature of the likelihood at the fitted
    /// background. It has none if it was given, ended on a bound, or depends on one that did.
    #[serde(serialize_with = "as_map")]
    pub standard_errors: Vec<(&'static str, Option<f64>)>,
    /// The natural logarithm of the likelihood, for rates per day and km², without the magnitudes' own.
    pub log_likelihood: f64,
    /// If sources were summed in groups, a bound on the error that this leaves in the log-likelihood,
    /// per event. It is measured against the plain sum, and is at most 10⁻⁴.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_likelihood_error_per_event: Option<f64>,
    /// Why the search ended.
    pub stop: Stop,
    /// The branching ratio: the mean number of direct offspring of a target event, over all time and space. The
    /// adaptive form counts those in the window, and hardly any later than the history is long.
    pub branching_ratio: f64,
    /// The branching ratio within the length of the target period, which stays meaningful as p nears 1.
    pub branching_ratio_in_period: f64,
    /// The expected number of background events among the targets: the sum of their probabilities φ.
    pub expected_background_events: f64,
    /// φ: for each target, in the order given, the probability that no other event triggered it.
    #[serde(skip)]
    pub background_probabilities: Vec<f64>,
    /// A steady background like the fitted one: uniform in the tapered form, and otherwise a Gaussian for each event.
    #[serde(skip)]
    pub background: BackgroundRate,
    /// How well the model explains the times of the targets.
    pub residuals: EtasResiduals,
    /// Reasons to take care with this fit.
    pub warnings: Vec<EtasWarning>,
}

/// How to turn background probabilities into a declustered catalogue.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EtasThinning {
    /// Keep the events whose probability is at least this. It leaves gaps after large events.
    Threshold(f64),
    /// Keep each event with its own probability. Under the model, what is kept is Poisson.
    Draw(Seed),
}

impl EtasFit {
    /// Each parameter's name, its estimate and its standard error.
    pub fn estimates(&self) -> Vec<(&'static str, f64, Option<f64>)> {
        let with_error = |(name, value)| (name, value, self.standard_error(name));
        self.model.named().into_iter().map(with_error).collect()
    }

    /// The standard error of the parameter with this name, if the model has both.
    pub fn standard_error(&self, name: &str) -> Option<f64> {
        self.standard_errors.iter().find(|(other, _)| *other == name)?.1
    }

    /// The Omori-Utsu p, which under a taper is 1 + ω, and its standard error.
    pub fn omori_p(&self) -> (f64, Option<f64>) {
        let name = if self.model.zhuang().is_some() { "p" } else { "omega" };
        (self.model.triggering().p, self.standard_error(name))
    }
}

fn as_map<S: Serializer>(errors: &[(&str, Option<f64>)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(errors.iter().copied())
}

impl EtasThinning {
    /// Checks the rule without applying it.
    ///
    /// # Errors
    ///
    /// A threshold is not from 0 to 1.
    pub fn validate(self) -> Result<(), Error> {
        let Self::Threshold(least) = self else { return Ok(()) };
        Ok(require((0.0..=1.0).contains(&least), "the background probability", least, "from 0 to 1")?)
    }

    /// For each target of `fit`, whether it is kept as background.
    ///
    /// # Errors
    ///
    /// A threshold is not from 0 to 1.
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
    /// use seismetry_etas::numeric::Seed;
    /// use seismetry_etas::{EtasFitSettings, EtasForm, EtasThinning};
    ///
    /// // `data` holds 1,000 days of the tapered model `truth`, which has 0.4 background events a day.
    /// let mut settings = EtasFitSettings::default();
    /// settings.form = Some(EtasForm::Core);
    /// let is_background = EtasThinning::Draw(Seed::new(2)).apply(&settings.fit(&data)?)?;
    ///
    /// assert!((340..460).contains(&is_background.into_iter().filter(|&is_kept| is_kept).count()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn apply(self, fit: &EtasFit) -> Result<Vec<bool>, Error> {
        self.validate()?;
        let probabilities = fit.background_probabilities.iter();
        Ok(match self {
            Self::Threshold(least) => probabilities.map(|&probability| probability >= least).collect(),
            Self::Draw(seed) => {
                let mut stream = seed.stream(0);
                probabilities.map(|&probability| stream.random::<f64>() < probability).collect()
            }
        })
    }
}
