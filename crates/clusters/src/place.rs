//! Positions and distances in the form that searches use.

use seismetry_numeric::require;
use seismetry_spatial::{Place, arc_km};

use crate::Error;

/// Three Cartesian coordinates of an epicentre, then its depth or else 0, all in kilometres.
pub(crate) type Position = [f64; 4];

/// What epicentres lie on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Surface {
    Sphere,
    Plane,
}

#[inline]
pub(crate) fn position(place: Place, depth_km: f64) -> Position {
    let [x, y, z] = place.position_km(0.0).0;
    [x, y, z, depth_km]
}

impl Surface {
    pub(crate) fn of(place: Place) -> Self {
        if place.is_geographic() { Self::Sphere } else { Self::Plane }
    }

    /// Checks that `place` lies on this surface.
    pub(crate) fn validate(self, place: Place) -> Result<(), Error> {
        if Self::of(place) != self {
            return Err(Error::MixedPlaces);
        }
        let check = |km: f64| require(km.abs() <= 1e12, "a coordinate", km, "within 10¹² km");
        Ok(place.coordinates().into_iter().try_for_each(check)?)
    }

    /// The distance along the surface, combined with the difference in depth.
    pub(crate) fn distance_km(self, a: &Position, b: &Position) -> f64 {
        let chord_km = ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)).sqrt();
        let along_km = if self == Self::Sphere { arc_km(chord_km) } else { chord_km };
        if a[3] == b[3] { along_km } else { along_km.hypot(a[3] - b[3]) }
    }

    #[inline]
    pub(crate) fn is_within(self, a: &Position, b: &Position, reach_km: f64) -> bool {
        straight_km2(a, b) <= 1.000_001 * reach_km * reach_km && self.distance_km(a, b) <= reach_km
    }
}

/// The square of the straight-line distance, which is quick and never more than the true one.
#[inline]
pub(crate) fn straight_km2(a: &Position, b: &Position) -> f64 {
    let square = |axis: usize| (a[axis] - b[axis]).powi(2);
    (square(0) + square(2)) + (square(1) + square(3))
}
