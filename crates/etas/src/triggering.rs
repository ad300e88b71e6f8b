use std::f64::consts::{LN_10, PI};

use seismetry_numeric::require;
use serde::Serialize;

use crate::Error;

/// How an earthquake triggers others in the epidemic-type aftershock sequence (ETAS) model.
///
/// An event m units of magnitude above the threshold adds this to the rate, t days later and r km
/// away:
///
/// ```text
/// A e^(α m) · (p - 1)/c · (1 + t/c)^(-p) · (q - 1)/(π s) · (1 + r²/s)^(-q),   s = D e^(γ m)
/// ```
///
/// # References
///
/// Zhuang, Ogata & Vere-Jones (2002).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Triggering {
    /// The productivity A: the mean number of direct offspring of an event at the threshold.
    pub a: f64,
    /// The delay c before the Omori-Utsu decay sets in, in days.
    pub c_days: f64,
    /// The growth α of the offspring with magnitude: they grow by the factor e^α for each unit.
    pub alpha: f64,
    /// The exponent p of the decay in time, above 1.
    pub p: f64,
    /// The square D of the triggering distance of an event at the threshold, in km².
    pub d_km2: f64,
    /// The exponent q of the decay with squared distance, above 1.
    pub q: f64,
    /// The growth γ of the squared triggering distance: it grows by the factor e^γ for each unit of magnitude.
    pub gamma: f64,
}

/// Triggering in the form of Ogata (1998), in years and kilometres.
///
/// An event m units of magnitude above the threshold adds this to the rate:
///
/// ```text
/// K · 10^(α m) / ((t + c)^p · (r² + d)^q)
/// ```
///
/// The default holds the values of Zaliapin & Ben-Zion (2013), section D.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct OgataTriggering {
    /// The productivity K, which scales the triggered rate in events per year and km².
    pub k: f64,
    /// The delay c before the Omori-Utsu decay sets in, in years.
    pub c_years: f64,
    /// The growth α of the offspring with magnitude: they grow by the factor 10^α for each unit.
    pub alpha: f64,
    /// The exponent p of the decay in time, above 1.
    pub p: f64,
    /// The square d of the triggering distance, in km².
    pub d_km2: f64,
    /// The exponent q of the decay with squared distance, above 1.
    pub q: f64,
}

const DAYS_PER_YEAR: f64 = 365.25;

impl Triggering {
    /// The mean number of direct offspring of an event, over all time and space.
    ///
    /// Magnitudes follow the Gutenberg-Richter law with `b_value`, up to `mag_range` above the
    /// threshold, which may be infinite. From a ratio of 1, sequences need not die out.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_etas::Triggering;
    ///
    /// // With α half of b ln 10, the mean event has twice the offspring of one at the threshold.
    /// let alpha = std::f64::consts::LN_10 / 2.0;
    /// let triggering = Triggering { a: 0.3, c_days: 0.01, alpha, p: 1.2, d_km2: 1.0, q: 1.8, gamma: 0.8 };
    ///
    /// assert!((triggering.branching_ratio(1.0, f64::INFINITY) - 0.6).abs() < 1e-12);
    /// ```
    pub fn branching_ratio(&self, b_value: f64, mag_range: f64) -> f64 {
        self.a * Self::mean_growth(self.alpha, b_value, mag_range)
    }

    /// The mean of e^(α m), where m follows the Gutenberg-Richter law from 0 to `mag_range`.
    pub(crate) fn mean_growth(alpha: f64, b_value: f64, mag_range: f64) -> f64 {
        let integral = |rate: f64| if rate == 0.0 { mag_range } else { -(-rate * mag_range).exp_m1() / rate };
        let beta = b_value * LN_10;
        integral(beta - alpha) / integral(beta)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        // An exponent out of range spoils the A of a converted form, so the exponents come first.
        require(self.p > 1.0, "p", self.p, "above 1")?;
        self.validate_all_but_p()
    }

    /// Under a taper, p need not be above 1.
    pub(crate) fn validate_all_but_p(&self) -> Result<(), Error> {
        require(self.q > 1.0, "q", self.q, "above 1")?;
        require(self.c_days > 0.0, "c", self.c_days, "positive")?;
        require(self.d_km2 > 0.0, "D", self.d_km2, "positive")?;
        require(self.a >= 0.0, "the productivity", self.a, "zero or more")?;
        require(true, "α", self.alpha, "finite")?;
        Ok(require(true, "γ", self.gamma, "finite")?)
    }
}

impl Default for OgataTriggering {
    fn default() -> Self {
        Self { k: 0.007, c_years: 1e-5, alpha: 1.0, p: 1.17, d_km2: 30.0, q: 1.7 }
    }
}

impl From<OgataTriggering> for Triggering {
    fn from(OgataTriggering { k, c_years, alpha, p, d_km2, q }: OgataTriggering) -> Self {
        let over_time = c_years.powf(1.0 - p) / (p - 1.0);
        let over_space = PI * d_km2.powf(1.0 - q) / (q - 1.0);
        let (c_days, alpha) = (c_years * DAYS_PER_YEAR, alpha * LN_10);
        Self { a: k * over_time * over_space, c_days, alpha, p, d_km2, q, gamma: 0.0 }
    }
}
