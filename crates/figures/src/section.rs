//! Vertical sections, at true scale.

use seismetry_numeric::Interval;

use crate::chart::{note_on_strays, usual_depths};
use crate::plot::Ground;
use crate::{Axis, Plot};

/// The most and the least room for the area inside the axes, in pixels.
const LARGEST: (f64, f64) = (540.0, 340.0);
const SMALLEST: (f64, f64) = (220.0, 80.0);

/// Events as `(along_km, depth_km, magnitude)`, below a line of `length_km` whose `ends` have names.
///
/// A few events far above or below all others are left out, and the caption counts them.
pub fn cross_section(
    events: &[(f64, f64, Option<f64>)],
    length_km: f64,
    azimuth_deg: f64,
    ends: [&str; 2],
) -> Plot {
    let usual = usual_depths(events.iter().map(|event| event.1), length_km);
    let depths_km = events.iter().map(|event| event.1).filter(|&km| usual.contains(km));
    let Interval { low, high } = Interval::spanning(depths_km).unwrap_or(Interval::new(0.0, 1.0));
    let margin_km = 0.04 * (high - low);
    // The surface is shown if that costs little room.
    let top_km = if (0.0..0.3 * (high - low)).contains(&low) { 0.0 } else { low - margin_km };
    let label = format!("Distance towards {:.0}° (km)", azimuth_deg.round().rem_euclid(360.0));
    let shown = events.iter().filter(|event| usual.contains(event.1));
    let plot = section_axes(&label, Interval::new(0.0, length_km), Interval::new(top_km, high + margin_km))
        .events(shown.map(|&(along_km, depth_km, mag)| ((along_km, depth_km), mag)))
        .landmark(0.0, ends[0])
        .landmark(length_km, ends[1]);
    let strays = events.iter().filter(|event| !usual.contains(event.1)).map(|event| event.2);
    note_on_strays(strays, "far above or below the section").into_iter().fold(plot, Plot::caption)
}

/// Empty axes of distance and depth, with a kilometre as long on both. A sliver is widened, never stretched.
pub fn section_axes(label: &str, along_km: Interval, depth_km: Interval) -> Plot {
    let km_per_pixel = (along_km.width() / LARGEST.0).max(depth_km.width() / LARGEST.1).max(1e-9);
    let width = (along_km.width() / km_per_pixel).max(SMALLEST.0);
    let height = (depth_km.width() / km_per_pixel).max(SMALLEST.1);
    let start_km = along_km.low - (width * km_per_pixel - along_km.width()) / 2.0;
    // Spare height goes first to the ground above.
    let top_km = depth_km.low.min((depth_km.high - height * km_per_pixel).max(0.0));
    let x = Axis::linear(label).range(start_km, start_km + width * km_per_pixel);
    let y = Axis::linear("Depth (km)").range(top_km, top_km + height * km_per_pixel).reversed();
    Plot::new(x, y).size(width, height).on(Ground::Section)
}
