//! A small plotting toolkit, so that every figure has one look.

mod axis;
mod calendar;
mod crowd;
mod draw;
mod events;
mod ground;
mod legend;
mod marks;
mod scale;
mod style;

use std::collections::BTreeMap;

pub use self::axis::{Axis, round_numbers};
pub(crate) use self::calendar::date;
pub use self::crowd::dot_scale;
pub(crate) use self::ground::{Ground, unwrapped};
use self::marks::{Mark, Shape};
pub use self::scale::ColourScale;
pub use self::style::Style;
use crate::Colour;

/// A pair of axes and what is drawn in them, in the order added.
///
/// Points are `(x, y)` in the axes' units. One that is not a number, or not positive on a logarithmic
/// axis, is left out, and an infinite one lies at the edge. Axes fit the marks unless they are given a range, and marks with a
/// [label](Style::label) go in a legend in the emptiest corner.
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot {
    x: Axis,
    y: Axis,
    frame: Frame,
    equal_scales: bool,
    /// Of the area inside the axes.
    size: (f64, f64),
    title: Option<String>,
    caption: Option<String>,
    colour_bar: Option<ColourScale>,
    marks: Vec<Mark>,
    /// What the axes measure, if they show the Earth.
    ground: Option<Ground>,
    /// Names above the top edge, at values of x.
    landmarks: Vec<(f64, String)>,
}

#[derive(Clone, Debug)]
enum Frame {
    Box,
    Bare,
    /// A compass rose of some radius, with labelled rings.
    Polar(f64, Vec<(f64, String)>),
}

/// A point, in the units of its axes.
pub type Xy = (f64, f64);

