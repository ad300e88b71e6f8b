//! What must hold of each estimator: what leaves it unchanged, what it follows, and what it recovers.

use std::f64::consts::{PI, TAU};

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;
use seismetry_numeric::{GaussLegendre, Interval, Seed, Stream, mean};
use seismetry_spatial::{GeoPolygon, LatLon, Pattern, Pattern3, Point, Point3, Prism, Window};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::dimension::tests::{below, clumps, over};
use crate::dip::tests::{cube, plane, within};
use crate::pair_correlation::tests::{concave, faults, square, worst_share};
use crate::*;

const SEED: Seed = Seed::new(0);

fn cases(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 20, ..Default::default() }
}

/// The same events in another order, on a map turned clockwise, with another unit and origin.
#[derive(Clone, Copy, Debug)]
struct Motion {
    turn_deg: f64,
    scale: f64,
    shift_km: [f64; 3],
}

/// Turns are multiples of `step_deg`, and scales are powers of 2^(1/4), so that each grid maps on to itself.
fn motions(step_deg: u32) -> impl Strategy<Value = Motion> {
    let parts = (0..360 / step_deg, -20..20, prop::array::uniform3(-500.0..500.0));
    parts.prop_map(move |(steps, quarters, shift_km)| Motion {
        turn_deg: f64::from(steps * step_deg),
        scale: (f64::from(quarters) / 4.0).exp2(),
        shift_km,
    })
}

impl Motion {
    fn point(self, Point { x_km, y_km }: Point) -> Point {
        let (sin, cos) = self.turn_deg.to_radians().sin_cos();
        let [east_km, north_km] = [x_km * cos + y_km * sin, y_km * cos - x_km * sin];
        Point::new(self.scale * east_km + self.shift_km[0], self.scale * north_km + self.shift_km[1])
    }

    fn depth_km(self, km: f64) -> f64 {
        self.scale * km + self.shift_km[2]
    }

    fn window(self, window: &Window) -> Window {
        let corners = Vec::from_iter(window.rings()[0].iter().map(|&corner| self.point(corner)));
        Window::from_corners(&corners).unwrap()
    }

    fn on_map(self, pattern: &Pattern) -> Pattern {
        let points = shuffled(pattern.points().iter().map(|&point| self.point(point)));
        Pattern::new(points, self.window(pattern.window())).unwrap()
    }

    fn in_volume(self, pattern: &Pattern3) -> Pattern3 {
        let moved = |point: &Point3| self.point(point.on_map()).at_depth(self.depth_km(point.depth_km));
        let Interval { low, high } = pattern.prism().depth_km();
        let prism =
            Prism::new(self.window(pattern.prism().window()), self.depth_km(low), self.depth_km(high));
        Pattern3::new(shuffled(pattern.points().iter().map(moved)), prism.unwrap()).unwrap()
    }
}

/// Lists of one length are all put in the same new order.
fn shuffled<T>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values = Vec::from_iter(values);
    values.shuffle(&mut SEED.stream(0));
    values
}

/// The angle between two lines on the map.
fn angle_deg(a: f64, b: f64) -> f64 {
    ((a - b + 90.0).rem_euclid(180.0) - 90.0).abs()
}

/// Four standard errors of the mean of 30 independent estimates.
#[track_caller]
fn assert_unbiased(seed: u64, truth: f64, estimate: impl Fn(&mut Stream) -> f64) {
    let errors = Vec::from_iter((0..30).map(|index| estimate(&mut Seed::new(seed).stream(index)) - truth));
    let bias = mean(errors.iter().copied()).unwrap();
    let standard_error = (mean(errors.iter().map(|error| (error - bias).powi(2))).unwrap() / 29.0).sqrt();
    assert!(bias.abs() < 4.0 * standard_error, "{truth} is missed by {bias} ± {standard_error}");
}

/// The width of a 95% interval is about four standard errors.
#[track_caller]
fn assert_within_its_error(found: f64, interval: Option<Interval>, truth: f64) {
    assert!((found - truth).abs() < interval.unwrap().width(), "{found} in {interval:?} for {truth}");
}

