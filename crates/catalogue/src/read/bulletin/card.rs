//! Fields in fixed columns, as Fortran reads them, and origin times from their parts.

use super::*;
use crate::time_text::full_year;
use std::ops::RangeInclusive;

/// Columns count from 1 and include their end, as in every format's specification.
pub(super) type Columns = RangeInclusive<usize>;

/// One line.
#[derive(Clone, Copy)]
pub(super) struct Card<'a>(pub(super) &'a str);

/// The fields of a card, from a list such as `id:1-8 depth_km:30-34.2`. After the point come the implied decimals.
pub(super) struct Fields(Vec<(&'static str, Columns, Option<usize>)>);

impl Fields {
    /// `shift` moves every field to the right.
    pub(super) fn new(list: &'static str, shift: usize) -> Self {
        let field = |field: &'static str| {
            let (name, place) = field.split_once(':')?;
            let mut numbers = place.split(['-', '.']).flat_map(str::parse::<usize>);
            Some((name, numbers.next()? + shift..=numbers.next()? + shift, numbers.next()))
        };
        Self(list.split_ascii_whitespace().filter_map(field).collect())
    }

    pub(super) fn set(&self, card: Card<'_>, records: &mut Records<'_>) {
        for (name, columns, decimals) in &self.0 {
            let value = decimals.and_then(|decimals| card.number(columns.clone(), decimals as i32));
            let text = Some(card.text(columns.clone())).filter(|&text| (*name, text) != ("id", "0"));
            records.set(name, value.map_or(text.unwrap_or_default().into(), Cell::Number));
        }
    }
}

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

    /// A whole number that ends in the last of its columns. Blanks are zero.
    pub(super) fn whole(self, columns: Columns) -> Option<u32> {
        let raw = Some(self.raw(columns.clone())).filter(|raw| raw.len() == columns.count())?.trim_start();
        raw.chars().try_fold(0, |value, digit| Some(10 * value + digit.to_digit(10)?))
    }

    /// A number with a point, or else with this many decimals implied. Blanks after its digits are then zeros.
    pub(super) fn number(self, columns: Columns, decimals: i32) -> Option<f64> {
        let (raw, width) = (self.raw(columns.clone()), columns.count());
        if raw.contains('.') || decimals == 0 {
            return number(&raw.replace(' ', ""));
        }
        let digits: i64 = format!("{raw:width$}").trim_start().replace(' ', "0").parse().ok()?;
        Some(digits as f64 / 10_f64.powi(decimals))
    }

    /// The minute that a year, and four fields of two digits that start in these columns, stand for.
    pub(super) fn minute(self, year: Columns, starts: [usize; 4]) -> Option<Time> {
        let [month, day, hour, minute] = starts.map(|start| self.whole(start..=start + 1));
        start_of_minute([self.whole(year)?, month?, day?, hour?, minute?])
    }

    /// The time at the second in these columns, or else their text and all before it, which is then rejected.
    pub(super) fn time(self, minute: Option<Time>, second: Columns, decimals: i32) -> Cell<'a> {
        let is_blank = self.text(second.clone()).is_empty();
        let seconds = if is_blank { Some(0.0) } else { self.number(second.clone(), decimals) };
        at_second(minute, seconds).unwrap_or_else(|| format!("({})", self.text(1..=*second.end())).into())
    }
}

fn start_of_minute([year, month, day, hour, minute]: [u32; 5]) -> Option<Time> {
    let year = if year < 100 { full_year(year as i32, month, day) } else { year.try_into().ok()? };
    let midnight = Time::from_date(year, month, day).filter(|_| hour <= 24 && minute <= 60)?;
    midnight.plus_seconds(f64::from(hour * 3600 + minute * 60))
}

/// A location program can move an origin out of the minute that it is listed in.
pub(super) fn at_second(minute: Option<Time>, second: Option<f64>) -> Option<Cell<'static>> {
    minute?.plus_seconds(second.filter(|second| second.abs() < 1000.0)?).map(Cell::Time)
}

/// The time that six words from year to second stand for, or else their text, which is then rejected.
pub(super) fn time_of_words(words: &[&str]) -> Cell<'static> {
    let time = || {
        let [year, month, day, hour, minute] = words.first_chunk::<5>()?.map(|word| word.parse().ok());
        at_second(start_of_minute([year?, month?, day?, hour?, minute?]), number(words.get(5)?))
    };
    time().unwrap_or_else(|| format!("({})", words[..words.len().min(6)].join(" ")).into())
}

pub(super) fn words(line: &str) -> Vec<&str> {
    const MOST_WORDS: usize = 64;
    line.split_ascii_whitespace().take(MOST_WORDS).collect()
}

/// What a code stands for in a list such as `L=ML|bB=mb`, or nothing.
pub(super) fn meaning_of(code: char, list: &'static str) -> &'static str {
    let mut entries = list.split('|').filter_map(|entry| entry.split_once('='));
    entries.find(|(codes, _)| codes.contains(code)).map_or("", |(_, meaning)| meaning)
}
