//! The plane of one neighbourhood, and how planar it is.
//!
//! Pairs of events on a fault are square to its normal. For the unit vectors v between all pairs of a
//! neighbourhood, with weights w, the *fit* of a normal u is
//!
//! ```text
//! F(u) = Σ w max(0, 1 - (v·u / s)²)² / Σ w
//! ```
//!
//! The u that fits best is the plane of the larger fault even where two cross. Three things fit well
//! and are no fault. A line fits every plane through it, a flat layer fits the vertical, and any three
//! clumps fit some plane. So with u′ the normal of the plane square to the first along its longest
//! direction, and n the number of separate places in the neighbourhood,
//!
//! ```text
//! planarity = F(u) - max(F(u′), F(vertical)) - c / n
//! ```
//!
//! s is the sine of the angle beyond which a pair no longer counts, and c / n is what chance gives. On a map
//! the plane is a line, and its one rival is the line square to it.
//!
//! The neighbourhood's nodes (see `tree`) are set on a ring, so that their pairs fill rows of sixteen lanes. A few
//! trial normals are scored on half the rows, and the best is refined by the least axis of the pairs that fit it.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use seismetry_spatial::{Space, Tensor, Vector};

use crate::tree::Node;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LocalPlane {
    pub(crate) normal: [f32; 3],
    /// From 0 to about 0.8, for a thin sheet.
    pub(crate) planarity: f32,
    /// The same if a level plane were no rival, which shows gentle thrusts, sills and layers alike.
    pub(crate) flatness: f32,
    /// The mean distance between the neighbourhood's events, which is about its radius.
    pub(crate) size_km: f32,
    /// Rounding or location errors hide whatever shape the neighbourhood has.
    pub(crate) is_blurred: bool,
}

/// Two vectors of lanes. Fewer are too noisy, and larger scales are reached by merging nodes.
pub(crate) const NEIGHBOURS: usize = 32;
const LANES: usize = 16;
/// Each node is paired with the 16 that follow it round a ring.
const PAIR_ROWS: usize = NEIGHBOURS * (NEIGHBOURS / 2) / LANES;

/// s: pairs over 14° out of a plane lend it nothing.
const BAND: f32 = 0.25;
/// Nodes nearer than this share of the neighbourhood's size mark one place.
const PLACE_RADIUS: f32 = 0.2;
/// A node at distance r weighs 1 / (1 + this × r²), where the farthest is at 1.
const TAPER: f32 = 10.0;
/// c: the fit that n places reach by chance is about this over n, in a volume and on a map.
const CHANCE_IN_VOLUME: f32 = 1.5;
const CHANCE_ON_MAP: f32 = 0.7;
/// A neighbourhood must be this many rounding cells in size.
const LEAST_CELLS: f32 = 1.5;
/// Planes through three nodes that are tried as starts. A fault with half the nodes gets two.
const TRIALS: usize = 16;

/// Room for the pairs of one neighbourhood.
#[repr(align(64))]
pub(crate) struct Pairs {
    /// The east, north and up parts of v, in units of s.
    directions: [[[f32; LANES]; 3]; PAIR_ROWS],
    lengths: [[f32; LANES]; PAIR_ROWS],
    /// They add up to one.
    weights: [[f32; LANES]; PAIR_ROWS],
    level: Level,
    space: Space,
}

/// A value for each node, and for the first half again, so that any run round the ring is one slice.
type Ring = [f32; NEIGHBOURS + LANES];

/// The nodes of a neighbourhood, in units of its reach. Those that are lacking have no mass.
struct Members {
    offsets: [Ring; 3],
    masses: Ring,
    count: usize,
}

impl Pairs {
    pub(crate) fn new(level: Level, space: Space) -> Self {
        let rows = [[0.0; LANES]; PAIR_ROWS];
        Self { directions: [[[0.0; LANES]; 3]; PAIR_ROWS], lengths: rows, weights: rows, level, space }
    }

