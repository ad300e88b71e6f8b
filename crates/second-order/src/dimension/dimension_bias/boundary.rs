//! The size of the sample, and the boundaries of the volume.

use std::f64::consts::{PI, TAU};

use seismetry_numeric::require;
use seismetry_spatial::Window;

use super::{require_distance, require_ratio};
use crate::DistanceKind;
use crate::dimension::footprint::share_of_circle_inside;
use crate::error::{Error, require_length};

/// The spacing of `points` uniform points in a square or cube, below which pairs run out
/// (equation 9).
///
/// # Errors
///
/// The side is not a positive length, or there are no points.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::DistanceKind;
/// use seismetry_second_order::dimension_bias::depopulation_km;
///
/// assert!((depopulation_km(DistanceKind::Hypocentral, 20.0, 1000)? - 2.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn depopulation_km(kind: DistanceKind, side_km: f64, points: usize) -> Result<f64, Error> {
    require_length("the side", side_km)?;
    require(points > 0, "the number of points", 0.0, "at least 1")?;
    Ok(side_km / (points as f64).powf(1.0 / kind.embedding_dimension()))
}

/// The distance above which the sides of a square or cube flatten the counts (equation 31).
///
/// # Errors
///
/// The side is not a positive length.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::DistanceKind;
/// use seismetry_second_order::dimension_bias::saturation_km;
///
/// assert_eq!(saturation_km(DistanceKind::Epicentral, 60.0)?, 10.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn saturation_km(kind: DistanceKind, side_km: f64) -> Result<f64, Error> {
    require_length("the side", side_km)?;
    Ok(side_km / 2.0 / (kind.embedding_dimension() + 1.0))
}

/// The density, per kilometre, of the distance between two uniform points of a disc (equation 32).
///
/// # Errors
///
/// The diameter is not a positive length, or the distance is negative.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::dimension_bias::disc_distance_density;
///
/// // Far below the diameter, it is the circumference 2πr over the area.
/// assert!((disc_distance_density(100.0, 0.1)? / 8e-5 - 1.0).abs() < 0.002);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn disc_distance_density(diameter_km: f64, r_km: f64) -> Result<f64, Error> {
    require_length("the diameter", diameter_km).and(require_distance(r_km))?;
    let y = (r_km / diameter_km).min(1.0);
    Ok(16.0 * y / (PI * diameter_km) * (y.acos() - y * (1.0 - y * y).sqrt()))
}

/// The density, per kilometre, of the distance between two uniform points of a rectangle (equations 33 to 35).
///
/// # Errors
///
/// A side is not a positive length, or the distance is negative.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::dimension_bias::rectangle_distance_density;
///
/// // No pair is longer than the diagonal.
/// assert!(rectangle_distance_density(4.0, 3.0, 4.9)? > 0.0);
/// assert_eq!(rectangle_distance_density(4.0, 3.0, 5.0)?, 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn rectangle_distance_density(length_km: f64, width_km: f64, r_km: f64) -> Result<f64, Error> {
    require_length("the length", length_km).and(require_length("the width", width_km))?;
    require_distance(r_km)?;
    let (a, b, r) = (length_km.max(width_km), length_km.min(width_km), r_km);
    let beyond = |side: f64| (r * r - side * side).sqrt();
    let bracket = if r <= b {
        (a * b * PI - 2.0 * r * (a + b) + r * r) / 2.0
    } else if r <= a {
        a * beyond(b) - b * b / 2.0 - a * r + a * b * (b / r).asin()
    } else if r < a.hypot(b) {
        a * beyond(b) + b * beyond(a) - (a * a + b * b + r * r) / 2.0
            + a * b * ((b / r).asin() - (a / r).acos())
    } else {
        0.0
    };
    Ok(4.0 * r / (a * b).powi(2) * bracket.max(0.0))
}

/// The density, per kilometre, of the distance between two uniform points of any polygon.
///
/// It comes from the overlaps of the polygon with shifted copies of itself.
///
/// # Errors
///
/// The distance is negative or not finite.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::dimension_bias::{rectangle_distance_density, window_distance_density};
/// use seismetry_second_order::spatial::Window;
///
/// let density = window_distance_density(&Window::from_box(0.0, 4.0, 0.0, 3.0)?, 2.0)?;
/// assert!((density - rectangle_distance_density(4.0, 3.0, 2.0)?).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn window_distance_density(window: &Window, r_km: f64) -> Result<f64, Error> {
    require_distance(r_km)?;
    Ok(TAU * r_km * share_of_circle_inside(window, r_km) / window.area_km2())
}

/// The mean volume, in units of W³, that a ball of radius R about a uniform point has inside a layer
/// of thickness W (equations 36 to 38). The pairs within R are in proportion to it.
///
/// # Errors
///
/// The ratio is not positive.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::dimension_bias::layer_pairs;
///
/// // A ball far smaller than the layer is nearly all inside it.
/// let ball = 4.0 / 3.0 * std::f64::consts::PI * 0.01_f64.powi(3);
/// assert!((layer_pairs(0.01)? / ball - 1.0).abs() < 0.005);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn layer_pairs(r_over_thickness: f64) -> Result<f64, Error> {
    require_ratio("R/W", r_over_thickness)?;
    let r = r_over_thickness;
    Ok(if r < 1.0 { PI * r.powi(3) * (8.0 - 3.0 * r) / 6.0 } else { PI * (r * r - 1.0 / 6.0) })
}

/// The apparent dimension of uniform points in that layer (equations 39 and 40): from 3 down to 2.
///
/// # Errors
///
/// The ratio is not positive.
///
/// # Examples
///
/// ```
/// use seismetry_second_order::dimension_bias::layer_dimension;
///
/// assert!((layer_dimension(1.0)? - 2.4).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn layer_dimension(r_over_thickness: f64) -> Result<f64, Error> {
    require_ratio("R/W", r_over_thickness)?;
    let r = r_over_thickness;
    Ok(if r < 1.0 { 12.0 * (2.0 - r) / (8.0 - 3.0 * r) } else { 2.0 * r * r / (r * r - 1.0 / 6.0) })
}
