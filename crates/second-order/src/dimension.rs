//! The correlation dimension, with its biases corrected.

mod by_time;
mod count;
mod curve;
pub mod dimension_bias;
mod estimate;
mod footprint;
mod locations;
mod model;
mod poisson;
mod range;
mod shortcut;
#[cfg(test)]
pub(crate) mod tests;
mod tree;
mod walk;
mod warning;

use std::f64::consts::SQRT_2;

use seismetry_numeric::{Interval, Progress, Seed, mean, require, require_count};
use serde::{Deserialize, Serialize};

pub use self::by_time::DimensionByTime;
use self::curve::Curve;
pub use self::estimate::{CountingError, DimensionEstimate};
pub use self::locations::{DistanceKind, Locations};
pub use self::model::DimensionModelFit;
pub use self::range::{RangeEnd, RangeLimit, ScalingRange};
pub use self::warning::DimensionWarning;
use crate::error::{Error, require_length};

/// How to estimate the correlation dimension: the exponent δ in N(R) ∝ R^δ, where N(R) is the
/// number of pairs of events at most R apart.
///
/// Pairs are counted at R = 0.01 · 2^(k/4) km: exactly, unless [`exact`](Self::exact) is turned off.
///
/// # References
///
/// Kagan (2007), Earthquake spatial distribution: the correlation dimension.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct DimensionSettings {
    /// The smallest distance. By default 0.01 km, or what suits the events' extent, rounding and errors.
    ///
    /// The radii are 0.01 km times powers of 2^(1/4).
    pub r_min_km: Option<f64>,
    /// The largest distance. By default the radii go on until they hold every pair.
    pub r_max_km: Option<f64>,
    /// The distances to fit, in km. By default, the scaling range.
    #[cfg_attr(feature = "clap", arg(value_name = "A,B"))]
    pub fit_range_km: Option<Interval>,
    /// The standard error of each coordinate of one event, relative to its neighbours. By default it is fitted.
    ///
    /// The σ of the formulas for the bias is √2 times this.
    pub location_error_km: Option<f64>,
    /// The thickness of the layer below the epicentres. By default it follows from the spread of the depths.
    pub layer_thickness_km: Option<f64>,
    /// Resamples for 95% intervals: 0 for none, or from 20 to 100,000.
    pub bootstrap: usize,
    /// Also find the dimension for each time between the events of a pair.
    pub by_time: bool,
    /// T: the longest time between the events of a pair that the counts by time add up. The default is the paper's.
    pub longest_lag_days: f64,
    /// Count every pair, however many there are.
    ///
    /// Otherwise, of over 50,000 events, the largest counts are estimated from random pairs, so closely that the
    /// dimension moves by under a tenth of its own uncertainty. The result then has a counting error. Counts by
    /// time are always exact.
    pub exact: bool,
    /// Where to report progress.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub progress: Progress,
}

/// Pair counts by distance, and the dimensions that follow from them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CorrelationDimension {
    /// The radii R within which pairs are counted, in km and in increasing order.
    pub r_km: Vec<f64>,
    /// The counts and dimensions for straight-line distances between hypocentres, if the events have depths.
    pub hypocentral: Option<DimensionEstimate>,
    /// The counts and dimensions for distances between epicentres, along the surface.
    pub epicentral: DimensionEstimate,
    /// The thickness W of the layer of events, in km, as given or as the spread of their depths implies.
    pub layer_thickness_km: Option<f64>,
    /// The dimension of the *hypocentres* as the epicentres alone imply it, through the models of
    /// projection and location error. It takes faults to have no preferred dip, and is too low or
    /// too high at short distances if they do. It needs a layer thickness.
    pub deprojected: Option<DimensionModelFit>,
    /// The raw dimension for each time between events, if asked for. Its distances are hypocentral
    /// if the events have depths, and its fit range is that of those distances.
    pub by_time: Vec<DimensionByTime>,
    /// Reasons for care.
    pub warnings: Vec<DimensionWarning>,
}

