//! How a fault bends: its height above a plane, as a smooth function of the place in that plane.
//!
//! The height h is a sum of quadratic B-splines on a square grid, so slopes are continuous. For heights z with
//! weights w it minimises a misfit and the bending energy of a thin plate:
//!
//! ```text
//! Σ w (z - h)² + ∫ ((h₁₁² + 2 h₁₂²) / s₁² + h₂₂² / s₂²) dA
//! ```
//!
//! The first axis is along the strike, and the second down the dip. s₁ and s₂ are the changes of slope that are
//! expected from one span to the next. Slabs and listric faults bend down the dip far more than faults do along
//! the strike. A plane costs nothing, so a fault bends only as far as its events insist.

use seismetry_numeric::{Interval, median};

#[derive(Clone, Debug)]
pub(crate) struct Relief {
    corner_km: [f64; 2],
    /// The inverse of the knots' spacing along the strike and down the dip. Zero makes h the same at every depth.
    per_km: [f64; 2],
    spans: [usize; 2],
    coefficients: Vec<f64>,
}

/// The three splines of one axis that are not zero at a place.
struct Basis {
    first: usize,
    values: [f64; 3],
    slopes: [f64; 3],
}

/// The greatest s₁ and s₂. With the first so small, a bend down the dip must be about the same all along the strike.
const BEND_ALONG: f64 = 0.12;
const BEND_DOWN: f64 = 1.5;
/// The second fit takes each as this many times the median bend of the first, and as no less than this.
const LEEWAY: f64 = 5.0;

const LEAST_BEND: f64 = 0.01;

impl Relief {
    /// Fits `(place, height, weight)` within `bounds`, whose longer side is cut into so many `spans`.
    pub(crate) fn fit(
        heights: impl Iterator<Item = ([f64; 2], f64, f64)>,
        bounds: [Interval; 2],
        spans: usize,
    ) -> Option<Self> {
        let step_km = bounds[0].width().max(bounds[1].width()) / spans as f64;
        let spans = bounds.map(|side| ((side.width() / step_km).ceil() as usize).clamp(1, spans));
        let corner =
            |axis: usize| (bounds[axis].low + bounds[axis].high - spans[axis] as f64 * step_km) / 2.0;
        let per_km = bounds.map(|side| if side.width() > 0.0 { step_km.recip() } else { 0.0 });
        let mut relief = Self { corner_km: [0, 1].map(corner), per_km, spans, coefficients: Vec::new() };

        let [columns, rows] = spans.map(|spans| spans + 2);
        let mut equations = Banded::new(columns * rows, 2 * rows + 3);
        let offsets: [usize; 9] = std::array::from_fn(|term| term / 3 * rows + term % 3);
        for (place, height_km, weight) in heights {
            let (along, down) = (relief.basis(place, 0), relief.basis(place, 1));
            let values = std::array::from_fn(|term| along.values[term / 3] * down.values[term % 3]);
            equations.add(along.first * rows + down.first, offsets, values, height_km, weight);
        }
        // A first fit shows how much it bends. The second expects little more, which spares a flat fault bumps.
        let most_km = [BEND_ALONG, BEND_DOWN].map(|slope| slope * step_km);
        let first = equations.clone().stiffened(rows, most_km).solve()?;
        let expected_km = |stride: usize, most_km: f64| {
            let starts = (0..first.len() - 2 * stride).filter(|at| stride > 1 || at % rows + 2 < rows);
            let bends =
                starts.map(|at| (first[at] - 2.0 * first[at + stride] + first[at + 2 * stride]).abs());
            Some((LEEWAY * median(&Vec::from_iter(bends))?).max(LEAST_BEND * step_km).min(most_km))
        };
        let bends_km = [expected_km(rows, most_km[0])?, expected_km(1, most_km[1])?];
        relief.coefficients = equations.stiffened(rows, bends_km).solve()?;
        Some(relief)
    }

    /// The height at a place, and its slopes. Beyond the grid the surface goes straight on.
    #[inline(always)]
    pub(crate) fn at(&self, place: [f64; 2]) -> (f64, [f64; 2]) {
        let (along, down) = (self.basis(place, 0), self.basis(place, 1));
        let (mut height_km, mut slopes) = (0.0, [0.0; 2]);
        for column in 0..3 {
            let known = &self.coefficients[(along.first + column) * (self.spans[1] + 2) + down.first..][..3];
            let sum = |of: [f64; 3]| of[0] * known[0] + of[1] * known[1] + of[2] * known[2];
            height_km += along.values[column] * sum(down.values);
            slopes[0] += along.slopes[column] * sum(down.values);
            slopes[1] += along.values[column] * sum(down.slopes);
        }
        (height_km, slopes)
    }

    pub(crate) fn spans(&self) -> [usize; 2] {
        self.spans
    }

