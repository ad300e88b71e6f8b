//! Figures of the frequency-magnitude distribution, of completeness, and of how b varies.

use seismetry_figures::{Axis, Chart, Colour, ColourScale, Figure, Plot, Style, Xy, section_axes};
use seismetry_magnitudes::{BValue, Estimator, Fit, LocalB, Threshold, Weichert};
use seismetry_numeric::Interval;
use seismetry_spatial::Place;

use super::sentences::p_in_words;
use super::{BVariation, MagnitudeFindings, McPeriod, Windows};

/// The standard errors on each side of a 95% interval.
const ERRORS_95: f64 = 1.96;

pub(super) fn all(found: &MagnitudeFindings) -> Vec<(String, Figure)> {
    let counts =
        match found.assessment.preferred_b.filter(|preferred| preferred.estimator == Estimator::Positive) {
            Some(preferred) => frequency_magnitude_beside(&found.fit, preferred.b),
            None => frequency_magnitude(&found.fit),
        };
    let mut figures = vec![("frequency-magnitude".to_owned(), counts.into())];
    let years =
        |period: &McPeriod| Some((period.start.decimal_year(), period.end.decimal_year(), period.mc?));
    let periods: Vec<_> = found.mc_over_time.iter().filter_map(years).collect();
    if !periods.is_empty() {
        let years = found.timeline.times.iter().map(|time| time.decimal_year());
        let events: Vec<_> = years.zip(found.timeline.magnitudes.iter().copied()).collect();
        figures.push(("mc-over-time".to_owned(), completeness_over_time(&events, &periods).into()));
    }
    if let thresholds @ [_, _, ..] = &found.assessment.b_by_threshold[..] {
        figures.push(("b-by-threshold".to_owned(), b_by_threshold(thresholds).into()));
    }
    figures.extend(found.weichert.iter().map(|rates| ("weichert".to_owned(), yearly_rates(rates).into())));
    figures.extend(found.variation.iter().filter_map(BVariation::figure));
    figures
}

impl BVariation {
    /// Its figure and that figure's name, unless every window is blank.
    pub fn figure(&self) -> Option<(String, Figure)> {
        if self.is_blank() {
            return None;
        }
        let figure = match &self.windows {
            Windows::Depth(rows) => b_by_depth(
                &Vec::from_iter(rows.iter().map(|row| (row.depth_km, row.estimate))),
                self.estimator,
            ),
            Windows::Time(rows) => {
                let rows = Vec::from_iter(rows.iter().map(|row| (row.time.decimal_year(), row.estimate)));
                b_by_time(&rows, self.estimator)
            }
            Windows::Map(nodes) => b_map(
                &Vec::from_iter(nodes.iter().map(|node| (node.place, node.estimate))),
                self.cell,
                self.estimator,
            ),
            Windows::Section(nodes) => {
                let nodes =
                    Vec::from_iter(nodes.iter().map(|node| ((node.along_km, node.depth_km), node.estimate)));
                b_section(&nodes, self.spacing_km?, self.estimator)
            }
        };
        // Noise in overlapping windows looks like structure, and a figure travels without its text.
        let figure = match self.p_value.filter(|_| self.extremes.is_none()) {
            Some(p_value) => {
                figure.title(format!("Differences in b are within chance ({})", p_in_words(p_value)))
            }
            None => figure,
        };
        Some((format!("b-by-{}", self.by), figure))
    }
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
    Plot::new(Axis::linear("Magnitude"), Axis::log("Events"))
        .markers(points(&distribution.cumulative), Style::new(Colour::BLUE).scale(0.8).label("At or above"))
        .markers(
            points(&distribution.count),
            Style::new(Colour::VERMILION).scale(0.8).hollow().label("In the bin"),
        )
        .line([fit.mc, largest].map(law), Style::new(Colour::BLACK).label(label))
        .vertical_rule(fit.mc, Style::new(Colour::GREY).dashed().label(format!("Mc = {}", fit.mc)))
}

/// Events as `(year, magnitude)`, under the Mc of each period as `(first year, last year, Mc)`.
fn completeness_over_time(events: &[(f64, f64)], periods: &[(f64, f64, f64)]) -> Plot {
    let steps = periods.iter().flat_map(|&(start, end, mc)| [(start, mc), (end, mc)]);
    Plot::new(Axis::years(), Axis::linear("Magnitude"))
        .size(640.0, 300.0)
        .dots(events.iter().copied(), Style::new(Colour::GREY))
        .line(steps, Style::new(Colour::VERMILION).label("Mc"))
}

/// [`frequency_magnitude`], and the slope of b-positive through the largest events, which are seldom missed.
fn frequency_magnitude_beside(fit: &Fit, b_positive: BValue) -> Plot {
    const LARGEST_EVENTS: usize = 50;
    let counts = &fit.distribution;
    let bin = counts.cumulative.iter().rposition(|&count| count >= LARGEST_EVENTS).unwrap_or(0);
    let line = counts.magnitude.get(bin).zip(counts.cumulative.get(bin)).map(|(&anchor, &count)| {
        let last = anchor + (count as f64).log10() / b_positive.value;
        [fit.mc, last]
            .map(|magnitude| (magnitude, count as f64 * 10_f64.powf(b_positive.value * (anchor - magnitude))))
    });
    frequency_magnitude(fit)
        .lines(line, Style::new(Colour::GREEN).label(format!("b-positive = {b_positive}")))
}

