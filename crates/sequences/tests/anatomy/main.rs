//! The anatomy of simulated sequences, whose truth is known.
#![cfg(test)]

mod properties;

use std::f64::consts::{LN_10, PI};

use approx::assert_relative_eq;
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use seismetry_clusters::{Event, Events};
use seismetry_numeric::{Confidence, Interval, Seed, Stream, minimise};
use seismetry_sequences::{Anatomy, SequenceKind, SequenceSettings, fit_stacked};
use seismetry_spatial::Point;

const C_DAYS: f64 = 0.01;
const P: f64 = 1.1;
const DAYS: f64 = 100.0;

fn magnitude(stream: &mut Stream, most: f64) -> f64 {
    (10.0 * (1.95 + stream.sample::<f64, _>(Exp1) / LN_10).min(most)).round() / 10.0
}

/// An M 6.5 at time 0, and its aftershocks on a rupture of 30 by 4 km that strikes 90°.
fn aftershocks(stream: &mut Stream, events: usize) -> Vec<Event> {
    aftershocks_by(stream, events, C_DAYS, P)
}

fn aftershocks_by(stream: &mut Stream, events: usize, c_days: f64, p: f64) -> Vec<Event> {
    let [from, to] = [0.0, DAYS].map(|days| (days + c_days).powf(1.0 - p));
    let aftershock = |_| {
        let days = (from + (to - from) * stream.random::<f64>()).powf(1.0 / (1.0 - p)) - c_days;
        let place = Point::new(stream.random_range(-5.0..25.0), stream.random_range(-2.0..2.0));
        Event::new(days, place, magnitude(stream, 5.5))
    };
    (0..events).map(aftershock).chain([Event::new(0.0, Point::default(), 6.5)]).collect()
}

/// 1,000 events in 60 days, spread evenly behind the front r = √(4π D t).
fn diffusing(stream: &mut Stream, m2_per_s: f64) -> Vec<Event> {
    let event = |_| {
        let days = stream.random_range(0.0..60.0);
        let km = (4.0 * PI * m2_per_s * 86_400.0 * days * stream.random::<f64>()).sqrt() / 1000.0;
        let (sin, cos) = stream.random_range(0.0..2.0 * PI).sin_cos();
        Event::new(days, Point::new(km * sin, km * cos), magnitude(stream, 4.5))
    };
    (0..1000).map(event).collect()
}

fn steady(stream: &mut Stream, events: usize, days: Interval, km: f64) -> Vec<Event> {
    let event = |_| {
        let place = Point::new(stream.random_range(-km..km), stream.random_range(-km..km));
        Event::new(stream.random_range(days.low..days.high), place, magnitude(stream, 5.0))
    };
    (0..events).map(event).collect()
}

fn describe(events: Vec<Event>) -> Anatomy {
    let events = Events::new(events).expect("they are events");
    SequenceSettings::default().describe(&events).expect("the defaults are valid")
}

#[test]
fn the_fit_is_that_of_ogatas_likelihood() {
    let mut events = aftershocks(&mut Seed::new(1).stream(0), 1500);
    // With one magnitude, no chance run of larger ones can pass for a time of incompleteness.
    events[..1500].iter_mut().for_each(|event| event.mag = 2.0);
    let fit = describe(events.clone()).omori.unwrap();
    let counts = |event: &&Event| event.time_days > fit.start_days && event.mag >= fit.mc;
    let days: Vec<f64> = events.iter().filter(counts).map(|event| event.time_days).collect();
    let cost = |point: &[f64]| {
        let &[k, c, p] = point else { unreachable!() };
        let mu = fit.background_per_day;
        let integral =
            k * ((fit.end_days + c).powf(1.0 - p) - (fit.start_days + c).powf(1.0 - p)) / (1.0 - p);
        let sum: f64 = days.iter().map(|days| (k * (days + c).powf(-p) + mu).ln()).sum();
        (integral + mu * (fit.end_days - fit.start_days) - sum) / 1000.0
    };
    let bounds = [(10.0, 1000.0), (0.001, 0.1), (1.01, 1.5)].map(|(low, high)| Interval::new(low, high));
    let plain = minimise(cost, &[150.0, 0.02, 1.2], &bounds).unwrap().point;
    assert_eq!(fit.events, days.len());
    assert!((fit.k - plain[0]).abs() < 0.1 * fit.k_error, "{fit:?} {plain:?}");
    assert!((fit.c_days - plain[1]).abs() < 0.1 * fit.c_days_error, "{fit:?} {plain:?}");
    assert!((fit.p - plain[2]).abs() < 0.1 * fit.p_error, "{fit:?} {plain:?}");
}

