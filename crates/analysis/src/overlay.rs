//! Reading lines to draw on maps, such as mapped faults or coasts.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use seismetry_catalogue::{self as catalogue, Catalogue, Epicentres};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::{Error, Warning};

/// Far more than a page can show, and little enough to hold in memory.
const MOST_MEGABYTES: usize = 256;
const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];

/// The lines and polygon outlines of a GeoJSON file, for [`Figure::overlay`](seismetry_figures::Figure::overlay).
///
/// The file may be compressed with gzip. Heights and point features are passed over.
///
/// # Errors
///
/// The file cannot be read, is not GeoJSON, holds no line or polygon, or unpacks to over 256 MB.
pub fn read_overlay(path: impl AsRef<Path>) -> Result<Vec<Vec<[f64; 2]>>, Error> {
    let file = path.as_ref().display().to_string();
    let bytes =
        unpacked(path.as_ref()).map_err(|cause| catalogue::Error::Read { file: file.clone(), cause })?;
    parse(&bytes)
        .map_err(|(line, cause)| catalogue::Error::Content { file, line, cause: cause.into() }.into())
}

/// A warning if `lines` cannot be in the coordinates of `catalogue`, and so would silently miss its maps.
#[doc(hidden)]
pub fn check_overlay(lines: &[Vec<[f64; 2]>], catalogue: &Catalogue) -> Option<Warning> {
    let Epicentres::Geographic(_) = catalogue.epicentres() else { return None };
    // Files made for the whole globe overshoot its edges by rounding.
    let [x, y] = lines.iter().flatten().find(|[x, y]| x.abs() > 361.0 || y.abs() > 91.0)?;
    let message =
        format!("`overlay` has the position [{x}, {y}], which is not [longitude, latitude] in degrees");
    Some(Warning::new("overlay_not_in_degrees", message))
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

fn unpacked(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = BufReader::new(File::open(path)?);
    let is_packed = file.fill_buf()?.starts_with(&GZIP_MARK);
    let stream: Box<dyn Read> = if is_packed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    let (mut bytes, most) = (Vec::new(), MOST_MEGABYTES << 20);
    stream.take(most as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > most {
        return Err(io::Error::other(format!(
            "an overlay may hold {MOST_MEGABYTES} MB at most; cut it to the area"
        )));
    }
    Ok(bytes)
}

fn parse(bytes: &[u8]) -> Result<Vec<Vec<[f64; 2]>>, Fault> {
    // Only names can be in another encoding, and they are not used.
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_start_matches('\u{feff}');
    let root: Object<'_> =
        serde_json::from_str(text).map_err(|cause| (None, format!("this is not GeoJSON: {cause}")))?;
    let mut lines = Vec::new();
    root.add_lines(text, &mut lines)?;
    if lines.is_empty() { Err((None, "there are no lines or polygons in it".into())) } else { Ok(lines) }
}

impl Object<'_> {
    /// `text` is the whole file, of which the coordinates are a slice.
    fn add_lines(&self, text: &str, lines: &mut Vec<Vec<[f64; 2]>>) -> Result<(), Fault> {
        self.features
            .iter()
            .chain(self.geometry.as_deref())
            .try_for_each(|part| part.add_lines(text, lines))?;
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
        let file = tempfile::NamedTempFile::new().unwrap();
        let geojson = br#"{"type": "LineString", "coordinates": [[0, 1], [2, 3]]}"#;
        let mut packed = flate2::read::GzEncoder::new(&geojson[..], flate2::Compression::fast());
        io::copy(&mut packed, &mut file.as_file()).unwrap();
        assert_eq!(read_overlay(file.path()).unwrap(), [[[0.0, 1.0], [2.0, 3.0]]]);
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
        assert_eq!(parse(geojson.as_bytes()).unwrap(), [vec![[0.0, 1.0], [2.0, 3.0]], closed]);
        let (line, cause) = parse(geojson.replace("[1, 0]", "[1]").as_bytes()).unwrap_err();
        assert!(line == Some(6) && cause.contains("MultiPolygon"), "{line:?}: {cause}");
    }
}
