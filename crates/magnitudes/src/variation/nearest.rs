//! The hundreds of events nearest to a place.
//!
//! A general index hands neighbours over one at a time, in order, which costs several times what a b-value of
//! them does. This k-d tree scans whole leaves, nearest first, and selects without sorting.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Kilometres from the middle of the catalogue, for which single precision is ample.
pub(super) type Position = [f32; 3];

/// Node k has the children 2k and 2k + 1, which share its events equally. The root is 1.
pub(super) struct Tree {
    events: Vec<(Position, u32)>,
    /// The least and the greatest corner of each node.
    boxes: Vec<[Position; 2]>,
    depth: u32,
}

/// A leaf holds from this many to twice as many.
const LEAF_EVENTS: usize = 48;

impl Tree {
    /// Each event has a number of its own. The tree is at least `least_depth` deep.
    pub(super) fn new(mut events: Vec<(Position, u32)>, least_depth: u32) -> Self {
        let depth = (events.len() / LEAF_EVENTS).max(1).ilog2().max(least_depth);
        split(&mut events, depth);
        let leaves = 1 << depth;
        let mut tree = Self { events, boxes: vec![[[0.0; 3]; 2]; 2 * leaves], depth };
        for node in (1..2 * leaves).rev() {
            tree.boxes[node] = match tree.boxes.get(2 * node..2 * node + 2) {
                Some(children) => [0, 1].map(|side| {
                    let extreme = if side == 0 { f32::min } else { f32::max };
                    [0, 1, 2].map(|axis| extreme(children[0][side][axis], children[1][side][axis]))
                }),
                None => bounds(tree.events[tree.range(node)].iter()),
            };
        }
        tree
    }

    /// All events, with those of each node together.
    pub(super) fn events(&self) -> &[(Position, u32)] {
        &self.events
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
        (
            found.iter().map(|&key| key as u32 as usize).collect(),
            f32::from_bits((farthest >> 32) as u32).sqrt(),
        )
    }

    fn square_to_box(&self, node: u32, centre: Position) -> f32 {
        let [least, greatest] = self.boxes[node as usize];
        square(|axis| (least[axis] - centre[axis]).max(centre[axis] - greatest[axis]).max(0.0))
    }

    fn range(&self, node: usize) -> Range<usize> {
        let halve = |range: Range<usize>, bit: u32| {
            let middle = range.start + range.len() / 2;
            if node >> bit & 1 == 0 { range.start..middle } else { middle..range.end }
        };
        (0..node.ilog2()).rev().fold(0..self.events.len(), halve)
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

/// Halves the events across their longest side, so many times.
fn split(events: &mut [(Position, u32)], times: u32) {
    /// So many show which side is longest.
    const SAMPLE: usize = 32;
    if times == 0 || events.len() < 2 {
        return;
    }
    let [least, greatest] = bounds(events.iter().step_by(events.len() / SAMPLE + 1));
    let side = |axis: &usize| greatest[*axis] - least[*axis];
    let axis = (0..3).max_by(|a, b| side(a).total_cmp(&side(b))).unwrap_or(0);
    let middle = events.len() / 2;
    events.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (first, second) = events.split_at_mut(middle);
    rayon::join(|| split(first, times - 1), || split(second, times - 1));
}

fn bounds<'a>(events: impl Iterator<Item = &'a (Position, u32)>) -> [Position; 2] {
    events.fold([[f32::INFINITY; 3], [f32::NEG_INFINITY; 3]], |[least, greatest], (position, _)| {
        [
            [0, 1, 2].map(|axis| least[axis].min(position[axis])),
            [0, 1, 2].map(|axis| greatest[axis].max(position[axis])),
        ]
    })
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
