//! Counting simulated events in the cells of a map.

use ndarray::Array2;
use seismetry_etas::{RateGrid, SimulatedFuture};
use seismetry_numeric::Interval;
use seismetry_spatial::{LatLon, LocalProjection, Point};

use super::past::Past;

#[derive(Clone, Debug)]
pub(super) struct RateMap {
    pub(super) cells: Cells,
    pub(super) grid: RateGrid,
}

/// Squares in kilometres on the forecast's map, or in degrees.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cells {
    pub(super) side: f64,
    /// The number of sides from the origin to the first column, and to the first row.
    first: [f64; 2],
    shape: [usize; 2],
    /// If they are in degrees. Longitudes then run on through 180°, either side of its centre.
    globe: Option<LocalProjection>,
}

/// The cells across a map that is drawn.
const DRAWN_ACROSS: f64 = 90.0;
/// The first is the usual one of forecast experiments. A larger is taken if the cells would be too many.
const SIDES_DEG: [f64; 5] = [0.1, 0.2, 0.5, 1.0, 2.0];
const MOST_CELLS: f64 = 30_000.0;
/// A cell's area in the window is measured at so many points along each side.
const POINTS_ALONG: u32 = 4;

impl RateMap {
    /// Empty maps in kilometres and, on the globe, in degrees.
    pub(super) fn both(past: &Past) -> (Self, Option<Self>) {
        let [x, y] = past.data.window.bounds_km();
        let in_degrees = past.projection.and_then(|projection| {
            let rings = past.data.window.rings();
            let places =
                rings.iter().flat_map(|ring| densely(ring)).filter_map(|point| degrees(&projection, point));
            let [x, y] = [0, 1].map(|axis| Interval::spanning(places.clone().map(|place| place[axis])));
            let (x, y) = (x?, y?);
            let side =
                SIDES_DEG.into_iter().find(|side| x.width() * y.width() <= MOST_CELLS * side * side)?;
            Some(Self::new(past, [x, y], side, Some(projection)))
        });
        (Self::new(past, [x, y], x.width().max(y.width()) / DRAWN_ACROSS, None), in_degrees)
    }

    fn new(past: &Past, bounds: [Interval; 2], side: f64, globe: Option<LocalProjection>) -> Self {
        let first = bounds.map(|range| (range.low / side).floor());
        let shape = [0, 1].map(|axis| ((bounds[axis].high / side).floor() - first[axis]) as usize + 1);
        let cells = Cells { side, first, shape, globe };
        let area = |(column, row): (usize, usize)| {
            let [west, south] = cells.corner([column, row]);
            let offset = |step: u32| side * (f64::from(step) + 0.5) / f64::from(POINTS_ALONG);
            let points = (0..POINTS_ALONG.pow(2))
                .map(|at| [west + offset(at % POINTS_ALONG), south + offset(at / POINTS_ALONG)]);
            let inside = points
                .filter(|&point| cells.point(point).is_some_and(|point| past.data.window.contains(point)));
            inside.count() as f64 / f64::from(POINTS_ALONG.pow(2))
                * globe.map_or(1.0, |_| (south + side / 2.0).to_radians().cos())
        };
        let mut areas = Array2::from_shape_fn(shape, area);
        // An area that is far smaller than a cell can lie between all those points.
        if areas.sum() == 0.0 {
            areas.fill(1.0);
        }
        Self { cells, grid: RateGrid::new(areas) }
    }

    pub(super) fn add(&mut self, cells: &[[usize; 2]]) {
        for &cell in cells.iter().filter(|&&cell| self.grid.areas[cell] > 0.0) {
            self.grid.counts[cell] += 1.0;
        }
    }

    /// Of each cell in the window: its south-west corner, the events expected in it, and its share in the window.
    pub(super) fn expected(&self, simulations: usize) -> Vec<([f64; 2], f64, f64)> {
        let expected = self.grid.expected(simulations);
        let inside = expected.indexed_iter().filter(|&(cell, _)| self.grid.areas[cell] > 0.0);
        inside
            .map(|((column, row), &events)| {
                (self.cells.corner([column, row]), events, self.grid.areas[[column, row]])
            })
            .collect()
    }
}

impl Cells {
    pub(super) fn of(&self, future: &SimulatedFuture) -> Vec<[usize; 2]> {
        future.events.iter().filter_map(|event| self.holding(self.coordinates(event.point)?)).collect()
    }

    /// East and north, in their own units.
    pub(super) fn coordinates(&self, point: Point) -> Option<[f64; 2]> {
        self.globe.map_or(Some([point.x_km, point.y_km]), |projection| degrees(&projection, point))
    }

    pub(super) fn holding(&self, coordinates: [f64; 2]) -> Option<[usize; 2]> {
        let cell = [0, 1].map(|axis| (coordinates[axis] / self.side + 1e-9).floor() - self.first[axis]);
        (0..2)
            .all(|axis| (0.0..self.shape[axis] as f64).contains(&cell[axis]))
            .then(|| cell.map(|index| index as usize))
    }

    fn corner(&self, cell: [usize; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (self.first[axis] + cell[axis] as f64) * self.side)
    }

    fn point(&self, [east, north]: [f64; 2]) -> Option<Point> {
        let Some(projection) = self.globe else { return Some(Point::new(east, north)) };
        Some(projection.project(LatLon::new(north, east).ok()?))
    }
}

/// The longitude and the latitude, to the metre that a file gives.
fn degrees(projection: &LocalProjection, point: Point) -> Option<[f64; 2]> {
    let (place, centre) = (projection.unproject(point)?, projection.centre().longitude());
    let east = centre + (place.longitude() - centre + 180.0).rem_euclid(360.0) - 180.0;
    Some([east, place.latitude()].map(|degrees| (degrees * 1e5).round() / 1e5))
}

/// Points along a ring, whose straight sides may bulge in degrees.
fn densely(ring: &[Point]) -> impl Iterator<Item = Point> + Clone {
    ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(|(from, to)| {
        let between = |share: f64| {
            Point::new(from.x_km + share * (to.x_km - from.x_km), from.y_km + share * (to.y_km - from.y_km))
        };
        (0..16).map(move |step| between(f64::from(step) / 16.0))
    })
}
