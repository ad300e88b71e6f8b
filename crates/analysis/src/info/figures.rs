//! Figures of a catalogue as it stands, before any analysis.

use seismetry_figures::{Axis, Colour, Figure, Plot, Style, epicentre_map};
use seismetry_numeric::quantile;

use super::InfoFindings;
use crate::plots::named;

const DEPTH_BINS: usize = 80;
const MOST_STEPS: usize = 2000;

pub(super) fn all(found: &InfoFindings) -> Vec<(String, Figure)> {
    let events = || found.catalogue.events();
    let years = events().filter_map(|event| Some(event.time()?.decimal_year()));
    let depths_km = Vec::from_iter(events().filter_map(|event| event.depth_km()));
    let mut checks = Vec::from_iter(found.start.map(|_| cumulative_count(years.collect())));
    checks.extend(found.depth_km.map(|_| depth_histogram(&depths_km)));
    let checks = (!checks.is_empty()).then(|| Figure::grid(2, checks));
    let map = epicentre_map(&Vec::from_iter(events().map(|event| (event.epicentre(), event.magnitude()))));
    named([("map", Some(map.into())), ("times-and-depths", checks)])
}

/// The number of events so far, from their times in years. Kinks show sequences and changes of network.
fn cumulative_count(mut years: Vec<f64>) -> Plot {
    years.sort_by(f64::total_cmp);
    let stride = years.len().div_ceil(MOST_STEPS).max(1);
    let steps = years.iter().enumerate().rev().step_by(stride).flat_map(|(before, &year)| {
        [(year, (before + 1) as f64), (year, (before + 1).saturating_sub(stride) as f64)]
    });
    Plot::new(Axis::years(), Axis::linear("Events so far")).line(steps, Style::new(Colour::BLUE))
}

/// A histogram of depths, in which fixed depths stand out as spikes. The deepest thousandth is left out.
fn depth_histogram(depths_km: &[f64]) -> Plot {
    let plot = Plot::new(Axis::linear("Depth (km)"), Axis::linear("Events"));
    let Some((top_km, bottom_km)) = quantile(depths_km, 0.0).zip(quantile(depths_km, 0.999)) else {
        return plot;
    };
    // Bins of a power of ten, or twice or five times one, hold equally many rounded depths.
    let rough_km = (bottom_km - top_km).max(1e-3) / DEPTH_BINS as f64;
    let power = 10_f64.powf(rough_km.log10().floor());
    let bin_km = power * [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= rough_km).unwrap_or(10.0);
    let bin = |km: f64| (km / bin_km + 1e-9).floor();

    let mut counts = [0.0; DEPTH_BINS + 2];
    for &km in depths_km {
        if let Some(count) = counts.get_mut((bin(km) - bin(top_km)) as usize) {
            *count += 1.0;
        }
    }
    let bars = counts.into_iter().enumerate().filter(|bar| bar.1 > 0.0).map(|(index, count)| {
        let left_km = (bin(top_km) + index as f64) * bin_km;
        (left_km, left_km + bin_km, count)
    });
    plot.bars(bars, Style::new(Colour::BLUE))
}
