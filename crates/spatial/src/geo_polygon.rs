use rand::RngExt;
use seismetry_numeric::{Interval, Stream};

use crate::error::check_range;
use crate::outline::{Outline, Ring, sides};
use crate::{EARTH_RADIUS_KM, Error, LatLon, LocalProjection, Point, Window};

/// An area on the globe whose sides are straight in longitude and latitude, as in GeoJSON.
///
/// A side takes the short way round, so a polygon may cross the 180° meridian; only a side from
/// -180° to 180° spans the globe. A ring that goes round the Earth's axis encloses the nearer pole.
#[derive(Clone, Debug, PartialEq)]
pub struct GeoPolygon {
    /// Longitude and latitude, with longitudes running on past ±180° where a ring does.
    parts: Vec<Vec<Ring>>,
    outline: Outline,
}

/// A tenth of a millimetre, so that a place written with a side's own decimals counts as on it.
const MARGIN_DEG: f64 = 1e-9;

impl GeoPolygon {
    /// The area between two meridians and two parallels, in degrees.
    ///
    /// It runs eastwards from `west`, across the 180° meridian if `east` is smaller.
    ///
    /// # Errors
    ///
    /// A limit is not on the globe, or the box has no area.
    pub fn from_box(west: f64, east: f64, south: f64, north: f64) -> Result<Self, Error> {
        LatLon::new(south, west).and(LatLon::new(north, east))?;
        check_range("range from south to north", south, north)?;
        let east = if east < west { west + (east - west).rem_euclid(360.0) } else { east.min(west + 360.0) };
        check_range("range from west to east", west, east)?;
        Self::from_rings(vec![vec![vec![[west, south], [east, south], [east, north], [west, north]]]])
    }

    /// The polygon with these corners, in either direction. The first need not be repeated.
    ///
    /// # Errors
    ///
    /// The polygon has no area, crosses itself, or has more than 20,000 corners.
    pub fn from_corners(corners: &[LatLon]) -> Result<Self, Error> {
        Self::from_parts(&[vec![corners.to_vec()]])
    }

    /// Several polygons, each an outer ring followed by its holes.
    ///
    /// # Errors
    ///
    /// As for [`from_corners`](Self::from_corners), or parts overlap.
    pub fn from_parts(parts: &[Vec<Vec<LatLon>>]) -> Result<Self, Error> {
        let mut parts: Vec<Vec<Ring>> =
            parts.iter().map(|part| part.iter().map(|r| unwrap(r)).collect()).collect();
        // Bring parts beside the first, and holes onto their part, across the 180° meridian.
        let first = parts.iter().flatten().next().map_or(0.0, middle_longitude);
        for part in &mut parts {
            let mut target = first;
            for (position, ring) in part.iter_mut().enumerate() {
                let turns = ((target - middle_longitude(ring)) / 360.0).round();
                ring.iter_mut().for_each(|corner| corner[0] += 360.0 * turns);
                if position == 0 {
                    target = middle_longitude(ring);
                }
            }
        }
        Self::from_rings(parts)
    }

    /// Whether `place` lies inside or on the boundary.
    pub fn contains(&self, place: LatLon) -> bool {
        let (longitude, latitude) = (place.longitude(), place.latitude());
        let inside = |turns: f64| self.outline.contains([longitude + 360.0 * turns, latitude], MARGIN_DEG);
        let latitudes = self.outline.y.low - MARGIN_DEG..=self.outline.y.high + MARGIN_DEG;
        latitudes.contains(&latitude) && [0.0, 1.0, -1.0, 2.0].into_iter().any(inside)
    }

    /// The longitudes covered, from west to east. The range may run past ±180°.
    pub fn longitudes(&self) -> Interval {
        self.outline.x
    }

    /// The latitudes covered.
    pub fn latitudes(&self) -> Interval {
        self.outline.y
    }

    /// The middle of the ranges of longitude and latitude, or the pole that the area surrounds.
    pub fn centre(&self) -> LatLon {
        let (x, y) = (self.outline.x, self.outline.y);
        let latitude = (y.low + y.high) / 2.0;
        if x.width() >= 360.0 - MARGIN_DEG && latitude != 0.0 {
            return LatLon::wrapped(90.0_f64.copysign(latitude), 0.0);
        }
        LatLon::wrapped(latitude, (x.low + x.high) / 2.0)
    }

