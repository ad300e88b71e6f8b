//! What every settings struct is.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Map;

/// A struct whose fields are the settings of a command, and whose `Default` holds their defaults.
///
/// With the feature `clap` its fields are also flags and Python's keywords, and its doc comments their help.
pub trait Settings: Flags + Clone + Default + Serialize + DeserializeOwned + Send + Sync {}

impl<T: Flags + Clone + Default + Serialize + DeserializeOwned + Send + Sync> Settings for T {}

#[cfg(feature = "clap")]
use clap::Args as Flags;

/// Stands in for `clap::Args` without the feature `clap`.
#[cfg(not(feature = "clap"))]
pub trait Flags {}

#[cfg(not(feature = "clap"))]
impl<T> Flags for T {}

/// A setting that says what another must be, unless the user gives that one too.
#[derive(Clone, Copy, Debug)]
pub struct Implication {
    /// The field that is given.
    pub given: &'static str,
    /// The field that follows from it.
    pub sets: &'static str,
    /// The word that it then has.
    pub to: &'static str,
}

/// Settings that count only beside another, so that a command refuses them rather than ignore them.
#[derive(Clone, Debug)]
pub struct Condition {
    /// Their fields.
    pub given: Vec<String>,
    /// The field that they need.
    pub needs: &'static str,
    /// The words that it may have. If there are none, any value will do.
    pub among: &'static [&'static str],
}

impl Condition {
    pub(crate) fn new(given: &[&str], needs: &'static str, among: &'static [&'static str]) -> Self {
        Self { given: given.iter().map(|&field| field.into()).collect(), needs, among }
    }

    /// The condition on every field of `S`.
    pub(crate) fn of<S: Default + Serialize>(needs: &'static str, among: &'static [&'static str]) -> Self {
        let fields = serde_json::json!(S::default());
        Self { given: fields.as_object().into_iter().flat_map(Map::keys).cloned().collect(), needs, among }
    }

    pub(crate) fn except(mut self, field: &str) -> Self {
        self.given.retain(|given| given != field);
        self
    }
}
