//! The bookkeeping of the background: the weight of its map, and how fast that has lately grown.
//!
//! An event counts for little in the map if it came in a burst, so the weights add up to a roughly declustered
//! catalogue. Its recent rate tells whether the background is running high or low.

use super::edge::Edge;
use super::features::{BURST, SPACINGS};
use super::lanes::Lanes;
use super::scales::Scales;

pub(super) const TRENDS: usize = 3;
/// In the core, ln of the s of an event's kernel in the map, over its squared distance to its 8th nearest earlier one.
pub(super) const LN_MAP_WIDTH: f32 = -1.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    /// That of a blank map, which is 1, and that of the events so far.
    weight: f64,
    latest_days: Option<f64>,
    memories_days: [f64; TRENDS],
    /// The weights and the days so far, as each memory has faded them.
    remembered: [[f64; 2]; TRENDS],
    usual_per_day: f64,
}

impl Tally {
    pub(super) fn new(scales: &Scales) -> Self {
        Self {
            weight: 1.0,
            latest_days: None,
            memories_days: [30.0, 300.0, 3000.0].map(|part| scales.span_days / part),
            remembered: [[0.0; 2]; TRENDS],
            usual_per_day: scales.map_weight / scales.span_days,
        }
    }

    pub(super) fn add(&mut self, time_days: f64, weight: f64) {
        let gap_days = time_days - self.latest_days.unwrap_or(time_days);
        for ([weights, days], memory_days) in self.remembered.iter_mut().zip(self.memories_days) {
            let lost = -(-gap_days / memory_days).exp_m1();
            *weights += weight - *weights * lost;
            *days += (memory_days - *days) * lost;
        }
        (self.weight, self.latest_days) = (self.weight + weight, Some(time_days));
    }

    pub(super) fn per_weight(&self) -> f32 {
        (1.0 / self.weight) as f32
    }

    /// For each memory, the recent rate of weight against the usual one, from -1 to 1.
    pub(super) fn trends(&self) -> [f32; TRENDS] {
        self.remembered.map(|[weights, days]| {
            let usual = days * self.usual_per_day;
            ((weights - usual) / (weights + usual + 2.0)) as f32
        })
    }
}

/// What an event counts for in the map of the window.
pub(super) fn weight_in_map(features: &Lanes, edge: &Edge) -> f64 {
    f64::from((-features[BURST]).exp() * edge.mass((features[SPACINGS[1]] + LN_MAP_WIDTH).exp()))
}
