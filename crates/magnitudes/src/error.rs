use seismetry_numeric::Message;

use crate::McMethod;

/// Why Mc or a b-value could not be estimated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no magnitudes.
    #[error("there are no magnitudes")]
    NoMagnitudes,
    /// A magnitude or a threshold is not a number between -100 and 100.
    #[error("{0} is not a usable magnitude")]
    Magnitude(f64),
    /// A bin width is not between 0.0001 and 10.
    #[error("the bin width must be between 0.0001 and 10, not {0}")]
    BinWidth(f64),
    /// Fewer than two magnitudes reach the threshold.
    #[error("a b-value needs at least 2 magnitudes from {threshold} up, and there are {events}")]
    TooFewEvents {
        /// The least magnitude that counts.
        threshold: f64,
        /// The number of magnitudes that reach it.
        events: usize,
    },
    /// All magnitudes that reach the threshold equal it, so the b-value would be infinite.
    #[error("no magnitude is above {threshold}, so the b-value would be infinite")]
    NoSpread {
        /// The least magnitude that counts.
        threshold: f64,
    },
    /// The chosen method accepts no magnitude as Mc.
    #[error("the {0} method finds no magnitude of completeness; choose another method, or give Mc")]
    NoCompleteness(McMethod),
    /// A table of completeness has no rows.
    #[error("the table of completeness has no rows")]
    EmptyTable,
    /// A year of a table of completeness is given twice, or is not a number between -100,000 and 100,000.
    #[error("the year {0} of the table of completeness is given twice, or is not usable")]
    TableYear(f64),
    /// Too few events lie in the periods and magnitudes that a table of completeness calls complete.
    #[error(
        "{events} events are complete by the table, and Weichert's estimate needs {needed}, not all of one magnitude"
    )]
    TooFewComplete {
        /// The number of events that are complete by the table.
        events: usize,
        /// The fewest events that are accepted.
        needed: usize,
    },
    /// The [settings](crate::VariationSettings) for following b are not valid, or the events do not suit them.
    #[error("{0}")]
    Variation(Message),
}

impl Error {
    /// The sentence, with the settings that it names.
    pub fn message(&self) -> Message {
        match self {
            Self::Variation(message) => message.clone(),
            _ => self.to_string().into(),
        }
    }
}

pub(crate) fn check_magnitudes(magnitudes: &[f64]) -> Result<(), Error> {
    match magnitudes.iter().find(|magnitude| !(-100.0..=100.0).contains(*magnitude)) {
        Some(&magnitude) => Err(Error::Magnitude(magnitude)),
        None if magnitudes.is_empty() => Err(Error::NoMagnitudes),
        None => Ok(()),
    }
}
