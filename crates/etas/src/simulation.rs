//! Simulating the ETAS model.

use std::f64::consts::{LN_10, TAU};

use rand::RngExt;
use rand_distr::{Poisson, StandardNormal};
use seismetry_numeric::{Diagnostic, MOST_SIMULATED, Seed, Stream, require};
use seismetry_spatial::{Point, Window};
use serde::Serialize;

use crate::EtasEvent;
use crate::error::Error;
use crate::tapered::{TaperedDecay, TaperedParameters};
use crate::triggering::Triggering;

/// How to simulate the ETAS model as a branching process, which is exact and keeps true parents.
///
/// Nothing happens before time 0, so the rate takes a while to build up. For a steady rate,
/// simulate a longer period and drop its start.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EtasSimulation {
    /// How events trigger others.
    pub triggering: Triggering,
    /// The taper τ in days: the decay in time is multiplied by e^(-t/τ), and scaled so that A keeps its meaning. Then
    /// p may be from 0 to 5. Default: no taper.
    pub taper_days: Option<f64>,
    /// Where and how often events occur by themselves.
    pub background: BackgroundRate,
    /// The length of the simulated period, in days.
    pub duration_days: f64,
    /// The smallest magnitude, which is the threshold of the triggering. Default: 3.
    pub min_mag: f64,
    /// The magnitude at which the Gutenberg-Richter law is cut off. Default: 8.
    pub max_mag: f64,
    /// The b-value, the slope of the Gutenberg-Richter law. Default: 1.
    pub b_value: f64,
    /// Events outside this window are dropped, and trigger nothing. Default: none, the whole plane.
    pub within: Option<Window>,
    /// The most events to draw, dropped ones included, up to 50 million. Default: 5 million.
    pub most_events: usize,
}

/// The rate of the events that no other event triggers. It is constant in time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum BackgroundRate {
    /// The same everywhere in a window.
    Uniform {
        /// Where the events occur.
        window: Window,
        /// The mean number of background events a day in the whole window.
        events_per_day: f64,
    },
    /// A sum of Gaussians, such as a kernel estimate.
    Gaussians(Vec<GaussianSource>),
}

/// One isotropic Gaussian of a [`BackgroundRate`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct GaussianSource {
    /// The middle of the Gaussian, in kilometres on the map.
    pub centre: Point,
    /// Its standard deviation along each axis, in kilometres.
    pub bandwidth_km: f64,
    /// Its weight: the mean number of events a day that it yields on the whole plane.
    pub events_per_day: f64,
}

/// One realisation of the ETAS model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulatedEtas {
    /// The events, in order of time.
    pub events: Vec<SimulatedEvent>,
    /// The model's mean number of direct offspring of an event, over all time and space.
    pub branching_ratio: f64,
    /// Reasons to take care with this simulation.
    pub warnings: Vec<EtasSimulationWarning>,
}

/// An event of a [`SimulatedEtas`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedEvent {
    /// The origin time, in days since the start of the simulation.
    pub time_days: f64,
    /// The epicentre, in kilometres on the map.
    pub point: Point,
    /// The magnitude, not rounded.
    pub mag: f64,
    /// The index of the event that triggered it, or `None` for a background event.
    pub parent: Option<usize>,
}

/// A reason for care with a [`SimulatedEtas`].
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum EtasSimulationWarning {
    /// The branching ratio is 1 or more, so the process has no steady rate.
    #[error(
        "the branching ratio is {branching_ratio:.3}, so the rate grows with time and the number of events varies \
         widely from seed to seed"
    )]
    Supercritical {
        /// The mean number of direct offspring of an event.
        branching_ratio: f64,
    },
}

impl EtasSimulation {
    /// Settings for this model and period.
    pub fn new(triggering: Triggering, background: BackgroundRate, duration_days: f64) -> Self {
        Self {
            triggering,
            taper_days: None,
            background,
            duration_days,
            min_mag: 3.0,
            max_mag: 8.0,
            b_value: 1.0,
            within: None,
            most_events: 5_000_000,
        }
    }

