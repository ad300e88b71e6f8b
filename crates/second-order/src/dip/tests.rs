use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;
use rand_distr::StandardNormal;
use seismetry_numeric::{Diagnostic, Stream, simd_levels};
use seismetry_spatial::{Point3, Prism, Vector, Window};

use super::*;

const SEED: Seed = Seed::new(0);

pub(crate) fn cube(side_km: f64) -> Prism {
    let half = side_km / 2.0;
    Prism::new(Window::from_box(-half, half, -half, half).unwrap(), -half, half).unwrap()
}

pub(crate) fn within(prism: Prism, points: impl IntoIterator<Item = Point3>) -> Pattern3 {
    Pattern3::new(points.into_iter().filter(|&point| prism.contains(point)).collect(), prism).unwrap()
}

fn uniform(count: usize, side_km: f64, seed: u64) -> Vec<Point3> {
    Pattern3::uniform(count, cube(side_km), &mut Seed::new(seed).stream(0)).points().to_vec()
}

/// Uniform points pressed on to a plane through the origin, but for some scatter.
pub(crate) fn plane(orientation: Orientation, count: usize, scatter_km: f64, seed: u64) -> Vec<Point3> {
    let ([east, north, up], mut stream) = (orientation.normal().0, Seed::new(seed).stream(1));
    let press = |p: Point3| {
        let noise_km = scatter_km * stream.sample::<f64, _>(StandardNormal);
        let km = p.x_km * east + p.y_km * north - p.depth_km * up + noise_km;
        Point3::new(p.x_km - km * east, p.y_km - km * north, p.depth_km + km * up)
    };
    uniform(count, 12.0, seed).into_iter().map(press).collect()
}

fn plain(radius_km: f64, half_thickness_km: f64) -> DipSettings {
    DipSettings { radius_km, half_thickness_km, ..DipSettings::default() }
}

fn estimate(points: impl IntoIterator<Item = Point3>) -> Dip {
    plain(1.0, 0.1).estimate(&within(cube(20.0), points)).unwrap()
}

fn codes(dip: &Dip) -> Vec<&'static str> {
    dip.warnings.iter().map(Diagnostic::code).collect()
}

