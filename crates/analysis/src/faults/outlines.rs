//! The segments for other programs: GeoJSON for a map, and a mesh for ParaView.

use std::fmt::Write;

use seismetry_faults::Segment;
use seismetry_spatial::Point3;
use serde_json::json;

use super::FaultFindings;

impl FaultFindings {
    /// Polygons whose third coordinate is the height in metres, or on a map lines. A planar
    /// catalogue's are in its own kilometres, as its regions are.
    pub(super) fn geojson(&self) -> String {
        let position = |point: Point3| {
            let (mut position, height) = match self.place_of(point) {
                Some(place) => (vec![place.longitude(), place.latitude()], -1000.0 * point.depth_km),
                None => (vec![point.x_km, point.y_km], -point.depth_km),
            };
            position.extend((!self.faults.epicentral).then_some(height));
            position
        };
        let table = self.segment_table();
        let feature = |(row, segment): (usize, &Segment)| {
            let path =
                |corners: &[usize]| Vec::from_iter(corners.iter().map(|&at| position(segment.corners[at])));
            // Seen from above, the ring runs anticlockwise.
            let geometry = if self.faults.epicentral {
                json!({"type": "LineString", "coordinates": path(&[0, 1])})
            } else {
                json!({"type": "Polygon", "coordinates": [path(&[0, 3, 2, 1, 0])]})
            };
            json!({"type": "Feature", "properties": table.record(row), "geometry": geometry})
        };
        let features = Vec::from_iter(self.faults.segments.iter().enumerate().map(feature));
        format!("{}\n", json!({"type": "FeatureCollection", "features": features}))
    }

    /// VTK's legacy format, in kilometres east, north and up. A value that is lacking is -1.
    pub(super) fn mesh(&self) -> Result<String, std::fmt::Error> {
        const VTK_LINE: u8 = 3;
        const VTK_QUAD: u8 = 9;
        let segments = &self.faults.segments;
        let (kind, corners) = if self.faults.epicentral { (VTK_LINE, 2) } else { (VTK_QUAD, 4) };
        let mut text = String::from("# vtk DataFile Version 3.0\nFault segments in km east, north and up");
        if let Some(origin) = self.projection.map(|projection| projection.centre()) {
            write!(text, " from latitude {:.6}, longitude {:.6}", origin.latitude(), origin.longitude())?;
        }
        writeln!(text, "\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {} double", corners * segments.len())?;
        for point in segments.iter().flat_map(|segment| &segment.corners[..corners]) {
            writeln!(text, "{} {} {}", point.x_km, point.y_km, 0.0 - point.depth_km)?;
        }
        writeln!(text, "CELLS {} {}", segments.len(), (corners + 1) * segments.len())?;
        for first in (0..corners * segments.len()).step_by(corners) {
            let points = Vec::from_iter((first..first + corners).map(|point| point.to_string()));
            writeln!(text, "{corners} {}", points.join(" "))?;
        }
        write!(text, "CELL_TYPES {}\n{}", segments.len(), format!("{kind}\n").repeat(segments.len()))?;
        let table = self.segment_table();
        writeln!(text, "CELL_DATA {}\nFIELD segments {}", segments.len(), table.columns().len())?;
        for (name, _) in table.columns() {
            writeln!(text, "{name} 1 {} double", segments.len())?;
            for row in 0..segments.len() {
                writeln!(text, "{}", table.record(row)[name].as_f64().unwrap_or(-1.0))?;
            }
        }
        Ok(text)
    }
}
