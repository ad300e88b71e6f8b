use serde::Serialize;

use crate::reaches;

/// The shape of a tree of events. An event's depth is its number of links to the first event.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Topology {
    /// N: the number of events.
    pub size: usize,
    /// The number of events without children.
    pub leaves: usize,
    /// ⟨d⟩: the mean depth of the leaves, in links.
    pub mean_leaf_depth: f64,
    /// The greatest depth of any event, in links.
    pub max_depth: usize,
}

/// The two end members of families, which differ clearly from about 100 events, and the largest sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum FamilyType {
    /// A spray of few generations: ⟨d⟩ ≤ 5.
    BurstLike,
    /// Chains of many generations: ⟨d⟩ > 5.
    SwarmLike,
    /// The sequence of a large earthquake, whose tree is deep only because it holds so many events.
    Large,
}

impl FamilyType {
    /// Every type.
    pub const ALL: [Self; 3] = [Self::BurstLike, Self::SwarmLike, Self::Large];
}

/// The greatest ⟨d⟩ of a burst.
const DEEPEST_BURST: f64 = 5.0;
/// The paper's third class starts at this magnitude.
const LARGE_MAG: f64 = 7.0;
/// In the paper, trees with a lower ⟨d⟩/√N are sprays, and only mainshocks from this magnitude have them.
const DEEPEST_SPRAY: f64 = 0.2;
const LEAST_SPRAY_MAG: f64 = 4.7;

impl Topology {
    /// The shape of the tree in which event k has the parent `parents[k]`.
    ///
    /// `None` unless the first event alone has no parent, and each parent comes before its child.
    ///
    /// ```
    /// use seismetry_clusters::Topology;
    ///
    /// let chain = Topology::of(&[None, Some(0), Some(1), Some(2), Some(3)]).expect("it is a tree");
    /// assert_eq!(chain.mean_leaf_depth, 4.0);
    /// ```
    pub fn of(parents: &[Option<usize>]) -> Option<Self> {
        let (first, rest) = parents.split_first()?;
        let is_tree =
            first.is_none() && rest.iter().enumerate().all(|(k, parent)| parent.is_some_and(|p| p <= k));
        is_tree.then(|| Self::with_depths(parents).0)
    }

    /// δ = ⟨d⟩/√N, which evens out the growth of depth with size.
    pub fn normalised_depth(&self) -> f64 {
        self.mean_leaf_depth / (self.size as f64).sqrt()
    }

    /// B: the mean number of children of the events that have any. A single has none.
    pub fn branching(&self) -> Option<f64> {
        (self.size > 1).then(|| (self.size - 1) as f64 / (self.size - self.leaves) as f64)
    }

    /// The end member that ⟨d⟩ alone points to.
    pub fn family_type(&self) -> FamilyType {
        if self.mean_leaf_depth <= DEEPEST_BURST { FamilyType::BurstLike } else { FamilyType::SwarmLike }
    }

    /// The type of a cluster of this shape, whose mainshock has the magnitude `mag`.
    pub(crate) fn type_with_mainshock(&self, mag: f64) -> FamilyType {
        match self.family_type() {
            _ if self.size > 1 && reaches(mag, LARGE_MAG) => FamilyType::Large,
            FamilyType::SwarmLike
                if self.normalised_depth() < DEEPEST_SPRAY && reaches(mag, LEAST_SPRAY_MAG) =>
            {
                FamilyType::Large
            }
            end_member => end_member,
        }
    }

    /// The shape of a valid tree, and the depth of each event.
    pub(crate) fn with_depths(parents: &[Option<usize>]) -> (Self, Vec<usize>) {
        let size = parents.len();
        let (mut depths, mut is_leaf) = (vec![0; size], vec![true; size]);
        for (child, parent) in parents.iter().enumerate() {
            if let &Some(parent) = parent {
                depths[child] = depths[parent] + 1;
                is_leaf[parent] = false;
            }
        }
        let leaf_depths = || depths.iter().zip(&is_leaf).filter(|pair| *pair.1).map(|pair| *pair.0);
        let leaves = leaf_depths().count();
        let mean_leaf_depth = leaf_depths().map(|depth| depth as f64).sum::<f64>() / leaves as f64;
        (Self { size, leaves, mean_leaf_depth, max_depth: leaf_depths().max().unwrap_or(0) }, depths)
    }
}
