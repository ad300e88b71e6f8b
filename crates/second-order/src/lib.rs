//! Second-order statistics: how the pairs of a point pattern are spread in distance and direction.
//!
//! The estimators take plain coordinates in a window from [`spatial`], and need no catalogue. Lengths are in km,
//! x runs east and y north, depth is positive down, and azimuths are degrees clockwise from north. A
//! [`LocalProjection`](spatial::LocalProjection) puts latitudes and longitudes on such a map.
//! `examples/fault_zone.rs` takes one fault zone through every estimator.
//!
//! # Along which direction do the epicentres line up?
//!
//! The pair correlation g(r, φ) is the density of pairs at each distance and azimuth, over that of uniform events.
//!
//! ```
//! use seismetry_second_order::PairCorrelationSettings;
//! use seismetry_second_order::spatial::{Pattern, Point, Window};
//!
//! let diagonal = (0..200).map(|i| Point::new(f64::from(i) / 10.0, f64::from(i) / 10.0));
//! let pattern = Pattern::new(diagonal.collect(), Window::from_box(0.0, 20.0, 0.0, 20.0)?)?;
//!
//! let correlation = PairCorrelationSettings::default().estimate(&pattern)?;
//! assert!((correlation.dominant_azimuth_deg() - 45.0).abs() < 0.1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`PairCorrelation::second_peak`] looks for a second direction, square to the first.
//!
//! # Are the events more clustered than chance would have them?
//!
//! Ripley's K counts each event's neighbours within a distance, [on a map](RipleySettings::estimate) or
//! [in a volume](RipleySettings::estimate_3d). [`RipleySettings::envelope`] tests it against uniform patterns.
//!
//! # Which way does the fault zone dip?
//!
//! [`DipSettings::estimate`] lays a thin disc on every hypocentre, and finds the attitude at which it holds the most
//! neighbours. The disc's radius is the scale of the answer, so try several.
//! [`DipSettings::estimate_with_bootstrap`] adds an interval.
//!
//! # Do the events fill a line, a plane or a volume?
//!
//! The correlation dimension is the exponent δ in N(R) ∝ R^δ, where N(R) counts the pairs within R. It takes
//! [`Locations`] on a map or on the globe.
//!
//! ```
//! use seismetry_second_order::numeric::Seed;
//! use seismetry_second_order::spatial::{Pattern, Window};
//! use seismetry_second_order::{DimensionSettings, Locations};
//!
//! let uniform = Pattern::uniform(3000, Window::from_box(0.0, 20.0, 0.0, 20.0)?, &mut Seed::new(1).stream(0));
//! let found = DimensionSettings::default().estimate(&Locations::on_map(&uniform), Seed::new(1))?;
//! assert!((found.epicentral.corrected_dimension - 2.0).abs() < 0.05);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # What can mislead
//!
//! - **The window is part of the data.** Empty space in it raises g and K, as does any trend in the events' density.
//! - **Fixed depths and rounded coordinates make false planes.** Each result lists its `warnings`.
//! - **Location error, projection and the boundary all bend N(R).** Quote a dimension with its distances, and keep
//!   them within the [`ScalingRange`]. [`dimension_bias`] has the size of each effect.
//! - **Intervals come from resampling blocks of space.** They are too narrow if a few clusters hold most pairs.
//!
//! # References
//!
//! - Ross, Ben-Zion & Zaliapin (2022), for the anisotropic pair correlation.
//! - Ross (2024), Insights on the dip of fault zones in Southern California from modeling of seismicity with
//!   anisotropic point processes.
//! - Kagan (2007), Earthquake spatial distribution: the correlation dimension.

mod dimension;
mod dip;
mod error;
mod pair_correlation;
#[cfg(test)]
mod properties;
mod ripley;

pub use dimension::{
    CorrelationDimension, CountingError, DimensionByTime, DimensionEstimate, DimensionModelFit,
    DimensionSettings, DimensionWarning, DistanceKind, Locations, RangeEnd, RangeLimit, ScalingRange,
    dimension_bias,
};
pub use dip::{BootstrapUnit, Dip, DipBootstrap, DipMode, DipSettings, DipWarning};
pub use error::Error;
pub use pair_correlation::{
    BlockShares, Clustering, PairCorrelation, PairCorrelationSettings, PairCorrelationWarning, SecondPeak,
};
pub use ripley::{EdgeCorrection, Ripley, RipleyEnvelope, RipleySettings, RipleyWarning};
pub use seismetry_spatial::{Lineation, Orientation};

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use ndarray;
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
