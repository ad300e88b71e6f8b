//! The tables of `clusters` for other programs.

use seismetry_catalogue::Epicentres;
use seismetry_clusters::{Cluster, Sequence};
use serde_json::json;

use super::ClusterFindings;
use crate::table::id_of;
use crate::{Rows, Table};

/// A family with its index.
type Family<'a> = (usize, &'a Cluster);

pub(super) fn events(found: &ClusterFindings) -> Table<'_> {
    let (catalogue, links) = (found.catalogue(), found.forest.links());
    let rows = Table::of("events", found.forest.memberships().enumerate())
        .column("id", |&(event, _)| id_of(catalogue, event))
        .column("parent_id", |&(event, _)| id_of(catalogue, links[event]?.parent))
        .column("log10_eta", |&(event, _)| Some(links[event]?.log10_eta()))
        .column("family", |(_, (cluster, _))| cluster + 1)
        .column("role", |(_, (_, role))| role.to_string())
        .column("log10_t", |&(event, _)| Some(links[event]?.log10_t))
        .column("log10_r", |&(event, _)| Some(links[event]?.log10_r));
    with_origin(rows, found, |&(event, _)| event).finish()
}

pub(super) fn families(found: &ClusterFindings) -> Table<'_> {
    let rows = Table::of("families", found.forest.families().iter().enumerate())
        .column("family", |(index, _)| index + 1)
        .column("mainshock_id", |(_, family)| id_of(found.catalogue(), family.mainshock));
    let rows = with_origin(rows, found, |(_, family)| family.mainshock)
        .column("size", |(_, family)| family.topology.size)
        .column("leaves", |(_, family)| family.topology.leaves)
        .column("mean_leaf_depth", |(_, family)| family.topology.mean_leaf_depth)
        .column("max_depth", |(_, family)| family.topology.max_depth)
        .column("mainshock_depth", |(_, family)| family.mainshock_depth)
        .column("normalised_depth", |(_, family)| family.topology.normalised_depth())
        .column("branching", |(_, family)| family.topology.branching())
        .column("type", |(_, family)| family.family_type().to_string())
        .column("area_km2", |(_, family)| family.area_km2)
        .column("ks_p", |(_, family)| Some(family.isotropy?.ks_p))
        .column("kuiper_p", |(_, family)| Some(family.isotropy?.kuiper_p))
        .column("covariate", |(_, family)| family.covariate)
        .column("group", |&(index, _)| found.groups.get((*found.group_of.get(index)?)?).cloned());
    let rows = with_shocks(rows, "", |family| Some(&family.regular));
    with_shocks(rows, "delta_", |family| family.delta.as_ref()).finish()
}

pub(super) fn comparisons(found: &ClusterFindings) -> Option<Table<'_>> {
    let rows =
        found.comparisons.iter().flat_map(|row| (0..found.groups.len()).map(move |group| (row, group)));
    let table = Table::of("groups", rows)
        .column("statistic", |(row, _)| json!(row.statistic).as_str().map(String::from))
        .column("group", |&(_, group)| found.groups[group].clone())
        .column("clusters", |&(row, group)| row.groups[group].map_or(0, |average| average.clusters))
        .column("mean", |&(row, group)| Some(row.groups[group]?.mean))
        .column("f", |(row, _)| Some(row.anova?.f))
        .column("p", |(row, _)| Some(row.anova?.p));
    (!found.comparisons.is_empty()).then(|| table.finish())
}

/// Adds the time, place and magnitude of the event that `index` finds in each row.
fn with_origin<'a, R: Send + Sync + 'a>(
    rows: Rows<'a, R>,
    found: &'a ClusterFindings,
    index: fn(&R) -> usize,
) -> Rows<'a, R> {
    let (catalogue, events) = (found.catalogue(), found.forest.events());
    rows.column("time", move |row| catalogue.event(index(row))?.time())
        .place(matches!(catalogue.epicentres(), Epicentres::Planar(_)), move |row| {
            catalogue.epicentres().place(index(row))
        })
        .column("depth_km", move |row| catalogue.event(index(row))?.depth_km())
        .column("mag", move |row| events[index(row)].mag)
}

/// Adds the foreshocks and the aftershocks of the sequence that `of` finds in each family, if it has one.
fn with_shocks<'a>(
    mut rows: Rows<'a, Family<'a>>,
    prefix: &str,
    of: fn(&Cluster) -> Option<&Sequence>,
) -> Rows<'a, Family<'a>> {
    for (side, is_before) in [("foreshock", true), ("aftershock", false)] {
        let name = |ending: &str| format!("{prefix}{side}{ending}");
        let pick =
            move |of: &'a Sequence| if is_before { &of.foreshocks } else { &of.aftershocks }.as_deref();
        let shocks = move |&(_, family): &Family<'a>| of(family).map(pick);
        rows = rows
            .column(name("s"), move |row| Some(shocks(row)?.map_or(0, |shocks| shocks.count)))
            .column(name("_moment_ratio"), move |row| Some(shocks(row)?.map_or(0.0, |all| all.moment_ratio)))
            .column(name("_duration_days"), move |row| Some(shocks(row)??.duration_days))
            .column(name("_distance_km"), move |row| Some(shocks(row)??.mean_distance_km))
            // Rounding keeps 4.1 - 2.1 from reading 1.9999999999999996.
            .column(name("_mag_gap"), move |row| Some((shocks(row)??.mag_gap * 1e9).round() / 1e9))
            .column(name("_area_km2"), move |row| Some(shocks(row)??.area_km2));
    }
    rows
}