#[test]
fn the_interval_of_p_covers_also_where_the_first_hours_are_incomplete() {
    for (is_incomplete, background) in [(false, 0), (true, 0), (true, 300)] {
        let covers = |&replicate: &u64| {
            let stream = &mut Seed::new(2).stream(replicate);
            let mut events = aftershocks(stream, 3000);
            events.extend(steady(stream, background, Interval::new(0.0, DAYS), 10.0));
            // The completeness of Helmstetter et al. (2006).
            events.retain(|event| {
                !is_incomplete || event.time_days == 0.0 || event.mag >= 2.0 - 0.75 * event.time_days.log10()
            });
            let found = describe(events);
            assert_eq!((found.kind, found.confidence), (SequenceKind::MainshockAftershock, Confidence::Firm));
            found.omori.unwrap().p_interval.contains(P)
        };
        let covered = (0..100).filter(covers).count();
        assert!((89..100).contains(&covered), "{is_incomplete} {background}: {covered}");
    }
}

#[test]
fn a_bent_distribution_does_not_pass_for_late_incompleteness() {
    let p_of = |replicate: u64| {
        let mut events = aftershocks(&mut Seed::new(6).stream(replicate), 10_000);
        // b falls from 1 to 0.7 at M 2.4, and small events are missed for days.
        for event in events.iter_mut().filter(|event| event.time_days > 0.0) {
            event.mag = (event.mag + 0.43 * (event.mag - 2.4).max(0.0)).min(5.5);
        }
        events.retain(|event| event.time_days == 0.0 || event.mag >= 2.5 - 0.75 * event.time_days.log10());
        let fit = describe(events).omori.unwrap();
        assert!(fit.start_days < 1.0, "{fit:?}");
        fit.p
    };
    assert_relative_eq!((0..20).map(p_of).sum::<f64>() / 20.0, P, epsilon = 0.04);
}

#[test]
fn assigned_places_and_depths_give_no_migration_or_range_of_depths() {
    let mut events = aftershocks(&mut Seed::new(8).stream(0), 1000);
    for (index, event) in events.iter_mut().enumerate() {
        event.depth_km = Some(if index % 3 == 0 { index as f64 / 100.0 } else { 6.0 });
        if event.time_days < 0.3 {
            event.place = Point::default().into();
        }
    }
    let found = describe(events);
    assert!(!found.migration.unwrap().spreads && found.zone.unwrap().depth_km.is_none());
}

/// The aftershocks of another event than the one at time 0, with that event last.
fn later_aftershocks(stream: &mut Stream, events: usize, days: f64, mag: f64) -> Vec<Event> {
    let mut later = aftershocks(stream, events);
    later.iter_mut().for_each(|event| event.time_days += days);
    later[events].mag = mag;
    later.retain(|event| event.time_days <= DAYS);
    later
}

#[test]
fn several_mainshocks_are_found_and_leave_p_as_it_is() {
    let fit_of = |replicate: u64| {
        let stream = &mut Seed::new(7).stream(replicate);
        let mut events = aftershocks(stream, 1000);
        events.extend(later_aftershocks(stream, 700, 60.0, 6.4));
        events.extend(later_aftershocks(stream, 500, -1.5, 6.2));
        let found = describe(events);
        assert_eq!((found.kind, found.confidence), (SequenceKind::MainshockAftershock, Confidence::Firm));
        let mut causes = Vec::from_iter(found.causes.iter().map(|cause| cause.days));
        causes.sort_by(f64::total_cmp);
        assert_eq!(causes, [-1.5, 0.0, 60.0]);
        found.omori.unwrap().p
    };
    assert_relative_eq!((0..10).map(fit_of).sum::<f64>() / 10.0, P, epsilon = 0.02);
}

#[test]
fn a_mainshock_outside_the_selection_is_still_the_cause() {
    let mut events = aftershocks(&mut Seed::new(9).stream(0), 2000);
    let main = events.pop().unwrap();
    events.retain(|event| event.place.coordinates()[0] > 10.0);
    let selected = events.len();
    // A larger event too far away to matter.
    events.extend([main, Event::new(-3.0, Point::new(2000.0, 0.0), 7.0)]);
    let found =
        SequenceSettings::default().describe_selection(&Events::new(events).unwrap(), selected).unwrap();
    assert_eq!((found.kind, found.mainshock), (SequenceKind::MainshockAftershock, selected));
    assert_eq!(found.members.len(), selected);
    assert!(found.omori.unwrap().p_interval.contains(P));
}

