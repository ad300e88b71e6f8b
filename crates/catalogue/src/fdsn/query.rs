//! A selection as the parameters of a query.
//!
//! Services disagree on whether a limit includes its own value, and some compare with values that they
//! round before sending. So every limit is asked for a little wider, and the caller trims the answer.

use crate::{Error, Region, Selection};

/// About 100 m: more than rounding to three decimals can move a place.
const MARGIN_DEG: f64 = 0.001;
/// Just short of 0°. A service that shifts longitudes to 0-360 takes 0 for the start of the circle.
const WEST_OF_ZERO: f64 = -1e-9;

/// The parameters for the magnitudes and depths of a selection.
pub(super) fn limits(selection: &Selection) -> String {
    between("magnitude", selection.min_mag, selection.max_mag, 0.06, [-1.0, 10.0])
        + &between("depth", selection.min_depth_km, selection.max_depth_km, 0.1, [-10.0, 1000.0])
}

/// The parameters of boxes that together cover the regions, or the globe if there are none.
pub(super) fn areas(regions: &[Region]) -> Result<Vec<String>, Error> {
    let mut areas = Vec::new();
    for region in regions {
        let polygon = region.geo_polygon()?;
        let south = tidy(polygon.latitudes().low - MARGIN_DEG).max(-90.0);
        let north = tidy(polygon.latitudes().high + MARGIN_DEG).min(90.0);
        let west = polygon.longitudes().low - MARGIN_DEG;
        let east = polygon.longitudes().high + MARGIN_DEG;
        for longitudes in longitudes(west, east) {
            let area = format!("&minlatitude={south}&maxlatitude={north}{longitudes}");
            if !areas.contains(&area) {
                areas.push(area);
            }
        }
    }
    Ok(if areas.is_empty() { vec![String::new()] } else { areas })
}

/// Services number longitudes from -180° or from 0°, and find nothing in a range across the place where
/// their numbers jump. So each range stays in one hemisphere, and the whole circle goes unsaid.
fn longitudes(west: f64, east: f64) -> Vec<String> {
    if east - west >= 360.0 {
        return vec![String::new()];
    }
    let mut ranges = Vec::new();
    for turn in [0.0, -360.0, 360.0, -720.0] {
        for [first, last] in [[-180.0, WEST_OF_ZERO], [0.0, 180.0]] {
            let low = tidy(west + turn).max(first);
            let high = tidy(east + turn).min(last);
            if low < high {
                ranges.push(format!("&minlongitude={low}&maxlongitude={high}"));
            }
        }
    }
    ranges
}

/// `margin` is more than rounding to a tenth can move a value. Some services refuse a limit outside `accepted`.
fn between(name: &str, least: Option<f64>, greatest: Option<f64>, margin: f64, accepted: [f64; 2]) -> String {
    let [lowest, highest] = accepted;
    let least = least.map(|limit| limit - margin).filter(|&limit| limit > lowest);
    let greatest = greatest.map(|limit| limit + margin).filter(|&limit| limit < highest);
    let parameter = |end: &str, limit: f64| format!("&{end}{name}={}", tidy(limit.clamp(lowest, highest)));
    least.map(|at| parameter("min", at)).into_iter().chain(greatest.map(|at| parameter("max", at))).collect()
}

/// Drops the stray digits of a sum, and the sign of zero.
fn tidy(value: f64) -> f64 {
    (value * 1e9).round() / 1e9 + 0.0
}
