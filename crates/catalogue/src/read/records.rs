//! Rows that are put together cell by cell, as those of JSON, XML, bulletins and sheets are.

use foldhash::HashMap;

use super::cell::{BLANK, Cell};
use super::job::{MOST_COLUMNS, MOST_ROWS};
use super::table::{Body, Line, Table};
use super::text::{Shape, is_comment};
use super::{Format, Job};
use crate::texts::Texts;
use crate::{Error, Warning};

/// It keeps to the limits itself. Past one it takes nothing more, and [`check`](Self::check) says why.
pub(super) struct Records<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) names: Vec<String>,
    /// What the user should hear of the whole file.
    pub(super) warnings: Vec<Warning>,
    positions: HashMap<String, usize>,
    /// For each column, its texts, and its cells of other types.
    columns: Vec<(Texts, Vec<Cell<'static>>)>,
    /// The line on which each row starts, and the reason if it is no event.
    rows: Vec<(usize, Option<Box<str>>)>,
    /// The column after the one last set. Records nearly always have the same names in the same order.
    expected: usize,
    cells: usize,
    bytes: usize,
    refusal: Option<Error>,
}

impl<'a> Records<'a> {
    /// Records whose first columns have these names.
    pub(super) fn new(job: &'a Job<'a>, first: &[&str]) -> Self {
        let (names, warnings, positions, columns, rows, expected, cells, bytes, refusal) = Default::default();
        let mut records =
            Self { job, names, warnings, positions, columns, rows, expected, cells, bytes, refusal };
        first.iter().for_each(|name| records.set(name, ""));
        records
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Sets a cell of the row that is being added, unless it has a value already.
    #[inline]
    pub(super) fn set<'c>(&mut self, name: &str, cell: impl Into<Cell<'c>>) {
        let is_expected = self.names.get(self.expected).is_some_and(|expected| expected == name);
        let known = if is_expected { Some(self.expected) } else { self.positions.get(name).copied() };
        let column = known.unwrap_or(self.names.len());
        if known.is_none() && self.refusal.is_none() {
            self.positions.insert(name.to_owned(), column);
            self.names.push(name.to_owned());
        }
        self.expected = if column + 1 < self.names.len() { column + 1 } else { 0 };
        self.set_at(column, cell.into());
    }

    /// As [`set`](Self::set), for a column that is known by its position from 0.
    #[inline]
    pub(super) fn set_at(&mut self, column: usize, cell: Cell<'_>) {
        if column >= self.columns.len() && self.has_room(column.saturating_add(1)) {
            self.columns.resize_with(column + 1, Default::default);
        }
        let row = self.rows.len();
        let Some((texts, typed)) = self.columns.get_mut(column).filter(|_| self.refusal.is_none()) else {
            return;
        };
        match cell {
            _ if cell == BLANK || typed.len() > row || !texts.get(row).is_empty() => return,
            Cell::Text(text) => {
                self.bytes += text.len();
                texts.set(row, &text);
            }
            other => {
                self.bytes += size_of::<Cell<'_>>();
                typed.resize(row, BLANK);
                typed.push(other.owned());
            }
        }
        self.cells += 1;
    }

    /// Ends the row that starts on this line.
    pub(super) fn end(&mut self, line: usize) {
        self.finish(line, Ok(()));
    }

    /// Ends a row that is no event.
    pub(super) fn reject(&mut self, line: usize, cause: impl Into<String>) {
        self.finish(line, Err(cause.into()));
    }

    /// Ends a row, which is no event if there is a cause against it.
    pub(super) fn finish(&mut self, line: usize, outcome: Result<(), String>) {
        if self.has_room(self.columns.len()) {
            self.rows.push((line, outcome.err().map(String::into_boxed_str)));
        }
        if self.rows.len().is_multiple_of(1000) {
            self.job.pulse();
        }
        if self.rows.len().is_power_of_two() && self.refusal.is_none() {
            // Room for as many rows again, and for their events.
            let bytes = self.bytes + self.rows.len() * (100 + 4 * self.columns.len());
            self.refusal = self.job.check_room(4 * bytes).err();
        }
    }

    /// Adds a warning, unless it is there.
    pub(super) fn warn(&mut self, warning: Warning) {
        self.warnings.extend((!self.warnings.contains(&warning)).then_some(warning));
    }

    pub(super) fn check(&mut self) -> Result<(), Error> {
        self.refusal.take().map_or(Ok(()), Err)
    }

    pub(super) fn table(mut self, format: Format) -> Result<Table<'a>, Error> {
        self.check()?;
        let (names, warnings) = (std::mem::take(&mut self.names), std::mem::take(&mut self.warnings));
        let mut shape = Shape::new(format, names);
        shape.warnings = warnings;
        Ok(Table { shape, body: Body::Records(self.into()) })
    }

    /// Puts the cells of a row in `cells`, and gives its kind and its line.
    pub(super) fn fill<'r>(&'r self, row: usize, shape: &Shape, cells: &mut Vec<Cell<'r>>) -> (Line, usize) {
        let cell = |(texts, typed): &'r (Texts, Vec<Cell<'static>>)| match texts.get(row) {
            "" => typed.get(row).cloned().unwrap_or(BLANK),
            text => text.into(),
        };
        cells.extend(self.columns.iter().map(cell));
        let kind = match &self.rows[row].1 {
            Some(cause) => Line::Bad(cause.to_string()),
            None if shape.layout.sheet.is_none() => Line::Cells,
            None if cells.first().is_some_and(|first| is_comment(&first.text())) => Line::Comment,
            None => shape.fit(cells),
        };
        (kind, self.rows[row].0)
    }

    fn has_room(&mut self, columns: usize) -> bool {
        let cause = match self.rows.len() {
            _ if self.refusal.is_some() => return false,
            _ if columns > MOST_COLUMNS => format!("there are more than {MOST_COLUMNS} columns"),
            MOST_ROWS.. => format!("there are more than {MOST_ROWS} rows"),
            rows if rows * columns > (100 * self.cells).max(1 << 24) => {
                "there are 100 empty cells to each filled one".into()
            }
            // A workbook's shared strings let a small file stand for a vast table.
            _ if self.bytes > (64 << 20) + 10_000 * self.cells => "the cells hold 10,000 bytes each".into(),
            _ => return true,
        };
        self.refusal = Some(self.job.fault(None, format!("{cause}, which is the limit")));
        false
    }
}
