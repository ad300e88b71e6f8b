//! The search for the maximum of the likelihood.
//!
//! A pass over the pairs is by far the dearest step. So the alternation between the parameters and the
//! background runs on the expansion from one pass, within a trust region, before the next pass is made. The
//! search ends where a pass was made, so the expansions add no error to the result.

use std::array::from_fn;

use seismetry_numeric::{Interval, Quadratic, Stop, median, minimise_smooth};

use super::history::History;
use super::likelihood::{Background, Expansion, Form, Likelihood, is_too_large};
use super::moments::{Coordinates, LN_C, LN_D, LN_K, LN_MU, PARAMETERS, log_sum};
use super::warning::EtasWarning;
use crate::Error;

/// The half-widths of the first trust region.
const FIRST_STEPS: Coordinates = [50.0, 3.0, 1.2, 0.6, 0.15, 1.2, 0.3, 0.6, 1.0];
const MOST_PASSES: usize = 60;
const MOST_ALTERNATIONS_PER_PASS: usize = 100;
/// The search has settled when the log-likelihood can gain no more than this, which is a step of
/// 0.014 standard errors, and no probability changes by more than this.
const TOLERANCE: f64 = 1e-4;
/// A rough sum will do while a step promises to gain more than this per event.
const ROUGH_GAIN: f64 = 1e-3;
/// With more events, an expansion is not kept beside the next in case that step fails, but made again.
const MOST_EVENTS_KEPT_TWICE: usize = 200_000;

/// Where the search ended.
pub(super) struct Maximum {
    pub(super) at: Coordinates,
    pub(super) log_likelihood: f64,
    /// What was minimised.
    cost: Quadratic<PARAMETERS>,
    /// λ and φ at each event that has a rate.
    pub(super) rates: Vec<f64>,
    pub(super) probabilities: Vec<f64>,
    pub(super) error_per_event: Option<f64>,
    pub(super) stop: Stop,
    /// Which coordinates were searched, and are not on a bound.
    pub(super) free: [bool; PARAMETERS],
    /// With weighted targets, the covariance of the gradient, which then is not the Hessian.
    gradient_covariance: Option<Quadratic<PARAMETERS>>,
    /// The coordinate that the last step would have moved most, unless only the background was unsettled.
    moving: Option<usize>,
}

/// The state of a search.
struct Search<'a> {
    likelihood: Likelihood<'a>,
    at: Coordinates,
    expansion: Expansion,
    background: Background,
    probabilities: Vec<f64>,
}

/// What the alternation on one expansion came to.
struct Proposal {
    cost_before: f64,
    /// The gain in log-likelihood that the expansion predicts.
    promise: f64,
    /// The largest change of a probability in the last round.
    change: f64,
}

/// A start with these `usual` exponents, scales from the gaps between events, and half of the targets
/// triggered.
pub(super) fn start_from_data(history: &History, form: &dyn Form, usual: Coordinates) -> Coordinates {
    let typical = |values: Vec<f64>| median(&Vec::from_iter(values.into_iter().filter(|&value| value > 0.0)));
    let gaps_days = history.events.windows(2).map(|pair| pair[1].time_days - pair[0].time_days);
    let mut start = usual;
    start[LN_C] = typical(gaps_days.collect()).map_or(0.01, |days| (days / 10.0).min(0.01)).ln();
    start[LN_D] = typical(history.neighbour_distances_km(1)).map_or(1.0, |km| km * km).ln();
    start = within_bounds(start, form);
    start[LN_K] =
        (history.total_weight() / 2.0).ln() - log_sum(&form.offspring_moments(&start), &start).value;
    within_bounds(start, form)
}

pub(super) fn within_bounds(at: Coordinates, form: &dyn Form) -> Coordinates {
    let bounds = form.bounds();
    from_fn(|i| at[i].clamp(bounds[i].low, bounds[i].high))
}

