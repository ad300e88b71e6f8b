//! From steps to the cumulative counts N(≥ M, ≥ Δt).
//!
//! Every resample is counted afresh, so the passes over the steps are kept few and plain enough to
//! vectorise. Bins start at the least magnitude and at no time.

use crate::SurfaceSettings;
use fearless_simd::dispatch;
use seismetry_numeric::{require, simd_level};

use crate::error::{Error, require_interval};
use crate::steps::{MAGNITUDE_SLACK, Step};

/// A bin that holds events.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The magnitude M at the bin's lower edge.
    pub mag: f64,
    /// The time Δt between events at the bin's lower edge, in days.
    pub days: f64,
    /// The number N(≥ M, ≥ Δt) of events at or beyond both edges.
    pub count: usize,
}

/// The magnitudes and times of at least one step.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    pub(crate) mags: &'a [f64],
    pub(crate) days: &'a [f64],
}

pub(crate) struct Counts {
    /// From the longest time to the shortest.
    pub(crate) cells: Vec<Cell>,
    /// For each cell, its row in magnitude.
    pub(crate) rows: Vec<usize>,
    /// The lower edge of each row, whether or not it holds events.
    pub(crate) row_mags: Vec<f64>,
    pub(crate) mean_days: f64,
    pub(crate) time_bin_days: f64,
    /// Whether small events are scarcer than the Gutenberg-Richter law has it, beyond doubt.
    pub(crate) shows_bend: bool,
}

const TIME_BINS_PER_MEAN: f64 = 50.0;
/// Keeps a time that is meant to lie on an edge from falling below it by rounding.
const TIME_SLACK: f64 = 1e-9;
/// The width of the classes of magnitude in which a bend is sought.
const CLASS: f64 = 0.3;
/// Bits of a bin's key that hold its row in magnitude. The rest hold its column in time.
const ROW_BITS: u32 = 12;
/// Steps are binned this many at a time, which fits in the fastest cache.
const BATCH: usize = 512;

/// The magnitudes and the times of some steps.
pub(crate) fn columns(steps: &[Step]) -> (Vec<f64>, Vec<f64>) {
    steps.iter().map(|step| (step.mag, step.days)).unzip()
}

impl Counts {
    /// Memory does not depend on the number of bins.
    pub(crate) fn new(sample: Sample<'_>, settings: &SurfaceSettings) -> Result<Self, Error> {
        let SurfaceSettings { magnitude_bin, time_bin_days } = *settings;
        let steps = sample.mags.len();
        let [mut least_mag, mut largest_mag, mut longest_days, mut total_days] =
            [f64::MAX, f64::MIN, 0.0, 0.0];
        for (&mag, &days) in sample.mags.iter().zip(sample.days) {
            // These comparisons are quicker than `min` and `max`, which must allow for NaN.
            least_mag = if mag < least_mag { mag } else { least_mag };
            largest_mag = if mag > largest_mag { mag } else { largest_mag };
            longest_days = if days > longest_days { days } else { longest_days };
            total_days += days;
        }
        let mean_days = (total_days / steps as f64).max(1e-10);
        let time_bin_days = time_bin_days.unwrap_or(mean_days / TIME_BINS_PER_MEAN);
        require_interval(longest_days)?;
        let is_countable = longest_days < 1e15 * time_bin_days;
        require(is_countable, "the time bin", time_bin_days, "over 1e-15 of the longest time")?;

        let bins = Bins { least_mag, magnitude_bin, time_bin_days };
        let height = bins.row(largest_mag) as usize + 1;
        // Most steps fall in the first columns, which have a table. The few in the long tail are sorted.
        let mut table = vec![0_usize; steps / 4 / height * height];
        let mut tail = Vec::new();
        let mut classes = Classes::default();
        let mut keys = [0; BATCH];
        for (mags, days) in sample.mags.chunks(BATCH).zip(sample.days.chunks(BATCH)) {
            dispatch!(simd_level(), _simd => bins.place(Sample { mags, days }, &mut keys, &mut classes));
            for &key in &keys[..mags.len()] {
                let (column, row) = split(key);
                let start = usize::try_from(column * height as u64).ok();
                match start.and_then(|start| table.get_mut(start + row)) {
                    Some(count) => *count += 1,
                    None => tail.push(key),
                }
            }
        }
        tail.sort_unstable();

        let row_mags: Vec<f64> = (0..height).map(|row| least_mag + row as f64 * magnitude_bin).collect();
        let mut cells = Vec::new();
        let mut rows = Vec::new();
        // The events of the cells so far, in each row or above it.
        let mut at_or_above = vec![0; height];
        let mut add = |(column, row): (u64, usize), count: usize| {
            at_or_above[..=row].iter_mut().for_each(|total| *total += count);
            let count = at_or_above[row];
            cells.push(Cell { mag: row_mags[row], days: column as f64 * time_bin_days, count });
            rows.push(row);
        };
        tail.chunk_by(|a, b| a == b).rev().for_each(|same| add(split(same[0]), same.len()));
        for (column, counts) in table.chunks(height).enumerate().rev() {
            let filled = counts.iter().enumerate().rev().filter(|(_, count)| **count > 0);
            filled.for_each(|(row, &count)| add((column as u64, row), count));
        }
        Ok(Self { cells, rows, row_mags, mean_days, time_bin_days, shows_bend: classes.show_bend(steps) })
    }

