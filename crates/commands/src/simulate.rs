//! Drawing a catalogue from a model.

use seismetry::Error;
use seismetry::simulate::Simulation;

use crate::run::Run;
use crate::{Failure, Outcome};

pub(crate) fn run<S: Simulation>(run: &mut Run<'_>) -> Result<Outcome, Failure> {
    let destination = run.destination()?;
    let simulation: S = run.settings()?;
    simulation.validate().map_err(Failure::usage)?;
    // A model checks its own parameters only as it starts.
    let simulated = simulation.simulate(&run.context).map_err(|error| match error {
        Error::Model(_) | Error::Etas(_) | Error::Spatial(_) => Failure::usage(error),
        _ => error.into(),
    })?;
    let headline = format!("Simulated {} events ({})", simulated.catalogue.len(), S::NAME);
    let text = [vec![headline], simulated.notes].concat().join("\n");
    run.warn(None, simulated.warnings);
    Ok(Outcome { text, ..run.deliver(simulated.catalogue, destination, &simulated.truth)? })
}