#[test]
fn a_mainshock_whose_magnitude_is_too_low_keeps_its_whole_zone() {
    let stream = &mut Seed::new(10).stream(0);
    let mut events = aftershocks(stream, 3000);
    events.extend(steady(stream, 2000, Interval::new(-400.0, DAYS), 200.0));
    let saturated =
        |event: Event| Event { mag: event.mag.min(if event.time_days == 0.0 { 4.2 } else { 4.1 }), ..event };
    let found = describe(events.into_iter().map(saturated).collect());
    assert_eq!(found.kind, SequenceKind::MainshockAftershock);
    // Its rupture length would give 7 km, and the aftershocks reach 25.
    assert!((24.0..40.0).contains(&found.radius_km), "{}", found.radius_km);
    assert!(found.causes[0].is_too_productive);
}

#[test]
fn aftershocks_without_their_mainshock_are_no_firm_swarm() {
    for replicate in 0..10 {
        let mut events = aftershocks(&mut Seed::new(11).stream(replicate), 2000);
        events.retain(|event| event.time_days > 0.5);
        let found = describe(events);
        assert_ne!((found.kind, found.confidence), (SequenceKind::Swarm, Confidence::Firm), "{replicate}");
    }
}

#[test]
fn the_background_the_start_and_c_can_be_fixed() {
    let stream = &mut Seed::new(12).stream(0);
    let mut events = aftershocks(stream, 2000);
    events.extend(steady(stream, 500, Interval::new(0.0, DAYS), 10.0));
    let mut settings = SequenceSettings::default();
    (settings.omori_background_per_day, settings.omori_start_days, settings.omori_c_days) =
        (Some(5.0), Some(0.1), Some(0.02));
    let fit = settings.describe(&Events::new(events.clone()).unwrap()).unwrap().omori.unwrap();
    assert_eq!((fit.background_per_day, fit.start_days, fit.c_days, fit.c_days_error), (5.0, 0.1, 0.02, 0.0));

    let days = Vec::from_iter(events.iter().map(|event| event.time_days).filter(|&days| days > 0.1));
    let cost = |point: &[f64]| {
        let &[k, p] = point else { unreachable!() };
        let integral = k * ((fit.end_days + 0.02).powf(1.0 - p) - 0.12_f64.powf(1.0 - p)) / (1.0 - p);
        (integral - days.iter().map(|days| (k * (days + 0.02).powf(-p) + 5.0).ln()).sum::<f64>()) / 1000.0
    };
    let plain = minimise(cost, &[150.0, 1.2], &[Interval::new(10.0, 1000.0), Interval::new(1.01, 1.5)])
        .unwrap()
        .point;
    assert_eq!(fit.events, days.len());
    assert!((fit.k - plain[0]).abs() < 0.1 * fit.k_error, "{fit:?} {plain:?}");
    assert!((fit.p - plain[1]).abs() < 0.1 * fit.p_error, "{fit:?} {plain:?}");
}

#[test]
fn k_counts_the_events_that_were_missed() {
    let k_of = |replicate: u64| {
        let mut events = aftershocks(&mut Seed::new(13).stream(replicate), 5000);
        events.retain(|event| event.time_days == 0.0 || event.mag >= 2.0 - 0.75 * event.time_days.log10());
        let fit = describe(events).omori.unwrap();
        fit.k * 10_f64.powf(fit.mc - 2.0)
    };
    let truth = 5000.0 * (1.0 - P) / ((DAYS + C_DAYS).powf(1.0 - P) - C_DAYS.powf(1.0 - P));
    assert_relative_eq!((0..10).map(k_of).sum::<f64>() / 10.0, truth, max_relative = 0.03);
}

#[test]
fn odd_catalogues_and_settings_are_described() {
    for replicate in 0..400 {
        let stream = &mut Seed::new(15).stream(replicate);
        let mut pick = |values: &[f64]| values[stream.random_range(0..values.len())];
        let (stretch, tick) = (pick(&[0.0, 1e-300, 1e-9, 1.0, 1.0, 1.0, 1e9]), pick(&[1e-9, 1e-9, 1.0]));
        let (mag_scale, events) =
            (pick(&[-3.0, 0.0, 1e-9, 1.0, 1.0, 3.0]), pick(&[1.0, 25.0, 300.0]) as usize);
        let mut settings = SequenceSettings::default();
        let mut fixed = |values: &[f64]| Some(pick(values)).filter(|_| pick(&[0.0, 0.0, 1.0]) > 0.0);
        settings.omori_c_days = fixed(&[1e-300, 1.0, 1e300]);
        settings.omori_start_days = fixed(&[0.0, 1.0, 1e300]);
        settings.omori_background_per_day = fixed(&[0.0, 1e300]);
        settings.days = fixed(&[1e-300, 0.5, 1e300]).unwrap_or(365.0);
        settings.mainshock = fixed(&[0.0, events as f64]).map(|index| index as usize);
        let selected = events + pick(&[0.0, 1.0]) as usize;
        let distort = |event: Event| Event {
            time_days: (event.time_days / tick).floor() * tick * stretch,
            mag: event.mag * mag_scale,
            ..event
        };
        let events = Events::new(aftershocks(stream, events).into_iter().map(distort)).unwrap();
        let found = settings.describe_selection(&events, selected).unwrap();
        assert!(
            found.omori.is_none_or(|fit| fit.p_interval.contains(fit.p) && fit.k.is_finite()),
            "{replicate}"
        );
    }
}

