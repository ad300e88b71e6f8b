//! What every settings struct is.

use serde::Serialize;
use serde::de::DeserializeOwned;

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

/// Whether any of the settings differs from those that are `usual`.
pub(crate) fn differ(settings: &impl Serialize, usual: &impl Serialize) -> bool {
    serde_json::to_value(settings).ok() != serde_json::to_value(usual).ok()
}
