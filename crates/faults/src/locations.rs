//! The events as the search is given them: their places, their errors, and the map and region that they are in.

use seismetry_numeric::{Error, Interval, require};
use seismetry_spatial::{EARTH_RADIUS_KM, LatLon, LocalProjection, Point, Point3, Space, Vector, Window};

/// The events' places, and what else is known of them.
#[derive(Clone, Copy, Debug)]
pub struct Locations<'a> {
    pub(crate) points: &'a [Point3],
    pub(crate) written: Option<(&'a [LatLon], LocalProjection)>,
    pub(crate) errors_km: Option<&'a [[f64; 2]]>,
    pub(crate) region: Option<&'a Window>,
    pub(crate) largest: Option<usize>,
}

const MOST_EVENTS: usize = 1_000_000_000;
const FARTHEST_KM: f64 = 1e9;

impl<'a> Locations<'a> {
    /// These hypocentres, as their file has them. Rounding is found from the values that repeat.
    pub fn new(points: &'a [Point3]) -> Self {
        Self { points, written: None, errors_km: None, region: None, largest: None }
    }

    /// The latitudes and longitudes from which the points were projected, and the map that they were put on.
    ///
    /// The first show the rounding. With the second, each strike is from north at its own place.
    pub fn written_as(self, places: &'a [LatLon], projection: LocalProjection) -> Self {
        Self { written: Some((places, projection)), ..self }
    }

    /// Each event's standard errors, on the map and in depth. NaN is not known.
    pub fn with_errors_km(self, errors_km: &'a [[f64; 2]]) -> Self {
        Self { errors_km: Some(errors_km), ..self }
    }

    /// The region from which the events were selected, so that its edge is not taken for a fault.
    pub fn within(self, region: &'a Window) -> Self {
        Self { region: Some(region), ..self }
    }

    /// The index of the largest event. A main fault that lies far from it is in doubt.
    pub fn with_largest(self, event: usize) -> Self {
        Self { largest: Some(event), ..self }
    }

    pub(crate) fn validate(&self, space: Space) -> Result<(), Error> {
        let events = self.points.len();
        require((1..=MOST_EVENTS).contains(&events), "the number of events", events as f64, "from 1 to 10⁹")?;
        let one_each =
            |name, found: usize| require(found == events, name, found as f64, "one for each event");
        one_each("the number of places", self.written.map_or(events, |(places, _)| places.len()))?;
        one_each("the number of errors", self.errors_km.map_or(events, <[_]>::len))?;
        let largest = self.largest.unwrap_or(0);
        require(largest < events, "the index of the largest event", largest as f64, "that of an event")?;
        for km in (0..events).flat_map(|event| self.position(event, space).0) {
            require(km.abs() <= FARTHEST_KM, "a coordinate", km, "within 10⁹ km of zero")?;
        }
        Ok(())
    }

    pub(crate) fn position(&self, event: usize, space: Space) -> Vector {
        let point = self.points[event];
        // Adding zero turns -0 into 0, which sorts with it.
        let height_km = if space == Space::Volume { 0.0 - point.depth_km } else { 0.0 };
        Vector([point.x_km + 0.0, point.y_km + 0.0, height_km])
    }

    /// An easting (axis 0) or northing as it was written, and the kilometres in one of its units.
    pub(crate) fn written(&self, event: u32, axis: usize) -> (f64, f64) {
        const KM_PER_DEGREE: f64 = EARTH_RADIUS_KM * std::f64::consts::PI / 180.0;
        match (self.written.map(|(places, _)| places[event as usize]), axis) {
            (Some(place), 0) => (place.longitude(), KM_PER_DEGREE * place.latitude().to_radians().cos()),
            (Some(place), _) => (place.latitude(), KM_PER_DEGREE),
            (None, _) => (self.position(event as usize, Space::Map).0[axis], 1.0),
        }
    }

    /// Whether a position is within the range of the events' eastings and northings, as they were written.
    ///
    /// Most catalogues were cut from a larger one by a box, and do not say so.
    pub(crate) fn span(&self) -> impl Fn(Vector) -> bool {
        let east_north = move |point: Point| match self.written {
            Some((_, map)) => map.unproject(point).map(|place| from_centre(place, map)),
            None => Some([point.x_km, point.y_km]),
        };
        let of_event = |event: usize| match self.written {
            Some((places, map)) => from_centre(places[event], map),
            None => [self.points[event].x_km, self.points[event].y_km],
        };
        let spans =
            [0, 1].map(|axis| Interval::spanning((0..self.points.len()).map(|event| of_event(event)[axis])));
        move |position| {
            let is_within = |at: [f64; 2]| {
                at.into_iter().zip(spans).all(|(at, span)| span.is_some_and(|span| span.contains(at)))
            };
            east_north(position.to_point().on_map()).is_some_and(is_within)
        }
    }

    pub(crate) fn compass(&self) -> Compass {
        Compass(self.written.map(|(_, projection)| projection))
    }
}

/// The longitude from the middle of the map, and the latitude.
fn from_centre(place: LatLon, map: LocalProjection) -> [f64; 2] {
    let east_deg = place.longitude() - map.centre().longitude();
    [east_deg - 360.0 * (east_deg / 360.0).round(), place.latitude()]
}

/// Where north is. On a map of the globe it is straight up only along the middle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Compass(Option<LocalProjection>);

impl Compass {
    /// A direction on the map, in the east, north and up of this `position`.
    pub(crate) fn local(self, direction: Vector, position: Vector) -> Vector {
        let Some(map) = self.0 else { return direction };
        let ([east, north, up], [sin, cos]) = (direction.0, map.north(position.to_point().on_map()));
        Vector([east * cos - north * sin, east * sin + north * cos, up])
    }
}
