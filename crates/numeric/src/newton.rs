//! Newton's method within bounds. It is written here because argmin's solvers take no bounds, and
//! a change of variables flattens the cost exactly where fits often end: on a bound.

use std::array::from_fn;

use crate::minimise::require_widths;
use crate::{Error, Interval, Minimum, Stop};

/// A function of `N` parameters at one point, to second order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quadratic<const N: usize> {
    /// The function's value.
    pub value: f64,
    /// Its first derivatives.
    pub gradient: [f64; N],
    /// Its second derivatives, a symmetric matrix.
    pub hessian: [[f64; N]; N],
}

/// Finds a local minimum of a smooth `cost` inside `bounds`, by damped Newton steps.
///
/// The search ends when a step promises to lower the cost by less than `tolerance`. The Hessian may
/// be approximate, singular or indefinite. A parameter that ends on a bound equals it exactly.
///
/// # Errors
///
/// A range is not finite and increasing, or the cost is not finite at the start.
pub fn minimise_smooth<const N: usize>(
    cost: impl Fn(&[f64; N]) -> Quadratic<N>,
    start: [f64; N],
    bounds: &[Interval; N],
    tolerance: f64,
) -> Result<Minimum, Error> {
    require_widths(bounds)?;
    let mut point = from_fn(|i| start[i].clamp(bounds[i].low, bounds[i].high));
    let mut here = cost(&point);
    if !here.value.is_finite() {
        return Err(Error::Optimiser("the cost is not finite at the start".into()));
    }
    let (mut damping, mut stop) = (LEAST_DAMPING, Stop::IterationLimit);
    for _ in 0..MOST_STEPS {
        let trial = here.damped_minimum(&point, bounds, damping);
        let promise = trial.map(|trial| here.value - here.shifted(&from_fn(|i| trial[i] - point[i])).value);
        let promise = promise.filter(|&promise| promise >= 0.0);
        // Damping shortens a step, so its promise understates what is left to gain.
        if damping > MOST_DAMPING
            || promise.is_some_and(|promise| promise * (1.0 + 100.0 * damping) < tolerance)
        {
            stop = Stop::Converged;
            break;
        }
        match promise.and(trial).map(|trial| (trial, cost(&trial))) {
            Some((trial, there)) if there.value < here.value => {
                (point, here, damping) = (trial, there, (damping / 5.0).max(LEAST_DAMPING));
            }
            _ => damping = (4.0 * damping).max(1e-4),
        }
    }
    Ok(Minimum { point: point.to_vec(), cost: here.value, stop })
}

const MOST_STEPS: usize = 300;
const LEAST_DAMPING: f64 = 1e-9;
const MOST_DAMPING: f64 = 1e12;

impl<const N: usize> Quadratic<N> {
    /// The function that is zero everywhere.
    pub const ZERO: Self = Self { value: 0.0, gradient: [0.0; N], hessian: [[0.0; N]; N] };

    /// The same quadratic, seen from a point `step` away.
    #[inline]
    #[must_use]
    pub fn shifted(&self, step: &[f64; N]) -> Self {
        let mut gradient = self.gradient;
        for (row, step) in self.hessian.iter().zip(step) {
            gradient.iter_mut().zip(row).for_each(|(slope, curvature)| *slope += curvature * step);
        }
        let rise: f64 = (0..N).map(|i| (self.gradient[i] + gradient[i]) / 2.0 * step[i]).sum();
        Self { value: self.value + rise, gradient, hessian: self.hessian }
    }

    /// Adds `weight` times the outer product of `vector` with itself to the Hessian.
    #[inline]
    pub fn add_curvature(&mut self, weight: f64, vector: &[f64; N]) {
        for (row, left) in self.hessian.iter_mut().zip(vector) {
            row.iter_mut().zip(vector).for_each(|(sum, right)| *sum += weight * left * right);
        }
    }

    /// Adds `weight` times another function.
    #[inline]
    pub fn add(&mut self, weight: f64, other: &Self) {
        self.value += weight * other.value;
        self.gradient.iter_mut().zip(&other.gradient).for_each(|(sum, term)| *sum += weight * term);
        let terms = other.hessian.as_flattened();
        self.hessian.as_flattened_mut().iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
    }

