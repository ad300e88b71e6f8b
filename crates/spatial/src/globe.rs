use std::f64::consts::FRAC_PI_2;
use std::ops::Add;

use serde::Serialize;

use crate::{Error, Vector};

/// The mean radius of the Earth, which is taken to be a sphere throughout.
pub const EARTH_RADIUS_KM: f64 = 6371.0;

/// A place on the globe.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct LatLon {
    latitude: f64,
    longitude: f64,
}

impl LatLon {
    /// The place at these degrees north and east. Longitudes past ±180° are wrapped.
    ///
    /// # Errors
    ///
    /// The latitude is beyond ±90°, or the longitude beyond ±360°.
    #[inline]
    pub fn new(latitude: f64, longitude: f64) -> Result<Self, Error> {
        if !(-90.0..=90.0).contains(&latitude) {
            return Err(Error::Latitude(latitude));
        }
        if !(-360.0..=360.0).contains(&longitude) {
            return Err(Error::Longitude(longitude));
        }
        Ok(Self::wrapped(latitude, longitude))
    }

    /// Degrees north, from -90 to 90.
    pub const fn latitude(self) -> f64 {
        self.latitude
    }

    /// Degrees east, from -180 to 180.
    pub const fn longitude(self) -> f64 {
        self.longitude
    }

    /// The great-circle distance to `other`.
    pub fn distance_km(self, other: Self) -> f64 {
        let (a, b) = (self.unit_vector(), other.unit_vector());
        2.0 * EARTH_RADIUS_KM * (a - b).length().atan2((a + b).length())
    }

    /// The direction from the Earth's centre: towards 0° E, towards 90° E, and north.
    #[inline]
    pub fn unit_vector(self) -> Vector {
        let (sin_lat, cos_lat) = self.latitude.to_radians().sin_cos();
        let (sin_lon, cos_lon) = self.longitude.to_radians().sin_cos();
        Vector([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat])
    }

    /// The place below the centre of mass of `places`, or `None` if there are none.
    pub fn centroid(places: impl IntoIterator<Item = Self>) -> Option<Self> {
        places.into_iter().map(Self::unit_vector).reduce(Add::add).map(Self::towards)
    }

    pub(crate) fn towards(Vector([x, y, z]): Vector) -> Self {
        Self { latitude: z.atan2(x.hypot(y)).to_degrees(), longitude: y.atan2(x).to_degrees() }
    }

    #[inline]
    pub(crate) fn wrapped(latitude: f64, longitude: f64) -> Self {
        if longitude.abs() <= 180.0 {
            return Self { latitude, longitude };
        }
        // 243.7 - 360 is not the float that "-116.3" reads as, until it is rounded.
        let longitude = ((longitude - 360.0 * (longitude / 360.0).round()) * 1e12).round() / 1e12;
        Self { latitude, longitude }
    }
}

/// The straight line below an arc of a great circle.
#[inline]
pub fn chord_km(arc_km: f64) -> f64 {
    2.0 * EARTH_RADIUS_KM * (arc_km / (2.0 * EARTH_RADIUS_KM)).min(FRAC_PI_2).sin()
}

/// The arc of a great circle above a straight line.
#[inline]
pub fn arc_km(chord_km: f64) -> f64 {
    2.0 * EARTH_RADIUS_KM * (chord_km / (2.0 * EARTH_RADIUS_KM)).min(1.0).asin()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use approx::assert_relative_eq;

    use super::*;

    fn place(latitude: f64, longitude: f64) -> LatLon {
        LatLon::new(latitude, longitude).unwrap()
    }

    #[test]
    fn longitudes_wrap_to_the_same_decimal() {
        assert_eq!(place(0.0, 243.7), place(0.0, -116.3));
        assert_eq!(LatLon::new(91.0, 0.0), Err(Error::Latitude(91.0)));
        assert!(LatLon::new(0.0, f64::NAN).is_err());
    }

    #[test]
    fn distances_hold_from_metres_to_antipodes() {
        let degree_km = EARTH_RADIUS_KM * PI / 180.0;
        for (a, b, degrees) in [
            (place(0.0, 179.5), place(0.0, -179.5), 1.0),
            (place(30.0, 10.0), place(-30.0, -170.0), 180.0),
            (place(45.0, 7.0), place(45.00001, 7.0), 1e-5),
        ] {
            assert_relative_eq!(a.distance_km(b), degrees * degree_km, max_relative = 1e-8);
        }
    }
}
