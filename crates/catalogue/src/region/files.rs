//! The outlines in a file, as GeoJSON features: from GeoJSON itself, KML, or a list of corners.

use seismetry_numeric::Message;
use serde_json::{Value, json};

use super::Region;
use crate::read::{decode, number, quoted};
use crate::{Catalogue, Error, Reader, Reading, Source, Warning};

/// The outline of a continent takes a few MiB, and is held many times over as it is read.
const LARGEST_FILE_MIB: u64 = 32;

pub(super) fn read(source: &Source) -> Result<Vec<Region>, Error> {
    if let Source::Columns { .. } = source {
        let Reading { catalogue, warnings, .. } = Reader::default().read([source.clone()])?;
        return Ok(vec![Region::from_feature(0, &outline_of(&catalogue), &warnings)]);
    }
    let (file, bytes) = (source.name(), source.whole(LARGEST_FILE_MIB)?);
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&[0, 0, 0x27, 0x0a]) {
        let cause = "this is a zip archive or a shapefile; save the regions as GeoJSON or KML";
        return Err(fault(&file, None, cause));
    }
    let (text, warning) = decode(&file, bytes);
    let mut regions = parse(&file, &text)?;
    regions.iter_mut().for_each(|region| region.file_warnings.extend(warning.clone()));
    Ok(regions)
}

pub(super) fn parse(file: &str, text: &str) -> Result<Vec<Region>, Error> {
    let mut warnings = Vec::new();
    let features = match text.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']).chars().next() {
        Some('{' | '[') | None => geojson(file, text)?,
        #[cfg(feature = "xml")]
        Some('<') => crate::read::kml_shapes(file, text)?,
        #[cfg(not(feature = "xml"))]
        Some('<') => return Err(fault(file, None, crate::read::WITHOUT_XML)),
        Some(_) => corner_lists(file, text, &mut warnings)?,
    };
    if features.is_empty() {
        return Err(fault(file, None, "there are no GeoJSON features, KML placemarks or corners in it"));
    }
    Ok((0..).zip(&features).map(|(index, feature)| Region::from_feature(index, feature, &warnings)).collect())
}

fn geojson(file: &str, text: &str) -> Result<Vec<Value>, Error> {
    let mut root: Value = serde_json::from_str(text)
        .map_err(|cause| fault(file, None, format!("this is not GeoJSON: {cause}")))?;
    // A projected system is told by its coordinates, since the names of the geographic ones are many.
    if let Some(system) = root["crs"]["properties"]["name"].as_str().filter(|_| is_off_the_globe(&root)) {
        let cause = format!(
            "its crs is {}, which is projected; save it in longitude and latitude (EPSG:4326), or for a planar \
             catalogue in kilometres with no crs",
            quoted(system)
        );
        return Err(fault(file, None, cause));
    }
    let is_lone = root["type"].is_string();
    Ok(match root.get_mut("features") {
        Some(Value::Array(features)) => std::mem::take(features),
        _ if is_lone => vec![root],
        _ => Vec::new(),
    })
}

fn is_off_the_globe(value: &Value) -> bool {
    match value {
        Value::Object(members) => members.iter().any(|(key, member)| {
            matches!(&**key, "features" | "geometry" | "coordinates") && is_off_the_globe(member)
        }),
        Value::Array(position) if position.first().is_some_and(Value::is_number) => {
            position.iter().take(2).any(|number| number.as_f64().is_some_and(|number| number.abs() > 360.0))
        }
        Value::Array(items) => items.iter().any(is_off_the_globe),
        _ => false,
    }
}

/// A corner on each line. As in GMT, east comes first and `>` starts a new outline, unless a header names the columns.
fn corner_lists(file: &str, text: &str, warnings: &mut Vec<Warning>) -> Result<Vec<Value>, Error> {
    let mut rings: Vec<(&str, Vec<[f64; 2]>)> = vec![("", Vec::new())];
    let mut odd_lines = Vec::new();
    for (line_number, line) in (1..).zip(text.lines().map(str::trim)) {
        let marks: &[char] = if line.contains([';', '\t']) { &[';', '\t', ' '] } else { &[',', ' '] };
        let mut numbers =
            line.split(marks).filter(|cell| !cell.is_empty()).map(|cell| number(cell.trim_matches('"')));
        let corner = numbers.next().flatten().zip(numbers.next().flatten());
        match (line.strip_prefix('>'), corner, rings.last_mut()) {
            (Some(name), ..) => rings.push((name.trim(), Vec::new())),
            (_, Some(corner), Some((_, ring))) => ring.push(corner.into()),
            _ if line.is_empty() || line.starts_with(['#', '%']) => {}
            _ => odd_lines.push(line_number),
        }
    }
    if !odd_lines.is_empty() || text.lines().take(20).any(|line| line.to_lowercase().contains("lat")) {
        match Reader::default().read([Source::bytes(file, text)]) {
            Ok(table) if table.rejections.is_empty() && rings.len() == 1 => {
                return Ok(vec![outline_of(&table.catalogue)]);
            }
            // A first line such as `x y` or a title names nothing, and says nothing against the custom.
            _ if odd_lines.iter().all(|&line| line == 1) && rings.iter().any(|ring| !ring.1.is_empty()) => {}
            _ => {
                let cause = "this is not GeoJSON or KML, and the line is not the two numbers of a corner";
                return Err(fault(file, odd_lines.iter().copied().find(|&line| line > 1), cause));
            }
        }
    }
    let corners = || rings.iter().flat_map(|ring| &ring.1);
    let is_latitude_first = corners().all(|corner| corner[0].abs() <= 90.0 && corner[1].abs() <= 360.0)
        && corners().any(|corner| corner[1].abs() > 90.0);
    if is_latitude_first {
        let assumption = "the second column is beyond 90, so it was read as the longitude; for kilometres, add the header x_km,y_km";
        warnings.push(Warning::after_file(file, "assumed", assumption));
        rings.iter_mut().flat_map(|ring| &mut ring.1).for_each(|corner| corner.reverse());
    }
    Ok(rings.iter().filter(|ring| !ring.1.is_empty()).map(|(name, ring)| polygon(name, ring)).collect())
}

/// The polygon whose corners are the rows of a table.
fn outline_of(corners: &Catalogue) -> Value {
    polygon("", &Vec::from_iter(corners.events().map(|corner| corner.epicentre().east_north())))
}

fn polygon(name: &str, ring: &[[f64; 2]]) -> Value {
    json!({"properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}})
}

fn fault(file: &str, line: Option<usize>, cause: impl Into<Message>) -> Error {
    Error::Content { file: file.to_owned(), line, cause: cause.into() }
}
