use proptest::prelude::*;
use rand::RngExt;
use seismetry_clusters::{Error, Event, Events, Proximity};
use seismetry_numeric::Seed;
use seismetry_spatial::LatLon;

use crate::{catalogues, distance_km, on_map, seeded};

fn eta(earlier: &Event, later: &Event, proximity: &Proximity) -> f64 {
    let r_km = distance_km(earlier, later, proximity.hypocentral).max(0.001);
    (later.time_days - earlier.time_days) / 365.25
        * r_km.powf(proximity.df)
        * 10_f64.powf(-proximity.b * earlier.mag)
}

#[track_caller]
fn assert_matches_brute_force(events: &[Event], proximity: &Proximity, every: usize) {
    let links =
        proximity.links(&Events::new(events.to_vec()).expect("they are valid")).expect("so are the settings");
    for (event, link) in events.iter().zip(links).step_by(every) {
        let earlier = events.iter().enumerate().filter(|(_, other)| other.time_days < event.time_days);
        let latest_first =
            |a: usize, b: usize| (events[b].time_days, b).partial_cmp(&(events[a].time_days, a));
        let nearest = earlier
            .map(|(index, other)| (eta(other, event, proximity), index))
            .min_by(|a, b| a.0.total_cmp(&b.0).then(latest_first(a.1, b.1).expect("times are finite")));
        assert_eq!(link.is_some(), nearest.is_some());
        let Some((link, (least, index))) = link.zip(nearest) else { continue };
        assert!((link.log10_eta() - least.log10()).abs() < 1e-7);
        if link.parent != index {
            // Two different events that tie in exact arithmetic may be rounded apart either way.
            let (found, expected) = (&events[link.parent], &events[index]);
            assert_ne!(found, expected);
            assert!((eta(found, event, proximity) / least - 1.0).abs() < 1e-9);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn parents_equal_brute_force(
        events in catalogues(),
        b in prop_oneof![Just(0.0), Just(1.0), 0.0..5.0],
        df in prop_oneof![Just(0.0), Just(1.6), 0.0..5.0],
        hypocentral: bool,
    ) {
        let mut proximity = Proximity::default();
        (proximity.b, proximity.df, proximity.hypocentral) = (b, df, hypocentral);
        assert_matches_brute_force(&events, &proximity, 1);
    }
}

#[test]
fn stretches_of_the_timeline_join_up_at_any_thread_count() {
    let mut stream = Seed::new(1).stream(0);
    let mut draw = |scale: f64| scale * stream.random::<f64>();
    let events: Vec<Event> = (0..20_000)
        .map(|_| on_map(draw(900.0).floor(), draw(9.0).powi(2), draw(50.0), -draw(1.0).log10()))
        .collect();
    assert_matches_brute_force(&events, &Proximity::default(), 41);

    let events = Events::new(events).unwrap();
    let [one, many] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Proximity::default().links(&events))
    });
    assert_eq!(one, many);
}

#[test]
fn a_tie_goes_to_the_latest() {
    let parent_of_last = |events: &[Event], df: f64| {
        let mut proximity = Proximity::default();
        proximity.df = df;
        proximity.links(&Events::new(events.to_vec()).unwrap()).unwrap().pop().flatten().unwrap().parent
    };
    // 10 years at 1 km, and 1 year at 10 km.
    let apart = [on_map(-365.25, 10.0, 0.0, 0.0), on_map(-3652.5, 1.0, 0.0, 0.0), on_map(0.0, 0.0, 0.0, 0.0)];
    assert_eq!(parent_of_last(&apart, 1.0), 0);
    let mirrored = [on_map(0.0, 3.0, 0.0, 2.0), on_map(0.0, -3.0, 0.0, 2.0), on_map(1.0, 0.0, 0.0, 2.0)];
    assert_eq!(parent_of_last(&mirrored, 1.6), 1);
}

#[test]
fn time_and_distance_share_the_magnitude() {
    let events = Events::new([on_map(0.0, 0.0, 0.0, 4.0), on_map(36.525, 6.0, 8.0, 1.0)]).unwrap();
    let link = Proximity::default().links(&events).unwrap()[1].unwrap();
    assert!((link.log10_t + 3.0).abs() < 1e-12 && (link.log10_r + 0.4).abs() < 1e-12);
}

#[test]
fn unusable_events_are_refused() {
    let good = on_map(0.0, 0.0, 0.0, 2.0);
    assert!(matches!(Events::new([]), Err(Error::Numeric(seismetry_numeric::Error::TooFew { .. }))));
    for bad in [on_map(f64::NAN, 0.0, 0.0, 2.0), on_map(0.0, 1e300, 0.0, 2.0), on_map(0.0, 0.0, 0.0, -999.0)]
    {
        assert!(matches!(
            Events::new([good, bad]),
            Err(Error::Numeric(seismetry_numeric::Error::InvalidValue { .. }))
        ));
    }
    assert_eq!(
        Events::new([good, Event::new(1.0, LatLon::new(0.0, 0.0).unwrap(), 2.0)]),
        Err(Error::MixedPlaces)
    );
    let mut proximity = Proximity::default();
    proximity.hypocentral = true;
    assert_eq!(proximity.links(&Events::new([good]).unwrap()), Err(Error::MissingDepth));
}
