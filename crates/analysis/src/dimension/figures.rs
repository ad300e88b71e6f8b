//! Figures of the correlation dimension.

use std::f64::consts::SQRT_2;

use seismetry_figures::{Axis, Colour, ColourScale, Figure, Plot, Style};
use seismetry_numeric::{Interval, mean, significant};
use seismetry_second_order::dimension_bias::blurred_dimension;
use seismetry_second_order::{CorrelationDimension, DimensionByTime, DimensionEstimate, DistanceKind};

/// The pair counts, their ratio to a Poisson pattern's, and the local slopes of each kind of distance.
pub(super) fn dimension_figure(result: &CorrelationDimension) -> Figure {
    let slopes = result.estimates().map(|(kind, estimate)| local_slopes(&result.r_km, kind, estimate));
    let columns = if result.hypocentral.is_some() { 2 } else { 3 };
    Figure::grid(columns, [pair_counts(result), normalised_pairs(result)].into_iter().chain(slopes))
}

/// The counts and the dimension for each time between events, or `None` if they were not counted.
pub(super) fn by_time_figure(result: &CorrelationDimension, longest_days: f64) -> Option<Figure> {
    let lags = || result.by_time.iter().filter(|lag| lag.dimension.is_some());
    let span = Interval::spanning(lags().map(|lag| lag.lag_days))?;
    let (kind, estimate) = result.estimates().next()?;
    let scale = ColourScale::log("Time t (days)", span.low, span.high);
    let per_km = |pairs: &[u64]| -> Vec<_> {
        result.r_km.iter().zip(pairs).map(|(&km, &pairs)| (km, pairs as f64 / km)).collect()
    };
    let counts = |title: &str, pairs: fn(&DimensionByTime) -> &[u64]| {
        let plot = Plot::new(distance_axis(), Axis::log("Pairs within R, over R (1/km)")).title(title);
        let radii = result.by_time[0].pairs.len().min(estimate.pairs.len());
        lags()
            .step_by(3)
            .fold(plot, |plot, lag| plot.line(per_km(pairs(lag)), Style::new(scale.colour(lag.lag_days))))
            .line(per_km(&estimate.pairs[..radii]), Style::new(Colour::BLACK).scale(1.3).label("All pairs"))
    };
    let dimensions = |of: fn(&DimensionByTime) -> Option<f64>| {
        result.by_time.iter().filter_map(move |lag| Some((lag.lag_days, of(lag)?)))
    };
    let Interval { low, high } = estimate.fit_range_km;
    let beyond_style =
        Style::new(Colour::VERMILION).scale(0.8).hollow().label(format!("t to {longest_days} days"));
    let summary = Plot::new(Axis::log("Time t between events (days)"), Axis::linear("Raw dimension"))
        .title(format!("{} dimension", capitalised(kind)))
        .caption(format!("Fitted from {} to {} km", significant(low, 3), significant(high, 3)))
        .horizontal_rule(estimate.dimension, Style::new(Colour::BLACK).scale(0.7).dashed().label("All pairs"))
        .markers(dimensions(|lag| lag.dimension), Style::new(Colour::BLUE).scale(0.8).label("t to 1.25 t"))
        .markers(dimensions(|lag| lag.dimension_beyond), beyond_style);
    let beyond =
        counts(&format!("Events t to {longest_days} days apart"), |lag| &lag.pairs_beyond).colour_bar(&scale);
    Some(Figure::grid(3, [counts("Events t to 1.25 t apart", |lag| &lag.pairs), beyond, summary]))
}

/// The pairs within each radius, with the fitted lines and the counts of a Poisson pattern.
fn pair_counts(result: &CorrelationDimension) -> Plot {
    let mut plot = Plot::new(distance_axis(), Axis::log("Pairs within R")).title("Pair counts");
    for (kind, estimate) in result.estimates() {
        let counts = || result.r_km.iter().zip(&estimate.pairs).map(|(&km, &pairs)| (km, pairs as f64));
        let poisson = result.r_km.iter().copied().zip(estimate.poisson_pairs.iter().copied());
        let label = format!("{}: {:.2}", capitalised(kind), estimate.dimension);
        plot = plot
            .line(poisson.filter(|point| point.1 >= 1.0), Style::new(colour(kind)).scale(0.6).dashed())
            .markers(counts(), Style::new(colour(kind)).scale(0.6).label(label))
            .line(fitted_line(counts(), estimate, estimate.dimension), Style::new(Colour::BLACK));
    }
    plot.lines([[]], Style::new(Colour::BLACK).label("Raw fit"))
        .lines([[]], Style::new(Colour::GREY).scale(0.6).dashed().label("Poisson"))
}

