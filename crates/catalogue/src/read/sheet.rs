//! The choice among the sheets of a workbook.

use seismetry_numeric::message;

use super::job::listed;
use super::records::Records;
use super::sniff::find_column;
use super::table::{Body, Table};
use super::text::{LONGEST_PREAMBLE, Shape, shape_of};
use super::{Format, Job, quoted};
use crate::Error;

/// The sheet that the reader names, or else the first that holds what is wanted. `next` gives each with its name.
pub(super) fn choose<'a>(
    job: &'a Job<'a>,
    format: Format,
    mut next: impl FnMut() -> Result<Option<(String, Records<'a>)>, Error>,
) -> Result<Table<'a>, Error> {
    let (mut names, mut others, wanted) = (Vec::new(), Vec::new(), job.reader.sheet.as_deref());
    let mut chosen: Option<(bool, Result<Table<'a>, Error>)> = None;
    while let Some((name, records)) = next()? {
        names.push(name.clone());
        if wanted.is_some_and(|wanted| find_column(&names, wanted) != Some(names.len() - 1)) {
            continue;
        }
        let table = table(job, &name, records);
        let is_whole = table.as_ref().is_ok_and(|table| table.shape.is_sure);
        match &chosen {
            Some((true, _)) => others.extend(is_whole.then_some(name)),
            Some((false, earlier)) if !is_whole && (earlier.is_ok() || table.is_err()) => {}
            _ => chosen = Some((is_whole, table)),
        }
    }
    let lack =
        format!("there is no sheet {} among {}", wanted.map(quoted).unwrap_or_default(), listed(&names));
    let mut table = chosen.ok_or_else(|| job.fault(None, lack))?.1?;
    if table.shape.layout.format == Format::Table {
        table.shape.layout.format = format;
    }
    if let (Some(name), false) = (&table.shape.layout.sheet, others.is_empty()) {
        let choice = format!("read the sheet {}, but not {}", quoted(name), listed(others));
        table.shape.warnings.push(job.choice(message!("{choice}; ", [sheet = "NAME"], " picks another")));
    }
    Ok(table)
}

/// Titles and headers are text, so they are found as in a text file. The rows under them keep their types.
fn table<'a>(job: &Job<'_>, name: &str, mut records: Records<'a>) -> Result<Table<'a>, Error> {
    records.check()?;
    let (mut head, mut lines) = (String::new(), Vec::new());
    for row in 0..records.len().min(LONGEST_PREAMBLE) {
        let mut cells = Vec::new();
        lines.push(records.fill(row, &Shape::default(), &mut cells).1);
        let texts = cells.iter().map(|cell| cell.text().replace(['\t', '\r', '\n', '"'], " "));
        head += &(Vec::from_iter(texts).join("\t") + "\n");
    }
    let mut shape = shape_of(job, &head, b"\t")?;
    for line in shape.early_rows.iter_mut().chain(&mut shape.layout.header_line) {
        *line = lines[*line - 1];
    }
    (shape.layout.sheet, shape.layout.separator) = (Some(name.to_owned()), None);
    Ok(Table { shape, body: Body::Records(records.into()) })
}
