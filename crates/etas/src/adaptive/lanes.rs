//! Sixteen numbers at once: the pieces that the model's loops share.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use seismetry_numeric::exp_lanes;

pub(super) use crate::fit::pairs::{LANES, Lanes};

/// The lanes that hold exponential decays. The last holds the map of the background, which does not decay.
pub(super) const DECAYS: usize = LANES - 1;
pub(super) const MAP: usize = DECAYS;

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, lanes: &Lanes) -> f32x16<S> {
    f32x16::simd_from(simd, *lanes)
}

/// One factor for the decays, and another for the map.
#[inline(always)]
pub(super) fn decays_and_map<S: Simd>(simd: S, decays: f32, map: f32) -> f32x16<S> {
    const IS_MAP: Lanes = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    load(simd, &IS_MAP).simd_gt(0.0).select(f32x16::splat(simd, map), f32x16::splat(simd, decays))
}

/// e^x, or 0 if that is negligible. Products of tiny numbers would be subnormal, and slow.
#[inline(always)]
pub(super) fn exp_or_zero<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    x.simd_gt(-40.0).select(exp_lanes(x), f32x16::splat(x.simd, 0.0))
}

/// 1 - e^-x, which keeps its relative precision for a small x.
#[inline(always)]
pub(super) fn share_lost<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let series = x * x.mul_add(x.mul_add(x.mul_add(-1.0 / 24.0, 1.0 / 6.0), -0.5), 1.0);
    x.simd_lt(0.1).select(series, f32x16::splat(x.simd, 1.0) - exp_lanes(-x))
}

/// Adds `factor` times `lanes` to `sums`.
#[inline(always)]
pub(super) fn add_scaled<S: Simd>(sums: &mut Lanes, lanes: f32x16<S>, factor: f32) {
    *sums = lanes.mul_add(factor, *sums).into();
}
