//! Each detector on events that were spoiled in a known way, and on the same events left alone.
#![cfg(test)]

use rand::RngExt;
use seismetry_numeric::Seed;
use seismetry_quality::*;
use seismetry_spatial::{Epicentres, LatLon, Point};

const DAY_MICROS: i64 = 86_400_000_000;

/// Events spread evenly through a cube of 20 km.
fn cube(events: usize, seed: u64) -> (Vec<Point>, Vec<f64>) {
    let stream = &mut Seed::new(seed).stream(0);
    let mut km = || stream.random_range(0.0..20.0);
    (0..events).map(|_| (Point::new(km(), km()), km())).unzip()
}

fn artefacts(points: &[Point], depths_km: &[f64]) -> Vec<Artefact> {
    let sites = Sites::new(Epicentres::Planar(points));
    [sites.depth_artefacts(depths_km), sites.epicentre_artefacts()].concat()
}

fn codes(found: &[Artefact]) -> Vec<&'static str> {
    found.iter().map(|artefact| artefact.flaw.code()).collect()
}

fn repeated(counts: &[(f64, usize)]) -> Vec<f64> {
    counts.iter().flat_map(|&(value, count)| vec![value; count]).collect()
}

#[test]
fn rounding_alone_seldom_passes_for_a_fixed_depth() {
    let has_pile = |&(seed, per_km): &(u64, f64)| {
        let depths_km = cube([30, 300, 1000, 3000][seed as usize % 4], seed).1;
        let rounded = Vec::from_iter(depths_km.iter().map(|km| (km * per_km).round() / per_km));
        !FixedDepths::find(&rounded).piles.is_empty()
    };
    let trials = (0..100).flat_map(|seed| [1.0, 10.0, 100.0].map(|per_km| (seed, per_km)));
    assert!(trials.filter(has_pile).count() <= 6);
}

#[test]
fn defaults_are_found_among_measured_depths_and_among_each_other() {
    let defaults = [(10.0, 60), (0.0, 30)];
    let depths_km =
        [cube(2910, 1).1, repeated(&[(10.0, 60), (-0.0, 15), (0.0, 15), (f64::NAN, 500)])].concat();
    assert_eq!(FixedDepths::find(&depths_km), FixedDepths { piles: defaults.to_vec(), share: 0.03 });
    assert_eq!(FixedDepths::find(&repeated(&defaults)), FixedDepths { piles: defaults.to_vec(), share: 1.0 });

    let few = repeated(&[(4.2, 1), (7.7, 1), (10.0, 6), (12.1, 1), (15.3, 1)]);
    assert!(FixedDepths::find(&few).spoil_all_depths());
    let whole_km = repeated(&[(1.0, 100), (2.0, 300), (3.0, 400), (4.0, 200)]);
    assert_eq!(FixedDepths::find(&whole_km).piles, []);
}

#[test]
fn a_stack_is_no_fixed_depth_and_counts_once() {
    let (mut points, mut depths_km) = cube(2000, 2);
    assert_eq!(artefacts(&points, &depths_km), []);
    points[..100].fill(Point::new(3.217, 4.913));
    depths_km[..100].fill(7.31);
    depths_km[500] = 300.0;
    let found = artefacts(&points, &depths_km);
    assert_eq!(codes(&found), ["depth_outliers", "stacked_epicentres"]);
    let cleaned = Cleaned::new(Epicentres::Planar(&points), &depths_km, &found, Seed::new(1));
    assert_eq!(cleaned.kept, Vec::from_iter([0].into_iter().chain(100..500).chain(501..2000)));
    assert_eq!((cleaned.epicentres(), &cleaned.depths_km), (None, &None));
}

#[test]
fn spreading_undoes_rounding_and_stays_in_the_cell() {
    let (points, depths_km) = cube(2000, 3);
    let points =
        Vec::from_iter(points.iter().map(|point| Point::new(point.x_km.round(), point.y_km.round())));
    let depths_km = Vec::from_iter(depths_km.iter().map(|km| km.round()));
    let found = artefacts(&points, &depths_km);
    assert_eq!(codes(&found), ["rounded_depths", "rounded_coordinates"]);

    let cleaned = Cleaned::new(Epicentres::Planar(&points), &depths_km, &found, Seed::new(1));
    let (Some(Epicentres::Planar(moved)), Some(spread_km)) = (cleaned.epicentres(), &cleaned.depths_km)
    else {
        panic!("nothing was spread");
    };
    assert_eq!(artefacts(moved, spread_km), []);
    assert!(
        moved.iter().zip(&points).all(|(new, &old)| Point::new(new.x_km.round(), new.y_km.round()) == old)
    );
    assert!(spread_km.iter().zip(&depths_km).all(|(new, &old)| new.round() == old));
}

