//! KML: points as events, and outlines as regions.
//!
//! KML has no place for a depth or a magnitude. They are looked for in a placemark's extended data, then among the
//! labelled values of its description, and for a magnitude at last in its name.

use serde_json::{Map, Value, json};

use super::elements::{Elements, Step};
use super::prose::{offer, offer_prose};
use crate::Error;
use crate::read::job::MOST_COLUMNS;
use crate::read::numbers::number;
use crate::read::records::Records;
use crate::read::table::Table;
use crate::read::{Format, Job, Role};

/// Lines and points in one placemark.
const MOST_SHAPES: usize = 10_000;

#[derive(Default)]
struct Placemark {
    line: usize,
    name: String,
    description: String,
    time: String,
    data: Vec<(String, String)>,
    /// The text of each list of coordinates.
    shapes: Vec<(Shape, String)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Point,
    Line,
    OuterRing,
    InnerRing,
}

/// The element round a list of coordinates tells its shape. In any other it is an outer ring.
const SHAPES: [(&str, Shape); 3] =
    [("Point", Shape::Point), ("LineString", Shape::Line), ("innerBoundaryIs", Shape::InnerRing)];

pub(super) fn table<'a>(job: &'a Job<'a>, xml: &mut Elements<'_>) -> Result<Table<'a>, Error> {
    let (mut records, mut from_names, mut other_shapes) = (Records::new(job, &[]), 0, 0);
    // The time of each open folder, which is that of any placemark in it that has none.
    let mut times = vec![String::new()];
    while let Some(step) = xml.next()? {
        match (step, xml.name(), times.len() - 1) {
            (Step::Open, "Folder", last) => times.push(times[last].clone()),
            (Step::Close, "Folder", last @ 1..) => times.truncate(last),
            (Step::Close, "when" | "begin", last @ 1..) => times[last] = xml.text().to_owned(),
            _ => {}
        }
        if (step, xml.name()) != (Step::Open, "Placemark") {
            continue;
        }
        let placemark = placemark(xml)?;
        let Some((_, point)) = placemark.shapes.iter().find(|shape| shape.0 == Shape::Point) else {
            other_shapes += 1;
            continue;
        };
        let mut cells = placemark.data.clone();
        let position: Vec<_> = point.split(',').map(str::trim).chain(["", ""]).take(3).collect();
        offer(&mut cells, Role::Longitude, "longitude", position[0]);
        offer(&mut cells, Role::Latitude, "latitude", position[1]);
        offer(&mut cells, Role::Time, "time", &placemark.time);
        from_names += usize::from(offer_prose(&mut cells, &placemark.name, &placemark.description));
        offer(&mut cells, Role::Time, "time", &times[times.len() - 1]);
        // An altitude of 0 or more only places the symbol.
        if let Some(altitude_m) = number(position[2]).filter(|&altitude| altitude < 0.0) {
            offer(&mut cells, Role::Depth, "depth (m)", &(-altitude_m).to_string());
        }
        cells.push(("name".to_owned(), placemark.name));
        cells.push(("description".to_owned(), placemark.description));
        cells.retain(|(_, value)| !value.is_empty());
        cells.into_iter().for_each(|(name, value)| records.set(&name, value));
        records.end(placemark.line);
    }
    let named = format!("took the magnitudes of {from_names} placemarks from their names");
    records.warnings.extend((from_names > 0).then(|| job.assumption(named)));
    let passed = format!("passed over the placemarks that are not points ({other_shapes})");
    records.warnings.extend((other_shapes > 0).then(|| job.assumption(passed)));
    let lack = job.fault(None, "the KML has no placemarks with points");
    if records.len() == 0 { Err(lack) } else { records.table(Format::Kml) }
}

/// The placemarks of a file as GeoJSON features, for regions.
pub(crate) fn kml_shapes(job: &Job<'_>, text: &str) -> Result<Vec<Value>, Error> {
    let mut xml = Elements::at_root(job, Box::new(text.as_bytes()))?;
    let mut features = Vec::new();
    while xml.move_to("Placemark")? {
        let Placemark { name, data, shapes, .. } = placemark(&mut xml)?;
        let mut parts: Vec<Vec<Vec<Vec<Option<f64>>>>> = Vec::new();
        let corners = |text: &str| -> Vec<Vec<Option<f64>>> {
            let corner = |corner: &str| corner.split(',').take(2).map(number).collect();
            text.replace(", ", ",").split_ascii_whitespace().map(corner).collect()
        };
        for (shape, text) in &shapes {
            match (shape, parts.last_mut()) {
                (Shape::InnerRing, Some(part)) => part.push(corners(text)),
                (Shape::OuterRing, _) => parts.push(vec![corners(text)]),
                _ => {}
            }
        }
        let geometry = match shapes.first() {
            _ if !parts.is_empty() => json!({"type": "MultiPolygon", "coordinates": parts}),
            Some((Shape::Line, text)) => json!({"type": "LineString", "coordinates": corners(text)}),
            _ => json!({"type": "Point"}),
        };
        let properties: Map<_, _> =
            data.into_iter().chain([("name".to_owned(), name)]).map(|(k, v)| (k, v.into())).collect();
        features.push(json!({"properties": properties, "geometry": geometry}));
    }
    Ok(features)
}

fn placemark(xml: &mut Elements<'_>) -> Result<Placemark, Error> {
    let mut found = Placemark { line: xml.line(), ..Placemark::default() };
    xml.visit_inside(|step, path, xml| {
        let text = || xml.text().to_owned();
        match (step, xml.name(), found.data.last_mut()) {
            (Step::Open, "Data" | "SimpleData", _) => found.data.push((xml.attribute("name"), String::new())),
            (Step::Close, "value" | "SimpleData", Some(data)) => data.1 = text(),
            (Step::Close, "name", _) if path == "/name" => found.name = text(),
            (Step::Close, "description", _) => found.description = text(),
            (Step::Close, "when" | "begin" | "TimeStamp", _) if found.time.is_empty() => found.time = text(),
            (Step::Close, "coordinates", _) => {
                let shape = SHAPES.into_iter().find(|(name, _)| path.contains(name));
                found.shapes.push((shape.map_or(Shape::OuterRing, |(_, shape)| shape), text()));
            }
            _ => {}
        }
        let limit =
            || format!("a placemark is past the limit of {MOST_COLUMNS} values or {MOST_SHAPES} shapes");
        if found.data.len() > MOST_COLUMNS || found.shapes.len() > MOST_SHAPES {
            Err(limit())
        } else {
            Ok(())
        }
    })?;
    Ok(found)
}
