//! Forecasts: many simulations of what follows a real history, each with its own draw of the parameters.
//!
//! Two branching processes are added together. The *regional* one is the adaptive model. It gives the background, and
//! the aftershocks of every event that is not part of the [active sequence](ActiveSequence), if there is one.
//!
//! A regional fit cannot know how productive a new mainshock is, which varies tenfold, and its round kernels make large
//! ruptures seem less productive than they are. So the events of the *sequence* trigger by a law of their own, which
//! starts from what sequences usually do and is updated by this one. A large event that the regional process makes starts
//! a sequence too.
//!
//! | Question | Answered in |
//! |---|---|
//! | Is a sequence going on, and where? | `active` |
//! | How do its events trigger? | `law`, `likelihood`, `posterior` |
//! | What follows, and where? | `cascade` |
//! | How many, and how likely? | `counts`, `grid` |

mod active;
mod cascade;
mod counts;
mod grid;
mod law;
mod likelihood;
mod posterior;
#[cfg(test)]
mod tests;

use std::convert::Infallible;

use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;
use seismetry_magnitudes::b_positive;
use seismetry_numeric::{Interval, Progress, Seed, require};
use seismetry_spatial::{Point, Window};

pub use self::active::ActiveSequence;
use self::cascade::{Cascade, Past};
pub use self::counts::{CountForecast, Counted, Counts};
pub use self::grid::RateGrid;
use self::law::{Law, Prior};
pub use self::posterior::{Estimate, SequenceFit};
use crate::adaptive::Ensemble;
use crate::simulation::check_magnitudes_and_limit;
use crate::{Error, EtasData, EtasEvent, EtasFitSettings, EtasForm};

/// What a [`Forecaster`] is made with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ForecastSettings {
    /// How long each simulation lasts, up to 3,653 days. Default: 365.
    pub days: f64,
    /// The step to which magnitudes are rounded, of which the threshold is a multiple. Default: 0.
    pub mag_step: f64,
    /// The magnitude at which the Gutenberg-Richter law is cut off. Default: one above the largest event, from 8 to 9.5.
    pub max_mag: Option<f64>,
    /// The regional model: its form, or parameters to take in place of a fit, and where to report progress.
    pub fit: EtasFitSettings,
    /// The sequence whose events trigger by their own law, unless the form is the tapered one. Default: none.
    pub sequence: Option<ActiveSequence>,
}

/// The models of a history, ready to simulate what follows it.
#[derive(Clone, Debug)]
pub struct Forecaster {
    days: f64,
    window: Window,
    magnitudes: Magnitudes,
    /// The b-value outside the sequence.
    b_value: Estimate,
    regional: Option<Ensemble>,
    sequence: Option<(Past, Vec<Law>)>,
    seed: Seed,
    progress: Progress,
}

/// One simulation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulatedFuture {
    /// The events in the window, in order of time.
    pub events: Vec<FutureEvent>,
    /// Whether it grew so large that it was stopped, and lacks events.
    pub cut_short: bool,
}

/// An event of a [`SimulatedFuture`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FutureEvent {
    /// The origin time, in days since the end of the history.
    pub time_days: f64,
    /// The epicentre, in kilometres on the map.
    pub point: Point,
    /// The magnitude, rounded as those of the history are.
    pub mag: f64,
    /// The b-value of the Gutenberg-Richter law that its magnitude was drawn from.
    pub b_value: f64,
}

/// The magnitudes that are simulated.
#[derive(Clone, Copy, Debug)]
struct Magnitudes {
    min: f64,
    max: f64,
    step: f64,
}

/// So many simulations share a draw of the sequence's parameters, which costs as much as simulating.
const BATCH: usize = 8;
/// The batches that are in memory together.
const WAVE: usize = 32;
/// A simulated event this far above the threshold has a sequence of its own. Smaller ones are those that the regional
/// model was fitted to.
const OWN_SEQUENCE_FROM: f64 = 3.0;
/// b-values round the world are about 1 ± 0.1, which is as much as so many events tell.
const EVENTS_IN_PRIOR_OF_B: f64 = 100.0;

impl Default for ForecastSettings {
    fn default() -> Self {
        Self { days: 365.0, mag_step: 0.0, max_mag: None, fit: EtasFitSettings::default(), sequence: None }
    }
}

