//! Records whose cells come with their own names, as in JSON and KML. The columns are known only after the last.

use std::borrow::Cow;

use foldhash::HashMap;

use super::Job;
use super::batch::Batch;
use super::row::Row;
use super::sample::{SAMPLE_ROWS, Sample};
use super::schema::{MOST_COLUMNS, Schema};
use crate::Error;

#[derive(Default)]
pub(super) struct Keyed<'a> {
    names: Vec<Cow<'a, str>>,
    columns: HashMap<Cow<'a, str>, usize>,
    cells: Vec<(usize, Cow<'a, str>)>,
    /// The end of each record's cells, and the line on which it starts.
    records: Vec<(usize, usize)>,
}

impl<'a> Keyed<'a> {
    /// Sets a cell of the record that is being added.
    #[inline]
    pub(super) fn set(&mut self, key: Cow<'a, str>, cell: Cow<'a, str>) {
        // Records nearly always have the same keys in the same order.
        let mut column = self.cells.len() - self.records.last().map_or(0, |record| record.0);
        if self.names.get(column) != Some(&key) {
            column = *self.columns.entry(key).or_insert_with_key(|key| {
                self.names.push(key.clone());
                self.names.len() - 1
            });
        }
        self.cells.push((column, cell));
    }

    pub(super) fn end_record(&mut self, job: &Job<'_>, line: usize) -> Result<(), Error> {
        self.records.push((self.cells.len(), line));
        if self.names.len() > MOST_COLUMNS {
            let cause = format!("the records have more than {MOST_COLUMNS} keys, which is the limit");
            return Err(job.fault(None, cause));
        } else if self.records.len().is_power_of_two() {
            job.check_room(4 * (size_of_val(&self.cells[..]) + size_of_val(&self.records[..])))?;
        }
        Ok(())
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.columns.contains_key(key)
    }

    /// The schema for the records of a file of this many bytes.
    pub(super) fn schema(&self, job: &Job<'_>, bytes: usize) -> Result<Schema, Error> {
        job.check_table(self.records.len(), self.names.len(), bytes)?;
        let mut sample = Sample::default();
        self.for_each(SAMPLE_ROWS, |cells, _| sample.push(cells));
        let least = ["latitude", "longitude"].map(Cow::Borrowed);
        let names = if self.records.is_empty() { &least[..] } else { &self.names };
        Schema::new(names, job, Some(&sample)).map_err(|cause| job.fault(None, cause))
    }

    pub(super) fn read(&self, job: &Job<'_>, schema: Schema) -> Result<Batch, Error> {
        Batch::settled(job, schema, |schema| {
            let mut batch = Batch::new(schema);
            self.for_each(usize::MAX, |cells, line| batch.push(&Row::new(schema, cells), || line));
            Ok(batch)
        })
    }

    fn for_each(&self, most: usize, mut visit: impl FnMut(&[Cow<'_, str>], usize)) {
        let mut cells = vec![Cow::Borrowed(""); self.names.len()];
        let mut start = 0;
        for &(end, line) in self.records.iter().take(most) {
            cells.fill(Cow::Borrowed(""));
            self.cells[start..end].iter().for_each(|(column, cell)| cells[*column] = Cow::Borrowed(cell));
            visit(&cells, line);
            start = end;
        }
    }
}
