//! Scores against evidence that others made. The docs quote their tables.

mod etas;
mod faults;
mod forecast;
mod sequence;

use anyhow::Result;

use crate::data::Data;
use crate::output::Output;

#[derive(clap::Subcommand)]
pub(crate) enum Subject {
    /// Surfaces against published planes, slabs, mapped faults and focal mechanisms, and their steadiness
    Faults,
    /// The kind and the Omori-Utsu fit of 30 clear mainshock sequences, each cut at four times
    Sequence,
    /// ETAS on the test years of the EarthquakeNPP benchmark
    Etas(etas::Args),
    /// Forecasts after past mainshocks and of random days, beside the USGS's model and by pyCSEP's tests
    Forecast(forecast::Args),
}

impl Subject {
    pub(crate) fn run(self, data: &Data, output: &Output) -> Result<()> {
        match self {
            Self::Etas(args) => args.run(data, output),
            Self::Forecast(args) => args.run(data, output),
            Self::Faults => faults::run(data, output),
            Self::Sequence => sequence::run(data, output),
        }
    }
}
