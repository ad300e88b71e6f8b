//! The log-likelihood of the ETAS model, in Zhuang's form or the tapered one.
//!
//! ```text
//! log L = Σ over targets  w_j ln λ_j  -  μ U  -  N,      λ_j = μ u_j + R_j
//! R_j = Σ over earlier events  ξ K/c · e^(α m)/s · (1 + t/c)^-p · (1 + r²/s)^-q · e^(-t/τ),   s = D e^(γ m)
//! ```
//!
//! An earlier event is t days before and r km away, and m above the threshold. Zhuang's form has no taper: τ = ∞.
//! ξ = e^((β - α) Δ) allows for the unseen events beside a source if Mc was then Δ above the threshold.
//!
//! | Term | Meaning | Computed in |
//! |---|---|---|
//! | u_j, U | The background at event j for μ = 1, and its integral over the window and period | `zhuang`, `tapered` |
//! | R_j | The rate that all earlier events trigger at event j | `pairs`, `tree` |
//! | N | The expected number of triggered events | `zhuang`, `tapered` |
//! | w_j | The events that target j stands for: 1, unless the completeness changes | `history` |
//!
//! Nearly all the work is in R, and two things make it fast.
//!
//! - **Few passes.** One pass over the pairs yields each ln R_j, and ln N, with first and second
//!   derivatives. These logarithms are nearly quadratic in the parameters, so this [`Expansion`] gives
//!   log L nearby without another pass.
//! - **Few terms.** In a large catalogue, each group of old or far sources is replaced by sixteen of its
//!   events, weighted to trigger as the group does. An event then has some thousands of terms, however
//!   long its past. The plain sum is taken at a sample of the targets, and the groups are made finer until
//!   it shows log L to be right to 10⁻⁴ per event.

use std::array::from_fn;

use rayon::prelude::*;
use seismetry_numeric::{Interval, Progress, Quadratic, mean, simd_level};

use super::history::History;
use super::moments::{CHUNK, Coordinates, LN_MU, Moments, PARAMETERS, log_sum};
use super::pairs::Pairs;
use super::tree::Tree;

/// Up to this many events, the plain sum is about as fast as the tree.
const MOST_EVENTS_SUMMED_PLAINLY: usize = 12_000;
/// The error of log L per event, which the sampled targets must show with three standard errors to spare.
const LARGEST_ERROR: f64 = 1e-4;
/// The targets at which the tree is checked against the plain sum.
pub(crate) const CHECKED_TARGETS: usize = 1024;
/// The likely error allowed in one group, as a share of an event's rate, while the maximum is far off.
const ROUGH_TOLERANCE: f64 = 0.3;
/// The same near the maximum. The true errors are far smaller, and mostly cancel: on real catalogues they
/// leave about 3 × 10⁻⁴ in one event's rate.
const FINE_TOLERANCE: f64 = 0.007;
/// If even this falls short, the plain sum is taken.
const FINEST_TOLERANCE: f64 = 1e-8;
/// The stiffness of a cap on the branching ratio, per target. The likelihood pulls on its logarithm by less
/// than 1 per target, so it overshoots by less than 1%.
const CAP_STIFFNESS: f64 = 100.0;

/// What differs between the forms of the model.
pub(super) trait Form: Sync {
    /// Whether the background is estimated from the events, so that sources need their rates too.
    fn smooths_background(&self) -> bool;

    /// The range of each coordinate.
    fn bounds(&self) -> [Interval; PARAMETERS];

    /// The background, given each event's probability of belonging to it.
    fn background(&self, probabilities: &[f64]) -> Background;

    /// The moments of N.
    fn offspring_moments(&self, at: &Coordinates) -> Moments;

    /// The logarithm of the branching ratio over its cap, if it has one.
    fn log_ratio_over_cap(&self, _at: &Coordinates) -> Option<Quadratic<PARAMETERS>> {
        None
    }
}

/// The background for μ = 1.
pub(super) struct Background {
    /// u at each event that has a rate.
    pub(super) rates: Vec<f64>,
    /// U.
    pub(super) events: f64,
}

/// The outcome of one pass over the pairs.
pub(super) struct Expansion {
    pub(super) centre: Coordinates,
    /// ln R at each event that has a rate.
    log_rates: Vec<Quadratic<PARAMETERS>>,
    /// ln N.
    log_triggered_events: Quadratic<PARAMETERS>,
    log_ratio_over_cap: Option<Quadratic<PARAMETERS>>,
    /// How far from the truth a difference of two log-likelihoods may be.
    pub(super) noise: f64,
}

pub(super) struct Likelihood<'a> {
    pub(super) history: &'a History,
    pub(super) form: &'a dyn Form,
    /// The indices of the events that have a rate.
    pub(super) rated: Vec<usize>,
    /// `None` for the plain sum.
    tree: Option<Tree>,
    tolerance: f64,
    pub(super) progress: &'a Progress,
}

