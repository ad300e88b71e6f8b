//! The fault-plane cluster process.

use rand::RngExt;
use rand_distr::StandardNormal;
use seismetry_numeric::{Seed, Stream, require, require_affordable};
use seismetry_spatial::{Orientation, Pattern3, Point3, Prism, Vector};
use serde::{Deserialize, Serialize};

use crate::error::Error;

/// Hypocentres scattered about rectangular faults, with a known answer for tests of dip.
///
/// Each fault lies at random among the places where it fits in the volume, and in the middle along
/// any side that is too short for it. Its events are uniform on the part of it that is inside.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlaneSimulation {
    /// The families of faults, each with its own attitude and size.
    pub sets: Vec<FaultSet>,
    /// The number of events spread uniformly through the volume. Default: 0.
    pub background_events: usize,
}

/// A family of similar faults.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct FaultSet {
    /// The mean dip and dip direction of the faults, in degrees.
    #[serde(skip, default = "level")]
    #[cfg_attr(feature = "clap", arg(skip = level()))]
    pub orientation: Orientation,
    /// The standard deviation of the faults' dips.
    pub dip_spread_deg: f64,
    /// The standard deviation of the faults' strikes.
    pub strike_spread_deg: f64,
    /// The number of faults in a family, up to a million.
    pub faults: usize,
    /// The number of events on each fault.
    pub events_per_fault: usize,
    /// The side of a fault along its strike.
    pub length_km: f64,
    /// The side of a fault down its dip.
    pub width_km: f64,
    /// The standard deviation of the events' distances from their fault.
    pub scatter_km: f64,
}

/// One outcome of a [`PlaneSimulation`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulatedPlanes {
    /// The hypocentres, in km, with their volume: those of each fault in turn, and then the background.
    pub pattern: Pattern3,
    /// The dip and strike that were drawn for each fault, in degrees.
    pub faults: Vec<Orientation>,
}

const MOST_MISSES: usize = 10_000;

impl PlaneSimulation {
    /// These families, and no background.
    pub fn new(sets: impl IntoIterator<Item = FaultSet>) -> Self {
        Self { sets: sets.into_iter().collect(), background_events: 0 }
    }

    /// Draws the faults and their events.
    ///
    /// # Errors
    ///
    /// A parameter is out of range, there would be more than 50 million events, or next to none of
    /// a fault's events fall in the volume.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_models::numeric::Seed;
    /// use seismetry_models::second_order::{DipSettings, Orientation};
    /// use seismetry_models::spatial::{Prism, Window};
    /// use seismetry_models::{FaultSet, PlaneSimulation};
    ///
    /// let truth = Orientation::new(70.0, 45.0);
    /// let volume = Prism::new(Window::from_box(0.0, 40.0, 0.0, 40.0)?, 0.0, 20.0)?;
    /// let simulated = PlaneSimulation::new([FaultSet::new(truth)]).simulate(volume, Seed::new(1))?;
    ///
    /// let dip = DipSettings::default().estimate(&simulated.pattern)?;
    /// assert!(dip.orientation.angle_to_deg(truth) < 2.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn simulate(&self, prism: Prism, seed: Seed) -> Result<SimulatedPlanes, Error> {
        self.sets.iter().try_for_each(FaultSet::validate)?;
        let on_faults: f64 =
            self.sets.iter().map(|set| set.faults as f64 * set.events_per_fault as f64).sum();
        require_affordable(on_faults + self.background_events as f64)?;

        let (mut points, mut faults) = (Vec::new(), Vec::new());
        for (index, set) in (0..).zip(&self.sets) {
            let mut stream = seed.stream(index + 1);
            for _ in 0..set.faults {
                faults.push(set.draw_fault(&prism, &mut stream, &mut points)?);
            }
        }
        let mut stream = seed.stream(0);
        points.extend((0..self.background_events).map(|_| prism.sample(&mut stream)));
        Ok(SimulatedPlanes { pattern: Pattern3::new(points, prism)?, faults })
    }
}

fn level() -> Orientation {
    Orientation::new(0.0, 0.0)
}

/// Level faults.
impl Default for FaultSet {
    fn default() -> Self {
        Self::new(level())
    }
}

