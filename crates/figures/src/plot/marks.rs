use std::collections::HashSet;
use std::sync::Arc;

use super::crowd::{Grid, stamped};
use super::{Style, Xy};
use crate::Colour;
use crate::canvas::{Anchor, Canvas, Image, Paint, Path, Pixel, text_width};

#[derive(Clone, Debug)]
pub(super) struct Mark {
    pub(super) shape: Shape,
    pub(super) style: Style,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Lines(Vec<Vec<Xy>>),
    Markers(Vec<(Xy, f64)>),
    Dots(Vec<Xy>),
    Areas(Vec<Vec<Xy>>),
    Cells(Vec<[Xy; 4]>),
    /// Text that stays legible over other marks.
    Label {
        at: Xy,
        text: String,
        is_left: bool,
    },
    Stars(Vec<Xy>),
    /// Fills the area inside the axes.
    Image(Arc<Image>),
    /// A marker that stands only in the legend, at its true size.
    Sample,
}

pub(super) const MARKER_RADIUS: f64 = 2.6;
const LINE_WIDTH: f64 = 1.4;
const DOT_WIDTH: f64 = 1.1;
const STAR_RADIUS: f64 = 7.5;
const TEXT_SIZE: f64 = 10.0;
/// Opaque dots look the same in several paths, and one long path is dear to draw.
const DOTS_PER_PATH: usize = 2000;
/// More make a smaller file as an image.
const MOST_LISTED_DOTS: usize = 10_000;

