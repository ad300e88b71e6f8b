//! The two factors of the surface.

use seismetry_numeric::{Interval, mean, minimise, require};
use serde::Serialize;

use crate::error::{Error, require_events, require_interval};

/// The fragment-asperity law of magnitudes, with b = (2 - q_M)/(q_M - 1).
///
/// ```text
/// N(≥ M) = N₀ (1 + 10^M / (b α^(2/3)))^(-b)
/// ```
///
/// Well above its bend it is the Gutenberg-Richter law, and only the product N₀ α^(2b/3) matters.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MagnitudeLaw {
    /// The entropic index q_M of magnitudes, which has no unit. A b-value of 1 gives 1.5.
    pub q_m: f64,
    /// The b-value b_q = (2 - q_M)/(q_M - 1): the fall in log₁₀ N for each unit of magnitude, well above the bend.
    pub b_q: f64,
    /// The constant α that relates a fragment's size to its energy. The counts bend where 10^M is b α^(2/3), so it
    /// depends on the scale of magnitudes. `None` if they show no bend, which is the limit of small α.
    pub alpha: Option<f64>,
    /// The number N₀ of events of any magnitude, at which the counts level off. `None` if they show no bend.
    pub n0: Option<f64>,
}

/// The q-exponential law of the times between events: P(≥ Δt) = exp_q(-Δt/Δt₀).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TimeLaw {
    /// The entropic index q_T of the times between events, which has no unit. It is 1 for a Poisson process, and
    /// higher if long waits are commoner.
    pub q_t: f64,
    /// The q-relaxation time Δt₀, in days: the scale of the law. For a Poisson process it is the mean time between
    /// events.
    pub relaxation_days: f64,
}

impl TimeLaw {
    /// Fits unbinned times by maximum likelihood, with q_T from 1 to 20.
    ///
    /// Every time counts alike, so aftershocks decide the result, whereas the binned fit describes
    /// the tail. Times of zero are left out, since they make the likelihood unbounded.
    ///
    /// # Errors
    ///
    /// A time is negative or not finite, or fewer than 30 are positive.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_nonextensive::{TimeLaw, q_log};
    ///
    /// // The quantiles of a q-exponential law with q = 1.4 and Δt₀ = 2 days.
    /// let days: Vec<f64> = (1..5000).map(|rank| -2.0 * q_log(f64::from(rank) / 5000.0, 1.4)).collect();
    /// let law = TimeLaw::most_likely(&days)?;
    /// assert!((law.q_t - 1.4).abs() < 0.02 && (law.relaxation_days - 2.0).abs() < 0.1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn most_likely(days: &[f64]) -> Result<Self, Error> {
        days.iter().try_for_each(|&days| require_interval(days))?;
        let days: Vec<f64> = days.iter().copied().filter(|&days| days > 0.0).collect();
        require_events(days.len())?;
        let average =
            |term: &dyn Fn(f64) -> f64| mean(days.iter().map(|&days| term(days))).expect("there are times");
        // For a given k = (q - 1)/Δt₀, the best q - 1 is the mean of ln(1 + k Δt).
        let best = |log_k: f64| {
            let k = log_k.exp();
            let excess = average(&|days| (k * days).ln_1p());
            Self { q_t: 1.0 + excess, relaxation_days: excess / k }
        };
        let cost = |at: &[f64]| {
            let law = best(at[0]);
            law.relaxation_days.ln() + law.q_t
        };
        let typical = -average(&f64::ln);
        let minimum = minimise(cost, &[typical], &[Interval::new(typical - 20.0, typical + 19.0)])?;
        let law = best(minimum.point[0]);
        require(law.relaxation_days > 0.0, "the relaxation time", law.relaxation_days, "positive")?;
        Ok(law)
    }
}
