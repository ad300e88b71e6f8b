//! The hundreds of events nearest to a place.
//!
//! A general index hands neighbours over one at a time, in order, which costs several times what a b-value of
//! them does. This k-d tree scans whole leaves, nearest first, and selects without sorting.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use seismetry_spatial::tree::{Bounds, Cut, arrange, even_run};

/// Kilometres from the middle of the catalogue, for which single precision is ample.
pub(super) type Position = [f32; 3];

/// Node k has the children 2k and 2k + 1, which share its events equally. The root is 1.
pub(super) struct Tree {
    /// All events, with those of each node together.
    pub(super) events: Vec<(Position, u32)>,
    /// The box round each node.
    boxes: Vec<Bounds<f32, 3>>,
    depth: u32,
}

/// A leaf holds from this many to twice as many.
const LEAF_EVENTS: usize = 48;
/// So many of a node's events show which side is longest.
const SAMPLE: usize = 32;

impl Tree {
    /// Each event has a number of its own. The tree is at least `least_depth` deep.
    pub(super) fn new(mut events: Vec<(Position, u32)>, least_depth: u32) -> Self {
        let depth = (events.len() / LEAF_EVENTS).max(1).ilog2().max(least_depth);
        let cut = |run: &[(Position, u32)], level| {
            let sample = run.iter().step_by(run.len() / SAMPLE + 1).map(|event| event.0);
            (level < depth).then(|| Cut { axis: Bounds::around(sample).widest_axis(), first: run.len() / 2 })
        };
        arrange(&mut events, cut, |a, b, axis| a.0[axis].total_cmp(&b.0[axis]));
        let leaf = |node| Bounds::around(events[even_run(events.len(), node)].iter().map(|event| event.0));
        let boxes = Bounds::of_nodes((1 << depth..2 << depth).map(leaf));
        Self { events, boxes, depth }
    }

    /// Where the events of each node at this depth are.
    pub(super) fn level(&self, depth: u32) -> Vec<Range<usize>> {
        (1 << depth..2 << depth).map(|node| self.range(node)).collect()
    }

    /// The numbers of the `count` events nearest to `centre` and within `radius`, and the distance of the
    /// farthest. Of equally distant events, those with lower numbers are taken.
    pub(super) fn nearest(&self, centre: Position, count: usize, radius: f32) -> (Vec<usize>, f32) {
        // Squares that are not negative have the order of their bits, so one integer holds a square and a number.
        let key = |square: f32, number: u32| u64::from(square.to_bits()) << 32 | u64::from(number);
        let mut limit = key(radius * radius, u32::MAX);
        let mut found: Vec<u64> = Vec::new();
        let mut waiting = BinaryHeap::from([Reverse(key(self.square_to_box(1, centre), 1))]);
        while let Some(Reverse(next)) = waiting.pop().filter(|next| next.0 >> 32 <= limit >> 32) {
            let node = next as u32;
            if node >> self.depth == 0 {
                let children =
                    [2 * node, 2 * node + 1].map(|child| key(self.square_to_box(child, centre), child));
                waiting.extend(children.into_iter().filter(|child| child >> 32 <= limit >> 32).map(Reverse));
                continue;
            }
            let leaf = &self.events[self.range(node as usize)];
            let mut kept = found.len();
            found.resize(kept + leaf.len(), 0);
            // Written and then perhaps overwritten, because a branch here would be guessed wrong too often.
            for &(position, number) in leaf {
                found[kept] = key(square(|axis| position[axis] - centre[axis]), number);
                kept += usize::from(found[kept] <= limit);
            }
            found.truncate(kept);
            if kept >= count.saturating_add(count / 2) {
                limit = keep_least(&mut found, count);
            }
        }
        let farthest = keep_least(&mut found, count);
        let numbers = found.iter().map(|&key| key as u32 as usize).collect();
        (numbers, f32::from_bits((farthest >> 32) as u32).sqrt())
    }

    fn square_to_box(&self, node: u32, centre: Position) -> f32 {
        self.boxes[node as usize].squared_gap(&Bounds::at(centre))
    }

    fn range(&self, node: usize) -> Range<usize> {
        even_run(self.events.len(), node)
    }
}

#[inline]
fn square(difference: impl Fn(usize) -> f32) -> f32 {
    difference(0).powi(2) + difference(1).powi(2) + difference(2).powi(2)
}

/// Keeps the `count` least keys, and gives the greatest of them.
fn keep_least(keys: &mut Vec<u64>, count: usize) -> u64 {
    if keys.len() <= count {
        return keys.iter().copied().max().unwrap_or(0);
    }
    let greatest = *keys.select_nth_unstable(count - 1).1;
    keys.truncate(count);
    greatest
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use seismetry_numeric::Seed;

    use super::*;

    #[test]
    fn the_tree_finds_what_a_sort_finds() {
        let mut stream = Seed::new(1).stream(0);
        // Whole kilometres make many ties.
        let mut position = || [40_u8, 15, 3].map(|most| f32::from(stream.random_range(0..most)));
        for events in [1, 30, 3000] {
            let events: Vec<_> = (0..events).map(|number| (position(), number)).collect();
            let tree = Tree::new(events.clone(), 3);
            for (count, radius) in [(1, 99.0), (70, 99.0), (400, 5.0), (400, 99.0), (5000, 12.0)].repeat(6) {
                let centre = position();
                let distance = |event: &(Position, u32)| square(|axis| event.0[axis] - centre[axis]).sqrt();
                let mut plain: Vec<_> = events.iter().filter(|event| distance(event) <= radius).collect();
                plain.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
                plain.truncate(count);
                let (mut found, farthest) = tree.nearest(centre, count, radius);
                assert_eq!(farthest, plain.last().map_or(0.0, |event| distance(event)));
                found.sort_unstable();
                plain.sort_by_key(|event| event.1);
                assert!(plain.iter().map(|event| event.1 as usize).eq(found));
            }
        }
    }
}
