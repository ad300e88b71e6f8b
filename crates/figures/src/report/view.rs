//! The 3-D view: which events it shows, and what its script is told about them.

mod keys;
mod still;

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use ndarray::ArrayView2;
use seismetry_numeric::{Interval, quantile};
use seismetry_spatial::Point3;

use crate::ColourScale;
use crate::chart::{usual_depths, without_strays};

/// Hypocentres and fault surfaces that the reader can turn, zoom, and colour by surface, time or depth.
#[derive(Clone, Debug)]
pub struct View {
    events: Vec<ViewEvent>,
    planes: Vec<ViewPlane>,
    /// From a surface's number to its position among the planes.
    plane_indices: BTreeMap<usize, usize>,
    /// How many events there were to choose from.
    given: usize,
    /// The box round them, in kilometres east, north and down.
    bounds: [Interval; 3],
    /// The times of the events shown, in order.
    years: Vec<f64>,
}

/// One event of a [`View`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewEvent {
    position: [f64; 3],
    year: Option<f64>,
    mag: Option<f64>,
    surface: Option<usize>,
}

/// One fault surface of a [`View`].
#[derive(Clone, Debug, PartialEq)]
pub struct ViewPlane {
    surface: usize,
    label: String,
    strike_deg: f64,
    rows: Vec<Vec<[f64; 3]>>,
}

/// As many as a phone turns smoothly. They add 640 kB to the page.
const MOST_EVENTS: usize = 40_000;
/// Those that the key names, and that are drawn with their bends.
const NAMED_PLANES: usize = 6;
/// The outlines of more would hide the events.
const MOST_PLANES: usize = 300;
/// The largest events, which are shown whatever the sample takes.
const LARGEST_EVENTS: usize = 500;
/// The first look is this far below level, and this far round from the main strike.
const PLUNGE_DEG: f64 = 25.0;
const ASKEW_DEG: f64 = 55.0;
const NO_VALUE: u16 = u16::MAX;

impl ViewEvent {
    /// An event at `point`, with its time as a decimal year, and the number of the surface that it lies on.
    pub fn new(point: Point3, year: Option<f64>, mag: Option<f64>, surface: Option<usize>) -> Self {
        let [year, mag] = [year, mag].map(|value| value.filter(|value| value.is_finite()));
        Self { position: position(point), year, mag, surface }
    }
}

impl ViewPlane {
    /// The surface of this number, with its name in the key, its strike, and its mesh, whose rows run from the top down.
    pub fn new(
        surface: usize,
        label: impl Into<String>,
        strike_deg: f64,
        mesh: ArrayView2<'_, Point3>,
    ) -> Self {
        const MOST_ROWS: usize = 7;
        const MOST_COLUMNS: usize = 25;
        let evenly = |count: usize, most: usize| {
            (0..count.min(most)).map(move |step| step * (count - 1) / (count.min(most) - 1).max(1))
        };
        let row = |row: usize| {
            Vec::from_iter(evenly(mesh.ncols(), MOST_COLUMNS).map(|column| position(mesh[[row, column]])))
        };
        let rows = evenly(mesh.nrows(), MOST_ROWS).map(row).filter(|row| !row.is_empty()).collect();
        Self { surface, label: label.into(), strike_deg, rows }
    }

    /// Its edge, round from the start of the top.
    fn outline(&self) -> Vec<[f64; 3]> {
        let [top, bottom] = [self.rows.first(), self.rows.last()].map(|row| row.into_iter().flatten());
        let [starts, ends] =
            [<[_]>::first, <[_]>::last].map(|end| self.rows.iter().filter_map(move |row| end(row)));
        top.chain(ends).chain(bottom.rev()).chain(starts.rev()).copied().collect()
    }

    /// The lines across it that show how it bends: every row, and every third column.
    fn wires(&self) -> Vec<Vec<[f64; 3]>> {
        let column =
            |index: usize| Vec::from_iter(self.rows.iter().filter_map(|row| row.get(index).copied()));
        let columns = (0..self.rows.first().map_or(0, Vec::len)).step_by(3).map(column);
        self.rows.iter().cloned().chain(columns).collect()
    }
}

