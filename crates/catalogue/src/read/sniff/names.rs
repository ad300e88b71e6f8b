//! What the names of columns mean.
//!
//! A name is known exactly (`Depth (km)`), or by its one telling word among others (`Depth of Hypocenter`).
//! The second kind is only a lead, which the column's values must bear out.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

use super::*;

/// Anything longer is a sentence.
pub(crate) const LONGEST_NAME: usize = 80;

/// Why a column has a role, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Basis {
    /// The user said so.
    Asked,
    /// Its name says UTC, which is better than any local time.
    Utc,
    Exact,
    /// Its name has other words, all harmless, or is told by its neighbours.
    Loose,
    /// Its name has unknown words, or says little, so the user should hear of its being taken.
    Guess,
    /// Its name is known, but its values do not suit it. It serves if nothing else does.
    Misfit,
}

/// What a name says of its column. Of two columns with one role, the lesser is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Meaning {
    pub(super) basis: Basis,
    pub(super) rank: usize,
    pub(super) role: Role,
}

impl Basis {
    pub(crate) fn of(self, role: Role) -> Option<Meaning> {
        Some(Meaning { basis: self, rank: 1000, role })
    }
}

/// The role of a name that is known exactly.
pub(crate) fn known_role(name: &str) -> Option<Role> {
    meaning(name).map(|meaning| meaning.role)
}

/// The role that a name may have, by any of its words.
pub(crate) fn likely_role(name: &str) -> Option<Role> {
    let name = Some(name).filter(|name| name.contains(char::is_alphabetic))?;
    meaning(name).or_else(|| loose_meaning(name)).map(|meaning| meaning.role)
}

/// The meaning of a name that is known exactly, with perhaps a unit or a zone after it.
pub(crate) fn meaning(name: &str) -> Option<Meaning> {
    let (stem, note) = split(name)?;
    let (role, position) = look_up(&stem)?;
    let basis = if is_utc(&note) || stem.contains("utc") { Basis::Utc } else { Basis::Exact };
    let is_in_other_unit = name.contains(['°', '%']) && !name.contains('9') || note.contains("deg");
    let needs_unit =
        lists(AXIS_ERRORS, &stem) || matches!(role, HorizontalError | DepthError) && is_in_other_unit;
    let needs_unit = needs_unit && length_unit(name).is_none();
    (!needs_unit).then_some(Meaning { basis, rank: 2 * position + usize::from(!note.is_empty()), role })
}

/// The meaning of a longer name, from its telling word.
pub(crate) fn loose_meaning(name: &str) -> Option<Meaning> {
    let all = words(Some(name).filter(|name| name.len() <= LONGEST_NAME)?);
    let is_unit = |word: &str| word.parse::<DepthUnit>().is_ok() || zone_hours(word).is_some();
    let telling =
        Vec::from_iter(all.iter().map(String::as_str).filter(|it| !lists(HARMLESS, it) && !is_unit(it)));
    let says_utc = all.iter().any(|word| is_utc(word));
    if let Some((role, rank)) = look_up(&telling.concat()).filter(|found| found.0 < EventType) {
        let basis = if says_utc { Basis::Utc } else { Basis::Loose };
        return Some(Meaning { basis, rank: rank + 100, role });
    }
    let is_elapsed = match &telling[..] {
        ["t" | "days" | "elapsed"] | ["elapsed", "time"] => true,
        ["t" | "time" | "elapsed", unit] | ["elapsed", "time", unit] => nanoseconds_in(unit).is_some(),
        _ => false,
    };
    if is_elapsed && all.iter().any(|word| nanoseconds_in(word).is_some()) {
        return Basis::Loose.of(Time);
    }
    let unknown_words = telling.len() + usize::from(!says_utc);
    subject(name).map(|role| Meaning { basis: Basis::Guess, rank: unknown_words, role })
}

/// The one quantity that a name speaks of, unless it is an error, a count or the like.
fn subject(name: &str) -> Option<Role> {
    // Short names mean too many things, and East Asian ones have no spaces between their words.
    let is_long = |known: &str| known.len() > 3 && !lists("origin data dept prof epoch east north", known);
    let (words, is_unspaced) = (words(name), |text: &str| text.contains(|c| c > '\u{3000}'));
    let spaced = words.iter().filter(|word| is_long(word) || lists("lat lon lng dep mag tvd", word));
    let is_in = |known: &str| is_unspaced(known) && words.iter().any(|word| word.contains(known));
    let inside = NAMES.iter().filter(|(_, names)| is_unspaced(name) && names.split(' ').any(is_in));
    let named = spaced.filter_map(|word| Some(look_up(word)?.0)).chain(inside.map(|(role, _)| *role));
    let is_value =
        |role: &Role| matches!(role, Time | Date | Latitude | Longitude | X | Y | Depth | Magnitude);
    match Vec::from_iter(BTreeSet::from_iter(named.filter(is_value)))[..] {
        [role] | [role @ Time, Date, ..] => Some(role).filter(|_| !is_impostor(name)),
        _ => None,
    }
}

/// Whether a name is that of an error, a count, a class or the like.
pub(crate) fn is_impostor(name: &str) -> bool {
    words(name).iter().any(|word| lists(IMPOSTORS, word) || word.contains("誤差") || word.contains("误差"))
}

/// Whether a name is that of a height.
pub(crate) fn is_height(name: &str) -> bool {
    words(name).iter().any(|word| lists(HEIGHTS, word)) && !is_impostor(name) && subject(name).is_none()
}

