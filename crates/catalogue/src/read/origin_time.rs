//! The origin time of a row, from whichever columns hold it.

use super::numbers::{is_missing, large_number, number};
use super::row::{Doubt, Row, RowFault, Typed};
use super::time_style::Scale;
use super::{Role, quoted};
use crate::Time;
use crate::time_text::{
    TimeFault, full_year, month_number, parse_clock, parse_date, parse_iso, parse_local_time,
    parse_partial_date,
};

/// The time of a row, or [`Time::MISSING`].
pub(super) fn origin_time(row: &Row<'_>) -> Result<Time, RowFault> {
    let schema = row.schema;
    let time = if schema.has(Role::Date) || schema.has(Role::Year) {
        day_and_clock(row)?
    } else if schema.has(Role::Time) {
        whole_time(row, Role::Time)?
    } else {
        return counted_time(row);
    };
    match row.number(Role::Millisecond)? {
        Some(millis) if time != Time::MISSING => {
            time.plus_seconds(millis / 1e3).ok_or_else(|| row.invalid(Role::Millisecond))
        }
        _ => Ok(time),
    }
}

/// A cell that holds a date and perhaps a time of day.
fn whole_time(row: &Row<'_>, role: Role) -> Result<Time, RowFault> {
    let (cell, style) = (row.cell(role), &row.schema.time_style);
    let in_utc = |time: Time| time.plus_seconds(-style.zone_s).ok_or_else(|| row.invalid(role));
    if let Some(time) = parse_iso(cell).filter(|_| style.zone_s == 0.0) {
        return Ok(time);
    } else if let Typed::Instant(time) = row.typed(role) {
        return Ok(time);
    } else if let Typed::Time(time) = row.typed(role) {
        let is_day = role == Role::Date && time.is_midnight();
        return if is_day || style.zone_s == 0.0 { Ok(time) } else { in_utc(time) };
    }
    let is_numeric =
        cell.bytes().skip(1).all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b',' | b'e' | b'E' | b'+'))
            && cell.bytes().filter(|&byte| byte == b'.').count() < 2;
    if let Some(value) = is_numeric.then(|| number(cell)).flatten() {
        return match style.scale {
            Some(scale) => {
                let time = scale.time(value).ok_or_else(|| row.invalid(role))?;
                // Unix time is in UTC wherever it is written.
                if matches!(scale, Scale::Unix(_)) || time.is_midnight() { Ok(time) } else { in_utc(time) }
            }
            None => Err(doubt(row, role, Doubt::Number(value))),
        };
    }
    match parse_local_time(cell, style.order, style.zone_s) {
        Err(_) if is_missing(cell) => Ok(Time::MISSING),
        Err(TimeFault::Invalid) => parse_partial_date(cell).ok_or_else(|| row.invalid(role)),
        Err(TimeFault::NeedsOrder(shown)) => Err(doubt(row, role, Doubt::Order(shown, quoted(cell)))),
        Ok(time) => Ok(time),
    }
}

fn day_and_clock(row: &Row<'_>) -> Result<Time, RowFault> {
    let style = &row.schema.time_style;
    let clock = row.cell(Role::Time);
    let seconds = if !row.schema.has(Role::Time) {
        split_clock(row)?.map(|seconds| seconds - style.zone_s)
    } else if is_missing(clock) {
        None
    } else if let Some(value) = (!clock.contains(':')).then(|| number(clock)).flatten() {
        if !(0.0..250_000.0).contains(&value) {
            return Err(doubt(row, Role::Time, Doubt::WholeTime));
        }
        let scale = style.clock.ok_or_else(|| doubt(row, Role::Time, Doubt::Clock(value)))?;
        Some(scale.seconds(value).ok_or_else(|| row.invalid(Role::Time))? - style.zone_s)
    } else {
        // Some rows repeat the date in the column of the time.
        match parse_clock(clock, style.zone_s) {
            None if !style.is_settled && parse_local_time(clock, style.order, 0.0).is_ok() => {
                return Err(RowFault::Doubt(Doubt::WholeTime));
            }
            None => return whole_time(row, Role::Time),
            seconds => seconds,
        }
    };
    // Hours and minutes may share a column, and leave the seconds to another.
    let apart = if row.schema.has(Role::Time) { row.number(Role::Second)? } else { None };
    let seconds = seconds.map(|seconds| seconds + apart.filter(|_| seconds % 60.0 == 0.0).unwrap_or(0.0));
    let day = if row.schema.has(Role::Date) { whole_time(row, Role::Date)? } else { split_date(row)? };
    match seconds {
        Some(seconds) if day != Time::MISSING => {
            // Spreadsheets put a time of day after a date, which must not be counted twice.
            let date = row.cell(Role::Date);
            let midnight = date.contains(':').then(|| parse_date(date, style.order).ok()).flatten();
            midnight.unwrap_or(day).plus_seconds(seconds).ok_or_else(|| row.invalid(Role::Time))
        }
        _ => Ok(day),
    }
}

