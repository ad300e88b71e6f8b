//! Checks on the main fault that take more than coordinates: the region, and the magnitudes.

use seismetry_catalogue::Catalogue;
use seismetry_faults::{Doubt, Faults, Segment};
use seismetry_numeric::Confidence;
use seismetry_spatial::{Point, Point3, Window};

/// A segment with a smaller share of the events is one fault among many, and not the main one.
pub(super) const MAIN_SHARE: f64 = 0.1;

/// `points` are the events of `catalogue` on the map, which `region` was drawn on.
pub(super) fn add(faults: &mut Faults, catalogue: &Catalogue, points: &[Point3], region: Option<&Window>) {
    let Some(main) = faults.main_segment() else { return };
    let is_away = |largest: Point3| {
        let mut own = faults.segments.iter().filter(|segment| segment.set == Some(0));
        own.all(|segment| lies_away(largest, segment))
    };
    let is_main = main.events as f64 >= MAIN_SHARE * points.len() as f64;
    let checks = [
        (Doubt::ShapeOfRegion, region.is_some_and(|region| fills(main, region))),
        (Doubt::AwayFromLargest, is_main && largest(catalogue).is_some_and(|index| is_away(points[index]))),
    ];
    for (doubt, _) in checks.into_iter().filter(|check| check.1) {
        faults.doubts.push(doubt);
        faults.confidence = faults.confidence.min(Confidence::Tentative);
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

/// The index of the event that is larger than every other, if there is one.
fn largest(catalogue: &Catalogue) -> Option<usize> {
    let most = catalogue.events().filter_map(|event| event.magnitude()).max_by(f64::total_cmp)?;
    let mut events = catalogue.events().filter(|event| event.magnitude() == Some(most));
    events.next().filter(|_| events.next().is_none()).map(|event| event.index())
}

/// Whether an event is over a segment's own size beyond its edge. A line on a map has no depth.
fn lies_away(event: Point3, segment: &Segment) -> bool {
    let size_km = segment.length_km.max(segment.width_km.unwrap_or(0.0));
    let down_km = segment.width_km.map_or(0.0, |_| event.depth_km - segment.centre.depth_km);
    event.on_map().distance_km(segment.centre.on_map()).hypot(down_km) > 1.5 * size_km
}
