//! Finding events that a catalogue lists more than once.

use std::hash::{BuildHasher, Hash};

use rayon::prelude::*;

use crate::{Catalogue, Event, Time};

/// Two solutions for one earthquake differ by less than this. Row numbers used as ids seldom do.
const SAME_ORIGIN_DAYS: f64 = 60.0 / 86_400.0;

impl Catalogue {
    /// The indices of the events that repeat an earlier one beyond doubt, in order.
    ///
    /// They are those that [`crate::Selection::drop_duplicates`] drops, less any with neither an id nor a time of day:
    /// two earthquakes can share a rounded place, a magnitude and a date.
    pub fn exact_repeats(&self) -> Vec<usize> {
        let is_marked = |event: &Event<'_>| {
            event.given_id().is_some() || event.time().is_some_and(|time| !time.is_midnight())
        };
        let mut indices = Vec::from_iter(self.events().filter(is_marked).map(Event::index));
        let repeats = find_repeats(self, &indices);
        indices.retain(|&index| repeats[index]);
        indices
    }
}

/// Marks each of `indices` that repeats an earlier one of them. [`crate::Selection`] gives the rule.
pub(crate) fn find_repeats(catalogue: &Catalogue, indices: &[usize]) -> Vec<bool> {
    let mut repeats = vec![false; catalogue.len()];
    let values = |index| {
        let event = Event::new(catalogue, index);
        // Adding zero makes -0 and 0 the same bits.
        let bits = |value: f64| (value + 0.0).to_bits();
        let id = event.given_id().filter(|_| event.time().is_none_or(Time::is_midnight));
        let size = (event.depth_km().map(bits), event.magnitude().map(bits));
        Some((event.time(), event.epicentre().coordinates().map(bits), size, id))
    };
    for_each_group(indices, values, |group| group[1..].iter().for_each(|&index| repeats[index] = true));

    let time = |index| Event::new(catalogue, index).time();
    let id = |index| time(index).and(Event::new(catalogue, index).given_id());
    for_each_group(indices, id, |group| {
        group.sort_by_key(|&index| time(index));
        let close = |&a: &usize, &b: &usize| {
            time(a).zip(time(b)).is_some_and(|(a, b)| b.days_since(a) < SAME_ORIGIN_DAYS)
        };
        for solutions in group.chunk_by(close) {
            let first = solutions.iter().min();
            solutions.iter().filter(|&index| Some(index) != first).for_each(|&index| repeats[index] = true);
        }
    });
    repeats
}

/// Calls `visit` with each set of two or more indices that share a key, in increasing order.
fn for_each_group<K: Hash + Ord>(
    indices: &[usize],
    key: impl Fn(usize) -> Option<K> + Sync,
    mut visit: impl FnMut(&mut [usize]),
) {
    // Sorting hashes is several times faster than sorting keys or filling a table with them.
    let hasher = foldhash::fast::FixedState::default();
    let mut hashes: Vec<(u64, usize)> =
        indices.par_iter().filter_map(|&index| Some((hasher.hash_one(key(index)?), index))).collect();
    hashes.par_sort_unstable_by_key(|entry| entry.0);
    for candidates in hashes.chunk_by(|a, b| a.0 == b.0).filter(|candidates| candidates.len() > 1) {
        let mut candidates: Vec<usize> = candidates.iter().map(|entry| entry.1).collect();
        candidates.sort_by_key(|&index| (key(index), index));
        let groups = candidates.chunk_by_mut(|&a, &b| key(a) == key(b));
        groups.filter(|group| group.len() > 1).for_each(&mut visit);
    }
}
