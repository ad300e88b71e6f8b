use seismetry_catalogue::{Catalogue, Time};
use seismetry_etas::{EtasSimulation, SimulatedEvent};
use seismetry_numeric::Seed;
use serde_json::json;

use super::Simulated;
use crate::{Error, Warning};

impl Simulated {
    /// Cascades of aftershocks from `start` on, with each event's parent in the column `parent_id`.
    pub fn etas(simulation: &EtasSimulation, start: Time, seed: Seed) -> Result<Self, Error> {
        let outcome = simulation.simulate(seed).map_err(|error| match error {
            seismetry_etas::Error::Runaway { .. } => Error::Unsuitable(format!(
                "{error}; lower the productivity, `alpha` or `max_mag`, or raise `most_events`"
            )),
            _ => error.into(),
        })?;
        let ratio = outcome.branching_ratio;
        let background = outcome.events.iter().filter(|event| event.parent.is_none()).count();
        Ok(Self {
            truth: json!({"branching_ratio": ratio, "background_events": background}),
            notes: vec![format!("{background} are background, and the branching ratio is {ratio:.3}")],
            warnings: outcome.warnings.iter().map(Warning::from).collect(),
            ..Self::new("etas", catalogue(&outcome.events, start)?, seed)?
        })
    }
}

fn catalogue(events: &[SimulatedEvent], start: Time) -> Result<Catalogue, Error> {
    let id = |index: usize| format!("simulated-{}", index + 1);
    let times: Option<Vec<Time>> = events.iter().map(|event| start.plus_days(event.time_days)).collect();
    Ok(Catalogue::planar(events.iter().map(|event| event.point).collect())
        .with_times(times.ok_or_else(|| Error::Unsuitable("a time is out of range".into()))?)?
        .with_magnitudes(events.iter().map(|event| event.mag).collect())?
        .with_ids((0..events.len()).map(id))?
        .with_column("parent_id", events.iter().map(|event| event.parent.map(id).unwrap_or_default()))?)
}
