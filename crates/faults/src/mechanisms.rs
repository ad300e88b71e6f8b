//! The events' planes against their focal mechanisms, which play no part in finding them.

use rand::seq::SliceRandom;
use seismetry_numeric::{Error, Seed, median, require};
use seismetry_spatial::{Attitude, Space, Vector};
use serde::Serialize;

use crate::faults::Faults;

/// A double couple.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Mechanism {
    /// The plane that was given, and the auxiliary plane.
    nodal_planes: [Attitude; 2],
}

/// How near the events' planes are to their nodal planes. On a map, strikes are compared.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MechanismAgreement {
    /// The events that have both a plane and a mechanism.
    pub events: usize,
    /// The median angle from an event's plane to the nearer of its nodal planes.
    pub median_angle_deg: f64,
    /// The same with the planes shuffled among those events: what regional trends alone would give.
    pub shuffled_median_angle_deg: f64,
    /// The median angle for the events of greatest planarity: a quarter of all that have a mechanism.
    pub planar_quarter_median_angle_deg: f64,
    /// The same with the planes shuffled among that quarter.
    pub planar_quarter_shuffled_median_angle_deg: f64,
}

impl Mechanism {
    /// The mechanism with this nodal plane and rake, in Aki and Richards's convention.
    ///
    /// # Errors
    ///
    /// The dip is not from 0° to 90°, or the strike or the rake is over a turn from zero.
    pub fn new(strike_deg: f64, dip_deg: f64, rake_deg: f64) -> Result<Self, Error> {
        require(strike_deg.abs() <= 360.0, "a strike", strike_deg, "from -360° to 360°")?;
        require((0.0..=90.0).contains(&dip_deg), "a dip", dip_deg, "from 0° to 90°")?;
        require(rake_deg.abs() <= 360.0, "a rake", rake_deg, "from -360° to 360°")?;
        let normal = Vector::tilted(dip_deg, strike_deg + 90.0);
        let (east, north) = strike_deg.to_radians().sin_cos();
        let strike = Vector([east, north, 0.0]);
        let (up_dip, along) = rake_deg.to_radians().sin_cos();
        let slip = strike * along + normal.cross(strike) * up_dip;
        Ok(Self { nodal_planes: [normal, slip].map(|pole| Attitude::from_normal(pole, Space::Volume)) })
    }
}

impl Faults {
    /// Compares the planes of the events with these indices to their mechanisms, if any has a plane.
    pub fn compare_with(&self, mechanisms: &[(usize, Mechanism)], seed: Seed) -> Option<MechanismAgreement> {
        let with_plane = |&(event, mechanism): &(usize, Mechanism)| Some((self.plane_of(event)?, mechanism));
        let mut both: Vec<_> = mechanisms.iter().filter_map(with_plane).collect();
        both.sort_by(|a, b| b.0.planarity.total_cmp(&a.0.planarity));
        let medians = |count: usize| {
            let mut planes: Vec<Attitude> =
                both.iter().take(count).map(|(plane, _)| plane.attitude).collect();
            let median_of = |planes: &[Attitude]| {
                let nearer = |(plane, &(_, mechanism)): (&Attitude, &(_, Mechanism))| {
                    let [first, second] = mechanism.nodal_planes.map(|nodal| plane.angle_to_deg(nodal));
                    first.min(second)
                };
                median(&planes.iter().zip(&both).map(nearer).collect::<Vec<f64>>())
            };
            let real = median_of(&planes)?;
            planes.shuffle(&mut seed.stream(0));
            Some((real, median_of(&planes)?))
        };
        let all = medians(both.len())?;
        let quarter = medians(mechanisms.len().div_ceil(4))?;
        Some(MechanismAgreement {
            events: both.len(),
            median_angle_deg: all.0,
            shuffled_median_angle_deg: all.1,
            planar_quarter_median_angle_deg: quarter.0,
            planar_quarter_shuffled_median_angle_deg: quarter.1,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn auxiliary_planes_are_those_of_the_textbook() {
        // A pure thrust, a pure strike-slip fault, and an oblique one by the formulas for the auxiliary plane.
        for ([strike, dip, rake], auxiliary) in [
            ([0.0, 30.0, 90.0], [180.0, 60.0]),
            ([20.0, 90.0, 180.0], [110.0, 90.0]),
            ([0.0, 45.0, 45.0], [234.74, 60.0]),
        ] {
            let found = Mechanism::new(strike, dip, rake).unwrap().nodal_planes[1];
            assert!(found.angle_to_deg(Attitude::plane(auxiliary[0], auxiliary[1])) < 0.01, "{found}");
        }
    }
}
