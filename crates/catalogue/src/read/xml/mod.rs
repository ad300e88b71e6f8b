//! XML files, told apart by their root element.

mod elements;
mod excel;
mod feed;
mod kml;
mod prose;
mod quakeml;

use std::io::Read;

use self::elements::Elements;
pub(crate) use self::kml::kml_shapes;
pub(crate) use self::quakeml::LOCAL_ID;
use super::table::Table;
use super::{Format, Job, quoted};
use crate::Error;

pub(super) fn table<'a>(job: &'a Job<'a>, input: Box<dyn Read + '_>) -> Result<Table<'a>, Error> {
    let mut xml = Elements::at_root(job, input)?;
    let root = quoted(xml.name());
    let format = match xml.name() {
        "quakeml" | "eventParameters" => Format::QuakeMl,
        "seiscomp" => Format::SeisComp,
        "kml" => Format::Kml,
        "Workbook" => Format::ExcelXml,
        _ => Format::XmlRecords,
    };
    let named = job.reader.format.map(|format| format.to_string());
    let wanted = named.as_deref().unwrap_or("a list of events with places and magnitudes");
    let is_not = xml.fault(format!("this is XML, but not {wanted}: it starts with {root}"));
    match format {
        _ if job.reader.format.is_some_and(|named| named != format) => Err(is_not),
        Format::Kml => kml::table(job, &mut xml),
        Format::ExcelXml => excel::table(job, &mut xml),
        Format::XmlRecords => feed::table(job, &mut xml)?.ok_or(is_not),
        _ => quakeml::table(job, &mut xml),
    }
}
