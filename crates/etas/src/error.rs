use seismetry_numeric::{Message, message};

/// Why the ETAS model could not be simulated or fitted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of its range, the events are too few, or the optimiser failed.
    #[error(transparent)]
    Numeric(#[from] seismetry_numeric::Error),
    /// A branching process keeps growing.
    #[error(
        "the process runs away: it passed {limit} events, with a branching ratio of {branching_ratio:.3}"
    )]
    Runaway {
        /// The mean number of direct offspring of an event.
        branching_ratio: f64,
        /// The most events that are allowed.
        limit: usize,
    },
    /// A window could not be made.
    #[error(transparent)]
    Spatial(#[from] seismetry_spatial::Error),
    /// Something was asked of Zhuang's form of ETAS that only the tapered form offers.
    #[error("{}", self.message())]
    NeedsTaperedForm {
        /// What was asked, in words.
        what: Message,
    },
    /// A replicate was asked of a catalogue whose completeness changes.
    #[error("{}", self.message())]
    ChangingCompleteness,
    /// No simulation of a fitted model came near the size of its catalogue.
    #[error("simulations of the fitted ETAS model die out or run away, so it gives no null")]
    NoReplicate,
    /// The magnitudes give no b-value to simulate with.
    #[error(transparent)]
    Magnitudes(#[from] seismetry_magnitudes::Error),
}

impl Error {
    /// The sentence, with the settings that it names.
    pub fn message(&self) -> Message {
        match self {
            Self::NeedsTaperedForm { what } => message!((what.clone()), " needs ", [form = "tapered"]),
            Self::ChangingCompleteness => {
                message!("a fit with ", [mc_column], " cannot be simulated as it was observed")
            }
            _ => self.to_string().into(),
        }
    }
}
