//! Simulating a fitted model, and fitting it again.

use seismetry_catalogue::Catalogue;
use seismetry_etas::{BackgroundRate, EtasData, EtasEvent, EtasSimulation, SimulatedEvent};
use seismetry_magnitudes::{b_value, detect_bin_width};
use seismetry_numeric::{Interval, Progress, Seed, Stop};
use seismetry_spatial::{Point, Window};

use super::{EtasAnalysis, EtasFindings};
use crate::Error;

/// A replicate has from a third to three times the events of the original.
const SIZE_FACTOR: usize = 3;
const MOST_DRAWS: u64 = 50;
/// A smaller fit takes well under a second, and its reports would only hide those of the caller.
const FEWEST_EVENTS_REPORTED: usize = 5000;

impl EtasAnalysis {
    /// Simulates the model of `etas` in full, over the area and time of its targets and sources,
    /// and fits the simulation as the original was fitted.
    ///
    /// Magnitudes follow the Gutenberg-Richter law up to the largest observed, with the observed
    /// b-value and rounding. There are no depths. A simulation with under a third or over three
    /// times the observed number of targets is drawn again.
    ///
    /// # Errors
    ///
    /// The completeness changes, the magnitudes give no b-value, or 50 simulations in a row are too small or too large.
    pub fn replicate(&self, etas: &EtasFindings, seed: Seed) -> Result<EtasFindings, Error> {
        let data = etas.simulate(seed)?;
        let mut settings = self.fit.clone();
        if data.targets.len() + data.sources.len() < FEWEST_EVENTS_REPORTED {
            settings.progress = Progress::default();
        }
        settings.start = etas.fit.tapered.is_none().then_some(etas.fit.parameters.triggering);
        settings.tapered_start = etas.fit.tapered;
        let fit = settings.fit(&data)?;
        Ok(EtasFindings {
            events: data.targets.len(),
            source_events: data.sources.len(),
            window: etas.window.clone(),
            converged: fit.stop == Stop::Converged,
            fit,
            scores: None,
            targets: catalogue(&data.targets, etas)?,
            data,
            sample_warnings: Vec::new(),
            ..*etas
        })
    }
}

impl EtasFindings {
    /// The targets of the [replicate](EtasAnalysis::replicate) with this seed, without the cost of its fit.
    pub(crate) fn simulated_targets(&self, seed: Seed) -> Result<Catalogue, Error> {
        catalogue(&self.simulate(seed)?.targets, self)
    }

    fn simulate(&self, seed: Seed) -> Result<EtasData, Error> {
        if self.data.completeness.is_some() {
            return Err(Error::Unsuitable(
                "a fit with `mc_column` cannot be simulated as it was observed".into(),
            ));
        }
        let process = Process::new(self)?;
        let sizes = self.events / SIZE_FACTOR..=self.events * SIZE_FACTOR;
        let mut draws = (0..MOST_DRAWS).filter_map(|draw| process.draw(seed.child(draw)));
        draws.find(|data| sizes.contains(&data.targets.len())).ok_or_else(|| {
            Error::Unsuitable(
                "simulations of the fitted ETAS model die out or run away, so it gives no null".into(),
            )
        })
    }
}

struct Process<'a> {
    original: &'a EtasData,
    simulation: EtasSimulation,
    first_days: f64,
    /// The step to which magnitudes are rounded, or 0.
    step: f64,
}

impl<'a> Process<'a> {
    fn new(etas: &'a EtasFindings) -> Result<Self, Error> {
        let original = &etas.data;
        let all = || original.targets.iter().chain(&original.sources);
        let magnitudes: Vec<f64> = all().map(|event| event.mag).collect();
        let range = Interval::spanning(magnitudes.iter().copied()).expect("there are targets");
        let step = detect_bin_width(&magnitudes);
        let b = b_value(&magnitudes, range.low, step)?;

        // The fit saw rounded magnitudes, which lie half a step below the simulated ones on average.
        let (mut triggering, shift) =
            (etas.fit.parameters.triggering, range.low - original.min_mag - step / 2.0);
        triggering.a *= (triggering.alpha * shift).exp();
        triggering.d_km2 *= (triggering.gamma * shift).exp();
        let first_days = all().map(|event| event.time_days).fold(0.0, f64::min);
        let background = match etas.fit.tapered {
            Some(_) => BackgroundRate::Uniform {
                window: original.window.clone(),
                events_per_day: etas.fit.parameters.mu,
            },
            None => BackgroundRate::Gaussians(etas.fit.background.clone()),
        };
        let mut simulation =
            EtasSimulation::new(triggering, background, original.period_days.high - first_days);
        (simulation.min_mag, simulation.max_mag, simulation.b_value) =
            (range.low, range.high + step, b.value);
        simulation.taper_days = etas.fit.tapered.map(|model| 10f64.powf(model.log10_tau));
        simulation.most_events = 5 * SIZE_FACTOR * magnitudes.len();
        simulation.within = Some(
            if etas.fit.tapered.is_some()
                || original.sources.iter().all(|event| original.window.contains(event.point))
            {
                original.window.clone()
            } else {
                let corners = original.window.rings().into_iter().flatten();
                Window::enclosing(&Vec::from_iter(all().map(|event| event.point).chain(corners)))?
            },
        );
        Ok(Self { original, simulation, first_days, step })
    }

    /// `None` if the process runs away.
    fn draw(&self, seed: Seed) -> Option<EtasData> {
        let EtasData { window, period_days, min_mag, .. } = self.original;
        let (least, step) = (self.simulation.min_mag, self.step);
        let event = |SimulatedEvent { time_days, point, mag, .. }| EtasEvent {
            time_days: (time_days + self.first_days).min(period_days.high),
            point,
            mag: if step > 0.0 { least + ((mag - least) / step).floor() * step } else { mag },
        };
        let events = self.simulation.simulate(seed).ok()?.events.into_iter().map(event);
        let (targets, sources) =
            events.partition(|event| event.time_days >= 0.0 && window.contains(event.point));
        let mut data = EtasData::new(targets, window.clone(), *period_days, *min_mag);
        data.sources = sources;
        Some(data)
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
