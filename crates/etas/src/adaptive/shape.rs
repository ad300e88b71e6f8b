//! One kernel of one event.
//!
//! ```text
//! f(r²) = ρ / (π s L) · (1 + r²/s)^(-1-ρ)
//! ```
//!
//! L is 1 unless epicentres are rounded. Then it is the sum of the kernel over the grid, times the area of a cell,
//! so that f still gives probabilities that add up to 1, and a narrow kernel gains nothing from repeated places.

use std::array::from_fn;
use std::f32::consts::PI;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use seismetry_numeric::{exp_lanes, ln_lanes};

use super::edge::Edge;
use super::lanes::{Lanes, exp_or_zero, load};
use super::scales::Scales;
use super::terms::Kernel;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    /// A, for each decay and for the map.
    pub(super) rates: Lanes,
    /// 1/s.
    pub(super) per_km2: f32,
    pub(super) rho: f32,
    /// f(0).
    pub(super) peak: f32,
    /// The mass in the window, and its derivatives in ln s and ρ.
    pub(super) mass: [f32; 3],
    /// The derivatives of ln f(0) in ln s and ρ.
    pub(super) peak_slopes: [f32; 2],
}

/// What rounding does to kernels.
pub(super) struct Grid {
    pub(super) narrowest_km2: f32,
    cell_km2: f32,
    /// The squared distances of the 5 × 5 nearest cells, and last that of the rim of a disc as large as they.
    km2: Lanes,
    /// How many cells lie at each.
    cells: Lanes,
}

const RIM: usize = 15;

impl Grid {
    pub(super) fn new(scales: &Scales) -> Self {
        let [east_km, north_km] = scales.rounding_km.map(|km| km as f32);
        let cell_km2 = east_km * north_km;
        let mirrored = |steps: usize| if steps == 0 { 1.0 } else { 2.0 };
        let mut km2: Lanes =
            from_fn(|i| ((i % 3) as f32 * east_km).powi(2) + ((i / 3) as f32 * north_km).powi(2));
        km2[RIM] = 25.0 * cell_km2 / PI;
        let cells = from_fn(|i| if i < 9 { mirrored(i % 3) * mirrored(i / 3) } else { 0.0 });
        Self { narrowest_km2: scales.narrowest_km2 as f32, cell_km2, km2, cells }
    }
}

impl Shape {
    #[inline(always)]
    pub(super) fn new<S: Simd>(
        simd: S,
        kernel: &Kernel<f32>,
        features: &Lanes,
        edge: &Edge,
        grid: &Grid,
    ) -> Self {
        let mut ln_rates = [f32x16::splat(simd, 0.0); 4];
        for (index, (row, &feature)) in kernel.rates.iter().zip(features).enumerate() {
            ln_rates[index % 4] = load(simd, row).mul_add(feature, ln_rates[index % 4]);
        }
        let ln_rates = (ln_rates[0] + ln_rates[1]) + (ln_rates[2] + ln_rates[3]);
        let features = load(simd, features);
        let s_km2 = (features * load(simd, &kernel.width)).reduce_sum().min(30.0).exp() + grid.narrowest_km2;
        let rho = (features * load(simd, &kernel.tail)).reduce_sum().clamp(-5.0, 3.0).exp();
        let mut shape = Self {
            rates: exp_or_zero(ln_rates.min(40.0)).into(),
            per_km2: 1.0 / s_km2,
            rho,
            peak: rho / (PI * s_km2),
            mass: [0.0; 3],
            peak_slopes: [-1.0, 1.0 / rho],
        };

        let turns = load(simd, &edge.turns);
        let [outwards, log] = shape.distances(load(simd, &edge.km2));
        let beyond = turns * exp_lanes(log * -rho);
        shape.mass = [
            (turns - beyond).reduce_sum().max(0.0),
            -rho * (beyond * outwards).reduce_sum(),
            (beyond * log).reduce_sum(),
        ];

        if grid.cell_km2 > 0.0 {
            let [outwards, log] = shape.distances(load(simd, &grid.km2));
            let near = shape.density(log) * load(simd, &grid.cells) * grid.cell_km2;
            let (within, beyond) = (near.reduce_sum(), (-rho * log[RIM]).exp());
            let sum = within + beyond;
            let by_width =
                (1.0 + rho) * (near * outwards).reduce_sum() - within + beyond * rho * outwards[RIM];
            let by_tail = within / rho - (near * log).reduce_sum() - beyond * log[RIM];
            shape.peak /= sum;
            shape.peak_slopes = [-1.0 - by_width / sum, 1.0 / rho - by_tail / sum];
        }
        shape
    }

    /// r²/(s + r²) and ln(1 + r²/s).
    #[inline(always)]
    pub(super) fn distances<S: Simd>(&self, km2: f32x16<S>) -> [f32x16<S>; 2] {
        let scaled = km2 * self.per_km2;
        [scaled / (scaled + 1.0), ln_lanes(scaled + 1.0)]
    }

    /// f, given ln(1 + r²/s).
    #[inline(always)]
    pub(super) fn density<S: Simd>(&self, log: f32x16<S>) -> f32x16<S> {
        exp_or_zero(log * (-1.0 - self.rho)) * self.peak
    }

    #[inline(always)]
    pub(super) fn density_at<S: Simd>(&self, km2: f32x16<S>) -> f32x16<S> {
        self.density(ln_lanes(km2.mul_add(self.per_km2, 1.0)))
    }
}
