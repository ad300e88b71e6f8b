//! Figures of the frequency-magnitude distribution, of completeness, and of how b varies.

use seismetry_catalogue::Time;
use seismetry_figures::{Axis, Chart, Colour, ColourScale, Figure, Plot, Style, Xy, section_axes};
use seismetry_magnitudes::{
    BValue, BVariation, Estimator, Fit, LocalB, MapNode, Period, SectionNode, Threshold, Weichert, Windows,
};
use seismetry_numeric::{Confidence, Interval};

use super::MagnitudeFindings;
use super::sentences::p_in_words;
use crate::plots::named;

/// The standard errors on each side of a 95% interval.
const ERRORS_95: f64 = 1.96;

pub(super) fn all(found: &MagnitudeFindings) -> Vec<(String, Figure)> {
    let mut counts = frequency_magnitude(&found.fit);
    if let Some(preferred) = found.assessment.preferred_b.filter(|b| b.estimator == Estimator::Positive) {
        counts = with_b_positive(counts, &found.fit, preferred.b);
    }
    let mut figures = named([
        ("frequency-magnitude", Some(counts)),
        ("mc-over-time", completeness_over_time(found)),
        ("b-by-threshold", b_by_threshold(&found.assessment.b_by_threshold)),
        ("weichert", found.weichert.as_ref().map(yearly_rates)),
    ]);
    figures.extend(found.variation.as_ref().and_then(of_variation));
    figures
}

/// The figure of how b varies and its name, unless every window is blank.
pub(super) fn of_variation(found: &BVariation<Time>) -> Option<(String, Figure)> {
    if found.windows.are_blank() {
        return None;
    }
    let label = if found.estimator == Estimator::Positive { "b-positive" } else { "b-value" };
    let mut figure = match &found.windows {
        Windows::Depth(rows) => b_by_depth(rows.iter().map(|at| (at.depth_km, at.estimate)).collect(), label),
        Windows::Time(rows) => {
            b_by_time(rows.iter().map(|at| (at.time.decimal_year(), at.estimate)).collect(), label)
        }
        Windows::Map(nodes) => b_map(nodes, found.cell, label),
        Windows::Section(nodes) => b_section(nodes, found.spacing_km?, label),
    };
    // Noise in overlapping windows looks like structure, and a figure travels without its text.
    if let (Some(p_value), Confidence::None) = (found.p_value, found.confidence) {
        figure = figure.title(format!("Differences in b are within chance ({})", p_in_words(p_value)));
    }
    Some((format!("b-by-{}", found.by), figure))
}

/// The counts in and above each magnitude bin, with Mc and the fitted law.
fn frequency_magnitude(fit: &Fit) -> Plot {
    let distribution = &fit.distribution;
    let filled = || (0..distribution.count.len()).filter(|&bin| distribution.count[bin] > 0);
    let points = |counts: &[usize]| -> Vec<_> {
        filled().map(|bin| (distribution.magnitude[bin], counts[bin] as f64)).collect()
    };
    // A wide bin also holds the finer magnitudes below its centre, and the law must count them too.
    let reach = (distribution.bin_width - fit.bin_width) / 2.0;
    let law = |magnitude: f64| (magnitude, 10_f64.powf(fit.a_value - fit.b.value * (magnitude - reach)));
    let largest =
        distribution.magnitude.last().map_or(fit.mc, |&last| last.min(fit.a_value / fit.b.value + reach));
    let label = format!("Classic b = {}", fit.b);
    let (above, within) = (Style::new(Colour::BLUE), Style::new(Colour::VERMILION).hollow());
    Plot::new(Axis::linear("Magnitude"), Axis::log("Events"))
        .markers(points(&distribution.cumulative), above.scale(0.8).label("At or above"))
        .markers(points(&distribution.count), within.scale(0.8).label("In the bin"))
        .line([fit.mc, largest].map(law), Style::new(Colour::BLACK).label(label))
        .vertical_rule(fit.mc, Style::new(Colour::GREY).dashed().label(format!("Mc = {}", fit.mc)))
}

