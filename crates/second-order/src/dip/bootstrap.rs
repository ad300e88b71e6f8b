//! Loh's marked point bootstrap.
//!
//! A replicate's K is a sum of marks, each taken as often as it was drawn: a matrix product. Marks
//! are made a few at a time and multiplied in, so they are never all in memory.

use std::ops::Range;

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2, s};
use rand::RngExt;
use rayon::prelude::*;
use seismetry_numeric::{Interval, Seed, Stage, quantile, simd_level};
use seismetry_spatial::{Orientation, Vector};
use serde::{Deserialize, Serialize};

use super::bands::{BandSums, weight_of};
use super::peak::Peak;
use super::{DipWarning, Task};

/// What a bootstrap draws with replacement. Either way it draws shares of the sum, and never
/// coordinates, which would make false pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BootstrapUnit {
    /// Cubes of space, as in Loh (2008). Events of one cluster stay together.
    #[default]
    Blocks,
    /// Single events, as in Ross (2024). Its intervals are too narrow, the more so the more
    /// clustered the events are.
    Events,
}

/// How the peak moves when the events are resampled.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DipBootstrap {
    /// What was drawn with replacement: blocks of space, or single events.
    pub unit: BootstrapUnit,
    /// The number of resamples.
    pub replicates: usize,
    /// The side of the blocks, in km, if blocks were drawn.
    pub block_km: Option<f64>,
    /// The central 95% of the strikes, in degrees clockwise from north. It lies round the estimate, so it may pass
    /// 0° or 360°.
    pub strike_interval_deg: Interval,
    /// The angle from the estimated normal, in degrees, within which 95% of the resamples' normals lie.
    pub cone_deg: f64,
    /// If there is a second mode, the share of resamples in which it is the higher. The intervals
    /// follow the first mode even then.
    pub second_mode_share: Option<f64>,
    /// The dip of each resample, in degrees. One above 90° or below 0° dips away from the estimate's side.
    #[serde(skip)]
    pub dips_deg: Vec<f64>,
}

const LEVEL: f64 = 0.95;
/// How well the grid places the centre of a peak, however sharp the plane.
const RESOLUTION_DEG: f64 = 0.05;
const FEWEST_BLOCKS: f64 = 10.0;
/// More replicates than fit in this take several passes over the pairs.
const MOST_BYTES: usize = 400 << 20;
const MARKS_AT_ONCE: usize = 256;
const REPLICATES_PER_TASK: usize = 128;

impl DipBootstrap {
    /// The central 95% of the dips, stretched if need be to hold the estimate and its resolution.
    pub(super) fn dip_interval_deg(&self, dip_deg: f64) -> Option<Interval> {
        let Interval { low, high } = Interval::percentile(&self.dips_deg, LEVEL)?;
        // Every error tilts a horizontal plane, so dips alone would too seldom reach down to it.
        let low = if dip_deg <= self.cone_deg { 0.0 } else { low.min(dip_deg - RESOLUTION_DEG).max(0.0) };
        Some(Interval::new(low, high.max(dip_deg + RESOLUTION_DEG)))
    }
}

