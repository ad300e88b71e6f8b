//! The outlines in a file, as GeoJSON features: from GeoJSON itself, KML, or a list of corners.

use serde_json::{Value, json};

use super::Region;
use crate::read::{Content, Job, quoted};
use crate::{Error, Reader, Source, Warning};

/// The outline of a continent takes a few MiB, and is held many times over as it is read.
const LARGEST_FILE_MIB: u64 = 32;

pub(super) fn read(source: &Source) -> Result<Vec<Region>, Error> {
    let reader = Reader::default();
    let job = Job::for_regions(&reader, source.name(), LARGEST_FILE_MIB);
    let (features, warnings) = match source.open(&job)? {
        Content::Text(text, _, guess) if text.trim_start().starts_with(['{', '[']) => {
            (geojson(&job, &text)?, Vec::from_iter(guess))
        }
        #[cfg(feature = "xml")]
        Content::Text(text, _, guess)
            if text.trim_start().starts_with('<') && !text.contains("<Workbook") =>
        {
            (crate::read::kml_shapes(&job, &text)?, Vec::from_iter(guess))
        }
        table => corner_lists(&job, table)?,
    };
    if features.is_empty() {
        return Err(job.fault(None, "there are no GeoJSON features, KML placemarks or corners in it"));
    }
    Ok((0..).zip(&features).map(|(index, feature)| Region::from_feature(index, feature, &warnings)).collect())
}

fn geojson(job: &Job<'_>, text: &str) -> Result<Vec<Value>, Error> {
    let mut root: Value = serde_json::from_str(text)
        .map_err(|cause| job.fault(None, format!("this is not GeoJSON: {cause}")))?;
    // A projected system is told by its coordinates, since the names of the geographic ones are many.
    if let Some(system) = root["crs"]["properties"]["name"].as_str().filter(|_| is_off_the_globe(&root)) {
        let cause = format!(
            "its crs is {}, which is projected; save it in longitude and latitude (EPSG:4326), or for a planar \
             catalogue in kilometres with no crs",
            quoted(system)
        );
        return Err(job.fault(None, cause));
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

/// Tables of corners. As in GMT, `>` starts a new outline, and east comes first unless a header names the columns.
fn corner_lists(job: &Job<'_>, content: Content<'_>) -> Result<(Vec<Value>, Vec<Warning>), Error> {
    let (mut rings, mut warnings, mut has_names) = (Vec::new(), Vec::new(), false);
    for (name, lines_before, table) in outlines(content) {
        let (corners, more, is_named) = job.corners(table).map_err(|error| match error {
            Error::Content { line, cause, .. } => job.fault(line.map(|line| lines_before + line), cause),
            other => other,
        })?;
        rings.extend((!corners.is_empty()).then_some((name, corners)));
        warnings.extend(more);
        has_names |= is_named;
    }
    let corners = || rings.iter().flat_map(|ring| &ring.1);
    let is_latitude_first = corners().all(|corner| corner[0].abs() <= 90.0 && corner[1].abs() <= 360.0)
        && corners().any(|corner| corner[1].abs() > 90.0);
    if is_latitude_first && !has_names {
        let assumption = "the second column is beyond 90, so it was read as the longitude; for kilometres, add the header x_km,y_km";
        warnings.push(job.assumption(assumption));
        rings.iter_mut().flat_map(|ring| &mut ring.1).for_each(|corner| corner.reverse());
    }
    let polygon = |(name, ring)| json!({"properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}});
    Ok((rings.into_iter().map(polygon).collect(), warnings))
}

/// The name of each outline, the number of lines before it, and its table.
fn outlines(content: Content<'_>) -> Vec<(String, usize, Content<'_>)> {
    let Content::Text(text, encoding, mut guess) = content else { return vec![(String::new(), 0, content)] };
    let mut parts = vec![("", 0, String::new())];
    for (number, line) in (1..).zip(text.lines()) {
        match (line.trim().strip_prefix('>'), parts.last_mut()) {
            (None, Some((.., table))) => table.extend([line, "\n"]),
            (name, _) => parts.push((name.unwrap_or_default().trim(), number, String::new())),
        }
    }
    // Comments and a title may come before the first.
    let has_corners = |table: &str| {
        table.lines().any(|line| !line.starts_with(['#', '%']) && line.contains(char::is_numeric))
    };
    let filled = parts.into_iter().filter(|(.., table)| has_corners(table));
    filled
        .map(|(name, lines, table)| (name.to_owned(), lines, Content::Text(table, encoding, guess.take())))
        .collect()
}
