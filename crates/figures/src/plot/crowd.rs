//! Keeping a plot of any number of points small and quick.

use seismetry_numeric::median;

use super::{Axis, Xy};
use crate::Colour;
use crate::canvas::{Image, Pixel};

/// Fewer points than this are kept whole.
const CROWD: usize = 100_000;
/// Cells along each axis, of which each keeps one point. That is finer than any dot.
const THINNING_CELLS: usize = 1500;
/// Cells of an image of dots to a pixel: about 300 to the inch.
const FINENESS: f64 = 3.0;
/// Bounds the memory of a plot of any size.
const MOST_CELLS_ALONG: usize = 4000;

/// Equal cells over the area inside a plot's axes.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) columns: usize,
    pub(super) rows: usize,
    cells_per_pixel: (f64, f64),
}

impl Grid {
    /// Cells of about `side` pixels.
    pub(super) fn new((width, height): Pixel, side: f64) -> Self {
        let [columns, rows] =
            [width, height].map(|pixels| ((pixels / side) as usize).clamp(1, MOST_CELLS_ALONG));
        Self { columns, rows, cells_per_pixel: (columns as f64 / width, rows as f64 / height) }
    }

    pub(super) fn len(self) -> usize {
        self.columns * self.rows
    }

    /// The position of a pixel's cell, row by row, if it is in the area or on its edge.
    #[inline]
    pub(super) fn cell(self, (x, y): Pixel) -> Option<usize> {
        let (column, row) = (x * self.cells_per_pixel.0, y * self.cells_per_pixel.1);
        let within = |at: f64, count: usize| (-1e-6..=count as f64 + 1e-6).contains(&at);
        (within(column, self.columns) && within(row, self.rows)).then(|| {
            (row as usize).min(self.rows - 1) * self.columns + (column as usize).min(self.columns - 1)
        })
    }

    /// A test that passes the first pixel in each cell.
    pub(super) fn first_comers(self) -> impl FnMut(Pixel) -> bool {
        let mut is_taken = vec![false; self.len()];
        move |pixel| self.cell(pixel).is_some_and(|cell| !std::mem::replace(&mut is_taken[cell], true))
    }
}

/// A [`Style::scale`](crate::Style::scale) for this many dots. Smaller dots keep the structure of a crowded map in view.
pub fn dot_scale(points: usize) -> f64 {
    (20_000.0 / points as f64).powf(0.25).clamp(0.6, 3.0)
}

/// Drops the points of a crowd that others would hide.
pub(super) fn thinned(mut points: Vec<Xy>, x: &Axis, y: &Axis) -> Vec<Xy> {
    if points.len() > CROWD {
        let across = x.limits(points.iter().map(|point| point.0), 0.0);
        let up = y.limits(points.iter().map(|point| point.1), 0.0);
        let share =
            |axis: &Axis, (start, end): (f64, f64), value| (axis.transform(value) - start) / (end - start);
        let grid = Grid::new((1.0, 1.0), 1.0 / THINNING_CELLS as f64);
        let mut is_first = grid.first_comers();
        points.retain(|point| {
            let at = (share(x, across, point.0), share(y, up, point.1));
            // Equal scales may yet widen an axis to show what is beyond its range.
            is_first(at) || grid.cell(at).is_none()
        });
        points.shrink_to_fit();
    }
    points
}

/// Spreads rounded positions over their step, if that is near the `side` of a cell.
///
/// Cells would otherwise hold one row of the rounding and two by turns, which shows as false stripes.
/// A coarser step is left to be seen.
pub(super) fn unrounded(
    pixels: impl Iterator<Item = Pixel> + Clone,
    side: f64,
) -> impl Iterator<Item = Pixel> {
    const SAMPLE: usize = 20_000;
    /// Multiples of this pair fill a square evenly: the inverse of the plastic number, and its square.
    const SCATTER: Pixel = (0.754_877_666_246_693, 0.569_840_290_998_053);
    let step = |coordinate: fn(Pixel) -> f64| {
        let mut values: Vec<f64> = pixels.clone().take(SAMPLE).map(coordinate).collect();
        values.sort_unstable_by(f64::total_cmp);
        let gaps: Vec<f64> =
            values.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 1e-6).collect();
        median(&gaps).filter(|&step| step < 2.0 * side).unwrap_or(0.0)
    };
    let steps = (step(|pixel| pixel.0), step(|pixel| pixel.1));
    pixels.enumerate().map(move |(index, (x, y))| {
        let shift = |factor: f64| (index as f64 * factor).fract() - 0.5;
        (x + steps.0 * shift(SCATTER.0), y + steps.1 * shift(SCATTER.1))
    })
}

/// Dots of this `width` as an image of the area.
pub(super) fn stamped(dots: &[Pixel], width: f64, colour: Colour, area: Pixel) -> Image {
    let grid = Grid::new(area, 1.0 / FINENESS);
    let radius = (FINENESS * width / 2.0).min(20.0);
    let steps = || -(radius as i32)..=radius as i32;
    let disc: Vec<Pixel> = steps()
        .flat_map(|x| steps().map(move |y| (f64::from(x), f64::from(y))))
        .filter(|(x, y)| x.hypot(*y) <= radius)
        .map(|(x, y)| (x / grid.cells_per_pixel.0, y / grid.cells_per_pixel.1))
        .collect();
    let mut cells = vec![0; grid.len()];
    for (x, y) in dots {
        let covered = disc.iter().filter_map(|(right, down)| grid.cell((x + right, y + down)));
        covered.for_each(|cell| cells[cell] = 1);
    }
    Image { columns: grid.columns, cells, palette: vec![Colour::WHITE, colour] }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_positions_make_no_stripes() {
        let rows = (0..60_000).map(|index| (0.5, 0.35 + 0.7 * f64::from(index % 31)));
        let mut counts = [0.0_f64; 22];
        unrounded(rows, 1.0).for_each(|(_, y)| counts[y as usize] += 1.0);
        let even = 60_000.0 / (31.0 * 0.7);
        assert!(counts[..21].iter().all(|count| (count / even - 1.0).abs() < 0.02), "{counts:?}");
    }
}
