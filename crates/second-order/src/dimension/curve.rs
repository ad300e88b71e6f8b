//! From the counts for one kind of distance to its dimensions.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use rayon::prelude::*;
use seismetry_numeric::{Interval, Seed, simd_level};

use super::count::BlockCounts;
use super::dimension_bias::blurred_dimension;
use super::estimate::{CountingError, DimensionEstimate, log_slope};
use super::footprint::Footprint;
use super::model::{DimensionModelFit, Model, Solution};
use super::poisson::expected_pairs;
use super::range::{RangeLimit, SHARE_SPARED_BY_BOUNDARY, ScalingRange, TOLERATED_BLUR};
use super::shortcut::{self, Shortcut};
use super::{DimensionWarning, DistanceKind, FEWEST_RADII, SLACK, Task, standard_deviation};
use crate::Error;

pub(super) struct Curve<'a> {
    task: &'a Task<'a>,
    kind: DistanceKind,
    pairs: Vec<u64>,
    coincident_pairs: u64,
    poisson_pairs: Vec<f64>,
    /// Multiplying the pairs by these corrects them.
    corrections: Vec<f64>,
    /// The same, but not for the depths.
    map_corrections: Vec<f64>,
    /// Those for the model fits.
    model_corrections: Vec<f64>,
    /// The pairs of each resample.
    resamples: Vec<Vec<u64>>,
    counts: BlockCounts,
    /// The range as it is before the effects that the models describe.
    counted_range: ScalingRange,
}

const INTERVAL_LEVEL: f64 = 0.95;
/// A factor of two. An automatic range gives up a limit rather than be shorter.
const FEWEST_AUTOMATIC_RADII: usize = 5;
const FEWEST_EFFECTIVE_BLOCKS: f64 = 5.0;
const TOLERATED_BEND: f64 = 0.3;
/// As a share of the half-width of the dimension's interval.
const TOLERATED_COUNTING_ERROR: f64 = 0.1;
/// The default number. It is fixed, so that the counts do not depend on how many are asked for.
const JUDGING_RESAMPLES: usize = 200;

impl<'a> Curve<'a> {
    pub(super) fn count(
        task: &'a Task<'a>,
        kind: DistanceKind,
        blocks: &[Vec<usize>],
        footprint: &Footprint,
    ) -> Result<Self, Error> {
        let &Task { locations, settings, r_km, seed, .. } = task;
        let corrections_for = |kind: DistanceKind, poisson_pairs: &[f64]| -> Vec<f64> {
            let power = kind.embedding_dimension();
            r_km.iter().zip(poisson_pairs).map(|(km, pairs)| km.powf(power) / pairs).collect()
        };
        let poisson_pairs = expected_pairs(locations, kind, footprint, r_km);
        let corrections = corrections_for(kind, &poisson_pairs);
        let flat = DistanceKind::Epicentral;
        let map_corrections = match kind {
            DistanceKind::Epicentral => corrections.clone(),
            _ => corrections_for(flat, &expected_pairs(locations, flat, footprint, r_km)),
        };
        // Depths that vary no more than their stated error are a blurred horizontal plane, and the
        // model accounts for them. Without a stated error they cannot be told from a thin layer.
        let spread_km = locations.depths_km.as_deref().and_then(standard_deviation);
        let is_blurred_plane = spread_km.zip(task.sigma_km()).is_some_and(|(km, s)| SQRT_2 * km < 1.25 * s);
        let model_corrections = if is_blurred_plane { &map_corrections } else { &corrections };

        let leaves: Vec<_> =
            blocks.par_iter().map(|block| locations.leaves(kind, block.iter().copied())).collect();
        let edges = locations.squared_edges(kind, &[&[0.0], r_km].concat());
        let mut shortcut = Shortcut::new(task, kind, &edges);
        loop {
            let sampling = shortcut.as_ref().map(Shortcut::sampling);
            let counts =
                BlockCounts::new(&leaves, &edges, sampling.as_ref(), simd_level(), &settings.progress);
            let mut pairs = counts.total();
            let coincident_pairs = pairs.remove(0);
            if pairs.last() == Some(&coincident_pairs) {
                return Err(Error::TooFewPairs { found: 0, needed: 1, reach_km: r_km[r_km.len() - 1] });
            }
            let curve = Self {
                counted_range: ScalingRange::of_counts(r_km, &pairs, coincident_pairs, locations.len())
                    .below(footprint.distance_sparing_km(SHARE_SPARED_BY_BOUNDARY), RangeLimit::Boundary),
                resamples: resamples(&counts, if blocks.len() > 1 { settings.bootstrap } else { 0 }, seed),
                task,
                kind,
                pairs,
                coincident_pairs,
                poisson_pairs: poisson_pairs.clone(),
                corrections: corrections.clone(),
                map_corrections: map_corrections.clone(),
                model_corrections: model_corrections.clone(),
                counts,
            };
            match shortcut.zip(curve.excess_counting_error()) {
                Some((coarse, excess)) => shortcut = Some(coarse.finer(excess)),
                None => return Ok(curve),
            }
        }
    }

