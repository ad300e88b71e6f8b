use std::io::Write;

use super::buffered;
use crate::{Catalogue, Error};

impl Catalogue {
    /// Writes ZMAP's ten columns: longitude, latitude, decimal year, month, day, magnitude, depth, hour,
    /// minute and second. If any event has an error of location, the horizontal error, the depth error and `NaN`
    /// for that of the magnitude follow. What is missing is `NaN`. The format has no place for ids, types or other columns.
    ///
    /// # Errors
    ///
    /// The catalogue is planar, or `output` fails.
    pub fn write_zmap(&self, output: impl Write) -> Result<(), Error> {
        let places = self.places_for("ZMAP")?;
        let has_errors = self.has_quality()[..2].contains(&true);
        buffered(output, |output| {
            for (event, place) in self.events().zip(places) {
                let values = [
                    event.magnitude(),
                    event.depth_km(),
                    event.horizontal_error_km(),
                    event.depth_error_km(),
                ];
                let [magnitude, depth, across, down] = values.map(|value| value.unwrap_or(f64::NAN));
                let errors = if has_errors { format!("\t{across}\t{down}\tNaN") } else { String::new() };
                write!(output, "{}\t{}\t", place.longitude(), place.latitude())?;
                let Some(time) = event.time() else {
                    writeln!(output, "NaN\tNaN\tNaN\t{magnitude}\t{depth}\tNaN\tNaN\tNaN{errors}")?;
                    continue;
                };
                let civil = time.civil();
                // The last instants of a year must not round up into the next.
                let year = time.decimal_year().min(f64::from(civil.year()) + 1.0 - 2e-12);
                let second = time.unix_micros().rem_euclid(60_000_000) as f64 / 1e6;
                write!(output, "{year:.12}\t{}\t{}\t{magnitude}\t{depth}\t", civil.month(), civil.day())?;
                writeln!(output, "{}\t{}\t{second}{errors}", civil.hour(), civil.minute())?;
            }
            Ok(())
        })
    }
}
