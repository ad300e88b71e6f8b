//! Workbooks in the XML of Excel 2003.

use super::elements::{Elements, Step};
use crate::read::cell::Cell;
use crate::read::records::Records;
use crate::read::table::Table;
use crate::read::{Format, Job, sheet};
use crate::{Error, Time};

pub(super) fn table<'a>(job: &'a Job<'a>, xml: &mut Elements<'_>) -> Result<Table<'a>, Error> {
    sheet::choose(job, Format::ExcelXml, || {
        xml.move_to("Worksheet")?.then(|| Ok((xml.attribute("Name"), rows(job, xml)?))).transpose()
    })
}

fn rows<'a>(job: &'a Job<'a>, xml: &mut Elements<'_>) -> Result<Records<'a>, Error> {
    let (mut records, mut text, mut kind) = (Records::new(job, &[]), String::new(), String::new());
    // Rows and cells count from 1, and follow the one before unless they state an index.
    let (mut row, mut column, mut merged): (usize, usize, usize) = (0, 0, 0);
    xml.visit_inside(|step, path, xml| {
        let stated = |name| xml.attribute(name).parse::<usize>().ok().filter(|&index| index > 0);
        let is_value = path.contains("Data") && !path.contains("Comment");
        match (step, xml.name()) {
            (Step::Open, "Row") => {
                (row, column, merged) = (stated("Index").unwrap_or(row.saturating_add(1)), 0, 0)
            }
            (Step::Open, "Cell") => {
                column = stated("Index").unwrap_or(column.saturating_add(merged).saturating_add(1));
                (merged, text) = (stated("MergeAcross").unwrap_or(0), String::new());
            }
            (Step::Open, "Data") if is_value => kind = xml.attribute("Type"),
            (Step::Close, "Cell") => records.set_at(column.saturating_sub(1), cell(&kind, &text)),
            (Step::Close, "Row") => records.end(row),
            (Step::Close, _) if is_value && text.len() < 1 << 16 => text.push_str(xml.text()),
            _ => {}
        }
        Ok(())
    })?;
    Ok(records)
}

fn cell<'a>(kind: &str, text: &'a str) -> Cell<'a> {
    // A time of day is written on the day before Excel's calendar starts. A whole number may be a long id.
    let typed = match (kind, text.strip_prefix("1899-12-31T")) {
        (_, Some(clock)) => Some(clock.into()),
        ("DateTime", _) => text.parse::<Time>().ok().map(Cell::Time),
        ("Number", _) if text.contains('.') => {
            text.parse().ok().filter(|it: &f64| it.is_finite()).map(Cell::Number)
        }
        _ => None,
    };
    typed.unwrap_or(text.into())
}
