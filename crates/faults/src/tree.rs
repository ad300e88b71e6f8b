//! A k-d tree whose leaves are runs of one array of nodes.

use std::array::from_fn;
use std::ops::Range;

use seismetry_spatial::Vector;
use seismetry_spatial::tree::{Bounds, Cut, arrange, even_run, first_longest};

/// A site, or a group of sites at their centre of mass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Node {
    pub(crate) position: Vector,
    /// About the number of events.
    pub(crate) mass: f32,
    /// The width of the cell within which its place is not known.
    pub(crate) blur_km: f32,
}

pub(crate) struct Tree {
    pub(crate) nodes: Vec<Node>,
    /// Branch 1 is the root, and branch b splits its nodes evenly between branches 2b and 2b + 1. These are the
    /// middles and half-sides of their boxes, with an array for each axis.
    pub(crate) middles: [Vec<f64>; 3],
    pub(crate) halves: [Vec<f64>; 3],
    /// Where each leaf's run starts, and last where all end.
    starts: Vec<u32>,
}

/// The most nodes in a leaf.
pub(crate) const LEAF: usize = 24;

impl Tree {
    /// The tree, and where in it each of `nodes` went.
    pub(crate) fn new(nodes: Vec<Node>) -> (Self, Vec<u32>) {
        let mut tagged: Vec<(Node, u32)> = nodes.into_iter().zip(0..).collect();
        let leaves = tagged.len().div_ceil(LEAF).next_power_of_two();
        let cut = |run: &[(Node, u32)], depth| {
            let sides = || Bounds::around(run.iter().map(|(node, _)| node.position.0)).sides();
            (depth < leaves.ilog2()).then(|| Cut { axis: first_longest(sides()), first: run.len() / 2 })
        };
        arrange(&mut tagged, cut, |(a, _), (b, _), axis| a.position.0[axis].total_cmp(&b.position.0[axis]));
        let mut moved_to = vec![0; tagged.len()];
        (0..).zip(&tagged).for_each(|(index, &(_, from))| moved_to[from as usize] = index);
        let mut nodes: Vec<Node> = tagged.into_iter().map(|(node, _)| node).collect();
        nodes.shrink_to_fit();

        let runs = (leaves..2 * leaves).map(|branch| even_run(nodes.len(), branch));
        let starts = [0].into_iter().chain(runs.clone().map(|run| run.end as u32)).collect();
        let boxes =
            Bounds::of_nodes(runs.map(|run| Bounds::around(nodes[run].iter().map(|node| node.position.0))));
        let middles = from_fn(|axis| boxes.iter().map(|of| (of.low[axis] + of.high[axis]) * 0.5).collect());
        let halves = from_fn(|axis| boxes.iter().map(|of| of.sides()[axis] * 0.5).collect());
        (Self { nodes, middles, halves, starts }, moved_to)
    }

    /// The number of leaves, which is also the branch of the first.
    pub(crate) fn leaves(&self) -> usize {
        self.starts.len() - 1
    }

    /// The nodes of a branch, if it is a leaf.
    #[inline]
    pub(crate) fn run(&self, branch: usize) -> Option<Range<usize>> {
        let leaf = branch.checked_sub(self.leaves())?;
        Some(self.starts[leaf] as usize..self.starts[leaf + 1] as usize)
    }

    /// Visits each node within `half_km` of `centre` along three unit `axes`.
    pub(crate) fn within_box(
        &self,
        centre: Vector,
        axes: [Vector; 3],
        half_km: [f64; 3],
        mut visit: impl FnMut(u32),
    ) {
        let spans = axes.map(|axis| Vector(axis.0.map(f64::abs)));
        let mut waiting = vec![1];
        while let Some(branch) = waiting.pop() {
            let [middle, half] = [&self.middles, &self.halves];
            let middle = Vector([middle[0][branch], middle[1][branch], middle[2][branch]]);
            let half = Vector([half[0][branch], half[1][branch], half[2][branch]]);
            let reach_km = |axis: usize| half_km[axis] + half.dot(spans[axis]);
            if (0..3).any(|axis| (middle - centre).dot(axes[axis]).abs() > reach_km(axis)) {
                continue;
            }
            let Some(run) = self.run(branch) else {
                waiting.extend([2 * branch + 1, 2 * branch]);
                continue;
            };
            for index in run {
                let offset = self.nodes[index].position - centre;
                let is_within = |axis: usize| offset.dot(axes[axis]).abs() <= half_km[axis];
                // A branch for each axis would be guessed wrong too often.
                if is_within(0) & is_within(1) & is_within(2) {
                    visit(index as u32);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use seismetry_numeric::simd_levels;

    use super::*;
    use crate::nearest::Nearest;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn searches_agree_with_a_scan(places in prop::collection::vec(prop::array::uniform3(-2.0..2.0_f64), 1..900)) {
            // Fifth powers crowd the nodes round the axes.
            let node = |place: &[f64; 3]| Node { position: Vector(place.map(|km| km.powi(5))), mass: 1.0, blur_km: 0.0 };
            let (tree, moved_to) = Tree::new(places.iter().map(node).collect());
            prop_assert!(places.iter().zip(moved_to).all(|(place, index)| tree.nodes[index as usize] == node(place)));

            let all = || 0..places.len() as u32;
            let mut searches = Vec::from_iter(simd_levels().into_iter().map(Nearest::new));
            for centre in tree.nodes.iter().map(|node| node.position) {
                let offset = |index: u32| tree.nodes[index as usize].position - centre;
                let mut scan: Vec<u32> = all().collect();
                scan.sort_by_key(|&index| (offset(index).squared() as f32).to_bits());
                scan.truncate(32);
                for nearest in &mut searches {
                    prop_assert_eq!(nearest.find(&tree, centre), &scan);
                }

                let axes = [Vector::EAST.spun(0.5), Vector::UP, Vector::EAST.spun(0.5).strike()];
                let half_km = [3.0, 1.0, 0.2];
                let mut inside = Vec::new();
                tree.within_box(centre, axes, half_km, |index| inside.push(index));
                let is_inside = |&index: &u32| (0..3).all(|axis| offset(index).dot(axes[axis]).abs() <= half_km[axis]);
                prop_assert_eq!(inside, all().filter(is_inside).collect::<Vec<_>>());
            }
        }
    }
}
