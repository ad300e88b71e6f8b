//! What the names of columns mean.
//!
//! A name is known exactly (`Depth (km)`), or by its one telling word among others (`Depth of Hypocenter`).
//! The second kind is only a lead: `recognise` checks it against the column's values.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::spelling::{key, words};
use super::units::seconds_in;
use super::vocabulary::{
    HARMLESS, HEIGHTS, IMPOSTORS, MAGNITUDE_SCALES, NAMES, RARE_SCALES, SCALE_WORDS, SUFFIXES, lists,
};
use super::{DepthUnit, Role};
use crate::time_text::zone_hours;

/// Anything longer is a sentence.
pub(super) const LONGEST_NAME: usize = 80;

/// What a name says of its column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Meaning {
    pub(super) role: Role,
    /// Of two columns with one role, the one of lower rank is taken.
    pub(super) rank: usize,
}

/// The rank of a name whose other words are all harmless.
pub(super) const LIKELY: usize = 2000;
/// The rank from which a name has unknown words too, so that the user should hear of its being taken.
pub(super) const POSSIBLE: usize = 3000;

/// The meaning of a name that is known exactly, with perhaps a unit or a zone after it.
pub(super) fn meaning(name: &str) -> Option<Meaning> {
    let (stem, note) = split(name)?;
    let (role, position) = look_up(&stem)?;
    let rank = if is_utc(&note) { position } else { 100 + 2 * position + usize::from(!note.is_empty()) };
    Some(Meaning { role, rank })
}

/// The meaning of a longer name, from its telling word.
pub(super) fn loose_meaning(name: &str) -> Option<Meaning> {
    let all = words(Some(name).filter(|name| name.len() <= LONGEST_NAME)?);
    let is_harmless = |word: &str| {
        lists(HARMLESS, word)
            || word.parse::<DepthUnit>().is_ok()
            || zone_hours(word).is_some()
            || lists("yyyy yy dd hh ss", word)
    };
    let telling: Vec<&str> = all.iter().map(String::as_str).filter(|word| !is_harmless(word)).collect();
    // A time in UTC is better than any local one.
    let says_utc = all.iter().any(|word| is_utc(word));
    if let Some((role, position)) = look_up(&telling.concat()).filter(|found| found.0 != Role::EventType) {
        return Some(Meaning { role, rank: position + if says_utc { 50 } else { LIKELY } });
    }
    let is_elapsed = match &telling[..] {
        ["t" | "days" | "elapsed"] | ["elapsed", "time"] => true,
        ["t" | "time" | "elapsed", unit] | ["elapsed", "time", unit] => seconds_in(unit).is_some(),
        _ => false,
    };
    if is_elapsed && all.iter().any(|word| seconds_in(word).is_some()) {
        return Some(Meaning { role: Role::Time, rank: LIKELY + 100 });
    }
    let unknown_words = telling.len().saturating_sub(1) + usize::from(!says_utc);
    subject(name).map(|role| Meaning { role, rank: POSSIBLE + unknown_words })
}

/// The one quantity that a name speaks of, unless it is an error, a count or the like.
pub(super) fn subject(name: &str) -> Option<Role> {
    use Role::{Date, Depth, Latitude, Longitude, Magnitude, Time, X, Y};
    let words = words(name);
    if is_impostor(name) {
        return None;
    }
    // Short names mean too many things, and East Asian ones have no spaces between their words.
    let is_in = |known: &str| match known.starts_with(|c| c > '\u{3000}') {
        true => words.iter().any(|word| word.contains(known)),
        false => {
            (known.len() > 3 || lists("lat lon lng dep mag tvd", known)) && words.iter().any(|w| w == known)
        }
    };
    let is_telling = |known: &&str| !lists("origin data dept prof epoch east north", known);
    let mut roles = NAMES
        .iter()
        .filter(|(role, _)| matches!(role, Time | Date | Latitude | Longitude | X | Y | Depth | Magnitude))
        .filter(|(_, names)| names.split_ascii_whitespace().filter(is_telling).any(is_in))
        .map(|(role, _)| *role);
    match (roles.next(), roles.next()) {
        (Some(Time), Some(Date)) => Some(Time),
        (role, None) => role,
        _ => None,
    }
}

/// Whether a name is that of an error, a count, a class or the like.
pub(super) fn is_impostor(name: &str) -> bool {
    words(name).iter().any(|word| lists(IMPOSTORS, word)) || name.contains("誤差") || name.contains("误差")
}

