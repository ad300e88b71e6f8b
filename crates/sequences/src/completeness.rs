//! The magnitude of completeness, Mc, as it changes with time.
//!
//! Above Mc the magnitudes follow the Gutenberg-Richter law, and below it the share that is detected fades:
//!
//! ```text
//! P(m) ∝ 10^(-b m) · min(1, exp((m - Mc) / fade))
//! ```
//!
//! Mc may leap up at any event, as it does at a large one, and it falls step by step. Its likeliest course is found by
//! dynamic programming (Viterbi's method). That needs no list of large events, so it also follows a network that changes.

use std::f64::consts::LN_10;

use seismetry_magnitudes::{b_positive, detect_bin_width};
use seismetry_numeric::{Interval, median};

use crate::episode::Nearby;

/// Magnitudes are counted in levels, which are equal steps up from the least.
pub(crate) struct Completeness {
    least_mag: f64,
    step: f64,
    pub(crate) b_value: f64,
    fade: f64,
    /// After which time each level is the peak of the distribution, in order of time.
    changes: Vec<(f64, usize)>,
}

const LEVELS: usize = 64;
const LEAST_STEP: f64 = 0.1;
/// Magnitudes this far below the median are placeholders, or too rarely detected to matter.
const DEPTH_BELOW_MEDIAN: f64 = 2.5;
/// The fades that are tried, from a sharp limit to a gentle one.
const FADES: [f64; 4] = [0.02, 0.08, 0.15, 0.25];
/// The usual correction of the method of maximum curvature.
const WIDEST_MARGIN: f64 = 0.2;
/// The share of magnitudes that may be wrong altogether.
const STRAYS: f64 = 1e-3;
/// The leaps of Mc that a catalogue is expected to have away from its mainshock, so that chance seldom makes one.
const LEAPS: f64 = 0.1;
/// Minus the logarithm of the prior odds of a leap at the mainshock to any one level, and of a fall by one level.
const MAINSHOCK_LEAP_COST: f64 = 4.0;
const FALL_COST: f64 = 1.0;
/// More events than this share their Mc with their neighbours in time.
const MOST_GROUPS: usize = 3000;

