use std::f64::consts::PI;

use proptest::prelude::*;
use rand::RngExt;
use rand_distr::StandardNormal;
use seismetry_numeric::{Seed, mean, simd_levels};
use seismetry_spatial::{Point, Rectangle};

use super::*;

fn exact() -> PairCorrelationSettings {
    PairCorrelationSettings { exact: true, ..Default::default() }
}

pub(crate) fn square(side_km: f64) -> Window {
    Window::from_box(0.0, side_km, 0.0, side_km).unwrap()
}

pub(crate) fn concave() -> Window {
    let corners = [(0.0, 0.0), (30.0, 2.0), (28.0, 12.0), (12.0, 11.0), (13.0, 30.0), (1.0, 27.0)];
    Window::from_corners(&corners.map(|(x, y)| Point::new(x, y))).unwrap()
}

/// Points along blurred segments, each at one of `azimuths_deg`.
pub(crate) fn faults(
    window: Window,
    faults: usize,
    each: usize,
    length_km: f64,
    azimuths_deg: &[f64],
    seed: u64,
) -> Pattern {
    let mut stream = Seed::new(seed).stream(0);
    let mut points = Vec::new();
    for azimuth_deg in azimuths_deg.iter().cycle().take(faults) {
        let (centre, (sin, cos)) = (window.sample(&mut stream), azimuth_deg.to_radians().sin_cos());
        for _ in 0..each {
            let along = length_km * (stream.random::<f64>() - 0.5);
            let across = 0.05 * stream.sample::<f64, _>(StandardNormal);
            points.push(Point::new(
                centre.x_km + along * sin + across * cos,
                centre.y_km + along * cos - across * sin,
            ));
        }
    }
    points.retain(|&point| window.contains(point));
    Pattern::new(points, window).unwrap()
}

/// The largest difference at any distance, as a share of the largest expected value there.
pub(crate) fn worst_share(found: &Array2<f64>, expected: &Array2<f64>) -> f64 {
    let largest = |values: &mut dyn Iterator<Item = f64>| values.fold(1e-9, f64::max);
    let rows = found.rows().into_iter().zip(expected.rows());
    largest(&mut rows.map(|(found, expected)| {
        largest(&mut found.iter().zip(expected).map(|(a, b)| (a - b).abs()))
            / largest(&mut expected.iter().copied())
    }))
}

#[test]
fn the_direct_sum_is_the_formula() {
    let pattern = faults(square(12.0), 4, 20, 3.0, &[0.0, 100.0], 1);
    let (points, found) = (pattern.points(), exact().estimate(&pattern).unwrap());
    let kernel = |x: f64, h: f64| if x.abs() < h { 0.75 * (1.0 - x * x / (h * h)) / h } else { 0.0 };
    let expected = Array2::from_shape_fn((50, 36), |(row, column)| {
        let (r, phi) = (0.1 * (row + 1) as f64, (5.0 * column as f64).to_radians());
        let pairs = (0..points.len()).flat_map(|i| (0..i).map(move |j| (points[i], points[j])));
        let terms = pairs.map(|(a, b)| {
            let (dx, dy) = (a.x_km - b.x_km, a.y_km - b.y_km);
            let turn = (dx.atan2(dy) - phi + PI / 2.0).rem_euclid(PI) - PI / 2.0;
            kernel(dx.hypot(dy) - r, 0.25) * kernel(turn, PI / 36.0)
                / (r * (12.0 - dx.abs()) * (12.0 - dy.abs()))
        });
        144.0 * 144.0 / (points.len() * (points.len() - 1)) as f64 * terms.sum::<f64>()
    });
    approx::assert_relative_eq!(
        found.g.as_slice().unwrap(),
        expected.as_slice().unwrap(),
        epsilon = 1e-10,
        max_relative = 1e-10
    );
}

#[test]
fn grids_match_the_direct_sum_on_a_crowded_pattern_at_every_simd_level() {
    // Crowded enough for three octaves of grids, beside tiles that add single pairs.
    let mut points = faults(concave(), 2, 2_500, 2.0, &[88.0, 30.0], 2).points().to_vec();
    points.extend(Pattern::uniform(500, concave(), &mut Seed::new(2).stream(1)).points());
    points.extend_from_within(..100);
    let pattern = Pattern::new(points, concave()).unwrap();
    let settings = exact();
    let expected = settings.estimate(&pattern).unwrap();
    assert_eq!(expected.coincident_pairs, 100);

    let task = Task::new(&settings, &pattern).unwrap();
    let everything = [(0..task.sites.points.len()).collect()];
    for level in simd_levels() {
        let sums = multiscale::kernel_sums(
            &task.sites,
            &everything,
            task.window,
            &task.grid,
            level,
            &settings.progress,
        );
        let share = worst_share(&task.finish(sums[0].clone()).g, &expected.g);
        assert!(share < 0.005, "{share} at {level:?}");
    }
    let share = worst_share(&settings.estimate_by_block(&pattern).unwrap().whole.g, &expected.g);
    assert!(share < 0.005, "{share} by block");
}