/// Each estimate of b against the least magnitude that counts. It is level where the law holds.
fn b_by_threshold(thresholds: &[Threshold]) -> Plot {
    let estimators =
        [(Estimator::Classic, "Classic", Colour::BLACK), (Estimator::Positive, "b-positive", Colour::GREEN)];
    let plot = Plot::new(Axis::linear("Least magnitude"), Axis::linear("b-value"))
        .caption("Bands are 95% intervals");
    estimators.into_iter().fold(plot, |plot, (estimator, name, colour)| {
        let known = thresholds.iter().filter_map(|from| Some((from.magnitude, from.by(estimator)?)));
        let points: Vec<_> = known.map(|(magnitude, b)| (magnitude, b.value, b.error)).collect();
        with_band(plot, &points, Style::new(colour).label(name), colour, |x, b| (x, b))
    })
}

/// The yearly rates of the complete periods, with Weichert's law.
fn yearly_rates(found: &Weichert) -> Plot {
    let largest = found.cumulative_rates.first().map_or(found.mc, |rate| rate.0);
    let law = |magnitude: f64| {
        (magnitude, found.rate_per_year * 10_f64.powf(found.b_value * (found.mc - magnitude)))
    };
    let label = format!("b = {:.2} ± {:.2}", found.b_value, found.b_value_error);
    Plot::new(Axis::linear("Magnitude"), Axis::log("Events a year, at or above"))
        .markers(
            found.cumulative_rates.iter().copied(),
            Style::new(Colour::BLUE).scale(0.8).label("Observed"),
        )
        .line([found.mc, largest].map(law), Style::new(Colour::BLACK).label(label))
}

/// b and Mc of running windows, side by side against depth, given with each.
fn b_by_depth(windows: &[(f64, LocalB)], estimator: Estimator) -> Figure {
    let panel = |label: &str, width: f64| {
        Plot::new(Axis::linear(label), fitted(Axis::linear("Depth (km)"), windows).reversed())
            .size(width, 320.0)
    };
    Figure::grid(
        2,
        profile([panel(b_label(estimator), 240.0), panel("Mc", 110.0)], windows, |depth, b| (b, depth)),
    )
}

/// b above Mc, of running windows against their times in decimal years.
fn b_by_time(windows: &[(f64, LocalB)], estimator: Estimator) -> Figure {
    let panel = |name: &str, height: f64| {
        Plot::new(fitted(Axis::years(), windows), Axis::linear(name)).size(540.0, height)
    };
    Figure::grid(
        1,
        profile([panel(b_label(estimator), 200.0), panel("Mc", 90.0)], windows, |time, b| (time, b)),
    )
}

/// Maps of b, its error and Mc, in cells of `step` east and north, in degrees or kilometres as the places are.
fn b_map(nodes: &[(Place, LocalB)], step: [f64; 2], estimator: Estimator) -> Figure {
    let chart = Chart::around(nodes.iter().filter(|node| node.1.mc.is_some()).map(|node| node.0));
    let nodes: Vec<_> = nodes.iter().map(|&(place, local)| (chart.xy(place), local)).collect();
    Figure::grid(
        if chart.aspect() > 1.8 { 1 } else { 2 },
        shaded(&chart.plot(300.0), &nodes, step, estimator),
    )
}

/// The same on a vertical section, with nodes at `(along_km, depth_km)`.
fn b_section(nodes: &[((f64, f64), LocalB)], spacing_km: f64, estimator: Estimator) -> Figure {
    let extent = |coordinate: fn(Xy) -> f64| {
        let filled = nodes.iter().filter(|node| node.1.mc.is_some());
        let span =
            Interval::spanning(filled.map(|node| coordinate(node.0))).unwrap_or(Interval::new(0.0, 0.0));
        Interval::new(span.low - spacing_km / 2.0, span.high + spacing_km / 2.0)
    };
    let (along_km, depth_km) = (extent(|at| at.0), extent(|at| at.1));
    let axes = section_axes("Distance along the line (km)", along_km, depth_km);
    let columns = if along_km.width() < depth_km.width() { 3 } else { 1 };
    Figure::grid(columns, shaded(&axes, nodes, [spacing_km; 2], estimator))
}

fn b_label(estimator: Estimator) -> &'static str {
    if estimator == Estimator::Positive { "b-positive" } else { "b-value" }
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
        with_band(plot, &points, Style::new(Colour::BLUE), Colour::BLUE, place)
    });
    let dots = windows.iter().filter_map(estimate).map(|(at, b, _)| place(at, b));
    let completeness = windows.iter().filter_map(|&(at, local)| Some(place(at, local.mc?)));
    [
        b.markers(dots, Style::new(Colour::BLUE).scale(0.5))
            .caption("Windows overlap. The band is a 95% interval"),
        mc.line(completeness, Style::new(Colour::VERMILION)),
    ]
}

/// Adds a line through `(position, value, error)`, in its 95% band.
fn with_band(
    plot: Plot,
    points: &[(f64, f64, f64)],
    style: Style,
    colour: Colour,
    place: fn(f64, f64) -> Xy,
) -> Plot {
    if points.is_empty() {
        return plot;
    }
    let curve = |errors: f64| points.iter().map(move |&(at, value, error)| place(at, value + errors * error));
    plot.area(curve(-ERRORS_95).chain(curve(ERRORS_95).rev()), Style::new(colour).opacity(0.18))
        .line(curve(0.0), style)
}

/// A copy of the `axes` for each of b, its error and Mc. The colours span all but the 2% at each end.
fn shaded(axes: &Plot, nodes: &[(Xy, LocalB)], [width, height]: [f64; 2], estimator: Estimator) -> [Plot; 3] {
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
        panel(b_label(estimator), |local| local.b_value).caption("Blank where events are too few"),
        panel("Standard error of b", |local| local.b_value_error),
        panel("Mc", |local| local.mc),
    ]
}
