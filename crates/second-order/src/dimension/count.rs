//! The pair counts
//!
//! ```text
//! N(R) = Σ over unordered pairs  1{distance ≤ R}
//! ```
//!
//! for all radii, the *edges*, in a [walk](super::walk) over k-d trees. Two nodes whose pairs all lie between
//! two radii are counted at once. Two leaves that a radius cuts have their 32 × 32 squared distances
//! compared with it, a vector at a time. So only the pairs near a radius cost anything, and the
//! counts are exact.
//!
//! Those pairs still grow as n^1.5. With [`Sampling`], two nodes that hold less than a set
//! [share](super::shortcut) of N(R) are not opened, and 32 of their pairs, drawn at random, stand for all.
//!
//! The counts are kept for each pair of blocks of space, so that they can be resampled.

use std::mem::take;
use std::ops::Range;

use fearless_simd::{Level, dispatch};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use rayon::prelude::*;
use seismetry_numeric::{Progress, Seed, Stage, Stream};

use super::tree::{LEAF, Leaf, Node};
use super::walk::{Tally, visit_pairs};

/// The pairs within each edge, for each pair of blocks.
pub(super) struct BlockCounts {
    blocks: usize,
    /// Only pairs of blocks that have a pair of events within the last edge.
    counts: Vec<([usize; 2], Vec<u64>)>,
    /// For each edge, at least the variance that sampling adds to the total.
    pub(super) variances: Vec<f64>,
}

/// Which pairs may be estimated from a sample.
pub(super) struct Sampling {
    /// For each edge, the most pairs that one sample may stand for where that edge cuts them.
    pub(super) most_pairs: Vec<u64>,
    pub(super) seed: Seed,
}

/// The pairs in one sample: about as costly as the walk that led to it.
const DRAWS: usize = 32;
/// So few pairs are as quickly counted as sampled.
const MOST_PAIRS_ALWAYS_COUNTED: u64 = (LEAF * LEAF) as u64;
/// Pairs of leaves, or samples, between two reports of progress: some hundredths of a second.
const STEPS_PER_REPORT: u32 = 1 << 16;

impl BlockCounts {
    /// Counts within and between the blocks, of which each is given by its leaves.
    pub(super) fn new(
        blocks: &[Vec<Leaf>],
        squared_edges: &[f64],
        sampling: Option<&Sampling>,
        level: Level,
        progress: &Progress,
    ) -> Self {
        let trees: Vec<Node<'_>> = blocks.par_iter().filter_map(|leaves| Node::over(leaves)).collect();
        let couples: Vec<[usize; 2]> =
            (0..trees.len()).flat_map(|a| (a..trees.len()).map(move |b| [a, b])).collect();
        let all_pairs = couples.iter().map(|&[a, b]| trees[a].pairs_with(&trees[b])).sum();
        let stage = &progress.stage("counting pairs", all_pairs);
        let count = |(index, &[a, b]): (usize, &[usize; 2])| {
            let sampler = sampling.map(|sampling| Sampler {
                most_pairs: &sampling.most_pairs,
                generator: Xoshiro256PlusPlus::from_rng(&mut sampling.seed.stream(index as u64)),
            });
            let mut histogram = Histogram::new(squared_edges, sampler, level, stage);
            visit_pairs(&trees[a], &trees[b], squared_edges, &mut histogram);
            stage.advance(histogram.unreported_pairs);
            (running_total(&histogram.bins[..squared_edges.len()]), histogram.variances)
        };
        let found: Vec<_> = couples.par_iter().enumerate().with_max_len(8).map(count).collect();

        let mut counts = Vec::new();
        let mut variances = vec![0.0; squared_edges.len()];
        for (couple, (within, added)) in couples.into_iter().zip(found) {
            variances.iter_mut().zip(added).for_each(|(total, added)| *total += added);
            if within.last().is_some_and(|&pairs| pairs > 0) {
                counts.push((couple, within));
            }
        }
        Self { blocks: trees.len(), counts, variances }
    }

    pub(super) fn total(&self) -> Vec<u64> {
        self.weighted(|_| 1)
    }

