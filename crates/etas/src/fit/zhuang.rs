//! Zhuang's form: a background smoothed from the events, and offspring counted within the window.
//!
//! ```text
//! u = (1/T) Σ φ_j Gauss(x - x_j, y - y_j; h_j)      U = Σ φ_j I_j      N = Σ A e^(α m_i) G_i F_i
//! ```
//!
//! G is the mass of the Omori-Utsu law in the period. I and F are the masses in the window of the Gaussian
//! and of the triggering kernel. The coordinate K is A (p - 1)(q - 1)/π.

use std::array::from_fn;
use std::f64::consts::{LN_10, PI};

use rayon::prelude::*;
use seismetry_numeric::{Interval, mean, simd_level};
use seismetry_spatial::Window;

use super::background::Smoother;
use super::background_grid::GridSmoother;
use super::exposure::{Exposure, power_law};
use super::history::History;
use super::likelihood::{Background, Form, Likelihood, is_large};
use super::moments::{self, ALPHA, Coordinates, LN_C, LN_K, Moments, Offspring, P, PARAMETERS, Q};
use super::residuals::{Clock, Decay, EtasResiduals};
use super::result::EtasFit;
use super::search::{self, Maximum};
use super::settings::EtasFitSettings;
use crate::{BackgroundRate, Error, EtasModel, EtasParameters, GaussianSource, Triggering};

/// α, p, q and γ as many catalogues have them.
const USUAL: Coordinates = [0.0, 0.0, 0.0, 1.2, 1.1, 0.0, 1.7, 0.9, 0.0];

pub(super) struct Zhuang<'a> {
    history: &'a History,
    pub(super) bandwidths_km: Vec<f64>,
    pub(super) exposures: Vec<Exposure>,
    smoothing: Smoothing,
}

enum Smoothing {
    Plain(Smoother),
    Grid(GridSmoother),
}

pub(super) fn fit(history: &History, window: &Window, settings: &EtasFitSettings) -> Result<EtasFit, Error> {
    let is_grouped = is_large(history) && !settings.exact;
    let form = Zhuang::new(history, window, settings, is_grouped);
    let start = match settings.start.as_ref().and_then(EtasModel::zhuang) {
        Some(start) => search::within_bounds(coordinates(start.triggering), &form),
        None => search::start_from_data(history, &form, USUAL),
    };
    let maximum =
        search::maximise(Likelihood::new(history, &form, &start, is_grouped, &settings.progress), start)?;

    let parameters = parameters(&maximum.at);
    let Triggering { a, c_days, alpha, p, .. } = parameters.triggering;
    let mags = history.of_targets(&Vec::from_iter(history.events.iter().map(|event| event.mag)));
    let branching_ratio = mean(mags.iter().map(|mag| a * (alpha * mag).exp())).expect("there are targets");
    let share_in_period = -((1.0 - p) * (history.duration_days / c_days).ln_1p()).exp_m1();
    let background_probabilities = history.of_targets(&maximum.probabilities);
    let residuals =
        form.residuals(&maximum.at, parameters.mu * form.background_events(&maximum.probabilities));
    Ok(EtasFit {
        model: EtasModel::Zhuang(parameters),
        standard_errors: standard_errors(&maximum),
        log_likelihood: maximum.log_likelihood,
        log_likelihood_error_per_event: maximum.error_per_event,
        stop: maximum.stop,
        branching_ratio,
        branching_ratio_in_period: branching_ratio * share_in_period,
        expected_background_events: background_probabilities.iter().sum(),
        background_probabilities,
        background: BackgroundRate::Gaussians(form.gaussians(parameters.mu, &maximum.probabilities)),
        residuals,
        warnings: maximum.warnings(&parameters.named()),
    })
}

impl<'a> Zhuang<'a> {
    pub(super) fn new(
        history: &'a History,
        window: &Window,
        settings: &EtasFitSettings,
        on_grid: bool,
    ) -> Self {
        let mut bandwidths_km = history.neighbour_distances_km(settings.neighbours);
        let least_km = settings.least_bandwidth_km(window);
        bandwidths_km.iter_mut().for_each(|km| *km = km.max(least_km));
        let points: Vec<_> = history.events.iter().map(|event| event.point).collect();
        let rings = window.rings();
        let exposure = |(&point, &bandwidth_km)| Exposure::new(point, bandwidth_km, &rings);
        let exposures = points.par_iter().zip(&bandwidths_km).map(exposure).collect();
        let smoothing = if on_grid {
            Smoothing::Grid(GridSmoother::new(&points, &bandwidths_km, simd_level()))
        } else {
            Smoothing::Plain(Smoother::new(points, &bandwidths_km, simd_level()))
        };
        Self { history, bandwidths_km, exposures, smoothing }
    }

