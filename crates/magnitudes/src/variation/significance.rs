//! Whether b varies at all.
//!
//! Running windows overlap, so their noise looks like structure. The test uses disjoint groups instead, each
//! with its own Mc. If b is one, the n excesses over those Mc have one law, and shuffling them among k groups
//! changes nothing. Under shuffling
//!
//! ```text
//! X = (n - 1) · (sum of squares between groups) / (total sum of squares)
//! ```
//!
//! has the mean k - 1 exactly, and for groups of dozens follows χ² closely, so no shuffles need be drawn.
//! Neighbouring groups are then joined in pairs, again and again, to find broad changes too. The least p-value
//! is multiplied by the number of such levels.

use std::ops::Range;

use rayon::prelude::*;
use seismetry_numeric::Confidence;
use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::assessment::FEWEST_EVENTS;
use crate::scale::Tally;
use crate::{BValue, Estimator, LocalLaw};

/// The evidence that b differs between groups of events.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variation {
    /// The estimator that was used.
    pub estimator: Estimator,
    /// The chance of differences this large, if b is one throughout.
    pub p_value: f64,
    /// How sure it is that b varies. It is `None` if p is over 0.05. It is firm if p is under 0.001 and the highest
    /// b exceeds the lowest by 15%, and still exceeds it by b-positive and with every Mc raised by 0.3.
    pub confidence: Confidence,
    /// The run of groups with the lowest b, and that b. The runs are few and large, if those differ.
    pub lowest: (Range<usize>, BValue),
    /// The run of groups with the highest b, and that b.
    pub highest: (Range<usize>, BValue),
}

const SIGNIFICANT: f64 = 0.05;
const BEYOND_DOUBT: f64 = 0.001;
/// Smaller ratios of b arise from the errors of Mc and of magnitudes alone.
pub(super) const LEAST_CONTRAST: f64 = 1.15;
/// A contrast that comes of too low an Mc fades when Mc is raised by this much.
const MC_MARGIN: f64 = 0.3;
/// The extremes of more runs than this are mostly oddities.
const MOST_RUNS: usize = 8;

/// The groups, joined in runs of one length.
struct Level {
    run: usize,
    /// The number and the tally of each run that has events enough.
    runs: Vec<(usize, Tally)>,
    p_value: f64,
}

