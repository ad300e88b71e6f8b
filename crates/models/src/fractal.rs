//! Patterns of known dimension, and location error (section 2 of Kagan 2007).

use rand::RngExt;
use rand_distr::{StandardNormal, UnitSphere};
use seismetry_numeric::{Interval, Seed, Stream, require, require_affordable};
use seismetry_spatial::{GeoPolygon, LatLon, LocalProjection, Pattern3, Point, Point3, Prism, Window};
use serde::{Deserialize, Serialize};

use crate::error::Error;

/// A walk in three dimensions whose steps have random directions and a truncated Pareto length.
///
/// Its stops have the correlation dimension δ at distances well above the shortest step, and well
/// below both the longest step and the size of the walk. The closer δ is to 2, the more slowly that
/// limit is reached. A larger exponent would give Brownian motion, of dimension 2, and is refused.
///
/// # References
///
/// Kagan (2007), equations 6 to 8.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct LevyFlight {
    /// The correlation dimension δ, which is the exponent of the steps: above 0 and below 2.
    #[cfg_attr(feature = "clap", arg(value_name = "DELTA"))]
    pub dimension: f64,
    /// The shortest step.
    pub min_step_km: f64,
    /// The longest step.
    pub max_step_km: f64,
}

/// Independent Gaussian errors in the coordinates of each event.
///
/// The error of the difference of two locations, the σ of the bias formulas, is √2 times larger.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct LocationError {
    horizontal_km: f64,
    vertical_km: f64,
}

/// Simulates independent, uniform places in a region of the globe, or on all of it.
///
/// # Errors
///
/// There would be more than 50 million events.
///
/// # Examples
///
/// ```
/// use seismetry_models::numeric::Seed;
/// use seismetry_models::simulate_sphere;
///
/// // Half of the globe lies within 30° of the equator.
/// let places = simulate_sphere(2000, None, Seed::new(1))?;
/// assert!(places.iter().filter(|place| place.latitude().abs() < 30.0).count().abs_diff(1000) < 90);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn simulate_sphere(events: usize, region: Option<&GeoPolygon>, seed: Seed) -> Result<Vec<LatLon>, Error> {
    require_affordable(events as f64)?;
    let globe = GeoPolygon::from_box(-180.0, 180.0, -90.0, 90.0)?;
    let mut stream = seed.stream(0);
    Ok((0..events).map(|_| region.unwrap_or(&globe).sample(&mut stream)).collect())
}

/// Simulates independent, uniform points in a layer.
///
/// # Errors
///
/// There would be more than 50 million events.
///
/// # Examples
///
/// ```
/// use seismetry_models::numeric::Seed;
/// use seismetry_models::spatial::{Prism, Window};
/// use seismetry_models::simulate_layer;
///
/// let crust = Prism::new(Window::from_box(0.0, 50.0, 0.0, 50.0)?, 2.0, 15.0)?;
/// let pattern = simulate_layer(100, crust, Seed::new(1))?;
/// assert!(pattern.points().iter().all(|point| (2.0..=15.0).contains(&point.depth_km)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn simulate_layer(events: usize, layer: Prism, seed: Seed) -> Result<Pattern3, Error> {
    require_affordable(events as f64)?;
    Ok(Pattern3::uniform(events, layer, &mut seed.stream(0)))
}

/// Simulates independent, uniform points between two depths in km. These may be equal, which no [`Prism`] can have.
///
/// # Errors
///
/// There would be more than 50 million events.
///
/// # Examples
///
/// ```
/// use seismetry_models::numeric::{Interval, Seed};
/// use seismetry_models::spatial::Window;
/// use seismetry_models::simulate_slab;
///
/// let window = Window::from_box(0.0, 50.0, 0.0, 50.0)?;
/// let sheet = simulate_slab(100, window, Interval::new(10.0, 10.0), Seed::new(1))?;
/// assert!(sheet.iter().all(|point| point.depth_km == 10.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn simulate_slab(
    events: usize,
    window: Window,
    depth_km: Interval,
    seed: Seed,
) -> Result<Vec<Point3>, Error> {
    let unit = simulate_layer(events, Prism::new(window, 0.0, 1.0)?, seed)?;
    let stretched =
        |point: &Point3| point.on_map().at_depth(depth_km.low + point.depth_km * depth_km.width());
    Ok(unit.points().iter().map(stretched).collect())
}

impl Default for LevyFlight {
    fn default() -> Self {
        Self { dimension: 1.2, min_step_km: 0.01, max_step_km: 100.0 }
    }
}

