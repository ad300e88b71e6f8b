use std::collections::BTreeMap;
use std::fmt;

use seismetry_numeric::{Diagnostic, Message, commonest, counted, message};
use serde::Serialize;

use crate::Field;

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
    /// Rows of a file could not be read.
    RejectedRows {
        /// How many.
        rows: usize,
        /// The first few.
        first: Vec<Rejection>,
    },
    /// Something was assumed or noticed in reading a file, such as its encoding, a unit or a column's role.
    File {
        /// The name of the file.
        file: String,
        /// Which kind of thing, as [`Diagnostic::code`] gives it.
        code: &'static str,
        /// What was done, and which setting settles it.
        message: Message,
    },
    /// An answer held only events of one second, so a limit of the service could have hidden more.
    CrowdedAnswer {
        /// How many it held.
        events: usize,
    },
    /// Events were left out because they lack a value that is needed.
    Lacking {
        /// What they lack.
        field: Field,
        /// How many.
        events: usize,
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
    /// Events repeat earlier ones.
    Duplicates {
        /// How many.
        events: usize,
        /// Whether they were left out.
        dropped: bool,
    },
    /// Events are so like those of an earlier file that they are probably the same earthquakes.
    LikelyRepeats {
        /// How many.
        events: usize,
    },
    /// A region may go the other way round the globe from the one that was meant.
    DoubtfulRegion {
        /// The name of the region.
        name: String,
        /// What is odd about it.
        doubt: String,
    },
}

impl Warning {
    pub(crate) fn of_file(file: &str, code: &'static str, message: impl Into<Message>) -> Self {
        Self::File { file: file.to_owned(), code, message: message.into() }
    }

    /// As [`of_file`](Self::of_file), for words that follow the file's name and a colon.
    pub(crate) fn after_file(file: &str, code: &'static str, words: impl Into<Message>) -> Self {
        Self::of_file(file, code, message!("{file}: ", (words)))
    }
}

/// The warning's code.
impl From<Warning> for &'static str {
    fn from(warning: Warning) -> Self {
        match warning {
            Warning::RejectedRows { .. } => "rejected_rows",
            Warning::File { code, .. } => code,
            Warning::CrowdedAnswer { .. } => "crowded_answer",
            Warning::Lacking { .. } => "missing_values",
            Warning::NotEarthquakes { .. } => "not_earthquakes",
            Warning::UnknownEventTypes { .. } => "unknown_event_types",
            Warning::Duplicates { dropped: false, .. } => "duplicates",
            Warning::Duplicates { dropped: true, .. } => "duplicates_dropped",
            Warning::LikelyRepeats { .. } => "likely_repeats",
            Warning::DoubtfulRegion { .. } => "doubtful_region",
        }
    }
}

impl Diagnostic for Warning {
    fn message(&self) -> Message {
        match self {
            Self::RejectedRows { rows, first } => {
                let causes = first.iter().enumerate().map(|(index, rejection)| match index {
                    0 => format!(" of {rejection}"),
                    _ => format!("; line {}: {}", rejection.line, rejection.cause),
                });
                let more = if *rows > first.len() { "; …" } else { "" };
                let (rows, causes) = (counted(*rows, "row", "rows"), String::from_iter(causes));
                message!("could not read {rows}{causes}{more}")
            }
            Self::File { message, .. } => message.clone(),
            Self::CrowdedAnswer { events } => {
                message!(
                    "the service gave {events} events within a second, and may have left out more like them"
                )
            }
            Self::Lacking { field, events } => {
                message!("left out ", (counted(*events, "event", "events")), " with no {field}")
            }
            Self::NotEarthquakes { types } => {
                let (events, types) = (counted(types.values().sum(), "event", "events"), commonest(types));
                let done = message!("left out {events} of a type other than earthquake ({types})");
                message!((done), "; ", [all_event_types], " keeps them")
            }
            Self::UnknownEventTypes { types } => {
                let (events, types) = (counted(types.values().sum(), "event", "events"), commonest(types));
                message!("kept {events} of unknown type ({types})")
            }
            Self::Duplicates { events, dropped } => {
                let repeats = counted(*events, "repeated event", "repeated events");
                match dropped {
                    true => message!("left out {repeats}"),
                    false => message!("kept {repeats}; ", [drop_duplicates], " removes them"),
                }
            }
            Self::LikelyRepeats { events } => {
                let repeats = counted(*events, "likely repeat", "likely repeats");
                let done = message!("kept {repeats} within 5 s and 50 km of an event in an earlier file");
                message!((done), "; ", [merge_repeats], " keeps only the earlier file's")
            }
            Self::DoubtfulRegion { name, doubt } => message!("the region {name:?} {doubt}"),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}
