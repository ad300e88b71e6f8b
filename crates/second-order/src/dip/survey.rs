//! What the pairs say apart from K: whether any direction is preferred, and whether a preferred one
//! may come from the way that the coordinates were written down.

use std::collections::BTreeMap;

use rayon::prelude::*;
use seismetry_quality::FixedDepths;
use seismetry_spatial::{Point3, Prism};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::DipWarning;
use super::cylinder::Cylinder;
use crate::ripley::neighbours::{Lag, Neighbours};

/// Tallies for each position, over its pairs with deeper events.
pub(super) struct Survey<'a> {
    neighbours: &'a Neighbours<'a>,
    prism: &'a Prism,
    tallies: Vec<Tally>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    pairs: u32,
    /// Pairs long enough for some normals to refuse them.
    directed: u32,
    /// The weighted sum of the five harmonics of degree 2 of the pairs' directions.
    fabric: [f64; 5],
    /// For east, north and up: pairs with next to no offset that way.
    level: [u32; 3],
    /// Pairs with a small offset, in a range eight times as wide.
    near_level: [u32; 3],
}

/// Larger blocks are nearer to independent, but a spread cannot be judged from only a few.
const WANTED_BLOCKS: f64 = 30.0;
const MOST_BLOCKS: usize = 2000;
const BLOCK_GROWTH: f64 = 1.25;
/// The two ranges of offset, as shares of the cylinder's shorter side. Rounding to half of that
/// side or more empties the second.
const LEVEL: f64 = 0.05;
const NEAR_LEVEL: f64 = 0.45;
const FEWEST_LEVEL_PAIRS: u64 = 10;
/// A flat sheet of this share of the events already makes a peak among diffuse seismicity.
const HARMFUL_FIXED_SHARE: f64 = 0.02;

impl<'a> Survey<'a> {
    pub(super) fn new(neighbours: &'a Neighbours<'a>, prism: &'a Prism, cylinder: Cylinder) -> Self {
        let tally = |position| {
            let mut tally = Tally::default();
            neighbours.for_each_deeper(position, |lag| tally.add(lag, neighbours, cylinder.short_km()));
            tally
        };
        Self { neighbours, prism, tallies: (0..neighbours.len()).into_par_iter().map(tally).collect() }
    }

    pub(super) fn pairs(&self) -> u64 {
        self.total(|tally| tally.pairs)
    }

    pub(super) fn directed_pairs(&self) -> u64 {
        self.total(|tally| tally.directed)
    }

    /// The positions in each cube of about this side that holds any.
    pub(super) fn blocks(&self, side_km: f64) -> Vec<Vec<usize>> {
        self.blocks_of(&Vec::from_iter(0..self.neighbours.len()), side_km)
    }

    fn blocks_of(&self, positions: &[usize], side_km: f64) -> Vec<Vec<usize>> {
        let point = |position| self.neighbours.point(position);
        let on_map: Vec<_> = positions.par_iter().map(|&position| point(position).on_map()).collect();
        let layers = |column: Vec<usize>| {
            let mut layers = BTreeMap::<i64, Vec<usize>>::new();
            for position in column.into_iter().map(|index| positions[index]) {
                let below_top_km = point(position).depth_km - self.prism.depth_km().low;
                layers.entry((below_top_km / side_km).floor() as i64).or_default().push(position);
            }
            layers.into_values()
        };
        self.prism.window().frame().blocks(&on_map, side_km).into_par_iter().flat_map_iter(layers).collect()
    }

    /// Joins neighbouring blocks that have few pairs, if there are too many to resample quickly.
    pub(super) fn join_slight(&self, blocks: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
        if blocks.len() <= MOST_BLOCKS {
            return blocks;
        }
        let enough = self.directed_pairs() / MOST_BLOCKS as u64;
        let (mut joined, mut pairs) = (Vec::<Vec<usize>>::new(), 0);
        for block in blocks {
            let more = self.pairs_in(&block);
            match joined.last_mut() {
                Some(last) if pairs + more <= enough => {
                    last.extend(block);
                    pairs += more;
                }
                _ => {
                    joined.push(block);
                    pairs = more;
                }
            }
        }
        joined
    }

