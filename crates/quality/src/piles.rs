//! Values that are far commoner than those beside them.
//!
//! A locator that cannot resolve a depth holds it at a default, such as 10 km. Rounding makes depths repeat too,
//! but evenly. So each depth is compared with the next one above and below, and not with a share of the catalogue.

use std::cmp::Reverse;

use rayon::prelude::*;

/// The depths that were assigned, and not measured.
#[derive(Clone, Debug, PartialEq)]
pub struct FixedDepths {
    /// Each depth in km with its number of events, the commonest first.
    pub piles: Vec<(f64, usize)>,
    /// Their share of the events that have a depth.
    pub share: f64,
}

/// A smaller pile makes no plane of its own.
pub(crate) const LEAST_FIXED_SHARE: f64 = 0.005;
/// With more fixed than this, the other depths cannot stand for the catalogue.
pub(crate) const MOST_FIXED_SHARE: f64 = 0.5;
/// Fewer distinct depths are all defaults, so one is no measure for the next.
const FEWEST_MEASURED: usize = 4;

impl FixedDepths {
    /// Finds them among depths in any order.
    pub fn find(depths_km: &[f64]) -> Self {
        Self::among(&sorted(depths_km.to_vec()))
    }

    /// Whether so many depths are fixed that the others cannot stand for the catalogue.
    pub fn spoil_all_depths(&self) -> bool {
        self.share > MOST_FIXED_SHARE
    }

    pub(crate) fn among(sorted_km: &[f64]) -> Self {
        let (tally, all) = (tally(sorted_km), sorted_km.len() as f64);
        let is_fixed = |&index: &usize| {
            let count = tally[index].1;
            let has_no_peer = tally.len() < FEWEST_MEASURED || count as f64 > MOST_FIXED_SHARE * all;
            let usual = if has_no_peer { 0 } else { beside(&tally, index) };
            count as f64 >= LEAST_FIXED_SHARE * all && is_pile(count, usual)
        };
        let mut piles = Vec::from_iter((0..tally.len()).filter(is_fixed).map(|index| tally[index]));
        piles.sort_by_key(|pile| Reverse(pile.1));
        let events: usize = piles.iter().map(|pile| pile.1).sum();
        Self { piles, share: events as f64 / all.max(1.0) }
    }
}

/// Whether `count` equal values are far more than chance allows, where the values beside have up to `beside`:
/// three times as many, and five standard errors more.
pub(crate) fn is_pile(count: usize, beside: usize) -> bool {
    let beside = beside as f64;
    count as f64 >= 3.0 * beside + 5.0 * (beside + 1.0).sqrt()
}

/// The values that are not missing, in order.
pub(crate) fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.retain(|value| !value.is_nan());
    values.par_sort_unstable_by(f64::total_cmp);
    values
}

/// Each of some sorted values, with the number of times that it occurs.
pub(crate) fn tally(sorted: &[f64]) -> Vec<(f64, usize)> {
    // Adding zero turns -0 into 0.
    sorted.chunk_by(|a, b| a == b).map(|run| (run[0] + 0.0, run.len())).collect()
}

/// The greater count of the two values next to the one at `index`.
pub(crate) fn beside(tally: &[(f64, usize)], index: usize) -> usize {
    let count = |index| tally.get(index).map_or(0, |&(_, count)| count);
    count(index.wrapping_sub(1)).max(count(index + 1))
}
