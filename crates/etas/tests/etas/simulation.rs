//! The ETAS simulator against the laws that it draws from.

use std::f64::consts::{LN_10, PI, TAU};

use approx::assert_relative_eq;
use seismetry_etas::{
    BackgroundRate, Error, EtasSimulation, GaussianSource, OgataTriggering, SimulatedEvent, Triggering,
};
use seismetry_numeric::{GaussLegendre, Seed};
use seismetry_spatial::{Point, Window};

const TRIGGERING: Triggering =
    Triggering { a: 0.3, c_days: 0.01, alpha: 1.5, p: 1.2, d_km2: 2.0, q: 1.8, gamma: 1.0 };
const DAYS: f64 = 1000.0;

fn window() -> Window {
    Window::from_box(0.0, 200.0, 0.0, 100.0).expect("the box has an area")
}

fn simulation(triggering: Triggering) -> EtasSimulation {
    EtasSimulation::new(triggering, BackgroundRate::Uniform { window: window(), events_per_day: 20.0 }, DAYS)
}

/// The share of the offspring that come within `days`.
fn omori(days: f64) -> f64 {
    1.0 - (1.0 + days / TRIGGERING.c_days).powf(1.0 - TRIGGERING.p)
}

/// The Kolmogorov-Smirnov test at the 0.1% level.
#[track_caller]
fn assert_uniform(values: impl Iterator<Item = f64>) {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let n = values.len() as f64;
    let gaps = values.iter().enumerate().map(|(rank, value)| (value - (rank as f64 + 0.5) / n).abs());
    let statistic = gaps.fold(0.0, f64::max) * n.sqrt();
    assert!(n > 1000.0 && statistic < 1.95, "{statistic} with {n} values");
}

#[test]
fn times_distances_directions_and_magnitudes_follow_their_laws() {
    let events = simulation(TRIGGERING).simulate(Seed::new(1)).unwrap().events;
    assert!(events.is_sorted_by_key(|event| event.time_days));
    let links = || events.iter().filter_map(|child| Some((events[child.parent?], child)));
    assert_uniform(links().map(|(a, b)| omori(b.time_days - a.time_days) / omori(DAYS - a.time_days)));
    assert_uniform(links().map(|(a, b)| {
        let scale_km2 = TRIGGERING.d_km2 * (TRIGGERING.gamma * (a.mag - 3.0)).exp();
        (1.0 + a.point.distance_km(b.point).powi(2) / scale_km2).powf(1.0 - TRIGGERING.q)
    }));
    assert_uniform(
        links().map(|(a, b)| (b.point.x_km - a.point.x_km).atan2(b.point.y_km - a.point.y_km) / TAU + 0.5),
    );
    assert_uniform(events.iter().map(|event| (1.0 - 10_f64.powf(3.0 - event.mag)) / (1.0 - 1e-5)));

    let background = || events.iter().filter(|event| event.parent.is_none());
    assert!((background().count() as f64 - 20_000.0).abs() < 3.3 * 20_000_f64.sqrt());
    assert_uniform(background().map(|event| event.time_days / DAYS));
    assert_uniform(background().map(|event| event.point.x_km / 200.0));
}

#[test]
fn offspring_counts_are_poisson_at_each_magnitude() {
    let events = simulation(TRIGGERING).simulate(Seed::new(2)).unwrap().events;
    let mut counts = vec![0.0; events.len()];
    events.iter().filter_map(|event| event.parent).for_each(|parent| counts[parent] += 1.0);
    let mean = |event: &SimulatedEvent| {
        TRIGGERING.a * (TRIGGERING.alpha * (event.mag - 3.0)).exp() * omori(DAYS - event.time_days)
    };
    for mags in [3.0..3.5, 3.5..4.5, 4.5..8.0] {
        let group = events.iter().zip(&counts).filter(|(event, _)| mags.contains(&event.mag));
        let group: Vec<(f64, f64)> = group.map(|(event, &count)| (mean(event), count)).collect();
        let sum =
            |term: fn(f64, f64) -> f64| group.iter().map(|&(mean, count)| term(mean, count)).sum::<f64>();
        let z_total = sum(|mean, count| count - mean) / sum(|mean, _| mean).sqrt();
        let z_spread =
            sum(|mean, count| (count - mean).powi(2) - mean) / sum(|mean, _| mean + 2.0 * mean * mean).sqrt();
        assert!(z_total.abs() < 3.3 && z_spread.abs() < 3.3, "{mags:?}: {z_total}, {z_spread}");
    }
}