/// The formula, pair by pair and normal by normal.
fn direct_k(pattern: &Pattern3, r: f64, t: f64) -> Array2<f64> {
    let (points, prism) = (pattern.points(), pattern.prism());

    let pairs = (0..points.len()).flat_map(|i| (0..i).map(move |j| (points[i], points[j])));
    let lags: Vec<_> =
        pairs.map(|(a, b)| [a.x_km - b.x_km, a.y_km - b.y_km, b.depth_km - a.depth_km]).collect();
    let scale = overlap_km3(prism, 0.0, 0.0, 0.0).powi(2) / lags.len() as f64;
    Array2::from_shape_fn((91, 360), |(dip, direction)| {
        let u = Orientation::new(dip as f64, direction as f64).normal();
        let inside = lags.iter().filter(|&&h| {
            let along = Vector(h).dot(u);
            along.abs() <= t && Vector(h).squared() - along * along <= r * r
        });
        scale * inside.map(|h| 1.0 / overlap_km3(prism, h[0], h[1], h[2])).sum::<f64>()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// Rounded coordinates put pairs on the cylinder's surface, along the axes and at one place.
    #[test]
    fn equals_the_formula_at_every_level(
        seed: u64,
        (radius_km, half_thickness_km) in prop::sample::select(&[(1.0, 0.1), (1.0, 0.5), (0.25, 1.0), (0.5, 0.5)]),
        rounding_km in prop::sample::select(&[1e-7, 0.1, 0.5]),
    ) {
        let round = |km: f64| (km / rounding_km).round() * rounding_km;
        let points = uniform(30, 1.6, seed).into_iter();
        let pattern = within(cube(3.0), points.map(|p| Point3::new(round(p.x_km), round(p.y_km), round(p.depth_km))));
        let expected = direct_k(&pattern, radius_km, half_thickness_km);

        let cylinder = Cylinder { radius_km, half_thickness_km };
        let domain = Domain::from(pattern.prism());
        let neighbours = Neighbours::new(pattern.points(), domain, cylinder.reach_km());
        for level in simd_levels() {
            let k = sum_bands(&neighbours, cylinder, level, &Progress::default()) * 2.0 * domain.normalisation(30);
            prop_assert!(k.iter().zip(&expected).all(|(k, expected)| (k - expected).abs() <= 1e-7 * expected));
        }

        // The bootstrap's coarser grid holds the same values.
        let grid = Grid::new(3);
        let (mut sums, mut totals) = (BandSums::new(&grid, cylinder, simd_level()), vec![0; grid.len()]);
        for position in 0..30 {
            neighbours.for_each(position, |lag| sums.add(lag, neighbours.weight(lag)));
            sums.drain_into(&mut totals);
        }
        for (&total, expected) in totals.iter().zip(expected.slice(s![..;3, ..;3])) {
            prop_assert!((weight_of(total) * domain.normalisation(30) - expected).abs() <= 1e-7 * expected);
        }
    }

    #[test]
    fn the_centre_of_the_peak_is_the_normal_of_a_sharp_plane(
        dip_deg in prop_oneof![Just(0.0), Just(90.0), 0.0..90.0],
        direction_deg in 0.0..360.0,
        half_thickness_km in prop::sample::select(&[0.02, 0.07, 0.1, 0.25]),
    ) {
        let truth = Orientation::new(dip_deg, direction_deg);
        let pattern = within(cube(20.0), plane(truth, 600, 0.0, 1));
        let dip = plain(1.0, half_thickness_km).estimate(&pattern).unwrap();
        prop_assert!(dip.orientation.angle_to_deg(truth) < 0.2, "{:?}", dip.orientation);
        prop_assert!(dip.second_mode.is_none() && dip.isotropy_p_value < 1e-6);
    }
}

#[test]
fn uniform_points_give_the_poisson_value_and_no_orientation() {
    let dip = plain(1.0, 0.1).estimate(&within(cube(8.0), uniform(5000, 8.0, 1))).unwrap();
    assert!(dip.k.iter().all(|k| (k / dip.poisson_k - 1.0).abs() < 0.04));
    assert_eq!((codes(&dip), dip.second_mode), (vec!["no_preferred_orientation"], None));
}

#[test]
fn round_clusters_seldom_pass_for_a_fabric() {
    let offset = |stream: &mut Stream| 0.3 * stream.sample::<f64, _>(StandardNormal);
    let p_value = |seed: u64| {
        let stream = &mut Seed::new(seed).stream(1);
        let centres = uniform(30, 16.0, seed).into_iter().flat_map(|centre| [centre; 15]);
        let scatter = |p: Point3| {
            Point3::new(p.x_km + offset(stream), p.y_km + offset(stream), p.depth_km + offset(stream))
        };
        estimate(centres.map(scatter)).isotropy_p_value
    };
    assert!((0..40).filter(|&seed| p_value(seed) <= 0.05).count() <= 4);
}

#[test]
fn a_column_finds_lines() {
    let truth = Orientation::new(65.0, 300.0);
    let ([east, north, up], mut stream) = (truth.normal().0, SEED.stream(0));
    let points = uniform(20, 12.0, 1).into_iter().flat_map(|centre| [centre; 30]).map(|p| {
        let km = stream.random_range(-3.0..3.0);
        Point3::new(p.x_km + km * east, p.y_km + km * north, p.depth_km - km * up)
    });
    let lineation = plain(0.1, 1.0).estimate(&within(cube(20.0), points)).unwrap().lineation.unwrap();
    assert_relative_eq!([lineation.plunge_deg, lineation.trend_deg][..], [25.0, 120.0][..], epsilon = 0.5);
}

#[test]
fn intervals_run_through_the_vertical_and_do_not_depend_on_threads() {
    let pattern = within(cube(20.0), plane(Orientation::new(90.0, 45.0), 600, 0.15, 2));
    for unit in [BootstrapUnit::Blocks, BootstrapUnit::Events] {
        let settings = DipSettings { bootstrap_unit: unit, ..DipSettings::default() };
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| settings.estimate_with_bootstrap(&pattern, 200, SEED).unwrap())
        });
        assert_eq!(one, three);
        let interval = one.dip_interval_deg.unwrap();
        assert!(interval.high > 90.0 && interval.low > 80.0 && interval.width() < 15.0, "{interval:?}");
        assert!(one.bootstrap.unwrap().strike_interval_deg.width() < 15.0);
    }
}