    /// The plane of the `members` of `nodes`, which are in order of distance from the first.
    pub(crate) fn plane(&mut self, nodes: &[Node], members: &[u32]) -> LocalPlane {
        let node = |member: usize| nodes[members[member] as usize];
        let count = members.len();
        let reach_km = (node(count - 1).position - node(0).position).length();
        if !reach_km.is_normal() {
            return LocalPlane::default();
        }
        let mut ring = Members { offsets: [[0.0; _]; 3], masses: [0.0; _], count };
        for member in 0..count {
            let offset = ((node(member).position - node(0).position) * reach_km.recip()).to_single();
            (0..3).for_each(|axis| ring.offsets[axis][member] = offset[axis]);
            ring.masses[member] = node(member).mass;
        }
        ring.offsets.iter_mut().chain([&mut ring.masses]).for_each(close_ring);

        let size = dispatch!(self.level, simd => self.measure(simd, &ring));
        let size_km = size * reach_km as f32;
        if 2 * (0..count).filter(|&member| LEAST_CELLS * node(member).blur_km > size_km).count() > count {
            return LocalPlane { size_km, is_blurred: true, ..LocalPlane::default() };
        }
        let (normal, scores) = dispatch!(self.level, simd => self.best_plane(simd, &ring, size));
        // A neighbourhood that is all one place leaves 0/0, which `max` also turns to zero.
        let [planarity, flatness] = scores.map(|score| score.max(0.0));
        LocalPlane { normal, planarity, flatness, size_km, is_blurred: false }
    }

    /// The normal, its planarity and its flatness, once the pairs are measured.
    #[inline(always)]
    fn best_plane<S: Simd>(&mut self, simd: S, members: &Members, size: f32) -> ([f32; 3], [f32; 2]) {
        let places = self.weigh(simd, members, PLACE_RADIUS * size);

        let mut starts = [Some(self.scatter(simd, [0.0; 3]).normal(self.space)); TRIALS + 1];
        for (trial, start) in starts[..TRIALS].iter_mut().enumerate() {
            *start = members.trial(trial, self.space);
        }
        let mut best = (f32::MIN, [0.0; 3]);
        for normal in starts.into_iter().flatten().map(Vector::to_single) {
            // The even rows hold the pairs of the nearer nodes, and so most of the weight.
            let fit = self.partial_fit::<S, 2>(simd, normal);
            if fit > best.0 {
                best = (fit, normal);
            }
        }
        // Two refinements are enough.
        let better = self.scatter(simd, best.1).normal(self.space).to_single();
        let [long, short, normal] =
            self.scatter(simd, better).axes(self.space).directions.map(Vector::to_single);
        let (rival, level, chance) = match self.space {
            Space::Volume => (self.fit(simd, short), self.fit(simd, [0.0, 0.0, 1.0]), CHANCE_IN_VOLUME),
            Space::Map => (self.fit(simd, long), 0.0, CHANCE_ON_MAP),
        };
        let fit = self.fit(simd, normal) - chance / places;
        (normal, [fit - rival.max(level), fit - rival])
    }