impl ForecastSettings {
    /// Fits the models to `past`, whose period ends when the forecast starts. It may have no targets.
    ///
    /// # Errors
    ///
    /// A setting is out of range, the form is Zhuang's, or `past` would be refused by a fit for other than its size.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_etas::numeric::{Interval, Seed};
    /// use seismetry_etas::spatial::{Point, Window};
    /// use seismetry_etas::{ActiveSequence, EtasData, EtasEvent, ForecastSettings};
    ///
    /// // Nothing is known but that an M 6.5 came a minute ago.
    /// let events = vec![EtasEvent { time_days: 0.0, point: Point::new(0.0, 0.0), mag: 6.5 }];
    /// let (window, period_days) = (Window::from_box(-50.0, 50.0, -50.0, 50.0)?, Interval::new(0.0, 0.0007));
    /// let mut settings = ForecastSettings::default();
    /// (settings.days, settings.sequence) = (7.0, ActiveSequence::find(&events, period_days, 3.0, None));
    /// let forecaster = settings.prepare(&EtasData::new(events, window, period_days, 3.0), Seed::new(1))?;
    ///
    /// // So the productivity is about the usual one.
    /// assert!(forecaster.sequence_fit().is_some_and(|fit| (fit.a.value + 2.8).abs() < 0.3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn prepare(&self, past: &EtasData, seed: Seed) -> Result<Forecaster, Error> {
        let Self { days, mag_step, max_mag, fit, sequence } = self;
        require(*days > 0.0 && *days <= 3653.0, "the length of a forecast", *days, "up to 3,653 days")?;
        require((0.0..=1.0).contains(mag_step), "the step of the magnitudes", *mag_step, "from 0 to 1")?;
        let is_published = fit.form() == EtasForm::Tapered;
        let sequence = &sequence.clone().filter(|_| !is_published);
        let events = || past.targets.iter().chain(&past.sources);
        let largest = events().map(|event| event.mag).fold(past.min_mag, f64::max);
        let max = max_mag.unwrap_or((largest + 1.0).clamp(8.0, 9.5));
        check_magnitudes_and_limit(1.0, [past.min_mag, max], 0)?;
        let magnitudes = Magnitudes { min: past.min_mag, max, step: *mag_step };

        let mut others = past.clone();
        for events in [&mut others.targets, &mut others.sources] {
            events.retain(|event| sequence.as_ref().is_none_or(|sequence| !sequence.holds(event)));
        }
        let b_value = magnitudes.b_value(&others.targets);
        let fitted_until_days = sequence.as_ref().map_or(past.period_days.high, |found| found.start_days);
        let regional = || {
            let own_from =
                if is_published { f64::INFINITY } else { OWN_SEQUENCE_FROM }.min(max - past.min_mag);
            Ensemble::new(&others, fitted_until_days, fit, *days, [b_value.value, own_from], seed.child(0))
        };
        let of_sequence = |sequence: &ActiveSequence| {
            let members = Past::new(sequence, events(), past.period_days.high, magnitudes.min);
            let prior =
                Prior::of(&members, sequence.local_a, sequence.usual_per_day(events()), b_value, magnitudes);
            let laws = posterior::sample(&members, &prior, seed.child(1), &fit.progress);
            (members, laws)
        };
        let (regional, sequence) = rayon::join(regional, || sequence.as_ref().map(of_sequence));
        Ok(Forecaster {
            days: *days,
            window: past.window.clone(),
            magnitudes,
            b_value,
            regional: regional?,
            sequence,
            seed: seed.child(2),
            progress: fit.progress.clone(),
        })
    }
}

impl Forecaster {
    /// The magnitudes that are simulated: from the threshold to where their law is cut off.
    pub fn magnitudes(&self) -> Interval {
        Interval::new(self.magnitudes.min, self.magnitudes.max)
    }

    /// The b-value of the sequence if there is one, and otherwise the region's.
    pub fn b_value(&self) -> Estimate {
        self.sequence_fit().map_or(self.b_value, |fit| fit.b_value)
    }

    /// What is known of the sequence's law.
    pub fn sequence_fit(&self) -> Option<SequenceFit> {
        self.sequence.as_ref().map(|(past, laws)| SequenceFit::of(past, laws, self.magnitudes.min))
    }

    /// The share of the regional model's draws that would have grown without end, and were held just below that.
    pub fn supercritical_share(&self) -> f64 {
        self.regional.as_ref().map_or(0.0, |regional| regional.supercritical_share)
    }

