use seismetry_numeric::Interval;
use seismetry_spatial::{LatLon, LocalProjection, Place, Point};

use crate::plot::{Ground, Xy, unwrapped};
use crate::{Axis, Plot};

/// Map axes in the catalogue's own coordinates, which serve from one family to the whole globe.
#[derive(Clone, Debug)]
pub struct Chart {
    /// The longitude from which others count eastwards, if places are on the globe.
    cut: Option<f64>,
    /// From the west edge to the east, in degrees or kilometres.
    pub x: Interval,
    /// From the south edge to the north.
    pub y: Interval,
    /// The length of a unit of x in the middle of the map, in units of y.
    stretch: f64,
}

impl Chart {
    /// The map that holds all of `places`.
    pub fn around(places: impl Iterator<Item = Place> + Clone) -> Self {
        Self::with_margin(places, 0.03)
    }

    /// With room on each side for this share of the places' extent.
    pub fn with_margin(places: impl Iterator<Item = Place> + Clone, margin: f64) -> Self {
        let whole = Interval::new(0.0, 1.0);
        let mut chart = Self { cut: widest_gap_end(places.clone()), x: whole, y: whole, stretch: 1.0 };
        let x = Interval::spanning(places.clone().map(|place| chart.xy(place).0)).unwrap_or(whole);
        let y = Interval::spanning(places.map(|place| chart.xy(place).1)).unwrap_or(whole);
        let middle = |span: Interval| (span.low + span.high) / 2.0;
        if chart.cut.is_some() {
            chart.stretch = middle(y).to_radians().cos().max(0.1);
        }
        // Neither side is let be much shorter than the other.
        let least_width = (0.7 * y.width()).max(1e-3) / chart.stretch;
        let least_height = (0.5 * chart.stretch * x.width()).max(1e-3);
        let widened = |span: Interval, least: f64| {
            let half = (0.5 + margin) * span.width().max(least);
            Interval::new(middle(span) - half, middle(span) + half)
        };
        (chart.x, chart.y) = (widened(x, least_width), widened(y, least_height));
        if let Some(cut) = chart.cut {
            chart.y = Interval::new(chart.y.low.max(-90.0), chart.y.high.min(90.0));
            if chart.x.width() > 360.0 {
                chart.x = Interval::new(cut, cut + 360.0);
            }
        }
        chart
    }

    /// Where a place is drawn.
    pub fn xy(&self, place: Place) -> (f64, f64) {
        let [x, y] = place.east_north();
        let turns =
            if place.is_geographic() { ((x - self.cut.unwrap_or(-180.0)) / 360.0).floor() } else { 0.0 };
        (x - 360.0 * turns, y)
    }

    /// The place that is drawn at a point, if there is one.
    pub fn place(&self, (x, y): (f64, f64)) -> Option<Place> {
        match self.cut {
            Some(_) => LatLon::new(y, x % 360.0).ok().map(Place::from),
            None => Some(Point::new(x, y).into()),
        }
    }

    /// The width of the map over its height.
    pub fn aspect(&self) -> f64 {
        self.stretch * self.x.width() / self.y.width()
    }

    /// The points of a line through `places`, which does not jump where longitudes start again.
    pub fn path(&self, places: impl IntoIterator<Item = Place>) -> Vec<Xy> {
        let points = places.into_iter().map(|place| self.xy(place));
        if self.cut.is_some() { unwrapped(points).collect() } else { points.collect() }
    }

    /// The same, back to the first place.
    pub fn ring(&self, places: impl IntoIterator<Item = Place>) -> Vec<Xy> {
        let mut places = places.into_iter().peekable();
        let first = places.peek().copied();
        self.path(places.chain(first))
    }

