//! Orientation sets: the peaks of the votes that chance does not reach.

use rand::RngExt;
use rayon::prelude::*;
use seismetry_numeric::{Seed, quantile};
use seismetry_spatial::{Attitude, Space, Vector};
use serde::Serialize;

use crate::null::evidence_weight;
use crate::pyramid::Level;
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
    /// The radius of its 95% cone, from resampling places and scales. Location bias is not in it.
    pub uncertainty_deg: f64,
    /// The evidence for it, over what one in twenty catalogues without faults reaches.
    pub chance_ratio: f64,
    /// The share of the distinct places that lie on its segments.
    pub on_segments: f64,
    /// The planarity that it adds to the mean neighbourhood. One thin fault alone gives about 0.6.
    pub strength: f64,
}

/// The votes of the catalogue.
pub(crate) struct Poll {
    space: Space,
    /// Weighted so that every scale has about the same say.
    votes: Vec<Vote>,
    voters: Vec<Voter>,
    /// The same, weighted so that every scale has about the same noise.
    evidence: Vec<Vote>,
    /// The sum of the levels' weights as evidence.
    evidence_total: f64,
    blocks: usize,
    levels: usize,
    sites: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Peak {
    pole: Vector,
    strength: f64,
    chance_ratio: f64,
}

struct Voter {
    level: usize,
    /// Its ancestor in the coarsest level that has planes.
    block: usize,
    size_km: f64,
}

/// A plane or a segment belongs to the nearest set within this angle.
pub(crate) const SET_RADIUS_DEG: f64 = 20.0;
/// A larger level is sampled evenly, which moves a set by a fraction of a degree.
const MOST_VOTERS: usize = 5000;
/// A level with this many nodes has half the say, for it is little more than one neighbourhood.
const HALF_SAY_NODES: f64 = 30.0;
/// Chance is taken to reach at least this planarity, even if no surrogate shows any.
const LEAST_CHANCE: f64 = 0.002;
/// A set weaker than this share of the first is not listed.
const LEAST_RELATIVE_STRENGTH: f64 = 0.03;
/// Once there are faults, a peak is a set with this much of the evidence, if it is steady and this share
/// of the sites lie on segments like it.
/// A cross fault is often long and sharp, and yet has few of the votes.
const BORNE_OUT_RATIO: f64 = 0.25;
const BORNE_OUT_SHARE: f64 = 0.04;
const MOST_SETS: usize = 6;
const RESAMPLES: u64 = 100;
/// Neighbourhoods share their events, so part of their error is common, and resampling cannot see it.
/// For the thickest sheet that counts as a fault, it is about this over the root of the number of sites.
const SHARED_ERROR_DEG: f64 = 60.0;

impl Peak {
    pub(crate) fn beats_chance(&self) -> bool {
        self.chance_ratio > 1.0
    }
}

impl Poll {
    pub(crate) fn new(levels: &[Level], space: Space) -> Self {
        let levels = &levels[..levels.partition_point(|level| !level.planes.is_empty())];
        let sites = levels.first().map_or(0, |level| level.planes.len());
        let blocks = levels.last().map_or(0, |level| level.planes.len());
        let say = |level: &Level| {
            let nodes = level.planes.len() as f64;
            nodes / (nodes + HALF_SAY_NODES)
        };
        let total_say: f64 = levels.iter().map(say).sum();
        let (mut votes, mut voters, mut evidence) = (Vec::new(), Vec::new(), Vec::new());
        for (index, level) in levels.iter().enumerate() {
            let stride = level.planes.len().div_ceil(MOST_VOTERS);
            let cast = votes::cast(&level.tree.nodes, stride, level.planes.iter().step_by(stride));
            for (node, vote) in (0..).step_by(stride).zip(cast).filter(|(_, vote)| vote.weight > 0.0) {
                let upwards = &levels[index..levels.len() - 1];
                let block = upwards.iter().fold(node, |node, level| level.parents[node] as usize);
                voters.push(Voter { level: index, block, size_km: f64::from(level.planes[node].size_km) });
                votes.push(Vote { weight: vote.weight * say(level) / total_say, ..vote });
                evidence.push(Vote { weight: vote.weight * evidence_weight(level.planes.len()), ..vote });
            }
        }
        let evidence_total = levels.iter().map(|level| evidence_weight(level.planes.len())).sum();
        Self { space, votes, voters, evidence, evidence_total, blocks, levels: levels.len(), sites }
    }

