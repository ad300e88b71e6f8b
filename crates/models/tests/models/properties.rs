//! What must hold of each simulator and of the fit: what leaves it unchanged, what it follows, and what it recovers.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use seismetry_models::*;
use seismetry_numeric::{Interval, Seed, mean};
use seismetry_second_order::{Orientation, PairCorrelationSettings};
use seismetry_spatial::{GeoPolygon, LatLon, Pattern, Point, Point3, Prism, Vector, Window};

use crate::lgcp::{square, without_noise};

fn cases(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 10, ..Default::default() }
}

/// A map turned clockwise by steps of the grid of azimuths, with another unit and origin.
#[derive(Clone, Copy, Debug)]
struct Motion {
    turn_deg: f64,
    scale: f64,
    shift_km: [f64; 2],
}

prop_compose! {
    fn motions()(steps in 0..72, power in -2.0..2.0, shift_km in prop::array::uniform2(-500.0..500.0)) -> Motion {
        Motion { turn_deg: f64::from(5 * steps), scale: 10_f64.powf(power), shift_km }
    }
}

prop_compose! {
    /// Mildly clustered, since at large σ a pattern shows too few of the field's peaks to be typical.
    fn processes()(
        azimuth_deg in 0.0..180.0, zeta in 0.3..0.6, sigma in 0.8..1.1, kappa_km in 1.5..2.5, alpha in 0.8..1.5,
    ) -> Lgcp {
        Lgcp { azimuth_deg, zeta, sigma, kappa_km, alpha }
    }
}

impl Motion {
    fn point(self, &Point { x_km, y_km }: &Point) -> Point {
        let (sin, cos) = self.turn_deg.to_radians().sin_cos();
        let [east_km, north_km] = [x_km * cos + y_km * sin, y_km * cos - x_km * sin];
        Point::new(self.scale * east_km + self.shift_km[0], self.scale * north_km + self.shift_km[1])
    }

    fn window(self, window: &Window) -> Window {
        Window::from_corners(&Vec::from_iter(window.rings()[0].iter().map(|p| self.point(p)))).unwrap()
    }

    fn model(self, model: Lgcp) -> Lgcp {
        Lgcp {
            azimuth_deg: model.azimuth_deg + self.turn_deg,
            kappa_km: self.scale * model.kappa_km,
            ..model
        }
    }
}

fn simulate(model: Lgcp, count: EventCount, window: Window, most_cells: usize, seed: Seed) -> Pattern {
    let mut simulation = LgcpSimulation::new(model, count);
    simulation.most_cells = most_cells;
    simulation.simulate(window, seed).unwrap().pattern
}

/// Fewer distances than usual make a quicker fit.
fn to_distance(r_max_km: f64) -> PairCorrelationSettings {
    let mut settings = PairCorrelationSettings::to_distance(r_max_km);
    settings.distances = 15;
    settings
}

/// The angle between two lines on the map.
fn angle_deg(a: f64, b: f64) -> f64 {
    ((a - b + 90.0).rem_euclid(180.0) - 90.0).abs()
}

/// Ten times the 0.1% to which the search, which ends at changes of 10⁻¹⁰ in a square, places a parameter.
#[track_caller]
fn assert_same_model(found: Lgcp, expected: Lgcp) {
    assert!(angle_deg(found.azimuth_deg, expected.azimuth_deg) < 1e-6, "{found:?} for {expected:?}");
    let [found, expected] = [found, expected].map(|m| [m.zeta, m.sigma, m.kappa_km, m.alpha]);
    assert_relative_eq!(found[..], expected[..], max_relative = 0.01);
}

/// Four standard errors of the mean of independent values.
#[track_caller]
fn assert_mean(values: impl IntoIterator<Item = f64>, truth: f64) {
    let errors = Vec::from_iter(values.into_iter().map(|value| value - truth));
    let bias = mean(errors.iter().copied()).unwrap();
    let variance = mean(errors.iter().map(|error| (error - bias).powi(2))).unwrap();
    let standard_error = (variance / (errors.len() - 1) as f64).sqrt();
    assert!(bias.abs() < 4.0 * standard_error, "{truth} is missed by {bias} ± {standard_error}");
}