/// The events under the Mc of each period, if any period has one.
fn completeness_over_time(found: &MagnitudeFindings) -> Option<Plot> {
    let step = |&Period { start, end, mc, .. }: &Period<Time>| {
        Some([(start.decimal_year(), mc?), (end.decimal_year(), mc?)])
    };
    let steps: Vec<Xy> = found.mc_over_time.iter().filter_map(step).flatten().collect();
    let years = found.timeline.times.iter().map(|time| time.decimal_year());
    (!steps.is_empty()).then(|| {
        Plot::new(Axis::years(), Axis::linear("Magnitude"))
            .size(640.0, 300.0)
            .dots(years.zip(found.timeline.magnitudes.iter().copied()), Style::new(Colour::GREY))
            .line(steps, Style::new(Colour::VERMILION).label("Mc"))
    })
}

/// Adds the slope of b-positive through the largest events, which are seldom missed.
fn with_b_positive(plot: Plot, fit: &Fit, b_positive: BValue) -> Plot {
    const LARGEST_EVENTS: usize = 50;
    let counts = &fit.distribution;
    let bin = counts.cumulative.iter().rposition(|&count| count >= LARGEST_EVENTS).unwrap_or(0);
    let line = counts.magnitude.get(bin).zip(counts.cumulative.get(bin)).map(|(&anchor, &count)| {
        let last = anchor + (count as f64).log10() / b_positive.value;
        [fit.mc, last]
            .map(|magnitude| (magnitude, count as f64 * 10_f64.powf(b_positive.value * (anchor - magnitude))))
    });
    plot.lines(line, Style::new(Colour::GREEN).label(format!("b-positive = {b_positive}")))
}

/// Each estimate of b against the least magnitude that counts. It is level where the law holds.
fn b_by_threshold(thresholds: &[Threshold]) -> Option<Plot> {
    let estimators =
        [(Estimator::Classic, "Classic", Colour::BLACK), (Estimator::Positive, "b-positive", Colour::GREEN)];
    let mut plot = Plot::new(Axis::linear("Least magnitude"), Axis::linear("b-value"));
    for (estimator, name, colour) in estimators {
        let known = thresholds.iter().filter_map(|from| Some((from.magnitude, from.by(estimator)?)));
        let points: Vec<_> = known.map(|(magnitude, b)| (magnitude, b.value, b.error)).collect();
        plot = with_band(plot, &points, Style::new(colour).label(name), |x, b| (x, b));
    }
    (thresholds.len() > 1).then(|| plot.caption("Bands are 95% intervals"))
}

/// The yearly rates of the complete periods, with Weichert's law.
fn yearly_rates(found: &Weichert) -> Plot {
    let largest = found.cumulative_rates.first().map_or(found.mc, |rate| rate.0);
    let law = |mag: f64| (mag, found.rate_per_year * 10_f64.powf(found.b_value * (found.mc - mag)));
    let label = format!("b = {:.2} ± {:.2}", found.b_value, found.b_value_error);
    let observed = Style::new(Colour::BLUE).scale(0.8).label("Observed");
    Plot::new(Axis::linear("Magnitude"), Axis::log("Events a year, at or above"))
        .markers(found.cumulative_rates.iter().copied(), observed)
        .line([found.mc, largest].map(law), Style::new(Colour::BLACK).label(label))
}

/// b and Mc of running windows, side by side against depth, given with each.
fn b_by_depth(windows: Vec<(f64, LocalB)>, label: &str) -> Figure {
    let depth = fitted(Axis::linear("Depth (km)"), &windows).reversed();
    let panel = |label: &str, width: f64| Plot::new(Axis::linear(label), depth.clone()).size(width, 320.0);
    Figure::grid(2, profile([panel(label, 240.0), panel("Mc", 110.0)], &windows, |depth, b| (b, depth)))
}

/// b above Mc, of running windows against their times in decimal years.
fn b_by_time(windows: Vec<(f64, LocalB)>, label: &str) -> Figure {
    let time = fitted(Axis::years(), &windows);
    let panel = |label: &str, height: f64| Plot::new(time.clone(), Axis::linear(label)).size(540.0, height);
    Figure::grid(1, profile([panel(label, 200.0), panel("Mc", 90.0)], &windows, |time, b| (time, b)))
}

/// Maps of b, its error and Mc, in cells of `step` east and north, in degrees or kilometres as the places are.
fn b_map(nodes: &[MapNode], step: [f64; 2], label: &str) -> Figure {
    let chart = Chart::around(nodes.iter().filter(|node| node.estimate.mc.is_some()).map(|node| node.place));
    let nodes: Vec<_> = nodes.iter().map(|node| (chart.xy(node.place), node.estimate)).collect();
    let columns = if chart.aspect() > 1.8 { 1 } else { 2 };
    Figure::grid(columns, shaded(&chart.plot(300.0), &nodes, step, label))
}

