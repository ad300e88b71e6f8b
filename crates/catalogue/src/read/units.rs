//! The units and time zones that headings state.

use super::spelling::{key, words};
use super::vocabulary::lists;
use crate::keyword::keywords;
use crate::read::numbers::times_power_of_ten;
use crate::time_text::{DateOrder, zone_hours};

keywords! {
    /// The unit of the depths in a file, or of its planar coordinates.
    #[derive(Default)]
    pub enum DepthUnit {
        /// Kilometres.
        #[default]
        Kilometres => "km" | "kilometres" | "kilometers" | "kms" | "км" | "千米" | "公里" | "χμ",
        /// Metres.
        Metres => "m" | "metres" | "meters" | "metre" | "meter" | "metros" | "masl" | "mbsl" | "м" | "米",
        /// Centimetres.
        Centimetres => "cm" | "centimetres" | "centimeters",
        /// Millimetres, as in the laboratory.
        Millimetres => "mm" | "millimetres" | "millimeters",
        /// International feet, of 0.3048 m.
        Feet => "ft" | "feet" | "foot" | "usft" | "ftus",
        /// Statute miles.
        Miles => "mi" | "miles" | "mile",
    }
}

impl DepthUnit {
    /// A length in this unit, in kilometres. Whole factors come first, so that round lengths stay round.
    #[inline]
    pub(super) fn to_km(self, length: f64) -> f64 {
        match self {
            Self::Kilometres => length,
            Self::Metres => times_power_of_ten(length, -3),
            Self::Centimetres => times_power_of_ten(length, -5),
            Self::Millimetres => times_power_of_ten(length, -6),
            Self::Feet => length * 3048.0 / 1e7,
            Self::Miles => length * 1_609_344.0 / 1e6,
        }
    }
}

/// The unit of length that a heading states, as `Depth (ft)`, `x_m` and `depthkm` do.
pub(super) fn length_unit(heading: &str) -> Option<DepthUnit> {
    let joined = || {
        let key = key(heading);
        ["km", "kilometres", "kilometers", "metres", "meters"].into_iter().find(|unit| key.ends_with(unit))
    };
    words(heading).iter().skip(1).find_map(|word| word.parse().ok()).or_else(|| joined()?.parse().ok())
}

/// The seconds in the unit of time that a heading states, as `Time (days)` does.
pub(super) fn time_unit_s(heading: &str) -> Option<f64> {
    // `Time (h m s)` states a spelling, and no unit.
    let units: Vec<f64> = words(heading).iter().filter_map(|word| seconds_in(word)).collect();
    if let [unit_s] = units[..] { Some(unit_s) } else { None }
}

pub(super) const YEAR_S: f64 = 365.25 * 86_400.0;

pub(super) fn seconds_in(unit: &str) -> Option<f64> {
    const UNITS: [(&str, f64); 7] = [
        ("us microseconds", 1e-6),
        ("ms msec milliseconds", 1e-3),
        ("s sec secs second seconds", 1.0),
        ("min mins minutes", 60.0),
        ("h hr hrs hour hours", 3600.0),
        ("d day days", 86_400.0),
        ("yr yrs year years", YEAR_S),
    ];
    UNITS.into_iter().find(|(names, _)| lists(names, unit)).map(|(_, seconds)| seconds)
}

/// The hours ahead of UTC that a heading states, as `Time (UTC+8)` and `Time (JST)` do.
pub(super) fn stated_zone(heading: &str) -> Option<f64> {
    let lower = heading.to_lowercase().replace(['−', '–'], "-").replace(' ', "");
    let after_utc = ["utc", "gmt", "("].into_iter().find_map(|mark| offset_hours(lower.split_once(mark)?.1));
    let places = [
        ("北京", 8.0),
        ("beijing", 8.0),
        ("philippine", 8.0),
        ("日本時間", 9.0),
        ("japan", 9.0),
        ("korea", 9.0),
    ];
    let by_place = places.into_iter().find(|(place, _)| lower.contains(place)).map(|(_, hours)| hours);
    after_utc.or_else(|| words(heading).iter().find_map(|word| zone_hours(word))).or(by_place)
}

/// The offset that a text starts with: `+8`, `-03:30`, `+0545`, `+5.5`.
fn offset_hours(text: &str) -> Option<f64> {
    let digits = text.strip_prefix(['+', '-'])?;
    let digits = digits.split(|c: char| !matches!(c, '0'..='9' | ':' | '.')).next()?;
    let parts = digits.split_once(':').or_else(|| digits.split_at_checked(2).filter(|_| digits.len() == 4));
    let hours = match parts.filter(|_| !digits.contains('.')) {
        Some((hours, minutes)) => hours.parse::<f64>().ok()? + minutes.parse::<f64>().ok()? / 60.0,
        None => digits.parse().ok()?,
    };
    (hours <= 14.0).then_some(if text.starts_with('-') { -hours } else { hours })
}

/// Whether a heading says that its times are local, or names a zone that is not known or not unique.
pub(super) fn hints_at_zone(heading: &str) -> bool {
    let is_zone = |word: &String| {
        matches!(word.len(), 3 | 4) && word.ends_with('t') && !lists("gmt saat zeit best last", word)
    };
    // As in `Date (Mountain Time)`.
    let note = heading.split_once(['(', '[']).map(|(_, note)| words(note)).unwrap_or_default();
    let names_zone = note.len() > 1
        && note.iter().any(|word| lists("time hora heure", word))
        && !note.iter().any(|word| lists("utc gmt ut universal origin date unix epoch", word));
    // The agencies of China, Japan and Korea list events in local time, and seldom say so.
    let is_east_asian =
        heading.chars().any(|c| matches!(c, '\u{4e00}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}'));
    names_zone
        || (is_east_asian && !key(heading).contains("utc"))
        || key(heading).contains("local")
        || words(heading).iter().skip(1).any(is_zone)
}

/// The order of a date that a heading spells out, as `Date (dd/mm/yyyy)` does.
pub(super) fn stated_order(heading: &str) -> Option<DateOrder> {
    let key = key(heading);
    let orders = [
        ("ddmmyy", DateOrder::DayFirst),
        ("mmddyy", DateOrder::MonthFirst),
        ("yymmdd", DateOrder::YearFirst),
    ];
    orders.into_iter().find(|(pattern, _)| key.contains(pattern)).map(|(_, order)| order)
}
