//! What the model knows of an event when it occurs: its size, and how crowded and how busy its place has been.
//!
//! All of it comes from earlier events. Apart from the magnitude each feature is bounded, so a simulation cannot
//! feed on them without limit.

use super::lanes::{LANES, Lanes};
use super::neighbours::{NEIGHBOURS, Record, nearest_earlier};
use super::scales::Scales;
use crate::EtasEvent;

pub(super) const FEATURES: usize = LANES;
pub(super) const ONE: usize = 0;
/// m, from the threshold.
pub(super) const MAG: usize = 1;
/// Δ, by which Mc was above the threshold.
pub(super) const SHORTFALL: usize = 2;
/// ln of the squared distance to the 2nd, 8th and 32nd nearest earlier event.
pub(super) const SPACINGS: [usize; 3] = [3, 4, 5];
/// ln of 1 plus how many of those 32 are recent on the longest of three time scales.
pub(super) const BURST: usize = 6;

const NTH_NEAREST: [usize; 3] = [2, 8, NEIGHBOURS];
const CLOSEST: usize = 4;
const LATEST: usize = 8;

/// Measures the features of events.
pub(super) struct Surveyor {
    scales: Scales,
    /// For decades of events, about two months, a day and ten minutes.
    recent_days: [f64; 3],
    /// It stands for the squared distance to an event that does not exist.
    area_km2: f64,
}

impl Surveyor {
    pub(super) fn new(scales: Scales, area_km2: f64) -> Self {
        Self {
            scales,
            recent_days: [scales.span_days / 200.0, scales.days_at(0.55), scales.days_at(0.33)],
            area_km2,
        }
    }

    /// `records` are in order of time.
    pub(super) fn features(&self, event: &EtasEvent, shortfall: f64, records: &[&Record]) -> Lanes {
        let Scales { shortest_days, span_days, narrowest_km2, .. } = self.scales;
        let age_days = |other: &EtasEvent| event.time_days - other.time_days;
        let ln_age = |other: Option<&EtasEvent>| {
            (other.map_or(span_days, age_days).min(span_days) + shortest_days).ln()
        };

        let near = nearest_earlier(event, records);
        let spacings_km2 = NTH_NEAREST.map(|nth| {
            near.get(nth - 1).map_or(f64::INFINITY, |found| found.0).min(self.area_km2) + narrowest_km2
        });
        let recent = |among: usize, days: f64| -> f64 {
            near.iter().take(among).map(|(_, other)| days / (days + age_days(other))).sum()
        };
        let [slow, middling, fast] = self.recent_days.map(|days| recent(NEIGHBOURS, days).ln_1p());

        let latest = || {
            records.iter().rev().flat_map(|record| record.before(event.time_days).iter().rev()).take(LATEST)
        };
        let km2 = |other: &EtasEvent| {
            (other.point.x_km - event.point.x_km).powi(2) + (other.point.y_km - event.point.y_km).powi(2)
        };
        let nearness: f64 = latest().map(|other| 1.0 / (km2(other) + spacings_km2[0])).sum();
        [
            1.0,
            event.mag,
            shortfall,
            spacings_km2[0].ln(),
            spacings_km2[1].ln(),
            spacings_km2[2].ln(),
            slow,
            middling,
            fast,
            middling * middling,
            middling * (1.0 - (-event.mag).exp()),
            recent(CLOSEST, self.recent_days[0]),
            ln_age(near.first().map(|found| found.1)),
            // How fast the latest events anywhere came, and how near they were.
            ln_age(latest().last()),
            (nearness + 1.0 / self.area_km2).ln(),
            // A bend in the growth with magnitude, which does not go on beyond the magnitudes fitted.
            (-event.mag / 2.5).exp(),
        ]
        .map(|feature| feature as f32)
    }
}