/// The kind of magnitude in a name such as `ML`, `mag_Mw` or `Local Magnitude`, after its rank among the kinds.
pub(super) fn magnitude_scale(name: &str) -> Option<(usize, String)> {
    let is_general = |word: &str| look_up(word).is_some_and(|found| found.0 == Magnitude) && word != "m";
    let ranked = |scale: &str| {
        let mut known = MAGNITUDE_SCALES.split(' ').chain(RARE_SCALES.split(' '));
        Some((known.position(|known| known.eq_ignore_ascii_case(scale))?, scale.to_owned()))
    };
    let mut parts = Vec::from_iter(name.split(|c: char| !c.is_alphanumeric()));
    parts.retain(|part| !part.is_empty() && !is_general(&key(part)));
    let after =
        |start: &str| ranked(parts[0].get(start.len()..).filter(|_| key(parts[0]).starts_with(start))?);
    ["", "mag", "magnitude"].into_iter().filter(|_| parts.len() == 1).find_map(after).or_else(|| {
        let words = words(name);
        let (word, scale) = SCALE_WORDS
            .split(' ')
            .flat_map(|it| it.split_once('='))
            .find(|it| words.contains(&it.0.into()))?;
        let is_own = words.iter().all(|other| other == word || !lists(IMPOSTORS, other));
        ranked(scale).filter(|_| is_own && words.iter().any(|word| is_general(word)))
    })
}

/// The role of a name such as `mm` or `s`, which only the columns beside it can tell.
pub(crate) fn role_after(before: Option<Role>, name: &str, next: &str) -> Option<Role> {
    let next = key(next);
    let is_minute = lists("m mm", &next) || known_role(&next) == Some(Minute);
    Some(match (before, key(name).as_str()) {
        (_, "y") if lists("m mo mm", &next) && before != Some(X) => Year,
        (_, "years") if next.starts_with("mon") => Year,
        (Some(Year), "months") => Month,
        (Some(Month), "days") => Day,
        (Some(Hour), "m" | "mm") => Minute,
        (Some(Year), "m" | "mn") if lists("d dd dy day", &next) => Month,
        (_, "mm") => Month,
        (Some(Month), "d") => Day,
        (Some(Day | Date), hour) if lists("h hora heure ora saat jam", hour) && is_minute => Hour,
        (Some(Minute), "s") => Second,
        (Some(Second), "ms") => Millisecond,
        (Some(Latitude), "latmin" | "latm") => LatitudeMinutes,
        (Some(Longitude), "lonmin" | "lonm" | "longmin") => LongitudeMinutes,
        _ => return None,
    })
}

fn is_utc(word: &str) -> bool {
    matches!(word, "utc" | "gmt" | "ut")
}

/// Parts a name into a known stem and the rest.
fn split(name: &str) -> Option<(String, String)> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    let whole = key(name);
    let last_word = key(name.rsplit(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty())?);
    // A unit is no part of a name: `X (m)` is not Kandilli's `xM`.
    let ends_in_unit = last_word != whole && last_word.parse::<DepthUnit>().is_ok();
    if look_up(&whole).is_some_and(|(role, _)| !ends_in_unit || role < Latitude) {
        return Some((whole, String::new()));
    }
    if let Some((stem, note)) = name.split_once(['(', '[', '/', '（']) {
        let (stem, note) = (key(stem), key(note));
        let is_error = ["err", "unc", "sigma", "std"].iter().any(|word| note.contains(word));
        // An error may say that it is one standard deviation.
        if look_up(&stem).is_some_and(|(role, _)| !is_error || role > EventType && !note.contains(['2', '3']))
        {
            return Some((stem, note));
        }
    }
    // A single letter counts only as a word of its own: `depth_m`, but not `latm` or `types`.
    let mut suffixes =
        SUFFIXES.split_ascii_whitespace().filter(|suffix| suffix.len() > 1 || *suffix == last_word);
    suffixes.find_map(|suffix| {
        let stem = whole.strip_suffix(suffix)?;
        let stem = [stem, stem.trim_end_matches("in")].into_iter().find(|stem| look_up(stem).is_some())?;
        Some((stem.to_owned(), suffix.to_owned()))
    })
}

fn look_up(key: &str) -> Option<(Role, usize)> {
    static ROLES: LazyLock<HashMap<&str, (Role, usize)>> = LazyLock::new(|| {
        let ranked = |&(role, names): &(Role, &'static str)| {
            names.split_ascii_whitespace().enumerate().map(move |(position, name)| (name, (role, position)))
        };
        NAMES.iter().chain(&[(HorizontalError, AXIS_ERRORS)]).flat_map(ranked).collect()
    });
    ROLES.get(key).copied()
}

/// Whether a name is that of the error along one axis of the map.
pub(crate) fn is_axis_error(name: &str) -> bool {
    split(name).is_some_and(|(stem, _)| lists(AXIS_ERRORS, &stem))
}

/// Whether a name is that of the magnitude, or of one kind of it.
pub(crate) fn is_magnitude(name: &str) -> bool {
    likely_role(name) == Some(Magnitude) || magnitude_scale(name).is_some()
}

/// The column that a user means by a name, in any spelling, or by a number from 1.
pub(crate) fn find_column(names: &[String], wanted: &str) -> Option<usize> {
    let alike = || names.iter().position(|name| !key(name).is_empty() && key(name) == key(wanted));
    let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&n| n < names.len());
    names.iter().position(|name| name == wanted).or_else(alike).or_else(by_number)
}

/// What a column without a name is called.
pub(crate) fn unnamed(column: usize) -> String {
    format!("column_{}", column + 1)
}
