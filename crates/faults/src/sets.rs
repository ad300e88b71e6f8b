//! Orientation sets: the peaks of the votes that have faults, and that chance does not reach.
//!
//! There are two ways to beat chance. The local planes may favour an orientation more than they do in surrogate
//! catalogues (see `null`). Or the set's long surfaces, which local planes can miss, may hold more than clumps that
//! happen to line up (see `sheet::chance_ratio`).

use seismetry_numeric::{Interval, Progress, Seed};
use seismetry_spatial::{Attitude, Space, Vector};
use serde::Serialize;

use crate::doubt::FIRM_CHANCE_RATIO;
use crate::network::Network;
use crate::null;
use crate::poll::Poll;
use crate::sheet::{Ground, LONG_LAYERS, chance_ratio};
use crate::votes::{self, Vote};

/// A family of parallel faults, or one fault.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OrientationSet {
    /// Its commonest attitude.
    #[serde(flatten)]
    pub attitude: Attitude,
    /// Its part of the planes at all scales, weighted by planarity: those within 20° of it.
    pub share: f64,
    /// The typical radius of the neighbourhoods that show it.
    pub scale_km: f64,
    /// The radius of its 95% cone, from resampling places and scales, widened by how far errors may have turned it.
    pub uncertainty_deg: f64,
    /// The evidence for it, over what one in twenty catalogues without faults reaches.
    pub chance_ratio: f64,
    /// The share of the events that lie on its segments.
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
    let ratio = |peak: Attitude| (excess(peak) / chance_excess).max(ratio_of_surfaces(peak, network, ground));
    let mut peaks = Vec::from_iter(peaks.into_iter().map(|peak| (peak, ratio(peak))));
    if peaks.iter().all(|&(_, ratio)| ratio <= 1.0) {
        return Vec::new();
    }
    peaks.retain(|&(peak, ratio)| {
        ratio > 1.0 || ratio > BORNE_OUT_RATIO && on_segments(&[peak], 0, network) >= BORNE_OUT_SHARE
    });
    // The local planes are the finer judge where they beat chance, and otherwise only noise.
    let mut settled: Vec<(Attitude, f64)> = Vec::new();
    for (peak, ratio) in peaks {
        let pole = poll.climb(peak.normal(), excess(peak) > chance_excess);
        if settled.iter().all(|(known, _)| known.normal().angle_deg(pole) > SET_RADIUS_DEG) {
            settled.push((Attitude::from_normal(pole, ground.space), ratio));
        }
    }
    let mut peaks = settled;
    peaks.truncate(MOST_SETS);

    let attitudes = Vec::from_iter(peaks.iter().map(|peak| peak.0));
    let poles = Vec::from_iter(attitudes.iter().map(|attitude| attitude.normal()));
    let total: f64 = poll.votes.iter().map(|vote| vote.weight).sum();
    let describe = |(index, (attitude, chance_ratio)): (usize, (Attitude, f64))| {
        let is_own = |vote: &Vote| nearest(poles.iter().map(|pole| pole.angle_deg(vote.pole))) == Some(index);
        let own = poll.votes.iter().zip(&poll.voters).filter(|(vote, _)| is_own(vote));
        let (weight, log_size) = own.fold((0.0, 0.0), |(weight, log_size), (vote, voter)| {
            (weight + vote.weight, log_size + vote.weight * voter.size_km.ln())
        });
        let (mut events, mut without_dip, mut bias_deg, mut spreads_deg) = (0.0, 0.0, 0.0, 0.0_f64);
        for segment in
            network.segments.iter().filter(|segment| nearest_set(&attitudes, segment.attitude) == Some(index))
        {
            events += segment.events as f64;
            without_dip += segment.events as f64 * f64::from(segment.attitude.dip_deg.is_none());
            let fault = &network.faults[segment.surface - 1];
            bias_deg += segment.events as f64 * fault.bias_deg;
            spreads_deg = spreads_deg.hypot(segment.events as f64 * fault.spread_deg);
        }
        let has_dip = 2.0 * without_dip <= events || excess(attitude) > chance_excess;
        let shared_deg = SHARED_ERROR_DEG / (ground.levels[0].tree.nodes.len() as f64).sqrt();
        OrientationSet {
            attitude: if has_dip { attitude } else { Attitude::from_normal(poles[index], Space::Map) },
            share: weight / total,
            scale_km: (log_size / weight).exp(),
            uncertainty_deg: (poll
                .spread_deg(poles[index], seed.child(1))
                .hypot(shared_deg.max(spreads_deg / events.max(1.0)))
                + bias_deg / events.max(1.0))
            .min(90.0),
            chance_ratio,
            on_segments: on_segments(&attitudes, index, network),
            strength: poll.strength(poles[index]),
        }
    };
    let is_sound = |set: &OrientationSet| {
        set.on_segments > 0.0 && (set.chance_ratio > 1.0 || set.uncertainty_deg <= SET_RADIUS_DEG)
    };
    peaks.into_iter().enumerate().map(describe).filter(is_sound).collect()
}

/// The peaks of the votes that have segments, from the strongest on, no two within a set's radius.
fn peaks(poll: &Poll, network: &Network, space: Space) -> Vec<Attitude> {
    const MOST_STARTS: usize = 60;
    let starts = network.segments.iter().take(MOST_STARTS).map(|segment| segment.attitude.normal());
    let mut starts = Vec::from_iter(starts.map(|pole| (pole, votes::density(&poll.votes, pole))));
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
