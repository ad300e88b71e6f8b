//! A map of rates from simulated events.
//!
//! Most cells of a map get no event in any simulation, and yet their rate is not zero. So the events are shared out from
//! the top: the map among its quarters, each of those among its own, and so on. At each step a few made-up events, spread
//! by area, join the real ones. Where events are many they decide, and where they are few the rate is smooth.

use std::ops::Range;

use ndarray::{Array2, s};

/// The simulated events in each cell of a grid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RateGrid {
    /// The area of each cell that lies in the window, in any unit.
    pub areas: Array2<f64>,
    /// The number of events in each cell, summed over the simulations so far.
    pub counts: Array2<f64>,
}

/// One for each quarter.
const MADE_UP_EVENTS: f64 = 4.0;

impl RateGrid {
    /// Cells with these areas in the window, and no events.
    pub fn new(areas: Array2<f64>) -> Self {
        Self { counts: Array2::zeros(areas.raw_dim()), areas }
    }

    /// The mean count in each cell, if there were so many simulations. It is above zero wherever the area is.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_etas::RateGrid;
    /// use seismetry_etas::ndarray::Array2;
    ///
    /// // A hundred simulations put all their 96 events in one of four equal cells.
    /// let mut grid = RateGrid::new(Array2::ones((2, 2)));
    /// grid.counts[[0, 0]] = 96.0;
    /// let expected = grid.expected(100);
    ///
    /// assert!((expected.sum() - 0.96).abs() < 1e-12 && expected[[1, 1]] > 0.0);
    /// ```
    pub fn expected(&self, simulations: usize) -> Array2<f64> {
        let mut expected = Array2::zeros(self.areas.raw_dim());
        let (rows, columns) = self.areas.dim();
        self.share([0..rows, 0..columns], self.counts.sum().max(0.5) / simulations as f64, &mut expected);
        expected
    }

    fn share(&self, [rows, columns]: [Range<usize>; 2], events: f64, expected: &mut Array2<f64>) {
        let sums = |[rows, columns]: &[Range<usize>; 2]| {
            [&self.counts, &self.areas].map(|all| all.slice(s![rows.clone(), columns.clone()]).sum())
        };
        let [count, area] = sums(&[rows.clone(), columns.clone()]);
        if area > 0.0 && rows.len() * columns.len() == 1 {
            expected[[rows.start, columns.start]] = events;
        } else if area > 0.0 {
            let halves = |all: &Range<usize>| {
                [all.start..all.start.midpoint(all.end), all.start.midpoint(all.end)..all.end]
            };
            for quarter in
                halves(&rows).into_iter().flat_map(|rows| halves(&columns).map(|it| [rows.clone(), it]))
            {
                let [own_count, own_area] = sums(&quarter);
                let share = (own_count + MADE_UP_EVENTS * own_area / area) / (count + MADE_UP_EVENTS);
                self.share(quarter, events * share, expected);
            }
        }
    }
}
