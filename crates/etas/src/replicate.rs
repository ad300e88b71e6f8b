//! Catalogues like an observed one, drawn from the model that was fitted to it.

use seismetry_magnitudes::{b_value, detect_bin_width};
use seismetry_numeric::{Interval, Seed};
use seismetry_spatial::Window;

use crate::{Error, EtasData, EtasEvent, EtasFit, EtasSimulation, SimulatedEvent};

/// A replicate has from a third to three times the events of the original.
const SIZE_FACTOR: usize = 3;
const MOST_DRAWS: u64 = 50;

impl EtasFit {
    /// Simulates the model in full, over the area and time of the targets and sources that it was fitted to.
    ///
    /// Of the adaptive form it simulates the core, on a steady background like the fitted one.
    ///
    /// Magnitudes follow the Gutenberg-Richter law up to the largest observed, with the observed
    /// b-value and rounding. A simulation with under a third or over three times the observed number
    /// of targets is drawn again.
    ///
    /// # Errors
    ///
    /// The completeness changes, the magnitudes give no b-value, or 50 simulations in a row are too
    /// small or too large.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_etas::numeric::{Interval, Seed};
    /// use seismetry_etas::spatial::Window;
    /// use seismetry_etas::{BackgroundRate, EtasData, EtasFitSettings, EtasForm, EtasSimulation, Triggering};
    ///
    /// let truth = Triggering { a: 0.3, c_days: 0.01, alpha: 1.2, p: 1.3, d_km2: 1.0, q: 1.8, gamma: 0.8 };
    /// let window = Window::from_box(0.0, 200.0, 0.0, 200.0)?;
    /// let background = BackgroundRate::Uniform { window: window.clone(), events_per_day: 0.5 };
    /// let mut simulation = EtasSimulation::new(truth, background, 600.0);
    /// simulation.within = Some(window.clone());
    /// let events = simulation.simulate(Seed::new(1))?.events.into_iter().map(Into::into).collect();
    /// let data = EtasData::new(events, window, Interval::new(0.0, 600.0), simulation.min_mag);
    ///
    /// let mut settings = EtasFitSettings::default();
    /// settings.form = Some(EtasForm::Core);
    /// let replicate = settings.fit(&data)?.simulate_like(&data, Seed::new(2))?;
    /// assert!((0.6..1.6).contains(&(replicate.targets.len() as f64 / data.targets.len() as f64)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn simulate_like(&self, original: &EtasData, seed: Seed) -> Result<EtasData, Error> {
        if original.completeness.is_some() {
            return Err(Error::ChangingCompleteness);
        }
        let EtasData { window, period_days, min_mag, .. } = original;
        let all = || original.targets.iter().chain(&original.sources);
        let mags: Vec<f64> = all().map(|event| event.mag).collect();
        let range = Interval::spanning(mags.iter().copied()).ok_or(Error::NoReplicate)?;
        let step = detect_bin_width(&mags);
        let first_days = all().map(|event| event.time_days).fold(period_days.low, f64::min);

        // The fit saw rounded magnitudes, which lie half a step below the simulated ones on average.
        let shift = range.low - min_mag - step / 2.0;
        let mut triggering = self.model.triggering();
        triggering.a *= (triggering.alpha * shift).exp();
        triggering.d_km2 *= (triggering.gamma * shift).exp();
        let simulation = EtasSimulation {
            taper_days: self.model.tapered_kernel().map(|model| model.taper_days()),
            min_mag: range.low,
            max_mag: range.high + step,
            b_value: b_value(&mags, range.low, step)?.value,
            within: Some(self.area_observed(original)?),
            most_events: 5 * SIZE_FACTOR * mags.len(),
            ..EtasSimulation::new(triggering, self.background.clone(), period_days.high - first_days)
        };

        let as_observed = |SimulatedEvent { time_days, point, mag, .. }| EtasEvent {
            time_days: (time_days + first_days).min(period_days.high),
            point,
            mag: if step > 0.0 { range.low + ((mag - range.low) / step).floor() * step } else { mag },
        };
        let is_target =
            |event: &EtasEvent| event.time_days >= period_days.low && window.contains(event.point);
        let sizes = original.targets.len() / SIZE_FACTOR..=original.targets.len() * SIZE_FACTOR;
        for draw in 0..MOST_DRAWS {
            // One that runs away is drawn again too.
            let Ok(simulated) = simulation.simulate(seed.child(draw)) else { continue };
            let (targets, sources): (Vec<_>, _) =
                simulated.events.into_iter().map(as_observed).partition(is_target);
            if sizes.contains(&targets.len()) {
                let data = EtasData::new(targets, window.clone(), *period_days, *min_mag);
                return Ok(EtasData { sources, ..data });
            }
        }
        Err(Error::NoReplicate)
    }

    /// The window, widened to hold the sources if the background reaches them.
    fn area_observed(&self, EtasData { targets, sources, window, .. }: &EtasData) -> Result<Window, Error> {
        if self.model.zhuang().is_none() || sources.iter().all(|event| window.contains(event.point)) {
            return Ok(window.clone());
        }
        let epicentres = targets.iter().chain(sources).map(|event| event.point);
        Ok(Window::enclosing(&Vec::from_iter(epicentres.chain(window.rings().into_iter().flatten())))?)
    }
}
