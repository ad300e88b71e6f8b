//! The crate against plain twins, worked examples and known truth.
#![cfg(test)]

mod decluster;
mod families;
mod properties;
mod search;

use proptest::prelude::*;
use seismetry_clusters::Event;
use seismetry_spatial::{LatLon, Place, Point};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

fn on_map(time_days: f64, x_km: f64, y_km: f64, mag: f64) -> Event {
    Event::new(time_days, Point::new(x_km, y_km), mag)
}

fn distance_km(a: &Event, b: &Event, hypocentral: bool) -> f64 {
    let along_km = match (a.place, b.place) {
        (Place::Geographic(a), Place::Geographic(b)) => a.distance_km(b),
        (Place::Planar(a), Place::Planar(b)) => a.distance_km(b),
        _ => unreachable!("places are of one kind"),
    };
    along_km.hypot(a.depth_km.zip(b.depth_km).filter(|_| hypocentral).map_or(0.0, |(a, b)| a - b))
}

/// Catalogues in no order, with many equal times, places and magnitudes: on a plane, across the
/// 180° meridian, at a pole, and all over the globe.
fn catalogues() -> impl Strategy<Value = Vec<Event>> {
    let unit = || prop_oneof![(-2..=2).prop_map(|step| f64::from(step) / 2.0), -1.0..1.0, -0.01..0.01];
    let mag = prop_oneof![3 => (0..3).prop_map(f64::from), 3 => -1.0..4.0, 1 => 4.0..7.0];
    let rows = prop::collection::vec(([unit(), unit(), unit(), unit()], mag), 1..300);
    (0..4, rows).prop_map(|(layout, rows)| {
        let event = |([t, x, y, z], mag): ([f64; 4], f64)| {
            let globe = |latitude, longitude| {
                Place::from(LatLon::new(latitude, longitude).expect("it is on the globe"))
            };
            let place = match layout {
                0 => Point::new(40.0 * x, 40.0 * y).into(),
                1 => globe(-17.0 + 0.3 * y, 180.0 + 0.3 * x),
                2 => globe(89.5 + 0.5 * y, 180.0 * x),
                _ => globe(90.0 * y, 180.0 * x),
            };
            Event { time_days: 100.0 * t, place, depth_km: Some(10.0 + 10.0 * z), mag }
        };
        rows.into_iter().map(event).collect()
    })
}
