//! Cutting the lines of a text file into rows of cells.

use std::borrow::Cow;
use std::ops::Range;

use super::aligned::fit_words;
use crate::event_type::spelt_out_for_isc;
use crate::read::Role;
use crate::read::cells::{Cells, find_words, first_line, split_delimited, word};
use crate::read::magnitude_order::{self, Candidate};
use crate::read::numbers::number;
use crate::read::recognise::is_standard;
use crate::read::row::Row;
use crate::read::schema::Schema;

/// How the rows of a text file are cut into cells.
#[derive(Clone, Debug)]
pub(super) struct Rows {
    pub(super) cut: Cut,
    /// Steps that bring the cells of a fixed layout into line with its names, or say that they do not fit.
    pub(super) adapt: Vec<fn(&mut Cells<'_>) -> bool>,
    /// Whether a row ends with an author, a type and a value for each of its magnitudes, as the ISC's do.
    pub(super) has_magnitude_groups: bool,
    /// Whether the last column takes the rest of the row, which may be nothing.
    pub(super) has_free_end: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Cut {
    Delimiter(u8),
    /// At spaces. With a header, where each name lies in its line.
    Spaces(Vec<Range<usize>>),
}

/// What a line turned out to be.
pub(super) enum Line {
    Blank,
    Comment,
    Cells,
    Misshapen(String),
}

/// Space that is used again for each row.
#[derive(Default)]
pub(super) struct Scratch<'a> {
    pub(super) cells: Cells<'a>,
    words: Vec<Range<usize>>,
}

impl Cut {
    /// The cells of one line as they stand.
    pub(super) fn cells<'a>(&self, line: &'a str) -> Cells<'a> {
        let (mut cells, mut words) = (Vec::new(), Vec::new());
        match self {
            Self::Delimiter(delimiter) => _ = split_delimited(line, *delimiter, &mut cells),
            Self::Spaces(_) => find_words(line, &mut words),
        }
        cells.extend(words.into_iter().map(|range| word(&line[range])));
        cells
    }
}

impl Rows {
    pub(super) fn new(cut: Cut) -> Self {
        Self { cut, adapt: Vec::new(), has_magnitude_groups: false, has_free_end: false }
    }

    /// Cuts the first row of `text` into `scratch`, and gives the text after it.
    #[inline]
    pub(super) fn next<'a>(
        &self,
        schema: &Schema,
        text: &'a str,
        scratch: &mut Scratch<'a>,
    ) -> (Line, &'a str) {
        let Scratch { cells, words } = scratch;
        // Our writer quotes an id that starts with `#`, and no other.
        let is_comment = is_comment(text) && !(text.starts_with(['/', '%']) && is_standard(&schema.names));
        let rest = match &self.cut {
            Cut::Delimiter(delimiter) if is_comment => {
                let (line, rest) = first_line(text);
                split_delimited(line.trim_start_matches('#'), *delimiter, cells);
                rest
            }
            Cut::Delimiter(delimiter) => split_delimited(text, *delimiter, cells),
            Cut::Spaces(header) => {
                let (line, rest) = first_line(text);
                find_words(line, words);
                if !header.is_empty() {
                    fit_words(schema, header, line, words);
                }
                cells.clear();
                cells.extend(words.iter().map(|range| word(&line[range.clone()])));
                rest
            }
        };
        let line = if is_comment {
            Line::Comment
        } else if cells.iter().all(|cell| cell.is_empty() || cell == "\u{1a}") {
            Line::Blank
        } else {
            self.check_shape(schema, cells)
        };
        (line, rest)
    }

    #[inline]
    fn check_shape(&self, schema: &Schema, cells: &mut Cells<'_>) -> Line {
        if self.has_magnitude_groups {
            choose_magnitude(schema, cells);
        }
        if self.has_free_end && cells.len() + 1 >= schema.names.len() {
            // A value is missing, and `8 km N of…` has moved up.
            if cells.get(schema.names.len() - 1).is_some_and(|cell| cell == "km") {
                return Line::Misshapen("the row lacks a value before the name of its place".to_owned());
            }
            let rest = cells.split_off(schema.names.len() - 1).join(" ");
            cells.push(Cow::Owned(rest));
        }
        let (found, expected) = (cells.len(), schema.names.len());
        let is_fixed = !self.adapt.is_empty();
        let fits = match self.cut {
            _ if is_fixed => self.adapt.iter().all(|adapt| adapt(cells)),
            _ if found >= expected => cells[expected..].iter().all(|cell| cell.is_empty()),
            // Spreadsheets drop the empty cells at the end of a row.
            Cut::Delimiter(_) => schema.used_columns().all(|column| column < found),
            Cut::Spaces(_) => false,
        };
        match (fits, is_fixed) {
            (true, _) => Line::Cells,
            (_, true) => Line::Misshapen(format!("the row's {found} fields do not fit the format")),
            _ => Line::Misshapen(format!("the row has {found} fields, but the table has {expected} columns")),
        }
    }
}

#[inline]
pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\u{feff}']);
    line.starts_with('#') && !line.starts_with("#N/A") || line.starts_with("% ") || line.starts_with("//")
}

/// A rule of dashes, or the header again, as when files are joined.
#[inline]
pub(super) fn is_decoration(row: &Row<'_>) -> bool {
    let is_rule = |cell: &str| cell.bytes().all(|byte| matches!(byte, b'-' | b'=' | b'+' | b':' | b' '));
    row.cells.iter().all(|cell| is_rule(cell)) || row.cells.iter().map(|cell| &**cell).eq(&row.schema.names)
}

/// Leaves the best of a row's groups of author, type and value, and then a list of them all.
fn choose_magnitude(schema: &Schema, cells: &mut Cells<'_>) {
    let first = schema.names.len() - 4;
    let Some(groups) = cells.get(first..).filter(|groups| groups.len() >= 3) else {
        return cells.resize(if cells.len() >= first { first + 4 } else { cells.len() }, Cow::Borrowed(""));
    };
    let author =
        schema.names.iter().position(|name| name.eq_ignore_ascii_case("author")).map(|column| &cells[column]);
    let candidates = groups.chunks_exact(3).map(|group| Candidate {
        value: number(&group[2]).unwrap_or(f64::NAN),
        scale: &group[1],
        is_own: Some(&group[0]) == author,
    });
    let best = first + 3 * magnitude_order::best(candidates.clone()).unwrap_or(0);
    let listing = magnitude_order::listing(candidates.filter(|candidate| !candidate.value.is_nan()));
    cells.drain(first..best);
    cells.truncate(first + 3);
    cells.push(Cow::Owned(listing));
    if let Some(event_type) = schema.column(Role::EventType).and_then(|column| cells.get_mut(column))
        && let Some(words) = spelt_out_for_isc(event_type)
    {
        *event_type = Cow::Borrowed(words);
    }
}