    pub(super) fn residuals(&self, at: &Coordinates, background_events: f64) -> EtasResiduals {
        let Triggering { a, c_days, alpha, p, .. } = parameters(at).triggering;
        let events = self.history.events.par_iter().zip(&self.exposures);
        let offspring: Vec<f64> = events
            .map(|(event, exposure)| a * (alpha * event.mag).exp() * exposure.kernel_mass(event.mag, at))
            .collect();
        let decays = Decay::omori(c_days, p, self.history.span_days());
        Clock::new(self.history, background_events, offspring.into_iter(), &decays).residuals(self.history)
    }

    /// U.
    fn background_events(&self, probabilities: &[f64]) -> f64 {
        let masses = self.exposures.iter().map(|exposure| exposure.gaussian_mass);
        probabilities.iter().zip(masses).map(|(weight, mass)| weight * mass).sum()
    }

    fn gaussians(&self, mu: f64, probabilities: &[f64]) -> Vec<GaussianSource> {
        let per_day = mu / self.history.duration_days;
        let kernels = self.history.events.iter().zip(&self.bandwidths_km).zip(probabilities);
        let mut sources = Vec::new();
        for ((event, &bandwidth_km), weight) in kernels {
            sources.push(GaussianSource {
                centre: event.point,
                bandwidth_km,
                events_per_day: weight * per_day,
            });
        }
        sources
    }
}

impl Form for Zhuang<'_> {
    fn smooths_background(&self) -> bool {
        true
    }

    fn bounds(&self) -> [Interval; PARAMETERS] {
        [
            Interval::new(-10.0 * LN_10, 4.0 * LN_10), // ln μ
            Interval::new(-12.0 * LN_10, 4.0 * LN_10), // ln K
            Interval::new(-8.0 * LN_10, 2.0 * LN_10),  // ln c
            Interval::new(0.0, 5.0),                   // α
            Interval::new(1.001, 5.0),                 // p
            Interval::new(-6.0 * LN_10, 5.0 * LN_10),  // ln D
            Interval::new(1.001, 10.0),                // q
            Interval::new(0.0, 4.0),                   // γ
            Interval::new(0.0, 1.0),                   // The taper has no slope, so it stays at 0.
        ]
    }

    fn background(&self, probabilities: &[f64]) -> Background {
        let mut rates = match &self.smoothing {
            Smoothing::Plain(smoother) => smoother.densities(probabilities),
            Smoothing::Grid(smoother) => smoother.densities(probabilities),
        };
        rates.iter_mut().for_each(|rate| *rate /= self.history.duration_days);
        Background { rates, events: self.background_events(probabilities) }
    }

    fn offspring_moments(&self, at: &Coordinates) -> Moments {
        let History { events, duration_days, .. } = self.history;
        let c_days = at[LN_C].exp();
        moments::of_offspring(events.len(), 0.0, &|index| {
            let event = events[index];
            let until = |end_days: f64| power_law((end_days - event.time_days).max(0.0) / c_days, at[P]);
            let (by_start, by_end) = (until(0.0), until(*duration_days));
            Offspring {
                weight: PI * c_days * (at[ALPHA] * event.mag).exp(),
                mag: event.mag,
                shortfall: 0.0,
                in_time: from_fn(|i| {
                    from_fn(|j| if i.max(j) < 3 { by_end[i][j] - by_start[i][j] } else { 0.0 })
                }),
                in_space: self.exposures[index].in_window(event.mag, at),
            }
        })
    }
}

pub(super) fn parameters(at: &Coordinates) -> EtasParameters {
    let [ln_mu, ln_k, ln_c, alpha, p, ln_d, q, gamma, _] = *at;
    let a = PI * ln_k.exp() / ((p - 1.0) * (q - 1.0));
    let triggering = Triggering { a, c_days: ln_c.exp(), alpha, p, d_km2: ln_d.exp(), q, gamma };
    EtasParameters { mu: ln_mu.exp(), triggering }
}

/// With μ = 1.
fn coordinates(Triggering { a, c_days, alpha, p, d_km2, q, gamma }: Triggering) -> Coordinates {
    [0.0, (a * (p - 1.0) * (q - 1.0) / PI).ln(), c_days.ln(), alpha, p, d_km2.ln(), q, gamma, 0.0]
}

fn standard_errors(maximum: &Maximum) -> Vec<(&'static str, Option<f64>)> {
    let parameters = parameters(&maximum.at);
    let Triggering { a, c_days, p, d_km2, q, .. } = parameters.triggering;
    // A parameter that is searched by its logarithm is its own derivative in that.
    let slopes = [parameters.mu, 1.0, c_days, 1.0, 1.0, d_km2, 1.0, 1.0];
    let error = |coordinate: usize| match coordinate {
        LN_K => maximum.standard_error(&[(LN_K, a), (P, a / (1.0 - p)), (Q, a / (1.0 - q))]),
        _ => maximum.standard_error(&[(coordinate, slopes[coordinate])]),
    };
    parameters.named().iter().enumerate().map(|(coordinate, &(name, _))| (name, error(coordinate))).collect()
}
