use std::f64::consts::TAU;

use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use seismetry_numeric::Seed;
use seismetry_spatial::{Point, Prism, Window};

use super::*;

const SEED: Seed = Seed::new(0);

fn settings(radii_km: &[f64], correction: EdgeCorrection) -> RipleySettings {
    RipleySettings { radii_km: radii_km.to_vec(), correction, ..RipleySettings::default() }
}

/// An L with a hole in it.
fn awkward_window() -> Window {
    let ring = |corners: &[(f64, f64)]| corners.iter().map(|&(x, y)| Point::new(x, y)).collect();
    let outer = ring(&[(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (5.0, 5.0), (4.0, 10.0), (0.0, 10.0)]);
    Window::from_parts(&[vec![outer, ring(&[(1.0, 1.0), (3.0, 1.5), (2.0, 3.0)])]]).unwrap()
}

/// The share of a circle in the window, by testing many places on it.
fn share_of_circle(window: &Window, centre: Point, radius_km: f64) -> f64 {
    let places = (0..20_000).map(|i| ((f64::from(i) + 0.5) * TAU / 20_000.0).sin_cos());
    let places = places.map(|(x, y)| Point::new(centre.x_km + radius_km * x, centre.y_km + radius_km * y));
    places.filter(|&place| window.contains(place)).count() as f64 / 20_000.0
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn equals_the_formula_in_a_volume(seed: u64, radius_km in 0.3..2.5) {
        let prism = Prism::new(awkward_window(), 2.0, 7.0).unwrap();
        let pattern = Pattern3::uniform(300, prism.clone(), &mut Seed::new(seed).stream(0));
        let radii_km = [radius_km, radius_km / 2.0];
        let ripley = settings(&radii_km, EdgeCorrection::Translation).estimate_3d(&pattern).unwrap();
        for (r_km, k) in ripley.r_km.iter().zip(ripley.k) {
            let pairs = pattern.points().iter().flat_map(|a| pattern.points().iter().map(move |b| (a, b)));
            let sum: f64 = pairs
                .filter(|(a, b)| a != b)
                .map(|(a, b)| (b.x_km - a.x_km, b.y_km - a.y_km, b.depth_km - a.depth_km))
                .filter(|(x, y, z)| x * x + y * y + z * z <= r_km * r_km)
                .map(|(x, y, z)| 1.0 / overlap_km3(&prism, x, y, z))
                .sum();
            assert_relative_eq!(k, overlap_km3(&prism, 0.0, 0.0, 0.0).powi(2) / (300.0 * 299.0) * sum, max_relative = 1e-10);
        }
    }

    #[test]
    fn the_isotropic_weight_inverts_the_visible_share(seed: u64, radius_km in 0.1..5.0) {
        let window = awkward_window();
        let inside = window.sample(&mut Seed::new(seed).stream(0));
        for centre in [inside, Point::new(5.0, 5.0), Point::new(0.0, 6.0), Point::new(10.0, 0.0)] {
            let weight = Horizon::new(&window.rings(), centre, radius_km).weight(radius_km);
            prop_assert!((1.0 / weight - share_of_circle(&window, centre, radius_km)).abs() < 5e-4);
        }
    }
}

#[test]
fn uniform_points_give_the_poisson_value() {
    let stream = &mut SEED.stream(0);
    let on_map = Pattern::uniform(4000, awkward_window(), stream);
    let in_volume = Pattern3::uniform(6000, Prism::new(awkward_window(), 0.0, 8.0).unwrap(), stream);
    let with = |correction| settings(&[0.8, 1.5], correction);
    for ripley in [
        with(EdgeCorrection::Translation).estimate(&on_map).unwrap(),
        with(EdgeCorrection::Isotropic).estimate(&on_map).unwrap(),
        with(EdgeCorrection::Translation).estimate_3d(&in_volume).unwrap(),
    ] {
        assert_relative_eq!(ripley.k[..], ripley.poisson_k[..], max_relative = 0.02);
        assert_relative_eq!(ripley.l_km[..], ripley.r_km[..], max_relative = 0.01);
    }
}

#[test]
fn a_pair_exactly_at_the_radius_counts() {
    // 0.4 - 0.1 is a little more than 0.3 in floating point.
    let points = vec![Point::new(0.1, 5.0), Point::new(0.4, 5.0)];
    let pattern = Pattern::new(points, Window::from_box(0.0, 10.0, 0.0, 10.0).unwrap()).unwrap();
    let ripley = settings(&[0.3, 0.29], EdgeCorrection::Translation).estimate(&pattern).unwrap();
    assert_relative_eq!(ripley.k[..], [0.0, 100.0 * 100.0 / 97.0][..], max_relative = 1e-12);
}

#[test]
fn the_envelope_test_holds_its_level_and_finds_clustering() {
    let window = Window::from_box(0.0, 10.0, 0.0, 10.0).unwrap();
    let settings = RipleySettings::default();
    let p_value = |pattern: &Pattern, seed| {
        settings.envelope(&settings.estimate(pattern).unwrap(), &window, 19, seed).unwrap().p_value
    };
    let uniform = |index| Pattern::uniform(60, window.clone(), &mut SEED.stream(index));
    let rejected = (0..300).filter(|&index| p_value(&uniform(index), SEED.child(index)) <= 0.1).count();
    assert!((15..=45).contains(&rejected), "{rejected} of 300");

    let crowded = uniform(0).points().iter().map(|p| Point::new(p.x_km / 2.0, p.y_km)).collect();
    assert_eq!(p_value(&Pattern::new(crowded, window.clone()).unwrap(), SEED.child(0)), 0.05);
}

#[test]
fn refuses_or_warns_of_what_it_cannot_estimate() {
    let window = Window::from_box(0.0, 8.0, 0.0, 20.0).unwrap();
    let uniform = |count| Pattern::uniform(count, window.clone(), &mut SEED.stream(0));
    let run = |count, km| settings(&[km], EdgeCorrection::Translation).estimate(&uniform(count));
    assert!(matches!(run(1, 1.0), Err(Error::Numeric(seismetry_numeric::Error::TooFew { .. }))));
    assert!(matches!(run(50, f64::NAN), Err(Error::Numeric(seismetry_numeric::Error::InvalidValue { .. }))));
    assert!(matches!(run(50, 8.0), Err(Error::WindowTooNarrow { .. })));
    assert_eq!(run(50, 2.0).unwrap().warnings, []);
    assert_eq!(run(50, 2.1).unwrap().warnings[0].code(), "large_radius");

    let volume = Pattern3::uniform(50, Prism::new(window.clone(), 0.0, 9.0).unwrap(), &mut SEED.stream(0));
    assert!(settings(&[1.0], EdgeCorrection::Isotropic).estimate_3d(&volume).is_err());
}

/// The volume that a prism shares with a shifted copy of itself.
fn overlap_km3(prism: &Prism, east_km: f64, north_km: f64, down_km: f64) -> f64 {
    prism.window().overlap_km2(east_km, north_km) * (prism.depth_km().width() - down_km.abs()).max(0.0)
}
