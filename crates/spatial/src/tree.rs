//! The one way to build a k-d tree.
//!
//! A tree here is an order of its sites: [`arrange`] cuts them in two across an axis, and each part again, so
//! every node is a run of one slice. [`Bounds`] are the boxes round those runs. A search chooses where to cut,
//! as its leaves must fill its vectors, and walks the tree in its own way.
//!
//! ```
//! use seismetry_spatial::tree::{Bounds, Cut, arrange};
//!
//! let mut sites = [[9.0_f64, 0.0], [0.0, 1.0], [8.0, 1.0], [1.0, 0.0]];
//! let cut = |run: &[[f64; 2]], _depth| {
//!     let axis = Bounds::around(run.iter().copied()).widest_axis();
//!     (run.len() > 2).then_some(Cut { axis, first: run.len() / 2 })
//! };
//! arrange(&mut sites, cut, |a, b, axis| a[axis].total_cmp(&b[axis]));
//! assert_eq!(Bounds::around(sites[..2].iter().copied()).high, [1.0, 1.0]);
//! ```

use std::array::from_fn;
use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Mul, Range, Sub};

/// Where to cut a run of sites in two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    /// The axis to cut across.
    pub axis: usize,
    /// How many sites, the lowest along that axis, make the first part.
    pub first: usize,
}

/// A box with its sides along `N` axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds<T, const N: usize> {
    /// The least of each coordinate.
    pub low: [T; N],
    /// The greatest.
    pub high: [T; N],
}

/// Below this many sites, a second thread is not worth waking.
const SITES_FOR_A_THREAD: usize = 1 << 12;

/// Puts `sites` in the order of a tree, which does not depend on the number of threads.
///
/// `cut` is given a node's sites and its depth, from 0, and gives `None` for a leaf. `order` compares two sites
/// along an axis.
pub fn arrange<S: Send>(
    sites: &mut [S],
    cut: impl Fn(&[S], u32) -> Option<Cut> + Sync,
    order: impl Fn(&S, &S, usize) -> Ordering + Sync,
) {
    arrange_from(sites, 0, &cut, &order);
}

fn arrange_from<S: Send>(
    sites: &mut [S],
    depth: u32,
    cut: &(impl Fn(&[S], u32) -> Option<Cut> + Sync),
    order: &(impl Fn(&S, &S, usize) -> Ordering + Sync),
) {
    let Some(here) = cut(sites, depth) else { return };
    let is_small = sites.len() < SITES_FOR_A_THREAD;
    let (first, second) = here.split(sites, order);
    let go_on = |part: &mut [S]| arrange_from(part, depth + 1, cut, order);
    if is_small {
        go_on(first);
        go_on(second);
    } else {
        rayon::join(|| go_on(first), || go_on(second));
    }
}

impl Cut {
    /// One step of [`arrange`], for a tree that has work of its own at each node.
    pub fn split<S>(
        self,
        sites: &mut [S],
        order: impl Fn(&S, &S, usize) -> Ordering,
    ) -> (&mut [S], &mut [S]) {
        if self.first < sites.len() {
            sites.select_nth_unstable_by(self.first, |a, b| order(a, b, self.axis));
        }
        sites.split_at_mut(self.first.min(sites.len()))
    }
}

/// The run of a node, if every cut is at `len / 2`. The root is 1, and node k has the children 2k and 2k + 1.
#[inline]
pub fn even_run(sites: usize, node: usize) -> Range<usize> {
    let halve = |run: Range<usize>, bit: u32| {
        let middle = run.start + run.len() / 2;
        if node >> bit & 1 == 0 { run.start..middle } else { middle..run.end }
    };
    (0..node.max(1).ilog2()).rev().fold(0..sites, halve)
}

