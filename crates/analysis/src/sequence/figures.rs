//! Figures of one sequence. Times are in days from its largest event.

use std::f64::consts::PI;

use seismetry_figures::{Axis, Colour, Plot, Style, histogram};
use seismetry_numeric::{Interval, quantile};
use seismetry_sequences::{Anatomy, Decay, SequenceKind};

const WIDE: (f64, f64) = (540.0, 220.0);
/// The points of a smooth curve.
const STEPS: u32 = 100;
const MOST_MARKERS: usize = 1500;

/// Magnitude against time, with the mainshock marked.
pub(super) fn magnitude_against_time(sequence: &Anatomy) -> Plot {
    let main = sequence.members.iter().filter(|event| event.index == sequence.mainshock);
    let name = if has_mainshock(sequence) { "Mainshock" } else { "Largest event" };
    let points = sequence.members.iter().map(|event| (event.days, event.mag));
    let largest = points.clone().map(|point| point.1).fold(f64::MIN, f64::max);
    let large: Vec<_> = points.clone().filter(|point| point.1 > largest - 1.0).take(MOST_MARKERS).collect();
    scatter(Plot::new(linear_days(sequence), Axis::linear("Magnitude")), points.collect())
        .markers(large, Style::new(Colour::BLUE).scale(0.8))
        .markers(main.map(|event| (0.0, event.mag)), Style::new(Colour::VERMILION).scale(1.6).label(name))
}

/// The rate of aftershocks with its fit or, if there is none, the events each day.
pub(super) fn rate(sequence: &Anatomy) -> Plot {
    const BARS: usize = 60;
    if let Some(fit) = &sequence.omori {
        return decay(sequence, fit);
    }
    let days = sequence.members.iter().map(|event| event.days);
    let span = Interval::spanning(days.clone()).unwrap_or(Interval::new(0.0, 1.0));
    let width = span.width().max(1e-6) / BARS as f64;
    let bars =
        histogram(days, span.low, width, BARS, 1.0).map(|(left, right, count)| (left, right, count / width));
    Plot::new(linear_days(sequence), Axis::linear("Events a day"))
        .size(WIDE.0, WIDE.1)
        .bars(bars, Style::new(Colour::BLUE))
        .vertical_rule(0.0, Style::new(Colour::VERMILION).dashed().label("Largest event"))
}

/// Distance against time, with the front that holds nine tenths of the events, and any curve of diffusion.
pub(super) fn distance_against_time(sequence: &Anatomy) -> Plot {
    let distances_km: Vec<f64> = sequence.members.iter().map(|event| event.distance_km).collect();
    let reach_km = quantile(&distances_km, 0.99).filter(|&km| km > 0.0).map_or(1.0, |km| 1.3 * km);
    let (time, origin) = if has_mainshock(sequence) {
        (Axis::log("Days after the mainshock"), "mainshock")
    } else {
        (linear_days(sequence), "first events")
    };
    let shown = sequence.members.iter().filter(|event| event.distance_km <= reach_km);
    let plot = Plot::new(time, Axis::linear(format!("Distance from the {origin} (km)")).range(0.0, reach_km));
    let plot = scatter(plot, shown.map(|event| (event.days, event.distance_km)).collect());
    let Some(migration) = &sequence.migration else { return plot };
    let plot =
        plot.line(migration.front.iter().copied(), Style::new(Colour::VERMILION).label("90% of the events"));
    let Some(diffusivity) = migration.diffusivity_m2_per_s else { return plot };
    let length_days = sequence.members.last().map_or(0.0, |last| last.days - migration.origin_days);
    let curve = (0..=STEPS).map(|step| {
        let days = length_days * (f64::from(step) / f64::from(STEPS)).powi(2);
        (migration.origin_days + days, (4.0 * PI * diffusivity * days * 86_400.0).sqrt() / 1000.0)
    });
    let decimals = (1.0 - diffusivity.log10().floor()).clamp(0.0, 12.0) as usize;
    plot.line(curve, Style::new(Colour::BLACK).dashed().label(format!("D = {diffusivity:.decimals$} m²/s")))
}

fn decay(sequence: &Anatomy, fit: &Decay) -> Plot {
    const BINS_PER_DECADE: f64 = 5.0;
    let counted = sequence.members.iter().filter(|event| event.days > 0.0 && event.mag > fit.mc - 1e-9);
    let days: Vec<f64> = counted.map(|event| event.days).collect();
    let last_days = days.last().map_or(fit.end_days, |&last| last);
    // An edge lies at the start of the fit, and another at the last event.
    let decades = (last_days / fit.start_days).log10().max(0.1);
    let step = decades / (decades * BINS_PER_DECADE).ceil();
    let edge = |bin: i32| fit.start_days * 10_f64.powf(f64::from(bin) * step);
    let rate = |bin: i32| {
        let (from, to) = (edge(bin), edge(bin + 1));
        let count = days.partition_point(|&days| days <= to) - days.partition_point(|&days| days <= from);
        (count > 0).then(|| ((from * to).sqrt(), count as f64 / (to - from)))
    };
    let early: Vec<_> = (-20..0).filter_map(rate).collect();
    let curve = (0..=STEPS).map(|n| fit.start_days * 10_f64.powf(decades * f64::from(n) / f64::from(STEPS)));
    let fitted = (0..(decades / step).round() as i32).filter_map(rate);
    let law = Style::new(Colour::BLACK).label(format!("p = {:.2} ± {:.2}", fit.p, fit.p_error));
    let y = Axis::log(format!("Events a day, M ≥ {}", fit.mc));
    let mut plot = Plot::new(Axis::log("Days after the mainshock"), y)
        .markers(fitted, Style::new(Colour::BLUE).label("Fitted"))
        .line(curve.map(|days| (days, fit.rate(days))), law);
    if early.len() >= 2 {
        plot = plot.markers(early, Style::new(Colour::GREY).hollow().label("Incomplete"));
    }
    plot
}

fn has_mainshock(sequence: &Anatomy) -> bool {
    sequence.kind == SequenceKind::MainshockAftershock
}

fn linear_days(sequence: &Anatomy) -> Axis {
    let origin = if has_mainshock(sequence) { "mainshock" } else { "largest event" };
    Axis::linear(format!("Days from the {origin}"))
}

/// Dots are too faint for a few events.
fn scatter(plot: Plot, points: Vec<(f64, f64)>) -> Plot {
    let (plot, style) = (plot.size(WIDE.0, WIDE.1), Style::new(Colour::BLUE));
    if points.len() > MOST_MARKERS {
        plot.dots(points, style)
    } else {
        plot.markers(points, style.scale(0.5).opacity(0.7))
    }
}
