//! Which events lie beside a line, and where, in a geographic or a planar catalogue.

use rayon::prelude::*;
use seismetry_catalogue::{Catalogue, Epicentres};
use seismetry_numeric::{Interval, mean};
use seismetry_spatial::{self as spatial, LatLon, LocalProjection, Offset, Place, Point, SectionLine};
use serde::Serialize;

use crate::Error;
use crate::scales::round_down;

/// The events between the ends of a line, and within half a width of it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Swath {
    /// The start and the end, each as longitude and latitude, or as `x_km` and `y_km`.
    pub line: [f64; 4],
    /// The whole width.
    pub width_km: f64,
    /// From the start to the end.
    pub length_km: f64,
    /// The direction of the line half way along, clockwise from north.
    pub azimuth_deg: f64,
    /// The positions of the events in their catalogue, in order.
    #[serde(skip)]
    pub indices: Vec<usize>,
    /// Where each lies beside the line.
    #[serde(skip)]
    pub offsets: Vec<Offset>,
    #[serde(skip)]
    trace: Trace,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Trace {
    Geographic(SectionLine<LatLon>),
    Planar(SectionLine<Point>),
}

/// Lets in an event on the very edge, whichever way its offset was rounded.
const SLACK_KM: f64 = 1e-9;
/// The width of a swath over its length, if only the line is given.
const USUAL_WIDTH: f64 = 0.2;
/// Enough to find the long axis of any catalogue.
const AXIS_SAMPLE: usize = 50_000;

impl Swath {
    /// Finds the events of `catalogue` beside `line`, which is `[x1, y1, x2, y2]` with x the longitude or `x_km`.
    ///
    /// The width is by default about a fifth of the length. Without a line, the swath follows the long axis of
    /// the epicentres and by default takes in all but far strays.
    ///
    /// # Errors
    ///
    /// The line or the width is not valid, the epicentres have no long axis, or no event lies in the swath.
    pub fn cut(catalogue: &Catalogue, line: Option<[f64; 4]>, width_km: Option<f64>) -> Result<Self, Error> {
        check(line, width_km)?;
        let epicentres = catalogue.epicentres();
        let (line, whole_width_km) = match line {
            Some(line) => (line, None),
            None => long_axis(epicentres).map(|(line, width_km)| (line, Some(width_km)))?,
        };
        let [x1, y1, x2, y2] = line;
        let (trace, length_km, azimuth_deg, found);
        let width = |length_km: f64| {
            width_km.or(whole_width_km).unwrap_or_else(|| round_down(USUAL_WIDTH * length_km))
        };
        match epicentres {
            Epicentres::Geographic(places) => {
                let ends = LatLon::new(y1, x1)
                    .and_then(|start| SectionLine::geographic(start, LatLon::new(y2, x2)?));
                let arc =
                    ends.map_err(|cause| bad_line(&cause, "; each end is a longitude and then a latitude"))?;
                (trace, length_km, azimuth_deg) =
                    (Trace::Geographic(arc), arc.length_km(), arc.azimuth_deg());
                found = beside(places, |place| arc.locate(place), length_km, width(length_km));
            }
            Epicentres::Planar(points) => {
                let straight = SectionLine::planar(Point::new(x1, y1), Point::new(x2, y2));
                let straight = straight.map_err(|cause| bad_line(&cause, ""))?;
                (trace, length_km, azimuth_deg) =
                    (Trace::Planar(straight), straight.length_km(), straight.azimuth_deg());
                found = beside(points, |point| straight.locate(point), length_km, width(length_km));
            }
        }
        let ((indices, offsets), width_km) = (found, width(length_km));
        if indices.is_empty() {
            let order = if matches!(trace, Trace::Planar(_)) {
                ""
            } else {
                ", and that `line` gives longitudes first"
            };
            let half_km = width_km / 2.0;
            return Err(Error::Unsuitable(format!(
                "no event lies within {half_km} km of the line; check `width`{order}"
            )));
        }
        Ok(Self { line, width_km, length_km, azimuth_deg, indices, offsets, trace })
    }

    /// Places from the start to the end, `across_km` to the right, close enough to draw a great circle.
    pub(crate) fn parallel(&self, across_km: f64) -> impl DoubleEndedIterator<Item = Place> {
        const STEPS: u32 = 32;
        (0..=STEPS).map(|step| self.length_km * f64::from(step) / f64::from(STEPS)).map(move |along_km| {
            match self.trace {
                Trace::Geographic(line) => line.place(along_km, across_km).into(),
                Trace::Planar(line) => line.place(along_km, across_km).into(),
            }
        })
    }
}

/// Checks what can be checked without a catalogue.
pub(crate) fn check(line: Option<[f64; 4]>, width_km: Option<f64>) -> Result<(), Error> {
    if let Some([x1, y1, x2, y2]) = line {
        SectionLine::planar(Point::new(x1, y1), Point::new(x2, y2)).map_err(|cause| bad_line(&cause, ""))?;
    }
    match width_km {
        Some(km) if !(km.is_finite() && km > 0.0) => {
            Err(Error::Unsuitable(format!("`width` must be a positive number of km, not {km}")))
        }
        _ => Ok(()),
    }
}

