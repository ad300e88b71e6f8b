//! The findings as tables, for a person and in CSV.

use seismetry_figures::report::Block;
use seismetry_numeric::Interval;
use seismetry_second_order::{Dip, Lineation, Orientation};

use super::DipFindings;
use crate::text::{facts, table};
use crate::{Error, Present, Rows, Table};

impl Present for DipFindings {
    fn describe(&self) -> Vec<Block> {
        let head = facts([("Events", self.events.to_string()), ("Window", self.window.to_string())]);
        let slices = self.depth_slices.iter().flat_map(|slice| {
            let Interval { low, high } = slice.depth_km;
            let heading = Block::Note(format!("{low:.1} to {high:.1} km deep: {} events", slice.events));
            [heading].into_iter().chain((!slice.scales.is_empty()).then(|| scale_table(&slice.scales)))
        });
        [head, scale_table(&self.scales)].into_iter().chain(slices).collect()
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let whole = self.window.depth_km.map(|depth_km| (depth_km, &self.scales));
        let parts =
            whole.into_iter().chain(self.depth_slices.iter().map(|slice| (slice.depth_km, &slice.scales)));
        let estimates = parts.flat_map(|(depth_km, scales)| scales.iter().map(move |dip| (depth_km, dip)));

        let dips = by_estimate("dip", estimates.clone().map(|(depth_km, dip)| (depth_km, dip, ())))
            .column("events", |(_, dip, ())| dip.points)
            .column("dip_deg", |(_, dip, ())| dip.orientation.dip_deg)
            .column("dip_direction_deg", |(_, dip, ())| dip.orientation.dip_direction_deg)
            .column("strike_deg", |(_, dip, ())| dip.orientation.strike_deg)
            .column("dip_low_deg", |(_, dip, ())| dip.dip_interval_deg.map(|interval| interval.low))
            .column("dip_high_deg", |(_, dip, ())| dip.dip_interval_deg.map(|interval| interval.high))
            .column("contrast", |(_, dip, ())| dip.contrast)
            .column("isotropy_p_value", |(_, dip, ())| dip.isotropy_p_value);
        let cells = estimates
            .flat_map(|(depth_km, dip)| dip.k.indexed_iter().map(move |(cell, _)| (depth_km, dip, cell)));
        let grids = by_estimate("cylindrical-k", cells)
            .column("dip_deg", |(_, _, cell)| cell.0)
            .column("dip_direction_deg", |(_, _, cell)| cell.1)
            .column("k", |(_, dip, cell)| dip.k[*cell]);
        Ok(vec![dips.finish(), grids.finish()])
    }
}

/// A table whose first columns tell the slice and the disc of each row.
fn by_estimate<'a, T: Send + Sync + 'a>(
    name: &str,
    rows: impl Iterator<Item = (Interval, &'a Dip, T)>,
) -> Rows<'a, (Interval, &'a Dip, T)> {
    Table::of(name, rows)
        .column("top_km", |(depth_km, ..)| depth_km.low)
        .column("bottom_km", |(depth_km, ..)| depth_km.high)
        .column("radius_km", |(_, dip, _)| dip.radius_km)
        .column("half_thickness_km", |(_, dip, _)| dip.half_thickness_km)
}

/// A row for each scale. Columns that no scale fills are left out.
fn scale_table(scales: &[Dip]) -> Block {
    type Column = (&'static str, fn(&Dip) -> Option<String>);
    let columns: [Column; 9] = [
        ("r (km)", |dip| Some(dip.radius_km.to_string())),
        ("t (km)", |dip| Some((dip.half_thickness_km as f32).to_string())),
        ("Strike", |dip| plane(dip).map(|plane| bearing(plane.strike_deg))),
        ("Dip", |dip| plane(dip).map(dip_and_side)),
        ("95% interval", |dip| {
            let (Interval { low, high }, direction_deg) =
                (dip.dip_interval_deg?, plane(dip)?.dip_direction_deg);
            let ends = [low, high].map(|deg| dip_and_side(Orientation::new(deg, direction_deg)));
            Some(if high - low < 90.0 { ends.join(" to ") } else { "any dip".into() })
        }),
        ("Lines plunge", |dip| {
            let cone = dip.bootstrap.as_ref().map(|found| format!(" (95% within {:.1}°)", found.cone_deg));
            Some(plunge(dip.lineation?) + &cone.unwrap_or_default())
        }),
        ("Pairs", |dip| Some(dip.pairs.to_string())),
        ("Contrast", |dip| Some(format!("{:.2}", dip.contrast))),
        ("Second mode", |dip| {
            let second = dip.second_mode?.orientation;
            Some(match dip.lineation {
                Some(_) => plunge(second.pole()),
                None => format!("{}, strike {}", dip_and_side(second), bearing(second.strike_deg)),
            })
        }),
    ];
    let filled: Vec<_> =
        columns.iter().filter(|(_, cell)| scales.iter().any(|dip| cell(dip).is_some())).collect();
    let rows = scales.iter().map(|dip| filled.iter().map(|(_, cell)| cell(dip).unwrap_or_default()));
    table(&filled.iter().map(|(heading, _)| *heading).collect::<Vec<_>>(), rows)
}

/// The plane, if the cylinder was a disc.
fn plane(dip: &Dip) -> Option<Orientation> {
    dip.lineation.is_none().then_some(dip.orientation)
}

fn dip_and_side(plane: Orientation) -> String {
    format!("{:.1}° {}", plane.dip_deg, plane.side())
}

fn plunge(line: Lineation) -> String {
    format!("{:.1}° towards {}", line.plunge_deg, bearing(line.trend_deg))
}

fn bearing(degrees: f64) -> String {
    format!("{}°", degrees.round() % 360.0)
}
