use argmin::core::{CostFunction, Executor, State, TerminationReason};
use argmin::solver::neldermead::NelderMead;
use serde::Serialize;

use crate::{Error, Interval, require};

/// The lowest point that a search found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Minimum {
    /// The parameters there.
    pub point: Vec<f64>,
    /// The cost there.
    pub cost: f64,
    /// Why the search ended.
    pub stop: Stop,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// The cost no longer changed.
    Converged,
    /// The cost was still falling when the iterations ran out.
    IterationLimit,
}

/// Finds a local minimum of `cost` inside `bounds` without gradients (Nelder-Mead).
///
/// The search ends when the cost varies by less than 10⁻¹⁰ across the simplex, so scale the cost
/// to be of order 1. Parameters can end on their bounds. A cost that is not finite counts as very
/// high.
///
/// # Errors
///
/// The bounds are not one finite, increasing range for each parameter, or no finite cost is found.
pub fn minimise(cost: impl Fn(&[f64]) -> f64, start: &[f64], bounds: &[Interval]) -> Result<Minimum, Error> {
    let is_paired = !start.is_empty() && start.len() == bounds.len();
    require(is_paired, "the number of bounds", bounds.len() as f64, "that of the parameters, and 1 or more")?;
    require_widths(bounds)?;
    let problem = Unbounded { cost: &cost, bounds };
    // A simplex can collapse in a narrow valley. A fresh one from its end either moves on or agrees.
    let first = problem.search(&problem.angles(start), 0.3)?;
    let minimum = problem.search(&problem.angles(&first.point), 0.05)?;
    if minimum.cost >= UNUSABLE_COST {
        return Err(Error::Optimiser("the cost is not finite near the start".into()));
    }
    Ok(minimum)
}

const TOLERANCE: f64 = 1e-10;
const ITERATIONS_PER_PARAMETER: u64 = 500;
/// Finite, and so is its square, which the stopping rule takes.
const UNUSABLE_COST: f64 = 1e150;

/// The cost as a function of angles whose sines sweep each parameter between its bounds.
#[derive(Clone, Copy)]
struct Unbounded<'a> {
    cost: &'a dyn Fn(&[f64]) -> f64,
    bounds: &'a [Interval],
}

impl Unbounded<'_> {
    fn search(self, start: &[f64], step: f64) -> Result<Minimum, Error> {
        let failed = |error: argmin::core::Error| Error::Optimiser(error.to_string());
        let mut simplex = vec![start.to_vec(); start.len() + 1];
        for (axis, vertex) in simplex[1..].iter_mut().enumerate() {
            vertex[axis] -= step.copysign(start[axis]);
        }
        let solver = NelderMead::new(simplex).with_sd_tolerance(TOLERANCE).map_err(failed)?;
        let most_iterations = ITERATIONS_PER_PARAMETER * start.len() as u64;
        let executor = Executor::new(self, solver).configure(|state| state.max_iters(most_iterations));
        let state = executor.ctrlc(false).run().map_err(failed)?.state;
        let point = self.parameters(state.get_best_param().map_or(start, Vec::as_slice));
        let has_converged = state.get_termination_reason() == Some(&TerminationReason::SolverConverged);
        let stop = if has_converged { Stop::Converged } else { Stop::IterationLimit };
        Ok(Minimum { point, cost: state.get_best_cost(), stop })
    }

    fn parameters(self, angles: &[f64]) -> Vec<f64> {
        let parameter =
            |(angle, b): (&f64, &Interval)| (b.low + b.width() * (1.0 + angle.sin()) / 2.0).min(b.high);
        angles.iter().zip(self.bounds).map(parameter).collect()
    }

    fn angles(self, parameters: &[f64]) -> Vec<f64> {
        let angle =
            |(value, b): (&f64, &Interval)| (2.0 * (value - b.low) / b.width() - 1.0).clamp(-1.0, 1.0).asin();
        parameters.iter().zip(self.bounds).map(angle).collect()
    }
}

impl CostFunction for Unbounded<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, angles: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        let cost = (self.cost)(&self.parameters(angles));
        Ok(if cost.is_finite() { cost.min(UNUSABLE_COST) } else { UNUSABLE_COST })
    }
}

pub(crate) fn require_widths(bounds: &[Interval]) -> Result<(), Error> {
    bounds.iter().try_for_each(|b| require(b.width() > 0.0, "the width of bounds", b.width(), "positive"))
}

/// Halves the gap between a value that `is_inside` and one that is not, `steps` times, and returns the two.
pub fn bisect([mut inside, mut outside]: [f64; 2], steps: u32, is_inside: impl Fn(f64) -> bool) -> [f64; 2] {
    for _ in 0..steps {
        let middle = f64::midpoint(inside, outside);
        if is_inside(middle) { inside = middle } else { outside = middle }
    }
    [inside, outside]
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn rosenbrock(p: &[f64]) -> f64 {
        (1.0 - p[0]).powi(2) + 100.0 * (p[1] - p[0] * p[0]).powi(2)
    }

    #[test]
    fn follows_a_curved_valley() {
        let minimum = minimise(rosenbrock, &[-1.2, 1.0], &[Interval::new(-3.0, 3.0); 2]).unwrap();
        assert_eq!(minimum.stop, Stop::Converged);
        assert_abs_diff_eq!(minimum.point[..], [1.0, 1.0][..], epsilon = 1e-3);
    }

    #[test]
    fn ends_on_a_bound_that_blocks_the_valley() {
        let minimum = minimise(rosenbrock, &[-3.0, 0.5], &[Interval::new(-3.0, 0.5); 2]).unwrap();
        assert_abs_diff_eq!(minimum.point[..], [0.5, 0.25][..], epsilon = 1e-4);
    }

    #[test]
    fn bisection_brackets_a_root_from_either_side() {
        assert_eq!(bisect([0.0, 2.0], 4, |x| x * x < 2.0), [1.375, 1.5]);
        assert_eq!(bisect([2.0, 0.0], 4, |x| x * x > 2.0), [1.5, 1.375]);
    }

    #[test]
    fn refuses_what_it_cannot_search() {
        let unit = [Interval::new(0.0, 1.0)];
        assert!(matches!(minimise(|_| f64::NAN, &[0.5], &unit), Err(Error::Optimiser(_))));
        assert!(matches!(
            minimise(|_| 0.0, &[], &unit),
            Err(Error::InvalidValue { name: "the number of bounds", .. })
        ));
        let reversed = [Interval::new(1.0, 0.0)];
        assert!(matches!(
            minimise(|_| 0.0, &[0.5], &reversed),
            Err(Error::InvalidValue { name: "the width of bounds", .. })
        ));
    }
}