    /// An empty map. One that is wider than tall has the area of a square of this `height`.
    pub fn plot(&self, height: f64) -> Plot {
        let height = height / self.aspect().max(1.0).sqrt();
        let (x, y, ground) = match self.cut {
            None => (Axis::linear("East (km)"), Axis::linear("North (km)"), Ground::Plane),
            Some(_) => (Axis::degrees(['W', 'E']), Axis::degrees(['S', 'N']), Ground::Globe),
        };
        Plot::new(x.range(self.x.low, self.x.high), y.range(self.y.low, self.y.high))
            .size(height * self.aspect(), height)
            .on(ground)
    }
}

/// The place that a point shows on the map of a geographic catalogue, or else the point itself.
pub fn place_of(point: Point, projection: Option<&LocalProjection>) -> Option<Place> {
    projection.map_or(Some(point.into()), |projection| projection.unproject(point).map(Place::from))
}

/// The range that holds all of `values` but a few far strays, which would shrink the rest to a speck.
pub fn without_strays(values: impl ExactSizeIterator<Item = f64>) -> Interval {
    round_the_middle(values, 0.99)
}

/// The same for depths, below an area `length_km` across. Their errors have a long tail, which is cut
/// closer if it would set the figure's scale.
pub(crate) fn usual_depths(
    depths_km: impl ExactSizeIterator<Item = f64> + Clone,
    length_km: f64,
) -> Interval {
    let generous = without_strays(depths_km.clone());
    if generous.width() < 0.6 * length_km { generous } else { round_the_middle(depths_km, 0.96) }
}

/// The range of the middle `share` of `values`, widened by half on each side.
fn round_the_middle(values: impl ExactSizeIterator<Item = f64>, share: f64) -> Interval {
    const SAMPLE: usize = 20_000;
    let stride = values.len() / SAMPLE + 1;
    let sample: Vec<f64> = values.step_by(stride).filter(|value| value.is_finite()).collect();
    match Interval::percentile(&sample, share).filter(|bulk| bulk.width() > 0.0) {
        Some(bulk) => Interval::new(bulk.low - 0.5 * bulk.width(), bulk.high + 0.5 * bulk.width()),
        None => Interval::new(f64::MIN, f64::MAX),
    }
}

/// Owns up to the events that a plot leaves out, from their magnitudes.
pub(crate) fn note_on_strays(mags: impl Iterator<Item = Option<f64>>, whereabouts: &str) -> Option<String> {
    let (count, largest) =
        mags.fold((0, f64::NAN), |(count, largest), mag| (count + 1, largest.max(mag.unwrap_or(f64::NAN))));
    let size =
        |words: &str| if largest.is_nan() { String::new() } else { format!(" {words} M {largest:.1}") };
    match count {
        0 => None,
        1 => Some(format!("1 event{} lies {whereabouts}", size("of"))),
        _ => Some(format!("{count} events{} lie {whereabouts}", size("of up to"))),
    }
}

/// A longitude in the widest span of whole degrees without places, so that a map can cross 180°.
fn widest_gap_end(places: impl Iterator<Item = Place>) -> Option<f64> {
    let mut is_taken = [false; 360];
    for place in places {
        let Place::Geographic(place) = place else { return None };
        is_taken[(place.longitude() + 180.0) as usize % 360] = true;
    }
    let gap_before =
        |degree: usize| (1..360).take_while(|back| !is_taken[(degree + 360 - back) % 360]).count();
    let west = (0..360).rev().filter(|&degree| is_taken[degree]).max_by_key(|&degree| gap_before(degree))?;
    Some(west as f64 - 180.0 - (gap_before(west) / 2) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_crosses_the_antimeridian_and_inverts() {
        for (longitudes, span) in [([179.5, -179.0], 1.5), ([-0.5, 3.0], 3.5), ([180.0, -180.0], 0.0)] {
            let places = longitudes.map(|longitude| Place::from(LatLon::new(-17.0, longitude).unwrap()));
            let chart = Chart::around(places.into_iter());
            assert_eq!(chart.xy(places[1]).0 - chart.xy(places[0]).0, span);
            assert_eq!(chart.place(chart.xy(places[1])), Some(places[1]));
        }
    }
}