    /// Finds each pair's direction and length, and returns the mean length between events.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, members: &Members) -> f32 {
        let mut total = f32x16::splat(simd, 0.0);
        let mut total_length = total;
        for row in 0..PAIR_ROWS {
            let mut lag = [total; 3];
            for (part, ring) in lag.iter_mut().zip(&members.offsets) {
                let [from, to] = ends(simd, ring, row);
                *part = to - from;
            }
            let length = (lag[0] * lag[0] + lag[1] * lag[1] + lag[2] * lag[2]).sqrt();
            let scale = f32x16::splat(simd, 1.0 / BAND) / length.max(f32::EPSILON);
            for (part, direction) in lag.iter().zip(&mut self.directions[row]) {
                (*part * scale).store_slice(direction);
            }
            length.store_slice(&mut self.lengths[row]);
            let weight = products(simd, &members.masses, row);
            total += weight;
            total_length += weight * length;
        }
        total_length.reduce_sum() / total.reduce_sum()
    }

    /// Weighs the pairs, and returns the effective number of places.
    ///
    /// A place weighs the square root of its events, so that neither one dense swarm nor scattered
    /// single events decide the plane. A pair within a place loses weight with the square of its length.
    #[inline(always)]
    fn weigh<S: Simd>(&mut self, simd: S, members: &Members, place_radius: f32) -> f32 {
        let one = f32x16::splat(simd, 1.0);
        let per_area = place_radius.powi(-2);
        let mut shares: Ring = [0.0; _];
        for half in [0..LANES, LANES..NEIGHBOURS] {
            let mut place_mass = f32x16::splat(simd, f32::MIN_POSITIVE);
            for other in 0..members.count {
                let mut squared = f32x16::splat(simd, 0.0);
                for ring in &members.offsets {
                    let lag = f32x16::from_slice(simd, &ring[half.clone()]) - ring[other];
                    squared = lag.mul_add(lag, squared);
                }
                place_mass += (one - squared * per_area).max(0.0) * members.masses[other];
            }
            let mass = f32x16::from_slice(simd, &members.masses[half.clone()]);
            let mut from_centre = f32x16::splat(simd, 0.0);
            for ring in &members.offsets {
                let offset = f32x16::from_slice(simd, &ring[half.clone()]);
                from_centre += offset * offset;
            }
            (mass / (place_mass.sqrt() * (one + from_centre * TAPER))).store_slice(&mut shares[half]);
        }
        close_ring(&mut shares);

        let mut apart = f32x16::splat(simd, 0.0);
        for row in 0..PAIR_ROWS {
            let length = f32x16::from_slice(simd, &self.lengths[row]);
            let weight = products(simd, &shares, row) * (length * length * per_area).min(1.0);
            weight.store_slice(&mut self.weights[row]);
            apart += weight;
        }
        let apart = apart.reduce_sum();
        for weights in &mut self.weights {
            (f32x16::from_slice(simd, weights) * apart.recip()).store_slice(weights);
        }
        // Two draws fall in the same of n equal places one time in n.
        let all = shares[..NEIGHBOURS].iter().sum::<f32>().powi(2);
        all / (all - 2.0 * apart)
    }

    /// max(0, 1 - (v·u / s)²) for one row of pairs.
    #[inline(always)]
    fn nearness<S: Simd>(&self, simd: S, row: usize, normal: [f32; 3]) -> f32x16<S> {
        let [east, north, up] = &self.directions[row];
        let out_of_plane = f32x16::from_slice(simd, east) * normal[0];
        let out_of_plane = f32x16::from_slice(simd, north).mul_add(normal[1], out_of_plane);
        let out_of_plane = f32x16::from_slice(simd, up).mul_add(normal[2], out_of_plane);
        (-out_of_plane).mul_add(out_of_plane, 1.0).max(0.0)
    }

    /// F(u).
    #[inline(always)]
    fn fit<S: Simd>(&self, simd: S, normal: [f32; 3]) -> f32 {
        self.partial_fit::<S, 1>(simd, normal)
    }

    #[inline(always)]
    fn partial_fit<S: Simd, const STRIDE: usize>(&self, simd: S, normal: [f32; 3]) -> f32 {
        let mut sum = f32x16::splat(simd, 0.0);
        for row in (0..PAIR_ROWS).step_by(STRIDE) {
            let nearness = self.nearness(simd, row, normal);
            sum = (f32x16::from_slice(simd, &self.weights[row]) * nearness).mul_add(nearness, sum);
        }
        sum.reduce_sum()
    }

    /// Σ w v vᵀ over the pairs near the plane. Its least axis fits better than `normal`, or as well.
    #[inline(always)]
    fn scatter<S: Simd>(&self, simd: S, normal: [f32; 3]) -> Tensor {
        const PARTS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)];
        let mut sums = [f32x16::splat(simd, 0.0); 6];
        for row in 0..PAIR_ROWS {
            let weight = f32x16::from_slice(simd, &self.weights[row]) * self.nearness(simd, row, normal);
            let direction = &self.directions[row];
            for (sum, (a, b)) in sums.iter_mut().zip(PARTS) {
                let weighted = weight * f32x16::from_slice(simd, &direction[a]);
                *sum = weighted.mul_add(f32x16::from_slice(simd, &direction[b]), *sum);
            }
        }
        let mut tensor = Tensor::default();
        for (part, sum) in tensor.0.iter_mut().zip(sums) {
            *part = f64::from(sum.reduce_sum());
        }
        tensor
    }
}

impl Members {
    /// The normal of a plane through a near, a middling and a far node, or of a line through two.
    #[inline(always)]
    fn trial(&self, trial: usize, space: Space) -> Option<Vector> {
        let at = |member: usize| {
            let member = if self.count == NEIGHBOURS { member } else { member % self.count };
            Vector::from_single([self.offsets[0][member], self.offsets[1][member], self.offsets[2][member]])
        };
        let near = at(trial / 2);
        let side = match space {
            Space::Volume => at(8 + trial * 5 % 12) - near,
            Space::Map => Vector::UP,
        };
        (at(20 + trial % 12) - near).cross(side).unit()
    }
}