#[test]
fn threads_change_no_bit() {
    let pattern = faults(square(40.0), 12, 1_500, 4.0, &[20.0], 3);
    let with_threads = |count: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        pool.install(|| PairCorrelationSettings::default().estimate(&pattern).unwrap())
    };
    assert_eq!(with_threads(1), with_threads(3));
}

#[test]
fn a_poisson_pattern_gives_one() {
    let rotated =
        Rectangle { centre: Point::new(5.0, 9.0), length_km: 40.0, width_km: 9.0, azimuth_deg: 143.0 };
    for window in [Window::from_rectangle(rotated).unwrap(), concave()] {
        let pattern = Pattern::uniform(30_000, window, &mut Seed::new(4).stream(0));
        let found = PairCorrelationSettings::default().estimate(&pattern).unwrap();
        let beyond_bandwidth = found.g.slice(ndarray::s![2.., ..]);
        assert!(beyond_bandwidth.iter().all(|g| (g - 1.0).abs() < 0.04));
        assert!((mean(beyond_bandwidth.iter().copied()).unwrap() - 1.0).abs() < 0.005);
        assert_eq!((found.second_peak(), found.warnings), (None, vec![]));
    }
}

#[test]
fn only_crossing_faults_make_a_second_peak() {
    let peak = |azimuths_deg: &[f64]| {
        let pattern = faults(square(60.0), 60, 80, 3.0, azimuths_deg, 5);
        PairCorrelationSettings::default().estimate(&pattern).unwrap().second_peak()
    };
    let crossing = peak(&[140.0, 140.0, 45.0]).unwrap();
    assert_eq!((crossing.first_azimuth_deg, crossing.azimuth_deg, crossing.angle_deg), (140.0, 45.0, 85.0));
    assert!(crossing.r_km.low < 0.6 && (2.0..3.5).contains(&crossing.r_km.high), "{crossing:?}");
    assert_eq!(peak(&[140.0]), None);
    assert_eq!(peak(&[140.0, 140.0, 95.0]), None);
}

#[test]
fn unusable_input_is_named() {
    let uniform = |count, window| Pattern::uniform(count, window, &mut Seed::new(6).stream(0));
    let estimate = |pattern: Pattern| PairCorrelationSettings::default().estimate(&pattern);
    let strip = |width_km| Window::from_box(0.0, 50.0, 0.0, width_km).unwrap();
    assert_eq!(
        estimate(uniform(9, square(20.0))),
        Err(Error::Numeric(seismetry_numeric::Error::TooFew { what: "events", found: 9, needed: 10 }))
    );
    assert!(matches!(estimate(uniform(20, square(2000.0))), Err(Error::TooFewPairs { .. })));
    let one_place = Pattern::new(vec![Point::new(1.0, 1.0); 50], square(20.0)).unwrap();
    assert!(matches!(estimate(one_place), Err(Error::TooFewPairs { found: 0, .. })));
    assert!(matches!(estimate(uniform(500, strip(0.3))), Err(Error::WindowTooNarrow { .. })));

    let narrow = estimate(uniform(500, strip(3.0))).unwrap();
    assert_eq!(
        narrow.warnings,
        [PairCorrelationWarning::NarrowWindow { requested_km: 5.0, reached_km: 2.4 }]
    );
    assert_eq!(narrow.g.dim(), (24, 36));
    assert_eq!(estimate(uniform(40, square(20.0))).unwrap().warnings[0].code(), "few_pairs");
    let invalid = PairCorrelationSettings::to_distance(f64::NAN).estimate(&uniform(50, square(20.0)));
    assert!(matches!(invalid, Err(Error::Numeric(seismetry_numeric::Error::InvalidValue { .. }))));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 12, ..Default::default() })]

    #[test]
    fn the_fast_path_follows_any_settings(
        seed: u64, r_max_km in 2.0..6.0, bandwidth_share in 0.03..0.2, angular_bandwidth_deg in 3.0..20.0,
        (distances, half_azimuths) in (5..60_usize, 4..30_usize),
    ) {
        let radial_bandwidth_km = bandwidth_share * r_max_km;
        let azimuths = 2 * half_azimuths;
        let settings = PairCorrelationSettings { r_max_km, distances, azimuths, radial_bandwidth_km, angular_bandwidth_deg, ..exact() };
        let pattern = faults(square(15.0), 8, 150, 6.0, &[10.0, 70.0], seed);
        let fast = settings.estimate_by_block(&pattern).unwrap();
        prop_assert!(worst_share(&fast.whole.g, &settings.estimate(&pattern).unwrap().g) < 0.005);
    }
}
