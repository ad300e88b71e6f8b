//! Excel workbooks.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader as _, Xlsx};

use super::Job;
use super::batch::Batch;
use super::sheet::{Sheet, first_catalogue};
use super::source::{LARGEST_FILE, check_compression};
use crate::Error;

pub(super) fn read(job: &Job<'_>, bytes: &[u8]) -> Result<Batch, Error> {
    let damaged =
        |cause: &dyn Display| job.fault(None, format!("this cannot be read as an xlsx workbook: {cause}"));
    let unpacked = unpacked_size(bytes).map_err(|cause| damaged(&cause))?;
    // The shared strings are held whole, and each takes more room than its XML.
    job.check_room(4 * unpacked as usize)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
    let mut names = workbook.sheet_names().into_iter();
    let mut read =
        |name: String| (name.clone(), sheet(&mut workbook, &name).map_err(|cause| damaged(&cause)));
    first_catalogue(job, || Ok(names.next().map(&mut read)))
}

/// Unpacks everything once, since an archive's own account of its sizes may be false.
fn unpacked_size(bytes: &[u8]) -> io::Result<u64> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    if archive.index_for_name("[Content_Types].xml").is_none() {
        let cause = "it is another kind of zip archive; unpack it, or save it as xlsx or CSV";
        return Err(io::Error::other(cause));
    }
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        while let count @ 1.. = io::copy(&mut entry.by_ref().take(1 << 20), &mut io::sink())? {
            unpacked += count;
            check_compression(bytes.len() as u64, unpacked)?;
            if unpacked > LARGEST_FILE {
                return Err(io::Error::other("it unpacks to more than 4 GiB, which is the limit"));
            }
        }
    }
    Ok(unpacked)
}

fn sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Sheet, String> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(|cause| cause.to_string())?;
    let mut sheet = Sheet::default();
    while let Some(cell) = cells.next_cell().map_err(|cause| cause.to_string())? {
        let (row, column) = cell.get_position();
        sheet.set(row as usize, column as usize, &text(cell.get_value()))?;
    }
    Ok(sheet)
}

fn text(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        // The space keeps an error such as #REF! from starting a comment.
        DataRef::Error(error) => format!("\u{a0}{error}"),
        DataRef::Empty => String::new(),
        // Excel's calendar ends with the year 9999.
        DataRef::DateTime(time) if !(0.0..2_958_466.0).contains(&time.as_f64()) => time.as_f64().to_string(),
        DataRef::DateTime(time) if time.as_f64() < 1.0 || time.is_duration() => {
            let millis = (time.as_f64() * 86_400e3).round() as u64;
            let (hour, minute, second) = (millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
            format!("{hour:02}:{minute:02}:{second:02}.{:03}", millis % 1000)
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
    }
}