/// Whether a history is large enough to be summed in groups.
pub(super) fn is_large(history: &History) -> bool {
    history.events.len() > MOST_EVENTS_SUMMED_PLAINLY
}

impl<'a> Likelihood<'a> {
    /// If `is_grouped`, the sum starts rough, with groups that suit the parameters `near`.
    pub(super) fn new(
        history: &'a History,
        form: &'a dyn Form,
        near: &Coordinates,
        is_grouped: bool,
        progress: &'a Progress,
    ) -> Self {
        let is_rated = |&index: &usize| form.smooths_background() || history.targets[index].is_some();
        let rated = (0..history.events.len()).filter(is_rated).collect();
        let tree = is_grouped.then(|| Tree::new(history, near, progress));
        Self { history, form, rated, tree, tolerance: ROUGH_TOLERANCE, progress }
    }

    /// Makes a pass. `rough_rates` are estimates of λ, which tell the tree what is negligible.
    pub(super) fn expand(&self, centre: Coordinates, rough_rates: &[f64]) -> Expansion {
        let pairs = Pairs::new(self.history, &centre, simd_level());
        // Single precision leaves this much per event.
        let mut noise = 1e-6;
        let log_rates = match &self.tree {
            None => pairs.log_rates(&self.rated, self.progress),
            Some(tree) => {
                noise += 1e-3 * self.tolerance;
                let allowed_errors = Vec::from_iter(rough_rates.iter().map(|rate| self.tolerance * rate));
                tree.log_rates(self.history, &pairs, &self.rated, &allowed_errors, self.progress)
            }
        };
        Expansion {
            centre,
            log_rates,
            log_triggered_events: log_sum(&self.form.offspring_moments(&centre), &centre),
            log_ratio_over_cap: self.form.log_ratio_over_cap(&centre),
            noise: noise * self.rated.len() as f64,
        }
    }

    /// Minus log L, plus any penalty: the pass's own value at the centre for any μ, and close to it nearby.
    pub(super) fn cost(
        &self,
        expansion: &Expansion,
        background: &Background,
        at: &Coordinates,
    ) -> Quadratic<PARAMETERS> {
        let mu = at[LN_MU].exp();
        let step = expansion.step_to(at);
        let sum_chunk = |(chunk, events): (usize, &[usize])| {
            let mut cost = Quadratic::ZERO;
            for (j, &event) in (chunk * CHUNK..).zip(events) {
                let weight = self.history.weights[event];
                if weight > 0.0 {
                    let background_rate = mu * background.rates[j];
                    subtract_log_rate(&mut cost, weight, background_rate, &expansion.log_rates[j], &step);
                }
            }
            cost
        };
        let parts: Vec<_> = self.rated.par_chunks(CHUNK).enumerate().map(sum_chunk).collect();

        // μ U, which is its own derivative in ln μ.
        let mut cost = Quadratic::ZERO;
        cost.value = mu * background.events;
        cost.gradient[LN_MU] = cost.value;
        cost.hessian[LN_MU][LN_MU] = cost.value;
        // N, from ln N.
        let log = expansion.log_triggered_events.shifted(&step);
        let triggered_events = log.value.exp();
        cost.add(triggered_events, &Quadratic { value: 1.0, ..log });
        cost.add_curvature(triggered_events, &log.gradient);
        parts.iter().for_each(|part| cost.add(1.0, part));
        cost.add(1.0, &self.penalty(expansion, at));
        cost
    }

    /// The part of the cost that holds the branching ratio under its cap: the square of any excess.
    pub(super) fn penalty(&self, expansion: &Expansion, at: &Coordinates) -> Quadratic<PARAMETERS> {
        let mut penalty = Quadratic::ZERO;
        let excess = expansion.log_ratio_over_cap.map(|log| log.shifted(&expansion.step_to(at)));
        if let Some(excess) = excess.filter(|excess| excess.value > 0.0) {
            let stiffness = CAP_STIFFNESS * self.history.total_weight();
            penalty.add(stiffness * excess.value, &Quadratic { value: excess.value / 2.0, ..excess });
            penalty.add_curvature(stiffness, &excess.gradient);
        }
        penalty
    }

    /// The covariance of the gradient of log L, as a Hessian: Σ w² (ln λ)′ (ln λ)′ᵀ at the centre.
    pub(super) fn gradient_covariance(
        &self,
        expansion: &Expansion,
        probabilities: &[f64],
    ) -> Quadratic<PARAMETERS> {
        let mut covariance = Quadratic::ZERO;
        let events = self.rated.iter().zip(&expansion.log_rates);
        for ((&event, log), &background_share) in events.zip(probabilities) {
            let mut gradient = log.gradient.map(|slope| (1.0 - background_share) * slope);
            gradient[LN_MU] = background_share;
            covariance.add_curvature(self.history.weights[event].powi(2), &gradient);
        }
        covariance
    }

