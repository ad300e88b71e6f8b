//! A fault as it is reported: a curved surface, with its trace and its mesh.

use ndarray::{Array2, ArrayView1, ArrayView2, Axis, s};
use seismetry_numeric::Interval;
use seismetry_spatial::{Attitude, Point, Point3, Space, Vector};
use serde::Serialize;

use crate::locations::Compass;
use crate::sheet::{Cell, Form, Sheet};

/// A connected, smoothly curved fault. Found on a map, it is a line.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Surface {
    /// Its place in [`Faults::surfaces`](crate::Faults::surfaces), counted from 1.
    pub id: usize,
    /// The number of events on it.
    pub events: usize,
    /// The share of resamples that find it, from 0 to 1.
    pub support: f64,

    /// Its mean strike and dip, in degrees. A long zone whose sections show no dip has only a strike, and is drawn
    /// upright.
    #[serde(flatten)]
    pub attitude: Attitude,
    /// The index in [`Faults::sets`](crate::Faults::sets) of the nearest set within 20°.
    pub set: Option<usize>,
    /// Its length along the strike in kilometres, half way down and round its bends.
    pub length_km: f64,
    /// Its mean width down the dip, in kilometres. A line on a map has none.
    pub width_km: Option<f64>,
    /// Its area, in km². A line on a map has none.
    pub area_km2: Option<f64>,
    /// The thickness in kilometres of an even slab with the same scatter: √12 standard deviations. It includes
    /// location errors.
    pub thickness_km: f64,
    /// Its middle, in kilometres east, north and down. On a map the depth is zero.
    pub centre: Point3,
    /// Its top edge, in the direction of the strike. It is not carried up to the ground.
    pub trace: Vec<Point3>,
    /// Points on it, in rows from the trace down to the bottom edge. A line on a map has one row.
    #[serde(skip)]
    pub mesh: Array2<Point3>,
}

/// The mesh has this many steps for each span of the relief, and this many at least.
const STEPS_PER_SPAN: usize = 2;
const LEAST_STEPS: usize = 4;

impl Sheet {
    /// The attitude that this normal has at this position.
    pub(crate) fn attitude(&self, normal: Vector, position: Vector, compass: Compass) -> Attitude {
        let space = if self.form == Form::Trace { Space::Map } else { Space::Volume };
        Attitude::from_normal(compass.local(normal, position), space)
    }
}

impl Surface {
    /// The shape of a `sheet`, kept between the heights of the highest and the lowest event. What depends on its
    /// events is left at zero.
    pub(crate) fn of(sheet: &Sheet, heights_km: Interval, compass: Compass) -> Self {
        let is_line = sheet.setting.space == Space::Map;
        let [columns, rows] = sheet.relief.spans().map(|spans| (STEPS_PER_SPAN * spans).max(LEAST_STEPS) + 1);
        let (columns, rows) = (columns.max(sheet.outline.grid.sides[0] + 1), if is_line { 1 } else { rows });
        let place = |(row, column): (usize, usize)| {
            sheet
                .outline
                .smooth_place([column as f64 / (columns - 1) as f64, row as f64 / (rows - 1).max(1) as f64])
        };
        let places = Array2::from_shape_fn((rows, columns), place);
        let mut mesh = places.map(|&place| sheet.point(place));
        mesh.iter_mut().for_each(|point| point.0[2] = point.0[2].clamp(heights_km.low, heights_km.high));

        let middle = mesh.row(rows / 2);
        let length_km: f64 = middle.windows(2).into_iter().map(|ends| (ends[1] - ends[0]).length()).sum();
        let centre = middle[columns / 2];
        let area = |quad: ArrayView2<'_, Vector>| {
            (quad[[1, 1]] - quad[[0, 0]]).cross(quad[[1, 0]] - quad[[0, 1]]).length() / 2.0
        };
        let area_km2 = (!is_line).then(|| mesh.windows((2, 2)).into_iter().map(area).sum::<f64>());

        let local = |cell: &Cell| {
            compass.local(sheet.normal(cell.place), sheet.point(cell.place)) * cell.moments.weight
        };
        let normal = sheet.cells.iter().map(local).sum::<Vector>().unit().unwrap_or(Vector::UP);
        let attitude = sheet.attitude(normal, centre, Compass::default());
        if (middle[columns - 1] - middle[0]).dot(attitude.normal().strike()) < 0.0 {
            mesh.invert_axis(Axis(1));
        }
        let mesh = mesh.map(|point| point.to_point());
        Self {
            id: 0,
            events: 0,
            support: 0.0,
            attitude,
            set: None,
            length_km,
            width_km: area_km2.map(|area_km2| area_km2 / length_km),
            area_km2,
            thickness_km: 0.0,
            centre: centre.to_point(),
            trace: mesh.row(0).to_vec(),
            mesh,
        }
    }

    /// Its edge: along the trace, down one end, back along the bottom, and up to where it began.
    pub fn outline(&self) -> Vec<Point3> {
        let edges = [s![0, ..-1], s![..-1, -1], s![-1, 1..;-1], s![..;-1, 0]];
        edges.into_iter().flat_map(|edge| self.mesh.slice(edge).to_vec()).collect()
    }

    /// Where the vertical plane through a point cuts it: the distance towards `azimuth_deg` from there, and the depth.
    pub fn profile(&self, through: Point, azimuth_deg: f64) -> Vec<(f64, f64)> {
        let (east, north) = azimuth_deg.to_radians().sin_cos();
        let seen = |point: &Point3| {
            let (x_km, y_km) = (point.x_km - through.x_km, point.y_km - through.y_km);
            Vector([x_km * east + y_km * north, x_km * north - y_km * east, point.depth_km])
        };
        let cuts = self.mesh.rows().into_iter().filter_map(|row| crossing(row.iter().map(seen), 1, 0.0));
        cuts.map(|Vector([along_km, _, depth_km])| (along_km, depth_km)).collect()
    }

    /// The lines along which it is at this depth.
    pub fn contour(&self, depth_km: f64) -> Vec<Vec<Point3>> {
        let at_depth = |column: ArrayView1<'_, Point3>| {
            let points = column.iter().map(|point| Vector([point.x_km, point.y_km, -point.depth_km]));
            crossing(points, 2, -depth_km).map(Vector::to_point)
        };
        let points = Vec::from_iter(self.mesh.columns().into_iter().map(at_depth));
        points
            .split(Option::is_none)
            .filter(|run| run.len() > 1)
            .map(|run| run.iter().flatten().copied().collect())
            .collect()
    }

    /// Whether it holds a tenth of so many `events`. With fewer it is one fault among many, and not the main one.
    pub fn is_large_among(&self, events: usize) -> bool {
        10 * self.events >= events
    }
}

/// The first point at which a path has this `value` on an axis.
fn crossing(path: impl Iterator<Item = Vector>, axis: usize, value: f64) -> Option<Vector> {
    let mut last = None;
    path.filter_map(|to| Some((last.replace(to)?, to))).find_map(|(from, to): (Vector, Vector)| {
        let share = (value - from.0[axis]) / (to.0[axis] - from.0[axis]);
        (0.0..=1.0).contains(&share).then(|| from + (to - from) * share)
    })
}