    /// The counts for as many blocks, drawn with replacement.
    ///
    /// Two copies of one block make no pairs with each other: those would be at distance zero.
    pub(super) fn resample(&self, stream: &mut Stream) -> Vec<u64> {
        let mut copies = vec![0; self.blocks];
        (0..self.blocks).for_each(|_| copies[stream.random_range(0..self.blocks)] += 1);
        self.weighted(|[a, b]| if a == b { copies[a] } else { copies[a] * copies[b] })
    }

    /// The number of equal blocks that would share the pairs within an edge as evenly as these do.
    pub(super) fn effective_blocks(&self, edge: usize) -> f64 {
        let mut shares = vec![0.0; self.blocks];
        for (couple, within) in &self.counts {
            couple.iter().for_each(|&block| shares[block] += within[edge] as f64);
        }
        shares.iter().sum::<f64>().powi(2) / shares.iter().map(|share| share * share).sum::<f64>().max(1.0)
    }

    fn weighted(&self, weight: impl Fn([usize; 2]) -> u64) -> Vec<u64> {
        let mut total = vec![0; self.variances.len()];
        for (weight, within) in self.counts.iter().map(|(couple, within)| (weight(*couple), within)) {
            if weight > 0 {
                total.iter_mut().zip(within).for_each(|(total, pairs)| *total += weight * pairs);
            }
        }
        total
    }
}

pub(super) fn running_total(bins: &[u64]) -> Vec<u64> {
    let mut totals = bins.to_vec();
    (1..totals.len()).for_each(|bin| totals[bin] += totals[bin - 1]);
    totals
}

struct Histogram<'a> {
    squared_edges: &'a [f64],
    sampler: Option<Sampler<'a>>,
    level: Level,
    /// One for each edge, and one for what lies beyond.
    bins: Vec<u64>,
    variances: Vec<f64>,
    scratch: Option<Box<Scratch>>,
    stage: &'a Stage<'a>,
    unreported_pairs: u64,
    unreported_steps: u32,
}

struct Sampler<'a> {
    most_pairs: &'a [u64],
    generator: Xoshiro256PlusPlus,
}

/// The squared distances between two leaves.
#[repr(align(64))]
struct Scratch([[f64; LEAF]; LEAF]);

impl<'a> Histogram<'a> {
    fn new(
        squared_edges: &'a [f64],
        sampler: Option<Sampler<'a>>,
        level: Level,
        stage: &'a Stage<'a>,
    ) -> Self {
        Self {
            squared_edges,
            sampler,
            level,
            bins: vec![0; squared_edges.len() + 1],
            variances: vec![0.0; squared_edges.len()],
            scratch: None,
            stage,
            unreported_pairs: 0,
            unreported_steps: 0,
        }
    }

    /// Gives the number of pairs.
    #[inline(always)]
    fn count_leaves(&mut self, a: &Leaf, b: &Leaf, cuts: Range<usize>) -> u64 {
        let scratch = self.scratch.get_or_insert_with(|| Box::new(Scratch([[0.0; LEAF]; LEAF])));
        let rows = &mut scratch.0[..a.len];
        for (index, row) in rows.iter_mut().enumerate() {
            a.squared_distances(index, b, row);
        }
        // A leaf meets itself in both orders, and each site meets itself.
        let unordered = |count: u64| if std::ptr::eq(a, b) { (count - a.len as u64) / 2 } else { count };
        let pairs = unordered((a.len * b.len) as u64);
        share_out(&mut self.bins, pairs, cuts, |cut| {
            unordered(count_within(rows.as_flattened(), self.squared_edges[cut]))
        });
        pairs
    }

    /// Shares out `pairs` as their sample falls.
    fn count_sample(&mut self, squared_km2: &[f64; DRAWS], pairs: u64, cuts: Range<usize>) {
        // The share p of the draws within an edge has the variance p (1 - p) / DRAWS, and p (1 - p) ≤ ¼.
        let variance = (pairs as f64).powi(2) / (4 * DRAWS) as f64;
        self.variances[cuts.clone()].iter_mut().for_each(|total| *total += variance);
        let draws = DRAWS as u64;
        share_out(&mut self.bins, pairs, cuts, |cut| {
            (pairs * count_within(squared_km2, self.squared_edges[cut]) + draws / 2) / draws
        });
    }

