use seismetry_spatial::{LocalProjection, Pattern, Place, Point};

use crate::chart::{Chart, note_on_strays, place_of, without_strays};
use crate::{Colour, Plot, Style};

/// A straight side of a window is curved in degrees, and this many steps show that.
const STEPS_ROUND_A_RING: usize = 64;

/// Epicentres, each perhaps with a magnitude: as symbols, or if they are many as density under the largest.
///
/// A few events far from all others are left off the map, and its caption counts them.
pub fn epicentre_map(events: &[(Place, Option<f64>)]) -> Plot {
    let whole = Chart::around(events.iter().map(|event| event.0));
    let x = without_strays(events.iter().map(|event| whole.xy(event.0).0));
    let y = without_strays(events.iter().map(|event| whole.xy(event.0).1));
    let is_near = |&place: &Place| x.contains(whole.xy(place).0) && y.contains(whole.xy(place).1);
    let chart = Chart::around(events.iter().map(|event| event.0).filter(is_near));
    let plot = chart.plot(420.0).events(events.iter().map(|&(place, mag)| (chart.xy(place), mag)));
    let is_shown = |(x, y): (f64, f64)| chart.x.contains(x) && chart.y.contains(y);
    let strays = events.iter().filter(|event| !is_shown(chart.xy(event.0))).map(|event| event.1);
    note_on_strays(strays, "beyond the map").into_iter().fold(plot, Plot::caption)
}

/// A map of `pattern` and its window with a scale bar, in degrees if the pattern came through a `projection`.
pub fn window_map(pattern: &Pattern, projection: Option<&LocalProjection>) -> Plot {
    let outline = |ring: &Vec<Point>| -> Vec<_> {
        let steps = STEPS_ROUND_A_RING.div_ceil(ring.len());
        let step = |step: usize| {
            let (from, to) = (ring[step / steps % ring.len()], ring[(step / steps + 1) % ring.len()]);
            let share = (step % steps) as f64 / steps as f64;
            Point::new(from.x_km + share * (to.x_km - from.x_km), from.y_km + share * (to.y_km - from.y_km))
        };
        (0..=steps * ring.len()).filter_map(|index| place_of(step(index), projection)).collect()
    };
    let rings: Vec<_> = pattern.window().rings().iter().map(outline).collect();
    let chart = Chart::around(rings.iter().flatten().copied());
    let places = pattern.points().iter().filter_map(|&point| place_of(point, projection));
    let points: Vec<_> = places.map(|place| chart.xy(place)).collect();
    let rings = rings.into_iter().map(|ring| chart.path(ring));
    chart
        .plot(320.0)
        .events(points.iter().map(|&point| (point, None)))
        .lines(rings, Style::new(Colour::BLACK).scale(0.7).label("Window"))
}
