//! The parts with the lowest and the highest b, as a user finds them again.
//!
//! The test averages over small groups with their own Mc, which no selection gives. So each part is outlined by
//! round limits, and the events within those are fitted and assessed as a catalogue of their own.

use seismetry_numeric::{Confidence, Interval};
use serde::Serialize;

use super::significance::{LEAST_CONTRAST, differ};
use super::{BVariation, Survey};
use crate::{BValue, Estimator};

/// A part of the catalogue whose b stands out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Extreme {
    /// Where or when the part is, in words: "at 10 to 12 km".
    pub whereabouts: String,
    /// The limits that select the part's events from the catalogue.
    pub selection: Limits,
    /// The b-value to quote for the events within those limits.
    pub b: BValue,
    /// The estimator that gave that b-value.
    pub estimator: Estimator,
    /// How far to trust that b-value.
    pub confidence: Confidence,
}

/// What outlines a part of a catalogue. Each limit is included, but for the end in time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Limits {
    /// A range of depths.
    Depth {
        /// The depth of its top, in km.
        min_depth_km: f64,
        /// The depth of its bottom, in km.
        max_depth_km: f64,
    },
    /// A period.
    Time {
        /// The time at which the period starts, in ISO 8601 or as the times display themselves.
        start: String,
        /// The first time after it, unless it runs to the last event.
        end: Option<String>,
    },
    /// A box on the map.
    Map {
        /// Its west, east, south and north sides, in degrees, or in km on a flat map.
        r#box: [f64; 4],
    },
    /// A rectangle on a section.
    Section {
        /// The range of distances from the start of the line, in km.
        along_km: Interval,
        /// The range of depths, in km.
        depth_km: Interval,
    },
}

/// The events within some limits, by their positions on the timeline.
pub(super) struct Part {
    pub(super) whereabouts: String,
    pub(super) limits: Limits,
    pub(super) positions: Vec<usize>,
}

impl<T> Survey<'_, T> {
    /// `None` unless each part has a b-value, and the second clearly the higher.
    pub(super) fn extremes(&self, parts: [Part; 2]) -> Option<[Extreme; 2]> {
        let [low, high] = parts.map(|Part { whereabouts, limits, mut positions }| {
            positions.sort_unstable();
            let magnitudes = Vec::from_iter(positions.iter().map(|&at| self.timeline.magnitudes[at]));
            let fit = self.law.fit.settings.estimate(&magnitudes).ok()?;
            let assessment = fit.assess(&magnitudes, self.timeline.is_ordered, self.min_difference).ok()?;
            let (preferred, confidence) = (assessment.preferred_b?, assessment.confidence);
            Some(Extreme {
                whereabouts,
                selection: limits,
                b: preferred.b,
                estimator: preferred.estimator,
                confidence,
            })
        });
        Some([low?, high?]).filter(|[low, high]| differ(low.b, high.b))
    }
}

impl<T> BVariation<T> {
    /// Leaves the variation firm only if its extremes differ enough, and b itself can be had.
    ///
    /// `whole` is the confidence in the b of the whole catalogue. Where that has none, the variation may be only the
    /// same flaw in other proportions, unless each extreme has a firm b. Otherwise one of them may be bent, as the
    /// test has found the contrast with a higher Mc and by b-positive too.
    pub fn weigh(&mut self, whole: Confidence) {
        let holds = |[low, high]: &[Extreme; 2]| {
            let has_b = match whole {
                Confidence::None => low.confidence.min(high.confidence) == Confidence::Firm,
                _ => low.confidence.max(high.confidence) > Confidence::None,
            };
            has_b && high.b.value > LEAST_CONTRAST * low.b.value
        };
        if !self.extremes.as_ref().is_some_and(holds) {
            self.confidence = self.confidence.min(Confidence::Tentative);
        }
    }
}

/// The range of `values`, widened to ends that are round to a tenth of it or less.
pub(super) fn rounded_out(values: Interval) -> Interval {
    if values.width() <= 0.0 {
        return values;
    }
    let steps_per_unit = 10_f64.powf(1.0 - values.width().log10().floor());
    let tidy = crate::bins::tidy;
    let [low, high] = [values.low, values.high].map(|end| tidy(end * steps_per_unit));
    Interval::new(tidy(low.floor() / steps_per_unit), tidy(high.ceil() / steps_per_unit))
}
