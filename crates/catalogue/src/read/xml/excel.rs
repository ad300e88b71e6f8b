//! Workbooks in the XML of Excel 2003.

use std::io::BufRead;

use super::elements::{Elements, Step};
use crate::Error;
use crate::read::Job;
use crate::read::batch::Batch;
use crate::read::sheet::{Sheet, first_catalogue};

pub(super) fn read(job: &Job<'_>, xml: &mut Elements<'_, impl BufRead>) -> Result<Batch, Error> {
    first_catalogue(job, || match xml.move_to("Worksheet")? {
        true => Ok(Some((xml.attribute("Name"), Ok(sheet(xml)?)))),
        false => Ok(None),
    })
}

fn sheet(xml: &mut Elements<'_, impl BufRead>) -> Result<Sheet, Error> {
    let mut sheet = Sheet::default();
    // Rows and cells count from 1, and follow the one before unless they state an index.
    let (mut row, mut column, mut merged): (usize, usize, usize) = (0, 0, 0);
    let mut text = String::new();
    xml.visit_inside(|step, path, xml| {
        let stated = |name| xml.attribute(name).parse::<usize>().ok().filter(|&index| index > 0);
        let is_value = || path.contains("Data") && !path.contains("Comment");
        match (step, xml.name()) {
            (Step::Open, "Row") => {
                (row, column, merged) = (stated("Index").unwrap_or(row.saturating_add(1)), 0, 0)
            }
            (Step::Open, "Cell") => {
                column = stated("Index").unwrap_or(column.saturating_add(merged).saturating_add(1));
                merged = stated("MergeAcross").unwrap_or(0);
                text.clear();
            }
            (Step::Close, "Cell") if row > 0 => {
                // A time of day is written on the day before Excel's calendar starts.
                let text = text.strip_prefix("1899-12-31T").unwrap_or(&text);
                sheet.set(row - 1, column.saturating_sub(1), text)?;
            }
            (Step::Close, _) if is_value() && text.len() < 1 << 16 => text.push_str(xml.text()),
            _ => {}
        }
        Ok(())
    })?;
    Ok(sheet)
}