#[test]
fn gaussian_sources_keep_their_weights_and_widths() {
    let source = |x_km, bandwidth_km, events_per_day| GaussianSource {
        centre: Point::new(x_km, 7.0),
        bandwidth_km,
        events_per_day,
    };
    let sources = [source(-500.0, 3.0, 2.0), source(500.0, 20.0, 6.0)];
    let background = BackgroundRate::Gaussians(sources.to_vec());
    let simulation = EtasSimulation::new(Triggering { a: 0.0, ..TRIGGERING }, background, DAYS);
    let events = simulation.simulate(Seed::new(3)).unwrap().events;
    for source in sources {
        let distances = events.iter().map(|event| event.point.distance_km(source.centre));
        let near: Vec<f64> = distances.filter(|&km| km < 400.0).collect();
        let expected = source.events_per_day * DAYS;
        assert!((near.len() as f64 - expected).abs() < 3.3 * expected.sqrt());
        assert_uniform(near.iter().map(|km| (-0.5 * (km / source.bandwidth_km).powi(2)).exp()));
    }
}

#[test]
fn a_window_keeps_events_and_their_parents_inside() {
    let mut simulation = simulation(TRIGGERING);
    simulation.within = Some(window());
    let events = simulation.simulate(Seed::new(4)).unwrap().events;
    let inside = window();
    for (index, event) in events.iter().enumerate() {
        assert!(inside.contains(event.point) && event.parent.is_none_or(|parent| parent < index));
    }
}

#[test]
fn both_forms_give_one_rate() {
    let ogata = OgataTriggering::default();
    let Triggering { a, c_days, alpha, p, d_km2, q, .. } = ogata.into();
    let (days, r2_km2, excess): (f64, f64, f64) = (3.0, 50.0, 1.5);
    let per_year = ogata.k * 10_f64.powf(ogata.alpha * excess)
        / ((days / 365.25 + ogata.c_years).powf(ogata.p) * (r2_km2 + ogata.d_km2).powf(ogata.q));
    let in_time = (p - 1.0) / c_days * (1.0 + days / c_days).powf(-p);
    let in_space = (q - 1.0) / (PI * d_km2) * (1.0 + r2_km2 / d_km2).powf(-q);
    assert_relative_eq!(
        a * (alpha * excess).exp() * in_time * in_space,
        per_year / 365.25,
        max_relative = 1e-12
    );
}

#[test]
fn the_branching_ratio_is_the_mean_productivity() {
    for alpha in [1.5, LN_10, 3.0] {
        let density = |m: f64| LN_10 * 10_f64.powf(-m) / (1.0 - 1e-4);
        let mean = GaussLegendre::new(32).integrate(0.0, 4.0, |m| 0.3 * (alpha * m).exp() * density(m));
        assert_relative_eq!(
            Triggering { alpha, ..TRIGGERING }.branching_ratio(1.0, 4.0),
            mean,
            epsilon = 1e-10
        );
    }
    assert_relative_eq!(TRIGGERING.branching_ratio(1.0, f64::INFINITY), 0.3 * LN_10 / (LN_10 - 1.5));
}

#[test]
fn runaway_and_senseless_models_are_refused() {
    let refusal = |triggering, most_events| {
        let mut simulation = simulation(triggering);
        simulation.most_events = most_events;
        simulation.simulate(Seed::new(5)).unwrap_err()
    };
    assert!(matches!(refusal(Triggering { a: 2.0, ..TRIGGERING }, 200_000), Error::Runaway { .. }));
    assert!(matches!(refusal(Triggering { alpha: 900.0, ..TRIGGERING }, 200_000), Error::Runaway { .. }));
    assert!(matches!(
        refusal(TRIGGERING, 100),
        Error::Numeric(seismetry_numeric::Error::TooManyEvents { .. })
    ));
    assert!(matches!(
        refusal(Triggering { p: 1.0, ..TRIGGERING }, 100),
        Error::Numeric(seismetry_numeric::Error::InvalidValue { .. })
    ));
}