fn from_to(a: Point3, b: Point3) -> Vector {
    Vector([b.x_km - a.x_km, b.y_km - a.y_km, a.depth_km - b.depth_km])
}

proptest! {
    #![proptest_config(cases(4))]

    /// Only the kernels' width parts the two, as the weight of a pair changes a little across it.
    #[test]
    fn the_sensitivity_to_the_window_is_the_fit_in_a_larger_one(truth in processes(), seed: u64) {
        let centred = |half_km: f64| Window::from_box(-half_km, half_km, -half_km, half_km).unwrap();
        let pattern = simulate(truth, EventCount::Exactly(1000), centred(12.0), 40_000, Seed::new(seed));
        let settings = LgcpFitSettings::default();
        let fits = settings.window_sensitivity(&to_distance(5.0).estimate(&pattern)?, pattern.window())?;

        let larger = Pattern::new(pattern.points().to_vec(), centred(24.0))?;
        let afresh = settings.fit(&to_distance(5.0).estimate(&larger)?)?.model;
        assert_relative_eq!([fits[3].sigma, fits[3].zeta][..], [afresh.sigma, afresh.zeta][..], max_relative = 0.01);
        prop_assert!(fits[3].area_factor == 4.0 && fits[3].sigma > fits[0].sigma);
    }

    #[test]
    fn the_cox_fit_inverts_the_model(
        steps in 0..36, zeta in 0.1..0.9, sigma in 0.7..3.0, kappa_km in 0.7..4.0, alpha in 0.4..1.8,
    ) {
        let truth = Lgcp { azimuth_deg: f64::from(5 * steps), zeta, sigma, kappa_km, alpha };
        assert_same_model(LgcpFitSettings::default().fit(&without_noise(truth))?.model, truth);
    }

    #[test]
    fn the_cox_fit_follows_the_north_and_unit_whatever_the_order_and_origin(
        seed: u64, model in processes(), motion in motions(),
    ) {
        let pattern = simulate(model, EventCount::Exactly(800), square(30.0), 20_000, Seed::new(seed));
        let points = pattern.points().iter().rev().map(|point| motion.point(point)).collect();
        let moved = Pattern::new(points, motion.window(pattern.window()))?;
        let [before, after] = [(&pattern, 1.0), (&moved, motion.scale)].map(|(pattern, scale)| {
            LgcpFitSettings::default()
                .fit(&to_distance(5.0 * scale).estimate(pattern).unwrap())
                .unwrap()
                .model
        });
        assert_same_model(after, motion.model(before));
    }

    /// The width of a 95% interval is about four standard errors. That of σ is often less, as the manual's
    /// coverage shows, so σ is judged by the 6% by which it scatters between such simulations.
    #[test]
    fn a_simulated_cox_process_is_recovered_within_its_errors(seed: u64, truth in processes()) {
        let pattern = simulate(truth, EventCount::Exactly(6000), square(60.0), 200_000, Seed::new(seed));
        let (settings, shares) = (LgcpFitSettings::default(), to_distance(5.0).estimate_by_block(&pattern)?);
        let fit = settings.fit(&shares.whole)?.model;
        let intervals = settings.bootstrap(&shares, &fit, 30, Seed::new(seed))?;
        for (error, interval) in [
            (angle_deg(fit.azimuth_deg, truth.azimuth_deg), intervals.azimuth_deg),
            (fit.zeta - truth.zeta, intervals.zeta),
            (fit.kappa_km - truth.kappa_km, intervals.kappa_km),
            (fit.alpha - truth.alpha, intervals.alpha),
        ] {
            prop_assert!(error.abs() < interval.width(), "{fit:?} with {intervals:?}");
        }
        assert_relative_eq!(fit.sigma, truth.sigma, max_relative = 4.0 * 0.06);
    }

    #[test]
    fn a_cox_simulation_moves_with_its_window_and_parameters(
        seed: u64, model in processes(), motion in motions(),
    ) {
        let (count, window) = (EventCount::Exactly(100), Window::from_box(0.0, 30.0, 0.0, 17.0)?);
        let after = simulate(motion.model(model), count, motion.window(&window), 10_000, Seed::new(seed));
        let before = simulate(model, count, window, 10_000, Seed::new(seed));
        for (before, &after) in before.points().iter().zip(after.points()) {
            prop_assert!(motion.point(before).distance_km(after) < 1e-6);
        }
    }

    #[test]
    fn a_cox_simulation_keeps_its_mean_intensity(seed: u64, model in processes(), per_km2 in 0.2..2.0) {
        let corners = [(0.0, 0.0), (60.0, 10.0), (20.0, 20.0), (10.0, 60.0)].map(|(x, y)| Point::new(x, y));
        let window = Window::from_corners(&corners)?;
        let count = |index| {
            let seed = Seed::new(seed).child(index);
            simulate(model, EventCount::PerKm2(per_km2), window.clone(), 10_000, seed).points().len() as f64
        };
        assert_mean((0..30).map(count), per_km2 * window.area_km2());
    }
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn a_poisson_count_has_its_mean_and_as_much_variance(
        seed: u64, per_km2 in 0.1..3.0, side_km in 2.0..5.0,
    ) {
        let simulate = |index| {
            simulate_poisson(EventCount::PerKm2(per_km2), square(side_km), Seed::new(seed).child(index))
        };
        let counts = Vec::from_iter((0..500).map(|index| simulate(index).unwrap().points().len() as f64));
        let expected = per_km2 * side_km * side_km;
        assert_mean(counts.iter().copied(), expected);
        assert_mean(counts.iter().map(|count| (count - expected).powi(2)), expected);
    }

    #[test]
    fn uniform_events_fill_each_part_by_its_size(
        seed: u64, share in 0.3..0.9_f64, top_km in -5.0..50.0, north in 20.0..90.0_f64,
    ) {
        let slab = simulate_slab(2000, square(10.0), Interval::new(top_km, top_km + 4.0), Seed::new(seed))?;
        let in_corner = |p: &Point3| p.x_km.max(p.y_km) < 10.0 * share && p.depth_km < top_km + 4.0 * share;
        assert_mean(slab.iter().map(|point| f64::from(in_corner(point))), share.powi(3));

        let places =
            simulate_sphere(2000, Some(&GeoPolygon::from_box(170.0, -150.0, 0.0, north)?), Seed::new(seed))?;
        let in_south = (share * north).to_radians().sin() / north.to_radians().sin();
        assert_mean(places.iter().map(|place| f64::from(place.latitude() < share * north)), in_south);
    }

    #[test]
    fn a_flights_steps_follow_the_truncated_pareto_law_in_any_unit(
        seed: u64,
        dimension in 0.3..1.9_f64,
        shortest_km in 0.001..10.0,
        span in 5.0..1000.0_f64,
        multiple in 1.2..3.0_f64,
    ) {
        let mut flight = LevyFlight::default();
        (flight.dimension, flight.min_step_km, flight.max_step_km) =
            (dimension, shortest_km, span * shortest_km);
        let stops = flight.simulate(4000, Seed::new(seed))?;
        let steps =
            Vec::from_iter(stops.windows(2).map(|pair| from_to(pair[0], pair[1]) * shortest_km.recip()));
        prop_assert!(steps.iter().all(|step| (1.0 - 1e-6..span + 1e-6).contains(&step.length())));
        let beyond = (multiple.powf(-dimension) - span.powf(-dimension)) / (1.0 - span.powf(-dimension));
        assert_mean(steps.iter().map(|step| f64::from(step.length() > multiple)), beyond);
        assert_mean(steps.iter().map(|step| step.0[2].powi(2) / step.squared()), 1.0 / 3.0);
        prop_assert_eq!(stops.iter().map(|stop| stop.depth_km).reduce(f64::min), Some(0.0));
    }

    #[test]
    fn location_errors_have_their_stated_size_anywhere(
        seed: u64,
        horizontal_km in 0.01..30.0_f64,
        vertical_km in 0.01..30.0_f64,
        latitude in prop_oneof![Just(90.0), -90.0..90.0],
    ) {
        let error = LocationError::new(horizontal_km, vertical_km)?;
        let (point, place) = (Point3::new(40.0, -7.0, 12.0), LatLon::new(latitude, 180.0)?);
        let (mut points, mut places) = ([point; 2000], [place; 2000]);
        error.blur(&mut points, Seed::new(seed));
        error.blur_places(&mut places, Seed::new(seed));
        for (axis, km) in [horizontal_km, horizontal_km, vertical_km].into_iter().enumerate() {
            assert_mean(points.map(|moved| from_to(point, moved).0[axis].powi(2)), km * km);
        }
        assert_mean(places.map(|moved| moved.distance_km(place).powi(2)), 2.0 * horizontal_km.powi(2));
    }

    /// Two events differ with twice the variance of one, and a uniform side of length L has the variance L²/12.
    #[test]
    fn a_fault_has_its_stated_attitude_size_and_scatter(
        seed: u64,
        dip_deg in 1.0..90.0,
        direction_deg in 0.0..360.0,
        length_km in 2.0..20.0_f64,
        scatter_km in 0.01..0.2_f64,
    ) {
        let mut set = FaultSet::new(Orientation::new(dip_deg, direction_deg));
        (set.faults, set.events_per_fault, set.length_km, set.scatter_km) = (1, 2000, length_km, scatter_km);
        let pattern = PlaneSimulation::new([set])
            .simulate(Prism::new(square(500.0), 0.0, 500.0)?, Seed::new(seed))?
            .pattern;
        let normal = set.orientation.normal();
        for (axis, variance) in [
            (normal, scatter_km.powi(2)),
            (normal.strike(), length_km.powi(2) / 12.0),
            (normal.cross(normal.strike()), set.width_km.powi(2) / 12.0),
        ] {
            assert_mean(
                pattern.points().chunks(2).map(|pair| from_to(pair[0], pair[1]).dot(axis).powi(2)),
                2.0 * variance,
            );
        }
    }

    #[test]
    fn simulated_faults_follow_the_unit_and_origin(
        seed: u64, scale in 0.01..100.0, shift_km in -500.0..500.0,
    ) {
        let [before, after] = [(1.0, 0.0), (scale, shift_km)].map(|(scale, shift_km): (f64, f64)| {
            let mut set = FaultSet::new(Orientation::new(60.0, 40.0));
            (set.events_per_fault, set.dip_spread_deg) = (10, 5.0);
            (set.length_km, set.width_km, set.scatter_km) = (20.0 * scale, 10.0 * scale, 0.1 * scale);
            let [east_km, north_km, bottom_km] = [50.0, 30.0, 20.0].map(|km| scale * km + shift_km);
            let window = Window::from_box(shift_km, east_km, shift_km, north_km).unwrap();
            let simulated = PlaneSimulation::new([set])
                .simulate(Prism::new(window, shift_km, bottom_km).unwrap(), Seed::new(seed));
            let pattern = simulated.unwrap().pattern;
            Vec::from_iter(
                pattern
                    .points()
                    .iter()
                    .flat_map(|p| [p.x_km, p.y_km, p.depth_km])
                    .map(|km| (km - shift_km) / scale),
            )
        });
        assert_abs_diff_eq!(after[..], before[..], epsilon = 1e-6);
    }
}
