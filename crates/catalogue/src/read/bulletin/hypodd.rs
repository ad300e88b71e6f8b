//! hypoDD's phase files: a line of `#` and 14 numbers for each event, and then its picks.

use super::card::{optional, time_of_words, words};
use super::record::{Bulletin, Record, numbered};
use crate::read::Format;

pub(super) const PHASES: Bulletin = Bulletin {
    format: Format::HypoDdPhase,
    others: &["horizontal_error_km", "depth_error_km", "rms"],
    is_it: |head| {
        let is_event = |line: &str| line.strip_prefix('#').is_some_and(|rest| event(rest).is_ok());
        let is_pick = |line: &str| matches!(words(line)[..], [_, _, _, phase, ..] if phase.starts_with(['P', 'S', 'p', 's']));
        let known = head.iter().filter(|line| is_event(line.trim_start()) || is_pick(line)).count();
        head.iter().any(|line| is_event(line.trim_start())) && 2 * known > head.len()
    },
    scan: |text, records| {
        for (number, line) in numbered(text) {
            // Any other line that starts so is a comment.
            let rest = line.trim_start().strip_prefix('#').map(str::trim_start);
            if let Some(rest) = rest.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
                records.push(number, event(rest));
            }
        }
    },
};

fn event(line: &str) -> Result<Record<'_>, String> {
    let words = words(line);
    if words.len() < 14 {
        return Err(format!("the event's line has {} fields, and not 14", words.len()));
    }
    Ok(Record {
        time: Some(time_of_words(&words)?),
        latitude: optional(words.get(6))?,
        longitude: optional(words.get(7))?,
        depth_km: optional(words.get(8))?,
        magnitude: optional(words.get(9))?,
        id: words[13],
        others: words[10..13].iter().map(|&word| word.into()).collect(),
        ..Record::default()
    })
}
