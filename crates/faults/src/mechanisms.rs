//! The events' planes against their focal mechanisms, which play no part in finding them.

use rand::seq::SliceRandom;
use seismetry_numeric::{Error, Seed, median, require};
use seismetry_spatial::{Attitude, Space, Vector};
use serde::Serialize;

use crate::faults::Faults;

/// A double couple.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mechanism {
    /// The plane that was given, and the auxiliary plane.
    pub nodal_planes: [Attitude; 2],
    /// The rake on the first plane, in degrees anticlockwise from its strike, unless only the planes were given. A
    /// thrust has 90°.
    pub rake_deg: Option<f64>,
}

/// How a plane compares with a mechanism.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Misfit {
    /// Which nodal plane is nearer to the plane: 1 or 2.
    pub nodal_plane: usize,
    /// The angle in degrees between the plane and that nodal plane. If the plane has no dip, it is that between their
    /// strikes.
    pub angle_deg: f64,
}

/// How near the events' planes are to their nodal planes. On a map, strikes are compared.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MechanismAgreement {
    /// The number of events that have both a plane and a mechanism.
    pub events: usize,
    /// The median angle in degrees from an event's plane to the nearer of its nodal planes.
    pub median_angle_deg: f64,
    /// That median angle with the planes shuffled among the events: what regional trends alone would give.
    pub shuffled_median_angle_deg: f64,
    /// The one plane that suits their mechanisms best, to 5°.
    pub constant_plane: Attitude,
    /// The median angle if every event had that plane. This is the harder baseline to beat.
    pub constant_median_angle_deg: f64,
    /// The median angle for the events of greatest planarity: a quarter of all that have a mechanism.
    pub planar_quarter_median_angle_deg: f64,
    /// The median angle of that quarter, with the planes shuffled among its events.
    pub planar_quarter_shuffled_median_angle_deg: f64,
}

impl Mechanism {
    /// The mechanism with this nodal plane and rake, in Aki and Richards's convention.
    ///
    /// # Errors
    ///
    /// The dip is not from 0° to 90°, or the strike or the rake is over a turn from zero.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_faults::{Attitude, Mechanism};
    ///
    /// // The auxiliary plane of a pure thrust dips the other way.
    /// let thrust = Mechanism::new(0.0, 30.0, 90.0)?;
    /// assert!(thrust.nodal_planes[1].angle_to_deg(Attitude::plane(180.0, 60.0)) < 1e-6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(strike_deg: f64, dip_deg: f64, rake_deg: f64) -> Result<Self, Error> {
        let plane = nodal_plane([strike_deg, dip_deg])?;
        require(rake_deg.abs() <= 360.0, "a rake", rake_deg, "from -360° to 360°")?;
        let auxiliary = Attitude::from_normal(slip(plane, rake_deg), Space::Volume);
        Ok(Self { nodal_planes: [plane, auxiliary], rake_deg: Some(rake_deg) })
    }

    /// The mechanism with these nodal planes, each a strike and a dip. Which way it slipped is not known.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), or the planes are not at right angles.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_faults::Mechanism;
    ///
    /// assert_eq!(Mechanism::from_planes([0.0, 30.0], [180.0, 60.0])?.rake_deg, None);
    /// assert!(Mechanism::from_planes([0.0, 30.0], [0.0, 60.0]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_planes(first: [f64; 2], second: [f64; 2]) -> Result<Self, Error> {
        let nodal_planes = [nodal_plane(first)?, nodal_plane(second)?];
        let angle_deg = nodal_planes[0].angle_to_deg(nodal_planes[1]);
        require(angle_deg >= 80.0, "the angle between nodal planes", angle_deg.round(), "about 90°")?;
        Ok(Self { nodal_planes, rake_deg: None })
    }

    /// The way that the hanging wall of the first plane moved, in east, north and up.
    pub fn slip(&self) -> Option<Vector> {
        Some(slip(self.nodal_planes[0], self.rake_deg?))
    }

    /// Which nodal plane is nearer to `plane`, and how near.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_faults::{Attitude, Mechanism};
    ///
    /// // The hypocentres line up along 95°, so it was the second plane that slipped.
    /// let misfit = Mechanism::new(0.0, 90.0, 180.0)?.misfit(Attitude::plane(95.0, 90.0));
    /// assert!(misfit.nodal_plane == 2 && (misfit.angle_deg - 5.0).abs() < 1e-6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn misfit(&self, plane: Attitude) -> Misfit {
        let [first, second] = self.nodal_planes.map(|nodal| plane.angle_to_deg(nodal));
        Misfit { nodal_plane: 1 + usize::from(second < first), angle_deg: first.min(second) }
    }
}

