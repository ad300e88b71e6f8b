//! The listings of STP: id, type, `date,time`, place, depth, magnitude, its type and a quality, then any picks.

use super::card::{optional, time_of_text, words};
use super::record::{Bulletin, Record, numbered};
use crate::read::Format;

pub(super) const STP: Bulletin = Bulletin {
    format: Format::Stp,
    others: &["quality"],
    is_it: |head| {
        let first = head.iter().find(|line| !line.starts_with('#')).filter(|line| is_event(line));
        first.is_some_and(|line| event(line).is_ok_and(|event| event.magnitude_type.len() == 1))
    },
    scan: |text, records| {
        for (number, line) in numbered(text).filter(|(_, line)| is_event(line)) {
            records.push(number, event(line));
        }
    },
};

/// Only an event's line starts with a number.
fn is_event(line: &str) -> bool {
    line.split_ascii_whitespace().next().is_some_and(|id| id.parse::<u64>().is_ok())
}

/// Newer versions put `l`, `r` or `t` after the type, for its distance.
fn event(line: &str) -> Result<Record<'_>, String> {
    let words = words(line);
    let at = words.iter().take(4).position(|word| word.contains('/') && word.contains(','));
    let fields = at.filter(|&at| at > 1).map(|at| &words[at..]);
    let Some([time, latitude, longitude, depth, magnitude, scale, quality]) = fields else {
        return Err("the event's line does not have the fields of STP".to_owned());
    };
    Ok(Record {
        time: Some(time_of_text(time)?),
        latitude: optional(Some(latitude))?,
        longitude: optional(Some(longitude))?,
        depth_km: optional(Some(depth))?,
        magnitude: optional(Some(magnitude))?,
        magnitude_type: scale,
        id: words[0],
        event_type: words[1],
        others: vec![(*quality).into()],
    })
}
