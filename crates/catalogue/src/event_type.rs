//! What the agencies' event types mean.

/// What is known of an event from its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nature {
    Earthquake,
    NotEarthquake,
    Unknown,
}

use Nature::{Earthquake, NotEarthquake, Unknown};

/// Each QuakeML 1.2 type, with the other words and SeisComP's, the ANSS's and the ISC's codes for it.
const TYPES: &[(&str, Nature, &[&str])] = &[
    (
        "earthquake",
        Earthquake,
        &["eq", "le", "re", "ts", "ke", "se", "fe", "de", "lp", "vt", "tectonic", "quake"],
    ),
    ("induced or triggered event", Earthquake, &["induced", "induced earthquake", "triggered", "ki", "si"]),
    ("reservoir loading", Earthquake, &[]),
    ("fluid injection", Earthquake, &[]),
    ("fluid extraction", Earthquake, &[]),
    ("not reported", Unknown, &["unknown", "uk"]),
    ("other event", Unknown, &["other", "ot"]),
    ("anthropogenic event", Unknown, &[]),
    ("not existing", NotEarthquake, &["duplicate", "deleted", "st"]),
    ("quarry blast", NotEarthquake, &["qb", "quarry"]),
    ("explosion", NotEarthquake, &["ex", "blast", "artillery strike", "bomb detonation"]),
    ("chemical explosion", NotEarthquake, &["kh"]),
    ("controlled explosion", NotEarthquake, &["sh", "shot"]),
    ("experimental explosion", NotEarthquake, &["kx", "sx"]),
    ("mining explosion", NotEarthquake, &["km", "sm"]),
    ("nuclear explosion", NotEarthquake, &["nt", "kn", "nuclear test"]),
    ("accidental explosion", NotEarthquake, &[]),
    ("industrial explosion", NotEarthquake, &[]),
    ("road cut", NotEarthquake, &[]),
    ("blasting levee", NotEarthquake, &[]),
    ("rock burst", NotEarthquake, &["rockburst", "kr", "sr"]),
    ("collapse", NotEarthquake, &[]),
    ("cavity collapse", NotEarthquake, &[]),
    ("mine collapse", NotEarthquake, &[]),
    ("building collapse", NotEarthquake, &["bc"]),
    ("crash", NotEarthquake, &["rocket impact"]),
    ("plane crash", NotEarthquake, &[]),
    ("train crash", NotEarthquake, &[]),
    ("boat crash", NotEarthquake, &[]),
    ("atmospheric event", NotEarthquake, &["rocket", "rocket launch", "moving aircraft"]),
    ("sonic boom", NotEarthquake, &["sn", "sonic", "sonicboom"]),
    ("sonic blast", NotEarthquake, &[]),
    ("acoustic noise", NotEarthquake, &[]),
    ("thunder", NotEarthquake, &["th"]),
    ("avalanche", NotEarthquake, &[]),
    ("snow avalanche", NotEarthquake, &[]),
    ("debris avalanche", NotEarthquake, &["lahar"]),
    ("hydroacoustic event", NotEarthquake, &[]),
    ("ice quake", NotEarthquake, &["icequake", "calving", "frost quake"]),
    ("slide", NotEarthquake, &[]),
    ("landslide", NotEarthquake, &["ls", "submarine landslide"]),
    ("rockslide", NotEarthquake, &["rs", "rock slide", "rockfall", "volcanic rockfall"]),
    ("meteorite", NotEarthquake, &["mi", "meteor", "meteor impact"]),
    (
        "volcanic eruption",
        NotEarthquake,
        &["eruption", "pyroclastic flow", "volcanic tremor", "tremor pulse"],
    ),
];

/// The QuakeML type that an agency's type stands for, and what it says of the event.
pub(crate) fn interpret(event_type: &str) -> Option<(&'static str, Nature)> {
    // In capitals, codes such as TH and RS are more likely to be someone's styles of faulting.
    let is_capital_code = event_type.len() == 2 && event_type.bytes().all(|byte| byte.is_ascii_uppercase());
    if is_capital_code && !matches!(event_type, "EQ" | "LE" | "RE" | "KE" | "LP" | "VT" | "QB" | "EX" | "NT")
    {
        return None;
    }
    let plain = event_type.to_ascii_lowercase().replace(['_', '-'], " ");
    let find = |word: &str| TYPES.iter().find(|(name, _, others)| *name == word || others.contains(&word));
    // "Suspected explosion" and "volcanic earthquake" are of the kind that their last word names.
    let last_word = || match plain.rsplit_once(' ')? {
        (first, last @ ("earthquake" | "explosion" | "blast")) if !first.starts_with("no") => find(last),
        _ => None,
    };
    find(&plain).or_else(last_word).map(|&(name, nature, _)| (name, nature))
}

/// The ISC's codes that mean something else to the ANSS, in words.
pub(crate) fn spelt_out_for_isc(code: &str) -> Option<&'static str> {
    match code {
        "sn" => Some("suspected nuclear explosion"),
        "sh" => Some("suspected chemical explosion"),
        _ => None,
    }
}

pub(crate) fn nature(event_type: &str) -> Nature {
    interpret(event_type).map_or(Unknown, |(_, nature)| nature)
}
