//! Dates and times of day as catalogues spell them.
//!
//! A date is parsed by a `strptime` format, which [`date_formats`] proposes and a column then keeps to. A time of day
//! is parsed as a duration since midnight, as catalogues round up to second 60, minute 60 and hour 24.

use std::borrow::Cow;
use std::str::FromStr;

use jiff::fmt::strtime::BrokenDownTime;
use jiff::{SignedDuration, Timestamp};

use crate::keyword::keywords;
use crate::read::key;
use crate::{Error, Time};

/// ISO 8601 cannot be mistaken, so every column may hold it beside its own format.
pub(crate) const ISO_DATE: &str = "%Y-%m-%d";

/// Reads ISO 8601 and its common relatives, a year, or a year and month. Without an offset it is UTC.
impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let cell = text.trim();
        let time = match &date_formats(cell)[..] {
            [] => parse_partial_date(cell),
            [(_, format)] => parse_time(cell, format, 0.0),
            _ => None,
        };
        time.ok_or_else(|| Error::invalid(text, "a time such as 2019-07-06 or 2019-07-06T03:19:53Z"))
    }
}

keywords! {
    /// The order of the parts of a date such as `01/02/03`.
    pub enum DateOrder {
        /// Day, month, year.
        DayFirst => "dmy" | "day-first",
        /// Month, day, year.
        MonthFirst => "mdy" | "month-first",
        /// Year, month, day.
        YearFirst => "ymd" | "year-first",
    }
}

/// Each format in which a cell starts with a valid date.
pub(crate) fn date_formats(cell: &str) -> Vec<(DateOrder, String)> {
    use DateOrder::{DayFirst, MonthFirst, YearFirst};
    let text = respelt(cell);
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut rest = text.strip_prefix('-').unwrap_or(&text);
    let is_compact = matches!(digits(rest), 8 | 12 | 14);
    // What comes before each of the three parts, and its number of digits. The name of a month has none.
    let [(_, first), (gap, second), (last_gap, third)] = [(); 3].map(|()| {
        let start = rest.find(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase()).unwrap_or(0);
        let (gap, part) = rest.split_at(start);
        rest = part.get(if digits(part) > 0 { digits(part) } else { 3 }..).unwrap_or_default();
        (gap, digits(part))
    });
    let (orders, year): (&[_], _) = match (first, second, third) {
        _ if [gap, last_gap].iter().any(|gap| gap.contains([':', '%'])) && !is_compact => (&[], ""),
        (5 | 6, ..) => (&[YearFirst], "%6Y"),
        (3.., ..) => (&[YearFirst], "%Y"),
        (_, _, 3..) => (&[DayFirst, MonthFirst], "%Y"),
        _ => (&[DayFirst, MonthFirst, YearFirst], "%y"),
    };
    let month = if first.min(second) == 0 { "%b" } else { "%m" };
    let format = |order| match order {
        _ if is_compact => "%Y%m%d".to_owned(),
        DayFirst => format!("%d{gap}{month}{last_gap}{year}"),
        MonthFirst => format!("{month}{gap}%d{last_gap}{year}"),
        YearFirst => format!("{year}{gap}{month}{last_gap}%d"),
    };
    let formats = orders.iter().map(|&order| (order, format(order)));
    formats.filter(|(_, format)| split_date(&text, format).is_some()).collect()
}

/// A date in `format`, then perhaps a time of day, which is `zone_s` ahead of UTC unless it gives its own offset.
pub(crate) fn parse_time(cell: &str, format: &str, zone_s: f64) -> Option<Time> {
    if let Some(time) = parse_iso(cell).filter(|_| zone_s == 0.0) {
        return Some(time);
    }
    let text = respelt(cell);
    let (day, rest) = split_date(&text, format)?;
    let start = rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len());
    match &*key(&rest[..start]) {
        "" | "z" | "utc" | "日" | "일" if start == rest.len() => Some(day),
        "" | "t" | "at" | "alas" | "日" | "일" => day.plus_seconds(parse_clock(&rest[start..], zone_s)?),
        _ => None,
    }
}

