//! How planes and lines lie, in the angles that geologists use.

use std::fmt;

use serde::Serialize;

use crate::{Space, Vector};

/// How a plane lies.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Orientation {
    /// The angle below the horizontal, from 0° to 90°.
    pub dip_deg: f64,
    /// The way downhill, in degrees clockwise from north.
    pub dip_direction_deg: f64,
    /// 90° anticlockwise of the dip direction, so that the plane dips to the right.
    pub strike_deg: f64,
}

/// How a fault lies: an [`Orientation`], or where depths are lacking only a trend on the map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Attitude {
    /// Degrees clockwise from north, with the plane dipping to the right. A trend is under 180°.
    pub strike_deg: f64,
    /// The angle below the horizontal, from 0° to 90°. A trend has none.
    pub dip_deg: Option<f64>,
    /// The way downhill, 90° clockwise of the strike. A trend has none.
    pub dip_direction_deg: Option<f64>,
}

/// How a line lies.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lineation {
    /// The angle below the horizontal, from 0° to 90°.
    pub plunge_deg: f64,
    /// The way downhill, in degrees clockwise from north.
    pub trend_deg: f64,
}

impl Orientation {
    /// The plane that dips by `dip_deg` towards `dip_direction_deg`.
    ///
    /// A dip past 90°, or below 0°, is a dip the other way.
    pub fn new(dip_deg: f64, dip_direction_deg: f64) -> Self {
        let dip_deg = dip_deg.rem_euclid(180.0);
        let (dip_deg, turn_deg) = if dip_deg > 90.0 { (180.0 - dip_deg, 180.0) } else { (dip_deg, 0.0) };
        let dip_direction_deg = within(dip_direction_deg + turn_deg, 360.0);
        Self { dip_deg, dip_direction_deg, strike_deg: within(dip_direction_deg - 90.0, 360.0) }
    }

    /// The plane square to `normal`.
    pub fn from_normal(normal: Vector) -> Self {
        Self::new(normal.tilt_deg(), normal.azimuth_deg())
    }

    /// The upward unit normal.
    pub fn normal(self) -> Vector {
        Vector::tilted(self.dip_deg, self.dip_direction_deg)
    }

    /// The line square to the plane.
    pub fn pole(self) -> Lineation {
        Lineation {
            plunge_deg: 90.0 - self.dip_deg,
            trend_deg: within(self.dip_direction_deg + 180.0, 360.0),
        }
    }

    /// The angle between two planes, up to 90°.
    pub fn angle_to_deg(self, other: Self) -> f64 {
        self.normal().angle_deg(other.normal())
    }

    /// The nearest of the eight points of the compass to the dip direction, such as `"NE"`.
    pub fn side(self) -> &'static str {
        ["N", "NE", "E", "SE", "S", "SW", "W", "NW"][(self.dip_direction_deg / 45.0).round() as usize % 8]
    }
}

impl Attitude {
    /// The plane with this strike that dips by `dip_deg` to its right.
    pub fn plane(strike_deg: f64, dip_deg: f64) -> Self {
        Self::from_normal(Vector::tilted(dip_deg, strike_deg + 90.0), Space::Volume)
    }

    /// The plane square to `normal`, or on a map its trend.
    pub fn from_normal(normal: Vector, space: Space) -> Self {
        let upward = normal.facing(Vector::UP);
        let plane = (space == Space::Volume).then(|| Orientation::from_normal(upward));
        Self {
            strike_deg: within(upward.azimuth_deg() - 90.0, if plane.is_some() { 360.0 } else { 180.0 }),
            dip_deg: plane.map(|plane| plane.dip_deg),
            dip_direction_deg: plane.map(|plane| plane.dip_direction_deg),
        }
    }

    /// The plane, unless this is only a trend.
    pub fn orientation(self) -> Option<Orientation> {
        Some(Orientation::new(self.dip_deg?, self.dip_direction_deg?))
    }

    /// The upward unit normal. A trend counts as a vertical plane.
    pub fn normal(self) -> Vector {
        Vector::tilted(self.dip_deg.unwrap_or(90.0), self.strike_deg + 90.0)
    }

    /// The angle between two planes, up to 90°. If either is a trend, that between their strikes.
    pub fn angle_to_deg(self, other: Self) -> f64 {
        match (self.dip_deg, other.dip_deg) {
            (Some(_), Some(_)) => self.normal().angle_deg(other.normal()),
            _ => self.strike_angle_deg(other),
        }
    }

    /// The angle between two strikes, up to 90°.
    pub fn strike_angle_deg(self, other: Self) -> f64 {
        90.0 - ((self.strike_deg - other.strike_deg).rem_euclid(180.0) - 90.0).abs()
    }

    /// The plane's [side](Orientation::side). A trend has none.
    pub fn side(self) -> Option<&'static str> {
        self.orientation().map(Orientation::side)
    }
}

/// As `135°/50° SW`, or `135°` for a trend.
impl fmt::Display for Attitude {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.0}°", self.strike_deg.round() % 360.0)?;
        self.orientation().map_or(Ok(()), |plane| write!(f, "/{:.0}° {}", plane.dip_deg, plane.side()))
    }
}

/// The same angle, from 0 up to `turn_deg`.
fn within(degrees: f64, turn_deg: f64) -> f64 {
    // The first remainder can round up to the whole turn.
    degrees.rem_euclid(turn_deg) % turn_deg
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_plane_dips_to_the_right_of_its_strike() {
        let plane = Attitude::plane(315.0, 50.0);
        assert_eq!(plane.to_string(), "315°/50° NE");
        assert_eq!(Attitude::from_normal(plane.normal(), Space::Map).to_string(), "135°");
        assert_eq!(Orientation::new(130.0, 225.0), Orientation::new(50.0, 45.0));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn either_normal_gives_the_plane_back(dip_deg in 1.0..89.0_f64, strike_deg in 1.0..359.0_f64) {
            let plane = Orientation::new(dip_deg, strike_deg + 90.0);
            for normal in [plane.normal(), plane.normal() * -1.0] {
                let attitude = Attitude::from_normal(normal, Space::Volume);
                prop_assert!((attitude.strike_deg - strike_deg).abs() < 1e-9);
                for found in [Orientation::from_normal(normal), attitude.orientation().unwrap()] {
                    prop_assert!((found.dip_deg - dip_deg).abs() < 1e-9);
                    prop_assert!((found.strike_deg - strike_deg).abs() < 1e-9);
                }
            }
        }
    }
}
