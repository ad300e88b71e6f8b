//! A result's table: typed columns, of which CSV and NumPy are views.

use std::fmt::{self, Write as _};
use std::io::{self, Write};
use std::sync::Arc;

use rayon::prelude::*;
use seismetry_catalogue::{Catalogue, Time, spreadsheet_safe};
use seismetry_spatial::Place;
use serde_json::{Value, json};

/// Named columns of equal length. A cell is worked out when it is asked for, so a long table takes no memory.
#[derive(Debug)]
pub struct Table<'a> {
    name: String,
    rows: usize,
    events: Option<Catalogue>,
    columns: Vec<(String, Column<'a>)>,
}

/// The values of one column, by the number of the row. One that is not defined is `None`.
pub enum Column<'a> {
    /// Real numbers.
    Numbers(Cells<'a, f64>),
    /// Whole numbers.
    Counts(Cells<'a, u64>),
    /// True or false.
    Truths(Cells<'a, bool>),
    /// Instants.
    Times(Cells<'a, Time>),
    /// Ids and words.
    Texts(Cells<'a, String>),
}

type Cells<'a, T> = Box<dyn Fn(usize) -> Option<T> + Send + Sync + 'a>;

/// A type that a [`Column`] can hold.
pub trait Cell: Sized {
    /// The column of these cells.
    fn column<'a>(at: impl Fn(usize) -> Option<Self> + Send + Sync + 'a) -> Column<'a>;
}

/// A [`Table`] in the making, with a row for each `R`.
#[derive(Debug)]
pub struct Rows<'a, R> {
    table: Table<'a>,
    rows: Arc<Vec<R>>,
}

/// The rows that one thread sets out at a time.
const PART: usize = 1024;

impl<'a> Table<'a> {
    /// Starts a table with these rows.
    ///
    /// ```
    /// use seismetry_analysis::Table;
    ///
    /// let table = Table::of("counts", [(2.0, Some(40_usize)), (2.5, None)])
    ///     .column("mag", |row| row.0)
    ///     .column("events", |row| row.1)
    ///     .finish();
    /// let mut csv = Vec::new();
    /// table.write_csv(&mut csv)?;
    /// assert_eq!(csv, b"mag,events\n2,40\n2.5,\n");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn of<R>(name: impl Into<String>, rows: impl IntoIterator<Item = R>) -> Rows<'a, R> {
        let rows = Arc::new(Vec::from_iter(rows));
        Rows { table: Self { name: name.into(), rows: rows.len(), events: None, columns: Vec::new() }, rows }
    }

    /// Starts a table that has all the columns of `events`. Its rows are their indices.
    pub fn of_events(name: &str, events: Catalogue) -> Rows<'a, usize> {
        let mut rows = Self::of(name, 0..events.len());
        rows.table.events = Some(events);
        rows
    }

    /// A name fit for a file, such as `events`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The events whose own columns come first, if the table has one row for each.
    pub fn events(&self) -> Option<&Catalogue> {
        self.events.as_ref()
    }

    /// The other columns, each with its name.
    pub fn columns(&self) -> &[(String, Column<'a>)] {
        &self.columns
    }

    /// One row of the [columns](Self::columns), as a JSON object.
    pub(crate) fn record(&self, row: usize) -> Value {
        let cell = |column: &Column<'_>| match column {
            Column::Numbers(at) => json!(at(row)),
            Column::Counts(at) => json!(at(row)),
            Column::Truths(at) => json!(at(row)),
            Column::Times(at) => json!(at(row)),
            Column::Texts(at) => json!(at(row)),
        };
        self.columns.iter().map(|(name, column)| (name.clone(), cell(column))).collect()
    }

    /// Writes a header and the rows. No cell can run as a formula in a spreadsheet.
    ///
    /// # Errors
    ///
    /// `output` fails.
    pub fn write_csv(&self, mut output: impl Write) -> io::Result<()> {
        if let Some(mut events) = self.events.clone() {
            for (name, column) in &self.columns {
                let cells = (0..self.rows).map(|row| Shown(column, row));
                events = events.with_column(name, cells).map_err(io::Error::other)?;
            }
            return Ok(events.write_csv(output)?);
        }
        let mut header = csv::Writer::from_writer(Vec::new());
        header.write_record(self.columns.iter().map(|(name, _)| name))?;
        output.write_all(&header.into_inner().map_err(csv::IntoInnerError::into_error)?)?;
        for starts in Vec::from_iter((0..self.rows).step_by(PART)).chunks(8 * rayon::current_num_threads()) {
            let parts: Vec<_> = starts.par_iter().map(|&start| self.part_as_csv(start)).collect();
            parts.into_iter().try_for_each(|bytes| output.write_all(&bytes?))?;
        }
        Ok(())
    }

    fn part_as_csv(&self, start: usize) -> io::Result<Vec<u8>> {
        let (mut csv, mut text) = (csv::Writer::from_writer(Vec::new()), String::new());
        for row in start..self.rows.min(start + PART) {
            for (_, column) in &self.columns {
                text.clear();
                write!(text, "{}", Shown(column, row)).map_err(io::Error::other)?;
                csv.write_field(&*spreadsheet_safe(&text))?;
            }
            csv.write_record(None::<&str>)?;
        }
        csv.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}

impl<'a, R: Send + Sync + 'a> Rows<'a, R> {
    /// Adds a column, with the cell for each row.
    #[must_use]
    pub fn column<C: Cell>(
        mut self,
        name: impl Into<String>,
        cell: impl Fn(&R) -> C + Send + Sync + 'a,
    ) -> Self {
        let rows = self.rows.clone();
        self.table.columns.push((name.into(), C::column(move |row| rows.get(row).map(&cell))));
        self
    }

    /// Adds the two columns of a place: `x_km` and `y_km`, or its latitude and longitude.
    #[must_use]
    pub fn place(self, is_planar: bool, place: impl Fn(&R) -> Place + Copy + Send + Sync + 'a) -> Self {
        let [first, second] = if is_planar { ["x_km", "y_km"] } else { ["latitude", "longitude"] };
        self.column(first, move |row| place(row).coordinates()[0])
            .column(second, move |row| place(row).coordinates()[1])
    }

    /// The table.
    pub fn finish(self) -> Table<'a> {
        self.table
    }
}

