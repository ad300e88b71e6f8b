//! Laying a plot out on the page.

use super::marks::Shape;
use super::{Axis, ColourScale, Frame, Ground, Plot, Xy};
use crate::Colour;
use crate::canvas::{Anchor, Canvas, Paint, Path, Pixel, text_width, wrap};

const TICK_TEXT: f64 = 10.0;
const LABEL_TEXT: f64 = 11.5;
const TITLE_HEIGHT: f64 = 18.0;
const CAPTION_LINE: f64 = 13.0;
const MOST_CAPTION_LINES: usize = 4;
const COLOUR_BAR_WIDTH: f64 = 70.0;

/// Room round the area inside the axes.
struct Margins {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Plot {
    pub(crate) fn outer_size(&self) -> (f64, f64) {
        let Margins { left, right, top, bottom } = self.margins();
        let bar = if self.colour_bar.is_some() && self.ground.is_none() { COLOUR_BAR_WIDTH } else { 0.0 };
        (left + self.size.0 + right + bar, top + self.size.1 + bottom + self.footer().1)
    }

    /// Shrinks the area inside the axes, and not the text, until the plot is at most `width` wide.
    pub(crate) fn within(self, width: f64) -> Self {
        let (area_width, area_height) = self.size;
        let share = (1.0 - (self.outer_size().0 - width) / area_width).clamp(0.1, 1.0);
        // Ordinary axes can keep more of their height.
        let keeps_shape = self.equal_scales || self.ground.is_some();
        self.size(share * area_width, area_height * if keeps_shape { share } else { share.sqrt() })
    }

    pub(crate) fn draw(&self) -> Canvas {
        let (margins, (width, height)) = (self.margins(), self.size);
        let (x, y) = self.limits();
        let place = self.placer();
        let mut canvas = Canvas::default();
        let mut marks = Vec::from_iter(&self.marks);
        marks.sort_by_key(|mark| matches!(mark.shape, Shape::Stars(_) | Shape::Label { .. }));
        marks.iter().for_each(|mark| mark.draw(&mut canvas, self.size, &place));
        let mut canvas = canvas.clipped(self.size);
        match &self.frame {
            Frame::Box => self.draw_box(&mut canvas, x, y),
            Frame::Polar(radius, rings) => self.draw_compass(&mut canvas, *radius, rings),
            Frame::Bare => {}
        }
        for (x, name) in &self.landmarks {
            canvas.text((place((*x, 0.0)).0, -9.0), name, LABEL_TEXT, Anchor::Middle, Colour::BLACK);
        }
        if let Some(title) = &self.title {
            canvas.heading((width / 2.0, TITLE_HEIGHT - 2.0 - margins.top), title, 12.0, self.text_room());
        }
        self.draw_scale_bar(&mut canvas);
        if !self.has_legend_below() {
            self.draw_legend_inside(&mut canvas);
        }
        if let Some(scale) = self.colour_bar.as_ref().filter(|_| self.ground.is_none()) {
            draw_colour_bar(&mut canvas, scale, width + margins.right, height);
        }
        canvas.place(((width - self.text_room()) / 2.0, height + margins.bottom), self.footer().0);
        let mut whole = Canvas::default();
        whole.place((margins.left, margins.top), canvas);
        whole
    }

    /// The function from a point to its pixel in the area inside the axes.
    pub(super) fn placer(&self) -> impl Fn(Xy) -> Pixel + use<> {
        let ((x, y), (width, height)) = (self.limits(), self.size);
        let (x_axis, y_axis) = (self.x.clone(), self.y.clone());
        // An infinite value lands just beyond the edge, where it is cut off.
        let share = |axis: &Axis, (start, end): (f64, f64), value: f64| {
            let share = (axis.transform(value) - start) / (end - start);
            if share.is_infinite() { share.clamp(-0.02, 1.02) } else { share }
        };
        move |point| (width * share(&x_axis, x, point.0), height * (1.0 - share(&y_axis, y, point.1)))
    }

