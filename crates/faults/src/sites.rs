//! From events to sites: the distinct places that they mark, rid of the artefacts of their file.

use rayon::prelude::*;
use seismetry_numeric::{Interval, Progress, median, simd_level};
use seismetry_quality::Rounding;
use seismetry_spatial::{Space, Vector};

use crate::locations::Locations;
use crate::nearest::Nearest;
use crate::tree::{Node, Tree};
use crate::warning::FaultWarning;

pub(crate) struct Sites {
    pub(crate) space: Space,
    pub(crate) nodes: Vec<Node>,
    /// Each site's standard errors on the map and in depth, or half its rounding cell if that is more.
    pub(crate) errors_km: Vec<[f32; 2]>,
    /// How deep the seismogenic layer is from top to bottom: twice the range of the middle half of the depths.
    pub(crate) layer_km: f64,
    /// Each event's site, or `NONE` if it was left out.
    pub(crate) of_event: Vec<u32>,
    pub(crate) warnings: Vec<FaultWarning>,
}

/// In place of an index.
pub(crate) const NONE: u32 = u32::MAX;

/// With fewer free depths than this share, or fewer distinct ones than this, only the map is left.
const LEAST_FREE_SHARE: f64 = 0.2;
const LEAST_DISTINCT_DEPTHS: usize = 4;
/// A location error blurs as much as a rounding cell this many times as wide.
pub(crate) const CELLS_PER_ERROR: f32 = 2.0;
/// A depth is a stray if it lies as far beyond this middle share of them as those span.
const USUAL_DEPTHS: f64 = 0.94;
/// Enough sites for a quantile.
const MOST_SAMPLED: usize = 100_000;
/// Smaller shares of stacked or fixed events are dealt with in silence.
const NOTABLE_SHARE: f64 = 0.01;

