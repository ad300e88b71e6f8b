//! Patterns of known dimension.

use approx::assert_abs_diff_eq;
use seismetry_models::{
    Error, EventCount, LevyFlight, LocationError, simulate_layer, simulate_poisson, simulate_sphere,
};
use seismetry_numeric::{Interval, Seed, mean};
use seismetry_second_order::{DimensionSettings, DistanceKind, Locations, dimension_bias};
use seismetry_spatial::{Pattern, Point3, Prism, Window};

fn flight(dimension: f64) -> LevyFlight {
    let mut flight = LevyFlight::default();
    flight.dimension = dimension;
    flight
}

fn locations(points: &[Point3]) -> Locations {
    let epicentres: Vec<_> = points.iter().map(|point| point.on_map()).collect();
    let window = Window::enclosing(&epicentres).unwrap();
    Locations::on_map(&Pattern::new(epicentres, window).unwrap())
        .with_depths(points.iter().map(|point| point.depth_km).collect())
        .unwrap()
}

fn slope(locations: &Locations, from_km: f64, to_km: f64) -> f64 {
    let pairs = locations.count_pairs(DistanceKind::Hypocentral, &[from_km, to_km]).unwrap();
    (pairs[1] as f64 / pairs[0] as f64).ln() / (to_km / from_km).ln()
}

#[test]
fn a_flight_has_its_dimension() {
    for dimension in [0.7, 1.0] {
        let mut flight = flight(dimension);
        flight.max_step_km = 1e5;
        // One flight's slope scatters by several hundredths.
        let slopes = (0..12)
            .map(|seed| slope(&locations(&flight.simulate(40_000, Seed::new(seed)).unwrap()), 1.0, 10.0));
        assert_abs_diff_eq!(mean(slopes).unwrap(), dimension, epsilon = 0.05);
    }
}

#[test]
fn refuses_what_it_cannot_simulate() {
    assert!(LocationError::new(-1.0, 0.0).is_err());
    assert!(matches!(
        simulate_poisson(EventCount::PerKm2(1e12), crate::lgcp::square(3.0), Seed::new(0)),
        Err(Error::Numeric(seismetry_numeric::Error::TooManyEvents { .. }))
    ));
    assert!(matches!(
        flight(2.0).simulate(10, Seed::new(0)),
        Err(Error::Numeric(seismetry_numeric::Error::InvalidValue { .. }))
    ));
    assert!(matches!(
        flight(1.0).simulate(usize::MAX, Seed::new(0)),
        Err(Error::Numeric(seismetry_numeric::Error::TooManyEvents { .. }))
    ));
}

#[test]
fn a_blurred_sheet_and_a_layer_follow_the_formulas() {
    let layer = |thickness_km| {
        let prism = Prism::new(Window::from_box(0.0, 400.0, 0.0, 400.0).unwrap(), 0.0, thickness_km).unwrap();
        simulate_layer(100_000, prism, Seed::new(3)).unwrap().points().to_vec()
    };
    let mut sheet = layer(1e-6);
    let error_km = 0.5_f64.sqrt();
    LocationError::new(error_km, error_km).unwrap().blur(&mut sheet, Seed::new(3));
    let (sheet, layer) = (locations(&sheet), locations(&layer(2.0)));
    for km in [1.0, 2.0, 4.0] {
        let blurred = dimension_bias::blurred_dimension(DistanceKind::Hypocentral, 2.0, km).unwrap();
        assert_abs_diff_eq!(slope(&sheet, km / 1.2, km * 1.2), blurred, epsilon = 0.04);
        let thin = dimension_bias::layer_dimension(km / 2.0).unwrap();
        assert_abs_diff_eq!(slope(&layer, km / 1.2, km * 1.2), thin, epsilon = 0.04);
    }
}

#[test]
fn the_sphere_has_dimension_two_once_corrected() {
    let places = simulate_sphere(3000, None, Seed::new(4)).unwrap();
    let mut settings = DimensionSettings::default();
    (settings.fit_range_km, settings.bootstrap) = (Some(Interval::new(4000.0, 20_000.0)), 0);
    let found = settings.estimate(&Locations::on_globe(&places), Seed::new(0)).unwrap().epicentral;
    assert!(found.dimension < 1.7);
    assert_abs_diff_eq!(found.corrected_dimension, 2.0, epsilon = 0.005);
}
