//! A list of things to draw, from which the SVG, the PNG and the PDF of a figure are all written.

mod font;
pub(crate) mod pdf;
pub(crate) mod png;
pub(crate) mod svg;

use std::sync::Arc;

pub(crate) use self::font::{text_width, wrap};
use crate::Colour;

/// A place on the page, in pixels (96 to the inch) from the top left.
pub(crate) type Pixel = (f64, f64);

#[derive(Default)]
pub(crate) struct Canvas(Vec<Item>);

enum Item {
    Path(Path, Paint),
    Text(Text),
    /// Stretched from the origin to a corner.
    Image(Arc<Image>, Pixel),
    Moved(Pixel, Canvas),
    /// Cut off outside the rectangle from the origin to a corner.
    Clipped(Pixel, Canvas),
}

/// Lines and outlines. Every coordinate is finite, and rounded to a tenth of a pixel.
#[derive(Default)]
pub(crate) struct Path(Vec<Step>);

#[derive(Clone, Copy)]
enum Step {
    Move(Pixel),
    Line(Pixel),
    Close,
    /// A line of no length, which a round cap shows as a dot.
    Dot(Pixel),
    Circle(Pixel, f64),
}

/// How a path is filled and outlined.
#[derive(Clone, Copy, Default)]
pub(crate) struct Paint {
    pub(crate) fill: Option<Ink>,
    /// With its width.
    pub(crate) stroke: Option<(Ink, f64)>,
    pub(crate) dashed: bool,
}

/// A colour and its opacity.
pub(crate) type Ink = (Colour, f64);

struct Text {
    at: Pixel,
    text: String,
    size: f64,
    anchor: Anchor,
    colour: Colour,
}

/// Which part of a text lies at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upwards.
    Upright,
}

/// A grid of colours, for marks too many to list.
#[derive(Debug)]
pub(crate) struct Image {
    pub(crate) columns: usize,
    /// Positions in the palette, row by row from the top. Position 0 is clear.
    pub(crate) cells: Vec<u8>,
    pub(crate) palette: Vec<Colour>,
}

/// The lengths of a dash and of the gap after it.
const DASHES: [f32; 2] = [5.0, 3.0];
/// How far below its middle a line of text stands, as a share of its size.
const BASELINE: f64 = 0.36;

impl Canvas {
    pub(crate) fn path(&mut self, path: Path, paint: Paint) {
        if !path.0.is_empty() {
            self.0.push(Item::Path(path, paint));
        }
    }

    /// Adds one line of text, centred vertically on `at`.
    pub(crate) fn text(&mut self, at: Pixel, text: &str, size: f64, anchor: Anchor, colour: Colour) {
        // XML cannot hold these in any form.
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        if let Some(at) = rounded(at).filter(|_| !text.is_empty()) {
            self.0.push(Item::Text(Text { at, text, size: round(size), anchor, colour }));
        }
    }

    /// Adds a centred heading, shrunk or cut short to fit in `width`.
    pub(crate) fn heading(&mut self, at: Pixel, text: &str, size: f64, width: f64) {
        let size = (0.99 * width / text_width(text, 1.0)).max(0.8 * size).min(size);
        self.text(at, &font::shortened(text, size, width), size, Anchor::Middle, Colour::BLACK);
    }

    pub(crate) fn image(&mut self, image: Arc<Image>, corner: Pixel) {
        self.0.push(Item::Image(image, corner));
    }

    /// Adds `inner`, with its origin at `origin`.
    pub(crate) fn place(&mut self, origin: Pixel, inner: Self) {
        self.0.push(Item::Moved((round(origin.0), round(origin.1)), inner));
    }

    /// Cuts off what lies outside the rectangle from the origin to `corner`.
    pub(crate) fn clipped(self, corner: Pixel) -> Self {
        Self(vec![Item::Clipped(corner, self)])
    }
}

impl Path {
    pub(crate) fn rectangle((x, y): Pixel, width: f64, height: f64) -> Self {
        let mut path = Self::default();
        path.add_closed([(x, y), (x + width, y), (x + width, y + height), (x, y + height)]);
        path
    }

    /// Adds a line through the points, with a gap at any that is not finite.
    pub(crate) fn add_open(&mut self, points: impl IntoIterator<Item = Pixel>) {
        let mut previous = None;
        for point in points.into_iter().map(rounded) {
            if let Some(at) = point.filter(|_| point != previous) {
                self.0.push(if previous.is_some() { Step::Line(at) } else { Step::Move(at) });
            }
            previous = point;
        }
    }

    pub(crate) fn add_closed(&mut self, points: impl IntoIterator<Item = Pixel>) {
        let length = self.0.len();
        self.add_open(points.into_iter().filter_map(rounded));
        if self.0.len() > length {
            self.0.push(Step::Close);
        }
    }

    pub(crate) fn add_dot(&mut self, at: Pixel) {
        self.0.extend(rounded(at).map(Step::Dot));
    }

    pub(crate) fn add_circle(&mut self, centre: Pixel, radius: f64) {
        self.0.extend(rounded(centre).filter(|_| radius > 0.0).map(|at| Step::Circle(at, round(radius))));
    }

    fn has_dots(&self) -> bool {
        matches!(self.0.first(), Some(Step::Dot(_)))
    }
}

impl Paint {
    pub(crate) fn fill(colour: Colour, opacity: f64) -> Self {
        Self { fill: Some((colour, share(opacity))), ..Self::default() }
    }

    pub(crate) fn stroke(colour: Colour, width: f64) -> Self {
        Self::default().outlined((colour, 1.0), width)
    }

    pub(crate) fn outlined(self, (colour, opacity): Ink, width: f64) -> Self {
        let width = (100.0 * width.min(1e3)).round() / 100.0;
        Self { stroke: (width > 0.0).then_some(((colour, share(opacity)), width)), ..self }
    }
}

impl Text {
    /// The matrix from the text's own frame, in which y is up from the baseline, to the canvas.
    fn matrix(&self) -> [f32; 6] {
        let share = match self.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle | Anchor::Upright => 0.5,
            Anchor::End => 1.0,
        };
        // From the text's position to the start of its baseline, before it is turned upright.
        let (along, down) = (-share * text_width(&self.text, self.size), BASELINE * self.size);
        let (x, y) = self.at;
        let matrix = match self.anchor {
            Anchor::Upright => [0.0, -1.0, -1.0, 0.0, x + down, y - along],
            _ => [1.0, 0.0, 0.0, -1.0, x + along, y + down],
        };
        matrix.map(|value| value as f32)
    }
}

impl Image {
    fn rows(&self) -> usize {
        self.cells.len() / self.columns
    }

    fn palette_bytes(&self) -> Vec<u8> {
        self.palette.iter().flat_map(|colour| colour.channels()).collect()
    }

    /// Whether its cells are finer than the page's pixels, and so should blend and not show as squares.
    fn is_fine(&self, width: f64) -> bool {
        self.columns as f64 > 2.0 * width
    }
}

fn rounded((x, y): Pixel) -> Option<Pixel> {
    (x.is_finite() && y.is_finite()).then(|| (round(x), round(y)))
}

fn round(pixels: f64) -> f64 {
    (pixels.clamp(-1e6, 1e6) * 10.0).round() / 10.0
}

fn share(opacity: f64) -> f64 {
    if opacity.is_nan() { 1.0 } else { opacity.clamp(0.0, 1.0) }
}
