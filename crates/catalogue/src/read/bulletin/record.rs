//! What every bulletin makes of an event.

use std::borrow::Cow;

use seismetry_numeric::Message;

use super::jma;
use crate::read::batch::Batch;
use crate::read::cells::count_lines;
use crate::read::row::{Row, Typed};
use crate::read::schema::Schema;
use crate::read::{Format, Job, Reader};
use crate::{Error, Time};

pub(in crate::read) struct Bulletin {
    pub(super) format: Format,
    /// The names of the columns that it has beyond those of every record.
    pub(super) others: &'static [&'static str],
    /// Whether a file that starts with these lines, less blank ones, is in this format.
    pub(super) is_it: fn(&[&str]) -> bool,
    pub(super) scan: fn(&str, &mut Records),
}

/// One event.
#[derive(Clone, Default)]
pub(super) struct Record<'a> {
    pub(super) time: Option<Time>,
    pub(super) latitude: Option<f64>,
    pub(super) longitude: Option<f64>,
    pub(super) depth_km: Option<f64>,
    pub(super) magnitude: Option<f64>,
    pub(super) magnitude_type: &'a str,
    pub(super) id: &'a str,
    pub(super) event_type: &'a str,
    /// The values of [`Bulletin::others`].
    pub(super) others: Vec<Cow<'a, str>>,
}

const NAMES: [&str; 8] = ["time", "latitude", "longitude", "depth_km", "mag", "mag_type", "id", "event_type"];

/// The events of one file.
pub(super) struct Records {
    schema: Schema,
    batch: Batch,
    /// What the user should hear of the whole file, if anything.
    pub(super) assumption: Option<Message>,
}

impl Bulletin {
    pub(in crate::read) fn read(&self, job: &Job<'_>, text: &str) -> Result<(Format, Batch), Error> {
        job.check_table(count_lines(text).min(text.len() / 30), self.others.len(), text.len())?;
        let zone_hours = if self.format == Format::Jma { jma::ZONE_HOURS } else { 0.0 };
        let reader = Reader { utc_offset: job.reader.utc_offset.or(Some(zone_hours)), ..job.reader.clone() };
        let schema = Schema::fixed(&Job::new(&reader, &job.file), &[&NAMES, self.others].concat())?;
        let mut records = Records { batch: Batch::new(&schema), schema, assumption: None };
        (self.scan)(text, &mut records);
        if records.batch.rows() == 0 {
            return Err(job.fault(None, format!("there is no event in the format {} in it", self.format)));
        }
        let mut batch = records.batch.closed(job, &records.schema);
        batch.catalogue.others.retain(|(_, texts)| !texts.is_blank());
        batch.warnings.extend(records.assumption.map(|assumption| job.assumption(assumption)));
        Ok((self.format, batch))
    }
}

impl Records {
    /// Takes the event that starts on a line, or the reason why it cannot be read.
    pub(super) fn push(&mut self, line: usize, record: Result<Record<'_>, String>) {
        let record = match record {
            Ok(record) => record,
            Err(cause) => return self.batch.reject(line, cause),
        };
        let numbers = [record.latitude, record.longitude, record.depth_km, record.magnitude];
        let mut typed = vec![record.time.map_or(Typed::None, Typed::Time)];
        typed.extend(numbers.map(|number| number.map_or(Typed::None, Typed::Number)));
        let magnitude_type = if record.magnitude.is_some() { record.magnitude_type } else { "" };
        // Programs write 0 for an event that was given no id.
        let id = if record.id == "0" { "" } else { record.id };
        let mut cells = vec![Cow::Borrowed(""); typed.len()];
        cells.extend([magnitude_type, id, record.event_type].map(Cow::Borrowed));
        cells.extend(record.others);
        self.batch.push(&Row { schema: &self.schema, cells: &cells, typed: &typed }, || line);
    }
}

/// The lines of a text, each with its number.
pub(super) fn numbered(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines())
}

/// The same, less blank lines.
pub(super) fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered(text).filter(|(_, line)| !line.trim().is_empty())
}
