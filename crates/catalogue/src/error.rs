use std::io;

use seismetry_numeric::{Message, message};

use crate::Field;

/// Why a catalogue could not be read, built, selected from or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be opened, or ended too soon.
    #[error("cannot read {file}: {cause}")]
    Read {
        /// The name of the file.
        file: String,
        /// What the system said.
        cause: io::Error,
    },
    /// What a file holds cannot be understood, is ambiguous, or is past a limit.
    #[error("{}", self.message())]
    Content {
        /// The name of the file.
        file: String,
        /// The line at fault, from 1, if there is one.
        line: Option<usize>,
        /// What is wrong, and what settles it.
        cause: Message,
    },
    /// The output could not be written.
    #[error("cannot write the catalogue")]
    Write(#[source] io::Error),
    /// A format that holds latitudes and longitudes was asked to hold kilometres.
    #[error("{0} holds latitude and longitude, but this catalogue is planar; write CSV instead")]
    NotGeographic(&'static str),
    /// A geographic and a planar catalogue were to be joined.
    #[error("{planar} is planar (x_km, y_km) and {geographic} is geographic, so they cannot be joined")]
    MixedCoordinates {
        /// A file with planar coordinates.
        planar: String,
        /// A file with geographic coordinates.
        geographic: String,
    },
    /// No event has a value that is needed.
    #[error("{}", self.message())]
    Absent(Field),
    /// Some events lack a value that is needed of all.
    #[error("{lacking} of {events} events have no {field}, which is needed here")]
    Incomplete {
        /// What they lack.
        field: Field,
        /// How many lack it.
        lacking: usize,
        /// How many events there are.
        events: usize,
    },
    /// A column does not have one value for each event.
    #[error("the column {column} has {values} values for {events} events")]
    ColumnLength {
        /// The name of the column.
        column: String,
        /// How many values it has.
        values: usize,
        /// How many events there are.
        events: usize,
    },
    /// A text or number is not a value of the kind asked for.
    #[error("{value:?} is not {expected}")]
    Invalid {
        /// The value given.
        value: String,
        /// What was expected instead.
        expected: String,
    },
    /// The limits of a selection leave no room between them.
    #[error("no {field} lies from {from} to {to}")]
    EmptyRange {
        /// What is limited.
        field: Field,
        /// The lower limit.
        from: String,
        /// The upper limit.
        to: String,
    },
    /// A download was asked for without a start time.
    #[error("a download needs a start time, as services differ in what they take without one")]
    NoStart,
    /// An event service refused a request, or failed too often.
    #[error("{cause}; the request was {url}")]
    Service {
        /// The last request.
        url: String,
        /// What went wrong.
        cause: String,
    },
    /// A region is not a polygon.
    #[error("the region is not usable: {0}")]
    Region(String),
    /// A region's corners do not make an area.
    #[error(transparent)]
    Spatial(#[from] seismetry_spatial::Error),
}

/// For a writer of catalogues inside one that knows only of files.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Write(cause) => cause,
            other => Self::other(other),
        }
    }
}

impl Error {
    /// What it displays, with the settings that it names kept as data.
    pub fn message(&self) -> Message {
        match self {
            Self::Content { file, line: Some(line), cause } => {
                message!("{file}, line {line}: ", (cause.clone()))
            }
            Self::Content { file, line: None, cause } => message!("{file}: ", (cause.clone())),
            Self::Absent(field @ (Field::HorizontalError | Field::DepthError)) => {
                let role = field.to_string().replace(' ', "_");
                message!(
                    "the catalogue has no {field}; if a column holds it, give ",
                    [column = "{role}=NAME"]
                )
            }
            Self::Absent(field) => message!("the catalogue has no {field}, which is needed here"),
            _ => self.to_string().into(),
        }
    }

    pub(crate) fn invalid(value: impl ToString, expected: impl Into<String>) -> Self {
        Self::Invalid { value: value.to_string(), expected: expected.into() }
    }
}
