//! The papers' tables and figures, through the pipelines that users run.

mod all;
mod clusters;
mod dimension;
mod dip;
mod geometry;
mod nonextensive;
mod pattern_map;
pub(crate) mod table1;

use anyhow::Result;

use crate::data::Data;
use crate::output::Output;

#[derive(clap::Subcommand)]
pub(crate) enum Task {
    /// All five papers, and whether their tables still equal the recorded ones
    All(all::Args),
    #[command(flatten)]
    Paper(Paper),
}

#[derive(clap::Subcommand)]
pub(crate) enum Paper {
    /// Ross, Ben-Zion & Zaliapin (2022): Table 1 and Fig. 1, 2, 5, 6 and 7
    Geometry,
    /// Ross (2024): the synthetic cases and the dip of 11 regions
    Dip(dip::Args),
    /// Zaliapin & Ben-Zion (2013): clusters and their topology
    Clusters,
    /// Kagan (2007): the correlation dimension and its biases
    Dimension(dimension::Args),
    /// Efstathiou & Tzanis (2018): entropic indices, before and after declustering
    Nonextensive(nonextensive::Args),
}

impl Task {
    /// `output` gives the folder for a paper's name.
    pub(crate) fn run(self, data: &Data, output: &dyn Fn(&str) -> Output) -> Result<()> {
        match self {
            Self::All(args) => args.run(data, output),
            Self::Paper(paper) => {
                let folder = output(paper.name());
                paper.reproduce(data, &folder)
            }
        }
    }
}

impl Paper {
    fn name(&self) -> &'static str {
        match self {
            Self::Geometry => "geometry",
            Self::Dip(_) => "dip",
            Self::Clusters => "clusters",
            Self::Dimension(_) => "dimension",
            Self::Nonextensive(_) => "nonextensive",
        }
    }

    fn reproduce(self, data: &Data, output: &Output) -> Result<()> {
        match self {
            Self::Geometry => geometry::run(data, output),
            Self::Dip(args) => args.run(data, output),
            Self::Clusters => clusters::run(data, output),
            Self::Dimension(args) => args.run(data, output),
            Self::Nonextensive(args) => args.run(data, output),
        }
    }
}
