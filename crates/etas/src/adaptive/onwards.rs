//! Simulating the adaptive model onwards from a history.
//!
//! An event's kernels depend on all earlier events, so events are made in order of time. Each puts its offspring in a
//! queue, and the background draws afresh the wait for its next event. One that falls outside the window, or is missed
//! just after another, is dropped and triggers nothing, as in the likelihood.
//!
//! In one thing it departs from the likelihood. A refined model may find that an event in a burst has more than one
//! aftershock, which is true while bursts grow, and it knows nothing of what ends them. So once a line of descent has been
//! expected to multiply tenfold it is *spent*, and its events trigger no more than the core's would.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use fearless_simd::dispatch;
use rand::RngExt;
use rand_distr::Exp1;
use seismetry_numeric::{Progress, Seed, Stream, require, simd_level};
use seismetry_spatial::{Point, Window};

use super::AdaptiveModel;
use super::blind::Blindness;
use super::edge::Edge;
use super::features::Surveyor;
use super::lanes::{DECAYS, MAP};
use super::map::{Tally, weight_in_map};
use super::neighbours::Record;

use super::field::{Background, Field};
use super::scene::{Moment, Scene};
use super::shape::{Grid, Shape};
use super::terms::{KERNELS, Terms};
use crate::fit::history::History;
use crate::simulation::{
    accumulate, check_magnitudes_and_limit, draw_magnitude, draw_within, lomax_quantile, pick, total,
};
use crate::{Error, EtasData, EtasEvent, SimulatedEtas, SimulatedEvent, Triggering};

/// At this, a line of descent is spent. At a hundred, simulations of California still ran away.
const MOST_GROWTH: f64 = 10.0;

/// An [`AdaptiveModel`] at the end of a history, ready to simulate what follows any number of times.
#[derive(Clone, Debug)]
pub struct Onwards {
    /// The slope of the Gutenberg-Richter law. Default: 1.
    pub b_value: f64,
    /// The magnitude at which that law is cut off. Default: 5 above the threshold.
    pub max_mag: f64,
    /// Magnitudes are rounded down to this step. Give that of the events that were fitted. Default: 0.
    pub mag_step: f64,
    /// The most events to draw, dropped ones included, up to 50 million. Default: 5 million.
    pub most_events: usize,
    /// Events this far above the threshold trigger nothing, as a forecast follows them by another law.
    pub(super) barren_from: f64,
    /// If the core is supercritical: the share of its productivity that a simulated event may have.
    pub(super) held_to: Option<f64>,
    model: AdaptiveModel,
    terms: Terms<f32>,
    window: Window,
    min_mag: f64,
    /// On the clock of the history, which starts with its period: the start of the simulation, and its end.
    period_days: [f64; 2],
    past: Sources,
    /// The running sum of the offspring that the past kernels have yet to trigger in the period.
    offspring: Vec<f64>,
    state: State,
}

/// Events with their kernels.
#[derive(Clone, Debug)]
struct Sources {
    record: Record,
    shapes: Vec<Shape>,
    /// The running sum of the kernels' weights in the map.
    map: Vec<f64>,
}

/// What the next event's chances depend on, besides the kernels.
#[derive(Clone, Copy, Debug)]
struct State {
    tally: Tally,
    blindness: Blindness,
    latest_days: f64,
}

/// One simulation under way.
struct Run<'a> {
    onwards: &'a Onwards,
    stream: &'a mut Stream,
    /// b, the largest magnitude, and the step.
    law: [f64; 3],
    events: Vec<SimulatedEvent>,
    new: Sources,
    state: State,
    /// The bits of each coming offspring's time, which is positive and so sorts as they do, and its kernel. The past's
    /// kernels are numbered first.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    allowance: usize,
    /// The core's offspring of an event at the threshold, and of an average one.
    core_offspring: f64,
    branching_ratio: f64,
    /// For each new event, the factor by which its line of descent has been expected to multiply.
    growths: Vec<f64>,
    surveyor: Surveyor,
    grid: Grid,
    rings: Vec<Vec<Point>>,
}

