//! The catalogue at every scale: levels of ever fewer nodes, each node with the plane around it.
//!
//! A level comes from the one below by Ward's rule, which merges first the neighbours that add least
//! to the scatter: m₁ m₂ d² / (m₁ + m₂). A tight swarm soon becomes one node, and on a fault the
//! density of nodes goes as the square root of that of events. No length has to be chosen.

use std::mem::replace;

use rayon::prelude::*;
use seismetry_numeric::{Progress, Stage, simd_level};
use seismetry_spatial::Space;

use crate::local_plane::{LocalPlane, NEIGHBOURS, Pairs};
use crate::nearest::Nearest;
use crate::patches::{self, LINKS, Links, Patch};
use crate::sites::NONE;
use crate::tree::{Node, Tree};

pub(crate) struct Level {
    pub(crate) tree: Tree,
    /// One for each node, or none at all if the level has too few nodes to show a plane.
    pub(crate) planes: Vec<LocalPlane>,
    pub(crate) patches: Vec<Patch>,
    /// For each node one of its sites. Together they sample the catalogue, and the sparse parts most fully.
    pub(crate) delegates: Vec<u32>,
    /// Each node's index in the next level. The last level is one node, and has none.
    pub(crate) parents: Vec<u32>,
}

/// The fewest nodes that can show a plane.
pub(crate) const LEAST_NODES: usize = 20;
/// Each level has this many times fewer nodes, so its scale is about 1.6 times greater.
pub(crate) const THINNING: f64 = 2.5;
/// Each node may merge with this many nearest. Their groups then hold at least four.
const PARTNERS: usize = 3;
/// On a level with more nodes, each plane also serves the node's nearest others. Their neighbourhoods would be
/// almost the same, and these levels take most of the time.
const MOST_OWN_PLANES: usize = 20_000;
const SERVED: usize = 2;

/// The nodes that one thread takes at a time.
const BATCH: usize = 256;

/// The levels from the sites up, and where in the first each site went.
pub(crate) fn build(sites: Vec<Node>, space: Space, progress: &Progress) -> (Vec<Level>, Vec<u32>) {
    let counts = std::iter::successors(Some(sites.len()), |&count| (count > 1).then(|| next_count(count)));
    let stage = progress.stage("local planes", counts.sum::<usize>() as u64);
    let (mut tree, moved_to) = Tree::new(sites);
    let mut levels = Vec::new();
    let mut delegates = Vec::from_iter(0..tree.nodes.len() as u32);
    while tree.nodes.len() > 1 {
        let (mut planes, links) = survey(&tree, space, 1, Some(&stage));
        if planes.len() < LEAST_NODES {
            planes.clear();
        }
        // Among so many sites the smallest faults are left to the next level, on which they still have a patch.
        let has_patches = !levels.is_empty() || planes.len() <= MOST_OWN_PLANES;
        let (patches, (groups, mut parents)) = rayon::join(
            || if has_patches { patches::grow(&tree.nodes, &planes, &links) } else { Vec::new() },
            || merge(&tree.nodes, &links, &stage),
        );
        drop(links);
        let (next, moved_to) = Tree::new(groups);
        parents.iter_mut().for_each(|parent| *parent = moved_to[*parent as usize]);
        let mut heaviest = vec![(0.0, NONE); next.nodes.len()];
        for ((node, &parent), &site) in tree.nodes.iter().zip(&parents).zip(&delegates) {
            let best = &mut heaviest[parent as usize];
            *best = if node.mass > best.0 { (node.mass, site) } else { *best };
        }
        let delegates = replace(&mut delegates, heaviest.into_iter().map(|(_, site)| site).collect());
        levels.push(Level { tree: replace(&mut tree, next), planes, patches, delegates, parents });
    }
    stage.advance(1);
    levels.push(Level { tree, planes: Vec::new(), patches: Vec::new(), delegates, parents: Vec::new() });
    (levels, moved_to)
}

/// The `values` of some nodes, in the order that those were `moved_to`.
pub(crate) fn moved<T: Copy>(values: &[T], moved_to: &[u32]) -> Vec<T> {
    let mut moved = values.to_vec();
    values.iter().zip(moved_to).for_each(|(&value, &index)| moved[index as usize] = value);
    moved
}

/// The plane and the nearest neighbours of one node in every `stride`.
pub(crate) fn survey(
    tree: &Tree,
    space: Space,
    stride: usize,
    stage: Option<&Stage<'_>>,
) -> (Vec<LocalPlane>, Vec<Links>) {
    let count = tree.nodes.len().div_ceil(stride);
    let mut planes = vec![LocalPlane::default(); count];
    let mut links = vec![[NONE; LINKS]; count];
    let served = if count > MOST_OWN_PLANES { SERVED } else { 0 };
    let batches = planes.par_chunks_mut(BATCH).zip(links.par_chunks_mut(BATCH)).enumerate();
    batches.for_each(|(batch, (planes, links))| {
        let mut nearest = Nearest::new(simd_level());
        let mut pairs = Pairs::new(simd_level(), space);
        let first = batch * BATCH;
        for place in 0..planes.len() {
            if links[place][0] != NONE {
                continue;
            }
            let index = (first + place) * stride;
            let members = nearest.find(tree, tree.nodes[index].position);
            planes[place] = pairs.plane(&tree.nodes, members);
            let others = members.iter().filter(|&&member| member as usize != index);
            links[place].iter_mut().zip(others).for_each(|(link, &member)| *link = member);
            for other in links[place].into_iter().take(served) {
                let Some(slot) = (other as usize)
                    .checked_sub(first)
                    .filter(|&slot| links.get(slot).is_some_and(|links| links[0] == NONE))
                else {
                    continue;
                };
                (planes[slot], links[slot]) = (planes[place], links_among(&tree.nodes, other, members));
            }
        }
        stage.inspect(|stage| stage.advance(planes.len() as u64));
    });
    (planes, links)
}

