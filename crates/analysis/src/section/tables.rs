//! The findings as tables, for a person and in CSV.

use seismetry_figures::report::Block;
use seismetry_numeric::Interval;

use super::SectionFindings;
use crate::table::id_of;
use crate::text::{cell, facts, from_to, significant};
use crate::{Error, Present, Table};

impl Present for SectionFindings {
    fn describe(&self) -> Vec<Block> {
        let swath = &self.swath;
        let [x1, y1, x2, y2] = swath.line;
        let depths_km: Vec<f64> = self.located().filter_map(|event| event.0.depth_km()).collect();
        let depths =
            Interval::percentile(&depths_km, 0.9).map(|km| format!("90% from {} km", from_to(km, 3)));
        let azimuth_deg = swath.azimuth_deg.round() % 360.0;
        vec![facts([
            ("Events", format!("{} of {}", self.events, self.catalogue.len())),
            ("Line", format!("{x1},{y1},{x2},{y2}")),
            ("Length", format!("{} km, towards {azimuth_deg:.0}°", significant(swath.length_km, 3))),
            ("Width", format!("{} km, half on each side", swath.width_km)),
            ("Depths", cell(depths)),
        ])]
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        // To the millimetre, below which is only the rounding of the arithmetic.
        let rounded = |km: f64| (km * 1e6).round() / 1e6 + 0.0;
        let table = Table::of("events", self.swath.indices.iter().zip(&self.swath.offsets))
            .column("id", |&(&index, _)| id_of(&self.catalogue, index))
            .column("along_km", move |(_, offset)| rounded(offset.along_km))
            .column("across_km", move |(_, offset)| rounded(offset.across_km))
            .column("depth_km", |&(&index, _)| self.catalogue.event(index)?.depth_km());
        Ok(vec![table.finish()])
    }
}
