//! Fitting the dimension through the forward models of location error and projection.

use seismetry_numeric::{Interval, Stop, mean, minimise};
use serde::Serialize;

use super::DistanceKind;
use super::dimension_bias::{Projection, blur_factor};

/// A dimension fitted through a model of what distorts the counts.
///
/// The fit is by least squares in log N, once the counts are corrected for the boundary and depths.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DimensionModelFit {
    /// The correlation dimension δ of the pattern before it was distorted.
    pub dimension: f64,
    /// The 95% interval of that dimension, if there were resamples.
    pub dimension_interval: Option<Interval>,
    /// The standard error of each coordinate of one event, in km, as given or fitted. `None` if the counts show no
    /// blur. Any steepening of the counts towards short distances is read as blur.
    pub location_error_km: Option<f64>,
    /// The first and the last radius that were fitted, in km.
    pub fit_range_km: Interval,
    /// The root mean square of the residuals of ln N, where N is the number of pairs within a radius.
    pub misfit: f64,
    /// Why the search ended.
    pub stop: Stop,
}

#[derive(Clone, Copy)]
pub(super) enum Model {
    Blurred(DistanceKind),
    ProjectedAndBlurred { thickness_km: f64 },
}

/// A least-squares solution, with σ the error of the difference of two locations.
#[derive(Clone, Copy)]
pub(super) struct Solution {
    pub(super) dimension: f64,
    pub(super) sigma_km: f64,
    /// Whether σ was given, or shapes the counts enough to be told.
    pub(super) sigma_is_known: bool,
    pub(super) misfit: f64,
    pub(super) stop: Stop,
}

/// Three parameters need some radii to spare.
const FEWEST_RADII: usize = 5;
const LEAST_DIMENSION: f64 = 0.02;
const STARTS: u32 = 8;

impl Model {
    /// Fits radii and their corrected counts, from `start` if there is one.
    pub(super) fn fit(
        self,
        counts: &[(f64, f64)],
        sigma_km: Option<f64>,
        start: Option<Solution>,
    ) -> Option<Solution> {
        if counts.len() < FEWEST_RADII {
            return None;
        }
        let (r_km, observed): (Vec<f64>, Vec<f64>) = counts.iter().map(|&(km, n)| (km, n.ln())).unzip();
        let (first_km, last_km) = (r_km[0], r_km[r_km.len() - 1]);
        let sigma_of = |parameters: &[f64]| sigma_km.unwrap_or_else(|| parameters[1].exp());
        // The model's scale is free, so the cost is the variance of the residuals.
        let cost = |parameters: &[f64]| {
            let model = self.log_pairs(parameters[0], sigma_of(parameters), &r_km);
            let residuals = || observed.iter().zip(&model).map(|(observed, model)| observed - model);
            let scale = mean(residuals()).unwrap_or(f64::NAN);
            mean(residuals().map(|residual| (residual - scale).powi(2))).unwrap_or(f64::NAN)
        };
        // A larger σ would blur every radius, and any dimension would fit.
        let log_sigma = Interval::new((first_km / 30.0).ln(), (last_km / 2.0).ln());
        let bounds = [Interval::new(LEAST_DIMENSION, self.largest_dimension()), log_sigma];
        let start = match start {
            Some(start) => [start.dimension, start.sigma_km.ln().clamp(log_sigma.low, log_sigma.high)],
            None => {
                let along = |range: Interval| {
                    (0..STARTS)
                        .map(move |i| range.low + range.width() * (f64::from(i) + 0.5) / f64::from(STARTS))
                };
                let grid =
                    along(bounds[0]).flat_map(|dimension| along(log_sigma).map(move |s| [dimension, s]));
                grid.map(|point| (cost(&point), point)).min_by(|a, b| a.0.total_cmp(&b.0))?.1
            }
        };
        let free = if sigma_km.is_some() { 1 } else { 2 };
        let found = minimise(cost, &start[..free], &bounds[..free]).ok()?;
        let (dimension, fitted_km) = (found.point[0], sigma_of(&found.point));
        // Blur leaves a pattern that fills space as it was.
        let shows = fitted_km > first_km / 4.0 && dimension < self.largest_dimension() - 0.1;
        Some(Solution {
            dimension,
            sigma_km: fitted_km,
            sigma_is_known: sigma_km.is_some() || shows,
            misfit: found.cost.sqrt(),
            stop: found.stop,
        })
    }

    fn largest_dimension(self) -> f64 {
        match self {
            Self::Blurred(kind) => kind.embedding_dimension(),
            Self::ProjectedAndBlurred { .. } => 3.0,
        }
    }

    /// ln N at increasing radii, but for a constant.
    fn log_pairs(self, dimension: f64, sigma_km: f64, r_km: &[f64]) -> Vec<f64> {
        match self {
            Self::Blurred(kind) => {
                let spared = blur_factor(kind, dimension);
                r_km.iter().map(|km| dimension * km.ln() + spared(km / sigma_km).ln()).collect()
            }
            Self::ProjectedAndBlurred { thickness_km } => {
                let reach = Interval::new(r_km[0] / thickness_km, r_km[r_km.len() - 1] / thickness_km);
                let projection = Projection::quick(dimension, sigma_km / thickness_km, reach);
                r_km.iter().map(|km| projection.pairs(km / thickness_km).ln()).collect()
            }
        }
    }
}
