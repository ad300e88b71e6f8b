use rand::RngExt;
use seismetry_numeric::{Interval, Stream};

use crate::error::check_range;
use crate::outline::{Outline, Ring};
use crate::{Error, Point, Rectangle};

/// The area in which points were observed: a rectangle, or any polygon with holes and parts.
#[derive(Clone, Debug, PartialEq)]
pub struct Window {
    outline: Outline,
    frame: Rectangle,
    /// The sine and cosine of the frame's azimuth, if the window is its own frame.
    rectangle_axis: Option<(f64, f64)>,
}

impl Window {
    /// The rectangle between these limits, in kilometres.
    ///
    /// # Errors
    ///
    /// A limit is not finite, or a range does not increase.
    pub fn from_box(west_km: f64, east_km: f64, south_km: f64, north_km: f64) -> Result<Self, Error> {
        check_range("range from west to east", west_km, east_km)?;
        check_range("range from south to north", south_km, north_km)?;
        let ring = vec![[west_km, south_km], [east_km, south_km], [east_km, north_km], [west_km, north_km]];
        let mut window = Self::from_rings(vec![vec![ring]])?;
        // Stated outright, the sides and the axis are free of rounding.
        let (dx, dy) = (east_km - west_km, north_km - south_km);
        let (azimuth_deg, axis) = if dx > dy { (90.0, (1.0, 0.0)) } else { (0.0, (0.0, 1.0)) };
        let centre = Point::new((west_km + east_km) / 2.0, (south_km + north_km) / 2.0);
        window.frame = Rectangle { centre, length_km: dx.max(dy), width_km: dx.min(dy), azimuth_deg };
        window.rectangle_axis = Some(axis);
        Ok(window)
    }

    /// A rectangle at any rotation.
    ///
    /// # Errors
    ///
    /// The rectangle has no area, or is not finite.
    pub fn from_rectangle(rectangle: Rectangle) -> Result<Self, Error> {
        Self::from_corners(&rectangle.corners())
    }

    /// The polygon with these corners, in either direction. The first need not be repeated.
    ///
    /// # Errors
    ///
    /// The polygon has no area, crosses itself, or has more than 20,000 corners.
    pub fn from_corners(corners: &[Point]) -> Result<Self, Error> {
        Self::from_parts(&[vec![corners.to_vec()]])
    }

    /// Several polygons, each an outer ring followed by its holes, as in GeoJSON.
    ///
    /// # Errors
    ///
    /// As for [`from_corners`](Self::from_corners), or parts overlap.
    pub fn from_parts(parts: &[Vec<Vec<Point>>]) -> Result<Self, Error> {
        let ring = |corners: &Vec<Point>| corners.iter().map(|c| [c.x_km, c.y_km]).collect();
        Self::from_rings(parts.iter().map(|part| part.iter().map(ring).collect()).collect())
    }

    /// The rectangle of least area, at any rotation, that holds `points`.
    ///
    /// # Errors
    ///
    /// The points lie on a line, or one is not finite.
    pub fn enclosing(points: &[Point]) -> Result<Self, Error> {
        Self::from_rectangle(Rectangle::enclosing(points).ok_or(Error::NoArea)?)
    }

    /// The area of the window.
    pub fn area_km2(&self) -> f64 {
        self.outline.area
    }

    /// The range of `x_km` and the range of `y_km` that the window covers.
    pub fn bounds_km(&self) -> [Interval; 2] {
        [self.outline.x, self.outline.y]
    }

    /// The rectangle of least area that holds the window. Its width is the window's shortest side.
    pub fn frame(&self) -> Rectangle {
        self.frame
    }

    /// The boundary: anticlockwise round each part and clockwise round each hole, not closed.
    pub fn rings(&self) -> Vec<Vec<Point>> {
        let points = |ring: &Ring| ring.iter().map(|&[x, y]| Point::new(x, y)).collect();
        self.outline.rings.iter().map(points).collect()
    }

    /// Whether `point` lies inside or on the boundary.
    pub fn contains(&self, point: Point) -> bool {
        self.is_within(point, 1e-9)
    }

    /// The area that the window shares with a copy of itself shifted east and north.
    ///
    /// A pair of points with that separation can be seen in this area, so its inverse is the pair's
    /// weight in the translation edge correction.
    ///
    /// # Complexity
    ///
    /// Constant for a rectangle, and about linear in the corners of a polygon. An
    /// [`OverlapTable`](crate::OverlapTable) answers in constant time.
    #[inline]
    pub fn overlap_km2(&self, east_km: f64, north_km: f64) -> f64 {
        match self.rectangle_axis {
            Some((sin, cos)) => {
                let along = self.frame.length_km - (east_km * sin + north_km * cos).abs();
                let across = self.frame.width_km - (east_km * cos - north_km * sin).abs();
                along.max(0.0) * across.max(0.0)
            }
            None => self.outline.overlap(east_km, north_km),
        }
    }

    /// A point drawn uniformly from the window.
    pub fn sample(&self, stream: &mut Stream) -> Point {
        let [a, b, _, d] = self.frame.corners();
        loop {
            let (u, v): (f64, f64) = (stream.random(), stream.random());
            let mix = |a: f64, b: f64, d: f64| a + u * (b - a) + v * (d - a);
            let point = Point::new(mix(a.x_km, b.x_km, d.x_km), mix(a.y_km, b.y_km, d.y_km));
            if self.contains(point) {
                return point;
            }
        }
    }

    pub(crate) fn from_rings(parts: Vec<Vec<Ring>>) -> Result<Self, Error> {
        let outline = Outline::new(parts)?;
        let corners: Vec<_> = outline.rings.iter().flatten().map(|&[x, y]| Point::new(x, y)).collect();
        let frame = Rectangle::enclosing(&corners).ok_or(Error::NoArea)?;
        let fills_frame = outline.area >= (1.0 - 1e-12) * frame.length_km * frame.width_km;
        let rectangle_axis = fills_frame.then(|| frame.azimuth_deg.to_radians().sin_cos());
        Ok(Self { outline, frame, rectangle_axis })
    }

    pub(crate) fn is_rectangle(&self) -> bool {
        self.rectangle_axis.is_some()
    }

    /// Whether `point` lies inside, or at most `margin_km` from the boundary.
    pub fn is_within(&self, point: Point, margin_km: f64) -> bool {
        self.outline.contains([point.x_km, point.y_km], margin_km)
    }
}
