use std::f64::consts::LN_10;

use approx::assert_relative_eq;
use ndarray::Array2;
use rand::RngExt;
use rand_distr::Poisson;
use seismetry_numeric::{Interval, Seed, Stream, mean};
use seismetry_spatial::{Point, Window};

use super::likelihood::Likelihood;
use super::*;
use crate::simulation::draw_magnitude;

const MAGNITUDES: Magnitudes = Magnitudes { min: 3.0, max: 8.0, step: 0.0 };
const MAINSHOCK: EtasEvent = EtasEvent { time_days: 0.0, point: Point::new(0.0, 0.0), mag: 7.0 };

fn everywhere() -> Window {
    Window::from_box(-1e4, 1e4, -1e4, 1e4).unwrap()
}

fn past_of(events: &[EtasEvent], now_days: f64) -> Past {
    let mut sequence = ActiveSequence::round(MAINSHOCK, events, 0.0, MAGNITUDES.min);
    sequence.radius_km = 1e4;
    Past::new(&sequence, events.iter(), now_days, MAGNITUDES.min)
}

fn prior_of(past: &Past) -> Prior {
    Prior::of(past, 0.0, 0.0, Estimate { value: 1.0, error: 0.1 }, MAGNITUDES)
}

/// The mainshock's descendants in so many days.
fn aftershocks(law: &Law, days: f64, stream: Stream) -> Vec<EtasEvent> {
    let (past, mut cascade) = (past_of(&[], 0.0), Cascade::new(days, MAGNITUDES, stream));
    cascade.follow_past(&past, law, &past.yet_to_trigger(law, days));
    let event =
        |event: &FutureEvent| EtasEvent { time_days: event.time_days, point: event.point, mag: event.mag };
    cascade.within(&everywhere()).events.iter().map(event).collect()
}

fn usual_law() -> Law {
    let prior = prior_of(&past_of(&[], 0.0));
    Law { forced_per_day: 0.0, ..prior.law(&ndarray::Array1::zeros(prior.parameters())) }
}

fn forecaster(events: Vec<EtasEvent>, period_days: Interval, days: f64, window: Window) -> Forecaster {
    let sequence = ActiveSequence::find(&events, period_days, MAGNITUDES.min, Some(&window));
    let settings = ForecastSettings { days, sequence, ..ForecastSettings::default() };
    settings.prepare(&EtasData::new(events, window, period_days, MAGNITUDES.min), Seed::new(1)).unwrap()
}

fn counts(forecaster: &Forecaster, simulations: usize, mags: &[f64]) -> Vec<CountForecast> {
    let none_yet = Counts::new(forecaster, &[forecaster.days], mags);
    let mut counts = none_yet.clone();
    forecaster.simulate(simulations, |_, future| none_yet.count(future), |counted| counts.add(&counted));
    counts.forecasts()
}

fn steady(events: usize, period_days: Interval, window: &Window, stream: &mut Stream) -> Vec<EtasEvent> {
    let event = |_| EtasEvent {
        time_days: stream.random_range(period_days.low..period_days.high),
        point: window.sample(stream),
        mag: MAGNITUDES.min + draw_magnitude(1.0, 1.9, stream),
    };
    (0..events).map(event).collect()
}

#[test]
fn the_likelihood_is_the_plain_sum_and_integral() {
    let past = past_of(&aftershocks(&usual_law(), 2.0, Seed::new(1).stream(0)), 2.0);
    let likelihood = Likelihood::new(&past, MAGNITUDES);
    assert!(past.events.len() > 50);
    for draw in 0..5 {
        let law = prior_of(&past).draw(&mut Seed::new(2).stream(draw));
        let (beta, blind_days) = (law.b_value * LN_10, law.blind_days);
        let rate = |days: f64| {
            let earlier = past.events.iter().enumerate().filter(|(_, event)| event.time_days < days);
            let triggered = earlier.map(|(index, event)| {
                past.productivity(&law, index) * (days - event.time_days + law.c_days).powf(-law.p)
            });
            law.forced_per_day + triggered.sum::<f64>()
        };
        let of_event = |event: &EtasEvent| {
            let (rate, larger) = (rate(event.time_days), (-beta * (event.mag - MAGNITUDES.min)).exp());
            (rate * beta * larger).ln() - blind_days * rate * larger
        };
        let seen = |step: u32| {
            -(-blind_days * rate((f64::from(step) + 0.5) * 1e-4 - 2.0)).exp_m1() / blind_days * 1e-4
        };
        let expected: f64 = (0..20_000).map(seen).sum();
        let plain = past.events[1..].iter().map(of_event).sum::<f64>() - expected;
        assert_relative_eq!(likelihood.of(&law), plain, epsilon = 0.01 * expected);
    }
}

