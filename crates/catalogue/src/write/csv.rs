use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use crate::{Catalogue, Error, Event, Time, spreadsheet_safe};

impl Catalogue {
    /// Writes `id,time,latitude,longitude,depth_km,mag,mag_type,event_type`, then the other columns, and
    /// `horizontal_error_km`, `depth_error_km` and `origin_status` if any event has them.
    ///
    /// A planar catalogue has `x_km,y_km` in place of latitude and longitude. Numbers keep every digit,
    /// and text is made [`spreadsheet_safe`]. The output is buffered here.
    ///
    /// # Errors
    ///
    /// `output` fails.
    pub fn write_csv(&self, mut output: impl Write) -> Result<(), Error> {
        let (names, has_quality) = (self.csv_columns().into_iter(), self.has_quality());
        let header = in_memory(|csv| csv.write_record(names.map(|name| spreadsheet_safe(name).into_owned())));
        output.write_all(&header.map_err(Error::Write)?).map_err(Error::Write)?;

        // Programs such as pandas take the spelling of all times from the first.
        let decimals = self.events().filter_map(Event::time).map(Time::decimals).max().unwrap_or(0);
        let part = |&start: &usize| {
            in_memory(|csv| write_rows(self, start..self.len().min(start + PART), decimals, has_quality, csv))
        };
        for starts in Vec::from_iter((0..self.len()).step_by(PART)).chunks(8 * rayon::current_num_threads()) {
            let mut parts = starts.par_iter().map(part).collect::<Vec<_>>().into_iter();
            parts.try_for_each(|bytes| output.write_all(&bytes?)).map_err(Error::Write)?;
        }
        output.flush().map_err(Error::Write)
    }
}

/// The rows that one thread sets out at a time.
const PART: usize = 2048;

type Csv = csv::Writer<Vec<u8>>;

fn in_memory(write: impl FnOnce(&mut Csv) -> csv::Result<()>) -> io::Result<Vec<u8>> {
    // Naming the comment mark gets an id that starts with it quoted.
    let mut csv = csv::WriterBuilder::new().comment(Some(b'#')).from_writer(Vec::new());
    write(&mut csv)?;
    csv.into_inner().map_err(csv::IntoInnerError::into_error)
}

fn write_rows(
    catalogue: &Catalogue,
    rows: Range<usize>,
    decimals: usize,
    has_quality: [bool; 3],
    csv: &mut Csv,
) -> csv::Result<()> {
    let mut cell = String::new();
    let mut digits = [0; _];
    for event in rows.map(|index| Event::new(catalogue, index)) {
        csv.write_field(&*spreadsheet_safe(&event.id()))?;
        cell.clear();
        // Writing to a string cannot fail.
        let _ = event.time().map(|time| write!(cell, "{:.decimals$}Z", time.civil()));
        csv.write_field(&cell)?;
        let [first, second] = event.epicentre().coordinates().map(Some);
        let mut write_number = |csv: &mut Csv, number: Option<f64>| match number
            .and_then(|number| short_decimal(number, &mut digits))
        {
            Some(text) => csv.write_field(text),
            None => {
                cell.clear();
                let _ = number.map(|number| write!(cell, "{number}"));
                csv.write_field(&cell)
            }
        };
        [first, second, event.depth_km(), event.magnitude()]
            .into_iter()
            .try_for_each(|it| write_number(csv, it))?;
        let types = [event.magnitude_type(), event.event_type()].map(Option::unwrap_or_default);
        for text in types.into_iter().chain(event.others().map(|other| other.1)) {
            csv.write_field(&*spreadsheet_safe(text))?;
        }
        for (error, _) in [event.horizontal_error_km(), event.depth_error_km()]
            .into_iter()
            .zip(has_quality)
            .filter(|it| it.1)
        {
            write_number(csv, error)?;
        }
        if has_quality[2] {
            csv.write_field(&*spreadsheet_safe(event.status().unwrap_or_default()))?;
        }
        csv.write_record(None::<&str>)?;
    }
    Ok(())
}

/// What `Display` gives, several times sooner, for a number with at most six decimals and nine digits before them.
/// No other decimal of so few digits has the same value in double precision.
fn short_decimal(number: f64, room: &mut [u8; 17]) -> Option<&[u8]> {
    const POINT: usize = 10;
    let mut millionths = (number.abs() * 1e6 + 0.5) as u64;
    if number.abs() >= 1e9 || millionths as f64 / 1e6 != number.abs() {
        return None;
    }
    room[POINT] = b'.';
    let mut start = room.len();
    while millionths > 0 || start >= POINT {
        start -= if start == POINT + 1 { 2 } else { 1 };
        room[start] = b'0' + (millionths % 10) as u8;
        millionths /= 10;
    }
    if number.is_sign_negative() {
        start -= 1;
        room[start] = b'-';
    }
    let last = room.iter().rposition(|&byte| byte != b'0')?;
    Some(&room[start..if last == POINT { POINT } else { last + 1 }])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_decimals_are_those_of_the_standard_library() {
        let mut room = [0; _];
        for digits in
            [0.0, 1.0, 7.0, 100.0, 34_130.0, 117_993.0, 1_000_001.0, 999_999_999.0, 999_999_999_999_999.0]
        {
            for (decimals, sign) in (0..9).flat_map(|decimals| [(decimals, 1.0), (decimals, -1.0)]) {
                let number: f64 = sign * digits / 10_f64.powi(decimals);
                let text = number.to_string();
                let is_short =
                    number.abs() < 1e9 && text.split_once('.').is_none_or(|parts| parts.1.len() <= 6);
                assert_eq!(short_decimal(number, &mut room), is_short.then_some(text.as_bytes()), "{text}");
            }
        }
        assert_eq!(
            [f64::NAN, f64::INFINITY].map(|number| short_decimal(number, &mut room).is_none()),
            [true; 2]
        );
    }
}
