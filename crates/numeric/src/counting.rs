//! Counting equal things, and putting counts into words.

use std::cmp::Reverse;
use std::collections::BTreeMap;

/// How often each value occurs.
pub fn counts<T: Ord>(values: impl IntoIterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    values.into_iter().for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts
}

/// The number, and the words that agree with it.
pub fn counted(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// The five commonest names, escaped, each with its count.
///
/// ```
/// use seismetry_numeric::{commonest, counts};
///
/// assert_eq!(commonest(&counts(["md", "ml", "ml"].map(String::from))), "ml: 2, md: 1");
/// ```
pub fn commonest(counts: &BTreeMap<String, usize>) -> String {
    const SHOWN: usize = 5;
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, &count)| Reverse(count));
    let shown = counts.iter().take(SHOWN).map(|(name, count)| format!("{}: {count}", name.escape_debug()));
    Vec::from_iter(shown.chain((counts.len() > SHOWN).then(|| "…".to_owned()))).join(", ")
}
