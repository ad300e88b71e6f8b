//! Fields in fixed columns, as Fortran reads them, and origin times from their parts.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use crate::Time;
use crate::read::numbers::{is_missing, number};
use crate::read::quoted;
use crate::read::values::with_minutes;
use crate::time_text::parse_time;

/// Columns count from 1 and include their end, as in every format's specification.
pub(super) type Columns = RangeInclusive<usize>;

/// One line.
#[derive(Clone, Copy)]
pub(super) struct Card<'a>(pub(super) &'a str);

impl<'a> Card<'a> {
    /// What stands in some columns, with its blanks. A line may end early.
    pub(super) fn raw(self, columns: Columns) -> &'a str {
        let offset = |column: usize| match self.0.is_ascii() {
            true => column.min(self.0.len()),
            false => self.0.char_indices().nth(column).map_or(self.0.len(), |(offset, _)| offset),
        };
        &self.0[offset(columns.start() - 1)..offset(*columns.end())]
    }

    pub(super) fn text(self, columns: Columns) -> &'a str {
        self.raw(columns).trim()
    }

    pub(super) fn letter(self, column: usize) -> char {
        self.raw(column..=column).chars().next().unwrap_or(' ')
    }

    /// A whole number that ends in the last of its columns.
    pub(super) fn whole(self, columns: Columns) -> Option<u32> {
        let width = columns.end() + 1 - columns.start();
        let raw = Some(self.raw(columns)).filter(|raw| raw.len() == width)?.trim_start();
        raw.parse().ok().filter(|_| !raw.starts_with('+'))
    }

    /// A number with a point, or else with this many decimals implied. Blanks after its digits are then zeros.
    pub(super) fn number(self, columns: Columns, decimals: i32) -> Result<Option<f64>, String> {
        let (raw, width) = (self.raw(columns.clone()), columns.end() + 1 - columns.start());
        let value = match raw.trim() {
            text if is_missing(text) => return Ok(None),
            text if text.contains('.') || decimals == 0 => number(text),
            _ => {
                let digits = format!("{raw:width$}").trim_start().replace(' ', "0");
                digits.parse::<i64>().ok().map(|digits| digits as f64 / 10_f64.powi(decimals))
            }
        };
        value.map(Some).ok_or_else(|| {
            format!("{} in columns {} to {} is not a number", quoted(raw), columns.start(), columns.end())
        })
    }

    /// As [`number`](Self::number), as the text of a column that is only kept.
    pub(super) fn kept(self, columns: Columns, decimals: i32) -> Cow<'a, str> {
        match self.number(columns.clone(), decimals) {
            Ok(Some(value)) => Cow::Owned(value.to_string()),
            _ => Cow::Borrowed(self.text(columns)),
        }
    }

    /// Whole degrees, which may have a sign, and minutes with two decimals.
    pub(super) fn angle(self, degrees: Columns, minutes: Columns) -> Result<Option<f64>, String> {
        let text = self.text(degrees).replace(' ', "");
        let whole = match (text.as_str(), self.number(minutes, 2)?) {
            ("", None) => return Ok(None),
            ("" | "-", minutes) => Some(if text.is_empty() { 0.0 } else { -0.0 }).zip(minutes),
            (_, minutes) => number(&text).zip(minutes.or(Some(0.0))),
        };
        let valid = whole.filter(|(_, minutes)| (0.0..=60.0).contains(minutes));
        let (whole, minutes) = valid.ok_or("the degrees and minutes of the epicentre are not valid")?;
        Ok(Some(with_minutes(whole, minutes)))
    }

    /// The minute that a year in `year` and four fields of two digits, starting in these columns, stand for.
    pub(super) fn minute(self, year: Columns, starts: [usize; 4]) -> Option<Time> {
        let [month, day, hour, minute] = starts.map(|start| self.whole(start..=start + 1));
        start_of_minute([self.whole(year)?, month?, day?, hour?, minute?])
    }
}

/// The start of a minute from year to minute. Years of two digits are 1950 to 2049.
pub(super) fn start_of_minute([year, month, day, hour, minute]: [u32; 5]) -> Option<Time> {
    let year = match year {
        0..50 => year + 2000,
        50..100 => year + 1900,
        _ => year,
    };
    let midnight =
        Time::from_date(year.try_into().ok()?, month, day).filter(|_| hour <= 24 && minute <= 60)?;
    midnight.plus_seconds(f64::from(hour * 3600 + minute * 60))
}

/// The time that six words from year to second stand for.
pub(super) fn time_of_words(words: &[&str]) -> Result<Time, String> {
    let minute = || {
        let [year, month, day, hour, minute] = words.first_chunk::<5>()?.map(|word| word.parse().ok());
        start_of_minute([year?, month?, day?, hour?, minute?])
    };
    at_second(minute(), words.get(5).and_then(|second| number(second)).or(Some(f64::NAN)))
}

pub(super) fn time_of_text(text: &str) -> Result<Time, String> {
    parse_time(text, None).map_err(|_| format!("{} is not a valid time", quoted(text)))
}

/// An angle with the sign of its hemisphere. Zero has none.
pub(super) fn signed(angle: Option<f64>, is_negative: bool) -> Option<f64> {
    angle.map(|angle| if is_negative { 0.0 - angle } else { angle })
}

/// A location program can move an origin out of the minute that it is listed in.
pub(super) fn at_second(minute: Option<Time>, second: Option<f64>) -> Result<Time, String> {
    let second = Some(second.unwrap_or(0.0)).filter(|second| second.abs() < 1000.0);
    let time = minute.zip(second).and_then(|(minute, second)| minute.plus_seconds(second));
    time.ok_or_else(|| "the origin time is not valid".to_owned())
}

/// A word that is a number, or a mark for none.
pub(super) fn optional(word: Option<&&str>) -> Result<Option<f64>, String> {
    match word.filter(|word| !is_missing(word)) {
        Some(word) => number(word).map(Some).ok_or_else(|| format!("{} is not a number", quoted(word))),
        None => Ok(None),
    }
}

pub(super) fn words(line: &str) -> Vec<&str> {
    const MOST_WORDS: usize = 64;
    line.split_ascii_whitespace().take(MOST_WORDS).collect()
}
