//! Polygons without units, shared by windows (kilometres) and regions (degrees).
//!
//! The indicator function of a polygon is a signed sum of the areas below its edges. Products of
//! such sums give overlaps exactly, whether the polygon is concave, holed or in several parts.

use seismetry_numeric::Interval;

use crate::Error;
use crate::error::check_coordinates;

/// Corners in order, without the first repeated at the end.
pub(crate) type Ring = Vec<[f64; 2]>;

const MOST_CORNERS: usize = 20_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outline {
    /// Anticlockwise round each part and clockwise round each hole.
    pub(crate) rings: Vec<Ring>,
    /// Ordered by their left ends, and measured from the middle of the bounds to spare precision.
    edges: Vec<Edge>,
    pub(crate) x: Interval,
    pub(crate) y: Interval,
    pub(crate) area: f64,
}

/// An edge that is not vertical.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Edge {
    left: f64,
    right: f64,
    y_at_left: f64,
    slope: f64,
    /// 1 if the inside lies below, -1 if above.
    sign: f64,
}

impl Outline {
    /// Each part is an outer ring followed by its holes, in either direction, closed or not.
    pub(crate) fn new(parts: Vec<Vec<Ring>>) -> Result<Self, Error> {
        let mut rings = Vec::new();
        for (position, mut ring) in parts.into_iter().flat_map(|part| part.into_iter().enumerate()) {
            check_coordinates(ring.iter().flatten().copied())?;
            ring.dedup();
            if ring.first() == ring.last() {
                ring.pop();
            }
            if ring.len() < 3 {
                return Err(Error::NoArea);
            }
            if (signed_area(&ring) > 0.0) != (position == 0) {
                ring.reverse();
            }
            rings.push(ring);
        }
        let corners = rings.iter().map(Vec::len).sum();
        if corners > MOST_CORNERS {
            return Err(Error::TooManyCorners { corners, limit: MOST_CORNERS });
        }
        let span = |axis: usize| Interval::spanning(rings.iter().flatten().map(|corner| corner[axis]));
        let (x, y) = span(0).zip(span(1)).ok_or(Error::NoArea)?;
        let middle = [(x.low + x.high) / 2.0, (y.low + y.high) / 2.0];
        let mut edges: Vec<Edge> =
            rings.iter().flat_map(sides).filter_map(|(a, b)| Edge::new(a, b, middle)).collect();
        edges.sort_by(|a, b| a.left.total_cmp(&b.left));
        let area = rings.iter().map(signed_area).sum();
        let outline = Self { rings, edges, x, y, area };

        // The winding number w is 0 or 1 everywhere exactly when ∫w² = ∫w.
        let squared = outline.overlap(0.0, 0.0);
        if squared <= 1e-12 * x.width().max(y.width()).powi(2) {
            Err(Error::NoArea)
        } else if (squared - area).abs() > 1e-6 * squared {
            Err(Error::SelfCrossing)
        } else {
            Ok(outline)
        }
    }

    /// Whether the point is inside, or within `margin` of the boundary.
    pub(crate) fn contains(&self, [x, y]: [f64; 2], margin: f64) -> bool {
        let near = |range: Interval, value: f64| range.low - margin <= value && value <= range.high + margin;
        if !(near(self.x, x) && near(self.y, y)) {
            return false;
        }
        let all_sides = || self.rings.iter().flat_map(sides);
        let crossed = |(a, b): &([f64; 2], [f64; 2])| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        all_sides().filter(crossed).count() % 2 == 1
            || all_sides().any(|(a, b)| squared_distance_to_side([x, y], a, b) <= margin * margin)
    }

    /// The area shared with a copy shifted by `(dx, dy)`.
    pub(crate) fn overlap(&self, dx: f64, dy: f64) -> f64 {
        // Two edges share a range of x when one starts within the other.
        let starting_within = |shift: [f64; 2], ties: bool| {
            let mut first = 0;
            let mut sum = 0.0;
            for edge in self.edges.iter().map(|edge| edge.shifted(shift[0] * dx, shift[0] * dy)) {
                let other =
                    |index: usize| self.edges.get(index).map(|e| e.shifted(shift[1] * dx, shift[1] * dy));
                while other(first).is_some_and(|e| e.left < edge.left || (!ties && e.left == edge.left)) {
                    first += 1;
                }
                let within = (first..).map_while(other).take_while(|e| e.left < edge.right);
                sum += within.map(|later| edge.signed_area_below_both(later)).sum::<f64>();
            }
            sum
        };
        (starting_within([0.0, 1.0], true) + starting_within([1.0, 0.0], false)).max(0.0)
    }
}

impl Edge {
    fn new(from: [f64; 2], to: [f64; 2], origin: [f64; 2]) -> Option<Self> {
        let [from, to] = [from, to].map(|[x, y]| [x - origin[0], y - origin[1]]);
        let (left, right, sign) = if from[0] < to[0] { (from, to, -1.0) } else { (to, from, 1.0) };
        let slope = (right[1] - left[1]) / (right[0] - left[0]);
        // A steeper edge has no area below it to speak of, and rounding would swamp what it has.
        let edge = Self { left: left[0], right: right[0], y_at_left: left[1], slope, sign };
        (slope.abs() < 1e12).then_some(edge)
    }

    fn shifted(self, dx: f64, dy: f64) -> Self {
        Self { left: self.left + dx, right: self.right + dx, y_at_left: self.y_at_left + dy, ..self }
    }

    /// The integral of the lower of two edges, where `later` starts within this one.
    fn signed_area_below_both(self, later: Self) -> f64 {
        let width = self.right.min(later.right) - later.left;
        let start = self.y_at_left + self.slope * (later.left - self.left);
        let gap_at_start = start - later.y_at_left;
        let gap_at_end = gap_at_start + (self.slope - later.slope) * width;
        let mean_excess = match (gap_at_start > 0.0, gap_at_end > 0.0) {
            (false, false) => 0.0,
            (true, true) => (gap_at_start + gap_at_end) / 2.0,
            _ => gap_at_start.max(gap_at_end).powi(2) / (2.0 * (gap_at_start - gap_at_end).abs()),
        };
        self.sign * later.sign * width * (start + self.slope * width / 2.0 - mean_excess)
    }
}

/// Each corner with the next, round the ring.
pub(crate) fn sides(ring: &Ring) -> impl Iterator<Item = ([f64; 2], [f64; 2])> + '_ {
    ring.iter().copied().zip(ring.iter().skip(1).chain(ring.first()).copied())
}

fn signed_area(ring: &Ring) -> f64 {
    sides(ring).map(|(a, b)| (a[0] - b[0]) * ((a[1] + b[1]) / 2.0 - ring[0][1])).sum()
}

fn squared_distance_to_side(point: [f64; 2], a: [f64; 2], b: [f64; 2]) -> f64 {
    let (side, offset) = ([b[0] - a[0], b[1] - a[1]], [point[0] - a[0], point[1] - a[1]]);
    let along = (side[0] * offset[0] + side[1] * offset[1]) / (side[0] * side[0] + side[1] * side[1]);
    let along = along.clamp(0.0, 1.0);
    (offset[0] - along * side[0]).powi(2) + (offset[1] - along * side[1]).powi(2)
}