    /// Settings for the tapered form in `window`, where alone events are kept.
    ///
    /// # Errors
    ///
    /// A parameter is out of range.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_etas::numeric::Seed;
    /// use seismetry_etas::spatial::Window;
    /// use seismetry_etas::{EtasSimulation, TaperedParameters};
    ///
    /// // μ is 10⁻⁵ per km² and day, which gives 400 ± 20 background events.
    /// let truth = TaperedParameters::new([-5.0, -2.3, 1.8, -2.0, 0.0, 2.0, 0.0, 1.0, 0.7]);
    /// let window = Window::from_box(0.0, 200.0, 0.0, 200.0)?;
    /// let events = EtasSimulation::tapered(&truth, window, 1000.0)?.simulate(Seed::new(1))?.events;
    ///
    /// assert!((340..460).contains(&events.iter().filter(|event| event.parent.is_none()).count()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tapered(model: &TaperedParameters, window: Window, duration_days: f64) -> Result<Self, Error> {
        model.validate()?;
        let plain = Self::new(model.triggering(), model.background(window.clone()), duration_days);
        Ok(Self { taper_days: Some(model.taper_days()), within: Some(window), ..plain })
    }

    /// Simulates the process.
    ///
    /// # Errors
    ///
    /// A parameter is out of range, or the process would pass `most_events`. That is found out
    /// before the events are stored.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_etas::numeric::Seed;
    /// use seismetry_etas::spatial::Window;
    /// use seismetry_etas::{BackgroundRate, EtasSimulation, OgataTriggering};
    ///
    /// let window = Window::from_box(0.0, 500.0, 0.0, 500.0)?;
    /// let background = BackgroundRate::Uniform { window, events_per_day: 2.0 };
    /// let mut simulation = EtasSimulation::new(OgataTriggering::default().into(), background, 365.0);
    /// (simulation.min_mag, simulation.max_mag) = (3.0, 6.0);
    ///
    /// let simulated = simulation.simulate(Seed::new(1))?;
    /// assert!(simulated.branching_ratio < 1.0);
    /// assert!(simulated.events.iter().any(|event| event.parent.is_some()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn simulate(&self, seed: Seed) -> Result<SimulatedEtas, Error> {
        self.validate()?;
        let branching_ratio = self.triggering.branching_ratio(self.b_value, self.max_mag - self.min_mag);
        let limit = self.most_events;
        let mut stream = seed.stream(0);

        let expected = self.background.events_per_day() * self.duration_days;
        let mut allowance = limit;
        let count = draw_within(&mut allowance, expected, &mut stream)
            .ok_or(seismetry_numeric::Error::TooManyEvents { events: expected, limit })?;
        let mut events = Vec::new();
        for point in self.background.sample(count, &mut stream) {
            let time_days = self.duration_days * stream.random::<f64>();
            events.extend(self.event(time_days, point, None, &mut stream));
        }

        let Triggering { a, c_days, alpha, p, d_km2, q, gamma } = self.triggering;
        let tapered = self.taper_days.map(|days| TaperedDecay::new(c_days, p, days));
        let share_by = |days: f64| match &tapered {
            Some(decay) => decay.share_by(days),
            None => -((1.0 - p) * (days / c_days).ln_1p()).exp_m1(),
        };
        let days_until = |share: f64| match &tapered {
            Some(decay) => decay.days_until(share),
            None => c_days * lomax_quantile(share, p),
        };
        let mut parent = 0;
        let mut next_generation = 0;
        while let Some(&SimulatedEvent { time_days, point, mag, .. }) = events.get(parent) {
            if parent == next_generation {
                // A generation that is sure to pass the limit is refused before it is placed.
                next_generation = events.len();
                let offspring = |event: &SimulatedEvent| {
                    a * (alpha * (event.mag - self.min_mag)).exp()
                        * share_by(self.duration_days - event.time_days)
                };
                let expected: f64 = events[parent..].iter().map(offspring).sum();
                if expected - 10.0 * expected.sqrt() > allowance as f64 {
                    return Err(Error::Runaway { branching_ratio, limit });
                }
            }
            let excess = mag - self.min_mag;
            // Drawing only the offspring within the period keeps p near 1, with its huge A, cheap.
            let in_period = share_by(self.duration_days - time_days);
            let count = draw_within(&mut allowance, a * (alpha * excess).exp() * in_period, &mut stream)
                .ok_or(Error::Runaway { branching_ratio, limit })?;
            for _ in 0..count {
                let delay_days = days_until(in_period * stream.random::<f64>());
                let r_km = (d_km2 * (gamma * excess).exp() * lomax_quantile(stream.random(), q)).sqrt();
                let (sin, cos) = (TAU * stream.random::<f64>()).sin_cos();
                let point = Point::new(point.x_km + r_km * sin, point.y_km + r_km * cos);
                events.extend(self.event(time_days + delay_days, point, Some(parent), &mut stream));
            }
            parent += 1;
        }

        sort_by_time(&mut events);
        Ok(SimulatedEtas::new(events, branching_ratio))
    }

    fn validate(&self) -> Result<(), Error> {
        if let Some(days) = self.taper_days {
            let Triggering { c_days, p, .. } = self.triggering;
            require((0.0..=5.0).contains(&p), "p", p, "from 0 to 5 under a taper")?;
            require((1e-12..=1e4).contains(&c_days), "c", c_days, "from 1e-12 to 1e4 days under a taper")?;
            require((1e-8..=1e16).contains(&days), "the taper", days, "from 1e-8 to 1e16 days")?;
            self.triggering.validate_all_but_p()?;
        } else {
            self.triggering.validate()?;
        }
        require(self.duration_days > 0.0, "the duration", self.duration_days, "positive")?;
        self.background.validate()?;
        check_magnitudes_and_limit(self.b_value, [self.min_mag, self.max_mag], self.most_events)
    }

    /// An event with a random magnitude, unless it falls outside the period or the window.
    fn event(
        &self,
        time_days: f64,
        point: Point,
        parent: Option<usize>,
        stream: &mut Stream,
    ) -> Option<SimulatedEvent> {
        let mag = self.min_mag + draw_magnitude(self.b_value, self.max_mag - self.min_mag, stream);
        // With q near 1 a distance can overflow.
        let is_kept = time_days < self.duration_days
            && (point.x_km + point.y_km).is_finite()
            && self.within.as_ref().is_none_or(|window| window.contains(point));
        is_kept.then_some(SimulatedEvent { time_days, point, mag, parent })
    }
}

