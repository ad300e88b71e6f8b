//! Dates and times of day as catalogues spell them.

use std::borrow::Cow;
use std::str::FromStr;

use crate::keyword::keywords;
use crate::{Error, Time};

/// Reads ISO 8601 and its common relatives, a year, or a year and month. Without an offset it is UTC.
impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let trimmed = text.trim();
        let whole = match trimmed.as_bytes() {
            [_, _, _, _] => format!("{trimmed}-01-01"),
            [_, _, _, _, b'-', _, _] => format!("{trimmed}-01"),
            _ => trimmed.to_owned(),
        };
        parse_time(&whole, None)
            .map_err(|_| Error::invalid(text, "a time such as 2019-07-06 or 2019-07-06T03:19:53Z"))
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeFault {
    Invalid,
    /// The date needs a [`DateOrder`]. It may show one itself, by a day past the 12th.
    NeedsOrder(Option<DateOrder>),
}

/// A date, then perhaps a time of day, then perhaps an offset from UTC.
pub(crate) fn parse_time(text: &str, order: Option<DateOrder>) -> Result<Time, TimeFault> {
    parse_local_time(text, order, 0.0)
}

/// As [`parse_time`], where a time of day without an offset of its own is `zone_s` ahead of UTC.
pub(crate) fn parse_local_time(text: &str, order: Option<DateOrder>, zone_s: f64) -> Result<Time, TimeFault> {
    let text = in_ascii(text);
    let text = with_date_first(&text).map_or(text, Cow::Owned);
    let mut cursor = Cursor(text.as_bytes());
    cursor.skip_weekday();
    let day = cursor.date(order)?;
    cursor.skip(|byte| matches!(byte, b' ' | b'T' | b't' | b'_' | b',' | b'-' | b':' | b'\t' | b'('));
    let _ = cursor.eat(b"at ") || cursor.eat(b"a las ");
    let has_clock = cursor.0.first().is_some_and(u8::is_ascii_digit);
    let (seconds, zone_s) = if has_clock { (cursor.clock(), zone_s) } else { (Some(0.0), 0.0) };
    seconds.and_then(|seconds| day.plus_seconds(seconds - cursor.offset(zone_s)?)).ok_or(TimeFault::Invalid)
}

/// Turns `14:24 JST 18 Dec 2020` round.
fn with_date_first(text: &str) -> Option<String> {
    let (clock, rest) = text.split_once(' ').filter(|_| text.find(':').is_some_and(|colon| colon < 3))?;
    let is_zone = |word: &&str| word.starts_with(char::is_alphabetic) && month_number(word).is_none();
    let zone = rest.split(' ').next().filter(is_zone).unwrap_or_default();
    Some(format!("{} {} {zone}", rest[zone.len()..].trim(), clock.trim_end_matches(',')))
}

/// A short cut for the commonest spelling, `2019-07-06T03:19:53.040Z`. What it reads, [`parse_time`] reads alike.
#[inline]
pub(crate) fn parse_iso(text: &str) -> Option<Time> {
    let (head, tail) = text.as_bytes().split_first_chunk::<19>()?;
    let [_, _, _, _, b'-', _, _, b'-', _, _, b'T' | b' ', _, _, b':', _, _, b':', _, _] = head else {
        return None;
    };
    let push = |value: u32, byte: &u8| byte.is_ascii_digit().then(|| value * 10 + u32::from(byte - b'0'));
    let number = |digits: &[u8]| digits.iter().try_fold(0, push);
    let micros = match tail.strip_suffix(b"Z").unwrap_or(tail) {
        [] => 0,
        [b'.', digits @ ..] if digits.len() <= 6 => number(digits)? * 10_u32.pow(6 - digits.len() as u32),
        _ => return None,
    };
    let (hour, minute, second) = (number(&head[11..13])?, number(&head[14..16])?, number(&head[17..19])?);
    let day = Time::from_date(number(&head[..4])? as i32, number(&head[5..7])?, number(&head[8..10])?)?;
    let seconds = (hour <= 24 && minute <= 60).then_some(hour * 3600 + minute * 60 + second)?;
    Time::from_unix_micros(day.unix_micros() + i64::from(seconds) * 1_000_000 + i64::from(micros))
}