/// It keeps the strike as given, which a level or an upright plane's normal does not tell.
fn nodal_plane([strike_deg, dip_deg]: [f64; 2]) -> Result<Attitude, Error> {
    require(strike_deg.abs() <= 360.0, "a strike", strike_deg, "from -360° to 360°")?;
    require((0.0..=90.0).contains(&dip_deg), "a dip", dip_deg, "from 0° to 90°")?;
    let mut plane = Attitude::plane(strike_deg, dip_deg);
    (plane.strike_deg, plane.dip_deg) = (strike_deg.rem_euclid(360.0), Some(dip_deg));
    plane.dip_direction_deg = Some((strike_deg + 90.0).rem_euclid(360.0));
    Ok(plane)
}

fn slip(plane: Attitude, rake_deg: f64) -> Vector {
    let strike = Vector::tilted(90.0, plane.strike_deg);
    let (up_dip, along) = rake_deg.to_radians().sin_cos();
    strike * along + plane.normal().cross(strike) * up_dip
}

impl Faults {
    /// Compares the planes of the events with these indices to their mechanisms, if any has a plane.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_faults::numeric::Seed;
    /// use seismetry_faults::spatial::{Point3, Prism, Window};
    /// use seismetry_faults::{FaultSettings, Locations, Mechanism};
    ///
    /// // An upright fault that strikes 90°, and mechanisms that strike 100°.
    /// let slab = Prism::new(Window::from_box(0.0, 20.0, -0.1, 0.1)?, 2.0, 12.0)?;
    /// let mut stream = Seed::new(1).stream(0);
    /// let points: Vec<Point3> = (0..300).map(|_| slab.sample(&mut stream)).collect();
    /// let mechanism = Mechanism::new(100.0, 90.0, 0.0)?;
    /// let mechanisms = Vec::from_iter((0..50).map(|event| (event, mechanism)));
    ///
    /// let faults = FaultSettings::default().find(Locations::new(&points), Seed::new(2))?;
    /// let agreement = faults.compare_with(&mechanisms, Seed::new(3)).expect("the events have planes");
    /// assert!((agreement.median_angle_deg - 10.0).abs() < 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn compare_with(&self, mechanisms: &[(usize, Mechanism)], seed: Seed) -> Option<MechanismAgreement> {
        let with_plane = |&(event, mechanism): &(usize, Mechanism)| Some((self.plane_of(event)?, mechanism));
        let mut both: Vec<_> = mechanisms.iter().filter_map(with_plane).collect();
        both.sort_by(|a, b| b.0.planarity.total_cmp(&a.0.planarity));
        let (planes, compared): (Vec<Attitude>, Vec<Mechanism>) =
            both.into_iter().map(|(plane, mechanism)| (plane.attitude, mechanism)).unzip();
        let median_of = |planes: &[Attitude]| {
            median(&Vec::from_iter(
                planes.iter().zip(&compared).map(|(&plane, mechanism)| mechanism.misfit(plane).angle_deg),
            ))
        };
        let medians = |count: usize| {
            let mut planes = planes[..count.min(planes.len())].to_vec();
            let real = median_of(&planes)?;
            planes.shuffle(&mut seed.stream(0));
            Some((real, median_of(&planes)?))
        };
        let (all, quarter) = (medians(planes.len())?, medians(mechanisms.len().div_ceil(4))?);
        let constant_plane =
            best_constant(&compared, if self.epicentral { Space::Map } else { Space::Volume })?;
        Some(MechanismAgreement {
            events: planes.len(),
            median_angle_deg: all.0,
            shuffled_median_angle_deg: all.1,
            constant_plane,
            constant_median_angle_deg: median_of(&vec![constant_plane; planes.len()])?,
            planar_quarter_median_angle_deg: quarter.0,
            planar_quarter_shuffled_median_angle_deg: quarter.1,
        })
    }
}

/// The plane of a grid whose median misfit to a sample of the mechanisms is least.
fn best_constant(mechanisms: &[Mechanism], space: Space) -> Option<Attitude> {
    const MOST_SAMPLED: usize = 2000;
    let pole = |plane: Attitude| Attitude::from_normal(plane.normal(), space).normal();
    let sampled = mechanisms.iter().step_by(mechanisms.len() / MOST_SAMPLED + 1);
    let poles = Vec::from_iter(sampled.map(|mechanism| mechanism.nodal_planes.map(pole)));
    let dips = if space == Space::Volume { 1..=18 } else { 18..=18 };
    let grid = dips.flat_map(|dip| {
        (0..72).map(move |strike| Attitude::plane(f64::from(5 * strike), f64::from(5 * dip)))
    });
    let nearness = |plane: Attitude| {
        let normal = plane.normal();
        let cosines =
            poles.iter().map(|[first, second]| normal.dot(*first).abs().max(normal.dot(*second).abs()));
        Some((Attitude::from_normal(normal, space), median(&Vec::from_iter(cosines))?))
    };
    Some(grid.filter_map(nearness).max_by(|a, b| a.1.total_cmp(&b.1))?.0)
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
