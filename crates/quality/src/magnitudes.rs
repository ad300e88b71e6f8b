//! Changes in which events are recorded, and in how they are measured.
//!
//! The mean of the smaller half of some magnitudes moves with their completeness, one for one. Unlike an estimate
//! of Mc it needs few events, and does not mind how they are rounded.

use std::collections::{BTreeMap, BTreeSet};

use seismetry_numeric::{commonest, counts, mean};

use crate::times::{date, days_between};
use crate::{Artefact, Flaw};

const MOST_PERIODS: usize = 20;
const FEWEST_PERIOD_EVENTS: usize = 100;
/// A smaller shift hides under the 0.2 that maximum curvature adds to Mc.
const LEAST_SHIFT: f64 = 0.25;
/// The events on each side of a large one that say what is usually recorded then.
const EVENTS_BESIDE: usize = 2_000;
const LARGE_EVENTS_TRIED: usize = 10;

/// An event that has a time and a magnitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measured<'a> {
    /// Its origin time.
    pub unix_micros: i64,
    /// Its magnitude.
    pub mag: f64,
    /// The type of that, such as `ML`.
    pub kind: Option<&'a str>,
}

/// Where the small magnitudes of some events lie.
#[derive(Clone, Copy)]
struct Floor {
    level: f64,
    /// The standard error of the level of a single event. That of n events is 1/√n of it.
    scatter: f64,
}

/// Changes of completeness and of magnitude type, and events missed after large ones. The events are in time order.
pub fn magnitude_artefacts(events: &[Measured<'_>]) -> Vec<Artefact> {
    let count = (events.len() / FEWEST_PERIOD_EVENTS).clamp(1, MOST_PERIODS);
    let periods =
        Vec::from_iter((0..count).map(|n| &events[n * events.len() / count..(n + 1) * events.len() / count]));
    let found = [changing_completeness(&periods), changing_type(&periods), incomplete_aftermath(events)];
    found.into_iter().flatten().collect()
}

/// Whether these magnitude types, one for each event, differ in more than their case.
pub fn mixed_magnitude_types<'a>(kinds: impl IntoIterator<Item = &'a str>) -> Option<Artefact> {
    let mut types = BTreeMap::new();
    for (kind, count) in counts(kinds) {
        *types.entry(kind.to_lowercase()).or_insert(0) += count;
    }
    let (all, usual): (usize, _) = (types.values().sum(), types.values().max()?);
    let (number, names) = (types.len(), commonest(&types));
    let message = format!("the magnitudes are of {number} types ({names}), whose scales may differ");
    (number > 1).then(|| Artefact::new(Flaw::MixedMagnitudeTypes, all - usual, all, message))
}

