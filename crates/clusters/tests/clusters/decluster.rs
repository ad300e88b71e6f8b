use proptest::prelude::*;
use rand::RngExt;
use seismetry_clusters::{ClusterSettings, Event, Events, GardnerKnopoff, Reasenberg, Thinning, WindowSizes};
use seismetry_numeric::{Seed, mean};

use crate::{catalogues, distance_km, on_map, seeded};

/// Indices from the largest event down, and of equal ones from the earliest.
fn by_size(events: &[Event]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..events.len()).collect();
    order.sort_by(|&a, &b| {
        events[b].mag.total_cmp(&events[a].mag).then(events[a].time_days.total_cmp(&events[b].time_days))
    });
    order
}

fn plain_gardner_knopoff(events: &[Event]) -> Vec<usize> {
    let mut mainshocks = vec![usize::MAX; events.len()];
    for index in by_size(events) {
        let (main, m) = (&events[index], events[index].mag);
        let days = 10_f64.powf(if m < 6.5 { 0.5409 * m - 0.547 } else { 0.032 * m + 2.7389 });
        if mainshocks[index] == usize::MAX {
            for (event, claim) in events.iter().zip(&mut mainshocks).filter(|pair| *pair.1 == usize::MAX) {
                let is_near = distance_km(main, event, false) <= 10_f64.powf(0.1238 * m + 0.983);
                if is_near && (event.time_days - main.time_days).abs() <= days {
                    *claim = index;
                }
            }
        }
    }
    mainshocks
}

/// For events in order of time. Clusters are numbered as they begin, and a merged one takes the lowest number.
fn plain_reasenberg(events: &[Event], hypocentral: bool, [error_km, depth_error_km]: [f64; 2]) -> Vec<usize> {
    let apart_km = |a: &Event, b: &Event| {
        let down_km = a.depth_km.zip(b.depth_km).filter(|_| hypocentral).map_or(0.0, |(a, b)| (a - b).abs());
        (distance_km(a, b, false) - 1.5 * error_km).max(0.0).hypot((down_km - depth_error_km).max(0.0))
    };
    let radius_km = |event: &Event| 0.011 * 10_f64.powf(0.4 * event.mag);
    let (mut labels, mut largest) = (vec![None::<usize>; events.len()], Vec::<usize>::new());
    for (i, event) in events.iter().enumerate() {
        let own = *labels[i].get_or_insert(largest.len());
        if own == largest.len() {
            largest.push(i);
        } else if event.mag >= events[largest[own]].mag {
            largest[own] = i;
        }
        let main = &events[largest[own]];
        let delta_m = (0.5 * main.mag - 1.5).max(0.0);
        let tau = (20_f64.ln() * (event.time_days - main.time_days)
            / 10_f64.powf(2.0 * (delta_m - 1.0) / 3.0))
        .clamp(1.0, 10.0);
        let joins = |&j: &usize| {
            let later = &events[j];
            let is_near = apart_km(event, later) <= 10.0 * radius_km(event)
                || (tau > 1.0 && apart_km(main, later) <= radius_km(main));
            is_near && later.time_days - event.time_days <= tau
        };
        let joined = Vec::from_iter((i + 1..events.len()).filter(joins));
        let met = Vec::from_iter(joined.iter().filter_map(|&j| labels[j]).chain([own]));
        for (j, label) in labels.iter_mut().enumerate() {
            if joined.contains(&j) || label.is_some_and(|label| met.contains(&label)) {
                *label = met.iter().copied().min();
            }
        }
    }
    let order = by_size(events);
    labels.iter().map(|label| *order.iter().find(|&&k| labels[k] == *label).expect("it has one")).collect()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn gardner_knopoff_equals_its_plain_twin(events in catalogues()) {
        let found = GardnerKnopoff::default().decluster(&Events::new(events.clone()).unwrap()).unwrap();
        prop_assert_eq!(found.mainshocks, plain_gardner_knopoff(&events));
    }

    #[test]
    fn reasenberg_equals_its_plain_twin(mut events in catalogues(), hypocentral: bool, has_errors: bool) {
        events.sort_by(|a, b| a.time_days.total_cmp(&b.time_days));
        let mut settings = Reasenberg::default();
        settings.hypocentral = hypocentral;
        settings.location_errors_km = if has_errors { [1.5, 2.0] } else { [0.0; 2] };
        let found = settings.decluster(&Events::new(events.clone()).unwrap()).unwrap();
        prop_assert_eq!(found.mainshocks, plain_reasenberg(&events, hypocentral, settings.location_errors_km));
    }

    #[test]
    fn the_mainshocks_are_those_of_the_forest(events in catalogues()) {
        let events = Events::new(events).unwrap();
        let found = ClusterSettings::default().link(&events).unwrap().grouping(&events).mainshocks;
        let forest = ClusterSettings::default().find(events).unwrap();
        let expected = Vec::from_iter(forest.memberships().map(|(cluster, _)| forest.clusters()[cluster].mainshock));
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn each_window_has_the_size_that_its_formula_gives() {
    for (windows, mag, km, days) in [
        (WindowSizes::Uhrhammer, 5.0, 20.005, 27.249),
        (WindowSizes::Gruenthal, 5.0, 56.628, 219.02),
        (WindowSizes::Gruenthal, 7.0, 85.541, 928.97),
        (WindowSizes::Gruenthal, -1.0, 5.871, 0.019_255),
    ] {
        let mut settings = GardnerKnopoff::default();
        settings.windows = windows;
        let is_claimed = |days, km| {
            let events = Events::new([on_map(0.0, 0.0, 0.0, mag), on_map(days, km, 0.0, -2.0)]).unwrap();
            !settings.decluster(&events).unwrap().is_background()[1]
        };
        assert!(is_claimed(0.999 * days, 0.999 * km), "{windows:?} {mag}");
        assert!(!is_claimed(1.001 * days, 0.0) && !is_claimed(0.0, 1.001 * km), "{windows:?} {mag}");
    }
}

#[test]
fn the_foreshock_window_can_be_closed() {
    let events = Events::new([on_map(0.0, 0.0, 0.0, 2.0), on_map(1.0, 1.0, 0.0, 5.0)]).unwrap();
    let mut settings = GardnerKnopoff::default();
    assert_eq!(settings.decluster(&events).unwrap().mainshocks, [1, 1]);
    settings.foreshock_window = 0.0;
    assert_eq!(settings.decluster(&events).unwrap().mainshocks, [0, 1]);
}

#[test]
fn thinning_removes_planted_aftershocks_and_repeats_at_any_thread_count() {
    let mut stream = Seed::new(1).stream(0);
    let mut draw = |scale: f64| scale * stream.random::<f64>();
    let mut events: Vec<Event> =
        (0..1000).map(|_| on_map(draw(7000.0), draw(300.0), draw(300.0), 2.0)).collect();
    events.extend((0..500).map(|_| on_map(3000.0 + draw(5.0), 100.0 + draw(3.0), 100.0 + draw(3.0), 2.0)));
    let events = Events::new(events).unwrap();
    let [thinned, again] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Thinning::default().decluster(&events, Seed::new(2)).unwrap())
    });
    assert_eq!(thinned, again);

    // In a Poisson catalogue η and κ have one law, close to the exponential, whose geometric mean
    // is g = 0.561 of its mean. The mean of min(1, η/g) is then (1 - exp(-g))/g = 0.765.
    let (background, planted) = thinned.probabilities.split_at(1000);
    assert!((mean(background.iter().copied()).unwrap() - 0.765).abs() < 0.04);
    assert!(planted.iter().sum::<f64>() < 3.0);
    let kept = thinned.is_background.iter().filter(|&&kept| kept).count() as f64;
    assert!((kept - thinned.probabilities.iter().sum::<f64>()).abs() < 35.0);
}