impl Task<'_> {
    pub(super) fn bootstrap(
        &self,
        first: Peak,
        second: Option<Peak>,
        replicates: usize,
        seed: Seed,
    ) -> (DipBootstrap, Option<DipWarning>) {
        let block_km = (self.settings.bootstrap_unit == BootstrapUnit::Blocks).then(|| {
            self.settings.block_km.unwrap_or_else(|| self.survey.block_km(2.0 * self.cylinder.long_km()))
        });
        let units = match block_km {
            Some(side_km) => self.survey.join_slight(self.survey.blocks(side_km)),
            None => (0..self.neighbours.len()).map(|position| vec![position]).collect(),
        };
        let follow = |k: &[f64]| {
            let top = self.smoother.summit(k).normal;
            let swapped = second.is_some_and(|peak| top.angle_deg(peak.normal) < top.angle_deg(first.normal));
            (if swapped { self.smoother.climb(k, first.normal).normal } else { top }, swapped)
        };
        let per_pass = (MOST_BYTES / (units.len() + 4 * self.smoother.grid.len())).max(1);
        let stage =
            self.settings.progress.stage("bootstrap", (replicates.div_ceil(per_pass) * units.len()) as u64);
        let mut peaks: Vec<(Vector, bool)> = Vec::new();
        for start in (0..replicates).step_by(per_pass) {
            for sums in self.resampled_sums(&units, start..replicates.min(start + per_pass), seed, &stage) {
                let k = |row: usize| sums.row(row).iter().copied().map(f64::from).collect::<Vec<_>>();
                peaks.par_extend((0..sums.nrows()).into_par_iter().map(|row| follow(&k(row))));
            }
        }

        let estimate = Orientation::from_normal(first.normal);
        let (dips_deg, strikes_deg): (Vec<_>, Vec<_>) =
            peaks.iter().map(|peak| unwrap(estimate, peak.0)).unzip();
        let angles_deg: Vec<_> = peaks.iter().map(|peak| peak.0.angle_deg(first.normal)).collect();
        let swaps = peaks.iter().filter(|peak| peak.1).count();
        let bootstrap = DipBootstrap {
            unit: self.settings.bootstrap_unit,
            replicates,
            block_km,
            strike_interval_deg: Interval::percentile(&strikes_deg, LEVEL).expect("there are replicates"),
            cone_deg: quantile(&angles_deg, LEVEL).expect("there are replicates"),
            second_mode_share: second.map(|_| swaps as f64 / replicates as f64),
            dips_deg,
        };
        let effective_blocks = self.survey.effective_number(&units);
        let too_few = block_km.is_some() && effective_blocks < FEWEST_BLOCKS;
        (bootstrap, too_few.then_some(DipWarning::FewBlocks { effective_blocks }))
    }

    /// The sums of the drawn marks on the smoother's grid, a row for each replicate, in groups.
    fn resampled_sums(
        &self,
        units: &[Vec<usize>],
        replicates: Range<usize>,
        seed: Seed,
        stage: &Stage<'_>,
    ) -> Vec<Array2<f32>> {
        let nodes = self.smoother.grid.len();
        let draw = |group: Vec<usize>| {
            let mut draws = Array2::<u8>::zeros((group.len(), units.len()));
            for (mut row, &replicate) in draws.rows_mut().into_iter().zip(&group) {
                let mut stream = seed.stream(replicate as u64);
                for _ in units {
                    let count = &mut row[stream.random_range(0..units.len())];
                    *count = count.saturating_add(1);
                }
            }
            (draws, Array2::<f32>::zeros((group.len(), nodes)))
        };
        let mut groups: Vec<_> = replicates.into_par_iter().chunks(REPLICATES_PER_TASK).map(draw).collect();
        for (index, some) in units.chunks(MARKS_AT_ONCE).enumerate() {
            let marks = self.marks(some, stage);
            let marks = ArrayView2::from_shape((some.len(), nodes), &marks).expect("a row for each unit");
            let first = index * MARKS_AT_ONCE;
            groups.par_iter_mut().for_each(|(draws, sums)| {
                let draws = draws.slice(s![.., first..first + some.len()]).mapv(f32::from);
                general_mat_mul(1.0, &draws, &marks, 1.0, sums);
            });
        }
        groups.into_iter().map(|(_, sums)| sums).collect()
    }

    /// Each unit's share of the sum: the pairs that start in it, wherever they end.
    ///
    /// Events share each pair, as in the paper. A pair that joins two blocks goes whole to that of
    /// its shallower event, because halves drawn apart would vary too little.
    fn marks(&self, units: &[Vec<usize>], stage: &Stage<'_>) -> Vec<f32> {
        let grid = &self.smoother.grid;
        let mut marks = vec![0.0; units.len() * grid.len()];
        let scratch = || (BandSums::new(grid, self.cylinder, simd_level()), vec![0; grid.len()]);
        marks.par_chunks_mut(grid.len()).zip(units).for_each_init(scratch, |(sums, totals), (mark, unit)| {
            for &position in unit {
                let add = |lag| sums.add(lag, self.neighbours.weight(lag));
                match self.settings.bootstrap_unit {
                    BootstrapUnit::Blocks => self.neighbours.for_each_deeper(position, add),
                    BootstrapUnit::Events => self.neighbours.for_each(position, add),
                }
            }
            sums.drain_into(totals);
            for (mark, total) in mark.iter_mut().zip(totals) {
                *mark = weight_of(std::mem::take(total)) as f32;
            }
            stage.advance(1);
        });
        marks
    }
}

/// The dip and strike of `normal`, carried on smoothly from those of `estimate`: through the
/// vertical to dips above 90°, and through the horizontal to dips below 0°.
fn unwrap(estimate: Orientation, normal: Vector) -> (f64, f64) {
    let normal = normal.facing(estimate.normal());
    let dip_deg = normal.tilt_deg();
    let turn_deg = (normal.azimuth_deg() - estimate.dip_direction_deg + 180.0).rem_euclid(360.0) - 180.0;
    (if turn_deg.abs() > 90.0 { -dip_deg } else { dip_deg }, estimate.strike_deg + turn_deg)
}
