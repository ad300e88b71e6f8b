//! A guess at how to read a text file, and its trial on the first rows.

use super::rows::{Line, Rows, Scratch, is_comment, is_decoration};
use crate::read::Format;
use crate::read::cells::{LONGEST_LINE, first_line};
use crate::read::row::Row;
use crate::read::sample::{SAMPLE_ROWS, Sample};
use crate::read::schema::Schema;

/// The header must be among this many lines.
const LONGEST_PREAMBLE: usize = 1000;
/// The number of rows on which a plan is tried.
pub(super) const TRIAL_ROWS: usize = 30;

pub(super) struct Plan<'a> {
    pub(super) format: Format,
    pub(super) schema: Schema,
    pub(super) rows: Rows,
    /// The text from the first row on.
    pub(super) body: &'a str,
}

/// How many of the first rows are events.
#[derive(Default)]
pub(super) struct Trial {
    pub(super) events: usize,
    rows: usize,
}

impl Plan<'_> {
    pub(super) fn trial(&self) -> Trial {
        self.rows.trial(&self.schema, self.body)
    }

    pub(super) fn reads_most(&self) -> bool {
        let Trial { events, rows } = self.trial();
        events > 0 && 2 * events >= rows
    }
}

impl Rows {
    pub(super) fn trial(&self, schema: &Schema, text: &str) -> Trial {
        let mut trial = Trial::default();
        self.visit_first(TRIAL_ROWS, schema, text, |row| {
            trial.rows += 1;
            trial.events += usize::from(row.is_some_and(Row::is_event));
        });
        trial
    }

    /// The first rows that have the shape of the schema.
    pub(super) fn sample(&self, schema: &Schema, text: &str) -> Sample {
        let mut sample = Sample::default();
        self.visit_first(SAMPLE_ROWS, schema, text, |row| {
            row.into_iter().filter(|row| !is_decoration(row)).for_each(|row| sample.push(row.cells));
        });
        sample
    }

    /// Calls `visit` with each of the first rows, or with `None` for a misshapen one.
    fn visit_first(
        &self,
        most: usize,
        schema: &Schema,
        mut text: &str,
        mut visit: impl FnMut(Option<&Row<'_>>),
    ) {
        let (mut visited, mut scratch, length) = (0, Scratch::default(), text.len());
        for _ in 0..LONGEST_PREAMBLE {
            if text.is_empty() || visited == most || length - text.len() > LONGEST_LINE {
                break;
            }
            let kind;
            (kind, text) = self.next(schema, text, &mut scratch);
            match kind {
                Line::Blank | Line::Comment => continue,
                Line::Cells => visit(Some(&Row::new(schema, &scratch.cells))),
                Line::Misshapen(_) => visit(None),
            }
            visited += 1;
        }
    }
}

/// The text from the start of each of the first lines, within the first MiB.
pub(super) fn starts_of_lines(text: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(text), |rest| Some(first_line(rest).1))
        .take_while(|rest| !rest.is_empty() && text.len() - rest.len() < LONGEST_LINE)
        .take(LONGEST_PREAMBLE)
}

/// Whether a line is mostly numbers, as rows are and headers and titles are not.
pub(super) fn is_numeric_line(line: &str) -> bool {
    let (mut all, mut numeric, mut leading) = (0, 0, 0);
    for word in line.split([' ', '\t', ',', ';', '|', '"', '\r']).filter(|word| !word.is_empty()) {
        all += 1;
        let is_number = word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit());
        numeric += usize::from(is_number || word.eq_ignore_ascii_case("nan"));
        leading += usize::from(numeric == all);
    }
    // Place names and labels can outnumber the numbers, so a line that opens with many is a row as well.
    let opens_with_many = leading >= 5 || leading == 4 && line.contains(':') && line.matches('.').count() > 1;
    (numeric >= 2 && 2 * numeric > all || opens_with_many) && !is_comment(line)
}
