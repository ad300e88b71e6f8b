//! Joining, selecting from and rewriting catalogues.

use seismetry::Warning;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::run::Run;
use crate::{Failure, Outcome};

/// Join catalogues, select from them, and write CSV, GeoJSON, QuakeML or ZMAP.
///
/// Events keep their ids and the input's other columns. With several regions, the events in any of them
/// are written once.
#[derive(Clone, Default, Serialize, Deserialize, clap::Args)]
#[command(after_help = "Example:\n  seismetry convert 2019.xml 2020.xml --min-mag 2 --sort --to events.csv")]
pub(crate) struct Conversion {
    /// Put the events in time order.
    sort: bool,
}

pub(crate) fn run(run: &mut Run<'_>) -> Result<Outcome, Failure> {
    let destination = run.destination()?;
    let (selection, regions) = run.selection_in_all_regions()?;
    let input = run.read(false)?;
    let rejected: usize = input.files.iter().map(|file| file.rejected).sum();

    let inside = if regions.is_empty() { input.catalogue } else { input.catalogue.within(&regions)?.into() };
    let selected = selection.apply(&inside)?;
    drop(inside);
    run.warn(None, selected.warnings.iter().map(Warning::from));
    let Conversion { sort } = run.settings()?;
    let catalogue = if sort { selected.catalogue.in_time_order() } else { selected.catalogue };
    run.deliver(catalogue, destination, &json!({"rejected": rejected}))
}
