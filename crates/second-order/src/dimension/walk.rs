//! The walk down two trees at once that sorts their pairs into bins of distance.
//!
//! The boxes of two nodes give the least and the greatest distance of their pairs. Only the edges
//! between those two *cut* the pairs. If none does, all the pairs lie in one bin, and none need be
//! looked at. Otherwise the wider node is halved, and so on down to the leaves.

use std::ops::Range;

use super::tree::{Leaf, Node};

/// Below this many pairs, a second thread is not worth waking.
const PAIRS_FOR_A_THREAD: u64 = 1 << 22;

/// What is done with the pairs. Bin i holds squared distances above edge i - 1 and up to edge i.
///
/// `cuts` are the edges that may part the pairs. If there are none, the pairs lie in bin `cuts.start`.
pub(super) trait Tally: Send + Sized {
    /// Takes the pairs of two nodes at once, or returns `false` to be shown their parts.
    fn add_nodes(&mut self, a: &Node<'_>, b: &Node<'_>, cuts: Range<usize>) -> bool;
    /// Takes the pairs of two leaves, or of one with itself.
    fn add_leaves(&mut self, a: &Leaf, b: &Leaf, cuts: Range<usize>);
    /// An empty tally of the same shape, for another thread.
    fn blank(&mut self) -> Self;
    fn merge(&mut self, other: Self);
}

/// Shows `tally` each pair of a site of `a` and a site of `b`. If they are the same node, each
/// unordered pair is shown once. The calls do not depend on the number of threads.
pub(super) fn visit_pairs(a: &Node<'_>, b: &Node<'_>, squared_edges: &[f64], tally: &mut impl Tally) {
    visit(a, b, squared_edges, 0..squared_edges.len(), tally);
}

fn visit<T: Tally>(a: &Node<'_>, b: &Node<'_>, edges: &[f64], mut cuts: Range<usize>, tally: &mut T) {
    // Rounding is monotonic, and these take the same steps as a pair's distance, so they bound that
    // distance as computed and not only in theory.
    let (nearest, farthest) = (a.bounds.squared_gap(&b.bounds), a.bounds.squared_span(&b.bounds));
    while !cuts.is_empty() && edges[cuts.start] < nearest {
        cuts.start += 1;
    }
    while !cuts.is_empty() && edges[cuts.end - 1] >= farthest {
        cuts.end -= 1;
    }
    if tally.add_nodes(a, b, cuts.clone()) {
        return;
    }
    let mut visit_both = |first: [&Node<'_>; 2], second: [&Node<'_>; 2]| {
        let go = |[a, b]: [&Node<'_>; 2], tally: &mut T| visit(a, b, edges, cuts.clone(), tally);
        if a.pairs_with(b) < PAIRS_FOR_A_THREAD {
            go(first, tally);
            go(second, tally);
        } else {
            let mut other = tally.blank();
            rayon::join(|| go(first, tally), || go(second, &mut other));
            tally.merge(other);
        }
    };
    match (a.halves.as_deref(), b.halves.as_deref()) {
        (None, None) => tally.add_leaves(&a.leaves[0], &b.leaves[0], cuts),
        (Some([near, far]), _) if std::ptr::eq(a, b) => {
            visit_both([near, near], [far, far]);
            visit(near, far, edges, cuts, tally);
        }
        (Some([near, far]), Some(_)) if a.is_wider_than(b) => visit_both([near, b], [far, b]),
        (Some([near, far]), None) => visit_both([near, b], [far, b]),
        (_, Some([near, far])) => visit_both([a, near], [a, far]),
    }
}
