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
    /// The rate of a history grows so fast that no forecast of it would end.
    #[error("{}", self.message())]
    Growing {
        /// The mean direct aftershocks of an event within a year, by the fitted model.
        branching_ratio: f64,
    },
    /// A window could not be made.
    #[error(transparent)]
    Spatial(#[from] seismetry_spatial::Error),
    /// Something was asked of Zhuang's form of ETAS that only the others offer.
    #[error("{}", self.message())]
    NotInZhuangsForm {
        /// What was asked, in words.
        what: Message,
    },
    /// The model that is given is not of the form that is asked for.
    #[error("{}", self.message())]
    GivenInAnotherForm {
        /// The name of its own form.
        form: &'static str,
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
            Self::NotInZhuangsForm { what } => {
                message!((what.clone()), " needs ", [form = "adaptive"], " or ", [form = "tapered"])
            }
            Self::GivenInAnotherForm { form } => {
                message!("the given model is of the {form} form; leave out ", [form])
            }
            Self::Growing { branching_ratio } => message!(
                "the activity keeps growing, as if each event had {branching_ratio:.1} direct aftershocks, and nothing tells when that will end; shorten ",
                [days]
            ),
            Self::ChangingCompleteness => {
                message!("a fit with ", [mc_column], " cannot be simulated as it was observed")
            }
            _ => self.to_string().into(),
        }
    }
}
