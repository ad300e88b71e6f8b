use std::collections::BTreeMap;
use std::fmt;

use seismetry_numeric::{Diagnostic, Message, commonest, counted, message};
use serde::Serialize;

/// A row that could not be read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// The name of the file.
    pub file: String,
    /// The line on which the row starts, from 1.
    pub line: usize,
    /// What is wrong with it.
    pub cause: String,
}

/// Something to know about a catalogue, or about how it was read or selected from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Something was assumed or noticed, such as a file's encoding, a unit, a column's role or repeated events.
    Noticed {
        /// Which kind of thing, as [`Diagnostic::code`] gives it.
        code: &'static str,
        /// What was done, and which setting settles it.
        message: Message,
    },
    /// Events were left out because their type is known not to be an earthquake.
    NotEarthquakes {
        /// How many of each type.
        types: BTreeMap<String, usize>,
    },
    /// Events were kept although their type does not say that they are earthquakes.
    UnknownEventTypes {
        /// How many of each type.
        types: BTreeMap<String, usize>,
    },
}

impl Warning {
    pub(crate) fn new(code: &'static str, message: impl Into<Message>) -> Self {
        Self::Noticed { code, message: message.into() }
    }

    /// For words that follow a file's name and a colon.
    pub(crate) fn after_file(file: &str, code: &'static str, words: impl Into<Message>) -> Self {
        Self::new(code, message!("{file}: ", (words)))
    }

    /// Events repeat earlier ones.
    pub(crate) fn duplicates(events: usize, are_dropped: bool) -> Self {
        let repeats = counted(events, "repeated event", "repeated events");
        match are_dropped {
            true => Self::new("duplicates_dropped", message!("left out {repeats}")),
            false => {
                Self::new("duplicates", message!("kept {repeats}; ", [drop_duplicates], " removes them"))
            }
        }
    }
}

/// The warning's code.
impl From<Warning> for &'static str {
    fn from(warning: Warning) -> Self {
        match warning {
            Warning::Noticed { code, .. } => code,
            Warning::NotEarthquakes { .. } => "not_earthquakes",
            Warning::UnknownEventTypes { .. } => "unknown_event_types",
        }
    }
}

impl Diagnostic for Warning {
    fn message(&self) -> Message {
        match self {
            Self::Noticed { message, .. } => message.clone(),
            Self::NotEarthquakes { types } => {
                let (events, types) = (counted(types.values().sum(), "event", "events"), commonest(types));
                let done = message!("left out {events} of a type other than earthquake ({types})");
                message!((done), "; ", [all_event_types], " keeps them")
            }
            Self::UnknownEventTypes { types } => {
                let (events, types) = (counted(types.values().sum(), "event", "events"), commonest(types));
                message!("kept {events} of unknown type ({types})")
            }
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}
