//! The triggered rates in near-linear time: old and far sources are summed in groups.
//!
//! 1. The events, in order of time, are cut into *blocks* of 64, 128, 256 and so on. An event's past is
//!    covered by the largest blocks that last no longer than they are old, so that the Omori-Utsu decay
//!    changes by about a factor of 2 at most across each. There are one or two of each size. The most
//!    recent events, which no such block holds, are summed one by one.
//! 2. Each block is halved in space again and again, down to *nodes* of sixteen events. Every larger node
//!    holds sixteen of its events, weighted to stand in for all (see `stand_ins`).
//! 3. The sum descends each block from its top. It takes a node's stand-ins if their likely error is under
//!    a small share of the event's whole rate, and otherwise looks at the node's halves. So a far or faint
//!    cluster costs sixteen terms, and close neighbours are summed exactly.
//!
//! The likely error is the most that a node could add to the rate, times the cube of the change in the
//! logarithm of the kernel across it. That only steers the work. The error of the result is measured
//! against the plain sum, in `likelihood`.

use std::array::from_fn;
use std::f32::consts::LOG2_E;
use std::sync::OnceLock;

use rayon::prelude::*;
use seismetry_numeric::{Interval, Progress, Quadratic, Seed, Stream};
use seismetry_spatial::tree::{Bounds, Cut, first_longest};

use super::data::EtasEvent;
use super::history::History;
use super::moments::{ALPHA, Coordinates, GAMMA, LN_C, LN_D, LN_K, NO_MOMENTS, P, PARAMETERS, Q, log_sum};
use super::pairs::{Group, LANES, Lanes, Pairs};
use super::stand_ins::{self, AXES, Member};

/// The events in a block of the first level.
const SMALLEST_BLOCK: usize = 64;
/// A pass frees the blocks that it has left behind this many times, which bounds its memory.
const ROUNDS: usize = 32;
/// Events to a task.
const TASK: usize = 64;
/// The stand-ins are part of the quadrature, and not of the user's experiment, so their seed is fixed.
const SEED: Seed = Seed::new(0);
/// The factor on the squared change across a node, in its likely error. A quadratic follows a power law
/// closely, so the error nears the node's whole rate only when the kernel changes by e⁶ or so.
const SMOOTHNESS: f32 = 0.03;

const EAST: usize = 0;
const NORTH: usize = 1;
const MAG: usize = 2;
const TIME: usize = 3;

/// The blocks of a history. They serve for any parameters, and best for those they were built with.
pub(super) struct Tree {
    /// For each size, its blocks in order of time. One that never grows old enough has no nodes.
    levels: Vec<Vec<Block>>,
    /// The growth with magnitude that the stand-ins were weighted by.
    far_growth: f64,
}

struct Block {
    times_days: Interval,
    /// Each node is followed by all those within its first half, and then its second.
    nodes: Vec<Node>,
}

struct Node {
    stand_ins: [u32; LANES],
    ln_multiples: Lanes,
    /// The least and greatest of each coordinate. Time counts from the block's last event.
    bounds: [[f32; 2]; AXES],
    /// The index of the next node that is not within this one.
    next: u32,
}

/// A block under the parameters of one pass.
struct Loaded {
    groups: Vec<Group>,
    outlines: Vec<Outline>,
}

/// What it takes to judge a node.
#[derive(Clone, Copy, Default)]
struct Outline {
    bounds: [[f32; 2]; AXES],
    /// With r² = t = 0, the logarithm of its rate.
    log2_peak: f32,
    /// The s of one source that has the node's rate both at r = 0 and far away, and no less between.
    s_km2: f32,
    next: u32,
}

/// The parameters, as the estimate of a node's error needs them.
struct Judge {
    c_days: f32,
    p: f32,
    taper_per_day: f32,
    d_km2: f32,
    q: f32,
    gamma: f32,
    /// How far the growth with magnitude has moved since the stand-ins were chosen.
    growth_drift: f32,
}