impl AdaptiveModel {
    /// Prepares to simulate the `days` that follow the period of `past`, which may have no events.
    ///
    /// # Errors
    ///
    /// The model or the length is out of range, or `past` would be refused by a fit for other than its size.
    ///
    /// # Examples
    ///
    /// ```
    /// # use seismetry_etas::{EtasData, EtasEvent, EtasSimulation, TaperedParameters, numeric, spatial};
    /// # let truth = TaperedParameters::new([-5.0, -2.3, 1.8, -2.0, 0.0, 2.0, 0.0, 1.0, 0.7]);
    /// # let window = spatial::Window::from_box(0.0, 200.0, 0.0, 200.0)?;
    /// # let simulation = EtasSimulation::tapered(&truth, window.clone(), 1000.0)?;
    /// # let events = simulation.simulate(numeric::Seed::new(1))?.events;
    /// # let targets = events.into_iter().map(EtasEvent::from).collect();
    /// # let data = EtasData::new(targets, window, numeric::Interval::new(0.0, 1000.0), 3.0);
    /// use seismetry_etas::numeric::Seed;
    /// use seismetry_etas::{EtasFitSettings, EtasForm};
    ///
    /// // `data` holds 1,000 days of the tapered model `truth`, which has 0.4 background events a day.
    /// let mut settings = EtasFitSettings::default();
    /// settings.form = Some(EtasForm::Core);
    /// let fit = settings.fit(&data)?;
    /// let next_year = fit.model.adaptive().expect("the core is adaptive").onwards(&data, 365.0)?;
    ///
    /// let events = next_year.simulate(Seed::new(2))?.events;
    /// assert!(events.len() > 100 && events.iter().all(|event| event.time_days < 365.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn onwards(&self, past: &EtasData, days: f64) -> Result<Onwards, Error> {
        self.validate()?;
        require(days > 0.0 && days <= 1e8, "the duration", days, "positive, and at most 1e8 days")?;
        let (history, progress) = (History::new(past, false)?, Progress::default());
        let scene = Scene::new(&history, &past.window, Some(self.scales), &progress);
        Ok(Onwards::new(self, &scene, past.min_mag, days))
    }
}

impl Onwards {
    pub(super) fn new(model: &AdaptiveModel, scene: &Scene<'_>, min_mag: f64, days: f64) -> Self {
        let (field, history) = (Field::new(scene, model.terms()), scene.history);
        let period_days = [history.duration_days, history.duration_days + days];

        let mut sources = Sources { record: scene.record.clone(), shapes: Vec::new(), map: Vec::new() };
        let mut offspring = Vec::new();
        for (index, event) in history.events.iter().enumerate() {
            for &shape in field.shapes(index) {
                sources.add(shape);
                accumulate(
                    &mut offspring,
                    by_decay(&field.terms, &shape, event.time_days, period_days).iter().sum(),
                );
            }
        }
        let state = State {
            tally: scene.tally,
            blindness: Blindness::after(scene.latest.map(|event| &scene.features[event]), &field.terms),
            latest_days: scene.latest.map_or(0.0, |event| history.events[event].time_days),
        };
        Self {
            b_value: 1.0,
            max_mag: min_mag + 5.0,
            mag_step: 0.0,
            most_events: 5_000_000,
            barren_from: f64::INFINITY,
            held_to: None,
            model: model.clone(),
            terms: field.terms,
            window: scene.window.clone(),
            min_mag,
            period_days,
            past: sources,
            offspring,
            state,
        }
    }

    /// Simulates once. Times count from the end of the history, and an event that one of the history triggered has
    /// no parent. The branching ratio is the core's.
    ///
    /// # Errors
    ///
    /// A setting is out of range, or the process would pass [`most_events`](Self::most_events).
    pub fn simulate(&self, seed: Seed) -> Result<SimulatedEtas, Error> {
        check_magnitudes_and_limit(self.b_value, [self.min_mag, self.max_mag], self.most_events)?;
        require(self.mag_step >= 0.0, "the step of the magnitudes", self.mag_step, "zero or more")?;
        let (events, is_whole) = self.run([self.b_value, self.max_mag, self.mag_step], &mut seed.stream(0));
        let branching_ratio = self.branching_ratio(self.b_value, self.max_mag);
        let runaway = Error::Runaway { branching_ratio, limit: self.most_events };
        is_whole.then(|| SimulatedEtas::new(events, branching_ratio)).ok_or(runaway)
    }

    /// The events until the end or until they are too many, and whether it was the end.
    pub(super) fn run(&self, law: [f64; 3], stream: &mut Stream) -> (Vec<SimulatedEvent>, bool) {
        let mut run = Run::new(self, law, stream);
        let is_whole = run.go().is_some();
        (run.events, is_whole)
    }

    /// The direct aftershocks that the history has yet to have in the period, on the whole plane.
    pub(super) fn offspring_of_past(&self) -> f64 {
        total(&self.offspring)
    }

    fn branching_ratio(&self, b_value: f64, max_mag: f64) -> f64 {
        let AdaptiveModel { core, scales, .. } = &self.model;
        let mag_range = (max_mag - self.min_mag).min(self.barren_from);
        core.offspring(scales, f64::INFINITY)
            * Triggering::mean_growth(core.tapered.alpha(), b_value, mag_range)
    }
}

