//! The result for one kind of distance.

use seismetry_numeric::{Interval, Line};
use serde::Serialize;

use super::model::DimensionModelFit;
use super::range::ScalingRange;

/// The counts and dimensions for one kind of distance. Each list has an entry for each radius.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DimensionEstimate {
    /// The number N(R) of unordered pairs of events that are at most each radius R apart.
    pub pairs: Vec<u64>,
    /// The number N_Poisson(R) expected of uniform epicentres in the same area, with the events' own depths.
    pub poisson_pairs: Vec<f64>,
    /// The number of pairs at distance zero, which `pairs` includes.
    pub coincident_pairs: u64,
    /// The slope of log N on log R from the radius before to the radius after, where both hold a pair.
    pub local_slope: Vec<Option<f64>>,
    /// The local slope, corrected as `corrected_dimension` is.
    pub corrected_local_slope: Vec<Option<f64>>,
    /// The distances over which no known effect biases the corrected slope.
    pub scaling_range: ScalingRange,
    /// The first and the last radius that were fitted, in km.
    pub fit_range_km: Interval,
    /// The raw correlation dimension δ: the least-squares slope of log N on log R over the fit range.
    pub dimension: f64,
    /// The 95% interval of the raw dimension, if there were resamples.
    pub dimension_interval: Option<Interval>,
    /// The corrected dimension, which is D plus the slope of log(N / N_Poisson), with D = 2 or 3: free of the
    /// effects of the boundary, the Earth's curvature and the depth distribution.
    pub corrected_dimension: f64,
    /// The 95% interval of the corrected dimension, if there were resamples.
    pub corrected_dimension_interval: Option<Interval>,
    /// The dimension that the events have at these distances: the slope, corrected for the window's sides and the
    /// Earth's curvature, but not for the depths. Beyond its own thickness, a filled layer has 2.
    pub observed_dimension: f64,
    /// The 95% interval of the observed dimension, if there were resamples.
    pub observed_dimension_interval: Option<Interval>,
    /// The observed dimension over the shorter and over the longer half of the fit range.
    #[serde(skip)]
    pub observed_near_and_far: Option<[f64; 2]>,
    /// The dimension corrected for location error too, if there are five radii or more to fit.
    /// Unless a fit range is given, it also fits the short distances that the error blurs.
    pub deblurred: Option<DimensionModelFit>,
    /// How far the results may be from those of exact counts. `None` if the counts are exact.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counting_error: Option<CountingError>,
}

/// Bounds on what sampling distant pairs has changed. Each holds with a probability above 97%.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CountingError {
    /// The bound on the error in the number of pairs N(R) within each radius. It is 0 where the count is exact.
    pub pairs: Vec<f64>,
    /// The bound on the error in the raw and the corrected dimension. It is at most a tenth of the half-width of
    /// their intervals from 200 resamples.
    pub dimension: f64,
}

/// The least-squares slope of log y on log x. `None` if a value is not positive.
pub(super) fn log_slope(points: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    Line::fit(&points.map(|(x, y)| (x.ln(), y.ln())).collect::<Vec<_>>()).map(|line| line.slope)
}
