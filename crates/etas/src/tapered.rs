//! The tapered form of the ETAS model.

use std::array::from_fn;
use std::f64::consts::PI;

use seismetry_numeric::{GaussLegendre, require};
use seismetry_spatial::Window;
use serde::{Deserialize, Serialize};

use crate::{BackgroundRate, Error, Triggering};

/// The tapered ETAS model, which forecasting benchmarks use.
///
/// With t in days, r in km, and m measured from the threshold, the rate per km² and day is
///
/// ```text
/// μ + Σ over earlier events  k₀ e^(a m) · e^(-t/τ) (t + c)^(-1-ω) · (r² + d e^(γ m))^(-1-ρ)
/// ```
///
/// The taper gives the decay a finite sum even if ω < 0, which is an Omori-Utsu p below 1.
///
/// # References
///
/// Mizrahi, Nandan & Wiemer (2021).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TaperedParameters {
    /// log₁₀ of the background rate μ, in events per km² and day.
    pub log10_mu: f64,
    /// log₁₀ of the productivity k₀, which scales the triggered rate in events per km² and day.
    pub log10_k0: f64,
    /// The growth a of the far rate with magnitude, to base e. The offspring grow as e^(α m), with α = a - γ ρ.
    pub a: f64,
    /// log₁₀ of the delay c before the decay sets in, in days.
    pub log10_c: f64,
    /// The exponent ω of the decay in time. The Omori-Utsu p is 1 + ω.
    pub omega: f64,
    /// log₁₀ of the time τ over which the taper ends the decay, in days.
    pub log10_tau: f64,
    /// log₁₀ of the square d of the triggering distance of an event at the threshold, in km².
    pub log10_d: f64,
    /// The growth γ of the squared triggering distance with magnitude, to base e.
    pub gamma: f64,
    /// The exponent ρ of the decay with squared distance. Zhuang's q is 1 + ρ.
    pub rho: f64,
}