impl Mark {
    pub(super) fn points(&self) -> Box<dyn Iterator<Item = Xy> + '_> {
        match &self.shape {
            Shape::Lines(paths) | Shape::Areas(paths) => Box::new(paths.iter().flatten().copied()),
            Shape::Markers(markers) => Box::new(markers.iter().map(|marker| marker.0)),
            Shape::Dots(points) | Shape::Stars(points) => Box::new(points.iter().copied()),
            Shape::Cells(cells) => Box::new(cells.iter().flatten().copied()),
            Shape::Label { at, .. } => Box::new(std::iter::once(*at)),
            Shape::Image(_) | Shape::Sample => Box::new(std::iter::empty()),
        }
    }

    /// Draws in the rectangle from the origin to `area`, in which `place` finds each point.
    pub(super) fn draw(&self, canvas: &mut Canvas, area: Pixel, place: impl Fn(Xy) -> Pixel) {
        let Style { colour, scale, .. } = self.style;
        let mut path = Path::default();
        let paint = match &self.shape {
            Shape::Lines(lines) => {
                lines.iter().for_each(|line| path.add_open(line.iter().copied().map(&place)));
                self.outline(LINE_WIDTH * scale)
            }
            Shape::Markers(markers) => {
                let mut taken = HashSet::new();
                for &(point, size) in markers {
                    let ((x, y), radius) = (place(point), MARKER_RADIUS * scale * size);
                    let cell = radius.min(DOT_WIDTH) / 1.5;
                    if (x + y).is_finite()
                        && taken.insert([x / cell, y / cell, 3.0 * radius].map(|v| v as i32))
                    {
                        path.add_circle((x, y), radius);
                    }
                }
                self.solid()
            }
            Shape::Areas(areas) => {
                areas.iter().for_each(|area| path.add_closed(area.iter().copied().map(&place)));
                self.solid()
            }
            Shape::Cells(cells) => {
                cells.iter().for_each(|cell| path.add_closed(cell.map(&place)));
                // The outline covers the seams that smoothing leaves between neighbours.
                Paint::fill(colour, 1.0).outlined((colour, 1.0), 0.5)
            }
            Shape::Stars(points) => {
                points.iter().for_each(|&point| path.add_closed(star(place(point), STAR_RADIUS * scale)));
                Paint::fill(colour, 1.0).outlined((Colour::BLACK, 1.0), 0.7)
            }
            Shape::Dots(points) => return self.draw_dots(canvas, area, points.iter().copied().map(place)),
            Shape::Label { at, text, is_left } => {
                return draw_label(canvas, area, place(*at), text, *is_left);
            }
            Shape::Image(image) => return canvas.image(image.clone(), area),
            Shape::Sample => return,
        };
        canvas.path(path, paint);
    }

    /// A sample of this mark for a legend, in pixels about the origin.
    pub(super) fn key(&self) -> Self {
        let marker = || Shape::Markers(vec![((0.0, 0.0), 1.0)]);
        let (shape, scale) = match self.shape {
            Shape::Lines(_) => (Shape::Lines(vec![vec![(-10.0, 0.0), (11.0, 0.0)]]), self.style.scale),
            Shape::Markers(_) => (marker(), self.style.scale.clamp(0.8, 1.8)),
            Shape::Sample => (marker(), self.style.scale),
            Shape::Stars(_) => (Shape::Stars(vec![(0.0, 0.0)]), 0.8),
            Shape::Dots(_) | Shape::Label { .. } => (marker(), 0.8),
            Shape::Areas(_) | Shape::Cells(_) | Shape::Image(_) => {
                (Shape::Areas(vec![vec![(-9.0, -4.5), (9.0, -4.5), (9.0, 4.5), (-9.0, 4.5)]]), 1.0)
            }
        };
        Self { shape, style: self.style.clone().scale(scale) }
    }

    fn draw_dots(&self, canvas: &mut Canvas, area: Pixel, dots: impl Iterator<Item = Pixel>) {
        let width = DOT_WIDTH * self.style.scale;
        let mut is_first = Grid::new(area, width / 1.5).first_comers();
        let dots: Vec<Pixel> = dots.filter(|&dot| is_first(dot)).collect();
        if dots.len() > MOST_LISTED_DOTS {
            let colour = Colour::WHITE.towards(self.style.colour, self.style.opacity);
            return canvas.image(Arc::new(stamped(&dots, width, colour, area)), area);
        }
        for some in dots.chunks(if self.style.opacity < 1.0 { usize::MAX } else { DOTS_PER_PATH }) {
            let mut path = Path::default();
            some.iter().for_each(|&dot| path.add_dot(dot));
            canvas.path(path, self.outline(width));
        }
    }

    fn outline(&self, width: f64) -> Paint {
        let Style { colour, opacity, dashed, .. } = self.style;
        Paint { dashed, ..Paint::default() }.outlined((colour, opacity), width)
    }

    fn solid(&self) -> Paint {
        match self.style {
            Style { hollow: true, .. } => self.outline(0.9),
            Style { rimmed: true, colour, opacity, .. } => {
                Paint::fill(colour, opacity).outlined((colour, 1.0), 0.5)
            }
            Style { colour, opacity, .. } => Paint::fill(colour, opacity),
        }
    }
}

/// The top left corners of a label's strip to the right and to the left of a point, and its size.
pub(super) fn label_boxes((x, y): Pixel, text: &str) -> ([Pixel; 2], Pixel) {
    let (width, height) = (text_width(text, TEXT_SIZE) + 4.0, TEXT_SIZE + 3.0);
    ([x + STAR_RADIUS, x - STAR_RADIUS - width].map(|left| (left, y - height / 2.0)), (width, height))
}

/// The frame overrules the side that was asked for.
fn draw_label(canvas: &mut Canvas, area: Pixel, at: Pixel, text: &str, is_left: bool) {
    let ([right, left], (width, height)) = label_boxes(at, text);
    let (x, y) = if (is_left && left.0 > 0.0) || right.0 + width > area.0 { left } else { right };
    let y = y.min(area.1 - height - 1.0).max(1.0);
    canvas.path(Path::rectangle((x, y), width, height), Paint::fill(Colour::WHITE, 0.9));
    canvas.text((x + 2.0, y + height / 2.0), text, TEXT_SIZE, Anchor::Start, Colour::BLACK);
}

fn star((x, y): Pixel, radius: f64) -> impl Iterator<Item = Pixel> {
    (0..10).map(move |corner| {
        let (sin, cos) = f64::from(36 * corner).to_radians().sin_cos();
        let reach = if corner % 2 == 0 { radius } else { 0.42 * radius };
        (x + reach * sin, y - reach * cos)
    })
}
