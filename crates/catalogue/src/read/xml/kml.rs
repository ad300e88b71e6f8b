//! KML: points as events, and outlines as regions.
//!
//! KML has no place for a depth or a magnitude. They are looked for in a placemark's extended data, then among the
//! labelled values of its description, and for a magnitude at last in its name.

use std::io::BufRead;

use serde_json::{Map, Value, json};

use super::elements::{Elements, Step};
use super::prose::{offer, offer_prose};
use crate::Error;
use crate::read::batch::Batch;
use crate::read::keyed::Keyed;
use crate::read::numbers::number;
use crate::read::schema::MOST_COLUMNS;
use crate::read::{Job, Reader, Role};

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

pub(super) fn read(job: &Job<'_>, xml: &mut Elements<'_, impl BufRead>) -> Result<Batch, Error> {
    let (mut table, mut from_names, mut other_shapes) = (Keyed::default(), 0, 0);
    while xml.move_to("Placemark")? {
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
        // An altitude of 0 or more only places the symbol.
        if let Some(altitude_m) = number(position[2]).filter(|&altitude| altitude < 0.0) {
            offer(&mut cells, Role::Depth, "depth (m)", &(-altitude_m).to_string());
        }
        cells.push(("name".to_owned(), placemark.name));
        cells.push(("description".to_owned(), placemark.description));
        for (name, value) in cells.into_iter().filter(|cell| !cell.1.is_empty()) {
            table.set(name.into(), value.into());
        }
        table.end_record(job, placemark.line)?;
    }
    let mut batch = table.read(job, table.schema(job, xml.bytes())?)?;
    if batch.rows() == 0 {
        return Err(job.fault(None, "the KML has no placemarks with points"));
    }
    let named = format!("took the magnitudes of {from_names} placemarks from their names");
    batch.warnings.extend((from_names > 0).then(|| job.assumption(named)));
    let passed = format!("passed over the placemarks that are not points ({other_shapes})");
    batch.warnings.extend((other_shapes > 0).then(|| job.assumption(passed)));
    Ok(batch)
}

/// The placemarks of a file as GeoJSON features, for regions.
pub(crate) fn kml_shapes(file: &str, text: &str) -> Result<Vec<Value>, Error> {
    let reader = Reader::default();
    let job = Job::new(&reader, file);
    let mut xml = Elements::at_root(&job, text.as_bytes())?;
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
            Some((Shape::Line, text)) if parts.is_empty() => {
                json!({"type": "LineString", "coordinates": corners(text)})
            }
            _ if parts.is_empty() => json!({"type": "Point"}),
            _ => json!({"type": "MultiPolygon", "coordinates": parts}),
        };
        let properties: Map<_, _> =
            data.into_iter().chain([("name".to_owned(), name)]).map(|(k, v)| (k, v.into())).collect();
        features.push(json!({"properties": properties, "geometry": geometry}));
    }
    Ok(features)
}

fn placemark(xml: &mut Elements<'_, impl BufRead>) -> Result<Placemark, Error> {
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
        if found.data.len() > MOST_COLUMNS || found.shapes.len() > MOST_SHAPES {
            return Err(format!(
                "a placemark is past the limit of {MOST_COLUMNS} values or {MOST_SHAPES} shapes"
            ));
        }
        Ok(())
    })?;
    Ok(found)
}
