//! The pair correlation's sum, at a cost that does not grow with the number of pairs:
//!
//! ```text
//! S(r, φ) = Σ over unordered pairs h  k(|h| - r) · k(azimuth of h - φ) / |W ∩ (W + h)|
//! ```
//!
//! W is the window, and each k is a smoothing [kernel](super::kernel). The pair correlation g is S over what
//! as many uniform points would give. A *site* is a distinct epicentre, and each *group* of sites keeps its own
//! sum, for resampling.
//!
//! A term depends only on the vector h. So it is enough to know how many pairs there are at each h, and
//! on a grid one Fourier transform [counts them all](super::lag_field).
//!
//! The kernel in azimuth narrows towards short distances, so no single grid serves. Pairs are split by
//! length into *octaves*: each has half the reach of the one before. The map is split into *tiles*, two
//! reaches wide. A tile with few pairs adds all that remain one by one. A crowded tile counts the pairs
//! from half its reach up on a grid, and hands the shorter ones on to its four quarters.
//!
//! Either way the pairs end in a [polar histogram](super::polar_histogram), where the kernels and the
//! edge correction are applied.

use std::collections::BTreeMap;

use fearless_simd::{Level, dispatch};
use ndarray::Array2;
use rayon::prelude::*;
use seismetry_numeric::{Interval, Progress, Stage};
use seismetry_spatial::{Point, StripIndex, Window};

use super::kernel::KernelGrid;
use super::lag_field::TileTransform;
use super::polar_histogram::{PolarHistogram, PolarNodes, Targets};
use super::sites::Sites;

/// An octave fades out over this last share of its reach. A sharp cut would fall differently on a
/// grid and on single pairs.
const FADE: f32 = 0.15;
/// Finer grids than this are below the rounding of coordinates.
const MOST_OCTAVES: i32 = 30;
/// The work of one job, in pairs: enough to outweigh setting up its grids.
const JOB_PAIRS: usize = 8_000_000;
/// The sites from which a tile's number of pairs is estimated.
const SAMPLED_SITES: usize = 32;

/// For each group of sites, the sums of edge-corrected kernels over the pairs that start in it.
/// A pair counts half from each end.
pub(super) fn kernel_sums(
    sites: &Sites,
    groups: &[Vec<usize>],
    window: &Window,
    grid: &KernelGrid,
    level: Level,
    progress: &Progress,
) -> Vec<Array2<f64>> {
    let stage = progress.stage("pair correlation", sites.points.len() as u64);
    let whole_groups = groups.iter().enumerate().map(|(group, members)| Tile::around(group, members, sites));
    // The shortest pair on an octave's grid is where the next octave starts to fade out.
    let shortest_share = f64::from(1.0 - FADE) / 2.0;
    let (nodes, (transform, tiles)) = rayon::join(
        || PolarNodes::new(grid, window, level),
        || (TileTransform::new(grid, shortest_share), whole_groups.collect()),
    );
    let descent = Descent { sites, grid, nodes, transform, groups: groups.len(), stage };
    descent.sums_from(0, tiles)
}

/// What all octaves share.
struct Descent<'a> {
    sites: &'a Sites,
    grid: &'a KernelGrid,
    nodes: PolarNodes<'a>,
    transform: Option<TileTransform>,
    groups: usize,
    /// Counts the sites that have all their pairs.
    stage: Stage<'a>,
}

impl Descent<'_> {
    /// The sums over the pairs that start in `crowded`, in this octave and all shorter ones.
    fn sums_from(&self, number: i32, crowded: Vec<Tile>) -> Vec<Array2<f64>> {
        if crowded.is_empty() {
            return vec![self.grid.zeros(); self.groups];
        }
        let sites = self.sites;
        let reach_km = self.grid.reach_km() / 2.0_f64.powi(number);
        let (index, mut tiles): (_, Vec<Tile>) = rayon::join(
            || StripIndex::new(&sites.points, reach_km / 2.0),
            || crowded.into_par_iter().flat_map_iter(|tile| tile.split(2.0 * reach_km, sites)).collect(),
        );
        let weights = index.order().iter().map(|&site| sites.counts[site]).collect();
        let transform = self.transform.as_ref().filter(|_| number < MOST_OCTAVES);
        let octave = Octave { sites, index, weights, transform, reach_km, is_first: number == 0 };
        tiles.par_iter_mut().for_each(|tile| tile.pairs = octave.estimate_pairs(tile));

        // An octave often has too few jobs for all threads, so the next need not wait for it.
        let crowded = tiles.iter().filter(|tile| octave.is_crowded(tile)).cloned().collect();
        let (own, mut sums) =
            rayon::join(move || self.run(&octave, &tiles), || self.sums_from(number + 1, crowded));
        // Each pair was met from both its ends.
        own.iter().for_each(|(group, job_sums)| sums[*group].scaled_add(0.5, job_sums));
        sums
    }

    /// Each job's group and sums.
    fn run(&self, octave: &Octave<'_>, tiles: &[Tile]) -> Vec<(usize, Array2<f64>)> {
        let run = |job: &[Tile]| {
            let mut histogram = self.nodes.histogram(octave.reach_km);
            dispatch!(self.nodes.level, _simd => octave.add_tiles(job, &mut histogram));
            let finished = job.iter().filter(|tile| !octave.is_crowded(tile));
            self.stage.advance(finished.map(|tile| tile.members.len() as u64).sum());
            (job[0].group, histogram.kernel_sums())
        };
        octave.jobs(tiles).into_par_iter().with_max_len(1).map(run).collect()
    }
}

