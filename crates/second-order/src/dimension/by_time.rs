//! Pair counts by the time between the two events.

use std::ops::Range;

use seismetry_numeric::{Interval, Stage};
use serde::Serialize;

use super::count::running_total;
use super::estimate::log_slope;
use super::tree::{LEAF, Leaf, Node};
use super::walk::{Tally, visit_pairs};
use super::{DistanceKind, Task};

/// The pairs whose events are a certain time apart (equation 44 of Kagan 2007).
///
/// The counts are at the first radii of the result, up to the end of the fit range. A dimension is
/// `None` if fewer than 10 pairs lie within the start of that range.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DimensionByTime {
    /// The time t, in days. It starts at 0.001 and grows by a quarter at each step, as far as the
    /// [longest lag](super::DimensionSettings::longest_lag_days) T.
    pub lag_days: f64,
    /// The pairs within each radius that are at least t and less than 1.25 t apart.
    pub pairs: Vec<u64>,
    /// The raw dimension of those pairs.
    pub dimension: Option<f64>,
    /// The pairs within each radius that are at least t and less than T apart.
    pub pairs_beyond: Vec<u64>,
    /// The raw dimension of those pairs.
    pub dimension_beyond: Option<f64>,
}

const FIRST_LAG_DAYS: f64 = 0.001;
const LAG_RATIO: f64 = 1.25;
const FEWEST_PAIRS: u64 = 10;

pub(super) fn estimate(task: &Task<'_>, kind: DistanceKind, fit_range_km: Interval) -> Vec<DimensionByTime> {
    let Task { locations, settings, .. } = task;
    let fitted = task.radii_within(fit_range_km);
    let r_km = &task.r_km[..fitted.end];
    let duration_days = locations.duration_days();
    let lags = (0..).map(|step| FIRST_LAG_DAYS * LAG_RATIO.powi(step));
    let longest_days = settings.longest_lag_days;
    let lags_days: Vec<f64> = lags.take_while(|&days| days <= duration_days && days < longest_days).collect();
    // The last step is counted whole, in two parts, of which only the first lies before T.
    let next_days = FIRST_LAG_DAYS * LAG_RATIO.powi(lags_days.len() as i32);
    let ends_days = [longest_days.min(next_days), next_days];
    let leaves = locations.leaves(kind, 0..locations.len());
    let Some(tree) = Node::over(&leaves) else { return Vec::new() };

    let squared_edges = locations.squared_edges(kind, r_km);
    // Bins are closed above, and a lag belongs with the times after it.
    let lag_bins = Bins::new(lags_days.iter().chain(&ends_days).map(|days| days.next_down()).collect());
    let within_reach = locations.count_pairs(kind, &r_km[r_km.len() - 1..]).map_or(0, |pairs| pairs[0]);
    let stage = settings.progress.stage("counting pairs by time", within_reach);
    let distance_bins = Bins::new(squared_edges.clone());
    let mut table = Table::new(&distance_bins, &lag_bins, &stage);
    visit_pairs(&tree, &tree, &squared_edges, &mut table);
    stage.advance(table.unreported);

    let dimension = |pairs: &[u64]| {
        let points = fitted.clone().map(|index| (r_km[index], pairs[index] as f64));
        log_slope(points).filter(|_| pairs[fitted.start] >= FEWEST_PAIRS)
    };
    let mut beyond = vec![0; r_km.len()];
    let mut found = Vec::new();
    let rows = Vec::from_iter(table.cells.chunks(r_km.len()).skip(1).map(running_total));
    let add = |sums: &mut [u64], row: &[u64]| sums.iter_mut().zip(row).for_each(|(sum, pairs)| *sum += pairs);
    for (step, &lag_days) in lags_days.iter().enumerate().rev() {
        let mut pairs = rows[step].clone();
        add(&mut beyond, &pairs);
        if step + 1 == lags_days.len() {
            add(&mut pairs, &rows[step + 1]);
        }
        found.push(DimensionByTime {
            lag_days,
            dimension: dimension(&pairs),
            pairs,
            dimension_beyond: dimension(&beyond),
            pairs_beyond: beyond.clone(),
        });
    }
    found.reverse();
    found
}

/// Pairs within the last distance, with a row for each bin of time.
struct Table<'a> {
    distances: &'a Bins,
    lags: &'a Bins,
    cells: Vec<u64>,
    stage: &'a Stage<'a>,
    unreported: u64,
}

impl<'a> Table<'a> {
    fn new(distances: &'a Bins, lags: &'a Bins, stage: &'a Stage<'a>) -> Self {
        let cells = vec![0; (lags.edges.len() + 1) * distances.edges.len()];
        Self { distances, lags, cells, stage, unreported: 0 }
    }
}

impl Tally for Table<'_> {
    /// Times differ from pair to pair, so only nodes beyond the last distance are done with at once.
    fn add_nodes(&mut self, _a: &Node<'_>, _b: &Node<'_>, cuts: Range<usize>) -> bool {
        cuts.start == self.distances.edges.len()
    }

    fn add_leaves(&mut self, a: &Leaf, b: &Leaf, _cuts: Range<usize>) {
        let columns = self.distances.edges.len();
        let reach = self.distances.edges[columns - 1];
        let mut squared = [0.0; LEAF];
        for i in 0..a.len {
            a.squared_distances(i, b, &mut squared);
            let first = if std::ptr::eq(a, b) { i + 1 } else { 0 };
            for j in (first..b.len).filter(|&j| squared[j] <= reach) {
                let row = self.lags.of((a.days[i] - b.days[j]).abs());
                self.cells[row * columns + self.distances.of(squared[j])] += 1;
                self.unreported += 1;
            }
        }
    }

    fn blank(&mut self) -> Self {
        Self::new(self.distances, self.lags, self.stage)
    }

    fn merge(&mut self, other: Self) {
        self.cells.iter_mut().zip(other.cells).for_each(|(cell, pairs)| *cell += pairs);
        self.stage.advance(other.unreported);
    }
}

/// Finds the first edge that is no less than a value, from the value's leading bits.
struct Bins {
    edges: Vec<f64>,
    /// The answer for the least value with each set of leading bits, and the edge of that answer.
    guesses: Vec<(usize, f64)>,
}

/// Keeps the exponent and three more bits: steps of an eighth at most, finer than the edges.
const DROPPED_BITS: u32 = 49;

impl Bins {
    fn new(edges: Vec<f64>) -> Self {
        let guess = |key: u64| {
            let bin = edges.partition_point(|&edge| edge < f64::from_bits(key << DROPPED_BITS));
            (bin, edges.get(bin).copied().unwrap_or(f64::INFINITY))
        };
        let guesses = (0..=f64::MAX.to_bits() >> DROPPED_BITS).map(guess).collect();
        Self { edges, guesses }
    }

    /// For a finite value of zero or more.
    #[inline]
    fn of(&self, value: f64) -> usize {
        let (guess, edge) = self.guesses[(value.to_bits() >> DROPPED_BITS) as usize];
        let mut bin = guess + usize::from(edge < value);
        // Only chords near the Earth's diameter crowd so closely that this runs.
        while self.edges.get(bin).is_some_and(|&edge| edge < value) {
            bin += 1;
        }
        bin
    }
}
