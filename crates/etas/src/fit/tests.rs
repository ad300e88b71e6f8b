//! The fast sums against the formulas as they read.

use std::f64::consts::{LN_10, PI, SQRT_2, TAU};

use approx::{assert_abs_diff_eq, assert_relative_eq};
use fearless_simd::Level;
use proptest::prelude::*;
use rand::RngExt;
use seismetry_numeric::{GaussLegendre, Interval, Progress, Quadratic, Seed, simd_level, simd_levels};
use seismetry_spatial::{Point, Window};
use statrs::function::erf::erf;
use statrs::function::gamma::gamma_ui;

use super::background::Smoother;
use super::background_grid::GridSmoother;
use super::exposure::Exposure;
use super::likelihood::{Form, Likelihood};
use super::moments::{Coordinates, PARAMETERS};
use super::pairs::Pairs;
use super::tapered::Tapered;
use super::tree::Tree;
use super::zhuang::{Zhuang, parameters};
use super::*;
use crate::{EtasParameters, TaperedParameters, Triggering};

const AT: Coordinates = [-0.2, -4.0, -4.0, 1.3, 1.15, 0.3, 1.7, 0.9, 0.0];
const TAPERED_AT: Coordinates = [-0.2, -4.0, -4.0, 1.3, 0.85, 0.3, 1.7, 0.9, 1.5];
const HALF_SIDE_KM: f64 = 30.0;

/// Clusters at all scales in and around a square, in and before 1000 days, with some exact ties.
fn clustered(count: usize, seed: u64) -> EtasData {
    let mut stream = Seed::new(seed).stream(0);
    let mut draw = |low: f64, high: f64| stream.random_range(low..high);
    let mut events: Vec<EtasEvent> = Vec::new();
    for index in 0..count {
        let mut event = EtasEvent {
            time_days: draw(-200.0, 990.0),
            point: Point::new(draw(-36.0, 36.0), draw(-36.0, 36.0)),
            mag: 3.0 + draw(0.0, 2.0).powi(2),
        };
        if index % 4 != 0 {
            let (parent, km) = (events[index - 1], draw(-8.0, 1.0).exp() * f64::from(index % 7 != 0));
            event.time_days = parent.time_days + draw(-14.0, 1.0).exp() * f64::from(index % 9 != 0);
            event.point = Point::new(parent.point.x_km + km * draw(-1.0, 1.0), parent.point.y_km + km);
        }
        events.push(event);
    }
    let window = Window::from_box(-HALF_SIDE_KM, HALF_SIDE_KM, -HALF_SIDE_KM, HALF_SIDE_KM).unwrap();
    let (targets, sources) = events.iter().partition(|e| e.time_days >= 0.0 && window.contains(e.point));
    EtasData { sources, ..EtasData::new(targets, window, Interval::new(0.0, 1000.0), 3.0) }
}

fn spatial_kernel(t: &Triggering, mag: f64, km: f64) -> f64 {
    let s = t.d_km2 * (t.gamma * mag).exp();
    (t.q - 1.0) / (PI * s) * (1.0 + km * km / s).powf(-t.q)
}

fn triggered_rate(t: &Triggering, events: &[EtasEvent], at: &EtasEvent) -> f64 {
    let term = |from: &EtasEvent| {
        let in_time = (t.p - 1.0) / t.c_days * (1.0 + (at.time_days - from.time_days) / t.c_days).powf(-t.p);
        t.a * (t.alpha * from.mag).exp()
            * in_time
            * spatial_kernel(t, from.mag, from.point.distance_km(at.point))
    };
    events.iter().filter(|from| from.time_days < at.time_days).map(term).sum()
}

fn density(events: &[EtasEvent], bandwidths_km: &[f64], weights: &[f64], at: Point) -> f64 {
    let term = |((from, h), weight): ((&EtasEvent, &f64), &f64)| {
        weight * (-from.point.distance_km(at).powi(2) / (2.0 * h * h)).exp() / (TAU * h * h)
    };
    events.iter().zip(bandwidths_km).zip(weights).map(term).sum()
}

/// The expected number of triggered events in the window from the start until `days`.
fn triggered_by(form: &Zhuang<'_>, history: &History, at: &Coordinates, days: f64) -> f64 {
    let t = parameters(at).triggering;
    let yet_to_come = |lag: f64| (1.0 + lag.max(0.0) / t.c_days).powf(1.0 - t.p);
    let term = |(from, exposure): (&EtasEvent, &Exposure)| {
        let in_period = yet_to_come(-from.time_days) - yet_to_come(days - from.time_days);
        t.a * (t.alpha * from.mag).exp() * in_period * exposure.kernel_mass(from.mag, at)
    };
    history.events.iter().zip(&form.exposures).map(term).sum()
}

