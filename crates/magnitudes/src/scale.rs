//! From magnitudes to their excesses over a threshold, and from those to b. Every estimator goes this way.

use std::f64::consts::LN_10;

use crate::bins::SLACK;
use crate::error::check_magnitudes;
use crate::{BValue, Bins, Error};

/// Magnitudes, or rises in magnitude, measured from a threshold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The bins, and the number of the first that counts.
    bins: Option<(Bins, i64)>,
    /// The centre of the first bin that counts, if there are bins.
    pub(crate) threshold: f64,
}

/// All that a b-value needs to know of a set of excesses.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) events: usize,
    pub(crate) sum: f64,
    pub(crate) squares: f64,
}

impl Scale {
    pub(crate) fn new(threshold: f64, bin_width: f64) -> Result<Self, Error> {
        check_magnitudes(&[threshold])?;
        Ok(Self::on(threshold, Bins::unless_continuous(bin_width)?))
    }

    pub(crate) fn on(threshold: f64, bins: Option<Bins>) -> Self {
        let bins = bins.map(|bins| (bins, bins.first_from(threshold)));
        Self { bins, threshold: bins.map_or(threshold, |(bins, first)| bins.centre(first)) }
    }

    /// The width of the bins, or 0.
    pub(crate) fn width(self) -> f64 {
        self.bins.map_or(0.0, |(bins, _)| bins.width())
    }

    #[inline]
    pub(crate) fn excess(self, magnitude: f64) -> Option<f64> {
        let excess = match self.bins {
            Some((bins, first)) => (bins.index(magnitude) - first) as f64 * bins.width(),
            None => magnitude - self.threshold,
        };
        (excess > -SLACK).then_some(excess.max(0.0))
    }

    /// The excesses of the magnitudes that reach the threshold, in their order.
    pub(crate) fn excesses(self, magnitudes: &[f64]) -> impl Iterator<Item = f64> {
        magnitudes.iter().filter_map(move |&magnitude| self.excess(magnitude))
    }

    /// Each rise between neighbours that reaches the threshold: where it starts, and its excess.
    ///
    /// The values are excesses themselves, so they are binned already.
    pub(crate) fn rises(self, values: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let excesses = values.windows(2).map(move |pair| pair[1] - pair[0] - self.threshold);
        excesses.enumerate().filter(|rise| rise.1 > -SLACK).map(|(start, excess)| (start, excess.max(0.0)))
    }

    /// For each value, from the last to the first, the position of the next that is larger by the threshold.
    pub(crate) fn next_larger(self, values: &[f64]) -> impl Iterator<Item = (usize, Option<usize>)> {
        // Only a record among the later values can be the first to reach a level. They fall towards the top.
        let mut records: Vec<usize> = Vec::new();
        (0..values.len()).rev().map(move |start| {
            let level = values[start] + self.threshold - SLACK;
            let end =
                records.partition_point(|&later| values[later] > level).checked_sub(1).map(|n| records[n]);
            while records.pop_if(|later| values[*later] <= values[start]).is_some() {}
            records.push(start);
            (start, end)
        })
    }

    /// The b-value of the rises to the next larger value.
    ///
    /// Rises that end at one event share its magnitude. Given all before it, that magnitude is a fresh draw
    /// from the law, so the sums of their residuals are uncorrelated, and their squares add to the variance.
    pub(crate) fn more_positive(self, values: &[f64]) -> Result<BValue, Error> {
        let mut by_end = vec![(0.0, 0.0); values.len()];
        let mut all = Tally::default();
        for (start, end) in self.next_larger(values) {
            let Some(end) = end else { continue };
            let excess = (values[end] - values[start] - self.threshold).max(0.0);
            by_end[end] = (by_end[end].0 + 1.0, by_end[end].1 + excess);
            all.add(excess, 1);
        }
        let b = self.estimate(all)?;
        let squares: f64 = by_end.iter().map(|(rises, sum)| (sum - rises * all.mean()).powi(2)).sum();
        Ok(BValue { error: LN_10 * b.value * b.value * squares.sqrt() / all.events as f64, ..b })
    }

    pub(crate) fn estimate(self, tally: Tally) -> Result<BValue, Error> {
        tally.b_value(self.width()).ok_or(match tally.events {
            events @ ..2 => Error::TooFewEvents { threshold: self.threshold, events },
            _ => Error::NoSpread { threshold: self.threshold },
        })
    }
}

impl Tally {
    /// From the counts in bins of `width`, the first of which is at the threshold.
    pub(crate) fn of_counts(counts: &[usize], width: f64) -> Self {
        let mut tally = Self::default();
        counts.iter().enumerate().for_each(|(bin, &count)| tally.add(bin as f64 * width, count));
        tally
    }

    #[inline]
    pub(crate) fn add(&mut self, excess: f64, count: usize) {
        self.events += count;
        self.sum += count as f64 * excess;
        self.squares += count as f64 * excess * excess;
    }

    pub(crate) fn joined(self, other: Self) -> Self {
        let events = self.events + other.events;
        Self { events, sum: self.sum + other.sum, squares: self.squares + other.squares }
    }

    pub(crate) fn total(tallies: &[Self]) -> Self {
        tallies.iter().copied().fold(Self::default(), Self::joined)
    }

    pub(crate) fn mean(self) -> f64 {
        self.sum / self.events as f64
    }

    /// The mean square about the mean.
    pub(crate) fn variance(self) -> f64 {
        (self.squares / self.events as f64 - self.mean() * self.mean()).max(0.0)
    }

    /// b = log₁₀(1 + Δ/m̄)/Δ with Shi and Bolt's error, or `None` without two excesses and some spread.
    pub(crate) fn b_value(self, width: f64) -> Option<BValue> {
        if self.events < 2 || self.sum < SLACK {
            return None;
        }
        let beta = if width > 0.0 { (width / self.mean()).ln_1p() / width } else { 1.0 / self.mean() };
        let value = beta / LN_10;
        let variance_of_mean = self.variance() / (self.events - 1) as f64;
        Some(BValue { value, error: LN_10 * value * value * variance_of_mean.sqrt(), events: self.events })
    }
}

impl FromIterator<f64> for Tally {
    fn from_iter<I: IntoIterator<Item = f64>>(excesses: I) -> Self {
        let mut tally = Self::default();
        excesses.into_iter().for_each(|excess| tally.add(excess, 1));
        tally
    }
}
