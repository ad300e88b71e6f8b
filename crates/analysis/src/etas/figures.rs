//! Figures of an ETAS fit.

use seismetry_etas::{EtasData, EtasFit};
use seismetry_figures::{Axis, Chart, Colour, ColourScale, Figure, Plot, Style, histogram, place_of};
use seismetry_spatial::{LocalProjection, Point};

/// Enough for a smooth curve.
const MOST_POINTS: usize = 1500;

/// The counts against the model's, and both tests of the rescaled times.
///
/// `origin_year` is the decimal year at which the events' times are 0.
pub(super) fn residual_figure(data: &EtasData, fit: &EtasFit, origin_year: f64) -> Figure {
    let residuals = &fit.residuals;
    let times = data.targets.iter().zip(&residuals.transformed_times).zip(&fit.background_probabilities);
    let mut events: Vec<_> =
        times.map(|((event, &expected), &share)| (event.time_days, expected, share)).collect();
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut background = 0.0;
    let accumulate = |(count, &(days, expected, share)): (u32, &(f64, f64, f64))| {
        background += share;
        [days, f64::from(count), expected, background]
    };
    let rows: Vec<[f64; 4]> = (1..).zip(&events).map(accumulate).collect();
    let shown = || rows.iter().step_by(rows.len() / MOST_POINTS + 1).chain(rows.last());

    let in_years = data.period_days.width() > 1000.0;
    let when = |days: f64| if in_years { origin_year + days / 365.2425 } else { days - data.period_days.low };
    let curve = |column: usize| shown().map(move |row| (when(row[0]), row[column]));
    let counts =
        Plot::new(Axis::linear(if in_years { "Year" } else { "Days" }), Axis::linear("Events so far"))
            .title("Counts")
            .line(curve(1), Style::new(Colour::BLACK).label("Observed"))
            .line(curve(2), Style::new(Colour::VERMILION).label("Model"))
            .line(curve(3), Style::new(Colour::BLUE).label("Background, Σφ"));

    // Kolmogorov's 95% limit.
    let (limit, end) = (1.358 * (rows.len() as f64).sqrt(), residuals.expected_events);
    let poisson = Style::new(Colour::GREY).opacity(0.25).label("95% of Poisson");
    let drift = Plot::new(Axis::linear("Events expected so far"), Axis::linear("Observed less expected"))
        .title("Rescaled times")
        .caption(residuals.times.to_string())
        .band([0.0, end].map(|x| (x, -limit, limit)), poisson)
        .line(shown().map(|row| (row[2], row[1] - row[2])), Style::new(Colour::VERMILION));

    let mut gaps: Vec<f64> = events.windows(2).map(|pair| pair[1].1 - pair[0].1).collect();
    gaps.sort_by(|a, b| b.total_cmp(a));
    let total = gaps.len() as f64;
    let longer = (1..).zip(&gaps).map(|(rank, &gap)| (gap, f64::from(rank) / total));
    let gaps = Plot::new(Axis::linear("Rescaled time between events"), Axis::log("Share at least as long"))
        .title("Rescaled gaps")
        .caption(residuals.gaps.to_string())
        .markers(longer, Style::new(Colour::VERMILION).scale(0.7).label("Observed"))
        .line([(0.0, 1.0), (total.ln(), 1.0 / total)], Style::new(Colour::BLACK).dashed().label("Poisson"));
    Figure::grid(3, [counts, drift, gaps])
}

/// The targets on a map, coloured by their background probability, and its histogram.
///
/// With the `projection` that made the events' points, the map is in degrees.
pub(super) fn probability_map(
    data: &EtasData,
    fit: &EtasFit,
    projection: Option<&LocalProjection>,
) -> Figure {
    const BINS: usize = 20;
    const LABEL: &str = "Background probability φ";
    let place = |point: &Point| place_of(*point, projection);
    let (rings, scale) = (data.window.rings(), ColourScale::linear(LABEL, 0.0, 1.0));
    let chart = Chart::around(rings.iter().flatten().filter_map(place));
    let events = data.targets.iter().zip(&fit.background_probabilities);
    let mut events =
        Vec::from_iter(events.filter_map(|(event, &share)| Some((chart.xy(place(&event.point)?), share))));
    // The few background events would otherwise be buried under the aftershocks.
    events.sort_by(|a, b| a.1.total_cmp(&b.1));
    let size = (500.0 / data.targets.len() as f64).powf(0.25).clamp(0.3, 1.0);
    let outline = rings.iter().map(|ring| chart.ring(ring.iter().filter_map(place)));
    let map = chart
        .plot(320.0)
        .title(format!("{} target events", data.targets.len()))
        .coloured_markers(events, &scale, Style::new(Colour::BLUE).scale(size))
        .lines(outline, Style::new(Colour::BLACK).scale(0.7))
        .colour_bar(&scale);

    let bars = histogram(fit.background_probabilities.iter().copied(), 0.0, 1.0 / BINS as f64, BINS, 1.0);
    let counts = Plot::new(Axis::linear(LABEL).range(0.0, 1.0), Axis::linear("Events"))
        .size(280.0, 320.0)
        .title(format!("Σφ = {:.0}", fit.expected_background_events))
        .bars(bars, Style::new(Colour::BLUE));
    Figure::grid(2, [map, counts])
}