fn close_ring(ring: &mut Ring) {
    ring.copy_within(..LANES, NEIGHBOURS);
}

/// The values at the two ends of each pair in a row.
#[inline(always)]
fn ends<S: Simd>(simd: S, ring: &Ring, row: usize) -> [f32x16<S>; 2] {
    let from = row % 2 * LANES;
    let to = from + row / 2 + 1;
    [f32x16::from_slice(simd, &ring[from..from + LANES]), f32x16::from_slice(simd, &ring[to..to + LANES])]
}

/// The product of those two values. The last row repeats the pairs of the one before, and gets zero.
#[inline(always)]
fn products<S: Simd>(simd: S, ring: &Ring, row: usize) -> f32x16<S> {
    let [from, to] = ends(simd, ring, row);
    from * to * if row == PAIR_ROWS - 1 { 0.0 } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use seismetry_numeric::{Seed, simd_levels};

    use super::*;

    /// The planarity of the plane with this normal, pair by pair.
    fn plain_planarity(nodes: &[Node], normal: Vector) -> f64 {
        let all = || 0..nodes.len();
        let pairs = || all().flat_map(|i| (0..i).map(move |j| (i, j)));
        let mass = |i: usize| f64::from(nodes[i].mass);
        let lag = |i: usize, j: usize| nodes[i].position - nodes[j].position;
        let size = pairs().map(|(i, j)| mass(i) * mass(j) * lag(i, j).length()).sum::<f64>()
            / pairs().map(|(i, j)| mass(i) * mass(j)).sum::<f64>();
        let apart = |i, j| (lag(i, j).squared() / (f64::from(PLACE_RADIUS) * size).powi(2)).min(1.0);
        let share = |i: usize| {
            let place_mass: f64 = all().map(|j| mass(j) * (1.0 - apart(i, j))).sum();
            let taper = 1.0 + f64::from(TAPER) * lag(i, 0).squared() / lag(nodes.len() - 1, 0).squared();
            mass(i) / place_mass.sqrt() / taper
        };
        let weighted =
            || pairs().map(|(i, j)| (share(i) * share(j) * apart(i, j), lag(i, j).unit().unwrap()));
        let total: f64 = weighted().map(|(weight, _)| weight).sum();
        let nearness = |v: Vector, u: Vector| (1.0 - (v.dot(u) / f64::from(BAND)).powi(2)).max(0.0);
        let fit = |u| weighted().map(|(weight, v)| weight * nearness(v, u).powi(2)).sum::<f64>() / total;

        let scatter: Tensor =
            weighted().map(|(weight, v)| Tensor::outer(v) * (weight * nearness(v, normal))).sum();
        let rival = fit(scatter.axes(Space::Volume).directions[1]).max(fit(Vector::UP));
        let same_place = 1.0 - 2.0 * total / all().map(share).sum::<f64>().powi(2);
        fit(normal) - rival - f64::from(CHANCE_IN_VOLUME) * same_place
    }

    #[test]
    fn the_larger_of_two_planes_is_found_as_the_formula_says_at_every_level() {
        let truth = Vector([1.0, 0.0, 1.0]).unit().unwrap();
        for (seed, count) in [(1, NEIGHBOURS), (2, NEIGHBOURS), (3, 23)] {
            let mut stream = Seed::new(seed).stream(0);
            let mut any = || stream.random_range(-1.0..1.0);
            let mut nodes = Vec::from_iter((0..count).map(|index| {
                let (a, b) = (any(), any());
                let position = Vector(if index % 6 == 5 { [a, 0.3, b] } else { [a, b, 0.03 * any() - a] });
                Node { position, mass: 3.0 + 2.0 * any() as f32, blur_km: 0.0 }
            }));
            nodes.sort_by_key(|node| node.position.squared().to_bits());
            for level in simd_levels() {
                let plane = Pairs::new(level, Space::Volume).plane(&nodes, &Vec::from_iter(0..count as u32));
                let normal = Vector::from_single(plane.normal);
                assert!(normal.angle_deg(truth) < 3.0 && plane.planarity > 0.1, "{plane:?}");
                assert!((f64::from(plane.planarity) - plain_planarity(&nodes, normal)).abs() < 2e-3);
            }
        }
    }
}
