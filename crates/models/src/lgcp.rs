//! The anisotropic log-Gaussian Cox process.

mod bootstrap;
mod field;
mod fit;
mod simulate;
mod window;

use seismetry_numeric::{Diagnostic, require};
use serde::{Deserialize, Serialize};

pub use self::bootstrap::LgcpBootstrap;
pub use self::fit::{LgcpFit, LgcpFitSettings};
pub use self::simulate::{LgcpSimulation, SimulatedLgcp};
pub use self::window::WindowFit;
use crate::Error;

/// A Poisson process whose log-intensity is a Gaussian field with elliptical correlation.
///
/// ```text
/// g(r, φ) = exp(σ² exp(-(ρ/κ)^α)),   ρ = r √(cos²(φ - θ) + sin²(φ - θ) / ζ²)
/// ```
///
/// # References
///
/// Møller & Toftaker (2014), as applied by Ross, Ben-Zion & Zaliapin (2022), equations 4 to 9.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
pub struct Lgcp {
    /// θ: the direction in which pairs are densest, in degrees clockwise from north.
    pub azimuth_deg: f64,
    /// ζ: the correlation length across θ over that along it. 1 is isotropic.
    pub zeta: f64,
    /// σ: the standard deviation of the log-intensity, which measures clustering.
    pub sigma: f64,
    /// κ: the correlation length along θ.
    pub kappa_km: f64,
    /// α: the smoothness of the field, up to 2. Small values make g nearly a power law.
    pub alpha: f64,
}

/// The four kinds of seismicity of Ross, Ben-Zion & Zaliapin (2022).
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, strum::Display, strum::EnumIter,
)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
pub enum GeometryClass {
    /// Strongly clustered and strongly anisotropic: σ ≥ 2.5 and ζ ≤ 0.5.
    Localized,
    /// Strongly anisotropic but not strongly clustered: σ < 2.5 and ζ ≤ 0.5.
    Banded,
    /// Strongly clustered but not strongly anisotropic: σ ≥ 2.5 and ζ > 0.5.
    Clumped,
    /// Neither strongly clustered nor strongly anisotropic: σ < 2.5 and ζ > 0.5.
    Distributed,
}

/// A parameter that the fit searches for between bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LgcpParameter {
    /// The ratio ζ of the correlation length across the dominant azimuth to that along it.
    Zeta,
    /// The standard deviation σ of the log-intensity.
    Sigma,
    /// The correlation length κ along the dominant azimuth, in km.
    KappaKm,
    /// The exponent α of the field's correlation, which sets its smoothness.
    Alpha,
}

/// A reason for care with a simulation or a fit.
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum LgcpWarning {
    /// The best fit lies at the end of a parameter's range.
    #[error("{}", on_bound(*parameter, *bound))]
    ParameterOnBound {
        /// The parameter that reached a bound.
        parameter: LgcpParameter,
        /// The value of that bound, in km for κ.
        bound: f64,
    },
    /// The search ran out of iterations.
    #[error("the fit had not settled when its iterations ran out")]
    NotConverged,
    /// The pattern is close to Poisson, so it has no direction or anisotropy to measure.
    #[error("the events are close to uniform, so direction, zeta and class mean little")]
    NoClustering,
    /// A few blocks hold most pairs, so resampling them understates the uncertainty.
    #[error(
        "about {effective_blocks:.0} blocks hold the pairs, too few to resample well; the intervals may \
         be too narrow"
    )]
    FewBlocks {
        /// The number of equal blocks that would spread the pairs as evenly.
        effective_blocks: f64,
    },
    /// No affordable embedding of the covariance was positive definite.
    #[error(
        "the field's covariance is approximate: negative eigenvalues held {:.1}% of its variance",
        100.0 * negative_share
    )]
    ApproximateField {
        /// The share of the variance in the negative eigenvalues, which were set to zero.
        negative_share: f64,
    },
    /// The field's cells are too large for its correlation length.
    #[error(
        "the field has only {cells_per_kappa:.1} cells in a correlation length, so the pattern is \
         blocky at that scale; use a smaller window or a larger kappa"
    )]
    CoarseField {
        /// The number of the field's cells in one correlation length κ.
        cells_per_kappa: f64,
    },
}

impl Lgcp {
    /// The pair correlation function g(r, φ), at a distance in km and an azimuth in degrees from north.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_models::Lgcp;
    ///
    /// let model = Lgcp { azimuth_deg: 140.0, zeta: 0.25, sigma: 1.2, kappa_km: 2.0, alpha: 1.0 };
    /// // Pairs are as dense 2 km along θ as ζ times that distance across it.
    /// assert!((model.pair_correlation(2.0, 140.0) - model.pair_correlation(0.5, 50.0)).abs() < 1e-12);
    /// ```
    pub fn pair_correlation(&self, r_km: f64, azimuth_deg: f64) -> f64 {
        (self.sigma.powi(2) * self.correlation(r_km * self.stretch(azimuth_deg) / self.kappa_km)).exp()
    }

    /// The class that σ and ζ put the process in.
    pub fn class(&self) -> GeometryClass {
        match (self.sigma >= 2.5, self.zeta <= 0.5) {
            (true, true) => GeometryClass::Localized,
            (false, true) => GeometryClass::Banded,
            (true, false) => GeometryClass::Clumped,
            (false, false) => GeometryClass::Distributed,
        }
    }

    /// ρ / r at this azimuth.
    fn stretch(&self, azimuth_deg: f64) -> f64 {
        let (sin, cos) = (azimuth_deg - self.azimuth_deg).to_radians().sin_cos();
        (cos * cos + (sin / self.zeta).powi(2)).sqrt()
    }

    /// The field's correlation at ρ / κ.
    fn correlation(&self, lengths: f64) -> f64 {
        (-lengths.powf(self.alpha)).exp()
    }

    fn validate(&self) -> Result<(), Error> {
        require(true, "the azimuth", self.azimuth_deg, "finite")?;
        require((0.001..=1.0).contains(&self.zeta), "zeta", self.zeta, "from 0.001 to 1")?;
        require((0.0..=10.0).contains(&self.sigma), "sigma", self.sigma, "from 0 to 10")?;
        require((1e-9..=1e9).contains(&self.kappa_km), "kappa", self.kappa_km, "a positive length")?;
        Ok(require(self.alpha > 0.0 && self.alpha <= 2.0, "alpha", self.alpha, "above 0 and at most 2")?)
    }
}

impl Diagnostic for LgcpWarning {}

fn on_bound(parameter: LgcpParameter, bound: f64) -> String {
    const RIDGE: &str = "sigma, kappa and alpha trade off against each other";
    match parameter {
        LgcpParameter::Zeta => format!("zeta ended on its bound of {bound}"),
        LgcpParameter::Sigma => format!("sigma ended on its bound of {bound}; {RIDGE}"),
        LgcpParameter::KappaKm => format!("kappa ended on its bound of {bound} km; {RIDGE}"),
        LgcpParameter::Alpha => format!("alpha ended on its bound of {bound}; {RIDGE}"),
    }
}
