//! Where a fault ends: a grid of cells in its plane, and for each column the top and the bottom.

use std::ops::Range;

use seismetry_numeric::Interval;

/// Columns along the strike, and rows down the dip.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub(crate) bounds: [Interval; 2],
    pub(crate) sides: [usize; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub(crate) grid: Grid,
    /// The top and the bottom where each column starts, and last where all end.
    ribs: Vec<Interval>,
}

const MOST_SIDES: [usize; 2] = [48, 12];
/// A cell with this share of the usual events counts by half, so that a few strays do not prolong a fault.
const FAINT: f64 = 0.03;
const GAP_COST: f64 = 0.25;

impl Grid {
    /// About so many `cells`, as square as may be, round the `places`.
    pub(crate) fn around(places: impl Iterator<Item = [f64; 2]>, cells: f64) -> Option<Self> {
        let mut bounds = [Interval::new(f64::INFINITY, f64::NEG_INFINITY); 2];
        for place in places {
            for (side, km) in bounds.iter_mut().zip(place) {
                *side = Interval::new(side.low.min(km), side.high.max(km));
            }
        }
        if bounds[0].width() <= 0.0 {
            return None;
        }
        let rows = match bounds[1].width() / bounds[0].width() {
            0.0 => 1,
            aspect => ((cells * aspect).sqrt().round() as usize).clamp(2, MOST_SIDES[1]),
        };
        Some(Self { bounds, sides: [((cells / rows as f64).round() as usize).clamp(2, MOST_SIDES[0]), rows] })
    }

    /// The same cells, and round them at least these margins.
    pub(crate) fn widened(self, margins_km: [f64; 2]) -> Self {
        let more = [0, 1].map(|axis| (margins_km[axis] / self.cell_km(axis)).ceil() as usize);
        let bounds = [0, 1].map(|axis| {
            let margin_km = more[axis] as f64 * self.cell_km(axis);
            Interval::new(self.bounds[axis].low - margin_km, self.bounds[axis].high + margin_km)
        });
        Self { bounds, sides: [0, 1].map(|axis| self.sides[axis] + 2 * more[axis]) }
    }

    pub(crate) fn cell_km(&self, axis: usize) -> f64 {
        self.bounds[axis].width() / self.sides[axis] as f64
    }

    pub(crate) fn cells(&self) -> usize {
        self.sides[0] * self.sides[1]
    }

    /// The column (axis 0) or the row of the nearest cell.
    #[inline]
    pub(crate) fn step(&self, place: [f64; 2], axis: usize) -> usize {
        let steps =
            (place[axis] - self.bounds[axis].low) / self.bounds[axis].width() * self.sides[axis] as f64;
        (steps as u32 as usize).min(self.sides[axis] - 1)
    }

    #[inline]
    pub(crate) fn index(&self, place: [f64; 2]) -> usize {
        self.step(place, 0) * self.sides[1] + self.step(place, 1)
    }

    /// For each column the rows that are part of the fault, from the events on it and beside it in each cell.
    ///
    /// A cell scores from -1 to 1 by whether the fault stands out there, and an empty one a little under 0. The
    /// fault is the run that scores most, so it crosses a gap only if there is enough of it on the other side.
    pub(crate) fn extent(&self, counts: &[[f64; 2]], longest_gap_km: f64) -> Vec<Range<usize>> {
        let [columns, rows] = self.sides;
        let occupied = || counts.iter().map(|&[on, _]| on).filter(|&on| on > 0.0);
        let faint = FAINT * occupied().sum::<f64>() / occupied().count() as f64;
        let score = |columns: Range<usize>, some_rows: Range<usize>| {
            let cells = (columns.len() * some_rows.len()) as f64;
            let pooled = columns.flat_map(|column| &counts[column * rows..][some_rows.clone()]);
            let (on, beside) = pooled.fold((0.0, 0.0), |sums, cell| (sums.0 + cell[0], sums.1 + cell[1]));
            (on - beside) / (on + beside + (cells * faint).max(1.0)) - GAP_COST
        };
        let along = best_run(
            (0..columns).map(|column| score(column..column + 1, 0..rows)),
            longest_gap_km / self.cell_km(0),
        );
        let down = |column: usize| {
            let near = column.saturating_sub(1)..columns.min(column + 2);
            best_run((0..rows).map(|row| score(near.clone(), row..row + 1)), longest_gap_km / self.cell_km(1))
        };
        (0..columns).map(|column| if along.contains(&column) { down(column) } else { 0..0 }).collect()
    }
}

