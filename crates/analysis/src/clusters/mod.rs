//! Nearest-neighbour clusters.

mod csv;
pub(crate) mod figures;
pub(crate) mod inputs;
mod sentences;
mod tables;

use seismetry_catalogue::{Catalogue, Field, Time};
use seismetry_clusters::{
    Cluster, ClusterSettings, Comparison, DepthTrend, FamilyType, Forest, Statistic, Topology, TypeStatistics,
};
use seismetry_figures::Figure;
use seismetry_spatial::Place;
use serde::Serialize;

pub use self::inputs::{RegionGroup, cluster_events, measured_sites, site_values};
use seismetry_quality::Artefact;

use crate::cost::Forecast;
use crate::{Analysis, Error, Findings, Sample, Warning};

/// Families of earthquakes and their topology, after Zaliapin & Ben-Zion (2013).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ClusterAnalysis {
    /// How to find the clusters.
    #[serde(flatten)]
    pub clusters: ClusterSettings,
    /// Groups of regions to compare. A cluster is in the first that holds its mainshock. Default: none.
    pub groups: Vec<RegionGroup>,
    /// Which clusters are compared. Maps take those of them with 10 or more events.
    pub compared: ClusterFilter,
    /// The reach of the smoothing in maps. Default: 50 km.
    pub smoothing_radius_km: f64,
    /// The families that get a figure of their own. Default: none, which draws the largest.
    pub drawn: Vec<FamilyChoice>,
}

/// Conditions on a cluster. The default is the paper's: every cluster of Δ-analysis, singles too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClusterFilter {
    /// The least magnitude of the mainshock. Default: none, which means Δ above completeness.
    pub min_mag: Option<f64>,
    /// The magnitude that the mainshock must stay below. Default: none.
    pub below_mag: Option<f64>,
    /// The fewest events. Default: 0.
    pub min_size: usize,
}

/// A way to name a family.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FamilyChoice {
    /// Its number, from 1 for the one with the most events.
    Number(usize),
    /// The id of any of its events.
    Event(String),
}

/// What a [`ClusterAnalysis`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClusterFindings {
    /// The links, roles and clusters. Its events are those of the [catalogue](Self::catalogue).
    #[serde(flatten)]
    pub forest: Forest,
    /// Up to ten families, from the one with the most events.
    pub largest_families: Vec<FamilySummary>,
    /// The laws of burst-like and of swarm-like clusters.
    pub types: [TypeStatistics; 2],
    /// How each statistic changes with ⟨d⟩, in the families that are compared.
    pub depth_trends: Vec<DepthTrend>,
    /// The names of the groups of regions.
    pub groups: Vec<String>,
    /// Each statistic across those groups, if there are any.
    pub comparisons: Vec<Comparison>,
    #[serde(skip)]
    catalogue: Catalogue,
    /// For each cluster, its group.
    #[serde(skip)]
    group_of: Vec<Option<usize>>,
    #[serde(skip)]
    drawing: figures::Choices,
}

/// A family in brief.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FamilySummary {
    /// Its number, from 1 for the one with the most events.
    pub family: usize,
    /// The id of its mainshock.
    pub mainshock_id: String,
    /// The mainshock's time.
    pub time: Time,
    /// The mainshock's epicentre.
    #[serde(flatten)]
    pub place: Place,
    /// The mainshock's magnitude.
    pub mag: f64,
    /// The shape of its tree.
    #[serde(flatten)]
    pub topology: Topology,
}

const LARGEST_FAMILIES: usize = 10;

impl Default for ClusterAnalysis {
    fn default() -> Self {
        Self {
            clusters: ClusterSettings::default(),
            groups: Vec::new(),
            compared: ClusterFilter::default(),
            smoothing_radius_km: 50.0,
            drawn: Vec::new(),
        }
    }
}

impl Forecast for ClusterAnalysis {
    const BYTES_PER_EVENT: f64 = 400.0;
}

impl Analysis for ClusterAnalysis {
    type Findings = ClusterFindings;

    fn required_fields(&self) -> Vec<Field> {
        inputs::required_fields(self.clusters.proximity.hypocentral)
    }

    /// Leaving an event out would cut its family, so only rounding is undone.
    fn is_better_without(&self, artefact: &Artefact) -> bool {
        artefact.flaw.rounding_km().is_some()
    }

