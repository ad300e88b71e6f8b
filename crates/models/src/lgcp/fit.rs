use seismetry_numeric::{Interval, Minimum, Progress, Stop, mean, minimise, require};
use seismetry_second_order::PairCorrelation;
use serde::{Deserialize, Serialize};

use super::{Lgcp, LgcpParameter, LgcpWarning};
use crate::Error;

/// How to fit an [`Lgcp`] to a pair correlation function by minimum contrast.
///
/// θ is the function's [dominant azimuth](PairCorrelation::dominant_azimuth_deg). The other
/// parameters then minimise Σ (g^q − ĝ^q)² over its grid, with ζ from 0.01 to 1, σ up to 6, α from
/// 0.05 to 2, and κ from 1/500 of the largest distance up to that distance.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct LgcpFitSettings {
    /// The power of g that the fit compares, from 0.05 to 2. The paper's 1 lets the few highest values decide.
    #[cfg_attr(feature = "clap", arg(value_name = "Q"))]
    pub contrast_exponent: f64,
    /// Where to report progress.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub progress: Progress,
}

/// A fitted [`Lgcp`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LgcpFit {
    /// The process whose pair correlation is nearest to the estimated one.
    #[serde(flatten)]
    pub model: Lgcp,
    /// The root mean square of g^q − ĝ^q over that of ĝ^q, where g is the model's pair correlation, ĝ the estimated
    /// one and q the contrast exponent.
    pub relative_misfit: f64,
    /// Why the search ended.
    pub stop: Stop,
    /// Reasons for care.
    pub warnings: Vec<LgcpWarning>,
}

/// A parameter within this share of its range from a bound is on it.
const BOUND_TOLERANCE: f64 = 1e-3;
/// A pattern counts as uniform if the fitted g is below this, two bandwidths out along θ.
const LEAST_CLUSTERING: f64 = 1.1;

impl Default for LgcpFitSettings {
    fn default() -> Self {
        Self { contrast_exponent: 0.25, progress: Progress::default() }
    }
}

impl LgcpFitSettings {
    /// Checks the settings without fitting anything.
    ///
    /// # Errors
    ///
    /// The exponent is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let exponent = self.contrast_exponent;
        Ok(require((0.05..=2.0).contains(&exponent), "the contrast exponent", exponent, "from 0.05 to 2")?)
    }

    /// Fits the model, from starts at both ends of the ridge along which σ, κ and α trade off.
    ///
    /// # Errors
    ///
    /// The exponent is out of range, or the function is empty or not finite.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_models::numeric::Seed;
    /// use seismetry_models::second_order::PairCorrelationSettings;
    /// use seismetry_models::spatial::{Pattern, Window};
    /// use seismetry_models::LgcpFitSettings;
    ///
    /// // The events keep to a band that runs east, 2 km wide.
    /// let band = Pattern::uniform(600, Window::from_box(0.0, 30.0, 14.0, 16.0)?, &mut Seed::new(1).stream(0));
    /// let pattern = Pattern::new(band.points().to_vec(), Window::from_box(0.0, 30.0, 0.0, 30.0)?)?;
    ///
    /// let fit = LgcpFitSettings::default().fit(&PairCorrelationSettings::default().estimate(&pattern)?)?;
    /// assert!((fit.model.azimuth_deg - 90.0).abs() < 5.0 && fit.model.zeta < 0.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fit(&self, correlation: &PairCorrelation) -> Result<LgcpFit, Error> {
        let contrast = Contrast::new(self, correlation)?;
        let peak = correlation.g.iter().copied().fold(1.1, f64::max);
        let start = |zeta: f64, kappa_share: f64, alpha: f64| Lgcp {
            azimuth_deg: contrast.azimuth_deg,
            zeta,
            sigma: (peak.ln() * (1.0 + 0.3 / alpha)).sqrt(),
            kappa_km: kappa_share * contrast.r_max_km,
            alpha,
        };
        let mut best = contrast.search(&start(0.5, 0.2, 0.5))?;
        for start in [start(0.15, 0.8, 0.3), start(0.8, 0.05, 1.0)] {
            let minimum = contrast.search(&start)?;
            if minimum.cost < best.cost {
                best = minimum;
            }
        }
        Ok(contrast.describe(&best))
    }

    /// The nearest fit to `start`.
    pub(super) fn refit(&self, correlation: &PairCorrelation, start: &Lgcp) -> Result<Lgcp, Error> {
        let contrast = Contrast::new(self, correlation)?;
        Ok(contrast.model(&contrast.search(start)?.point))
    }
}