fn changing_completeness(periods: &[&[Measured<'_>]]) -> Option<Artefact> {
    let floors = Vec::from_iter(periods.iter().filter_map(|period| Some((floor(period)?, *period))));
    let by_level = |a: &&(Floor, _), b: &&(Floor, _)| a.0.level.total_cmp(&b.0.level);
    let (&(lowest, best), &(highest, worst)) =
        (floors.iter().min_by(by_level)?, floors.iter().max_by(by_level)?);
    // The range of 20 periods passes 5.5 standard errors once in a hundred times.
    let least_shift = LEAST_SHIFT.max(5.5 * lowest.scatter / (best.len() as f64).sqrt());
    let poorer = floors.iter().filter(|(floor, _)| floor.level - lowest.level >= least_shift);
    let events: usize = poorer.map(|(_, period)| period.len()).sum();
    let (shift, worst, best) = (highest.level - lowest.level, dates(worst), dates(best));
    let message = format!(
        "completeness changes: the smallest events recorded are {shift:.1} larger in magnitude {worst} than {best}"
    );
    let all = periods.iter().map(|period| period.len()).sum();
    (events > 0).then(|| Artefact::new(Flaw::ChangingCompleteness, events, all, message))
}

/// Two periods in each of which one type makes up most of the magnitudes.
fn changing_type(periods: &[&[Measured<'_>]]) -> Option<Artefact> {
    let leaders = Vec::from_iter(periods.iter().filter_map(|&period| {
        let kinds = counts(period.iter().filter_map(|event| event.kind));
        let (kind, count) = kinds.into_iter().max_by_key(|entry| entry.1)?;
        Some((kind, count, period))
    }));
    let ruled = leaders.iter().filter(|(_, count, period)| 3 * count >= 2 * period.len());
    let ruled = Vec::from_iter(ruled.map(|&(kind, _, period)| (kind, period)));
    let change = ruled.windows(2).rfind(|pair| !pair[0].0.eq_ignore_ascii_case(pair[1].0))?;
    let [(old, _), (new, period)] = change else { return None };
    let further = leaders.iter().map(|entry| entry.0);
    let further = further.filter(|kind| !kind.eq_ignore_ascii_case(old) && !kind.eq_ignore_ascii_case(new));
    let further = Vec::from_iter(BTreeSet::from_iter(further.map(|kind| kind.escape_debug().to_string())));
    let further = match further.is_empty() {
        true => String::new(),
        false => format!(", and at other times is {}", further.join(" or ")),
    };
    let message = format!(
        "the usual magnitude type changes from {} to {} by {}{further}; the scales may differ, and with them b and the \
         rates",
        old.escape_debug(),
        new.escape_debug(),
        date(period[period.len() / 2].unix_micros),
    );
    let others = ruled.iter().filter(|(kind, _)| !kind.eq_ignore_ascii_case(new));
    let events = others.map(|(_, period)| period.len()).sum();
    let all = periods.iter().map(|period| period.len()).sum();
    Some(Artefact::new(Flaw::ChangingMagnitudeType, events, all, message))
}

fn incomplete_aftermath(events: &[Measured<'_>]) -> Option<Artefact> {
    let mut largest = Vec::from_iter(0..events.len());
    let by_size = |&a: &usize, &b: &usize| events[b].mag.total_cmp(&events[a].mag).then(a.cmp(&b));
    if largest.len() > LARGE_EVENTS_TRIED {
        largest.select_nth_unstable_by(LARGE_EVENTS_TRIED, by_size);
        largest.truncate(LARGE_EVENTS_TRIED);
    }
    largest.sort_by(by_size);
    let missed =
        Vec::from_iter(largest.into_iter().filter_map(|index| Some((index, aftermath(events, index)?))));
    let &(index, (rise, _)) = missed.first()?;
    let others = if missed.len() > 1 { ", and likewise after other large events" } else { "" };
    let message = format!(
        "the catalogue is incomplete after the M {:.1} of {}: the smallest events recorded are at first {rise:.1} \
         larger in magnitude than usual{others}",
        events[index].mag,
        date(events[index].unix_micros),
    );
    let touched = missed.iter().map(|(_, (_, events))| events).sum::<usize>().min(events.len());
    Some(Artefact::new(Flaw::IncompleteAftermath, touched, events.len(), message))
}

/// How far the floor rises just after the event at `index`, and for how many events it stays up.
fn aftermath(events: &[Measured<'_>], index: usize) -> Option<(f64, usize)> {
    /// Coda waves hide small events for hours or days, not for longer.
    const LONGEST_DAYS: f64 = 10.0;
    let before =
        floor(&events[index.saturating_sub(EVENTS_BESIDE)..index]).filter(|_| index >= FEWEST_PERIOD_EVENTS);
    let after = floor(&events[index + 1..events.len().min(index + 1 + EVENTS_BESIDE)])?;
    let usual = before.filter(|before| before.level < after.level).unwrap_or(after);
    let rise = |count: usize| {
        let first = events.get(index + 1..index + 1 + count)?;
        let rise = floor(first)?.level - usual.level;
        let is_soon = days_between(events[index].unix_micros, first[count - 1].unix_micros) <= LONGEST_DAYS;
        (is_soon && rise >= LEAST_SHIFT.max(4.5 * usual.scatter / (count as f64).sqrt()))
            .then_some((rise, count))
    };
    let rises = Vec::from_iter([12, 25, 50, 100, 200, 400, 800, 1600].into_iter().filter_map(rise));
    Some((rises.first()?.0, rises.last()?.1))
}

fn floor(events: &[Measured<'_>]) -> Option<Floor> {
    let mut magnitudes = Vec::from_iter(events.iter().map(|event| event.mag));
    let half = Some(magnitudes.len() / 2).filter(|&half| half > 0)?;
    let (smaller, &mut middle, _) = magnitudes.select_nth_unstable_by(half, f64::total_cmp);
    let level = mean(smaller.iter().copied())?;
    // The variance of a mean that is trimmed at the median: that of the kept half, and that of the cut.
    let spread = mean(smaller.iter().map(|mag| (mag - level).powi(2)))?;
    Some(Floor { level, scatter: (2.0 * spread + (middle - level).powi(2)).sqrt() })
}

fn dates(period: &[Measured<'_>]) -> String {
    let [first, last] = [0, period.len() - 1].map(|index| date(period[index].unix_micros));
    if first == last { format!("on {first}") } else { format!("from {first} to {last}") }
}