const FEWEST_POINTS: usize = 10;
/// The fewest radii that a slope is fitted to.
const FEWEST_RADII: usize = 3;
/// Lets a limit such as 20.48 km include the radius that it names.
const SLACK: f64 = 1.0 + 1e-9;

impl Default for DimensionSettings {
    fn default() -> Self {
        Self {
            r_min_km: None,
            r_max_km: None,
            fit_range_km: None,
            location_error_km: None,
            layer_thickness_km: None,
            bootstrap: 200,
            by_time: false,
            longest_lag_days: 2500.0,
            exact: true,
            progress: Progress::default(),
        }
    }
}

impl DimensionSettings {
    /// The paper's smallest distance, which the estimator takes if it is given none.
    pub const USUAL_R_MIN_KM: f64 = 0.01;

    fn least_km(&self) -> f64 {
        self.r_min_km.unwrap_or(Self::USUAL_R_MIN_KM)
    }

    /// Checks the settings without estimating anything.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    pub fn validate(&self) -> Result<(), Error> {
        require_length("the smallest distance", self.least_km())?;
        if let Some(km) = self.r_max_km {
            require_length("the largest distance", km)?;
            let enough = radii_km(self.least_km(), km).len() >= FEWEST_RADII;
            require(enough, "the largest distance", km, "three radii or more beyond the smallest")?;
        }
        if let Some(Interval { low, high }) = self.fit_range_km {
            require_length("the start of the fit range", low)?;
            let name = "the end of the fit range";
            require_length(name, high)?;
            require(self.r_max_km.is_none_or(|km| high <= km), name, high, "within the largest distance")?;
            let enough = radii_km(low.max(self.least_km()), high).len() >= FEWEST_RADII;
            require(enough, name, high, "three radii or more beyond its start (1.7 times is enough)")?;
        }
        if let Some(km) = self.location_error_km {
            require((0.0..=1e4).contains(&km), "the location error", km, "from 0 to 10,000 km")?;
        }
        if let Some(km) = self.layer_thickness_km {
            require_length("the layer thickness", km)?;
        }
        let days = self.longest_lag_days;
        require((0.01..=1e9).contains(&days), "the longest lag", days, "from 0.01 to a billion days")?;
        let usable = self.bootstrap == 0 || (20..=100_000).contains(&self.bootstrap);
        Ok(require(usable, "the number of resamples", self.bootstrap as f64, "0, or from 20 to 100,000")?)
    }

    /// Counts the pairs and fits the dimensions. With exact counts, only the intervals depend on `seed`.
    ///
    /// # Errors
    ///
    /// A setting is out of range, there are fewer than 10 events, fewer than three radii of the
    /// fit range hold a pair, or counts by time are asked of events without times.
    ///
    /// # Complexity
    ///
    /// Memory is linear in the events. Time is at worst quadratic, but only pairs near one of the
    /// radii are visited. Without `exact` it is about linear. Counts by time visit every pair within
    /// the fit range.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::{Interval, Seed};
    /// use seismetry_second_order::spatial::{Pattern3, Prism, Window};
    /// use seismetry_second_order::{DimensionSettings, Locations};
    ///
    /// // Uniform points have dimension 3, but a thin layer of them looks like a plane.
    /// let layer = Prism::new(Window::from_box(0.0, 100.0, 0.0, 100.0)?, 0.0, 2.0)?;
    /// let pattern = Pattern3::uniform(5000, layer, &mut Seed::new(1).stream(0));
    ///
    /// let mut settings = DimensionSettings::default();
    /// settings.fit_range_km = Some(Interval::new(2.0, 20.0));
    /// settings.bootstrap = 0;
    /// let result = settings.estimate(&Locations::below_map(&pattern)?, Seed::new(2))?;
    ///
    /// let hypocentral = result.hypocentral.expect("the points have depths");
    /// assert!((hypocentral.dimension - 2.0).abs() < 0.1);
    /// assert!((hypocentral.corrected_dimension - 3.0).abs() < 0.05);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate(&self, locations: &Locations, seed: Seed) -> Result<CorrelationDimension, Error> {
        self.validate()?;
        require_count("events", locations.len(), FEWEST_POINTS)?;
        let timed = !self.by_time || locations.times_days.is_some();
        require(timed, "the number of events with a time", 0.0, "all of them, for counts by time")?;
        let covering_km = || {
            let fitted_km = self.fit_range_km.map_or(0.0, |range| range.high);
            (locations.diameter_km() * 2.0_f64.powf(0.25)).max(fitted_km).max(2.0 * self.least_km())
        };
        let r_km = radii_km(self.least_km(), self.r_max_km.unwrap_or_else(covering_km));
        // A uniform layer of thickness W has depths of variance W²/12.
        let depths_km = locations.depths_km.as_deref();
        let spread_km = depths_km.and_then(standard_deviation);
        let own_thickness_km = spread_km.map(|km| 12.0_f64.sqrt() * km).filter(|&km| km > 1e-6);
        let layer_thickness_km = self.layer_thickness_km.or(own_thickness_km);
        let task = Task { settings: self, locations, r_km: &r_km, layer_thickness_km, seed };

        let mut warnings = Vec::from_iter(depths_km.and_then(warning::fixed_depths));
        let blocks = locations.blocks();
        let footprint = locations.footprint();
        let count = |kind| Curve::count(&task, kind, &blocks, &footprint);
        let surface = count(DistanceKind::Epicentral)?;
        let hypocentral = depths_km.map(|_| count(DistanceKind::Hypocentral)?.estimate(&mut warnings));
        let hypocentral = hypocentral.transpose()?;
        let epicentral = surface.estimate(&mut warnings)?;
        if let (Some(hypocentral), Some(km)) = (&hypocentral, own_thickness_km) {
            warnings.extend(warning::uneven_depths(&r_km, km, hypocentral, &epicentral));
        }
        let by_time = match (self.by_time, &hypocentral) {
            (false, _) => Vec::new(),
            (true, Some(found)) => by_time::estimate(&task, DistanceKind::Hypocentral, found.fit_range_km),
            (true, None) => by_time::estimate(&task, DistanceKind::Epicentral, epicentral.fit_range_km),
        };
        let deprojected = surface.deprojected();
        Ok(CorrelationDimension {
            r_km,
            hypocentral,
            epicentral,
            layer_thickness_km,
            deprojected,
            by_time,
            warnings,
        })
    }
}

