//! The events, checked and in order of time.

use std::f64::consts::LN_10;

use rayon::prelude::*;
use rstar::RTree;
use seismetry_numeric::require;
use seismetry_spatial::{Pattern, Point};

use super::data::{EtasData, EtasEvent};
use crate::Error;

/// A fit of so many takes about 7 GB.
const MOST_EVENTS: usize = 5_000_000;
/// The plain sum takes hours for so many.
const MOST_EVENTS_IF_EXACT: usize = 500_000;
/// An event that stood for more than 10^(5 b) others would outweigh any catalogue.
const LARGEST_SHORTFALL: f64 = 5.0;

/// Targets and sources together. Time counts from the start of the period, and magnitude from the
/// threshold.
pub(crate) struct History {
    pub(crate) events: Vec<EtasEvent>,
    /// For each event, its index among the targets if it is one.
    pub(crate) targets: Vec<Option<usize>>,
    /// Δ: for each event, how far the magnitude of completeness was above the threshold.
    pub(crate) shortfalls: Vec<f64>,
    /// w = e^(β Δ): for each target, the events that it stands for. For a source it is 0.
    pub(crate) weights: Vec<f64>,
    /// β = b ln 10 if the completeness changes, and otherwise 0.
    pub(crate) beta: f64,
    pub(crate) duration_days: f64,
}

impl History {
    pub(crate) fn new(data: &EtasData, exact: bool) -> Result<Self, Error> {
        let EtasData { targets, sources, window, period_days, min_mag, completeness } = data;
        let count = targets.len() + sources.len();
        let most = if exact { MOST_EVENTS_IF_EXACT } else { MOST_EVENTS };
        let limit = if exact { "at most 500,000 if every pair is summed" } else { "at most 5 million" };
        require(count <= most, "the number of events in an ETAS fit", count as f64, limit)?;
        if let Some(completeness) = completeness {
            let (given, b_value) = (completeness.mc.len(), completeness.b_value);
            require(given == count, "the number of values of Mc", given as f64, "that of the events")?;
            require((0.1..=5.0).contains(&b_value), "the b-value", b_value, "from 0.1 to 5")?;
        }
        let duration_days = period_days.width();
        require((1e-6..=1e8).contains(&duration_days), "the period", duration_days, "from 1e-6 to 1e8 days")?;
        Pattern::new(targets.iter().map(|event| event.point).collect(), window.clone())?;

        let mut all = Vec::with_capacity(count);
        for (index, event) in targets.iter().chain(sources).enumerate() {
            let target = (index < targets.len()).then_some(index);
            let (time_days, mag) = (event.time_days - period_days.low, event.mag - min_mag);
            let earliest = if target.is_some() { 0.0 } else { -1e8 };
            let in_time = (earliest..=duration_days).contains(&time_days);
            require(in_time, "an event's time", event.time_days, "in the period, or for a source before it")?;
            require((-1e-5..=12.0).contains(&mag), "a magnitude", event.mag, "0 to 12 above the threshold")?;
            for km in [event.point.x_km, event.point.y_km] {
                require(km.abs() <= 1e6, "a coordinate", km, "within a million km of the origin")?;
            }
            let mc = completeness.as_ref().map_or(*min_mag, |completeness| completeness.mc[index]);
            let shortfall = (mc - min_mag).max(0.0);
            require(shortfall <= LARGEST_SHORTFALL, "an event's Mc", mc, "at most 5 above the threshold")?;
            require(mag >= shortfall - 1e-5, "a magnitude", event.mag, "at least the event's Mc")?;
            all.push((EtasEvent { time_days, point: event.point, mag }, target, shortfall));
        }
        all.sort_by(|a, b| a.0.time_days.total_cmp(&b.0.time_days));
        let (events, targets, shortfalls): (Vec<_>, Vec<_>, Vec<_>) = all.into_iter().collect();
        let beta = completeness.as_ref().map_or(0.0, |completeness| completeness.b_value * LN_10);
        let weight =
            |(target, shortfall): (&Option<usize>, &f64)| target.map_or(0.0, |_| (beta * shortfall).exp());
        let weights = targets.iter().zip(&shortfalls).map(weight).collect();
        Ok(Self { events, targets, shortfalls, weights, beta, duration_days })
    }

    /// The number of targets, with the unseen events that they stand for.
    pub(crate) fn total_weight(&self) -> f64 {
        self.weights.iter().sum()
    }

    /// From the first event or the start of the period, whichever is earlier, to its end.
    pub(crate) fn span_days(&self) -> f64 {
        self.duration_days - self.events[0].time_days.min(0.0)
    }

    /// ln ξ = (β - α) Δ, where an event triggers ξ times as much for the unseen ones beside it.
    pub(crate) fn ln_unseen_factor(&self, event: usize, alpha: f64) -> f64 {
        (self.beta - alpha) * self.shortfalls[event]
    }

    /// The targets' values among `values`, in the order in which the targets were given.
    pub(crate) fn of_targets(&self, values: &[f64]) -> Vec<f64> {
        let mut chosen = vec![0.0; self.targets.iter().flatten().count()];
        for (target, &value) in self.targets.iter().zip(values) {
            if let Some(index) = *target {
                chosen[index] = value;
            }
        }
        chosen
    }

    /// For each event, the distance to its `nth` nearest other event, or to the farthest if there
    /// are fewer.
    pub(crate) fn neighbour_distances_km(&self, nth: usize) -> Vec<f64> {
        let xy = |Point { x_km, y_km }| [x_km, y_km];
        let mut places: Vec<_> = self.events.iter().map(|event| xy(event.point)).collect();
        // More copies of one place change no distance, and would make the search quadratic.
        places.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        let copies = places.chunk_by(|a, b| a == b).flat_map(|same| same.iter().take(nth + 1).copied());
        let tree = RTree::bulk_load(copies.collect());
        let distance_km = |event: &EtasEvent| {
            let nearest = tree.nearest_neighbor_iter_with_distance_2(xy(event.point)).take(nth + 1);
            nearest.last().map_or(0.0, |(_, km2)| km2.sqrt())
        };
        self.events.par_iter().map(distance_km).collect()
    }
}
