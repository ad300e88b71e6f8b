//! Zip archives: Excel workbooks, and KMZ.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader as _, Xlsx};

use super::cell::{BLANK, Cell};
use super::records::Records;
use super::source::check_compression;
use super::table::Table;
use super::{Format, Job, sheet};
use crate::{Error, Time};

fn damaged(job: &Job<'_>, cause: impl Display) -> Error {
    job.fault(None, format!("this cannot be read as an xlsx workbook or as KMZ: {cause}"))
}

/// The KML of a KMZ, or `None` for a workbook. It unpacks everything once, as an archive's own sizes may be false.
pub(super) fn kml_inside(job: &Job<'_>, bytes: &[u8]) -> Result<Option<Vec<u8>>, Error> {
    let unpack = || {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
        let is_workbook = archive.index_for_name("[Content_Types].xml").is_some();
        let (mut unpacked, mut kml) = (0, None);
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index)?;
            let (is_wanted, mut content) =
                (!is_workbook && kml.is_none() && entry.name_raw().ends_with(b".kml"), Vec::new());
            while let count @ 1.. = entry.by_ref().take(1 << 20).read_to_end(&mut content)? {
                unpacked += count;
                check_compression(bytes.len() as u64, unpacked as u64)?;
                if unpacked as u64 > job.most_mib << 20 {
                    let cause = format!("it unpacks to more than {} MiB, which is the limit", job.most_mib);
                    return Err(io::Error::other(cause));
                }
                content.truncate(if is_wanted { content.len() } else { 0 });
            }
            kml = kml.or(is_wanted.then_some(content));
        }
        let other =
            || io::Error::other("it is another kind of zip archive; unpack it, or save it as xlsx or CSV");
        if is_workbook || kml.is_some() { Ok((unpacked, kml)) } else { Err(other()) }
    };
    let (unpacked, kml) = unpack().map_err(|cause| damaged(job, cause))?;
    // The shared strings are held whole, and each takes more room than its XML.
    job.check_room(4 * unpacked).map(|()| kml)
}

pub(super) fn table<'a>(job: &'a Job<'a>, bytes: &[u8]) -> Result<Table<'a>, Error> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| damaged(job, cause))?;
    let mut names = workbook.sheet_names().into_iter();
    let mut rows = |name: &str| {
        let (mut records, mut last_row) = (Records::new(job, &[]), None);
        // A chart has no cells.
        let Ok(mut cells) = workbook.worksheet_cells_reader(name) else { return Ok(records) };
        while let Some(found) = cells.next_cell().map_err(|cause| damaged(job, cause))? {
            let (row, column) = found.get_position();
            let Some(value) = Some(cell(found.get_value())).filter(|value| *value != BLANK) else { continue };
            if let Some(last) = last_row.replace(row).filter(|&last| last != row) {
                records.end(last as usize + 1);
            }
            records.set_at(column as usize, value);
        }
        last_row.into_iter().for_each(|last| records.end(last as usize + 1));
        Ok(records)
    };
    sheet::choose(job, Format::Xlsx, || {
        names.next().map(|name| rows(&name).map(|records| (name, records))).transpose()
    })
}

fn cell<'a>(value: &'a DataRef<'_>) -> Cell<'a> {
    match value {
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => Some(*number).into(),
        DataRef::Bool(truth) => truth.to_string().into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::Empty => BLANK,
        // Excel's calendar ends with the year 9999.
        DataRef::DateTime(time) if !(0.0..2_958_466.0).contains(&time.as_f64()) => Some(time.as_f64()).into(),
        DataRef::DateTime(time) if time.as_f64() < 1.0 || time.is_duration() => {
            let millis = (time.as_f64() * 86_400e3).round() as u64;
            let (hour, minute, second) = (millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
            format!("{hour:02}:{minute:02}:{second:02}.{:03}", millis % 1000).into()
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let [hour, minute, second] = [hour, minute, second].map(f64::from);
            let seconds = 3600.0 * hour + 60.0 * minute + second + f64::from(milli) / 1e3;
            let day = Time::from_date(year.into(), month.into(), day.into());
            day.and_then(|day| day.plus_seconds(seconds)).map_or(Some(time.as_f64()).into(), Cell::Time)
        }
        DataRef::SharedString(text) => text.trim().into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.trim().into(),
    }
}