    pub(crate) fn filled_rows(&self) -> usize {
        let mut is_filled = vec![false; self.row_mags.len()];
        self.rows.iter().for_each(|&row| is_filled[row] = true);
        is_filled.into_iter().filter(|&is_filled| is_filled).count()
    }

    /// The cells of each column that holds any.
    pub(crate) fn by_column(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunk_by(|a, b| a.days == b.days)
    }
}

#[derive(Clone, Copy)]
struct Bins {
    least_mag: f64,
    magnitude_bin: f64,
    time_bin_days: f64,
}

impl Bins {
    /// Finds each step's key, and tallies its class.
    #[inline(always)]
    fn place(self, sample: Sample<'_>, keys: &mut [u64], classes: &mut Classes) {
        for ((key, &mag), &days) in keys.iter_mut().zip(sample.mags).zip(sample.days) {
            *key = whole_part(days / self.time_bin_days + TIME_SLACK) << ROW_BITS | self.row(mag);
            let class = whole_part((mag - self.least_mag + MAGNITUDE_SLACK) / CLASS);
            // An overflow check would stop this from being vectorised.
            classes.in_first = classes.in_first.wrapping_add(u64::from(class == 0));
            classes.later_trials = classes.later_trials.wrapping_add(class);
        }
    }

    #[inline(always)]
    fn row(self, mag: f64) -> u64 {
        whole_part((mag - self.least_mag + MAGNITUDE_SLACK) / self.magnitude_bin)
    }
}

/// A key's column and row.
fn split(key: u64) -> (u64, usize) {
    (key >> ROW_BITS, (key % (1 << ROW_BITS)) as usize)
}

/// For values from 0 up to 2⁵². Unlike a cast, this vectorises.
#[inline(always)]
fn whole_part(value: f64) -> u64 {
    /// Adding this leaves a whole number in the lowest bits.
    const SHIFT: f64 = (1_u64 << 52) as f64;
    (value.floor() + SHIFT).to_bits() ^ SHIFT.to_bits()
}

/// Each event passes through classes of magnitude until it stops in one.
#[derive(Default)]
struct Classes {
    /// The events that stop in the first.
    in_first: u64,
    /// The times that an event reaches a later one.
    later_trials: u64,
}

impl Classes {
    /// Under the Gutenberg-Richter law, the share of events that stop in a class, of those that reach
    /// it, is the same for all classes. A bend lowers the first share by over 3 standard errors.
    fn show_bend(&self, events: usize) -> bool {
        let events = events as f64;
        let in_first = self.in_first as f64;
        let later_trials = self.later_trials as f64;
        let share = events / (events + later_trials);
        let error = (share * (1.0 - share) * (1.0 / events + 1.0 / later_trials)).sqrt();
        (events - in_first) / later_trials - in_first / events > 3.0 * error
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use seismetry_numeric::Seed;

    use super::*;

    #[test]
    fn the_table_and_the_tail_give_the_counts_of_a_scan() {
        let mut stream = Seed::new(1).stream(0);
        // In whole bins, so that the scan needs no slack.
        let mut draw = |scale: f64| (-scale * (1.0 - stream.random::<f64>()).ln()).floor();
        let (mags, days): (Vec<f64>, Vec<f64>) =
            (0..3000).map(|_| (draw(2.0) / 4.0, draw(30.0) / 2.0)).unzip();
        let counts = Counts::new(
            Sample { mags: &mags, days: &days },
            &SurfaceSettings { magnitude_bin: 0.25, time_bin_days: Some(0.5) },
        )
        .unwrap();
        let steps = || mags.iter().copied().zip(days.iter().copied());
        for cell in &counts.cells {
            assert_eq!(
                cell.count,
                steps().filter(|&(mag, days)| mag >= cell.mag && days >= cell.days).count()
            );
        }
        let mut filled: Vec<(f64, f64)> = steps().map(|(mag, days)| (days, mag)).collect();
        filled.sort_by(|a, b| b.partial_cmp(a).unwrap());
        filled.dedup();
        assert_eq!(Vec::from_iter(counts.cells.iter().map(|cell| (cell.days, cell.mag))), filled);
    }
}
