//! Tables with no header, in no known layout.

use seismetry_numeric::message;

use super::header::ways_to_cut;
use super::plan::{Plan, is_numeric_line};
use super::roles::roles;
use super::rows::{Cut, Rows, is_comment};
use crate::read::job::two_columns;
use crate::read::numbers::number;
use crate::read::sample::{SAMPLE_ROWS, Sample};
use crate::read::schema::{MOST_COLUMNS, Schema, unnamed};
use crate::read::{Format, Job};

/// The plan for a table whose columns the reader gives by number.
pub(super) fn numbered<'a>(job: &Job<'_>, body: &'a str) -> Option<Plan<'a>> {
    cuts(body)
        .find_map(|(cut, width)| plan(job, &Vec::from_iter((0..width).map(unnamed)), Rows::new(cut), body))
}

/// The plan for the commonest orders: a time, then latitude, longitude, depth and magnitude, which may also lead.
/// Unless the values bear that out, there is none.
pub(super) fn guess<'a>(job: &Job<'_>, text: &str, body: &'a str) -> Option<Plan<'a>> {
    cuts(body).find_map(|(cut, width)| {
        // Names that are not understood may well say something else.
        if follows_names(text, body, &cut, width) || job.wants_places_only {
            return None;
        }
        let (sample, has_free_end) = first_rows(&cut, width, body);
        let mut roles = roles(&sample, sample.rows.iter().map(Vec::len).min()?)?;
        let used = roles.iter().rposition(Option::is_some)? + 1;
        roles.resize(if has_free_end { used + 1 } else { width }, None);

        let name =
            |(column, role): (usize, &Option<&str>)| role.map_or_else(|| unnamed(column), str::to_owned);
        let names = Vec::from_iter(roles.iter().enumerate().map(name));
        let mut plan = plan(job, &names, Rows { has_free_end, ..Rows::new(cut) }, body)?;
        let order: Vec<_> = roles[..used].iter().map(|role| role.unwrap_or("(other)")).collect();
        let taken = format!("there is no header, so the columns were taken to be {}", order.join(", "));
        let numbers = two_columns("latitude=2", "longitude=3");
        let mut guess = message!("{taken}; if they are not, number them, as in ", (numbers));
        if job.reader.utc_offset.is_none() && order.iter().any(|role| matches!(*role, "time" | "hour")) {
            guess = message!((guess), "; times without a zone are UTC, unless ", [utc_offset], " gives one");
        }
        plan.schema.warnings.push(job.assumption(guess));
        Some(plan)
    })
}

/// Whether the line of `text` before `body` could be the header of rows of this width.
pub(super) fn follows_names(text: &str, body: &str, cut: &Cut, width: usize) -> bool {
    let before = text[..text.len() - body.len()].lines().rfind(|line| !line.trim().is_empty());
    let width_fits = |line| (width / 2..=width + 1).contains(&cut.cells(line).len());
    before.is_some_and(|line| !is_numeric_line(line) && width_fits(line))
}

/// The first rows, and whether they differ in length because they end in words, such as the name of a place.
fn first_rows(cut: &Cut, width: usize, body: &str) -> (Sample, bool) {
    let lines = body.lines().take(SAMPLE_ROWS).filter(|line| !is_comment(line));
    let mut rows: Vec<Vec<String>> =
        lines.map(|line| cut.cells(line).into_iter().map(String::from).collect()).collect();
    let is_row = |row: &Vec<String>| row.iter().filter(|cell| number(cell).is_some()).count() > 3;
    let ends_in_word = |row: &Vec<String>| row.last().is_some_and(|last| last.contains(char::is_alphabetic));
    let worded = || rows.iter().filter(|row| is_row(row) && ends_in_word(row));
    let has_free_end = 2 * worded().count() > rows.len() && worded().any(|row| row.len() != width);
    rows.retain(|row| if has_free_end { is_row(row) } else { row.len() == width });
    (Sample { rows }, has_free_end)
}

/// Each way to cut the first line, with its number of cells.
fn cuts(body: &str) -> impl Iterator<Item = (Cut, usize)> {
    let ways = ways_to_cut(body).into_iter().filter(|(cells, ..)| cells.len() <= MOST_COLUMNS);
    ways.map(|(cells, cut, _)| {
        (if matches!(cut, Cut::Spaces(_)) { Cut::Spaces(Vec::new()) } else { cut }, cells.len())
    })
}

fn plan<'a>(job: &Job<'_>, names: &[String], rows: Rows, body: &'a str) -> Option<Plan<'a>> {
    let schema = Schema::new(names, job, None).ok()?;
    Some(Plan { format: Format::Table, schema, rows, body }).filter(Plan::reads_most)
}
