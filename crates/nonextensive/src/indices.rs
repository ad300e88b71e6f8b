//! One fit, with what it takes to judge it.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};
use rand::RngExt;
use rayon::prelude::*;
use seismetry_numeric::{Interval, Seed, Stage, Stream, ln_lanes, mean, median, quantile, simd_level};
use serde::Serialize;

use crate::counts::{Sample, columns};
use crate::regression::{B_BOUNDS, Model, Q_BOUNDS, magnitude_index};
use crate::{Error, Step, SurfaceFit, SurfaceSettings, SweepSettings};

/// The entropic indices of one set of events, and how far they can be trusted.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Indices {
    /// The number of events at or above the threshold, or in the group of distances.
    pub events: usize,
    /// The surface that was fitted to their counts, with the indices q_M and q_T.
    #[serde(flatten)]
    pub fit: SurfaceFit,
    /// Whether the fit has the 500 events and the R² above 0.97 that Efstathiou & Tzanis require.
    pub passes_gates: bool,
    /// The range of the index of times q_T as the time bin goes from a tenth to ten times its width.
    pub q_t_over_time_bins: Interval,
    /// The 95% intervals of the indices, if there were replicates.
    pub intervals: Option<IndexIntervals>,
    /// The q_T that 5% of Poisson processes exceed, with these magnitudes, this mean rate and these
    /// settings, if there were replicates.
    pub poisson_q_t: Option<f64>,
}

/// Central 95% intervals, from resampling n steps in blocks of √n consecutive ones.
///
/// A resample repeats events, so it fills fewer bins and its fit is biased. Each interval is
/// therefore widened towards the estimate, by the distance from there to the resamples' median.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct IndexIntervals {
    /// The interval of q_M, the entropic index of magnitudes.
    pub q_m: Interval,
    /// The interval of b_q, the b-value that q_M implies.
    pub b_q: Interval,
    /// The interval of q_T, the entropic index of the times between events.
    pub q_t: Interval,
}

pub(crate) const GATE_EVENTS: usize = 500;
const GATE_R_SQUARED: f64 = 0.97;
const LEVEL: f64 = 0.95;
/// Up to here, all replicates of a fit take about a tenth of a second.
const MOST_STEPS_ALWAYS_EXACT: usize = 5000;

impl Indices {
    pub(crate) fn new(steps: &[Step], events: usize, settings: SurfaceSettings) -> Result<Self, Error> {
        let fit = settings.fit(steps)?;
        let (mags, days) = columns(steps);
        let with_bin = |factor: f64| {
            let settings = SurfaceSettings { time_bin_days: Some(factor * fit.time_bin_days), ..settings };
            Some(settings.refit(Sample { mags: &mags, days: &days }, None).ok()?.times().q_t)
        };
        let others: Vec<f64> = [0.1, 0.3, 3.0, 10.0].into_par_iter().filter_map(with_bin).collect();
        let q_t = others.into_iter().chain([fit.times.q_t]);
        Ok(Self {
            events,
            passes_gates: events >= GATE_EVENTS && fit.r_squared > GATE_R_SQUARED,
            q_t_over_time_bins: Interval::spanning(q_t).expect("q_T is finite"),
            intervals: None,
            poisson_q_t: None,
            fit,
        })
    }

