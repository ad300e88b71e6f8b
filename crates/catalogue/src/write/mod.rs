//! Writers of catalogue files. Each buffers its output.

mod csv;
mod geojson;
#[cfg(feature = "xml")]
mod quakeml;
mod zmap;

use std::io::{self, BufWriter, Write};

use seismetry_spatial::LatLon;

use crate::{Catalogue, Epicentres, Error, Field};

/// The names under which the errors and the status are written.
const QUALITY: [&str; 3] = ["horizontal_error_km", "depth_error_km", "origin_status"];

impl Catalogue {
    /// The names of the columns that [`write_csv`](Self::write_csv) writes.
    pub fn csv_columns(&self) -> Vec<&str> {
        let [first, second] = self.epicentres().coordinate_names();
        let standard = ["id", "time", first, second, "depth_km", "mag", "mag_type", "event_type"];
        let quality =
            QUALITY.into_iter().zip(self.has_quality()).filter_map(|(name, has)| has.then_some(name));
        standard.into_iter().chain(self.column_names()).chain(quality).collect()
    }

    /// Whether any event has a horizontal error, an error of depth, and a status. They are written only then.
    fn has_quality(&self) -> [bool; 3] {
        [self.has(Field::HorizontalError), self.has(Field::DepthError), !self.statuses.is_blank()]
    }

    /// The epicentres, for a format that has no place for kilometres.
    pub(crate) fn places_for(&self, format: &'static str) -> Result<&[LatLon], Error> {
        match self.epicentres() {
            Epicentres::Geographic(places) => Ok(places),
            Epicentres::Planar(_) => Err(Error::NotGeographic(format)),
        }
    }
}

fn buffered<W: Write>(
    output: W,
    write: impl FnOnce(&mut BufWriter<W>) -> io::Result<()>,
) -> Result<(), Error> {
    let mut output = BufWriter::with_capacity(1 << 16, output);
    write(&mut output).and_then(|()| output.flush()).map_err(Error::Write)
}