/// The start of the day that a cell begins with.
#[inline]
pub(crate) fn parse_date(cell: &str, format: &str) -> Option<Time> {
    let slow = || Some(split_date(&respelt(cell), format)?.0);
    let [b'%', b'Y', mark, b'%', b'm', ..] = *format.as_bytes() else { return slow() };
    let ([date @ .., b'T' | b' '] | date) = cell.as_bytes().get(..11).unwrap_or(cell.as_bytes());
    plain_date(date, mark).or_else(slow)
}

/// The day that a text begins with, and the text after it.
fn split_date<'a>(text: &'a str, format: &str) -> Option<(Time, &'a str)> {
    let (date, length) = BrokenDownTime::parse_prefix(format, text).ok()?;
    let (mut year, month, day) = (i32::from(date.year()?), date.month()? as u32, date.day()? as u32);
    let rest = text.get(length..)?;
    // A format takes any number of digits up to its own, and must not take 20 for the year 20, or for 2020.
    let runs_on = rest.starts_with(|c: char| c.is_ascii_digit()) && format != "%Y%m%d";
    if format.contains("%y") {
        year = full_year(year % 100, month, day);
    } else if year.abs() < 100 && !text.contains(&format!("{:03}", year.abs())) {
        return None;
    }
    Some((Time::from_date(year, month, day).filter(|_| !runs_on)?, rest))
}

/// The year that two digits stand for: the latest that does not put the day in the future.
pub(crate) fn full_year(two_digits: i32, month: u32, day: u32) -> i32 {
    let tomorrow = Time::UNIX_EPOCH.plus_seconds((Timestamp::now().as_second() + 86_400) as f64);
    let tomorrow = tomorrow.unwrap_or(Time::UNIX_EPOCH).civil();
    let (this_year, today) = (i32::from(tomorrow.year()), (tomorrow.month() as u32, tomorrow.day() as u32));
    let year = this_year - this_year % 100 + two_digits;
    if (year, (month, day)) > (this_year, today) { year - 100 } else { year }
}

/// The first day of a date that has only its year, or its year and month, as historical ones do: `1014/`, `1356-10`.
pub(crate) fn parse_partial_date(text: &str) -> Option<Time> {
    let mut parts = text.split(['-', '/', '.', ' ', '?']).filter(|part| !part.is_empty());
    let year = parts.next().filter(|year| year.len() == 4 && text.starts_with(year))?.parse().ok()?;
    let month = parts.next().map_or(Some(0), |month| month.parse::<u32>().ok())?;
    Time::from_date(year, month.max(1), 1).filter(|_| parts.all(|day| day.parse() == Ok(0)))
}

/// A short cut for the commonest spelling, `2019-07-06T03:19:53.040Z`. What it reads, [`parse_time`] reads alike.
#[inline(always)]
pub(crate) fn parse_iso(text: &str) -> Option<Time> {
    let (date, [b'T' | b' ', clock @ ..]) = text.as_bytes().split_at_checked(10)? else { return None };
    let micros = plain_clock(clock.strip_suffix(b"Z").unwrap_or(clock))?;
    Time::from_unix_micros(plain_date(date, b'-')?.unix_micros() + micros)
}

/// The day of `2019-07-06`, with this mark between its parts.
#[inline(always)]
fn plain_date(text: &[u8], mark: u8) -> Option<Time> {
    let text = <&[u8; 10]>::try_from(text).ok().filter(|text| text[4] == mark && text[7] == mark)?;
    Time::from_date(whole(&text[..4])? as i32, whole(&text[5..7])?, whole(&text[8..])?)
}

/// The microseconds since midnight of `03:19:53`, with up to six decimals.
#[inline(always)]
fn plain_clock(text: &[u8]) -> Option<i64> {
    const MICROS: [u32; 7] = [0, 100_000, 10_000, 1000, 100, 10, 1];
    let (clock @ [_, _, b':', b'0'..=b'5', _, b':', _, _], rest) = text.split_first_chunk()? else {
        return None;
    };
    let decimals = if rest.is_empty() { rest } else { rest.strip_prefix(b".")? };
    let hour = whole(&clock[..2]).filter(|&hour| hour < 24)?;
    let seconds = 3600 * hour + 60 * whole(&clock[3..5])? + whole(&clock[6..])?;
    Some(i64::from(seconds) * 1_000_000 + i64::from(MICROS.get(decimals.len())? * whole(decimals)?))
}

