//! The finest and the longest scales that a catalogue can show.

use rayon::prelude::*;
use rstar::RTree;
use seismetry_numeric::{quantile, require};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::fit::history::History;

/// They are measured once, on the events that are fitted, and are then part of the model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Scales {
    /// The time constant of the fastest decay.
    pub(super) shortest_days: f64,
    /// The length of the history.
    pub(super) span_days: f64,
    /// The steps east and north to which epicentres are rounded, or 0.
    pub(super) rounding_km: [f64; 2],
    /// The least s of any kernel.
    pub(super) narrowest_km2: f64,
    /// The weight of all events in the map of the background. The scene measures it.
    pub(super) map_weight: f64,
}

/// Fifteen exponentials cannot follow a power law over more decades.
const WIDEST_RANGE: f64 = 1e10;

impl Scales {
    pub(super) fn of(history: &History, area_km2: f64) -> Self {
        let span_days = history.span_days();
        let gaps = history.events.windows(2).map(|pair| pair[1].time_days - pair[0].time_days);
        let short_days = quantile(&Vec::from_iter(gaps.filter(|&days| days > 0.0)), 0.002).unwrap_or(0.0);
        let shortest_days = (short_days / 4.0).clamp(span_days / WIDEST_RANGE, span_days / 1e4);
        let rounding_km = rounding_km(history);
        // Rounding moves each of two events by up to half a step.
        let narrowest_km2 = rounding_km[0] * rounding_km[1] / 4.0 + 1e-12 * area_km2;
        Self { shortest_days, span_days, rounding_km, narrowest_km2, map_weight: 0.0 }
    }

    /// The same, with decays that last at least so long.
    pub(super) fn lasting(self, days: f64) -> Self {
        let span_days = self.span_days.max(days);
        Self {
            span_days,
            shortest_days: self.shortest_days.clamp(span_days / WIDEST_RANGE, span_days / 1e6),
            ..self
        }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        let Self { shortest_days, span_days, rounding_km: [east_km, north_km], narrowest_km2, map_weight } =
            *self;
        require((1e-6..=2e8).contains(&span_days), "span_days", span_days, "from 1e-6 to 2e8")?;
        require(
            (2.0..=2.0 * WIDEST_RANGE).contains(&(span_days / shortest_days)),
            "shortest_days",
            shortest_days,
            "from 1e-10 to half of the span",
        )?;
        require(
            (1e-30..=1e13).contains(&narrowest_km2),
            "narrowest_km2",
            narrowest_km2,
            "from 1e-30 to 1e13",
        )?;
        for (name, value) in [("rounding_km", east_km), ("rounding_km", north_km), ("map_weight", map_weight)]
        {
            require((0.0..=1e7).contains(&value), name, value, "from 0 to 1e7")?;
        }
        Ok(())
    }

    /// The time that lies this `share` of the way from the shortest to the span, by its logarithm.
    pub(super) fn days_at(&self, share: f64) -> f64 {
        self.shortest_days * (self.span_days / self.shortest_days).powf(share)
    }
}

/// If epicentres repeat, they are taken to lie on a grid, whose step is how close different ones come.
fn rounding_km(history: &History) -> [f64; 2] {
    const MOST_PLACES_TRIED: usize = 4096;
    let mut places = Vec::from_iter(history.events.iter().map(|event| [event.point.x_km, event.point.y_km]));
    places.par_sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    places.dedup();
    if places.len() == history.events.len() {
        return [0.0; 2];
    }
    let tree = RTree::bulk_load(places.clone());
    let mut steps_km = [Vec::new(), Vec::new()];
    for &place in places.iter().step_by(places.len().div_ceil(MOST_PLACES_TRIED)) {
        let mut nearest_km = [f64::INFINITY; 2];
        for (other, km2) in tree.nearest_neighbor_iter_with_distance_2(place).skip(1).take(8) {
            let axis = usize::from((other[1] - place[1]).abs() > (other[0] - place[0]).abs());
            nearest_km[axis] = nearest_km[axis].min(km2.sqrt());
        }
        for (steps_km, km) in steps_km.iter_mut().zip(nearest_km).filter(|(_, km)| km.is_finite()) {
            steps_km.push(km);
        }
    }
    let [east, north] = steps_km.map(|steps_km| quantile(&steps_km, 0.02));
    [east.or(north), north.or(east)].map(|km| km.unwrap_or(0.0))
}
