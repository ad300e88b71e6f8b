//! The surfaces and segments for other programs: GeoJSON for a map, and meshes for ParaView.

use std::fmt::Write;

use ndarray::Array2;
use seismetry_faults::{Segment, Surface};
use seismetry_spatial::Point3;
use serde_json::{Value, json};

use super::FaultFindings;
use crate::Table;

/// Longitude, latitude and height, or east, north and up.
type Position = [f64; 3];

impl FaultFindings {
    /// Each file's name and text.
    pub(super) fn outlines(&self) -> Result<Vec<(String, String)>, std::fmt::Error> {
        let (surfaces, segments) = (&self.faults.surfaces, &self.faults.segments);
        let (of_surfaces, of_segments) = (self.surface_table(), self.segment_table());
        // On a map a fault is only its trace.
        let has_area = !self.faults.epicentral;
        let edge = |surface: &Surface| if has_area { surface.outline() } else { surface.trace.clone() };
        let corners =
            |segment: &Segment, order: &[usize]| Vec::from_iter(order.iter().map(|&at| segment.corners[at]));
        let ring = |segment| corners(segment, if has_area { &[0, 3, 2, 1, 0] } else { &[0, 1] });
        let grid = |segment: &Segment| {
            let corner = |(row, column): (usize, usize)| segment.corners[[[0, 1], [3, 2]][row][column]];
            Array2::from_shape_fn((1 + usize::from(has_area), 2), corner)
        };
        let files = [
            ("surfaces.geojson", self.geojson(&of_surfaces, surfaces.iter().map(edge), has_area)),
            (
                "surfaces.vtk",
                self.mesh(&of_surfaces, surfaces.iter().map(|surface| surface.mesh.clone()).collect())?,
            ),
            (
                "traces.geojson",
                self.geojson(&of_surfaces, surfaces.iter().map(|surface| surface.trace.clone()), false),
            ),
            ("segments.geojson", self.geojson(&of_segments, segments.iter().map(ring), has_area)),
            ("segments.vtk", self.mesh(&of_segments, segments.iter().map(grid).collect())?),
        ];
        Ok(files.into_iter().map(|(name, text)| (name.into(), text)).collect())
    }

    /// Polygons or lines, one for each row of the `table`, whose third coordinate is the height in metres. A planar
    /// catalogue's are in its own kilometres, as its regions are.
    fn geojson(
        &self,
        table: &Table<'_>,
        paths: impl Iterator<Item = Vec<Point3>>,
        are_rings: bool,
    ) -> String {
        let position = |point: Point3| match self.place_of(point) {
            Some(place) => [place.longitude(), place.latitude(), -1000.0 * point.depth_km],
            None => [point.x_km, point.y_km, -point.depth_km],
        };
        let axes = if self.faults.epicentral { 2 } else { 3 };
        let feature = |(row, path): (usize, Vec<Point3>)| {
            let path = Vec::from_iter(path.into_iter().map(position));
            let parts = if self.projection.is_some() { cut_at_180(path, are_rings) } else { vec![path] };
            let part = |mut path: Vec<Position>| {
                // Seen from above, a ring runs anticlockwise.
                let turn = |side: &[Position]| (side[0][0] - side[1][0]) * (side[0][1] + side[1][1]);
                if are_rings && path.windows(2).map(turn).sum::<f64>() < 0.0 {
                    path.reverse();
                }
                let line = Value::from_iter(path.iter().map(|position| &position[..axes]));
                if are_rings { json!([line]) } else { line }
            };
            let kind = if are_rings { "Polygon" } else { "LineString" };
            let geometry = match &Vec::from_iter(parts.into_iter().map(part))[..] {
                [whole] => json!({"type": kind, "coordinates": whole}),
                parts => json!({"type": format!("Multi{kind}"), "coordinates": parts}),
            };
            json!({"type": "Feature", "properties": table.record(row), "geometry": geometry})
        };
        format!(
            "{}\n",
            json!({"type": "FeatureCollection", "features": Vec::from_iter(paths.enumerate().map(feature))})
        )
    }

    /// VTK's legacy format, in kilometres east, north and up. Each grid of points has its row of the `table`, in which
    /// a value that is lacking is -1.
    fn mesh(&self, table: &Table<'_>, grids: Vec<Array2<Point3>>) -> Result<String, std::fmt::Error> {
        const VTK_LINE: u8 = 3;
        const VTK_QUAD: u8 = 9;
        let (kind, corners) = if self.faults.epicentral { (VTK_LINE, 2) } else { (VTK_QUAD, 4) };
        let mut text = format!("# vtk DataFile Version 3.0\nFault {} in km east, north and up", table.name());
        if let Some(origin) = self.projection.map(|projection| projection.centre()) {
            write!(text, " from latitude {:.6}, longitude {:.6}", origin.latitude(), origin.longitude())?;
        }
        let points = || grids.iter().flatten();
        writeln!(text, "\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {} double", points().count())?;
        points()
            .try_for_each(|point| writeln!(text, "{} {} {}", point.x_km, point.y_km, 0.0 - point.depth_km))?;

        let (mut cells, mut counts, mut first) = (String::new(), Vec::new(), 0);
        for grid in &grids {
            let (rows, columns) = ((grid.nrows() - 1).max(1), grid.ncols());
            for at in (0..rows * columns).filter(|at| at % columns + 1 < columns).map(|at| first + at) {
                let round = [at, at + 1, at + 1 + columns, at + columns].map(|point| point.to_string());
                writeln!(cells, "{corners} {}", round[..corners].join(" "))?;
            }
            counts.push(rows * (columns - 1));
            first += grid.len();
        }
        let count: usize = counts.iter().sum();
        write!(
            text,
            "CELLS {count} {}\n{cells}CELL_TYPES {count}\n{}",
            (corners + 1) * count,
            format!("{kind}\n").repeat(count)
        )?;
        writeln!(text, "CELL_DATA {count}\nFIELD {} {}", table.name(), table.columns().len())?;
        let records = Vec::from_iter((0..grids.len()).map(|row| table.record(row)));
        for (name, _) in table.columns() {
            writeln!(text, "{name} 1 {count} float")?;
            for (record, &cells) in records.iter().zip(&counts) {
                text += &format!("{}\n", record[name].as_f64().unwrap_or(-1.0) as f32).repeat(cells);
            }
        }
        Ok(text)
    }
}

/// The parts of a path on each side of the 180° meridian, which GeoJSON must not cross.
///
/// The parts of a ring on one side are joined along the meridian.
fn cut_at_180(path: Vec<Position>, is_ring: bool) -> Vec<Vec<Position>> {
    let mut parts = vec![Vec::from_iter(path.first().copied())];
    for (from, to) in path.iter().zip(path.iter().skip(1)) {
        if (to[0] - from[0]).abs() > 180.0 {
            let edge = 180.0_f64.copysign(from[0]);
            let share = (edge - from[0]) / (to[0] + 2.0 * edge - from[0]);
            let [latitude, height] = [1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis]));
            parts.last_mut().into_iter().for_each(|part| part.push([edge, latitude, height]));
            parts.push(vec![[-edge, latitude, height]]);
        }
        parts.last_mut().into_iter().for_each(|part| part.push(*to));
    }
    if !is_ring || parts.len() == 1 {
        return parts;
    }
    let side = |first: usize| {
        let mut ring = Vec::from_iter(parts.iter().skip(first).step_by(2).flatten().copied());
        ring.push(ring[0]);
        ring.dedup();
        ring
    };
    vec![side(0), side(1)]
}
