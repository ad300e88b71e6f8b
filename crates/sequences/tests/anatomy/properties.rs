//! What must hold of each estimator: what leaves it unchanged, what it follows, and what it recovers.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;
use seismetry_clusters::{Event, Events};
use seismetry_numeric::{Interval, Seed};
use seismetry_sequences::{Anatomy, SequenceKind, SequenceSettings, fit_stacked, grown_radius_km};
use seismetry_spatial::Point;

use crate::{DAYS, aftershocks, aftershocks_by, describe, diffusing, magnitude, steady};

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

const UNCHANGED: Change =
    Change { order: 0, turn_deg: 0.0, origin: 0.0, added_mag: 0.0, time_factor: 1.0, length_factor: 1.0 };
/// Far above the rounding of a time or a place that is 10,000 from its origin.
const ROUNDING: f64 = 1e-6;

/// All but the unit of time, in which some rules are written.
fn changes() -> impl Strategy<Value = Change> {
    (any::<u64>(), 0.0..360.0, -1e4..1e4, -10..=10, 0.1..10.0).prop_map(
        |(order, turn_deg, origin, tenths, length_factor)| Change {
            order,
            turn_deg,
            origin,
            added_mag: f64::from(tenths) / 10.0,
            time_factor: 1.0,
            length_factor,
        },
    )
}

impl Change {
    /// The radius is fixed, since by default it follows the mainshock's magnitude.
    fn describe(self, events: &[Event]) -> Anatomy {
        let (sin, cos) = self.turn_deg.to_radians().sin_cos();
        let changed = |event: &Event| {
            let [x, y] = event.place.coordinates();
            let [x_km, y_km] =
                [x * cos + y * sin, y * cos - x * sin].map(|km| self.length_factor * km + self.origin);
            Event {
                time_days: self.time_factor * event.time_days + self.origin,
                place: Point::new(x_km, y_km).into(),
                depth_km: event.depth_km.map(|km| self.length_factor * km),
                mag: event.mag + self.added_mag,
            }
        };
        let mut events = Vec::from_iter(events.iter().map(changed));
        events.shuffle(&mut Seed::new(self.order).stream(0));
        let mut settings = SequenceSettings::default();
        (settings.radius_km, settings.days) = (Some(100.0 * self.length_factor), 365.0 * self.time_factor);
        settings.describe(&Events::new(events).unwrap()).unwrap()
    }
}

/// Between two directions that repeat every `period_deg`.
fn angle_deg(first_deg: f64, second_deg: f64, period_deg: f64) -> f64 {
    let apart_deg = (first_deg - second_deg).rem_euclid(period_deg);
    apart_deg.min(period_deg - apart_deg)
}

/// ∫ (t + c)^(-p) dt from 0 to `DAYS`.
fn integral(c_days: f64, p: f64) -> f64 {
    ((DAYS + c_days).powf(1.0 - p) - c_days.powf(1.0 - p)) / (1.0 - p)
}

fn log_likelihood(days: &[f64], [k, c_days, p]: [f64; 3]) -> f64 {
    days.iter().map(|days| k.ln() - p * (days + c_days).ln()).sum::<f64>() - k * integral(c_days, p)
}

fn delays_days(seed: u64, c_days: f64, p: f64) -> Vec<f64> {
    let events = aftershocks_by(&mut Seed::new(seed).stream(0), 2000, c_days, p);
    events[..2000].iter().map(|event| event.time_days).collect()
}