impl View {
    /// A view of up to 300 `planes`, largest first, and of up to 40,000 `events`: an even sample, and the largest.
    ///
    /// A few events far from all others are left out. The caption says how many are shown.
    pub fn new(events: impl ExactSizeIterator<Item = ViewEvent>, mut planes: Vec<ViewPlane>) -> Self {
        let given = events.len();
        let mut events = sample(events);
        let along = |axis: usize| events.iter().map(move |event| event.position[axis]);
        let [east, north] = [0, 1].map(|axis| without_strays(along(axis)));
        let usual = [east, north, usual_depths(along(2), east.width().max(north.width()) / 2.0)];
        events.retain(|event| (0..3).all(|axis| usual[axis].contains(event.position[axis])));
        planes.retain(|plane| {
            plane.rows.iter().flatten().flatten().chain([&plane.strike_deg]).all(|km| km.is_finite())
        });
        planes.truncate(MOST_PLANES);
        let bounds = std::array::from_fn(|axis| {
            let corners = planes.iter().flat_map(ViewPlane::outline);
            let positions = events.iter().map(|event| event.position).chain(corners);
            let span = Interval::spanning(positions.map(|position| position[axis]));
            let span = span.unwrap_or(Interval::new(0.0, 1.0));
            Interval::new(span.low, span.high.max(span.low + 1e-3))
        });
        let mut years: Vec<f64> = events.iter().filter_map(|event| event.year).collect();
        years.sort_unstable_by(f64::total_cmp);
        let plane_indices = planes.iter().enumerate().map(|(index, plane)| (plane.surface, index)).collect();
        Self { events, planes, plane_indices, given, bounds, years }
    }

    pub(super) fn has_planes(&self) -> bool {
        !self.planes.is_empty()
    }

    pub(super) fn caption(&self) -> String {
        match self.events.len() {
            shown if shown == self.given => format!("{shown} events, at true scale."),
            shown => format!("{shown} of {} events, at true scale.", self.given),
        }
    }

    /// Six 16-bit numbers for each event, in the order that `view.js` reads them, as Base64.
    pub(super) fn packed_events(&self) -> String {
        let (radius, time_scale) = (self.radii(), self.time_scale());
        let numbers = |event: &ViewEvent| {
            let [east, north, down] = std::array::from_fn(|axis| {
                let share = (event.position[axis] - self.bounds[axis].low) / self.bounds[axis].width();
                (share * f64::from(u16::MAX)).round() as u16
            });
            let time = self.share_before(event).map_or(NO_VALUE, |share| time_scale.level(share) as u16);
            let plane = self.plane_of(event).map_or(NO_VALUE, |plane| plane.try_into().unwrap_or(NO_VALUE));
            [east, north, down, time, (10.0 * radius(event)) as u16, plane]
        };
        BASE64_STANDARD
            .encode(self.events.iter().flat_map(numbers).flat_map(u16::to_le_bytes).collect::<Vec<_>>())
    }

    /// All else that the script needs, as JSON. It holds no text from users.
    pub(super) fn scene(&self) -> String {
        let scale = self.time_scale();
        let ramp: Vec<_> =
            (0..ColourScale::LEVELS).map(|level| scale.level_colour(level).to_string()).collect();
        let plane = |(index, plane): (usize, &ViewPlane)| {
            let path = |points: &Vec<[f64; 3]>| {
                Vec::from_iter(points.iter().map(|&point| self.centred(point).map(|km| km as f32)))
            };
            let wires = Vec::from_iter(plane.wires().iter().filter(|_| index < NAMED_PLANES).map(path));
            format!(
                r#"{{"colour":"{}","outline":{:?},"wires":{wires:?}}}"#,
                keys::plane_colour(index),
                path(&plane.outline())
            )
        };
        let planes: Vec<_> = self.planes.iter().enumerate().map(plane).collect();
        format!(
            r#"{{"size":{:?},"reach":{:?},"depths":{:?},"azimuth":{},"plunge":{PLUNGE_DEG},"strike":{},"ramp":{ramp:?},"planes":[{}]}}"#,
            self.bounds.map(Interval::width),
            self.reach_km(),
            self.depth_labels(),
            self.azimuth_deg(),
            self.strike_deg(),
            planes.join(","),
        )
    }

    /// That of the main surface.
    fn strike_deg(&self) -> f64 {
        self.planes.first().map_or(0.0, |plane| plane.strike_deg.rem_euclid(180.0))
    }

    /// The way to look first: obliquely at the main plane, and northwards as on a map.
    fn azimuth_deg(&self) -> f64 {
        let strike_deg = (self.strike_deg() + 90.0) % 180.0 - 90.0;
        (strike_deg - ASKEW_DEG.copysign(strike_deg)).round()
    }

    /// Kilometres right and down on the page at the first look.
    fn project(&self, position: [f64; 3]) -> (f64, f64) {
        let [x, y, z] = self.centred(position);
        let (east, north) = self.azimuth_deg().to_radians().sin_cos();
        let (sin, cos) = PLUNGE_DEG.to_radians().sin_cos();
        (x * north - y * east, z * cos - (x * east + y * north) * sin)
    }

