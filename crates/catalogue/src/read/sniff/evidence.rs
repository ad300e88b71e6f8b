//! The name of a column and a sample of its cells, as evidence of what it holds.

use std::fmt;
use std::ops::RangeInclusive;

use super::*;

/// So many cells, from all through the sample, show what most are like.
const TELLING_CELLS: usize = 40;

pub(super) struct Evidence {
    /// Its position, from 0.
    pub(super) index: usize,
    pub(super) name: String,
    /// A cell for each row of the sample. It is empty if it holds no value.
    pub(super) cells: Vec<String>,
    /// If it holds numbers, those in increasing order, less marks such as -999.
    pub(super) numbers: Vec<f64>,
    pub(super) kind: Kind,
    pub(super) meaning: std::cell::Cell<Option<Meaning>>,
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
    /// Minutes and seconds such as `19:53.0`, which is what a spreadsheet leaves of `03:19:53.04`.
    CutClock,
    Text,
}

impl Evidence {
    pub(super) fn new(index: usize, name: &str, rows: &mut [Vec<Cell<'_>>]) -> Self {
        let cells = rows.iter().map(|row| row.get(index).filter(|cell| !cell.is_missing()));
        let step = cells.clone().flatten().count() / TELLING_CELLS + 1;
        let kinds = Vec::from_iter(cells.clone().flatten().step_by(step).map(kind_of));
        let count = |wanted| kinds.iter().filter(|&&kind| kind == wanted).count();
        let (dates, stamps) = (count(Kind::Date), count(Kind::Stamp));
        let kind = match [Kind::Number, Kind::Clock, Kind::CutClock].map(|kind| (kind, 2 * count(kind))) {
            _ if kinds.is_empty() => Kind::Blank,
            _ if 2 * (dates + stamps) > kinds.len() => [Kind::Stamp, Kind::Date][usize::from(dates > stamps)],
            counts => counts.iter().find(|found| found.1 > kinds.len()).map_or(Kind::Text, |found| found.0),
        };
        let numbers = sorted(cells.clone().flatten().filter(|_| kind == Kind::Number).flat_map(Cell::number));
        let text = |row: &mut Vec<Cell<'_>>| match row.get_mut(index).filter(|cell| !cell.is_missing()) {
            Some(Cell::Text(text)) => std::mem::take(text).into_owned(),
            other => other.map(|cell| cell.to_string()).unwrap_or_default(),
        };
        let cells = rows.iter_mut().map(text).collect();
        Self { index, name: name.to_owned(), cells, numbers, kind, meaning: None.into() }
    }

    /// The cells that hold a value.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// Whether at least half the cells that hold a value pass a test. A blank column does.
    pub(super) fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let telling = self.texts().step_by(self.texts().count() / TELLING_CELLS + 1);
        telling.map(|cell| if test(cell) { 1 } else { -1 }).sum::<i32>() >= 0
    }

    /// Whether it holds numbers, and all lie in a range.
    pub(super) fn within(&self, range: RangeInclusive<f64>) -> bool {
        [self.numbers.first(), self.numbers.last()].iter().all(|end| end.is_some_and(|it| range.contains(it)))
    }

    /// As [`within`](Self::within), for whole numbers.
    pub(super) fn counts(&self, range: RangeInclusive<f64>) -> bool {
        self.within(range) && self.numbers.iter().all(|value| value.fract() == 0.0)
    }

    pub(super) fn role(&self) -> Option<Role> {
        self.meaning.get().map(|meaning| meaning.role)
    }

    pub(super) fn basis(&self) -> Basis {
        self.meaning.get().map_or(Basis::Exact, |meaning| meaning.basis)
    }

    pub(super) fn give(&self, role: Role, basis: Basis) {
        self.meaning.set(basis.of(role));
    }

    /// The setting that gives it a role.
    pub(super) fn setting(&self, role: Role) -> Message {
        let number = self.index + 1;
        message!([column = "{role}={number}"])
    }
}

/// The column as a message names it.
impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_unnamed = self.name.is_empty() || self.name == unnamed(self.index);
        if is_unnamed { write!(f, "column {}", self.index + 1) } else { f.write_str(&quoted(&self.name)) }
    }
}

/// Numbers in increasing order, less marks such as -999.
pub(super) fn sorted(numbers: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut numbers = Vec::from_iter(numbers.filter(|&value| !is_magnitude_mark(value)));
    numbers.sort_by(f64::total_cmp);
    numbers
}

fn kind_of(cell: &Cell<'_>) -> Kind {
    let dated = |time: crate::Time| if time.is_midnight() { Kind::Date } else { Kind::Stamp };
    let text = match cell {
        Cell::Time(time) | Cell::Instant(time) => return dated(*time),
        Cell::Text(text) if text.len() > 60 || !text.contains(char::is_numeric) => return Kind::Text,
        Cell::Text(text) if cell.number().is_none() => text,
        _ => return Kind::Number,
    };
    let time = || date_formats(text).iter().find_map(|(_, format)| parse_time(text, format, 0.0));
    match (text.as_bytes(), parse_iso(text).or_else(time).or_else(|| parse_partial_date(text))) {
        ([b'0'..=b'5', _, b':', b'0'..=b'5', _, b'.' | b',', _], _) => Kind::CutClock,
        (_, time) => time.map(dated).or(parse_clock(text, 0.0).map(|_| Kind::Clock)).unwrap_or(Kind::Text),
    }
}
