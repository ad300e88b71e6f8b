//! Writers of catalogue files. Each buffers its output.

mod csv;
mod geojson;
#[cfg(feature = "xml")]
mod quakeml;
mod zmap;

use std::io::{self, BufWriter, Write};

use seismetry_spatial::LatLon;

use crate::{Catalogue, Epicentres, Error};

impl Catalogue {
    /// The epicentres, for a format that has no place for kilometres.
    fn places_for(&self, format: &'static str) -> Result<&[LatLon], Error> {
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
