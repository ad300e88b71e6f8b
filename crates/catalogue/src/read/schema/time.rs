//! The choice among the ways to the origin time, and what the headings say of its spelling.

use seismetry_numeric::message;

use super::Schema;
use crate::DateOrder;
use crate::read::Role::{self, Date, Day, DayOfYear, Hour, Millisecond, Minute, Month, Second, Time, Year};
use crate::read::numbers::number;
use crate::read::sample::{Kind, Sample};
use crate::read::spelling::key;
use crate::read::time_style::{ClockScale, Scale};
use crate::read::units::{YEAR_S, hints_at_zone, stated_order, stated_zone, time_unit_s};
use crate::read::{Job, Reader, quoted};

const TIME_PARTS: [Role; 10] = [Time, Date, Year, Month, Day, DayOfYear, Hour, Minute, Second, Millisecond];
const TIME_NUMBERS: [Role; 4] =
    [Role::DecimalYear, Role::UnixDays, Role::UnixSeconds, Role::UnixMilliseconds];

impl Schema {
    /// Whether a column could have had this role.
    pub(in crate::read) fn has_candidate(&self, role: Role) -> bool {
        self.candidates[role as usize].is_some()
    }

    /// Chooses the columns of the time again, keeping those with these roles as text only.
    pub(in crate::read) fn choose_time_without(&mut self, roles: &[Role], reader: &Reader) {
        roles.iter().for_each(|&role| self.candidates[role as usize] = None);
        for role in TIME_PARTS.into_iter().chain(TIME_NUMBERS) {
            self.columns[role as usize] = self.candidates[role as usize];
        }
        self.choose_time(reader);
        self.list_others();
    }

    pub(super) fn choose_time_and_style(&mut self, job: &Job<'_>, sample: Option<&Sample>) {
        self.candidates = self.columns;
        self.choose_time(job.reader);
        if let Some(sample) = sample {
            self.drop_unusable_clock(job, sample);
            self.drop_other_date(job, sample);
            self.scale_numbers(job, sample);
        }
        let order = [Date, Time].into_iter().find_map(|role| stated_order(self.name(role)));
        self.time_style.order = job.reader.date_order.or(order);
        self.choose_zone(job, sample);
    }

    /// Leaves one way to the time, so that columns which are not used are kept as text.
    fn choose_time(&mut self, reader: &Reader) {
        let asked = |role: &Role| reader.columns.contains_key(role);
        let is_split = self.has(Year) && (self.has(Month) && self.has(Day) || self.has(DayOfYear));
        let has_text = self.has(Time) || self.has(Date);
        let number = TIME_NUMBERS.into_iter().find(asked).or_else(|| {
            TIME_NUMBERS.into_iter().find(|&role| self.has(role) && !is_split && !has_text && !asked(&Year))
        });
        let column = number.and_then(|role| self.column(role));
        self.clear(&TIME_NUMBERS);
        if let Some(role) = number {
            self.clear(&TIME_PARTS);
            self.columns[role as usize] = column;
            return;
        }
        if self.has(Date) && !asked(&Year) || has_text && !is_split || !self.has(Year) {
            self.clear(&[Year, Month, Day, DayOfYear]);
        } else {
            self.clear(if self.has(Day) && self.has(Month) { &[Date, DayOfYear] } else { &[Date] });
        }
        let has_day = self.has(Date) || self.has(Year);
        if has_day && asked(&Hour) {
            self.clear(&[Time]);
        } else if !has_day || self.has(Time) && (self.has(Hour) || self.has(Minute)) {
            self.clear(&[Hour, Minute, Second]);
        }
        if !self.has(Time) && !self.has(Second) {
            self.clear(&[Millisecond]);
        }
    }

    /// A time of day is no use without its hours, or without a date.
    fn drop_unusable_clock(&mut self, job: &Job<'_>, sample: &Sample) {
        let Some(column) = self.column(Time) else { return };
        let name = quoted(self.name(Time));
        let has_day = self.has(Date) || self.has(Year);
        let cause = match sample.kind(column) {
            Kind::ClockWithoutHours => message!(
                "the times under {name} look like minutes and seconds, from which a spreadsheet has dropped the \
                 hours, and were not read; go back to the file as it was before, or save it with hh:mm:ss.00"
            ),
            Kind::Clock if !has_day => message!(
                "there are times of day under {name} but no dates, so they were not read; name the \
                 dates with ",
                [column = "date=NAME"]
            ),
            _ => return,
        };
        self.warnings.push(job.time_assumption(cause));
        self.choose_time_without(&[Time], job.reader);
    }