/// A year of independent events with b = 1, on a square that gives them this density.
pub(crate) fn independent(count: usize, per_km2: f64, seed: u64) -> Vec<Event> {
    let (mut stream, side_km) = (Seed::new(seed).stream(0), (count as f64 / per_km2).sqrt());
    let mut draw = |scale: f64| scale * stream.random::<f64>();
    let event = |_| on_map(draw(365.25), draw(side_km), draw(side_km), 2.0 - (1.0 - draw(1.0)).log10());
    (0..count).map(event).collect()
}

pub(crate) fn kept(events: Vec<Event>) -> Vec<bool> {
    let events = Events::new(events).expect("the events are valid");
    ClusterSettings::default().link(&events).expect("they can be linked").grouping(&events).is_background()
}

#[test]
fn families_keep_independent_events_at_any_density() {
    for per_km2 in [0.001, 0.01, 0.1, 1.0, 10.0, 100.0] {
        for (count, seed) in
            [100, 300, 3000].into_iter().flat_map(|count| (0..5).map(move |seed| (count, seed)))
        {
            let share = mean(kept(independent(count, per_km2, seed)).into_iter().map(f64::from)).unwrap();
            assert!(share >= 0.9, "{share} of {count} events at {per_km2} per km², seed {seed}");
        }
    }
}

#[test]
fn historical_earthquakes_and_a_mistyped_year_leave_independent_events_alone() {
    let mut events = independent(2000, 10.0, 1);
    events[0].time_days += 800.0 * 365.25;
    events
        .extend((1..30).map(|decade| on_map(-3652.5 * f64::from(decade), 5.0, 5.0 + f64::from(decade), 5.0)));
    let share = mean(kept(events).into_iter().map(f64::from)).unwrap();
    assert!(share > 0.95, "{share}");
}

#[test]
fn a_lone_sequence_shows_no_background_and_is_one_family() {
    // Quantiles of a decay with p = 0.8 over ten days, after an M 6.5.
    let mut events = independent(2000, 5.0, 1);
    for (rank, event) in (0..).zip(&mut events) {
        event.time_days = 10.0 * (f64::from(rank) / 2000.0).powi(5);
    }
    events[0].mag = 6.5;
    let forest = ClusterSettings::default().find(Events::new(events).unwrap()).unwrap();
    assert!(!forest.chance.shows_background && forest.clusters().len() < 20, "{:?}", forest.counts);
}

#[test]
fn the_first_day_of_aftershocks_is_no_background_though_its_rate_is_steady() {
    let mut events = independent(300, 1.0, 1);
    events.iter_mut().for_each(|event| event.time_days /= 365.25);
    let with_mainshock_at = |time_days| [&events[..], &[on_map(time_days, 8.0, 8.0, 6.0)]].concat();
    let share = |events| mean(kept(events).into_iter().map(f64::from)).unwrap();
    assert!(share(with_mainshock_at(0.0)) < 0.05);
    // The same rate before it shows that these events would have come anyway.
    assert!(share(with_mainshock_at(0.4)) > 0.9);
}
