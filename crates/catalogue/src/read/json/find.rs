//! Where in a JSON text the events are.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::syntax::{cell, elements, for_each_member, unwrapped};
use crate::read::sniff::known_role;
use crate::read::{Column, Role, key};

/// How many objects may wrap the list of records.
const DEEPEST_WRAPPING: usize = 4;

/// The rows of pyCSEP's `catalog`, which it does not name.
const PYCSEP: &str = r#"["id", "unix_milliseconds", "latitude", "longitude", "depth_km", "mag"]"#;

#[derive(Default)]
pub(super) struct List<'a> {
    /// The JSON of each.
    pub(super) rows: Vec<&'a str>,
    /// The names of the values, if the records are arrays.
    pub(super) names: Vec<Cow<'a, str>>,
    /// The key of each, if they are the members of an object.
    pub(super) keys: Vec<Cow<'a, str>>,
}

/// The elements of an array, the records that an object wraps, or a sequence of objects.
pub(super) fn list(text: &str) -> serde_json::Result<List<'_>> {
    let mut all = List::default();
    for value in serde_json::Deserializer::from_str(unwrapped(text)).into_iter::<&RawValue>() {
        let value = value?.get();
        match if value.starts_with('[') { Some(listed(value)) } else { wrapped(value, DEEPEST_WRAPPING) } {
            Some(found) if all.rows.is_empty() => all = found,
            Some(found) => all.rows.extend(found.rows),
            None => all.rows.push(value),
        }
    }
    Ok(all)
}

/// The elements of an array, of which the first may name the values of the others.
fn listed(array: &str) -> List<'_> {
    let mut rows = elements(array);
    let names = rows.first().filter(|first| first.starts_with('[')).map(|first| names(first));
    rows.drain(..usize::from(names.as_ref().is_some_and(|names| !names.is_empty())));
    List { rows, names: names.unwrap_or_default(), keys: Vec::new() }
}

/// The names in a list of texts, or of objects that describe a column each, if they include a coordinate.
fn names(array: &str) -> Vec<Cow<'_, str>> {
    let name = |element| {
        let mut name = None;
        for_each_member(element, |key, value| {
            if name.is_none() && matches!(&*key, "name" | "id" | "label") && value.starts_with('"') {
                name = Some(cell(value));
            }
        });
        name.unwrap_or_else(|| cell(element))
    };
    let names: Vec<_> = elements(array).into_iter().map(name).collect();
    if names.iter().any(|name| is_coordinate(name)) { names } else { Vec::new() }
}

fn is_coordinate(name: &str) -> bool {
    matches!(known_role(name), Some(Role::Latitude | Role::X))
}

/// The features of an object, or else the longest list of records in it. A record has none.
fn wrapped<'a>(object: &'a str, depth: usize) -> Option<List<'a>> {
    let (mut features, mut lists, mut inner, mut header) = (None, Vec::new(), Vec::new(), None);
    for_each_member(object, |name, member| {
        let inside = member.strip_prefix('[').map(str::trim_start);
        if name == "features" {
            features = Some(member);
        } else if name == "catalog" && inside.is_some_and(|inside| inside.starts_with('[')) {
            let is_pycsep =
                elements(member).first().is_some_and(|row| elements(row).len() == 6 && names(row).is_empty());
            header = header.or(is_pycsep.then_some(PYCSEP));
            lists.push(member);
        } else if inside.is_some() && matches!(&*key(&name), "fields" | "columns" | "header" | "headers") {
            header = Some(member);
        } else if inside.is_some_and(|inside| inside.starts_with(['{', '[', ']'])) {
            lists.push(member);
        } else if member.starts_with('{') && depth > 1 {
            inner.push((name, member));
        }
    });
    if let Some(features) = features {
        return Some(listed(features));
    } else if is_record(object) {
        return None;
    }
    let with_header = |mut records: List<'a>| {
        records.names.extend(header.filter(|_| records.names.is_empty()).into_iter().flat_map(names));
        let is_bare =
            records.names.is_empty() && records.rows.first().is_some_and(|row| row.starts_with('['));
        (!is_bare).then_some(records)
    };
    let deeper = inner.iter().filter_map(|(_, member)| wrapped(member, depth - 1));
    let found = lists.into_iter().map(listed).filter_map(with_header).chain(deeper);
    // Records under keys are more often stations, if there is a list as well.
    let size = |records: &List<'_>| {
        let is_list = records.keys.is_empty() && !records.rows.is_empty();
        (is_list, records.rows.iter().map(|row| row.len()).sum::<usize>())
    };
    found.max_by_key(size).or_else(|| {
        let are_records = inner.len() > 1 && inner.iter().all(|(_, member)| is_record(member));
        let (keys, rows) = inner.into_iter().unzip();
        are_records.then_some(List { rows, names: Vec::new(), keys })
    })
}

fn is_record(object: &str) -> bool {
    let mut is_record = false;
    for_each_member(object, |name, member| {
        is_record |= name == "geometry" || key(&name).starts_with("lat") && !member.starts_with('[');
    });
    is_record
}

/// The columns of an object that holds a list for each name, or pandas's object of rows for each name.
pub(super) fn by_column(object: &str) -> Option<Vec<(String, Column)>> {
    let mut columns = Vec::new();
    for_each_member(object, |name, member| {
        let mut cells: Vec<_> = elements(member).into_iter().map(|value| cell(value).into_owned()).collect();
        for_each_member(member, |_, value| cells.push(cell(value).into_owned()));
        columns.extend((!cells.is_empty()).then(|| (name.into_owned(), Column::Texts(cells))));
    });
    columns.iter().any(|(name, _)| is_coordinate(name)).then_some(columns)
}
