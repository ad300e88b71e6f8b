//! Figures of the frequency-magnitude-time surface, and of entropic indices.

use seismetry_figures::{Axis, Colour, ColourScale, Figure, Plot, Style};
use seismetry_nonextensive::{Cell, Indices, Residuals, SurfaceFit, Sweep, q_log};
use seismetry_numeric::Interval;

use super::TsallisFindings;
use crate::plots::named;

pub(super) fn all(found: &TsallisFindings) -> Vec<(String, Figure)> {
    const BOTH: [EntropicIndex; 2] = [EntropicIndex::Magnitude, EntropicIndex::Time];
    let sweep = &found.sweep;
    let series = [(if found.background_events.is_some() { "Declustered" } else { "Observed" }, sweep)];
    let [magnitudes, mut times] = BOTH.map(|index| threshold_plot(index, &series));
    if let Some(null) = &found.null {
        let ranges = sweep.by_magnitude.iter().zip(&null.by_magnitude).filter_map(|(threshold, rank)| {
            rank.as_ref().map(|rank| (threshold.min_mag, rank.interval.low, rank.interval.high))
        });
        times = times.band(ranges, Style::new(Colour::VERMILION).opacity(0.2).label("95% of the ETAS null"));
    }
    let mut plots = vec![magnitudes, times];
    if !sweep.by_distance.is_empty() {
        plots.extend(BOTH.map(|index| distance_plot(index, &series)));
    }
    let surface =
        sweep.by_magnitude.first().map(|lowest| surface_figure(&lowest.indices.fit, &found.residuals));
    named([("surface", surface), ("indices", Some(Figure::grid(2, plots)))])
}

/// Which entropic index a plot shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntropicIndex {
    /// q_M.
    Magnitude,
    /// q_T.
    Time,
}

const TIME: &str = "Time since the event before, Δt (days)";
const COUNT: &str = "Events with at least M and Δt";

/// The counts under contours of the fit, sections along both axes, and the residuals.
fn surface_figure(fit: &SurfaceFit, residuals: &Residuals) -> Figure {
    let span = |value: fn(&Cell) -> f64| {
        Interval::spanning(fit.cells.iter().map(value)).unwrap_or(Interval::new(0.0, 1.0))
    };
    let (mags, days, counts) =
        (span(|cell| cell.mag), span(|cell| cell.days), span(|cell| cell.count as f64));
    let along =
        |range: Interval| (0..=120).map(move |step| range.low + range.width() * f64::from(step) / 120.0);

    let scale = ColourScale::log(COUNT, 1.0, counts.high);
    let cells = fit.cells.iter().map(|cell| ((cell.days, cell.mag), cell.count as f64));
    // The surface is a product, so the time at which it falls to a level has a closed form.
    let contour = |level: f64| {
        let at =
            move |mag: f64| -fit.times.relaxation_days * q_log(level / fit.count(mag, 0.0), fit.times.q_t);
        along(mags).map(move |mag| (at(mag), mag)).filter(|point| days.contains(point.0))
    };
    let levels = (0..).map(|power| 10_f64.powi(power)).take_while(|&level| level < counts.high / 2.0);
    let (q_m, q_t) = (fit.magnitudes.q_m, fit.times.q_t);
    let surface = Plot::new(Axis::linear(TIME), Axis::linear("Magnitude M"))
        .title("Counts, and contours of the fit")
        .caption(format!("qᴍ = {q_m:.2}, qᴛ = {q_t:.2}, R² = {:.3}", fit.r_squared))
        .coloured_markers(cells, &scale, Style::new(Colour::BLUE).scale(0.8))
        .colour_bar(&scale)
        .lines(levels.map(contour), Style::new(Colour::VERMILION).scale(0.8).label("Fit: 1, 10, 100, …"));

    let count_axis = || Axis::log(COUNT).range(0.7, 2.0 * counts.high);
    let mut in_time = Plot::new(Axis::linear(TIME), count_axis()).title("Sections in time");
    let mut rows: Vec<f64> = fit.cells.iter().map(|cell| cell.mag).collect();
    rows.sort_by(f64::total_cmp);
    rows.dedup();
    for (index, &mag) in rows.iter().step_by(rows.len() / 6 + 1).take(4).enumerate() {
        let style = Style::new(Colour::series(index));
        let row = fit.cells.iter().filter(|cell| cell.mag == mag).map(|cell| (cell.days, cell.count as f64));
        in_time = in_time
            .markers(row, style.clone().scale(0.6).label(format!("M ≥ {mag:.2}")))
            .line(along(days).map(|days| (days, fit.count(mag, days))), style.scale(0.8));
    }
    let mut in_magnitude =
        Plot::new(Axis::linear("Magnitude M"), count_axis()).title("Sections in magnitude");
    let columns: Vec<&[Cell]> = fit.cells.chunk_by(|a, b| a.days == b.days).rev().collect();
    for (index, column) in columns.iter().step_by(columns.len() / 5 + 1).take(4).enumerate() {
        let (style, days) = (Style::new(Colour::series(index)), column[0].days);
        let decimals = if days > 0.0 { (1.0 - days.log10().floor()).max(0.0) as usize } else { 0 };
        let counts = column.iter().map(|cell| (cell.mag, cell.count as f64));
        in_magnitude = in_magnitude
            .markers(counts, style.clone().scale(0.6).label(format!("Δt ≥ {days:.decimals$} days")))
            .line(along(mags).map(|mag| (mag, fit.count(mag, days))), style.scale(0.8));
    }
    Figure::grid(2, [surface, in_time, in_magnitude, probability_plot(residuals)])
}

