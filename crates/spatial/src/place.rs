//! Epicentres of either kind: on the globe, or on a flat map.

use serde::Serialize;

use crate::{EARTH_RADIUS_KM, LatLon, LocalProjection, Point, Vector, arc_km};

/// A place on the globe, where distances follow great circles, or on a flat map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Place {
    /// A latitude and a longitude.
    Geographic(LatLon),
    /// Kilometres east and north.
    Planar(Point),
}

/// Many places, all of one kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Epicentres<'a> {
    /// Latitudes and longitudes.
    Geographic(&'a [LatLon]),
    /// Kilometres east and north.
    Planar(&'a [Point]),
}

impl From<LatLon> for Place {
    fn from(place: LatLon) -> Self {
        Self::Geographic(place)
    }
}

impl From<Point> for Place {
    fn from(point: Point) -> Self {
        Self::Planar(point)
    }
}

impl Place {
    /// Whether it lies on the globe.
    pub const fn is_geographic(self) -> bool {
        matches!(self, Self::Geographic(_))
    }

    /// Latitude and longitude, or x and y: the order of a table's columns.
    #[inline]
    pub const fn coordinates(self) -> [f64; 2] {
        match self {
            Self::Geographic(place) => [place.latitude(), place.longitude()],
            Self::Planar(point) => [point.x_km, point.y_km],
        }
    }

    /// Longitude and latitude, or x and y: the order of a map's axes.
    #[inline]
    pub const fn east_north(self) -> [f64; 2] {
        match self {
            Self::Geographic(place) => [place.longitude(), place.latitude()],
            Self::Planar(point) => [point.x_km, point.y_km],
        }
    }

    /// The hypocentre `depth_km` below: from the Earth's centre, or else east, north and down from the map's origin.
    #[inline]
    pub fn position_km(self, depth_km: f64) -> Vector {
        match self {
            Self::Geographic(place) => place.unit_vector() * (EARTH_RADIUS_KM - depth_km),
            Self::Planar(point) => Vector([point.x_km, point.y_km, depth_km]),
        }
    }

    /// The distance along the surface to `other`, which is infinite if that is of the other kind.
    pub fn distance_km(self, other: Self) -> f64 {
        let straight_km = (self.position_km(0.0) - other.position_km(0.0)).length();
        match (self, other) {
            (Self::Geographic(_), Self::Geographic(_)) => arc_km(straight_km),
            (Self::Planar(_), Self::Planar(_)) => straight_km,
            _ => f64::INFINITY,
        }
    }

    /// A map about this place that keeps areas, and azimuths from it, for places of the same kind.
    pub fn local_map(self) -> impl Fn(Self) -> Point {
        let (projection, origin) = match self {
            Self::Geographic(centre) => (Some(LocalProjection::new(centre)), Point::default()),
            Self::Planar(origin) => (None, origin),
        };
        move |place| match (place, projection) {
            (Self::Planar(point), _) => Point::new(point.x_km - origin.x_km, point.y_km - origin.y_km),
            (Self::Geographic(other), Some(projection)) if place != self => projection.project(other),
            _ => Point::default(),
        }
    }
}

impl Epicentres<'_> {
    /// The number of places.
    pub const fn len(self) -> usize {
        match self {
            Self::Geographic(places) => places.len(),
            Self::Planar(points) => points.len(),
        }
    }

    /// Whether there are none.
    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The place at `index`.
    ///
    /// # Panics
    ///
    /// There are not so many.
    #[inline]
    pub fn place(self, index: usize) -> Place {
        match self {
            Self::Geographic(places) => places[index].into(),
            Self::Planar(points) => points[index].into(),
        }
    }

    /// The names of the [`Place::coordinates`].
    pub const fn coordinate_names(self) -> [&'static str; 2] {
        match self {
            Self::Geographic(_) => ["latitude", "longitude"],
            Self::Planar(_) => ["x_km", "y_km"],
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn places_of_two_kinds_are_infinitely_far_apart() {
        let origin = Place::from(Point::default());
        assert_eq!(origin.distance_km(Point::new(3.0, 4.0).into()), 5.0);
        assert_eq!(origin.distance_km(LatLon::new(0.0, 0.0).unwrap().into()), f64::INFINITY);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn distances_follow_great_circles_and_depths_point_down(
            degrees in prop::array::uniform2((-90.0..90.0, -180.0..180.0)),
            depth_km in 0.0..700.0,
        ) {
            let [a, b] = degrees.map(|(latitude, longitude)| LatLon::new(latitude, longitude).unwrap());
            let place = Place::from(a);
            prop_assert!((place.distance_km(b.into()) - a.distance_km(b)).abs() < 1e-6);
            prop_assert!((place.position_km(depth_km).length() + depth_km - EARTH_RADIUS_KM).abs() < 1e-9);
        }
    }
}