/// The id of the event with this index, as a cell.
pub(crate) fn id_of(catalogue: &Catalogue, index: usize) -> Option<String> {
    Some(catalogue.event(index)?.id().into_owned())
}

/// The cell of a column in a row, as text. It is blank if there is no value.
struct Shown<'c, 'a>(&'c Column<'a>, usize);

impl fmt::Display for Shown<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(column, row) = *self;
        let written = match column {
            // A p-value of 10⁻³⁰⁰ would otherwise take as many digits.
            Column::Numbers(at) => at(row).map(|number| match number != 0.0 && number.abs() < 1e-6 {
                true => write!(f, "{number:e}"),
                false => number.fmt(f),
            }),
            Column::Counts(at) => at(row).map(|count| count.fmt(f)),
            Column::Truths(at) => at(row).map(|truth| truth.fmt(f)),
            Column::Times(at) => at(row).map(|time| time.fmt(f)),
            Column::Texts(at) => at(row).map(|text| text.fmt(f)),
        };
        written.unwrap_or(Ok(()))
    }
}

impl fmt::Debug for Column<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Column").finish_non_exhaustive()
    }
}

macro_rules! cells {
    ($($type:ty => $variant:ident),*) => {$(
        impl Cell for $type {
            fn column<'a>(at: impl Fn(usize) -> Option<Self> + Send + Sync + 'a) -> Column<'a> {
                Column::$variant(Box::new(at))
            }
        }
    )*};
}

cells!(f64 => Numbers, u64 => Counts, bool => Truths, Time => Times, String => Texts);

impl Cell for usize {
    fn column<'a>(at: impl Fn(usize) -> Option<Self> + Send + Sync + 'a) -> Column<'a> {
        u64::column(move |row| at(row).map(|count| count as u64))
    }
}

impl<C: Cell> Cell for Option<C> {
    fn column<'a>(at: impl Fn(usize) -> Option<Self> + Send + Sync + 'a) -> Column<'a> {
        C::column(move |row| at(row).flatten())
    }
}