    #[inline]
    fn report(&mut self, pairs: u64, steps: u32) {
        self.unreported_pairs += pairs;
        self.unreported_steps += steps;
        if self.unreported_steps >= STEPS_PER_REPORT {
            self.unreported_steps = 0;
            self.stage.advance(take(&mut self.unreported_pairs));
        }
    }
}

impl Sampler<'_> {
    /// The squared distances of independent, uniform pairs, if the nodes are slight enough to sample.
    #[inline]
    fn draw(&mut self, a: &Node<'_>, b: &Node<'_>, first_cut: usize) -> Option<[f64; DRAWS]> {
        let pairs = a.pairs_with(b);
        if pairs <= MOST_PAIRS_ALWAYS_COUNTED || pairs > self.most_pairs[first_cut] || std::ptr::eq(a, b) {
            return None;
        }
        // Choosing all the sites first lets their memory be fetched together.
        let [mut in_a, mut in_b] = [[0; DRAWS]; 2];
        for (indices, node) in [(&mut in_a, a), (&mut in_b, b)] {
            indices.fill_with(|| {
                ((u128::from(self.generator.next_u64()) * node.len as u128) >> u64::BITS) as usize
            });
        }
        let mut squared_km2 = [0.0; DRAWS];
        for draw in 0..DRAWS {
            squared_km2[draw] = (a.site_km(in_a[draw]) - b.site_km(in_b[draw])).squared();
        }
        Some(squared_km2)
    }
}

impl Tally for Histogram<'_> {
    #[inline]
    fn add_nodes(&mut self, a: &Node<'_>, b: &Node<'_>, cuts: Range<usize>) -> bool {
        let pairs = a.pairs_with(b);
        if cuts.is_empty() {
            self.bins[cuts.start] += pairs;
            self.unreported_pairs += pairs;
            return true;
        }
        let Some(sample) = self.sampler.as_mut().and_then(|sampler| sampler.draw(a, b, cuts.start)) else {
            return false;
        };
        self.count_sample(&sample, pairs, cuts);
        self.report(pairs, 1);
        true
    }

    fn add_leaves(&mut self, a: &Leaf, b: &Leaf, cuts: Range<usize>) {
        let pairs = dispatch!(self.level, _simd => self.count_leaves(a, b, cuts));
        self.report(pairs, 1);
    }

    fn blank(&mut self) -> Self {
        let sampler = self.sampler.as_mut().map(|Sampler { most_pairs, generator }| Sampler {
            most_pairs,
            generator: Xoshiro256PlusPlus::seed_from_u64(generator.random()),
        });
        Self::new(self.squared_edges, sampler, self.level, self.stage)
    }

    fn merge(&mut self, other: Self) {
        self.bins.iter_mut().zip(other.bins).for_each(|(bin, pairs)| *bin += pairs);
        self.variances.iter_mut().zip(other.variances).for_each(|(total, added)| *total += added);
        self.report(other.unreported_pairs, other.unreported_steps);
    }
}

/// Adds `pairs` to the bins, given how many lie within each edge that cuts them.
///
/// It tries one edge after another, from the largest down, until no pair is within. Few edges cut two
/// leaves, so this is quicker than finding each pair's bin.
#[inline(always)]
fn share_out(bins: &mut [u64], pairs: u64, cuts: Range<usize>, pairs_within: impl Fn(usize) -> u64) {
    let mut remaining = pairs;
    for cut in cuts.clone().rev() {
        let within = pairs_within(cut);
        bins[cut + 1] += remaining - within;
        remaining = within;
        if remaining == 0 {
            return;
        }
    }
    bins[cuts.start] += remaining;
}

#[inline(always)]
fn count_within(squared_km2: &[f64], squared_edge: f64) -> u64 {
    let mut count = 0_u64;
    for &squared in squared_km2 {
        // An overflow check would stop this from being vectorised.
        count = count.wrapping_add(u64::from(squared <= squared_edge));
    }
    count
}