    #[inline(always)]
    fn basis(&self, place: [f64; 2], axis: usize) -> Basis {
        let per_km = self.per_km[axis];
        let knots = (place[axis] - self.corner_km[axis]) * per_km;
        let first = (knots as u32).min(self.spans[axis] as u32 - 1);
        let within = knots - f64::from(first);
        let t = within.clamp(0.0, 1.0);
        let (s, beyond) = (1.0 - t, within - t);
        Basis {
            first: first as usize,
            values: [0.5 * s * s - beyond * s, 0.5 + t * s + beyond * (s - t), 0.5 * t * t + beyond * t],
            slopes: [-s * per_km, (s - t) * per_km, t * per_km],
        }
    }
}

/// Normal equations in which each unknown meets only those just after it.
#[derive(Clone)]
struct Banded {
    /// Each row from its diagonal on.
    matrix: Vec<f64>,
    right: Vec<f64>,
    band: usize,
}

impl Banded {
    fn new(unknowns: usize, band: usize) -> Self {
        Self { matrix: vec![0.0; unknowns * band], right: vec![0.0; unknowns], band }
    }

    /// Adds the wish that the unknowns at these rising `offsets` from `first`, times `factors`, sum to `target`.
    #[inline]
    fn add<const N: usize>(
        &mut self,
        first: usize,
        offsets: [usize; N],
        factors: [f64; N],
        target: f64,
        weight: f64,
    ) {
        for term in 0..N {
            let (unknown, weighted) = (first + offsets[term], weight * factors[term]);
            self.right[unknown] += weighted * target;
            let row = &mut self.matrix[unknown * self.band..][..self.band];
            (term..N).for_each(|other| row[offsets[other] - offsets[term]] += weighted * factors[other]);
        }
    }

    /// With the bending energy of a grid of so many `rows`, whose second differences are expected to be `bends_km`.
    fn stiffened(mut self, rows: usize, bends_km: [f64; 2]) -> Self {
        let ([along, down], columns) = (bends_km.map(|km| km.powi(-2)), self.right.len() / rows);
        for (first, column, row) in (0..columns * rows).map(|first| (first, first / rows, first % rows)) {
            if column + 2 < columns {
                self.add(first, [0, rows, 2 * rows], [1.0, -2.0, 1.0], 0.0, along);
            }
            if row + 2 < rows {
                self.add(first, [0, 1, 2], [1.0, -2.0, 1.0], 0.0, down);
            }
            if column + 1 < columns && row + 1 < rows {
                self.add(first, [0, 1, rows, rows + 1], [1.0, -1.0, -1.0, 1.0], 0.0, 2.0 * along);
            }
            // Events on one line leave the slope across it open.
            self.add(first, [0], [1.0], 0.0, 1e-7 * along);
        }
        self
    }

    /// Gauss's elimination, which needs no pivoting, for the matrix is positive definite.
    fn solve(self) -> Option<Vec<f64>> {
        let Self { mut matrix, mut right, band } = self;
        let count = right.len();
        for pivot in 0..count {
            let (row, below) = matrix[pivot * band..].split_at_mut(band);
            for (step, other) in (1..band).zip(below.chunks_mut(band)) {
                let factor = row[step] / row[0];
                other.iter_mut().zip(&row[step..]).for_each(|(other, own)| *other -= factor * own);
                right[pivot + step] -= factor * right[pivot];
            }
        }
        for (unknown, row) in matrix.chunks(band).enumerate().rev() {
            let known: f64 = row[1..].iter().zip(&right[unknown + 1..]).map(|(factor, x)| factor * x).sum();
            right[unknown] = (right[unknown] - known) / row[0];
        }
        right.iter().all(|value| value.is_finite()).then_some(right)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn precise_heights_give_a_quadric_and_vague_ones_a_plane() {
        let places =
            || (0..441).map(|index| [f64::from(index / 21) - 10.0, f64::from(index % 21) / 2.0 - 5.0]);
        let bounds = [Interval::new(-10.0, 10.0), Interval::new(-5.0, 5.0)];
        let height = |[u, v]: [f64; 2]| 0.02 * u * u - 0.03 * u * v + 0.4 * v;
        let fit = |weight: f64| Relief::fit(places().map(|at| (at, height(at), weight)), bounds, 4).unwrap();

        let (height_km, slopes) = fit(1e6).at([7.0, -2.0]);
        assert!((height_km - height([7.0, -2.0])).abs() < 1e-4);
        assert!((slopes[0] - 0.34).abs() < 1e-4 && (slopes[1] - 0.19).abs() < 1e-4);
        let (_, slopes) = fit(1e-3).at([7.0, -2.0]);
        assert!(slopes[0].abs() < 0.01 && (slopes[1] - 0.4).abs() < 0.02, "{slopes:?}");
    }
}
