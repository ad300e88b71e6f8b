//! The one shape that every format takes: named columns over rows of cells.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::batch::Batch;
use super::cell::Cell;
use super::records::Records;
pub(super) use super::text::{Shape, Text};
use super::values::Follower;
use super::{Column, Format, Job};
use crate::Error;

/// The rows that one thread reads at a time.
const PART_ROWS: usize = 1 << 14;
/// A sample has the first rows, and as many again from all through the table.
const FIRST_ROWS: usize = 300;
const EARLY_ROW: &str = "the row comes before the header";

pub(crate) struct Table<'a> {
    pub(super) shape: Shape,
    pub(super) body: Body<'a>,
}

pub(super) enum Body<'a> {
    Text(Text<'a>),
    Records(Box<Records<'a>>),
    Columns(Cow<'a, [(String, Column)]>),
}

/// What a line that is not blank turned out to be.
pub(crate) enum Line {
    Cells,
    Comment,
    Bad(String),
}

/// Takes a line's kind, its cells and its number.
pub(crate) trait Visit: FnMut(Line, &[Cell<'_>], usize) {}
impl<F: FnMut(Line, &[Cell<'_>], usize)> Visit for F {}

impl<'a> Table<'a> {
    pub(super) fn of_columns(format: Format, columns: Cow<'a, [(String, Column)]>) -> Result<Self, Error> {
        let events = columns.first().map_or(0, |(_, column)| column.len());
        if let Some((name, column)) = columns.iter().find(|(_, column)| column.len() != events) {
            return Err(Error::ColumnLength { column: name.clone(), values: column.len(), events });
        }
        let names = columns.iter().map(|(name, _)| name.trim().to_owned()).collect();
        Ok(Self { shape: Shape::new(format, names), body: Body::Columns(columns) })
    }

    /// Visits each line in turn.
    pub(super) fn for_each(&self, mut visit: impl Visit) {
        let shape = &self.shape;
        shape.early_rows.iter().for_each(|&line| visit(Line::Bad(EARLY_ROW.to_owned()), &[], line));
        let Body::Text(text) = self.body else { return self.visit(0..self.rows(), visit) };
        text.visit(shape, false, |kind, cells: &[Cell<'_>], line| {
            visit(kind, cells, shape.lines_before + line)
        });
    }

    /// The cells of the first rows, and of others from all through the table.
    pub(super) fn sample(&self) -> Vec<Vec<Cell<'static>>> {
        let (mut rows, count) = (Vec::new(), self.rows());
        let mut keep = |line, cells: &[Cell<'_>], _| {
            let is_row = matches!(line, Line::Cells) && !self.shape.is_decoration(cells);
            rows.extend(is_row.then(|| Vec::from_iter(cells.iter().map(Cell::owned))));
        };
        let later = (FIRST_ROWS..count).rev().step_by(count / FIRST_ROWS + 1);
        match self.body {
            Body::Text(text) => text.visit(&self.shape, true, keep),
            _ => (0..count.min(FIRST_ROWS)).chain(later).for_each(|row| self.visit(row..row + 1, &mut keep)),
        }
        rows
    }

    /// Reads all rows, in parallel.
    pub(super) fn batch(&self, job: &Job<'_>) -> Result<Batch, Error> {
        let follower = &Follower::new(&self.shape);
        let mut all = Batch::new(follower);
        self.shape.early_rows.iter().for_each(|&line| all.reject(line, EARLY_ROW.to_owned()));
        if let Body::Text(text) = self.body {
            return text
                .scan(job, follower, all)
                .ok_or_else(|| job.fault(None, "it cannot be read in parts"));
        }
        let part = |&start: &usize| {
            let (mut batch, rows) = (Batch::new(follower), start..self.rows().min(start + PART_ROWS));
            self.visit(rows, |kind, cells: &[Cell<'_>], line| batch.push(follower, kind, cells, line));
            batch
        };
        let starts = Vec::from_iter((0..self.rows()).step_by(PART_ROWS));
        for starts in starts.chunks(8 * rayon::current_num_threads()).inspect(|_| job.pulse()) {
            starts.par_iter().map(part).collect::<Vec<_>>().iter_mut().for_each(|it| all.extend_from(it, 0));
        }
        Ok(all)
    }

    /// The number of rows that are already cut into cells.
    fn rows(&self) -> usize {
        match &self.body {
            Body::Text(_) => 0,
            Body::Records(records) => records.len() - self.shape.lines_before,
            Body::Columns(columns) => columns.first().map_or(0, |(_, column)| column.len()),
        }
    }

    fn visit(&self, rows: Range<usize>, mut visit: impl Visit) {
        let (mut cells, shape) = (Vec::new(), &self.shape);
        for row in rows {
            let (mut kind, mut line) = (Line::Cells, row + 1);
            match &self.body {
                Body::Columns(columns) => cells.extend(columns.iter().map(|(_, column)| column.cell(row))),
                Body::Records(records) => {
                    (kind, line) = records.fill(shape.lines_before + row, shape, &mut cells)
                }
                Body::Text(_) => {}
            }
            visit(kind, &cells, line);
            cells.clear();
        }
    }
}
