//! What the findings mean, in plain words.

use seismetry_sequences::{Company, Decay, Migration, SequenceKind, Zone};

use super::SequenceFindings;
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
                if let Some((mag, gap)) = found.aftershocks.largest_mag.zip(found.magnitude_gap) {
                    detail.push(format!("the largest aftershock, M {mag:.1}, is {gap:.1} smaller"));
                }
                let foreshocks = found.has_foreshocks().then(|| company(found.foreshocks));
                detail.extend(foreshocks.map(|events| format!("before it came {events}")));
                format!("{event} is a mainshock, with {} aftershocks", found.aftershocks.events)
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
        let doubt = found.doubt.clone().unwrap_or_default();
        Verdict::new(claim).with_detail(detail).at_most(found.confidence, doubt)
    }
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
