//! The reading of one file: its settings, its messages and its limits.

use seismetry_numeric::{Message, Stage, counted, message};

use super::Reader;
use crate::{Error, Field, Warning};

/// Past this, no analysis would fit in memory either.
pub(super) const MOST_ROWS: usize = 100_000_000;
/// A place, a time, a depth, a magnitude and an index.
const BYTES_PER_EVENT: usize = 48;

#[derive(Clone)]
pub(super) struct Job<'a> {
    pub(super) reader: &'a Reader,
    pub(super) file: String,
    /// For a table of measurements, in which no column is a time, a depth or a magnitude.
    pub(super) wants_places_only: bool,
    pub(super) stage: Option<&'a Stage<'a>>,
}

impl<'a> Job<'a> {
    pub(super) fn new(reader: &'a Reader, file: impl Into<String>) -> Self {
        Self { reader, file: file.into(), wants_places_only: false, stage: None }
    }

    /// Lets the listener to the progress cancel the reading.
    pub(super) fn pulse(&self) {
        self.stage.inspect(|stage| stage.advance(0));
    }

    /// Refuses a table with too many rows, one that would take far more memory than its `bytes` of file, and
    /// one for which there is no room.
    pub(super) fn check_table(&self, rows: usize, columns: usize, bytes: usize) -> Result<(), Error> {
        self.check_cells(rows, columns, bytes)?;
        // Columns grow by doubling, and every analysis starts with a selection of them.
        self.check_room(3 * rows * (BYTES_PER_EVENT + 4 * columns) + bytes)
    }

    pub(super) fn check_cells(&self, rows: usize, columns: usize, bytes: usize) -> Result<(), Error> {
        if rows > MOST_ROWS {
            return Err(self.fault(None, format!("there are more than {MOST_ROWS} rows, which is the limit")));
        } else if rows.saturating_mul(columns) > bytes.saturating_mul(4).max(1 << 24) {
            return Err(self.fault(None, format!("{rows} rows of {columns} columns are nearly all empty")));
        }
        Ok(())
    }

    /// Asks the system for memory and hands it back untouched, since a failure later would end the program.
    pub(super) fn check_room(&self, bytes: usize) -> Result<(), Error> {
        const SURELY_FREE: usize = 64 << 20;
        let mut room = Vec::<u8>::new();
        if bytes > SURELY_FREE && room.try_reserve_exact(bytes).is_err() {
            let gib = bytes as f64 / f64::from(1 << 30);
            let need = format!("reading it needs {gib:.1} GiB more memory");
            return Err(self.fault(None, format!("{need}, which is past this system's limit; split it")));
        }
        // Or else the request could be optimised away.
        std::hint::black_box(room);
        Ok(())
    }

    pub(super) fn fault(&self, line: Option<usize>, cause: impl Into<Message>) -> Error {
        Error::Content { file: self.file.clone(), line, cause: cause.into() }
    }

    /// The file leaves something open, such as a unit or the order of its columns.
    pub(super) fn assumption(&self, assumption: impl Into<Message>) -> Warning {
        Warning::after_file(&self.file, "assumed", assumption)
    }

    /// Its times could be read in more than one way, or not at all.
    pub(super) fn time_assumption(&self, assumption: impl Into<Message>) -> Warning {
        Warning::after_file(&self.file, "doubtful_times", assumption)
    }

    /// More than one column or sheet could have served.
    pub(super) fn choice(&self, choice: impl Into<Message>) -> Warning {
        Warning::after_file(&self.file, "several_candidates", choice)
    }

    pub(super) fn missing_value_marks(&self, field: Field, events: usize) -> Option<Warning> {
        let (file, marked) = (&self.file, counted(events, "event", "events"));
        let message = format!("{file} marks {marked} as having no {field}, by a number such as -999");
        (events > 0).then(|| Warning::new("missing_value_marks", message))
    }
}

/// The setting `column` for each of a pair of roles, as in `latitude=2` and `longitude=3`.
pub(super) fn two_columns(first: &str, second: &str) -> Message {
    message!([column = "{first}"], " ", [column = "{second}"])
}

/// Users' text as a message shows it: in quotes, escaped, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
