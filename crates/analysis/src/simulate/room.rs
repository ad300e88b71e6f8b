//! Refusing a simulation that memory cannot hold, as running short would abort the process.

use crate::Error;

/// At the peak, when the events are put in time order and named.
const BYTES_PER_EVENT: f64 = 200.0;
/// The models refuse larger counts themselves, on any machine, with their own limits.
const LARGEST_COUNT: f64 = 1e8;

pub(super) fn for_events(events: f64) -> Result<(), Error> {
    check("events", events, BYTES_PER_EVENT)
}

/// Refuses `count` things if the system will not grant their memory.
pub(super) fn check(things: &str, count: f64, bytes_each: f64) -> Result<(), Error> {
    // Memory that is reserved and never touched costs nothing.
    let fits = |count: f64| {
        let mut trial = Vec::<u8>::new();
        let is_granted = trial.try_reserve_exact((count * bytes_each) as usize).is_ok();
        std::hint::black_box(trial);
        is_granted
    };
    if count > LARGEST_COUNT || fits(count) {
        return Ok(());
    }
    let millions =
        (1..=(count / 1e6) as u32).rev().find(|&millions| fits(1e6 * f64::from(millions))).unwrap_or(0);
    Err(Error::unsuitable(format!(
        "{count:.0} {things} do not fit in memory; the limit here is about {millions} million"
    )))
}