pub(super) fn maximise(likelihood: Likelihood<'_>, start: Coordinates) -> Result<Maximum, Error> {
    let bounds = likelihood.form.bounds();
    let mut search = Search::new(likelihood, start);
    let event_count = search.probabilities.len();
    let mut radius = 1.0_f64;
    let mut moving = None;
    for _ in 0..MOST_PASSES {
        let centre = search.expansion.centre;
        let region = from_fn(|i| {
            let reach = radius * FIRST_STEPS[i];
            Interval::new((centre[i] - reach).max(bounds[i].low), (centre[i] + reach).min(bounds[i].high))
        });
        let Proposal { cost_before, promise, change } = search.alternate(&region)?;
        if promise < TOLERANCE && change < TOLERANCE {
            match search.conclude(Stop::Converged) {
                Some(maximum) => return Ok(maximum),
                None => continue,
            }
        }
        let stride = |i: usize| (search.at[i] - centre[i]).abs() / FIRST_STEPS[i];
        moving =
            (0..PARAMETERS).max_by(|&i, &j| stride(i).total_cmp(&stride(j))).filter(|_| promise >= TOLERANCE);
        if search.likelihood.is_rough() && promise < ROUGH_GAIN * event_count as f64 {
            search.likelihood.refine(&search.at);
        }

        let Search { likelihood, at, expansion, background, .. } = &mut search;
        let noise = expansion.noise;
        let rates = expansion.rates(background, at);
        let previous = Some(expansion.take()).filter(|_| event_count <= MOST_EVENTS_KEPT_TWICE);
        *expansion = likelihood.expand(*at, &rates);
        let gain = cost_before - likelihood.cost(expansion, background, at).value;
        if gain > 0.1 * promise - noise {
            radius = (radius * if gain > 0.75 * promise - noise { 1.5 } else { 0.7 }).min(4.0);
        } else {
            drop(expansion.take());
            *expansion = previous.unwrap_or_else(|| likelihood.expand(centre, &rates));
            *at = expansion.centre_with_mu(at);
            radius = (radius / 3.0).max(1e-6);
        }
    }
    Ok(Maximum { moving, ..search.conclude_accurately(Stop::IterationLimit) })
}

/// The likelihood at given parameters, with no search.
pub(super) fn evaluate(likelihood: Likelihood<'_>, at: Coordinates) -> Maximum {
    Maximum { free: [false; PARAMETERS], ..Search::new(likelihood, at).conclude_accurately(Stop::Converged) }
}

impl<'a> Search<'a> {
    fn new(likelihood: Likelihood<'a>, at: Coordinates) -> Self {
        let probabilities = vec![0.5; likelihood.rated.len()];
        let background = likelihood.form.background(&probabilities);
        let least_rates = Vec::from_iter(background.rates.iter().map(|rate| at[LN_MU].exp() * rate));
        let expansion = likelihood.expand(at, &least_rates);
        Self { likelihood, at, expansion, background, probabilities }
    }

    /// Alternates between the best parameters in `region` and the background that they imply.
    fn alternate(&mut self, region: &[Interval; PARAMETERS]) -> Result<Proposal, Error> {
        let mut proposal = Proposal { cost_before: 0.0, promise: 0.0, change: 1.0 };
        let stage = self.likelihood.progress.stage("ETAS search", MOST_ALTERNATIONS_PER_PASS as u64);
        for _ in 0..MOST_ALTERNATIONS_PER_PASS {
            let cost = |at: &Coordinates| {
                // The hook can cancel only when it is called.
                stage.advance(0);
                self.likelihood.cost(&self.expansion, &self.background, at)
            };
            let minimum = minimise_smooth(cost, self.at, region, TOLERANCE / 100.0)?;
            self.at = from_fn(|i| minimum.point[i]);
            let cost_before = cost(&self.expansion.centre_with_mu(&self.at)).value;
            let updated = self.expansion.probabilities(&self.background, &self.at);
            let changes = updated.iter().zip(&self.probabilities).map(|(new, old)| (new - old).abs());
            // A uniform background does not depend on the probabilities.
            let change =
                if self.likelihood.form.smooths_background() { changes.fold(0.0, f64::max) } else { 0.0 };
            proposal = Proposal { cost_before, promise: cost_before - minimum.cost, change };
            self.probabilities = updated;
            // While the parameters have far to go, a rough background will do.
            if change < (1e-3 * proposal.promise).clamp(TOLERANCE, 0.03) {
                break;
            }
            self.background = self.likelihood.form.background(&self.probabilities);
            stage.advance(1);
        }
        Ok(proposal)
    }