/// The ratio of the pairs to a Poisson pattern's, times R over the largest radius, as in Kagan's
/// (2007) figures 13 to 18. It is level for hypocentres of dimension 2 and epicentres of dimension 1.
pub fn normalised_pairs(result: &CorrelationDimension) -> Plot {
    let largest_km = result.r_km.last().copied().unwrap_or(1.0);
    let mut plot = Plot::new(distance_axis(), Axis::log("Pairs / Poisson pairs × R / largest R"))
        .title("Corrected for boundary and depths");
    for (kind, estimate) in result.estimates() {
        let ratio =
            |((&km, &pairs), poisson): ((&f64, &u64), &f64)| (km, pairs as f64 / poisson * km / largest_km);
        let ratios = || result.r_km.iter().zip(&estimate.pairs).zip(&estimate.poisson_pairs).map(ratio);
        let slope = estimate.corrected_dimension - kind.embedding_dimension() + 1.0;
        let label = format!("{}: {:.2}", capitalised(kind), estimate.corrected_dimension);
        plot = plot
            .markers(ratios(), Style::new(colour(kind)).scale(0.6).label(label))
            .line(fitted_line(ratios(), estimate, slope), Style::new(Colour::BLACK));
    }
    plot.lines([[]], Style::new(Colour::BLACK).label("Corrected fit"))
}

/// The raw and corrected slopes at each of the radii `r_km`, over the shaded scaling range.
fn local_slopes(r_km: &[f64], kind: DistanceKind, estimate: &DimensionEstimate) -> Plot {
    let curve = |slopes: &[Option<f64>]| -> Vec<_> {
        r_km.iter().zip(slopes).filter_map(|(&km, slope)| Some((km, (*slope)?))).collect()
    };
    let (low, high) = (estimate.scaling_range.low, estimate.scaling_range.high);
    let top = kind.embedding_dimension() + 1.5;
    let mut plot = Plot::new(distance_axis(), Axis::linear("Local slope").range(0.0, top))
        .title(format!("{} slope", capitalised(kind)));
    plot = if low.r_km < high.r_km {
        let shade = [low.r_km, high.r_km].map(|km| (km, f64::NEG_INFINITY, f64::INFINITY));
        plot.band(shade, Style::new(Colour::GREY).opacity(0.2).label("Scaling range"))
            .caption(format!("Range ended by {} and by {}", low.limit, high.limit))
    } else {
        plot.caption(format!("No scaling range between {} and {}", low.limit, high.limit))
    };
    let fit =
        [estimate.fit_range_km.low, estimate.fit_range_km.high].map(|km| (km, estimate.corrected_dimension));
    plot = plot
        .line(curve(&estimate.local_slope), Style::new(Colour::GREY).label("Raw"))
        .line(curve(&estimate.corrected_local_slope), Style::new(colour(kind)).label("Corrected"))
        .line(fit, Style::new(Colour::BLACK).label("Corrected fit"));
    let Some(model) = &estimate.deblurred else { return plot };
    let Some(error_km) = model.location_error_km else { return plot };
    let apparent =
        |&km: &f64| Some((km, blurred_dimension(kind, model.dimension, km / (SQRT_2 * error_km)).ok()?));
    let points = r_km.iter().filter(|&&km| model.fit_range_km.contains(km)).filter_map(apparent);
    plot.line(points, Style::new(Colour::GREEN).dashed().label(format!("{:.2}, blurred", model.dimension)))
}

/// The line of this log-log slope through the middle of the points that were fitted.
fn fitted_line(
    points: impl Iterator<Item = (f64, f64)>,
    estimate: &DimensionEstimate,
    slope: f64,
) -> [(f64, f64); 2] {
    let range = estimate.fit_range_km;
    let level = mean(points.filter(|&(km, _)| range.contains(km)).map(|(km, y)| y.ln() - slope * km.ln()));
    [range.low, range.high].map(|km| (km, level.map_or(f64::NAN, f64::exp) * km.powf(slope)))
}

fn distance_axis() -> Axis {
    Axis::log("Distance R (km)")
}

fn colour(kind: DistanceKind) -> Colour {
    match kind {
        DistanceKind::Hypocentral => Colour::BLUE,
        DistanceKind::Epicentral => Colour::VERMILION,
    }
}

fn capitalised(kind: DistanceKind) -> &'static str {
    match kind {
        DistanceKind::Hypocentral => "Hypocentral",
        DistanceKind::Epicentral => "Epicentral",
    }
}
