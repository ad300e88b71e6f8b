//! Patterns of known dimension, blurred by a location error.

use seismetry_catalogue::Catalogue;
use seismetry_models::{LevyFlight, LocationError, simulate_slab, simulate_sphere};
use seismetry_numeric::{Interval, Seed};
use seismetry_spatial::{GeoPolygon, Point3};
use serde::{Deserialize, Serialize};

use super::{Area, Count, Simulated, Simulation, room};
use crate::{Context, Error, refuse_if};

/// A Lévy flight: a fractal of known dimension.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Levy {
    /// Its steps.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub flight: LevyFlight,
    /// Its stops.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub blurred: Blurred,
}

/// Uniform epicentres on the globe, or in a box of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Sphere {
    /// The window, in degrees.
    #[cfg_attr(feature = "clap", arg(value_name = "W,E,S,N", value_parser = seismetry_numeric::parse_numbers::<4>))]
    pub r#box: [f64; 4],
    /// The top and the bottom, in km. They may be equal.
    #[cfg_attr(feature = "clap", arg(value_name = "TOP,BOTTOM"))]
    pub depths_km: Interval,
    /// The events.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub blurred: Blurred,
}

/// Uniform hypocentres in a layer, or on a level plane, with location error.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Layer {
    /// Where.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub area: Area,
    /// The top and the bottom, in km. They may be equal.
    #[cfg_attr(feature = "clap", arg(value_name = "TOP,BOTTOM"))]
    pub depths_km: Interval,
    /// The events.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub blurred: Blurred,
}

/// How many events to draw, and how badly they are located.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
pub struct Blurred {
    /// The number of events.
    pub events: usize,
    /// The standard error added to each coordinate of each event.
    pub location_error_km: f64,
    /// The standard error added to each depth. By default, the location error.
    pub depth_error_km: Option<f64>,
}

const UPPER_CRUST_KM: Interval = Interval::new(0.0, 10.0);
/// A reader takes a file with many depths beyond this to be in metres.
const DEEPEST_KM: f64 = 800.0;

impl Simulation for Levy {
    const NAME: &'static str = "levy";
    const EXAMPLES: &'static [&'static str] = &["--dimension 1.5 --to flight.csv"];

    fn simulate(&self, context: &Context) -> Result<Simulated, Error> {
        let points =
            self.blurred.draw(context.seed, |events| Ok(self.flight.simulate(events, context.seed)?))?;
        Simulated::of_hypocentres(&points, context.seed)
    }
}

impl Default for Layer {
    fn default() -> Self {
        Self { area: Area::default(), depths_km: UPPER_CRUST_KM, blurred: Blurred::default() }
    }
}

impl Simulation for Layer {
    const NAME: &'static str = "layer";
    const EXAMPLES: &'static [&'static str] = &["--depths 5,5 --location-error 0.3 --to plane.csv"];

    fn validate(&self) -> Result<(), Error> {
        check_depths(self.depths_km)
    }

    fn simulate(&self, context: &Context) -> Result<Simulated, Error> {
        let points = self.blurred.in_layer(self.area, self.depths_km, context.seed)?;
        Simulated::of_hypocentres(&points, context.seed)
    }
}

impl Default for Sphere {
    fn default() -> Self {
        Self { r#box: [-180.0, 180.0, -90.0, 90.0], depths_km: UPPER_CRUST_KM, blurred: Blurred::default() }
    }
}

impl Simulation for Sphere {
    const NAME: &'static str = "sphere";
    const EXAMPLES: &'static [&'static str] = &["--depths 0,70 --to globe.csv"];

    fn validate(&self) -> Result<(), Error> {
        check_depths(self.depths_km)
    }

    fn simulate(&self, context: &Context) -> Result<Simulated, Error> {
        let ([west, east, south, north], seed) = (self.r#box, context.seed);
        let region = GeoPolygon::from_box(west, east, south, north)?;
        // Of these points only the depths are used.
        let points = self.blurred.in_layer(Area { r#box: [0.0, 1.0, 0.0, 1.0] }, self.depths_km, seed)?;
        let mut places = simulate_sphere(points.len(), Some(&region), seed.child(0))?;
        self.blurred.error()?.blur_places(&mut places, seed.child(0));
        let depths_km = points.into_iter().map(|point| point.depth_km).collect();
        Simulated::new(Catalogue::geographic(places).with_depths_km(depths_km)?, seed)
    }
}

impl Default for Blurred {
    fn default() -> Self {
        Self { events: Count::default().events, location_error_km: 0.0, depth_error_km: None }
    }
}

impl Blurred {
    fn error(self) -> Result<LocationError, Error> {
        Ok(LocationError::new(self.location_error_km, self.depth_error_km.unwrap_or(self.location_error_km))?)
    }

    fn in_layer(self, area: Area, depths_km: Interval, seed: Seed) -> Result<Vec<Point3>, Error> {
        check_depths(depths_km)?;
        self.draw(seed, |events| Ok(simulate_slab(events, area.window()?, depths_km, seed)?))
    }

    /// Blurs the `true_places` of so many events.
    fn draw(
        self,
        seed: Seed,
        true_places: impl FnOnce(usize) -> Result<Vec<Point3>, Error>,
    ) -> Result<Vec<Point3>, Error> {
        room::for_events(self.events as f64)?;
        let (error, mut points) = (self.error()?, true_places(self.events)?);
        error.blur(&mut points, seed);
        let deepest_km = points.iter().map(|point| point.depth_km.abs()).fold(0.0, f64::max);
        let why = format!("depths reach {deepest_km:.0} km, and no earthquake lies below {DEEPEST_KM} km");
        refuse_if(deepest_km > DEEPEST_KM, why + "; simulate at a smaller scale")?;
        Ok(points)
    }
}

fn check_depths(Interval { low: top, high: bottom }: Interval) -> Result<(), Error> {
    refuse_if(bottom < top, format!("the bottom, {bottom} km, is above the top, {top} km"))
}
