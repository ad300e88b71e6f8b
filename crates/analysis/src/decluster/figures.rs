//! The figure of a declustering.

use seismetry_figures::{Axis, Chart, Colour, Figure, Plot, Style, dot_scale};

use super::DeclusterFindings;
use crate::cluster_events;

/// The running count and the map, of all events and of the background.
pub(super) fn all(found: &DeclusterFindings) -> Vec<(String, Figure)> {
    let start = found.catalogue.events().filter_map(|event| event.time()).min();
    let (Ok(events), Some(start)) = (cluster_events(&found.catalogue), start) else { return Vec::new() };
    let part = |wanted: bool| {
        events.iter().zip(&found.is_background).filter(move |pair| *pair.1 == wanted).map(|pair| pair.0)
    };
    let running_count = |mut days: Vec<f64>| -> Vec<_> {
        days.sort_by(f64::total_cmp);
        let ranks = (0..days.len()).step_by(days.len() / 2000 + 1).chain(days.len().checked_sub(1));
        ranks.map(|rank| (start.decimal_year() + days[rank] / 365.25, (rank + 1) as f64)).collect()
    };
    let every_day = events.iter().map(|event| event.time_days).collect();
    let background = Style::new(Colour::BLUE).label("Background");
    let counts = Plot::new(Axis::linear("Year"), Axis::linear("Events so far"))
        .size(360.0, 320.0)
        .line(running_count(every_day), Style::new(Colour::BLACK).label("All"))
        .line(running_count(part(true).map(|event| event.time_days).collect()), background.clone());

    let (chart, scale) = (Chart::around(events.iter().map(|event| event.place)), dot_scale(events.len()));
    let mut map = chart.plot(320.0);
    for (is_background, style) in [(false, Style::new(Colour::ORANGE).label("Removed")), (true, background)] {
        map = map.dots(part(is_background).map(|event| chart.xy(event.place)), style.scale(scale));
    }
    vec![("declustering".into(), Figure::grid(2, [counts, map]))]
}
