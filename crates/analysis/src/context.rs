//! What an analysis runs with, beside its own settings.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use seismetry_catalogue::{Input, Source};
use seismetry_numeric::{Message, Progress, Seed, Setting};

use crate::Warning;

/// How a front end writes a setting that a message names, as `--min-mag` or as `min_mag`.
pub type Spelling = fn(&Setting) -> String;

/// What all the analyses of one run share. A [`Sample`](crate::Sample) carries it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Context {
    /// The root of all resamples and simulations.
    pub seed: Seed,
    /// Whether to take every selected event as it is: none is left out as a stray or a repeat, spread, or cut at an
    /// estimated magnitude of completeness.
    pub no_clean: bool,
    /// The events that reading left out because an earlier file has them too.
    pub merged_repeats: usize,
    /// Where to report progress.
    pub progress: Progress,
    /// Contents in memory, which stand in for the files that settings name.
    pub held: BTreeMap<PathBuf, Source>,
    /// What each of the catalogue's files held.
    pub files: Vec<Input>,
    /// What reading them warned of.
    pub reading_warnings: Vec<Warning>,
    /// How to write settings in a report. Without it they stand in backticks.
    pub spelling: Option<Spelling>,
}

impl Context {
    /// The file that a setting names, or what stands in for it.
    pub fn source(&self, path: &Path) -> Source {
        self.held.get(path).cloned().unwrap_or_else(|| Source::Path(path.into()))
    }

    /// The message in the front end's own words.
    pub fn spell(&self, message: &Message) -> String {
        message.spelled(self.spelling.unwrap_or(Setting::to_string))
    }
}