#[test]
fn the_interval_follows_the_first_of_two_equal_modes() {
    let [east, west] = [90.0, 270.0].map(|direction_deg| Orientation::new(45.0, direction_deg));
    let pattern = within(cube(20.0), [plane(east, 800, 0.05, 1), plane(west, 800, 0.05, 2)].concat());
    let dip = DipSettings::default().estimate_with_bootstrap(&pattern, 200, SEED).unwrap();
    assert!(dip.second_mode.unwrap().orientation.angle_to_deg(dip.orientation) > 87.0);
    assert!(dip.dip_interval_deg.unwrap().width() < 5.0);
    assert!(dip.bootstrap.unwrap().second_mode_share.unwrap() > 0.05);
}

#[test]
fn warns_of_planes_that_the_coordinates_make() {
    let points = || uniform(3000, 12.0, 1).into_iter();
    let round = |km: f64| (km * 10.0).round() / 10.0;
    let fixed =
        estimate(points().zip(0..).map(|(p, i)| if i % 10 == 0 { p.on_map().at_depth(5.0) } else { p }));
    assert_eq!(fixed.warnings[0], DipWarning::FixedDepth { depth_km: 5.0, events: 300 });
    assert!(fixed.orientation.dip_deg < 2.0);
    let depths = estimate(points().map(|p| p.on_map().at_depth(round(p.depth_km))));
    assert_eq!(codes(&depths)[0], "rounded_depths");
    let epicentres = estimate(points().map(|p| Point3::new(round(p.x_km), round(p.y_km), p.depth_km)));
    assert_eq!(codes(&epicentres)[0], "rounded_epicentres");
    assert!(codes(&estimate(plane(Orientation::new(90.0, 90.0), 600, 0.0, 1))).is_empty());
}

#[test]
fn refuses_or_warns_of_what_it_cannot_estimate() {
    let sheet = |count| within(cube(20.0), plane(Orientation::new(30.0, 0.0), count, 0.0, 1));
    let run = |count, r, t| plain(r, t).estimate(&sheet(count));
    assert!(matches!(run(9, 1.0, 0.1), Err(Error::Numeric(seismetry_numeric::Error::TooFew { .. }))));
    assert!(matches!(run(20, 0.3, 0.03), Err(Error::TooFewPairs { .. })));
    assert!(matches!(run(200, 20.0, 2.0), Err(Error::WindowTooNarrow { .. })));
    assert!(matches!(run(200, 1.0, 0.0), Err(Error::Numeric(seismetry_numeric::Error::InvalidValue { .. }))));
    assert_eq!(codes(&run(80, 1.0, 0.1).unwrap()), ["few_pairs"]);
    assert_eq!(codes(&run(200, 2.6, 0.26).unwrap()), ["large_disc"]);
    assert_eq!(codes(&run(200, 2.0, 1.0).unwrap()), ["stubby_cylinder"]);

    let one_place = within(cube(20.0), vec![Point3::default(); 120_000]);
    assert!(matches!(plain(1.0, 0.1).estimate(&one_place), Err(Error::TooLarge { .. })));
}

#[test]
fn dips_past_the_vertical_or_the_horizontal_change_side() {
    assert_eq!(Orientation::new(93.0, 45.0), Orientation::new(87.0, 225.0));
    assert_eq!(Orientation::new(-10.0, 350.0), Orientation::new(10.0, 170.0));
    let plane = Orientation::new(60.0, 30.0);
    assert_eq!((plane.strike_deg, plane.side()), (300.0, "NE"));
}

/// The volume that a prism shares with a shifted copy of itself.
fn overlap_km3(prism: &Prism, east_km: f64, north_km: f64, down_km: f64) -> f64 {
    prism.window().overlap_km2(east_km, north_km) * (prism.depth_km().width() - down_km.abs()).max(0.0)
}