/// An index against the threshold, for each labelled sweep.
///
/// Bars are 95% intervals, and hollow markers fail the paper's gates. For q_T, a dashed line is the
/// Poisson threshold, and a single sweep also shows its range over time bins.
pub fn threshold_plot(index: EntropicIndex, sweeps: &[(&str, &Sweep)]) -> Plot {
    let series = sweeps.iter().map(|&(label, sweep)| {
        (label, sweep.by_magnitude.iter().map(|threshold| (threshold.min_mag, &threshold.indices)).collect())
    });
    index_plot(index, "Threshold magnitude", series.collect())
}

/// As [`threshold_plot`], against the middle of each distance group.
pub fn distance_plot(index: EntropicIndex, sweeps: &[(&str, &Sweep)]) -> Plot {
    let middle = |km: Interval| km.low + km.width() / 2.0;
    let series = sweeps.iter().map(|&(label, sweep)| {
        (label, sweep.by_distance.iter().map(|group| (middle(group.distance_km), &group.indices)).collect())
    });
    index_plot(index, "Distance from the event before (km)", series.collect())
}

/// A line or a band through one point would not show.
fn with_width<T: Copy>(points: Vec<(f64, T)>) -> Vec<(f64, T)> {
    if let [(x, y)] = points[..] { vec![(x - 0.05, y), (x + 0.05, y)] } else { points }
}

fn index_plot(index: EntropicIndex, x_label: &str, series: Vec<(&str, Vec<(f64, &Indices)>)>) -> Plot {
    let is_time = index == EntropicIndex::Time;
    let y_label = if is_time { "Index of times, qᴛ" } else { "Index of magnitudes, qᴍ" };
    let mut plot = Plot::new(Axis::linear(x_label), Axis::linear(y_label));
    let all = || series.iter().flat_map(|series| &series.1);
    if let (true, [(_, fits)]) = (is_time, &series[..]) {
        let ranges = with_width(fits.iter().map(|(x, fit)| (*x, fit.q_t_over_time_bins)).collect());
        let band = ranges.into_iter().map(|(x, range)| (x, range.low, range.high));
        plot = plot.band(band, Style::new(Colour::SKY).opacity(0.3).label("Over time bins"));
    }
    let width = Interval::spanning(all().map(|fit| fit.0)).map_or(0.0, Interval::width);
    for (number, (label, fits)) in series.iter().enumerate().filter(|(_, series)| !series.1.is_empty()) {
        // A slight shift keeps the bars of different series apart.
        let shift = 0.012 * width * (number as f64 - (series.len() - 1) as f64 / 2.0);
        let fits: Vec<_> = fits.iter().map(|&(x, fit)| (x + shift, fit)).collect();
        let style = Style::new(Colour::series(number));
        let bars = fits.iter().filter_map(|&(x, fit)| {
            let range = fit.intervals.map(|intervals| if is_time { intervals.q_t } else { intervals.q_m })?;
            Some([(x, range.low), (x, range.high)])
        });
        let points = |passes: bool| {
            let fits = fits.iter().filter(move |(_, fit)| fit.passes_gates == passes);
            fits.map(move |&(x, Indices { fit, .. })| {
                (x, if is_time { fit.times.q_t } else { fit.magnitudes.q_m })
            })
        };
        let chance = fits.iter().filter_map(|&(x, fit)| Some((x, fit.poisson_q_t.filter(|_| is_time)?)));
        plot = plot
            .line(with_width(chance.collect()), style.clone().scale(0.7).dashed())
            .lines(bars, style.clone().scale(0.7).opacity(0.6))
            .markers(points(false), style.clone().hollow())
            .markers(points(true), style.label(*label));
    }
    let notes = [
        (all().any(|(_, fit)| !fit.passes_gates), "Hollow: fails the gates."),
        (is_time && all().any(|(_, fit)| fit.poisson_q_t.is_some()), "Dashed: 95% of Poisson lies below."),
    ];
    plot.caption(Vec::from_iter(notes.iter().filter(|note| note.0).map(|note| note.1)).join(" "))
}

fn probability_plot(residuals: &Residuals) -> Plot {
    let scores: Vec<_> = residuals.normal_scores().collect();
    let curve = |column: usize| scores.iter().map(move |(residual, scores)| (*residual, scores[column]));
    let student = format!("Student's t, ν = {:.1}", residuals.student_degrees);
    let (outliers, ends) = (100.0 * residuals.outlier_share, curve(1).take(1).chain(curve(1).next_back()));
    Plot::new(Axis::linear("Residual in log₁₀ N"), Axis::linear("Normal score").range(-4.0, 4.0))
        .title("Residuals")
        .caption(format!("{outliers:.1}% lie beyond 3 standard deviations of the core"))
        .markers(curve(0), Style::new(Colour::BLUE).scale(0.7).label("Observed"))
        .line(ends, Style::new(Colour::BLACK).dashed().label("Normal"))
        .line(curve(2).step_by(scores.len() / 1500 + 1), Style::new(Colour::VERMILION).label(student))
}