/// The run of scores with the greatest sum (Kadane's algorithm), among those with no longer gap of negative ones.
fn best_run(scores: impl Iterator<Item = f64>, longest_gap: f64) -> Range<usize> {
    let (mut best, mut most) = (0..0, 0.0);
    let (mut start, mut sum, mut gap) = (0, 0.0, 0.0);
    for (index, score) in scores.enumerate() {
        if sum <= 0.0 || gap > longest_gap.max(1.0) {
            (start, sum) = (index, 0.0);
        }
        sum += score;
        gap = if score > 0.0 { 0.0 } else { gap + 1.0 };
        if sum > most {
            (best, most) = (start..index + 1, sum);
        }
    }
    best
}

impl Outline {
    /// The outline that holds the `places`. It runs straight across empty columns.
    pub(crate) fn around(places: impl Iterator<Item = [f64; 2]>, grid: Grid) -> Option<Self> {
        let mut ribs: Vec<Option<Interval>> = vec![None; grid.sides[0] + 1];
        for place in places {
            for rib in &mut ribs[grid.step(place, 0)..][..2] {
                let Interval { low, high } = rib.unwrap_or(Interval::new(place[1], place[1]));
                *rib = Some(Interval::new(low.min(place[1]), high.max(place[1])));
            }
        }
        let known = |index: usize| Some((index, ribs[index]?));
        let filled = (0..ribs.len()).map(|index| {
            let ((first, before), (last, after)) =
                ((0..=index).rev().find_map(known)?, (index..ribs.len()).find_map(known)?);
            Some(between(before, after, (index - first) as f64 / (last - first).max(1) as f64))
        });
        Some(Self { grid, ribs: filled.collect::<Option<_>>()? })
    }

    /// The top and the bottom at this distance along the strike, or at the nearer end.
    #[inline]
    pub(crate) fn rib(&self, along_km: f64) -> Interval {
        let columns = (along_km - self.grid.bounds[0].low) / self.grid.cell_km(0);
        let column = (columns as u32 as usize).min(self.grid.sides[0] - 1);
        between(self.ribs[column], self.ribs[column + 1], (columns - column as f64).clamp(0.0, 1.0))
    }

    /// The place at these shares of the length and of the width, with the edges' small steps evened out.
    pub(crate) fn smooth_place(&self, [along, down]: [f64; 2]) -> [f64; 2] {
        const TAPER: [f64; 5] = [1.0 / 9.0, 2.0 / 9.0, 3.0 / 9.0, 2.0 / 9.0, 1.0 / 9.0];
        let along_km = self.grid.bounds[0].low + along * self.grid.bounds[0].width();
        let down_km = |(step, share): (i32, f64)| {
            let rib = self.rib(along_km + f64::from(step) * self.grid.cell_km(0));
            share * (rib.low + down * rib.width())
        };
        [along_km, (-2..).zip(TAPER).map(down_km).sum()]
    }

    /// The area, or on a map the length.
    pub(crate) fn size(&self) -> f64 {
        let width_km = self.ribs.iter().map(|rib| rib.width()).sum::<f64>() / self.ribs.len() as f64;
        self.grid.bounds[0].width() * if width_km > 0.0 { width_km } else { 1.0 }
    }
}

#[inline]
fn between(a: Interval, b: Interval, share: f64) -> Interval {
    Interval::new(a.low + share * (b.low - a.low), a.high + share * (b.high - a.high))
}
