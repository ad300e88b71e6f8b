//! A k-d tree with sixteen children to a branch, and sixteen sites to a leaf.

use std::array::from_fn;

use rayon::prelude::*;
use seismetry_spatial::tree::{Bounds, Cut, arrange};

use crate::events::Located;
use crate::neighbours::tree::LANES;
use crate::place::Position;

/// One value for each copy, child or site.
pub(super) type Lanes = [f64; LANES];

/// The places of some events. A *site* is an event's number in the order of the leaves.
///
/// Site s lies in leaf s / 16, leaf k below branch k / 16 of the lowest level, and so on up.
pub(crate) struct Places {
    /// For each site, the index of its event.
    pub(super) events: Vec<usize>,
    pub(super) positions: Vec<Position>,
    /// The same, with an array for each coordinate.
    pub(super) leaves: Vec<[Lanes; 4]>,
    /// From the parents of the leaves up to the root, which is alone on its level.
    pub(super) branches: Vec<Vec<Branch>>,
    sites_by_rank: Vec<u32>,
}

/// The boxes round a branch's children, by coordinate and rounded outwards. The last child fills any spare lanes.
#[repr(align(64))]
pub(super) struct Branch {
    pub(super) low: [[f32; LANES]; 4],
    pub(super) high: [[f32; LANES]; 4],
}

const NO_SITE: u32 = u32::MAX;

impl Places {
    /// `None` if there are no events, or too many to number in 32 bits.
    pub(crate) fn new(events: &[Located]) -> Option<Self> {
        u32::try_from(events.len()).ok()?;
        let mut sites_by_rank = vec![NO_SITE; events.iter().map(|event| event.rank).max()? + 1];
        let mut sites: Vec<(usize, Position)> =
            events.iter().map(|event| event.position).enumerate().collect();
        arrange(&mut sites, cut, |a, b, axis| a.1[axis].total_cmp(&b.1[axis]));
        let (order, positions): (Vec<usize>, Vec<Position>) = sites.into_iter().unzip();
        for (site, &event) in (0..).zip(&order) {
            sites_by_rank[events[event].rank] = site;
        }

        let leaves: Vec<_> = positions.par_chunks(LANES).map(by_coordinate).collect();
        let mut boxes =
            Vec::from_iter(positions.chunks(LANES).map(|leaf| Bounds::around(leaf.iter().copied())));
        let mut branches = Vec::new();
        while branches.is_empty() || boxes.len() > 1 {
            branches.push(boxes.chunks(LANES).map(Branch::new).collect());
            let joined = |children: &[Bounds<f64, 4>]| children.iter().copied().reduce(Bounds::join);
            boxes = boxes.chunks(LANES).filter_map(joined).collect();
        }
        Some(Self { events: order, positions, leaves, branches, sites_by_rank })
    }

    /// The site of the event with this rank, or a number that no site has.
    #[inline]
    pub(super) fn site_of_rank(&self, rank: usize) -> u32 {
        self.sites_by_rank.get(rank).copied().unwrap_or(NO_SITE)
    }
}

/// Halves the sites across their widest axis, always between two nodes.
fn cut(sites: &[(usize, Position)], _depth: u32) -> Option<Cut> {
    (sites.len() > LANES).then(|| {
        let sites_per_node = LANES.pow((sites.len() - 1).ilog(LANES));
        let axis = Bounds::around(sites.iter().map(|site| site.1)).widest_axis();
        Cut { axis, first: sites.len().div_ceil(sites_per_node) / 2 * sites_per_node }
    })
}

impl Branch {
    fn new(children: &[Bounds<f64, 4>]) -> Self {
        let widened = |corners: Vec<Position>, outwards: f32| {
            let widen = |km: f64| km as f32 + outwards * 2.0 * f32::EPSILON * km.abs() as f32;
            by_coordinate(&corners).map(|lanes| lanes.map(widen))
        };
        let (low, high) = children.iter().map(|child| (child.low, child.high)).unzip();
        Self { low: widened(low, -1.0), high: widened(high, 1.0) }
    }
}

/// From 1 to 16 positions, with the last repeated to fill the lanes.
fn by_coordinate(positions: &[Position]) -> [Lanes; 4] {
    from_fn(|axis| from_fn(|lane| positions[lane.min(positions.len() - 1)][axis]))
}
