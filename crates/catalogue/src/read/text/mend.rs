//! Undoing what editors, spreadsheets and web pages do to a table.

use super::*;

/// The text as it was, if it shows signs of damage.
pub(crate) fn mended(text: &str) -> Option<String> {
    let first = Vec::from_iter(text.lines().take(TRIAL_ROWS).take_while(|line| line.len() < LONGEST_LINE));
    let each_line = |mend: fn(&str) -> String| Some(text.lines().map(|line| mend(line) + "\n").collect());
    // A spreadsheet that expects another delimiter puts each line in one cell, and saves that in quotes.
    if first.len() > 1 && first.iter().take(3).all(|line| unquoted(line).is_some()) {
        return each_line(|line| unquoted(line).unwrap_or_else(|| line.to_owned()));
    }
    // Tabs are doubled for looks if the lines differ in their tabs, and agree in the cells that hold something.
    let mut shapes =
        Vec::from_iter(first.iter().map(|it| (between_tabs(it).len(), it.matches('\t').count())));
    shapes.retain(|&(cells, _)| cells > 2);
    let is_lined_up =
        shapes.iter().all(|it| it.0 == shapes[0].0) && shapes.iter().any(|it| it.1 != shapes[0].1);
    if is_lined_up && first.iter().any(|line| line.trim().contains("\t\t")) {
        return each_line(|line| between_tabs(line).join("\t"));
    }
    let is_padded = |line: &&str| line.contains("\u{a0}\u{a0}") && !line.contains([',', ';', '\t', '|']);
    first.iter().any(is_padded).then(|| text.replace('\u{a0}', " "))
}

fn between_tabs(line: &str) -> Vec<&str> {
    line.split('\t').filter(|cell| !cell.trim().is_empty()).collect()
}

/// The row that a line holds in its one cell, if it does.
fn unquoted(line: &str) -> Option<String> {
    let line = line.trim_end_matches([';', '\r']);
    let [cell] = &cells_of(line.strip_prefix('"').and(Some(line))?, b',')[..] else { return None };
    let row = cell.text().into_owned();
    (row.matches([',', ';']).count() >= 2 && line.len() > row.len() + 1).then_some(row)
}
