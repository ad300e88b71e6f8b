//! The tapered form: a uniform background, and offspring counted over the whole plane.
//!
//! Its parameters are the search's coordinates under other names:
//!
//! ```text
//! ω = p - 1      ρ = q - 1      d = D      a = α + γ ρ      k₀ = K c^ω d^ρ
//! ```
//!
//! With p < 1, most offspring come near τ. A catalogue shorter than τ cannot show them, so the branching
//! ratio is then an extrapolation, and often far above 1, because old events can mimic a background that is
//! not uniform. In that case alone the search is repeated among the models that have a steady rate.

use std::array::from_fn;
use std::f64::consts::{LN_2, LN_10, PI};

use seismetry_numeric::{Interval, Quadratic, require};
use seismetry_spatial::Window;

use super::exposure::whole_power_law;
use super::history::History;
use super::likelihood::{Background, Form, Likelihood, is_large};
use super::moments::{
    self, ALPHA, Coordinates, GAMMA, LN_C, LN_D, LN_K, LN_MU, Moments, Offspring, P, PARAMETERS, Q, TAPER,
    log_sum,
};
use super::residuals::{Clock, Decay};
use super::result::EtasFit;
use super::search::{self, Maximum};
use super::settings::EtasFitSettings;
use super::warning::EtasWarning;
use crate::tapered::{TaperedDecay, TaperedParameters, TimeIntegrals};
use crate::{Error, EtasModel, EtasScores};

/// α, p, q and γ as dense catalogues have them, and τ about half the span.
const USUAL: Coordinates = [0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.6, 0.9, 1.1];
/// Just under 1, so that the ratio stays under 1 when it overshoots its cap.
const BRANCHING_CAP: f64 = 0.99;

#[derive(Clone, Copy)]
pub(super) struct Tapered<'a> {
    history: &'a History,
    area_km2: f64,
    /// The background per km² and day if the coordinate μ is 1. It makes half of the targets.
    unit_rate: f64,
    is_capped: bool,
}

pub(super) fn fit(history: &History, window: &Window, settings: &EtasFitSettings) -> Result<EtasFit, Error> {
    let form = Tapered::new(history, window.area_km2());
    let given = settings.parameters.as_ref().and_then(EtasModel::tapered);
    let (maximum, warnings) = match &given {
        Some(given) => (form.evaluate(given, settings)?, Vec::new()),
        None => form.search(settings)?,
    };
    let model = given.unwrap_or_else(|| form.parameters(&maximum.at));
    let branching_ratio = form.log_branching_ratio(&maximum.at).value.exp();
    let mut probabilities = vec![0.0; history.events.len()];
    let targets = (0..history.events.len()).filter(|&index| history.targets[index].is_some());
    targets.zip(&maximum.probabilities).for_each(|(index, &probability)| probabilities[index] = probability);
    let background_probabilities = history.of_targets(&probabilities);
    Ok(EtasFit {
        model: EtasModel::Tapered(model),
        standard_errors: TaperedParameters::NAMES.into_iter().zip(standard_errors(&maximum)).collect(),
        log_likelihood: maximum.log_likelihood,
        log_likelihood_error_per_event: maximum.error_per_event,
        stop: maximum.stop,
        branching_ratio,
        branching_ratio_in_period: branching_ratio * model.decay().share_by(history.duration_days),
        expected_background_events: background_probabilities.iter().sum(),
        background_probabilities,
        background: model.background(window.clone()),
        residuals: form.clock(&maximum.at).residuals(history),
        warnings,
    })
}

pub(super) fn score(
    model: &TaperedParameters,
    history: &History,
    window: &Window,
    poisson_per_day: f64,
    settings: &EtasFitSettings,
) -> Result<EtasScores, Error> {
    let area_km2 = window.area_km2();
    let form = Tapered::new(history, area_km2);
    let Maximum { at, rates, .. } = form.evaluate(model, settings)?;
    let clock = form.clock(&at);
    let targets = history.weights.iter().zip(&clock.rates_per_day).filter(|&(&weight, _)| weight > 0.0);
    let (mut in_time, mut in_space) = (0.0, 0.0);
    for ((weight, rate_per_day), rate_per_day_km2) in targets.zip(&rates) {
        in_time += weight * rate_per_day.ln();
        in_space += weight * (rate_per_day_km2 / rate_per_day).ln();
    }
    let count = history.total_weight();
    Ok(EtasScores {
        events: rates.len(),
        temporal: (in_time - clock.expected_events) / count,
        spatial: in_space / count,
        poisson_temporal: poisson_per_day.ln() - poisson_per_day * history.duration_days / count,
        poisson_spatial: -area_km2.ln(),
    })
}

