use std::io::{self, Write};

use seismetry_spatial::LatLon;
use serde::Serialize;
use serde_json::json;

use super::{QUALITY, buffered};
use crate::{Catalogue, Error, Event};

impl Catalogue {
    /// Writes a GeoJSON collection of points, with the CSV's columns as properties.
    ///
    /// As in the USGS's feeds, a position's third number is the depth in kilometres.
    ///
    /// # Errors
    ///
    /// The catalogue is planar, or `output` fails.
    pub fn write_geojson(&self, output: impl Write) -> Result<(), Error> {
        let places = self.places_for("GeoJSON")?;
        let has_quality = self.has_quality();
        buffered(output, |output| {
            output.write_all(br#"{"type":"FeatureCollection","features":["#)?;
            for (event, &place) in self.events().zip(places) {
                output.write_all(if event.index() == 0 { b"\n" } else { b",\n" })?;
                write_feature(output, event, place, has_quality)?;
            }
            output.write_all(b"\n]}\n")
        })
    }
}

fn write_feature(
    output: &mut impl Write,
    event: Event<'_>,
    place: LatLon,
    has_quality: [bool; 3],
) -> io::Result<()> {
    fn put(output: &mut impl Write, before: &str, value: impl Serialize) -> io::Result<()> {
        output.write_all(before.as_bytes())?;
        Ok(serde_json::to_writer(output, &value)?)
    }
    let position: Vec<f64> =
        [place.longitude(), place.latitude()].into_iter().chain(event.depth_km()).collect();
    put(output, r#"{"type":"Feature","id":"#, event.id())?;
    put(output, r#","geometry":{"type":"Point","coordinates":"#, position)?;
    put(output, r#"},"properties":{"time":"#, event.time())?;
    put(output, r#","depth_km":"#, event.depth_km())?;
    put(output, r#","mag":"#, event.magnitude())?;
    put(output, r#","mag_type":"#, event.magnitude_type())?;
    put(output, r#","event_type":"#, event.event_type())?;
    for (name, text) in event.others() {
        put(output, ",", name)?;
        match text {
            "" => output.write_all(b":null")?,
            // A number keeps its own digits. "007" is not JSON, and stays text.
            _ if text.parse::<serde_json::Number>().is_ok() => write!(output, ":{text}")?,
            _ => put(output, ":", text)?,
        }
    }
    let quality = [json!(event.horizontal_error_km()), json!(event.depth_error_km()), json!(event.status())];
    for ((name, value), _) in QUALITY.into_iter().zip(quality).zip(has_quality).filter(|(_, has)| *has) {
        put(output, ",", name)?;
        put(output, ":", value)?;
    }
    output.write_all(b"}}")
}
