//! The map of a forecast.

use seismetry_figures::{Chart, Colour, ColourScale, Plot, Style, place_of};
use seismetry_numeric::round_down;
use seismetry_spatial::Point;

use super::ForecastFindings;
use super::sentences::span;
use crate::text::{date, significant};

/// The colours span so many powers of ten.
const DECADES: i32 = 4;
const MOST_EVENTS_MARKED: usize = 5;

/// The events expected in the longest time, with the largest that have come.
pub(super) fn map(found: &ForecastFindings) -> Plot {
    let (past, map) = (&found.past, &found.maps.0);
    let place = |point: &Point| place_of(*point, past.projection.as_ref());
    let rings = past.data.window.rings();
    let chart = Chart::around(rings.iter().flatten().filter_map(place));

    let side = map.cells.side;
    let unit_km2 = 10_f64.powf(round_down(side * side).log10().ceil());
    let cell = |([x, y], events, share): ([f64; 2], f64, f64)| {
        let corners = [[x, y], [x + side, y], [x + side, y + side], [x, y + side]];
        let [a, b, c, d] = corners.map(|[x, y]| Some(chart.xy(place(&Point::new(x, y))?)));
        Some(([a?, b?, c?, d?], events * unit_km2 / (share * side * side)))
    };
    let cells = Vec::from_iter(map.expected(found.simulations).into_iter().filter_map(cell));
    let highest = cells.iter().map(|cell| cell.1).fold(f64::MIN_POSITIVE, f64::max);
    let lowest =
        cells.iter().map(|cell| cell.1).fold(highest / 10.0, f64::min).max(highest * 10_f64.powi(-DECADES));
    let label = format!("Expected events from M {}, per {} km²", found.min_mag, significant(unit_km2, 1));
    let scale = ColourScale::log(label, lowest, highest);

    let is_shown = |event: &&seismetry_etas::EtasEvent| {
        past.sequence.as_ref().is_some_and(|sequence| sequence.holds(event))
    };
    let mut large =
        Vec::from_iter(past.events().filter(is_shown).filter(|event| event.mag >= found.larger_than - 1.0));
    large.sort_by(|a, b| b.mag.total_cmp(&a.mag));
    large.truncate(MOST_EVENTS_MARKED);
    let outline = rings.iter().map(|ring| chart.ring(ring.iter().filter_map(place)));
    let mut plot = chart
        .plot(380.0)
        .title(format!("Forecast for the {} from {}", span(found.longest_days()), date(found.at)))
        .cells(cells, &scale)
        .lines(outline, Style::new(Colour::BLACK).scale(0.7))
        .colour_bar(&scale);
    if let Some(smallest) = large.last() {
        let name = if large.len() == 1 {
            format!("The M {:.1}", smallest.mag)
        } else {
            format!("Events from M {:.1}", smallest.mag)
        };
        let epicentres = large.iter().filter_map(|event| Some(chart.xy(place(&event.point)?)));
        plot = plot.markers(epicentres, Style::new(Colour::VERMILION).scale(1.4).rimmed().label(name));
    }
    plot
}
