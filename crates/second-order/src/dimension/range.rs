//! The distances over which a slope means something.

use seismetry_numeric::Interval;
use serde::Serialize;

/// The distances at which no known effect biases the corrected slope, and what ends them.
///
/// If `low` is not below `high`, there are no such distances.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScalingRange {
    /// The shortest distance of the range, and the effect that biases the slope below it.
    pub low: RangeEnd,
    /// The longest distance of the range, and the effect that biases the slope above it.
    pub high: RangeEnd,
}

/// One end of a [`ScalingRange`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RangeEnd {
    /// The distance R at which the range ends, in km.
    pub r_km: f64,
    /// The effect that ends the range there.
    pub limit: RangeLimit,
}

/// An effect that ends a [`ScalingRange`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RangeLimit {
    /// No smaller radius was counted.
    #[strum(to_string = "the smallest radius")]
    SmallestRadius,
    /// Below, there are fewer pairs than half the events (or than 30; and 1,000 are always enough).
    #[strum(to_string = "too few pairs")]
    Depopulation,
    /// Below, over a tenth of the pairs are events given one and the same location.
    #[strum(to_string = "repeated locations")]
    CoincidentEvents,
    /// Below, location error raises the slope by more than 0.1.
    #[strum(to_string = "location error")]
    LocationError,
    /// Below the thickness of the layer, epicentres overlie each other.
    #[strum(to_string = "projection")]
    Projection,
    /// Above, the boundary has cut off over 14% of the pairs, as it has in a square at the distance
    /// of equation 31. The correction then leans on the pattern going on unchanged outside.
    #[strum(to_string = "the boundary")]
    Boundary,
    /// Above, over a tenth of all pairs are counted: the distance nears the size of the pattern.
    #[strum(to_string = "saturation")]
    Saturation,
    /// No larger radius was counted.
    #[strum(to_string = "the largest radius")]
    LargestRadius,
}

pub(super) const SHARE_SPARED_BY_BOUNDARY: f64 = 0.86;
pub(super) const TOLERATED_BLUR: f64 = 0.1;
const SATURATED_SHARE: f64 = 0.1;

impl ScalingRange {
    /// The range that the counts alone allow. Where no radius is good, an end is beyond them all.
    pub(super) fn of_counts(r_km: &[f64], pairs: &[u64], coincident: u64, events: usize) -> Self {
        let (smallest_km, largest_km) = (r_km[0], r_km[r_km.len() - 1]);
        let first_with =
            |least: u64| r_km.get(pairs.partition_point(|&found| found < least)).map_or(largest_km, |&km| km);
        let populated = (events as u64 / 2).clamp(30, 1000);
        let all_pairs = events as f64 * (events as f64 - 1.0) / 2.0;
        let unsaturated = pairs.partition_point(|&found| found as f64 <= SATURATED_SHARE * all_pairs);
        Self {
            low: RangeEnd { r_km: smallest_km, limit: RangeLimit::SmallestRadius },
            high: RangeEnd { r_km: largest_km, limit: RangeLimit::LargestRadius },
        }
        .above(Some(first_with(coincident + populated)), RangeLimit::Depopulation)
        .above(Some(first_with(10 * coincident)), RangeLimit::CoincidentEvents)
        .below(Some(r_km[unsaturated.saturating_sub(1)]), RangeLimit::Saturation)
    }

    pub(super) fn above(self, r_km: Option<f64>, limit: RangeLimit) -> Self {
        let low = r_km.filter(|&km| km > self.low.r_km).map_or(self.low, |r_km| RangeEnd { r_km, limit });
        Self { low, ..self }
    }

    pub(super) fn below(self, r_km: Option<f64>, limit: RangeLimit) -> Self {
        let high = r_km.filter(|&km| km < self.high.r_km).map_or(self.high, |r_km| RangeEnd { r_km, limit });
        Self { high, ..self }
    }

    pub(super) fn km(self) -> Interval {
        Interval::new(self.low.r_km, self.high.r_km)
    }
}
