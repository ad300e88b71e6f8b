use seismetry_numeric::{Seed, mean};
use serde::{Deserialize, Serialize};

use crate::bins::tidy;
use crate::law::passes_as_given;
use crate::scale::Tally;
use crate::{BValue, Distribution};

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

/// The magnitude of completeness by each [`McMethod`]. All but the first may accept no magnitude.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Completeness {
    /// Mc by maximum curvature: the commonest magnitude, plus the correction.
    pub maximum_curvature: f64,
    /// Mc by b-stability: the least magnitude from which the b-value holds steady as the threshold rises.
    pub b_stability: Option<f64>,
    /// Mc by goodness of fit: the least magnitude above which the law explains the cumulative counts.
    pub goodness_of_fit: Option<f64>,
    /// The percentage R of the cumulative counts that the law explains above that Mc, at least: 95 or 90.
    pub goodness_of_fit_percent: Option<u8>,
    /// Mc by the Kolmogorov-Smirnov test: the least magnitude above which the law passes with p ≥ 0.1.
    pub kolmogorov_smirnov: Option<f64>,
}

const STABILITY_RANGE: f64 = 0.5;
/// With a handful of events, any law is stable within its error and fits well.
const FEWEST_EVENTS: usize = 25;

impl Completeness {
    /// The Kolmogorov-Smirnov test simulates, and is left out without a `seed`.
    pub(crate) fn of(distribution: &Distribution, correction: f64, seed: Option<Seed>) -> Self {
        let width = distribution.bin_width;
        let b_from = |bin: usize| Tally::of_counts(&distribution.count[bin..], width).b_value(width);
        let b_values: Vec<BValue> = (0..distribution.count.len()).map_while(b_from).collect();
        let candidates = || (0..b_values.len()).take_while(|&bin| b_values[bin].events >= FEWEST_EVENTS);

        let span = ((STABILITY_RANGE / distribution.bin_width).round() as usize).max(2);
        let is_stable = |&bin: &usize| {
            let average = b_values.get(bin..bin + span).and_then(|next| mean(next.iter().map(|b| b.value)));
            average.is_some_and(|average| (average - b_values[bin].value).abs() <= b_values[bin].error)
        };
        let reaching = |level: u8| {
            let fits = |&bin: &usize| percent_explained(distribution, bin, b_values[bin]) >= f64::from(level);
            Some((distribution.magnitude[candidates().find(fits)?], level))
        };
        let (goodness_of_fit, goodness_of_fit_percent) = reaching(95).or_else(|| reaching(90)).unzip();
        let passing = |seed| candidates().find(|&bin| passes_as_given(&distribution.count[bin..], seed));
        Self {
            kolmogorov_smirnov: seed.and_then(passing).map(|bin| distribution.magnitude[bin]),
            maximum_curvature: tidy(distribution.mode() + correction),
            b_stability: candidates().find(is_stable).map(|bin| distribution.magnitude[bin]),
            goodness_of_fit,
            goodness_of_fit_percent,
        }
    }

    /// The estimate by one method.
    pub fn by(&self, method: McMethod) -> Option<f64> {
        match method {
            McMethod::MaximumCurvature => Some(self.maximum_curvature),
            McMethod::BStability => self.b_stability,
            McMethod::GoodnessOfFit => self.goodness_of_fit,
            McMethod::KolmogorovSmirnov => self.kolmogorov_smirnov,
        }
    }
}

/// Wiemer and Wyss's R: 100 less the absolute misfit of the cumulative counts, as a percentage of their sum.
fn percent_explained(distribution: &Distribution, first: usize, b: BValue) -> f64 {
    let observed = &distribution.cumulative[first..];
    let expected = |bin: usize| b.events as f64 * 10_f64.powf(-b.value * bin as f64 * distribution.bin_width);
    let misfit: f64 =
        observed.iter().enumerate().map(|(bin, &count)| (count as f64 - expected(bin)).abs()).sum();
    100.0 * (1.0 - misfit / observed.iter().sum::<usize>() as f64)
}
