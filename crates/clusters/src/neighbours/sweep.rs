//! The search for each event's nearest earlier neighbour: the least of
//!
//! ```text
//! η = t · r^df · w,   with the weight w = 10^(-b m) of the earlier event
//! ```
//!
//! Here t is the wait in years, and r the distance in km. An event's *rank* is its place in order of time.
//!
//! Events are admitted to a [tree of places](super::tree) in order of time, and each is searched for
//! just before its turn. A node's box bounds r from below, and its latest events bound t · w. If the
//! product already exceeds the best η so far, nothing in the node can be nearer, and it is skipped.
//! In a leaf, sixteen candidates at a time are bounded in the same way. Only the few that remain go
//! through the formula itself, so the result is exact.
//!
//! Each node knows when it last had an event in each of a few bands of magnitude. One latest time and
//! one largest magnitude would bound far less tightly, as they would pair yesterday's small event with
//! last century's large one.
//!
//! All bounds are on log₂ η with t in days, where a [rough logarithm](super::rough_log) makes the
//! power cheap.

use std::f64::consts::LOG2_10;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};
use seismetry_numeric::{Stage, mean, simd_level};
use seismetry_spatial::tree::{greater, lesser};

use super::rough_log::{log2_floor, log2_floors};
use super::tree::{Group, LANES, ROOT, Tree, log_weight};
use super::{LEAST_DISTANCE_KM, Link};
use crate::events::{DAYS_PER_YEAR, Located};
use crate::place::straight_km2;

impl Tree<'_> {
    /// Gives `found` the offset and link of each query that has a candidate before it, other than
    /// one of its own rank. The queries are in order of time.
    pub(crate) fn sweep(&self, queries: &[Located], stage: &Stage<'_>, found: impl FnMut(usize, Link)) {
        if self.proximity.b == 0.0 {
            Sweep::<1>::new(self).run(queries, stage, found);
        } else {
            Sweep::<8>::new(self).run(queries, stage, found);
        }
    }
}

struct Sweep<'a, const BANDS: usize> {
    tree: &'a Tree<'a>,
    /// The greatest magnitude in each band.
    tops: [f64; BANDS],
    /// The least weight in each band.
    weights: [f64; BANDS],
    nodes: Vec<SoFar<BANDS>>,
    /// For each node that is a leaf, the number of its events so far.
    counts: Vec<u8>,
}

/// The events of a node so far.
#[derive(Clone, Copy)]
struct SoFar<const BANDS: usize> {
    /// The time of the latest in each band.
    latest_days: [f64; BANDS],
    /// That of the largest, which is seldom at the top of its band.
    least_weight: f64,
}

struct Best {
    link: Option<Link>,
    /// No candidate with a bound above this can match the link.
    cutoff: f64,
}

/// Above the bound of any event, and below that of a node without events.
const NO_CUTOFF: f64 = 900.0;
/// Far more than single precision can add to a bound.
const SINGLE_MARGIN: f32 = 1e-3;
/// The same for double precision, so that a candidate that ties with the best is still seen.
const DOUBLE_MARGIN: f64 = 1e-9;
/// The bands reach this far below the mean magnitude, which is about down to completeness.
const BANDS_BELOW_MEAN: f64 = 0.4;
/// Above 1, bands are narrowest among the small magnitudes, where events are commonest.
const BAND_WIDENING: f64 = 1.6;
/// Some hundredths of a second.
const QUERIES_PER_REPORT: usize = 1 << 14;

impl<'a, const BANDS: usize> Sweep<'a, BANDS> {
    fn new(tree: &'a Tree<'a>) -> Self {
        let mags = || tree.timeline.iter().map(|event| event.mag);
        let largest = mags().fold(f64::MIN, f64::max);
        // The lowest band also takes in the rare events below this range.
        let range = (largest - mean(mags()).unwrap_or(0.0)).max(0.0) + BANDS_BELOW_MEAN;
        let below_largest =
            |band: usize| range * (1.0 - ((band + 1) as f64 / BANDS as f64).powf(BAND_WIDENING));
        let tops = std::array::from_fn(|band| largest - below_largest(band));
        let weights = tops.map(|top| log_weight(tree.proximity, top).exp2());
        let count = tree.extents.len();
        let empty = SoFar { latest_days: [f64::NEG_INFINITY; BANDS], least_weight: f64::INFINITY };
        Self { tree, tops, weights, nodes: vec![empty; count], counts: vec![0; count] }
    }

