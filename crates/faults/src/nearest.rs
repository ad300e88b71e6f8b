//! The nodes nearest to one place after another, several times quicker than through `rstar`.
//!
//! A search guesses its reach from the one before, and gathers all nodes within that. It goes down three levels
//! of the tree at a time, so that eight boxes fill a vector.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use seismetry_spatial::Vector;

use crate::local_plane::NEIGHBOURS;
use crate::tree::{LEAF, Tree};

/// It is quickest when each centre is near the one before.
pub(crate) struct Nearest {
    level: Level,
    /// The bits of a squared distance in single precision, above a node's index.
    keys: [i64; MOST_KEYS + LEAF + 1],
    found: usize,
    reach_km2: f64,
    /// Branches still to open, each after its squared distance.
    waiting: Vec<(f64, usize)>,
    nearest: [u32; NEIGHBOURS + 1],
}

/// With more, the farther are dropped and the reach shrinks.
const MOST_KEYS: usize = 3 * NEIGHBOURS;
/// The last search's squared reach, times this, is usually enough for the next.
const ROOM: f64 = 1.5;
const LANES: usize = 8;

impl Nearest {
    pub(crate) fn new(level: Level) -> Self {
        Self { level, keys: [0; _], found: 0, reach_km2: f64::INFINITY, waiting: Vec::new(), nearest: [0; _] }
    }

    /// The indices of the [`NEIGHBOURS`] nodes nearest to `centre`, from the nearest on.
    pub(crate) fn find(&mut self, tree: &Tree, centre: Vector) -> &[u32] {
        let wanted = NEIGHBOURS.min(tree.nodes.len());
        dispatch!(self.level, simd => {
            for reach_km2 in [ROOM * self.reach_km2, ROOM.powi(4) * self.reach_km2, f64::INFINITY] {
                self.reach_km2 = reach_km2;
                self.gather(simd, tree, centre);
                if self.found >= wanted {
                    break;
                }
            }
            self.rank();
        });
        self.reach_km2 = (tree.nodes[self.nearest[wanted - 1] as usize].position - centre).squared();
        &self.nearest[..wanted]
    }

    #[inline(always)]
    fn gather<S: Simd>(&mut self, simd: S, tree: &Tree, centre: Vector) {
        self.found = 0;
        // Steps of three levels from here end at the leaves.
        let top = 1 << (tree.leaves().ilog2() % LANES.ilog2());
        self.waiting.extend((top..2 * top).map(|branch| (0.0, branch)));
        while let Some((gap_km2, branch)) = self.waiting.pop() {
            if gap_km2 > self.reach_km2 {
                continue;
            }
            match tree.run(branch) {
                Some(run) => self.scan(tree, run, centre),
                None => self.open(simd, tree, LANES * branch, centre),
            }
        }
    }

    /// Puts those of eight branches that are within reach in waiting, with the nearest on top.
    #[inline(always)]
    fn open<S: Simd>(&mut self, simd: S, tree: &Tree, first: usize, centre: Vector) {
        let mut gaps_km2 = f64x8::splat(simd, 0.0);
        for axis in 0..3 {
            let middles = f64x8::from_slice(simd, &tree.middles[axis][first..first + LANES]);
            let halves = f64x8::from_slice(simd, &tree.halves[axis][first..first + LANES]);
            let outside = ((middles - centre.0[axis]).abs() - halves).max(0.0);
            gaps_km2 += outside * outside;
        }
        let within = gaps_km2.simd_le(self.reach_km2).to_bitmask();
        let nearest = within & gaps_km2.simd_le(gaps_km2.reduce_min()).to_bitmask();
        let gaps_km2 = gaps_km2.to_array();
        for mut lanes in [within ^ nearest, nearest] {
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % LANES;
                self.waiting.push((gaps_km2[lane], first + lane));
                lanes &= lanes - 1;
            }
        }
    }

    #[inline(always)]
    fn scan(&mut self, tree: &Tree, run: std::ops::Range<usize>, centre: Vector) {
        // Apart from the choosing, this vectorises.
        let mut squares = [0.0; LEAF];
        for (squared, node) in squares.iter_mut().zip(&tree.nodes[run.clone()]) {
            *squared = (node.position - centre).squared() as f32;
        }
        // Every key is written and only those within reach are kept, which spares a branch.
        let mut found = self.found;
        let reach = (self.reach_km2 as f32).to_bits();
        for (squared, index) in squares.into_iter().zip(run) {
            self.keys[found] = i64::from(squared.to_bits()) << 32 | index as i64;
            found += usize::from(squared.to_bits() <= reach);
        }
        self.found = found;
        if found > MOST_KEYS {
            let (_, &mut farthest, _) = self.keys[..found].select_nth_unstable(NEIGHBOURS - 1);
            self.reach_km2 = f64::from(f32::from_bits((farthest >> 32) as u32).next_up());
            self.found = NEIGHBOURS;
        }
    }

    /// A key's place in order is the number of lesser ones. Counting them vectorises, and a sort would not.
    #[inline(always)]
    fn rank(&mut self) {
        const GROUP: usize = 2 * LANES;
        for (number, group) in
            self.keys.as_chunks::<GROUP>().0[..self.found.div_ceil(GROUP)].iter().enumerate()
        {
            let mut ranks = [0_usize; GROUP];
            for &other in &self.keys[..self.found] {
                for (rank, &key) in ranks.iter_mut().zip(group) {
                    // An overflow check would stop this from being vectorised.
                    *rank = rank.wrapping_add(usize::from(other < key));
                }
            }
            for (&rank, &key) in ranks.iter().zip(group).take(self.found - number * GROUP) {
                self.nearest[rank.min(NEIGHBOURS)] = key as u32;
            }
        }
    }
}