impl<T, const N: usize> Bounds<T, N>
where
    T: Copy + PartialOrd + From<f32> + Sub<Output = T> + Mul<Output = T> + Sum,
{
    /// The box that is just one point.
    #[inline]
    pub fn at(point: [T; N]) -> Self {
        Self { low: point, high: point }
    }

    /// The least box that holds `points`. With none, it is infinitely far from everything.
    #[inline]
    pub fn around(points: impl IntoIterator<Item = [T; N]>) -> Self {
        let empty = Self { low: [f32::INFINITY.into(); N], high: [f32::NEG_INFINITY.into(); N] };
        points.into_iter().map(Self::at).fold(empty, Self::join)
    }

    /// The box of every node, from those of the leaves, which are a power of two in number.
    ///
    /// Nodes are numbered as for [`even_run`], so the last half are the leaves.
    pub fn of_nodes(leaves: impl ExactSizeIterator<Item = Self>) -> Vec<Self> {
        let first_leaf = leaves.len();
        let mut nodes = vec![Self::around([]); first_leaf];
        nodes.extend(leaves);
        for node in (1..first_leaf).rev() {
            nodes[node] = nodes[2 * node].join(nodes[2 * node + 1]);
        }
        nodes
    }

    /// The least box that holds both.
    #[inline]
    pub fn join(self, other: Self) -> Self {
        Self {
            low: from_fn(|axis| lesser(self.low[axis], other.low[axis])),
            high: from_fn(|axis| greater(self.high[axis], other.high[axis])),
        }
    }

    /// The width along each axis.
    #[inline]
    pub fn sides(&self) -> [T; N] {
        from_fn(|axis| self.high[axis] - self.low[axis])
    }

    /// The axis of the longest side, and the last of several such.
    pub fn widest_axis(&self) -> usize {
        let sides = self.sides();
        (1..N).fold(0, |widest, axis| if sides[axis] >= sides[widest] { axis } else { widest })
    }

    /// The square of the least distance between a point of this box and one of the other.
    #[inline]
    pub fn squared_gap(&self, other: &Self) -> T {
        let apart =
            |axis: usize| greater(self.low[axis] - other.high[axis], other.low[axis] - self.high[axis]);
        (0..N).map(|axis| greater(apart(axis), 0.0.into())).map(|gap| gap * gap).sum()
    }

    /// The square of the greatest such distance. With the box itself, that is its diagonal.
    #[inline]
    pub fn squared_span(&self, other: &Self) -> T {
        let span =
            |axis: usize| greater(self.high[axis] - other.low[axis], other.high[axis] - self.low[axis]);
        (0..N).map(span).map(|span| span * span).sum()
    }
}

/// The axis of the longest of these sides, and the first of several such.
pub fn first_longest<const N: usize>(sides: [f64; N]) -> usize {
    (1..N).fold(0, |longest, axis| if sides[axis] > sides[longest] { axis } else { longest })
}

/// Unlike `f64::min`, which looks out for NaN, this is one instruction.
#[inline(always)]
pub fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// The same for `f64::max`.
#[inline(always)]
pub fn greater<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use seismetry_numeric::Seed;

    use super::*;
    use crate::Vector;

    /// Whole kilometres make many ties.
    fn sites(count: usize, seed: u64) -> Vec<[f64; 3]> {
        let mut stream = Seed::new(seed).stream(0);
        (0..count).map(|_| [90_u8, 40, 7].map(|most| f64::from(stream.random_range(0..most)))).collect()
    }

    #[test]
    fn every_node_is_cut_across_its_widest_axis_and_has_its_own_box() {
        const DEPTH: u32 = 6;
        for count in [1, 50, 3 * SITES_FOR_A_THREAD + 1] {
            let mut arranged = sites(count, 1);
            let cut = |run: &[[f64; 3]], depth| {
                let axis = Bounds::around(run.iter().copied()).widest_axis();
                (depth < DEPTH).then_some(Cut { axis, first: run.len() / 2 })
            };
            arrange(&mut arranged, cut, |a, b, axis| a[axis].total_cmp(&b[axis]));

            let plain = |node: usize| Bounds::around(arranged[even_run(count, node)].iter().copied());
            let boxes = Bounds::of_nodes((1 << DEPTH..2 << DEPTH).map(plain));
            for node in 1..1 << DEPTH {
                assert_eq!(boxes[node], plain(node));
                let axis = boxes[node].widest_axis();
                assert!(boxes[2 * node].high[axis] <= boxes[2 * node + 1].low[axis]);
            }
            let mut given = sites(count, 1);
            for sites in [&mut given, &mut arranged] {
                sites.sort_by_key(|site| site.map(f64::to_bits));
            }
            assert_eq!(arranged, given);
        }
    }

    #[test]
    fn boxes_bound_the_distances_of_their_pairs() {
        for seed in 0..100 {
            let sites = sites(5, seed);
            let (near, far) = sites.split_at(2);
            let [a, b] = [near, far].map(|run| Bounds::around(run.iter().copied()));
            for (&from, &to) in near.iter().flat_map(|from| far.iter().map(move |to| (from, to))) {
                let squared = (Vector(from) - Vector(to)).squared();
                assert!(a.squared_gap(&b) <= squared && squared <= a.squared_span(&b));
                assert_eq!(Bounds::at(from).squared_gap(&Bounds::at(to)), squared);
                assert_eq!(Bounds::at(from).squared_span(&Bounds::at(to)), squared);
            }
        }
    }

    #[test]
    fn equal_sides_are_told_apart_by_their_order() {
        let square = Bounds::around([[0.0, 0.0, 0.0], [2.0, 2.0, 1.0]]);
        assert_eq!((first_longest(square.sides()), square.widest_axis()), (0, 1));
    }
}