impl Locations<'_> {
    /// Merges stacked events, leaves out fixed depths, and spreads the sites evenly over their rounding cells.
    pub(crate) fn sites(&self, space: Space, progress: &Progress) -> Sites {
        let stage = progress.stage("rounding", 4);
        let events = self.points.len();
        let position = |event: u32| self.position(event as usize, space);
        // From here on nothing depends on the order of the events.
        let mut order: Vec<u32> = (0..events as u32).collect();
        order.par_sort_unstable_by(|&a, &b| {
            position(a).0.partial_cmp(&position(b).0).unwrap_or(std::cmp::Ordering::Equal)
        });
        let mut stacks: Vec<&[u32]> = order.chunk_by(|&a, &b| position(a) == position(b)).collect();
        let stacked = events - stacks.len();
        stage.advance(1);

        let height = |stack: &[u32]| position(stack[0]).0[2];
        let heights = Rounding::of(stacks.iter().map(|stack| height(stack)).collect());
        let mut fixed = 0;
        if space == Space::Volume {
            let written: Vec<_> = stacks
                .par_iter()
                .map(|stack| heights.at(height(stack)))
                .map(|at| (at.stands_out, at.on_lattice))
                .collect();
            // Coarse depths among finer ones may be defaults too. They are kept only if they are the rule.
            let keep_lattice =
                2 * written.iter().filter(|(stands_out, _)| *stands_out).count() > stacks.len();
            let mut written = written.into_iter();
            stacks.retain(|stack| {
                let is_free = written
                    .next()
                    .is_some_and(|(stands_out, on_lattice)| !stands_out || (keep_lattice && on_lattice));
                fixed += if is_free { 0 } else { stack.len() };
                is_free
            });
            let all_fixed =
                events >= LEAST_DISTINCT_DEPTHS && has_few_values(stacks.iter().map(|stack| height(stack)));
            if all_fixed || ((events - fixed) as f64) < LEAST_FREE_SHARE * events as f64 {
                let mut sites = self.sites(Space::Map, progress);
                let fixed = if all_fixed { events } else { fixed };
                sites.warnings.insert(0, FaultWarning::NoUsableDepths { fixed, events });
                return sites;
            }
        }
        stage.advance(1);

        let sampled = stacks.iter().step_by(stacks.len().div_ceil(MOST_SAMPLED));
        let sample: Vec<f64> = sampled.map(|stack| height(stack)).collect();
        let middle = |share: f64| Interval::percentile(&sample, share).unwrap_or(Interval::new(0.0, 0.0));
        let (Interval { low, high }, mut strays) = (middle(USUAL_DEPTHS), 0);
        stacks.retain(|stack| {
            let is_near = (2.0 * low - high..=2.0 * high - low).contains(&height(stack));
            strays += if is_near { 0 } else { stack.len() };
            is_near
        });

        let across = [0, 1]
            .map(|axis| Rounding::of(stacks.iter().map(|stack| self.written(stack[0], axis).0).collect()));
        let grid_km = self.grid_km(&order).unwrap_or(0.0);
        stage.advance(1);
        let site = |(index, stack): (usize, &&[u32])| {
            let [east, north] = [0, 1].map(|axis| {
                let (value, km_per_unit) = self.written(stack[0], axis);
                across[axis].at(value).cell * km_per_unit
            });
            // A grid that is turned does not show in either coordinate alone.
            let [east, north] = if 2.0 * east.max(north) < grid_km { [grid_km; 2] } else { [east, north] };
            let cell_km = [east, north, heights.at(height(stack)).cell];
            let errors_km = [(0, east.max(north)), (1, cell_km[2])].map(|(axis, cell_km)| {
                let stated = self
                    .errors_km
                    .into_iter()
                    .flat_map(|km| stack.iter().map(move |&event| km[event as usize][axis]));
                stated.fold(cell_km as f32 / CELLS_PER_ERROR, |most, km| most.max(km as f32))
            });
            let errors_km = if space == Space::Map { [errors_km[0], 0.0] } else { errors_km };
            let within_cell = evenly(index);
            let node = Node {
                position: position(stack[0])
                    + Vector([0, 1, 2].map(|axis| cell_km[axis] * within_cell[axis])),
                // A stack is often a locator's habit, so it counts for little more than one event.
                mass: 1.0 + (stack.len() as f32).ln(),
                blur_km: CELLS_PER_ERROR * errors_km[0].max(errors_km[1]),
            };
            (node, errors_km)
        };
        let (nodes, errors_km) = stacks.par_iter().enumerate().map(site).unzip();
        stage.advance(1);

        let mut of_event = vec![NONE; events];
        for (site, stack) in (0..).zip(&stacks) {
            stack.iter().for_each(|&event| of_event[event as usize] = site);
        }
        let is_notable = |count: usize| count as f64 >= NOTABLE_SHARE * events as f64;
        let warnings = [
            is_notable(fixed).then_some(FaultWarning::FixedDepths { events: fixed }),
            (strays > 0).then_some(FaultWarning::DepthOutliers { events: strays }),
            is_notable(stacked).then_some(FaultWarning::StackedEvents { events: stacked }),
        ];
        let warnings = warnings.into_iter().flatten().collect();
        Sites { space, nodes, errors_km, layer_km: 2.0 * middle(0.5).width(), of_event, warnings }
    }

    /// The longer side of the cell of a locator's grid, at any angle. The events are in `order` of place.
    ///
    /// On a grid epicentres repeat, and from most of them the next row of nodes is equally far.
    fn grid_km(&self, order: &[u32]) -> Option<f64> {
        const LEAST_REPEATED_SHARE: f64 = 0.25;
        const SLACK: f64 = 0.07;
        const TRIED: usize = 500;
        let epicentre = |&event: &u32| self.position(event as usize, Space::Map);
        let stacks = || order.chunk_by(|a, b| epicentre(a) == epicentre(b));
        if (stacks().count() as f64) > (1.0 - LEAST_REPEATED_SHARE) * order.len() as f64 {
            return None;
        }
        let node =
            |stack: &[u32]| Node { position: epicentre(&stack[0]), mass: stack.len() as f32, blur_km: 0.0 };
        let (tree, _) = Tree::new(stacks().map(node).collect());
        let repeated = Vec::from_iter(tree.nodes.iter().filter(|node| node.mass > 1.0));
        let mut nearest = Nearest::new(simd_level());
        let to_next_row_km = |node: &&Node| {
            let others = nearest.find(&tree, node.position).iter().skip(1);
            let mut steps = others.map(|&other| tree.nodes[other as usize].position - node.position);
            let along_row = steps.next()?.unit()?;
            steps.find(|step| step.cross(along_row).length() > step.length() / 2.0).map(Vector::length)
        };
        let sides_km =
            Vec::from_iter(repeated.iter().step_by(repeated.len() / TRIED + 1).filter_map(to_next_row_km));
        let usual_km = median(&sides_km)?;
        let alike = sides_km.iter().filter(|&km| (km / usual_km - 1.0).abs() <= SLACK).count();
        (2 * alike > sides_km.len()).then_some(usual_km)
    }
}

/// The point with this index of a sequence that fills the cube from -½ to ½ evenly, and needs no seed.
///
/// Its steps are powers of the root of x⁴ = x + 1, which is to three dimensions what the golden ratio is to one.
fn evenly(index: usize) -> [f64; 3] {
    const ROOT: f64 = 1.220_744_084_605_759_5;
    [1, 2, 3].map(|power| (index as f64 / ROOT.powi(power) + 0.5).fract() - 0.5)
}

fn has_few_values(mut values: impl Iterator<Item = f64>) -> bool {
    let mut distinct = Vec::new();
    values.all(|value| {
        if !distinct.contains(&value) {
            distinct.push(value);
        }
        distinct.len() < LEAST_DISTINCT_DEPTHS
    })
}