impl<'a> Run<'a> {
    fn new(onwards: &'a Onwards, law: [f64; 3], stream: &'a mut Stream) -> Self {
        let AdaptiveModel { core, scales, .. } = &onwards.model;
        Self {
            core_offspring: onwards.held_to.unwrap_or(1.0) * core.offspring(scales, f64::INFINITY),
            branching_ratio: onwards.branching_ratio(law[0], law[1]),
            law,
            events: Vec::new(),
            growths: Vec::new(),
            onwards,
            stream,
            new: Sources { record: Record::new(&[]), shapes: Vec::new(), map: Vec::new() },
            state: onwards.state,
            queue: BinaryHeap::new(),
            allowance: onwards.most_events,
            surveyor: Surveyor::new(*scales, onwards.window.area_km2()),
            grid: Grid::new(scales),
            rings: onwards.window.rings(),
        }
    }

    /// `None` if they are too many.
    fn go(&mut self) -> Option<()> {
        let Onwards {
            period_days: [start_days, end_days], ref past, ref offspring, ref window, min_mag, ..
        } = *self.onwards;
        for _ in 0..draw_within(&mut self.allowance, total(offspring), self.stream)? {
            let kernel = pick(offspring, self.stream);
            self.enqueue(kernel, &self.yet_to_come(kernel));
        }
        let mut now_days = start_days;
        loop {
            let [uniform, of_past, of_new] = self.background_per_day();
            let background_days =
                now_days + self.stream.sample::<f64, _>(Exp1) / (uniform + of_past + of_new);
            let queued = self.queue.peek().map(|&Reverse((bits, kernel))| (f64::from_bits(bits), kernel));
            let (point, parent);
            if let Some((time_days, kernel)) = queued.filter(|queued| queued.0 < background_days) {
                self.queue.pop();
                now_days = time_days;
                (point, parent) =
                    (self.place(kernel), kernel.checked_sub(past.shapes.len()).map(|new| new / KERNELS));
            } else if background_days < end_days {
                self.allowance = self.allowance.checked_sub(1)?;
                (now_days, parent) = (background_days, None);
                let kernel =
                    match pick(&[uniform, uniform + of_past, uniform + of_past + of_new], self.stream) {
                        0 => None,
                        1 => Some(pick(&past.map, self.stream)),
                        _ => Some(past.shapes.len() + pick(&self.new.map, self.stream)),
                    };
                point = match kernel {
                    Some(kernel) => self.place(kernel),
                    None => window.sample(self.stream),
                };
            } else {
                return Some(());
            }
            let chance = self.state.blindness.chance(now_days - self.state.latest_days).0;
            if (point.x_km + point.y_km).is_finite()
                && window.contains(point)
                && self.stream.random::<f32>() < chance
            {
                let mag = self.magnitude();
                self.add(EtasEvent { time_days: now_days, point, mag }, parent)?;
                self.events.push(SimulatedEvent {
                    time_days: now_days - start_days,
                    point,
                    mag: min_mag + mag,
                    parent,
                });
            }
        }
    }

    /// On the whole plane: from the uniform parts, from the past's kernels, and from the new ones.
    fn background_per_day(&self) -> [f64; 3] {
        let Onwards { terms, window, past, .. } = self.onwards;
        let moment = Moment::new(0.0, None, &self.state.tally);
        let Background { on_map, means } = Background::at(&moment, terms, terms.steady(), window.area_km2());
        let uniform = f64::from(means.iter().sum::<f32>()) * window.area_km2();
        [uniform, f64::from(on_map) * total(&past.map), f64::from(on_map) * total(&self.new.map)]
    }

    /// Above the threshold.
    fn magnitude(&mut self) -> f64 {
        let ([b_value, max_mag, mag_step], min_mag) = (self.law, self.onwards.min_mag);
        let mag = draw_magnitude(b_value, max_mag - min_mag, self.stream);
        if mag_step > 0.0 { (mag / mag_step).floor() * mag_step } else { mag }
    }

    fn add(&mut self, event: EtasEvent, parent: Option<usize>) -> Option<()> {
        let Onwards { terms, past, .. } = self.onwards;
        let features = self.surveyor.features(&event, 0.0, &[&past.record, &self.new.record]);
        let edge = Edge::new(event.point, &self.rings);
        self.new.record.push(event);
        self.state.tally.add(event.time_days, weight_in_map(&features, &edge));
        (self.state.blindness, self.state.latest_days) =
            (Blindness::after(Some(&features), terms), event.time_days);
        let shape = |kernel: usize| dispatch!(simd_level(), simd => Shape::new(simd, &terms.kernels[kernel], &features, &edge, &self.grid));
        let mut shapes: [Shape; KERNELS] = std::array::from_fn(shape);
        self.limit_growth(&mut shapes, event.mag, parent);
        if event.mag >= self.onwards.barren_from {
            shapes.iter_mut().for_each(|shape| shape.rates[..DECAYS].fill(0.0));
        }
        for shape in shapes {
            let number = past.shapes.len() + self.new.shapes.len();
            self.new.add(shape);
            let offspring = self.yet_to_come(number);
            for _ in 0..draw_within(&mut self.allowance, total(&offspring), self.stream)? {
                self.enqueue(number, &offspring);
            }
        }
        Some(())
    }

