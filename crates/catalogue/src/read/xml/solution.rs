//! The origins and magnitudes of an event, as QuakeML and SeisComP list them, and the choice among them.

use std::borrow::Cow;

use crate::read::Job;
use crate::read::batch::Batch;
use crate::read::magnitude_order::{self, Candidate};
use crate::read::numbers::number;
use crate::read::quoted;
use crate::read::row::Row;
use crate::read::schema::Schema;

pub(super) const MOST_SOLUTIONS: usize = 10_000;

/// The name of each column, and the path of its element.
pub(super) type Columns = [(&'static str, &'static str); 15];
pub(super) type Values = [String; 15];
/// The places of these in [`Columns`]. The id and the event's type come first.
const MAGNITUDE: usize = 12;
const MAGNITUDE_TYPE: usize = 13;

/// One origin or one magnitude.
#[derive(Default)]
pub(super) struct Solution {
    pub(super) id: String,
    pub(super) origin_id: String,
    pub(super) values: Values,
}

#[derive(Default)]
pub(super) struct Event {
    pub(super) line: usize,
    pub(super) values: Values,
    pub(super) preferred_origin: String,
    pub(super) preferred_magnitude: String,
}

/// Makes rows of events.
pub(super) struct Chooser {
    schema: Schema,
    pub(super) batch: Batch,
    /// Whether an event had several magnitudes and preferred none.
    had_to_choose: bool,
}

impl Chooser {
    pub(super) fn new(job: &Job<'_>, columns: &Columns) -> Result<Self, crate::Error> {
        let schema = Schema::fixed(job, &columns.map(|column| column.0))?;
        Ok(Self { batch: Batch::new(&schema), schema, had_to_choose: false })
    }

    /// Adds an event, and gives its index unless it is rejected.
    pub(super) fn push(
        &mut self,
        event: &Event,
        origins: &[&Solution],
        magnitudes: &[&Solution],
    ) -> Option<usize> {
        let named = |solutions: &[&Solution], id: &str| {
            solutions.iter().position(|one| !id.is_empty() && one.id == id)
        };
        let Some(origin) = origins.get(named(origins, &event.preferred_origin).unwrap_or(0)) else {
            self.batch.reject(event.line, format!("the event {} has no origin", quoted(&event.values[0])));
            return None;
        };
        let candidates = magnitudes.iter().map(|magnitude| Candidate {
            value: number(&magnitude.values[MAGNITUDE]).unwrap_or(f64::NAN),
            scale: &magnitude.values[MAGNITUDE_TYPE],
            is_own: !origin.id.is_empty() && magnitude.origin_id == origin.id,
        });
        let preferred = named(magnitudes, &event.preferred_magnitude);
        self.had_to_choose |= preferred.is_none() && magnitudes.len() > 1;
        let magnitude = preferred.or_else(|| magnitude_order::best(candidates)).map(|best| magnitudes[best]);

        let cells: [Cow<'_, str>; 15] = std::array::from_fn(|column| {
            let sources =
                [Some(&event.values), Some(&origin.values), magnitude.map(|magnitude| &magnitude.values)];
            let mut values = sources.into_iter().flatten().map(|values| values[column].as_str());
            Cow::Borrowed(values.find(|value| !value.is_empty()).unwrap_or_default())
        });
        let index = self.batch.catalogue.len();
        self.batch.push(&Row::new(&self.schema, &cells), || event.line);
        (self.batch.catalogue.len() > index).then_some(index)
    }

    pub(super) fn finish(self, job: &Job<'_>) -> Batch {
        let mut batch = self.batch.closed(job, &self.schema);
        batch.catalogue.others.retain(|(_, texts)| !texts.is_blank());
        batch.warnings.extend(self.had_to_choose.then(|| job.choice(magnitude_order::ACCOUNT)));
        batch
    }
}

/// Keeps the first text that an element of a column's path has.
pub(super) fn fill(values: &mut Values, columns: &Columns, path: &str, text: &str) {
    if let Some(column) = columns.iter().position(|column| column.1 == path) {
        fill_once(&mut values[column], text);
    }
}

pub(super) fn fill_once(slot: &mut String, text: &str) {
    if slot.is_empty() {
        slot.push_str(text);
    }
}