    /// The result at the last pass, if its sum was accurate enough. If not, makes a finer pass there.
    fn conclude(&mut self, stop: Stop) -> Option<Maximum> {
        let Self { likelihood, expansion, background, .. } = self;
        let at = expansion.centre_with_mu(&self.at);
        let rates = expansion.rates(background, &at);
        let is_rough = likelihood.is_rough();
        let error_per_event =
            if is_rough { Some(f64::INFINITY) } else { likelihood.error_per_event(expansion, &rates) };
        if is_too_large(error_per_event) {
            drop(expansion.take());
            likelihood.refine(&at);
            *expansion = likelihood.expand(at, &rates);
            return None;
        }
        let bounds = likelihood.form.bounds();
        let probabilities = expansion.probabilities(background, &at);
        let is_weighted = likelihood.history.weights.iter().any(|&weight| weight > 1.0);
        let cost = likelihood.cost(expansion, background, &at);
        Some(Maximum {
            at,
            log_likelihood: likelihood.penalty(expansion, &at).value - cost.value,
            cost,
            gradient_covariance: is_weighted
                .then(|| likelihood.gradient_covariance(expansion, &probabilities)),
            rates,
            probabilities,
            error_per_event,
            stop,
            free: from_fn(|i| bounds[i].low < at[i] && at[i] < bounds[i].high),
            moving: None,
        })
    }

    /// It ends, because the finest sum is the plain one.
    fn conclude_accurately(mut self, stop: Stop) -> Maximum {
        loop {
            if let Some(maximum) = self.conclude(stop) {
                return maximum;
            }
        }
    }
}

impl Maximum {
    /// By the delta method, for a parameter with these derivatives in the coordinates.
    ///
    /// The covariance is the inverse of the Hessian H. With weighted targets it is H⁻¹ V H⁻¹, where V is
    /// the covariance of the gradient, since an event that counts twice does not tell twice as much.
    pub(super) fn standard_error(&self, slopes: &[(usize, f64)]) -> Option<f64> {
        let mut gradient = [0.0; PARAMETERS];
        for &(i, slope) in slopes {
            gradient[i] = self.free[i].then_some(slope)?;
        }
        let solved = self.cost.solve(&gradient, &self.free)?;
        let left =
            self.gradient_covariance.map_or(gradient, |covariance| covariance.shifted(&solved).gradient);
        Some(left.iter().zip(solved).map(|(a, b)| a * b).sum::<f64>().sqrt())
    }

    /// What went wrong in the search. `named` has the parameter that stands for each coordinate.
    pub(super) fn warnings(&self, named: &[(&'static str, f64)]) -> Vec<EtasWarning> {
        let on_bound = named.iter().zip(self.free).filter(|(_, free)| !free);
        let mut warnings: Vec<_> = on_bound
            .map(|(&(parameter, value), _)| EtasWarning::ParameterOnBound { parameter, value })
            .collect();
        if self.stop != Stop::Converged {
            let parameter = self.moving.and_then(|i| named.get(i)).map_or("the background", |(name, _)| name);
            warnings.extend([EtasWarning::NotConverged, EtasWarning::StillMoving { parameter }]);
        }
        if self.cost.solve(&self.cost.gradient, &self.free).is_none() {
            warnings.push(EtasWarning::FlatLikelihood);
        }
        warnings
    }
}
