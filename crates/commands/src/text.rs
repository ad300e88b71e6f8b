//! Findings as plain text.

use std::sync::Arc;

use comfy_table::{LineStyle, Table, TableStyle};
use seismetry::Present;
use seismetry::figures::report::Block;

/// The blocks as text, with a blank line after each but the last.
pub fn set_out(blocks: impl IntoIterator<Item = Block>) -> String {
    let text = |block| match block {
        Block::Facts(rows) => render(Table::new().add_rows(rows.into_iter().map(<[String; 2]>::from))),
        Block::Table(header, rows) => render(Table::new().set_header(header).add_rows(rows)),
        Block::Note(text) => text,
    };
    blocks.into_iter().map(text).collect::<Vec<_>>().join("\n\n")
}

/// The findings in each area: one after another, or in one table if they have an overview.
pub(crate) fn describe(
    label: Option<&str>,
    names: &[Option<String>],
    findings: &[Option<Arc<dyn Present>>],
) -> String {
    let mut blocks = Vec::from_iter(label.map(|label| Block::Note(label.into())));
    let named = names.iter().cloned().zip(findings);
    let headings = findings.iter().flatten().next().map(|first| first.overview()).unwrap_or_default();
    if names.len() > 1 && !headings.is_empty() {
        let header = ["Region"].into_iter().chain(headings.iter().map(|cell| cell.0)).map(String::from);
        let rows = named.map(|(name, found)| {
            let cells = found.as_ref().map_or_else(|| vec![("", "failed".into())], |found| found.overview());
            name.into_iter().chain(cells.into_iter().map(|cell| cell.1)).collect()
        });
        blocks.push(Block::Table(header.collect(), rows.collect()));
        return set_out(blocks);
    }
    for (name, found) in named {
        blocks.extend(name.map(Block::Note));
        blocks.extend(
            found.as_ref().map_or_else(|| vec![Block::Note("failed".into())], |found| found.describe()),
        );
    }
    set_out(blocks)
}

fn render(table: &mut Table) -> String {
    table.load_style(TableStyle::new().header_separator(LineStyle::none().fill('─')));
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table.trim_fmt()
}
