//! The figure of a declustering.

use seismetry_clusters::Events;
use seismetry_figures::{Axis, Chart, Colour, Figure, Plot, Style, dot_scale};

use super::DeclusterFindings;
use crate::clusters::inputs::cluster_events;

pub(super) fn all(found: &DeclusterFindings) -> Vec<(String, Figure)> {
    let start = found.catalogue.events().filter_map(|event| event.time()).min();
    let figure = cluster_events(&found.catalogue).ok().zip(start).map(|(events, start)| {
        ("declustering".to_owned(), declustering_figure(&events, &found.is_background, start.decimal_year()))
    });
    figure.into_iter().collect()
}

/// The running count and the map of all events and of the background. `year_zero` is time 0.
fn declustering_figure(events: &Events, is_background: &[bool], year_zero: f64) -> Figure {
    let part = |wanted: bool| {
        events.iter().zip(is_background).filter(move |pair| *pair.1 == wanted).map(|pair| pair.0)
    };
    let running_count = |mut days: Vec<f64>| {
        days.sort_by(f64::total_cmp);
        let ranks = (0..days.len()).step_by(days.len() / 2000 + 1).chain(days.len().checked_sub(1));
        ranks.map(|rank| (year_zero + days[rank] / 365.25, (rank + 1) as f64)).collect::<Vec<_>>()
    };
    let background = Style::new(Colour::BLUE).label("Background");
    let counts = Plot::new(Axis::linear("Year"), Axis::linear("Events so far"))
        .size(360.0, 320.0)
        .line(
            running_count(events.iter().map(|event| event.time_days).collect()),
            Style::new(Colour::BLACK).label("All"),
        )
        .line(running_count(part(true).map(|event| event.time_days).collect()), background.clone());

    let (chart, scale) = (Chart::around(events.iter().map(|event| event.place)), dot_scale(events.len()));
    let map = chart
        .plot(320.0)
        .dots(
            part(false).map(|event| chart.xy(event.place)),
            Style::new(Colour::ORANGE).scale(scale).label("Removed"),
        )
        .dots(part(true).map(|event| chart.xy(event.place)), background.scale(scale));
    Figure::grid(2, [counts, map])
}
