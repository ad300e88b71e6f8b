//! A balanced k-d tree over the places of candidate parents.
//!
//! A search waits mostly on memory, so the tree holds single precision, which serves for bounds.

use std::array::from_fn;

use rayon::prelude::*;
use seismetry_spatial::tree::{Bounds, Cut, arrange, greater, lesser};

use super::Proximity;
use crate::events::Located;
use crate::place::{Position, Surface};

/// Node 1 is the root, node k has the children 2k and 2k + 1, and the last half are leaves.
pub(crate) struct Tree<'a> {
    pub(crate) proximity: &'a Proximity,
    pub(super) surface: Surface,
    /// The candidates from first to last.
    pub(crate) timeline: &'a [Located],
    /// For each of those, its leaf.
    pub(super) leaf_of: Vec<usize>,
    /// For each node, the box round its candidates.
    pub(super) extents: Vec<Extent>,
    leaves: Vec<Leaf>,
    /// Indices in the timeline: leaf by leaf, and from first to last in each.
    order: Vec<usize>,
    leaf_size: usize,
}

pub(super) const ROOT: usize = 1;
/// The numbers in the widest vector of single precision.
pub(super) const LANES: usize = 16;
const LARGEST_LEAF: usize = 2 * LANES;

pub(super) type Leaf = [Group; LARGEST_LEAF / LANES];

/// Sixteen candidates.
#[repr(align(64))]
pub(super) struct Group {
    pub(super) position: [[f32; LANES]; 4],
    /// Since the first event of the timeline.
    pub(super) days: [f32; LANES],
    /// log₂ 10^(-b m).
    pub(super) log_weight: [f32; LANES],
}

/// A box, rounded outwards.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Extent(Bounds<f32, 4>);

#[derive(Clone, Copy)]
struct Site {
    position: [f32; 4],
    index: usize,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(timeline: &'a [Located], proximity: &'a Proximity, surface: Surface) -> Self {
        let site =
            |(index, event): (usize, &Located)| Site { position: event.position.map(|km| km as f32), index };
        let mut sites: Vec<Site> = timeline.par_iter().enumerate().map(site).collect();
        let count = timeline.len().div_ceil(LARGEST_LEAF).next_power_of_two();
        let leaf_size = timeline.len().div_ceil(count).max(1);
        let cut = |run: &[Site], depth: u32| {
            let leaves = count >> depth;
            (leaves > 1).then(|| Cut { axis: around(run).widest_axis(), first: leaf_size * leaves / 2 })
        };
        // Events at one place are split by time, which keeps the bounds of their nodes apart.
        arrange(&mut sites, cut, |a, b, axis| {
            a.position[axis].total_cmp(&b.position[axis]).then(a.index.cmp(&b.index))
        });
        sites.par_chunks_mut(leaf_size).for_each(|leaf| leaf.sort_unstable_by_key(|site| site.index));

        let mut leaf_of = vec![0; timeline.len()];
        for (node, leaf) in (count..).zip(sites.chunks(leaf_size)) {
            leaf.iter().for_each(|site| leaf_of[site.index] = node);
        }
        let leaf_box = |leaf: usize| around(sites.chunks(leaf_size).nth(leaf).unwrap_or_default());
        let extents = Bounds::of_nodes((0..count).map(leaf_box)).into_iter().map(Extent).collect();
        // The last candidate fills any spare lanes.
        let leaf = |sites: &[Site]| -> Leaf {
            from_fn(|group| {
                let events: [_; LANES] =
                    from_fn(|lane| &timeline[sites[(group * LANES + lane).min(sites.len() - 1)].index]);
                Group {
                    position: from_fn(|axis| events.map(|event| event.position[axis] as f32)),
                    days: events.map(|event| (event.time_days - timeline[0].time_days) as f32),
                    log_weight: events.map(|event| log_weight(proximity, event.mag) as f32),
                }
            })
        };
        let leaves = sites.par_chunks(leaf_size).map(leaf).collect();
        let order = sites.iter().map(|site| site.index).collect();
        Self { proximity, surface, timeline, leaf_of, extents, leaves, order, leaf_size }
    }

    /// The number of leaves, which is also the first leaf's node.
    #[inline]
    pub(super) fn first_leaf(&self) -> usize {
        self.extents.len() / 2
    }

    /// The groups of a leaf, if it is not empty.
    #[inline]
    pub(super) fn groups(&self, node: usize) -> &[Group] {
        self.leaves.get(node - self.first_leaf()).map_or(&[], |leaf| leaf)
    }

    #[inline]
    pub(super) fn candidate(&self, node: usize, offset: usize) -> &Located {
        &self.timeline[self.order[(node - self.first_leaf()) * self.leaf_size + offset]]
    }
}

/// log₂ 10^(-b m).
pub(super) fn log_weight(proximity: &Proximity, mag: f64) -> f64 {
    -proximity.b * mag * std::f64::consts::LOG2_10
}

impl Extent {
    /// The point of the box that is nearest to `position`.
    #[inline]
    pub(super) fn nearest(&self, position: &Position) -> Position {
        from_fn(|axis| lesser(greater(position[axis], self.0.low[axis].into()), self.0.high[axis].into()))
    }
}

/// The box round some sites, rounded outwards.
fn around(sites: &[Site]) -> Bounds<f32, 4> {
    let Bounds { low, high } = Bounds::around(sites.iter().map(|site| site.position));
    // The neighbours of zero are subnormal and slow, and far less than the least distance away.
    let widen = |km: f32, step: fn(f32) -> f32| if km.is_normal() { step(km) } else { km };
    Bounds { low: low.map(|km| widen(km, f32::next_down)), high: high.map(|km| widen(km, f32::next_up)) }
}
