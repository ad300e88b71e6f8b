//! What a fit finds.

use rand::RngExt;
use seismetry_numeric::{Seed, Stop};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::residuals::EtasResiduals;
use super::warning::EtasWarning;
use crate::error::{Error, require};
use crate::{GaussianSource, TaperedParameters, Triggering};

/// A fitted ETAS model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EtasFit {
    /// The estimates.
    ///
    /// For the tapered form read [`tapered`](Self::tapered). These then restate it without its taper:
    /// p = 1 + ω, q = 1 + ρ, and μ is the background events per day. They are serialised as null.
    pub parameters: EtasParameters,
    /// Their standard errors, from the curvature of the likelihood at the fitted background. The
    /// tapered form has none here.
    pub standard_errors: EtasStandardErrors,
    /// The estimates of the tapered form, if that was fitted.
    pub tapered: Option<TaperedParameters>,
    /// Their standard errors, in the order of [`TaperedParameters::named`]. A parameter has none if it
    /// was given, or depends on one that ended on a bound.
    pub tapered_errors: [Option<f64>; 9],
    /// For rates per day and km², without the magnitudes' own likelihood.
    pub log_likelihood: f64,
    /// If sources were summed in groups, a bound on the error that this leaves in the log-likelihood,
    /// per event. It is measured against the plain sum, and is at most 10⁻⁴.
    pub log_likelihood_error_per_event: Option<f64>,
    /// Why the search ended.
    pub stop: Stop,
    /// The mean number of direct offspring of a target event, over all time and space.
    pub branching_ratio: f64,
    /// The same within the length of the target period, which stays meaningful as p nears 1.
    pub branching_ratio_in_period: f64,
    /// The sum of the targets' background probabilities.
    pub expected_background_events: f64,
    /// φ: for each target, in the order given, the probability that no other event triggered it.
    pub background_probabilities: Vec<f64>,
    /// The background rate μ u, as one Gaussian for each target and source. The tapered form has none.
    pub background: Vec<GaussianSource>,
    /// How well the model explains the times of the targets.
    pub residuals: EtasResiduals,
    /// Reasons for care.
    pub warnings: Vec<EtasWarning>,
}

/// The parameters of an [`EtasFit`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasParameters {
    /// μ: the factor on the kernel estimate of the background.
    pub mu: f64,
    /// The others.
    #[serde(flatten)]
    pub triggering: Triggering,
}

/// The standard errors of [`EtasParameters`].
///
/// A parameter that ended on a bound has none, and nor has A if p or q did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasStandardErrors {
    /// Of μ.
    pub mu: Option<f64>,
    /// Of A.
    pub a: Option<f64>,
    /// Of c.
    pub c_days: Option<f64>,
    /// Of α.
    pub alpha: Option<f64>,
    /// Of p.
    pub p: Option<f64>,
    /// Of D.
    pub d_km2: Option<f64>,
    /// Of q.
    pub q: Option<f64>,
    /// Of γ.
    pub gamma: Option<f64>,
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

/// `parameters` or `tapered` holds the estimates, and `standard_errors` has the same keys. Values for
/// each event are left out.
impl Serialize for EtasFit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct TaperedErrors([Option<f64>; 9]);
        impl Serialize for TaperedErrors {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(TaperedParameters::NAMES.into_iter().zip(self.0))
            }
        }

        let mut map = serializer.serialize_map(None)?;
        if let Some(tapered) = &self.tapered {
            map.serialize_entry("parameters", &None::<EtasParameters>)?;
            map.serialize_entry("tapered", tapered)?;
            map.serialize_entry("standard_errors", &TaperedErrors(self.tapered_errors))?;
        } else {
            map.serialize_entry("parameters", &self.parameters)?;
            map.serialize_entry("standard_errors", &self.standard_errors)?;
        }
        map.serialize_entry("log_likelihood", &self.log_likelihood)?;
        if let Some(error) = &self.log_likelihood_error_per_event {
            map.serialize_entry("log_likelihood_error_per_event", error)?;
        }
        map.serialize_entry("stop", &self.stop)?;
        map.serialize_entry("branching_ratio", &self.branching_ratio)?;
        map.serialize_entry("branching_ratio_in_period", &self.branching_ratio_in_period)?;
        map.serialize_entry("expected_background_events", &self.expected_background_events)?;
        map.serialize_entry("residuals", &self.residuals)?;
        map.serialize_entry("warnings", &self.warnings)?;
        map.end()
    }
}

impl EtasParameters {
    /// Each parameter with its field's name, in the order μ, A, c, α, p, D, q, γ.
    pub fn named(&self) -> [(&'static str, f64); 8] {
        let Triggering { a, c_days, alpha, p, d_km2, q, gamma } = self.triggering;
        let values = [self.mu, a, c_days, alpha, p, d_km2, q, gamma];
        std::array::from_fn(|i| (["mu", "a", "c_days", "alpha", "p", "d_km2", "q", "gamma"][i], values[i]))
    }
}

impl EtasStandardErrors {
    /// The errors in the order of [`EtasParameters::named`].
    pub fn to_array(&self) -> [Option<f64>; 8] {
        [self.mu, self.a, self.c_days, self.alpha, self.p, self.d_km2, self.q, self.gamma]
    }
}

impl EtasThinning {
    /// Checks the rule without applying it.
    ///
    /// # Errors
    ///
    /// A threshold is not from 0 to 1.
    pub fn validate(self) -> Result<(), Error> {
        let Self::Threshold(least) = self else { return Ok(()) };
        require((0.0..=1.0).contains(&least), "the background probability", least, "from 0 to 1")
    }

    /// For each target of `fit`, whether it is kept as background.
    ///
    /// # Errors
    ///
    /// A threshold is not from 0 to 1.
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
