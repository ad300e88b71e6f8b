//! Reading lines to draw on maps, such as mapped faults or coasts.

use std::path::PathBuf;

use seismetry_catalogue::{self as catalogue, Epicentres, Source};
use seismetry_numeric::message;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::{Error, Sample, Warning};

/// The setting of every analysis that draws a map.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
pub struct Overlay {
    /// GeoJSON lines or polygons to draw on the maps, such as mapped faults or coasts.
    pub overlay: Option<PathBuf>,
}

/// Lines, each of positions east and north.
pub(crate) type Lines = Vec<Vec<[f64; 2]>>;

/// Far more than a page can show, and little enough to hold in memory.
const MOST_MIB: u64 = 256;

/// The lines and polygon outlines of a GeoJSON file, for [`Figure::overlay`](seismetry_figures::Figure::overlay).
///
/// The file may be compressed with gzip. Heights and point features are passed over.
///
/// # Errors
///
/// The file cannot be read, is not GeoJSON, holds no line or polygon, or unpacks to over 256 MiB.
pub fn read_overlay(file: impl Into<Source>) -> Result<Lines, Error> {
    let source = file.into();
    let fault =
        |(line, cause): Fault| catalogue::Error::Content { file: source.name(), line, cause: cause.into() };
    Ok(parse(&source.text(MOST_MIB)?).map_err(fault)?)
}

impl Overlay {
    /// The lines, and a warning if they cannot be in the sample's coordinates, and so would miss its maps.
    ///
    /// # Errors
    ///
    /// As for [`read_overlay`].
    pub fn read(&self, sample: &Sample<'_>) -> Result<(Lines, Option<Warning>), Error> {
        let Some(path) = &self.overlay else { return Ok((Vec::new(), None)) };
        let lines = read_overlay(sample.context().source(path))?;
        let is_geographic = matches!(sample.catalogue().epicentres(), Epicentres::Geographic(_));
        // Files made for the whole globe overshoot its edges by rounding.
        let stray =
            lines.iter().flatten().find(|[x, y]| is_geographic && (x.abs() > 361.0 || y.abs() > 91.0));
        let Some(&[x, y]) = stray else { return Ok((lines, None)) };
        let why = format!(" has the position [{x}, {y}], which is not [longitude, latitude] in degrees");
        Ok((lines, Some(Warning::new("overlay_not_in_degrees", message!([overlay], (why))))))
    }
}

/// Any GeoJSON object. Its coordinates are parsed once its type is known.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default, alias = "geometries")]
    features: Vec<Object<'a>>,
    geometry: Option<Box<Object<'a>>>,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<Option<f64>>")]
struct Position([f64; 2]);

impl TryFrom<Vec<Option<f64>>> for Position {
    type Error = &'static str;

    fn try_from(numbers: Vec<Option<f64>>) -> Result<Self, Self::Error> {
        match numbers[..] {
            [Some(east), Some(north), ..] => Ok(Self([east, north])),
            _ => Err("a position needs two numbers"),
        }
    }
}

/// The line of the file, if one is at fault, and the cause.
type Fault = (Option<usize>, String);

fn parse(text: &str) -> Result<Lines, Fault> {
    let root: Object<'_> =
        serde_json::from_str(text).map_err(|cause| (None, format!("this is not GeoJSON: {cause}")))?;
    let mut lines = Vec::new();
    root.add_lines(text, &mut lines)?;
    if lines.is_empty() { Err((None, "there are no lines or polygons in it".into())) } else { Ok(lines) }
}

impl Object<'_> {
    /// `text` is the whole file, of which the coordinates are a slice.
    fn add_lines(&self, text: &str, lines: &mut Lines) -> Result<(), Fault> {
        for part in self.features.iter().chain(self.geometry.as_deref()) {
            part.add_lines(text, lines)?;
        }
        let Some(coordinates) = self.coordinates.map(RawValue::get) else { return Ok(()) };
        let fault = |cause: String| {
            let before = &text[..coordinates.as_ptr().addr() - text.as_ptr().addr()];
            (Some(1 + before.matches('\n').count()), cause)
        };
        let paths: Vec<Vec<Position>> = match &*self.kind {
            "Point" | "MultiPoint" => return Ok(()),
            "LineString" => serde_json::from_str(coordinates).map(|line| vec![line]),
            "MultiLineString" | "Polygon" => serde_json::from_str(coordinates),
            "MultiPolygon" => serde_json::from_str(coordinates)
                .map(|polygons: Vec<Vec<_>>| polygons.into_iter().flatten().collect()),
            other => return Err(fault(format!("{} is not a GeoJSON geometry", other.escape_debug()))),
        }
        .map_err(|_| fault(format!("the coordinates of a {} are not [east, north] numbers", self.kind)))?;
        for path in paths.iter().filter(|path| path.len() > 1) {
            let is_open_ring = self.kind.ends_with("Polygon") && path[0].0 != path[path.len() - 1].0;
            lines
                .push(path.iter().chain(is_open_ring.then(|| &path[0])).map(|position| position.0).collect());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gzip_is_known_by_its_content() {
        let geojson = br#"{"type": "LineString", "coordinates": [[0, 1], [2, 3]]}"#;
        let mut packed = flate2::read::GzEncoder::new(&geojson[..], flate2::Compression::fast());
        let mut bytes = Vec::new();
        std::io::copy(&mut packed, &mut bytes).unwrap();
        assert_eq!(read_overlay(Source::bytes("lines", bytes)).unwrap(), [[[0.0, 1.0], [2.0, 3.0]]]);
    }

    #[test]
    fn lines_and_rings_are_found_at_any_depth() {
        let geojson = r#"{"features": [
            {"type": "Feature", "geometry": null},
            {"type": "Feature", "geometry": {"coordinates": [[0, 1, 9], [2, 3, null]], "type": "LineString"}},
            {"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [
                {"type": "Point", "coordinates": [5, 5]},
                {"type": "MultiPolygon", "coordinates": [[[[0, 0], [1, 0], [1, 1]]]]}]}}
        ], "type": "FeatureCollection"}"#;
        let closed = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0]];
        assert_eq!(parse(geojson).unwrap(), [vec![[0.0, 1.0], [2.0, 3.0]], closed]);
        let (line, cause) = parse(&geojson.replace("[1, 0]", "[1]")).unwrap_err();
        assert!(line == Some(6) && cause.contains("MultiPolygon"), "{line:?}: {cause}");
    }
}