/// The misfit as a function of ln ζ, σ, ln κ and α.
struct Contrast<'a> {
    correlation: &'a PairCorrelation,
    exponent: f64,
    azimuth_deg: f64,
    r_max_km: f64,
    /// ĝ^q, row after row.
    observed: Vec<f64>,
    mean_square: f64,
}

impl<'a> Contrast<'a> {
    fn new(settings: &LgcpFitSettings, correlation: &'a PairCorrelation) -> Result<Self, Error> {
        settings.validate()?;
        let exponent = settings.contrast_exponent;
        let observed: Vec<f64> = correlation.g.iter().map(|g| g.powf(exponent)).collect();
        Ok(Self {
            correlation,
            exponent,
            azimuth_deg: correlation.dominant_azimuth_deg(),
            r_max_km: correlation.r_km.last().copied().unwrap_or(f64::NAN),
            // The model is never below 1, so neither need the scale be.
            mean_square: mean(observed.iter().map(|value| value * value)).unwrap_or(1.0).max(1.0),
            observed,
        })
    }

    fn bounds(&self) -> [(LgcpParameter, Interval); 4] {
        [
            (LgcpParameter::Zeta, Interval::new(0.01, 1.0)),
            (LgcpParameter::Sigma, Interval::new(0.0, 6.0)),
            (LgcpParameter::KappaKm, Interval::new(self.r_max_km / 500.0, self.r_max_km)),
            (LgcpParameter::Alpha, Interval::new(0.05, 2.0)),
        ]
    }

    fn search_bounds(&self) -> [Interval; 4] {
        self.bounds().map(|(parameter, range)| match parameter {
            LgcpParameter::Zeta | LgcpParameter::KappaKm => Interval::new(range.low.ln(), range.high.ln()),
            LgcpParameter::Sigma | LgcpParameter::Alpha => range,
        })
    }

    fn model(&self, point: &[f64]) -> Lgcp {
        let (zeta, kappa_km) = (point[0].exp(), point[2].exp().min(self.r_max_km));
        Lgcp { azimuth_deg: self.azimuth_deg, zeta, sigma: point[1], kappa_km, alpha: point[3] }
    }

    fn search(&self, start: &Lgcp) -> Result<Minimum, Error> {
        let start = [start.zeta.ln(), start.sigma, start.kappa_km.ln(), start.alpha];
        Ok(minimise(|point| self.misfit(&self.model(point)), &start, &self.search_bounds())?)
    }

    fn misfit(&self, model: &Lgcp) -> f64 {
        // (ρ/κ)^α is a factor for the distance times one for the azimuth.
        let by_azimuth: Vec<f64> =
            self.correlation.azimuth_deg.iter().map(|&a| model.stretch(a).powf(model.alpha)).collect();
        let scale = self.exponent * model.sigma.powi(2);
        let mut sum = 0.0;
        let rows = self.observed.chunks(by_azimuth.len().max(1));
        for (r_km, observed) in self.correlation.r_km.iter().zip(rows) {
            let by_distance = (r_km / model.kappa_km).powf(model.alpha);
            for (by_azimuth, observed) in by_azimuth.iter().zip(observed) {
                sum += ((scale * (-by_distance * by_azimuth).exp()).exp() - observed).powi(2);
            }
        }
        sum / (self.observed.len() as f64 * self.mean_square)
    }

    fn describe(&self, minimum: &Minimum) -> LgcpFit {
        let model = self.model(&minimum.point);
        let mut warnings = Vec::new();
        let all_bounds = self.bounds().into_iter().zip(self.search_bounds());
        for (((parameter, bounds), searched), value) in all_bounds.zip(&minimum.point) {
            for (bound, end) in [(bounds.low, searched.low), (bounds.high, searched.high)] {
                if (value - end).abs() <= BOUND_TOLERANCE * searched.width() {
                    warnings.push(LgcpWarning::ParameterOnBound { parameter, bound });
                }
            }
        }
        if minimum.stop != Stop::Converged {
            warnings.push(LgcpWarning::NotConverged);
        }
        let near_km = 2.0 * self.correlation.radial_bandwidth_km;
        if model.pair_correlation(near_km, model.azimuth_deg) < LEAST_CLUSTERING {
            warnings.push(LgcpWarning::NoClustering);
        }
        LgcpFit { model, relative_misfit: minimum.cost.sqrt(), stop: minimum.stop, warnings }
    }
}
