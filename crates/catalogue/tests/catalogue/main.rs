//! The crate as its users see it.
#![allow(clippy::unwrap_used, reason = "a failed step should fail its test")]

mod bulletins;
mod cases;
mod dirt;
#[cfg(feature = "fdsn")]
mod fetch;
mod formats;
mod fuzz;
mod habits;
mod layouts;
mod limits;
mod location_errors;
mod reading;
mod regions;
mod round_trip;
mod selection;

use std::path::PathBuf;

use seismetry_catalogue::{Catalogue, Error, Reader, Reading, Source};
use seismetry_numeric::Diagnostic;
use seismetry_spatial::Place;

fn fixture(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/formats").join(name)
}

fn case(name: &str) -> PathBuf {
    fixture("../cases").join(name)
}

fn read_with(reader: &Reader, content: impl Into<Vec<u8>>) -> Result<Reading, Error> {
    reader.read([Source::bytes("file", content)])
}

fn read(content: impl Into<Vec<u8>>) -> Reading {
    read_with(&Reader::default(), content).unwrap()
}

/// Reads a file with these columns numbered, as in `latitude=2 mag=5`.
fn read_numbered(columns: &str, content: impl Into<Vec<u8>>) -> Reading {
    let mut reader = Reader::default();
    let pairs = columns.split(' ').filter_map(|setting| setting.split_once('='));
    reader.columns.extend(pairs.map(|(role, number)| (role.parse().unwrap(), number.to_owned())));
    read_with(&reader, content).unwrap()
}

fn refusal(content: impl Into<Vec<u8>>) -> String {
    read_with(&Reader::default(), content).unwrap_err().to_string()
}

/// The codes of the warnings, less that for fields which no column could hold, as most tables here are that small.
fn codes(warnings: &[impl Diagnostic]) -> Vec<&'static str> {
    warnings.iter().map(Diagnostic::code).filter(|code| *code != "missing_fields").collect()
}

/// Each event's time, coordinates, depth and magnitude, with `-` for what it lacks.
fn values(catalogue: &Catalogue) -> Vec<String> {
    fn show(value: Option<impl ToString>) -> String {
        value.map_or("-".to_owned(), |value| value.to_string())
    }
    let lines = catalogue.events().map(|event| {
        let (first, second) = match event.epicentre() {
            Place::Geographic(place) => (place.latitude(), place.longitude()),
            Place::Planar(point) => (point.x_km, point.y_km),
        };
        format!(
            "{} {first} {second} {} {}",
            show(event.time()),
            show(event.depth_km()),
            show(event.magnitude())
        )
    });
    lines.collect()
}

/// Each event's horizontal error and depth error, in kilometres.
fn errors(catalogue: &Catalogue) -> Vec<(Option<f64>, Option<f64>)> {
    catalogue.events().map(|event| (event.horizontal_error_km(), event.depth_error_km())).collect()
}

fn ids(catalogue: &Catalogue) -> Vec<String> {
    catalogue.events().map(|event| event.id().into_owned()).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
