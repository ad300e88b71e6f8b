//! Which of an event's magnitudes to take, when its file prefers none.

use super::sniff::MAGNITUDE_SCALES;
use super::words::lists;

/// From here up, mb, ML and the duration magnitudes fall short of an earthquake's size, and Ms does not yet.
const SATURATED_FROM: f64 = 6.0;

/// One of an event's magnitudes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate<'a> {
    pub(super) value: f64,
    pub(super) scale: &'a str,
    /// Whether it belongs to the origin that was taken.
    pub(super) is_own: bool,
}

/// The position of the best: a moment magnitude, else an Ms of 6 or more, else one of the event's own origin.
/// Among equals the order is ML, Mj, Md, mb, Ms, and then that of the file.
pub(super) fn best<'a>(candidates: impl IntoIterator<Item = Candidate<'a>>) -> Option<usize> {
    let order = |candidate: Candidate<'_>| {
        let rank = MAGNITUDE_SCALES.split(' ').position(|known| known.eq_ignore_ascii_case(candidate.scale));
        let tier = match candidate {
            Candidate { value, .. } if value.is_nan() => 3,
            Candidate { scale, .. } if is_moment(scale) => 0,
            Candidate { scale, value, .. } if is_large_ms(scale, value) => 1,
            _ => 2,
        };
        (tier, !candidate.is_own, rank.unwrap_or(usize::MAX))
    };
    let best = candidates.into_iter().map(order).enumerate().min_by_key(|(_, order)| *order);
    best.map(|(position, _)| position)
}

/// What to tell the user if [`best`] had to choose.
pub(super) const ACCOUNT: &str = "where an event has several magnitudes and none is preferred, took Mw, else an Ms \
                                  of 6 or more, else the first of ML, Md, mb and Ms that its own origin has";

/// Whether a magnitude of the kind `first` should give way to this later one.
pub(super) fn is_saturated_beside(first: &str, scale: &str, value: f64) -> bool {
    is_large_ms(scale, value) && lists("ml mlv mlh md mc mb", &first.to_ascii_lowercase())
}

/// All of an event's magnitudes in one cell, so that the choice loses none.
pub(super) fn listing<'a>(candidates: impl IntoIterator<Item = Candidate<'a>>) -> String {
    let each =
        candidates.into_iter().map(|one| format!("{} {}", one.scale, one.value).trim_start().to_owned());
    each.collect::<Vec<_>>().join("; ")
}

fn is_moment(scale: &str) -> bool {
    lists("mw mww mwc mwb mwr mwdef", &scale.to_ascii_lowercase())
}

fn is_large_ms(scale: &str, value: f64) -> bool {
    value >= SATURATED_FROM && lists("ms msz ms_20 ms20 ms_bb", &scale.to_ascii_lowercase())
}