    /// The largest side, from `least_km` up, at which cubes still spread the pairs widely.
    pub(super) fn block_km(&self, least_km: f64) -> f64 {
        let larger = (1..).map(|step| least_km * BLOCK_GROWTH.powi(step));
        let paired =
            Vec::from_iter((0..self.tallies.len()).filter(|&position| self.tallies[position].directed > 0));
        let enough = |&km: &f64| self.effective_number(&self.blocks_of(&paired, km)) >= WANTED_BLOCKS;
        larger.take_while(enough).last().unwrap_or(least_km)
    }

    /// The number of equal groups that would spread the pairs as evenly as these do.
    pub(super) fn effective_number(&self, groups: &[Vec<usize>]) -> f64 {
        let squares = groups.iter().map(|group| (self.pairs_in(group) as f64).powi(2));
        (self.directed_pairs() as f64).powi(2) / squares.sum::<f64>()
    }

    /// Bingham's test that the pairs' directions are uniform, with cubes as the independent units.
    ///
    /// Pairs that share an event or a cluster are far from independent, so counting them as such
    /// would find a fabric in any clustered pattern.
    pub(super) fn isotropy_p_value(&self, least_km: f64) -> f64 {
        let add = |a: [f64; 5], b: [f64; 5]| std::array::from_fn(|i| a[i] + b[i]);
        let power = |fabric: [f64; 5]| fabric.iter().map(|part| part * part).sum::<f64>();
        let fabric = |block: &Vec<usize>| block.iter().map(|&i| self.tallies[i].fabric).fold([0.0; 5], add);
        let blocks: Vec<_> = self.blocks(self.block_km(least_km)).iter().map(fabric).collect();
        let if_unrelated = blocks.iter().copied().map(power).sum::<f64>().max(f64::MIN_POSITIVE);
        let statistic = 5.0 * power(blocks.into_iter().fold([0.0; 5], add)) / if_unrelated;
        ChiSquared::new(5.0).expect("5 is positive").sf(statistic)
    }

    /// Whether the offsets east, north and up are quantised about as coarsely as the cylinder is thin.
    pub(super) fn is_rounded(&self) -> [bool; 3] {
        std::array::from_fn(|axis| {
            let level = self.total(|tally| tally.level[axis]);
            // If every pair is level, the events lie on a true plane.
            level >= FEWEST_LEVEL_PAIRS
                && level > self.total(|tally| tally.near_level[axis])
                && level < self.directed_pairs()
        })
    }

    fn pairs_in(&self, positions: &[usize]) -> u64 {
        positions.iter().map(|&position| u64::from(self.tallies[position].directed)).sum()
    }

    fn total(&self, count: impl Fn(&Tally) -> u32) -> u64 {
        self.tallies.iter().map(|tally| u64::from(count(tally))).sum()
    }
}

impl Tally {
    fn add(&mut self, lag: Lag, neighbours: &Neighbours<'_>, short_km: f64) {
        self.pairs += 1;
        if lag.squared_km2 <= short_km * short_km {
            return;
        }
        self.directed += 1;
        let Lag { east_km: x, north_km: y, up_km: z, squared_km2 } = lag;
        // Scaled to have equal variances when directions are uniform.
        let harmonics =
            [x * y, y * z, z * x, (x * x - y * y) / 2.0, (3.0 * z * z - squared_km2) / 12.0_f64.sqrt()];
        let weight = neighbours.weight(lag) / squared_km2;
        self.fabric.iter_mut().zip(harmonics).for_each(|(sum, harmonic)| *sum += weight * harmonic);
        for (axis, offset_km) in [x, y, z].map(f64::abs).into_iter().enumerate() {
            let is_level = offset_km < LEVEL * short_km;
            self.level[axis] += u32::from(is_level);
            self.near_level[axis] += u32::from(!is_level & (offset_km < NEAR_LEVEL * short_km));
        }
    }
}

/// A warning if a fixed depth holds enough events to make a plane.
pub(super) fn fixed_depth(points: &[Point3]) -> Option<DipWarning> {
    let depths_km = Vec::from_iter(points.iter().map(|point| point.depth_km));
    let &(depth_km, events) = FixedDepths::find(&depths_km).piles.first()?;
    (events as f64 >= HARMFUL_FIXED_SHARE * points.len() as f64)
        .then_some(DipWarning::FixedDepth { depth_km, events })
}
