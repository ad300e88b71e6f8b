//! The search's coordinates, and derivatives in them.
//!
//! In either form of the model, one event adds e^ℓ to the rate t days later and r km away, where
//!
//! ```text
//! ℓ = ln K + α m - ln c - p ln(1 + t/c) - ln s - q ln(1 + r²/s) - t/τ + (β - α) Δ,   s = D e^(γ m)
//! ```
//!
//! Zhuang's form lacks the last two terms, which are the taper and the allowance for unseen events.
//! Unlike his A, K stays finite as p or q passes through 1. Each derivative of ℓ is linear in a few
//! *features* of the pair, and each second derivative is a product of two. So the sums of e^ℓ times
//! products of features, the *moments*, give a rate or its integral with its whole gradient and Hessian.

use std::array::from_fn;

use rayon::prelude::*;
use seismetry_numeric::Quadratic;

use crate::tapered::TimeIntegrals;

pub(super) const PARAMETERS: usize = 9;
/// The parameters in the order of the constants below.
pub(super) type Coordinates = [f64; PARAMETERS];
pub(super) const LN_MU: usize = 0;
pub(super) const LN_K: usize = 1;
pub(super) const LN_C: usize = 2;
pub(super) const ALPHA: usize = 3;
pub(super) const P: usize = 4;
pub(super) const LN_D: usize = 5;
pub(super) const Q: usize = 6;
pub(super) const GAMMA: usize = 7;
/// z = ln(1 + S/τ), where S is the span of the history. Unlike ln τ, it reaches "no taper" at 0.
pub(super) const TAPER: usize = 8;

/// 1, t/(c + t), m, ln(1 + t/c), b = r²/(s + r²), ln(1 + r²/s), m b, t e^z/S, and Δ.
pub(super) const FEATURES: usize = 9;
/// Zhuang's form needs no more than the first of them.
pub(super) const UNTAPERED_FEATURES: usize = 7;
/// Sums of e^ℓ c/K times each product of two features.
pub(super) type Moments = [[f64; FEATURES]; FEATURES];
pub(super) const NO_MOMENTS: Moments = [[0.0; FEATURES]; FEATURES];

/// Events to a task. It is fixed, so that the order of additions does not depend on the threads.
pub(super) const CHUNK: usize = 512;

/// 1/τ.
pub(super) fn taper_per_day(at: &Coordinates, span_days: f64) -> f64 {
    at[TAPER].exp_m1() / span_days
}

/// The derivative of 1/τ in z, which makes t a feature.
pub(super) fn taper_slope_per_day(at: &Coordinates, span_days: f64) -> f64 {
    at[TAPER].exp() / span_days
}

/// The rate that one source triggers, integrated over a period and an area.
pub(super) struct Offspring {
    /// The factor that depends on neither time nor place.
    pub(super) weight: f64,
    pub(super) mag: f64,
    pub(super) shortfall: f64,
    /// With the features 1, t/(c + t), ln(1 + t/c) and t.
    pub(super) in_time: TimeIntegrals,
    /// With the features 1, b and ln(1 + r²/s).
    pub(super) in_space: [[f64; 3]; 3],
}

/// The moments of the offspring of `count` sources.
pub(super) fn of_offspring(
    count: usize,
    taper_slope_per_day: f64,
    offspring: &(dyn Fn(usize) -> Offspring + Sync),
) -> Moments {
    let add = |sums: &mut Moments, source: usize| {
        let Offspring { weight, mag, shortfall, in_time, in_space } = offspring(source);
        // Each feature as a factor in time, a factor in space, and a constant.
        let features = [
            (0, 0, 1.0),
            (1, 0, 1.0),
            (0, 0, mag),
            (2, 0, 1.0),
            (0, 1, 1.0),
            (0, 2, 1.0),
            (0, 1, mag),
            (3, 0, taper_slope_per_day),
            (0, 0, shortfall),
        ];
        for (row, (t, r, left)) in sums.iter_mut().zip(features) {
            for (sum, (u, s, right)) in row.iter_mut().zip(features) {
                *sum += weight * left * right * in_time[t][u] * in_space[r][s];
            }
        }
    };
    let sum_chunk = |first: usize| {
        let mut sums = NO_MOMENTS;
        (first..count.min(first + CHUNK)).for_each(|source| add(&mut sums, source));
        sums
    };
    let parts: Vec<Moments> = (0..count).into_par_iter().step_by(CHUNK).map(sum_chunk).collect();
    from_fn(|i| from_fn(|j| parts.iter().map(|part| part[i][j]).sum()))
}

/// The logarithm of Σ e^ℓ, to second order in the coordinates.
///
/// With means weighted by e^ℓ, its gradient is the mean of ℓ′, and its Hessian is the covariance of ℓ′
/// plus the mean of ℓ″.
pub(super) fn log_sum(moments: &Moments, at: &Coordinates) -> Quadratic<PARAMETERS> {
    let [one, a, m, log_t, b, log_r, mb, taper, shortfall] = from_fn(|feature| feature);
    let total = moments[one][one];
    if total <= 0.0 {
        return Quadratic { value: f64::NEG_INFINITY, ..Quadratic::ZERO };
    }
    let mean = moments.map(|row| row.map(|sum| sum / total));
    let (p, q) = (at[P], at[Q]);
    // ℓ′ in each coordinate, as two features with their factors.
    let none = (one, 0.0);
    let slopes = [
        [none, none],                  // ln μ
        [(one, 1.0), none],            // ln K
        [(a, p), (one, -1.0)],         // ln c
        [(m, 1.0), (shortfall, -1.0)], // α
        [(log_t, -1.0), none],         // p
        [(b, q), (one, -1.0)],         // ln D
        [(log_r, -1.0), none],         // q
        [(mb, q), (m, -1.0)],          // γ
        [(taper, -1.0), none],         // z
    ];
    // The mean of each ℓ′ times each feature.
    let with: [[f64; FEATURES]; PARAMETERS] =
        slopes.map(|[(f, left), (g, right)]| from_fn(|other| left * mean[f][other] + right * mean[g][other]));
    let gradient: Coordinates = from_fn(|i| with[i][one]);
    let product = |i: usize, j: usize| slopes[j].iter().map(|&(f, factor)| factor * with[i][f]).sum::<f64>();
    let mut hessian: [Coordinates; PARAMETERS] =
        from_fn(|i| from_fn(|j| product(i, j) - gradient[i] * gradient[j]));
    for (i, j, curvature) in [
        (LN_C, LN_C, p * (mean[a][a] - mean[a][one])),
        (LN_C, P, mean[a][one]),
        (LN_D, LN_D, q * (mean[b][b] - mean[b][one])),
        (LN_D, GAMMA, q * (mean[mb][b] - mean[mb][one])),
        (GAMMA, GAMMA, q * (mean[mb][mb] - mean[mb][m])),
        (LN_D, Q, mean[b][one]),
        (Q, GAMMA, mean[mb][one]),
        (TAPER, TAPER, -mean[taper][one]),
    ] {
        hessian[i][j] += curvature;
        hessian[j][i] = hessian[i][j];
    }
    Quadratic { value: total.ln() + at[LN_K] - at[LN_C], gradient, hessian }
}