impl LevyFlight {
    /// The stops in order. The first is below the origin, and the shallowest at depth 0.
    ///
    /// # Errors
    ///
    /// A parameter is out of range, or there would be more than 50 million events.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_models::numeric::Seed;
    /// use seismetry_models::LevyFlight;
    ///
    /// let mut flight = LevyFlight::default();
    /// (flight.dimension, flight.max_step_km) = (1.5, 2.0);
    /// let stops = flight.simulate(1000, Seed::new(1))?;
    /// assert!(stops.windows(2).all(|step| step[0].on_map().distance_km(step[1].on_map()) <= 2.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn simulate(&self, events: usize, seed: Seed) -> Result<Vec<Point3>, Error> {
        let Self { dimension, min_step_km, max_step_km } = *self;
        require(dimension > 0.0 && dimension < 2.0, "the dimension", dimension, "above 0 and below 2")?;
        require(min_step_km >= 1e-9, "the shortest step", min_step_km, "at least 1e-9 km")?;
        let usable = max_step_km > min_step_km && max_step_km <= 1e5;
        require(usable, "the longest step", max_step_km, "above the shortest, and at most 100,000 km")?;
        require_affordable(events as f64)?;

        let mut stream = seed.stream(0);
        let untruncated = 1.0 - (min_step_km / max_step_km).powf(dimension);
        let step = |from: &Point3| {
            let km = min_step_km * (1.0 - untruncated * stream.random::<f64>()).powf(-1.0 / dimension);
            let [east, north, down]: [f64; 3] = stream.sample(UnitSphere);
            Some(Point3::new(from.x_km + km * east, from.y_km + km * north, from.depth_km + km * down))
        };
        let mut stops: Vec<_> = std::iter::successors(Some(Point3::default()), step).take(events).collect();
        let top_km = stops.iter().map(|stop| stop.depth_km).fold(0.0, f64::min);
        stops.iter_mut().for_each(|stop| stop.depth_km -= top_km);
        Ok(stops)
    }
}

/// Not stream 0, so that one seed can serve a simulation and its errors.
const ERROR_STREAM: u64 = 1;

impl LocationError {
    /// The standard error of each horizontal coordinate, and that of the depth.
    ///
    /// # Errors
    ///
    /// One is not from 0 to 1,000 km.
    pub fn new(horizontal_km: f64, vertical_km: f64) -> Result<Self, Error> {
        for km in [horizontal_km, vertical_km] {
            require((0.0..=1000.0).contains(&km), "the location error", km, "from 0 to 1,000 km")?;
        }
        Ok(Self { horizontal_km, vertical_km })
    }

    /// Moves each point by its error. Some may leave their window, or rise above the surface.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_models::numeric::Seed;
    /// use seismetry_models::spatial::Point3;
    /// use seismetry_models::LocationError;
    ///
    /// // Errors of 1 km in depth alone.
    /// let mut points = [Point3::new(3.0, 4.0, 10.0)];
    /// LocationError::new(0.0, 1.0)?.blur(&mut points, Seed::new(1));
    /// assert!(points[0].x_km == 3.0 && points[0].depth_km != 10.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn blur(&self, points: &mut [Point3], seed: Seed) {
        let mut stream = seed.stream(ERROR_STREAM);
        for point in points {
            let Point3 { x_km, y_km, depth_km } = self.draw(&mut stream);
            *point = Point3::new(point.x_km + x_km, point.y_km + y_km, point.depth_km + depth_km);
        }
    }

    /// Moves each place on the globe by its horizontal error.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_models::numeric::Seed;
    /// use seismetry_models::spatial::LatLon;
    /// use seismetry_models::LocationError;
    ///
    /// let true_place = LatLon::new(35.7, -117.5)?;
    /// let mut places = [true_place; 100];
    /// LocationError::new(1.0, 0.0)?.blur_places(&mut places, Seed::new(1));
    /// assert!(places.iter().all(|place| (1e-6..5.0).contains(&place.distance_km(true_place))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn blur_places(&self, places: &mut [LatLon], seed: Seed) {
        let mut stream = seed.stream(ERROR_STREAM);
        for place in places {
            let error: Point = self.draw(&mut stream).on_map();
            *place = LocalProjection::new(*place).unproject(error).unwrap_or(*place);
        }
    }

    fn draw(&self, stream: &mut Stream) -> Point3 {
        let mut error = |km: f64| km * stream.sample::<f64, _>(StandardNormal);
        Point3::new(error(self.horizontal_km), error(self.horizontal_km), error(self.vertical_km))
    }
}
