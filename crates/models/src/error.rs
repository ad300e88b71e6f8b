/// Why a model could not be simulated or fitted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter or setting is out of its range, or the optimiser failed.
    #[error(transparent)]
    Numeric(#[from] seismetry_numeric::Error),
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
}

/// The most events that any simulation makes.
pub(crate) const MOST_EVENTS: usize = 50_000_000;

/// Rejects a simulation that would not fit in memory.
pub(crate) fn require_affordable(events: f64) -> Result<(), Error> {
    let limit = MOST_EVENTS;
    if events <= limit as f64 { Ok(()) } else { Err(Error::TooManyEvents { events, limit }) }
}
