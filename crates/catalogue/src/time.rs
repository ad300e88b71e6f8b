use std::fmt;

use jiff::SignedDuration;
use jiff::civil::DateTime;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// An instant in UTC, to the microsecond, in the years -9999 to 9999.
///
/// The calendar is Gregorian throughout, and has no leap seconds: second 60 is the next minute's first.
///
/// ```
/// use seismetry_catalogue::Time;
///
/// let landers: Time = "1992-06-28 04:57:34.13-07:00".parse()?;
/// assert_eq!(landers.to_string(), "1992-06-28T11:57:34.130Z");
/// assert_eq!("1992-07-01".parse::<Time>()?.days_since("1992".parse()?), 182.0);
/// # Ok::<(), seismetry_catalogue::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
const MICROS_PER_DAY: f64 = 86_400e6;

impl Time {
    /// The start of 1970.
    pub const UNIX_EPOCH: Self = Self(0);

    /// Marks an event without a time inside a column. It never leaves the crate.
    pub(crate) const MISSING: Self = Self(i64::MIN);

    /// The start of this day, or `None` if the calendar has no such day.
    #[inline]
    pub fn from_date(year: i32, month: u32, day: u32) -> Option<Self> {
        let (year, month, day) = (year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
        let date = jiff::civil::Date::new(year, month, day).ok()?;
        Some(Self(date.duration_since(EPOCH.date()).as_secs() * 1_000_000))
    }

    /// The instant this many microseconds after the start of 1970, or `None` if it is out of range.
    pub fn from_unix_micros(micros: i64) -> Option<Self> {
        (-377_705_116_800_000_000..253_402_300_800_000_000).contains(&micros).then_some(Self(micros))
    }

    /// The instant that a year with a fraction stands for, or `None` if it is out of range.
    pub fn from_decimal_year(decimal_year: f64) -> Option<Self> {
        let year = decimal_year.floor();
        let (start, days) = Self::year_span(year as i32)?;
        start.plus_days((decimal_year - year) * days)
    }

    /// Microseconds since the start of 1970.
    pub const fn unix_micros(self) -> i64 {
        self.0
    }

    /// The year, with the share of it that has passed.
    pub fn decimal_year(self) -> f64 {
        let year = i32::from(self.civil().year());
        f64::from(year) + Self::year_span(year).map_or(0.0, |(start, days)| self.days_since(start) / days)
    }

    /// Days from `earlier` to this instant: negative if this one comes first.
    #[inline]
    pub fn days_since(self, earlier: Self) -> f64 {
        (self.0 - earlier.0) as f64 / MICROS_PER_DAY
    }

    /// The instant `days` later, or `None` if it is out of range.
    pub fn plus_days(self, days: f64) -> Option<Self> {
        self.plus_micros(days * MICROS_PER_DAY)
    }

    pub(crate) fn is_midnight(self) -> bool {
        self.0 % 86_400_000_000 == 0
    }

    /// The decimals of a second that show it in full: 0, 3 or 6.
    pub(crate) fn decimals(self) -> usize {
        match self.0 {
            micros if micros % 1_000_000 == 0 => 0,
            micros if micros % 1000 == 0 => 3,
            _ => 6,
        }
    }

    pub(crate) fn plus_seconds(self, seconds: f64) -> Option<Self> {
        self.plus_micros(seconds * 1e6)
    }

    #[inline]
    pub(crate) fn from_civil(civil: DateTime) -> Option<Self> {
        let since = civil.duration_since(EPOCH);
        Self::from_unix_micros(
            since.as_secs() * 1_000_000 + i64::from(since.subsec_nanos() + 500).div_euclid(1000),
        )
    }

    pub(crate) fn civil(self) -> DateTime {
        EPOCH.saturating_add(SignedDuration::from_micros(self.0))
    }

    fn plus_micros(self, micros: f64) -> Option<Self> {
        micros.is_finite().then(|| Self::from_unix_micros(self.0.saturating_add(micros.round() as i64)))?
    }

    /// The start of a year, and its length in days.
    fn year_span(year: i32) -> Option<(Self, f64)> {
        let start = Self::from_date(year, 1, 1)?;
        Some((start, Self::from_date(year, 12, 31)?.days_since(start) + 1.0))
    }
}

/// RFC 3339, with 0, 3 or 6 decimals of a second.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.*}Z", self.decimals(), self.civil())
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
