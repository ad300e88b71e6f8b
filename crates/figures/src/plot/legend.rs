//! Keys to a plot's marks and colours: inside and beside ordinary axes, and below maps and sections.

use super::marks::{Mark, Shape};
use super::{ColourScale, Plot, Xy};
use crate::Colour;
use crate::canvas::{Anchor, Canvas, Paint, Path, Pixel, text_width};

const TEXT_SIZE: f64 = 10.0;
const ROW_HEIGHT: f64 = 14.0;
const KEY_WIDTH: f64 = 30.0;
const INSET: f64 = 6.0;
const ROW_HEIGHT_BELOW: f64 = 18.0;
const BAR_BELOW: Pixel = (130.0, 8.0);

impl Plot {
    /// Lists the labelled marks, in the corner of the area that hides the least.
    pub(super) fn draw_legend_inside(&self, canvas: &mut Canvas) {
        let Some(widest) = self.entries().map(|entry| text_width(entry.1, TEXT_SIZE)).reduce(f64::max) else {
            return;
        };
        let (width, height) = (KEY_WIDTH + widest + 4.0, ROW_HEIGHT * self.entries().count() as f64 + 4.0);
        let (right, bottom) = (self.size.0 - width - INSET, self.size.1 - height - INSET);
        let corners = [(right, INSET), (INSET, INSET), (right, bottom), (INSET, bottom)];
        let (left, top) = self.emptiest(corners, (width, height));

        canvas.path(Path::rectangle((left, top), width, height), Paint::fill(Colour::WHITE, 0.85));
        for (row, (mark, label)) in self.entries().enumerate() {
            draw_entry(canvas, mark, label, (left, top + 2.0 + ROW_HEIGHT * (row as f64 + 0.5)), KEY_WIDTH);
        }
    }

    /// The labelled marks in centred rows of at most `width`, then a map's colour bar, and their height.
    pub(super) fn legend_below(&self, width: f64) -> (Canvas, f64) {
        let key_width =
            |mark: &Mark| if matches!(mark.shape, Shape::Lines(_) | Shape::Areas(_)) { 28.0 } else { 20.0 };
        let mut rows: Vec<(Canvas, f64)> = Vec::new();
        for (mark, label) in self.entries() {
            let needed = key_width(mark) + text_width(label, TEXT_SIZE) + 8.0;
            if rows.last().is_none_or(|row| row.1 + needed > width) {
                rows.push(Default::default());
            }
            if let Some((row, used)) = rows.last_mut() {
                draw_entry(row, mark, label, (*used, ROW_HEIGHT_BELOW / 2.0), key_width(mark));
                *used += needed;
            }
        }
        let (mut canvas, mut height) = (Canvas::default(), 0.0);
        for (row, used) in rows {
            canvas.place(((width - used) / 2.0, height), row);
            height += ROW_HEIGHT_BELOW;
        }
        if let Some(scale) = self.colour_bar.as_ref().filter(|_| self.ground.is_some()) {
            height += draw_level_bar(&mut canvas, scale, height + 5.0, width) + 5.0;
        }
        (canvas, height)
    }

    /// The first of `corners` at which a box of this size hides the least.
    pub(super) fn emptiest<const N: usize>(&self, corners: [Pixel; N], (width, height): Pixel) -> Pixel {
        let (place, mut hidden) = (self.placer(), [0_usize; N]);
        for mark in &self.marks {
            for_each_inked(mark, self.size, &place, |(x, y)| {
                for (count, (left, top)) in hidden.iter_mut().zip(corners) {
                    let across = left - 3.0..left + width + 3.0;
                    *count +=
                        usize::from(across.contains(&x) && (top - 3.0..top + height + 3.0).contains(&y));
                }
            });
        }
        corners.into_iter().zip(hidden).min_by_key(|corner| corner.1).map_or((0.0, 0.0), |corner| corner.0)
    }

    fn entries(&self) -> impl Iterator<Item = (&Mark, &str)> {
        self.marks.iter().filter_map(|mark| Some((mark, mark.style.label.as_deref()?)))
    }
}

fn draw_entry(canvas: &mut Canvas, mark: &Mark, label: &str, (left, middle): Pixel, key_width: f64) {
    mark.key().draw(canvas, (0.0, 0.0), |(x, y)| (left + key_width / 2.0 + x, middle + y));
    canvas.text((left + key_width, middle), label, TEXT_SIZE, Anchor::Start, Colour::BLACK);
}

/// Draws a level colour bar with its label beside it, or else below it, and returns its height.
fn draw_level_bar(canvas: &mut Canvas, scale: &ColourScale, top: f64, width: f64) -> f64 {
    let (length, thickness) = BAR_BELOW;
    let label_width = text_width(&scale.axis.label, TEXT_SIZE) + 12.0;
    let is_beside = length + label_width + 20.0 <= width;
    let left = (width - length + if is_beside { label_width } else { 0.0 }) / 2.0;
    for level in 0..ColourScale::LEVELS {
        let start = length * level as f64 / ColourScale::LEVELS as f64;
        let paint = Paint::fill(scale.level_colour(level), 1.0);
        canvas.path(Path::rectangle((left + start, top), length - start, thickness), paint);
    }
    let (mut lines, foot) = (Path::rectangle((left, top), length, thickness), top + thickness);
    for tick in scale.axis.ticks_between((scale.low, scale.high), 3.0) {
        let x = left + length * (tick.at - scale.low) / (scale.high - scale.low);
        if let Some(label) = tick.label {
            lines.add_open([(x, foot), (x, foot + 3.0)]);
            canvas.text((x, foot + 10.0), &label, TEXT_SIZE, Anchor::Middle, Colour::BLACK);
        }
    }
    canvas.path(lines, Paint::stroke(Colour::BLACK, 0.6));
    if is_beside {
        let end = (left - 12.0, top + thickness / 2.0);
        canvas.text(end, &scale.axis.label, TEXT_SIZE, Anchor::End, Colour::BLACK);
        return thickness + 19.0;
    }
    canvas.heading((width / 2.0, foot + 24.0), &scale.axis.label, TEXT_SIZE, width);
    thickness + 33.0
}

/// Visits pixels that a mark covers: its points, and some along the lines between them.
fn for_each_inked(mark: &Mark, area: Pixel, place: impl Fn(Xy) -> Pixel, mut visit: impl FnMut(Pixel)) {
    match &mark.shape {
        Shape::Lines(paths) | Shape::Areas(paths) => {
            for pair in paths.iter().flat_map(|path| path.windows(2)) {
                let (a, b) = (place(pair[0]), place(pair[1]));
                let steps = ((b.0 - a.0).hypot(b.1 - a.1) / 5.0).ceil().clamp(1.0, 200.0);
                for share in (0..steps as u32).map(|step| f64::from(step) / steps) {
                    visit((a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1)));
                }
            }
        }
        Shape::Image(image) => {
            let side = area.0 / image.columns as f64;
            for (cell, _) in image.cells.iter().enumerate().filter(|cell| *cell.1 > 0) {
                visit((side * (cell % image.columns) as f64, side * (cell / image.columns) as f64));
            }
        }
        // A label counts in full on both sides, so that nothing is laid over it.
        Shape::Label { at, text, .. } => {
            let ((x, y), reach) = (place(*at), text_width(text, TEXT_SIZE) as i32 + 12);
            (-reach..reach).for_each(|right| {
                (-6..6).for_each(|down| visit((x + f64::from(right), y + f64::from(down))))
            });
        }
        _ => mark.points().map(place).for_each(visit),
    }
}
