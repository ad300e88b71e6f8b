//! From simulations to the numbers of a forecast.
//!
//! A large event comes in few simulations, so counting those would be noisy. But each event, whatever it turned out to
//! be, had a known chance q of being that large. The sum of q over all events has the mean of the count. The sum up to
//! the first that was so large has the mean of whether one came, and is the better guide the rarer that is.

use std::collections::BTreeMap;
use std::f64::consts::LN_10;

use rand::RngExt;
use rand_distr::{Gamma, Poisson, StandardNormal};
use seismetry_numeric::{Interval, Seed, bisect};
use serde::Serialize;

use super::{Estimate, Forecaster, Magnitudes, SimulatedFuture};

/// The events from one magnitude up, from the start of the forecast until one time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CountForecast {
    /// The length of the forecast period, in days.
    pub days: f64,
    /// The least magnitude that counts.
    pub min_mag: f64,
    /// The mean number of events. The small chance of a great sequence lifts it above the median.
    pub expected: f64,
    /// The number of events that is as likely to be passed as not.
    pub median: u64,
    /// The 95% range of the number of events, from the 2.5% to the 97.5% quantile.
    pub interval: Interval,
    /// The probability of at least one event, from 0 to 1.
    pub probability: f64,
    /// How many simulations gave each count.
    #[serde(skip)]
    pub simulations: BTreeMap<u64, u64>,
}

/// The counts of simulations so far, for some times and magnitudes. Its memory does not grow with their number.
#[derive(Clone, Debug)]
pub struct Counts {
    days: Vec<f64>,
    /// The threshold is added to those asked for.
    min_mags: Vec<f64>,
    magnitudes: Magnitudes,
    b_value: Estimate,
    seed: Seed,
    /// By magnitude, then time.
    sums: Vec<Sums>,
}

#[derive(Clone, Debug, Default)]
struct Sums {
    simulations: BTreeMap<u64, u64>,
    chances: f64,
    chances_to_first: f64,
}

/// What one simulation adds to [`Counts`].
#[derive(Clone, Debug)]
pub struct Counted(Vec<(u64, [f64; 2])>);

impl CountForecast {
    /// The least count that this share of the simulations do not exceed.
    pub fn quantile(&self, share: f64) -> u64 {
        let wanted = share * self.simulations.values().sum::<u64>() as f64;
        let mut so_far = 0;
        let reaches = |&(_, &simulations): &(&u64, &u64)| {
            so_far += simulations;
            so_far as f64 >= wanted
        };
        self.simulations.iter().find(reaches).map_or(0, |(&count, _)| count)
    }

    fn new(
        days: f64,
        min_mag: f64,
        [expected, probability]: [f64; 2],
        simulations: BTreeMap<u64, u64>,
    ) -> Self {
        let interval = Interval::new(0.0, 0.0);
        let forecast = Self { days, min_mag, expected, median: 0, interval, probability, simulations };
        let [low, median, high] = [0.025, 0.5, 0.975].map(|share| forecast.quantile(share));
        Self { median, interval: Interval::new(low as f64, high as f64), ..forecast }
    }
}

