use std::fmt;

use serde::{Deserialize, Serialize};

/// A b-value and its uncertainty.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BValue {
    /// The b-value of the law log₁₀ N(≥ M) = a − bM: the fall in log₁₀ N for each unit of magnitude.
    pub value: f64,
    /// The standard error of b, after Shi and Bolt. It leaves out the uncertainty of Mc.
    pub error: f64,
    /// The number of magnitudes, or of differences, that it rests on.
    pub events: usize,
}

/// A way to estimate b.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Estimator {
    /// From the magnitudes themselves.
    #[serde(rename = "classic")]
    Classic,
    /// From the rises between consecutive events.
    #[serde(rename = "b-positive")]
    #[strum(to_string = "b-positive")]
    #[cfg_attr(feature = "clap", value(name = "b-positive"))]
    Positive,
}

impl fmt::Display for BValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = f.precision().unwrap_or(if self.error < 0.01 { 3 } else { 2 });
        write!(f, "{:.decimals$} ± {:.decimals$}", self.value, self.error)
    }
}

impl BValue {
    /// By how many standard errors `part` exceeds this estimate, which uses its data and more.
    ///
    /// The variance of the difference is then the difference of the variances (Hausman 1978), and ln b has
    /// the variance 1/n.
    pub(crate) fn departure_of(self, part: Self) -> f64 {
        let variance = 1.0 / part.events as f64 - 1.0 / self.events as f64;
        if variance > 0.0 { (part.value / self.value).ln() / variance.sqrt() } else { 0.0 }
    }
}
