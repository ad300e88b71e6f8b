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
    /// q_M: the entropic index of magnitudes.
    pub q_m: f64,
    /// b_q: the slope at large magnitudes.
    pub b_q: f64,
    /// α, or `None` if the counts show no bend, which is the limit of small α.
    pub alpha: Option<f64>,
    /// N₀, or `None` if the counts show no bend.
    pub n0: Option<f64>,
}

/// The q-exponential law of the times between events: P(≥ Δt) = exp_q(-Δt/Δt₀).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TimeLaw {
    /// q_T: the entropic index of times. It is 1 for a Poisson process.
    pub q_t: f64,
    /// Δt₀: the q-relaxation time.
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
