//! The formats of location programs and bulletins, in which an event takes several lines or fixed columns.
//!
//! Each has a signature that tells it from other text, and a scan that sets the cells of a row for each event. A line
//! that is neither of an event nor of another kind that the format has is a rejected row.

mod card;
mod cmt;
mod hypoinverse;
mod isf;
mod jma;
mod keyed;
mod nordic;
mod phases;

use self::card::*;
use super::cell::Cell;
use super::magnitude_order::{self, Candidate};
use super::numbers::{is_missing, number, significant};
use super::records::Records;
use super::table::Table;
use super::text::{is_comment, is_row};
use super::{Format, Job, quoted};
use crate::{Error, Time};

/// A format, whether a file whose first filled lines are these is in it, and its scan.
type Bulletin = (Format, fn(&[&str]) -> bool, fn(Lines<'_>, &mut Records<'_>));

/// Lines, each after its number.
type Lines<'a> = std::iter::Zip<std::ops::RangeFrom<usize>, std::str::Lines<'a>>;

const BULLETINS: [Bulletin; 11] = [
    cmt::NDK,
    cmt::CMTSOLUTION,
    isf::ISF,
    keyed::NONLINLOC,
    phases::HYPODD,
    keyed::PYROCKO,
    phases::STP,
    nordic::NORDIC,
    jma::JMA,
    phases::VELEST,
    hypoinverse::HYPOINVERSE,
];

pub(super) fn detect(text: &str) -> Option<Format> {
    let head = &text[..(0..=text.len().min(1 << 16)).rfind(|&end| text.is_char_boundary(end))?];
    let head = Vec::from_iter(head.lines().filter(|line| !line.trim().is_empty()).take(100));
    BULLETINS.into_iter().find(|(_, is_it, _)| is_it(&head)).map(|(format, ..)| format)
}

/// The table of a text in `format`, if that is one of these.
pub(super) fn table<'a>(job: &'a Job<'a>, format: Format, text: &str) -> Option<Result<Table<'a>, Error>> {
    let (.., scan) = BULLETINS.into_iter().find(|bulletin| bulletin.0 == format)?;
    let mut records = Records::new(job, &["time"]);
    scan((1..).zip(text.lines()), &mut records);
    // If no line is an event, the rejections must still say why.
    let has_place = records.names.iter().any(|name| name == "x_km");
    ["latitude", "longitude"].into_iter().filter(|_| !has_place).for_each(|name| records.set(name, ""));
    if records.len() == 0 {
        return Some(Err(job.fault(None, format!("there is no event in the format {format} in it"))));
    }
    Some(records.table(format).map(|mut table| {
        (table.shape.is_fixed, table.shape.drops_blank_columns) = (true, true);
        table
    }))
}

impl Records<'_> {
    /// Rejects a line that a format has no place for, unless it is blank, a comment or a title.
    fn stray(&mut self, number: usize, line: &str) {
        let is_title = self.len() == 0 && !is_row(line);
        if line.contains(char::is_alphanumeric) && !is_comment(line) && !is_title {
            self.reject(number, "the format has no such line");
        }
    }

    /// Sets a cell for each of these names. Programs write 0 for an event that was given no id.
    fn set_words(&mut self, names: &str, words: &[&str]) {
        let cells = names.split(' ').zip(words).filter(|pair| *pair != ("id", &"0"));
        cells.for_each(|(name, word)| self.set(name, *word));
    }

    fn set_magnitude(&mut self, found: Option<(f64, &str)>) {
        self.set("mag", found.map(|found| found.0));
        self.set("mag_type", found.map_or("", |found| found.1));
    }
}