    /// Follows how far the line of descent has multiplied, and holds an event of a spent line to the core's productivity.
    fn limit_growth(&mut self, shapes: &mut [Shape], mag: f64, parent: Option<usize>) {
        let Onwards { terms, model, .. } = self.onwards;
        let in_window = |shape: &Shape| {
            let offspring = shape
                .rates
                .iter()
                .zip(terms.decays_per_day)
                .take(DECAYS)
                .map(|(rate, per_day)| rate / per_day);
            f64::from(shape.mass[0] * offspring.sum::<f32>())
        };
        let against_core = shapes.iter().map(in_window).sum::<f64>()
            / (self.core_offspring * (model.core.tapered.alpha() * mag).exp());
        let growth = parent.map_or(1.0, |parent| self.growths[parent]);
        let is_spent = growth >= MOST_GROWTH || self.onwards.held_to.is_some();
        let allowed = if is_spent { 1.0 } else { (MOST_GROWTH / (growth * self.branching_ratio)).max(1.0) };
        let own = (growth * self.branching_ratio * against_core).clamp(1.0, MOST_GROWTH);
        self.growths.push(if is_spent { growth } else { own });
        for rate in shapes.iter_mut().flat_map(|shape| &mut shape.rates[..DECAYS]) {
            *rate /= (against_core / allowed).max(1.0) as f32;
        }
    }

    fn kernel(&self, number: usize) -> (&EtasEvent, &Shape) {
        let past = &self.onwards.past;
        let (sources, index) =
            number.checked_sub(past.shapes.len()).map_or((past, number), |new| (&self.new, new));
        (&sources.record.events[index / KERNELS], &sources.shapes[index])
    }

    /// The running sum, over the decays, of a kernel's offspring in the period.
    fn yet_to_come(&self, kernel: usize) -> Vec<f64> {
        let ((event, shape), mut sums) = (self.kernel(kernel), Vec::with_capacity(DECAYS));
        let offspring = by_decay(&self.onwards.terms, shape, event.time_days, self.onwards.period_days);
        offspring.into_iter().for_each(|offspring| accumulate(&mut sums, offspring));
        sums
    }

    fn enqueue(&mut self, kernel: usize, yet_to_come: &[f64]) {
        let [start_days, end_days] = self.onwards.period_days;
        let from_days = self.kernel(kernel).0.time_days.max(start_days);
        let per_day = f64::from(self.onwards.terms.decays_per_day[pick(yet_to_come, self.stream)]);
        let delay_days =
            -((per_day * (from_days - end_days)).exp_m1() * self.stream.random::<f64>()).ln_1p() / per_day;
        self.queue.push(Reverse(((from_days + delay_days).min(end_days).to_bits(), kernel)));
    }

    fn place(&mut self, kernel: usize) -> Point {
        let (share, turn): (f64, f64) = self.stream.random();
        let (event, shape) = self.kernel(kernel);
        let r_km = (lomax_quantile(share, 1.0 + f64::from(shape.rho)) / f64::from(shape.per_km2)).sqrt();
        let (sin, cos) = (TAU * turn).sin_cos();
        Point::new(event.point.x_km + r_km * sin, event.point.y_km + r_km * cos)
    }
}

impl Sources {
    fn add(&mut self, shape: Shape) {
        accumulate(&mut self.map, f64::from(shape.rates[MAP]));
        self.shapes.push(shape);
    }
}

/// The offspring on the whole plane, within the period, of a kernel whose event came at `time_days`.
fn by_decay(
    terms: &Terms<f32>,
    shape: &Shape,
    time_days: f64,
    [start_days, end_days]: [f64; 2],
) -> [f64; DECAYS] {
    let from_days = time_days.max(start_days);
    std::array::from_fn(|lane| {
        let per_day = f64::from(terms.decays_per_day[lane]);
        let rate_per_day = f64::from(shape.rates[lane]) * (per_day * (time_days - from_days)).exp();
        rate_per_day * -(per_day * (from_days - end_days)).exp_m1() / per_day
    })
}
