//! The findings as tables, for a person and in files.

use rayon::prelude::*;
use seismetry_faults::{Attitude, Mechanism, MechanismAgreement, OrientationSet, Surface};
use seismetry_figures::report::Block;
use seismetry_numeric::Interval;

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
            let on_surfaces: usize = faults.surfaces.iter().map(|surface| surface.events).sum();
            let share = percent(on_surfaces as f64 / self.events as f64);
            let main = if first.attitude.dip_deg.is_none() { "Main trend" } else { "Main plane" };

            rows.push((main, first.attitude.to_string()));
            rows.push(("Orthogonal", self.orthogonal_sets().to_string()));
            rows.push(("Surfaces", format!("{}, with {share} of the events", faults.surfaces.len())));
        }
        rows.extend(self.mechanisms.iter().flat_map(describe_mechanisms));

        let mut blocks = vec![facts(rows)];
        let attitude = if faults.epicentral { "Trend" } else { "Strike/dip" };
        if !faults.sets.is_empty() {
            let header = ["Set", attitude, "Within (95%)", "Share", "Scale (km)", "Times chance"];
            blocks.push(table(&header, (1..).zip(&faults.sets).map(set_row)));
        }
        if !faults.surfaces.is_empty() {
            let sides =
                if faults.epicentral { "Length × thickness" } else { "Length × width × thickness" };
            let header =
                ["Surface", attitude, "Set", "Events", "Support", &format!("{sides} (km)"), "Depth (km)"];
            let columns = header.len() - usize::from(faults.epicentral);
            let listed = faults.surfaces.iter().take(MOST_ROWS);
            blocks.push(table(
                &header[..columns],
                listed.map(|surface| surface_row(surface).into_iter().take(columns)),
            ));
        }
        let unlisted = faults.surfaces.len().saturating_sub(MOST_ROWS);
        let note = format!("{} not listed.", counted(unlisted, "smaller surface is", "smaller surfaces are"));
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
            ("Surfaces", self.faults.surfaces.len().to_string()),
            ("Orthogonal", if self.faults.orthogonal { "yes" } else { "not shown" }.into()),
        ]
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let faults = &self.faults;
        // Found once for both of their columns, for the trigonometry takes longer than the writing.
        let angles = |attitude: Option<Attitude>| {
            [attitude.map(strike_deg), attitude.and_then(dip_deg)]
                .map(|deg| deg.map(|deg| (10.0 * deg).round() as u16))
        };
        let row = |event: usize| {
            (
                event,
                angles(faults.plane_of(event).map(|plane| plane.attitude)),
                angles(faults.surface_attitude_at(event)),
            )
        };
        let degrees = |tenths: Option<u16>| tenths.map(|tenths| f64::from(tenths) / 10.0);
        let events = Table::of("events", (0..self.events).into_par_iter().map(row).collect::<Vec<_>>())
            .column("id", |row| id_of(&self.catalogue, row.0))
            .column("segment", |row| faults.segment_of(row.0))
            .column("strike_deg", move |row| degrees(row.1[0]))
            .column("dip_deg", move |row| degrees(row.1[1]))
            .column("planarity", |row| Some((1e4 * faults.plane_of(row.0)?.planarity).round() / 1e4))
            .column("surface", |row| faults.surface_of(row.0))
            .column("surface_strike_deg", move |row| degrees(row.2[0]))
            .column("surface_dip_deg", move |row| degrees(row.2[1]));
        let mechanisms = (!self.matched.is_empty()).then(|| self.mechanism_table());
        Ok([events.finish(), self.surface_table(), self.segment_table()]
            .into_iter()
            .chain(mechanisms)
            .collect())
    }

    fn exports(&self) -> Result<Vec<(String, String)>, Error> {
        self.outlines().map_err(|error| Error::unsuitable(error.to_string()))
    }
}

