//! Checks on the main fault that take more than coordinates: the region, and the magnitudes.

use seismetry_numeric::Confidence;
use seismetry_spatial::{Point, Point3, Window};

use crate::{Doubt, Faults, Segment};

impl Segment {
    /// Whether it holds a tenth of so many `events`. With fewer it is one fault among many, and not the main one.
    pub fn is_large_among(&self, events: usize) -> bool {
        self.events as f64 >= 0.1 * events as f64
    }
}

impl Faults {
    /// Adds the doubts that come of the `region` that the `points` were taken from, and of where the largest is.
    ///
    /// `largest` is the index of the event that is larger than every other, if there is one.
    pub fn check_surroundings(&mut self, points: &[Point3], largest: Option<usize>, region: Option<&Window>) {
        let Some(main) = self.main_segment() else { return };
        let is_away = |&largest: &Point3| {
            let mut own = self.segments.iter().filter(|segment| segment.set == Some(0));
            main.is_large_among(points.len()) && own.all(|segment| lies_away(largest, segment))
        };
        let checks = [
            (Doubt::ShapeOfRegion, region.is_some_and(|region| fills(main, region))),
            (Doubt::AwayFromLargest, largest.and_then(|index| points.get(index)).is_some_and(is_away)),
        ];
        for (doubt, _) in checks.into_iter().filter(|check| check.1) {
            self.doubts.push(doubt);
            self.confidence = self.confidence.min(Confidence::Tentative);
        }
    }
}

/// Whether the ground a thickness to both sides of a segment's middle is outside the region. Any
/// cloud looks like a fault through so narrow a slit.
fn fills(segment: &Segment, region: &Window) -> bool {
    let [east, north, _] = (segment.attitude.normal() * segment.thickness_km).0;
    let beside =
        |side: f64| Point::new(segment.centre.x_km + side * east, segment.centre.y_km + side * north);
    !region.contains(beside(1.0)) && !region.contains(beside(-1.0))
}

/// Whether an event is over a segment's own size beyond its edge. A line on a map has no depth.
fn lies_away(event: Point3, segment: &Segment) -> bool {
    let size_km = segment.length_km.max(segment.width_km.unwrap_or(0.0));
    let down_km = segment.width_km.map_or(0.0, |_| event.depth_km - segment.centre.depth_km);
    event.on_map().distance_km(segment.centre.on_map()).hypot(down_km) > 1.5 * size_km
}
