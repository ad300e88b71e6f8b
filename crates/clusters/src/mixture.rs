//! The two modes of log η.

use std::f64::consts::TAU;

use seismetry_numeric::{counts, quantile, require_count};
use serde::Serialize;

use crate::Error;

/// Two Gaussians fitted to log₁₀ η by maximum likelihood.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mixture {
    /// The Gaussian with the lower mean, which holds the links of clustered events.
    pub clustered: Mode,
    /// The Gaussian with the higher mean, which holds the links of background events.
    pub background: Mode,
    /// Whether the sum has two peaks, and beats one Gaussian by the Bayesian information criterion.
    pub is_bimodal: bool,
}

/// One Gaussian of a [`Mixture`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// The share of the links that belong to this mode, from 0 to 1.
    pub weight: f64,
    /// The mean of log₁₀ η in this mode.
    pub mean: f64,
    /// The standard deviation of log₁₀ η in this mode, in decades.
    pub deviation: f64,
}

const FEWEST_LINKS: usize = 20;
/// Values are rounded to this, so the cost of the fit does not grow with the catalogue.
const STEP: f64 = 0.01;
/// Keeps a Gaussian from collapsing on a repeated value.
const LEAST_DEVIATION: f64 = 0.1;
const MOST_ITERATIONS: usize = 2000;

/// Values, each with how often it occurs.
type Tally = [(f64, f64)];

impl Mode {
    /// Its part of the density of log₁₀ η.
    pub fn density(&self, log10_eta: f64) -> f64 {
        self.log_density(log10_eta).exp()
    }

    fn log_density(&self, value: f64) -> f64 {
        (self.weight / (self.deviation * TAU.sqrt())).ln()
            - 0.5 * ((value - self.mean) / self.deviation).powi(2)
    }

    /// The best Gaussian for the part `shares` of each entry of the tally.
    fn fit(tally: &Tally, shares: impl Iterator<Item = f64>) -> Self {
        let (mut total, mut count, mut sum, mut squares) = (0.0, f64::MIN_POSITIVE, 0.0, 0.0);
        for (&(value, times), share) in tally.iter().zip(shares) {
            total += times;
            count += share * times;
            sum += share * times * value;
            squares += share * times * value * value;
        }
        let mean = sum / count;
        let deviation = (squares / count - mean * mean).sqrt().max(LEAST_DEVIATION);
        Self { weight: count / total, mean, deviation }
    }
}

impl Mixture {
    pub(crate) fn fit(log10_etas: &[f64]) -> Result<Self, Error> {
        require_count("links for an automatic threshold", log10_etas.len(), FEWEST_LINKS)?;
        let steps = counts(log10_etas.iter().map(|value| (value / STEP).round() as i64));
        let tally = Vec::from_iter(steps.into_iter().map(|(step, count)| (step as f64 * STEP, count as f64)));

        let one = Mode::fit(&tally, std::iter::repeat(1.0));
        let splits = [0.1, 0.5, 0.9].into_iter().filter_map(|share| quantile(log10_etas, share));
        let best = splits.map(|split| climb(&tally, split)).max_by(|a, b| a.1.total_cmp(&b.1));
        let ([a, b], log_likelihood) = best.unwrap_or(([one; 2], f64::NEG_INFINITY));
        let (clustered, background) = if a.mean <= b.mean { (a, b) } else { (b, a) };

        let of_one: f64 = tally.iter().map(|&(value, count)| count * one.log_density(value)).sum();
        let is_better = log_likelihood - of_one > 1.5 * (log10_etas.len() as f64).ln();
        let mixture = Self { clustered, background, is_bimodal: false };
        let density: Vec<f64> = mixture.between_means().map(|at| a.density(at) + b.density(at)).collect();
        let has_dip = density.windows(2).skip_while(|pair| pair[1] >= pair[0]).any(|pair| pair[1] > pair[0]);
        Ok(Self { is_bimodal: is_better && has_dip, ..mixture })
    }

    /// Where, between the means, a link is as nearly as can be equally likely to be of either mode.
    pub(crate) fn log10_threshold(&self) -> f64 {
        let gap = |at: f64| (self.clustered.log_density(at) - self.background.log_density(at)).abs();
        self.between_means().min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(self.clustered.mean)
    }

    fn between_means(&self) -> impl Iterator<Item = f64> {
        let (from, to) = (self.clustered.mean, self.background.mean);
        (0..=2000).map(move |step| from + (to - from) * f64::from(step) / 2000.0)
    }
}

/// Expectation-maximisation from a cut at `split`. Gives the modes and their log-likelihood.
fn climb(tally: &Tally, split: f64) -> ([Mode; 2], f64) {
    let mut shares: Vec<f64> =
        tally.iter().map(|entry| if entry.0 <= split { 0.999 } else { 0.001 }).collect();
    let (mut previous, mut iterations) = (f64::NEG_INFINITY, 0);
    loop {
        let first = Mode::fit(tally, shares.iter().copied());
        let modes = [first, Mode::fit(tally, shares.iter().map(|share| 1.0 - share))];
        let mut log_likelihood = 0.0;
        for (share, &(value, count)) in shares.iter_mut().zip(tally) {
            let [a, b] = modes.map(|mode| mode.log_density(value));
            let both = a.max(b) + (-(a - b).abs()).exp().ln_1p();
            *share = (a - both).exp();
            log_likelihood += count * both;
        }
        iterations += 1;
        if log_likelihood - previous < 1e-11 * log_likelihood.abs() || iterations == MOST_ITERATIONS {
            return (modes, log_likelihood);
        }
        previous = log_likelihood;
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;
    use seismetry_numeric::Seed;

    use super::*;

    fn normal(count: usize, mean: f64, deviation: f64) -> impl Iterator<Item = f64> {
        let mut stream = Seed::new(1).stream(count as u64);
        (0..count).map(move |_| mean + deviation * stream.sample::<f64, _>(StandardNormal))
    }

    #[test]
    fn the_threshold_is_where_known_modes_cross() {
        let values: Vec<f64> = normal(30_000, -7.0, 1.0).chain(normal(10_000, -3.0, 1.0)).collect();
        let mixture = Mixture::fit(&values).unwrap();
        assert!(mixture.is_bimodal && (mixture.clustered.weight - 0.75).abs() < 0.01);
        assert!((mixture.log10_threshold() - (-5.0 + 3_f64.ln() / 4.0)).abs() < 0.04);
    }

    #[test]
    fn one_mode_is_not_taken_for_two() {
        for values in [normal(5000, -3.0, 1.0).collect(), normal(30, -3.0, 1.0).collect(), vec![-4.0; 50]] {
            let mixture = Mixture::fit(&values).unwrap();
            assert!(!mixture.is_bimodal && mixture.log10_threshold().is_finite());
        }
        assert!(Mixture::fit(&[-3.0; 5]).is_err());
    }
}
