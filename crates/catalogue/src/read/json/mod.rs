//! JSON records and GeoJSON features, as rows.

mod find;
mod syntax;

use serde::Deserialize;
use serde_json::value::RawValue;

use self::find::by_column;
use self::syntax::{cell, elements, for_each_member, unwrapped, without_nans};
use super::records::Records;
use super::sniff::{LONGEST_NAME, THIRD_COORDINATE, unnamed};
use super::table::Table;
use super::text::count_lines;
use super::{Format, Job};
use crate::Error;

/// How deep in a record's objects its values are looked for.
const DEEPEST_VALUE: usize = 3;

pub(super) fn is_json(text: &str) -> bool {
    let mut marks = unwrapped(text).chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('['), Some('{' | '[' | ']')) | (Some('{'), Some('"' | '}')))
}

pub(super) fn table<'a>(job: &'a Job<'a>, text: &str) -> Result<Table<'a>, Error> {
    // Each value costs a slice, in a list that grows by doubling.
    job.check_room(3 * size_of::<&str>() * memchr::memchr2_iter(b',', b'{', text.as_bytes()).count())?;
    let standard;
    let (text, found) = match find::list(text) {
        Ok(found) => (text, found),
        Err(_) => {
            standard = without_nans(text);
            let found = find::list(&standard)
                .map_err(|cause| job.fault(None, format!("this is not valid JSON: {cause}")))?;
            (standard.as_str(), found)
        }
    };
    if let Some(columns) =
        found.rows.first().and_then(|&it| (found.rows.len() == 1).then(|| by_column(it))?)
    {
        return Table::of_columns(Format::Json, columns.into());
    }
    let mut records = Records::new(job, if found.rows.is_empty() { &["latitude", "longitude"] } else { &[] });
    let (mut line, mut counted, mut has_features) = (1, 0, false);
    for (index, &record) in found.rows.iter().enumerate() {
        found.keys.get(index).into_iter().for_each(|key| records.set("key", &**key));
        has_features |= add(&mut records, record);
        for (column, value) in elements(record).into_iter().enumerate() {
            let name = found.names.get(column).cloned().unwrap_or_else(|| unnamed(column).into());
            set(&mut records, &name, value, 0);
        }
        let offset = record.as_ptr().addr() - text.as_ptr().addr();
        (line, counted) = (line + count_lines(&text[counted..offset]), offset);
        records.end(line);
    }
    let mut table = records.table(if has_features { Format::GeoJson } else { Format::Json })?;
    // The USGS's feeds count milliseconds, which near 1970 are as few as seconds would be, and give depths for heights.
    let has = |key| table.shape.names.iter().any(|name| name == key);
    if has_features && ["updated", "net", "code"].into_iter().all(has) && !has("depth_km") {
        table.shape.rename(&[("time", "unix_milliseconds"), (THIRD_COORDINATE, "depth")]);
    }
    Ok(table)
}

/// Sets the cells of one record, and says whether it is a GeoJSON feature.
fn add<'a>(records: &mut Records<'_>, record: &'a str) -> bool {
    #[derive(Deserialize)]
    struct Point<'a> {
        #[serde(borrow)]
        coordinates: Vec<&'a RawValue>,
    }

    let (mut geometry, mut properties, mut is_feature) = (None, None, false);
    for_each_member(record, |key, value| match &*key {
        "geometry" | "geojson" if value.starts_with(['{', 'n']) => geometry = Some(value),
        // The second is ArcGIS's word for them.
        "properties" | "attributes" if value.starts_with(['{', 'n']) => properties = Some(value),
        "type" if value == "\"Feature\"" => is_feature = true,
        _ => set(records, &key, value, 0),
    });
    let point = geometry.and_then(|geometry| serde_json::from_str::<Point<'a>>(geometry).ok());
    let mut position = point.into_iter().flat_map(|point| point.coordinates).map(RawValue::get);
    for (name, value) in ["longitude", "latitude"].into_iter().zip(position.by_ref()) {
        set(records, name, value, 0);
    }
    properties.into_iter().for_each(|all| for_each_member(all, |key, value| set(records, &key, value, 0)));
    position.take(1).for_each(|value| set(records, THIRD_COORDINATE, value, 0));
    is_feature
}

/// Sets a cell, or one for each value of an object, named as in `location_latitude`.
#[inline]
fn set(records: &mut Records<'_>, name: &str, value: &str, depth: usize) {
    if depth == DEEPEST_VALUE || !value.starts_with('{') || name.len() > LONGEST_NAME {
        return records.set(name, &*cell(value));
    }
    for_each_member(value, |inner, value| set(records, &format!("{name}_{inner}"), value, depth + 1));
}