/// Far from a source, its rate grows as e^(this × m).
fn far_growth(at: &Coordinates) -> f64 {
    at[ALPHA] + at[GAMMA] * (at[Q] - 1.0)
}

impl Tree {
    pub(super) fn new(history: &History, at: &Coordinates, progress: &Progress) -> Self {
        let count = history.events.len();
        let sizes =
            Vec::from_iter((0..).map(|level| SMALLEST_BLOCK << level).take_while(|&size| size < count));
        let stage =
            progress.stage("ETAS groups", sizes.iter().map(|size| (count / size * size) as u64).sum());
        let block = |size: usize, first: usize| {
            let times_days =
                Interval::new(history.events[first].time_days, history.events[first + size - 1].time_days);
            let mut block = Block { times_days, nodes: Vec::new() };
            if block.is_old_at(history.duration_days) {
                let member = |index: usize| {
                    let EtasEvent { time_days, point, mag } = history.events[index];
                    let ln_strength = far_growth(at) * mag + history.ln_unseen_factor(index, at[ALPHA]);
                    let position = [point.x_km, point.y_km, mag, time_days - times_days.high];
                    Member { event: index as u32, position, strength: ln_strength.exp(), multiple: 1.0 }
                };
                // A node is halved along the axis on which the kernel of a close source changes most.
                let per_km = (-at[LN_D] / 2.0).exp();
                let scales = [per_km, per_km, at[GAMMA].abs() / 2.0, 0.5 / times_days.width().max(1e-12)];
                let mut members = Vec::from_iter((first..first + size).map(member));
                block.nodes.reserve_exact(2 * size / LANES - 1);
                // The middle of a block tells it from all others.
                block.grow(&mut members, &scales, &mut SEED.stream((first + size / 2) as u64));
            }
            stage.advance(size as u64);
            block
        };
        let level =
            |&size: &usize| (0..count / size).into_par_iter().map(|i| block(size, i * size)).collect();
        Self { levels: sizes.par_iter().map(level).collect(), far_growth: far_growth(at) }
    }

    /// The logarithm of the triggered rate at each of `events`, which are in order. A node is taken whole
    /// if its likely error is under that event's entry in `allowed_errors`, which are rates.
    pub(super) fn log_rates(
        &self,
        history: &History,
        pairs: &Pairs,
        events: &[usize],
        allowed_errors: &[f64],
        progress: &Progress,
    ) -> Vec<Quadratic<PARAMETERS>> {
        let stage = progress.stage("ETAS likelihood", events.len() as u64);
        let mut pass = Pass::new(self, pairs);
        let mut rates = vec![Quadratic::ZERO; events.len()];
        let round = events.len().div_ceil(ROUNDS).max(64 * TASK);
        for (first, rates) in (0..).step_by(round).zip(rates.chunks_mut(round)) {
            pass.unload_before(history.events[events[first]].time_days);
            rates.par_chunks_mut(TASK).enumerate().for_each(|(task, rates)| {
                let mut groups = Vec::new();
                for (index, rate) in (first + task * TASK..).zip(rates.iter_mut()) {
                    groups.clear();
                    pass.collect(&history.events, events[index], allowed_errors[index], &mut groups);
                    let mut moments = NO_MOMENTS;
                    pairs.add(events[index], &groups, &mut moments);
                    *rate = log_sum(&moments, &pairs.at);
                }
                stage.advance(rates.len() as u64);
            });
        }
        rates
    }
}

impl Block {
    /// Whether it lasts no longer than it is old.
    fn is_old_at(&self, time_days: f64) -> bool {
        time_days > self.times_days.high + self.times_days.width()
    }