    pub(super) fn estimate(&self, warnings: &mut Vec<DimensionWarning>) -> Result<DimensionEstimate, Error> {
        let r_km = self.task.r_km;
        let (scaling_range, fitted) = self.ranges();
        let raw = vec![1.0; r_km.len()];
        let slope = |pairs: &[u64], factors: &[f64], radii| log_slope(self.corrected(pairs, factors, radii));
        let (true, Some(dimension), Some(corrected_dimension), Some(observed_dimension)) = (
            fitted.len() >= FEWEST_RADII,
            slope(&self.pairs, &raw, fitted.clone()),
            slope(&self.pairs, &self.corrections, fitted.clone()),
            slope(&self.pairs, &self.map_corrections, fitted.clone()),
        ) else {
            let index = fitted.end.saturating_sub(FEWEST_RADII);
            let found = self.pairs[index] - self.coincident_pairs;
            return Err(Error::TooFewPairs { found, needed: 1, reach_km: r_km[index] });
        };
        let local = |factors: &[f64]| -> Vec<Option<f64>> {
            let around = |index: usize| {
                let usable = index > 0 && index + 1 < r_km.len() && self.pairs[index - 1] > 0;
                usable.then(|| slope(&self.pairs, factors, index - 1..index + 2))?
            };
            (0..r_km.len()).map(around).collect()
        };
        let estimate = DimensionEstimate {
            pairs: self.pairs.clone(),
            poisson_pairs: self.poisson_pairs.clone(),
            coincident_pairs: self.coincident_pairs,
            local_slope: local(&raw),
            corrected_local_slope: local(&self.corrections),
            scaling_range,
            fit_range_km: self.span_km(&fitted),
            dimension,
            dimension_interval: self.interval(|pairs| slope(pairs, &raw, fitted.clone())),
            corrected_dimension,
            corrected_dimension_interval: self
                .interval(|pairs| slope(pairs, &self.corrections, fitted.clone())),
            observed_dimension,
            observed_dimension_interval: self
                .interval(|pairs| slope(pairs, &self.map_corrections, fitted.clone())),
            observed_near_and_far: self.slopes_of_halves(&self.map_corrections, &fitted),
            deblurred: self.fit_model(Model::Blurred(self.kind)),
            counting_error: self.counting_error(fitted.clone()),
        };
        warnings.extend(self.warnings(scaling_range, fitted));
        Ok(estimate)
    }

    pub(super) fn deprojected(&self) -> Option<DimensionModelFit> {
        self.fit_model(Model::ProjectedAndBlurred { thickness_km: self.thickness_km()? })
    }

    /// The scaling range, and the radii to fit.
    fn ranges(&self) -> (ScalingRange, Range<usize>) {
        let sharp_range = self.counted_range.above(self.blur_ends_km(), RangeLimit::LocationError);
        let scaling_range = sharp_range.above(self.thickness_km(), RangeLimit::Projection);
        (scaling_range, self.choose_radii(&[scaling_range, sharp_range, self.counted_range]))
    }