#[test]
fn a_cascade_has_the_mean_of_a_branching_process() {
    // With p = 2 an event has K / c direct aftershocks, nearly all at once.
    let mut law =
        Law { p: 2.0, c_days: 0.01, k: 0.002, alpha: 1.0, large_k: 0.0, ruptures: vec![1.0], ..usual_law() };
    law.b_value = 1.0;
    let growth = LN_10 / (LN_10 - 1.0) * (1.0 - (2.0 * (1.0 - LN_10)).exp());
    let counts = (0..2000).map(|run| aftershocks(&law, 1000.0, Seed::new(3).stream(run)).len() as f64);
    assert_relative_eq!(mean(counts).unwrap(), 100.0 / (1.0 - 0.2 * growth), max_relative = 0.01);
}

#[test]
fn forecasts_of_sequences_drawn_from_the_prior_are_calibrated_though_events_are_missed() {
    const SEQUENCES: u64 = 120;
    let outcome = |run: u64| {
        let law = prior_of(&past_of(&[], 0.0)).draw(&mut Seed::new(4).stream(run));
        let all = aftershocks(&Law { forced_per_day: 0.0, ..law.clone() }, 8.0, Seed::new(5).stream(run));
        let is_hidden = |index: usize| {
            let just_before = all[..index]
                .iter()
                .rev()
                .take_while(|other| all[index].time_days - other.time_days < law.blind_days);
            just_before.into_iter().any(|other| other.mag > all[index].mag)
        };
        let seen = (0..all.len())
            .filter(|&index| all[index].time_days < 1.0 && !is_hidden(index))
            .map(|index| all[index]);
        let forecaster =
            forecaster(seen.chain([MAINSHOCK]).collect(), Interval::new(0.0, 1.0), 7.0, everywhere());
        let (forecast, p) = (&counts(&forecaster, 200, &[3.0])[0], forecaster.sequence_fit().unwrap().p);
        let came = all.iter().filter(|event| event.time_days >= 1.0).count() as u64;
        [
            forecast.interval.contains(came as f64),
            came > forecast.median,
            (p.value - law.p).abs() < 1.96 * p.error,
        ]
    };
    let outcomes = Vec::from_iter((0..SEQUENCES).map(outcome));
    let [inside, above_median, holds_p] =
        [0, 1, 2].map(|part| outcomes.iter().filter(|outcome| outcome[part]).count());
    assert!(
        inside >= 107 && (42..=72).contains(&above_median) && holds_p >= 105,
        "{inside} {above_median} {holds_p}"
    );
}

#[test]
fn aftershocks_lie_along_the_rupture_that_the_first_ones_traced() {
    let mut events = aftershocks(&usual_law(), 1.0, Seed::new(6).stream(0));
    let stream = &mut Seed::new(7).stream(0);
    for event in &mut events {
        event.point = Point::new(stream.random_range(0.0..50.0), stream.random_range(-1.0..1.0));
    }
    events.push(MAINSHOCK);
    let (forecaster, mut points) =
        (forecaster(events, Interval::new(0.0, 1.0), 7.0, everywhere()), Vec::new());
    let gather = |events: Vec<FutureEvent>| points.extend(events.iter().take(50).map(|event| event.point));
    forecaster.simulate(200, |_, future| future.events.clone(), gather);
    let share = |is_in: fn(&Point) -> bool| {
        points.iter().filter(|point| is_in(point)).count() as f64 / points.len() as f64
    };
    assert!(share(|point| (-3.0..53.0).contains(&point.x_km) && point.y_km.abs() < 4.0) > 0.85);
    assert_relative_eq!(share(|point| point.x_km > 25.0), 0.5, epsilon = 0.1);
}

