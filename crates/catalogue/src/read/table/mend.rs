//! Undoing what editors, spreadsheets and web pages do to a table.

use super::plan::{TRIAL_ROWS, starts_of_lines};
use super::rows::Cut;
use crate::read::cells::first_line;

/// The text as it was, if it shows signs of damage.
pub(super) fn mended(text: &str) -> Option<String> {
    if is_one_column(text) {
        return Some(unquote_lines(text));
    }
    if is_lined_up_with_tabs(text) {
        return Some(text.lines().map(|line| between_tabs(line).join("\t") + "\n").collect());
    }
    let is_padded = |line: &str| line.contains("\u{a0}\u{a0}") && !line.contains([',', ';', '\t', '|']);
    text.lines().take(TRIAL_ROWS).any(is_padded).then(|| text.replace('\u{a0}', " "))
}

/// Whether tabs are doubled for looks: the lines differ in their tabs, and agree in the cells that hold something.
fn is_lined_up_with_tabs(text: &str) -> bool {
    let lines = || starts_of_lines(text).map(|rest| first_line(rest).0).take(TRIAL_ROWS);
    let shapes: Vec<_> = lines().map(|line| (between_tabs(line).len(), line.matches('\t').count())).collect();
    let shapes: Vec<_> = shapes.into_iter().filter(|&(cells, _)| cells > 2).collect();
    lines().any(|line| line.trim().contains("\t\t"))
        && shapes.iter().all(|shape| shape.0 == shapes[0].0)
        && shapes.iter().any(|shape| shape.1 != shapes[0].1)
}

fn between_tabs(line: &str) -> Vec<&str> {
    line.split('\t').filter(|cell| !cell.trim().is_empty()).collect()
}

/// A spreadsheet that expects another delimiter puts each line in one cell, and saves that in quotes.
fn is_one_column(text: &str) -> bool {
    let is_quoted_row = |line: &str| {
        let cells = Cut::Delimiter(b',').cells(line.trim_end_matches([';', '\r']));
        line.starts_with('"')
            && matches!(&cells[..], [cell] if cell.matches([',', ';']).count() >= 2 && line.len() > cell.len() + 1)
    };
    text.lines().take(3).filter(|line| is_quoted_row(line)).count() >= text.lines().take(3).count().max(2)
}

fn unquote_lines(text: &str) -> String {
    let unquoted = |line: &str| {
        let inside =
            line.trim_end_matches([';', '\r']).strip_prefix('"').and_then(|line| line.strip_suffix('"'));
        inside.map_or_else(|| line.to_owned(), |inside| inside.replace("\"\"", "\"")) + "\n"
    };
    text.lines().map(unquoted).collect()
}