    fn validate(&self) -> Result<(), Error> {
        let radius_km = self.smoothing_radius_km;
        if !(radius_km > 0.0 && radius_km.is_finite()) {
            return Err(Error::Unsuitable(format!("the smoothing radius must be positive, not {radius_km}")));
        }
        Ok(self.clusters.validate()?)
    }

    fn run(&self, sample: &Sample<'_>) -> Result<ClusterFindings, Error> {
        self.validate()?;
        let catalogue = sample.catalogue();
        let forest = self.clusters.find(cluster_events(catalogue)?)?;
        let times = catalogue.times()?;
        let summary = |(index, family): (usize, &Cluster)| {
            Some(FamilySummary {
                family: index + 1,
                mainshock_id: catalogue.event(family.mainshock)?.id().into_owned(),
                time: times[family.mainshock],
                place: forest.events()[family.mainshock].place,
                mag: family.mag,
                topology: family.topology,
            })
        };
        let families: Vec<&Cluster> =
            forest.families().iter().filter(|family| self.compared.admits(family)).collect();
        let statistics =
            Statistic::ALL.iter().copied().filter(|&statistic| statistic != Statistic::MeanLeafDepth);
        let trends = statistics.map(|statistic| DepthTrend::new(statistic, families.iter().copied()));

        let mut found = ClusterFindings {
            largest_families: forest
                .families()
                .iter()
                .take(LARGEST_FAMILIES)
                .enumerate()
                .filter_map(summary)
                .collect(),
            types: [FamilyType::BurstLike, FamilyType::SwarmLike]
                .map(|kind| TypeStatistics::new(&forest, kind, seismetry_sequences::fit_stacked)),
            depth_trends: trends.filter(|trend| !trend.averages.is_empty()).collect(),
            groups: self.groups.iter().map(|group| group.name.clone()).collect(),
            comparisons: Vec::new(),
            group_of: inputs::group_of_each(&forest, catalogue, &self.groups)?,
            drawing: figures::Choices::new(self, &forest, catalogue),
            catalogue: catalogue.clone(),
            forest,
        };
        let is_reached = found.forest.clusters().iter().any(|cluster| cluster.covariate.is_some());
        if self.clusters.covariate.is_some() && !is_reached {
            let message = "no site of the covariate is within `smoothing_radius` of any mainshock; its latitudes and \
                           longitudes may be swapped";
            found.drawing.warnings.push(Warning::new("covariate_out_of_reach", message));
        }
        if !self.groups.is_empty() {
            let groups = found.by_group(&self.compared);
            found.comparisons =
                Statistic::ALL.iter().map(|&statistic| Comparison::new(statistic, &groups)).collect();
        }
        Ok(found)
    }
}

impl ClusterFilter {
    /// Whether `cluster` meets the conditions.
    pub fn admits(&self, cluster: &Cluster) -> bool {
        self.min_mag.map_or(cluster.delta.is_some(), |least| cluster.mag >= least)
            && self.below_mag.is_none_or(|limit| cluster.mag < limit)
            && cluster.topology.size >= self.min_size
    }
}

impl ClusterFindings {
    /// The events that were analysed.
    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    /// The name of the group of the cluster with this index, if it is in one.
    pub fn group_of(&self, cluster: usize) -> Option<&str> {
        self.groups.get((*self.group_of.get(cluster)?)?).map(String::as_str)
    }

    /// For each group, its clusters that `filter` admits.
    pub fn by_group(&self, filter: &ClusterFilter) -> Vec<Vec<&Cluster>> {
        let members = |group: usize| {
            let clusters = self.forest.clusters().iter().zip(&self.group_of);
            clusters
                .filter(|(cluster, of)| **of == Some(group) && filter.admits(cluster))
                .map(|pair| pair.0)
                .collect()
        };
        (0..self.groups.len()).map(members).collect()
    }
}

impl Findings for ClusterFindings {
    fn warnings(&self) -> Vec<Warning> {
        let groups = self.groups.iter().zip(self.by_group(&self.drawing.compared));
        let empty = groups.filter(|group| group.1.is_empty()).map(|(name, _)| {
            Warning::new(
                "empty_group",
                format!("the group {name:?} has no cluster that is large enough to compare"),
            )
        });
        self.forest
            .warnings
            .iter()
            .map(Warning::from)
            .chain(empty)
            .chain(self.drawing.warnings.clone())
            .collect()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}
