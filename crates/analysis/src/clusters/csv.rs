//! The CSV tables of `clusters`. A value that is not defined is a blank cell.

use seismetry_catalogue::Epicentres;
use seismetry_clusters::{Sequence, Shocks};
use seismetry_spatial::Place;

use super::ClusterFindings;
use crate::Table;
use crate::text::cell;

pub(super) fn events(found: &ClusterFindings) -> Table<'_> {
    let forest = &found.forest;
    let header = [
        &["id", "parent_id", "log10_eta", "family", "role", "log10_t", "log10_r"][..],
        &origin_header(found),
    ]
    .concat();
    let memberships: Vec<_> = forest.memberships().collect();
    Table::long("events.csv", &header, memberships.len(), move |index| {
        let (link, (cluster, role)) = (forest.links()[index], memberships[index]);
        let cells = [
            id(found, index),
            cell(link.map(|link| id(found, link.parent))),
            cell(link.map(|link| link.log10_eta())),
            (cluster + 1).to_string(),
            role.to_string(),
            cell(link.map(|link| link.log10_t)),
            cell(link.map(|link| link.log10_r)),
        ];
        cells.into_iter().chain(origin(found, index))
    })
}

pub(super) fn families(found: &ClusterFindings) -> Table<'_> {
    let own = [
        "size",
        "leaves",
        "mean_leaf_depth",
        "max_depth",
        "mainshock_depth",
        "normalised_depth",
        "branching",
        "type",
        "area_km2",
        "ks_p",
        "kuiper_p",
        "covariate",
        "group",
    ];
    let of_shocks = ["foreshock", "aftershock", "delta_foreshock", "delta_aftershock"].map(|shock| {
        ["s", "_moment_ratio", "_duration_days", "_distance_km", "_mag_gap", "_area_km2"]
            .map(|end| format!("{shock}{end}"))
    });
    let of_shocks: Vec<&str> = of_shocks.iter().flatten().map(String::as_str).collect();
    let header = [&["family", "mainshock_id"][..], &origin_header(found), &own, &of_shocks].concat();

    let families = found.forest.families();
    Table::long("families.csv", &header, families.len(), move |index| {
        let family = &families[index];
        let topology = family.topology;
        let own = [
            topology.size.to_string(),
            topology.leaves.to_string(),
            topology.mean_leaf_depth.to_string(),
            topology.max_depth.to_string(),
            family.mainshock_depth.to_string(),
            topology.normalised_depth().to_string(),
            cell(topology.branching()),
            topology.family_type().to_string(),
            family.area_km2.to_string(),
            cell(family.isotropy.map(|tests| format!("{:e}", tests.ks_p))),
            cell(family.isotropy.map(|tests| format!("{:e}", tests.kuiper_p))),
            cell(family.covariate),
            cell(found.group_of(index)),
        ];
        let sides = |sequence: &Sequence| {
            [&sequence.foreshocks, &sequence.aftershocks].map(|side| shocks(side.as_deref()))
        };
        let of_shocks = [sides(&family.regular), family.delta.as_ref().map(sides).unwrap_or_default()];
        let name = [(index + 1).to_string(), id(found, family.mainshock)];
        name.into_iter()
            .chain(origin(found, family.mainshock))
            .chain(own)
            .chain(of_shocks.into_iter().flatten().flatten())
    })
}

pub(super) fn comparisons(found: &ClusterFindings) -> Option<Table<'_>> {
    if found.comparisons.is_empty() {
        return None;
    }
    let mut rows = Vec::new();
    for comparison in &found.comparisons {
        let key = serde_json::to_value(comparison.statistic).ok()?;
        rows.extend(found.groups.iter().zip(&comparison.groups).map(|(group, average)| {
            [
                cell(key.as_str()),
                group.clone(),
                average.map_or(0, |average| average.clusters).to_string(),
                cell(average.map(|average| average.mean)),
                cell(comparison.anova.map(|anova| anova.f)),
                cell(comparison.anova.map(|anova| format!("{:e}", anova.p))),
            ]
        }));
    }
    Some(Table::new("groups.csv", &["statistic", "group", "clusters", "mean", "f", "p"], rows))
}

fn shocks(shocks: Option<&Shocks>) -> [String; 6] {
    [
        shocks.map_or(0, |shocks| shocks.count).to_string(),
        shocks.map_or(0.0, |shocks| shocks.moment_ratio).to_string(),
        cell(shocks.map(|shocks| shocks.duration_days)),
        cell(shocks.map(|shocks| shocks.mean_distance_km)),
        // Rounding keeps 4.1 - 2.1 from reading 1.9999999999999996.
        cell(shocks.map(|shocks| (shocks.mag_gap * 1e9).round() / 1e9)),
        cell(shocks.map(|shocks| shocks.area_km2)),
    ]
}

fn origin_header(found: &ClusterFindings) -> [&'static str; 5] {
    match found.catalogue().epicentres() {
        Epicentres::Geographic(_) => ["time", "latitude", "longitude", "depth_km", "mag"],
        Epicentres::Planar(_) => ["time", "x_km", "y_km", "depth_km", "mag"],
    }
}

fn origin(found: &ClusterFindings, index: usize) -> [String; 5] {
    let event = found.forest.events()[index];
    let (first, second) = match event.place {
        Place::Geographic(place) => (place.latitude(), place.longitude()),
        Place::Planar(point) => (point.x_km, point.y_km),
    };
    let time = found.catalogue().event(index).and_then(|event| event.time());
    [cell(time), first.to_string(), second.to_string(), cell(event.depth_km), event.mag.to_string()]
}

fn id(found: &ClusterFindings, index: usize) -> String {
    cell(found.catalogue().event(index).map(|event| event.id()))
}
