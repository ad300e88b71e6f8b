//! Numbers as people and spreadsheets write them.

use std::sync::LazyLock;

use super::words::lists;

/// Words and signs that mean "no value".
const MISSING_MARKS: &str = "nan|-nan|na|n/a|#n/a|n.a.|<na>|nat|nd|n.d.|null|none|nil|missing|\\n|unknown|no calculable|#value!|#div/0!|不明";

/// No earthquake is known from below this.
pub(super) const DEEPEST_KM: f64 = 800.0;
/// Chile, 1960.
pub(super) const LARGEST_KNOWN_MAGNITUDE: f64 = 9.6;

/// Not far past the largest earthquake, with room for simulations.
pub(crate) const LARGEST_MAGNITUDE: f64 = 12.0;

/// Whether a number is within that, or a mark of nines.
#[inline(always)]
pub(super) fn could_be_magnitude(value: f64) -> bool {
    value.abs() <= LARGEST_MAGNITUDE || is_nines(value)
}

#[inline(always)]
pub(super) fn is_missing(cell: &str) -> bool {
    // No mark is one letter, or starts as numbers, types of event and types of magnitude do.
    let is_value =
        matches!(cell.as_bytes(), [b'a'..=b'l' | b'0'..=b'9', ..] | [b'A'..=b'z'] | [b'm' | b'M', _]);
    cell.is_empty() || !is_value && is_missing_mark(cell)
}

