//! From which magnitude, and from when on, aftershocks are complete.
//!
//! Where small events are missed, the mean magnitude of the rest is too high. So the excess of each magnitude
//! over the mean that the law gives, less a margin, is added up from the mainshock on. That sum climbs while
//! the catalogue is incomplete and falls afterwards, and its peak marks the change (Page's cumulative sum).
//!
//! If that is late, a higher threshold shows more of the decay. Real distributions are often bent, so each
//! threshold is held to its own mean magnitude if that is the higher.

use std::f64::consts::LN_10;

use seismetry_clusters::reaches;
use seismetry_magnitudes::{Bins, Distribution, b_positive, detect_bin_width};
use seismetry_numeric::mean;

use crate::episode::{Episode, Nearby};
use crate::omori::{Decay, FEWEST_EVENTS};

/// The rise in the mean excess, as a share of it, that counts as incomplete. About 14% of events are then missed.
const MARGIN: f64 = 0.15;
/// The peak, in mean excesses, that complete data pass one time in twenty: ln(20) / (2 · `MARGIN`).
const LEAST_PEAK: f64 = 10.0;
/// The fit starts this many times later than the peak, by when Mc has fallen by about 0.2 more.
const DELAY: f64 = 2.0;
/// A fit should span this ratio of times, and start by this time. Else the threshold is raised by a step, while
/// ample events are left, or half of them.
const LEAST_SPAN: f64 = 100.0;
const LATEST_START_DAYS: f64 = 0.3;
const STEP: f64 = 0.5;
const AMPLE_EVENTS: usize = 150;
/// Fewer will do if they are complete this many times sooner.
const ENOUGH_EVENTS: usize = 50;
const FAR_SOONER: f64 = 10.0;
/// In California, Mc = M - 4.5 - 0.75 log₁₀ t (Helmstetter et al. 2006).
const MC_AT_ONE_DAY: f64 = -4.5;
const FALL_PER_DECADE: f64 = 0.75;

/// The times of the events from `mc` up, once those are complete.
struct Complete {
    mc: f64,
    start_days: f64,
    days: Vec<f64>,
}

/// Fits the decay of the events after the mainshock. `None` if too few are complete.
pub(crate) fn fit_where_complete(episode: &Episode) -> Option<Decay> {
    let (events, end_days) = (episode.all_after(), episode.span.high);
    let events = &events[events.partition_point(|event| event.days <= 0.0)..];
    let mags: Vec<f64> = events.iter().map(|event| event.mag).collect();
    let half_bin = detect_bin_width(&mags) / 2.0;
    let least_mc = late_mc(&mags)?;
    let usual_excess = usual_excess(&mags, least_mc, half_bin)?;

    let complete_from = |mc: f64, likely_start_days: f64| {
        let reaching: Vec<&Nearby> = events.iter().filter(|event| reaches(event.mag, mc)).collect();
        let excess = |event: &&Nearby| event.mag - mc + half_bin;
        let own_excess = mean(reaching[reaching.len() / 2..].iter().map(excess))?;
        let usual_excess = if mc > least_mc { usual_excess.max(own_excess) } else { usual_excess };
        let sums = reaching.iter().scan(0.0, |sum, event| {
            *sum += excess(event) / usual_excess - 1.0 - MARGIN;
            Some((event.days, *sum))
        });
        let (peak_days, peak) = sums.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let start_days =
            if peak > LEAST_PEAK { DELAY * peak_days } else { reaching[0].days.max(likely_start_days) };
        let days = reaching.iter().map(|event| event.days).filter(|&days| days > start_days).collect();
        Some(Complete { mc, start_days, days })
    };
    let mut best = complete_from(least_mc, 0.0)?;
    for mc in (1..).map(|steps| ((least_mc + STEP * f64::from(steps)) * 1e6).round() / 1e6) {
        if best.start_days <= LATEST_START_DAYS.min(end_days / LEAST_SPAN) {
            break;
        }
        // The larger events may be too few to show that they too were missed at first.
        let sooner_than = |lower_mc: f64| 10_f64.powf((lower_mc - mc) / FALL_PER_DECADE);
        let usual_days = sooner_than(episode.main().mag + MC_AT_ONE_DAY);
        let likely_start_days = usual_days.min(best.start_days * sooner_than(best.mc));
        let Some(next) = complete_from(mc, likely_start_days) else { break };
        let wanted =
            if FAR_SOONER * next.start_days < best.start_days { ENOUGH_EVENTS } else { AMPLE_EVENTS };
        if next.days.len() >= wanted.min(best.days.len() / 2).max(FEWEST_EVENTS)
            && next.start_days < best.start_days
        {
            best = next;
        }
    }
    Decay::fit(&best.days, best.start_days, end_days, best.mc, episode.background_from(best.mc))
}

/// By maximum curvature on the later half, or the least magnitude if the catalogue was cut there.
fn late_mc(mags: &[f64]) -> Option<f64> {
    const BIN: f64 = 0.1;
    /// The correction of maximum curvature, in bins.
    const CORRECTION: i64 = 2;
    let bins = Bins::new(BIN).ok()?;
    let counts = Distribution::new(&mags[mags.len() / 2..], bins).ok()?;
    let fullest = (0..counts.count.len()).rev().max_by_key(|&bin| counts.count[bin])?;
    let mode = bins.index(counts.magnitude[fullest]);
    let least = mags.iter().copied().fold(f64::INFINITY, f64::min);
    Some(if mode - bins.index(least) <= 1 { least } else { bins.centre(mode + CORRECTION) })
}

/// The mean excess over `mc` in the later half, unless b-positive shows that even this is too high.
fn usual_excess(mags: &[f64], mc: f64, half_bin: f64) -> Option<f64> {
    let late = mags[mags.len() / 2..].iter().filter(|&&mag| reaches(mag, mc));
    let late = mean(late.map(|mag| mag - mc + half_bin))?;
    let by_rises = b_positive(mags, mc, 2.0 * half_bin, 0.1).ok().filter(|b| b.events >= AMPLE_EVENTS);
    let most = by_rises.map_or(f64::INFINITY, |b| (1.0 + 2.0 * b.error / b.value) / (b.value * LN_10));
    Some(late.min(most).max(f64::MIN_POSITIVE))
}