/// The sites of one group in one square of the map.
#[derive(Clone)]
struct Tile {
    group: usize,
    /// South-west.
    corner: Point,
    members: Vec<usize>,
    /// About how many pairs start here and end within the octave's reach.
    pairs: usize,
}

/// What the tiles of one scale share.
struct Octave<'a> {
    sites: &'a Sites,
    index: StripIndex,
    /// The sites' counts, in the order of the index.
    weights: Vec<f64>,
    transform: Option<&'a TileTransform>,
    reach_km: f64,
    is_first: bool,
}

impl Tile {
    /// A whole group, still to be split.
    fn around(group: usize, members: &[usize], sites: &Sites) -> Self {
        let points = members.iter().map(|&site| sites.points[site]);
        let corner = points.reduce(|a, b| Point::new(a.x_km.min(b.x_km), a.y_km.min(b.y_km)));
        Self { group, corner: corner.unwrap_or_default(), members: members.to_vec(), pairs: 0 }
    }

    /// The squares of this side that hold any of its sites.
    fn split(self, side_km: f64, sites: &Sites) -> impl Iterator<Item = Self> + use<> {
        let mut squares = BTreeMap::<_, Vec<usize>>::new();
        for &site in &self.members {
            let point = sites.points[site];
            let offsets_km = [point.y_km - self.corner.y_km, point.x_km - self.corner.x_km];
            squares.entry(offsets_km.map(|km| (km / side_km) as u64)).or_default().push(site);
        }
        squares.into_iter().map(move |([row, column], members)| {
            let x_km = self.corner.x_km + column as f64 * side_km;
            let y_km = self.corner.y_km + row as f64 * side_km;
            Self { group: self.group, corner: Point::new(x_km, y_km), members, pairs: 0 }
        })
    }
}

impl Octave<'_> {
    fn estimate_pairs(&self, tile: &Tile) -> usize {
        let sample = tile.members.iter().step_by(tile.members.len().div_ceil(SAMPLED_SITES));
        let sampled = sample.len();
        let runs = sample.flat_map(|&site| self.index.runs_near(self.sites.points[site], self.reach_km));
        runs.map(|run| run.len()).sum::<usize>() * tile.members.len() / sampled
    }

    fn is_crowded(&self, tile: &Tile) -> bool {
        self.transform.is_some_and(|transform| tile.pairs > transform.cost_in_pairs())
    }

    /// Runs of tiles from one group. They depend on the data alone, and so does the order of additions.
    fn jobs<'t>(&self, tiles: &'t [Tile]) -> Vec<&'t [Tile]> {
        let most_per_tile = self.transform.map_or(usize::MAX, TileTransform::cost_in_pairs);
        let mut jobs = Vec::new();
        let mut start = 0;
        let mut cost = 0;
        for (position, tile) in tiles.iter().enumerate() {
            cost += tile.pairs.min(most_per_tile);
            if cost >= JOB_PAIRS || tiles.get(position + 1).is_none_or(|next| next.group != tile.group) {
                jobs.push(&tiles[start..=position]);
                start = position + 1;
                cost = 0;
            }
        }
        jobs
    }

    #[inline(always)]
    fn add_tiles(&self, tiles: &[Tile], histogram: &mut PolarHistogram<'_>) {
        let x_km = self.index.x_km();
        let y_km = self.index.y_km();
        // The first octave needs no fading: the kernel itself ends at its reach.
        let fading = if self.is_first { 0.0 } else { 1.0 };
        // The share of a pair that the longer octaves have left, by its length in reaches.
        let remaining = move |reaches: f32| fade(reaches * fading);
        let mut pairs = histogram.pairs(remaining);
        // The crowded tiles share one field, and so one inverse transform.
        let mut field = None;
        for tile in tiles {
            let sources = tile.members.iter().map(|&site| (self.sites.points[site], self.sites.counts[site]));
            if let Some(transform) = self.transform.filter(|_| self.is_crowded(tile)) {
                // The tile, and one reach beyond it on each side.
                let with_halo =
                    |low_km: f64| Interval::new(low_km - self.reach_km, low_km + 3.0 * self.reach_km);
                let runs = self.index.runs_in_box(with_halo(tile.corner.x_km), with_halo(tile.corner.y_km));
                let targets = runs.flatten().map(|i| (Point::new(x_km[i], y_km[i]), self.weights[i]));
                let field = field.get_or_insert_with(|| transform.field(self.reach_km));
                field.add_tile(tile.corner, sources, targets);
                continue;
            }
            for (source, count) in sources {
                for run in self.index.runs_near(source, self.reach_km) {
                    let (x_km, y_km) = (&x_km[run.clone()], &y_km[run.clone()]);
                    pairs.add(source, count, Targets { x_km, y_km, weights: &self.weights[run] });
                }
            }
        }
        pairs.flush();
        if let Some(field) = field {
            // What fades in at half the reach is left to the next octave.
            field.drain_into(histogram, |reaches| remaining(reaches) - fade(2.0 * reaches));
        }
    }
}

/// Falls smoothly from 1 to 0 as `share_of_reach` nears 1.
#[inline(always)]
fn fade(share_of_reach: f32) -> f32 {
    let left = ((1.0 - share_of_reach) * (1.0 / FADE)).clamp(0.0, 1.0);
    left * left * (3.0 - 2.0 * left)
}
