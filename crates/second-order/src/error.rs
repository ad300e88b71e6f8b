use seismetry_numeric::require;

/// Why a summary function could not be estimated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of its range, the events are too few, or a fit failed.
    #[error(transparent)]
    Numeric(#[from] seismetry_numeric::Error),
    /// Too few pairs of distinct places lie within the distance of interest.
    #[error("too few pairs of events within {} km: found {found}, and at least {needed} are needed", seismetry_numeric::significant(*reach_km, 3))]
    TooFewPairs {
        /// The number of pairs that were found.
        found: u64,
        /// The fewest pairs that are accepted.
        needed: u64,
        /// The distance within which they were sought, in km.
        reach_km: f64,
    },
    /// The window is so small that edge correction fails at the distance of interest.
    #[error("the window, {width_km:.2} km across, is too narrow for distances up to {reach_km} km")]
    WindowTooNarrow {
        /// The window's shortest side, in km.
        width_km: f64,
        /// The distance that was asked for, in km.
        reach_km: f64,
    },
    /// The task is larger than a stated limit.
    #[error("{what} would be {size:.0}, and the limit is {limit:.0}")]
    TooLarge {
        /// What is counted, in words.
        what: &'static str,
        /// How many there would be.
        size: f64,
        /// The most that are allowed.
        limit: f64,
    },
    /// A window or pattern could not be made.
    #[error(transparent)]
    Spatial(#[from] seismetry_spatial::Error),
}

/// Rejects a length that is not between a micrometre and the size of the Earth.
pub(crate) fn require_length(name: &'static str, km: f64) -> Result<(), Error> {
    Ok(require((1e-9..=1e5).contains(&km), name, km, "a positive length, at most 100,000 km")?)
}
