//! Catalogues drawn from the models, which every analysis can read.
//!
//! ```
//! use seismetry_analysis::Context;
//! use seismetry_analysis::simulate::{Poisson, Simulation};
//!
//! let mut model = Poisson::default();
//! model.count.events = 200;
//! assert_eq!(model.simulate(&Context::default())?.catalogue.len(), 200);
//! # Ok::<(), seismetry_analysis::Error>(())
//! ```

mod etas;
mod fractal;
mod patterns;
mod room;
mod triggering;

use seismetry_catalogue::{Catalogue, Field};
use seismetry_numeric::Seed;
use seismetry_spatial::{Point3, Window};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub use self::etas::Cascades;
pub use self::fractal::{Blurred, Layer, Levy, Sphere};
pub use self::patterns::{Count, Cox, Planes, Poisson};
pub use self::triggering::{Form, Parameters};
use crate::{Context, Error, Settings, Warning, with_independent_marks};

/// The settings of one model.
pub trait Simulation: Settings {
    /// The model's name on the command line and in Python.
    const NAME: &'static str;
    /// What follows that name in each example of the command's help.
    const EXAMPLES: &'static [&'static str];

    /// Checks that the settings go together.
    ///
    /// # Errors
    ///
    /// They do not.
    fn validate(&self) -> Result<(), Error> {
        Ok(())
    }

    /// Draws a catalogue, from the context's seed.
    ///
    /// # Errors
    ///
    /// A setting is out of its range, or the events would not fit in memory.
    fn simulate(&self, context: &Context) -> Result<Simulated, Error>;
}

/// Something to do for [each model](each_simulation), such as giving it a command.
pub trait Simulations {
    /// Does it for the model `S`.
    fn visit<S: Simulation>(&mut self);
}

/// Visits every model.
pub fn each_simulation(visitor: &mut impl Simulations) {
    visitor.visit::<Poisson>();
    visitor.visit::<Cox>();
    visitor.visit::<Planes>();
    visitor.visit::<Cascades>();
    visitor.visit::<Levy>();
    visitor.visit::<Sphere>();
    visitor.visit::<Layer>();
}

/// A simulated catalogue, and what to say of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulated {
    /// The events. If the model has no times or magnitudes, they get independent ones.
    pub catalogue: Catalogue,
    /// An object of what else is known, such as the faults that were drawn.
    pub truth: Value,
    /// Reasons for care.
    pub warnings: Vec<Warning>,
    /// Further lines for a person.
    pub notes: Vec<String>,
}

/// The rectangle on a flat map in which events are drawn.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
pub struct Area {
    /// The window, in km.
    #[cfg_attr(feature = "clap", arg(value_name = "W,E,S,N", value_parser = seismetry_numeric::parse_numbers::<4>))]
    pub r#box: [f64; 4],
}

/// A child of the seed that no model uses.
const MARKS: u64 = 1 << 40;

impl Simulated {
    fn new(mut catalogue: Catalogue, seed: Seed) -> Result<Self, Error> {
        if !(catalogue.has(Field::Time) && catalogue.has(Field::Magnitude)) {
            catalogue = with_independent_marks(catalogue, seed.child(MARKS))?;
        }
        Ok(Self { catalogue, truth: json!({}), warnings: Vec::new(), notes: Vec::new() })
    }

    fn of_hypocentres(points: &[Point3], seed: Seed) -> Result<Self, Error> {
        let (epicentres, depths_km) = points.iter().map(|point| (point.on_map(), point.depth_km)).unzip();
        Self::new(Catalogue::planar(epicentres).with_depths_km(depths_km)?, seed)
    }
}

impl Default for Area {
    fn default() -> Self {
        Self { r#box: [0.0, 50.0, 0.0, 50.0] }
    }
}

impl Area {
    fn window(self) -> Result<Window, Error> {
        let [west, east, south, north] = self.r#box;
        Ok(Window::from_box(west, east, south, north)?)
    }
}
