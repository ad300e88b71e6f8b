//! Orientation sets: the peaks of the votes that have faults, and that chance does not reach.
//!
//! There are two ways to beat chance. The local planes may favour an orientation more than they do in surrogate
//! catalogues (see `null`). Or the set's long surfaces, which local planes can miss, may hold more than clumps that
//! happen to line up (see `sheet::chance_ratio`).

use rayon::prelude::*;
use seismetry_numeric::{Interval, Progress, Seed};
use seismetry_spatial::{Attitude, Space, Vector};
use serde::Serialize;

use crate::doubt::FIRM_CHANCE_RATIO;
use crate::network::{Fault, Network};
use crate::null;
use crate::poll::Poll;
use crate::segment::Segment;
use crate::sheet::{Ground, LONG_LAYERS, chance_ratio};
use crate::votes::{self, Vote};

/// A family of parallel faults, or one fault.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OrientationSet {
    /// Its commonest strike and dip, in degrees.
    #[serde(flatten)]
    pub attitude: Attitude,
    /// The share of the planes at all scales that lie within 20° of it, weighted by planarity, from 0 to 1.
    pub share: f64,
    /// The typical radius of the neighbourhoods that show it, in kilometres.
    pub scale_km: f64,
    /// The radius in degrees of the 95% cone round its pole, from resampling places and scales, widened by how far
    /// errors may have turned it.
    pub uncertainty_deg: f64,
    /// The evidence for it, over what one in twenty catalogues without faults reaches. Above 1 it beats chance.
    pub chance_ratio: f64,
    /// The share of the events that lie on its segments, from 0 to 1.
    pub on_segments: f64,
    /// The planarity that it adds to the mean neighbourhood. One thin fault alone gives about 0.6.
    pub strength: f64,
}

/// A plane or a segment belongs to the nearest set within this angle.
const SET_RADIUS_DEG: f64 = 20.0;
/// Chance is taken to reach at least this planarity, even if no surrogate shows any.
const LEAST_CHANCE: f64 = 0.002;

/// A set weaker than this share of the first is not listed.
const LEAST_RELATIVE_STRENGTH: f64 = 0.03;
/// Once there are faults, a peak is a set with this much of the evidence, if it is steady and this share of the events
/// lie on its segments. A cross fault is often long and sharp, and yet has few of the votes.
const BORNE_OUT_RATIO: f64 = 0.25;
const BORNE_OUT_SHARE: f64 = 0.04;
const MOST_SETS: usize = 6;
/// Neighbourhoods share their events, so part of their error is common, and resampling cannot see it.
/// For the thickest sheet that counts as a fault, it is about this over the root of the number of sites.
const SHARED_ERROR_DEG: f64 = 60.0;

/// The sets, strongest first.
pub(crate) fn find(
    poll: &Poll,
    network: &Network,
    ground: &Ground<'_>,
    seed: Seed,
    progress: &Progress,
) -> Vec<OrientationSet> {
    let peaks = peaks(poll, network, ground.space);
    let Some(&first) = peaks.first() else { return Vec::new() };
    let excess = |peak: Attitude| votes::excess(&poll.evidence, peak.normal());
    let (first_excess, first_of_surfaces) = (excess(first), ratio_of_surfaces(first, network, ground));
    let least_excess = LEAST_CHANCE * poll.evidence_total;
    let is_enough = |chance: Interval| {
        let [high, low] = [chance.low, chance.high]
            .map(|chance| (first_excess / chance.max(least_excess)).max(first_of_surfaces));
        [1.0, FIRM_CHANCE_RATIO].into_iter().all(|bar| !Interval::new(low, high).contains(bar))
    };
    let chance_excess = null::chance_excess(ground.levels, ground.space, seed.child(0), progress, is_enough)
        .max(least_excess);
    let judged = |attitude: Attitude| {
        let local = excess(attitude) / chance_excess;
        Peak {
            attitude,
            chance_ratio: local.max(ratio_of_surfaces(attitude, network, ground)),
            is_local: local > 1.0,
        }
    };
    let peaks: Vec<Peak> = peaks.into_par_iter().map(judged).collect();
    if peaks.iter().all(|peak| peak.chance_ratio <= 1.0) {
        return Vec::new();
    }
    let is_borne_out = |peak: &Peak| {
        peak.chance_ratio > BORNE_OUT_RATIO && on_segments(&[peak.attitude], 0, network) >= BORNE_OUT_SHARE
    };
    let mut kept: Vec<Peak> = Vec::new();
    for peak in peaks.into_iter().filter(|peak| peak.chance_ratio > 1.0 || is_borne_out(peak)) {
        let pole = poll.climb(peak.attitude.normal(), peak.is_local);
        if kept.len() < MOST_SETS
            && kept.iter().all(|known| known.attitude.normal().angle_deg(pole) > SET_RADIUS_DEG)
        {
            kept.push(Peak { attitude: Attitude::from_normal(pole, ground.space), ..peak });
        }
    }
    let is_sound = |set: &OrientationSet| {
        set.on_segments > 0.0 && (set.chance_ratio > 1.0 || set.uncertainty_deg <= SET_RADIUS_DEG)
    };
    let sites = ground.levels[0].tree.nodes.len();
    (0..kept.len())
        .into_par_iter()
        .map(|index| describe(&kept, index, poll, network, sites, seed.child(1)))
        .filter(is_sound)
        .collect()
}

#[derive(Clone, Copy)]
struct Peak {
    attitude: Attitude,
    chance_ratio: f64,
    /// The local planes beat chance here, and are then the finer judge. Otherwise they are only noise.
    is_local: bool,
}

