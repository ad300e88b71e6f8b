//! The catalogue at every scale: levels of ever fewer nodes, each node with the plane around it.
//!
//! A level comes from the one below by Ward's rule, which merges first the neighbours that add least
//! to the scatter: m₁ m₂ d² / (m₁ + m₂). A tight swarm soon becomes one node, and on a fault the
//! density of nodes goes as the square root of that of events. No length has to be chosen.

use rayon::prelude::*;
use seismetry_numeric::{Progress, Stage, simd_level};
use seismetry_spatial::Space;

use crate::local_plane::{LocalPlane, Pairs};
use crate::nearest::Nearest;
use crate::patches::{self, LINKS, Links};
use crate::sites::NONE;
use crate::tree::{Node, Tree};

pub(crate) struct Level {
    pub(crate) tree: Tree,
    /// One for each node, or none at all if the level has too few nodes to show a plane.
    pub(crate) planes: Vec<LocalPlane>,
    /// The patch of agreeing planes that each node is in, or `NONE`.
    pub(crate) patches: Vec<u32>,
    /// Each node's index in the next level. The last level is one node, and has none.
    pub(crate) parents: Vec<u32>,
}

/// The fewest nodes that can show a plane.
pub(crate) const LEAST_NODES: usize = 20;
/// Each level has this many times fewer nodes, so its scale is about 1.6 times greater.
const THINNING: f64 = 2.5;
/// Each node may merge with this many nearest. Their groups then hold at least four.
const PARTNERS: usize = 3;
/// The nodes that one thread takes at a time.
const BATCH: usize = 256;

/// The levels from the sites up, and where in the first each site went.
pub(crate) fn build(sites: Vec<Node>, space: Space, progress: &Progress) -> (Vec<Level>, Vec<u32>) {
    let counts = std::iter::successors(Some(sites.len()), |&count| (count > 1).then(|| next_count(count)));
    let stage = progress.stage("local planes", counts.sum::<usize>() as u64);
    let (mut tree, moved_to) = Tree::new(sites);
    let mut levels = Vec::new();
    while tree.nodes.len() > 1 {
        let (mut planes, links) = survey(&tree, space, 1, Some(&stage));
        if planes.len() < LEAST_NODES {
            planes.clear();
        }
        let (patches, (groups, mut parents)) = rayon::join(
            || patches::grow(&tree.nodes, &planes, &links),
            || merge(&tree.nodes, &links, &stage),
        );
        drop(links);
        let (next, moved_to) = Tree::new(groups);
        parents.iter_mut().for_each(|parent| *parent = moved_to[*parent as usize]);
        levels.push(Level { tree: std::mem::replace(&mut tree, next), planes, patches, parents });
    }
    stage.advance(1);
    levels.push(Level { tree, planes: Vec::new(), patches: Vec::new(), parents: Vec::new() });
    (levels, moved_to)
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
    let batches = planes.par_chunks_mut(BATCH).zip(links.par_chunks_mut(BATCH)).enumerate();
    batches.for_each(|(batch, (planes, links))| {
        let mut nearest = Nearest::new(simd_level());
        let mut pairs = Pairs::new(simd_level(), space);
        for (place, (plane, links)) in (batch * BATCH..).zip(planes.iter_mut().zip(links)) {
            let index = place * stride;
            let members = nearest.find(tree, tree.nodes[index].position);
            *plane = pairs.plane(&tree.nodes, members);
            let others = members.iter().filter(|&&member| member as usize != index);
            links.iter_mut().zip(others).for_each(|(link, &member)| *link = member);
        }
        stage.inspect(|stage| stage.advance(planes.len() as u64));
    });
    (planes, links)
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
    let edges = (0..nodes.len() as u32).into_par_iter().flat_map_iter(|node| {
        let once =
            partners(node).filter(move |&other| node < other || partners(other).all(|back| back != node));
        once.map(move |other| {
            ((ward_cost(nodes[node as usize], nodes[other as usize]) as f32).to_bits(), node, other)
        })
    });
    let mut edges: Vec<(u32, u32, u32)> = edges.collect();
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
pub(crate) fn leader(leaders: &mut [u32], mut member: u32) -> u32 {
    while leaders[member as usize] != member {
        leaders[member as usize] = leaders[leaders[member as usize] as usize];
        member = leaders[member as usize];
    }
    member
}
