//! What must hold of each estimator: what leaves it unchanged, what it follows, and what it recovers.

use std::f64::consts::LN_10;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use ndarray::Array2;
use proptest::prelude::*;
use rand::seq::SliceRandom;
use seismetry_etas::{
    ActiveSequence, BackgroundRate, CountForecast, Counts, EtasData, EtasEvent, EtasFit, EtasFitSettings,
    EtasForm, EtasModel, EtasSimulation, ForecastSettings, Forecaster, RateGrid, TaperedParameters,
    Triggering,
};
use seismetry_numeric::{Interval, Seed};
use seismetry_spatial::{Point, Window};

use crate::adaptive::{TRUTH, between, fit, observed, on_faults, window};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        // Each try is a fit, and a smaller seed is no simpler.
        max_shrink_iters: 0,
        ..Default::default()
    }
}

/// Another way to write the same catalogue.
#[derive(Clone, Copy, Debug)]
struct Change {
    order: u64,
    turn_deg: f64,
    /// Added to each time, and to both coordinates.
    origin: f64,
    added_mag: f64,
    time_factor: f64,
    length_factor: f64,
}

/// Changes of order, direction and origins.
fn moves() -> impl Strategy<Value = Change> {
    (any::<u64>(), 0.0..360.0, -1e4..1e4, -2.0..2.0).prop_map(|(order, turn_deg, origin, added_mag)| Change {
        order,
        turn_deg,
        origin,
        added_mag,
        time_factor: 1.0,
        length_factor: 1.0,
    })
}

/// Changes of the units too.
fn changes() -> impl Strategy<Value = Change> {
    (moves(), -1.0..1.0, -1.0..1.0).prop_map(|(moved, time, length)| Change {
        time_factor: 10_f64.powf(time),
        length_factor: 10_f64.powf(length),
        ..moved
    })
}

impl Change {
    fn days(self, days: f64) -> f64 {
        self.time_factor * days + self.origin
    }

    fn point(self, Point { x_km: x, y_km: y }: Point) -> Point {
        let (sin, cos) = self.turn_deg.to_radians().sin_cos();
        let [x_km, y_km] =
            [x * cos + y * sin, y * cos - x * sin].map(|km| self.length_factor * km + self.origin);
        Point::new(x_km, y_km)
    }

    /// Any values that belong to the events, in their new order.
    fn reordered<T>(self, values: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut values = Vec::from_iter(values);
        values.shuffle(&mut Seed::new(self.order).stream(0));
        values
    }

    fn apply(self, data: &EtasData) -> EtasData {
        let changed = |event: &EtasEvent| EtasEvent {
            time_days: self.days(event.time_days),
            point: self.point(event.point),
            mag: event.mag + self.added_mag,
        };
        let corners = Vec::from_iter(data.window.rings()[0].iter().map(|&corner| self.point(corner)));
        let mut moved = EtasData::new(
            self.reordered(data.targets.iter().map(changed)),
            Window::from_corners(&corners).unwrap(),
            Interval::new(self.days(data.period_days.low), self.days(data.period_days.high)),
            data.min_mag + self.added_mag,
        );
        moved.sources = self.reordered(data.sources.iter().map(changed));
        moved
    }

    fn area_factor(self) -> f64 {
        self.length_factor.powi(2)
    }

    fn triggering(self, old: Triggering) -> Triggering {
        Triggering { c_days: self.time_factor * old.c_days, d_km2: self.area_factor() * old.d_km2, ..old }
    }

    fn tapered(self, mut model: TaperedParameters) -> TaperedParameters {
        let [time, area] = [self.time_factor, self.area_factor()].map(f64::log10);
        model.log10_mu -= time + area;
        model.log10_k0 += model.omega * time + model.rho * area;
        model.log10_c += time;
        model.log10_tau += time;
        model.log10_d += area;
        model
    }

