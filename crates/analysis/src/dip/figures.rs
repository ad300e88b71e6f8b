//! Figures of fault dip.

use seismetry_figures::{Axis, Colour, ColourScale, Figure, Plot, Style, bearing, histogram};
use seismetry_numeric::{Interval, median};
use seismetry_second_order::{Dip, Orientation};
use seismetry_spatial::{Pattern3, Point3};

use super::DipFindings;
use crate::plots::named;

pub(super) fn all(found: &DipFindings) -> Vec<(String, Figure)> {
    let middle = found.scales.get(found.scales.len() / 2);
    let mut figures = named([
        ("stereogram", Some(Figure::grid(3, found.scales.iter().map(stereogram)))),
        ("bootstrap", dip_distribution(&found.scales).map(Figure::from)),
        ("cross-section", middle.map(|scale| dip_section(&found.pattern, scale).into())),
    ]);
    for (number, slice) in (1..).zip(&found.depth_slices).filter(|(_, slice)| !slice.scales.is_empty()) {
        let Interval { low, high } = slice.depth_km;
        let title = |scale: &Dip| format!("{low:.1} to {high:.1} km deep, r = {} km", scale.radius_km);
        let diagrams = slice.scales.iter().map(|scale| stereogram(scale).title(title(scale)));
        figures.push((format!("stereogram-slice-{number}"), Figure::grid(3, diagrams)));
    }
    figures
}

/// K for every normal, on the upper hemisphere in stereographic projection.
///
/// A plane is drawn towards its dip direction: horizontal at the centre and vertical on the rim. A
/// dot marks the centre of the peak, and a ring a second mode.
pub fn stereogram(dip: &Dip) -> Plot {
    let relative = dip.k.mapv(|k| k / dip.poisson_k);
    let Interval { low, high } =
        Interval::spanning(relative.iter().copied()).unwrap_or(Interval::new(0.0, 1.0));
    let scale = ColourScale::linear("K / Poisson K", low, high);
    let edge = |row: usize| radius_of((row as f64 - 0.5).clamp(0.0, 90.0));
    let value = |row: usize, sector: usize| relative[[row, SECTOR_DEG * sector]];
    // A mark on the very rim would be cut in half.
    let place = |plane: Orientation| bearing(plane.dip_direction_deg, radius_of(plane.dip_deg.min(88.5)));
    let rings = [30.0, 60.0].map(|dip_deg| (radius_of(dip_deg), format!("{dip_deg}°")));
    let second = dip.second_mode.map(|mode| mode.orientation);
    let caption = match (dip.lineation, second) {
        (Some(line), _) => format!("Plunge {:.0}° towards {:.0}°", line.plunge_deg, line.trend_deg),
        (None, Some(second)) => format!("● {};  ○ {}", attitude(dip.orientation), attitude(second)),
        (None, None) => format!("● {}", attitude(dip.orientation)),
    };
    Plot::polar(1.0, rings)
        .polar_cells((relative.nrows(), relative.ncols() / SECTOR_DEG), edge, value, &scale)
        .markers([place(dip.orientation)], Style::new(Colour::BLACK).scale(1.1))
        .markers(second.map(place), Style::new(Colour::BLACK).scale(1.3).hollow())
        .colour_bar(&scale)
        .title(format!("r = {} km, t = {} km", dip.radius_km, dip.half_thickness_km as f32))
        .caption(caption)
}

/// The dips of the bootstrap's resamples at each scale, or `None` if no disc has any.
///
/// The axis runs on through the vertical to planes that dip the other way.
pub fn dip_distribution(scales: &[Dip]) -> Option<Plot> {
    let discs = || scales.iter().filter(|dip| dip.lineation.is_none());
    let reference = discs().find(|dip| dip.bootstrap.is_some())?.orientation;
    let series = discs().filter_map(|dip| {
        let apart =
            (dip.orientation.dip_direction_deg - reference.dip_direction_deg).to_radians().cos() < 0.0;
        let steep = dip.orientation.dip_deg + reference.dip_deg > 90.0;
        let align = |deg: f64| match (apart, steep) {
            (false, _) => deg,
            (true, true) => 180.0 - deg,
            (true, false) => -deg,
        };
        let dips_deg: Vec<f64> = dip.bootstrap.as_ref()?.dips_deg.iter().copied().map(align).collect();
        Some((dip, align(dip.orientation.dip_deg), Interval::percentile(&dips_deg, 0.99)?, dips_deg))
    });
    let series: Vec<_> = series.collect();
    let span = Interval::spanning(series.iter().flat_map(|(_, deg, bulk, _)| [*deg, bulk.low, bulk.high]))?;
    let margin_deg = (0.15 * span.width()).max(0.25);
    let range = Interval::new(span.low - margin_deg, span.high + margin_deg);

    let mut plot = Plot::new(dip_axis(range, reference), Axis::linear("Density (per degree)"));
    let bin_deg = range.width() / BINS as f64;
    for (index, (dip, estimate_deg, _, dips_deg)) in series.iter().enumerate() {
        let shown = dips_deg.iter().copied().filter(|&deg| range.contains(deg));
        let bars = histogram(shown, range.low, bin_deg, BINS, 1.0 / (dips_deg.len() as f64 * bin_deg));
        let style = Style::new(Colour::series(index));
        plot = plot
            .bars(bars, style.clone().opacity(0.45).label(format!("r = {} km", dip.radius_km)))
            .vertical_rule(*estimate_deg, style.scale(0.8).dashed());
    }
    Some(plot.size(380.0, 250.0))
}

