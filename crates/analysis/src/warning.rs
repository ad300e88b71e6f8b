use seismetry_numeric::{Diagnostic, Message};
use seismetry_quality::Cleaning;
use serde::Serialize;

/// A reason for care, from any of the crates.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// A short name, which stays the same from one release to the next.
    pub code: &'static str,
    /// A sentence for people. It holds the settings that it names as data, for a front end to spell.
    pub message: Message,
}

impl Warning {
    /// A warning with this code and message.
    pub fn new(code: &'static str, message: impl Into<Message>) -> Self {
        Self { code, message: message.into() }
    }

    /// Those that say what was cleaned.
    pub fn of_cleaning(done: &[Cleaning]) -> impl Iterator<Item = Self> {
        let told = done.iter().filter(|done| !done.action.is_empty());
        told.map(|done| Self::new("cleaned", done.action.clone()))
    }
}

impl<D: Diagnostic> From<&D> for Warning {
    fn from(diagnostic: &D) -> Self {
        Self::new(diagnostic.code(), diagnostic.message())
    }
}