fn plain_log_rates(history: &History, at: &Coordinates, level: Level) -> Vec<Quadratic<PARAMETERS>> {
    Pairs::new(history, at, level).log_rates(&Vec::from_iter(0..history.events.len()), &Progress::default())
}

/// The cost at the centre of a plain pass.
fn cost(history: &History, form: &dyn Form, probabilities: &[f64], at: Coordinates) -> Quadratic<PARAMETERS> {
    let progress = Progress::default();
    let likelihood = Likelihood::new(history, form, &at, false, &progress);
    likelihood.cost(&likelihood.expand(at, &[]), &form.background(probabilities), &at)
}

fn assert_matches_differences(
    found: &Quadratic<PARAMETERS>,
    at: Coordinates,
    formula: impl Fn(&Coordinates) -> f64,
) {
    const STEP: f64 = 1e-4;
    let moved = |steps: &[(usize, f64)]| {
        let mut at = at;
        steps.iter().for_each(|&(i, sign)| at[i] += sign * STEP);
        formula(&at)
    };
    assert_abs_diff_eq!(found.value, moved(&[]), epsilon = 1e-3);
    for i in 0..PARAMETERS {
        let slope = (moved(&[(i, 1.0)]) - moved(&[(i, -1.0)])) / (2.0 * STEP);
        assert_relative_eq!(found.gradient[i], slope, epsilon = 1e-3, max_relative = 1e-5);
        for j in 0..=i {
            let corners = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
            let sum: f64 = corners.map(|(a, b)| a * b * moved(&[(i, a), (j, b)])).iter().sum();
            assert_relative_eq!(
                found.hessian[i][j],
                sum / (4.0 * STEP * STEP),
                epsilon = 2e-3,
                max_relative = 1e-4
            );
        }
    }
}

/// The tapered form as its papers write it, for the events of `data`.
struct TaperedFormula<'a> {
    data: &'a EtasData,
    model: TaperedParameters,
}

impl TaperedFormula<'_> {
    /// Each event with the factors on it as a source and as a target.
    fn events(&self) -> impl Iterator<Item = (&EtasEvent, f64, f64)> {
        let TaperedParameters { a, gamma, rho, .. } = self.model;
        let completeness = self.data.completeness.as_ref().unwrap();
        let beta = completeness.b_value * LN_10;
        self.data.targets.iter().chain(&self.data.sources).zip(&completeness.mc).map(move |(event, mc)| {
            let above = (mc - self.data.min_mag).max(0.0);
            (event, ((beta - a + gamma * rho) * above).exp(), (beta * above).exp())
        })
    }

    /// At `event`, the rate per km², and summed over space.
    fn rates(&self, event: &EtasEvent) -> [f64; 2] {
        let [mu, k0, a, c, omega, tau, d, gamma, rho] = self.values();
        let mut rates = [mu, mu * self.data.window.area_km2()];
        for (from, factor, _) in self.events().filter(|(from, ..)| from.time_days < event.time_days) {
            let (m, t) = (from.mag - self.data.min_mag, event.time_days - from.time_days);
            let in_time = factor * k0 * (a * m).exp() * (-t / tau).exp() * (t + c).powf(-1.0 - omega);
            let s = d * (gamma * m).exp();
            rates[0] += in_time * (from.point.distance_km(event.point).powi(2) + s).powf(-1.0 - rho);
            rates[1] += in_time * PI / (rho * s.powf(rho));
        }
        rates
    }

    fn expected_events(&self) -> f64 {
        let [mu, k0, a, c, omega, tau, d, gamma, rho] = self.values();
        let from_age = |s: f64| (c / tau).exp() * tau.powf(-omega) * gamma_ui(-omega, (s.max(0.0) + c) / tau);
        let offspring = |(from, factor, _): (&EtasEvent, f64, f64)| {
            let m = from.mag - self.data.min_mag;
            let in_time = from_age(-from.time_days) - from_age(1000.0 - from.time_days);
            factor * k0 * (a * m).exp() * in_time * PI / (rho * (d * (gamma * m).exp()).powf(rho))
        };
        mu * self.data.window.area_km2() * 1000.0 + self.events().map(offspring).sum::<f64>()
    }

    /// The weighted sum over the targets of a function of their rates.
    fn sum(&self, term: impl Fn([f64; 2]) -> f64) -> f64 {
        self.events()
            .take(self.data.targets.len())
            .map(|(event, _, weight)| weight * term(self.rates(event)))
            .sum()
    }

    fn values(&self) -> [f64; 9] {
        self.model
            .named()
            .map(|(name, value)| if name.starts_with("log10") { 10f64.powf(value) } else { value })
    }
}

