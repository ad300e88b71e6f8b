//! Earthquakes on a map or a section: symbols while they can be told apart, and density beyond that.

use std::sync::Arc;

use seismetry_numeric::quantile;

use super::axis::decimals_of;
use super::crowd::{Grid, dot_scale, unrounded};
use super::marks::{MARKER_RADIUS, Shape};
use super::{ColourScale, Plot, Style, Xy, round_numbers};
use crate::Colour;
use crate::canvas::{Image, Pixel};

/// More symbols than this make a blot.
const MOST_SYMBOLS: usize = 3000;
/// How many of the largest events of a crowd are still drawn as symbols, over its density.
const SYMBOLS_IN_A_CROWD: usize = 60;
const LARGEST_RADIUS: f64 = 7.0;
const MOST_STARS: usize = 3;
/// An event this much smaller than the largest is an ordinary aftershock, and gets no star.
const STAR_MAGNITUDES: f64 = 0.8;
/// The room that a star and its label take, in pixels either way.
const LABEL_ROOM: Pixel = (52.0, 14.0);

impl Plot {
    /// Adds events, each perhaps with a magnitude, to axes of fixed ranges. The largest get a star.
    pub fn events(self, events: impl Iterator<Item = (Xy, Option<f64>)> + Clone) -> Self {
        let (place, area) = (self.placer(), Grid::new(self.size, f64::INFINITY));
        let shown = events.filter(|event| area.cell(place(event.0)).is_some());
        let (count, mut largest) = count_and_largest(shown.clone());
        if count <= MOST_SYMBOLS && !self.would_blot(shown.clone().map(|event| event.0), count) {
            let style = Style::new(Colour::BLUE).opacity(0.3).rimmed();
            let radius = (9.0 / (count as f64).powf(0.28)).min(2.2);
            let plain = shown.filter(|event| !event.1.is_some_and(f64::is_finite)).map(|event| event.0);
            let plot = self.markers(plain, style.clone().scale(radius / MARKER_RADIUS));
            return plot.symbols(&largest, radius, &style).stars(&largest);
        }
        // Events that tie at the cut are all left out, so that the symbols are complete above a magnitude.
        let cut = largest.get(SYMBOLS_IN_A_CROWD).map_or(f64::NEG_INFINITY, |event| event.1);
        largest.retain(|event| event.1 > cut);
        let shades =
            [Colour::SKY.towards(Colour::WHITE, 0.3), Colour::BLUE, Colour::from_channels([4, 12, 48])];
        let (plot, scale) = self.density(shown.map(|event| event.0), count, shades);
        let rings = Style::new(Colour::VERMILION).hollow();
        plot.colour_bar(&scale).symbols(&largest, 2.2, &rings).stars(&largest)
    }

    /// Adds events in grey to axes of fixed ranges, as a backdrop for other marks.
    pub fn faint_events(self, points: impl Iterator<Item = Xy> + Clone) -> Self {
        let shades = [
            Colour::GREY.towards(Colour::WHITE, 0.4),
            Colour::GREY,
            Colour::GREY.towards(Colour::BLACK, 0.6),
        ];
        match points.clone().count() {
            count @ ..=MOST_SYMBOLS => self.dots(points, Style::new(Colour::GREY).scale(dot_scale(count))),
            count => self.density(points, count, shades).0,
        }
    }

    /// Whether symbols would mostly lie on top of each other.
    fn would_blot(&self, points: impl Iterator<Item = Xy>, count: usize) -> bool {
        const SYMBOL_WIDTH: f64 = 4.0;
        const MOST_OVERLAPS: usize = 4;
        const FEWEST_FOR_DENSITY: usize = 1000;
        let mut is_first = Grid::new(self.size, SYMBOL_WIDTH).first_comers();
        let covered = points.map(self.placer()).filter(|&pixel| is_first(pixel)).count();
        count >= FEWEST_FOR_DENSITY && count > MOST_OVERLAPS * covered
    }

