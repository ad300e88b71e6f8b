//! The baseline: Reasenberg and Jones's model, with the USGS's prior on its productivity updated by the aftershocks so far.
//!
//! ```text
//! rate above M, t days after the mainshock = 10^(a + b (mainshock - M)) (t + c)^(-p)
//! ```

use std::f64::consts::LN_10;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::Value;
use statrs::distribution::{DiscreteCDF, Poisson};

use super::Shock;

#[derive(Deserialize)]
pub(super) struct Regime {
    #[serde(rename = "aValue_mean")]
    a: f64,
    #[serde(rename = "aValue_sigma0")]
    deviation: f64,
    #[serde(rename = "aValue_sigma1")]
    deviation_of_small: f64,
    #[serde(rename = "bValue")]
    b: f64,
    #[serde(rename = "pValue")]
    p: f64,
    #[serde(rename = "cValue")]
    c_days: f64,
    #[serde(skip)]
    is_californian: bool,
}

/// Each mean count that is possible, with its probability.
pub(super) struct Mixture(Vec<(f64, f64)>);

impl Regime {
    pub(super) fn named(priors: &Value, name: &str) -> Result<Self> {
        let mut regimes = priors["regimes"].as_array().into_iter().flatten();
        let regime =
            regimes.find(|regime| regime["regime"] == name).with_context(|| format!("no regime {name}"))?;
        Ok(Self { is_californian: name.starts_with("CAL"), ..Self::deserialize(&regime["params"])? })
    }

    /// The counts from each of `mags` in the `days` after `elapsed_days`, given the aftershocks until then from `mc` up.
    pub(super) fn forecast<const N: usize>(
        &self,
        main: &Shock,
        aftershocks: &[Shock],
        mc: f64,
        [elapsed_days, days]: [f64; 2],
        mags: [f64; N],
    ) -> [Mixture; N] {
        // As the USGS takes them: Helmstetter et al. (2006) in California, and Page et al. (2016) elsewhere.
        let complete_from = |days: f64| match self.is_californian {
            true => mc.max(main.mag - 4.5 - 0.75 * days.log10()),
            false => mc.max(main.mag / 2.0 - 0.25 - days.log10()),
        };
        let seen = aftershocks
            .iter()
            .filter(|shock| shock.reaches(complete_from(shock.time.days_since(main.time))))
            .count();
        let exposure = self.integral(main, [1e-7, elapsed_days.max(2e-7)], complete_from);
        let deviation = self.deviation.hypot(self.deviation_of_small / 10_f64.powf(main.mag.max(6.0) / 2.0));
        let ln_posterior = |a: f64| {
            seen as f64 * a * LN_10 - 10_f64.powf(a) * exposure - ((a - self.a) / deviation).powi(2) / 2.0
        };
        let values = Vec::from_iter((-450..=-50).map(|hundredths| f64::from(hundredths) / 100.0));
        let peak = values.iter().map(|&a| ln_posterior(a)).fold(f64::NEG_INFINITY, f64::max);
        let weight = |a: f64| (ln_posterior(a) - peak).exp();
        let all: f64 = values.iter().map(|&a| weight(a)).sum();
        mags.map(|mag| {
            let ahead = self.integral(main, [elapsed_days.max(1e-7), elapsed_days + days], |_| mag);
            Mixture(
                values
                    .iter()
                    .map(|&a| (10_f64.powf(a) * ahead, weight(a) / all))
                    .filter(|part| part.1 > 1e-12)
                    .collect(),
            )
        })
    }

    /// Of the rate with a = 0, by the midpoint rule in ln t.
    fn integral(&self, main: &Shock, [from_days, to_days]: [f64; 2], min_mag: impl Fn(f64) -> f64) -> f64 {
        const STEPS: u32 = 2000;
        let step = (to_days / from_days).ln() / f64::from(STEPS);
        let part = |index: u32| {
            let days = from_days * (step * (f64::from(index) + 0.5)).exp();
            10_f64.powf(self.b * (main.mag - min_mag(days)))
                * (days + self.c_days).powf(-self.p)
                * days
                * step
        };
        (0..STEPS).map(part).sum()
    }
}

impl Mixture {
    /// The probability of fewer than so many.
    pub(super) fn below(&self, count: u64) -> f64 {
        let of = |mean: f64| Poisson::new(mean).map_or(1.0, |law| law.cdf(count - 1));
        if count == 0 { 0.0 } else { self.0.iter().map(|&(mean, weight)| weight * of(mean)).sum() }
    }
}