fn with_changing_mc(mut data: EtasData) -> EtasData {
    let mc =
        data.targets.iter().chain(&data.sources).map(|event| event.mag.min(3.6 - event.time_days / 1000.0));
    data.completeness = Some(EtasCompleteness { mc: mc.collect(), b_value: 0.9 });
    data
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default()
    })]

    #[test]
    fn rates_are_within_their_bound_at_every_simd_level(
        (count, seed) in (80..400_usize, any::<u64>()),
        (ln_c, alpha, p, ln_d, q, gamma) in (-12.0..0.0, 0.0..3.0, 1.001..2.0, -8.0..5.0, 1.001..3.0, 0.0..2.0),
    ) {
        let history = History::new(&clustered(count, seed), false).unwrap();
        let (events, at) = (&history.events, [0.0, -3.0, ln_c, alpha, p, ln_d, q, gamma, 0.0]);
        let points: Vec<_> = events.iter().map(|event| event.point).collect();
        let bandwidths_km = Vec::from_iter(history.neighbour_distances_km(3).iter().map(|km| km.max(0.01)));
        let weights = Vec::from_iter(events.iter().map(|event| 1.0 - event.mag / 5.0));
        for level in simd_levels() {
            let log_rates = plain_log_rates(&history, &at, level);
            let densities = Smoother::new(points.clone(), &bandwidths_km, level).densities(&weights);
            let on_grid = GridSmoother::new(&points, &bandwidths_km, level).densities(&weights);
            for (j, event) in events.iter().enumerate() {
                let exact = triggered_rate(&parameters(&at).triggering, events, event);
                assert_relative_eq!(log_rates[j].value.exp(), exact, epsilon = 1e-25, max_relative = 1e-5);
                let exact = density(events, &bandwidths_km, &weights, event.point);
                assert_relative_eq!(densities[j], exact, max_relative = 1e-5);
                // The Gaussians end at about 10⁻⁷ of their peaks, which can be far above a sparse event's own.
                assert_relative_eq!(on_grid[j], exact, max_relative = 1e-3);
            }
        }
    }

    #[test]
    fn masses_match_integrals_over_a_window_with_a_hole(
        (x, y) in prop_oneof![(-9.0..19.0, -9.0..19.0), (-1e-3..1e-3, 0.0..10.0), Just((10.0, 10.0))],
        (ln_d, q, bandwidth_km) in (-1.0..5.0, 1.001..4.0, 0.1..30.0),
    ) {
        let square = |low: f64, high: f64| [(low, low), (high, low), (high, high), (low, high)].map(|(x, y)| Point::new(x, y)).to_vec();
        let window = Window::from_parts(&[vec![square(0.0, 10.0), square(2.0, 4.0)]]).unwrap();
        let (centre, at) = (Point::new(x, y), [0.0, 0.0, 0.0, 0.0, 1.1, ln_d, q, 0.0, 0.0]);
        let exposure = Exposure::new(centre, bandwidth_km, &window.rings());

        let along = |km: f64, low: f64, high: f64| [high, low].map(|end| erf((end - km) / (SQRT_2 * bandwidth_km)) / 2.0);
        let gaussian = |low, high| [x, y].map(|km| along(km, low, high)).map(|[a, b]| a - b).iter().product::<f64>();
        assert_abs_diff_eq!(exposure.gaussian_mass, gaussian(0.0, 10.0) - gaussian(2.0, 4.0), epsilon = 1e-6);

        let (rule, triggering) = (GaussLegendre::new(120), parameters(&at).triggering);
        let kernel = |x, y| spatial_kernel(&triggering, 0.0, centre.distance_km(Point::new(x, y)));
        let mass = |low, high| rule.integrate(low, high, |x| rule.integrate(low, high, |y| kernel(x, y)));
        assert_abs_diff_eq!(exposure.kernel_mass(0.0, &at), mass(0.0, 10.0) - mass(2.0, 4.0), epsilon = 1e-5);
    }
}

#[test]
fn long_sums_keep_their_precision() {
    let history = History::new(&clustered(9000, 3), false).unwrap();
    let log_rates = plain_log_rates(&history, &AT, simd_level());
    for (event, log) in history.events.iter().zip(log_rates).rev().step_by(200) {
        let exact = triggered_rate(&parameters(&AT).triggering, &history.events, event);
        assert_relative_eq!(log.value.exp(), exact, max_relative = 1e-5);
    }
}

