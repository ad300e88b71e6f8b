//! The votes for the catalogue's orientations: those of the local planes of every scale, and those of the surfaces.
//!
//! Local planes are the finer judge, where they show anything. The surfaces have a small say, which decides where
//! they do not: in a gentle thrust, or in a zone that is plain only from its trace.

use rand::RngExt;
use rayon::prelude::*;
use seismetry_numeric::{Seed, quantile};
use seismetry_spatial::{Attitude, Space, Vector};

use crate::locations::Compass;
use crate::network::Network;
use crate::null::evidence_weight;
use crate::pyramid::Level;
use crate::sheet::Ground;
use crate::surface::Surface;
use crate::votes::{self, Vote};

pub(crate) struct Poll {
    /// Those of the local planes come first, weighted so that every scale has about the same say.
    pub(crate) votes: Vec<Vote>,
    pub(crate) voters: Vec<Voter>,
    /// The local planes' again, weighted so that every scale has about the same noise.
    pub(crate) evidence: Vec<Vote>,
    /// The sum of the levels' weights as evidence.
    pub(crate) evidence_total: f64,
    blocks: usize,
    levels: usize,
}

pub(crate) struct Voter {
    /// The surfaces count as one more level.
    level: usize,
    /// Its ancestor in the coarsest level that has planes.
    block: usize,
    pub(crate) size_km: f64,
}

/// A larger level is sampled evenly, which moves a set by a fraction of a degree.
const MOST_VOTERS: usize = 3000;
/// A level with this many nodes has half the say, for it is little more than one neighbourhood.
const HALF_SAY_NODES: f64 = 30.0;
/// An event on a surface has as much say as a local plane of this planarity.
const SURFACE_SAY: f64 = 0.03;
const RESAMPLES: u64 = 200;

impl Poll {
    pub(crate) fn new(ground: &Ground<'_>, network: &Network, compass: Compass) -> Self {
        let levels = &ground.levels[..ground.levels.partition_point(|level| !level.planes.is_empty()).max(1)];
        let block = |level: usize, node: usize| {
            levels[level..levels.len() - 1].iter().fold(node, |node, level| level.parents[node] as usize)
        };
        let say = |level: &Level| level.planes.len() as f64 / (level.planes.len() as f64 + HALF_SAY_NODES);
        let total_say: f64 = levels.iter().map(say).sum();
        let (mut votes, mut voters, mut evidence) = (Vec::new(), Vec::new(), Vec::new());
        for (index, level) in levels.iter().enumerate() {
            let stride = level.planes.len() / MOST_VOTERS + 1;
            let cast = votes::cast(&level.tree.nodes, stride, level.planes.iter().step_by(stride));
            for (node, vote) in (0..).step_by(stride).zip(cast).filter(|(_, vote)| vote.weight > 0.0) {
                let pole = compass.local(vote.pole, level.tree.nodes[node].position);
                voters.push(Voter {
                    level: index,
                    block: block(index, node),
                    size_km: f64::from(level.planes[node].size_km),
                });
                votes.push(Vote { pole, weight: vote.weight * say(level) / total_say });
                evidence.push(Vote { pole, weight: vote.weight * evidence_weight(level.planes.len()) });
            }
        }

        // A long, quiet fault counts for more than its events alone would give it.
        let size = |surface: &Surface| (surface.events as f64 * surface.length_km).sqrt();
        let total_size: f64 = network.surfaces.iter().map(size).sum();
        let on_surfaces = network.share_of(network.surfaces.iter().map(|surface| surface.events));
        for (fault, surface) in network.faults.iter().zip(&network.surfaces) {
            let (sheet, share) = (&fault.sheet, size(surface) / total_size);
            let marks = sheet
                .members
                .iter()
                .step_by((sheet.members.len() as f64 / (share * MOST_VOTERS as f64)) as usize + 1);
            let say = SURFACE_SAY * on_surfaces * share
                / marks.clone().map(|mark| f64::from(mark.weight)).sum::<f64>();
            for mark in marks {
                let position = ground.position(mark.site);
                let pole = compass.local(sheet.normal(sheet.offset(position).place), position);
                voters.push(Voter {
                    level: levels.len(),
                    block: block(0, mark.site as usize),
                    size_km: surface.length_km / 2.0,
                });
                votes.push(Vote { pole, weight: say * f64::from(mark.weight) });
            }
        }
        let evidence_total = levels.iter().map(|level| evidence_weight(level.planes.len())).sum();
        let blocks = levels[levels.len() - 1].tree.nodes.len();
        Self { votes, voters, evidence, evidence_total, blocks, levels: levels.len() + 1 }
    }

    /// The local planes' excess at this pole, and the surfaces' density. Each surface has passed its own test.
    pub(crate) fn strength(&self, pole: Vector) -> f64 {
        votes::excess(self.of(true).0, pole) + votes::density(self.of(false).0, pole)
    }

    /// The local planes' votes alone, or the surfaces', each with its voter.
    fn of(&self, are_local: bool) -> (&[Vote], &[Voter]) {
        let range = if are_local { 0..self.evidence.len() } else { self.evidence.len()..self.votes.len() };
        (&self.votes[range.clone()], &self.voters[range])
    }

    /// The peak of those votes that is near this pole.
    pub(crate) fn climb(&self, pole: Vector, are_local: bool) -> Vector {
        votes::climb(self.of(are_local).0, pole, 0.001)
    }

    /// Planes drawn at even steps of the votes' running weight.
    pub(crate) fn sample(&self, space: Space) -> Vec<Attitude> {
        const SIZE: f64 = 4000.0;
        let step = self.votes.iter().map(|vote| vote.weight).sum::<f64>() / SIZE.min(self.votes.len() as f64);
        let mut sample = Vec::new();
        let mut weight = 0.0;
        for vote in &self.votes {
            weight += vote.weight;
            sample.resize((weight / step + 0.5) as usize, Attitude::from_normal(vote.pole, space));
        }
        sample
    }

    /// How far that peak moves in 95% of Bayesian bootstraps, in which each block and each level gets a random weight.
    pub(crate) fn spread_deg(&self, pole: Vector, are_local: bool, seed: Seed) -> f64 {
        const REACH_DEG: f64 = 50.0;
        const MOST_VOTES: usize = 1500;
        let (votes, voters) = self.of(are_local);
        let near = Vec::from_iter(
            votes.iter().zip(voters).filter(|(vote, _)| vote.pole.angle_deg(pole) < REACH_DEG),
        );
        let near = Vec::from_iter(near.iter().step_by(near.len() / MOST_VOTES + 1));
        let angles = (0..RESAMPLES).into_par_iter().map(|resample| {
            let mut stream = seed.stream(resample);
            let [of_block, of_level] = [self.blocks, self.levels]
                .map(|count| Vec::from_iter((0..count).map(|_| -(1.0 - stream.random::<f64>()).ln())));
            let reweigh = |&&(vote, voter): &&(&Vote, &Voter)| Vote {
                weight: vote.weight * of_block[voter.block] * of_level[voter.level],
                ..*vote
            };
            votes::climb(&Vec::from_iter(near.iter().map(reweigh)), pole, 0.1).angle_deg(pole)
        });
        quantile(&angles.collect::<Vec<f64>>(), 0.95).unwrap_or(90.0)
    }
}