const SIDE_KM: f64 = 10.0;
/// The share of the pairs of [`clusters`] that lie within one cluster.
const KIN: f64 = 3.0 / 399.0;

/// 100 round clusters of 4 events in a cube whose faces are joined, so that no place differs from another.
///
/// Each coordinate of a pair within a cluster differs with the standard deviation `spread_km`.
fn clusters(spread_km: f64, stream: &mut Stream) -> (Pattern, Pattern3) {
    let prism = Prism::new(square(SIDE_KM), 0.0, SIDE_KM).unwrap();
    let centres = Pattern3::uniform(100, prism.clone(), stream);
    let mut near = |km: f64| {
        (km + spread_km / 2_f64.sqrt() * stream.sample::<f64, _>(StandardNormal)).rem_euclid(SIDE_KM)
    };
    let points = centres.points().repeat(4).into_iter();
    let points = Vec::from_iter(points.map(|p| Point3::new(near(p.x_km), near(p.y_km), near(p.depth_km))));
    let on_map = Pattern::new(points.iter().map(|point| point.on_map()).collect(), square(SIDE_KM));
    (on_map.unwrap(), Pattern3::new(points, prism).unwrap())
}

fn ripley(radii_km: Vec<f64>, correction: EdgeCorrection) -> RipleySettings {
    RipleySettings { radii_km, correction, ..Default::default() }
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn the_pair_correlation_turns_with_the_map_whatever_the_order_origin_and_unit(
        seed: u64, motion in motions(5),
    ) {
        let pattern = faults(concave(), 12, 50, 4.0, &[25.0, 25.0, 110.0], seed);
        let before = PairCorrelationSettings::default().estimate(&pattern)?;
        let after =
            PairCorrelationSettings::to_distance(5.0 * motion.scale).estimate(&motion.on_map(&pattern))?;

        let columns = Vec::from_iter((0..36).map(|column| (column + motion.turn_deg as usize / 5) % 36));
        prop_assert!(worst_share(&after.g.select(ndarray::Axis(1), &columns), &before.g) < 1e-6);
        let [old, new] = [(&before, 1.0, &pattern), (&after, motion.scale, &motion.on_map(&pattern))].map(|(g, scale, of)| {
            crate::Clustering::new(g, &PairCorrelationSettings::to_distance(5.0 * scale), of.window())
        });
        prop_assert!((new.mean_g / old.mean_g - 1.0).abs() < 1e-6);
        prop_assert!((new.contrast.unwrap() / old.contrast.unwrap() - 1.0).abs() < 1e-6);
        let has_turned = |before: f64, after: f64| angle_deg(after, before + motion.turn_deg) < 1e-6;
        prop_assert!(has_turned(before.dominant_azimuth_deg(), after.dominant_azimuth_deg()));
        prop_assert!(has_turned(
            before.second_peak().unwrap().azimuth_deg,
            after.second_peak().unwrap().azimuth_deg
        ));
    }

    /// To half a step of the grid.
    #[test]
    fn the_dominant_azimuth_is_that_of_the_faults(seed: u64, azimuth_deg in 0.0..180.0) {
        let pattern = faults(square(40.0), 20, 30, 5.0, &[azimuth_deg], seed);
        let found = PairCorrelationSettings::default().estimate(&pattern)?;
        prop_assert!(angle_deg(found.dominant_azimuth_deg(), azimuth_deg) < 2.5);
    }

    #[test]
    fn ripleys_l_follows_the_unit_whatever_the_order_origin_and_north(seed: u64, motion in motions(1)) {
        let on_map = faults(concave(), 6, 30, 4.0, &[25.0], seed);
        let in_volume =
            Pattern3::uniform(300, Prism::new(concave(), 2.0, 14.0)?, &mut Seed::new(seed).stream(0));
        let [translation, isotropic] = [EdgeCorrection::Translation, EdgeCorrection::Isotropic]
            .map(|correction| ripley(Vec::new(), correction));
        for (before, after) in [
            (translation.estimate(&on_map)?, translation.estimate(&motion.on_map(&on_map))?),
            (isotropic.estimate(&on_map)?, isotropic.estimate(&motion.on_map(&on_map))?),
            (translation.estimate_3d(&in_volume)?, translation.estimate_3d(&motion.in_volume(&in_volume))?),
        ] {
            let scaled = Vec::from_iter(before.l_km.iter().map(|km| km * motion.scale));
            assert_relative_eq!(after.l_km[..], scaled[..], max_relative = 1e-8);
        }
    }

    #[test]
    fn the_envelope_follows_the_unit_whatever_the_order_and_origin(seed: u64, motion in motions(360)) {
        let pattern = Pattern::uniform(40, concave(), &mut Seed::new(seed).stream(0));
        let settings = RipleySettings::default();
        let [before, after] = [&pattern, &motion.on_map(&pattern)].map(|pattern| {
            settings.envelope(&settings.estimate(pattern).unwrap(), pattern.window(), 19, SEED).unwrap()
        });
        prop_assert_eq!(after.p_value, before.p_value);
        assert_relative_eq!(after.l_km[49].high, motion.scale * before.l_km[49].high, max_relative = 1e-8);
    }
}

