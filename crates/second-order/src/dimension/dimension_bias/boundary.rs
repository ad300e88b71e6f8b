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
pub fn depopulation_km(kind: DistanceKind, side_km: f64, points: usize) -> Result<f64, Error> {
    require_length("the side", side_km)?;
    require(points > 0, "the number of points", 0.0, "at least 1")?;
    Ok(side_km / (points as f64).powf(1.0 / kind.embedding_dimension()))
}

/// The distance above which the sides of a square or cube flatten the counts (equation 31).
pub fn saturation_km(kind: DistanceKind, side_km: f64) -> Result<f64, Error> {
    require_length("the side", side_km)?;
    Ok(side_km / 2.0 / (kind.embedding_dimension() + 1.0))
}

/// The density, per kilometre, of the distance between two uniform points of a disc (equation 32).
pub fn disc_distance_density(diameter_km: f64, r_km: f64) -> Result<f64, Error> {
    require_length("the diameter", diameter_km).and(require_distance(r_km))?;
    let y = (r_km / diameter_km).min(1.0);
    Ok(16.0 * y / (PI * diameter_km) * (y.acos() - y * (1.0 - y * y).sqrt()))
}

/// The same for a rectangle (equations 33 to 35).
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

/// The same for any polygon, from its overlaps with shifted copies of itself.
pub fn window_distance_density(window: &Window, r_km: f64) -> Result<f64, Error> {
    require_distance(r_km)?;
    Ok(TAU * r_km * share_of_circle_inside(window, r_km) / window.area_km2())
}

/// The mean volume, in units of W³, that a ball of radius R about a uniform point has inside a layer
/// of thickness W (equations 36 to 38). The pairs within R are in proportion to it.
pub fn layer_pairs(r_over_thickness: f64) -> Result<f64, Error> {
    require_ratio("R/W", r_over_thickness)?;
    let r = r_over_thickness;
    Ok(if r < 1.0 { PI * r.powi(3) * (8.0 - 3.0 * r) / 6.0 } else { PI * (r * r - 1.0 / 6.0) })
}

/// The apparent dimension of uniform points in that layer (equations 39 and 40): from 3 down to 2.
pub fn layer_dimension(r_over_thickness: f64) -> Result<f64, Error> {
    require_ratio("R/W", r_over_thickness)?;
    let r = r_over_thickness;
    Ok(if r < 1.0 { 12.0 * (2.0 - r) / (8.0 - 3.0 * r) } else { 2.0 * r * r / (r * r - 1.0 / 6.0) })
}