impl<'a> Tapered<'a> {
    pub(super) fn new(history: &'a History, area_km2: f64) -> Self {
        let unit_rate = history.total_weight() / (2.0 * area_km2 * history.duration_days);
        Self { history, area_km2, unit_rate, is_capped: false }
    }

    fn search(&self, settings: &EtasFitSettings) -> Result<(Maximum, Vec<EtasWarning>), Error> {
        let start = match settings.start.as_ref().and_then(EtasModel::tapered) {
            Some(start) => search::within_bounds(self.coordinates(&start), self),
            None => search::start_from_data(self.history, self, USUAL),
        };
        let mut maximum = search::maximise(self.likelihood(&start, settings), start)?;

        let mut warnings = Vec::new();
        let free_ratio = self.log_branching_ratio(&maximum.at).value.exp();
        let is_taper_unseen = self.taper_days(&maximum.at) > self.history.span_days();
        if free_ratio >= 1.0 && is_taper_unseen && !settings.allow_supercritical {
            let capped = Self { is_capped: true, ..*self };
            let mut start = maximum.at;
            // τ equal to the span, and the ratio at its cap.
            start[TAPER] = LN_2;
            start[LN_K] -= self.log_branching_ratio(&start).value - BRANCHING_CAP.ln();
            let start = search::within_bounds(start, self);
            let free_log_likelihood = maximum.log_likelihood;
            maximum = search::maximise(capped.likelihood(&start, settings), start)?;
            let log_likelihood_lost = (free_log_likelihood - maximum.log_likelihood).max(0.0);
            warnings
                .push(EtasWarning::HeldSubcritical { free_branching_ratio: free_ratio, log_likelihood_lost });
        }
        let [mu, k0, a, c, omega, tau, d, gamma, rho] = self.parameters(&maximum.at).named();
        warnings.extend(maximum.warnings(&[mu, k0, c, a, omega, d, rho, gamma, tau]));
        Ok((maximum, warnings))
    }

    /// Of the mean number of direct offspring of a target, over all time and space.
    fn log_branching_ratio(&self, at: &Coordinates) -> Quadratic<PARAMETERS> {
        let ever = self.decay(at).integrals(f64::INFINITY);
        let in_time = |index: usize| if self.history.targets[index].is_some() { ever } else { [[0.0; 4]; 4] };
        let mut log = log_sum(&self.moments(at, &in_time), at);
        log.value -= self.history.total_weight().ln();
        log
    }

    /// The moments of the offspring on the whole plane, given each event's integrals in time.
    fn moments(&self, at: &Coordinates, in_time: &(dyn Fn(usize) -> TimeIntegrals + Sync)) -> Moments {
        let History { events, shortfalls, .. } = self.history;
        let c_days = at[LN_C].exp();
        let in_space = whole_power_law(at[Q]);
        let taper_slope_per_day = moments::taper_slope_per_day(at, self.history.span_days());
        moments::of_offspring(events.len(), taper_slope_per_day, &|index| Offspring {
            weight: PI * c_days * self.productivity(index, at[ALPHA]),
            mag: events[index].mag,
            shortfall: shortfalls[index],
            in_time: in_time(index),
            in_space,
        })
    }

    fn decay(&self, at: &Coordinates) -> TaperedDecay {
        TaperedDecay::new(at[LN_C].exp(), at[P], self.taper_days(at))
    }

    pub(super) fn parameters(&self, at: &Coordinates) -> TaperedParameters {
        let [ln_mu, ln_k, ln_c, alpha, p, ln_d, q, gamma, _] = *at;
        let (omega, rho) = (p - 1.0, q - 1.0);
        TaperedParameters {
            log10_mu: ln_mu / LN_10 + self.unit_rate.log10(),
            log10_k0: (ln_k + omega * ln_c + rho * ln_d) / LN_10,
            a: alpha + gamma * rho,
            log10_c: ln_c / LN_10,
            omega,
            log10_tau: self.taper_days(at).log10(),
            log10_d: ln_d / LN_10,
            gamma,
            rho,
        }
    }

    fn coordinates(&self, model: &TaperedParameters) -> Coordinates {
        let TaperedParameters { omega, gamma, rho, .. } = *model;
        let ln_mu = model.log10_mu * LN_10 - self.unit_rate.ln();
        let ln_c = model.log10_c * LN_10;
        let ln_d = model.log10_d * LN_10;
        let ln_k = model.log10_k0 * LN_10 - omega * ln_c - rho * ln_d;
        let taper = (self.history.span_days() / model.taper_days()).ln_1p();
        [ln_mu, ln_k, ln_c, model.alpha(), 1.0 + omega, ln_d, 1.0 + rho, gamma, taper]
    }