/// Every event projected along the strike on to a vertical section, with a line at the dip.
///
/// For a column, the section runs along the trend and the line shows the plunge.
pub fn dip_section(pattern: &Pattern3, dip: &Dip) -> Plot {
    let plane =
        dip.lineation.map_or(dip.orientation, |line| Orientation::new(line.plunge_deg, line.trend_deg));
    let (east, north) = plane.dip_direction_deg.to_radians().sin_cos();
    let centre = pattern.prism().window().frame().centre;
    let place = |p: &Point3| ((p.x_km - centre.x_km) * east + (p.y_km - centre.y_km) * north, p.depth_km);
    let points: Vec<_> = pattern.points().iter().map(place).collect();
    let (across_km, depths_km): (Vec<f64>, Vec<f64>) = points.iter().copied().unzip();
    let middle = (median(&across_km).unwrap_or(0.0), median(&depths_km).unwrap_or(0.0));
    let [width_km, height_km] =
        [across_km, depths_km].map(|km| Interval::spanning(km).map_or(1.0, Interval::width));

    let (sin, cos) = plane.dip_deg.to_radians().sin_cos();
    let half_km = 0.3 * (width_km * cos).hypot(height_km * sin);
    let line = [-half_km, half_km].map(|km| (middle.0 + km * cos, middle.1 + km * sin));
    let x = Axis::linear(format!("Distance towards {:.0}° (km)", plane.dip_direction_deg));
    // Smaller dots keep the structure of a crowded pattern in view.
    let scale = (10_000.0 / points.len() as f64).powf(0.25).clamp(0.6, 2.5);
    let caption = format!("Line: {:.0}° {}, found at r = {} km", plane.dip_deg, plane.side(), dip.radius_km);
    Plot::new(x, Axis::linear("Depth (km)").reversed())
        .equal_scales()
        .size((300.0 * width_km / height_km.max(1e-9)).clamp(260.0, 560.0), 300.0)
        .dots(points, Style::new(Colour::BLUE).scale(scale))
        .line(line, Style::new(Colour::VERMILION))
        .caption(caption)
}

/// The width of a cell of the diagram, which is then about square on the rim.
const SECTOR_DEG: usize = 2;
const BINS: usize = 60;

/// The stereographic projection.
fn radius_of(dip_deg: f64) -> f64 {
    (dip_deg / 2.0).to_radians().tan()
}

fn attitude(plane: Orientation) -> String {
    format!("{:.0}° {}, strike {:.0}°", plane.dip_deg, plane.side(), plane.strike_deg.round() % 360.0)
}

/// An axis of dips towards the side of `reference`, whose ticks name the side where it changes.
fn dip_axis(range: Interval, reference: Orientation) -> Axis {
    let axis = |label: String| Axis::linear(label).range(range.low, range.high);
    if range.low >= 0.0 && range.high <= 90.0 {
        return axis(format!("Dip towards {} (°)", reference.side()));
    }
    let step_deg =
        [0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0, 30.0].into_iter().find(|step| range.width() <= 7.0 * step);
    let step_deg = step_deg.unwrap_or(45.0);
    let ticks = ((range.low / step_deg).ceil() as i32..=(range.high / step_deg).floor() as i32).map(|step| {
        let deg = f64::from(step) * step_deg;
        let plane = Orientation::new(deg, reference.dip_direction_deg);
        let dip_deg = (10.0 * plane.dip_deg).round() / 10.0;
        let side = if dip_deg % 90.0 == 0.0 { String::new() } else { format!(" {}", plane.side()) };
        (deg, format!("{dip_deg}{side}"))
    });
    axis("Dip (°)".into()).ticks(ticks)
}
