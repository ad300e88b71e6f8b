use serde::Serialize;

use crate::error::check_coordinates;
use crate::{EARTH_RADIUS_KM, Error, LatLon, Place, Point, Vector};

/// The trace of a vertical section: a great circle, or on a flat map a straight line.
///
/// A great circle is the equator of a turned globe, on which the offsets are a longitude and a latitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SectionLine {
    start: Place,
    pub(crate) length_km: f64,
    /// Unit vectors at the start. On a plane they are east and north, and `up` is not used.
    ahead: Vector,
    right: Vector,
    up: Vector,
}

/// Where a place lies beside the line of a [`Swath`](crate::Swath).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Offset {
    /// From the start to the nearest place on the line. It is negative behind the start.
    pub along_km: f64,
    /// From there to the place, positive to the right of someone who faces the end.
    pub across_km: f64,
}

/// Ends that are nearer than a millimetre leave the direction to rounding.
const SHORTEST_KM: f64 = 1e-6;

impl SectionLine {
    /// The straight line from `start` to `end`.
    pub(crate) fn planar(start: Point, end: Point) -> Result<Self, Error> {
        check_coordinates([start.x_km, start.y_km, end.x_km, end.y_km])?;
        let length_km = start.distance_km(end);
        if length_km < SHORTEST_KM {
            return Err(Error::NoDirection);
        }
        let east = (end.x_km - start.x_km) / length_km;
        let north = (end.y_km - start.y_km) / length_km;
        let (ahead, right) = (Vector([east, north, 0.0]), Vector([north, -east, 0.0]));
        Ok(Self { start: start.into(), length_km, ahead, right, up: Vector::UP })
    }

    /// The shorter arc of the great circle from `start` to `end`.
    pub(crate) fn geographic(start: LatLon, end: LatLon) -> Result<Self, Error> {
        let up = start.unit_vector();
        let pole = end.unit_vector().cross(up);
        let sine = pole.length();
        if sine * EARTH_RADIUS_KM < SHORTEST_KM {
            return Err(Error::NoDirection);
        }
        let right = Vector(pole.0.map(|component| component / sine));
        Ok(Self { start: start.into(), length_km: start.distance_km(end), ahead: up.cross(right), right, up })
    }

    /// Degrees clockwise from north, from 0 to 360, half way along.
    pub(crate) fn azimuth_deg(&self) -> f64 {
        let Place::Geographic(middle) = self.place(self.length_km / 2.0, 0.0) else {
            return (self.ahead.azimuth_deg() + 360.0) % 360.0;
        };
        let ahead = middle.unit_vector().cross(self.right);
        let (sin, cos) = middle.longitude().to_radians().sin_cos();
        let east = Vector([-sin, cos, 0.0]);
        let north = middle.unit_vector().cross(east);
        (ahead.dot(east).atan2(ahead.dot(north)).to_degrees() + 360.0) % 360.0
    }

    /// Where a `place` of the line's own kind lies beside it, in distances at the surface.
    #[inline]
    pub(crate) fn locate(&self, place: Place) -> Offset {
        let Place::Geographic(place) = place else {
            let from_start = place.position_km(0.0) - self.start.position_km(0.0);
            return Offset { along_km: from_start.dot(self.ahead), across_km: from_start.dot(self.right) };
        };
        let vector = place.unit_vector();
        Offset {
            along_km: EARTH_RADIUS_KM * vector.dot(self.ahead).atan2(vector.dot(self.up)),
            across_km: EARTH_RADIUS_KM * vector.dot(self.right).clamp(-1.0, 1.0).asin(),
        }
    }

    /// The place at this offset.
    pub(crate) fn place(&self, along_km: f64, across_km: f64) -> Place {
        if let Place::Planar(start) = self.start {
            let Vector([east_km, north_km, _]) = self.ahead * along_km + self.right * across_km;
            return Point::new(start.x_km + east_km, start.y_km + north_km).into();
        }
        let (sin_along, cos_along) = (along_km / EARTH_RADIUS_KM).sin_cos();
        let (sin_across, cos_across) = (across_km / EARTH_RADIUS_KM).sin_cos();
        let foot = self.up * cos_along + self.ahead * sin_along;
        LatLon::towards(foot * cos_across + self.right * sin_across).into()
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::prelude::*;

    use super::*;

    fn at(latitude: f64, longitude: f64) -> LatLon {
        LatLon::new(latitude, longitude).unwrap()
    }

    #[test]
    fn south_is_to_the_right_of_a_line_eastwards_over_the_antimeridian() {
        let degree_km = EARTH_RADIUS_KM.to_radians();
        let line = SectionLine::geographic(at(0.0, 179.0), at(0.0, -178.0)).unwrap();
        let offset = line.locate(at(-0.5, -179.0).into());
        assert_abs_diff_eq!(line.length_km, 3.0 * degree_km, epsilon = 1e-9);
        assert_abs_diff_eq!(line.azimuth_deg(), 90.0, epsilon = 1e-9);
        assert_abs_diff_eq!(offset.along_km, 2.0 * degree_km, epsilon = 1e-9);
        assert_abs_diff_eq!(offset.across_km, 0.5 * degree_km, epsilon = 1e-9);
    }

    #[test]
    fn a_line_needs_a_direction() {
        assert_eq!(SectionLine::geographic(at(10.0, 20.0), at(10.0, 20.0)), Err(Error::NoDirection));
        assert_eq!(SectionLine::geographic(at(10.0, 20.0), at(-10.0, -160.0)), Err(Error::NoDirection));
        assert_eq!(SectionLine::planar(Point::default(), Point::default()), Err(Error::NoDirection));
        assert!(SectionLine::planar(Point::default(), Point::new(f64::NAN, 0.0)).is_err());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn offsets_are_distances_on_the_globe(places in prop::array::uniform3((-89.0..89.0, -180.0..180.0))) {
            let [start, end, place] = places.map(|(latitude, longitude)| at(latitude, longitude));
            let line = SectionLine::geographic(start, end).unwrap();
            let Offset { along_km, across_km } = line.locate(place.into());
            let on_globe = |along_km, across_km| match line.place(along_km, across_km) {
                Place::Geographic(place) => place,
                Place::Planar(point) => panic!("{point:?}"),
            };
            let foot = on_globe(along_km, 0.0);
            prop_assert!((foot.distance_km(start) - along_km.abs()).abs() < 1e-6);
            prop_assert!((foot.distance_km(place) - across_km.abs()).abs() < 1e-6);
            prop_assert!(on_globe(along_km, across_km).distance_km(place) < 1e-6);
            prop_assert!(on_globe(line.length_km, 0.0).distance_km(end) < 1e-6);
        }
    }
}