impl Plot {
    /// Empty axes.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            x,
            y,
            frame: Frame::Box,
            equal_scales: false,
            size: (320.0, 250.0),
            title: None,
            caption: None,
            colour_bar: None,
            marks: Vec::new(),
            ground: None,
            landmarks: Vec::new(),
        }
    }

    /// A disc of `radius` with north up, x east and y north, and a labelled ring at each of `rings`.
    pub fn polar(radius: f64, rings: impl IntoIterator<Item = (f64, String)>) -> Self {
        let axis = || Axis::linear("").range(-radius, radius);
        let frame = Frame::Polar(radius, rings.into_iter().collect());
        Self { frame, ..Self::new(axis(), axis()) }.equal_scales().size(260.0, 260.0)
    }

    /// Hides the axes.
    pub fn bare(self) -> Self {
        Self { frame: Frame::Bare, ..self }
    }

    /// Widens one axis until a unit is as long on both.
    pub fn equal_scales(self) -> Self {
        Self { equal_scales: true, ..self }
    }

    /// Sets the size of the area inside the axes, in pixels at 96 to the inch.
    pub fn size(self, width: f64, height: f64) -> Self {
        Self { size: (width.max(1.0), height.max(1.0)), ..self }
    }

    /// Adds a line of text above.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Adds small text below.
    pub fn caption(self, caption: impl Into<String>) -> Self {
        Self { caption: Some(caption.into()), ..self }
    }

    /// Adds a key to `scale` on the right.
    pub fn colour_bar(self, scale: &ColourScale) -> Self {
        Self { colour_bar: Some(scale.clone()), ..self }
    }

    /// Adds a line through the points.
    pub fn line(self, points: impl IntoIterator<Item = Xy>, style: Style) -> Self {
        self.lines([points], style)
    }

    /// Adds several lines with one entry in the legend.
    pub fn lines(self, lines: impl IntoIterator<Item = impl IntoIterator<Item = Xy>>, style: Style) -> Self {
        self.with(Shape::Lines(lines.into_iter().map(Vec::from_iter).collect()), style)
    }

    /// Adds a line across the plot at `x`.
    pub fn vertical_rule(self, x: f64, style: Style) -> Self {
        self.line([(x, f64::NEG_INFINITY), (x, f64::INFINITY)], style)
    }

    /// Adds a line across the plot at `y`.
    pub fn horizontal_rule(self, y: f64, style: Style) -> Self {
        self.line([(f64::NEG_INFINITY, y), (f64::INFINITY, y)], style)
    }

    /// Adds a round marker at each point.
    pub fn markers(self, points: impl IntoIterator<Item = Xy>, style: Style) -> Self {
        self.sized_markers(points.into_iter().map(|point| (point, 1.0)), style)
    }

    /// Adds a round marker at each point, each some multiple of the style's size.
    pub fn sized_markers(self, points: impl IntoIterator<Item = (Xy, f64)>, style: Style) -> Self {
        self.with(Shape::Markers(points.into_iter().collect()), style)
    }

    /// Adds a small dot at each point. Dots that would hide each other are drawn once, so millions
    /// make a file of bounded size.
    pub fn dots(self, points: impl IntoIterator<Item = Xy>, style: Style) -> Self {
        let points = crowd::thinned(points.into_iter().collect(), &self.x, &self.y);
        self.with(Shape::Dots(points), style)
    }

    /// Adds markers coloured by a value, with the highest values on top.
    pub fn coloured_markers(
        self,
        points: impl IntoIterator<Item = (Xy, f64)>,
        scale: &ColourScale,
        style: Style,
    ) -> Self {
        by_colour(points, scale)
            .fold(self, |plot, (colour, points)| plot.markers(points, Style { colour, ..style.unlabelled() }))
    }

    /// Adds a filled polygon.
    pub fn area(self, corners: impl IntoIterator<Item = Xy>, style: Style) -> Self {
        self.with(Shape::Areas(vec![corners.into_iter().collect()]), style)
    }

    /// Fills between a lower and an upper curve, given as `(x, low, high)`. An infinite value
    /// stands for the edge of the plot.
    pub fn band(self, points: impl IntoIterator<Item = (f64, f64, f64)>, style: Style) -> Self {
        let (lower, upper): (Vec<_>, Vec<_>) =
            points.into_iter().map(|(x, low, high)| ((x, low), (x, high))).unzip();
        self.area(lower.into_iter().chain(upper.into_iter().rev()), style)
    }

    /// Adds bars from the foot of the plot, given as `(left, right, height)`.
    pub fn bars(mut self, bars: impl IntoIterator<Item = (f64, f64, f64)>, style: Style) -> Self {
        let foot = if self.y.log { f64::NEG_INFINITY } else { 0.0 };
        self.y.rests_on_zero = !self.y.log;
        let corners =
            |(left, right, height)| vec![(left, foot), (left, height), (right, height), (right, foot)];
        self.with(Shape::Areas(bars.into_iter().map(corners).collect()), style)
    }

    /// Adds a heat map: polygons that tile, each coloured by a value.
    pub fn cells(self, cells: impl IntoIterator<Item = ([Xy; 4], f64)>, scale: &ColourScale) -> Self {
        by_colour(cells, scale)
            .fold(self, |plot, (colour, cells)| plot.with(Shape::Cells(cells), Style::new(colour)))
    }

    /// Adds a heat map to a [`polar`](Self::polar) plot, from the `value` of each ring and sector.
    ///
    /// `edge` gives the inner radius of a ring. The first sector is centred on north, and the rest follow clockwise.
    pub fn polar_cells(
        self,
        (rings, sectors): (usize, usize),
        edge: impl Fn(usize) -> f64,
        value: impl Fn(usize, usize) -> f64,
        scale: &ColourScale,
    ) -> Self {
        let mut cells = Vec::new();
        for sector in 0..sectors {
            let [a, b] = [-0.5, 0.5].map(|side| (sector as f64 + side) * 360.0 / sectors as f64);
            let values: Vec<(usize, f64)> = (0..rings).map(|ring| (ring, value(ring, sector))).collect();
            // Neighbours of one colour make one cell, which keeps the file small.
            for run in values.chunk_by(|a, b| scale.colour(a.1) == scale.colour(b.1)) {
                let (inner, outer) = (edge(run[0].0), edge(run[0].0 + run.len()));
                let corners = [bearing(a, inner), bearing(a, outer), bearing(b, outer), bearing(b, inner)];
                cells.push((corners, run[0].1));
            }
        }
        self.cells(cells, scale)
    }

    /// What the plot shows, for readers who cannot see it.
    pub(crate) fn description(&self) -> String {
        self.title.clone().unwrap_or_else(|| match self.ground {
            Some(Ground::Globe | Ground::Plane) => "Map".into(),
            _ => format!("{} against {}", self.y.label, self.x.label),
        })
    }

    /// Adds a short text on the emptier side of a point, on a pale strip that keeps it legible.
    pub fn label(self, at: Xy, text: impl Into<String>) -> Self {
        let text = text.into();
        let (boxes, size) = marks::label_boxes(self.placer()(at), &text);
        let is_left = self.emptiest(boxes, size) != boxes[0];
        self.with(Shape::Label { at, text, is_left }, Style::new(Colour::BLACK))
    }

    /// Names a value of x above the top edge.
    pub(crate) fn landmark(mut self, x: f64, name: &str) -> Self {
        self.landmarks.push((x, name.into()));
        self
    }

    fn with(mut self, shape: Shape, style: Style) -> Self {
        self.marks.push(Mark { shape, style });
        self
    }
}

/// The point at `radius` from the origin, and `azimuth_deg` clockwise from north.
pub fn bearing(azimuth_deg: f64, radius: f64) -> Xy {
    let (east, north) = azimuth_deg.to_radians().sin_cos();
    (radius * east, radius * north)
}

/// Counts `values` in so many `bins` of one `width` from `low` up, as [bars](Plot::bars).
///
/// Each value adds `weight` to its bar. The end bins take what lies beyond.
pub fn histogram(
    values: impl IntoIterator<Item = f64>,
    low: f64,
    width: f64,
    bins: usize,
    weight: f64,
) -> impl Iterator<Item = (f64, f64, f64)> {
    let mut counts = vec![0.0; bins.max(1)];
    for value in values {
        counts[(((value - low) / width) as usize).min(bins.saturating_sub(1))] += weight;
    }
    let edge = move |bin: usize| low + bin as f64 * width;
    counts.into_iter().enumerate().map(move |(bin, count)| (edge(bin), edge(bin + 1), count))
}

/// Groups items by their colour, from low values to high, so that each colour is one path.
pub(crate) fn by_colour<T>(
    items: impl IntoIterator<Item = (T, f64)>,
    scale: &ColourScale,
) -> impl Iterator<Item = (Colour, Vec<T>)> {
    let mut groups = BTreeMap::<usize, Vec<T>>::new();
    for (item, value) in items.into_iter().filter(|(_, value)| !value.is_nan()) {
        groups.entry(scale.level(value)).or_default().push(item);
    }
    groups.into_iter().map(|(level, items)| (scale.level_colour(level), items))
}
