//! Patches: neighbouring nodes of one level whose planes agree, and that lie in each other's plane.
//!
//! A flat patch compares each node with the mean of all so far. A curved one compares it only with the node that it
//! was reached from, and so follows a slab round its bend, at the risk of straying into something else.

use std::cmp::Reverse;

use seismetry_spatial::Vector;

use crate::local_plane::LocalPlane;
use crate::sites::NONE;
use crate::tree::Node;

/// A node's nearest others, from the nearest on, and then `NONE`.
pub(crate) type Links = [u32; LINKS];
/// Enough to step over the nodes that another fault, where it crosses, has turned.
pub(crate) const LINKS: usize = 12;

/// Where the search for a fault starts.
pub(crate) struct Patch {
    pub(crate) nodes: Vec<u32>,
    pub(crate) normal: Vector,
    /// The mean size of its neighbourhoods.
    pub(crate) size_km: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Dipping,
    /// Among the nodes that the dipping patches leave.
    Gentle,
    Curved,
}

const LEAST_SEED_SCORE: f32 = 0.15;
const LEAST_MEMBER_SCORE: f32 = 0.05;
/// From the plane that a node is compared with, and from the mean of a curved patch.
const LARGEST_TURN_DEG: f64 = 20.0;
const LARGEST_BEND_DEG: f64 = 60.0;
/// How far a node may lie from that plane, as a share of the size of its neighbourhoods.
const LARGEST_OFFSET: f64 = 0.3;
/// On a level with more nodes there are no curved patches, and small ones are left to the levels above.
const MANY_NODES: usize = 20_000;

pub(crate) fn grow(nodes: &[Node], planes: &[LocalPlane], links: &[Links]) -> Vec<Patch> {
    let is_fine = planes.len() > MANY_NODES;
    let mut is_taken = vec![false; planes.len()];
    let mut patches = Vec::new();
    for kind in [Kind::Dipping, Kind::Gentle].into_iter().chain((!is_fine).then_some(Kind::Curved)) {
        let score =
            |node: usize| if kind == Kind::Dipping { planes[node].planarity } else { planes[node].flatness };
        let (least_nodes, least_score) = match kind {
            Kind::Curved => (20, 2.0 * LEAST_MEMBER_SCORE),
            _ => (if is_fine { 10 } else { 6 }, LEAST_MEMBER_SCORE),
        };
        if kind == Kind::Curved {
            is_taken.fill(false);
        }
        let dips = |node: usize| planes[node].planarity >= LEAST_SEED_SCORE;
        let is_seed = |&node: &usize| score(node) >= LEAST_SEED_SCORE && dips(node) != (kind == Kind::Gentle);
        let mut seeds = Vec::from_iter((0..planes.len()).filter(is_seed));
        seeds.sort_unstable_by_key(|&node| (Reverse(score(node).to_bits()), node));
        let sums_of = |node: usize| Sums::default().with(nodes[node], planes[node], score(node));
        let mut members = Vec::new();
        for seed in seeds {
            if std::mem::replace(&mut is_taken[seed], true) {
                continue;
            }
            members.clear();
            members.push(seed as u32);
            let (mut sums, mut next, mut is_bent) = (sums_of(seed), 0, false);
            while let Some(&member) = members.get(next) {
                next += 1;
                for other in
                    links[member as usize].into_iter().filter(|&link| link != NONE).map(|link| link as usize)
                {
                    if is_taken[other] || score(other) < least_score {
                        continue;
                    }
                    let reference = if kind == Kind::Curved { sums_of(member as usize) } else { sums };
                    if reference.accepts(nodes[other], planes[other])
                        && sums.is_within(LARGEST_BEND_DEG, planes[other])
                    {
                        is_bent |= !sums.is_within(LARGEST_TURN_DEG, planes[other]);
                        sums = sums.with(nodes[other], planes[other], score(other));
                        is_taken[other] = true;
                        members.push(other as u32);
                    }
                }
            }
            if members.len() >= least_nodes && is_bent == (kind == Kind::Curved) {
                patches.push(Patch {
                    nodes: members.clone(),
                    normal: sums.normal,
                    size_km: sums.sizes_km / sums.weight,
                });
            } else if kind != Kind::Curved {
                members.iter().for_each(|&member| is_taken[member as usize] = false);
            }
        }
    }
    patches
}

/// Sums over the members so far, each weighted by its score and the root of its mass.
#[derive(Clone, Copy, Default)]
struct Sums {
    weight: f64,
    positions: Vector,
    normals: Vector,
    sizes_km: f64,
    /// The direction of the `normals`.
    normal: Vector,
}

impl Sums {
    fn with(self, node: Node, plane: LocalPlane, score: f32) -> Self {
        let weight = f64::from(score * node.mass.sqrt());
        let normals = self.normals + Vector::from_single(plane.normal).facing(self.normals) * weight;
        Self {
            weight: self.weight + weight,
            positions: self.positions + node.position * weight,
            normals,
            sizes_km: self.sizes_km + f64::from(plane.size_km) * weight,
            normal: normals.unit().unwrap_or_default(),
        }
    }

    #[inline(always)]
    fn is_within(&self, angle_deg: f64, plane: LocalPlane) -> bool {
        Vector::from_single(plane.normal).dot(self.normal).abs() >= angle_deg.to_radians().cos()
    }

    fn accepts(&self, node: Node, plane: LocalPlane) -> bool {
        let offset = (node.position * self.weight - self.positions).dot(self.normal).abs() / self.sizes_km;
        offset <= LARGEST_OFFSET && self.is_within(LARGEST_TURN_DEG, plane)
    }
}