#[test]
fn the_zone_the_gap_and_the_foreshocks_are_found_amid_a_background() {
    let stream = &mut Seed::new(3).stream(0);
    let mut events = aftershocks(stream, 2000);
    events.extend(steady(stream, 3000, Interval::new(-2000.0, DAYS), 300.0));
    events.extend([Event::new(-0.25, Point::new(1.0, 0.0), 5.2), Event::new(3.0, Point::default(), 5.6)]);
    let found = describe(events);
    assert_eq!(found.magnitude_gap, Some(0.9));
    assert_eq!((found.foreshocks.largest_mag, found.foreshocks.largest_days), (Some(5.2), Some(-0.25)));
    let zone = found.zone.unwrap();
    assert_relative_eq!(zone.length_km, 0.95 * 30.0, max_relative = 0.03);
    assert_relative_eq!(zone.width_km, 0.95 * 4.0, max_relative = 0.03);
    assert_relative_eq!(zone.azimuth_deg.unwrap(), 90.0, epsilon = 1.0);
    assert!(!found.migration.unwrap().spreads);
}

#[test]
fn a_swarm_is_told_by_its_course_and_its_front_gives_the_diffusivity() {
    let mut swarms = 0;
    for replicate in 0..20 {
        let stream = &mut Seed::new(4).stream(replicate);
        let found = describe(diffusing(stream, 1.0));
        swarms += usize::from(found.kind == SequenceKind::Swarm);
        assert_eq!(found.omori, None);
        assert_relative_eq!(found.migration.unwrap().diffusivity_m2_per_s.unwrap(), 1.0, max_relative = 0.15);

        let mut events = steady(stream, 2000, Interval::new(-3000.0, 500.0), 200.0);
        events.iter_mut().for_each(|event| event.mag = event.mag.min(3.5));
        let burst = steady(stream, 500, Interval::new(0.0, 1.0), 2.0).into_iter();
        events.extend(
            burst.map(|event| Event { time_days: 5.0 * stream.sample::<f64, _>(StandardNormal), ..event }),
        );
        swarms += usize::from(describe(events).kind == SequenceKind::Swarm);
    }
    assert!(swarms >= 36, "{swarms}");
}

#[test]
fn a_sequence_is_of_the_kind_that_gives_most_of_its_events() {
    let kind_after_a_swarm_of = |swarm: usize| {
        let stream = &mut Seed::new(6).stream(0);
        let mut events = aftershocks(stream, 400);
        events.extend(steady(stream, swarm, Interval::new(-10.0, -1.0), 3.0));
        describe(events).kind
    };
    assert_eq!(kind_after_a_swarm_of(200), SequenceKind::MainshockAftershock);
    assert_eq!(kind_after_a_swarm_of(2000), SequenceKind::Swarm);
}

#[test]
fn a_steady_stream_or_a_few_events_are_no_sequence() {
    for (replicate, (events, days, km)) in (0..60).zip(
        [(1, 9.0, 1.0), (10, 9.0, 1.0), (2000, 100.0, 3.0), (2000, 5000.0, 3.0), (5000, 1000.0, 100.0)]
            .into_iter()
            .cycle(),
    ) {
        let found =
            describe(steady(&mut Seed::new(5).stream(replicate), events, Interval::new(0.0, days), km));
        assert_eq!((found.kind, found.omori), (SequenceKind::Unclear, None), "{events} in {days} days");
    }
    assert_eq!(describe(vec![Event::new(0.0, Point::default(), 3.0); 200]).kind, SequenceKind::Unclear);
}

#[test]
fn the_stacked_fit_recovers_a_known_decay() {
    // Quantiles of (t + 0.01)^-0.8 up to 10 days, shared between 4 clusters.
    let (from, to) = (0.01_f64.powf(0.2), 10.01_f64.powf(0.2));
    let days: Vec<f64> =
        (0..4000).map(|k| (from + (to - from) * (f64::from(k) + 0.5) / 4000.0).powi(5) - 0.01).collect();
    let fit = fit_stacked(&days, 10.0, 4).unwrap();
    assert_relative_eq!(fit.p, 0.8, max_relative = 0.005);
    assert_relative_eq!(fit.c_days, 0.01, max_relative = 0.03);
    assert_relative_eq!(fit.k, 1000.0 * 0.2 / (to - from), max_relative = 0.01);
    assert_eq!(fit_stacked(&days[..19], 10.0, 4), None);
}
