use seismetry_numeric::{Message, message};

/// Why a sequence could not be described.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A distance or a length of time is not a positive number.
    #[error("{}", self.message())]
    NotPositive {
        /// The setting's keyword.
        setting: &'static str,
        /// The value given.
        value: f64,
    },
    /// A rate or a time is below zero, or is no number.
    #[error("{}", self.message())]
    Negative {
        /// The setting's keyword.
        setting: &'static str,
        /// The value given.
        value: f64,
    },
    /// The mainshock is not one of the events.
    #[error("the mainshock's index must be that of an event, not {index}")]
    NoSuchMainshock {
        /// The index given.
        index: usize,
    },
}

impl Error {
    /// The sentence, with the settings that it names.
    pub fn message(&self) -> Message {
        match *self {
            Self::NotPositive { setting, value } => {
                message!((Message::setting(setting)), " must be positive, not {value}")
            }
            Self::Negative { setting, value } => {
                message!((Message::setting(setting)), " must be 0 or more, not {value}")
            }
            Self::NoSuchMainshock { .. } => self.to_string().into(),
        }
    }
}

pub(crate) fn require_positive(setting: &'static str, value: f64) -> Result<(), Error> {
    if value > 0.0 && value.is_finite() { Ok(()) } else { Err(Error::NotPositive { setting, value }) }
}

pub(crate) fn require_not_negative(setting: &'static str, value: f64) -> Result<(), Error> {
    if value >= 0.0 && value.is_finite() { Ok(()) } else { Err(Error::Negative { setting, value }) }
}
