//! The settings that choose events.

use std::path::PathBuf;

use seismetry::catalogue::{MagnitudeConversion, Region, Selection};
use seismetry::numeric::{message, parse_numbers};
use serde::{Deserialize, Serialize};

use crate::Failure;
use crate::run::Run;

#[derive(Clone, Default, Serialize, Deserialize, clap::Args)]
pub(crate) struct Selecting {
    /// Magnitudes of the type FROM become SLOPE · M + INTERCEPT, before any limit applies; may be repeated.
    ///
    /// The type all takes every event that no other conversion does. The column original_mag keeps what was there.
    #[arg(value_name = "FROM=SLOPE,INTERCEPT")]
    pub(crate) convert_mag: Vec<MagnitudeConversion>,
    #[serde(flatten)]
    #[command(flatten)]
    selection: Selection,
    /// The area, which is also the observation window: in degrees, or in km for a planar catalogue.
    #[arg(value_name = "W,E,S,N", value_parser = parse_numbers::<4>, conflicts_with_all = ["region", "region_name"])]
    r#box: Option<[f64; 4]>,
    /// Polygons in place of a box, with one result for each: GeoJSON, KML or a list of corners.
    region: Option<PathBuf>,
    /// Use only the region with this name.
    #[arg(allow_hyphen_values = true)]
    region_name: Option<String>,
}

/// An area that gets a result of its own.
pub(crate) struct Area {
    /// A feature's name. A box has none, and nor has the whole catalogue.
    pub(crate) name: Option<String>,
    pub(crate) region: Option<Region>,
}

impl Run<'_> {
    /// The conditions on each event, and at least one area.
    pub(crate) fn selection(&self) -> Result<(Selection, Vec<Area>), Failure> {
        let Selecting { selection, r#box, region, region_name, .. } = self.settings()?;
        selection.check().map_err(Failure::usage)?;
        let Some(path) = region else {
            if region_name.is_some() {
                return Err(Failure::Usage(message!([region_name], " needs ", [region])));
            }
            let region = r#box.map(|[west, east, south, north]| Region::from_box(west, east, south, north));
            return Ok((selection, vec![Area { name: None, region }]));
        };
        let mut regions = Region::read_areas(self.context.source(&path))?;
        if let Some(wanted) = region_name {
            let names =
                Vec::from_iter(regions.iter().map(|region| format!("{:?}", region.name()))).join(", ");
            regions.retain(|region| region.name() == wanted);
            if regions.is_empty() {
                let file = path.display();
                return Err(Failure::input(format!("{file} has no region named {wanted:?}; it has {names}")));
            }
        }
        let area = |region: Region| Area { name: Some(region.name().to_owned()), region: Some(region) };
        Ok((selection, regions.into_iter().map(area).collect()))
    }

    /// The same, for a command that takes the events of all regions together.
    pub(crate) fn selection_in_all_regions(&self) -> Result<(Selection, Vec<Region>), Failure> {
        let (selection, areas) = self.selection()?;
        Ok((selection, areas.into_iter().filter_map(|area| area.region).collect()))
    }
}
