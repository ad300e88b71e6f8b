//! Patches: neighbouring nodes of one level whose planes agree, and that lie in each other's plane.

use std::cmp::Reverse;

use seismetry_spatial::Vector;

use crate::local_plane::LocalPlane;
use crate::sites::NONE;
use crate::tree::Node;

/// A node's nearest others, from the nearest on, and then `NONE`.
pub(crate) type Links = [u32; LINKS];
/// Enough to step over the nodes that another fault, where it crosses, has turned.
pub(crate) const LINKS: usize = 12;

const LEAST_SEED_PLANARITY: f32 = 0.15;
const LEAST_MEMBER_PLANARITY: f32 = 0.05;
const LARGEST_TURN_DEG: f64 = 20.0;
/// How far a node may lie from the patch's plane, as a share of the size of its neighbourhoods.
const LARGEST_OFFSET: f64 = 0.3;
const LEAST_PATCH_NODES: usize = 10;

/// Each node's patch, or `NONE`. Patches grow outwards from the most planar nodes first.
pub(crate) fn grow(nodes: &[Node], planes: &[LocalPlane], links: &[Links]) -> Vec<u32> {
    let least_cosine = LARGEST_TURN_DEG.to_radians().cos();
    let mut seeds: Vec<usize> =
        (0..planes.len()).filter(|&node| planes[node].planarity >= LEAST_SEED_PLANARITY).collect();
    seeds.sort_unstable_by_key(|&node| (Reverse(planes[node].planarity.to_bits()), node));
    let mut patches = vec![NONE; planes.len()];
    let mut count = 0;
    let mut members = Vec::new();
    for seed in seeds {
        if patches[seed] != NONE {
            continue;
        }
        let mut patch = Patch::default();
        patch.add(nodes[seed], planes[seed]);
        patches[seed] = count;
        members.clear();
        members.push(seed);
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            next += 1;
            for other in links[member].into_iter().filter(|&other| other != NONE).map(|other| other as usize)
            {
                if patches[other] == NONE && patch.accepts(nodes[other], planes[other], least_cosine) {
                    patch.add(nodes[other], planes[other]);
                    patches[other] = count;
                    members.push(other);
                }
            }
        }
        if members.len() >= LEAST_PATCH_NODES {
            count += 1;
        } else {
            members.iter().for_each(|&member| patches[member] = NONE);
        }
    }
    patches
}

/// Sums over the members so far, each weighted by its planarity and the root of its mass.
#[derive(Default)]
struct Patch {
    weight: f64,
    positions: Vector,
    normals: Vector,
    sizes_km: f64,
}

impl Patch {
    fn add(&mut self, node: Node, plane: LocalPlane) {
        let weight = f64::from(plane.planarity * node.mass.sqrt());
        self.weight += weight;
        self.positions += node.position * weight;
        self.normals += Vector::from_single(plane.normal).facing(self.normals) * weight;
        self.sizes_km += f64::from(plane.size_km) * weight;
    }

    fn accepts(&self, node: Node, plane: LocalPlane, least_cosine: f64) -> bool {
        let Some(normal) = self.normals.unit().filter(|_| plane.planarity >= LEAST_MEMBER_PLANARITY) else {
            return false;
        };
        let offset = (node.position * self.weight - self.positions).dot(normal).abs() / self.sizes_km;
        offset <= LARGEST_OFFSET && Vector::from_single(plane.normal).dot(normal).abs() >= least_cosine
    }
}
