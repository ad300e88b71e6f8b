/// Why faults could not be sought.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is out of its range, or is no number.
    #[error(transparent)]
    Numeric(#[from] seismetry_numeric::Error),
    /// There are no events, or more than the limit.
    #[error("there must be from 1 to {most} events, not {found}")]
    EventCount {
        /// The number of events.
        found: usize,
        /// The most that are accepted.
        most: usize,
    },
    /// A list that needs a value for each event has another length.
    #[error("there are {events} events, but {found} {name}")]
    LengthMismatch {
        /// What the list holds.
        name: &'static str,
        /// Its length.
        found: usize,
        /// The number of events.
        events: usize,
    },
}
