//! What single rows leave open about their times, and how the whole file settles it.
//!
//! Some spellings cannot be read from one row: `01/02/2003`, or a bare number. A first pass over the file
//! collects these as [`Doubts`], which settle the schema's time style for a second pass.

use std::ops::Range;

use seismetry_numeric::{Message, message};

use super::row::Doubt;
use super::schema::Schema;
use super::time_style::{ClockScale, Scale};
use super::{Job, Role, quoted};
use crate::{DateOrder, Error};

/// The doubts of many rows.
#[derive(Debug, Default)]
pub(super) struct Doubts {
    /// The first line and date that showed each order, and the first that showed none.
    dates: Vec<(Option<DateOrder>, usize, String)>,
    numbers: Vec<f64>,
    clocks: Vec<f64>,
    short_years: usize,
    whole_times: usize,
}

const HOURS_OR_MINUTES: &str = "the times of day may be hours or hh.mm; write them as hh:mm";

const SCALES: [(Scale, Range<f64>); 8] = [
    (Scale::Digits, 1e7..2.2e13),
    (Scale::DecimalYear, 1000.0..2200.0),
    (Scale::SpreadsheetDays, 10_000.0..60_000.0),
    (Scale::MatlabDays, 600_000.0..800_000.0),
    (Scale::Unix(1.0), 3e7..1e10),
    (Scale::Unix(1e3), 3e10..1e13),
    (Scale::Unix(1e6), 3e13..1e16),
    (Scale::Unix(1e9), 3e16..1e19),
];

impl Doubts {
    pub(super) fn add(&mut self, line: usize, doubt: Doubt) {
        match doubt {
            Doubt::Order(order, date) => self.add_date((order, line, date)),
            Doubt::Number(value) => self.numbers.push(value),
            Doubt::Clock(value) => self.clocks.push(value),
            Doubt::ShortYear => self.short_years += 1,
            Doubt::WholeTime => self.whole_times += 1,
        }
    }

    pub(super) fn append(&mut self, other: Self, lines: usize) {
        other.dates.into_iter().for_each(|(order, line, date)| self.add_date((order, lines + line, date)));
        self.numbers.extend(other.numbers);
        self.clocks.extend(other.clocks);
        self.short_years += other.short_years;
        self.whole_times += other.whole_times;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.dates.len() + self.numbers.len() + self.clocks.len() + self.short_years + self.whole_times == 0
    }

    /// Decides what was in doubt, given the number of rows that were not.
    pub(super) fn settle(&self, job: &Job<'_>, schema: &mut Schema, clear: usize) -> Result<(), Error> {
        let has_hour = schema.has_candidate(Role::Hour);
        let has_split_date = schema.has(Role::Date)
            && !job.reader.columns.contains_key(&Role::Date)
            && [Role::Year, Role::Month, Role::Day].into_iter().all(|role| schema.has_candidate(role));
        let style = &mut schema.time_style;
        if self.whole_times > clear + self.clocks.len() && self.dates.is_empty() {
            let days = [Role::Date, Role::Year, Role::Month, Role::Day, Role::DayOfYear];
            schema.choose_time_without(&days, job.reader);
        } else if !self.dates.is_empty() && style.order.is_none() {
            match self.date_order(job) {
                Err(_) if has_split_date => schema.choose_time_without(&[Role::Date], job.reader),
                order => style.order = Some(order?),
            }
        } else if self.numbers.len() > clear && style.scale.is_none() {
            style.scale = self.scale();
            let assumption = use_scale(job, schema);
            schema.warnings.extend(assumption.map(|assumption| job.time_assumption(assumption)));
        } else if self.clocks.len() > clear && has_hour {
            schema.choose_time_without(&[Role::Time], job.reader);
        } else if self.clocks.len() > clear && style.clock.is_none() {
            style.clock = Some(match self.clocks.iter().copied().fold(0.0, f64::max) {
                ..1.0 => ClockScale::ShareOfDay,
                ..=2400.0 if self.clocks.iter().all(|clock| clock.fract() == 0.0) => ClockScale::Hhmm,
                ..=24.0 => return Err(job.fault(None, HOURS_OR_MINUTES)),
                _ => ClockScale::Hhmmss,
            });
        } else if self.short_years > 0 && clear == 0 && !style.has_short_years {
            style.has_short_years = true;
            schema.warnings.push(job.time_assumption("read years of two digits as 1969 to 2068"));
        } else {
            style.is_settled = true;
        }
        Ok(())
    }

    fn add_date(&mut self, date: (Option<DateOrder>, usize, String)) {
        if self.dates.iter().all(|seen| seen.0 != date.0) {
            self.dates.push(date);
        }
    }

    fn date_order(&self, job: &Job<'_>) -> Result<DateOrder, Error> {
        let telling: Vec<_> = self.dates.iter().filter(|date| date.0.is_some()).collect();
        let (_, line, date) = &self.dates[0];
        let (line, cause) = match telling[..] {
            [(Some(order), ..)] => return Ok(*order),
            [(_, first_line, first), (_, line, date), ..] => {
                (*line, format!("the date {date} is not in the same order as {first} on line {first_line}"))
            }
            _ => (*line, format!("the date {date} can be read in more than one order")),
        };
        Err(job.fault(Some(line), message!("{cause}; settle it with ", [date_order = "dmy"], ", mdy or ymd")))
    }

    /// The scale on which nearly all the numbers are likely times.
    fn scale(&self) -> Option<Scale> {
        let fits = |(scale, range): &(Scale, Range<f64>)| {
            let size = |value: f64| if matches!(scale, Scale::Unix(_)) { value.abs() } else { value };
            let likely = |&&value: &&f64| range.contains(&size(value)) && scale.time(value).is_some();
            10 * self.numbers.iter().filter(likely).count() >= 9 * self.numbers.len()
        };
        // Milliseconds from the months round 1970 are as small as seconds, so the greatest numbers decide.
        let straddles_1970 = || {
            let farthest = self.numbers.iter().fold(0.0, |farthest: f64, value| farthest.max(value.abs()));
            (1e10..1e13).contains(&farthest).then_some(Scale::Unix(1e3))
        };
        SCALES.into_iter().find(fits).map(|(scale, _)| scale).or_else(straddles_1970)
    }
}

/// Gives up the column of numbers if no scale was found for them, and says what the user should hear.
fn use_scale(job: &Job<'_>, schema: &mut Schema) -> Option<Message> {
    let role = if schema.has(Role::Date) { Role::Date } else { Role::Time };
    let numbers = format!("the numbers under {}", quoted(schema.name(role)));
    match schema.time_style.scale {
        Some(Scale::SpreadsheetDays) => {
            let taken = format!("read {numbers} as a spreadsheet's days since 1900");
            Some(message!("{taken}; ", [column = "unix_days=NAME"], " counts them from 1970"))
        }
        Some(Scale::MatlabDays) => Some(message!("read {numbers} as MATLAB's day numbers")),
        Some(_) => None,
        None => {
            schema.choose_time_without(&[role], job.reader);
            let has_time = [Role::Time, Role::Date, Role::Year].into_iter().any(|role| schema.has(role));
            let lack = format!("{numbers} are on no known time scale, so the events have no time");
            let scales = "where SCALE is unix_days, unix_seconds or decimal_year";
            (!has_time).then(|| message!("{lack}; give one with ", [column = "SCALE=NAME"], ", {scales}"))
        }
    }
}