    /// Hours and minutes belong with the year, month and day beside them, if a whole date says another day.
    fn drop_other_date(&mut self, job: &Job<'_>, sample: &Sample) {
        let is_split = self.has(Hour) && self.has_candidate(Year) && self.has_candidate(Month);
        let Some((date, day)) = self.column(Date).zip(self.candidates[Day as usize]) else { return };
        let disagrees = |row: &Vec<String>| {
            let parts: Vec<_> =
                row.get(date)?.split(|c: char| !c.is_ascii_digit()).filter_map(number).collect();
            Some(parts.len() >= 3 && !parts.contains(&number(row.get(day)?)?))
        };
        let is_asked = job.reader.columns.contains_key(&Date);
        if is_split && !is_asked && sample.rows.iter().any(|row| disagrees(row) == Some(true)) {
            let name = quoted(self.name(Date));
            let doubt =
                format!("the dates under {name} differ from the year, month and day, which were taken");
            self.warnings.push(job.time_assumption(message!(
                "{doubt}; ",
                [column = "date=NAME"],
                " takes them"
            )));
            self.choose_time_without(&[Date], job.reader);
        }
    }

    /// Reads numbers in the unit that their heading states: `Time (days)`, `YYMMDD`.
    fn scale_numbers(&mut self, job: &Job<'_>, sample: &Sample) {
        if let Some(column) = self.column(Date)
            && stated_order(self.name(Date)) == Some(DateOrder::YearFirst)
            && sample.counts(column, 101.0, 991_231.0)
        {
            self.time_style.scale = Some(Scale::ShortDigits);
            self.warnings.push(job.time_assumption("read years of two digits as 1969 to 2068"));
        }
        let Some(column) = self.column(Time).filter(|&column| sample.kind(column) == Kind::Number) else {
            return;
        };
        let Some(unit_s) = time_unit_s(self.name(Time)) else { return };
        let numbers = sample.numbers(column);
        let all_within = |least: f64, most: f64| numbers.iter().all(|value| (least..=most).contains(value));
        if self.has(Date) || self.has(Year) {
            if unit_s < 86_400.0 && all_within(0.0, 86_400.0 / unit_s) {
                self.time_style.clock = Some(ClockScale::Units(unit_s));
            }
            return;
        }
        // Decimal years, MATLAB's days and Unix times give the date as well.
        let is_calendar = unit_s == YEAR_S && all_within(1000.0, 2200.0)
            || unit_s == 86_400.0 && all_within(600_000.0, 800_000.0)
            || unit_s <= 1.0 && all_within(3e8 / unit_s, 4e9 / unit_s);
        if !is_calendar {
            self.time_style.scale = Some(Scale::Unix(1.0 / unit_s));
            self.warnings.push(job.time_assumption(format!(
                "the numbers under {} are elapsed time, so the intervals are right but the dates count from 1970",
                quoted(self.name(Time))
            )));
        }
    }

    fn choose_zone(&mut self, job: &Job<'_>, sample: Option<&Sample>) {
        if let Some(hours) = job.reader.utc_offset {
            self.time_style.zone_s = hours * 3600.0;
            return;
        }
        let headings = [Time, Hour, Date].map(|role| self.name(role));
        let stated = headings.into_iter().find_map(|name| Some((name, stated_zone(name)?)));
        let has_clock = self.has(Time) || self.has(Hour);
        let hinted = headings[if has_clock { 0..2 } else { 2..3 }].iter().find(|name| hints_at_zone(name));
        // Clocks of twelve hours are for the public, who are told the local time.
        let is_marked = |cell: &str| {
            cell.split(|c: char| c == ' ' || c.is_ascii_digit())
                .any(|word| matches!(&*key(word), "am" | "pm"))
        };
        let with_twelve_hours = |role| {
            let (name, mut cells) = (self.name(role), sample?.cells(self.column(role)?));
            let says_utc = key(name).contains("utc") || key(name).contains("gmt");
            (!says_utc && cells.any(is_marked)).then_some(name)
        };
        let hinted = hinted.copied().or_else(|| [Time, Date].into_iter().find_map(with_twelve_hours));
        let (name, hours) = match (stated, hinted) {
            (Some((_, 0.0)), _) | (None, None) => return,
            (Some((name, hours)), _) => (quoted(name), hours),
            (None, Some(name)) => (quoted(name), 0.0),
        };
        let assumption = if stated.is_some() {
            message!("took the times under {name} to be in UTC{hours:+}, and turned them into UTC")
        } else {
            let taken =
                format!("read the times under {name} as UTC, unless they carry an offset of their own");
            message!("{taken}; ", [utc_offset], " gives their zone")
        };
        self.time_style.zone_s = hours * 3600.0;
        self.warnings.push(job.time_assumption(assumption));
    }
}
