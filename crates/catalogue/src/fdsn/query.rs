//! A selection as the parameters of a query.
//!
//! Services disagree on whether a limit includes its own value, and some compare with values that they
//! round before sending. So every limit is asked for a little wider, and the caller trims the answer.

use crate::{Error, Region, Selection};

/// About 100 m: more than rounding to three decimals can move a place.
const MARGIN_DEG: f64 = 0.001;
/// Just short of 0°. A service that shifts longitudes to 0-360 takes 0 for the start of the circle.
const WEST_OF_ZERO: f64 = -1e-9;
const ALL_LATITUDES: Range = [-90.0, 90.0];
const ALL_LONGITUDES: Range = [-180.0, 180.0];

/// The least and the greatest, in degrees.
type Range = [f64; 2];

/// The parameters for the magnitudes and depths of a selection.
pub(super) fn limits(selection: &Selection) -> String {
    between("magnitude", selection.min_mag, selection.max_mag, 0.06, [-1.0, 10.0])
        + &between("depth", selection.min_depth_km, selection.max_depth_km, 0.1, [-10.0, 1000.0])
}

/// The parameters of boxes that together cover what is in both the regions and the bounds. Either may be
/// absent, and is then the globe.
pub(super) fn areas(regions: &[Region], bounds: Option<&Region>) -> Result<Vec<String>, Error> {
    if regions.is_empty() && bounds.is_none() {
        return Ok(vec![String::new()]);
    }
    let bounds = boxes(bounds.map_or(&[], std::slice::from_ref))?;
    let mut areas = Vec::new();
    for [latitudes, longitudes] in boxes(regions)? {
        let shared = bounds.iter().filter_map(|&[a, b]| overlap(latitudes, a).zip(overlap(longitudes, b)));
        for ([south, north], [west, east]) in shared {
            let mut area = format!("&minlatitude={south}&maxlatitude={north}");
            if east - west < 360.0 {
                area += &format!("&minlongitude={west}&maxlongitude={east}");
            }
            if !areas.contains(&area) {
                areas.push(area);
            }
        }
    }
    Ok(areas)
}

/// The latitudes and longitudes of boxes that together cover the regions, or the globe if there are none.
fn boxes(regions: &[Region]) -> Result<Vec<[Range; 2]>, Error> {
    let mut boxes = Vec::new();
    for region in regions {
        let polygon = region.geo_polygon()?;
        let south = tidy(polygon.latitudes().low - MARGIN_DEG).max(-90.0);
        let north = tidy(polygon.latitudes().high + MARGIN_DEG).min(90.0);
        let west = polygon.longitudes().low - MARGIN_DEG;
        let east = polygon.longitudes().high + MARGIN_DEG;
        boxes.extend(longitudes(west, east).into_iter().map(|longitudes| [[south, north], longitudes]));
    }
    Ok(if boxes.is_empty() { vec![[ALL_LATITUDES, ALL_LONGITUDES]] } else { boxes })
}

/// Services number longitudes from -180° or from 0°, and find nothing in a range across the place where
/// their numbers jump. So each range stays in one hemisphere, but for the whole circle, which goes unsaid.
fn longitudes(west: f64, east: f64) -> Vec<Range> {
    if east - west >= 360.0 {
        return vec![ALL_LONGITUDES];
    }
    let mut ranges = Vec::new();
    for turn in [0.0, -360.0, 360.0, -720.0] {
        for hemisphere in [[-180.0, WEST_OF_ZERO], [0.0, 180.0]] {
            ranges.extend(overlap([tidy(west + turn), tidy(east + turn)], hemisphere));
        }
    }
    ranges
}

fn overlap(a: Range, b: Range) -> Option<Range> {
    Some([a[0].max(b[0]), a[1].min(b[1])]).filter(|[low, high]| low < high)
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