    /// Whether the sum is still the rough one of the first passes.
    pub(super) fn is_rough(&self) -> bool {
        self.tree.is_some() && self.tolerance == ROUGH_TOLERANCE
    }

    /// Makes later passes more accurate, for parameters `near` these.
    pub(super) fn refine(&mut self, near: &Coordinates) {
        if self.is_rough() {
            // Two trees at once would raise the peak of memory.
            self.tree = None;
            self.tree = Some(Tree::new(self.history, near, self.progress));
            self.tolerance = FINE_TOLERANCE;
        } else if self.tolerance > FINEST_TOLERANCE {
            self.tolerance /= 4.0;
        } else {
            self.tree = None;
        }
    }

    /// A bound on the error per event in log L, or `None` for the plain sum.
    pub(super) fn error_per_event(&self, expansion: &Expansion, rates: &[f64]) -> Option<f64> {
        self.tree.as_ref()?;
        let targets =
            Vec::from_iter((0..self.rated.len()).filter(|&j| self.history.weights[self.rated[j]] > 0.0));
        let checked =
            Vec::from_iter(targets.iter().copied().step_by(targets.len().div_ceil(CHECKED_TARGETS)));
        let events = Vec::from_iter(checked.iter().map(|&j| self.rated[j]));
        let plain =
            Pairs::new(self.history, &expansion.centre, simd_level()).log_rates(&events, self.progress);
        let error = |(&j, plain): (&usize, Quadratic<PARAMETERS>)| {
            ((plain.value.exp() - expansion.log_rates[j].value.exp()) / rates[j]).ln_1p()
        };
        error_bound(&Vec::from_iter(checked.iter().zip(plain).map(error)))
    }
}

/// Subtracts `weight` times ln λ, a `step` from where `log_triggered` was expanded.
///
/// The derivatives of ln λ are those of ln μ and of ln R, mixed in their shares of λ. Its Hessian also has
/// the variance of the gradient between the two.
fn subtract_log_rate(
    cost: &mut Quadratic<PARAMETERS>,
    weight: f64,
    background: f64,
    log_triggered: &Quadratic<PARAMETERS>,
    step: &Coordinates,
) {
    let Quadratic { value, mut gradient, .. } = log_triggered.shifted(step);
    let triggered = value.exp();
    let rate = background + triggered;
    let background_part = weight * background / rate;
    let triggered_part = weight * triggered / rate;
    cost.value -= weight * rate.ln();
    cost.gradient.iter_mut().zip(gradient).for_each(|(sum, slope)| *sum -= triggered_part * slope);
    cost.gradient[LN_MU] -= background_part;

    let variance = background_part * (triggered / rate);
    gradient[LN_MU] = -1.0;
    for i in 0..PARAMETERS {
        for j in 0..PARAMETERS {
            cost.hessian[i][j] -= triggered_part * log_triggered.hessian[i][j];
            cost.hessian[i][j] -= variance * gradient[i] * gradient[j];
        }
    }
}

/// The size of the mean of the `errors` of ln λ at evenly spaced targets, plus three times their root mean square
/// over √n.
pub(crate) fn error_bound(errors: &[f64]) -> Option<f64> {
    let mean_square = mean(errors.iter().map(|error| error * error))?;
    Some(mean(errors.iter().copied())?.abs() + 3.0 * (mean_square / errors.len() as f64).sqrt())
}

/// Whether an error from [`error_bound`] breaks the promise.
pub(crate) fn is_too_large(error_per_event: Option<f64>) -> bool {
    error_per_event.is_some_and(|error| error > LARGEST_ERROR)
}

impl Expansion {
    /// The centre, with the μ of `at`. The expansion adds no error there either.
    pub(super) fn centre_with_mu(&self, at: &Coordinates) -> Coordinates {
        from_fn(|i| if i == LN_MU { at[i] } else { self.centre[i] })
    }

    /// λ at each event that has a rate, at the centre with the μ of `at`.
    pub(super) fn rates(&self, background: &Background, at: &Coordinates) -> Vec<f64> {
        let mu = at[LN_MU].exp();
        background.rates.iter().zip(&self.log_rates).map(|(rate, log)| mu * rate + log.value.exp()).collect()
    }

    /// φ = μ u / λ at each event that has a rate.
    pub(super) fn probabilities(&self, background: &Background, at: &Coordinates) -> Vec<f64> {
        let mu = at[LN_MU].exp();
        let step = self.step_to(at);
        let events = background.rates.par_iter().zip(&self.log_rates).with_min_len(CHUNK);
        events.map(|(rate, log)| mu * rate / (mu * rate + log.shifted(&step).value.exp())).collect()
    }

    /// Moves the rates out, so that their memory can be freed before the next pass.
    pub(super) fn take(&mut self) -> Self {
        Self { log_rates: std::mem::take(&mut self.log_rates), ..*self }
    }

    fn step_to(&self, at: &Coordinates) -> Coordinates {
        from_fn(|i| at[i] - self.centre[i])
    }
}
