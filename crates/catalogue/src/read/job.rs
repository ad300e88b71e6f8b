//! The reading of one file: its settings, its messages and its limits.

use seismetry_numeric::{Message, Stage};

use super::Reader;
use crate::{Error, Warning};

/// Past this, no analysis would fit in memory either.
pub(super) const MOST_ROWS: usize = 100_000_000;
pub(super) const MOST_COLUMNS: usize = 1000;
/// A place, a time, a depth, a magnitude and an index.
const BYTES_PER_EVENT: usize = 48;

pub(crate) struct Job<'a> {
    pub(super) reader: &'a Reader,
    pub(super) file: String,
    pub(super) wanted: Wanted<'a>,
    /// The most that the file may hold when unpacked, unless it is streamed.
    pub(super) most_mib: u64,
    pub(super) stage: Option<&'a Stage<'a>>,
}

/// What a table is read for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted<'a> {
    Events,
    /// No column is a time, a depth or a magnitude.
    Places,
    /// Columns that may each have any of these names.
    Columns(&'a [&'a [&'a str]]),
    /// Something about events, which need have no place. A column's name has one of these words in it.
    About(&'a [&'a str]),
}

impl<'a> Job<'a> {
    /// The job of reading regions.
    pub(crate) fn for_regions(reader: &'a Reader, file: String, most_mib: u64) -> Self {
        Self { wanted: Wanted::Places, most_mib, ..Self::new(reader, file) }
    }

    pub(super) fn new(reader: &'a Reader, file: impl Into<String>) -> Self {
        Self { reader, file: file.into(), wanted: Wanted::Events, most_mib: 4096, stage: None }
    }

    /// Lets the listener to the progress cancel the reading.
    pub(super) fn pulse(&self) {
        self.stage.inspect(|stage| stage.advance(0));
    }

    /// Refuses a table with too many rows, one that would take far more memory than its `bytes` of file, and
    /// one for which there is no room.
    pub(super) fn check_table(&self, rows: usize, columns: usize, bytes: usize) -> Result<(), Error> {
        if rows > MOST_ROWS {
            return Err(self.fault(None, format!("there are more than {MOST_ROWS} rows, which is the limit")));
        } else if rows.saturating_mul(columns) > bytes.saturating_mul(4).max(1 << 24) {
            return Err(self.fault(None, format!("{rows} rows of {columns} columns are nearly all empty")));
        }
        // Columns grow by doubling, and every analysis starts with a selection of them.
        self.check_room(3 * rows * (BYTES_PER_EVENT + 4 * columns) + bytes)
    }

    /// Asks the system for memory and hands it back untouched, since a failure later would end the program.
    pub(super) fn check_room(&self, bytes: usize) -> Result<(), Error> {
        const SURELY_FREE: usize = 64 << 20;
        let mut room = Vec::<u8>::new();
        if bytes > SURELY_FREE && room.try_reserve_exact(bytes).is_err() {
            let need = format!("reading it needs {:.1} GiB more memory", bytes as f64 / f64::from(1 << 30));
            return Err(self.fault(None, format!("{need}, which is past this system's limit; split it")));
        }
        // Or else the request could be optimised away.
        std::hint::black_box(room);
        Ok(())
    }

    pub(crate) fn fault(&self, line: Option<usize>, cause: impl Into<Message>) -> Error {
        Error::Content { file: self.file.clone(), line, cause: cause.into() }
    }

    pub(super) fn warning(&self, code: &'static str, words: impl Into<Message>) -> Warning {
        Warning::after_file(&self.file, code, words)
    }

    /// The file leaves something open, such as a unit or the role of a column.
    pub(crate) fn assumption(&self, assumption: impl Into<Message>) -> Warning {
        self.warning("assumed", assumption)
    }

    /// More than one column or sheet could have served.
    pub(super) fn choice(&self, choice: impl Into<Message>) -> Warning {
        self.warning("several_candidates", choice)
    }
}

/// Users' text as a message shows it: in quotes, escaped, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The first of some names, each [`quoted`].
pub(crate) fn listed(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    const SHOWN: usize = 24;
    let show =
        |(index, name): (usize, _)| if index < SHOWN { quoted(AsRef::as_ref(&name)) } else { "…".into() };
    Vec::from_iter(names.into_iter().enumerate().take(SHOWN + 1).map(show)).join(", ")
}