    /// The peaks of the votes from the strongest on, no two within a set's radius.
    pub(crate) fn peaks(&self, chance_excess: f64) -> Vec<Peak> {
        let chance_excess = chance_excess.max(LEAST_CHANCE * self.evidence_total);
        let mut starts = votes::ridges(&self.votes, self.space);
        starts.sort_by(|a, b| b.1.total_cmp(&a.1));
        let least_excess = starts.first().map_or(0.0, |start| start.1) * LEAST_RELATIVE_STRENGTH;
        let mut poles: Vec<Vector> = Vec::new();
        for (start, _) in starts.into_iter().take_while(|start| start.1 > least_excess) {
            // Most starts lead to a known peak, and a rough climb shows that sooner.
            let is_new = |pole: &Vector| nearest_set(&poles, *pole).is_none();
            let rough = Some(start).filter(is_new).map(|pole| votes::climb(&self.votes, pole, 0.1));
            let peak = rough.filter(is_new).map(|pole| votes::climb(&self.votes, pole, 0.001)).filter(is_new);
            poles.extend(peak);
        }
        let peak = |pole: Vector| Peak {
            pole,
            strength: votes::excess(&self.votes, pole),
            chance_ratio: votes::excess(&self.evidence, pole) / chance_excess,
        };
        let mut peaks: Vec<Peak> =
            poles.into_iter().map(peak).filter(|peak| peak.strength > least_excess).collect();
        peaks.sort_by(|a, b| b.strength.total_cmp(&a.strength));
        peaks
    }

    /// The peaks that are sets. `segments` holds each segment's normal, and its share of the sites.
    pub(crate) fn sets(
        &self,
        mut peaks: Vec<Peak>,
        segments: &[(Vector, f64)],
        seed: Seed,
    ) -> Vec<OrientationSet> {
        let on_segments = |poles: &[Vector], index: usize| -> f64 {
            let own = segments.iter().filter(|segment| nearest_set(poles, segment.0) == Some(index));
            own.fold(0.0, |share, segment| share + segment.1)
        };
        peaks.retain(|peak| {
            let is_borne_out =
                peak.chance_ratio > BORNE_OUT_RATIO && on_segments(&[peak.pole], 0) >= BORNE_OUT_SHARE;
            peak.beats_chance() || is_borne_out
        });
        peaks.truncate(MOST_SETS);

        let poles: Vec<Vector> = peaks.iter().map(|peak| peak.pole).collect();
        let total: f64 = self.votes.iter().map(|vote| vote.weight).sum();
        let describe = |(index, Peak { pole, strength, chance_ratio })| {
            let is_own = |vote: &Vote| nearest_set(&poles, vote.pole) == Some(index);
            let own = self.votes.iter().zip(&self.voters).filter(|(vote, _)| is_own(vote));
            let (weight, log_size) = own.fold((0.0, 0.0), |(weight, log_size), (vote, voter)| {
                (weight + vote.weight, log_size + vote.weight * voter.size_km.ln())
            });
            OrientationSet {
                attitude: Attitude::from_normal(pole, self.space),
                share: weight / total,
                scale_km: (log_size / weight).exp(),
                uncertainty_deg: self.uncertainty_deg(pole, seed),
                chance_ratio,
                on_segments: on_segments(&poles, index),
                strength,
            }
        };
        let is_sound = |set: &OrientationSet| set.chance_ratio > 1.0 || set.uncertainty_deg <= SET_RADIUS_DEG;
        peaks.into_iter().enumerate().map(describe).filter(is_sound).collect()
    }

    /// Planes drawn at even steps of the votes' running weight.
    pub(crate) fn sample(&self) -> Vec<Attitude> {
        const SIZE: f64 = 4000.0;
        let step = self.votes.iter().map(|vote| vote.weight).sum::<f64>() / SIZE.min(self.votes.len() as f64);
        let mut sample = Vec::new();
        let mut weight = 0.0;
        for vote in &self.votes {
            weight += vote.weight;
            sample.resize((weight / step + 0.5) as usize, Attitude::from_normal(vote.pole, self.space));
        }
        sample
    }

    /// A Bayesian bootstrap, in which each block and each level gets a random weight.
    fn uncertainty_deg(&self, pole: Vector, seed: Seed) -> f64 {
        const REACH_DEG: f64 = 50.0;
        let near =
            self.votes.iter().zip(&self.voters).filter(|(vote, _)| vote.pole.angle_deg(pole) < REACH_DEG);
        let near: Vec<(&Vote, &Voter)> = near.collect();
        let angles = (0..RESAMPLES).into_par_iter().map(|resample| {
            let mut stream = seed.stream(resample);
            let [of_block, of_level] = [self.blocks, self.levels]
                .map(|count| (0..count).map(|_| -(1.0 - stream.random::<f64>()).ln()).collect::<Vec<f64>>());
            let reweigh = |&(vote, voter): &(&Vote, &Voter)| Vote {
                weight: vote.weight * of_block[voter.block] * of_level[voter.level],
                ..*vote
            };
            votes::climb(&near.iter().map(reweigh).collect::<Vec<_>>(), pole, 0.1).angle_deg(pole)
        });
        let resampled_deg = quantile(&angles.collect::<Vec<f64>>(), 0.95).unwrap_or(90.0);
        resampled_deg.hypot(SHARED_ERROR_DEG / (self.sites as f64).sqrt())
    }
}

pub(crate) fn nearest_set(set_poles: &[Vector], pole: Vector) -> Option<usize> {
    let cosines = set_poles.iter().map(|set_pole| set_pole.dot(pole).abs()).enumerate();
    let (index, cosine) = cosines.max_by(|a, b| a.1.total_cmp(&b.1))?;
    (cosine >= SET_RADIUS_DEG.to_radians().cos()).then_some(index)
}
