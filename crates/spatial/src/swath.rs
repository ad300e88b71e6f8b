//! Which events lie beside a line, and where, on the globe or on a flat map.

use rayon::prelude::*;
use seismetry_numeric::{Interval, mean, message, round_down};
use serde::Serialize;

use crate::section::SectionLine;
use crate::{Epicentres, Error, LatLon, LocalProjection, Offset, Place, Point};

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
    /// The positions of the events among the epicentres, in order.
    #[serde(skip)]
    pub indices: Vec<usize>,
    /// Where each lies beside the line.
    #[serde(skip)]
    pub offsets: Vec<Offset>,
    #[serde(skip)]
    trace: SectionLine,
}

/// Lets in an event on the very edge, whichever way its offset was rounded.
const SLACK_KM: f64 = 1e-9;
/// The width of a swath over its length, if only the line is given.
const USUAL_WIDTH: f64 = 0.2;
/// Enough to find the long axis of any catalogue.
const AXIS_SAMPLE: usize = 50_000;

impl Swath {
    /// Finds the `epicentres` beside `line`, which is `[x1, y1, x2, y2]` with x the longitude or `x_km`.
    ///
    /// The width is by default about a fifth of the length. Without a line, the swath follows the long axis of
    /// the epicentres and by default takes in all but far strays.
    ///
    /// # Errors
    ///
    /// The line or the width is not valid, the epicentres have no long axis, or no event lies in the swath.
    pub fn cut(
        epicentres: Epicentres<'_>,
        line: Option<[f64; 4]>,
        width_km: Option<f64>,
    ) -> Result<Self, Error> {
        Self::check(line, width_km)?;
        let (line, width_km) = match line {
            Some(line) => (line, width_km),
            None => long_axis(epicentres).map(|(line, whole_km)| (line, width_km.or(Some(whole_km))))?,
        };
        let [x1, y1, x2, y2] = line;
        let on_globe = matches!(epicentres, Epicentres::Geographic(_));
        let trace = if on_globe {
            LatLon::new(y1, x1).and_then(|start| SectionLine::geographic(start, LatLon::new(y2, x2)?))
        } else {
            SectionLine::planar(Point::new(x1, y1), Point::new(x2, y2))
        };
        let trace = trace.map_err(bad_line)?;
        let (length_km, azimuth_deg) = (trace.length_km, trace.azimuth_deg());
        let width_km = width_km.unwrap_or_else(|| round_down(USUAL_WIDTH * length_km));
        let half_km = width_km / 2.0;

        let beside = |index: usize| {
            let offset = trace.locate(epicentres.place(index));
            let is_between_ends = (-SLACK_KM..=length_km + SLACK_KM).contains(&offset.along_km);
            (is_between_ends && offset.across_km.abs() <= half_km + SLACK_KM).then_some((index, offset))
        };
        let (indices, offsets): (Vec<_>, _) =
            (0..epicentres.len()).into_par_iter().filter_map(beside).unzip();
        if indices.is_empty() {
            let advice = message!("no event lies within {half_km} km of the line; check ", [width]);
            let order = message!(", and that ", [line], " gives longitudes first");
            return Err(Error::Swath(if on_globe { advice.and(order) } else { advice }));
        }
        Ok(Self { line, width_km, length_km, azimuth_deg, indices, offsets, trace })
    }

    /// Places from the start to the end, `across_km` to the right, close enough to draw a great circle.
    pub fn parallel(&self, across_km: f64) -> impl DoubleEndedIterator<Item = Place> {
        const STEPS: u32 = 32;
        let along_km = |step| self.length_km * f64::from(step) / f64::from(STEPS);
        (0..=STEPS).map(move |step| self.trace.place(along_km(step), across_km))
    }

