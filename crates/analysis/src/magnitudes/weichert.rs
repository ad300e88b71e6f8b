//! Weichert's estimate: its table, and the years that count as observed.

use std::path::Path;

use seismetry_catalogue::{Source, Time};
use seismetry_magnitudes::{CompletenessTable, Fit, Timeline, Weichert};
use seismetry_numeric::{Interval, message};

use crate::{Error, Sample, Warning};

/// A table of completeness has a few rows. A longer file is some other file.
const MOST_MIB: u64 = 1;

/// Reads the columns `year` and `mc`: the catalogue is complete from that year on, above that magnitude.
fn read_table(source: &Source) -> Result<CompletenessTable, Error> {
    let mut periods = Vec::new();
    source.read_rows(
        &[&["year", "startyear", "start", "from"], &["mc", "completeness", "mag", "magnitude"]],
        MOST_MIB,
        |row| {
            match (row.number(0)?, row.number(1)?) {
                (Some(year), Some(mc)) => periods.push((year, mc)),
                (None, None) => {}
                _ => return Err("a period needs both a year and an mc".to_owned()),
            }
            Ok(())
        },
    )?;
    CompletenessTable::new(periods).map_err(|error| Error::unsuitable(format!("{}: {error}", source.name())))
}

/// Observation starts with the table or the selection, and ends with the selection or the whole catalogue.
pub(super) fn estimate(
    fit: &Fit,
    timeline: &Timeline<Time>,
    table: &Path,
    sample: &Sample<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<Weichert, Error> {
    let (table, selection) = (read_table(&sample.context().source(table))?, sample.selection());
    let source_times = || sample.source().events().filter_map(|event| event.time());
    let no_times = Error::Unsuitable(message!([completeness_table], " needs times, and no event has a time"));
    let (first, last) = source_times().min().zip(source_times().max()).ok_or(no_times)?;
    let start = selection.start.map_or(f64::NEG_INFINITY, Time::decimal_year);
    let observed = Interval::new(start, selection.end.unwrap_or(last).decimal_year());
    let years = timeline.times.iter().map(|time| time.decimal_year());
    let events: Vec<(f64, f64)> = years.zip(timeline.magnitudes.iter().copied()).collect();
    let found = fit.weichert(&events, &table, observed, selection.max_mag)?;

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
