//! The origin time of a row, from the columns that its layout names.

use super::cell::Cell;
use super::numbers::{length, number};
use super::values::{Found, Row};
use super::{Role, Spelling};
use crate::Time;
use crate::time_text::*;

impl Row<'_> {
    #[inline(always)]
    pub(super) fn time(&self) -> Found<Time> {
        let has = |role| self.follower.has(role);
        let has_day = has(Role::Date) || has(Role::Year);
        if let (Cell::Text(text), true) = (self.cell(Role::Time).0, self.follower.has_time_alone)
            && let Some(time) = parse_iso(text)
        {
            return Ok(Some(time));
        }
        let clock = if has_day && has(Role::Time) { self.clock()? } else { self.split_clock()? };
        let (start, seconds) = match clock {
            // A few rows of a table may repeat the date in the column of the time of day.
            _ if !has_day || clock.is_some_and(f64::is_nan) => (self.whole_time(Role::Time, true)?, None),
            _ if has(Role::Date) => (self.whole_time(Role::Date, clock.is_none())?, clock),
            _ => (self.split_date()?, clock),
        };
        if start.is_none() && seconds.is_some() {
            return Err("there is a time of day, but no date".to_owned());
        }
        let later_s = seconds.unwrap_or(0.0) + self.parsed(Role::Millisecond, number)?.unwrap_or(0.0) / 1e3;
        let Some(start) = start.filter(|_| later_s != 0.0) else { return Ok(start) };
        self.found(Role::Time, start.plus_seconds(later_s).map(|time| self.finer(time).unwrap_or(time)))
    }

    fn zone_s(&self) -> f64 {
        f64::from(self.follower.shape.layout.utc_offset_s)
    }

    /// A cell that holds a date, and perhaps a time of day, which is passed over unless it is wanted.
    #[inline]
    fn whole_time(&self, role: Role, with_clock: bool) -> Found<Time> {
        let ((cell, spelling), zone_s) = (self.cell(role), self.zone_s());
        // A date alone is the same day in any zone.
        let in_utc = |time: Time| match with_clock && !(time.is_midnight() && role == Role::Date) {
            true => time.plus_seconds(-zone_s),
            false => Time::from_civil(time.civil().start_of_day()),
        };
        let time = match (cell, spelling) {
            (&Cell::Instant(time), _) if with_clock => Some(time),
            (&Cell::Time(time) | &Cell::Instant(time), _) => in_utc(time),
            (_, Spelling::DecimalYears) => cell.number().and_then(Time::from_decimal_year).and_then(in_utc),
            (_, &Spelling::Count { unit_ns, from_day }) => cell.number().and_then(|count| {
                let seconds = count * (unit_ns as f64 / 1e9) + f64::from(from_day) * 86_400.0;
                // Unix time is in UTC wherever it is written. Day numbers carry rounding errors of microseconds.
                let local = || in_utc(Time::UNIX_EPOCH.plus_seconds((seconds * 1e3).round() / 1e3)?);
                if from_day == 0 && with_clock { Time::UNIX_EPOCH.plus_seconds(seconds) } else { local() }
            }),
            _ => {
                let format = if let Spelling::Date(format) = spelling { format } else { ISO_DATE };
                // A spreadsheet drops the zeros that lead a date in digits.
                let text =
                    if format == "%y%m%d" { format!("{:0>6}", cell.text()).into() } else { cell.text() };
                let parse =
                    |it| if with_clock { parse_time(&text, it, zone_s) } else { parse_date(&text, it) };
                parse(format).or_else(|| parse(ISO_DATE)).or_else(|| parse_partial_date(&text))
            }
        };
        self.found(role, time.or_else(|| parse_iso(&cell.text()).and_then(in_utc)))
    }

    /// The seconds from midnight in UTC to the time of day in one cell. They are NaN if it is no time of day.
    #[inline]
    fn clock(&self) -> Found<f64> {
        let ((cell, spelling), zone_s) = (self.cell(Role::Time), self.zone_s());
        let of_digits = |scale: f64| parse_clock(&format!("{:013.6}", scale * cell.number()?), zone_s);
        let counted =
            |unit_ms: f64| Some((cell.number()? * unit_ms).round() / 1e3).filter(|it| *it <= 86_400.0);
        let seconds = match *spelling {
            _ if cell.is_missing() => return Ok(None),
            Spelling::Count { unit_ns, .. } => counted(unit_ns as f64 / 1e6).map(|seconds| seconds - zone_s),
            Spelling::ClockDigits { has_seconds } => of_digits(if has_seconds { 1.0 } else { 100.0 }),
            Spelling::AfterDummyDate => {
                parse_clock(cell.text().split_once(['T', ' ']).unwrap_or_default().1, zone_s)
            }
            _ => parse_clock(&cell.text(), zone_s),
        };
        // Hours and minutes may share a column, and leave the seconds to another.
        let apart = self.parsed(Role::Second, number)?.filter(|_| seconds.is_some_and(|it| it % 60.0 == 0.0));
        Ok(Some(seconds.unwrap_or(f64::NAN) + apart.unwrap_or(0.0)))
    }

    #[inline]
    fn split_clock(&self) -> Found<f64> {
        let Some(hour) = self.whole_number(Role::Hour)? else { return Ok(None) };
        let minute = self.parsed(Role::Minute, number)?.unwrap_or(0.0);
        let second = self.parsed(Role::Second, number)?.unwrap_or(0.0);
        // Relocation can move an origin to just before the hour or minute that it is listed in.
        let is_valid = hour <= 24 && (-1.0..=60.0).contains(&minute) && (-60.0..100.0).contains(&second);
        let seconds = is_valid.then(|| f64::from(hour) * 3600.0 + minute * 60.0 + second - self.zone_s());
        seconds.map(Some).ok_or_else(|| format!("{hour}:{minute}:{second} is not a time of day"))
    }

    /// Historical catalogues leave out, or write 0 for, a month or day that is not known. It becomes the first.
    fn split_date(&self) -> Found<Time> {
        // A spreadsheet may write the year as 2,019.
        let year =
            self.parsed(Role::Year, |cell| length(cell, (cell.find(',') == Some(1)).then_some(',')))?;
        let Some(mut year) = year else { return Ok(None) };
        let named = month_number(&self.label(Role::Month));
        let month = if named.is_some() { named } else { self.whole_number(Role::Month)? };
        let day = self.whole_number(Role::Day)?.unwrap_or(1).max(1);
        match (self.cell(Role::Year).1, month.unwrap_or(0)) {
            (Spelling::TwoDigitYears, month) if year < 100.0 => {
                year = full_year(year as i32, month, day).into()
            }
            // A decimal year can be rounded up into the next.
            (Spelling::DecimalYears, 12) if year.fract() < 0.01 => year -= 1.0,
            _ => {}
        }
        let Some(month) = month else {
            let days = self.whole_number(Role::DayOfYear)?.map_or(0, |day| day.max(1) - 1);
            let time = self.found(Role::Year, Time::from_decimal_year(year))?.filter(|_| days < 366);
            return self.found(Role::DayOfYear, time.and_then(|time| time.plus_days(f64::from(days))));
        };
        let (year, date) = (year.floor(), Time::from_date(year.floor() as i32, month.max(1), day));
        date.map(Some).ok_or_else(|| format!("there is no day {day} in month {month} of the year {year}"))
    }

    /// Beside whole seconds, a year with eleven decimals or more has the milliseconds.
    #[inline]
    fn finer(&self, time: Time) -> Option<Time> {
        let (year, Spelling::DecimalYears) = self.cell(Role::Year) else { return None };
        let is_finer = time.decimals() == 0 && year.text().len() >= 16 && !year.text().contains(['e', 'E']);
        let days = Time::from_decimal_year(year.number().filter(|_| is_finer)?)?.days_since(time);
        time.plus_seconds(Some((days * 86_400e3).round() / 1e3).filter(|it| (0.0..1.0).contains(it))?)
    }

    #[inline]
    fn whole_number(&self, role: Role) -> Found<u32> {
        let Some(value) = self.parsed(role, number)? else { return Ok(None) };
        self.found(role, Some(value as u32).filter(|&whole| f64::from(whole) == value))
    }
}
