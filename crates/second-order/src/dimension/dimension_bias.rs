//! What distorts a correlation dimension, in formulas: section 4 of Kagan (2007).
//!
//! Throughout, δ is the true dimension, and an *apparent* dimension is the local slope of log N on
//! log R. σ is the standard error of each coordinate of the *difference* of two locations: √2 times
//! that of one. Each function rejects an argument that is out of range or not finite.
//!
//! ```
//! use seismetry_second_order::{DistanceKind, dimension_bias};
//!
//! // Hypocentres on a plane, seen at twice the location error.
//! let apparent = dimension_bias::blurred_dimension(DistanceKind::Hypocentral, 2.0, 2.0)?;
//! assert!((apparent - 2.48).abs() < 0.005);
//! # Ok::<(), seismetry_second_order::Error>(())
//! ```

mod blur;
mod boundary;
mod depth;
mod projection;
#[cfg(test)]
mod tests;

pub(super) use self::blur::blur_factor;
use seismetry_numeric::require;

pub use self::blur::{blurred_dimension, blurred_distance_density, blurred_pairs};
pub use self::boundary::{
    depopulation_km, disc_distance_density, layer_dimension, layer_pairs, rectangle_distance_density,
    saturation_km, window_distance_density,
};
pub use self::depth::DepthCovariance;
pub(super) use self::projection::Projection;
pub use self::projection::{projected_dimension, projected_pairs};
use crate::Error;

fn require_dimension(dimension: f64, largest: f64) -> Result<(), Error> {
    let usable = (1e-3..=largest).contains(&dimension);
    Ok(require(usable, "the dimension", dimension, "from 0.001 up to that of the space")?)
}

/// The limits keep every power in the formulas finite.
fn require_ratio(name: &'static str, ratio: f64) -> Result<(), Error> {
    Ok(require((1e-30..=1e30).contains(&ratio), name, ratio, "positive, from 1e-30 to 1e30")?)
}

fn require_distance(distance: f64) -> Result<(), Error> {
    Ok(require((0.0..=1e30).contains(&distance), "the distance", distance, "from 0 to 1e30")?)
}
