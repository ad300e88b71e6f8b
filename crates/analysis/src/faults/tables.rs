//! The findings as tables, for a person and in files.

use seismetry_faults::{MechanismAgreement, OrientationSet, Segment};
use seismetry_figures::report::Block;

use super::FaultFindings;
use crate::table::id_of;
use crate::text::{cell, counted, facts, significant, table};
use crate::{Error, Present, Table};

const MOST_ROWS: usize = 10;

impl Present for FaultFindings {
    fn describe(&self) -> Vec<Block> {
        let faults = &self.faults;
        let mut rows =
            vec![("Events", self.events.to_string()), ("Confidence", self.confidence_with_reasons())];
        if let Some(first) = faults.sets.first() {
            let on_segments: usize = faults.segments.iter().map(|segment| segment.events).sum();
            let share = percent(on_segments as f64 / self.events as f64);
            let main = if faults.epicentral { "Main trend" } else { "Main plane" };
            let orthogonal =
                faults.crossing_set().map_or("no".into(), |set| format!("yes: {}", set.attitude));
            rows.push((main, first.attitude.to_string()));
            rows.push(("Orthogonal", orthogonal));
            rows.push(("Segments", format!("{}, with {share} of the events", faults.segments.len())));
        }
        rows.extend(self.mechanisms.iter().flat_map(describe_mechanisms));

        let mut blocks = vec![facts(rows)];
        let attitude = if faults.epicentral { "Trend" } else { "Strike/dip" };
        if !faults.sets.is_empty() {
            let header = ["Set", attitude, "Within (95%)", "Share", "Scale (km)", "Times chance"];
            blocks.push(table(&header, (1..).zip(&faults.sets).map(set_row)));
        }
        if !faults.segments.is_empty() {
            let sides =
                if faults.epicentral { "Length × thickness" } else { "Length × width × thickness" };
            let header = ["Segment", attitude, "Set", "Events", &format!("{sides} (km)"), "Depth (km)"];
            let columns = header.len() - usize::from(faults.epicentral);
            let listed = faults.segments.iter().take(MOST_ROWS);
            let rows = listed.map(|segment| segment_row(segment).into_iter().take(columns));
            blocks.push(table(&header[..columns], rows));
        }
        let unlisted = faults.segments.len().saturating_sub(MOST_ROWS);
        let note = format!("{} not listed.", counted(unlisted, "smaller segment is", "smaller segments are"));
        blocks.extend((unlisted > 0).then_some(Block::Note(note)));
        blocks
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let set = |index: usize| cell(self.faults.sets.get(index).map(|set| set.attitude));
        vec![
            ("Events", self.events.to_string()),
            ("Confidence", self.faults.confidence.to_string()),
            ("First set", set(0)),
            ("Second set", set(1)),
            ("Segments", self.faults.segments.len().to_string()),
            ("Orthogonal", if self.faults.orthogonal { "yes" } else { "no" }.into()),
        ]
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let faults = &self.faults;
        let whole_turn = if faults.epicentral { 180.0 } else { 360.0 };
        let tenths = |degrees: f64| (10.0 * degrees).round() / 10.0;
        let events = Table::of("events", 0..self.points.len())
            .column("id", |&event| id_of(&self.catalogue, event))
            .column("segment", |&event| faults.segment_of(event))
            .column("strike_deg", move |&event| {
                Some(tenths(faults.plane_of(event)?.attitude.strike_deg) % whole_turn)
            })
            .column("dip_deg", move |&event| faults.plane_of(event)?.attitude.dip_deg.map(tenths))
            .column("planarity", |&event| Some((1e4 * faults.plane_of(event)?.planarity).round() / 1e4));
        Ok(vec![events.finish(), self.segment_table()])
    }

    fn exports(&self) -> Result<Vec<(String, String)>, Error> {
        let mesh = self.mesh().map_err(|error| Error::unsuitable(error.to_string()))?;
        Ok(vec![("segments.geojson".into(), self.geojson()), ("segments.vtk".into(), mesh)])
    }
}

impl FaultFindings {
    /// What `segments.csv` and the GeoJSON say of each segment. A set counts from 1, as on the page.
    pub(super) fn segment_table(&self) -> Table<'_> {
        Table::of("segments", &self.faults.segments)
            .column("id", |segment| segment.id)
            .column("set", |segment| segment.set.map(|index| index + 1))
            .column("events", |segment| segment.events)
            .column("strike_deg", |segment| segment.attitude.strike_deg)
            .column("dip_deg", |segment| segment.attitude.dip_deg)
            .column("length_km", |segment| segment.length_km)
            .column("width_km", |segment| segment.width_km)
            .column("thickness_km", |segment| segment.thickness_km)
            .finish()
    }

    fn confidence_with_reasons(&self) -> String {
        let reasons = Vec::from_iter(self.faults.doubts.iter().map(ToString::to_string));
        match (self.faults.sets.is_empty(), reasons.is_empty()) {
            (true, _) => format!("none: {}", self.why_none()),
            (false, false) => format!("tentative: {}", reasons.join("; ")),
            (false, true) => self.faults.confidence.to_string(),
        }
    }
}

fn describe_mechanisms(found: &MechanismAgreement) -> [(&'static str, String); 2] {
    let median = |real: f64, shuffled: f64| format!("median {real:.1}° ({shuffled:.1}° if shuffled)");
    let all = median(found.median_angle_deg, found.shuffled_median_angle_deg);
    let all = format!("{all}, for {}", counted(found.events, "event", "events"));
    let quarter =
        median(found.planar_quarter_median_angle_deg, found.planar_quarter_shuffled_median_angle_deg);
    [("To the nearer nodal plane", all), ("In the most planar quarter", quarter)]
}

fn set_row((number, set): (usize, &OrientationSet)) -> [String; 6] {
    [
        number.to_string(),
        set.attitude.to_string(),
        format!("{:.0}°", set.uncertainty_deg.ceil()),
        percent(set.share),
        significant(set.scale_km, 2),
        significant(set.chance_ratio, 2),
    ]
}

fn segment_row(segment: &Segment) -> [String; 6] {
    let sides_km = [Some(segment.length_km), segment.width_km, Some(segment.thickness_km)];
    // Enough decimals to tell the top from the bottom.
    let decimals = (1.5 - segment.width_km.unwrap_or(1.0).log10()).ceil().clamp(0.0, 6.0) as usize;
    [
        segment.id.to_string(),
        segment.attitude.to_string(),
        cell(segment.set.map(|index| index + 1)),
        segment.events.to_string(),
        Vec::from_iter(sides_km.into_iter().flatten().map(|km| significant(km, 2))).join(" × "),
        format!("{:.decimals$} to {:.decimals$}", segment.corners[0].depth_km, segment.corners[3].depth_km),
    ]
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}
