//! Tables that are already in memory, by column.

use std::borrow::Cow;
use std::fmt::Write as _;

use rayon::prelude::*;

use super::batch::Batch;
use super::row::{Row, Typed};
use super::sample::{SAMPLE_ROWS, Sample};
use super::schema::Schema;
use super::{Job, Role};
use crate::{Error, Time};

/// The rows that one thread reads at a time.
const PART_ROWS: usize = 1 << 14;

/// The values of one column of a table, for [`Source::Columns`](super::Source::Columns).
///
/// ```
/// use seismetry_catalogue::{Column, Reader, Source};
///
/// let columns = [("Lat", 35.7), ("Lon", -117.6), ("Depth (m)", 8000.0)]
///     .map(|(name, value)| (name.to_owned(), Column::Numbers(vec![value])));
/// let table = Source::Columns { name: "the table".into(), columns: columns.into() };
/// assert_eq!(Reader::default().read([table])?.catalogue.depths_km()?, [8.0]);
/// # Ok::<(), seismetry_catalogue::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Numbers, with NaN where there is none.
    Numbers(Vec<f64>),
    /// Times with no zone. They are UTC, unless the column's name or the reader gives another.
    Times(Vec<Option<Time>>),
    /// Times that had a zone of their own, and are now in UTC.
    Instants(Vec<Option<Time>>),
    /// Text, which is read as the cells of a file are. It is empty where there is none.
    Texts(Vec<String>),
}

/// Keeps the decimal digits, so that 2.3 does not become 2.299999952.
impl From<Vec<f32>> for Column {
    fn from(values: Vec<f32>) -> Self {
        let widen = |text: &mut String, value: f32| {
            text.clear();
            write!(text, "{value}").ok().and_then(|()| text.parse().ok()).unwrap_or(f64::NAN)
        };
        Self::Numbers(values.into_par_iter().map_init(String::new, widen).collect())
    }
}

pub(super) fn read(job: &Job<'_>, columns: &[(String, Column)]) -> Result<Batch, Error> {
    let rows = columns.first().map_or(0, |(_, column)| column.len());
    if let Some((name, column)) = columns.iter().find(|(_, column)| column.len() != rows) {
        return Err(Error::ColumnLength { column: name.clone(), values: column.len(), events: rows });
    }
    let names: Vec<&str> = columns.iter().map(|(name, _)| name.trim()).collect();
    let texts = |row| columns.iter().map(|(_, column)| column.text(row).into_owned()).collect();
    let sample = Sample { rows: (0..rows.min(SAMPLE_ROWS)).map(texts).collect() };
    let schema = Schema::new(&names, job, Some(&sample)).map_err(|cause| job.fault(None, cause))?;
    Batch::settled(job, schema, |schema| {
        let starts: Vec<usize> = (0..rows).step_by(PART_ROWS).collect();
        let mut all = Batch::new(schema);
        for starts in starts.chunks(8 * rayon::current_num_threads()) {
            let part = |&start: &usize| scan(schema, columns, start..rows.min(start + PART_ROWS));
            for mut batch in starts.par_iter().map(part).collect::<Vec<_>>() {
                all.extend_from(&mut batch, 0);
            }
        }
        Ok(all)
    })
}

fn scan(schema: &Schema, columns: &[(String, Column)], rows: std::ops::Range<usize>) -> Batch {
    use Role::{Date, Day, Depth, Hour, Latitude, Longitude, Magnitude, Minute, Second, Time, X, Y, Year};
    // These roles take a value as it is. Any other needs its text.
    const NUMERIC: [Role; 11] =
        [Latitude, Longitude, X, Y, Depth, Magnitude, Year, Day, Hour, Minute, Second];
    let has = |roles: &[Role], column| roles.iter().any(|&role| schema.column(role) == Some(column));
    let is_one_time = schema.has(Time) != (schema.has(Date) || schema.has(Year));
    let takes_value = |(index, (_, column)): (usize, &(String, Column))| match column {
        Column::Numbers(_) => has(&NUMERIC, index),
        Column::Times(_) | Column::Instants(_) => is_one_time && has(&[Time, Date], index),
        Column::Texts(_) => false,
    };
    let takes_values: Vec<bool> = columns.iter().enumerate().map(takes_value).collect();
    let mut batch = Batch::new(schema);
    let mut cells = vec![Cow::Borrowed(""); columns.len()];
    let mut typed = vec![Typed::None; columns.len()];
    for row in rows {
        for (index, (_, column)) in columns.iter().enumerate() {
            match takes_values[index] {
                true => typed[index] = column.value(row),
                false => cells[index] = column.text(row),
            }
        }
        batch.push(&Row { schema, cells: &cells, typed: &typed }, || row + 1);
    }
    batch
}

impl Column {
    /// Each value as the cell of a file would hold it.
    pub fn texts(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.len()).map(|row| self.text(row))
    }

    fn len(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Times(times) | Self::Instants(times) => times.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    fn value(&self, row: usize) -> Typed {
        match self {
            Self::Numbers(values) if values[row].is_finite() => Typed::Number(values[row]),
            Self::Times(times) => times[row].map_or(Typed::None, Typed::Time),
            Self::Instants(times) => times[row].map_or(Typed::None, Typed::Instant),
            _ => Typed::None,
        }
    }

    fn text(&self, row: usize) -> Cow<'_, str> {
        match (self, self.value(row)) {
            (Self::Texts(texts), _) => Cow::Borrowed(texts[row].trim()),
            (_, Typed::Number(value)) => Cow::Owned(value.to_string()),
            (_, Typed::Time(time)) => Cow::Owned(time.to_string().replace('Z', "")),
            (_, Typed::Instant(time)) => Cow::Owned(time.to_string()),
            (_, Typed::None) => Cow::Borrowed(""),
        }
    }
}
