use serde::{Deserialize, Serialize};

/// A way to estimate the magnitude of completeness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum McMethod {
    /// The commonest magnitude, plus a correction.
    #[default]
    #[strum(to_string = "maximum curvature")]
    MaximumCurvature,
    /// The least magnitude whose b-value is within its error of the mean over the next half magnitude.
    #[strum(to_string = "b-stability")]
    BStability,
    /// The least magnitude above which the law explains 95% of the cumulative counts, or else 90%.
    #[strum(to_string = "goodness of fit")]
    GoodnessOfFit,
    /// The least magnitude above which the Kolmogorov-Smirnov test of the law gives p ≥ 0.1.
    #[strum(to_string = "Kolmogorov-Smirnov")]
    KolmogorovSmirnov,
}
