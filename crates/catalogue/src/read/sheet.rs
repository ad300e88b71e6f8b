//! The sheets of a workbook. Each becomes tab-separated text, line for row, and is read as any table is.

use super::batch::Batch;
use super::schema::MOST_COLUMNS;
use super::{Job, quoted, table};
use crate::Error;

/// The most rows that Excel allows a sheet.
const MOST_ROWS: usize = 1 << 20;
/// Shared strings and far cells let a small file stand for a vast table.
const LARGEST_TEXT: usize = 1 << 30;

#[derive(Default)]
pub(super) struct Sheet {
    /// The text of each row, and the column that it has reached.
    rows: Vec<(String, usize)>,
    last_column: usize,
    cells: usize,
    bytes: usize,
}

impl Sheet {
    /// Sets a cell, counting from 0. The cells of a row must come in order.
    pub(super) fn set(&mut self, row: usize, column: usize, text: &str) -> Result<(), String> {
        if text.is_empty() {
            return Ok(());
        } else if row >= MOST_ROWS || column >= MOST_COLUMNS {
            return Err(format!("a sheet is past the limit of {MOST_ROWS} rows or {MOST_COLUMNS} columns"));
        }
        self.rows.resize(self.rows.len().max(row + 1), Default::default());
        let (line, reached) = &mut self.rows[row];
        if column <= *reached && !line.is_empty() {
            return Err(format!("the cells of row {} are out of order", row + 1));
        }
        let before = line.len();
        line.extend((*reached..column).map(|_| '\t'));
        let text = text.replace(['\n', '\r', '\t'], " ");
        if text.trim_start().starts_with(['"', '=']) {
            line.extend(["\"", &text.replace('"', "\"\""), "\""]);
        } else {
            line.push_str(&text);
        }
        *reached = column;
        self.last_column = self.last_column.max(column);
        self.cells += 1;
        self.bytes += line.len() - before;
        if self.bytes > LARGEST_TEXT.min((16 << 20) + 1000 * self.cells) {
            return Err(
                "a sheet holds more than 1 GiB of text, or 1000 bytes a cell, which is the limit".into()
            );
        }
        Ok(())
    }

    pub(super) fn read(self, job: &Job<'_>) -> Result<Batch, Error> {
        let (rows, columns) = (self.rows.len(), self.last_column + 1);
        if rows * columns > (1 << 24).max(100 * self.cells) {
            let cause = format!(
                "a sheet reaches to row {rows} and column {columns}, and is past the limit of 100 empty cells to \
                 each filled one; delete its far cells"
            );
            return Err(job.fault(None, cause));
        }
        job.check_room(self.bytes + rows * columns)?;
        // A sheet does not store the empty cells at the end of a row.
        let mut text = String::with_capacity(self.bytes + rows * columns);
        for (line, reached) in self.rows {
            text.push_str(&line);
            text.extend((reached..self.last_column).map(|_| '\t').chain(['\n']));
        }
        Ok(table::read(job, &text)?.1)
    }
}

/// The first of these sheets that holds a catalogue. `next` gives each with its name, as far as it could be read.
pub(super) fn first_catalogue(
    job: &Job<'_>,
    mut next: impl FnMut() -> Result<Option<(String, Result<Sheet, Error>)>, Error>,
) -> Result<Batch, Error> {
    let (mut found, mut first_error) = (None, None);
    while let Some((name, sheet)) = next()? {
        let name = quoted(&name);
        match (sheet.and_then(|sheet| sheet.read(job)), &mut found) {
            (Ok(batch), None) => found = Some((name, batch)),
            (Ok(_), Some((first, batch))) => {
                let choice =
                    format!("read the sheet {first}, but not {name}; save that as a file of its own");
                batch.warnings.push(job.choice(choice));
            }
            (Err(error), _) => _ = first_error.get_or_insert(error),
        }
    }
    let none = || first_error.unwrap_or_else(|| job.fault(None, "the workbook has no sheets"));
    found.map(|found| found.1).ok_or_else(none)
}