/// Historical catalogues leave out, or write 0 for, a month or day that is not known. It becomes the first.
fn split_date(row: &Row<'_>) -> Result<Time, RowFault> {
    let style = &row.schema.time_style;
    // A spreadsheet may write the year as 2,019.
    let year = row.parsed(Role::Year, |cell| large_number(cell, Some('.')))?;
    let Some(mut year) = year else { return Ok(Time::MISSING) };
    if (0.0..100.0).contains(&year) && style.has_short_years {
        year = f64::from(full_year(year as u32)) + year.fract();
    } else if (0.0..100.0).contains(&year) && !style.is_settled {
        return Err(RowFault::Doubt(Doubt::ShortYear));
    }
    let month = match month_number(row.cell(Role::Month)) {
        None => whole_number(row, Role::Month)?,
        named => named,
    };
    let Some(month) = month else {
        let days = whole_number(row, Role::DayOfYear)?.map_or(0, |day| day.max(1) - 1);
        let time = Time::from_decimal_year(year).ok_or_else(|| row.invalid(Role::Year))?;
        let time = time.plus_days(f64::from(days)).filter(|_| days < 366);
        return time.ok_or_else(|| row.invalid(Role::DayOfYear));
    };
    let day = whole_number(row, Role::Day)?.unwrap_or(1);
    Time::from_date(year.floor() as i32, month.max(1), day.max(1)).ok_or_else(|| {
        RowFault::Bad(format!("there is no day {day} in month {month} of the year {}", year.floor()))
    })
}

fn split_clock(row: &Row<'_>) -> Result<Option<f64>, RowFault> {
    let Some(hour) = whole_number(row, Role::Hour)? else { return Ok(None) };
    let (minute, second) =
        (row.number(Role::Minute)?.unwrap_or(0.0), row.number(Role::Second)?.unwrap_or(0.0));
    // Relocation can move an origin to just before the hour or minute that it is listed in.
    if hour <= 24 && (-1.0..=60.0).contains(&minute) && (-60.0..100.0).contains(&second) {
        return Ok(Some(f64::from(hour) * 3600.0 + minute * 60.0 + second));
    }
    Err(RowFault::Bad(format!("{hour}:{minute}:{second} is not a time of day")))
}

fn counted_time(row: &Row<'_>) -> Result<Time, RowFault> {
    let scales = [
        (Role::DecimalYear, Scale::DecimalYear),
        (Role::UnixDays, Scale::Unix(1.0 / 86_400.0)),
        (Role::UnixSeconds, Scale::Unix(1.0)),
        (Role::UnixMilliseconds, Scale::Unix(1e3)),
    ];
    for (role, scale) in scales {
        if let Some(value) = row.number(role)? {
            return scale.time(value).ok_or_else(|| row.invalid(role));
        }
    }
    Ok(Time::MISSING)
}

fn whole_number(row: &Row<'_>, role: Role) -> Result<Option<u32>, RowFault> {
    match row.number(role)? {
        Some(value) if f64::from(value as u32) != value => Err(row.invalid(role)),
        value => Ok(value.map(|value| value as u32)),
    }
}

fn doubt(row: &Row<'_>, role: Role, doubt: Doubt) -> RowFault {
    if row.schema.time_style.is_settled { row.invalid(role) } else { RowFault::Doubt(doubt) }
}