    /// Makes so many simulations on all threads. Each is condensed by `summarise`, with its number, and `gather` gets
    /// those summaries in order. Only a few hundred are held at a time. The same number always gives the same simulation.
    ///
    /// # Examples
    ///
    /// ```
    /// # use seismetry_etas::numeric::{Interval, Seed};
    /// # use seismetry_etas::spatial::{Point, Window};
    /// # use seismetry_etas::{ActiveSequence, EtasData, EtasEvent, ForecastSettings};
    /// # let events = vec![EtasEvent { time_days: 0.0, point: Point::new(0.0, 0.0), mag: 6.5 }];
    /// # let (window, period_days) = (Window::from_box(-50.0, 50.0, -50.0, 50.0)?, Interval::new(0.0, 0.0007));
    /// # let mut settings = ForecastSettings::default();
    /// # (settings.days, settings.sequence) = (7.0, ActiveSequence::find(&events, period_days, 3.0, None));
    /// # let forecaster = settings.prepare(&EtasData::new(events, window, period_days, 3.0), Seed::new(1))?;
    /// // The `forecaster` is that of the week after an M 6.5. Each future is condensed to its largest magnitude.
    /// let mut largest = Vec::new();
    /// forecaster.simulate(
    ///     200,
    ///     |_, future| future.events.iter().map(|event| event.mag).fold(0.0, f64::max),
    ///     |mag| largest.push(mag),
    /// );
    ///
    /// assert!(seismetry_etas::numeric::median(&largest).is_some_and(|mag| (4.0..5.5).contains(&mag)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn simulate<T: Send>(
        &self,
        simulations: usize,
        summarise: impl Fn(usize, &SimulatedFuture) -> T + Sync,
        mut gather: impl FnMut(T),
    ) {
        let Ok(()) = self.try_simulate(simulations, summarise, |summary| {
            gather(summary);
            Ok::<(), Infallible>(())
        });
    }

    /// The same, for a `gather` that may fail.
    ///
    /// # Errors
    ///
    /// Its first, which ends the work.
    pub fn try_simulate<T: Send, E>(
        &self,
        simulations: usize,
        summarise: impl Fn(usize, &SimulatedFuture) -> T + Sync,
        mut gather: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let stage = self.progress.stage("Simulating the forecast", simulations as u64);
        let batch = |batch: usize| {
            let numbers = batch * BATCH..simulations.min((batch + 1) * BATCH);
            stage.advance(numbers.len() as u64);
            let sequence = self.sequence.as_ref().map(|(past, laws)| {
                let law = &laws[batch % laws.len()];
                (past, law, past.yet_to_trigger(law, self.days))
            });
            let one = |number: usize| {
                let mut cascade = Cascade::new(self.days, self.magnitudes, self.seed.stream(number as u64));
                if let Some((past, law, yet_to_trigger)) = &sequence {
                    cascade.follow_past(past, law, yet_to_trigger);
                }
                self.add_regional(number, &mut cascade);
                summarise(number, &cascade.within(&self.window))
            };
            Vec::from_iter(numbers.map(one))
        };
        let batches = simulations.div_ceil(BATCH);
        for first in (0..batches).step_by(WAVE) {
            let wave = (first..batches.min(first + WAVE)).into_par_iter().with_max_len(1);
            wave.map(batch).collect::<Vec<_>>().into_iter().flatten().try_for_each(&mut gather)?;
        }
        Ok(())
    }

    fn add_regional(&self, number: usize, cascade: &mut Cascade) {
        let Some(regional) = &self.regional else { return };
        let Estimate { value, error } = self.b_value;
        let b_value = value * (error / value * cascade.stream.sample::<f64, _>(StandardNormal)).exp();
        let Magnitudes { min, max, step } = self.magnitudes;
        let (events, is_whole) = regional.simulate(number, [b_value, max, step], &mut cascade.stream);
        cascade.cut_short |= !is_whole;
        for event in events {
            let event =
                FutureEvent { time_days: event.time_days, point: event.point, mag: event.mag, b_value };
            if event.mag - min < regional.barren_from {
                cascade.events.push(event);
            } else {
                let law = Prior::generic(b_value, self.magnitudes).draw(&mut cascade.stream);
                cascade.follow_new(event, &law);
            }
        }
    }
}

impl Magnitudes {
    /// How far a rounded magnitude lies above the lower edge of the lowest bin.
    fn excess(&self, mag: f64) -> f64 {
        (mag - self.min).max(0.0) + self.step / 2.0
    }

    /// From the rises between one magnitude and the next, which missed events hardly change (van der Elst 2021). It is
    /// drawn towards 1 as far as they are few.
    fn b_value(&self, events: &[EtasEvent]) -> Estimate {
        let mut events = events.to_vec();
        events.sort_by(|a, b| a.time_days.total_cmp(&b.time_days));
        let mags = Vec::from_iter(events.iter().map(|event| event.mag));
        let (b_value, rises) =
            b_positive(&mags, self.min, self.step, 0.2).map_or((1.0, 0.0), |b| (b.value, b.events as f64));
        let count = EVENTS_IN_PRIOR_OF_B + rises;
        let value = count / (EVENTS_IN_PRIOR_OF_B + rises / b_value);
        Estimate { value, error: value / count.sqrt() }
    }
}