impl FaultFindings {
    /// What `surfaces.csv` and the GeoJSON say of each surface. A set counts from 1, as on the page.
    pub(super) fn surface_table(&self) -> Table<'_> {
        Table::of("surfaces", &self.faults.surfaces)
            .column("id", |surface| surface.id)
            .column("set", |surface| surface.set.map(|index| index + 1))
            .column("events", |surface| surface.events)
            .column("support", |surface| surface.support)
            .column("strike_deg", |surface| surface.attitude.strike_deg)
            .column("dip_deg", |surface| surface.attitude.dip_deg)
            .column("length_km", |surface| surface.length_km)
            .column("width_km", |surface| surface.width_km)
            .column("area_km2", |surface| surface.area_km2)
            .column("thickness_km", |surface| surface.thickness_km)
            .finish()
    }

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
            .column("surface", |segment| segment.surface)
            .column("support", |segment| segment.support)
            .finish()
    }

    /// Each mechanism beside its event's own plane, and beside its surface there.
    fn mechanism_table(&self) -> Table<'_> {
        let faults = &self.faults;
        let to_own = move |(event, mechanism): &(usize, Mechanism)| {
            Some(mechanism.misfit(faults.plane_of(*event)?.attitude))
        };
        let to_surface = move |(event, mechanism): &(usize, Mechanism)| {
            Some(mechanism.misfit(faults.surface_attitude_at(*event)?))
        };
        Table::of("mechanisms", self.matched.iter().copied())
            .column("id", |row| id_of(&self.catalogue, row.0))
            .column("strike1_deg", |row| strike_deg(row.1.nodal_planes[0]))
            .column("dip1_deg", |row| dip_deg(row.1.nodal_planes[0]))
            .column("rake1_deg", |row| row.1.rake_deg)
            .column("strike2_deg", |row| strike_deg(row.1.nodal_planes[1]))
            .column("dip2_deg", |row| dip_deg(row.1.nodal_planes[1]))
            .column("misfit_deg", move |row| Some(tenths(to_own(row)?.angle_deg)))
            .column("nodal_plane", move |row| Some(to_own(row)?.nodal_plane))
            .column("surface", |row| faults.surface_of(row.0))
            .column("surface_misfit_deg", move |row| Some(tenths(to_surface(row)?.angle_deg)))
            .column("surface_nodal_plane", move |row| Some(to_surface(row)?.nodal_plane))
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

fn tenths(degrees: f64) -> f64 {
    (10.0 * degrees).round() / 10.0
}

fn strike_deg(attitude: Attitude) -> f64 {
    tenths(attitude.strike_deg) % if attitude.dip_deg.is_some() { 360.0 } else { 180.0 }
}

fn dip_deg(attitude: Attitude) -> Option<f64> {
    attitude.dip_deg.map(tenths)
}

fn describe_mechanisms(found: &MechanismAgreement) -> [(&'static str, String); 3] {
    let median = |real: f64, shuffled: f64| format!("median {real:.1}° ({shuffled:.1}° if shuffled)");
    let all = median(found.median_angle_deg, found.shuffled_median_angle_deg);
    let all = format!("{all}, for {}", counted(found.events, "event", "events"));
    let quarter =
        median(found.planar_quarter_median_angle_deg, found.planar_quarter_shuffled_median_angle_deg);
    let constant = format!("median {:.1}°, with {}", found.constant_median_angle_deg, found.constant_plane);
    [
        ("To the nearer nodal plane", all),
        ("In the most planar quarter", quarter),
        ("With one plane for all", constant),
    ]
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

fn surface_row(surface: &Surface) -> [String; 7] {
    let sides_km = [Some(surface.length_km), surface.width_km, Some(surface.thickness_km)];
    // Enough decimals to tell the top from the bottom.
    let decimals = (1.5 - surface.width_km.unwrap_or(1.0).log10()).ceil().clamp(0.0, 6.0) as usize;
    let depths_km = Interval::spanning(surface.mesh.iter().map(|point| point.depth_km));
    [
        surface.id.to_string(),
        surface.attitude.to_string(),
        cell(surface.set.map(|index| index + 1)),
        surface.events.to_string(),
        percent(surface.support),
        Vec::from_iter(sides_km.into_iter().flatten().map(|km| significant(km, 2))).join(" × "),
        cell(depths_km.map(|km| format!("{:.decimals$} to {:.decimals$}", km.low, km.high))),
    ]
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}