proptest! {
    #![proptest_config(cases(5))]

    #[test]
    fn the_pair_correlation_of_round_clusters_is_their_closed_form(
        seed: u64, spread_km in 0.1..0.5_f64, row in 4..25_usize,
    ) {
        let settings = PairCorrelationSettings::to_distance(1.0);
        let (r_km, half_km) = ((row + 1) as f64 / 50.0, settings.radial_bandwidth_km);
        let rayleigh = |km: f64| km / spread_km.powi(2) * (-0.5 * (km / spread_km).powi(2)).exp();
        let smoothed = |u: f64| 0.75 * (1.0 - u * u) * rayleigh(r_km + u * half_km);
        let per_km2 = GaussLegendre::new(8).integrate(-1.0, 1.0, smoothed) / (TAU * r_km);
        assert_unbiased(seed, 1.0 - KIN + KIN * SIDE_KM.powi(2) * per_km2, |stream| {
            settings.estimate(&clusters(spread_km, stream).0).unwrap().azimuthal_mean()[row]
        });
    }

    #[test]
    fn ripleys_k_of_round_clusters_is_their_closed_form(
        seed: u64, spread_km in 0.1..1.0_f64, r_km in 0.3..2.0_f64,
    ) {
        let truth = |dimensions: f64, ball: f64| {
            let share_within = ChiSquared::new(dimensions).unwrap().cdf((r_km / spread_km).powi(2));
            (1.0 - KIN) * ball + KIN * SIDE_KM.powf(dimensions) * share_within
        };
        for correction in [EdgeCorrection::Translation, EdgeCorrection::Isotropic] {
            assert_unbiased(seed, truth(2.0, PI * r_km * r_km), |stream| {
                ripley(vec![r_km], correction).estimate(&clusters(spread_km, stream).0).unwrap().k[0]
            });
        }
        let settings = ripley(vec![r_km], EdgeCorrection::Translation);
        assert_unbiased(seed, truth(3.0, 4.0 / 3.0 * PI * r_km.powi(3)), |stream| {
            settings.estimate_3d(&clusters(spread_km, stream).1).unwrap().k[0]
        });
    }

    /// The peak is sought on a grid of 3°, in steps that end at 0.002°.
    #[test]
    fn the_dip_direction_turns_with_the_map_whatever_the_order_origin_and_unit(
        seed: u64, dip_deg in 10.0..80.0, direction_deg in 0.0..360.0, motion in motions(3),
    ) {
        let pattern = within(cube(20.0), plane(Orientation::new(dip_deg, direction_deg), 400, 0.1, seed));
        let before = DipSettings::default().estimate(&pattern)?;
        let after = DipSettings::with_radius(motion.scale).estimate(&motion.in_volume(&pattern))?;

        let columns = Vec::from_iter((0..360).map(|column| (column + motion.turn_deg as usize) % 360));
        let moved_back = after.k.select(ndarray::Axis(1), &columns) / motion.scale.powi(3);
        prop_assert!(worst_share(&moved_back, &before.k) < 1e-6);
        let Orientation { dip_deg, dip_direction_deg, .. } = before.orientation;
        let turned = Orientation::new(dip_deg, dip_direction_deg + motion.turn_deg);
        prop_assert!(after.orientation.angle_to_deg(turned) < 0.01);
        assert_relative_eq!(after.isotropy_p_value.ln(), before.isotropy_p_value.ln(), max_relative = 1e-6);
        assert_relative_eq!(
            after.k_max / after.poisson_k,
            before.k_max / before.poisson_k,
            max_relative = 1e-6
        );
    }

    /// A turn is left out, because it can number the blocks from the other end, and so draw other resamples.
    #[test]
    fn the_dips_resamples_ignore_the_order_origin_and_unit(seed: u64, motion in motions(360)) {
        let prism = Prism::new(Window::from_box(-8.0, 8.0, -9.0, 9.0)?, -7.0, 7.0)?;
        let pattern = within(prism, plane(Orientation::new(60.0, 40.0), 400, 0.5, seed));
        let before = DipSettings::default().estimate_with_bootstrap(&pattern, 20, SEED)?;
        let moved = motion.in_volume(&pattern);
        let after = DipSettings::with_radius(motion.scale).estimate_with_bootstrap(&moved, 20, SEED)?;
        assert_abs_diff_eq!(
            after.bootstrap.unwrap().dips_deg[..],
            before.bootstrap.unwrap().dips_deg[..],
            epsilon = 0.01
        );
    }

    /// The cone holds 95% of the errors, and twice the cone all but a few in a million.
    #[test]
    fn a_scattered_plane_is_recovered_within_its_error(
        seed: u64, dip_deg in 0.0..90.0, direction_deg in 0.0..360.0, scatter_km in 0.03..0.15,
    ) {
        let truth = Orientation::new(dip_deg, direction_deg);
        let pattern = within(cube(20.0), plane(truth, 600, scatter_km, seed));
        let found = DipSettings::default().estimate_with_bootstrap(&pattern, 40, SEED)?;
        let cone_deg = found.bootstrap.unwrap().cone_deg;
        prop_assert!(found.orientation.angle_to_deg(truth) < 2.0 * cone_deg && cone_deg < 5.0);
    }

    #[test]
    fn the_dimension_ignores_the_order_origin_north_and_unit(
        seed: u64, motion in motions(1), shift_days in -10_000..10_000,
    ) {
        let prism = Prism::new(Window::from_box(300.0, 700.0, 400.0, 600.0)?, -200.0, 200.0)?;
        let pattern = within(prism, clumps(400, &mut Seed::new(seed).stream(0)));
        let days = |origin: i32| (origin..).map(f64::from).take(pattern.points().len());
        let estimate = |pattern: &Pattern3, days: Vec<f64>, scale: f64| {
            let settings = DimensionSettings {
                r_min_km: Some(0.01 * scale),
                by_time: true,
                ..over(0.08 * scale, 5.12 * scale)
            };
            settings.estimate(&Locations::below_map(pattern)?.with_times(days)?, SEED)
        };
        let before = estimate(&pattern, days(0).collect(), 1.0)?;
        let after = estimate(&motion.in_volume(&pattern), shuffled(days(shift_days)), motion.scale)?;
        for ((_, before), (_, after)) in before.estimates().zip(after.estimates()) {
            assert_same_dimensions(before, after);
        }
        let by_time =
            |found: &CorrelationDimension| Vec::from_iter(found.by_time.iter().map(|lag| lag.pairs.clone()));
        prop_assert_eq!(by_time(&before), by_time(&after));
        assert_abs_diff_eq!(
            after.deprojected.unwrap().dimension,
            before.deprojected.unwrap().dimension,
            epsilon = 1e-3
        );
    }

    #[test]
    fn the_dimension_in_a_region_ignores_the_meridian_and_the_hemisphere(
        seed: u64, west in 165.0..180.0_f64,
    ) {
        let (region, stream) = (GeoPolygon::from_box(0.0, 8.0, 30.0, 36.0)?, &mut Seed::new(seed).stream(0));
        let places = Vec::from_iter((0..400).map(|_| region.sample(stream)));
        let east_of = |longitude: f64| (longitude + west + 180.0) % 360.0 - 180.0;
        let moved =
            shuffled(places.iter().map(|p| LatLon::new(-p.latitude(), east_of(p.longitude())).unwrap()));
        let elsewhere = GeoPolygon::from_box(west, east_of(8.0), -36.0, -30.0)?;
        let [before, after] =
            [Locations::in_region(&places, &region)?, Locations::in_region(&moved, &elsewhere)?]
                .map(|locations| over(20.0, 200.0).estimate(&locations, SEED).unwrap().epicentral);
        assert_same_dimensions(&before, &after);
    }

    /// A dust is four copies of itself, each `ratio` times the size. Its counts rise in steps, which tilt the
    /// slope over m steps by up to δ/m².
    #[test]
    fn a_cantor_dust_has_its_dimension(seed: u64, ratio in 0.13..0.3_f64) {
        let stream = &mut Seed::new(seed).stream(0);
        let mut coordinate = || {
            (0..12).fold(0.0, |km, _| ratio * km + (1.0 - ratio) * 1e3 * f64::from(stream.random::<bool>()))
        };
        let dust =
            Pattern::new((0..2000).map(|_| Point::new(coordinate(), coordinate())).collect(), square(1e3))?;
        let found = over(1e3 * ratio.powi(5), 1e3 * ratio).estimate(&Locations::on_map(&dust), SEED)?;
        assert_relative_eq!(found.epicentral.dimension, 4_f64.ln() / -ratio.ln(), max_relative = 1.0 / 16.0);
    }

    #[test]
    fn a_filled_layer_is_corrected_to_three_dimensions_within_its_error(
        seed: u64, thickness_km in 0.5..10.0,
    ) {
        let layer = Pattern3::uniform(
            2000,
            Prism::new(concave(), 0.0, thickness_km)?,
            &mut Seed::new(seed).stream(0),
        );
        let found = DimensionSettings { bootstrap: 30, ..over(1.0, 6.0) }
            .estimate(&Locations::below_map(&layer)?, SEED)?;
        for (kind, found) in found.estimates() {
            let truth = kind.embedding_dimension();
            assert_within_its_error(found.corrected_dimension, found.corrected_dimension_interval, truth);
        }
    }

    #[test]
    fn a_blurred_fault_is_deblurred_to_two_dimensions_within_its_error(seed: u64, error_km in 0.2..0.6) {
        let stream = &mut Seed::new(seed).stream(0);
        let event = |_| {
            let [along_km, down_km] = [(); 2].map(|()| stream.random_range(0.0..60.0));
            Point3::new(along_km, 30.0 + error_km * stream.sample::<f64, _>(StandardNormal), down_km)
        };
        let fault = below(square(60.0), &Vec::from_iter((0..5000).map(event)));
        let settings =
            DimensionSettings { bootstrap: 30, location_error_km: Some(error_km), ..over(0.4, 3.0) };
        let found = settings.estimate(&fault, SEED)?.hypocentral.unwrap().deblurred.unwrap();
        assert_within_its_error(found.dimension, found.dimension_interval, 2.0);
    }
}

/// The counts are exact, the corrections come by quadrature, and the models by a search.
#[track_caller]
fn assert_same_dimensions(before: &DimensionEstimate, after: &DimensionEstimate) {
    assert_eq!(after.pairs, before.pairs);
    let [before_slopes, after_slopes] =
        [before, after].map(|found| [found.dimension, found.corrected_dimension, found.observed_dimension]);
    assert_abs_diff_eq!(after_slopes[..], before_slopes[..], epsilon = 1e-6);
    let [before, after] = [before, after].map(|found| found.deblurred.as_ref().unwrap().dimension);
    assert_abs_diff_eq!(after, before, epsilon = 1e-3);
}