impl TaperedParameters {
    /// The names of the fields, in their order.
    pub const NAMES: [&'static str; 9] =
        ["log10_mu", "log10_k0", "a", "log10_c", "omega", "log10_tau", "log10_d", "gamma", "rho"];

    /// The parameters with these values, in the order of [`NAMES`](Self::NAMES).
    pub const fn new(values: [f64; 9]) -> Self {
        let [log10_mu, log10_k0, a, log10_c, omega, log10_tau, log10_d, gamma, rho] = values;
        Self { log10_mu, log10_k0, a, log10_c, omega, log10_tau, log10_d, gamma, rho }
    }

    /// Each parameter with its name.
    pub fn named(&self) -> [(&'static str, f64); 9] {
        let Self { log10_mu, log10_k0, a, log10_c, omega, log10_tau, log10_d, gamma, rho } = *self;
        let values = [log10_mu, log10_k0, a, log10_c, omega, log10_tau, log10_d, gamma, rho];
        from_fn(|i| (Self::NAMES[i], values[i]))
    }

    /// Checks that the parameters make a model that can be computed.
    ///
    /// # Errors
    ///
    /// One is out of its range, which is wider than any fit gives.
    pub fn validate(&self) -> Result<(), Error> {
        let ranges = [
            (-40.0..=30.0, "from -40 to 30"),
            (-100.0..=100.0, "from -100 to 100"),
            (-15.0..=45.0, "from -15 to 45"),
            (-10.0..=3.0, "from -10 to 3"),
            (-0.99..=4.0, "from -0.99 to 4"),
            (-8.0..=16.0, "from -8 to 16"),
            (-8.0..=6.0, "from -8 to 6"),
            (-2.0..=5.0, "from -2 to 5"),
            (0.001..=10.0, "from 0.001 to 10"),
        ];
        for ((name, value), (range, requirement)) in self.named().into_iter().zip(ranges) {
            require(range.contains(&value), name, value, requirement)?;
        }
        Ok(require(self.alpha().abs() <= 6.0, "a - gamma × rho", self.alpha(), "from -6 to 6")?)
    }

    /// The same triggering in Zhuang's terms. A counts the offspring under the taper.
    pub(crate) fn triggering(&self) -> Triggering {
        let c_days = 10f64.powf(self.log10_c);
        let d_km2 = 10f64.powf(self.log10_d);
        let over_time = c_days.powf(-self.omega) * self.decay().total();
        let over_space = PI / (self.rho * d_km2.powf(self.rho));
        let a = 10f64.powf(self.log10_k0) * over_time * over_space;
        let (p, q) = (1.0 + self.omega, 1.0 + self.rho);
        Triggering { a, c_days, alpha: self.alpha(), p, d_km2, q, gamma: self.gamma }
    }

    pub(crate) fn background(&self, window: Window) -> BackgroundRate {
        BackgroundRate::Uniform { events_per_day: 10f64.powf(self.log10_mu) * window.area_km2(), window }
    }

    pub(crate) fn alpha(&self) -> f64 {
        self.a - self.gamma * self.rho
    }

    pub(crate) fn taper_days(&self) -> f64 {
        10f64.powf(self.log10_tau)
    }

    pub(crate) fn decay(&self) -> TaperedDecay {
        TaperedDecay::new(10f64.powf(self.log10_c), 1.0 + self.omega, self.taper_days())
    }
}

/// Integrals of (1 + x)^-p e^(-t/τ) over x = t/c.
///
/// The plain integral is an incomplete gamma function, but its derivatives in p have no closed form.
/// All are smooth in y = ln(1 + x), so they are tabulated at even steps of y, and a short Gauss-Legendre
/// rule adds the part of a step that remains.
pub(crate) struct TaperedDecay {
    c_days: f64,
    p: f64,
    taper_days: f64,
    step: f64,
    rule: GaussLegendre,
    /// The integrals up to each step.
    table: Vec<TimeIntegrals>,
}

/// The integrals of a decay times each product of two of 1, x/(1 + x), ln(1 + x) and t in days.
pub(crate) type TimeIntegrals = [[f64; 4]; 4];

/// After this many times τ, nothing is left.
const TAPERS_TO_THE_END: f64 = 50.0;
/// The longest step in y. With four points to a step, the integrals are good to 10⁻¹⁰.
const LONGEST_STEP: f64 = 0.1;
/// The fewest steps, for a taper that acts before c.
const FEWEST_STEPS: f64 = 100.0;

impl TaperedDecay {
    pub(crate) fn new(c_days: f64, p: f64, taper_days: f64) -> Self {
        let end = (TAPERS_TO_THE_END * taper_days / c_days).ln_1p();
        let steps = (end / LONGEST_STEP).max(FEWEST_STEPS).ceil();
        let rule = GaussLegendre::new(4);
        let mut decay = Self { c_days, p, taper_days, step: end / steps, rule, table: vec![[[0.0; 4]; 4]] };
        for index in 0..steps as usize {
            decay.table.push(decay.continued(index, (index + 1) as f64 * decay.step));
        }
        decay
    }

    /// The integrals from 0 to `days`.
    pub(crate) fn integrals(&self, days: f64) -> TimeIntegrals {
        let y = (days / self.c_days).ln_1p();
        let last = self.table.len() - 1;
        match (y / self.step) as usize {
            _ if days <= 0.0 => self.table[0],
            index if index >= last => self.table[last],
            index => self.continued(index, y),
        }
    }

    /// The integral of the decay alone, to infinity.
    pub(crate) fn total(&self) -> f64 {
        self.table[self.table.len() - 1][0][0]
    }

    /// The share of an event's offspring that come within `days`.
    pub(crate) fn share_by(&self, days: f64) -> f64 {
        self.integrals(days)[0][0] / self.total()
    }

    /// The inverse of [`share_by`](Self::share_by), by Newton's method within one step.
    pub(crate) fn days_until(&self, share: f64) -> f64 {
        let wanted = share * self.total();
        let index = self.table.partition_point(|integrals| integrals[0][0] < wanted).saturating_sub(1);
        let low = index as f64 * self.step;
        let mut y = low;
        for _ in 0..4 {
            let missing = wanted - self.continued(index, y)[0][0];
            y = (y + missing / self.density(y, y.exp_m1())).clamp(low, low + self.step);
        }
        self.c_days * y.exp_m1()
    }

    /// The table's entry at `index`, with the integrals from there to `y` added.
    fn continued(&self, index: usize, y: f64) -> TimeIntegrals {
        let mut sums = self.table[index];
        for (y, weight) in self.rule.nodes(index as f64 * self.step, y) {
            let x = y.exp_m1();
            let factors = [1.0, x / (1.0 + x), y, x * self.c_days];
            let mass = weight * self.density(y, x);
            for (row, left) in sums.iter_mut().zip(factors) {
                row.iter_mut().zip(factors).for_each(|(sum, right)| *sum += mass * left * right);
            }
        }
        sums
    }

    /// The decay per unit of y.
    fn density(&self, y: f64, x: f64) -> f64 {
        ((1.0 - self.p) * y - x * self.c_days / self.taper_days).exp()
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use statrs::function::gamma::gamma_ui;

    use super::*;

    #[test]
    fn the_mass_from_any_age_on_is_an_incomplete_gamma_function() {
        for (c, omega, tau) in
            [(1e-4_f64, -0.2, 1000.0), (0.01, 0.3, 50.0), (2.0, -0.8, 0.5), (1e-3, 0.02, 1e7)]
        {
            // Γ(-ω, x), by the recurrence from Γ(1 - ω, x).
            let upper = |x: f64| (x.powf(-omega) * (-x).exp() - gamma_ui(1.0 - omega, x)) / omega;
            let decay = TaperedDecay::new(c, 1.0 + omega, tau);
            for age in [0.0, 0.3 * c, 0.01 * tau, 2.0 * tau] {
                let exact = (c / tau).exp() * tau.powf(-omega) * upper((age + c) / tau);
                let share = decay.share_by(age);
                assert_relative_eq!(
                    c.powf(-omega) * decay.total() * (1.0 - share),
                    exact,
                    max_relative = 1e-7
                );
                assert_relative_eq!(decay.days_until(share), age, max_relative = 1e-7);
            }
        }
    }
}