/// The same on a vertical section.
fn b_section(nodes: &[SectionNode], spacing_km: f64, label: &str) -> Figure {
    let nodes: Vec<_> = nodes.iter().map(|node| ((node.along_km, node.depth_km), node.estimate)).collect();
    let extent = |coordinate: fn(Xy) -> f64| {
        let filled = nodes.iter().filter(|node| node.1.mc.is_some());
        let span =
            Interval::spanning(filled.map(|node| coordinate(node.0))).unwrap_or(Interval::new(0.0, 0.0));
        Interval::new(span.low - spacing_km / 2.0, span.high + spacing_km / 2.0)
    };
    let (along_km, depth_km) = (extent(|at| at.0), extent(|at| at.1));
    let axes = section_axes("Distance along the line (km)", along_km, depth_km);
    let columns = if along_km.width() < depth_km.width() { 3 } else { 1 };
    Figure::grid(columns, shaded(&axes, &nodes, [spacing_km; 2], label))
}

/// An axis that holds every window, blank or not, so that panels line up.
fn fitted(axis: Axis, windows: &[(f64, LocalB)]) -> Axis {
    let span = Interval::spanning(windows.iter().map(|window| window.0)).filter(|span| span.width() > 0.0);
    span.into_iter()
        .fold(axis, |axis, span| axis.range(span.low - 0.03 * span.width(), span.high + 0.03 * span.width()))
}

/// `place` turns a position and a value into a point. The line breaks at blank windows.
fn profile([b, mc]: [Plot; 2], windows: &[(f64, LocalB)], place: fn(f64, f64) -> Xy) -> [Plot; 2] {
    let estimate = |&(at, local): &(f64, LocalB)| Some((at, local.b_value?, local.b_value_error?));
    let b = windows.split(|window| window.1.b_value.is_none()).fold(b, |plot, run| {
        let points: Vec<_> = run.iter().filter_map(estimate).collect();
        with_band(plot, &points, Style::new(Colour::BLUE), place)
    });
    let dots = windows.iter().filter_map(estimate).map(|(at, b, _)| place(at, b));
    let completeness = windows.iter().filter_map(|&(at, local)| Some(place(at, local.mc?)));
    let b = b.markers(dots, Style::new(Colour::BLUE).scale(0.5));
    let mc = mc.line(completeness, Style::new(Colour::VERMILION));
    [b.caption("Windows overlap. The band is a 95% interval"), mc]
}

/// Adds a line through `(position, value, error)`, in its 95% band.
fn with_band(plot: Plot, points: &[(f64, f64, f64)], style: Style, place: fn(f64, f64) -> Xy) -> Plot {
    if points.is_empty() {
        return plot;
    }
    let curve = |errors: f64| points.iter().map(move |&(at, value, error)| place(at, value + errors * error));
    plot.area(curve(-ERRORS_95).chain(curve(ERRORS_95).rev()), style.unlabelled().opacity(0.18))
        .line(curve(0.0), style)
}

/// A copy of the `axes` for each of b, its error and Mc. The colours span all but the 2% at each end.
fn shaded(axes: &Plot, nodes: &[(Xy, LocalB)], [width, height]: [f64; 2], b_label: &str) -> [Plot; 3] {
    let cell = |(x, y): Xy| {
        [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(|(a, b)| (x + a * width, y + b * height))
    };
    let panel = |label: &str, value: fn(&LocalB) -> Option<f64>| {
        let cells: Vec<_> = nodes.iter().filter_map(|(at, local)| Some((cell(*at), value(local)?))).collect();
        let values: Vec<f64> = cells.iter().map(|cell| cell.1).collect();
        let span = Interval::percentile(&values, 0.96).unwrap_or(Interval::new(0.0, 1.0));
        let scale = ColourScale::linear(label, span.low, span.high.max(span.low + 0.01));
        axes.clone().cells(cells, &scale).colour_bar(&scale)
    };
    [
        panel(b_label, |local| local.b_value).caption("Blank where events are too few"),
        panel("Standard error of b", |local| local.b_value_error),
        panel("Mc", |local| local.mc),
    ]
}
