use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use rand::RngExt;
use rand_distr::StandardNormal;
use seismetry_numeric::{Diagnostic, Stream, simd_levels};
use seismetry_spatial::{GeoPolygon, LatLon, Pattern, Pattern3, Point, Point3, Prism, Window};

use super::DistanceKind::{Epicentral, Hypocentral};
use super::count::BlockCounts;
use super::poisson::expected_pairs;
use super::*;

fn stream(seed: u64) -> Stream {
    Seed::new(seed).stream(0)
}

fn square(side_km: f64) -> Window {
    Window::from_box(0.0, side_km, 0.0, side_km).unwrap()
}

pub(crate) fn below(window: Window, points: &[Point3]) -> Locations {
    let inside: Vec<_> = points.iter().filter(|point| window.contains(point.on_map())).collect();
    let pattern = Pattern::new(inside.iter().map(|point| point.on_map()).collect(), window).unwrap();
    Locations::on_map(&pattern).with_depths(inside.iter().map(|point| point.depth_km).collect()).unwrap()
}

fn layer(events: usize, window: Window, thickness_km: f64) -> Locations {
    let prism = Prism::new(window, 0.0, thickness_km).unwrap();
    Locations::below_map(&Pattern3::uniform(events, prism, &mut stream(1))).unwrap()
}

/// Points of a plane 100 km square, each coordinate with an error of 0.5 km.
fn blurred_plane(place: impl Fn(f64, f64) -> [f64; 3]) -> Locations {
    let mut stream = stream(2);
    let point = |_| {
        let exact = place(stream.random_range(0.0..100.0), stream.random_range(0.0..100.0));
        let [x, y, z] = exact.map(|km| km + 0.5 * stream.sample::<f64, _>(StandardNormal));
        Point3::new(x, y, z)
    };
    below(square(100.0), &(0..30_000).map(point).collect::<Vec<_>>())
}

pub(crate) fn over(low_km: f64, high_km: f64) -> DimensionSettings {
    let fit_range_km = Some(Interval::new(low_km, high_km));
    DimensionSettings { fit_range_km, r_max_km: Some(high_km), bootstrap: 0, ..Default::default() }
}

fn run(settings: &DimensionSettings, locations: &Locations) -> CorrelationDimension {
    settings.estimate(locations, Seed::new(9)).unwrap()
}

fn brute_force(events: usize, r_km: &[f64], distance_km: impl Fn(usize, usize) -> f64) -> Vec<u64> {
    let pairs = (0..events).flat_map(|i| (0..i).map(move |j| (i, j)));
    let mut distances: Vec<f64> = pairs.map(|(i, j)| distance_km(i, j)).collect();
    distances.sort_unstable_by(f64::total_cmp);
    r_km.iter().map(|&km| distances.partition_point(|&distance| distance <= km) as u64).collect()
}

fn straight_km(a: Point3, b: Point3) -> f64 {
    ((a.x_km - b.x_km).powi(2) + (a.y_km - b.y_km).powi(2) + (a.depth_km - b.depth_km).powi(2)).sqrt()
}

