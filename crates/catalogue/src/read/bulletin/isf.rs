//! Bulletins in the IASPEI Seismic Format, in IMS1.0, which it extends, and in GSE2, which came before.
//!
//! An event is its prime origin: the one marked `(#PRIME)`, or else the last. No magnitude is marked.

use super::*;
use crate::event_type::spelt_out_for_isc;

pub(super) const ISF: Bulletin = (Format::Isf, |head| head.iter().any(|line| is_gse(line).is_some()), scan);

const OF_ISF: &str = "time:1-22 latitude:37-44 longitude:46-54 depth_km:72-76 author:119-127 depth_flag:77-77 \
                      depth_error_90_km:79-82 major_error_90_km:56-60 rms:31-35 phases:84-87 gap:94-96";
/// A GSE2 origin takes two lines.
const OF_GSE: [&str; 2] = [
    "time:1-21 latitude:26-33 longitude:35-43 depth_km:48-52 author:105-112 depth_flag:54-54 phases:57-60 gap:67-69",
    "rms:6-10 major_error_90_km:26-31 depth_error_90_km:50-54",
];
/// More are not read, so that the work on one event is bounded.
const MOST_MAGNITUDES: usize = 1000;

#[derive(Default)]
struct Draft<'a> {
    line: usize,
    title: &'a str,
    is_gse: bool,
    /// The line of an origin, and in GSE2 the one after it.
    origin: Vec<Card<'a>>,
    is_prime: bool,
    magnitudes: Vec<Card<'a>>,
}

/// Whether the header of a list of origins is that of GSE2, if a line is such a header.
fn is_gse(line: &str) -> Option<bool> {
    match words(Some(line).filter(|line| line.contains("Latitude"))?)[..] {
        ["Date", "Time", "Err", "RMS", "Latitude", "Longitude", "Smaj", "Smin", ..] => Some(false),
        ["Date", "Time", "Latitude", "Longitude", "Depth", "Ndef", "Nsta", "Gap", "Mag1", ..] => Some(true),
        _ => None,
    }
}

fn scan(lines: Lines<'_>, records: &mut Records<'_>) {
    let fields = [OF_ISF, OF_GSE[0], OF_GSE[1]].map(|list| Fields::new(list, 0));
    let (mut draft, mut section, mut is_old) = (None::<Draft<'_>>, "", false);
    for (number, line) in lines.chain([(0, "Event ")]) {
        let (card, header) = (Card(line), is_gse(line));
        let is_title = card.raw(1..=6).eq_ignore_ascii_case("event ");
        is_old = header.unwrap_or(is_old);
        // Without a title, a new header of origins starts an event.
        if is_title || header.is_some() && draft.as_ref().is_none_or(|draft| !draft.origin.is_empty()) {
            let title = if is_title { line[6..].trim() } else { "" };
            if let Some(done) = draft.replace(Draft { line: number, title, ..Draft::default() }) {
                let outcome = event(&done, &fields, records);
                records.finish(done.line, outcome);
            }
            section = "";
        }
        let Some(draft) = &mut draft else {
            records.stray(number, if line.starts_with(char::is_numeric) { line } else { "" });
            continue;
        };
        let is_origin = section.is_empty() && line.starts_with(char::is_numeric) && !draft.is_prime;
        let is_second = is_old && section.is_empty() && draft.origin.len() == 1 && line.starts_with(' ');
        let is_magnitude = section == "Magnitude" && draft.magnitudes.len() < MOST_MAGNITUDES;
        match line.split_ascii_whitespace().next().unwrap_or("(") {
            "(#PRIME)" => draft.is_prime = !draft.origin.is_empty(),
            comment if comment.starts_with('(') => {}
            name @ ("Magnitude" | "Sta" | "Net" | "Year" | "Effects" | "STOP") => section = name,
            // GSE2 may give the header of origins only once.
            date if is_origin && date.contains('/') => (draft.origin, draft.is_gse) = (vec![card], is_old),
            _ if is_second => draft.origin.push(card),
            _ => draft.magnitudes.extend(is_magnitude.then_some(card)),
        }
    }
}

fn event<'a>(draft: &Draft<'a>, fields: &[Fields; 3], records: &mut Records<'_>) -> Result<(), String> {
    let origin = *draft.origin.first().ok_or("the event has no origin")?;
    let id_at = |card: Card<'_>, at| words(card.raw(at..=at + 20)).first().map(|id| id.to_string());
    let candidate = |card: Card<'a>, scale: Columns, value: usize| {
        let is_own = draft.is_gse || id_at(card, 31) == id_at(origin, 129);
        Some(Candidate { value: card.number(value..=value + 3, 0)?, scale: card.text(scale), is_own })
    };
    let beside = [72, 83, 94].map(|at| candidate(origin, at..=at + 1, at + 2).filter(|_| draft.is_gse));
    let listed = draft.magnitudes.iter().map(|&card| candidate(card, 1..=5, 7));
    let candidates = Vec::from_iter(listed.chain(beside).flatten());
    if candidates.len() > 1 {
        records.warn(records.job.assumption(magnitude_order::ACCOUNT));
    }
    // The ISC's web page makes the id a link.
    let after_link = draft.title.strip_prefix('<').and_then(|link| Some(link.split_once('>')?.1));
    let title = after_link.unwrap_or(draft.title);
    let (id, region) = title.split_once([' ', '<']).unwrap_or((title, ""));
    let code = draft.origin.get(1).map_or(origin.text(116..=117), |second| second.text(109..=110));
    records.set_words("id region", &[id, region.trim_start_matches("/a>").trim()]);
    records.set("event_type", spelt_out_for_isc(code).unwrap_or(code));
    for (fields, &card) in fields[usize::from(draft.is_gse)..].iter().zip(&draft.origin) {
        fields.set(card, records);
    }
    let best = magnitude_order::best(candidates.iter().copied()).map(|best| candidates[best]);
    records.set_magnitude(best.map(|best| (best.value, best.scale)));
    records.set("magnitudes", magnitude_order::listing(candidates));
    Ok(())
}
