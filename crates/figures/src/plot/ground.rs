//! What a plot of the Earth has beyond others: a scale bar, and lines from other maps.

use seismetry_numeric::Interval;
use seismetry_spatial::EARTH_RADIUS_KM;

use super::axis::{decimals_of, round_step};
use super::marks::{Mark, Shape};
use super::{Plot, Style, Xy};
use crate::Colour;
use crate::canvas::{Anchor, Canvas, Paint, Path, text_width};

/// What a plot's axes measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ground {
    /// Longitude and latitude.
    Globe,
    /// A planar catalogue's kilometres.
    Plane,
    /// Kilometres along a line, and depth.
    Section,
}

const DEGREE_KM: f64 = EARTH_RADIUS_KM.to_radians();
/// Over more degrees of latitude than this, the scale from east to west changes visibly.
const EVEN_SCALE_DEG: f64 = 12.0;
/// Corners of an overlay that are nearer than this many pixels add bytes and nothing to see.
const FINEST_STEP: f64 = 0.7;

impl Plot {
    /// Says what the axes measure. Keys then go below, where they hide no event.
    pub(crate) fn on(self, ground: Ground) -> Self {
        Self { ground: Some(ground), ..self }
    }

    /// Adds the parts of `lines` that are in view, if this is a map. They lie over shading and under symbols.
    pub(crate) fn overlay(mut self, lines: &[Vec<[f64; 2]>]) -> Self {
        let Some(ground @ (Ground::Globe | Ground::Plane)) = self.ground else { return self };
        let (x, y) = self.limits();
        let view = [Interval::new(x.0, x.1), Interval::new(y.0, y.1)];
        let step = FINEST_STEP * view[1].width() / self.size.1;
        let mut parts = Vec::new();
        for line in lines {
            let points = line.iter().map(|&[x, y]| (x, y));
            if ground == Ground::Plane {
                add_visible_parts(points, view, step, &mut parts);
                continue;
            }
            for turn_deg in [-720.0, -360.0, 0.0, 360.0, 720.0] {
                let turned = unwrapped(points.clone()).map(|(x, y)| (x + turn_deg, y));
                add_visible_parts(turned, view, step, &mut parts);
            }
        }
        let is_shading = |mark: &Mark| matches!(mark.shape, Shape::Image(_) | Shape::Cells(_));
        let position = self.marks.iter().rposition(is_shading).map_or(0, |last| last + 1);
        let style = Style::new(Colour::BLACK).scale(0.45).opacity(0.75);
        self.marks.insert(position, Mark { shape: Shape::Lines(parts), style });
        self
    }

    /// The length of a `share` of the upright axis, and its unit.
    pub(super) fn length_on_ground(&self, share: f64) -> (f64, &'static str) {
        let (_, (start, end)) = self.limits();
        let span = (end - start).abs();
        match self.ground {
            Some(Ground::Globe) if span > 4.0 * EVEN_SCALE_DEG => (share * span, "°"),
            Some(Ground::Globe) => (share * span * DEGREE_KM, " km"),
            _ => (share * span, " km"),
        }
    }

    /// Draws a bar of a round length in the corner that hides least, if this is a map.
    pub(super) fn draw_scale_bar(&self, canvas: &mut Canvas) {
        let ((west, east), (south, north)) = self.limits();
        let (km_per_unit, proviso) = match self.ground {
            Some(Ground::Plane) => (1.0, String::new()),
            Some(Ground::Globe) => scale_of_longitude(south, north),
            _ => return,
        };
        let km_per_pixel = km_per_unit * (east - west) / self.size.0;
        let km = round_step(0.15 * self.size.0 * km_per_pixel);
        let label = match km {
            ..1.0 => format!("{:.*} m", decimals_of(1000.0 * km), 1000.0 * km),
            _ => format!("{km:.0} km{proviso}"),
        };
        let length = km / km_per_pixel;
        let size = (length.max(text_width(&label, 10.0)) + 10.0, 24.0);
        let (right, bottom) = (self.size.0 - size.0 - 4.0, self.size.1 - size.1 - 4.0);
        let (left, top) = self.emptiest([(4.0, bottom), (right, bottom), (4.0, 4.0), (right, 4.0)], size);
        let (middle, foot) = (left + size.0 / 2.0, top + size.1 - 4.0);
        let (start, end) = (middle - length / 2.0, middle + length / 2.0);
        let mut bar = Path::default();
        bar.add_open([(start, foot - 4.0), (start, foot), (end, foot), (end, foot - 4.0)]);
        canvas.path(Path::rectangle((left, top), size.0, size.1), Paint::fill(Colour::WHITE, 0.8));
        canvas.path(bar, Paint::stroke(Colour::BLACK, 1.2));
        canvas.text((middle, top + 8.0), &label, 10.0, Anchor::Middle, Colour::BLACK);
    }
}