    /// No corner of a map, a section or a disc is free.
    fn has_legend_below(&self) -> bool {
        self.ground.is_some() || matches!(self.frame, Frame::Polar(..))
    }

    /// The width of a line of text that is centred on the area.
    fn text_room(&self) -> f64 {
        self.size.0 + 2.0 * self.margins().right - 4.0
    }

    /// What stands below the axes, and its height.
    fn footer(&self) -> (Canvas, f64) {
        let room = self.text_room();
        let (mut canvas, top) =
            if self.has_legend_below() { self.legend_below(room) } else { Default::default() };
        let Some(caption) = &self.caption else { return (canvas, top) };
        let lines = wrap(caption, TICK_TEXT, 0.99 * room, MOST_CAPTION_LINES);
        for (row, line) in lines.iter().enumerate() {
            canvas.heading((room / 2.0, top + 6.0 + CAPTION_LINE * row as f64), line, TICK_TEXT, room);
        }
        (canvas, top + 4.0 + CAPTION_LINE * lines.len() as f64)
    }

    fn margins(&self) -> Margins {
        let title = if self.title.is_some() { TITLE_HEIGHT } else { 0.0 };
        match self.frame {
            // Degrees need no label, and their ticks are wide.
            Frame::Box if self.ground == Some(Ground::Globe) => {
                Margins { left: 62.0, right: 26.0, top: 12.0 + title, bottom: 26.0 }
            }
            Frame::Box => {
                let landmarks = if self.landmarks.is_empty() { 0.0 } else { 10.0 };
                Margins { left: 66.0, right: 18.0, top: 12.0 + title + landmarks, bottom: 44.0 }
            }
            Frame::Polar(..) => Margins { left: 24.0, right: 24.0, top: 24.0 + title, bottom: 24.0 },
            Frame::Bare => Margins { left: 12.0, right: 12.0, top: 12.0 + title, bottom: 12.0 },
        }
    }

    /// The transformed values at the start and end of each axis.
    pub(super) fn limits(&self) -> ((f64, f64), (f64, f64)) {
        let points = || self.marks.iter().flat_map(|mark| mark.points());
        let is_heat_map = self.marks.iter().any(|mark| matches!(mark.shape, Shape::Cells(_)));
        let padding = if is_heat_map { 0.0 } else { 0.04 };
        let (x, y) =
            (self.x.limits(points().map(|p| p.0), padding), self.y.limits(points().map(|p| p.1), padding));
        if !self.equal_scales {
            return (x, y);
        }
        let per_pixel = ((x.1 - x.0).abs() / self.size.0).max((y.1 - y.0).abs() / self.size.1);
        let widen = |(start, end): (f64, f64), pixels: f64| {
            let (middle, half) = ((start + end) / 2.0, (per_pixel * pixels / 2.0).copysign(end - start));
            (middle - half, middle + half)
        };
        (widen(x, self.size.0), widen(y, self.size.1))
    }

    fn draw_box(&self, canvas: &mut Canvas, x: (f64, f64), y: (f64, f64)) {
        let (width, height) = self.size;
        let mut lines = Path::rectangle((0.0, 0.0), width, height);
        let spacing = if self.ground == Some(Ground::Globe) { 85.0 } else { 60.0 };
        let axis = self.x.dated(x, width / 75.0);
        for tick in axis.ticks_between(x, width / spacing) {
            let left = width * (tick.at - x.0) / (x.1 - x.0);
            lines.add_open([(left, height), (left, height + if tick.label.is_some() { 4.5 } else { 2.5 })]);
            if let Some(label) = tick.label {
                canvas.text((left, height + 13.0), &label, TICK_TEXT, Anchor::Middle, Colour::BLACK);
            }
        }
        canvas.heading((width / 2.0, height + 30.0), &axis.label, LABEL_TEXT, width + 30.0);
        draw_upright_axis(canvas, &mut lines, &self.y, y, (0.0, height), -1.0);
        canvas.path(lines, Paint::stroke(Colour::BLACK, 0.8));
    }