    fn run(mut self, queries: &[Located], stage: &Stage<'_>, mut found: impl FnMut(usize, Link)) {
        let timeline = self.tree.timeline;
        let Some(first) = queries.first() else { return };
        let mut admitted = timeline.partition_point(|event| event.time_days < first.time_days);
        self.catch_up(admitted);
        let level = simd_level();
        let mut waiting = Vec::new();
        for (offset, query) in queries.iter().enumerate() {
            while timeline.get(admitted).is_some_and(|event| event.time_days < query.time_days) {
                self.admit(admitted);
                admitted += 1;
            }
            if let Some(link) = dispatch!(level, simd => self.search(simd, query, &mut waiting)) {
                found(offset, link);
            }
            if (offset + 1).is_multiple_of(QUERIES_PER_REPORT) {
                stage.advance(QUERIES_PER_REPORT as u64);
            }
        }
        stage.advance((queries.len() % QUERIES_PER_REPORT) as u64);
    }

    /// Makes an event of the timeline the latest of its band, in each node from its leaf up.
    #[inline]
    fn admit(&mut self, index: usize) {
        let event = &self.tree.timeline[index];
        let band = self.band(event);
        let weight = log_weight(self.tree.proximity, event.mag).exp2();
        let mut node = self.tree.leaf_of[index];
        self.counts[node] += 1;
        while node >= ROOT {
            let so_far = &mut self.nodes[node];
            so_far.latest_days[band] = event.time_days;
            so_far.least_weight = lesser(so_far.least_weight, weight);
            node /= 2;
        }
    }

    /// Admits the first `count` events at once.
    fn catch_up(&mut self, count: usize) {
        let mut largest = vec![f64::NEG_INFINITY; self.nodes.len()];
        for (event, &leaf) in self.tree.timeline[..count].iter().zip(&self.tree.leaf_of) {
            let band = self.band(event);
            self.nodes[leaf].latest_days[band] = event.time_days;
            self.counts[leaf] += 1;
            largest[leaf] = greater(largest[leaf], event.mag);
        }
        for (so_far, mag) in self.nodes.iter_mut().zip(largest).filter(|(_, mag)| mag.is_finite()) {
            so_far.least_weight = log_weight(self.tree.proximity, mag).exp2();
        }
        for node in (ROOT..self.tree.first_leaf()).rev() {
            let a = self.nodes[2 * node];
            let b = self.nodes[2 * node + 1];
            self.nodes[node] = SoFar {
                latest_days: std::array::from_fn(|band| greater(a.latest_days[band], b.latest_days[band])),
                least_weight: lesser(a.least_weight, b.least_weight),
            };
        }
    }

    fn band(&self, event: &Located) -> usize {
        self.tops[..BANDS - 1].iter().filter(|&&top| top < event.mag).count()
    }

    /// Goes down the more promising child of each node, and comes back to the other if it still can match.
    /// `waiting` holds the bounds and nodes to come back to.
    #[inline(always)]
    fn search<S: Simd>(&self, simd: S, query: &Located, waiting: &mut Vec<(f64, usize)>) -> Option<Link> {
        let mut best = Best { link: None, cutoff: NO_CUTOFF };
        // A query that is itself in the tree starts from its own leaf, where its neighbour often is. The
        // rest of the tree is then the siblings on the way up, whose bounds need not wait for each other.
        match self.tree.timeline.get(query.rank).filter(|event| event.rank == query.rank) {
            Some(_) => {
                let mut node = self.tree.leaf_of[query.rank];
                self.scan(simd, node, query, &mut best);
                while node > ROOT {
                    let sibling = node ^ 1;
                    waiting.push((self.node_bound(sibling, query), sibling));
                    node /= 2;
                }
                waiting.retain(|&(bound, _)| bound <= best.cutoff);
                waiting.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            }
            None => waiting.push((f64::NEG_INFINITY, ROOT)),
        }
        while let Some((mut bound, mut node)) = waiting.pop() {
            while bound <= best.cutoff {
                if node >= self.tree.first_leaf() {
                    self.scan(simd, node, query, &mut best);
                    break;
                }
                let a = (self.node_bound(2 * node, query), 2 * node);
                let b = (self.node_bound(2 * node + 1, query), 2 * node + 1);
                let (first, second) = if a.0 < b.0 { (a, b) } else { (b, a) };
                if second.0 <= best.cutoff {
                    waiting.push(second);
                }
                (bound, node) = first;
            }
        }
        best.link
    }

