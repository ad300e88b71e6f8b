use serde::Serialize;

use crate::error::check_coordinates;
use crate::{EARTH_RADIUS_KM, Error, LatLon, Point, Vector};

/// The trace of a vertical section: a great circle between two [`LatLon`], or a straight line between two [`Point`].
///
/// ```
/// use seismetry_spatial::{Point, SectionLine};
///
/// let northwards = SectionLine::planar(Point::new(0.0, 0.0), Point::new(0.0, 10.0))?;
/// let offset = northwards.locate(Point::new(2.0, 7.0));
/// assert_eq!((offset.along_km, offset.across_km), (7.0, 2.0));
/// # Ok::<(), seismetry_spatial::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SectionLine<P> {
    ends: [P; 2],
    length_km: f64,
    /// Unit vectors at the start. On a plane they are east and north, and `up` is not used.
    ahead: Vector,
    right: Vector,
    up: Vector,
}

/// Where a place lies beside a [`SectionLine`].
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

impl<P: Copy> SectionLine<P> {
    /// The start and the end.
    pub fn ends(&self) -> [P; 2] {
        self.ends
    }

    /// The distance from the start to the end.
    pub fn length_km(&self) -> f64 {
        self.length_km
    }
}

impl SectionLine<Point> {
    /// The straight line from `start` to `end`.
    ///
    /// # Errors
    ///
    /// The ends coincide, or one is not finite.
    pub fn planar(start: Point, end: Point) -> Result<Self, Error> {
        check_coordinates([start.x_km, start.y_km, end.x_km, end.y_km])?;
        let length_km = start.distance_km(end);
        if length_km < SHORTEST_KM {
            return Err(Error::NoDirection);
        }
        let east = (end.x_km - start.x_km) / length_km;
        let north = (end.y_km - start.y_km) / length_km;
        let (ahead, right) = (Vector([east, north, 0.0]), Vector([north, -east, 0.0]));
        Ok(Self { ends: [start, end], length_km, ahead, right, up: Vector::UP })
    }

    /// Degrees clockwise from north, from 0 to 360.
    pub fn azimuth_deg(&self) -> f64 {
        (self.ahead.azimuth_deg() + 360.0) % 360.0
    }

    /// Where `point` lies beside the line.
    #[inline]
    pub fn locate(&self, point: Point) -> Offset {
        let from_start = Vector([point.x_km - self.ends[0].x_km, point.y_km - self.ends[0].y_km, 0.0]);
        Offset { along_km: from_start.dot(self.ahead), across_km: from_start.dot(self.right) }
    }

    /// The point at this offset.
    pub fn place(&self, along_km: f64, across_km: f64) -> Point {
        let Vector([east_km, north_km, _]) = self.ahead * along_km + self.right * across_km;
        Point::new(self.ends[0].x_km + east_km, self.ends[0].y_km + north_km)
    }
}

// The line is the equator of a turned globe, on which the offsets are a longitude and a latitude.
impl SectionLine<LatLon> {
    /// The shorter arc of the great circle from `start` to `end`.
    ///
    /// # Errors
    ///
    /// The ends coincide, or are antipodes.
    pub fn geographic(start: LatLon, end: LatLon) -> Result<Self, Error> {
        let up = start.unit_vector();
        let pole = end.unit_vector().cross(up);
        let sine = pole.length();
        if sine * EARTH_RADIUS_KM < SHORTEST_KM {
            return Err(Error::NoDirection);
        }
        let right = Vector(pole.0.map(|component| component / sine));
        Ok(Self { ends: [start, end], length_km: start.distance_km(end), ahead: up.cross(right), right, up })
    }

    /// Degrees clockwise from north, from 0 to 360, half way along.
    pub fn azimuth_deg(&self) -> f64 {
        let middle = self.place(self.length_km / 2.0, 0.0);
        let ahead = middle.unit_vector().cross(self.right);
        let (sin, cos) = middle.longitude().to_radians().sin_cos();
        let east = Vector([-sin, cos, 0.0]);
        let north = middle.unit_vector().cross(east);
        (ahead.dot(east).atan2(ahead.dot(north)).to_degrees() + 360.0) % 360.0
    }

    /// Where `place` lies beside the line, in distances at the surface.
    #[inline]
    pub fn locate(&self, place: LatLon) -> Offset {
        let vector = place.unit_vector();
        Offset {
            along_km: EARTH_RADIUS_KM * vector.dot(self.ahead).atan2(vector.dot(self.up)),
            across_km: EARTH_RADIUS_KM * vector.dot(self.right).clamp(-1.0, 1.0).asin(),
        }
    }

    /// The place at this offset.
    pub fn place(&self, along_km: f64, across_km: f64) -> LatLon {
        let (sin_along, cos_along) = (along_km / EARTH_RADIUS_KM).sin_cos();
        let (sin_across, cos_across) = (across_km / EARTH_RADIUS_KM).sin_cos();
        let foot = self.up * cos_along + self.ahead * sin_along;
        LatLon::towards(foot * cos_across + self.right * sin_across)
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
        let offset = line.locate(at(-0.5, -179.0));
        assert_abs_diff_eq!(line.length_km(), 3.0 * degree_km, epsilon = 1e-9);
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
            let Offset { along_km, across_km } = line.locate(place);
            let foot = line.place(along_km, 0.0);
            prop_assert!((foot.distance_km(start) - along_km.abs()).abs() < 1e-6);
            prop_assert!((foot.distance_km(place) - across_km.abs()).abs() < 1e-6);
            prop_assert!(line.place(along_km, across_km).distance_km(place) < 1e-6);
            prop_assert!(line.place(line.length_km(), 0.0).distance_km(end) < 1e-6);
        }
    }
}