impl Completeness {
    /// From events in order of time.
    pub(crate) fn of(events: &[Nearby]) -> Self {
        let mags = Vec::from_iter(events.iter().map(|event| event.mag));
        let lowest = median(&mags).unwrap_or(0.0) - DEPTH_BELOW_MEDIAN;
        let least_mag = mags.iter().copied().filter(|&mag| mag >= lowest).fold(f64::INFINITY, f64::min);
        let bin = detect_bin_width(&mags);
        let by_rises = b_positive(&mags, least_mag, bin, 2.0 * LEAST_STEP).ok();
        // Few events leave b near its usual value, 1 ± 0.2.
        let b_value = by_rises.map_or(1.0, |b| 1.0 + (b.value - 1.0) / (1.0 + (b.error / 0.2).powi(2)));
        let b_value = if b_value.is_finite() { b_value.clamp(0.3, 3.0) } else { 1.0 };
        let mut found =
            Self { least_mag, step: bin.max(LEAST_STEP), b_value, fade: FADES[0], changes: Vec::new() };

        let size = events.len().div_ceil(MOST_GROUPS).max(1);
        let (before, after) = events.split_at(events.partition_point(|event| event.days < 0.0));
        let groups = Vec::from_iter(before.chunks(size).chain(after.chunks(size)));
        let courses = FADES.map(|fade| (fade, found.likeliest_course(&groups, fade)));
        let Some((fade, (_, peaks))) = courses.into_iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0)) else {
            return found;
        };
        found.fade = fade;
        found.changes.push((f64::NEG_INFINITY, peaks.iter().copied().min().unwrap_or(0)));
        found.changes.extend(groups.iter().map(|group| group[0].days).zip(peaks));
        found.changes.dedup_by_key(|change| change.1);
        found
    }

    /// The level of a magnitude, unless it is below all.
    pub(crate) fn level_of(&self, mag: f64) -> Option<usize> {
        let steps = (mag - self.least_mag) / self.step + 1e-4;
        (steps >= 0.0).then_some((steps as usize).min(LEVELS - 1))
    }

    /// The least magnitude of a level.
    pub(crate) fn mag_of(&self, level: usize) -> f64 {
        ((self.least_mag + self.step * level as f64) * 1e6).round() / 1e6
    }

    /// The least level that is complete, for a level of the peak. Real distributions are rounder than the model, and
    /// still lack events just above their peak.
    pub(crate) fn complete_from(&self, peak: usize) -> usize {
        let margin = ((self.fade + LEAST_STEP).min(WIDEST_MARGIN) / self.step).round() as usize;
        if peak == 0 { 0 } else { (peak + margin).min(LEVELS - 1) }
    }

    /// The share of the events from the level `least` up that is detected.
    pub(crate) fn detected_share(&self, least: usize, peak: usize) -> f64 {
        let total =
            |peak: usize| (least..LEVELS).map(|level| self.weight(level, peak, self.fade)).sum::<f64>();
        if peak <= least { 1.0 } else { total(peak) / total(least) }
    }

    /// The parts of `span`, each with the level of its peak.
    pub(crate) fn periods(&self, span: Interval) -> impl Iterator<Item = (Interval, usize)> {
        let ends = self.changes.iter().skip(1).map(|change| change.0).chain([f64::INFINITY]);
        let periods = self.changes.iter().zip(ends);
        periods
            .map(move |(&(from, level), to)| (Interval::new(from.max(span.low), to.min(span.high)), level))
            .filter(|period| period.0.low < period.0.high)
    }

    /// The level of each group's peak, and the logarithm of that course's probability.
    fn likeliest_course(&self, groups: &[&[Nearby]], fade: f64) -> (f64, Vec<usize>) {
        let ln_chances = self.ln_chances(fade);
        let likeliest =
            |scores: &[f64; LEVELS]| (0..LEVELS).rev().max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        let leap_cost = (groups.len() as f64 / LEAPS).ln();
        let at_mainshock = groups.partition_point(|group| group[0].days < 0.0);
        let mut scores = [-leap_cost; LEVELS];
        scores[0] = 0.0;
        let mut origins = Vec::with_capacity(groups.len());
        for (number, group) in groups.iter().enumerate() {
            let best = likeliest(&scores).unwrap_or(0);
            let leap =
                (scores[best] - if number == at_mainshock { MAINSHOCK_LEAP_COST } else { leap_cost }, best);
            let mut fall = (f64::NEG_INFINITY, 0);
            let mut origin = [0; LEVELS];
            for peak in (0..LEVELS).rev() {
                fall = if scores[peak] >= fall.0 { (scores[peak], peak) } else { fall };
                let (score, from) = if leap.0 > fall.0 { leap } else { fall };
                (scores[peak], origin[peak]) = (score, from as u8);
                fall.0 -= FALL_COST;
            }
            origins.push(origin);
            for level in group.iter().filter_map(|event| self.level_of(event.mag)) {
                scores.iter_mut().zip(&ln_chances[level]).for_each(|(score, term)| *score += term);
            }
        }
        let last = likeliest(&scores).unwrap_or(0);
        let backwards = origins.iter().rev().scan(last, |peak, origin| {
            let earlier = usize::from(origin[*peak]);
            Some(std::mem::replace(peak, earlier))
        });
        let mut peaks = Vec::from_iter(backwards);
        peaks.reverse();
        (scores[last], peaks)
    }

    /// P of a level, but for a factor.
    fn weight(&self, level: usize, peak: usize, fade: f64) -> f64 {
        let below = peak.saturating_sub(level) as f64;
        (-self.step * (self.b_value * LN_10 * level as f64 + below / fade)).exp()
    }

    /// ln P of each level, for each level of the peak.
    fn ln_chances(&self, fade: f64) -> Vec<[f64; LEVELS]> {
        let weight = |level, peak| self.weight(level, peak, fade);
        let totals: [f64; LEVELS] = std::array::from_fn(|peak| (0..LEVELS).map(|at| weight(at, peak)).sum());
        let chance = |level, peak: usize| weight(level, peak) / totals[peak] + STRAYS / LEVELS as f64;
        (0..LEVELS).map(|level| std::array::from_fn(|peak| chance(level, peak).ln())).collect()
    }
}
