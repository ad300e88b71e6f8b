//! Tables in text, with one row on each line.
//!
//! The first lines give the table its [`Shape`]: by a `header`, by one of the `signatures` of the fixed formats, or
//! else as bare columns. `scan` then cuts every line in that one way.

mod aligned;
mod header;
mod mend;
mod scan;
mod shape;
mod signatures;
mod split;

use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;
use seismetry_numeric::message;

use self::aligned::Aligned;
pub(super) use self::mend::mended;
pub(super) use self::scan::*;
pub(super) use self::shape::*;
pub(super) use self::split::*;
use super::cell::{BLANK, Cell};
use super::job::{MOST_COLUMNS, Wanted};
use super::numbers::{is_missing, magnitude_and_type, number};
use super::sniff::{PLACES, find_column, known_role, likely_role, unnamed};
use super::table::{Body, Line, Table};
use super::words::{key, lists};
use super::{Format, Job, Role, magnitude_order};
use crate::Error;

/// The header must be among this many lines.
pub(super) const LONGEST_PREAMBLE: usize = 1000;
/// The number of rows that show a table's shape.
const TRIAL_ROWS: usize = 30;
const SEPARATORS: &[u8] = b"\t;|, ";

pub(super) fn table<'a>(job: &Job<'_>, text: &'a str) -> Result<Table<'a>, Error> {
    // A line past the limit would cover a whole part.
    let parts = text.as_bytes().par_chunks(LONGEST_LINE / 2);
    let counts: Vec<usize> = parts.map(|part| memchr::memchr_iter(b'\n', part).count()).collect();
    let suspect = if counts.contains(&0) { text } else { "" };
    if let Some(index) = suspect.lines().position(|line| line.len() > LONGEST_LINE) {
        return Err(job.fault(Some(index + 1), "the line is longer than 1 MiB, which is the limit"));
    }
    let shape = shape_of(job, text, SEPARATORS)?;
    job.check_table(counts.iter().sum(), shape.names.len(), text.len())?;
    Ok(Table { shape, body: Body::Text(Text::Whole(text)) })
}

/// The table of a large file that starts with `head`, if it is one that can be read piece by piece.
pub(super) fn of_large<'a>(job: &Job<'_>, head: &str, path: &'a Path, bytes: usize) -> Option<Table<'a>> {
    let text = head.trim_start_matches('\u{feff}');
    let is_plain = job.format_of(text) == Format::Table && mended(text).is_none();
    let mut shape = is_plain.then(|| shape_of(job, text, SEPARATORS).ok())??;
    shape.bytes_before += head.len() - text.len();
    let lines = count_lines(head) * (bytes / head.len() + 1);
    job.check_table(lines, shape.names.len(), bytes).ok()?;
    Some(Table { shape, body: Body::Text(Text::File(path, bytes, lines)) })
}

/// The first lines of a text.
struct Head<'a> {
    text: &'a str,
    lines: Vec<&'a str>,
    separators: &'a [u8],
}

/// The shape of the table that a text starts with, whose cells are parted by one of `separators`.
pub(super) fn shape_of(job: &Job<'_>, text: &str, separators: &[u8]) -> Result<Shape, Error> {
    let mut head = Head { text, lines: text.lines().take(LONGEST_PREAMBLE).collect(), separators };
    head.lines.retain(|line| line.as_ptr().addr() - text.as_ptr().addr() < LONGEST_LINE);
    let (header, bare) = (head.header(job), head.bare_columns());
    let named = job.reader.format.filter(|format| !matches!(format, Format::Xlsx | Format::ExcelXml));
    let fixed = bare
        .as_ref()
        .filter(|_| matches!(job.wanted, Wanted::Events | Wanted::About(_)))
        .and_then(|it| head.fixed(it, named));
    let is_named = |it: &Shape| named.is_none_or(|named| [it.layout.format, Format::Table].contains(&named));
    // These have headers of their own, which do not name each column.
    let has_own = |it: &Shape| matches!(it.layout.format, Format::ScecDc | Format::Scsn | Format::NcaEqDd);
    let yields = |header: &Shape| header.layout.separator == Some(' ') && fixed.as_ref().is_some_and(has_own);
    let shape = match header {
        Some((header, true)) if is_named(&header) && !yields(&header) => Some(header),
        header => fixed.or(header.map(|header| header.0)).or(bare).filter(is_named),
    };
    let lack = message!("found no header, and no rows of numbers; name the format with ", [format]);
    shape.ok_or_else(|| job.fault(None, named.map_or(lack, |format| message!("the file is not {format}"))))
}