/// Clumps of every size from metres up, with repeats.
pub(crate) fn clumps(events: usize, stream: &mut Stream) -> Vec<Point3> {
    let mut points = vec![Point3::new(500.0, 500.0, 10.0)];
    while points.len() < events {
        let parent = points[stream.random_range(0..points.len())];
        let reach_km =
            if stream.random_bool(0.05) { 0.0 } else { 10.0_f64.powf(stream.random_range(-3.0..1.5)) };
        let mut near = |km: f64| km + reach_km * stream.random_range(-1.0..1.0);
        points.push(Point3::new(near(parent.x_km), near(parent.y_km), near(parent.depth_km)));
    }
    points
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        ..Default::default()
    })]

    #[test]
    fn counts_equal_brute_force_at_every_simd_level(seed: u64, events in 1..400_usize, reach_km in 0.02..300.0) {
        let points = clumps(events, &mut stream(seed));
        let (locations, r_km) = (below(square(1000.0), &points), [vec![0.0], radii_km(0.01, reach_km)].concat());
        for kind in [Epicentral, Hypocentral] {
            let expected = brute_force(events, &r_km, |i, j| match kind {
                Epicentral => points[i].on_map().distance_km(points[j].on_map()),
                Hypocentral => straight_km(points[i], points[j]),
            });
            prop_assert_eq!(&locations.count_pairs(kind, &r_km).unwrap(), &expected);
            let blocks: Vec<_> =
                locations.blocks().into_iter().map(|block| locations.leaves(kind, block.into_iter())).collect();
            for level in simd_levels() {
                let counts = BlockCounts::new(&blocks, &locations.squared_edges(kind, &r_km), None, level, &Progress::default());
                prop_assert_eq!(&counts.total(), &expected);
            }
        }
    }
}

#[test]
fn any_number_of_threads_gives_brute_force_and_one_result() {
    let points = clumps(3200, &mut stream(3));
    let times = (0..3200).map(f64::from).collect();
    let locations = below(square(1000.0), &points).with_times(times).unwrap();
    let settings = DimensionSettings { bootstrap: 20, by_time: true, ..Default::default() };
    let [one, two, five] = [1, 2, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            (run(&settings, &locations), locations.count_pairs(Hypocentral, &radii_km(0.01, 50.0)))
        })
    });
    assert!(one == two && one == five);
    let expected = brute_force(3200, &one.0.r_km, |i, j| straight_km(points[i], points[j]));
    assert!(expected.starts_with(&one.1.unwrap()));
    assert_eq!(expected.last(), Some(&(3200 * 3199 / 2)));
    assert_eq!(one.0.hypocentral.unwrap().pairs, expected);
}

#[test]
fn sampled_counts_stay_within_their_bounds_on_any_number_of_threads() {
    let locations = below(square(1000.0), &clumps(110_000, &mut stream(11)));
    let exact = DimensionSettings { r_max_km: Some(20.48), ..Default::default() };
    let sampled = DimensionSettings { exact: false, ..exact.clone() };
    let [found, again] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&sampled, &locations))
    });
    assert_eq!(found, again);

    for ((_, found), (_, exact)) in found.estimates().zip(run(&exact, &locations).estimates()) {
        let error = found.counting_error.as_ref().unwrap();
        assert!(exact.counting_error.is_none() && found.pairs != exact.pairs);
        assert_eq!(found.coincident_pairs, exact.coincident_pairs);
        for ((found, exact), bound) in found.pairs.iter().zip(&exact.pairs).zip(&error.pairs) {
            assert!(found.abs_diff(*exact) as f64 <= *bound && *bound < 0.01 * *exact as f64);
        }
        assert!((found.dimension - exact.dimension).abs() <= error.dimension);
        assert!(error.dimension <= 0.05 * found.dimension_interval.unwrap().width());
    }
    let few = layer(3000, square(10.0), 1.0);
    assert_eq!(run(&sampled, &few), run(&exact, &few));
}

#[test]
fn a_pair_exactly_on_a_radius_is_within_it() {
    let grid: Vec<_> = (0..400).map(|i| Point3::new(f64::from(i % 20), f64::from(i / 20), 0.0)).collect();
    assert_eq!(below(square(20.0), &grid).count_pairs(Epicentral, &[0.999, 1.0]), Ok(vec![0, 2 * 19 * 20]));
}