    /// Considers each candidate of a leaf whose bound is within the cutoff, which falls meanwhile.
    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, leaf: usize, query: &Located, best: &mut Best) {
        let count = usize::from(self.counts[leaf]);
        // Recent events tend to be the nearest, and finding those first spares the exact formula.
        for (number, group) in self.tree.groups(leaf).iter().enumerate().take(count.div_ceil(LANES)).rev() {
            let bounds = self.group_bounds(simd, group, query);
            // A bit for each lane that has been admitted, and not yet considered or ruled out.
            let mut lanes: u32 = (1 << (count - number * LANES).min(LANES)) - 1;
            loop {
                lanes &= bounds.simd_le(best.cutoff as f32 + SINGLE_MARGIN).to_bitmask() as u32;
                let Some(lane) = lanes.checked_ilog2() else { break };
                lanes ^= 1 << lane;
                self.consider(self.tree.candidate(leaf, number * LANES + lane as usize), query, best);
            }
        }
    }

    fn consider(&self, candidate: &Located, query: &Located, best: &mut Best) {
        let link = self.tree.proximity.link(candidate, query, self.tree.surface);
        // The lesser η wins, and of two equal ones the later parent.
        let beats = |other: Link| (link.log10_eta(), other.parent) < (other.log10_eta(), link.parent);
        if link.parent != query.rank && best.link.is_none_or(beats) {
            let cutoff = link.log10_eta() * LOG2_10 + DAYS_PER_YEAR.log2() + DOUBLE_MARGIN;
            *best = Best { link: Some(link), cutoff };
        }
    }

    /// At most log₂ η for each candidate, with time in days.
    #[inline(always)]
    fn group_bounds<S: Simd>(&self, simd: S, group: &Group, query: &Located) -> f32x16<S> {
        let mut r_km2 = f32x16::splat(simd, 0.0);
        // The epicentre's three Cartesian coordinates, and the depth.
        for axis in 0..4 {
            let gap_km = least_gaps(simd, &group.position[axis], query.position[axis]);
            r_km2 = gap_km.mul_add(gap_km, r_km2);
        }
        let r_km2 = r_km2.max((LEAST_DISTANCE_KM * LEAST_DISTANCE_KM) as f32);
        let days = least_gaps(simd, &group.days, query.time_days - self.tree.timeline[0].time_days);
        let in_time = log2_floors(days) + f32x16::from_slice(simd, &group.log_weight);
        log2_floors(r_km2).mul_add(0.5 * self.tree.proximity.df as f32, in_time)
    }

    /// The same for all the candidates of a node so far.
    #[inline(always)]
    fn node_bound(&self, node: usize, query: &Located) -> f64 {
        let SoFar { latest_days, least_weight } = &self.nodes[node];
        // At most t · w, for the events of each band.
        let mut by_band = [0.0; BANDS];
        for band in 0..BANDS {
            by_band[band] =
                (query.time_days - latest_days[band]) * greater(self.weights[band], *least_weight);
        }
        // Their least ends up first. Halving the bands again and again is what vectorises.
        let mut half = BANDS / 2;
        while half > 0 {
            for band in 0..half {
                by_band[band] = lesser(by_band[band], by_band[band + half]);
            }
            half /= 2;
        }
        let nearest = self.tree.extents[node].nearest(&query.position);
        let r_km2 = greater(straight_km2(&nearest, &query.position), LEAST_DISTANCE_KM * LEAST_DISTANCE_KM);
        log2_floor(by_band[0]) + 0.5 * self.tree.proximity.df * log2_floor(r_km2)
    }
}

/// How far `value` is from each of some rounded numbers, less what rounding may have added.
#[inline(always)]
fn least_gaps<S: Simd>(simd: S, rounded: &[f32; LANES], value: f64) -> f32x16<S> {
    let value = value as f32;
    ((f32x16::from_slice(simd, rounded) - value).abs() - 2.0 * f32::EPSILON * value.abs()).max(0.0)
}