#[test]
fn a_steady_region_goes_on_at_its_rate() {
    let (window, period_days) =
        (Window::from_box(0.0, 100.0, 0.0, 100.0).unwrap(), Interval::new(0.0, 5000.0));
    let events = steady(1000, period_days, &window, &mut Seed::new(8).stream(0));
    let forecaster = forecaster(events, period_days, 100.0, window);
    let forecast = &counts(&forecaster, 1000, &[3.0])[0];
    assert!(forecaster.sequence_fit().is_none() && (18..=22).contains(&forecast.median), "{forecast:?}");
    assert!(
        (10.0..=13.0).contains(&forecast.interval.low) && (28.0..=36.0).contains(&forecast.interval.high),
        "{forecast:?}"
    );
}

#[test]
fn a_sequence_is_active_while_it_outdoes_its_place_and_begins_with_its_foreshock() {
    let window = Window::from_box(-100.0, 100.0, -100.0, 100.0).unwrap();
    let mut events = steady(1000, Interval::new(-3000.0, 0.0), &window, &mut Seed::new(9).stream(0));
    let at = |time_days: f64, x_km: f64, mag: f64| EtasEvent { time_days, point: Point::new(x_km, 0.0), mag };
    events.extend([at(-2.0, 5.0, 5.5), MAINSHOCK, at(29.99, 10.0, 5.8)]);
    let found =
        |now_days: f64| ActiveSequence::find(&events, Interval::new(-3000.0, now_days), 3.0, Some(&window));
    assert_eq!(found(30.0).map(|found| (found.mainshock, found.start_days)), Some((MAINSHOCK, -2.0)));
    assert_eq!(found(3000.0), None);
}

#[test]
fn rare_and_extrapolated_magnitudes_have_the_probabilities_of_a_poisson_process() {
    let mut forecaster = forecaster(vec![MAINSHOCK], Interval::new(0.0, 1.0), 1.0, everywhere());
    (forecaster.sequence, forecaster.b_value) = (None, Estimate { value: 1.0, error: 0.0 });
    let (mut counts, stream) =
        (Counts::new(&forecaster, &[1.0], &[2.0, 3.0, 3.5, 7.0]), &mut Seed::new(10).stream(0));
    for _ in 0..4000 {
        let count = stream.sample(Poisson::new(2.0).unwrap()) as usize;
        let event = |_| FutureEvent {
            time_days: 0.5,
            point: Point::default(),
            mag: 3.0 + draw_magnitude(1.0, 5.0, stream),
            b_value: 1.0,
        };
        counts.add(
            &counts.count(&SimulatedFuture { events: (0..count).map(event).collect(), cut_short: false }),
        );
    }
    let forecasts = counts.forecasts();
    for forecast in &forecasts {
        let mean = 2.0 * (10_f64.powf(3.0 - forecast.min_mag) - 1e-5);
        assert_relative_eq!(forecast.expected, mean, max_relative = 0.03);
        assert_relative_eq!(forecast.probability, -(-mean).exp_m1(), max_relative = 0.03);
    }
    // Poisson's are 12 to 29. The rate behind each count is known less well than that.
    let Interval { low, high } = forecasts[0].interval;
    assert!((7.0..=12.0).contains(&low) && (29.0..=37.0).contains(&high), "{low} {high}");
    assert_eq!((forecasts[1].median, forecasts[1].interval), (2, Interval::new(0.0, 5.0)));
}

#[test]
fn a_map_keeps_its_events_follows_them_where_they_are_many_and_is_nowhere_empty() {
    let mut grid = RateGrid::new(Array2::from_shape_fn((7, 5), |(row, _)| f64::from(row > 0)));
    (grid.counts[[2, 1]], grid.counts[[6, 4]]) = (3000.0, 1000.0);
    let expected = grid.expected(100);
    assert_relative_eq!(expected.sum(), 40.0, epsilon = 1e-9);
    assert_relative_eq!(expected[[2, 1]], 30.0, max_relative = 0.01);
    assert!(expected.iter().zip(&grid.areas).all(|(&events, &area)| (events > 0.0) == (area > 0.0)));
}