impl BackgroundRate {
    fn events_per_day(&self) -> f64 {
        match self {
            Self::Uniform { events_per_day, .. } => *events_per_day,
            Self::Gaussians(sources) => sources.iter().map(|source| source.events_per_day).sum(),
        }
    }

    fn validate(&self) -> Result<(), seismetry_numeric::Error> {
        let rate = |rate: f64| require(rate >= 0.0, "the background rate", rate, "zero or more");
        match self {
            Self::Uniform { events_per_day, .. } => rate(*events_per_day),
            Self::Gaussians(sources) => sources.iter().try_for_each(|source| {
                require(true, "a source's centre", source.centre.x_km + source.centre.y_km, "finite")?;
                require(source.bandwidth_km >= 0.0, "a bandwidth", source.bandwidth_km, "zero or more")?;
                rate(source.events_per_day)
            }),
        }
    }

    fn sample(&self, count: usize, stream: &mut Stream) -> Vec<Point> {
        let sources = match self {
            Self::Uniform { window, .. } => return (0..count).map(|_| window.sample(stream)).collect(),
            Self::Gaussians(sources) => sources,
        };
        let mut total = 0.0;
        let running_total = |source: &GaussianSource| {
            total += source.events_per_day;
            total
        };
        let cumulative: Vec<f64> = sources.iter().map(running_total).collect();
        let draw = |_| {
            let level = total * stream.random::<f64>();
            let source = sources[cumulative.partition_point(|&sum| sum <= level).min(sources.len() - 1)];
            let mut offset_km = || source.bandwidth_km * stream.sample::<f64, _>(StandardNormal);
            Point::new(source.centre.x_km + offset_km(), source.centre.y_km + offset_km())
        };
        (0..count).map(draw).collect()
    }
}

