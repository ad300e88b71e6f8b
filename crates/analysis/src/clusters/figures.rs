//! Which figures a cluster analysis gives.

mod family;
mod links;
mod maps;
mod null;
mod statistics;

use std::collections::BTreeSet;

use seismetry_catalogue::{Catalogue, Epicentres};
use seismetry_clusters::{Cluster, FamilyType, Forest, Statistic};
use seismetry_figures::{Axis, Colour, Figure, Plot, Style};
use seismetry_spatial::{LatLon, Place, Point};

use self::family::family_figure;
use self::links::{link_density, proximity_histogram};
use self::maps::{cluster_map, smoothed_map};
pub use self::null::null_figure;
pub use self::statistics::depth_against;
use self::statistics::{box_plot, depth_trend_plot, types_figure};
use super::inputs::RegionGroup;
use super::{ClusterAnalysis, ClusterFilter, ClusterFindings};
use crate::Warning;
use crate::text::date;

/// What the figures need of the settings.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Choices {
    pub(super) compared: ClusterFilter,
    smoothing_radius_km: f64,
    /// Indices of clusters.
    families: BTreeSet<usize>,
    outlines: Vec<Vec<Place>>,
}

/// Smaller families can take only a few values of each statistic.
const FEWEST_MAPPED_EVENTS: usize = 10;
const MAPPED: [Statistic; 6] = [
    Statistic::MeanLeafDepth,
    Statistic::Branching,
    Statistic::AftershockGap,
    Statistic::DeltaSize,
    Statistic::DepthKm,
    Statistic::Covariate,
];
/// Those of the paper's Fig. C3 and C6 to C10.
const FOLLOWED: [Statistic; 12] = [
    Statistic::DeltaAftershocks,
    Statistic::DeltaForeshocks,
    Statistic::DeltaForeshockShare,
    Statistic::Branching,
    Statistic::AftershockGap,
    Statistic::ForeshockGap,
    Statistic::DeltaAftershockDuration,
    Statistic::DeltaForeshockDuration,
    Statistic::DeltaAftershockArea,
    Statistic::IsotropicKs,
    Statistic::IsotropicKuiper,
    Statistic::Covariate,
];

impl Choices {
    pub(super) fn new(
        analysis: &ClusterAnalysis,
        groups: &[RegionGroup],
        forest: &Forest,
        catalogue: &Catalogue,
        warnings: &mut Vec<Warning>,
    ) -> Self {
        let numbered = analysis.family.iter().map(|number| {
            let index = number.checked_sub(1).filter(|&index| index < forest.clusters().len());
            index.ok_or_else(|| format!("there is no family {number} to draw"))
        });
        let of_events = analysis.family_of.iter().map(|id| {
            let member = catalogue.events().zip(forest.memberships()).find(|(event, _)| event.id() == *id);
            let index = member.map(|(_, (index, _))| index);
            index.ok_or_else(|| format!("no selected event has the id {id:?}, so its family is not drawn"))
        });

        let none_is_named = analysis.family.is_empty() && analysis.family_of.is_empty();
        let mut families = BTreeSet::from_iter((none_is_named && !forest.families().is_empty()).then_some(0));
        for found in numbered.chain(of_events) {
            match found {
                Ok(index) => _ = families.insert(index),
                Err(message) => warnings.push(Warning::new("no_such_family", message)),
            }
        }

        // Read as kilometres, a region's corners are the numbers in its file, whatever their unit.
        let regions = groups.iter().flat_map(|group| &group.regions);
        let rings = regions.filter_map(|region| region.window().ok()).flat_map(|window| window.rings());
        let corner = |point: Point| match catalogue.epicentres() {
            Epicentres::Geographic(_) => LatLon::new(point.y_km, point.x_km).ok().map(Place::from),
            Epicentres::Planar(_) => Some(point.into()),
        };
        let outlines = rings.map(|ring| ring.into_iter().filter_map(corner).collect()).collect();
        let ClusterAnalysis { compared, smoothing_radius_km, .. } = *analysis;
        Self { compared, smoothing_radius_km, families, outlines }
    }
}