    fn likelihood<'b>(&'b self, near: &Coordinates, settings: &'b EtasFitSettings) -> Likelihood<'b> {
        let is_grouped = is_large(self.history) && !settings.exact;
        Likelihood::new(self.history, self, near, is_grouped, &settings.progress)
    }

    fn evaluate(&self, model: &TaperedParameters, settings: &EtasFitSettings) -> Result<Maximum, Error> {
        let at = self.coordinates(model);
        let there = search::evaluate(self.likelihood(&at, settings), at);
        require(true, "the log-likelihood of the given parameters", there.log_likelihood, "finite")?;
        Ok(there)
    }

    pub(super) fn clock(&self, at: &Coordinates) -> Clock {
        let over_space = PI * at[LN_K].exp() / (at[Q] - 1.0);
        let offspring =
            (0..self.history.events.len()).map(|index| over_space * self.productivity(index, at[ALPHA]));
        let decays = Decay::tapered(at[LN_C].exp(), at[P], self.taper_days(at), self.history.span_days());
        Clock::new(self.history, at[LN_MU].exp() * self.background_events(), offspring, &decays)
    }

    /// ξ e^(α m): the offspring of an event and the unseen ones beside it, over those of one at the threshold.
    fn productivity(&self, index: usize, alpha: f64) -> f64 {
        (alpha * self.history.events[index].mag + self.history.ln_unseen_factor(index, alpha)).exp()
    }

    fn taper_days(&self, at: &Coordinates) -> f64 {
        1.0 / moments::taper_per_day(at, self.history.span_days())
    }

    fn background_events(&self) -> f64 {
        self.unit_rate * self.area_km2 * self.history.duration_days
    }
}

impl Form for Tapered<'_> {
    fn smooths_background(&self) -> bool {
        false
    }

    fn bounds(&self) -> [Interval; PARAMETERS] {
        [
            Interval::new(-10.0 * LN_10, 4.0 * LN_10), // ln μ
            Interval::new(-14.0 * LN_10, 4.0 * LN_10), // ln K
            Interval::new(-8.0 * LN_10, 2.0 * LN_10),  // ln c
            Interval::new(-1.0, 5.0),                  // α
            Interval::new(0.1, 5.0),                   // p
            Interval::new(-6.0 * LN_10, 5.0 * LN_10),  // ln D
            Interval::new(1.01, 10.0),                 // q
            Interval::new(-1.0, 4.0),                  // γ
            Interval::new(1e-3, 6.0 * LN_10),          // τ from 1,000 spans down to a millionth of one
        ]
    }

    fn background(&self, probabilities: &[f64]) -> Background {
        Background { rates: vec![self.unit_rate; probabilities.len()], events: self.background_events() }
    }

    fn offspring_moments(&self, at: &Coordinates) -> Moments {
        let decay = self.decay(at);
        self.moments(at, &|index| {
            let time_days = self.history.events[index].time_days;
            let by_start = decay.integrals(-time_days);
            let by_end = decay.integrals(self.history.duration_days - time_days);
            from_fn(|i| from_fn(|j| by_end[i][j] - by_start[i][j]))
        })
    }

    fn log_ratio_over_cap(&self, at: &Coordinates) -> Option<Quadratic<PARAMETERS>> {
        let log = self.is_capped.then(|| self.log_branching_ratio(at))?;
        Some(Quadratic { value: log.value - BRANCHING_CAP.ln(), ..log })
    }
}

/// In the order of [`TaperedParameters::named`].
fn standard_errors(maximum: &Maximum) -> [Option<f64>; 9] {
    let [_, _, ln_c, _, p, ln_d, q, gamma, taper] = maximum.at;
    let error = |slopes: &[(usize, f64)]| maximum.standard_error(slopes);
    let in_decades = |slopes: &[(usize, f64)]| Some(error(slopes)? / LN_10);
    [
        in_decades(&[(LN_MU, 1.0)]),
        in_decades(&[(LN_K, 1.0), (LN_C, p - 1.0), (P, ln_c), (LN_D, q - 1.0), (Q, ln_d)]),
        error(&[(ALPHA, 1.0), (GAMMA, q - 1.0), (Q, gamma)]),
        in_decades(&[(LN_C, 1.0)]),
        error(&[(P, 1.0)]),
        in_decades(&[(TAPER, 1.0 / (-taper).exp_m1())]),
        in_decades(&[(LN_D, 1.0)]),
        error(&[(GAMMA, 1.0)]),
        error(&[(Q, 1.0)]),
    ]
}
