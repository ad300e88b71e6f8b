//! The first look at the 3-D view as a figure, for print and for browsers without scripts.

use super::NAMED_PLANES;
use super::keys::plane_colour;
use super::{PLUNGE_DEG, View, ViewEvent};
use crate::plot::{Ground, by_colour, dot_scale};
use crate::{Axis, Colour, Figure, Plot, Style};

/// Keeps the picture a small SVG.
const MOST_DOTS: usize = 9000;
const LARGEST: (f64, f64) = (700.0, 420.0);

impl View {
    pub(in crate::report) fn still(&self) -> Figure {
        let [x, y] = self.reach_km();
        let pixels_per_km = (LARGEST.0 / x).min(LARGEST.1 / y) / 2.0;
        // A tall and narrow box still needs width for its key.
        let x = x.max(LARGEST.0 / 4.0 / pixels_per_km);
        let edges = self.edges();
        let rims = [0, 1].map(|end| edges.iter().chain(&edges[..1]).map(|edge| edge[end]).collect());
        let plot = Plot::new(Axis::linear("").range(-x, x), Axis::linear("").range(-y, y).reversed())
            .size(2.0 * x * pixels_per_km, 2.0 * y * pixels_per_km)
            .bare()
            .on(Ground::Section)
            .title("Hypocentres in three dimensions")
            .lines(edges.map(Vec::from).into_iter().chain(rims), Style::new(Colour::GREY).scale(0.45));
        let rightmost = edges.into_iter().max_by(|a, b| a[0].0.total_cmp(&b[0].0)).unwrap_or_default();
        let depths = rightmost.into_iter().zip(self.depth_labels());
        let plot = depths.fold(self.with_events(plot), |plot, (at, depth)| plot.label(at, depth));
        Figure::from(plot.caption(format!(
            "Looking towards {}° and {PLUNGE_DEG}° down, at true scale. The box is {:.3$} km from west to east and {:.3$} km from south to north.",
            self.azimuth_deg().rem_euclid(360.0),
            self.bounds[0].width(),
            self.bounds[1].width(),
            if x < 5.0 { 2 } else { 0 },
        )))
    }

    /// Colours them as the first of the keys does.
    fn with_events(&self, plot: Plot) -> Plot {
        let events = || self.events.iter().step_by(self.events.len().div_ceil(MOST_DOTS).max(1));
        let dots = |colour: Colour| Style::new(colour).scale(dot_scale(self.events.len().min(MOST_DOTS)));
        let at = |event: &ViewEvent| self.project(event.position);
        if !self.has_planes() {
            let scale = if self.years.is_empty() { self.depth_scale() } else { self.time_scale() };
            let value = |event: &ViewEvent| {
                if self.years.is_empty() { Some(event.position[2]) } else { self.share_before(event) }
            };
            let points = events().filter_map(|event| Some((at(event), value(event)?)));
            let plot = by_colour(points, &scale)
                .fold(plot, |plot, (colour, points)| plot.dots(points, dots(colour)));
            return plot.colour_bar(&scale);
        }
        let path =
            |points: Vec<[f64; 3]>| Vec::from_iter(points.into_iter().map(|point| self.project(point)));
        let mut groups = vec![Vec::new(); self.planes.len() + 1];
        events().for_each(|event| groups[self.plane_of(event).unwrap_or(self.planes.len())].push(at(event)));
        let mut plot =
            plot.dots(groups.pop().unwrap_or_default(), dots(Colour::GREY.towards(Colour::WHITE, 0.3)));
        for (index, (plane, points)) in self.planes.iter().zip(groups).enumerate().rev() {
            let (colour, corners) = (plane_colour(index), path(plane.outline()));
            let wires = plane.wires().into_iter().filter(|_| index < NAMED_PLANES).map(path);
            plot = plot.dots(points, dots(colour)).area(corners, Style::new(colour).opacity(0.1).rimmed());
            plot = plot.lines(wires, Style::new(colour).scale(0.3));
        }
        for (colour, label) in self.swatches() {
            plot = plot.dots([], Style::new(colour).label(label));
        }
        plot
    }
}