pub(super) fn all(found: &ClusterFindings) -> Vec<(String, Figure)> {
    let (forest, choices) = (&found.forest, &found.drawing);
    let mut figures: Vec<(String, Figure)> = Vec::new();
    let mut add = |name: &str, columns: usize, plots: Vec<Plot>| {
        figures.extend((!plots.is_empty()).then(|| (name.to_owned(), Figure::grid(columns, plots))));
    };
    add("time-distance", 1, vec![link_density(forest)]);
    add("proximity", 1, vec![proximity_histogram(forest)]);
    add("map", 1, vec![cluster_map(forest)]);
    if !forest.families().is_empty() {
        add("leaf-depth", 2, leaf_depth_plots(forest.families()));
    }

    let is_mapped =
        |family: &&Cluster| choices.compared.admits(family) && family.topology.size >= FEWEST_MAPPED_EVENTS;
    let mapped: Vec<&Cluster> = forest.families().iter().filter(is_mapped).collect();
    let map =
        |statistic| smoothed_map(forest, &mapped, statistic, choices.smoothing_radius_km, &choices.outlines);
    add("smoothed-maps", 2, MAPPED.into_iter().filter_map(map).collect());

    let trend = |statistic| found.depth_trends.iter().find(|trend| trend.statistic == statistic);
    add("depth-trends", 4, FOLLOWED.into_iter().filter_map(trend).map(depth_trend_plot).collect());

    let members = found.by_group(&choices.compared);
    let groups: Vec<_> =
        found.groups.iter().map(String::as_str).zip(members.iter().map(Vec::as_slice)).collect();
    let has_values =
        |statistic: &Statistic| members.iter().flatten().any(|cluster| statistic.of(cluster).is_some());
    let boxes = MAPPED.into_iter().filter(has_values).map(|statistic| box_plot(statistic, &groups));
    add("groups", 3, boxes.collect());

    if found.types.iter().any(|of| of.large_clusters > 0 && of.families > 0) {
        figures.push(("types".into(), types_figure(forest, &found.types)));
    }
    figures
        .extend(found.null.iter().map(|null| ("null".into(), null_figure(&null.observed, &null.simulated))));
    figures.extend(choices.families.iter().filter_map(|&index| {
        let mainshock = found.catalogue.event(forest.clusters().get(index)?.mainshock)?;
        let name =
            format!("Family {}: M {:.1}, {}", index + 1, mainshock.magnitude()?, date(mainshock.time()?));
        Some((format!("family-{}", index + 1), family_figure(forest, index, &name)?))
    }));
    figures
}

/// The paper's Fig. 4a and B3.
fn leaf_depth_plots(families: &[Cluster]) -> Vec<Plot> {
    let mut plots =
        vec![depth_against(Axis::log("Family size N"), |family| family.topology.size as f64, families, None)];
    let large = families.iter().filter(|family| family.topology.size >= 100);
    let points: Vec<_> = large.map(|family| (family.mag, family.topology.normalised_depth())).collect();
    if points.len() >= 3 {
        let (x, y) = (Statistic::Mag.to_string(), Statistic::NormalisedDepth.to_string());
        let plot = Plot::new(Axis::linear(x), Axis::log(y)).markers(points, Style::new(Colour::BLACK));
        plots.push(plot.caption("Families of 100 or more events"));
    }
    plots
}

fn type_style(kind: FamilyType) -> Style {
    match kind {
        FamilyType::BurstLike => Style::new(Colour::BLUE).label("Burst-like"),
        FamilyType::SwarmLike => Style::new(Colour::VERMILION).label("Swarm-like"),
        FamilyType::Large => Style::new(Colour::BLACK).label("Large sequence"),
    }
}
