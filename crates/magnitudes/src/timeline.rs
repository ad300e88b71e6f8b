use rayon::prelude::*;

use seismetry_quality::unknown_zeros;

/// The events whose magnitudes are known, from the first to the last, and then those with no time.
///
/// A time `T` is anything that can be put in order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timeline<T> {
    /// The index of each event in the catalogue as it was given.
    pub indices: Vec<usize>,
    /// The magnitude of each event, in the order of the timeline.
    pub magnitudes: Vec<f64>,
    /// The times of the events that have one, from the earliest.
    pub times: Vec<T>,
    /// Whether this order can be taken for the true one, as b-positive needs. It cannot if over 1% of the events
    /// lack a time, or if many share a time and are listed by magnitude.
    pub is_ordered: bool,
}

impl<T: Copy + Ord + Send> Timeline<T> {
    /// Orders the events with these magnitudes. `time_of` gives an event's time from its index.
    ///
    /// Events of one and the same time keep the order in which they are given.
    pub fn new(all: &[f64], time_of: impl Fn(usize) -> Option<T>) -> Self {
        let mut unknown = unknown_zeros(all).into_iter().peekable();
        let known = (0..all.len()).filter(|index| unknown.next_if_eq(index).is_none());
        let mut events: Vec<(Option<T>, usize)> = known.map(|index| (time_of(index), index)).collect();
        events.par_sort_by_key(|&(time, _)| (time.is_none(), time));
        let times: Vec<T> = events.iter().map_while(|event| event.0).collect();
        let indices: Vec<usize> = events.into_iter().map(|event| event.1).collect();
        let magnitudes: Vec<f64> = indices.iter().map(|&index| all[index]).collect();
        let is_ordered = 100 * times.len() >= 99 * indices.len() && !is_listed_by_size(&times, &magnitudes);
        Self { indices, magnitudes, times, is_ordered }
    }

    /// The magnitudes of the events that have a time.
    pub fn timed_magnitudes(&self) -> &[f64] {
        &self.magnitudes[..self.times.len()]
    }
}

/// Whether many events share a time, and are listed by magnitude there, which would bias every rise.
fn is_listed_by_size<T: Eq>(times: &[T], magnitudes: &[f64]) -> bool {
    let tied = times.windows(2).zip(magnitudes.windows(2)).filter(|(times, _)| times[0] == times[1]);
    let rises = tied.clone().filter(|(_, pair)| pair[1] > pair[0]).count();
    let falls = tied.clone().filter(|(_, pair)| pair[1] < pair[0]).count();
    10 * tied.count() > times.len() && rises.max(falls) > 10 * rises.min(falls) + 10
}
