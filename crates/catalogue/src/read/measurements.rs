//! Tables of values at places, such as heat flow.

use seismetry_numeric::message;
use seismetry_spatial::Place;

use super::names::{is_impostor, meaning};
use super::numbers::{is_missing, is_nines, number};
use super::schema::{find_column, listed};
use super::{Job, Reader, Role, Source, quoted};
use crate::{Error, Warning};

/// One quantity, measured at many places.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurements {
    /// The name of the column that was taken.
    pub column: String,
    /// Each place that has a value, with that value.
    pub sites: Vec<(Place, f64)>,
    /// What was assumed, and what was left out.
    pub warnings: Vec<Warning>,
}

impl Reader {
    /// Reads one column of a table of places, in any format that a catalogue can have.
    ///
    /// If `column` is not given, it is the only one with numbers, once errors, ids, times and depths are set
    /// aside. A place whose cell is blank, `NaN` or a mark such as -999 is left out.
    ///
    /// # Errors
    ///
    /// The column is missing or unclear, a row cannot be read, or as for [`read`](Self::read).
    pub fn read_measurements(
        &self,
        source: impl Into<Source>,
        column: Option<&str>,
    ) -> Result<Measurements, Error> {
        let source = source.into();
        let job = Job { wants_places_only: true, ..Job::new(self, source.name()) };
        let reading = job.read(&source)?;
        if let Some(rejection) = reading.rejections.first() {
            return Err(job.fault(Some(rejection.line), rejection.cause.as_str()));
        }
        let (table, mut warnings) = (reading.catalogue, reading.warnings);
        // The names of a catalogue's own columns have been changed.
        let names: Vec<_> =
            table.column_names().map(|name| name.trim_end_matches("_input").to_owned()).collect();
        let cells =
            |index: usize| table.others[index].1.cells().zip(0..).filter(|(cell, _)| !is_missing(cell));
        let has_numbers = |&index: &usize| {
            2 * cells(index).filter_map(|(cell, _)| number(cell)).count() >= cells(index).count().max(1)
        };
        let index = match column {
            Some(wanted) => find_column(&names, wanted).filter(|_| wanted.parse::<usize>().is_err()),
            None => likeliest(&names, (0..names.len()).filter(has_numbers).collect()),
        };
        let Some(index) = index else {
            let (need, names) = ("the covariate's column must be named with ", listed(&names));
            return Err(job.fault(None, message!((need), [covariate_column], ", as one of {names}")));
        };

        let (name, mut sites) = (quoted(&names[index]), Vec::new());
        for (cell, row) in cells(index) {
            let cause = || format!("data row {}: {} under {name} is not a number", row + 1, quoted(cell));
            let value = number(cell).ok_or_else(|| job.fault(None, cause()))?;
            sites.extend((!is_mark(value)).then(|| (table.epicentres().place(row), value)));
        }
        if column.is_none() && names.len() > 1 {
            let taken = format!("took the covariate from {name}");
            warnings.push(job.choice(message!("{taken}; ", [covariate_column], " names another column")));
        }
        if sites.len() < table.len() {
            let done = format!("left out {} of {} sites", table.len() - sites.len(), table.len());
            warnings.push(job.assumption(format!("{done}, with no value or one such as -999 under {name}")));
        }
        Ok(Measurements { column: names[index].clone(), sites, warnings })
    }
}

/// The one column that is likelier than the rest to hold the measurement.
fn likeliest(names: &[String], numeric: Vec<usize>) -> Option<usize> {
    let rank = |&index: &usize| match meaning(&names[index]).map(|meaning| meaning.role) {
        _ if names[index].eq_ignore_ascii_case("z") => 0,
        None if !is_impostor(&names[index]) => 0,
        Some(Role::Depth) => 1,
        _ => 2,
    };
    let best = numeric.iter().map(rank).min()?;
    let mut likeliest = numeric.iter().filter(|index| rank(index) == best);
    likeliest.next().filter(|_| likeliest.next().is_none()).copied()
}

/// What grids and tables write for "no data". 99 and 999 could well be values.
fn is_mark(value: f64) -> bool {
    is_nines(value) && !(-99.0 < value && value < 9999.0) || value == -32_768.0 || value.abs() >= 1e30
}
