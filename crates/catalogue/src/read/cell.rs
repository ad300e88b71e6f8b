//! One value of a table, and a column of them in memory.

use std::borrow::Cow;
use std::fmt;

use rayon::prelude::*;

use super::numbers::{is_missing, number};
use crate::Time;

/// What a workbook, a frame or a format has typed keeps its type.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Text(Cow<'a, str>),
    Number(f64),
    /// A time in the file's zone.
    Time(Time),
    /// A time that is known to be in UTC.
    Instant(Time),
}

pub(super) const BLANK: Cell<'static> = Cell::Text(Cow::Borrowed(""));

impl Cell<'_> {
    /// The value as a text file would hold it.
    #[inline(always)]
    pub(crate) fn text(&self) -> Cow<'_, str> {
        if let Self::Text(text) = self { Cow::Borrowed(text) } else { Cow::Owned(self.to_string()) }
    }

    #[inline(always)]
    pub(crate) fn number(&self) -> Option<f64> {
        if let Self::Text(text) = self { number(text) } else { self.parsed(|_| None) }
    }

    /// Its number, or what `parse` makes of its text.
    #[inline(always)]
    pub(super) fn parsed(&self, parse: impl FnOnce(&str) -> Option<f64>) -> Option<f64> {
        match self {
            Self::Text(text) => parse(text),
            Self::Number(value) => Some(*value),
            _ => None,
        }
    }

    /// Whether it is blank, or a mark such as `NA`.
    #[inline(always)]
    pub(super) fn is_missing(&self) -> bool {
        matches!(self, Self::Text(text) if is_missing(text))
    }

    pub(super) fn owned(&self) -> Cell<'static> {
        match *self {
            Self::Text(ref text) => Cell::from(text.to_string()),
            Self::Number(value) => Cell::Number(value),
            Self::Time(time) => Cell::Time(time),
            Self::Instant(time) => Cell::Instant(time),
        }
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Number(value) => value.fmt(f),
            Self::Time(time) => f.write_str(time.to_string().trim_end_matches('Z')),
            Self::Instant(time) => time.fmt(f),
        }
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Self::Text(Cow::Borrowed(text))
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Self::Text(Cow::Owned(text))
    }
}

impl From<Option<f64>> for Cell<'_> {
    fn from(value: Option<f64>) -> Self {
        value.filter(|value| value.is_finite()).map_or(BLANK, Self::Number)
    }
}

/// The values of one column of a table, for [`Source::Columns`](super::Source::Columns).
///
/// ```
/// use seismetry_catalogue::{Column, Reader, Source};
///
/// let columns = [("Lat", 35.7), ("Lon", -117.6), ("Depth (m)", 8000.0)]
///     .map(|(name, value)| (name.to_owned(), Column::Numbers(vec![value])));
/// let table = Source::Columns { name: "the table".into(), columns: columns.into() };
/// assert_eq!(Reader::default().read([table])?.catalogue.depths_km()?, [8.0]);
/// # Ok::<(), seismetry_catalogue::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Numbers, with NaN where there is none.
    Numbers(Vec<f64>),
    /// Times with no zone. They are UTC, unless the column's name or the reader gives another.
    Times(Vec<Option<Time>>),
    /// Times that had a zone of their own, and are now in UTC.
    Instants(Vec<Option<Time>>),
    /// Text, which is read as the cells of a file are. It is empty where there is none.
    Texts(Vec<String>),
}

/// Keeps the decimal digits, so that 2.3 does not become 2.299999952.
impl From<Vec<f32>> for Column {
    fn from(values: Vec<f32>) -> Self {
        Self::Numbers(
            values.into_par_iter().map(|value| value.to_string().parse().unwrap_or(f64::NAN)).collect(),
        )
    }
}

impl Column {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Times(times) | Self::Instants(times) => times.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    #[inline(always)]
    pub(super) fn cell(&self, row: usize) -> Cell<'_> {
        match self {
            Self::Numbers(values) => Some(values[row]).into(),
            Self::Times(times) => times[row].map_or(BLANK, Cell::Time),
            Self::Instants(times) => times[row].map_or(BLANK, Cell::Instant),
            Self::Texts(texts) => texts[row].trim().into(),
        }
    }
}