impl CorrelationDimension {
    /// The hypocentral result, if there is one, and then the epicentral.
    pub fn estimates(&self) -> impl Iterator<Item = (DistanceKind, &DimensionEstimate)> {
        let hypocentral = self.hypocentral.iter().map(|estimate| (DistanceKind::Hypocentral, estimate));
        hypocentral.chain([(DistanceKind::Epicentral, &self.epicentral)])
    }
}

/// What the parts of one estimate share.
struct Task<'a> {
    settings: &'a DimensionSettings,
    locations: &'a Locations,
    r_km: &'a [f64],
    layer_thickness_km: Option<f64>,
    seed: Seed,
}

impl Task<'_> {
    /// The error of the difference of two locations, if it is given.
    fn sigma_km(&self) -> Option<f64> {
        self.settings.location_error_km.map(|km| SQRT_2 * km)
    }

    /// The positions of the radii within a range.
    fn radii_within(&self, range_km: Interval) -> std::ops::Range<usize> {
        let start = self.r_km.partition_point(|&km| km * SLACK < range_km.low);
        start..self.r_km.partition_point(|&km| km <= range_km.high * SLACK).max(start)
    }
}

/// The radii 0.01 · 2^(k/4) km between two limits.
fn radii_km(from_km: f64, to_km: f64) -> Vec<f64> {
    let step = |km: f64| 4.0 * (km / 0.01).log2();
    let steps = step(from_km / SLACK).ceil() as i32..=step(to_km * SLACK).floor() as i32;
    steps.map(|k| 0.01 * 2.0_f64.powf(f64::from(k) / 4.0)).collect()
}

fn standard_deviation(values: &[f64]) -> Option<f64> {
    let centre = mean(values.iter().copied())?;
    mean(values.iter().map(|value| (value - centre).powi(2))).map(f64::sqrt)
}