#[test]
fn the_globe_has_great_circles_and_chords() {
    let (world, mut stream) = (GeoPolygon::from_box(-180.0, 180.0, -90.0, 90.0).unwrap(), stream(4));
    let mut places: Vec<LatLon> = (0..500).map(|_| world.sample(&mut stream)).collect();
    let special = [(10.0, 179.9999), (10.0, -179.9999), (-10.0, 0.0001), (90.0, 0.0), (-90.0, 0.0)];
    places.extend(special.map(|(latitude, longitude)| LatLon::new(latitude, longitude).unwrap()));
    let depths_km: Vec<f64> = places.iter().map(|_| stream.random_range(0.0..700.0)).collect();
    let locations = Locations::on_globe(&places).with_depths(depths_km.clone()).unwrap();
    let found = run(&DimensionSettings { bootstrap: 0, ..Default::default() }, &locations);
    let along = |i: usize, j: usize| places[i].distance_km(places[j]);
    let through = |i: usize, j: usize| {
        let (a, b) = (6371.0 - depths_km[i], 6371.0 - depths_km[j]);
        (a * a + b * b - 2.0 * a * b * (along(i, j) / 6371.0).cos()).sqrt()
    };
    assert_eq!(found.epicentral.pairs, brute_force(505, &found.r_km, along));
    assert_eq!(found.epicentral.pairs.last(), Some(&(505 * 504 / 2)));
    assert_eq!(found.hypocentral.unwrap().pairs, brute_force(505, &found.r_km, through));
}

#[test]
fn counts_by_time_equal_brute_force() {
    let mut stream = stream(5);
    let points = clumps(300, &mut stream);
    // Whole thousandths of a day put some pairs exactly on the first lag.
    let days: Vec<f64> =
        (0..300).map(|_| stream.random_range(0.0..12.0_f64).exp().floor() / 1000.0).collect();
    let locations = below(square(1000.0), &points).with_times(days.clone()).unwrap();
    let settings = |longest_lag_days| DimensionSettings { by_time: true, longest_lag_days, ..over(0.1, 5.0) };
    let (found, cut) = (run(&settings(2500.0), &locations), run(&settings(40.0), &locations));
    assert!(found.by_time.len() > 50 && cut.by_time.len() == 48);
    let whole = found.by_time.iter().map(|lag| (lag, f64::INFINITY));
    for (lag, longest_days) in whole.chain(cut.by_time.iter().map(|lag| (lag, 40.0))) {
        let apart = |until_days: f64| {
            brute_force(300, &found.r_km, |i, j| {
                let counts = (lag.lag_days..until_days).contains(&(days[i] - days[j]).abs());
                if counts { straight_km(points[i], points[j]) } else { f64::INFINITY }
            })
        };
        assert_eq!(lag.pairs, apart(1.25 * lag.lag_days));
        assert_eq!(lag.pairs_beyond, apart(longest_days));
    }
}

#[test]
fn poisson_pairs_are_those_of_the_layer_and_the_rectangle() {
    let wide = layer(20_000, square(1e5), 10.0);
    let r_km = [0.1, 3.0, 10.0, 40.0];
    for (km, found) in r_km.iter().zip(expected_pairs(&wide, Hypocentral, &wide.footprint(), &r_km)) {
        let expected = wide.all_pairs() * dimension_bias::layer_pairs(km / 10.0).unwrap() * 100.0 / 1e10;
        assert_relative_eq!(found, expected, max_relative = 5e-3);
    }
    let footprint = layer(10, Window::from_box(0.0, 40.0, 0.0, 2.0).unwrap(), 1.0).footprint();
    for km in [0.001, 0.5, 2.0, 15.0, 39.0, 50.0] {
        let density = |r| dimension_bias::rectangle_distance_density(40.0, 2.0, r).unwrap();
        let expected = seismetry_numeric::GaussLegendre::new(400).integrate(0.0, km, density);
        assert_relative_eq!(footprint.share_within(km), expected, max_relative = 3e-3);
    }
}