    fn is_exact(&self) -> bool {
        self.counts.variances.iter().all(|&variance| variance == 0.0)
    }

    fn counting_error(&self, fitted: Range<usize>) -> Option<CountingError> {
        // The counts by block begin with distance zero.
        let variances = &self.counts.variances[1..];
        (!self.is_exact()).then(|| shortcut::counting_error(self.task.r_km, &self.pairs, variances, fitted))
    }

    /// How many times too large the counting error is beside the dimension's own uncertainty, if it is.
    fn excess_counting_error(&self) -> Option<f64> {
        if self.is_exact() {
            return None;
        }
        let (_, fitted) = self.ranges();
        // The raw dimension differs from the corrected by a constant, so one interval serves for both.
        let slope = |pairs: &Vec<u64>| log_slope(self.corrected(pairs, &self.corrections, fitted.clone()));
        let resamples = resamples(&self.counts, JUDGING_RESAMPLES, self.task.seed);
        let slopes: Vec<f64> = resamples.iter().filter_map(slope).collect();
        let half_width = Interval::percentile(&slopes, INTERVAL_LEVEL)?.width() / 2.0;
        let excess = self.counting_error(fitted)?.dimension / (TOLERATED_COUNTING_ERROR * half_width);
        (excess > 1.0).then_some(excess)
    }

    /// The thickness of the layer that these distances are projected from.
    fn thickness_km(&self) -> Option<f64> {
        self.task.layer_thickness_km.filter(|_| self.kind == DistanceKind::Epicentral)
    }

    /// The first radius that location error leaves nearly alone, whatever the fit range.
    fn blur_ends_km(&self) -> Option<f64> {
        let radii = self.task.radii_within(self.counted_range.km());
        let blurred = self.solve(Model::Blurred(self.kind), &self.pairs, radii.clone(), None);
        // Projection bends the counts as blur does, and must not be taken for it.
        let projected = self.thickness_km().map(|thickness_km| Model::ProjectedAndBlurred { thickness_km });
        let solution = projected.map_or(blurred, |model| self.solve(model, &self.pairs, radii, None));
        let fitted_km = solution.filter(|found| found.sigma_is_known).map(|found| found.sigma_km);
        let sigma_km = self.task.sigma_km().or(fitted_km).filter(|&km| km > 0.0)?;
        let dimension = blurred.map_or(self.kind.embedding_dimension() - 1.0, |found| found.dimension);
        let is_sharp = |km: &f64| {
            blurred_dimension(self.kind, dimension, km / sigma_km)
                .is_ok_and(|d| d - dimension <= TOLERATED_BLUR)
        };
        self.task.r_km.iter().copied().find(is_sharp).or(self.task.r_km.last().copied())
    }

    /// The radii that hold pairs of distinct places, in the range given or else the first of `ranges` with room.
    fn choose_radii(&self, ranges: &[ScalingRange]) -> Range<usize> {
        let first_pair = self.pairs.partition_point(|&pairs| pairs <= self.coincident_pairs);
        let automatic = || {
            let mut candidates = ranges.iter().map(|range| self.task.radii_within(range.km()));
            candidates.find(|radii| radii.len() >= FEWEST_AUTOMATIC_RADII).unwrap_or_else(|| {
                // A last resort: the few radii up to the long end, or from the first pair.
                let end = self.task.radii_within(Interval::new(0.0, self.counted_range.high.r_km)).end;
                let end = end.max(first_pair + FEWEST_AUTOMATIC_RADII).min(self.pairs.len());
                end.saturating_sub(FEWEST_AUTOMATIC_RADII)..end
            })
        };
        let radii = self.task.settings.fit_range_km.map_or_else(automatic, |km| self.task.radii_within(km));
        first_pair.clamp(radii.start, radii.end)..radii.end
    }

