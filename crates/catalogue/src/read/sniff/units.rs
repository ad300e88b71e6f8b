//! The units and time zones that headings state.

use super::*;
use crate::keyword::keywords;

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

keywords! {
    /// Which way the depths in a file count.
    pub enum ZAxis {
        /// They are heights.
        Up => "up",
        /// They are depths.
        Down => "down",
    }
}

impl DepthUnit {
    /// A sample in the laboratory has no sea level, and no kilometres.
    pub(super) fn is_of_laboratory(self) -> bool {
        matches!(self, Self::Centimetres | Self::Millimetres)
    }

    /// A length in this unit, in kilometres. Whole factors come first, so that round lengths stay round.
    #[inline]
    pub(crate) fn to_km(self, length: f64) -> f64 {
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
    let joined =
        "km kilometres kilometers metres meters".split(' ').find(|unit| key(heading).ends_with(unit));
    words(heading).iter().skip(1).find_map(|word| word.parse().ok()).or_else(|| joined?.parse().ok())
}

/// One standard error, from a limit at a level of confidence: the half-axis of an ellipse, or half an interval.
///
/// For normal errors an ellipse of level p reaches √(-2 ln(1 - p)) standard errors, and an interval √2 erf⁻¹(p).
#[inline]
pub(crate) fn standard_errors(limit: f64, percent: Option<u8>, is_ellipse: bool) -> f64 {
    // Agencies say 68% for one standard error.
    let Some(p) = percent.filter(|percent| (70..100).contains(percent)).map(|it| f64::from(it) / 100.0)
    else {
        return limit;
    };
    let ellipse = |p: f64| (-2.0 * (1.0 - p).ln()).sqrt();
    // Abramowitz and Stegun's formula 26.2.22, which is good to 0.003.
    let t = ellipse(0.5 + p / 2.0);
    let interval = t - (2.30753 + 0.27061 * t) / (1.0 + 0.99229 * t + 0.04481 * t * t);
    significant(limit / if is_ellipse { ellipse(p) } else { interval }, 3)
}

/// The nanoseconds in the unit of time that a heading states, as `Time (days)` does.
pub(super) fn time_unit_ns(heading: &str) -> Option<u64> {
    // `Time (h m s)` states a spelling, and no unit.
    let units = Vec::from_iter(words(heading).iter().filter_map(|word| nanoseconds_in(word)));
    if let [unit_ns] = units[..] { Some(unit_ns) } else { None }
}

pub(super) const SECOND_NS: u64 = 1_000_000_000;
pub(super) const HOUR_NS: u64 = 3600 * SECOND_NS;
pub(super) const DAY_NS: u64 = 24 * HOUR_NS;
pub(super) const YEAR_NS: u64 = 1461 * (DAY_NS / 4);

pub(super) fn nanoseconds_in(unit: &str) -> Option<u64> {
    const UNITS: [(&str, u64); 7] = [
        ("us microseconds", 1000),
        ("ms msec milliseconds", 1_000_000),
        ("s sec secs second seconds", SECOND_NS),
        ("min mins minutes", 60 * SECOND_NS),
        ("h hr hrs hour hours", HOUR_NS),
        ("d day days", DAY_NS),
        ("yr yrs year years", YEAR_NS),
    ];
    UNITS.into_iter().find(|(names, _)| lists(names, unit)).map(|(_, nanoseconds)| nanoseconds)
}

/// The hours ahead of UTC that a heading states, as `Time (UTC+8)` and `Time (JST)` do.
pub(super) fn stated_zone(heading: &str) -> Option<f64> {
    let lower = heading.to_lowercase().replace(['−', '–'], "-").replace(' ', "");
    let ends_offset = |c: char| !"+-:.0123456789".contains(c);
    let after = |mark| offset_hours(lower.split_once(mark)?.1.split(ends_offset).next()?);
    let names = |places: &str, hours| places.split(' ').any(|place| lower.contains(place)).then_some(hours);
    let by_place = names("北京 beijing philippine", 8.0).or(names("日本時間 japan korea", 9.0));
    let by_word = words(heading).iter().find_map(|word| zone_hours(word));
    ["utc", "gmt", "("].into_iter().find_map(after).or(by_word).or(by_place)
}

/// Whether a heading says that its times are local, or names a zone that is not known or not unique.
pub(super) fn hints_at_zone(heading: &str) -> bool {
    let is_zone =
        |it: &String| matches!(it.len(), 3 | 4) && it.ends_with('t') && !lists("gmt saat zeit best last", it);
    // As in `Date (Mountain Time)`.
    let note = heading.split_once(['(', '[']).map(|(_, note)| words(note)).unwrap_or_default();
    let has = |list| note.iter().any(|word| lists(list, word));
    let names_zone =
        note.len() > 1 && has("time hora heure") && !has("utc gmt ut universal origin date unix epoch");
    // The agencies of China, Japan and Korea list events in local time, and seldom say so.
    let is_east_asian = heading.contains(|c| matches!(c, '\u{4e00}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}'));
    let says_local = key(heading).contains("local") || is_east_asian && !key(heading).contains("utc");
    names_zone || says_local || words(heading).iter().skip(1).any(is_zone)
}

/// The order of a date that a heading spells out, as `Date (dd/mm/yyyy)` does.
pub(super) fn stated_order(heading: &str) -> Option<DateOrder> {
    let spells =
        |order: &&str| key(heading).contains(&String::from_iter(order.chars().flat_map(|part| [part; 2])));
    DateOrder::NAMES.iter().copied().find(spells)?.parse().ok()
}