fn describe(
    peaks: &[Peak],
    index: usize,
    poll: &Poll,
    network: &Network,
    sites: usize,
    seed: Seed,
) -> OrientationSet {
    let Peak { attitude, chance_ratio, is_local } = peaks[index];
    let attitudes = Vec::from_iter(peaks.iter().map(|peak| peak.attitude));
    let poles = Vec::from_iter(attitudes.iter().map(|attitude| attitude.normal()));
    let is_own = |vote: &Vote| nearest(poles.iter().map(|pole| pole.angle_deg(vote.pole))) == Some(index);
    let own = poll.votes.iter().zip(&poll.voters).filter(|(vote, _)| is_own(vote));
    let (weight, log_size) = own.fold((0.0, 0.0), |(weight, log_size), (vote, voter)| {
        (weight + vote.weight, log_size + vote.weight * voter.size_km.ln())
    });

    let segments = Vec::from_iter(
        network.segments.iter().filter(|segment| nearest_set(&attitudes, segment.attitude) == Some(index)),
    );
    let events: usize = segments.iter().map(|segment| segment.events).sum();
    let mean = |of: fn(&Segment, &Fault) -> f64| {
        let terms = segments
            .iter()
            .map(|segment| segment.events as f64 * of(segment, &network.faults[segment.surface - 1]));
        terms.sum::<f64>() / events.max(1) as f64
    };
    let has_dip = is_local || mean(|segment, _| f64::from(segment.attitude.dip_deg.is_some())) >= 0.5;
    let shared_deg =
        if is_local { SHARED_ERROR_DEG / (sites as f64).sqrt() } else { mean(|_, fault| fault.spread_deg) };
    let random_deg = poll.spread_deg(poles[index], is_local, seed).hypot(shared_deg);
    OrientationSet {
        attitude: if has_dip { attitude } else { Attitude::from_normal(poles[index], Space::Map) },
        share: weight / poll.votes.iter().map(|vote| vote.weight).sum::<f64>(),
        scale_km: (log_size / weight).exp(),
        uncertainty_deg: (random_deg + mean(|_, fault| fault.bias_deg)).min(90.0),
        chance_ratio,
        on_segments: network.share_of([events]),
        strength: poll.strength(poles[index]),
    }
}

/// The peaks of the votes that have segments, from the strongest on, no two within a set's radius.
fn peaks(poll: &Poll, network: &Network, space: Space) -> Vec<Attitude> {
    const MOST_STARTS: usize = 60;
    let starts = network.segments.par_iter().take(MOST_STARTS).map(|segment| segment.attitude.normal());
    let mut starts: Vec<_> = starts.map(|pole| (pole, votes::density(&poll.votes, pole))).collect();
    starts.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut poles: Vec<Vector> = Vec::new();
    for (start, _) in starts {
        // Most starts lead to a known peak, and a rough climb shows that sooner.
        let is_new = |pole: &Vector| poles.iter().all(|known| known.angle_deg(*pole) > SET_RADIUS_DEG);
        let rough = Some(start).filter(is_new).map(|pole| votes::climb(&poll.votes, pole, 0.1));
        let peak = rough.filter(is_new).map(|pole| votes::climb(&poll.votes, pole, 0.001)).filter(is_new);
        poles.extend(peak);
    }
    let mut peaks = Vec::from_iter(
        poles.into_iter().map(|pole| (Attitude::from_normal(pole, space), poll.strength(pole))),
    );
    peaks.retain(|&(peak, _)| on_segments(&[peak], 0, network) > 0.0);
    peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
    let least = peaks.first().map_or(0.0, |peak| peak.1.max(0.0)) * LEAST_RELATIVE_STRENGTH;
    peaks.into_iter().filter(|peak| peak.1 > least).map(|peak| peak.0).collect()
}

fn on_segments(sets: &[Attitude], index: usize, network: &Network) -> f64 {
    let own = network.segments.iter().filter(|segment| nearest_set(sets, segment.attitude) == Some(index));
    network.share_of(own.map(|segment| segment.events))
}

fn ratio_of_surfaces(set: Attitude, network: &Network, ground: &Ground<'_>) -> f64 {
    let own = network.having(|segment| nearest_set(&[set], segment.attitude).is_some());
    // On a map the local planes are lines, and see long zones for themselves.
    let long = own.filter(|(_, surface)| {
        ground.space == Space::Volume && surface.length_km >= LONG_LAYERS * ground.layer_km
    });
    let (clumps, events) = long.fold((0.0, 0), |(clumps, events), (fault, surface)| {
        (clumps + fault.sheet.clumps() * fault.sheet.cover(), events + surface.events)
    });
    chance_ratio(clumps, network.share_of([events]))
}

/// The index of the set that a fault belongs to. One with no dip may belong to any steep set.
pub(crate) fn nearest_set(sets: &[Attitude], fault: Attitude) -> Option<usize> {
    let angle_deg = |set: &Attitude| {
        let are_steep =
            [set, &fault].iter().all(|attitude| attitude.dip_deg.is_none_or(|dip_deg| dip_deg >= 45.0));
        if are_steep { set.angle_to_deg(fault) } else { set.normal().angle_deg(fault.normal()) }
    };
    nearest(sets.iter().map(angle_deg))
}

fn nearest(angles_deg: impl Iterator<Item = f64>) -> Option<usize> {
    let (index, angle_deg) = angles_deg.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
    (angle_deg <= SET_RADIUS_DEG).then_some(index)
}
