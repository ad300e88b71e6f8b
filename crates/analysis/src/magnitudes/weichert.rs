//! Weichert's estimate: its table, and the years that count as observed.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use seismetry_catalogue::Time;
use seismetry_magnitudes::{CompletenessTable, Fit, Timeline, Weichert};
use seismetry_numeric::Interval;

use crate::{Error, Sample, Warning};

/// A table of completeness has a few rows. A longer file is some other file.
const MOST_BYTES: u64 = 1 << 20;

/// Reads a table with the columns `year` and `mc`: the catalogue is complete from that year on, above that.
///
/// Cells are parted by commas, semicolons or spaces. Other columns, and lines that start with `#`, are passed over.
///
/// # Errors
///
/// The file cannot be read or is over 1 MiB, a column is missing, a cell is no number, or a year is repeated.
pub fn read_completeness_table(path: impl AsRef<Path>) -> Result<CompletenessTable, Error> {
    let path = path.as_ref();
    let mut bytes = Vec::new();
    let table = match File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 > MOST_BYTES => {
            Err("a table of completeness may have at most 1 MiB".into())
        }
        Ok(_) => parse(&String::from_utf8_lossy(&bytes)),
        Err(cause) => Err(format!("cannot read it: {cause}")),
    };
    table.map_err(|cause| Error::Unsuitable(format!("{}: {cause}", path.display())))
}

fn parse(text: &str) -> Result<CompletenessTable, String> {
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    let header = lines.next().map_or("", |line| line.0);
    let delimiter = [';', ',', '\t'].into_iter().find(|&delimiter| header.contains(delimiter));
    let cells = |line: &str| -> Vec<String> {
        let tidy = |cell: &str| cell.trim().trim_matches('"').to_lowercase();
        delimiter.map_or_else(
            || line.split_whitespace().map(tidy).collect(),
            |mark| line.split(mark).map(tidy).collect(),
        )
    };
    let names = cells(header);
    let column = |name: &str| names.iter().position(|cell| cell == name);
    let columns =
        column("year").zip(column("mc")).ok_or("the first line must name the columns year and mc")?;
    let row = |(line, number): (&str, usize)| {
        let cells = cells(line);
        if cells.len() > names.len() {
            return Err(format!("line {number} has more cells than the first line has names"));
        }
        let value = |column: usize| {
            let cell = cells.get(column).map_or("", String::as_str);
            let value = cell.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite());
            value.ok_or_else(|| format!("line {number}: {cell:?} is not a number"))
        };
        Ok((value(columns.0)?, value(columns.1)?))
    };
    CompletenessTable::new(lines.map(row).collect::<Result<Vec<_>, _>>()?).map_err(|error| error.to_string())
}

/// Observation starts with the table or the selection, and ends with the selection or the whole catalogue.
pub(super) fn estimate(
    fit: &Fit,
    timeline: &Timeline<Time>,
    table: &CompletenessTable,
    sample: &Sample<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<Weichert, Error> {
    let selection = sample.selection();
    let source_times = || sample.source().events().filter_map(|event| event.time());
    let (Some(first), Some(last)) = (source_times().min(), source_times().max()) else {
        return Err(Error::Unsuitable("`completeness_table` needs times, and no event has a time".into()));
    };
    let start = selection.start.map_or(f64::NEG_INFINITY, Time::decimal_year);
    let observed = Interval::new(start, selection.end.unwrap_or(last).decimal_year());
    let years = timeline.times.iter().map(|time| time.decimal_year());
    let events: Vec<(f64, f64)> = years.zip(timeline.magnitudes.iter().copied()).collect();
    let found = fit.weichert(&events, table, observed)?;

    let Interval { low, high } = found.years;
    let (first, last) = (first.decimal_year(), last.decimal_year());
    if (first - low).max(high - last) > 0.1 * (high - low) {
        let message = format!(
            "the years from {low:.0} to {high:.0} count as observed, but the catalogue runs from {first:.0} to \
             {last:.0}; if the rest were not observed, the rates are too low"
        );
        warnings.push(Warning::new("unobserved_years", message));
    }
    Ok(found)
}