    /// Adds the node of `members` and all within it, and returns its stand-ins.
    fn grow(&mut self, members: &mut [Member], scales: &[f64; AXES], stream: &mut Stream) -> [Member; LANES] {
        let bounds = Bounds::around(members.iter().map(|member| member.position));
        let index = self.nodes.len();
        let rounded = from_fn(|axis| [bounds.low[axis] as f32, bounds.high[axis] as f32]);
        self.nodes.push(Node { stand_ins: [0; LANES], ln_multiples: [0.0; LANES], bounds: rounded, next: 0 });

        let stand_ins = <[Member; LANES]>::try_from(&*members).unwrap_or_else(|_| {
            let axis = first_longest::<AXES>(from_fn(|axis| bounds.sides()[axis] * scales[axis]));
            // Near the middle of the range, but with whole groups on each side, and an eighth at least.
            let middle = (bounds.low[axis] + bounds.high[axis]) / 2.0;
            let below = members.iter().filter(|member| member.position[axis] < middle).count();
            let groups = members.len() / LANES;
            let fewest = groups.div_ceil(8);
            let first = LANES * ((below + LANES / 2) / LANES).clamp(fewest, groups - fewest);
            let order = |a: &Member, b: &Member, axis: usize| a.position[axis].total_cmp(&b.position[axis]);
            let (first, second) = Cut { axis, first }.split(members, order);
            let halves = [self.grow(first, scales, stream), self.grow(second, scales, stream)];
            stand_ins::choose(halves, &bounds, stream)
        });
        self.nodes[index].next = self.nodes.len() as u32;
        self.nodes[index].stand_ins = stand_ins.map(|member| member.event);
        self.nodes[index].ln_multiples = stand_ins.map(|member| (member.multiple as f32).ln());
        stand_ins
    }
}

/// One sum over a tree. It loads each block when the first event needs it.
struct Pass<'a> {
    tree: &'a Tree,
    pairs: &'a Pairs,
    judge: Judge,
    /// For each source, its rate at r = 0, and its rate far away times r^(2q).
    strengths: Vec<[f64; 2]>,
    loaded: Vec<Vec<OnceLock<Loaded>>>,
}

impl<'a> Pass<'a> {
    fn new(tree: &'a Tree, pairs: &'a Pairs) -> Self {
        let at = &pairs.at;
        let judge = Judge {
            c_days: at[LN_C].exp() as f32,
            p: at[P] as f32,
            taper_per_day: pairs.taper_per_day,
            d_km2: at[LN_D].exp() as f32,
            q: at[Q] as f32,
            gamma: at[GAMMA].abs() as f32,
            growth_drift: (far_growth(at) - tree.far_growth).abs() as f32,
        };
        let strengths = pairs.sources.par_iter().map(|source| {
            let near = (f64::from(source.log_weight) + at[LN_K] - at[LN_C]).exp();
            [near, near * f64::from(source.per_km2).powf(-at[Q])]
        });
        let loaded = tree.levels.iter().map(|blocks| blocks.iter().map(|_| OnceLock::new()).collect());
        Self { tree, pairs, judge, strengths: strengths.collect(), loaded: loaded.collect() }
    }

    /// Frees the blocks that from `time_days` on are always part of a larger one.
    fn unload_before(&mut self, time_days: f64) {
        for (loaded, larger) in self.loaded.iter_mut().zip(&self.tree.levels[1..]) {
            for (halves, _) in loaded.chunks_mut(2).zip(larger).filter(|(_, both)| both.is_old_at(time_days))
            {
                halves.fill_with(OnceLock::new);
            }
        }
    }