#[test]
fn the_gradient_and_hessian_match_finite_differences_of_the_formula() {
    let data = clustered(150, 2);
    let history = History::new(&data, false).unwrap();
    let form = Zhuang::new(&history, &data.window, &EtasFitSettings::default(), false);
    let weights = Vec::from_iter(history.events.iter().map(|event| 1.0 - event.mag / 5.0));
    let masses = weights.iter().zip(&form.exposures).map(|(weight, e)| weight * e.gaussian_mass);
    let background_events: f64 = masses.sum();

    assert_matches_differences(&cost(&history, &form, &weights, AT), AT, |at| {
        let EtasParameters { mu, triggering } = parameters(at);
        let log_rate = |(event, _): (&EtasEvent, _)| {
            let u = density(&history.events, &form.bandwidths_km, &weights, event.point) / 1000.0;
            (mu * u + triggered_rate(&triggering, &history.events, event)).ln()
        };
        let targets = history.events.iter().zip(&history.targets).filter(|(_, target)| target.is_some());
        mu * background_events + triggered_by(&form, &history, at, 1000.0)
            - targets.map(log_rate).sum::<f64>()
    });
}

#[test]
fn so_do_those_of_the_tapered_form_with_changing_completeness() {
    let data = with_changing_mc(clustered(120, 2));
    let history = History::new(&data, false).unwrap();
    let form = Tapered::new(&history, data.window.area_km2());
    let found = cost(&history, &form, &vec![0.5; data.targets.len()], TAPERED_AT);
    assert_matches_differences(&found, TAPERED_AT, |at| {
        let formula = TaperedFormula { data: &data, model: form.parameters(at) };
        formula.expected_events() - formula.sum(|[rate, _]| rate.ln())
    });
}

#[test]
fn scores_match_their_definition() {
    let data = with_changing_mc(clustered(300, 5));
    for omega in [-0.9, -0.15, -0.001] {
        let model = TaperedParameters::new([-5.0, -3.0, 1.7, -3.0, omega, 2.5, -0.5, 1.0, 0.6]);
        let scores = EtasFitSettings::default().score(&model, 0.2, &data).unwrap();
        let formula = TaperedFormula { data: &data, model };
        let count = formula.sum(|_| 1.0);
        let temporal = (formula.sum(|[_, total]| total.ln()) - formula.expected_events()) / count;
        assert_relative_eq!(scores.temporal, temporal, max_relative = 1e-6);
        assert_abs_diff_eq!(
            scores.spatial,
            formula.sum(|[rate, total]| (rate / total).ln()) / count,
            epsilon = 1e-5
        );
        assert_abs_diff_eq!(scores.poisson_temporal, 0.2_f64.ln() - 200.0 / count, epsilon = 1e-12);
    }
}

#[test]
fn the_tree_nears_the_plain_sum_as_its_tolerance_falls() {
    let progress = Progress::default();
    let mut stacked = clustered(3000, 7);
    stacked.targets.iter_mut().for_each(|event| (event.point, event.mag) = (Point::new(1.0, 2.0), 3.0));
    let mut daily = clustered(3000, 8);
    daily.targets.iter_mut().for_each(|event| event.time_days = 50.0 * (event.time_days / 50.0).floor());
    for (data, at) in [(clustered(6000, 6), AT), (with_changing_mc(stacked), TAPERED_AT), (daily, TAPERED_AT)]
    {
        let history = History::new(&data, false).unwrap();
        let (tree, pairs) = (Tree::new(&history, &AT, &progress), Pairs::new(&history, &at, simd_level()));
        let events = Vec::from_iter(1..history.events.len());
        let plain = pairs.log_rates(&events, &progress);
        // The largest error in any rate, and in its derivative in α.
        let errors = |tolerance: f64| {
            let allowed = Vec::from_iter(plain.iter().map(|log| tolerance * log.value.exp()));
            let fast = tree.log_rates(&history, &pairs, &events, &allowed, &progress);
            let error = |(fast, plain): (&Quadratic<PARAMETERS>, &Quadratic<PARAMETERS>)| {
                (fast.value - plain.value)
                    .abs()
                    .max((fast.gradient[moments::ALPHA] - plain.gradient[moments::ALPHA]).abs())
            };
            fast.iter().zip(&plain).map(error).fold(0.0, f64::max)
        };
        let [rough, fine, none] = [0.1, 0.003, 0.0].map(errors);
        assert!(none < 1e-5 && fine < 0.01 && fine < rough, "{rough} {fine} {none}");
    }
}

#[test]
fn transformed_times_match_the_sum_over_pairs() {
    let data = clustered(200, 4);
    let history = History::new(&data, false).unwrap();
    let form = Zhuang::new(&history, &data.window, &EtasFitSettings::default(), false);
    for p in [1.001, 1.2, 5.0] {
        let mut at = AT;
        at[moments::P] = p;
        let residuals = form.residuals(&at, 40.0);
        let exact = |days: f64| 0.04 * days + triggered_by(&form, &history, &at, days);
        assert_relative_eq!(residuals.expected_events, exact(1000.0), max_relative = 1e-7);
        for (event, &found) in data.targets.iter().zip(&residuals.transformed_times) {
            assert_relative_eq!(found, exact(event.time_days), max_relative = 1e-7);
        }
    }
}