/// Kilometres to a degree of longitude in the middle of a map, and words for where that holds if it matters.
fn scale_of_longitude(south: f64, north: f64) -> (f64, String) {
    let middle = (south + north) / 2.0;
    let (latitude, proviso) = match middle.round() {
        _ if north - south <= EVEN_SCALE_DEG => (middle, String::new()),
        _ if south < 0.0 && north > 0.0 => (0.0, " at the equator".into()),
        whole => (whole, format!(" at {}°{}", whole.abs(), if whole < 0.0 { 'S' } else { 'N' })),
    };
    (DEGREE_KM * latitude.to_radians().cos(), proviso)
}

/// Moves longitudes by whole turns, so that each step of a line goes the short way round.
pub(crate) fn unwrapped(points: impl Iterator<Item = Xy>) -> impl Iterator<Item = Xy> {
    points.scan(None, |previous: &mut Option<f64>, (x, y)| {
        let x = previous.map_or(x, |previous| x - 360.0 * ((x - previous) / 360.0).round());
        *previous = Some(x).filter(|x| x.is_finite());
        Some((x, y))
    })
}

fn add_visible_parts(
    line: impl Iterator<Item = Xy>,
    view: [Interval; 2],
    step: f64,
    parts: &mut Vec<Vec<Xy>>,
) {
    let mut points = line.peekable();
    let Some(mut from) = points.next() else { return };
    while let Some(to) = points.next() {
        if (to.0 - from.0).abs().max((to.1 - from.1).abs()) < step && points.peek().is_some() {
            continue;
        }
        if let Some([start, end]) = visible_part(from, to, view) {
            match parts.last_mut() {
                Some(part) if part.last() == Some(&start) => part.push(end),
                _ => parts.push(vec![start, end]),
            }
        }
        from = to;
    }
}

/// Narrows the share of the way from `from` to `to` that is within the view, one axis at a time.
fn visible_part(from: Xy, to: Xy, [x, y]: [Interval; 2]) -> Option<[Xy; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, change, range) in [(from.0, to.0 - from.0, x), (from.1, to.1 - from.1, y)] {
        if !change.is_finite() || (change == 0.0 && !range.contains(start)) {
            return None;
        }
        if change != 0.0 {
            let [a, b] = [range.low, range.high].map(|edge| (edge - start) / change);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    let at = |share: f64| ((1.0 - share) * from.0 + share * to.0, (1.0 - share) * from.1 + share * to.1);
    (enter < leave).then(|| [at(enter), at(leave)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Axis;

    fn overlaid(line: &[[f64; 2]]) -> Vec<Vec<Xy>> {
        let map = Plot::new(
            Axis::degrees(['W', 'E']).range(178.0, 182.0),
            Axis::degrees(['S', 'N']).range(0.0, 4.0),
        );
        match map.on(Ground::Globe).overlay(&[line.to_vec()]).marks.remove(0).shape {
            Shape::Lines(parts) => parts,
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn an_overlay_crosses_the_antimeridian_and_is_cut_at_the_frame() {
        assert_eq!(overlaid(&[[179.0, 1.0], [-179.0, 2.0]]), [[(179.0, 1.0), (181.0, 2.0)]]);
        assert_eq!(overlaid(&[[-176.0, 1.0], [176.0, 3.0]]), [[(182.0, 1.5), (178.0, 2.5)]]);
        assert!(overlaid(&[[-1.0, 1.0], [1.0, 2.0], [f64::NAN, 2.0]]).is_empty());
    }
}