impl Counts {
    /// None yet. Magnitudes below the forecaster's threshold are extrapolated by the Gutenberg-Richter law.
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
    /// use seismetry_etas::Counts;
    ///
    /// // The `forecaster` is that of the week after an M 6.5.
    /// let none_yet = Counts::new(&forecaster, &[1.0, 7.0], &[5.0]);
    /// let mut counts = none_yet.clone();
    /// forecaster.simulate(200, |_, future| none_yet.count(future), |counted| counts.add(&counted));
    ///
    /// let [day, week] = &counts.forecasts()[..] else { unreachable!("there is one for each time") };
    /// assert!(0.0 < day.probability && day.probability < week.probability);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(forecaster: &Forecaster, days: &[f64], min_mags: &[f64]) -> Self {
        let min_mags = [min_mags, &[forecaster.magnitudes.min]].concat();
        Self {
            sums: vec![Sums::default(); days.len() * min_mags.len()],
            days: days.to_vec(),
            min_mags,
            magnitudes: forecaster.magnitudes,
            b_value: forecaster.b_value(),
            seed: forecaster.seed.child(0),
        }
    }

    /// Counts one simulation, to be [added](Self::add).
    pub fn count(&self, future: &SimulatedFuture) -> Counted {
        let mut counted = vec![(0, [0.0; 2]); self.sums.len()];
        let range = self.magnitudes.max - self.magnitudes.min;
        for (&min_mag, counted) in self.min_mags.iter().zip(counted.chunks_mut(self.days.len().max(1))) {
            let excess = self.excess(min_mag).clamp(0.0, range);
            let mut chances: Vec<(f64, f64)> = Vec::new();
            let mut chance = |b_value: f64| {
                if let Some(known) = chances.iter().find(|known| known.0 == b_value) {
                    return known.1;
                }
                let [reaching, beyond] = [excess, range].map(|mag| (-LN_10 * b_value * mag).exp());
                let chance = (reaching - beyond) / (1.0 - beyond);
                chances.push((b_value, chance));
                chance
            };
            for event in &future.events {
                let (chance, reaches) =
                    (chance(event.b_value), event.mag >= self.magnitudes.min + excess - 1e-9);
                for (_, (count, sums)) in
                    self.days.iter().zip(&mut *counted).filter(|it| event.time_days < *it.0)
                {
                    *sums = [sums[0] + chance, sums[1] + if *count == 0 { chance } else { 0.0 }];
                    *count += u64::from(reaches);
                }
            }
        }
        Counted(counted)
    }

    /// Adds one simulation.
    pub fn add(&mut self, counted: &Counted) {
        for (sums, &(count, [chances, to_first])) in self.sums.iter_mut().zip(&counted.0) {
            *sums.simulations.entry(count).or_default() += 1;
            (sums.chances, sums.chances_to_first) =
                (sums.chances + chances, sums.chances_to_first + to_first);
        }
    }

    /// For each time, the forecast of each magnitude.
    pub fn forecasts(&self) -> Vec<CountForecast> {
        let (times, threshold) = (self.days.len(), self.min_mags.len() - 1);
        let simulated = |time: usize, mag: usize| {
            let Sums { simulations, chances, chances_to_first } = &self.sums[mag * times + time];
            let (all, with_any) =
                (simulations.values().sum::<u64>().max(1) as f64, share_with_any(simulations));
            let probability = with_any * with_any + (1.0 - with_any) * chances_to_first / all;
            let means = [chances / all, probability.min(1.0).min(chances / all)];
            CountForecast::new(self.days[time], self.min_mags[mag], means, simulations.clone())
        };
        let forecast = |time: usize, mag: usize| match self.excess(self.min_mags[mag]) < -1e-9 {
            true => self.extrapolate(&simulated(time, threshold), self.min_mags[mag]),
            false => simulated(time, mag),
        };
        Vec::from_iter((0..times).flat_map(|time| (0..threshold).map(move |mag| forecast(time, mag))))
    }

    /// Of the first rounded magnitude that reaches `mag`, over the threshold.
    fn excess(&self, mag: f64) -> f64 {
        let Magnitudes { min, step, .. } = self.magnitudes;
        if step > 0.0 { ((mag - min) / step - 1e-6).ceil() * step } else { mag - min }
    }

    /// Adds smaller events to each count, in proportion to the rate that lay behind it.
    ///
    /// Those rates are taken to follow the gamma law that gives the mean, and the share of simulations with no event. So
    /// a simulation with no event above the threshold may still have many below.
    fn extrapolate(&self, above: &CountForecast, min_mag: f64) -> CountForecast {
        let (mean, with_none) = (above.expected.max(1e-9), 1.0 - share_with_any(&above.simulations));
        let is_too_uneven = |ln_shape: f64| (1.0 + mean / ln_shape.exp()).powf(-ln_shape.exp()) > with_none;
        let shape = if with_none > 0.0 { bisect([-3.0, 3.0], 20, is_too_uneven)[0].exp() } else { 1e-3 };
        let (Estimate { value, error }, below) = (self.b_value, -self.excess(min_mag));
        let (mut stream, mut simulations, mut expected) = (self.seed.stream(0), BTreeMap::new(), 0.0);
        for (&count, &times) in &above.simulations {
            let rates =
                Gamma::new(shape + count as f64, 1.0 / (1.0 + shape / mean)).expect("both are positive");
            for _ in 0..times {
                let factor = 10_f64
                    .powf(below * value * (error / value * stream.sample::<f64, _>(StandardNormal)).exp());
                let smaller = Poisson::new((stream.sample(rates) * (factor - 1.0)).min(1e15));
                *simulations
                    .entry(count + smaller.map_or(0, |law| stream.sample(law) as u64))
                    .or_default() += 1;
                expected += above.expected * factor;
            }
        }
        let all = simulations.values().sum::<u64>().max(1) as f64;
        CountForecast::new(above.days, min_mag, [expected / all, share_with_any(&simulations)], simulations)
    }
}

fn share_with_any(simulations: &BTreeMap<u64, u64>) -> f64 {
    let sum = |from: u64| simulations.range(from..).map(|(_, &times)| times).sum::<u64>() as f64;
    sum(1) / sum(0).max(1.0)
}
