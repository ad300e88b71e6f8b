mod etas;
mod fractal;
mod lgcp;
mod planes;
mod poisson;

use std::path::PathBuf;

use anyhow::{Result, bail};
use seismetry::Error;
use seismetry::internal::Simulated;
use seismetry::models::EventCount;
use seismetry::spatial::Window;
use serde_json::{Value, json};

use crate::catalogue_file;
use crate::context::{Answer, Context, merged, usage_error};
use crate::values::{number, numbers};

/// Make a catalogue from a model with known parameters
#[derive(clap::Args)]
#[command(after_help = "Example:\n  seismetry simulate lgcp --zeta 0.2 --azimuth 140 --to banded.csv")]
pub(crate) struct Args {
    #[command(subcommand)]
    model: Model,
}

#[derive(clap::Subcommand)]
enum Model {
    Poisson(poisson::Args),
    Lgcp(lgcp::Args),
    Planes(planes::Args),
    Etas(etas::Args),
    #[command(flatten)]
    Fractal(fractal::Model),
}

/// Where a simulated catalogue goes.
#[derive(clap::Args)]
struct Destination {
    /// File for the catalogue, in the format of its extension; - is CSV on standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    to: PathBuf,
}

/// A rectangular window in kilometres.
#[derive(clap::Args)]
struct BoxArgs {
    /// Window, in km
    #[arg(long = "box", value_name = "W,E,S,N", default_value = "0,50,0,50", value_parser = numbers::<4>, allow_hyphen_values = true)]
    limits: [f64; 4],
}

#[derive(clap::Args)]
struct CountArgs {
    /// Number of events
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    events: usize,
    /// Mean events per km², for a random number of events
    #[arg(long, value_name = "PER_KM2", value_parser = number, conflicts_with = "events", allow_negative_numbers = true)]
    intensity: Option<f64>,
}

impl Args {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        match self.model {
            Model::Poisson(args) => args.run(context),
            Model::Lgcp(args) => args.run(context),
            Model::Planes(args) => args.run(context),
            Model::Etas(args) => args.run(context),
            Model::Fractal(model) => model.run(context),
        }
    }
}

impl Destination {
    /// Writes the catalogue, and reports it with the `settings` that made it.
    fn deliver(
        &self,
        simulated: Result<Simulated, Error>,
        settings: &Value,
        context: &Context,
    ) -> Result<()> {
        let simulated = simulated.map_err(|error| match error {
            Error::Model(_) | Error::Etas(_) | Error::Spatial(_) => usage_error(error),
            _ => error.into(),
        })?;
        catalogue_file::write(&simulated.catalogue, &self.to, context)?;
        context.finish(&Answer {
            command: "simulate",
            settings: merged(json!({"model": simulated.model, "seed": context.seed}), settings)?,
            results: vec![merged(
                json!({"region": null, "events": simulated.catalogue.len()}),
                &simulated.truth,
            )?],
            text: simulated.describe(),
            warnings: simulated.warnings.into_iter().map(|warning| (None, warning)).collect(),
            stdout_is_taken: catalogue_file::is_stdout(&self.to),
            ..Answer::default()
        })
    }
}

impl BoxArgs {
    fn window(&self) -> Result<Window> {
        let [west, east, south, north] = self.limits;
        Window::from_box(west, east, south, north).map_err(usage_error)
    }
}

impl CountArgs {
    fn check_memory(&self, window: &Window) -> Result<()> {
        check_memory(self.intensity.map_or(self.events as f64, |per_km2| per_km2 * window.area_km2()))
    }

    fn count(&self) -> EventCount {
        self.intensity.map_or(EventCount::Exactly(self.events), EventCount::PerKm2)
    }
}

/// Refuses more events than memory can hold.
fn check_memory(events: f64) -> Result<()> {
    /// At the peak, when the events are put in time order and named.
    const BYTES_PER_EVENT: f64 = 200.0;
    check_room("events", events, BYTES_PER_EVENT)
}

/// Refuses `count` things if the system will not grant their memory, as running short would abort the process.
fn check_room(things: &str, count: f64, bytes_each: f64) -> Result<()> {
    /// The models refuse larger counts themselves, on any machine, with their own limits.
    const LARGEST_COUNT: f64 = 1e8;
    // Memory that is reserved and never touched costs nothing.
    let fits = |count: f64| {
        let mut trial = Vec::<u8>::new();
        let is_granted = trial.try_reserve_exact((count * bytes_each) as usize).is_ok();
        std::hint::black_box(trial);
        is_granted
    };
    if count > LARGEST_COUNT || fits(count) {
        return Ok(());
    }
    let millions = (1..=(count / 1e6) as u32).rev().find(|&millions| fits(1e6 * f64::from(millions)));
    bail!(
        "{count:.0} {things} do not fit in memory; the limit here is about {} million",
        millions.unwrap_or(0)
    )
}