#[test]
fn poisson_pairs_are_those_of_uniform_events_in_any_region() {
    for (west, east, south, north, from_km) in [
        (-180.0, 180.0, -90.0, 90.0, 1000.0),
        (100.0, -60.0, -50.0, 20.0, 600.0),
        (-180.0, 180.0, -5.0, 5.0, 400.0),
        (178.0, -177.0, 50.0, 53.0, 100.0),
    ] {
        let (region, mut stream) = (GeoPolygon::from_box(west, east, south, north).unwrap(), stream(6));
        let places: Vec<LatLon> = (0..5000).map(|_| region.sample(&mut stream)).collect();
        let depths_km = (0..5000).map(|i| if i % 2 == 0 { 33.0 } else { stream.random_range(300.0..700.0) });
        let locations =
            Locations::in_region(&places, &region).unwrap().with_depths(depths_km.collect()).unwrap();
        let (r_km, footprint) = (radii_km(from_km, 22_000.0), locations.footprint());
        for kind in [Epicentral, Hypocentral] {
            let counted = locations.count_pairs(kind, &r_km).unwrap();
            for (counted, expected) in
                counted.into_iter().zip(expected_pairs(&locations, kind, &footprint, &r_km))
            {
                assert_relative_eq!(counted as f64, expected, max_relative = 0.02);
            }
        }
    }
}

#[test]
fn a_thin_layer_and_a_small_polygon_are_corrected() {
    let thin = run(&over(1.0, 10.0), &layer(10_000, square(100.0), 2.0));
    let hypocentral = thin.hypocentral.unwrap();
    assert!(hypocentral.dimension < 2.3);
    assert_abs_diff_eq!(hypocentral.corrected_dimension, 3.0, epsilon = 0.02);
    assert_abs_diff_eq!(hypocentral.deblurred.unwrap().dimension, 3.0, epsilon = 0.03);
    assert_abs_diff_eq!(thin.deprojected.unwrap().dimension, 3.0, epsilon = 0.03);
    assert_abs_diff_eq!(thin.layer_thickness_km.unwrap(), 2.0, epsilon = 0.03);

    let corners = [(0.0, 0.0), (10.0, 0.0), (10.0, 2.0), (3.0, 3.0), (2.0, 9.0), (0.0, 8.0)];
    let polygon = Window::from_corners(&corners.map(|(x, y)| Point::new(x, y))).unwrap();
    let small = run(&over(1.0, 8.0), &Locations::on_map(&Pattern::uniform(4000, polygon, &mut stream(7))));
    assert!(small.epicentral.dimension < 1.6 && small.hypocentral.is_none());
    assert_abs_diff_eq!(small.epicentral.corrected_dimension, 2.0, epsilon = 0.02);
    assert_eq!(small.epicentral.scaling_range.high.limit, RangeLimit::Boundary);
    assert_eq!(small.warnings.iter().map(Diagnostic::code).collect::<Vec<_>>(), ["fit_above_scaling_range"]);
}

#[test]
fn a_blurred_plane_is_deblurred() {
    let fault = blurred_plane(|along, down| [along, 50.0, down]);
    for location_error_km in [None, Some(0.5)] {
        let found = run(&DimensionSettings { location_error_km, ..over(0.4, 5.0) }, &fault);
        for ((_, estimate), truth) in found.estimates().zip([2.0, 1.0]) {
            let deblurred = estimate.deblurred.as_ref().unwrap();
            assert!(estimate.dimension > truth + 0.25);
            assert_abs_diff_eq!(deblurred.dimension, truth, epsilon = 0.03);
            assert_abs_diff_eq!(deblurred.location_error_km.unwrap(), 0.5, epsilon = 0.03);
        }
    }
    let automatic =
        run(&DimensionSettings { bootstrap: 0, ..Default::default() }, &fault).hypocentral.unwrap();
    assert_eq!(automatic.scaling_range.low.limit, RangeLimit::LocationError);
    assert_abs_diff_eq!(automatic.corrected_dimension, 2.0, epsilon = 0.05);

    let level = blurred_plane(|east, north| [east, north, 10.0]);
    let found = run(&DimensionSettings { location_error_km: Some(0.5), ..over(0.4, 5.0) }, &level);
    assert_abs_diff_eq!(found.hypocentral.unwrap().deblurred.unwrap().dimension, 2.0, epsilon = 0.03);
}

