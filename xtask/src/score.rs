//! Scores against evidence that others made. The docs quote their tables.

mod faults;

use anyhow::Result;

use crate::data::Data;
use crate::output::Output;

#[derive(clap::Subcommand)]
pub(crate) enum Subject {
    /// Surfaces against published planes, slabs, mapped faults and focal mechanisms, and their steadiness
    Faults,
}

impl Subject {
    pub(crate) fn run(self, data: &Data, output: &Output) -> Result<()> {
        match self {
            Self::Faults => faults::run(data, output),
        }
    }
}