/// Whether a cell is minutes and seconds such as `19:53.0`: what a spreadsheet leaves of `03:19:53.04`.
pub(crate) fn lacks_hours(cell: &str) -> bool {
    matches!(
        cell.as_bytes(),
        [b'0'..=b'5', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9', b'.' | b',', b'0'..=b'9']
    )
}

/// The hours ahead of UTC of a zone whose abbreviation has only one meaning. PST, CST and IST have several.
pub(crate) fn zone_hours(abbreviation: &str) -> Option<f64> {
    Some(match abbreviation.to_ascii_lowercase().as_str() {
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

/// Puts ASCII marks for those of `2019年3月21日 15時41分`, and for odd spaces.
fn in_ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let plain = |letter| match letter {
        '年' | '月' | '년' | '월' | '‐' | '–' => '-',
        '時' | '时' | '分' | '시' | '분' | '：' => ':',
        '日' | '秒' | '일' | '초' | '\u{a0}' | '\u{202f}' | '\u{3000}' => ' ',
        'é' => 'e',
        'û' => 'u',
        'ä' => 'a',
        other => other,
    };
    Cow::Owned(text.chars().map(plain).collect::<String>().trim_end_matches([':', ' ']).to_owned())
}

/// The start of the day that a text begins with.
pub(crate) fn parse_date(text: &str, order: Option<DateOrder>) -> Result<Time, TimeFault> {
    let mut cursor = Cursor(text.as_bytes());
    cursor.skip_weekday();
    cursor.date(order)
}

/// The first day of a date that has only its year, or its year and month, as historical ones do: `1014/`, `1356-10`.
pub(crate) fn parse_partial_date(text: &str) -> Option<Time> {
    let mut parts = text.split(['-', '/', '.', ' ', '?']).filter(|part| !part.is_empty());
    let year = parts.next().filter(|year| year.len() == 4 && text.starts_with(year))?.parse().ok()?;
    let month = parts.next().map_or(Some(0), |month| month.parse::<u32>().ok())?;
    Time::from_date(year, month.max(1), 1).filter(|_| parts.all(|day| day.parse() == Ok(0)))
}

/// A time of day as seconds since midnight in UTC. Without an offset of its own it is `zone_s` ahead.
pub(crate) fn parse_clock(text: &str, zone_s: f64) -> Option<f64> {
    let text = in_ascii(Some(text).filter(|text| !lacks_hours(text))?);
    let mut cursor = Cursor(text.as_bytes());
    Some(cursor.clock()? - cursor.offset(zone_s)?)
}

/// Seconds since midnight. Catalogues round up to second 60 and beyond, minute 60 and hour 24.
pub(crate) fn seconds_of_day(hour: u32, minute: u32, second: f64) -> Option<f64> {
    (hour <= 24 && minute <= 60 && (0.0..100.0).contains(&second))
        .then(|| f64::from(hour * 3600 + minute * 60) + second)
}

/// The number of a month from its name, or the first three letters or more of it, if they are of no other month.
pub(crate) fn month_number(name: &str) -> Option<u32> {
    // In English, Spanish, Portuguese, French, Italian, German and Indonesian.
    const MONTHS: [&str; 12] = [
        "january enero janeiro janvier gennaio januari",
        "february febrero fevereiro fevrier febbraio februari",
        "march marzo marco mars marz maret",
        "april abril avril aprile",
        "may mayo maio maggio mei",
        "june junio junho juin giugno",
        "july julio julho juillet luglio",
        "august agosto aout agustus",
        "september septiembre setembro septembre settembre",
        "october octubre outubro octobre ottobre oktober",
        "november noviembre novembro novembre",
        "december diciembre dezembro decembre dicembre dezember desember",
    ];
    let starts = |month: &str| month.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    let months = (1..).zip(MONTHS).take(if name.len() >= 3 { 12 } else { 0 });
    let mut fitting = months.filter(|(_, names)| names.split(' ').any(starts)).map(|(number, _)| number);
    fitting.next().filter(|_| fitting.next().is_none())
}

/// The year that two digits stand for, as POSIX has it: 1969 to 2068.
pub(crate) fn full_year(two_digits: u32) -> u32 {
    two_digits + if two_digits < 69 { 2000 } else { 1900 }
}

struct Cursor<'a>(&'a [u8]);

/// One of the three parts of a date.
#[derive(Clone, Copy)]
struct Part {
    value: u32,
    /// 0 for the name of a month.
    digits: usize,
}

impl<'a> Cursor<'a> {
    fn date(&mut self, order: Option<DateOrder>) -> Result<Time, TimeFault> {
        let sign = if self.eat(b"-") { -1 } else { 1 };
        let (year, month, day) = if matches!(self.digits_ahead(), 8 | 12 | 14) {
            (self.fixed(4), self.fixed(2), self.fixed(2))
        } else {
            let parts = [self.part(false)?, self.part(true)?, self.part(true)?];
            let [year, month, day] = arrange(parts, order)?;
            (if year.digits <= 2 { full_year(year.value) } else { year.value }, month.value, day.value)
        };
        Time::from_date(sign * year as i32, month, day).ok_or(TimeFault::Invalid)
    }

    fn part(&mut self, separated: bool) -> Result<Part, TimeFault> {
        if separated {
            self.skip(|byte| matches!(byte, b'-' | b'/' | b'.' | b' ' | b','));
            let _ = self.eat(b"de ") || self.eat(b"del ") || self.eat(b"of ");
        }
        match self.digits_ahead() {
            0 => month_number(self.word()).map(|value| Part { value, digits: 0 }),
            digits @ 1..=6 => Some(Part { value: self.fixed(digits), digits }),
            _ => None,
        }
        .ok_or(TimeFault::Invalid)
    }

    fn clock(&mut self) -> Option<f64> {
        let (hour, minute, second) = match self.digits_ahead() {
            4 | 6 => (self.fixed(2), self.fixed(2), self.second()?),
            digits @ (1 | 2) => {
                let hour = self.fixed(digits);
                let minute = if self.eat_separator() { self.small()? } else { 0 };
                (hour, minute, if self.eat_separator() { self.second()? } else { 0.0 })
            }
            _ => return None,
        };
        self.skip(|byte| byte == b' ');
        // A unit may close the clock: `6 h`, `19:35 hrs`, `19h35m43s`.
        let mut ahead = Cursor(self.0);
        if ["s", "m", "h", "hs", "hr", "hrs", "min"].contains(&ahead.word()) {
            self.0 = ahead.0;
        }
        self.skip(|byte| matches!(byte, b' ' | b'.'));
        let hour = match (self.eat(b"am") || self.eat(b"a.m."), self.eat(b"pm") || self.eat(b"p.m.")) {
            (false, false) => hour,
            (_, afternoon) if hour <= 12 => hour % 12 + if afternoon { 12 } else { 0 },
            _ => return None,
        };
        seconds_of_day(hour, minute, second)
    }

    fn second(&mut self) -> Option<f64> {
        if self.digits_ahead() == 0 {
            return Some(0.0);
        }
        let whole = f64::from(self.small()?);
        if !(self.eat(b".") || self.eat(b",")) {
            return Some(whole);
        }
        let digits = self.digits_ahead().min(9);
        let fraction = f64::from(self.fixed(digits)) / f64::from(10_u32.pow(digits as u32));
        self.skip(|byte| byte.is_ascii_digit());
        Some(whole + fraction)
    }

    /// Seconds ahead of UTC, or `zone_s` if none are given. Nothing may follow.
    fn offset(&mut self, zone_s: f64) -> Option<f64> {
        self.skip(|byte| matches!(byte, b' ' | b'('));
        self.0 = self.0.strip_suffix(b")").unwrap_or(self.0);
        let zone = self.word();
        let is_utc = ["z", "utc", "gmt", "ut", "tu"].iter().any(|utc| utc.eq_ignore_ascii_case(zone));
        self.skip(|byte| byte == b' ');
        let sign = match self.0.split_first() {
            None if zone.is_empty() => return Some(zone_s),
            None if is_utc => return Some(0.0),
            None => return zone_hours(zone).map(|hours| hours * 3600.0),
            Some(_) if !zone.is_empty() && !is_utc => return None,
            Some((b'+', _)) => 1.0,
            Some((b'-', _)) => -1.0,
            Some(_) => return None,
        };
        self.0 = &self.0[1..];
        let hours = if self.digits_ahead() == 4 { self.fixed(2) } else { self.small()? };
        self.eat(b":");
        let minutes = if self.0.is_empty() { 0 } else { self.small()? };
        (self.0.is_empty() && hours < 24 && minutes < 60)
            .then(|| sign * f64::from(hours * 3600 + minutes * 60))
    }

    fn skip_weekday(&mut self) {
        let days: [&[u8]; 7] = [b"mon", b"tue", b"wed", b"thu", b"fri", b"sat", b"sun"];
        if self.0.first().is_some_and(u8::is_ascii_alphabetic) && days.iter().any(|day| self.eat(day)) {
            self.skip(|byte| byte.is_ascii_alphabetic());
            self.skip(|byte| matches!(byte, b',' | b' '));
        }
    }

    /// Takes the mark between hour, minute and second, if a digit follows it.
    fn eat_separator(&mut self) -> bool {
        let length = match self.0 {
            [b':' | b' ' | b'.' | b'h' | b'm', b'0'..=b'9', ..] => 1,
            [b':' | b' ' | b'h' | b'm', b' ', b'0'..=b'9', ..] => 2,
            _ => 0,
        };
        self.0 = &self.0[length..];
        length > 0
    }

    fn word(&mut self) -> &'a str {
        str::from_utf8(self.skip(|byte| byte.is_ascii_alphabetic())).unwrap_or_default()
    }

    fn small(&mut self) -> Option<u32> {
        let digits = self.digits_ahead();
        matches!(digits, 1 | 2).then(|| self.fixed(digits))
    }

    fn digits_ahead(&self) -> usize {
        self.0.iter().take_while(|byte| byte.is_ascii_digit()).count()
    }

    /// Takes this many digits, which the caller has seen to be there.
    fn fixed(&mut self, digits: usize) -> u32 {
        let (taken, rest) = self.0.split_at(digits);
        self.0 = rest;
        taken.iter().fold(0, |value, digit| value * 10 + u32::from(digit - b'0'))
    }

    fn eat(&mut self, word: &[u8]) -> bool {
        let found = self.0.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        if found {
            self.0 = &self.0[word.len()..];
        }
        found
    }

    fn skip(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(self.0.iter().take_while(|&&byte| wanted(byte)).count());
        self.0 = rest;
        taken
    }
}

/// Puts the parts of a date in the order year, month, day.
fn arrange([a, b, c]: [Part; 3], order: Option<DateOrder>) -> Result<[Part; 3], TimeFault> {
    let arranged = match order {
        _ if a.digits > 2 => [a, b, c],
        _ if a.digits == 0 => [c, a, b],
        _ if b.digits == 0 && c.digits > 2 => [c, b, a],
        Some(DateOrder::YearFirst) if c.digits <= 2 => [a, b, c],
        Some(DateOrder::DayFirst) => [c, b, a],
        Some(DateOrder::MonthFirst) => [c, a, b],
        Some(DateOrder::YearFirst) => return Err(TimeFault::Invalid),
        // Two digits leave the century open as well, so they never settle anything.
        None if c.digits <= 2 => return Err(TimeFault::NeedsOrder(None)),
        None if a.value == b.value => [c, b, a],
        None => match (a.value, b.value) {
            (13..=31, 1..=12) => return Err(TimeFault::NeedsOrder(Some(DateOrder::DayFirst))),
            (1..=12, 13..=31) => return Err(TimeFault::NeedsOrder(Some(DateOrder::MonthFirst))),
            (1..=12, 1..=12) => return Err(TimeFault::NeedsOrder(None)),
            _ => return Err(TimeFault::Invalid),
        },
    };
    if arranged[0].digits == 0 || arranged[2].digits == 0 { Err(TimeFault::Invalid) } else { Ok(arranged) }
}