    fn draw_compass(&self, canvas: &mut Canvas, radius: f64, rings: &[(f64, String)]) {
        let (centre, rim) = ((self.size.0 / 2.0, self.size.1 / 2.0), self.size.0.min(self.size.1) / 2.0);
        let at = |azimuth_deg: f64, pixels: f64| {
            let (sin, cos) = azimuth_deg.to_radians().sin_cos();
            (centre.0 + pixels * sin, centre.1 - pixels * cos)
        };
        let is_pale = self.colour_bar.as_ref().is_some_and(|scale| scale.level_colour(0) == Colour::WHITE);
        let on_heat_map = !is_pale && self.marks.iter().any(|mark| matches!(mark.shape, Shape::Cells(_)));
        let (ring_colour, label_colour) =
            if on_heat_map { (Colour::WHITE, Colour::WHITE) } else { (Colour::GREY, Colour::BLACK) };
        let mut inner = Path::default();
        for (ring, label) in rings {
            inner.add_circle(centre, rim * ring / radius);
            canvas.text(at(250.0, rim * ring / radius), label, 9.0, Anchor::Start, label_colour);
        }
        canvas.path(inner, Paint::default().outlined((ring_colour, 0.55), 0.5));
        let mut outer = Path::default();
        outer.add_circle(centre, rim);
        for azimuth_deg in (0..36).map(|step| 10 * step) {
            let length = if azimuth_deg % 30 == 0 { 4.5 } else { 2.0 };
            outer.add_open([at(azimuth_deg.into(), rim), at(azimuth_deg.into(), rim + length)]);
        }
        canvas.path(outer, Paint::stroke(Colour::BLACK, 0.8));
        for (azimuth_deg, name) in [(0.0, "N"), (90.0, "E"), (180.0, "S"), (270.0, "W")] {
            canvas.text(at(azimuth_deg, rim + 12.0), name, TICK_TEXT, Anchor::Middle, Colour::BLACK);
        }
    }
}

/// Draws the ticks and label of an axis that rises from `foot` to the top, on the side `outwards`.
fn draw_upright_axis(
    canvas: &mut Canvas,
    lines: &mut Path,
    axis: &Axis,
    limits: (f64, f64),
    foot: Pixel,
    outwards: f64,
) {
    let (left, height) = foot;
    let anchor = if outwards < 0.0 { Anchor::End } else { Anchor::Start };
    let mut widest = 0.0_f64;
    for tick in axis.ticks_between(limits, (height / 48.0).clamp(2.7, 6.5)) {
        let top = height * (limits.1 - tick.at) / (limits.1 - limits.0);
        lines.add_open([(left, top), (left + outwards * if tick.label.is_some() { 4.5 } else { 2.5 }, top)]);
        if let Some(label) = tick.label {
            widest = widest.max(text_width(&label, TICK_TEXT));
            canvas.text((left + outwards * 7.0, top), &label, TICK_TEXT, anchor, Colour::BLACK);
        }
    }
    let offset = (widest + 20.0).min(if outwards < 0.0 { 58.0 } else { 50.0 });
    let middle = (left + outwards * offset, height / 2.0);
    canvas.text(middle, &axis.label, LABEL_TEXT, Anchor::Upright, Colour::BLACK);
}

fn draw_colour_bar(canvas: &mut Canvas, scale: &ColourScale, left: f64, height: f64) {
    const WIDTH: f64 = 11.0;
    for level in 0..ColourScale::LEVELS {
        // Each colour runs to the top and the next covers it, which leaves no seam.
        let tall = height * (1.0 - level as f64 / ColourScale::LEVELS as f64);
        canvas.path(Path::rectangle((left, 0.0), WIDTH, tall), Paint::fill(scale.level_colour(level), 1.0));
    }
    let mut lines = Path::rectangle((left, 0.0), WIDTH, height);
    draw_upright_axis(canvas, &mut lines, &scale.axis, (scale.low, scale.high), (left + WIDTH, height), 1.0);
    canvas.path(lines, Paint::stroke(Colour::BLACK, 0.8));
}
