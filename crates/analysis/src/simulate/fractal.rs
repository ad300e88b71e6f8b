//! Patterns of known dimension, blurred by a location error.

use seismetry_catalogue::Catalogue;
use seismetry_models::{LevyFlight, LocationError, simulate_slab, simulate_sphere};
use seismetry_numeric::{Interval, Seed};
use seismetry_spatial::{GeoPolygon, Point3, Window};

use super::Simulated;
use crate::Error;

/// A reader takes a file with many depths beyond this to be in metres.
const DEEPEST_KM: f64 = 800.0;

impl Simulated {
    /// The stops of a Lévy flight.
    pub fn levy(flight: &LevyFlight, events: usize, error: LocationError, seed: Seed) -> Result<Self, Error> {
        let points = blurred(flight.simulate(events, seed)?, error, seed)?;
        Self::new("levy", planar(&points).with_depths_km(depths_of(&points))?, seed)
    }

    /// Uniform hypocentres in a layer, which may have no thickness.
    pub fn layer(
        window: Window,
        depth_km: Interval,
        events: usize,
        error: LocationError,
        seed: Seed,
    ) -> Result<Self, Error> {
        let points = blurred(simulate_slab(events, window, depth_km, seed)?, error, seed)?;
        Self::new("layer", planar(&points).with_depths_km(depths_of(&points))?, seed)
    }

    /// Uniform hypocentres below a region of the globe.
    pub fn sphere(
        region: &GeoPolygon,
        depth_km: Interval,
        events: usize,
        error: LocationError,
        seed: Seed,
    ) -> Result<Self, Error> {
        let mut places = simulate_sphere(events, Some(region), seed.child(0))?;
        error.blur_places(&mut places, seed.child(0));
        // Of these points only the depths are used.
        let points = blurred(
            simulate_slab(events, Window::from_box(0.0, 1.0, 0.0, 1.0)?, depth_km, seed)?,
            error,
            seed,
        )?;
        Self::new("sphere", Catalogue::geographic(places).with_depths_km(depths_of(&points))?, seed)
    }
}

fn blurred(mut points: Vec<Point3>, error: LocationError, seed: Seed) -> Result<Vec<Point3>, Error> {
    error.blur(&mut points, seed);
    let deepest_km = points.iter().map(|point| point.depth_km.abs()).fold(0.0, f64::max);
    if deepest_km > DEEPEST_KM {
        return Err(Error::Unsuitable(format!(
            "depths reach {deepest_km:.0} km, and no earthquake lies below {DEEPEST_KM} km; simulate at a smaller scale"
        )));
    }
    Ok(points)
}

fn planar(points: &[Point3]) -> Catalogue {
    Catalogue::planar(points.iter().map(|point| point.on_map()).collect())
}

fn depths_of(points: &[Point3]) -> Vec<f64> {
    points.iter().map(|point| point.depth_km).collect()
}
