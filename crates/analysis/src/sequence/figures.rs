//! Figures of one sequence. Times are in days from its largest event.

use std::f64::consts::PI;

use seismetry_figures::{Axis, Colour, Plot, Style, histogram};
use seismetry_numeric::{Interval, quantile};
use seismetry_sequences::{Anatomy, Decay, Drift, Member, RateStep, SequenceKind};

const WIDE: (f64, f64) = (540.0, 220.0);
/// The points of a smooth curve.
const STEPS: u32 = 100;
const MOST_MARKERS: usize = 1500;

/// Magnitude against time, with the mainshock and any other cause marked.
pub(super) fn magnitude_against_time(sequence: &Anatomy, main_mag: f64) -> Plot {
    let first_days = sequence.members.first().map_or(0.0, |first| first.days);
    let others =
        sequence.causes.iter().filter(|cause| cause.index != sequence.mainshock && cause.days >= first_days);
    let others = Vec::from_iter(others.map(|cause| (cause.days, cause.mag)));
    let name = if has_mainshock(sequence) { "Mainshock" } else { "Largest event" };
    let points = sequence.members.iter().map(|event| (event.days, event.mag));
    let largest = points.clone().map(|point| point.1).fold(f64::MIN, f64::max);
    let large: Vec<_> = points.clone().filter(|point| point.1 > largest - 1.0).take(MOST_MARKERS).collect();
    let plot = scatter(Plot::new(linear_days(sequence), Axis::linear("Magnitude")), points.collect())
        .markers(large, Style::new(Colour::BLUE).scale(0.8))
        .markers([(0.0, main_mag)], Style::new(Colour::VERMILION).scale(1.6).label(name));
    let style = Style::new(Colour::VERMILION).hollow().scale(1.6).label("With its own aftershocks");
    if others.is_empty() { plot } else { plot.markers(others, style) }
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
    let origin = if has_mainshock(sequence) { "mainshock" } else { "first events" };
    let shown = sequence.members.iter().filter(|event| event.distance_km <= reach_km);
    let plot = Plot::new(
        days_of_migration(sequence),
        Axis::linear(format!("Distance from the {origin} (km)")).range(0.0, reach_km),
    );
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

/// The place along the zone's long axis against time, if it has one.
pub(super) fn strike_against_time(sequence: &Anatomy) -> Option<Plot> {
    let name = format!("Distance towards {:.0}° (km)", sequence.zone?.azimuth_deg?);
    let drift = sequence.migration.as_ref()?.along_strike.as_ref()?;
    drift_against_time(sequence, drift, Axis::linear(name), |event| event.along_strike_km)
}

/// Depth against time, if the depths were measured.
pub(super) fn depth_against_time(sequence: &Anatomy) -> Option<Plot> {
    let drift = sequence.migration.as_ref()?.in_depth.as_ref()?;
    drift_against_time(sequence, drift, Axis::linear("Depth (km)").reversed(), |event| event.depth_km)
}

fn drift_against_time(
    sequence: &Anatomy,
    drift: &Drift,
    axis: Axis,
    km: fn(&Member) -> Option<f64>,
) -> Option<Plot> {
    let points = Vec::from_iter(sequence.members.iter().filter_map(|event| Some((event.days, km(event)?))));
    let bulk = Interval::percentile(&Vec::from_iter(points.iter().map(|point| point.1)), 0.99)?;
    let shown = Interval::new(bulk.low - 0.1 * bulk.width(), bulk.high + 0.1 * bulk.width());
    let points = points.into_iter().filter(|point| shown.contains(point.1)).collect();
    let line = |which: usize| drift.runs.iter().map(move |&(days, km)| (days, km[which]));
    let style = || Style::new(Colour::VERMILION);
    let plot =
        scatter(Plot::new(days_of_migration(sequence), axis), points).line(line(1), style().label("Median"));
    Some(plot.line(line(0), style().dashed().label("80% of the events")).line(line(2), style().dashed()))
}

/// The counts in bins of log t, scaled up where only the larger events were complete.
fn decay(sequence: &Anatomy, fit: &Decay) -> Plot {
    const BINS_PER_DECADE: f64 = 6.0;
    let steps = || sequence.rates.iter().filter(|step| step.days.low > 0.0);
    let bin_of = |step: &RateStep| (BINS_PER_DECADE * (step.days.low / fit.end_days).log10()).floor();
    let (mut complete, mut scaled) = (Vec::new(), Vec::new());
    for bin in Vec::from_iter(steps()).chunk_by(|a, b| bin_of(a) == bin_of(b)) {
        let days = Interval::new(bin[0].days.low, bin[bin.len() - 1].days.high);
        let events: usize = bin.iter().map(|step| step.events).sum();
        let counted_days: f64 = bin.iter().map(|step| step.counted_share * step.days.width()).sum();
        let points = if counted_days > 0.9 * days.width() { &mut complete } else { &mut scaled };
        points.extend((events > 0).then(|| ((days.low * days.high).sqrt(), events as f64 / counted_days)));
    }
    let curve = steps().map(|step| ((step.days.low * step.days.high).sqrt(), step.fitted_per_day));
    let law = Style::new(Colour::BLACK).label(format!("p = {:.2} ± {:.2}", fit.p, fit.p_error));
    let y = Axis::log(format!("Events a day, M ≥ {}", fit.mc));
    let mut plot = Plot::new(Axis::log("Days after the mainshock"), y).line(curve, law);
    let blue = || Style::new(Colour::BLUE);
    for (points, style) in
        [(complete, blue().label("Counted")), (scaled, blue().hollow().label("Scaled from larger events"))]
    {
        plot = if points.is_empty() { plot } else { plot.markers(points, style) };
    }
    plot
}

fn days_of_migration(sequence: &Anatomy) -> Axis {
    if has_mainshock(sequence) { Axis::log("Days after the mainshock") } else { linear_days(sequence) }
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
