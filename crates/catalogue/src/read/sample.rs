//! The first rows of a table, as evidence of what its columns hold.

use super::numbers::{is_missing, is_nines, number};
use crate::Time;
use crate::time_text::{DateOrder, lacks_hours, parse_clock, parse_time};

/// Enough rows for a majority to mean something, and few enough to try several readings on.
pub(super) const SAMPLE_ROWS: usize = 200;

#[derive(Clone, Debug, Default)]
pub(super) struct Sample {
    pub(super) rows: Vec<Vec<String>>,
}

/// What most cells of a column are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Blank,
    Number,
    /// Dates, with no time of day but midnight.
    Date,
    /// Times of day.
    Clock,
    /// Dates with times of day.
    Stamp,
    /// Minutes and seconds such as `19:53.0`, which is how a spreadsheet saves a time with a fraction.
    ClockWithoutHours,
    Text,
}

impl Sample {
    pub(super) fn push(&mut self, cells: &[impl ToString]) {
        self.rows.push(cells.iter().map(ToString::to_string).collect());
    }

    /// The cells of a column that hold a value.
    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let cells = self.rows.iter().filter_map(move |row| row.get(column));
        cells.map(String::as_str).filter(|cell| !is_missing(cell))
    }

    /// The numbers of a column in increasing order, less marks such as -999.
    pub(super) fn numbers(&self, column: usize) -> Vec<f64> {
        let is_mark = |value: f64| is_nines(value) && !(0.0..9.95).contains(&value);
        let mut numbers: Vec<f64> = self.cells(column).filter_map(number).filter(|&v| !is_mark(v)).collect();
        numbers.sort_by(f64::total_cmp);
        numbers
    }

    /// The upper middle of a column's numbers, or 0 if it has none.
    pub(super) fn median(&self, column: usize) -> f64 {
        let numbers = self.numbers(column);
        numbers.get(numbers.len() / 2).copied().unwrap_or(0.0)
    }

    /// Whether at least half the cells that hold a value pass a test. A blank column does.
    pub(super) fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.cells(column).filter(|cell| test(cell)).count() >= self.cells(column).count()
    }

    /// Whether a column has values, and all are whole numbers from `least` to `most`.
    pub(super) fn counts(&self, column: usize, least: f64, most: f64) -> bool {
        let fits = |value: f64| value.fract() == 0.0 && (least..=most).contains(&value);
        self.cells(column).next().is_some() && self.cells(column).all(|cell| number(cell).is_some_and(fits))
    }

    pub(super) fn kind(&self, column: usize) -> Kind {
        let kinds: Vec<Kind> = self.cells(column).map(kind_of).collect();
        let count = |wanted: Kind| kinds.iter().filter(|&&kind| kind == wanted).count();
        let is_most = |count: usize| 2 * count > kinds.len();
        if kinds.is_empty() {
            Kind::Blank
        } else if is_most(count(Kind::Date) + count(Kind::Stamp)) {
            if count(Kind::Stamp) > 0 { Kind::Stamp } else { Kind::Date }
        } else {
            let plain = [Kind::Number, Kind::Clock, Kind::ClockWithoutHours];
            plain.into_iter().find(|&kind| is_most(count(kind))).unwrap_or(Kind::Text)
        }
    }
}

fn kind_of(cell: &str) -> Kind {
    let orders = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];
    let time = || orders.into_iter().find_map(|order| parse_time(cell, Some(order)).ok());
    let is_clock = || parse_clock(cell, 0.0).is_some();
    match cell {
        _ if number(cell).is_some() => Kind::Number,
        _ if lacks_hours(cell) => Kind::ClockWithoutHours,
        _ if cell.contains(':') && is_clock() => Kind::Clock,
        _ => match time().map(Time::is_midnight) {
            Some(true) => Kind::Date,
            Some(false) => Kind::Stamp,
            None if is_clock() => Kind::Clock,
            None => Kind::Text,
        },
    }
}