fn is_missing_mark(cell: &str) -> bool {
    static MARKS: LazyLock<Vec<&str>> = LazyLock::new(|| MISSING_MARKS.split('|').collect());
    cell.chars().all(|c| "-.?*–—".contains(c)) || MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

/// Whether a number is all nines, as marks for missing values are: -9, 99.9, -999.
pub(super) fn is_nines(value: f64) -> bool {
    value.abs() as u64 % 10 == 9 && value.abs().to_string().bytes().all(|byte| matches!(byte, b'9' | b'.'))
}

/// Whether a magnitude is a mark for "none". 9 and 9.9 could be real, or simulated.
#[inline]
pub(super) fn is_magnitude_mark(value: f64) -> bool {
    value.abs() >= 9.0 && is_nines(value) && !(0.0..9.95).contains(&value)
}

/// Up to 15 digits, with perhaps a minus and a point. Digits and power of ten are then both exact, so their quotient
/// is the nearest number to the decimal.
#[inline(always)]
fn plain_number(cell: &str) -> Option<f64> {
    const POWERS: [f64; 16] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let (sign, bytes) = match cell.as_bytes() {
        [b'-', rest @ ..] => (-1.0, rest),
        bytes => (1.0, bytes),
    };
    if matches!(bytes, [] | [b'.']) || bytes.len() > 15 {
        return None;
    }
    let (mut digits, mut point) = (0_i64, None);
    for (after, &byte) in (0..bytes.len()).rev().zip(bytes) {
        match byte.wrapping_sub(b'0') {
            digit @ ..10 => digits = 10 * digits + i64::from(digit),
            _ if byte == b'.' && point.is_none() => point = Some(after),
            _ => return None,
        }
    }
    Some(sign * digits as f64 / POWERS[point.unwrap_or(0)])
}

/// A finite number, with a decimal point or a decimal comma.
#[inline(always)]
pub(super) fn number(cell: &str) -> Option<f64> {
    if let plain @ Some(_) = plain_number(cell) { plain } else { other_number(cell) }
}

#[inline(never)]
fn other_number(cell: &str) -> Option<f64> {
    fast_float2::parse(cell).ok().or_else(|| untidy_number(cell)).filter(|value: &f64| value.is_finite())
}

/// A length, with perhaps `km` after it, or a bulletin's flag for a depth that was fixed.
pub(super) fn length(cell: &str, thousands: Option<char>) -> Option<f64> {
    let cell = thousands.map_or(cell.to_owned(), |mark| cell.replace(mark, ""));
    let bare = cell.trim_end_matches(|c: char| c.is_alphabetic() || matches!(c, '*' | '.' | ' '));
    let suffix = cell[bare.len()..].trim_matches([' ', '.']).to_lowercase();
    number(bare).filter(|_| suffix.is_empty() || lists("km kms км 公里 千米 f g *", &suffix))
}

/// A magnitude that could be one, or a mark of nines, and any type beside it: `4.1`, `4.1 ML`, `Mw 6.0`, `M5`.
#[inline(always)]
pub(super) fn magnitude_and_type(cell: &str) -> Option<(f64, &str)> {
    let with_type = || {
        let start = cell.find(|c| matches!(c, '0'..='9' | '-'))?;
        let end = cell.rfind(|c: char| c.is_ascii_digit())?;
        let before = cell[..start].trim_matches([' ', '=', ':']);
        let after = cell[end + 1..].trim_matches([' ', '(', ')']);
        let (("", scale) | (scale, "")) = (before, after) else { return None };
        let is_type = scale.starts_with(['M', 'm']) && scale.len() <= 6 || scale.len() == 1 && start == 0;
        let value = number(cell.get(start..=end)?)
            .filter(|_| is_type && scale.bytes().all(|b| b.is_ascii_alphabetic()))?;
        Some((value, if scale == "M" { "" } else { scale }))
    };
    let found = if let Some(value) = number(cell) { Some((value, "")) } else { with_type() };
    found.filter(|&(value, _)| could_be_magnitude(value))
}

/// Degrees, perhaps with minutes, seconds and one of the letters `positive` and `negative`.
#[inline(always)]
pub(super) fn degrees(cell: &str, [positive, negative]: [char; 2]) -> Option<f64> {
    number(cell).or_else(|| spelt_degrees(cell, [positive, negative]))
}

#[cold]
fn spelt_degrees(cell: &str, [positive, negative]: [char; 2]) -> Option<f64> {
    // The hemispheres in Indonesian.
    let words = [("LU", "N"), ("LS", "S"), ("BT", "E"), ("BB", "W")];
    let upper =
        words.iter().fold(cell.to_ascii_uppercase(), |text, (word, letter)| text.replace(word, letter));
    // The letter may also stand between degrees and minutes.
    let (text, hemisphere) = match (upper.contains(positive), upper.contains(negative)) {
        (true, _) => (upper.replacen(positive, " ", 1), Some(1.0)),
        (_, true) => (upper.replacen(negative, " ", 1), Some(-1.0)),
        _ => (upper, None),
    };
    let marks = ['°', 'º', '˚', '?', '\u{fffd}', '\'', '"', '′', '″', '’', '”', ':', ' ', '度', '分', '秒'];
    let mut parts = text.split(marks).filter(|part| !part.is_empty());
    let whole = number(parts.next()?)?;
    let mut value = whole.abs();
    for unit in [60.0, 3600.0] {
        if let Some(part) = parts.next() {
            value += number(part).filter(|part| whole.fract() == 0.0 && (0.0..=60.0).contains(part))? / unit;
        }
    }
    let contradicts = whole.is_sign_negative() && hemisphere == Some(1.0);
    (parts.next().is_none() && !contradicts).then(|| value.copysign(hemisphere.unwrap_or(whole)))
}

/// The two numbers of a place in one cell: `-3.98, 121.35`, `(-3.98 121.35)`, `[121.35, -3.98]`, `POINT (121.35 -3.98)`.
pub(super) fn pair(cell: &str) -> Option<[f64; 2]> {
    let inside = cell.split_once(['(', '[']).map_or(cell, |(_, inside)| inside);
    let mut numbers = inside.split([',', ';', ' ', ')', ']']).filter(|part| !part.is_empty()).map(number);
    Some([numbers.next()??, numbers.next()??]).filter(|_| numbers.count() < 2)
}

/// The nearest number with so many significant digits.
pub(super) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// Moves the decimal point, which a division would do only to within rounding.
pub(crate) fn times_power_of_ten(value: f64, power: i32) -> f64 {
    // A quotient of two exact numbers is rounded once, as the decimal would be.
    let millionths = (value * 1e6).round();
    if power < 0 && value.fract() == 0.0 {
        return value / 10_f64.powi(-power);
    } else if power < 0 && millionths.abs() < 1e15 && millionths / 1e6 == value {
        return millionths / 10_f64.powi(6 - power);
    }
    format!("{value}e{power}").parse().unwrap_or(value)
}

#[cold]
fn untidy_number(cell: &str) -> Option<f64> {
    let cell = Some(cell).filter(|cell| !cell.is_empty())?.trim_start_matches('\'').replace(['−', '–'], "-");
    let last_mark = cell.rfind(['.', ',']);
    let (whole, fraction) = last_mark.map_or((cell.as_str(), ""), |mark| (&cell[..mark], &cell[mark + 1..]));
    let separators = [',', '.', ' ', '\'', '’', '\u{a0}', '\u{202f}'];
    let plain = match whole.chars().find(|c| separators.contains(c)) {
        None => format!("{whole}.{fraction}"),
        Some(separator) if is_grouped(&cell, separator) => cell.replace(separator, ""),
        Some(separator) if is_grouped(whole, separator) && !cell[whole.len()..].starts_with(separator) => {
            format!("{}.{fraction}", whole.replace(separator, ""))
        }
        Some(_) => return None,
    };
    fast_float2::parse(plain).ok()
}

/// Whether a text is a whole number in groups of three digits.
pub(super) fn is_grouped(text: &str, separator: char) -> bool {
    let mut groups = text.trim_start_matches(['-', '+']).split(separator);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let is_first = |group: &str| matches!(group.len(), 1..=3) && digits(group) && !group.starts_with('0');
    groups.next().is_some_and(is_first) && groups.all(|group| group.len() == 3 && digits(group))
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn numbers_are_those_of_the_standard_library(cell in "-?[0-9]{0,10}\\.?[0-9]{0,10}") {
        assert_eq!(number(&cell).map(f64::to_bits), cell.parse::<f64>().ok().map(f64::to_bits));
    }
}
