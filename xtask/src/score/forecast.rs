//! `seismetry forecast` replayed on the past, knowing at each date only what was known then.

mod aftershocks;
mod days;
mod reasenberg_jones;
mod ridgecrest;

use anyhow::Result;
use seismetry::catalogue::{Catalogue, Event, Time};
use seismetry::spatial::Place;

use crate::data::Data;
use crate::output::Output;

const SOURCE: &str = "the EarthquakeNPP benchmark and the USGS";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Which scores [default: all]
    parts: Vec<Part>,
    /// Score smaller mainshocks, and days of the last training years. Choose between models by this
    #[arg(long)]
    validation: bool,
    /// How far ahead the forecasts after mainshocks look
    #[arg(long, default_value_t = 7.0)]
    ahead: f64,
    /// The number of days drawn for pyCSEP's tests
    #[arg(long, default_value_t = 300)]
    days: usize,
    /// The simulations of each forecast
    #[arg(long, default_value_t = 10_000)]
    simulations: usize,
    /// Those of each forecast that pyCSEP tests, which takes it about 2 ms for each
    #[arg(long, default_value_t = 2000)]
    tested_simulations: usize,
    /// Leave out pyCSEP's tests, which take most of the time
    #[arg(long)]
    no_peers: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// The week after each mainshock of California and Japan, beside Reasenberg and Jones's model
    Aftershocks,
    /// Ridgecrest, beside the forecasts that the USGS issued
    Ridgecrest,
    /// California a day ahead, by pyCSEP's tests and beside the tapered form
    Days,
}

impl Args {
    pub(super) fn run(self, data: &Data, output: &Output) -> Result<()> {
        let parts = [Part::Aftershocks, Part::Ridgecrest, Part::Days].into_iter();
        parts.filter(|part| self.parts.is_empty() || self.parts.contains(part)).try_for_each(
            |part| match part {
                Part::Aftershocks => aftershocks::run(&self, data, output),
                Part::Ridgecrest => ridgecrest::run(&self, data, output),
                Part::Days => days::run(&self, data, output),
            },
        )
    }
}

/// An event of a catalogue that has all times and magnitudes.
#[derive(Clone, Copy)]
struct Shock {
    time: Time,
    place: Place,
    mag: f64,
}

impl Shock {
    fn all(events: &Catalogue) -> Vec<Self> {
        let shock = |event: Event<'_>| {
            Some(Self { time: event.time()?, place: event.epicentre(), mag: event.magnitude()? })
        };
        events.events().filter_map(shock).collect()
    }

    fn reaches(&self, mag: f64) -> bool {
        self.mag >= mag - 1e-6
    }

    /// Whether it comes after `from`, by at most so many days.
    fn is_within(&self, from: Time, days: f64) -> bool {
        self.time > from && self.time.days_since(from) <= days
    }
}

/// The mean of some values, with its standard error.
fn mean_and_error(values: &[f64]) -> String {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    format!("{mean:+.3} ± {:.3}", (variance / count).sqrt())
}
