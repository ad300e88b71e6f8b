//! What must hold of each estimator: what leaves it unchanged, what it follows, and what it recovers.

use std::sync::LazyLock;

use proptest::prelude::*;
use rand::RngExt;
use seismetry_faults::numeric::{Confidence, Seed};
use seismetry_faults::spatial::{LatLon, LocalProjection, Point, Point3, Vector};
use seismetry_faults::{Attitude, FaultSettings, Faults, Locations, Mechanism};

use crate::{find, two_faults};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        // Each try is a search, and a smaller seed is no simpler.
        max_shrink_iters: 0,
        ..Default::default()
    }
}

/// A slab that is filled evenly with events.
#[derive(Clone, Copy, Debug)]
struct Truth {
    attitude: Attitude,
    length_km: f64,
    width_km: f64,
    thickness_km: f64,
    seed: u64,
}

const ON_FAULT: usize = 600;

prop_compose! {
    fn truths(least_dip_deg: f64)(
        strike_deg in 0.0..360.0, dip_deg in least_dip_deg..=90.0, log10_km in -1.0..2.0,
        aspect in 1.0..3.0, thinness in 0.01..0.04, seed: u64,
    ) -> Truth {
        let (attitude, width_km) = (Attitude::plane(strike_deg, dip_deg), 10_f64.powf(log10_km));
        Truth { attitude, length_km: aspect * width_km, width_km, thickness_km: thinness * width_km, seed }
    }
}

impl Truth {
    /// Those on the fault, and then a tenth as many strays in a cube round it.
    fn events(self) -> Vec<Point3> {
        let mut stream = Seed::new(self.seed).stream(0);
        let (normal, along) = (self.attitude.normal(), Vector::tilted(90.0, self.attitude.strike_deg));
        let event = |index: usize| {
            let sides_km = if index < ON_FAULT {
                [self.length_km, self.width_km, self.thickness_km]
            } else {
                [self.length_km; 3]
            };
            let [x, y, z] = sides_km.map(|km| km * stream.random_range(-0.5..0.5));
            (along * x + along.cross(normal) * y + normal * z - Vector::UP * self.length_km).to_point()
        };
        (0..ON_FAULT + ON_FAULT / 10).map(event).collect()
    }

    /// A plane that is tilted by more than this leaves the slab.
    fn leeway_deg(self) -> f64 {
        (self.thickness_km / self.width_km).to_degrees()
    }
}

fn turned(attitude: Attitude, turn_deg: f64) -> Attitude {
    Attitude::plane(attitude.strike_deg + turn_deg, attitude.dip_deg.unwrap())
}

static TWO_FAULTS: LazyLock<Faults> = LazyLock::new(|| find(&two_faults()));