    /// Shades cells by the logarithm of their counts. Cells are finer for more points.
    fn density(
        self,
        points: impl Iterator<Item = Xy> + Clone,
        count: usize,
        shades: [Colour; 3],
    ) -> (Self, ColourScale) {
        let side = (100_000.0 / count as f64).powf(0.2).clamp(1.0, 2.0);
        let (place, grid) = (self.placer(), Grid::new(self.size, side));
        let mut counts = vec![0_u32; grid.len()];
        for pixel in unrounded(points.map(&place), side) {
            grid.cell(pixel).into_iter().for_each(|cell| counts[cell] += 1);
        }

        // A few stacked events must not take the whole scale.
        let filled: Vec<f64> = counts.iter().filter(|&&count| count > 0).map(|&count| count.into()).collect();
        let most = quantile(&filled, 0.998).unwrap_or(0.0).max(5.0);
        let (cell, unit) = self.length_on_ground(1.0 / grid.rows as f64);
        let label = format!("Events in a cell of {cell:.*}{unit}", decimals_of(cell / 10.0));
        let scale = ColourScale::log(label, 1.0, most).shades(shades);
        let level = |&count: &u32| if count == 0 { 0 } else { 1 + scale.level(count.into()) as u8 };
        let colours = (0..ColourScale::LEVELS).map(|level| scale.level_colour(level));
        let image = Image {
            columns: grid.columns,
            cells: counts.iter().map(level).collect(),
            palette: [Colour::WHITE].into_iter().chain(colours).collect(),
        };
        (self.with(Shape::Image(Arc::new(image)), Style::new(shades[1])), scale)
    }

    /// Circles that grow by one factor for each unit of magnitude, and their key. `events` are largest first.
    fn symbols(self, events: &[(Xy, f64)], least_radius: f64, style: &Style) -> Self {
        let Some(&(_, high)) = events.first() else { return self };
        // The few smallest would waste the range of sizes.
        let low = events[events.len() - 1 - events.len() / 50].1;
        let span = (high - low).max(2.0);
        let size = |mag: f64| {
            least_radius * (LARGEST_RADIUS / least_radius).powf((mag - low).max(0.0) / span) / MARKER_RADIUS
        };
        let plot = self.sized_markers(events.iter().map(|&(at, mag)| (at, size(mag))), style.clone());
        round_numbers(low, high, 3.5).fold(plot, |plot, (mag, label)| {
            plot.with(Shape::Sample, style.clone().scale(size(mag)).label(format!("M {label}")))
        })
    }

    /// Stars and magnitudes on the first of `events`, where they leave each other room.
    fn stars(self, events: &[(Xy, f64)]) -> Self {
        let Some(&(_, high)) = events.first() else { return self };
        // Of many that tie, none is the largest.
        let cut = events.get(MOST_STARS).map_or(f64::NEG_INFINITY, |event| event.1);
        let place = self.placer();
        let collide =
            |a: Pixel, b: Pixel| (a.0 - b.0).abs() < LABEL_ROOM.0 && (a.1 - b.1).abs() < LABEL_ROOM.1;
        let (mut plot, mut starred) = (self, Vec::new());
        for &(at, mag) in events.iter().take_while(|event| event.1 > cut.max(high - STAR_MAGNITUDES)) {
            if !starred.iter().any(|&larger| collide(place(larger), place(at))) {
                plot = plot.label(at, format!("M {mag:.1}").replace('-', "−"));
                starred.push(at);
            }
        }
        if starred.is_empty() {
            return plot;
        }
        plot.with(Shape::Stars(starred), Style::new(Colour::from_channels([255, 221, 51])).label("Largest"))
    }
}

/// The number of events, and those that could be symbols, largest first. The rest are never held.
fn count_and_largest(events: impl Iterator<Item = (Xy, Option<f64>)>) -> (usize, Vec<(Xy, f64)>) {
    let keep_largest = |events: &mut Vec<(Xy, f64)>| {
        events.sort_by(|a, b| b.1.total_cmp(&a.1));
        events.truncate(MOST_SYMBOLS);
    };
    let (mut count, mut largest, mut least) = (0, Vec::new(), f64::NEG_INFINITY);
    for (at, mag) in events {
        count += 1;
        largest.extend(mag.filter(|mag| mag.is_finite() && *mag > least).map(|mag| (at, mag)));
        if largest.len() == 2 * MOST_SYMBOLS {
            keep_largest(&mut largest);
            least = largest[MOST_SYMBOLS - 1].1;
        }
    }
    keep_largest(&mut largest);
    (count, largest)
}
