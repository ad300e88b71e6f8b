//! Bulletins in the IASPEI Seismic Format, and in IMS1.0, which it extends.
//!
//! An event is its prime origin: the one marked `(#PRIME)`, or else the last. No magnitude is marked.

use super::card::{Card, time_of_text};
use super::record::{Bulletin, Record, Records, numbered};
use crate::event_type::spelt_out_for_isc;
use crate::read::Format;
use crate::read::magnitude_order::{self, Candidate};

pub(super) const ISF: Bulletin = Bulletin {
    format: Format::Isf,
    others: &[
        "region",
        "author",
        "depth_flag",
        "depth_error_km",
        "major_error_km",
        "rms",
        "phases",
        "gap",
        "magnitudes",
    ],
    is_it: |head| head.iter().any(|line| is_origin_header(line)),
    scan,
};

/// More are not read, so that the work on one event is bounded.
const MOST_MAGNITUDES: usize = 1000;

#[derive(Default)]
struct Draft<'a> {
    line: usize,
    title: &'a str,
    origin: Option<Card<'a>>,
    is_prime: bool,
    magnitudes: Vec<Card<'a>>,
}

fn is_origin_header(line: &str) -> bool {
    const START: [&str; 8] = ["Date", "Time", "Err", "RMS", "Latitude", "Longitude", "Smaj", "Smin"];
    line.split_ascii_whitespace().take(START.len()).eq(START)
}

fn scan(text: &str, records: &mut Records) {
    let (mut draft, mut in_magnitudes) = (None::<Draft<'_>>, false);
    for (number, line) in numbered(text).chain([(0, "Event ")]) {
        let card = Card(line);
        let is_origin = card.letter(5) == '/' && card.letter(8) == '/' && card.whole(1..=4).is_some();
        let is_title = card.raw(1..=6).eq_ignore_ascii_case("event ");
        // Without a title, a new header of origins starts an event.
        if is_title || is_origin_header(line) && draft.as_ref().is_none_or(|draft| draft.origin.is_some()) {
            let title = if is_title { line[6..].trim() } else { "" };
            if let Some(done) = draft.replace(Draft { line: number, title, ..Draft::default() }) {
                let record = event(&done, records);
                records.push(done.line, record);
            }
            in_magnitudes = false;
        }
        let Some(draft) = &mut draft else { continue };
        match line.split_ascii_whitespace().next() {
            None => {}
            Some("(#PRIME)") => draft.is_prime = draft.origin.is_some(),
            Some(comment) if comment.starts_with('(') => {}
            Some("Magnitude") => in_magnitudes = true,
            Some("Sta" | "Net" | "Year" | "Effects" | "STOP" | "Date") => in_magnitudes = false,
            _ if is_origin && !draft.is_prime => draft.origin = Some(card),
            _ if in_magnitudes && draft.magnitudes.len() < MOST_MAGNITUDES => draft.magnitudes.push(card),
            _ => {}
        }
    }
}

fn event<'a>(draft: &Draft<'a>, records: &mut Records) -> Result<Record<'a>, String> {
    let origin = draft.origin.ok_or("the event has no origin")?;
    let origin_id = first_word(origin, 129);
    let candidate = |card: &Card<'a>| {
        let value = card.number(7..=10, 0).ok().flatten()?;
        Some(Candidate { value, scale: card.text(1..=5), is_own: first_word(*card, 31) == origin_id })
    };
    let candidates: Vec<_> = draft.magnitudes.iter().filter_map(candidate).collect();
    let best = magnitude_order::best(candidates.iter().copied()).map(|best| candidates[best]);
    if candidates.len() > 1 {
        records.assumption = Some(magnitude_order::ACCOUNT.into());
    }
    // The ISC's web page makes the id a link.
    let link = draft.title.strip_prefix('<').and_then(|link| link.split_once('>'));
    let title = link.map_or(draft.title, |(_, after)| after);
    let (id, region) = title.split_once([' ', '<']).unwrap_or((title, ""));
    let mut others = vec![region.trim_start_matches("/a>").trim().into()];
    let kept = [119..=127, 77..=77, 79..=82, 56..=60, 31..=35, 84..=87, 94..=96];
    others.extend(kept.map(|columns| origin.text(columns).into()));
    others.push(magnitude_order::listing(candidates).into());
    let code = origin.text(116..=117);
    Ok(Record {
        time: Some(time_of_text(origin.text(1..=22))?),
        latitude: origin.number(37..=44, 0)?,
        longitude: origin.number(46..=54, 0)?,
        depth_km: origin.number(72..=76, 0)?,
        magnitude: best.map(|best| best.value),
        magnitude_type: best.map_or("", |best| best.scale),
        id,
        event_type: spelt_out_for_isc(code).unwrap_or(code),
        others,
    })
}

/// The word from a column on. Ids have grown past the width that the standard gave them.
fn first_word(card: Card<'_>, column: usize) -> &str {
    card.raw(column..=column + 20).split_ascii_whitespace().next().unwrap_or_default()
}