fn carried(points: &[Point3], turn_deg: f64, origin_km: f64, scale: f64) -> Vec<Point3> {
    let (sin, cos) = turn_deg.to_radians().sin_cos();
    let carry = |at: &Point3| {
        let (east, north) = (at.x_km * cos + at.y_km * sin, at.y_km * cos - at.x_km * sin);
        Point3::new(scale * east + origin_km, scale * north - origin_km, scale * at.depth_km + 2.0)
    };
    points.iter().map(carry).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} ± {tolerance}");
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn a_fault_of_any_attitude_and_size_is_recovered(truth in truths(20.0)) {
        let found = find(&truth.events());
        prop_assert_eq!((found.confidence, found.sets.len(), found.segments.len()), (Confidence::Firm, 1, 1));
        let (set, surface, segment) = (found.sets[0], &found.surfaces[0], found.segments[0]);
        assert_near(set.attitude.angle_to_deg(truth.attitude), 0.0, set.uncertainty_deg);
        assert_near(surface.attitude.angle_to_deg(truth.attitude), 0.0, truth.leeway_deg());
        assert_near(segment.attitude.angle_to_deg(truth.attitude), 0.0, truth.leeway_deg());

        // The standard errors of the central 98% of an even spread, and of its standard deviation.
        let [side_error, thickness_error] = [0.02, 0.2].map(|variance| (variance / ON_FAULT as f64).sqrt());
        assert_near(segment.length_km / truth.length_km, 1.0, 4.0 * side_error);
        assert_near(segment.width_km.unwrap() / truth.width_km, 1.0, 4.0 * side_error);
        // The surface is fitted to a sample of the events, and its own error, up to half their scatter, adds to that.
        let thickness = surface.thickness_km / truth.thickness_km;
        prop_assert!(
            (1.0 - 4.0 * thickness_error..1_f64.hypot(0.5) + 4.0 * thickness_error).contains(&thickness)
        );
        // Each of the four edges is known to about the spacing of the events.
        let area_km2 = truth.length_km * truth.width_km;
        let rim_km2 = 2.0 * (truth.length_km + truth.width_km) * (area_km2 / ON_FAULT as f64).sqrt();
        assert_near(surface.area_km2.unwrap(), area_km2, rim_km2);
    }

    #[test]
    fn the_trend_of_an_upright_fault_is_recovered_from_its_epicentres(truth in truths(90.0)) {
        let mut settings = FaultSettings::default();
        settings.epicentral = true;
        let found = settings.find(Locations::new(&truth.events()), Seed::new(1)).unwrap();
        let (set, surface) = (found.sets[0], &found.surfaces[0]);
        prop_assert_eq!((set.attitude.dip_deg, surface.width_km), (None, None));
        assert_near(set.attitude.angle_to_deg(truth.attitude), 0.0, set.uncertainty_deg);
        assert_near(surface.attitude.angle_to_deg(truth.attitude), 0.0, truth.leeway_deg());
    }

    /// Events are merged and sampled along the axes, so a turn is not exact: a surface may tilt within its thickness.
    ///
    /// The number of segments is not held. In about one frame in a hundred an edge of the first fault curls, and is
    /// cut into small segments with false dips.
    #[test]
    fn faults_turn_move_and_scale_with_their_events(
        turn_deg in 0.0..360.0, origin_km in -4000.0..4000.0, log10_scale in -3.0..2.0,
    ) {
        let (points, scale) = (two_faults(), 10_f64.powf(log10_scale));
        let (before, after) = (&*TWO_FAULTS, find(&carried(&points, turn_deg, origin_km, scale)));
        prop_assert_eq!(
            (before.confidence, before.sets.len(), before.surfaces.len()),
            (after.confidence, after.sets.len(), after.surfaces.len())
        );
        let angle_deg = |before: Attitude, after| turned(before, turn_deg).angle_to_deg(after);
        for (before, after) in before.sets.iter().zip(&after.sets) {
            assert_near(angle_deg(before.attitude, after.attitude), 0.0, before.uncertainty_deg / 10.0);
            assert_near(after.scale_km / before.scale_km / scale, 1.0, 0.01);
        }
        for (before, after) in before.segments.iter().zip(&after.segments) {
            let width_km = before.width_km.unwrap();
            let leeway_deg = (before.thickness_km / width_km).to_degrees();
            let spacing_km = scale * (before.length_km * width_km / before.events as f64).sqrt();
            let centre = carried(&[before.centre], turn_deg, origin_km, scale)[0];
            assert_near(angle_deg(before.attitude, after.attitude), 0.0, leeway_deg);
            assert_near(centre.on_map().distance_km(after.centre.on_map()), 0.0, spacing_km);
            assert_near(after.length_km, scale * before.length_km, spacing_km);
        }
        let moved = (0..points.len()).filter(|&event| before.surface_of(event) != after.surface_of(event));
        prop_assert!(moved.count() < points.len() / 20);
    }

    #[test]
    fn the_order_of_the_events_changes_nothing(truth in truths(20.0)) {
        let mut points = truth.events();
        let before = find(&points);
        points.reverse();
        let after = find(&points);
        prop_assert_eq!(
            (&before.sets, &before.surfaces, &before.segments),
            (&after.sets, &after.surfaces, &after.segments)
        );
        prop_assert!(
            (0..points.len()).rev().enumerate().all(|(now, was)| after.plane_of(now) == before.plane_of(was))
        );
    }

    #[test]
    fn a_strike_is_from_north_where_the_fault_is_and_not_where_the_map_is_centred(
        truth in truths(20.0), latitude in -70.0..70.0, longitude in -180.0..180.0, east_km in -300.0..300.0,
    ) {
        let truth = Truth { length_km: 10.0, width_km: 6.0, thickness_km: 0.2, ..truth };
        let own_map = LocalProjection::new(LatLon::new(latitude, longitude).unwrap());
        let far_map = LocalProjection::new(own_map.unproject(Point::new(east_km, 0.0)).unwrap());
        let written = |point: Point3| {
            let place = own_map.unproject(point.on_map()).unwrap();
            (place, far_map.project(place).at_depth(point.depth_km))
        };
        let (places, points): (Vec<_>, Vec<_>) = truth.events().into_iter().map(written).unzip();
        let locations = Locations::new(&points).written_as(&places, far_map);
        let found = FaultSettings::default().find(locations, Seed::new(1)).unwrap();
        assert_near(found.segments[0].attitude.angle_to_deg(truth.attitude), 0.0, truth.leeway_deg());
        assert_near(found.sets[0].attitude.angle_to_deg(truth.attitude), 0.0, found.sets[0].uncertainty_deg);
    }

    #[test]
    fn the_misfit_to_mechanisms_is_the_angle_by_which_they_were_tilted(
        truth in truths(50.0), tilt_deg in 10.0..30.0,
    ) {
        let found = find(&truth.events());
        // In pure dip-slip the auxiliary plane is over 45° away.
        let mechanism =
            Mechanism::new(truth.attitude.strike_deg, truth.attitude.dip_deg.unwrap() - tilt_deg, 90.0)
                .unwrap();
        let mechanisms = Vec::from_iter((0..ON_FAULT).step_by(3).map(|event| (event, mechanism)));
        let agreement = found.compare_with(&mechanisms, Seed::new(1)).unwrap();
        assert_near(agreement.median_angle_deg, tilt_deg, found.sets[0].uncertainty_deg);
        // No plane is farther than this from one of a grid of 5°.
        assert_near(agreement.constant_median_angle_deg, 0.0, 2.5_f64.hypot(2.5));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_misfit_is_the_same_after_a_turn_a_reversed_slip_or_a_swap_of_the_nodal_planes(
        strike_deg in 0.0..360.0,
        dip_deg in 0.0..90.0,
        rake_deg in -180.0..180.0,
        plane in (0.0..360.0, 0.0..90.0),
        turn_deg in -360.0..0.0,
    ) {
        let plane = Attitude::plane(plane.0, plane.1);
        let mechanism = Mechanism::new(strike_deg, dip_deg, rake_deg).unwrap();
        let misfit = mechanism.misfit(plane);
        let [first, second] = mechanism.nodal_planes.map(|nodal| [nodal.strike_deg, nodal.dip_deg.unwrap()]);
        let turned_mechanism = Mechanism::new(strike_deg + turn_deg, dip_deg, rake_deg).unwrap();
        for (other, nodal_plane) in [
            (turned_mechanism.misfit(turned(plane, turn_deg)), misfit.nodal_plane),
            (
                Mechanism::new(strike_deg, dip_deg, rake_deg + 180.0).unwrap().misfit(plane),
                misfit.nodal_plane,
            ),
            (Mechanism::from_planes(second, first).unwrap().misfit(plane), 3 - misfit.nodal_plane),
        ] {
            prop_assert_eq!(other.nodal_plane, nodal_plane);
            assert_near(other.angle_deg, misfit.angle_deg, 1e-6);
        }
    }

    #[test]
    fn the_slip_is_that_of_aki_and_richards(
        strike_deg in 0.0..360.0, dip_deg in 0.0..90.0, rake_deg in -180.0..180.0,
    ) {
        let [(sin_strike, cos_strike), (sin_dip, cos_dip), (sin_rake, cos_rake)] =
            [strike_deg, dip_deg, rake_deg].map(|deg: f64| deg.to_radians().sin_cos());
        let east = cos_rake * sin_strike - sin_rake * cos_dip * cos_strike;
        let north = cos_rake * cos_strike + sin_rake * cos_dip * sin_strike;
        let slip = Mechanism::new(strike_deg, dip_deg, rake_deg).unwrap().slip().unwrap();
        assert_near((slip - Vector([east, north, sin_rake * sin_dip])).length(), 0.0, 1e-9);
    }
}