#[inline(always)]
fn whole(digits: &[u8]) -> Option<u32> {
    digits
        .iter()
        .try_fold(0, |value, byte| byte.is_ascii_digit().then(|| 10 * value + u32::from(byte - b'0')))
}

/// A time of day as seconds since midnight in UTC. Without an offset of its own it is `zone_s` ahead.
#[inline]
pub(crate) fn parse_clock(text: &str, mut zone_s: f64) -> Option<f64> {
    if let Some(micros) = plain_clock(text.as_bytes()) {
        return Some(micros as f64 / 1e6 - zone_s);
    }
    let (text, offset) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let (clock, words) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let mut seconds = since_midnight(clock)?;
    if !words.is_empty() {
        for word in words.replace(". ", "").split([' ', '(']).map(key).filter(|word| !word.is_empty()) {
            match &*word {
                "am" | "pm" if seconds < 13.0 * 3600.0 => {
                    seconds = seconds % 43_200.0 + if word == "pm" { 43_200.0 } else { 0.0 }
                }
                "z" | "utc" | "gmt" | "ut" | "tu" => zone_s = 0.0,
                _ if is_unit(&word) => {}
                _ => zone_s = 3600.0 * zone_hours(&word)?,
            }
        }
    }
    Some(
        seconds
            - if offset.is_empty() { zone_s } else { 3600.0 * offset_hours(offset.trim_end_matches(')'))? },
    )
}

fn since_midnight(clock: &str) -> Option<f64> {
    let seconds = with_colons(clock)?.parse::<SignedDuration>().ok()?.as_secs_f64();
    Some(seconds).filter(|seconds| *seconds < 25.0 * 3600.0)
}

/// Respells `5 h 42 min`, `19.35.43`, `15時41分` or `193543.5` as hours, minutes and seconds.
fn with_colons(clock: &str) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut parts = Vec::from_iter(clock.split(|c| !is_digit(c)).filter(|part| !part.is_empty()));
    if let [compact, ..] = parts[..]
        && matches!(compact.len(), 4 | 6)
    {
        parts.splice(..1, (0..compact.len()).step_by(2).map(|start| &compact[start..start + 2]));
    }
    let are_marks = clock.split(is_digit).map(key).all(|mark| mark.is_empty() || is_unit(&mark));
    // In `19:53.0` the last part is a fraction, and not the seconds.
    let is_cut = parts.len() == 3 && clock.contains(':') && clock.contains(['.', ',']);
    let is_valid = are_marks && !is_cut && clock.starts_with(is_digit) && parts.len() <= 4;
    parts.resize(4, "0");
    let [hour, minute, second, fraction] = parts[..] else { return None };
    let fits = hour.len() <= 2 && minute.parse::<u8>().ok()? <= 60 && second.len() <= 2;
    (is_valid && fits).then(|| format!("{hour:0>2}:{minute:0>2}:{second:0>2}.{fraction:.9}"))
}

fn is_unit(word: &str) -> bool {
    "h hs hr hrs m mn min s sec 時 时 分 秒 시 분 초".split(' ').any(|unit| unit == word)
}

/// The hours of an offset from UTC: `+8`, `-03:30`, `+0545`, `+5.5`.
pub(crate) fn offset_hours(text: &str) -> Option<f64> {
    let digits = text.strip_prefix(['+', '-'])?;
    let parts = digits.split_once(':').or_else(|| digits.split_at_checked(2).filter(|_| digits.len() == 4));
    let hours = match parts.filter(|_| !digits.contains('.')) {
        Some((hours, minutes)) => hours.parse::<f64>().ok()? + minutes.parse::<f64>().ok()? / 60.0,
        None => digits.parse().ok()?,
    };
    (0.0..=14.0).contains(&hours).then_some(if text.starts_with('-') { -hours } else { hours })
}

/// The hours ahead of UTC of a zone whose abbreviation has only one meaning. PST, CST and IST have several.
pub(crate) fn zone_hours(abbreviation: &str) -> Option<f64> {
    Some(match abbreviation {
        "hst" => -10.0,
        "akst" => -9.0,
        "akdt" => -8.0,
        "pdt" => -7.0,
        "edt" => -4.0,
        "cest" => 2.0,
        "eest" | "trt" | "tsi" | "msk" => 3.0,
        "npt" => 5.75,
        "wib" => 7.0,
        "wita" | "bjt" | "hkt" | "pht" | "awst" => 8.0,
        "jst" | "kst" | "wit" => 9.0,
        "aest" => 10.0,
        "aedt" => 11.0,
        "nzst" => 12.0,
        "nzdt" => 13.0,
        _ => return None,
    })
}

