//! Studies on simulations with known truth. The docs quote their tables.

pub(crate) mod clusters;
mod dimension;
mod dip;
mod etas;
mod faults;
mod geometry;
mod magnitudes;
mod sequence;

use anyhow::Result;
use rayon::prelude::*;
use seismetry::numeric::Seed;

use crate::output::{Output, progress_bar};

#[derive(clap::Subcommand)]
pub(crate) enum Study {
    /// Bias, class recovery, interval coverage and the rule for a second peak
    Geometry(geometry::Args),
    /// Accuracy of the dip, and coverage of both bootstraps
    Dip(dip::Args),
    /// How often an event's true role is recovered
    Clusters(clusters::Args),
    /// Accuracy of the corrected dimension
    Dimension(dimension::Args),
    /// Recovery of ETAS parameters and entropic indices
    Etas(etas::Args),
    /// Recovery of fault networks, and false alarms
    Faults(faults::Args),
    /// Coverage of b-values, and false alarms of the tests
    Magnitudes(magnitudes::Args),
    /// Coverage of Omori's p, and how often a sequence is given its true kind
    Sequence(sequence::Args),
}

impl Study {
    pub(crate) fn run(self, output: &Output) -> Result<()> {
        match self {
            Self::Geometry(args) => args.run(output),
            Self::Dip(args) => args.run(output),
            Self::Clusters(args) => args.run(output),
            Self::Dimension(args) => args.run(output),
            Self::Etas(args) => args.run(output),
            Self::Faults(args) => args.run(output),
            Self::Magnitudes(args) => args.run(output),
            Self::Sequence(args) => args.run(output),
        }
    }
}

/// The outcomes of `trial` for the seeds 1 to `count`, in order.
pub(crate) fn for_seeds<T: Send>(
    what: &str,
    count: usize,
    trial: impl Fn(Seed) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let bar = progress_bar(what, count);
    (1..=count as u64).into_par_iter().map(|seed| trial(Seed::new(seed)).inspect(|_| bar.inc(1))).collect()
}