#[test]
fn the_range_names_its_limits() {
    let settings = DimensionSettings { bootstrap: 40, ..Default::default() };
    let limits =
        |estimate: &DimensionEstimate| [estimate.scaling_range.low.limit, estimate.scaling_range.high.limit];
    let uniform = run(&settings, &layer(3000, Window::from_box(0.0, 200.0, 0.0, 50.0).unwrap(), 5.0));
    assert_eq!(
        limits(uniform.hypocentral.as_ref().unwrap()),
        [RangeLimit::Depopulation, RangeLimit::Boundary]
    );
    assert_eq!(limits(&uniform.epicentral), [RangeLimit::Projection, RangeLimit::Boundary]);
    assert_eq!(uniform.warnings, []);
    let interval = uniform.hypocentral.unwrap().corrected_dimension_interval.unwrap();
    assert!(interval.contains(3.0) && (0.005..0.15).contains(&interval.width()));

    // A crowd in one corner, with a twentieth of its events given one location and all one depth.
    let mut stream = stream(8);
    let crowd =
        (0..2000).map(|i| if i % 20 == 0 { Point::new(5.0, 5.0) } else { square(10.0).sample(&mut stream) });
    let found =
        run(&settings, &below(square(500.0), &crowd.map(|point| point.at_depth(6.0)).collect::<Vec<_>>()));
    assert_eq!(limits(&found.epicentral), [RangeLimit::CoincidentEvents, RangeLimit::Saturation]);
    assert_eq!(found.epicentral.coincident_pairs, 100 * 99 / 2);
    assert_eq!(found.warnings[0], DimensionWarning::FixedDepths { depth_km: 6.0, events: 2000 });
    assert_eq!((found.layer_thickness_km, found.deprojected), (None, None));
}

#[test]
fn depths_that_cluster_are_warned_of() {
    // Ten level sheets, 2 km apart: the depths add a whole dimension, where a layer adds little.
    let mut stream = stream(10);
    let points: Vec<_> =
        (0..5000).map(|i| square(30.0).sample(&mut stream).at_depth(f64::from(i % 10 * 2))).collect();
    let found = run(&over(0.3, 1.5), &below(square(30.0), &points));
    assert_abs_diff_eq!(found.hypocentral.unwrap().corrected_dimension, 3.0, epsilon = 0.05);
    let Some(&DimensionWarning::UnevenDepths { excess }) = found.warnings.last() else {
        panic!("no warning")
    };
    assert_abs_diff_eq!(excess, 1.0, epsilon = 0.05);
}

#[test]
fn bad_input_is_refused_and_small_samples_stay_finite() {
    let refuses = |settings: DimensionSettings, locations: &Locations| {
        settings.estimate(locations, Seed::new(0)).is_err()
    };
    let sample = layer(100, square(10.0), 1.0);
    assert!(refuses(over(2.0, 2.2), &sample) && refuses(over(f64::NAN, 2.0), &sample));
    assert!(refuses(over(0.01, 0.02), &sample));
    assert!(refuses(DimensionSettings { by_time: true, ..Default::default() }, &sample));
    assert!(refuses(DimensionSettings::default(), &layer(9, square(10.0), 1.0)));
    assert!(refuses(DimensionSettings::default(), &below(square(1.0), &[Point3::default(); 50])));
    assert!(sample.count_pairs(Epicentral, &[2.0, 1.0]).is_err());
    assert!(sample.clone().with_depths(vec![f64::NAN; 100]).is_err() && sample.with_times(vec![]).is_err());
    for events in 10..30 {
        let found = run(
            &DimensionSettings { bootstrap: 20, ..Default::default() },
            &layer(events, square(10.0), 3.0),
        );
        assert!(found.estimates().all(|(_, estimate)| estimate.corrected_dimension.is_finite()));
        assert!(!found.warnings.is_empty());
    }
}