/// Each month as a format expects it, and in English, Spanish, Portuguese, French, Italian, German and Indonesian.
const MONTHS: [&str; 12] = [
    "Jan january enero janeiro janvier gennaio januari",
    "Feb february febrero fevereiro fevrier febbraio februari",
    "Mar march marzo marco mars marz maret",
    "Apr april abril avril aprile",
    "May may mayo maio maggio mei",
    "Jun june junio junho juin giugno",
    "Jul july julio julho juillet luglio",
    "Aug august agosto aout agustus",
    "Sep september septiembre setembro septembre settembre",
    "Oct october octubre outubro octobre ottobre oktober",
    "Nov november noviembre novembro novembre",
    "Dec december diciembre dezembro decembre dicembre dezember desember",
];

/// The number of a month from its name, or the first three letters or more of it, if they are of no other month.
pub(crate) fn month_number(name: &str) -> Option<u32> {
    let name = Some(name).filter(|name| name.len() >= 3 && name.starts_with(char::is_alphabetic)).map(key)?;
    let mut fitting = (1..).zip(MONTHS).filter(|(_, names)| names.split(' ').any(|it| it.starts_with(&name)));
    fitting.next().filter(|_| fitting.next().is_none()).map(|(number, _)| number)
}

/// A cell as a format can take it: with the date first, no weekday, and its month in three English letters.
fn respelt(cell: &str) -> Cow<'_, str> {
    let clock_first = cell.split_once(' ').filter(|_| cell.bytes().take(3).any(|byte| byte == b':'));
    let has_words = cell.as_bytes().windows(3).any(|run| run.iter().all(|&byte| byte >= b'A'));
    if let Some((clock, rest)) = clock_first.filter(|(_, rest)| !rest.contains(':')) {
        let is_zone = |word: &&str| word.starts_with(char::is_alphabetic) && month_number(word).is_none();
        let zone = rest.split(' ').next().filter(is_zone).unwrap_or_default();
        let turned = format!("{} {} {zone}", rest[zone.len()..].trim(), clock.trim_end_matches(','));
        return Cow::Owned(if rest[zone.len()..].trim().is_empty() {
            String::new()
        } else {
            respelt(&turned).into()
        });
    } else if !has_words {
        return Cow::Borrowed(cell);
    }
    let is_weekday =
        |word: &str| "mon tue wed thu fri sat sun".split(' ').any(|day| key(word).starts_with(day));
    let date = cell.split_once(' ').filter(|(first, _)| is_weekday(first)).map_or(cell, |(_, date)| date);
    let letters = Vec::from_iter(date.chars().map(|c| if c.is_whitespace() { ' ' } else { c }));
    let runs = letters.chunk_by(|a, b| a.is_alphabetic() == b.is_alphabetic()).map(String::from_iter);
    let plain =
        |run: String| month_number(&run).map_or(run.to_lowercase(), |n| MONTHS[n as usize - 1][..3].into());
    Cow::Owned(runs.map(plain).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn the_short_cut_agrees_with_the_format(
            cell in "[0-9]{4}-(0[0-9]|1[0-3])-[0-3][0-9][T ][0-2][0-9]:[0-6][0-9]:[0-7][0-9](\\.[0-9]{0,7})?(Z|\\+02)?"
        ) {
            let (day, clock) = (split_date(&cell, ISO_DATE), cell[11..].trim_end_matches(['Z', '.']));
            let slow = day.zip(since_midnight(clock)).and_then(|((day, _), seconds)| day.plus_seconds(seconds));
            prop_assert!(parse_iso(&cell).is_none_or(|time| Some(time) == slow));
        }
    }

    #[test]
    fn two_digits_never_put_a_day_in_the_future() {
        let now = Timestamp::now().as_microsecond();
        for two_digits in 0..100 {
            let day = Time::from_date(full_year(two_digits, 7, 1), 7, 1).map_or(0, Time::unix_micros);
            let years_ago = (now - day) as f64 / (365.25 * 86_400e6);
            assert!((-0.003..100.01).contains(&years_ago), "{two_digits}");
        }
    }
}