/// The ends of a line through `middle` on a map, in a catalogue's own coordinates and with few digits.
pub(super) fn line_through(
    middle: Point,
    azimuth_deg: f64,
    length_km: f64,
    projection: Option<&LocalProjection>,
) -> [f64; 4] {
    let (east, north) = azimuth_deg.to_radians().sin_cos();
    // To a thousandth of the length or better, and a degree is about 100 km.
    let digits =
        (3.0 - length_km.log10().floor()).clamp(0.0, 9.0) + if projection.is_some() { 2.0 } else { 0.0 };
    let end = |km: f64| {
        let point = Point::new(middle.x_km + km * east, middle.y_km + km * north);
        let place = projection.and_then(|projection| projection.unproject(point));
        let xy = place.map_or([point.x_km, point.y_km], |place| [place.longitude(), place.latitude()]);
        xy.map(|value| (value * 10_f64.powf(digits)).round() / 10_f64.powf(digits) + 0.0)
    };
    let [[x1, y1], [x2, y2]] = [-0.5, 0.5].map(|share| end(share * length_km));
    [x1, y1, x2, y2]
}

fn bad_line(cause: &spatial::Error, hint: &str) -> Error {
    let hint = if matches!(cause, spatial::Error::Latitude(_)) { hint } else { "" };
    Error::Unsuitable(format!("`line`: {cause}{hint}"))
}

fn beside<P: Copy + Sync>(
    places: &[P],
    locate: impl Fn(P) -> Offset + Sync,
    length_km: f64,
    width_km: f64,
) -> (Vec<usize>, Vec<Offset>) {
    let is_inside = |offset: &Offset| {
        (-SLACK_KM..=length_km + SLACK_KM).contains(&offset.along_km)
            && offset.across_km.abs() <= width_km / 2.0 + SLACK_KM
    };
    places.par_iter().map(|&place| locate(place)).enumerate().filter(|event| is_inside(&event.1)).unzip()
}

/// The line along which the epicentres spread most, from west to east, and the width that takes them in.
fn long_axis(epicentres: Epicentres<'_>) -> Result<([f64; 4], f64), Error> {
    let no_axis = |why: &str| {
        Error::Unsuitable(format!("the epicentres {why}, so they have no long axis; give `line`"))
    };
    let (mut points, projection): (Vec<Point>, _) = match epicentres {
        Epicentres::Planar(points) => (points.to_vec(), None),
        Epicentres::Geographic(places) => {
            let centre = LatLon::centroid(places.iter().step_by(places.len() / AXIS_SAMPLE + 1).copied());
            let projection = LocalProjection::new(centre.ok_or(Error::NoEvents { events: 0 })?);
            (places.par_iter().map(|&place| projection.project(place)).collect(), Some(projection))
        }
    };
    let usual = |value: fn(&Point) -> f64| {
        let sample: Vec<f64> = points.iter().step_by(points.len() / AXIS_SAMPLE + 1).map(value).collect();
        Interval::percentile(&sample, 0.99).unwrap_or(Interval::new(0.0, 0.0))
    };
    let (x, y) = (usual(|point| point.x_km), usual(|point| point.y_km));
    let reach_km = x.width().max(y.width());
    if projection.is_some() && reach_km > LocalProjection::LARGEST_REACH_KM {
        return Err(no_axis("spread over much of the globe"));
    }
    let is_near = |km: f64, usual: Interval| (km - (usual.low + usual.high) / 2.0).abs() <= reach_km;
    points.retain(|point| is_near(point.x_km, x) && is_near(point.y_km, y));

    // The principal axis: tan 2θ = 2⟨xy⟩ / (⟨y²⟩ − ⟨x²⟩), with θ clockwise from north.
    let average = |value: &dyn Fn(&Point) -> f64| mean(points.iter().map(value)).unwrap_or(0.0);
    let (x0, y0) = (average(&|point| point.x_km), average(&|point| point.y_km));
    let product = average(&|point| 2.0 * (point.x_km - x0) * (point.y_km - y0));
    let difference = average(&|point| (point.y_km - y0).powi(2) - (point.x_km - x0).powi(2));
    let azimuth = (product.atan2(difference) / 2.0).rem_euclid(std::f64::consts::PI);
    let axis = SectionLine::planar(Point::new(x0, y0), Point::new(x0 + azimuth.sin(), y0 + azimuth.cos()))?;

    let offsets = || points.iter().map(|&point| axis.locate(point));
    let along =
        Interval::spanning(offsets().map(|offset| offset.along_km)).filter(|along| along.width() > 1e-5);
    let along = along.ok_or_else(|| no_axis("lie at one place"))?;
    let half_km = offsets().map(|offset| offset.across_km.abs()).fold(0.01 * along.width(), f64::max);
    // The margins cover the rounding of the ends, and the projection's distortion.
    let middle = axis.place((along.low + along.high) / 2.0, 0.0);
    let line = line_through(middle, azimuth.to_degrees(), 1.04 * along.width(), projection.as_ref());
    let digit = 10_f64.powf(1.0 - (2.0 * half_km).log10().floor());
    Ok((line, (2.2 * half_km * digit).ceil() / digit))
}