    /// The upper and the lower end of each upright edge of the box, in order round it.
    fn edges(&self) -> [[(f64, f64); 2]; 4] {
        let [x, y, z] = self.bounds;
        let sides = [(x.low, y.low), (x.high, y.low), (x.high, y.high), (x.low, y.high)];
        sides.map(|(x, y)| [z.low, z.high].map(|z| self.project([x, y, z])))
    }

    /// Half the width and half the height that the first look needs, with room for labels.
    fn reach_km(&self) -> [f64; 2] {
        let farthest = |(x, y): (f64, f64), corner: &(f64, f64)| (x.max(corner.0), y.max(corner.1));
        let (x, y) = self.edges().as_flattened().iter().fold((0.0, 0.0), farthest);
        [1.2 * x, 1.06 * y]
    }

    fn centred(&self, position: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|axis| position[axis] - (self.bounds[axis].low + self.bounds[axis].high) / 2.0)
    }

    fn plane_of(&self, event: &ViewEvent) -> Option<usize> {
        self.plane_indices.get(&event.surface?).copied()
    }

    /// Time is coloured by rank, or else a sequence's first days would all have one colour.
    fn share_before(&self, event: &ViewEvent) -> Option<f64> {
        let year = event.year?;
        Some(self.years.partition_point(|&other| other < year) as f64 / self.years.len() as f64)
    }

    /// The function from an event to its radius in pixels, which grows from the median magnitude to the largest.
    fn radii(&self) -> impl Fn(&ViewEvent) -> f64 + use<> {
        const LARGEST: f64 = 6.0;
        let mags: Vec<f64> = self.events.iter().filter_map(|event| event.mag).collect();
        let [low, high] = [0.5, 1.0].map(|share| quantile(&mags, share).unwrap_or(0.0));
        let least = (10.0 / (self.events.len() as f64).powf(0.25)).min(2.5);
        move |event| {
            let share = event.mag.map_or(0.0, |mag| (mag - low).max(0.0) / (high - low).max(3.0));
            least * (LARGEST / least).powf(share)
        }
    }
}

fn position(point: Point3) -> [f64; 3] {
    [point.x_km, point.y_km, point.depth_km]
}

/// One pass, in which only the sample and a shortlist of the largest others are held.
fn sample(events: impl ExactSizeIterator<Item = ViewEvent>) -> Vec<ViewEvent> {
    /// Its multiples fall evenly between whole numbers, and in step with no period of the catalogue.
    const GOLDEN: f64 = 0.618_033_988_749_894_9;
    let is_whole = events.len() <= MOST_EVENTS;
    let share = if is_whole { 1.0 } else { (MOST_EVENTS - 2 * LARGEST_EVENTS) as f64 / events.len() as f64 };
    let (mut taken, mut largest) = (Vec::new(), Vec::<ViewEvent>::new());
    let shorten = |largest: &mut Vec<ViewEvent>| {
        largest.sort_by(|a, b| b.mag.unwrap_or(0.0).total_cmp(&a.mag.unwrap_or(0.0)));
        largest.truncate(LARGEST_EVENTS);
    };
    let mut least = None;
    for (index, event) in events.enumerate() {
        if (index as f64 * GOLDEN).fract() < share {
            taken.push(event);
        } else if event.mag > least {
            largest.push(event);
            if largest.len() == 2 * LARGEST_EVENTS {
                shorten(&mut largest);
                least = largest[LARGEST_EVENTS - 1].mag;
            }
        }
    }
    shorten(&mut largest);
    taken.append(&mut largest);
    taken
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowd_is_thinned_evenly_and_keeps_its_largest_but_not_its_strays() {
        let event = |index: i32| {
            let depth_km = if index == 0 { 557.0 } else { f64::from(index % 10) };
            let mag = if index % 1000 == 7 { 5.0 } else { 1.0 };
            ViewEvent::new(Point3::new(f64::from(index), 0.0, depth_km), None, Some(mag), None)
        };
        let view = View::new((0..400_000).map(event), Vec::new());
        let count = |test: fn(&ViewEvent) -> bool| view.events.iter().filter(|event| test(event)).count();
        assert!((39_000..=MOST_EVENTS).contains(&view.events.len()));
        assert_eq!(count(|event| event.mag == Some(5.0)), 400);
        assert!(count(|event| event.position[2] == 3.0).abs_diff(3900) < 50);
        assert_eq!(view.bounds[2], Interval::new(0.0, 9.0));
    }
}
