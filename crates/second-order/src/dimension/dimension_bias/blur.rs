//! Location error.

use std::f64::consts::PI;

use statrs::function::gamma::gamma;

use super::{require_dimension, require_distance, require_ratio};
use crate::{DistanceKind, Error};

/// The density of the measured distance between two events that are `separation` apart, with both
/// in units of σ: the non-central χ distribution (equations 10, 11, 18 and 19).
///
/// # Errors
///
/// A distance is negative or not finite.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::DistanceKind;
/// use seismetry_second_order::dimension_bias::blurred_distance_density;
///
/// // Two epicentres at one place are measured apart by Rayleigh's law.
/// let density = blurred_distance_density(DistanceKind::Epicentral, 0.0, 1.0)?;
/// assert!((density - (-0.5_f64).exp()).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn blurred_distance_density(kind: DistanceKind, separation: f64, distance: f64) -> Result<f64, Error> {
    require_distance(separation).and(require_distance(distance))?;
    let (peak, x) = ((-(distance - separation).powi(2) / 2.0).exp(), 2.0 * distance * separation);
    Ok(match kind {
        // exp(-x/2) I₀(x/2) = ₁F₁(1/2; 1; -x), and (1 - exp(-x)) / x = ₁F₁(1; 2; -x).
        DistanceKind::Epicentral => distance * peak * decaying_kummer(0.5, 1.0, x),
        DistanceKind::Hypocentral => {
            (2.0 / PI).sqrt() * distance.powi(2) * peak * decaying_kummer(1.0, 2.0, x)
        }
    })
}

/// The pairs within R of a blurred pattern that would have (R/σ)^δ without the blur (equations 12
/// to 14 and 20 to 22).
///
/// # Errors
///
/// The dimension is not from 0.001 to that of the space, or the ratio is not positive.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::DistanceKind;
/// use seismetry_second_order::dimension_bias::blurred_pairs;
///
/// // Of the 25 pairs that a plane has within 5σ, location error takes one away.
/// assert!((blurred_pairs(DistanceKind::Hypocentral, 2.0, 5.0)? - 24.0).abs() < 1e-4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn blurred_pairs(kind: DistanceKind, dimension: f64, r_over_sigma: f64) -> Result<f64, Error> {
    require_dimension(dimension, kind.embedding_dimension()).and(require_ratio("R/σ", r_over_sigma))?;
    Ok(r_over_sigma.powf(dimension) * blur_factor(kind, dimension)(r_over_sigma))
}

/// The apparent dimension of a blurred pattern (equation 16, for any δ). It falls from D to δ.
///
/// # Errors
///
/// The dimension is not from 0.001 to that of the space, or the ratio is not positive.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::DistanceKind;
/// use seismetry_second_order::dimension_bias::blurred_dimension;
///
/// // At distances as short as the error, a line of epicentres seems nearly to fill the map.
/// assert!((blurred_dimension(DistanceKind::Epicentral, 1.0, 1.0)? - 1.78).abs() < 0.005);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn blurred_dimension(kind: DistanceKind, dimension: f64, r_over_sigma: f64) -> Result<f64, Error> {
    let space = kind.embedding_dimension();
    require_dimension(dimension, space).and(require_ratio("R/σ", r_over_sigma))?;
    let (a, x) = ((space - dimension) / 2.0, r_over_sigma.powi(2) / 2.0);
    Ok(space * decaying_kummer(a, space / 2.0, x) / decaying_kummer(a, space / 2.0 + 1.0, x))
}

/// The share of the pairs within R that blur leaves there, as a function of R/σ.
///
/// Kummer's transformation turns the paper's integrand into r^(D-1) ₁F₁((D-δ)/2; D/2; -r²/2), and
/// integrating that only raises the second argument by one.
pub(in crate::dimension) fn blur_factor(kind: DistanceKind, dimension: f64) -> impl Fn(f64) -> f64 {
    let half_space = kind.embedding_dimension() / 2.0;
    let a = half_space - dimension / 2.0;
    let b = half_space + 1.0;
    let scale = gamma(b - a) / gamma(b);
    move |r_over_sigma| {
        let x = r_over_sigma.powi(2) / 2.0;
        if x > ASYMPTOTIC_FROM {
            asymptotic_series(a, b, x)
        } else {
            scale * x.powf(a) * decaying_kummer(a, b, x)
        }
    }
}

/// From here on, what the asymptotic series leaves out is below rounding.
const ASYMPTOTIC_FROM: f64 = 45.0;

/// ₁F₁(a; b; -x) = exp(-x) ₁F₁(b - a; b; x), for 0 ≤ a < b and x ≥ 0. It never overflows.
fn decaying_kummer(a: f64, b: f64, x: f64) -> f64 {
    if x > ASYMPTOTIC_FROM {
        gamma(b) / gamma(b - a) * x.powf(-a) * asymptotic_series(a, b, x)
    } else {
        (-x).exp() * series(200, |n| (b - a + n) * x / ((b + n) * (n + 1.0)))
    }
}

fn asymptotic_series(a: f64, b: f64, x: f64) -> f64 {
    series(40, |n| (a + n) * (a - b + 1.0 + n) / ((n + 1.0) * x))
}

/// The sum of terms that start at 1, given the ratio of each to the one before.
fn series(most_terms: u32, ratio: impl Fn(f64) -> f64) -> f64 {
    let (mut term, mut sum) = (1.0, 1.0_f64);
    for n in 0..most_terms {
        term *= ratio(f64::from(n));
        sum += term;
        if term.abs() < 1e-15 * sum {
            break;
        }
    }
    sum
}
