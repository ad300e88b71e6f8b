//! Numbers as they are typed after a flag.

use std::str::FromStr;

use crate::Interval;

/// A finite number.
///
/// # Errors
///
/// The text is anything else.
pub fn parse_number(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    number.ok_or_else(|| format!("{text:?} is not a number"))
}

/// Exactly `N` finite numbers, separated by commas.
///
/// # Errors
///
/// The text is anything else.
pub fn parse_numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let values: Vec<f64> = text.split(',').map(parse_number).collect::<Result<_, _>>()?;
    let found = values.len();
    values.try_into().map_err(|_| format!("expected {N} numbers separated by commas, found {found}"))
}

/// From its two ends, as in `0.5,2`.
impl FromStr for Interval {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        parse_numbers(text).map(Self::from)
    }
}
