use seismetry_numeric::{require, require_count};

/// Why an index could not be estimated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of its range, the events are too few, or the optimiser failed.
    #[error(transparent)]
    Numeric(#[from] seismetry_numeric::Error),
    /// The values vary too little, or their bins are too wide.
    #[error("the {values} fill {found} of their bins, and a fit needs {needed}")]
    TooFewBins {
        /// What was binned, in words: the magnitudes, or the times between events.
        values: &'static str,
        /// The number of bins that hold any.
        found: usize,
        /// The fewest filled bins that are accepted.
        needed: usize,
    },
}

const FEWEST_EVENTS: usize = 30;

pub(crate) fn require_events(found: usize) -> Result<(), Error> {
    Ok(require_count("events", found, FEWEST_EVENTS)?)
}

pub(crate) fn require_interval(days: f64) -> Result<(), Error> {
    Ok(require((0.0..=1e12).contains(&days), "a time between events", days, "from 0 to 1e12 days")?)
}

pub(crate) fn require_magnitude(mag: f64) -> Result<(), Error> {
    Ok(require(mag.abs() <= 15.0, "a magnitude", mag, "from -15 to 15")?)
}