    /// Adds the intervals and the Poisson threshold. A replicate that fills too few bins is left out.
    pub(crate) fn resample(
        &mut self,
        steps: &[Step],
        &SweepSettings { surface, bootstrap, exact, .. }: &SweepSettings,
        seed: Seed,
        stage: &Stage<'_>,
    ) {
        let is_quick = !exact && steps.len() > MOST_STEPS_ALWAYS_EXACT;
        let (mags, days) = columns(steps);
        let observed = Sample { mags: &mags, days: &days };
        let refit = |draw: Draw, seed: Seed| -> Vec<[f64; 2]> {
            let fit = |room: &mut Room, index: usize, near: Option<Model>| {
                surface.refit(draw(observed, room, &mut seed.stream(index as u64)), near).ok()
            };
            let first = (is_quick && bootstrap > 0).then(|| fit(&mut Room::default(), 0, None)).flatten();
            let replicate = |room: &mut Room, index: usize| {
                let model = fit(room, index, first);
                stage.advance(1);
                model.map(|model| [model.magnitudes().b_q, model.times().q_t])
            };
            (0..bootstrap).into_par_iter().map_init(Room::default, replicate).flatten().collect()
        };
        let column = |fits: &[[f64; 2]], i: usize| Vec::from_iter(fits.iter().map(|fit| fit[i]));
        let resampled = refit(in_blocks, seed.child(0));
        let interval = |i: usize, estimate: f64, bounds: Interval| {
            let values = column(&resampled, i);
            let (spread, shift) = (Interval::percentile(&values, LEVEL)?, estimate - median(&values)?);
            let low = (spread.low + shift.min(0.0)).max(bounds.low);
            let high = (spread.high + shift.max(0.0)).min(bounds.high);
            Some(Interval::new(low, high))
        };
        let both =
            interval(0, self.fit.magnitudes.b_q, B_BOUNDS).zip(interval(1, self.fit.times.q_t, Q_BOUNDS));
        self.intervals = both.map(|(b_q, q_t)| IndexIntervals {
            q_m: Interval::new(magnitude_index(b_q.high), magnitude_index(b_q.low)),
            b_q,
            q_t,
        });
        let draw = if is_quick { with_rough_poisson_times } else { with_poisson_times };
        self.poisson_q_t = quantile(&column(&refit(draw, seed.child(1)), 1), LEVEL);
    }
}

/// Memory that one replicate after another is drawn into.
#[derive(Default)]
struct Room {
    mags: Vec<f64>,
    days: Vec<f64>,
}

type Draw = for<'a> fn(Sample<'a>, &'a mut Room, &mut Stream) -> Sample<'a>;

/// Blocks keep the dependence between neighbouring steps. They wrap round, so all steps count alike.
fn in_blocks<'a>(observed: Sample<'a>, room: &'a mut Room, stream: &mut Stream) -> Sample<'a> {
    let steps = observed.mags.len();
    room.mags.clear();
    room.days.clear();
    while room.mags.len() < steps {
        let start = stream.random_range(0..steps as u64) as usize;
        let end = start + steps.isqrt().min(steps - room.mags.len());
        for part in [start..end.min(steps), 0..end.saturating_sub(steps)] {
            room.mags.extend_from_slice(&observed.mags[part.clone()]);
            room.days.extend_from_slice(&observed.days[part]);
        }
    }
    Sample { mags: &room.mags, days: &room.days }
}

fn with_poisson_times<'a>(observed: Sample<'a>, room: &'a mut Room, stream: &mut Stream) -> Sample<'a> {
    let mean_days = mean(observed.days.iter().copied()).unwrap_or(0.0);
    room.days.clear();
    room.days.extend(observed.days.iter().map(|_| -mean_days * (1.0 - stream.random::<f64>()).ln()));
    Sample { days: &room.days, ..observed }
}

/// The same draws, with logarithms in single precision.
fn with_rough_poisson_times<'a>(observed: Sample<'a>, room: &'a mut Room, stream: &mut Stream) -> Sample<'a> {
    const LANES: usize = 16;
    let mean_days = mean(observed.days.iter().copied()).unwrap_or(0.0);
    room.days.resize(observed.days.len().next_multiple_of(LANES), 0.0);
    dispatch!(simd_level(), simd => for days in room.days.chunks_exact_mut(LANES) {
        let mut bits = [0_u64; LANES];
        stream.fill(&mut bits);
        // 1 - u, for the u that these bits give as a double.
        let uniform = bits.map(|bits| (!bits as f32).max(1.0) / u64::MAX as f32);
        let logs = ln_lanes(f32x16::from_slice(simd, &uniform)).to_array();
        days.iter_mut().zip(logs).for_each(|(days, log)| *days = mean_days * f64::from(log.abs()));
    });
    Sample { days: &room.days[..observed.days.len()], ..observed }
}
