use serde::Serialize;

/// How far a finding can be trusted. The lesser of two is their `min`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Confidence {
    /// The data cannot say, and no estimate should be quoted.
    #[default]
    None,
    /// The data lean this way, but a check failed or could not be made.
    Tentative,
    /// The finding passed every check.
    Firm,
}
