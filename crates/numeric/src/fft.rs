use std::fmt;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex;
use rustfft::num_traits::Zero;
use rustfft::{Fft, FftNum, FftPlanner};

/// A plan for Fourier transforms of real grids of one shape, stored row after row.
///
/// A grid holds `f64`, or `f32`, which is twice as fast.
pub struct RealFft2<T = f64> {
    rows: usize,
    columns: usize,
    row_forward: Arc<dyn RealToComplex<T>>,
    row_inverse: Arc<dyn ComplexToReal<T>>,
    column_forward: Arc<dyn Fft<T>>,
    column_inverse: Arc<dyn Fft<T>>,
}

/// The transform of a grid. Combine it only with others from the same [`RealFft2`].
#[derive(Clone, Debug)]
pub struct Spectrum<T = f64>(Vec<Complex<T>>);

/// Rows transposed together, so that each write fills whole cache lines.
const BAND: usize = 16;
const PLANNED: &str = "buffers have the planned lengths";

impl<T: FftNum> RealFft2<T> {
    /// Plans for grids of this shape. Lengths with only small prime factors are fastest.
    pub fn new(rows: usize, columns: usize) -> Self {
        let (rows, columns) = (rows.max(1), columns.max(1));
        let (mut real, mut complex) = (RealFftPlanner::new(), FftPlanner::new());
        Self {
            rows,
            columns,
            row_forward: real.plan_fft_forward(columns),
            row_inverse: real.plan_fft_inverse(columns),
            column_forward: complex.plan_fft_forward(rows),
            column_inverse: complex.plan_fft_inverse(rows),
        }
    }

    /// The spectrum of a grid of zeros.
    pub fn zero_spectrum(&self) -> Spectrum<T> {
        Spectrum(vec![Complex::zero(); self.frequencies() * self.rows])
    }

    /// Transforms `grid` into `spectrum`, and leaves the grid full of zeros for its next use.
    ///
    /// # Panics
    ///
    /// The grid or the spectrum does not have the planned shape.
    pub fn forward(&self, grid: &mut [T], spectrum: &mut Spectrum<T>) {
        let width = self.frequencies();
        assert_eq!((grid.len(), spectrum.0.len()), (self.rows * self.columns, self.rows * width));
        let mut band = vec![Complex::zero(); BAND * width];
        let mut scratch = self.row_forward.make_scratch_vec();
        for (index, rows) in grid.chunks_mut(BAND * self.columns).enumerate() {
            let height = rows.len() / self.columns;
            for (row, output) in rows.chunks_mut(self.columns).zip(band.chunks_mut(width)) {
                if row.iter().fold(true, |all, value| all & value.is_zero()) {
                    output.fill(Complex::zero());
                } else {
                    self.row_forward.process_with_scratch(row, output, &mut scratch).expect(PLANNED);
                    row.fill(T::zero());
                }
            }
            for (frequency, column) in spectrum.0.chunks_exact_mut(self.rows).enumerate() {
                let across = band.chunks_exact(width).map(|row| row[frequency]);
                column[index * BAND..][..height].iter_mut().zip(across).for_each(|(to, from)| *to = from);
            }
        }
        self.column_forward.process(&mut spectrum.0);
    }

    /// The grid that has this spectrum.
    ///
    /// # Panics
    ///
    /// The spectrum does not have the planned shape.
    pub fn inverse(&self, mut spectrum: Spectrum<T>) -> Vec<T> {
        let width = self.frequencies();
        assert_eq!(spectrum.0.len(), self.rows * width);
        self.column_inverse.process(&mut spectrum.0);
        let mut grid = vec![T::zero(); self.rows * self.columns];
        let scale = T::from_f64(1.0 / grid.len() as f64).expect("a float converts to a float");
        let mut band = vec![Complex::zero(); BAND * width];
        let mut scratch = self.row_inverse.make_scratch_vec();
        for (index, rows) in grid.chunks_mut(BAND * self.columns).enumerate() {
            let height = rows.len() / self.columns;
            for (frequency, column) in spectrum.0.chunks_exact(self.rows).enumerate() {
                for (row, value) in column[index * BAND..][..height].iter().enumerate() {
                    band[row * width + frequency] = value * scale;
                }
            }
            for (row, input) in rows.chunks_mut(self.columns).zip(band.chunks_mut(width)) {
                // These are real but for rounding, which the transform would reject.
                input[0].im = T::zero();
                if self.columns.is_multiple_of(2) {
                    input[width - 1].im = T::zero();
                }
                self.row_inverse.process_with_scratch(input, row, &mut scratch).expect(PLANNED);
            }
        }
        grid
    }

    fn frequencies(&self) -> usize {
        self.columns / 2 + 1
    }
}

impl<T: FftNum> Spectrum<T> {
    /// Adds the spectrum of the circular cross-correlation `c(h) = Σ from(x) · to(x + h)`.
    pub fn add_correlation(&mut self, from: &Self, to: &Self) {
        for ((sum, from), to) in self.0.iter_mut().zip(&from.0).zip(&to.0) {
            *sum = *sum + from.conj() * to;
        }
    }

    /// The real part at each stored frequency.
    pub fn real_parts(&self) -> impl Iterator<Item = T> + '_ {
        self.0.iter().map(|value| value.re)
    }

    /// Multiplies each frequency by a gain, given in the order of [`real_parts`](Self::real_parts).
    pub fn filter(&mut self, gains: impl IntoIterator<Item = T>) {
        for (value, gain) in self.0.iter_mut().zip(gains) {
            *value = *value * gain;
        }
    }
}

impl<T> fmt::Debug for RealFft2<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RealFft2({} × {})", self.rows, self.columns)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use rand::RngExt;

    use super::*;
    use crate::Seed;

    #[test]
    fn correlation_equals_the_plain_sum() {
        for (rows, columns) in [(1, 1), (4, 6), (11, 5), (19, 8)] {
            let mut stream = Seed::new(1).stream(0);
            let mut random_grid = || (0..rows * columns).map(|_| stream.random()).collect::<Vec<f64>>();
            let (mut from, to) = (random_grid(), random_grid());
            from[..columns].fill(0.0);

            let fft = RealFft2::new(rows, columns);
            let [mut a, mut b, mut product] = std::array::from_fn(|_| fft.zero_spectrum());
            fft.forward(&mut from.clone(), &mut a);
            fft.forward(&mut to.clone(), &mut b);
            product.add_correlation(&a, &b);

            for (lag, value) in fft.inverse(product).into_iter().enumerate() {
                let shifted = |i: usize| (i / columns + lag / columns) % rows * columns + (i + lag) % columns;
                let plain: f64 = (0..from.len()).map(|i| from[i] * to[shifted(i)]).sum();
                assert_abs_diff_eq!(value, plain, epsilon = 1e-10);
            }
        }
    }
}
