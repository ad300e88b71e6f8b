use seismetry_numeric::{Diagnostic, Message};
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
}

impl<D: Diagnostic> From<&D> for Warning {
    fn from(diagnostic: &D) -> Self {
        Self::new(diagnostic.code(), diagnostic.message())
    }
}
