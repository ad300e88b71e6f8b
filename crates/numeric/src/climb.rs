//! A quasi-Newton ascent for hundreds of parameters. It is written here because argmin's line searches need a
//! smoother function than a sum in single precision is.

use ndarray::{Array1, Array2, s};

/// A symmetric, positive definite matrix, held as L Lᵀ.
#[derive(Clone, Debug, PartialEq)]
pub struct Cholesky {
    lower: Array2<f64>,
}

impl Cholesky {
    /// `None` unless the matrix is positive definite.
    pub fn new(matrix: &Array2<f64>) -> Option<Self> {
        let mut lower = Array2::<f64>::zeros(matrix.raw_dim());
        for i in 0..matrix.nrows() {
            for j in 0..=i {
                let left = matrix[[i, j]] - lower.slice(s![i, ..j]).dot(&lower.slice(s![j, ..j]));
                lower[[i, j]] =
                    if j < i { left / lower[[j, j]] } else { (left > 0.0).then(|| left.sqrt())? };
            }
        }
        Some(Self { lower })
    }

    /// The x for which the matrix times x is `right`.
    pub fn solve(&self, right: &Array1<f64>) -> Array1<f64> {
        let mut x = right.clone();
        for i in 0..x.len() {
            x[i] = (x[i] - self.lower.slice(s![i, ..i]).dot(&x.slice(s![..i]))) / self.lower[[i, i]];
        }
        self.spread(&x)
    }

    /// Turns independent standard normal numbers into ones whose covariance is the matrix's inverse.
    pub fn spread(&self, normal: &Array1<f64>) -> Array1<f64> {
        let mut x = normal.clone();
        for i in (0..x.len()).rev() {
            x[i] /= self.lower[[i, i]];
            let solved = x[i];
            x.slice_mut(s![..i]).scaled_add(-solved, &self.lower.slice(s![i, ..i]));
        }
        x
    }

    /// The logarithm of the matrix's determinant.
    pub fn ln_determinant(&self) -> f64 {
        2.0 * self.lower.diag().iter().map(|pivot| pivot.ln()).sum::<f64>()
    }
}

/// A function's value and gradient.
type Slope = (f64, Array1<f64>);

const MOST_RETREATS: usize = 8;
/// No parameter moves further in one step.
const LONGEST_STEP: f64 = 1.0;

/// Moves `at`, where `function` gave `start`, towards a local maximum, by the BFGS method.
///
/// `curvature` is a guess at minus the Hessian. Parameters should be of order 1. It stops when a step promises to gain
/// less than `tolerance`, or after `most_steps`. It gives the function where it stopped, which was its last call, and
/// the number of steps.
pub fn climb(
    mut function: impl FnMut(&Array1<f64>) -> Slope,
    at: &mut Array1<f64>,
    start: Slope,
    curvature: &Cholesky,
    tolerance: f64,
    most_steps: usize,
) -> (Slope, usize) {
    let (mut value, mut gradient) = start;
    // Each step so far, and the fall of the gradient along it.
    let mut memory: Vec<[Array1<f64>; 2]> = Vec::new();
    for steps in 0..most_steps {
        let mut direction = gradient.clone();
        let mut shares = Vec::new();
        for [step, fall] in memory.iter().rev() {
            shares.push(step.dot(&direction) / step.dot(fall));
            direction.scaled_add(-shares[shares.len() - 1], fall);
        }
        direction = curvature.solve(&direction);
        for ([step, fall], share) in memory.iter().zip(shares.into_iter().rev()) {
            let correction = share - fall.dot(&direction) / step.dot(fall);
            direction.scaled_add(correction, step);
        }
        let rise = gradient.dot(&direction);
        if rise.is_nan() || rise / 2.0 < tolerance {
            return ((value, gradient), steps);
        }

        let mut length =
            (LONGEST_STEP / direction.fold(0.0, |most: f64, part| most.max(part.abs()))).min(1.0);
        let accepted = (0..MOST_RETREATS).find_map(|_| {
            let step = &direction * length;
            let (there, slope) = function(&(&*at + &step));
            let (gain, hoped) = (there - value, rise * length);
            // To the top of the parabola through both points, within reason.
            length *= if gain.is_finite() { hoped / (2.0 * (hoped - gain)) } else { 0.0 }.clamp(0.1, 0.5);
            (gain > 1e-4 * hoped && slope.iter().all(|part| part.is_finite())).then_some((step, there, slope))
        });
        let Some((step, there, slope)) = accepted else {
            return (function(at), steps);
        };
        *at += &step;
        let fall = &gradient - &slope;
        if step.dot(&fall) > 0.0 {
            memory.push([step, fall]);
        }
        (value, gradient) = (there, slope);
    }
    ((value, gradient), most_steps)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use ndarray::array;

    use super::*;

    #[test]
    fn a_matrix_is_solved_and_has_its_determinant() {
        let matrix = array![[4.0, 2.0, 0.0], [2.0, 5.0, 1.0], [0.0, 1.0, 3.0]];
        let factored = Cholesky::new(&matrix).unwrap();
        let x = factored.solve(&matrix.dot(&array![1.0, -2.0, 3.0]));
        assert_abs_diff_eq!(x.to_vec()[..], [1.0, -2.0, 3.0][..], epsilon = 1e-12);
        assert_abs_diff_eq!(factored.ln_determinant(), 44_f64.ln(), epsilon = 1e-12);
        assert_eq!(Cholesky::new(&array![[1.0, 2.0], [2.0, 1.0]]), None);
    }

    #[test]
    fn follows_a_curved_ridge_from_a_poor_guess_at_the_curvature() {
        let ridge = |at: &Array1<f64>| {
            let (x, off) = (at[0], at[1] - at[0] * at[0]);
            (-(1.0 - x).powi(2) - 100.0 * off * off, array![2.0 * (1.0 - x) + 400.0 * x * off, -200.0 * off])
        };
        let (start, guess) = (array![-1.0, 2.5], Cholesky::new(&Array2::eye(2)).unwrap());
        let mut top = start.clone();
        assert!(climb(ridge, &mut top, ridge(&start), &guess, 1e-14, 200).1 < 200);
        assert_abs_diff_eq!(top.to_vec()[..], [1.0, 1.0][..], epsilon = 1e-5);
    }
}