    /// The area on the sphere.
    pub fn area_km2(&self) -> f64 {
        let below = |(a, b): ([f64; 2], [f64; 2])| {
            let (middle, half_rise) =
                (((a[1] + b[1]) / 2.0).to_radians(), ((b[1] - a[1]) / 2.0).to_radians());
            let sinc = if half_rise == 0.0 { 1.0 } else { half_rise.sin() / half_rise };
            (a[0] - b[0]).to_radians() * middle.sin() * sinc
        };
        EARTH_RADIUS_KM.powi(2) * self.outline.rings.iter().flat_map(sides).map(below).sum::<f64>()
    }

    /// A place drawn uniformly from the area.
    pub fn sample(&self, stream: &mut Stream) -> LatLon {
        let (x, y) = (self.outline.x, self.outline.y);
        let (south, north) = (y.low.to_radians().sin(), y.high.to_radians().sin());
        loop {
            let longitude = x.low + stream.random::<f64>() * x.width();
            let latitude = (south + stream.random::<f64>() * (north - south)).asin().to_degrees();
            if self.outline.contains([longitude, latitude], MARGIN_DEG) {
                return LatLon::wrapped(latitude, longitude);
            }
        }
    }

    /// The area as a window on a map. Sides that curve there are split until they are close to it.
    ///
    /// # Errors
    ///
    /// The area reaches more than 5,000 km from the centre of the map.
    pub fn project(&self, projection: &LocalProjection) -> Result<Window, Error> {
        let place = |[longitude, latitude]: [f64; 2]| LatLon::wrapped(latitude, longitude);
        let eighths = |(a, b)| (0..8).map(move |eighth| place(between(a, b, f64::from(eighth) / 8.0)));
        let along_boundary = Vec::from_iter(self.outline.rings.iter().flat_map(sides).flat_map(eighths));
        let farthest_km =
            |from: LatLon| along_boundary.iter().map(|p| p.distance_km(from)).fold(0.0, f64::max);
        let reach_km = farthest_km(projection.centre());
        if reach_km > LocalProjection::LARGEST_REACH_KM {
            return Err(Error::TooLargeToProject { reach_km });
        }
        // Well inside the margin that `Pattern::new` allows.
        let tolerance_km = 4e-5 * farthest_km(along_boundary[0]);
        let on_map = |corner: [f64; 2]| projection.project(place(corner));
        let ring_on_map = |ring: &Ring| {
            let mut corners = Vec::new();
            sides(ring).for_each(|(a, b)| trace(a, b, &on_map, tolerance_km, &mut corners));
            corners.iter().map(|corner| [corner.x_km, corner.y_km]).collect()
        };
        Window::from_rings(self.parts.iter().map(|part| part.iter().map(ring_on_map).collect()).collect())
    }

    fn from_rings(parts: Vec<Vec<Ring>>) -> Result<Self, Error> {
        Ok(Self { outline: Outline::new(parts.clone())?, parts })
    }
}

/// Makes longitudes continuous along a ring, and closes it through a pole if it goes round one.
fn unwrap(corners: &[LatLon]) -> Ring {
    let mut ring = Ring::new();
    let mut turns = 0.0;
    let mut previous = corners.first().map_or(0.0, |corner| corner.longitude());
    for corner in corners.iter().chain(corners.first()) {
        let step = corner.longitude() - previous;
        if step.abs() > 180.0 && step.abs() < 360.0 {
            turns -= step.signum();
        }
        previous = corner.longitude();
        ring.push([corner.longitude() + 360.0 * turns, corner.latitude()]);
    }
    if turns != 0.0 {
        let pole = 90.0_f64.copysign(ring.iter().map(|corner| corner[1]).sum());
        ring.extend([[ring[ring.len() - 1][0], pole], [ring[0][0], pole]]);
    }
    ring
}

fn middle_longitude(ring: &Ring) -> f64 {
    Interval::spanning(ring.iter().map(|corner| corner[0])).map_or(0.0, |x| (x.low + x.high) / 2.0)
}

fn between(a: [f64; 2], b: [f64; 2], share: f64) -> [f64; 2] {
    [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]
}

/// Adds the corners that follow the side from `a` up to, but not including, `b`.
fn trace(
    a: [f64; 2],
    b: [f64; 2],
    on_map: &impl Fn([f64; 2]) -> Point,
    tolerance_km: f64,
    out: &mut Vec<Point>,
) {
    let (start, end) = (on_map(a), on_map(b));
    let strays = |share: f64| {
        let [x, y] = between([start.x_km, start.y_km], [end.x_km, end.y_km], share);
        on_map(between(a, b, share)).distance_km(Point::new(x, y)) > tolerance_km
    };
    if [0.25, 0.5, 0.75].into_iter().any(strays) {
        let middle = between(a, b, 0.5);
        trace(a, middle, on_map, tolerance_km, out);
        trace(middle, b, on_map, tolerance_km, out);
    } else {
        out.push(start);
    }
}