    /// Solves Hessian · x = `right` for the `free` parameters, by Cholesky's method. The others are 0.
    ///
    /// `None` unless the free part of the Hessian is positive definite.
    pub fn solve(&self, right: &[f64; N], free: &[bool; N]) -> Option<[f64; N]> {
        let (mut lower, mut x) = ([[0.0; N]; N], [0.0; N]);
        let dot = |a: &[f64; N], b: &[f64; N], count: usize| (0..count).map(|k| a[k] * b[k]).sum::<f64>();
        for i in (0..N).filter(|&i| free[i]) {
            for j in (0..i).filter(|&j| free[j]) {
                lower[i][j] = (self.hessian[i][j] - dot(&lower[i], &lower[j], j)) / lower[j][j];
            }
            let pivot = self.hessian[i][i] - dot(&lower[i], &lower[i], i);
            lower[i][i] = (pivot > 0.0).then(|| pivot.sqrt())?;
            x[i] = (right[i] - dot(&lower[i], &x, i)) / lower[i][i];
        }
        for i in (0..N).rev().filter(|&i| free[i]) {
            x[i] = (x[i] - (i + 1..N).map(|k| lower[k][i] * x[k]).sum::<f64>()) / lower[i][i];
        }
        x.iter().all(|x| x.is_finite()).then_some(x)
    }

    /// Where a damped step from `point` leads. Each parameter that meets a bound is held there.
    fn damped_minimum(&self, point: &[f64; N], bounds: &[Interval; N], damping: f64) -> Option<[f64; N]> {
        let mut damped = *self;
        for (i, bound) in bounds.iter().enumerate() {
            let to_cross_range = self.gradient[i].abs() / bound.width();
            damped.hessian[i][i] += damping * self.hessian[i][i].abs().max(to_cross_range).max(1e-100);
        }
        let blocking = |i: usize, rising: bool| if rising { bounds[i].high } else { bounds[i].low };
        let mut free: [bool; N] = from_fn(|i| point[i] != blocking(i, self.gradient[i] < 0.0));
        let mut trial = *point;
        loop {
            let slope = damped.shifted(&from_fn(|i| trial[i] - point[i])).gradient;
            let step = damped.solve(&slope.map(|slope| -slope), &free)?;
            let share_allowed = |i: usize| (blocking(i, step[i] > 0.0) - trial[i]) / step[i];
            let leaving = (0..N).filter(|&i| !bounds[i].contains(trial[i] + step[i]));
            match leaving.min_by(|&i, &j| share_allowed(i).total_cmp(&share_allowed(j))) {
                Some(i) if free[i] => (trial[i], free[i]) = (blocking(i, step[i] > 0.0), false),
                _ => return Some(from_fn(|i| trial[i] + step[i])),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn rosenbrock(&[x, y]: &[f64; 2]) -> Quadratic<2> {
        Quadratic {
            value: (1.0 - x).powi(2) + 100.0 * (y - x * x).powi(2),
            gradient: [2.0 * (x - 1.0) - 400.0 * x * (y - x * x), 200.0 * (y - x * x)],
            hessian: [[2.0 - 400.0 * y + 1200.0 * x * x, -400.0 * x], [-400.0 * x, 200.0]],
        }
    }

    #[test]
    fn follows_a_curved_valley_from_where_the_hessian_is_indefinite() {
        let minimum =
            minimise_smooth(rosenbrock, [-1.0, 2.5], &[Interval::new(-3.0, 3.0); 2], 1e-14).unwrap();
        assert_eq!(minimum.stop, Stop::Converged);
        assert_abs_diff_eq!(minimum.point[..], [1.0, 1.0][..], epsilon = 1e-6);
    }

    #[test]
    fn ends_exactly_on_a_bound_that_blocks_the_valley() {
        let minimum =
            minimise_smooth(rosenbrock, [-0.2, 0.5], &[Interval::new(-3.0, 0.5); 2], 1e-14).unwrap();
        assert_eq!(minimum.point[0], 0.5);
        assert_abs_diff_eq!(minimum.point[1], 0.25, epsilon = 1e-6);
    }

    #[test]
    fn solves_for_the_free_parameters_alone() {
        let hessian = [[4.0, 9.0, 2.0], [9.0, -1.0, 9.0], [2.0, 9.0, 3.0]];
        let quadratic = Quadratic { hessian, ..Quadratic::ZERO };
        let x = quadratic.solve(&[8.0, 5.0, 8.0], &[true, false, true]).unwrap();
        assert_abs_diff_eq!(x[..], [1.0, 0.0, 2.0][..], epsilon = 1e-12);
        assert_eq!(quadratic.solve(&[1.0; 3], &[true; 3]), None);
    }
}
