//! Setting numbers out for a person.

use seismetry_catalogue::Time;
use seismetry_figures::report::Block;
use seismetry_numeric::Interval;
pub use seismetry_numeric::{counted, significant};

/// Labels beside their values.
pub fn facts(rows: impl IntoIterator<Item = (impl Into<String>, String)>) -> Block {
    Block::Facts(rows.into_iter().map(|(label, value)| (label.into(), value)).collect())
}

/// The [`facts`] that have a value.
pub(crate) fn known_facts<'a>(rows: impl IntoIterator<Item = (&'a str, Option<String>)>) -> Block {
    facts(rows.into_iter().filter_map(|(label, value)| Some((label, value?))))
}

/// Rows under a header.
pub fn table(header: &[&str], rows: impl IntoIterator<Item: IntoIterator<Item = String>>) -> Block {
    let header = header.iter().map(ToString::to_string).collect();
    Block::Table(header, rows.into_iter().map(Vec::from_iter).collect())
}

/// A warning's message as a sentence. A file's name or a symbol at its start keeps its case.
pub fn sentence(message: &str) -> String {
    let first_word = message.split(' ').next().unwrap_or_default();
    let is_word = (first_word.len() > 1 || first_word == "a")
        && first_word.bytes().all(|byte| byte.is_ascii_lowercase());
    let (initial, rest) = message.split_at(usize::from(is_word));
    format!("{}{rest}.", initial.to_ascii_uppercase())
}

/// A 95% interval in brackets, to follow its value.
pub(crate) fn within(interval: Option<Interval>) -> String {
    cell(interval.map(|Interval { low, high }| format!(" (95%: {low:.2} to {high:.2})")))
}

/// The ends of a range to so many significant digits, as in "0.5 to 12".
pub(crate) fn from_to(range: Interval, digits: i32) -> String {
    format!("{} to {}", significant(range.low, digits), significant(range.high, digits))
}

/// The day, as in 1992-06-28.
pub(crate) fn date(time: Time) -> String {
    time.to_string().split('T').next().unwrap_or_default().to_owned()
}

/// The angle between two lines with these azimuths, up to 90°.
pub fn between_axes_deg(first_deg: f64, second_deg: f64) -> f64 {
    90.0 - ((first_deg - second_deg).rem_euclid(180.0) - 90.0).abs()
}

/// A cell of a table, which is blank if there is no value.
pub(crate) fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
