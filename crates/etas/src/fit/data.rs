//! What a fit is given.

use seismetry_numeric::Interval;
use seismetry_spatial::{Point, Window};

/// An earthquake, as the ETAS model sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EtasEvent {
    /// The time since any fixed moment.
    pub time_days: f64,
    /// The epicentre.
    pub point: Point,
    /// The magnitude.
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
    /// The target area.
    pub window: Window,
    /// The target period.
    pub period_days: Interval,
    /// The threshold, from which A and D measure magnitudes.
    pub min_mag: f64,
    /// How far the catalogue fell short of the threshold when each event was seen. Only the tapered
    /// form takes it. Default: `None`, complete throughout.
    pub completeness: Option<EtasCompleteness>,
}

/// A magnitude of completeness (Mc) that changes with time.
///
/// An event seen when Mc was Δ above the threshold stands for e^(β Δ) targets, with β = b ln 10. As a
/// source it triggers e^((β - α) Δ) times as much, for the unseen events beside it.
///
/// # References
///
/// Mizrahi, Nandan & Wiemer (2021).
#[derive(Clone, Debug, PartialEq)]
pub struct EtasCompleteness {
    /// Mc at each target and then at each source. One below the threshold counts as the threshold.
    pub mc: Vec<f64>,
    /// The slope of the Gutenberg-Richter law, which tells how many events were missed.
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
