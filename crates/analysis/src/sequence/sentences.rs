//! What the findings mean, in plain words.

use seismetry_sequences::{Cause, Company, Decay, Drift, Migration, SequenceKind, Zone};

use super::{Parent, SequenceFindings};
use crate::text::{counted, date, from_to, significant, within};
use crate::{Explain, Topic, Verdict};

impl Explain for SequenceFindings {
    const TOPIC: Topic = Topic {
        heading: "Sequence",
        question: "what kind of sequence this is",
        fewest_events: 50,
        figures: &["magnitude-time", "rate", "distance-time"],
        caveats: &[
            "The kind describes the events so far, and is no forecast: a larger event would turn them into foreshocks.",
            "Errors of location widen the zone, and a network that grows can look like migration.",
        ],
        citation: "The Omori-Utsu law by maximum likelihood, after Ogata (1983); the front of diffusion after \
                   Shapiro et al. (1997).",
    };

    fn verdict(&self) -> Verdict {
        let (found, main) = (&self.anatomy, &self.mainshock);
        let event = format!("the M {:.1} of {}", main.mag, date(main.time));
        let mut detail = Vec::new();
        let claim = match found.kind {
            SequenceKind::MainshockAftershock => {
                detail.extend(found.omori.map(decay));
                detail.extend(
                    self.other_mainshocks().map(|events| format!("the rate also decays from {events}")),
                );
                if let Some((mag, gap)) = found.aftershocks.largest_mag.zip(found.magnitude_gap) {
                    detail.push(format!("the largest aftershock, M {mag:.1}, is {gap:.1} smaller"));
                }
                let foreshocks = found.has_foreshocks().then(|| company(found.foreshocks));
                detail.extend(foreshocks.map(|events| format!("before it came {events}")));
                let aftershocks = found.aftershocks.events;
                match main.is_selected {
                    true => format!("{event} is a mainshock, with {aftershocks} aftershocks"),
                    false => {
                        format!("{aftershocks} events are aftershocks of {event}, which is not among them")
                    }
                }
            }
            SequenceKind::Swarm => {
                detail.push(found.evidence.join("; "));
                let (events, start, end) = (self.sequence_events, date(self.start), date(self.end));
                format!("the {events} events from {start} to {end} are a swarm, whose largest is {event}")
            }
            _ => String::new(),
        };
        let events = if found.kind == SequenceKind::Swarm { "its events" } else { "the early aftershocks" };
        detail.extend(found.zone.map(|extent| format!("{events} cover {}", zone(extent))));
        detail.extend(found.migration.as_ref().filter(|moves| moves.spreads).map(migration));
        detail.extend(self.drifts().into_iter().flatten().filter(|drift| drift.0).map(|drift| drift.1));
        let doubt = found.doubt.clone().unwrap_or_default();
        Verdict::new(claim).with_detail(detail).at_most(found.confidence, doubt)
    }
}

impl SequenceFindings {
    /// The events besides the mainshock that have aftershocks of their own.
    pub(super) fn other_mainshocks(&self) -> Option<String> {
        let named = |(parent, cause): (&Parent, &Cause)| {
            let side = if cause.days < 0.0 { "earlier" } else { "later" };
            format!("an M {:.1} {} {side} (id {})", cause.mag, duration(cause.days), parent.event.id)
        };
        let all = self.mainshocks.iter().zip(&self.anatomy.causes);
        let others =
            Vec::from_iter(all.filter(|(_, cause)| cause.index != self.anatomy.mainshock).map(named));
        (!others.is_empty()).then(|| others.join(", and "))
    }

    /// Whether the events move along strike and in depth, and how.
    pub(super) fn drifts(&self) -> [Option<(bool, String)>; 2] {
        let moves = self.anatomy.migration.as_ref();
        let azimuth_deg = self.anatomy.zone.and_then(|zone| zone.azimuth_deg).unwrap_or(0.0);
        let ways = [azimuth_deg, azimuth_deg + 180.0].map(|azimuth| format!("towards {azimuth:.0}°"));
        [
            moves.and_then(|moves| Some(drift(moves.along_strike.as_ref()?, "along strike", ways))),
            moves.and_then(|moves| {
                Some(drift(moves.in_depth.as_ref()?, "in depth", ["down", "up"].map(String::from)))
            }),
        ]
    }
}

/// `ways` are those of a positive and of a negative shift.
fn drift(drift: &Drift, line: &str, ways: [String; 2]) -> (bool, String) {
    let (km, way) = (significant(drift.shift_km.abs(), 2), &ways[usize::from(drift.shift_km < 0.0)]);
    let [first, last] = [drift.runs.first(), drift.runs.last()];
    let days = duration(first.zip(last).map_or(0.0, |(first, last)| last.0 - first.0));
    let [from, to] = [first, last].map(|run| significant(run.map_or(0.0, |run| run.1[2] - run.1[0]), 2));
    let words = match (drift.moves, drift.widens) {
        (true, true) => format!("the events move {km} km {way} in {days}, and spread from {from} to {to} km"),
        (true, false) => format!("the events move {km} km {way} in {days}"),
        (false, true) => format!("the events spread from {from} to {to} km {line} in {days}"),
        (false, false) => "no steady movement".into(),
    };
    (drift.moves || drift.widens, words)
}

fn decay(fit: Decay) -> String {
    let p = format!("{:.2}{}", fit.p, within(Some(fit.p_interval)));
    let [start, end] = [fit.start_days, fit.end_days].map(duration);
    format!("the rate from magnitude {} up decays with p = {p}, between {start} and {end} after it", fit.mc)
}

/// A length of time, in the unit that suits it.
pub(super) fn duration(days: f64) -> String {
    let (per_day, unit) = match days.abs() * 1440.0 {
        ..2.0 => (86_400.0, "seconds"),
        ..120.0 => (1440.0, "minutes"),
        ..2880.0 => (24.0, "hours"),
        _ => (1.0, "days"),
    };
    format!("{} {unit}", significant(days.abs() * per_day, 2))
}

pub(super) fn company(events: Company) -> String {
    let Some((mag, days)) = events.largest_mag.zip(events.largest_days) else { return "none".into() };
    let all = format!("{} in {}", counted(events.events, "event", "events"), duration(events.days));
    let side = if days < 0.0 { "earlier" } else { "later" };
    format!("{all}, the largest an M {mag:.1} {} {side}", duration(days))
}

pub(super) fn zone(zone: Zone) -> String {
    let along = zone.azimuth_deg.map(|azimuth| format!(" along {azimuth:.0}°"));
    let deep = zone.depth_km.map(|km| format!(", {} km deep", from_to(km, 2)));
    let [length, width] = [zone.length_km, zone.width_km].map(|km| significant(km, 2));
    format!("{length} by {width} km{}{}", along.unwrap_or_default(), deep.unwrap_or_default())
}

pub(super) fn migration(moves: &Migration) -> String {
    let [first, last] =
        [moves.front.first(), moves.front.last()].map(|run| significant(run.map_or(0.0, |run| run.1), 2));
    let front = format!("the front moves out from {first} to {last} km");
    match moves.diffusivity_m2_per_s {
        _ if !moves.spreads => "the front does not move out steadily".into(),
        None => front,
        Some(rate) => format!("{front}, as diffusion at about {} m²/s would", significant(rate, 2)),
    }
}