/// Those of the `members` that are nearest to this one of them.
fn links_among(nodes: &[Node], node: u32, members: &[u32]) -> Links {
    let mut keys = [u32::MAX; NEIGHBOURS];
    for ((key, &member), place) in
        keys.iter_mut().zip(members).zip(0..).filter(|((_, member), _)| **member != node)
    {
        let squared = (nodes[member as usize].position - nodes[node as usize].position).squared() as f32;
        // The last bits of the distance make way for the place, so that no two keys are equal.
        *key = squared.to_bits() & !(NEIGHBOURS as u32 - 1) | place;
    }
    let mut links = [NONE; LINKS + 1];
    for (key, &member) in keys.iter().zip(members) {
        links[(keys.iter().map(|other| u32::from(other < key)).sum::<u32>() as usize).min(LINKS)] = member;
    }
    std::array::from_fn(|rank| links[rank])
}

fn next_count(count: usize) -> usize {
    (count as f64 / THINNING).ceil() as usize
}

/// The nodes of the next level, and the one that each of these joins.
fn merge(nodes: &[Node], links: &[Links], stage: &Stage<'_>) -> (Vec<Node>, Vec<u32>) {
    /// Merging in rounds, each with a limit this much above the last, is near to merging in strict order.
    const LIMIT_GROWTH: f64 = 1.5;
    let partners =
        |node: u32| links[node as usize][..PARTNERS].iter().copied().filter(|&other| other != NONE);
    let edges_of = |first: usize| {
        let mut edges = Vec::with_capacity(PARTNERS * BATCH);
        for node in first as u32..nodes.len().min(first + BATCH) as u32 {
            for other in
                partners(node).filter(|&other| node < other || partners(other).all(|back| back != node))
            {
                edges.push((
                    (ward_cost(nodes[node as usize], nodes[other as usize]) as f32).to_bits(),
                    node,
                    other,
                ));
            }
        }
        edges
    };
    let mut edges =
        (0..nodes.len()).into_par_iter().step_by(BATCH).map(edges_of).collect::<Vec<_>>().concat();
    edges.par_sort_unstable();
    let cost = |bits: u32| f64::from(f32::from_bits(bits));

    let mut groups = nodes.to_vec();
    let mut leaders: Vec<u32> = (0..nodes.len() as u32).collect();
    let mut merges_left = nodes.len() - next_count(nodes.len());
    let mut limit = cost(edges[edges.len() / 4].0);
    while merges_left > 0 && !edges.is_empty() {
        let mut cheapest_left = f64::INFINITY;
        edges.retain_mut(|(known_cost, a, b)| {
            // A cost is looked at anew only when the limit has passed what it was last.
            if merges_left > 0 && cost(*known_cost) <= limit {
                let [a, b] = [*a, *b].map(|node| leader(&mut leaders, node) as usize);
                if a == b {
                    return false;
                }
                *known_cost = (ward_cost(groups[a], groups[b]) as f32).to_bits();
                if cost(*known_cost) <= limit {
                    groups[a] = union(groups[a], groups[b]);
                    leaders[b] = a as u32;
                    merges_left -= 1;
                    return false;
                }
            }
            cheapest_left = cheapest_left.min(cost(*known_cost));
            true
        });
        limit = (LIMIT_GROWTH * limit).max(cheapest_left);
        stage.advance(0);
    }

    let mut parents = vec![NONE; nodes.len()];
    let mut merged = Vec::with_capacity(next_count(nodes.len()));
    for node in 0..nodes.len() {
        let leader = leader(&mut leaders, node as u32) as usize;
        if parents[leader] == NONE {
            parents[leader] = merged.len() as u32;
            merged.push(groups[leader]);
        }
        parents[node] = parents[leader];
    }
    (merged, parents)
}

fn ward_cost(a: Node, b: Node) -> f64 {
    f64::from(a.mass * b.mass / (a.mass + b.mass)) * (a.position - b.position).squared()
}

fn union(a: Node, b: Node) -> Node {
    let mass = a.mass + b.mass;
    let share = f64::from(b.mass) / (f64::from(a.mass) + f64::from(b.mass));
    // A mean of roots, so that a few wild errors do not blur the whole group.
    let blur_km = ((a.mass * a.blur_km.sqrt() + b.mass * b.blur_km.sqrt()) / mass).powi(2);
    Node { position: a.position + (b.position - a.position) * share, mass, blur_km }
}

/// The member that stands for a group, in a forest in which each points towards it.
fn leader(leaders: &mut [u32], mut member: u32) -> u32 {
    while leaders[member as usize] != member {
        leaders[member as usize] = leaders[leaders[member as usize] as usize];
        member = leaders[member as usize];
    }
    member
}
