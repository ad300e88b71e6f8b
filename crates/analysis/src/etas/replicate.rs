//! Simulating a fitted model, and fitting it again.

use seismetry_catalogue::Catalogue;
use seismetry_etas::{EtasEvent, EtasFitSettings};
use seismetry_numeric::{Progress, Seed, Stop};
use seismetry_spatial::Point;

use super::EtasFindings;
use crate::Error;

/// A smaller fit takes well under a second, and its reports would only hide those of the caller.
const FEWEST_EVENTS_REPORTED: usize = 5000;

impl EtasFindings {
    /// [Simulates](seismetry_etas::EtasFit::simulate_like) the model, and fits the simulation in the same
    /// form, with the `settings` of the original fit. There are no depths.
    ///
    /// # Errors
    ///
    /// The model gives no catalogue like the original, or the fit fails.
    pub fn replicate(&self, settings: &EtasFitSettings, seed: Seed) -> Result<Self, Error> {
        let data = self.fit.simulate_like(&self.data, seed)?;
        let mut settings = settings.clone();
        if data.targets.len() + data.sources.len() < FEWEST_EVENTS_REPORTED {
            settings.progress = Progress::default();
        }
        (settings.form, settings.start) = (Some(self.form), Some(self.fit.model.clone()));
        let fit = settings.fit(&data)?;
        Ok(Self {
            events: data.targets.len(),
            source_events: data.sources.len(),
            window: self.window.clone(),
            converged: fit.stop == Stop::Converged,
            fit,
            scores: None,
            targets: catalogue(&data.targets, self)?,
            data,
            sample_warnings: Vec::new(),
            ..*self
        })
    }

    /// The targets of the [replicate](Self::replicate) with this seed, without the cost of its fit.
    pub(crate) fn simulated_targets(&self, seed: Seed) -> Result<Catalogue, Error> {
        catalogue(&self.fit.simulate_like(&self.data, seed)?.targets, self)
    }
}

/// The events on the map and the calendar of `etas`.
fn catalogue(events: &[EtasEvent], etas: &EtasFindings) -> Result<Catalogue, Error> {
    let points = events.iter().map(|event| event.point);
    let places = match etas.projection {
        Some(projection) => {
            let place = |point: Point| projection.unproject(point).ok_or(Error::NoWindow);
            Catalogue::geographic(points.map(place).collect::<Result<_, _>>()?)
        }
        None => Catalogue::planar(points.collect()),
    };
    let times = events.iter().map(|event| etas.start.plus_days(event.time_days).unwrap_or(etas.end));
    Ok(places.with_times(times.collect())?.with_magnitudes(events.iter().map(|event| event.mag).collect())?)
}