impl FaultSet {
    /// Parallel faults of this attitude, with the defaults.
    pub fn new(orientation: Orientation) -> Self {
        Self {
            orientation,
            dip_spread_deg: 0.0,
            strike_spread_deg: 0.0,
            faults: 10,
            events_per_fault: 500,
            length_km: 20.0,
            width_km: 10.0,
            scatter_km: 0.1,
        }
    }

    fn validate(&self) -> Result<(), Error> {
        let Orientation { dip_deg, dip_direction_deg, .. } = self.orientation;
        require((0.0..=90.0).contains(&dip_deg), "the dip", dip_deg, "from 0 to 90 degrees")?;
        require(true, "the dip direction", dip_direction_deg, "a number of degrees")?;
        let spread =
            |name, deg: f64| require((0.0..=360.0).contains(&deg), name, deg, "from 0 to 360 degrees");
        spread("the dip spread", self.dip_spread_deg)?;
        spread("the strike spread", self.strike_spread_deg)?;
        require(self.faults <= 1_000_000, "the number of faults", self.faults as f64, "at most a million")?;
        require(self.length_km > 0.0, "the length of a fault", self.length_km, "positive")?;
        require(self.width_km > 0.0, "the width of a fault", self.width_km, "positive")?;
        Ok(require(self.scatter_km >= 0.0, "the scatter", self.scatter_km, "zero or more")?)
    }

    /// Adds the events of one fault to `points`.
    fn draw_fault(
        &self,
        prism: &Prism,
        stream: &mut Stream,
        points: &mut Vec<Point3>,
    ) -> Result<Orientation, Error> {
        let gauss = |stream: &mut Stream| stream.sample::<f64, _>(StandardNormal);
        let orientation = Orientation::new(
            self.orientation.dip_deg + self.dip_spread_deg * gauss(stream),
            self.orientation.dip_direction_deg + self.strike_spread_deg * gauss(stream),
        );
        let (sin, cos) = orientation.dip_deg.to_radians().sin_cos();
        let (east, north) = orientation.dip_direction_deg.to_radians().sin_cos();
        // East, north and down.
        let along = Vector([-north, east, 0.0]) * self.length_km;
        let down_dip = Vector([cos * east, cos * north, sin]) * self.width_km;
        let off = Vector([sin * east, sin * north, -cos]) * self.scatter_km;

        let mut centre = place(prism, [along, down_dip], stream);
        if !prism.contains(centre) {
            centre = prism.sample(stream);
        }
        for _ in 0..self.events_per_fault {
            let draw = |_| {
                let (u, v) = (stream.random_range(-0.5..0.5), stream.random_range(-0.5..0.5));
                shifted(centre, along * u + down_dip * v + off * gauss(stream))
            };
            let inside = (0..MOST_MISSES).map(draw).find(|&point| prism.contains(point));
            let size_km = self.length_km.max(self.width_km).max(self.scatter_km);
            let requirement = "small enough for events to fall in the volume";
            require(inside.is_some(), "the size of a fault with its scatter", size_km, requirement)?;
            points.extend(inside);
        }
        Ok(orientation)
    }
}

/// A centre for a rectangle with these sides, in the box that frames `prism`.
fn place(prism: &Prism, sides: [Vector; 2], stream: &mut Stream) -> Point3 {
    let (frame, depth_km) = (prism.window().frame(), prism.depth_km());
    let (sin, cos) = frame.azimuth_deg.to_radians().sin_cos();
    let axes = [
        (Vector([sin, cos, 0.0]), frame.length_km),
        (Vector([cos, -sin, 0.0]), frame.width_km),
        (Vector([0.0, 0.0, 1.0]), depth_km.width()),
    ];
    let shifts = axes.map(|(axis, room_km)| {
        let extent_km: f64 = sides.iter().map(|side| side.dot(axis).abs()).sum();
        axis * ((room_km - extent_km).max(0.0) * stream.random_range(-0.5..0.5))
    });
    shifted(frame.centre.at_depth((depth_km.low + depth_km.high) / 2.0), shifts.into_iter().sum())
}

fn shifted(point: Point3, Vector([east_km, north_km, down_km]): Vector) -> Point3 {
    Point3::new(point.x_km + east_km, point.y_km + north_km, point.depth_km + down_km)
}
