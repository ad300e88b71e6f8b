//! The projection of a layer onto the surface.

use std::f64::consts::PI;

use seismetry_numeric::Interval;
use statrs::function::erf::erf;
use statrs::function::gamma::gamma;

use super::{require_dimension, require_ratio};
use crate::Error;

/// The epicentral pairs within R of an isotropic pattern in a layer of thickness W, for any δ:
///
/// ```text
/// ∫₀^(R/W) r dr ∫₀¹ (1 - h) (r² + h²)^((δ-3)/2) dh
/// ```
///
/// The G of equations 23 to 26 is 2 W^δ / (R/W) times this.
///
/// # Errors
///
/// The dimension is not from 0.001 to 3, or the ratio is not positive.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::dimension_bias::projected_pairs;
///
/// // The epicentres of a filled layer have four times the pairs within twice the distance.
/// assert!((projected_pairs(3.0, 2.0)? / projected_pairs(3.0, 1.0)? - 4.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn projected_pairs(dimension: f64, r_over_thickness: f64) -> Result<f64, Error> {
    Ok(Projection::precise(dimension, r_over_thickness)?.pairs(r_over_thickness))
}

/// The apparent dimension of those epicentres (equations 27 to 30, for any δ).
///
/// It falls from the lesser of δ and 2 at short distances, to δ - 1 (or 0) at long ones.
///
/// # Errors
///
/// The dimension is not from 0.001 to 3, or the ratio is not positive.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::dimension_bias::projected_dimension;
///
/// // Planes of every attitude, seen on the map at a distance equal to the layer's thickness.
/// assert!((projected_dimension(2.0, 1.0)? - 1.257).abs() < 0.001);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn projected_dimension(dimension: f64, r_over_thickness: f64) -> Result<f64, Error> {
    let projection = Projection::precise(dimension, r_over_thickness)?;
    let rise = projection.sum(r_over_thickness, |x| 2.0 * x * (-x).exp());
    Ok(rise / projection.pairs(r_over_thickness))
}

/// A projected and blurred power law, with lengths in units of the thickness.
///
/// The power r^(-2ν) is a mixture of Gaussians: ∫ t^(ν-1) exp(-t r²) dt / Γ(ν). Each can be projected,
/// blurred and integrated over a disc in closed form, which leaves one integral. In ln t it is smooth
/// and its tails are exponential, so the trapezoid rule converges geometrically.
pub(in crate::dimension) struct Projection {
    /// The weight of each Gaussian, and its t once blurred.
    terms: Vec<(f64, f64)>,
}

impl Projection {
    /// Good to about 10⁻⁴ for radii within `reach`, which is enough for a fit.
    pub(in crate::dimension) fn quick(dimension: f64, sigma: f64, reach: Interval) -> Self {
        Self::new(dimension, sigma, reach, 0.85, 1e4)
    }

    pub(in crate::dimension) fn pairs(&self, r: f64) -> f64 {
        self.sum(r, |x| match x {
            ..1e-3 => x * (1.0 - x * (0.5 - x / 6.0)),
            30.0.. => 1.0,
            _ => 1.0 - (-x).exp(),
        })
    }

    fn precise(dimension: f64, r: f64) -> Result<Self, Error> {
        require_dimension(dimension, 3.0).and(require_ratio("R/W", r))?;
        Ok(Self::new(dimension, 0.0, Interval::new(r, r), 0.3, 1e14))
    }

    /// The rule takes steps of `step` in ln t, to a factor of `margin` beyond every scale.
    fn new(dimension: f64, sigma: f64, reach: Interval, step: f64, margin: f64) -> Self {
        let nu = (3.0 - dimension) / 2.0;
        let first = -(margin * reach.high.max(sigma).max(1.0).powi(2)).ln();
        let last = (((margin / reach.low.min(1.0).powi(2)).ln() - first) / step).ceil() as u32;
        // 1/Γ(ν) = ν/Γ(1 + ν), and the ν goes with each weight so that δ = 3 needs no special case.
        let scale = step / (2.0 * gamma(1.0 + nu));
        let term = |index: u32| {
            let log_t = first + step * f64::from(index);
            let t = log_t.exp();
            let through_layer = (PI / t).sqrt() * erf(t.sqrt()) / 2.0 + (-t).exp_m1() / (2.0 * t);
            // Each end stands for the geometric series beyond it too.
            let weight = match index {
                0 if nu == 0.0 => 1.0 / step,
                0 => -nu / (-nu * step).exp_m1(),
                _ if index == last => -nu / (-dimension / 2.0 * step).exp_m1(),
                _ => nu,
            };
            (scale * weight * ((nu - 1.0) * log_t).exp() * through_layer, t / (1.0 + 2.0 * t * sigma * sigma))
        };
        Self { terms: (0..=last).map(term).collect() }
    }

    fn sum(&self, r: f64, of_gaussian: impl Fn(f64) -> f64) -> f64 {
        self.terms.iter().map(|(weight, t)| weight * of_gaussian(t * r * r)).sum()
    }
}