    /// The estimates must be within so many standard `errors` of what the change makes of them.
    #[track_caller]
    fn assert_carries_over(self, before: &EtasFit, after: &EtasFit, errors: f64) {
        let expected = match &before.model {
            &EtasModel::Zhuang(mut model) => {
                model.triggering = self.triggering(model.triggering);
                model.named().to_vec()
            }
            &EtasModel::Tapered(model) => self.tapered(model).named().to_vec(),
            EtasModel::Adaptive(model) => self.tapered(model.core()).named().to_vec(),
        };
        assert_within(errors, after, expected);
        // A parameter is uncertain by under a half in its logarithm, and φ moves by a quarter of that.
        let probabilities = self.reordered(&before.background_probabilities);
        for (&before, &after) in probabilities.into_iter().zip(&after.background_probabilities) {
            assert_abs_diff_eq!(before, after, epsilon = errors / 8.0);
        }
    }
}

#[track_caller]
fn assert_within(errors: f64, fit: &EtasFit, expected: impl IntoIterator<Item = (&'static str, f64)>) {
    let estimates = fit.estimates();
    for (name, expected) in expected {
        let &(_, value, error) = estimates.iter().find(|estimate| estimate.0 == name).unwrap();
        assert!(
            (value - expected).abs() < errors * error.unwrap(),
            "{name}: {value} ± {error:?}, not {expected}"
        );
    }
}

prop_compose! {
    /// With a branching ratio from 0.4 to 0.7.
    fn triggerings()(
        ratio in 0.4..0.7, c_days in 0.003..0.03, alpha in 0.8..1.5, p in 1.15..1.4,
        d_km2 in 0.3..3.0, q in 1.6..2.2, gamma in 0.5..1.2,
    ) -> Triggering {
        Triggering { a: ratio * (1.0 - alpha / LN_10), c_days, alpha, p, d_km2, q, gamma }
    }
}

prop_compose! {
    /// Near `TRUTH`, with p on either side of 1, and a taper that 3,000 days can show.
    fn tapered_models()(
        log10_k0 in -2.4..-2.25, a in 1.5..1.8, log10_c in -2.5..-1.5, omega in -0.15..0.1,
        log10_tau in 1.5..2.0, log10_d in -0.1..0.3, gamma in 0.9..1.2, rho in 0.6..0.9,
    ) -> TaperedParameters {
        TaperedParameters::new([-5.8, log10_k0, a, log10_c, omega, log10_tau, log10_d, gamma, rho])
    }
}

fn uniform(triggering: Triggering, events_per_day: f64, days: f64) -> EtasSimulation {
    EtasSimulation::new(triggering, BackgroundRate::Uniform { window: window(), events_per_day }, days)
}

/// The events in the window, of which those of the first tenth of the time are only sources.
fn data_of(mut simulation: EtasSimulation, seed: u64) -> EtasData {
    simulation.within = Some(window());
    let events = observed(&simulation.simulate(Seed::new(seed)).unwrap().events);
    between(&events, simulation.duration_days / 10.0, simulation.duration_days)
}

fn tapered_data(model: &TaperedParameters, days: f64, seed: u64) -> EtasData {
    data_of(EtasSimulation::tapered(model, window(), days).unwrap(), seed)
}

/// The first day of an M 6.5 with a few dozen aftershocks, in a window that holds all that may follow.
fn first_day(seed: u64) -> EtasData {
    let mainshock = EtasEvent { time_days: 0.0, point: Point::default(), mag: 6.5 };
    let everywhere = Window::from_box(-1e4, 1e4, -1e4, 1e4).unwrap();
    let mut data = EtasData::new(vec![mainshock], everywhere, Interval::new(0.0, 1.0), 3.0);
    let near = Window::from_box(-5.0, 20.0, -2.0, 2.0).unwrap();
    let background = BackgroundRate::Uniform { window: near, events_per_day: 40.0 };
    let barren = Triggering { a: 0.0, c_days: 1.0, alpha: 0.0, p: 2.0, d_km2: 1.0, q: 2.0, gamma: 0.0 };
    let mut simulation = EtasSimulation::new(barren, background, 1.0);
    simulation.max_mag = 6.0;
    // Times that are even in their logarithm decay as 1/t.
    let decaying = |event: EtasEvent| EtasEvent { time_days: 10_f64.powf(-2.5 * event.time_days), ..event };
    data.targets
        .extend(observed(&simulation.simulate(Seed::new(seed)).unwrap().events).into_iter().map(decaying));
    data
}

fn forecaster(past: &EtasData, days: f64) -> Forecaster {
    let mut settings = ForecastSettings::default();
    settings.days = days;
    settings.sequence =
        ActiveSequence::find(&past.targets, past.period_days, past.min_mag, Some(&past.window));
    settings.prepare(past, Seed::new(1)).unwrap()
}

fn forecasts(forecaster: &Forecaster, days: &[f64], mags: &[f64]) -> Vec<CountForecast> {
    let none_yet = Counts::new(forecaster, days, mags);
    let mut counts = none_yet.clone();
    forecaster.simulate(400, |_, future| none_yet.count(future), |counted| counts.add(&counted));
    counts.forecasts()
}

proptest! {
    #![proptest_config(seeded(4))]

    /// These searches stop within 10⁻⁴ of the greatest log-likelihood, or 0.014 standard errors, on a background
    /// that in Zhuang's form is still settling.
    #[test]
    fn the_published_forms_follow_any_order_frame_and_units(
        truth in triggerings(), seed: u64, change in changes(),
    ) {
        let mut simulation = uniform(truth, 0.4, 1000.0);
        for (form, taper_days) in [(EtasForm::Zhuang, None), (EtasForm::Tapered, Some(20.0))] {
            simulation.taper_days = taper_days;
            let data = data_of(simulation.clone(), seed);
            let [before, after] =
                [(&data, 1.0), (&change.apply(&data), change.length_factor)].map(|(data, km)| {
                    let mut settings = EtasFitSettings::default();
                    (settings.form, settings.min_bandwidth_km) = (Some(form), Some(20.0 * km));
                    settings.fit(data).unwrap()
                });
            change.assert_carries_over(&before, &after, 0.1);
            // Each target's rate is per day and km².
            let lost = data.targets.len() as f64 * (change.time_factor * change.area_factor()).ln();
            assert_abs_diff_eq!(after.log_likelihood, before.log_likelihood - lost, epsilon = 0.1);
        }
    }

    /// Each of the two searches stops within a tenth of a standard error. They sum a sample of the pairs that is drawn
    /// along the axes, so a turn is not exact, and must only cost less than the events' own chance does.
    #[test]
    fn the_adaptive_core_follows_any_order_origin_and_units_and_nearly_a_turn(
        seed: u64, change in changes(),
    ) {
        let data = between(&observed(&on_faults(1000.0, seed)), 100.0, 1000.0);
        let before = fit(&data, EtasForm::Core);
        for (change, errors) in [(Change { turn_deg: 0.0, ..change }, 0.2), (change, 1.0)] {
            change.assert_carries_over(&before, &fit(&change.apply(&data), EtasForm::Core), errors);
        }
    }

    /// The true background is uniform, so the kernels are broad. With the default ones, which take late aftershocks for
    /// background, p is on average two standard errors too high here.
    #[test]
    fn zhuangs_form_recovers_its_truth_within_four_standard_errors(truth in triggerings(), seed: u64) {
        let mut settings = EtasFitSettings::default();
        (settings.form, settings.min_bandwidth_km) = (Some(EtasForm::Zhuang), Some(60.0));
        let found = settings.fit(&data_of(uniform(truth, 0.4, 2000.0), seed)).unwrap();
        let mut expected = found.model.zhuang().unwrap();
        expected.triggering = truth;
        // μ is a factor on the fit's own map, and has no true value.
        assert_within(4.0, &found, expected.named().into_iter().skip(1));
    }

    #[test]
    fn the_tapered_form_and_the_core_recover_their_truth_within_four_standard_errors(
        truth in tapered_models(), seed: u64,
    ) {
        let data = tapered_data(&truth, 3000.0, seed);
        for form in [EtasForm::Tapered, EtasForm::Core] {
            assert_within(4.0, &fit(&data, form), truth.named());
        }
    }

    #[test]
    fn an_adaptive_model_scores_the_same_in_any_order_and_frame(seed: u64, change in moves()) {
        // Events missed within an hour of another call for the refinements.
        let mut events = observed(&on_faults(3000.0, seed));
        events.dedup_by(|later, earlier| later.time_days - earlier.time_days < 0.04);
        let model = fit(&between(&events, 0.0, 2000.0), EtasForm::Adaptive).model;
        prop_assert!(model.adaptive().unwrap().is_refined());
        let later = between(&events, 2000.0, 3000.0);
        let [before, after] = [&later, &change.apply(&later)]
            .map(|data| EtasFitSettings::default().score(&model, 1.0, data).unwrap());
        // The log-likelihood is promised to 10⁻⁴ for each event.
        assert_abs_diff_eq!(after.temporal, before.temporal, epsilon = 1e-4);
        assert_abs_diff_eq!(after.spatial, before.spatial, epsilon = 1e-4);
    }

    #[test]
    fn a_sequences_forecast_depends_on_no_order_direction_or_origin_of_time_and_place(
        seed: u64, change in moves(),
    ) {
        // The size of a rupture follows its magnitude.
        let (past, change) = (first_day(seed), Change { added_mag: 0.0, ..change });
        let [before, after] = [&past, &change.apply(&past)].map(|past| forecaster(past, 7.0));
        let (law, moved) = (before.sequence_fit().unwrap(), after.sequence_fit().unwrap());
        // Each is the mean of 512 draws, so two differ by a sixteenth of their spread if they share none.
        for (before, after) in [(law.a, moved.a), (law.p, moved.p), (law.b_value, moved.b_value)] {
            assert_abs_diff_eq!(after.value, before.value, epsilon = 4.0 * before.error / 16.0);
        }
        let [before, after] =
            [before, after].map(|forecaster| forecasts(&forecaster, &[7.0], &[3.0]).remove(0));
        // The rank of a median of 400 is uncertain by 2.5%, and that of one against another by 3.5%.
        prop_assert!((before.quantile(0.36)..=before.quantile(0.64)).contains(&after.median));
    }

    #[test]
    fn forecasts_grow_with_time_and_fall_with_magnitude(seed: u64) {
        let found =
            forecasts(&forecaster(&first_day(seed), 30.0), &[1.0, 7.0, 30.0], &[2.0, 3.0, 4.0, 5.0, 7.0]);
        for (less, more) in found.iter().flat_map(|less| found.iter().map(move |more| (less, more))) {
            prop_assert!(less.probability <= less.expected.min(1.0));
            if less.days <= more.days && less.min_mag >= more.min_mag && less != more {
                prop_assert!(
                    less.expected < more.expected && less.median <= more.median,
                    "{less:?} {more:?}"
                );
                prop_assert!(less.probability <= more.probability, "{less:?} {more:?}");
            }
        }
    }

    #[test]
    fn a_region_without_aftershocks_is_forecast_at_its_own_rate(
        truth in triggerings(), events_per_day in 0.1..10.0, seed: u64,
    ) {
        let mut simulation = uniform(Triggering { a: 0.0, ..truth }, events_per_day, 600.0 / events_per_day);
        simulation.max_mag = 4.9;
        let (past, days) = (data_of(simulation, seed), 50.0 / events_per_day);
        let median = forecasts(&forecaster(&past, days), &[days], &[3.0])[0].median as f64;
        // The rate is known from the past's count. The median of 400 Poisson counts adds 0.45, and is a whole number.
        let error = (50.0 / (past.targets.len() as f64).sqrt()).hypot(0.45);
        assert_abs_diff_eq!(median, 50.0, epsilon = 4.0 * error + 0.5);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_tapered_models_gain_over_poisson_is_the_same_in_any_order_frame_and_units(
        model in tapered_models(), seed: u64, change in changes(),
    ) {
        let (data, settings) = (tapered_data(&TRUTH, 600.0, seed), EtasFitSettings::default());
        let before = settings.score(&model, 0.5, &data).unwrap();
        let after =
            settings.score(&change.tapered(model), 0.5 / change.time_factor, &change.apply(&data)).unwrap();
        for (before, after, factor) in [
            (before.temporal, after.temporal, change.time_factor),
            (before.poisson_temporal, after.poisson_temporal, change.time_factor),
            (before.spatial, after.spatial, change.area_factor()),
            (before.poisson_spatial, after.poisson_spatial, change.area_factor()),
        ] {
            // Rates are summed in single precision, to 10⁻⁵.
            assert_abs_diff_eq!(after, before - factor.ln(), epsilon = 2e-5);
        }
    }

    #[test]
    fn a_model_without_triggering_scores_as_poisson_does_and_below_the_truth(
        truth in tapered_models(), seed: u64,
    ) {
        let (data, settings, mut steady) =
            (tapered_data(&truth, 600.0, seed), EtasFitSettings::default(), truth);
        steady.log10_k0 = -30.0;
        let events_per_day = 10_f64.powf(truth.log10_mu) * data.window.area_km2();
        let [steady, truth] =
            [steady, truth].map(|model| settings.score(&model, events_per_day, &data).unwrap());
        assert_abs_diff_eq!(steady.temporal, steady.poisson_temporal, epsilon = 1e-9);
        assert_abs_diff_eq!(steady.spatial, steady.poisson_spatial, epsilon = 1e-9);
        prop_assert!(truth.temporal + truth.spatial > steady.temporal + steady.spatial);
    }

    #[test]
    fn a_simulation_in_other_units_is_the_same_catalogue(
        triggering in triggerings(),
        taper_days in prop::option::of(1.0..100.0),
        seed: u64,
        change in changes(),
    ) {
        let change = Change { turn_deg: 0.0, origin: 0.0, ..change };
        let mut simulation = uniform(triggering, 0.5, 300.0);
        simulation.taper_days = taper_days;
        let before = simulation.simulate(Seed::new(seed)).unwrap().events;

        let window = change.apply(&between(&[], 0.0, 1.0)).window;
        let background = BackgroundRate::Uniform { window, events_per_day: 0.5 / change.time_factor };
        simulation = EtasSimulation::new(change.triggering(triggering), background, change.days(300.0));
        simulation.taper_days = taper_days.map(|days| change.days(days));
        simulation.min_mag += change.added_mag;
        simulation.max_mag += change.added_mag;
        let after = simulation.simulate(Seed::new(seed)).unwrap().events;
        prop_assert_eq!(before.len(), after.len());
        for (before, after) in before.into_iter().zip(after) {
            prop_assert_eq!(before.parent, after.parent);
            assert_relative_eq!(after.time_days, change.days(before.time_days), max_relative = 1e-9);
            assert_abs_diff_eq!(after.mag, before.mag + change.added_mag, epsilon = 1e-9);
            prop_assert!(after.point.distance_km(change.point(before.point)) < 1e-6);
        }
    }

    #[test]
    fn a_simulation_has_the_size_of_its_branching_process(
        triggering in triggerings(), b_value in 1.0..1.3, seed: u64,
    ) {
        // With p = 3 hardly any offspring come after the period.
        let mut simulation = uniform(Triggering { p: 3.0, ..triggering }, 1.0, 10_000.0);
        (simulation.b_value, simulation.max_mag) = (b_value, 5.0);
        let simulated = simulation.simulate(Seed::new(seed)).unwrap();
        let ratio = simulated.branching_ratio;
        let squared = Triggering { a: triggering.a.powi(2), alpha: 2.0 * triggering.alpha, ..triggering };
        let offspring_variance = ratio + squared.branching_ratio(b_value, 2.0) - ratio * ratio;
        let mean_square_size = offspring_variance / (1.0 - ratio).powi(3) + (1.0 - ratio).powi(-2);
        let error = (10_000.0 * mean_square_size).sqrt();
        assert_abs_diff_eq!(simulated.events.len() as f64, 10_000.0 / (1.0 - ratio), epsilon = 4.0 * error);
    }

    #[test]
    fn a_map_of_rates_keeps_its_total_in_any_unit_of_area_and_with_its_axes_swapped(
        cells in prop::collection::vec((0.1..3.0, 0..20_u32), 35), unit in 0.01..100.0,
    ) {
        let cells = Array2::from_shape_vec((7, 5), cells).unwrap();
        let mut grid = RateGrid::new(cells.map(|cell| cell.0));
        grid.counts = cells.map(|cell| f64::from(cell.1));
        let mut swapped = RateGrid::new(&grid.areas.t() * unit);
        swapped.counts = grid.counts.t().to_owned();
        let expected = grid.expected(10);
        assert_relative_eq!(expected.sum(), grid.counts.sum() / 10.0, max_relative = 1e-12);
        for (before, after) in expected.t().iter().zip(&swapped.expected(10)) {
            assert_relative_eq!(before, after, max_relative = 1e-12);
        }
    }
}
