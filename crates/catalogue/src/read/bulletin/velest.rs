//! VELEST's `.cnv` files: a line for each event, and then its picks, six to a line.

use super::card::{Card, at_second, optional, signed, words};
use super::record::{Bulletin, Record, numbered};
use crate::read::Format;

pub(super) const VELEST: Bulletin = Bulletin {
    format: Format::Velest,
    others: &["details"],
    is_it: |head| head.iter().take(5).any(|line| event(line).is_ok()),
    scan: |text, records| {
        for (number, line) in numbered(text).filter(|(_, line)| is_event(line)) {
            records.push(number, event(line));
        }
    },
};

/// The line 9999 ends the file.
fn is_event(line: &str) -> bool {
    let start = Card(line).raw(1..=11);
    let is_numeric = start.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b' '));
    start.len() == 11 && is_numeric && !start.trim().is_empty() && line.trim() != "9999"
}

/// Programs differ in the widths of the fields after the minute, so those are cut at the hemispheres' letters.
fn event(line: &str) -> Result<Record<'_>, String> {
    let misshapen = || "this is not the line of a VELEST event".to_owned();
    let (before, rest) = line.get(11..).and_then(|rest| rest.split_once(['N', 'S'])).ok_or_else(misshapen)?;
    let (longitude, rest) = rest.split_once(['E', 'W']).ok_or_else(misshapen)?;
    let (&[second, latitude], &[longitude_word], after) =
        (&words(before)[..], &words(longitude)[..], words(rest))
    else {
        return Err(misshapen());
    };
    let is_south = line[11 + before.len()..].starts_with('S');
    let is_west = line[12 + before.len() + longitude.len()..].starts_with('W');
    let minute = Card(line).minute(1..=2, [3, 5, 8, 10]).filter(|_| Card(line).letter(7) == ' ');
    Ok(Record {
        time: Some(at_second(minute, optional(Some(&second))?)?),
        latitude: signed(optional(Some(&latitude))?, is_south),
        longitude: signed(optional(Some(&longitude_word))?, is_west),
        depth_km: optional(after.first())?,
        magnitude: optional(after.get(1))?,
        others: vec![after.get(2..).unwrap_or_default().join(" ").into()],
        ..Record::default()
    })
}
