//! Second-order statistics: how the pairs of a point pattern are spread in distance and direction.
//!
//! The estimators take plain coordinates in a window from [`spatial`], and need no catalogue.
//!
//! # Along which direction do the points line up?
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
//! # Do they fill the map?
//!
//! ```
//! use seismetry_second_order::numeric::Seed;
//! use seismetry_second_order::spatial::{Pattern, Window};
//! use seismetry_second_order::{DimensionSettings, Locations, RipleySettings};
//!
//! let window = Window::from_box(0.0, 20.0, 0.0, 20.0)?;
//! let uniform = Pattern::uniform(3000, window, &mut Seed::new(1).stream(0));
//!
//! let ripley = RipleySettings::default().estimate(&uniform)?;
//! assert!((ripley.k[20] / ripley.poisson_k[20] - 1.0).abs() < 0.02);
//! let found = DimensionSettings::default().estimate(&Locations::on_map(&uniform), Seed::new(1))?;
//! assert!((found.epicentral.corrected_dimension - 2.0).abs() < 0.05);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For the dip of planes of hypocentres, see [`DipSettings`].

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