    /// Adds the groups that stand for everything before the event with index `index`.
    fn collect<'g>(
        &'g self,
        events: &[EtasEvent],
        index: usize,
        allowed_error: f64,
        groups: &mut Vec<&'g Group>,
    ) {
        let event = &events[index];
        let log2_allowed = allowed_error.log2() as f32;
        let earlier = events[..index].partition_point(|source| source.time_days < event.time_days);
        let mut first = 0;
        while first < earlier {
            // Of the blocks that start here, the largest that is old enough.
            let starting = self.tree.levels.iter().enumerate().map_while(|(level, blocks)| {
                let size = SMALLEST_BLOCK << level;
                let is_usable = |block: &&Block| first % size == 0 && block.is_old_at(event.time_days);
                let block = blocks.get(first / size).filter(is_usable)?;
                Some((block, &self.loaded[level][first / size], size))
            });
            let Some((block, loaded, size)) = starting.last() else {
                let end = earlier.min(first + SMALLEST_BLOCK);
                groups.extend(&self.pairs.groups[first / LANES..end.div_ceil(LANES)]);
                first = end;
                continue;
            };
            let loaded = loaded.get_or_init(|| self.load(block));
            let place = [event.point.x_km as f32, event.point.y_km as f32];
            let age_days = (event.time_days - block.times_days.high) as f32;
            let mut node = 0;
            while let Some(outline) = loaded.outlines.get(node) {
                let is_smallest = outline.next as usize == node + 1;
                if is_smallest || self.judge.log2_error(outline, place, age_days) < log2_allowed {
                    groups.push(&loaded.groups[node]);
                    node = outline.next as usize;
                } else {
                    node += 1;
                }
            }
            first += size;
        }
    }

    fn load(&self, block: &Block) -> Loaded {
        let group = |node: &Node| {
            Group::new(node.stand_ins.map(|event| &self.pairs.sources[event as usize]), &node.ln_multiples)
        };
        let mut sums = vec![[0.0; 2]; block.nodes.len()];
        let mut outlines = vec![Outline::default(); block.nodes.len()];
        // Backwards, a node's halves come before it.
        for (index, node) in block.nodes.iter().enumerate().rev() {
            let [near, far]: [f64; 2] = if node.next as usize == index + 1 {
                from_fn(|i| node.stand_ins.iter().map(|&event| self.strengths[event as usize][i]).sum())
            } else {
                from_fn(|i| sums[index + 1][i] + sums[block.nodes[index + 1].next as usize][i])
            };
            sums[index] = [near, far];
            let s_km2 = (far / near).powf(1.0 / self.pairs.at[Q]) as f32;
            outlines[index] =
                Outline { bounds: node.bounds, log2_peak: near.log2() as f32, s_km2, next: node.next };
        }
        Loaded { groups: block.nodes.iter().map(group).collect(), outlines }
    }
}

impl Judge {
    /// The likely error of a node's stand-ins at `place`, `age_days` after the last event of its block.
    #[inline]
    fn log2_error(&self, node: &Outline, place: [f32; 2], age_days: f32) -> f32 {
        let width = |axis: usize| node.bounds[axis][1] - node.bounds[axis][0];
        let gap_km = |axis: usize| {
            (node.bounds[axis][0] - place[axis]).max(place[axis] - node.bounds[axis][1]).max(0.0)
        };
        let nearest_km2 = gap_km(EAST).powi(2) + gap_km(NORTH).powi(2);
        let youngest_days = age_days - node.bounds[TIME][1];
        let in_time = self.c_days / (self.c_days + youngest_days); // 1/(1 + t/c)
        let in_space = node.s_km2 / (node.s_km2 + nearest_km2); // 1/(1 + r²/s)
        let log2_most = node.log2_peak + self.p * rough_log2(in_time) + self.q * rough_log2(in_space)
            - LOG2_E * self.taper_per_day * youngest_days;

        // The change in the logarithm of the kernel along each axis. Those in place come squared.
        let by_time = width(TIME) * (self.p / (self.c_days + youngest_days) + self.taper_per_day);
        let by_place =
            self.q.powi(2) * (width(EAST).powi(2) + width(NORTH).powi(2)) / (nearest_km2 + self.d_km2);
        let by_mag = width(MAG) / 2.0 * (self.growth_drift + self.q * self.gamma * in_space);
        let change_squared = by_time.powi(2) + by_place + by_mag.powi(2);
        log2_most + 1.5 * rough_log2((SMOOTHNESS * change_squared).min(1.0))
    }
}

/// Within 0.09, from the bits of the number.
#[inline]
fn rough_log2(value: f32) -> f32 {
    const ONE: i32 = 1_f32.to_bits() as i32;
    const PER_OCTAVE: f32 = (1 << 23) as f32;
    (value.to_bits() as i32 - ONE) as f32 / PER_OCTAVE
}
