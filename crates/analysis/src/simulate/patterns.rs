//! Uniform events, Cox processes and fault planes.

use seismetry_catalogue::Catalogue;
use seismetry_models::{EventCount, FaultSet, Lgcp, LgcpSimulation, PlaneSimulation, simulate_poisson};
use seismetry_numeric::Interval;
use seismetry_spatial::{Orientation, Prism, Window};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Area, Simulated, Simulation, room};
use crate::{Context, Error, Warning, refuse_if};

/// Independent, uniform events: the null model of every analysis.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Poisson {
    /// How many.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub count: Count,
    /// Where.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub area: Area,
    /// The top and the bottom, in km.
    #[cfg_attr(feature = "clap", arg(value_name = "TOP,BOTTOM"))]
    pub depths_km: Interval,
}

/// Clustered, anisotropic epicentres: a log-Gaussian Cox process.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Cox {
    /// The process.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub model: Lgcp,
    /// The most cells in the field. Each takes up to 100 bytes.
    pub cells: usize,
    /// How many events.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub count: Count,
    /// Where.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub area: Area,
}

/// Hypocentres on fault planes of known strike and dip.
///
/// Several dips or dip directions make several families of faults. A single value serves them all.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Planes {
    /// The dip, from 0° to 90°.
    pub dip_deg: Vec<f64>,
    /// The way downhill, in degrees clockwise from north: the strike plus 90°.
    pub dip_direction_deg: Vec<f64>,
    /// What all families share.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub family: FaultSet,
    /// Further events, uniform in the volume.
    pub background: usize,
    /// Where.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub area: Area,
    /// The top and the bottom of the volume, in km.
    #[cfg_attr(feature = "clap", arg(value_name = "TOP,BOTTOM"))]
    pub depths_km: Interval,
}

/// How many events to draw.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
pub struct Count {
    /// The number of events.
    pub events: usize,
    /// The mean number of events per km², for a random number of events.
    #[cfg_attr(feature = "clap", arg(value_name = "PER_KM2", conflicts_with = "events"))]
    pub intensity: Option<f64>,
}

const CRUST_KM: Interval = Interval::new(0.0, 20.0);
const BYTES_PER_CELL: f64 = 100.0;

impl Default for Count {
    fn default() -> Self {
        Self { events: 10_000, intensity: None }
    }
}

impl Count {
    fn within(self, window: &Window) -> Result<EventCount, Error> {
        room::for_events(self.intensity.map_or(self.events as f64, |per_km2| per_km2 * window.area_km2()))?;
        Ok(self.intensity.map_or(EventCount::Exactly(self.events), EventCount::PerKm2))
    }
}

impl Default for Poisson {
    fn default() -> Self {
        Self { count: Count::default(), area: Area::default(), depths_km: CRUST_KM }
    }
}

impl Simulation for Poisson {
    const NAME: &'static str = "poisson";
    const EXAMPLES: &'static [&'static str] = &["--events 5000 --box 0,40,0,20 --to uniform.csv"];

    fn simulate(&self, context: &Context) -> Result<Simulated, Error> {
        let (window, seed) = (self.area.window()?, context.seed);
        let prism = Prism::new(window.clone(), self.depths_km.low, self.depths_km.high)?;
        let pattern = simulate_poisson(self.count.within(&window)?, window, seed)?;
        let mut stream = seed.stream(1);
        let depths_km = pattern.points().iter().map(|_| prism.sample(&mut stream).depth_km).collect();
        Simulated::new(Catalogue::planar(pattern.points().to_vec()).with_depths_km(depths_km)?, seed)
    }
}

impl Default for Cox {
    fn default() -> Self {
        let model = Lgcp { azimuth_deg: 140.0, zeta: 0.2, sigma: 1.5, kappa_km: 2.0, alpha: 1.0 };
        let cells = LgcpSimulation::new(model, EventCount::Exactly(0)).most_cells;
        Self { model, cells, count: Count::default(), area: Area::default() }
    }
}

impl Simulation for Cox {
    const NAME: &'static str = "lgcp";
    const EXAMPLES: &'static [&'static str] = &["--sigma 1.5 --zeta 0.2 --azimuth 140 --to banded.csv"];

    fn simulate(&self, context: &Context) -> Result<Simulated, Error> {
        let window = self.area.window()?;
        let mut simulation = LgcpSimulation::new(self.model, self.count.within(&window)?);
        room::check("cells", self.cells as f64, BYTES_PER_CELL)?;
        simulation.most_cells = self.cells;
        let outcome = simulation.simulate(window, context.seed)?;
        let simulated = Simulated::new(Catalogue::planar(outcome.pattern.points().to_vec()), context.seed)?;
        Ok(Simulated { warnings: outcome.warnings.iter().map(Warning::from).collect(), ..simulated })
    }
}

impl Default for Planes {
    fn default() -> Self {
        Self {
            dip_deg: vec![60.0],
            dip_direction_deg: vec![45.0],
            family: FaultSet::default(),
            background: 0,
            area: Area::default(),
            depths_km: CRUST_KM,
        }
    }
}

impl Simulation for Planes {
    const NAME: &'static str = "planes";
    const EXAMPLES: &'static [&'static str] = &["--dip 45 --dip-direction 90,270 --to conjugate.csv"];

    fn validate(&self) -> Result<(), Error> {
        let (dips, directions) = (self.dip_deg.len(), self.dip_direction_deg.len());
        let why = format!("there are {dips} dips and {directions} dip directions");
        refuse_if(dips != directions && dips.min(directions) != 1, why)?;
        self.dip_deg.iter().try_for_each(|dip| {
            refuse_if(!(0.0..=90.0).contains(dip), format!("the dip must be from 0 to 90 degrees, not {dip}"))
        })
    }

    fn simulate(&self, context: &Context) -> Result<Simulated, Error> {
        self.validate()?;
        let families = self.dip_deg.len().max(self.dip_direction_deg.len());
        let attitudes = self.dip_deg.iter().cycle().zip(self.dip_direction_deg.iter().cycle()).take(families);
        let mut simulation = PlaneSimulation::new(attitudes.map(|(&dip_deg, &direction_deg)| {
            let mut family = self.family;
            family.orientation = Orientation::new(dip_deg, direction_deg);
            family
        }));
        simulation.background_events = self.background;
        let faults = families as f64 * self.family.faults as f64;
        room::for_events(faults * self.family.events_per_fault as f64 + self.background as f64)?;

        let prism = Prism::new(self.area.window()?, self.depths_km.low, self.depths_km.high)?;
        let outcome = simulation.simulate(prism, context.seed)?;
        let simulated = Simulated::of_hypocentres(outcome.pattern.points(), context.seed)?;
        Ok(Simulated { truth: json!({"faults": outcome.faults}), ..simulated })
    }
}