impl<'a> Head<'a> {
    /// The text from the start of a line on.
    fn from(&self, line: &str) -> &'a str {
        &self.text[line.as_ptr().addr() - self.text.as_ptr().addr()..]
    }

    /// The first lines from `start` on that are neither blank nor comments.
    fn filled(&self, start: usize) -> impl Iterator<Item = &'a str> {
        let lines = self.lines.iter().copied().skip(start);
        lines.filter(|line| line.contains(char::is_alphanumeric) && !is_comment(line)).take(TRIAL_ROWS)
    }

    /// A shape whose rows start with `body`.
    fn shape(&self, names: Vec<String>, separator: u8, body: &str) -> Shape {
        let (mut shape, before) = (Shape::new(Format::Table, names), self.text.len() - body.len());
        (shape.bytes_before, shape.lines_before) = (before, count_lines(&self.text[..before]));
        shape.layout.separator = Some(separator.into());
        shape
    }

    /// The shape of rows of numbers that have no names.
    fn bare_columns(&self) -> Option<Shape> {
        let mut rows =
            Vec::from_iter(self.lines.iter().copied().filter(|it| is_row(it)).take(4 * TRIAL_ROWS));
        let median = |rows: &[&str], measure: &dyn Fn(&str) -> usize| {
            let mut values = Vec::from_iter(rows.iter().map(|row| measure(row)));
            values.sort_unstable();
            values.get(values.len() / 2).copied()
        };
        let numbers = |row: &str, mark| cells_of(row, mark).iter().filter_map(Cell::number).count();
        let marks = self
            .separators
            .iter()
            .rev()
            .filter(|&&it| rows.iter().any(|row| it == b' ' || row.contains(char::from(it))));
        let first = &rows[..rows.len().min(TRIAL_ROWS)];
        let mark =
            *marks.max_by_key(|&&it| median(first, &|row| numbers(row, it))).or(self.separators.first())?;
        // Titles may have a few numbers too.
        let usual = median(first, &|row| numbers(row, mark))?;
        let width = median(&rows, &|row| cells_of(row, mark).len())?;
        let is_title = |row: &str| 2 * numbers(row, mark) <= usual && cells_of(row, mark).len() != width;
        rows.drain(..rows.iter().position(|row| !is_title(row)).filter(|_| usual > 0)?);
        // Rows that differ in length may end in words, such as the name of a place.
        let is_ragged = mark == b' ' && rows.iter().any(|row| cells_of(row, mark).len() != width);
        let free_from = median(&rows, &before_words).filter(|&free_from| is_ragged && free_from < width);
        let names = (0..free_from.map_or(width, |free_from| free_from + 1)).map(unnamed).collect();
        let shape = self.shape(names, mark, self.from(rows[0]));
        Some(Shape { lacks_names: true, has_free_end: free_from.is_some(), ..shape })
    }
}

/// The number of cells in a spaced row before its last words, which may start `8 km N of`.
fn before_words(row: &str) -> usize {
    let is_word = |text: &str| text.len() > 1 && text.starts_with(char::is_alphabetic) && !is_missing(text);
    let words = Vec::from_iter(row.split_ascii_whitespace());
    (4..words.len())
        .find(|&at| is_word(words[at]))
        .map_or(words.len(), |at| at - usize::from(words[at] == "km"))
}

/// Whether a line is mostly numbers, or has several with decimals, as rows do and headers and titles do not.
pub(super) fn is_row(line: &str) -> bool {
    let words = line.split([' ', '\t', ',', ';', '|', '"']).filter(|word| !word.is_empty()).take(200);
    let is_number =
        |it: &&str| it.trim_start_matches(['-', '+', '.']).starts_with(char::is_numeric) || *it == "NaN";
    let numbers = Vec::from_iter(words.clone().filter(is_number));
    let (count, decimals) = (numbers.len(), numbers.iter().filter(|word| word.contains('.')).count());
    (count >= 2 && 2 * count > words.count() || decimals >= 2 && count >= 3 || count >= 6)
        && !is_comment(line)
}
