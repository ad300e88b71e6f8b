//! JSON records and GeoJSON features, as rows.

mod records;
mod syntax;

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;

use self::records::Records;
use self::syntax::{cell, elements, for_each_member, unwrapped, without_nans};
use super::batch::Batch;
use super::cells::count_lines;
use super::keyed::Keyed;
use super::names::LONGEST_NAME;
use super::schema::unnamed;
use super::time_style::Scale;
use super::{Format, Job, Role, columns};
use crate::texts::Texts;
use crate::{Error, Field};

/// The column for the third number of a GeoJSON position. A property called depth outranks it.
const THIRD_COORDINATE: &str = "third_coordinate";
/// How deep in a record's objects its values are looked for.
const DEEPEST_VALUE: usize = 3;

pub(super) fn is_json(text: &str) -> bool {
    let mut marks = unwrapped(text).chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('['), Some('{' | '[' | ']')) | (Some('{'), Some('"' | '}')))
}

pub(super) fn read(job: &Job<'_>, text: &str) -> Result<(Format, Batch), Error> {
    // Each value costs a slice, in a list that grows by doubling.
    job.check_room(3 * size_of::<&str>() * memchr::memchr2_iter(b',', b'{', text.as_bytes()).count())?;
    let syntax = |error: serde_json::Error| job.fault(None, format!("this is not valid JSON: {error}"));
    let standard;
    let (text, records) = match records::find(text) {
        Ok(records) => (text, records),
        Err(_) => {
            standard = without_nans(text);
            (standard.as_str(), records::find(&standard).map_err(syntax)?)
        }
    };
    if let [only] = records.rows[..]
        && let Some(columns) = records::by_column(only)
    {
        return Ok((Format::Json, columns::read(job, &columns)?));
    }
    // Objects inside a record are kept whole as text, unless more of the event is in them.
    let fields = |read: &Result<(Format, Batch), Error>| {
        let catalogue =
            read.as_ref().ok().map(|read| &read.1.catalogue).filter(|events| !events.is_empty())?;
        Some(Field::ALL.into_iter().filter(|&field| catalogue.has(field)).count())
    };
    let is_object = |(_, texts): &(String, Texts)| texts.get(0).starts_with('{');
    let whole = read_records(job, text, &records, 0);
    let has_objects = whole.as_ref().is_ok_and(|(_, batch)| batch.catalogue.others.iter().any(is_object));
    if fields(&whole).is_some_and(|count| count == Field::ALL.len() || !has_objects) {
        return whole;
    }
    let opened = read_records(job, text, &records, DEEPEST_VALUE);
    if fields(&opened) > fields(&whole) { opened } else { whole }
}

fn read_records<'a>(
    job: &Job<'_>,
    text: &str,
    records: &Records<'a>,
    depth: usize,
) -> Result<(Format, Batch), Error> {
    let (mut table, mut has_features) = (Keyed::default(), false);
    let (mut line, mut counted) = (1, 0);
    for (index, &record) in records.rows.iter().enumerate() {
        records.keys.get(index).into_iter().for_each(|key| table.set("key".into(), key.clone()));
        has_features |= add(&mut table, record, depth);
        for (column, value) in elements(record).into_iter().enumerate() {
            let name = records.names.get(column).cloned().unwrap_or_else(|| unnamed(column).into());
            set(&mut table, name, value, depth);
        }
        let offset = record.as_ptr().addr() - text.as_ptr().addr();
        line += count_lines(&text[counted..offset]);
        counted = offset;
        table.end_record(job, line)?;
    }
    let mut schema = table.schema(job, text.len())?;
    // The USGS's feeds count milliseconds, which near 1970 are as few as seconds would be.
    let is_from_usgs = has_features && ["updated", "net", "code"].iter().all(|key| table.has(key));
    if is_from_usgs && schema.name(Role::Time) == "time" {
        schema.time_style.scale = Some(Scale::Unix(1e3));
    }
    let mut batch = table.read(job, schema)?;
    batch.catalogue.others.retain(|(name, _)| name != THIRD_COORDINATE);
    Ok((if has_features { Format::GeoJson } else { Format::Json }, batch))
}

/// Sets the cells of one record, and says whether it is a GeoJSON feature.
fn add<'a>(table: &mut Keyed<'a>, record: &'a str, depth: usize) -> bool {
    #[derive(Deserialize)]
    struct Point<'a> {
        #[serde(borrow)]
        coordinates: Vec<&'a RawValue>,
    }

    let (mut geometry, mut properties, mut is_feature) = (None, None, false);
    for_each_member(record, |key, value| match &*key {
        "geometry" if value.starts_with(['{', 'n']) => geometry = Some(value),
        "geojson" if value.starts_with('{') => geometry = Some(value),
        "properties" if value.starts_with(['{', 'n']) => properties = Some(value),
        // ArcGIS's word for them.
        "attributes" if value.starts_with('{') => properties = Some(value),
        "type" if value == "\"Feature\"" => is_feature = true,
        _ => set(table, key, value, depth),
    });
    if let Some(properties) = properties {
        for_each_member(properties, |key, value| set(table, key, value, depth));
    }
    if let Some(point) = geometry.and_then(|geometry| serde_json::from_str::<Point<'a>>(geometry).ok()) {
        for (name, value) in ["longitude", "latitude", THIRD_COORDINATE].into_iter().zip(point.coordinates) {
            table.set(Cow::Borrowed(name), cell(value.get()));
        }
    }
    is_feature
}

/// Sets a cell, or one for each value of an object down to `depth`, named as in `location_latitude`.
#[inline]
fn set<'a>(table: &mut Keyed<'a>, name: Cow<'a, str>, value: &'a str, depth: usize) {
    if depth == 0 || !value.starts_with('{') || name.len() > LONGEST_NAME {
        return table.set(name, cell(value));
    }
    for_each_member(value, |inner, value| set(table, format!("{name}_{inner}").into(), value, depth - 1));
}