impl LocalLaw<'_> {
    /// Tests disjoint groups, listed so that each two, each four and so on are neighbours. It sorts each group.
    ///
    /// Without an `estimator` it takes the classic one, unless b-positive disagrees with it within the groups.
    /// `None` if under two runs of groups have 50 magnitudes or rises that count.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_magnitudes::numeric::Seed;
    /// use seismetry_magnitudes::rand::RngExt;
    /// use seismetry_magnitudes::GutenbergRichter;
    ///
    /// // b is 0.8 for the first 2,000 events, and 1.4 for the next.
    /// let mut stream = Seed::new(1).stream(0);
    /// let b_values = [[0.8; 2000], [1.4; 2000]].concat();
    /// let magnitudes: Vec<f64> = b_values.iter().map(|b| 2.0 - stream.random::<f64>().log10() / b).collect();
    /// let fit = GutenbergRichter::default().estimate(&magnitudes)?;
    ///
    /// let mut positions: Vec<usize> = (0..4000).collect();
    /// let mut halves: Vec<&mut [usize]> = positions.chunks_mut(2000).collect();
    /// let test = fit.local(&magnitudes, true, None)?.variation(&mut halves, None).expect("there are events enough");
    /// assert!(test.p_value < 0.001 && test.highest.0 == (1..2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn variation(&self, groups: &mut [&mut [usize]], estimator: Option<Estimator>) -> Option<Variation> {
        groups.par_iter_mut().for_each(|group| group.sort_unstable());
        let mcs: Vec<Option<f64>> = groups.par_iter().map(|group| self.mc(group)).collect();
        let tallies = |estimator: Estimator, margin: f64| -> Vec<Tally> {
            let raised = mcs.par_iter().map(|mc| mc.map(|mc| self.fit.scale(mc + margin).threshold));
            let tallies =
                groups.par_iter().zip(raised).map(|(group, mc)| Some(self.tally(group, mc?, estimator)));
            tallies.map(Option::unwrap_or_default).collect()
        };
        let classic = tallies(Estimator::Classic, 0.0);
        let positive = tallies(Estimator::Positive, 0.0);
        let estimator = estimator.unwrap_or_else(|| self.safer_estimator(&classic, &positive));
        let chosen = if estimator == Estimator::Classic { &classic } else { &positive };

        let levels = Level::all(chosen);
        let strongest = levels.iter().min_by(|a, b| a.p_value.total_cmp(&b.p_value))?;
        let p_value = p_value(&levels)?;
        let is_clear = |level: &&Level| level.runs.len() <= MOST_RUNS && level.p_value < BEYOND_DOUBT;
        let shown = levels.iter().find(is_clear).unwrap_or(strongest);
        let groups_of = |number: usize| number * shown.run..((number + 1) * shown.run).min(chosen.len());
        // A larger mean excess is a lower b.
        let by_mean = |a: &&(usize, Tally), b: &&(usize, Tally)| a.1.mean().total_cmp(&b.1.mean());
        let lowest = groups_of(shown.runs.iter().max_by(by_mean)?.0);
        let highest = groups_of(shown.runs.iter().min_by(by_mean)?.0);

        let extremes = |tallies: &[Tally]| {
            let b_of = |run: &Range<usize>| Tally::total(&tallies[run.clone()]).b_value(self.fit.bin_width);
            b_of(&lowest).zip(b_of(&highest))
        };
        let (low, high) = extremes(chosen)?;
        let holds = |tallies: &[Tally]| extremes(tallies).is_some_and(|(low, high)| differ(low, high));
        let is_firm = p_value < BEYOND_DOUBT
            && high.value > LEAST_CONTRAST * low.value
            && (self.rise.is_none() || holds(&positive))
            && holds(&tallies(estimator, MC_MARGIN));
        let confidence = match p_value {
            _ if is_firm => Confidence::Firm,
            ..SIGNIFICANT => Confidence::Tentative,
            _ => Confidence::None,
        };
        Some(Variation { estimator, p_value, confidence, lowest: (lowest, low), highest: (highest, high) })
    }

    /// b-positive, if it exceeds the classic b on the whole, departs from it in some of the groups, or does
    /// not bear out its variation.
    fn safer_estimator(&self, classic: &[Tally], positive: &[Tally]) -> Estimator {
        const RARE: f64 = 0.01;
        /// The standard errors that are as rare.
        const RARE_DEPARTURE: f64 = 2.33;
        let b_of = |tally: Tally| tally.b_value(self.fit.bin_width).filter(|b| 2 * b.events >= FEWEST_EVENTS);
        let departure = |classic: Tally, positive: Tally| Some(b_of(classic)?.departure_of(b_of(positive)?));
        let each: Vec<f64> = classic.iter().zip(positive).filter_map(|(&a, &b)| departure(a, b)).collect();
        let is_higher = each.iter().sum::<f64>() > RARE_DEPARTURE * (each.len() as f64).sqrt();
        let scatters =
            chi_squared_tail(each.iter().map(|z| z * z).sum(), each.len()).is_some_and(|p| p < RARE);
        let varies = |tallies: &[Tally]| p_value(&Level::all(tallies)).map(|p| p < SIGNIFICANT);
        let is_unconfirmed = varies(classic) == Some(true) && varies(positive) == Some(false);
        if is_higher || scatters || is_unconfirmed { Estimator::Positive } else { Estimator::Classic }
    }
}

impl Level {
    /// From single groups to halves.
    fn all(groups: &[Tally]) -> Vec<Self> {
        let lengths = (0..usize::BITS).map(|power| 1 << power).take_while(|&run| run < groups.len());
        lengths.filter_map(|run| Self::new(groups, run)).collect()
    }

    fn new(groups: &[Tally], run: usize) -> Option<Self> {
        let runs = groups.chunks(run).map(Tally::total).enumerate();
        let runs: Vec<(usize, Tally)> =
            runs.filter(|run| run.1.events >= FEWEST_EVENTS && run.1.sum > 0.0).collect();
        let all = runs.iter().fold(Tally::default(), |all, run| all.joined(run.1));
        let between: f64 =
            runs.iter().map(|(_, run)| run.events as f64 * (run.mean() - all.mean()).powi(2)).sum();
        let events = all.events as f64;
        let statistic = (events - 1.0) * between / (events * all.variance());
        let p_value = chi_squared_tail(statistic, runs.len().checked_sub(1)?)?;
        Some(Self { run, runs, p_value })
    }
}

/// Whether `high` exceeds `low` by two standard errors.
pub(super) fn differ(low: BValue, high: BValue) -> bool {
    high.value - low.value > 2.0 * high.error.hypot(low.error)
}

/// The least p-value, with Bonferroni's allowance for the number of levels.
fn p_value(levels: &[Level]) -> Option<f64> {
    let least = levels.iter().map(|level| level.p_value).min_by(f64::total_cmp)?;
    Some((least * levels.len() as f64).min(1.0))
}

fn chi_squared_tail(statistic: f64, freedom: usize) -> Option<f64> {
    ChiSquared::new(freedom as f64).ok().filter(|_| statistic.is_finite()).map(|law| law.sf(statistic))
}
