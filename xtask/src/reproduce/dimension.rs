//! The figures of Kagan (2007).

mod catalogues;
mod selection;
mod theory;

use anyhow::Result;

use crate::data::Data;
use crate::output::Output;

#[derive(clap::Args, Default)]
pub(crate) struct Args {
    /// Only Fig. 2 to 5 and the other simulations, which need no catalogue
    #[arg(long)]
    theory_only: bool,
    /// Relocated hypocentres of southern California [default: south-hypocentres.csv.gz in the data folder]
    #[arg(long, value_name = "FILE")]
    relocated: Option<std::path::PathBuf>,
}

impl Args {
    pub(super) fn run(self, data: &Data, output: &Output) -> Result<()> {
        theory::run(output)?;
        selection::run(output)?;
        if self.theory_only { Ok(()) } else { catalogues::run(self.relocated, data, output) }
    }
}
