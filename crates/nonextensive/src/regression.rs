//! The bounded fit by least absolute residuals.
//!
//! The absolute value is rounded off to √(r² + ε²), and Gauss-Newton steps follow the minimum as ε
//! shrinks to 0.001, which is 0.2% in a count.
//!
//! The model is a term in magnitude plus a term in time. So its logarithms are taken once for each row
//! and column, and a cell costs a square root and a few vector operations.

use std::array::from_fn;
use std::cell::RefCell;
use std::f64::consts::LOG10_E;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8, mask64x8};
use seismetry_numeric::{Interval, Quadratic, Stop, minimise_smooth, simd_level};

use crate::counts::Counts;
use crate::{Error, MagnitudeLaw, TimeLaw};

pub(crate) const B_BOUNDS: Interval = Interval::new(0.2, 5.0);
pub(crate) const Q_BOUNDS: Interval = Interval::new(1.0, 4.0);
const ROUNDINGS: [f64; 4] = [0.1, 0.02, 0.004, 0.001];
/// A search ends when a step promises to gain less than this share of ε for each cell.
const TOLERANCE: f64 = 1e-4;
/// A replicate need only be placed within the spread of its kind.
const REPLICATE_TOLERANCE: f64 = 1e-3;
/// The lane of a vector, after one for each parameter, in which the gradient is summed.
const GRADIENT_LANE: usize = 5;
const VALUE_LANE: usize = 7;
/// Residuals are found this many at a time, so that their roots vectorise.
const BATCH: usize = 64;

/// The surface, in parameters that stay apart when the magnitudes are all above the bend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Model {
    /// M₀: the least magnitude.
    origin_mag: f64,
    /// log₁₀ N(≥ M₀), b, the bend b α^(2/3) / 10^M₀, q_T and ln Δt₀.
    at: [f64; 5],
}

/// A cell, with the places of its two terms.
struct Observed {
    row: usize,
    column: usize,
    log_count: f64,
}

/// A row's or a column's part of the model's log₁₀ N: its derivative in each parameter, then 1 for a
/// row and 0 for a column, and last its value.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Term([f64; 8]);

/// The terms of one model.
#[derive(Default)]
struct Terms {
    model: Option<Model>,
    rows: Vec<Term>,
    columns: Vec<Term>,
}

/// A replicate may start `near` its answer, at the fit of another, which saves over half the steps.
pub(crate) fn fit(counts: &Counts, near: Option<Model>) -> Result<(Model, Stop), Error> {
    let column_days: Vec<f64> = counts.by_column().map(|cells| cells[0].days).collect();
    let mut observed = Vec::with_capacity(counts.cells.len());
    for (column, cells) in counts.by_column().enumerate() {
        for (cell, &row) in cells.iter().zip(&counts.rows[observed.len()..]) {
            observed.push(Observed { row, column, log_count: (cell.count as f64).log10() });
        }
    }
    let log_total = observed.iter().map(|cell| cell.log_count).fold(0.0, f64::max);
    let ln_days = counts.mean_days.ln();
    let around = |middle: f64, reach: f64| Interval::new(middle - reach, middle + reach);
    let bounds =
        [around(log_total, 3.0), B_BOUNDS, Interval::new(0.0, 100.0), Q_BOUNDS, around(ln_days, 15.0)];

    let mut model = Model { origin_mag: counts.row_mags[0], at: [log_total, 1.0, 0.0, 1.3, ln_days - 0.3] };
    if let Some(Model { at: [log_count, b_q, bend, q_t, ln_days], .. }) = near {
        model.at = [log_count, b_q, if counts.shows_bend { bend } else { 0.0 }, q_t, ln_days];
    }
    let tolerance = if near.is_some() { REPLICATE_TOLERANCE } else { TOLERANCE };
    let mut stop = Stop::Converged;
    let terms = RefCell::new(Terms::default());
    for rounding in ROUNDINGS {
        let cost = |&at: &[f64; 5]| {
            let mut terms = terms.borrow_mut();
            terms.move_to(Model { at, ..model }, counts, &column_days);
            dispatch!(simd_level(), simd => rounded_cost(simd, &observed, &terms.rows, &terms.columns, rounding))
        };
        let minimum = minimise_smooth(cost, model.at, &bounds, tolerance * rounding * observed.len() as f64)?;
        (model.at, stop) = (from_fn(|i| minimum.point[i]), minimum.stop);
    }
    Ok((model, stop))
}

impl Terms {
    fn move_to(&mut self, model: Model, counts: &Counts, column_days: &[f64]) {
        // Each rounding starts where the last one ended.
        if self.model.replace(model) == Some(model) {
            return;
        }
        self.rows.clear();
        self.rows.extend(counts.row_mags.iter().map(|&mag| {
            let (in_magnitude, [by_b, by_bend]) = model.magnitude_term(mag);
            let by_bend = if counts.shows_bend { by_bend } else { 0.0 };
            Term([1.0, by_b, by_bend, 0.0, 0.0, 1.0, 0.0, model.at[0] + in_magnitude])
        }));
        let per_day = model.relaxations_per_day();
        self.columns.clear();
        self.columns.extend(column_days.iter().map(|days| {
            let (in_time, [by_q, by_scale]) = model.time_term(days * per_day);
            Term([0.0, 0.0, 0.0, by_q, by_scale, 0.0, 0.0, in_time])
        }));
    }
}

