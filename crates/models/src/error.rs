/// Why a model could not be simulated or fitted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter or setting is out of its range.
    #[error("{name} must be {requirement}, not {value}")]
    InvalidParameter {
        /// The parameter, in words.
        name: &'static str,
        /// The value given.
        value: f64,
        /// What is accepted.
        requirement: &'static str,
    },
    /// The simulation would hold more events than the limit.
    #[error("the simulation would have about {events:.0} events, and the limit is {limit}")]
    TooManyEvents {
        /// The number expected.
        events: f64,
        /// The most that are allowed.
        limit: usize,
    },
    /// A window or pattern could not be made.
    #[error(transparent)]
    Spatial(#[from] seismetry_spatial::Error),
    /// The optimiser failed.
    #[error(transparent)]
    Numeric(#[from] seismetry_numeric::Error),
}

/// The most events that any simulation makes.
pub(crate) const MOST_EVENTS: usize = 50_000_000;

/// Rejects the parameter `name` unless it is finite and `holds`.
pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    requirement: &'static str,
) -> Result<(), Error> {
    if holds && value.is_finite() {
        Ok(())
    } else {
        Err(Error::InvalidParameter { name, value, requirement })
    }
}

/// Rejects a simulation that would not fit in memory.
pub(crate) fn require_affordable(events: f64) -> Result<(), Error> {
    if events <= MOST_EVENTS as f64 {
        Ok(())
    } else {
        Err(Error::TooManyEvents { events, limit: MOST_EVENTS })
    }
}
