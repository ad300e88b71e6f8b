//! What chance can do: catalogues with the same clusters, depths and rounding, and no faults.
//!
//! From the top of the pyramid down, the members of each group are turned about the vertical through
//! its centre by an angle of their own. Every group keeps its size, and every node its depth, mass and
//! blur. So layers, pipes, clumps and clouds drawn out by depth errors all survive, and a strike does not.

use std::f64::consts::TAU;

use rand::RngExt;
use rayon::prelude::*;
use seismetry_numeric::{Interval, Progress, Seed};
use seismetry_spatial::Space;

use crate::pyramid::{self, Level};
use crate::tree::{Node, Tree};
use crate::votes::{self, Vote};

/// Surrogates are drawn in batches, until more could hardly change the verdict.
const BATCH: u64 = 20;
const MOST_SURROGATES: u64 = 1000;
/// The greatest of many peaks follows Gumbel's law, whose 95% point is this many deviations above its mean.
const DEVIATIONS: f64 = 1.866;
/// Finer levels are left out of the surrogates. They would cost far more, and add only more of the same noise.
const MOST_NODES: usize = 1500;
/// Neighbourhoods overlap, so this many of a level tell nearly all.
const MOST_VOTERS: usize = 300;

/// More nodes than this tell no more, for only a sample of them votes.
const MOST_TELLING_NODES: f64 = 30_000.0;

/// The weight of a level as evidence, which gives each about the same noise.
pub(crate) fn evidence_weight(nodes: usize) -> f64 {
    (nodes as f64).min(MOST_TELLING_NODES).sqrt()
}

/// The excess of evidence that one surrogate in twenty reaches, at its best pole.
///
/// `is_enough` is asked, with the range in which that must lie, whether it is known well enough.
pub(crate) fn chance_excess(
    levels: &[Level],
    space: Space,
    seed: Seed,
    progress: &Progress,
    is_enough: impl Fn(Interval) -> bool,
) -> f64 {
    let coarse = &levels[levels.partition_point(|level| level.tree.nodes.len() > MOST_NODES)..];
    // The noise of the levels that are left out adds to that of these in quadrature.
    let with_planes =
        |levels: &[Level]| levels.iter().filter(|level| !level.planes.is_empty()).count().max(1) as f64;
    let scale = (with_planes(levels) / with_planes(coarse)).sqrt();
    let stage = progress.stage("surrogates", MOST_SURROGATES);
    let mut greatest: Vec<f64> = Vec::new();
    loop {
        let drawn = greatest.len() as u64;
        greatest.par_extend((drawn..drawn + BATCH).into_par_iter().map(|surrogate| {
            let votes = surrogate_votes(coarse, space, seed.stream(surrogate));
            stage.advance(1);
            scale * votes::greatest_excess(&votes, space)
        }));
        let count = greatest.len() as f64;
        let mean = greatest.iter().sum::<f64>() / count;
        let deviation =
            (greatest.iter().map(|excess| (excess - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt();
        // Under that law the estimate's standard error is 2.6 deviations over √n. This is three of those.
        let (estimate, margin) = (mean + DEVIATIONS * deviation, 8.0 * deviation / count.sqrt());
        if drawn + BATCH >= MOST_SURROGATES || is_enough(Interval::new(estimate - margin, estimate + margin))
        {
            stage.advance(MOST_SURROGATES - drawn - BATCH);
            return estimate;
        }
    }
}

fn surrogate_votes(levels: &[Level], space: Space, mut stream: impl RngExt) -> Vec<Vote> {
    let Some(root) = levels.last().map(|top| top.tree.nodes.clone()) else { return Vec::new() };
    let mut votes = Vec::new();
    let mut moved = root.clone();
    for pair in levels.windows(2).rev() {
        let (level, groups) = (&pair[0], &pair[1].tree.nodes);
        // Groups draw in order of their distance from the middle, which a turn of the catalogue keeps.
        let mut order: Vec<usize> = (0..groups.len()).collect();
        order.sort_by_key(|&group| (groups[group].position - root[0].position).squared().to_bits());
        let mut angles = vec![0.0; groups.len()];
        order.into_iter().for_each(|group| angles[group] = TAU * stream.random::<f64>());

        let turn = |(&node, &group): (&Node, &u32)| {
            let group = group as usize;
            let offset = (node.position - groups[group].position).spun(angles[group]);
            Node { position: moved[group].position + offset, ..node }
        };
        moved = level.tree.nodes.iter().zip(&level.parents).map(turn).collect();
        if !level.planes.is_empty() {
            let (tree, _) = Tree::new(moved.clone());
            let stride = moved.len().div_ceil(MOST_VOTERS);
            let (planes, _) = pyramid::survey(&tree, space, stride, None);
            let cast =
                votes::cast(&tree.nodes, stride, planes.iter()).into_iter().filter(|vote| vote.weight > 0.0);
            votes
                .extend(cast.map(|vote| Vote { weight: vote.weight * evidence_weight(moved.len()), ..vote }));
        }
    }
    votes
}
