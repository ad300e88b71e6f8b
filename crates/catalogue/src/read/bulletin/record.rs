//! What every bulletin makes of an event.

use std::borrow::Cow;

use seismetry_numeric::Message;

use crate::read::batch::Batch;
use crate::read::row::{Row, Typed};
use crate::read::schema::Schema;
use crate::read::{Format, Job, Reader};
use crate::{Error, Time};

pub(super) struct Bulletin {
    pub(super) format: Format,
    /// The names of the columns that it has beyond those of every record.
    pub(super) others: &'static [&'static str],
    /// How far ahead of UTC its times are.
    pub(super) zone_hours: f64,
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

impl Records {
    pub(super) fn new(job: &Job<'_>, bulletin: &Bulletin) -> Result<Self, Error> {
        let reader =
            Reader { utc_offset: job.reader.utc_offset.or(Some(bulletin.zone_hours)), ..job.reader.clone() };
        let schema = Schema::fixed(&Job::new(&reader, &job.file), &[&NAMES, bulletin.others].concat())?;
        Ok(Self { batch: Batch::new(&schema), schema, assumption: None })
    }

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

    pub(super) fn finish(self, job: &Job<'_>, bulletin: &Bulletin) -> Result<Batch, Error> {
        if self.batch.rows() == 0 {
            return Err(job.fault(None, format!("there is no event in the format {} in it", bulletin.format)));
        }
        let mut batch = self.batch.closed(job, &self.schema);
        batch.catalogue.others.retain(|(_, texts)| !texts.is_blank());
        batch.warnings.extend(self.assumption.map(|assumption| job.assumption(assumption)));
        Ok(batch)
    }
}

/// The lines of a text, each with its number.
pub(super) fn numbered(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines())
}