/// With r a cell's residual, s its slopes and a = √(r² + ε²): the cost Σ a, its gradient Σ (r / a) s, and
/// its curvature Σ (ε² / a³) s sᵀ.
///
/// Cells are added one after another with no fused multiply-add, so every instruction set rounds alike.
#[inline(always)]
fn rounded_cost<S: Simd>(
    simd: S,
    cells: &[Observed],
    rows: &[Term],
    columns: &[Term],
    rounding: f64,
) -> Quadratic<5> {
    let is_gradient = mask64x8::from_bitmask(simd, 1 << GRADIENT_LANE);
    let mut value = 0.0;
    // For each parameter, its column of the curvature and then its part of the gradient.
    let mut sums = [f64x8::splat(simd, 0.0); 5];
    let [mut residuals, mut sizes, mut pulls, mut weights] = [[0.0; BATCH]; 4];
    for cells in cells.chunks(BATCH) {
        for (residual, cell) in residuals.iter_mut().zip(cells) {
            *residual = rows[cell.row].0[VALUE_LANE] + columns[cell.column].0[VALUE_LANE] - cell.log_count;
        }
        for i in 0..BATCH {
            sizes[i] = (residuals[i] * residuals[i] + rounding * rounding).sqrt();
            let inverse = sizes[i].recip();
            pulls[i] = residuals[i] * inverse;
            weights[i] = rounding * rounding * (inverse * inverse * inverse);
        }
        for (i, cell) in (0..BATCH).zip(cells) {
            let of_row = &rows[cell.row].0;
            let of_column = &columns[cell.column].0;
            let slopes = f64x8::from_slice(simd, of_row) + f64x8::from_slice(simd, of_column);
            let factors = is_gradient.select(f64x8::splat(simd, pulls[i]), f64x8::splat(simd, weights[i]));
            let weighted = factors * slopes;
            value += sizes[i];
            sums[0] += weighted;
            sums[1] += weighted * of_row[1];
            sums[2] += weighted * of_row[2];
            sums[3] += weighted * of_column[3];
            sums[4] += weighted * of_column[4];
        }
    }
    let sums = sums.map(|lanes| lanes.to_array());
    let gradient = sums.map(|lanes| lanes[GRADIENT_LANE]);
    Quadratic { value, gradient, hessian: from_fn(|i| sums.map(|lanes| lanes[i])) }
}

pub(crate) fn magnitude_index(b_q: f64) -> f64 {
    (2.0 + b_q) / (1.0 + b_q)
}

impl Model {
    pub(crate) fn log_count(&self, mag: f64, days: f64) -> f64 {
        self.at[0] + self.magnitude_term(mag).0 + self.time_term(days * self.relaxations_per_day()).0
    }

    pub(crate) fn magnitudes(&self) -> MagnitudeLaw {
        let [log_count, b_q, bend, ..] = self.at;
        let bend = Some(bend).filter(|&bend| bend > 0.0);
        MagnitudeLaw {
            q_m: magnitude_index(b_q),
            b_q,
            alpha: bend.map(|bend| (bend * 10_f64.powf(self.origin_mag) / b_q).powf(1.5)),
            n0: bend.map(|bend| 10_f64.powf(log_count) * (1.0 + 1.0 / bend).powf(b_q)),
        }
    }

    pub(crate) fn times(&self) -> TimeLaw {
        TimeLaw { q_t: self.at[3], relaxation_days: self.at[4].exp() }
    }

    /// With its derivatives in b and the bend.
    fn magnitude_term(&self, mag: f64) -> (f64, [f64; 2]) {
        let [_, b, bend, ..] = self.at;
        let size = 10_f64.powf(mag - self.origin_mag);
        let by_b = -((size + bend) / (1.0 + bend)).log10();
        (b * by_b, [by_b, b * LOG10_E * (1.0 / (1.0 + bend) - 1.0 / (size + bend))])
    }

    /// 1 / Δt₀.
    fn relaxations_per_day(&self) -> f64 {
        (-self.at[4]).exp()
    }

    /// At x = Δt / Δt₀, with its derivatives in q_T and ln Δt₀.
    #[inline]
    fn time_term(&self, x: f64) -> (f64, [f64; 2]) {
        let excess = self.at[3] - 1.0;
        let y = excess * x;
        let by_scale = x / (1.0 + y);
        let (fall, by_q) = if y < 1e-4 {
            (x * (1.0 - y / 2.0 + y * y / 3.0), x * x * (0.5 - 2.0 * y / 3.0))
        } else {
            let fall = y.ln_1p() / excess;
            (fall, (fall - by_scale) / excess)
        };
        (-LOG10_E * fall, [LOG10_E * by_q, LOG10_E * by_scale])
    }
}
