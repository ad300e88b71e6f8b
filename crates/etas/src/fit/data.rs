//! What a fit is given.

use seismetry_numeric::Interval;
use seismetry_spatial::{Point, Window};

/// An earthquake, as the ETAS model sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EtasEvent {
    /// The origin time, in days since any fixed moment.
    pub time_days: f64,
    /// The epicentre, in kilometres on the map.
    pub point: Point,
    /// The magnitude itself, not its excess over the threshold.
    pub mag: f64,
}

/// The events to fit, with where and when they were observed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EtasData {
    /// The events in the window and the period, in any order.
    pub targets: Vec<EtasEvent>,
    /// Events outside the window or before the period, which only trigger. Default: none.
    pub sources: Vec<EtasEvent>,
    /// The area in which the targets were observed, in kilometres on the map.
    pub window: Window,
    /// The time in which the targets were observed, in days on the events' clock.
    pub period_days: Interval,
    /// The threshold: the least magnitude, from which the model's m is measured.
    pub min_mag: f64,
    /// How far the catalogue fell short of the threshold when each event was seen. Zhuang's form
    /// does not take it. Default: `None`, complete throughout.
    pub completeness: Option<EtasCompleteness>,
}

/// A magnitude of completeness (Mc) that changes with time.
///
/// When Mc is Δ above the threshold, one event in e^(β Δ) is seen, with β = b ln 10. The adaptive form thins its rate
/// by that, and fits how much more the seen events and the background then seem to yield, for the unseen events.
///
/// In the tapered form an event stands for e^(β Δ) targets, and as a source triggers e^((β - α) Δ) times as much.
///
/// # References
///
/// Mizrahi, Nandan & Wiemer (2021).
#[derive(Clone, Debug, PartialEq)]
pub struct EtasCompleteness {
    /// Mc at each target and then at each source. One below the threshold counts as the threshold.
    pub mc: Vec<f64>,
    /// The b-value of the Gutenberg-Richter law, which tells how many events were missed.
    pub b_value: f64,
}

impl EtasData {
    /// Target events with no further sources.
    pub fn new(targets: Vec<EtasEvent>, window: Window, period_days: Interval, min_mag: f64) -> Self {
        Self { targets, sources: Vec::new(), window, period_days, min_mag, completeness: None }
    }

    /// The mean rate of the targets, with the unseen events that they stand for.
    pub fn targets_per_day(&self) -> f64 {
        let stands_for = |index: usize| match &self.completeness {
            Some(known) => 10f64.powf(known.b_value * (known.mc[index] - self.min_mag).max(0.0)),
            None => 1.0,
        };
        (0..self.targets.len()).map(stands_for).sum::<f64>() / self.period_days.width()
    }
}