/// Whether a name is that of a height.
pub(super) fn is_height(name: &str) -> bool {
    words(name).iter().any(|word| lists(HEIGHTS, word)) && !is_impostor(name) && subject(name).is_none()
}

/// One kind of magnitude that a column is named for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NamedScale {
    pub(super) is_rare: bool,
    rank: usize,
    pub(super) name: String,
}

/// The kind of magnitude in a name such as `ML`, `mag_Mw` or `Local Magnitude`.
pub(super) fn magnitude_scale(name: &str) -> Option<NamedScale> {
    let is_magnitude =
        |word: &str| look_up(word).is_some_and(|found| found.0 == Role::Magnitude) && word != "m";
    let parts = name.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty());
    let others: Vec<_> = parts.filter(|part| !is_magnitude(&key(part))).collect();
    let spelt_out = || {
        let words = words(name);
        let named = SCALE_WORDS.into_iter().find(|(word, _)| words.iter().any(|other| other == word))?;
        let has_magnitude = words.iter().any(|word| is_magnitude(word));
        (has_magnitude && words.iter().all(|word| word == named.0 || !lists(IMPOSTORS, word)))
            .then_some(named.1)
    };
    let ranked = |scale: &str| {
        let position = |list: &str| list.split(' ').position(|known| known.eq_ignore_ascii_case(scale));
        let common = position(MAGNITUDE_SCALES);
        let rank = common.or_else(|| position(RARE_SCALES))?;
        Some(NamedScale { is_rare: common.is_none(), rank, name: scale.to_owned() })
    };
    let after = |word: &str, prefix: &str| {
        let (start, rest) = word.split_at_checked(prefix.len())?;
        ranked(rest).filter(|_| start.eq_ignore_ascii_case(prefix))
    };
    let bare = match others[..] {
        [word] => ["", "mag", "magnitude"].into_iter().find_map(|prefix| after(word, prefix)),
        _ => None,
    };
    bare.or_else(|| ranked(spelt_out()?))
}

/// What a name adds to its stem, such as `km` in `Depth (km)`.
pub(super) fn note(name: &str) -> String {
    let last_word = || name.rsplit_once(['_', ' ', '(', '[', '/']).map(|(_, word)| key(word));
    split(name).map(|(_, note)| note).or_else(last_word).unwrap_or_default()
}

/// The role of a name such as `mm` or `s`, which only the columns beside it can tell.
pub(super) fn role_after(before: Option<Role>, name: &str, next: &str) -> Option<Role> {
    let next = key(next);
    Some(match (before, key(name).as_str()) {
        (_, "y") if lists("m mo mm", &next) && before != Some(Role::X) => Role::Year,
        (_, "years") if next.starts_with("mon") => Role::Year,
        (Some(Role::Year), "months") => Role::Month,
        (Some(Role::Month), "days") => Role::Day,
        (Some(Role::Hour), "m" | "mm") => Role::Minute,
        (Some(Role::Year), "m" | "mn") if lists("d dd dy day", &next) => Role::Month,
        (_, "mm") => Role::Month,
        (Some(Role::Month), "d") => Role::Day,
        (Some(Role::Day | Role::Date), "h" | "hora" | "heure" | "ora" | "saat" | "jam")
            if lists("m mm mi mn min minute minutes minuto minutos minuti dakika menit", &next) =>
        {
            Role::Hour
        }
        (Some(Role::Minute), "s") => Role::Second,
        (Some(Role::Latitude), "latmin" | "latm") => Role::LatitudeMinutes,
        (Some(Role::Longitude), "lonmin" | "lonm" | "longmin") => Role::LongitudeMinutes,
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
    if look_up(&whole).is_some() {
        return Some((whole, String::new()));
    }
    if let Some((stem, note)) = name.split_once(['(', '[', '/', '（']) {
        let (stem, note) = (key(stem), key(note));
        let is_error = ["err", "unc", "sigma", "std"].iter().any(|word| note.contains(word));
        if look_up(&stem).is_some() && !is_error {
            return Some((stem, note));
        }
    }
    // A single letter counts only as a word of its own: `depth_m`, but not `latm` or `types`.
    let last_word = key(name.rsplit(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty())?);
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
        NAMES.iter().flat_map(ranked).collect()
    });
    ROLES.get(key).copied()
}