    fn fit_model(&self, model: Model) -> Option<DimensionModelFit> {
        let radii = self.choose_radii(&[self.counted_range]);
        let best = self.solve(model, &self.pairs, radii.clone(), None)?;
        let stage = self.task.settings.progress.stage("resampling", self.resamples.len() as u64);
        let interval = self.interval(|pairs| {
            let found = self.solve(model, pairs, radii.clone(), Some(best));
            stage.advance(1);
            Some(found?.dimension)
        });
        Some(DimensionModelFit {
            dimension: best.dimension,
            dimension_interval: interval,
            location_error_km: best.sigma_is_known.then_some(best.sigma_km / SQRT_2),
            fit_range_km: self.span_km(&radii),
            misfit: best.misfit,
            stop: best.stop,
        })
    }

    fn solve(
        &self,
        model: Model,
        pairs: &[u64],
        radii: Range<usize>,
        from: Option<Solution>,
    ) -> Option<Solution> {
        let counts: Vec<_> = self.corrected(pairs, &self.model_corrections, radii).collect();
        model.fit(&counts, self.task.sigma_km(), from)
    }

    /// Each radius that holds a pair, with its count times its factor.
    fn corrected(
        &self,
        pairs: &[u64],
        factors: &[f64],
        radii: Range<usize>,
    ) -> impl Iterator<Item = (f64, f64)> {
        let points = radii.map(|index| (self.task.r_km[index], pairs[index] as f64 * factors[index]));
        points.filter(|&(_, count)| count > 0.0 && count.is_finite())
    }

    fn interval(&self, statistic: impl Fn(&[u64]) -> Option<f64> + Sync) -> Option<Interval> {
        let values: Vec<f64> = self.resamples.par_iter().filter_map(|pairs| statistic(pairs)).collect();
        Interval::percentile(&values, INTERVAL_LEVEL)
    }

    fn slopes_of_halves(&self, factors: &[f64], fitted: &Range<usize>) -> Option<[f64; 2]> {
        let middle = fitted.start + fitted.len() / 2;
        let slope = |radii| log_slope(self.corrected(&self.pairs, factors, radii));
        Some([slope(fitted.start..middle + 1)?, slope(middle..fitted.end)?])
    }

    fn span_km(&self, radii: &Range<usize>) -> Interval {
        Interval::new(self.task.r_km[radii.start], self.task.r_km[radii.end - 1])
    }

    fn warnings(&self, range: ScalingRange, fitted: Range<usize>) -> impl Iterator<Item = DimensionWarning> {
        let (distance, fit_km) = (self.kind, self.span_km(&fitted));
        let middle = fitted.start + fitted.len() / 2;
        // The counts by block begin with distance zero.
        let effective_blocks = self.counts.effective_blocks(middle + 1);
        [
            (fit_km.low * SLACK < range.low.r_km)
                .then_some(DimensionWarning::FitBelowScalingRange { distance, end: range.low }),
            (fit_km.high > range.high.r_km * SLACK)
                .then_some(DimensionWarning::FitAboveScalingRange { distance, end: range.high }),
            self.slopes_of_halves(&self.corrections, &fitted)
                .filter(|[near, far]| (near - far).abs() > TOLERATED_BEND)
                .map(|[near, far]| DimensionWarning::NotAPowerLaw { distance, near, far }),
            (self.task.settings.bootstrap > 0 && effective_blocks < FEWEST_EFFECTIVE_BLOCKS)
                .then_some(DimensionWarning::FewClusters { distance, effective_blocks }),
        ]
        .into_iter()
        .flatten()
    }
}

/// The pairs within each radius, for each resample of the blocks.
fn resamples(counts: &BlockCounts, number: usize, seed: Seed) -> Vec<Vec<u64>> {
    let resample = |index: usize| counts.resample(&mut seed.stream(index as u64)).split_off(1);
    (0..number).into_par_iter().map(resample).collect()
}