/// 1,000 events in 20 days, scattered by 0.2 km about a point that moves north and down.
fn running(seed: u64, [north_km_per_day, down_km_per_day]: [f64; 2]) -> Vec<Event> {
    let stream = &mut Seed::new(seed).stream(0);
    let event = |_| {
        let days: f64 = stream.random_range(0.0..20.0);
        let [east, north, down] = [(); 3].map(|()| 0.2 * stream.sample::<f64, _>(StandardNormal));
        let event =
            Event::new(days, Point::new(east, north + north_km_per_day * days), magnitude(stream, 4.5));
        Event { depth_km: Some(10.0 + down + down_km_per_day * days), ..event }
    };
    (0..1000).map(event).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn the_kind_and_the_decay_depend_on_no_order_origin_direction_or_unit_of_length(
        seed: u64, change in changes(),
    ) {
        let stream = &mut Seed::new(seed).stream(0);
        let mut events = aftershocks(stream, 1500);
        events.extend(steady(stream, 300, Interval::new(-300.0, DAYS), 10.0));
        // The first hours are incomplete.
        events.retain(|event| event.time_days <= 0.0 || event.mag >= 2.0 - 0.75 * event.time_days.log10());
        let [before, after] = [UNCHANGED, change].map(|change| change.describe(&events));
        prop_assert_eq!(
            (before.kind, before.confidence, before.members.len(), before.magnitude_gap),
            (after.kind, after.confidence, after.members.len(), after.magnitude_gap)
        );
        let (before, after) = (before.omori.unwrap(), after.omori.unwrap());
        prop_assert_eq!(before.events, after.events);
        assert_abs_diff_eq!(after.mc, before.mc + change.added_mag, epsilon = ROUNDING);
        // The search stops within 10⁻⁴ of the greatest log-likelihood, which is 0.014 standard errors.
        assert_abs_diff_eq!(after.p, before.p, epsilon = 0.03 * before.p_error);
        assert_abs_diff_eq!(after.k, before.k, epsilon = 0.03 * before.k_error);
        assert_abs_diff_eq!(after.c_days, before.c_days, epsilon = 0.03 * before.c_days_error);
    }

    #[test]
    fn c_and_k_follow_the_unit_of_time_while_c_is_too_short_for_its_prior(
        seed: u64, time_factor in 0.2..4.0_f64,
    ) {
        let events = aftershocks_by(&mut Seed::new(seed).stream(0), 1500, 0.002, 1.1);
        let [before, after] = [UNCHANGED, Change { time_factor, ..UNCHANGED }]
            .map(|change| change.describe(&events));
        // The choice of causes has priors in days too. In about one case in sixty a second cause comes or goes, which
        // can move p by a standard error.
        prop_assume!(before.causes.len() == after.causes.len());
        let (before, after) = (before.omori.unwrap(), after.omori.unwrap());
        // The edges of the cells may move against the events. A cell of a 25th of a decade blurs ln t by 0.03.
        assert_abs_diff_eq!(after.p, before.p, epsilon = 0.1 * after.p_error);
        assert_abs_diff_eq!(after.c_days, time_factor * before.c_days, epsilon = 0.1 * after.c_days_error);
        assert_abs_diff_eq!(
            after.k,
            time_factor.powf(before.p - 1.0) * before.k,
            epsilon = 0.1 * after.k_error
        );
    }

    #[test]
    fn the_decay_is_recovered_within_its_standard_errors(
        seed: u64, p in 0.8..1.4, c_days in 0.002..0.02, background in 0..1000_usize,
    ) {
        let stream = &mut Seed::new(seed).stream(0);
        let mut events = aftershocks_by(stream, 3000, c_days, p);
        events.extend(steady(stream, background, Interval::new(-300.0, DAYS), 10.0));
        let found = describe(events);
        prop_assert_eq!(found.kind, SequenceKind::MainshockAftershock);
        let fit = found.omori.unwrap();
        let k = 3000.0 / integral(c_days, p) * 10_f64.powf(2.0 - fit.mc);
        assert_abs_diff_eq!(fit.p, p, epsilon = 4.0 * fit.p_error);
        assert_abs_diff_eq!(fit.c_days, c_days, epsilon = 4.0 * fit.c_days_error);
        assert_abs_diff_eq!(fit.k, k, epsilon = 4.0 * fit.k_error);
    }

    #[test]
    fn the_stacked_fit_is_likelier_than_the_truth_by_no_more_than_chance(
        seed: u64, p in 0.6..1.6, c_days in 0.001..0.2, clusters in 1..50_usize,
    ) {
        let days = delays_days(seed, c_days, p);
        let fit = fit_stacked(&days, DAYS, clusters).unwrap();
        let gain = log_likelihood(&days, [fit.k * clusters as f64, fit.c_days, fit.p])
            - log_likelihood(&days, [days.len() as f64 / integral(c_days, p), c_days, p]);
        // Twice the gain is χ² with 2 degrees of freedom, as the count is fixed, and passes 18.4 once in 10,000
        // times. Counting in cells costs under a hundredth.
        prop_assert!((-0.01..9.2).contains(&gain), "{gain}");
    }

    #[test]
    fn the_stacked_fit_ignores_order_and_follows_the_unit_of_time(
        seed: u64, p in 0.6..1.6, factor in 0.1..24.0_f64,
    ) {
        let days = delays_days(seed, 0.01, p);
        let before = fit_stacked(&days, DAYS, 1).unwrap();
        let after =
            fit_stacked(&Vec::from_iter(days.iter().rev().map(|days| factor * days)), factor * DAYS, 1)
                .unwrap();
        let in_days = [after.k * factor.powf(1.0 - after.p), after.c_days / factor, after.p];
        // A hundredth is a step of a seventh of a standard error.
        let expected = log_likelihood(&days, [before.k, before.c_days, before.p]);
        assert_abs_diff_eq!(log_likelihood(&days, in_days), expected, epsilon = 0.01);
    }

    #[test]
    fn the_zone_and_the_migration_turn_and_scale_with_the_map(seed: u64, change in changes()) {
        let stream = &mut Seed::new(seed).stream(0);
        for events in [aftershocks(stream, 300), diffusing(stream, 1.0), running(seed, [0.2, 0.1])] {
            let [before, after] = [UNCHANGED, change].map(|change| change.describe(&events));
            let assert_scaled = |before: Option<f64>, after: Option<f64>, power: i32| {
                let expected = before.map_or(0.0, |before| before * change.length_factor.powi(power));
                assert_relative_eq!(after.unwrap_or(0.0), expected, max_relative = ROUNDING);
            };
            let (zone, turned) = (before.zone.unwrap(), after.zone.unwrap());
            assert_scaled(Some(zone.length_km), Some(turned.length_km), 1);
            assert_scaled(Some(zone.width_km), Some(turned.width_km), 1);
            assert_scaled(zone.depth_km.map(Interval::width), turned.depth_km.map(Interval::width), 1);
            if let Some(azimuth_deg) = zone.azimuth_deg {
                prop_assert!(
                    angle_deg(azimuth_deg + change.turn_deg, turned.azimuth_deg.unwrap(), 180.0) < ROUNDING
                );
            }

            let (before, after) = (before.migration.unwrap(), after.migration.unwrap());
            prop_assert_eq!(before.spreads, after.spreads);
            assert_scaled(Some(before.shift_km), Some(after.shift_km), 1);
            prop_assert!(
                angle_deg(before.shift_azimuth_deg + change.turn_deg, after.shift_azimuth_deg, 360.0)
                    < ROUNDING
            );
            assert_scaled(before.diffusivity_m2_per_s, after.diffusivity_m2_per_s, 2);
            // The azimuth of the axis is kept under 180°, so a turn may reverse it.
            let [speed, scaled] =
                [before, after].map(|moves| moves.along_strike.map(|drift| drift.km_per_day.abs()));
            assert_scaled(speed, scaled, 1);
        }
    }

    #[test]
    fn the_zone_is_the_rupture_that_the_aftershocks_fill(seed: u64, change in changes()) {
        let zone = change.describe(&aftershocks(&mut Seed::new(seed).stream(0), 2000)).zone.unwrap();
        let [length_km, width_km] = [30.0, 4.0].map(|km| km * change.length_factor);
        // The standard errors of the central 95% of an even spread, and of the axis of a thin one.
        let error = (0.95 * 0.05 / zone.events as f64).sqrt();
        let error_deg = (width_km / length_km / (zone.events as f64).sqrt()).to_degrees();
        assert_abs_diff_eq!(zone.length_km / length_km, 0.95, epsilon = 4.0 * error);
        assert_abs_diff_eq!(zone.width_km / width_km, 0.95, epsilon = 4.0 * error);
        prop_assert!(angle_deg(zone.azimuth_deg.unwrap(), 90.0 + change.turn_deg, 180.0) < 4.0 * error_deg);
    }

    #[test]
    fn a_swarm_that_runs_along_strike_and_rises_gives_its_speeds(
        seed: u64, azimuth_deg in 5.0..175.0, along in prop_oneof![-0.3..-0.1, 0.1..0.3], down in -0.3..-0.05,
    ) {
        let found = Change { turn_deg: azimuth_deg, ..UNCHANGED }.describe(&running(seed, [along, down]));
        let migration = found.migration.unwrap();
        for (drift, km_per_day) in
            [(migration.along_strike.unwrap(), along), (migration.in_depth.unwrap(), down)]
        {
            // A median is 1.25 times as uncertain as a mean. A run lasts 2 days, and all of them 20.
            let scatter_km = 0.2_f64.hypot(2.0 * km_per_day / 12_f64.sqrt());
            let error = 1.25 * scatter_km / 1000_f64.sqrt() / (20.0 / 12_f64.sqrt());
            prop_assert!(drift.moves);
            assert_abs_diff_eq!(drift.km_per_day, km_per_day, epsilon = 4.0 * error);
        }
    }

    #[test]
    fn a_diffusing_front_gives_its_diffusivity(seed: u64, log10_m2_per_s in -2.0..1.0) {
        let m2_per_s = 10_f64.powf(log10_m2_per_s);
        let found = UNCHANGED.describe(&diffusing(&mut Seed::new(seed).stream(0), m2_per_s));
        // The curve holds 95% of an even spread, give or take 0.7%. The origin, from ten events, is off by about 2% of
        // the front's last radius, which is 4% of its square.
        let ratio = found.migration.unwrap().diffusivity_m2_per_s.unwrap() / m2_per_s;
        prop_assert!((0.95 - 4.0 * 0.007..0.95 + 4.0 * 0.04).contains(&ratio), "{ratio}");
    }

    #[test]
    fn the_radius_grows_to_the_ring_that_holds_the_aftershocks_in_any_unit_of_time(
        seed: u64, reach_km in 20.0..60.0, factor in 0.1..10.0,
    ) {
        let stream = &mut Seed::new(seed).stream(1);
        let mut events = Vec::from_iter(
            delays_days(seed, 0.01, 1.1).into_iter().map(|days| (days, stream.random_range(0.0..reach_km))),
        );
        events.extend(
            (0..2000).map(|_| (stream.random_range(0.0..DAYS), 300.0 * stream.random::<f64>().sqrt())),
        );
        let radius_km = |factor: f64| {
            let events = events.iter().map(|&(days, km)| (factor * days, km));
            grown_radius_km(5.0, Interval::new(0.0, factor * DAYS), events).unwrap()
        };
        prop_assert_eq!(radius_km(1.0), radius_km(factor));
        // Each ring is 1.5 times as wide as the last, and one that is mostly background is left out.
        prop_assert!((reach_km / 1.5..1.5 * reach_km).contains(&radius_km(1.0)));
    }
}
