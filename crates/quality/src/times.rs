//! Gaps in the record, times without a clock, and events that are listed more than once.

use jiff::SignedDuration;
use jiff::civil::DateTime;
use seismetry_numeric::significant;

use crate::{Artefact, Flaw};

/// The waits on each side of a gap that say what is usual there.
const WAITS_BESIDE: usize = 500;
const FEWEST_WAITS_BESIDE: usize = 20;
/// A gap is this many times the fifth longest wait on either side. For independent events that is 18 mean
/// waits, and the longest of a million is about 14.
const GAP_OVER_LONG_WAITS: f64 = 4.0;
/// A shorter gap takes too little of the record to matter.
const LEAST_GAP_SHARE: f64 = 0.005;

/// Gaps in the record, and times without a clock. The times are in order.
pub fn time_artefacts(unix_micros: &[i64]) -> Vec<Artefact> {
    gaps(unix_micros).into_iter().chain(whole_days(unix_micros)).collect()
}

pub(crate) fn days_between(earlier_micros: i64, later_micros: i64) -> f64 {
    later_micros.saturating_sub(earlier_micros) as f64 / 86_400e6
}

/// The day, as in 1992-06-28.
pub(crate) fn date(unix_micros: i64) -> jiff::civil::Date {
    const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
    EPOCH.saturating_add(SignedDuration::from_micros(unix_micros)).date()
}

fn gaps(unix_micros: &[i64]) -> Option<Artefact> {
    // Events at one instant, as with whole days, are one sign of life.
    let mut times = unix_micros.to_vec();
    times.dedup();
    let waits = Vec::from_iter(times.windows(2).map(|pair| days_between(pair[0], pair[1])));
    let record_days: f64 = waits.iter().sum();
    let long_wait = |side: &[f64]| {
        let mut side = side.to_vec();
        (side.len() >= FEWEST_WAITS_BESIDE).then(|| *side.select_nth_unstable_by(4, |a, b| b.total_cmp(a)).1)
    };
    // The few waits of a short side may all be short by chance.
    let is_gap = |&index: &usize| {
        let before = &waits[index.saturating_sub(WAITS_BESIDE)..index];
        let after = &waits[index + 1..waits.len().min(index + 1 + WAITS_BESIDE)];
        let leeway = (WAITS_BESIDE as f64).ln() / (before.len().max(after.len()) as f64 / 2.0).ln();
        let usual = long_wait(before).zip(long_wait(after)).map(|(before, after)| before.max(after));
        usual.is_some_and(|usual| waits[index] > GAP_OVER_LONG_WAITS * leeway * usual)
    };
    let long = (0..waits.len()).filter(|&index| waits[index] >= LEAST_GAP_SHARE * record_days);
    let gaps = Vec::from_iter(long.filter(is_gap));
    let &longest = gaps.iter().max_by(|&&a, &&b| waits[a].total_cmp(&waits[b]))?;
    let message = format!(
        "there is a gap of {} days with no events after {}{}; the network was down, or the activity stopped",
        significant(waits[longest], 2),
        date(times[longest]),
        if gaps.len() > 1 { format!(", the longest of {}", gaps.len()) } else { String::new() },
    );
    let share = gaps.iter().map(|&index| waits[index]).sum::<f64>() / record_days;
    Some(Artefact { flaw: Flaw::Gaps, events: 0, share, message })
}

/// Whether many of these times, which are in order, are further solutions of the event before.
///
/// Solutions of one event lie a second or two apart, where waits are otherwise rarer than those of the next two
/// minutes, even among aftershocks.
pub fn repeated_solutions(unix_micros: &[i64]) -> Option<Artefact> {
    const SAME_S: f64 = 2.0;
    const SOON_S: f64 = 130.0;
    const LEAST_SHARE: f64 = 0.05;
    const HOUR_MICROS: i64 = 3_600_000_000;
    let (mut same, mut soon, mut later) = (0, 0, 0);
    // Equal times on the hour are more likely to be rounded.
    for pair in unix_micros.windows(2).filter(|pair| pair[1] % HOUR_MICROS != 0) {
        match 86_400.0 * days_between(pair[0], pair[1]) {
            ..SAME_S => same += 1,
            ..SOON_S => soon += 1,
            _ => later += 1,
        }
    }
    let all = unix_micros.len();
    // In a laboratory nearly all waits are short.
    let stands_out = same >= 10 && same > 3 * soon && later > 3 * soon && 5 * later > same;
    (stands_out && same as f64 >= LEAST_SHARE * all as f64).then(|| {
        let message = format!(
            "{same} of {all} events come within {SAME_S} s of the one before, and look like further solutions of it; \
             keep one row for each event"
        );
        Artefact::new(Flaw::RepeatedSolutions, same, all, message)
    })
}

/// A file in local time, or one that puts unknown times at noon, has them on another hour than midnight.
fn whole_days(unix_micros: &[i64]) -> Option<Artefact> {
    const HALF_HOUR_MICROS: i64 = 1_800_000_000;
    let mut counts = [0; 48];
    for micros in unix_micros.iter().filter(|&micros| micros % HALF_HOUR_MICROS == 0) {
        counts[(micros / HALF_HOUR_MICROS).rem_euclid(48) as usize] += 1;
    }
    let all = unix_micros.len();
    // An hour other than midnight or noon may be that of scheduled blasts, and takes more events.
    let one_in = |half_hour: usize| if half_hour.is_multiple_of(24) { 5 } else { 2 };
    let (half_hour, events) = counts.into_iter().enumerate().max_by_key(|&(_, events)| events)?;
    if events < 5 || one_in(half_hour) * events < all {
        return None;
    }
    let message = format!(
        "{events} of {all} times are whole days, so the order of events within a day, and the waits between them, are \
         not known"
    );
    Some(Artefact::new(Flaw::WholeDays, events, all, message))
}
