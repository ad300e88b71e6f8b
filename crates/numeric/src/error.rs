/// Why a computation could not run. The errors of the other crates wrap it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting, a parameter or a value in the data is out of its range.
    // The debug form keeps 1e300 short.
    #[error("{name} must be {requirement}, not {}", format!("{value:?}").trim_end_matches(".0"))]
    InvalidValue {
        /// The quantity, in words.
        name: &'static str,
        /// The value given.
        value: f64,
        /// What is accepted.
        requirement: &'static str,
    },
    /// There is too little data for the method.
    #[error("too few {what}: found {found}, and at least {needed} are needed")]
    TooFew {
        /// What was counted.
        what: &'static str,
        /// The number found.
        found: usize,
        /// The fewest that are accepted.
        needed: usize,
    },
    /// The simulation would hold more events than the limit.
    #[error("the simulation would have about {events:.0} events, and the limit is {limit}")]
    TooManyEvents {
        /// The number expected.
        events: f64,
        /// The most that are allowed.
        limit: usize,
    },
    /// The optimiser gave up.
    #[error("the optimiser failed: {0}")]
    Optimiser(String),
}

/// Rejects the `value` called `name` unless it is finite and the `requirement` on it `holds`.
pub fn require(holds: bool, name: &'static str, value: f64, requirement: &'static str) -> Result<(), Error> {
    if holds && value.is_finite() { Ok(()) } else { Err(Error::InvalidValue { name, value, requirement }) }
}

/// Rejects fewer of `what` than are `needed`.
pub fn require_count(what: &'static str, found: usize, needed: usize) -> Result<(), Error> {
    if found >= needed { Ok(()) } else { Err(Error::TooFew { what, found, needed }) }
}

/// The most events that any simulation makes.
pub const MOST_SIMULATED: usize = 50_000_000;

/// Rejects a simulation that would not fit in memory.
pub fn require_affordable(events: f64) -> Result<(), Error> {
    let limit = MOST_SIMULATED;
    if events <= limit as f64 { Ok(()) } else { Err(Error::TooManyEvents { events, limit }) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refusals_say_what_is_wanted() {
        assert_eq!(require(true, "b", 1.0, "positive").and(require_count("events", 2, 2)), Ok(()));
        let words = |outcome: Result<(), Error>| outcome.unwrap_err().to_string();
        assert_eq!(words(require(false, "b", -1.0, "positive")), "b must be positive, not -1");
        assert_eq!(words(require(false, "b", 1e300, "small")), "b must be small, not 1e300");
        assert_eq!(words(require(true, "b", f64::INFINITY, "finite")), "b must be finite, not inf");
        assert_eq!(
            words(require_count("events", 1, 2)),
            "too few events: found 1, and at least 2 are needed"
        );
    }
}