    /// Checks what can be checked without the epicentres.
    ///
    /// # Errors
    ///
    /// The line has no direction, or the width is not positive.
    pub fn check(line: Option<[f64; 4]>, width_km: Option<f64>) -> Result<(), Error> {
        if let Some([x1, y1, x2, y2]) = line {
            SectionLine::planar(Point::new(x1, y1), Point::new(x2, y2)).map_err(bad_line)?;
        }
        match width_km.filter(|&km| !(km.is_finite() && km > 0.0)) {
            Some(km) => Err(Error::Swath(message!([width], " must be a positive number of km, not {km}"))),
            None => Ok(()),
        }
    }

    /// The ends of a line through `middle` on a map, with few digits so that a person can repeat it.
    ///
    /// They are in degrees if the map has a `projection`.
    pub fn line_through(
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
}

fn bad_line(cause: Error) -> Error {
    let is_swapped = matches!(cause, Error::Latitude(_));
    let hint = if is_swapped { "; each end is a longitude and then a latitude" } else { "" };
    Error::Swath(message!([line], ": {cause}{hint}"))
}

/// The line along which the epicentres spread most, from west to east, and the width that takes them in.
fn long_axis(epicentres: Epicentres<'_>) -> Result<([f64; 4], f64), Error> {
    let no_axis =
        |why: &str| Error::Swath(message!("the epicentres {why}, so they have no long axis; give ", [line]));
    let (mut points, projection): (Vec<Point>, _) = match epicentres {
        Epicentres::Planar(points) => (points.to_vec(), None),
        Epicentres::Geographic(places) => {
            let centre = LatLon::centroid(places.iter().step_by(places.len() / AXIS_SAMPLE + 1).copied());
            let projection = LocalProjection::new(centre.ok_or_else(|| no_axis("have no centre"))?);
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

    let offsets = || points.iter().map(|&point| axis.locate(point.into()));
    let along =
        Interval::spanning(offsets().map(|offset| offset.along_km)).filter(|along| along.width() > 1e-5);
    let along = along.ok_or_else(|| no_axis("lie at one place"))?;
    let half_km = offsets().map(|offset| offset.across_km.abs()).fold(0.01 * along.width(), f64::max);
    // The margins cover the rounding of the ends, and the projection's distortion.
    let [x_km, y_km] = axis.place((along.low + along.high) / 2.0, 0.0).east_north();
    let middle = Point::new(x_km, y_km);
    let line = Swath::line_through(middle, azimuth.to_degrees(), 1.04 * along.width(), projection.as_ref());
    let digit = 10_f64.powf(1.0 - (2.0 * half_km).log10().floor());
    Ok((line, (2.2 * half_km * digit).ceil() / digit))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swath_takes_the_events_on_its_edges_and_none_beyond() {
        let points = [(0.0, 1.0), (5.0, -1.0), (10.0, 0.0), (10.1, 0.0), (5.0, 1.1), (-0.1, 0.0)];
        let points = points.map(|(x_km, y_km)| Point::new(x_km, y_km));
        let swath = Swath::cut(Epicentres::Planar(&points), Some([0.0, 0.0, 10.0, 0.0]), None).unwrap();
        assert_eq!((swath.width_km, swath.azimuth_deg, swath.indices), (2.0, 90.0, vec![0, 1, 2]));
        assert_eq!(swath.offsets[1], Offset { along_km: 5.0, across_km: 1.0 });
    }

    #[test]
    fn without_a_line_it_follows_the_events_and_holds_them_all() {
        let place = |step: i32| LatLon::new(0.001 * f64::from(step + step % 3), 0.001 * f64::from(step));
        let places: Vec<LatLon> = (0..300).map(|step| place(step).unwrap()).collect();
        let swath = Swath::cut(Epicentres::Geographic(&places), None, None).unwrap();
        assert!((swath.azimuth_deg - 45.0).abs() < 0.2, "{swath:?}");
        assert_eq!(swath.indices.len(), places.len());

        let elsewhere = Swath::cut(Epicentres::Geographic(&places), Some([5.0, 5.0, 6.0, 5.0]), Some(2.0));
        assert_eq!(
            elsewhere.unwrap_err().message().spelled(|setting| format!("--{}", setting.name)),
            "no event lies within 1 km of the line; check --width, and that --line gives longitudes first"
        );
    }
}