#[test]
fn slight_artefacts_are_named_only_when_they_should_be() {
    let found = |step: f64, depth: fn(f64) -> f64, magnitude: fn(f64) -> f64, types: [&str; 2]| {
        let numbers = || (1..=200).map(f64::from);
        let places = Vec::from_iter(numbers().map(|n| LatLon::new(n * step, 3.0 * n * step).unwrap()));
        let (sites, depths_km) =
            (Sites::new(Epicentres::Geographic(&places)), Vec::from_iter(numbers().map(depth)));
        let found = [
            sites.fine_rounding(),
            sites.depth_artefacts(&depths_km).into_iter().find(|found| found.flaw.rounding_km().is_none()),
            negative_depths(&depths_km),
            zero_magnitudes(&Vec::from_iter(numbers().map(magnitude))),
            mixed_magnitude_types(types.repeat(100)),
        ];
        codes(&Vec::from_iter(found.into_iter().flatten()))
    };
    assert_eq!(found(0.01237, |n| n % 10.0, |n| n % 4.0, ["ML", "ml"]), [""; 0]);
    assert_eq!(
        found(0.01, |n| -n.min(150.0), |n| (n - 50.0).max(0.0) / 30.0, ["ML", "Mw"]),
        [
            "rounded_coordinates",
            "fixed_depths",
            "negative_depths",
            "zero_magnitudes",
            "mixed_magnitude_types"
        ]
    );
}

#[test]
fn a_message_escapes_the_names_of_types() {
    assert!(!mixed_magnitude_types(["ML", "M\u{1b}"]).unwrap().message.contains('\u{1b}'));
}

#[test]
fn zeros_stand_out_where_detection_fades_towards_them() {
    let with_zeros = |zeros| {
        unknown_zeros(&repeated(&[(0.0, zeros), (0.1, 3), (0.2, 10), (0.3, 50), (0.4, 120), (0.5, 250)]))
            .len()
    };
    assert_eq!([6, 30].map(with_zeros), [0, 30]);
}

#[test]
fn the_history_shows_gaps_repeats_and_changes() {
    let stream = &mut Seed::new(4).stream(0);
    let mut times = Vec::from_iter((0..3000).map(|_| stream.random_range(0..1000 * DAY_MICROS)));
    times.sort_unstable();
    assert_eq!((time_artefacts(&times), repeated_solutions(&times)), (vec![], None));

    let with_gap =
        Vec::from_iter(times.iter().copied().filter(|time| !(400..500).contains(&(time / DAY_MICROS))));
    assert!(time_artefacts(&with_gap)[0].message.contains("days with no events after 1971-02-0"));
    let days = Vec::from_iter(times.iter().map(|time| time - time % DAY_MICROS));
    assert_eq!(codes(&time_artefacts(&days)), ["whole_day_times"]);
    let twice = Vec::from_iter(times.iter().flat_map(|&time| [time, time + 1000]));
    assert!(repeated_solutions(&twice).unwrap().events.abs_diff(3000) < 5);

    let mut events = Vec::from_iter(times.iter().map(|&unix_micros| Measured {
        unix_micros,
        mag: 1.0 - stream.random_range(1e-4..1.0_f64).log10(),
        kind: Some("ML"),
    }));
    assert_eq!(magnitude_artefacts(&events), []);
    events[..1500].iter_mut().for_each(|event| (event.mag, event.kind) = (event.mag + 0.7, Some("Md")));
    assert_eq!(
        codes(&magnitude_artefacts(&events))[..2],
        ["changing_completeness", "changing_magnitude_type"]
    );
}

#[test]
fn empty_and_mismatched_slices_show_nothing() {
    let (points, depths_km) = cube(100, 5);
    assert_eq!([artefacts(&[], &depths_km), artefacts(&points, &[])].concat(), []);
    assert_eq!(
        [time_artefacts(&[]), time_artefacts(&[i64::MAX, i64::MIN]), magnitude_artefacts(&[])].concat(),
        []
    );
    assert_eq!(FixedDepths::find(&[f64::NAN]), FixedDepths { piles: vec![], share: 0.0 });
}

#[test]
fn only_events_beyond_a_void_are_strays_and_only_impossible_ones_are_misplaced() {
    let found = |more: &[(f64, f64)]| {
        let cluster = cube(400, 1).0.into_iter().map(|at| (42.0 + at.y_km / 100.0, 13.0 + at.x_km / 100.0));
        let places =
            cluster.chain(more.iter().copied()).map(|(north, east)| LatLon::new(north, east).unwrap());
        let places = Vec::from_iter(places);
        [stray_epicentres, misplaced_epicentres]
            .map(|find| find(Epicentres::Geographic(&places)).map_or(0, |it| it.events))
    };
    let along = |count: u32, [north, east]: [f64; 2]| {
        Vec::from_iter((0..count).map(|n| (north + 0.005 * f64::from(n), east)))
    };
    assert_eq!(found(&[]), [0, 0]);
    assert_eq!(found(&[(42.1, -13.1), (13.1, 42.1), (0.0, 0.0)]), [3, 3]);
    // Many at no place, and many that lost their sign.
    assert_eq!([found(&[(0.0, 0.0); 30]), found(&along(30, [42.0, -13.1]))], [[30, 30]; 2]);
    // A lone earthquake 200 km off, a second zone there, and seismicity that thins out gradually.
    assert_eq!([found(&[(44.0, 13.0)]), found(&along(30, [44.0, 13.0]))], [[1, 0], [0, 0]]);
    assert_eq!(found(&[(42.5, 13.0), (43.5, 13.0), (46.0, 13.0), (55.0, 13.0)]), [0, 0]);
}
