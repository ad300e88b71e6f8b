use seismetry_numeric::{Diagnostic, significant};
use serde::Serialize;

/// A reason for care with [`Faults`](crate::Faults).
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultWarning {
    /// Most depths are fixed, so only the epicentres were used.
    #[error("{fixed} of {events} depths are fixed, so no dip can be found, and only the epicentres are used")]
    NoUsableDepths {
        /// The number of events with a fixed depth.
        fixed: usize,
        /// The number of all events.
        events: usize,
    },
    /// Events at depths that are far too common were left out.
    #[error("{events} events are left out, because their depths are so common that they look fixed")]
    FixedDepths {
        /// The number of events that were left out.
        events: usize,
    },
    /// Events far above or below all the rest were left out.
    #[error("events that the search passes over, at depths far from the rest: {events}")]
    DepthOutliers {
        /// The number of events that were left out.
        events: usize,
    },
    /// Events that repeat another's place were merged with it.
    #[error("{events} events repeat the place of another, and are merged with it")]
    StackedEvents {
        /// The number of events that were merged with another.
        events: usize,
    },
    /// Rounding or location errors hide the smallest scales.
    #[error(
        "places are rounded or uncertain by about {} km, so smaller faults cannot be seen",
        significant(*blur_km, 2)
    )]
    CoarseLocations {
        /// The median rounding cell in kilometres, or twice the median error if that is more.
        blur_km: f64,
    },
    /// There are too few distinct places to show a plane.
    #[error("there are only {places} distinct places, and at least {needed} are needed to show a fault")]
    FewPlaces {
        /// The number of distinct places.
        places: usize,
        /// The fewest places that can show a plane.
        needed: usize,
    },
}

impl Diagnostic for FaultWarning {}
