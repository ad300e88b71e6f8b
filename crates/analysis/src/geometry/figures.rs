//! Figures of the geometry of seismicity.

use seismetry_figures::{Axis, Colour, ColourScale, Figure, Plot, Style, round_numbers, window_map};
use seismetry_models::Lgcp;
use seismetry_numeric::Interval;
use seismetry_second_order::PairCorrelation;

use super::GeometryFindings;

pub(super) fn all(found: &GeometryFindings) -> Vec<(String, Figure)> {
    let map =
        window_map(&found.pattern, found.projection.as_ref()).title(format!("{} epicentres", found.events));
    vec![("pair-correlation".into(), fit_figure(&found.apcf, &found.fit.model)), ("map".into(), map.into())]
}

/// The polar diagram of the estimate beside that of the fitted model, and profiles of both.
fn fit_figure(correlation: &PairCorrelation, model: &Lgcp) -> Figure {
    let scale = pair_correlation_scale([correlation]);
    let Lgcp { azimuth_deg, zeta, sigma, kappa_km, alpha } = *model;
    let decimals = (1.0 - kappa_km.log10().floor()).clamp(0.0, 9.0) as usize;
    let parameters = format!(
        "θ = {azimuth_deg:.0}°, ζ = {zeta:.2}, σ = {sigma:.2}, κ = {kappa_km:.decimals$} km, α = {alpha:.2}"
    );
    let r_max_km = correlation.r_km.last().copied().unwrap_or(1.0);
    let events = format!("{} events", correlation.points);
    let observed = polar_diagram(correlation, &scale).title("Observed").caption(events);
    let fitted = model_diagram(model, r_max_km, &scale).title("Fitted model");
    Figure::grid(3, [observed, fitted.caption(parameters).colour_bar(&scale), profiles(correlation, model)])
}

/// A logarithmic colour scale that suits all of these functions.
pub fn pair_correlation_scale<'a>(
    correlations: impl IntoIterator<Item = &'a PairCorrelation>,
) -> ColourScale {
    let values: Vec<f64> =
        correlations.into_iter().flat_map(|correlation| correlation.g.iter().copied()).collect();
    let Interval { low, high } = Interval::percentile(&values, 0.99).unwrap_or(Interval::new(1.0, 1.0));
    ColourScale::log("Pair correlation g", low.clamp(0.3, 1.0), high.max(2.0))
}

/// The function by distance from the centre and by azimuth.
pub fn polar_diagram(correlation: &PairCorrelation, scale: &ColourScale) -> Plot {
    let r_max_km = correlation.r_km.last().copied().unwrap_or(1.0);
    diagram(r_max_km, correlation.g.dim(), scale, |row, column| correlation.g[[row, column]])
}

/// The model's function, drawn as [`polar_diagram`] draws an estimate.
pub fn model_diagram(model: &Lgcp, r_max_km: f64, scale: &ColourScale) -> Plot {
    let (rows, columns) = (50, 90);
    let r_km = |row: usize| r_max_km * (row + 1) as f64 / rows as f64;
    let g = |row, column| model.pair_correlation(r_km(row), 180.0 * column as f64 / columns as f64);
    diagram(r_max_km, (rows, columns), scale, g)
}

fn diagram(
    r_max_km: f64,
    (rows, columns): (usize, usize),
    scale: &ColourScale,
    g: impl Fn(usize, usize) -> f64,
) -> Plot {
    let edge_km =
        |row: usize| if row == 0 { 0.0 } else { r_max_km * ((row as f64 + 0.5) / rows as f64).min(1.0) };
    let mut rings: Vec<_> = round_numbers(0.0, r_max_km, 3.0).filter(|ring| ring.0 > 0.0).collect();
    if let Some(outermost) = rings.last_mut() {
        outermost.1.push_str(" km");
    }
    // The function repeats after half a turn.
    let value = |row, sector| g(row, sector % columns);
    Plot::polar(r_max_km, rings).polar_cells((rows, 2 * columns), edge_km, value, scale)
}

fn profiles(correlation: &PairCorrelation, model: &Lgcp) -> Plot {
    let mut plot = Plot::new(Axis::linear("Distance (km)"), Axis::log("Pair correlation g"))
        .size(280.0, 268.0)
        .title("Profiles")
        .horizontal_rule(1.0, Style::new(Colour::GREY).scale(0.7).dashed().label("Poisson"));
    let columns = correlation.azimuth_deg.len().max(1);
    let directions = [("Along θ", 0.0, Colour::VERMILION), ("Across θ", 90.0, Colour::BLUE)];
    for (name, turn_deg, colour) in directions {
        let half_turns = (model.azimuth_deg + turn_deg).rem_euclid(180.0) / 180.0;
        let column = (half_turns * columns as f64).round() as usize % columns;
        let azimuth_deg = 180.0 * column as f64 / columns as f64;
        let r_km = || correlation.r_km.iter().copied();
        let observed =
            r_km().zip(correlation.g.rows().into_iter().filter_map(|row| row.get(column).copied()));
        plot = plot
            .markers(observed, Style::new(colour).scale(0.7).label(name))
            .line(r_km().map(|r_km| (r_km, model.pair_correlation(r_km, azimuth_deg))), Style::new(colour));
    }
    plot.lines([[]], Style::new(Colour::BLACK).label("Model"))
}