impl From<SimulatedEvent> for EtasEvent {
    fn from(SimulatedEvent { time_days, point, mag, .. }: SimulatedEvent) -> Self {
        Self { time_days, point, mag }
    }
}

impl SimulatedEtas {
    pub(crate) fn new(events: Vec<SimulatedEvent>, branching_ratio: f64) -> Self {
        let warning = EtasSimulationWarning::Supercritical { branching_ratio };
        Self {
            events,
            branching_ratio,
            warnings: Vec::from_iter((branching_ratio >= 1.0).then_some(warning)),
        }
    }
}

impl Diagnostic for EtasSimulationWarning {}

pub(crate) fn check_magnitudes_and_limit(
    b_value: f64,
    [min_mag, max_mag]: [f64; 2],
    limit: usize,
) -> Result<(), Error> {
    require(b_value > 0.0, "the b-value", b_value, "positive")?;
    require(min_mag.abs() <= 15.0, "the smallest magnitude", min_mag, "from -15 to 15")?;
    require(max_mag > min_mag, "the largest magnitude", max_mag, "above the smallest")?;
    Ok(require(limit <= MOST_SIMULATED, "the limit on events", limit as f64, "at most 50 million")?)
}

/// From the Gutenberg-Richter law, between 0 and `mag_range`.
pub(crate) fn draw_magnitude(b_value: f64, mag_range: f64, stream: &mut Stream) -> f64 {
    let beta = b_value * LN_10;
    let below_max = -(-beta * mag_range).exp_m1();
    -(-below_max * stream.random::<f64>()).ln_1p() / beta
}

/// A Poisson number taken out of `allowance`, or `None` if it does not fit.
pub(crate) fn draw_within(allowance: &mut usize, mean: f64, stream: &mut Stream) -> Option<usize> {
    // The sampler cannot take a mean that is huge or not a number.
    let count = (mean < 1e12).then(|| Poisson::new(mean).map_or(0, |law| stream.sample(law) as usize))?;
    *allowance = allowance.checked_sub(count)?;
    Some(count)
}

/// The quantile of the density that is proportional to (1 + x)^(-exponent).
pub(crate) fn lomax_quantile(probability: f64, exponent: f64) -> f64 {
    ((-probability).ln_1p() / (1.0 - exponent)).exp_m1()
}

pub(crate) fn total(running_sum: &[f64]) -> f64 {
    running_sum.last().copied().unwrap_or(0.0)
}

pub(crate) fn accumulate(running_sum: &mut Vec<f64>, term: f64) {
    running_sum.push(total(running_sum) + term);
}

/// The index of one term, drawn by its size.
pub(crate) fn pick(running_sum: &[f64], stream: &mut Stream) -> usize {
    let level = total(running_sum) * stream.random::<f64>();
    running_sum.partition_point(|&sum| sum <= level).min(running_sum.len() - 1)
}

/// The sort is stable, so a parent stays ahead of offspring whose delay is lost to rounding.
fn sort_by_time(events: &mut Vec<SimulatedEvent>) {
    let mut order: Vec<usize> = (0..events.len()).collect();
    order.sort_by(|&a, &b| events[a].time_days.total_cmp(&events[b].time_days));
    let mut rank = vec![0; events.len()];
    order.iter().enumerate().for_each(|(position, &index)| rank[index] = position);
    let moved =
        |index: usize| SimulatedEvent { parent: events[index].parent.map(|p| rank[p]), ..events[index] };
    *events = order.into_iter().map(moved).collect();
}
