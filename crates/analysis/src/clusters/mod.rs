//! Nearest-neighbour clusters.

mod columns;
pub(crate) mod figures;
pub(crate) mod inputs;
mod null;
pub(crate) mod sentences;
mod tables;

use std::path::PathBuf;

use seismetry_catalogue::{Catalogue, Field, Time};
use seismetry_clusters::{
    Cluster, ClusterSettings, Comparison, DepthTrend, FamilyType, Forest, Statistic, Threshold, Topology,
    TypeStatistics,
};
use seismetry_etas::EtasFitSettings;
use seismetry_figures::Figure;
use seismetry_numeric::message;
use seismetry_spatial::Place;
use serde::{Deserialize, Serialize};

pub use self::inputs::cluster_events;
pub use self::null::{ClusterNull, NullStatistic};
use crate::{
    Analysis, Artefact, Choices, Condition, Error, EtasAnalysis, Findings, Sample, Warning, Work, cost,
    refuse_if,
};

/// Foreshocks, mainshocks and aftershocks, and whether each family is a burst or a swarm.
///
/// Links each event to its nearest earlier neighbour in time, space and magnitude, and cuts the weak links, after
/// Zaliapin & Ben-Zion (2013). The files are events.csv, families.csv and figures.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct ClusterAnalysis {
    /// How to find the clusters.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub clusters: ClusterSettings,
    /// Give figures to these families, numbered from the one with the most events. By default, to the first.
    pub family: Vec<usize>,
    /// Give a figure to the family of the event with this id; may be repeated.
    #[cfg_attr(feature = "clap", arg(value_name = "ID"))]
    pub family_of: Vec<String>,
    /// Set the families beside those of this many catalogues, simulated from an ETAS model of the complete events.
    #[cfg_attr(feature = "clap", arg(long = "null"))]
    pub null_replicates: usize,
    /// Which clusters are compared. Maps take those of them with 10 or more events.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten, next_help_heading = "Comparing families"))]
    pub compared: ClusterFilter,
    /// Polygons in GeoJSON or KML, in groups whose families are compared by ANOVA.
    ///
    /// A cluster is in the first group that holds its mainshock.
    pub groups: Option<PathBuf>,
    /// The property that names each polygon's group.
    #[cfg_attr(feature = "clap", arg(value_name = "PROPERTY"))]
    pub group_by: String,
    /// A table of points with a measurement, such as heat flow, to carry to each mainshock.
    pub covariate: Option<PathBuf>,
    /// The column of that measurement. By default, the only likely one.
    pub covariate_column: Option<String>,
    /// The reach of the smoothing over five neighbours, for maps and the covariate.
    pub smoothing_radius_km: f64,
}

/// Conditions on a cluster. The default is the paper's: every cluster of Δ-analysis, singles too.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct ClusterFilter {
    /// The least magnitude of a mainshock to compare and map. By default, Δ above completeness.
    #[cfg_attr(feature = "clap", arg(value_name = "M"))]
    pub min_mainshock: Option<f64>,
    /// Compare and map only mainshocks below this magnitude.
    #[cfg_attr(feature = "clap", arg(value_name = "M"))]
    pub mainshock_below: Option<f64>,
    /// The fewest events in a cluster to compare. Maps need at least 10.
    pub min_size: usize,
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
    /// The laws of burst-like clusters, of swarm-like ones, and of the sequences of large earthquakes.
    pub types: [TypeStatistics; 3],
    /// How each statistic changes with ⟨d⟩, in the families that are compared.
    pub depth_trends: Vec<DepthTrend>,
    /// The column that the covariate was taken from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covariate_column: Option<String>,
    /// The names of the groups of regions.
    pub groups: Vec<String>,
    /// Each statistic across those groups, if there are any.
    pub comparisons: Vec<Comparison>,
    /// How the families rank among those of simulated ETAS catalogues, if any were asked for.
    pub null: Option<ClusterNull>,
    #[serde(skip)]
    threshold: Threshold,
    #[serde(skip)]
    catalogue: Catalogue,
    /// For each cluster, its group.
    #[serde(skip)]
    group_of: Vec<Option<usize>>,
    #[serde(skip)]
    drawing: figures::Choices,
    #[serde(skip)]
    warnings: Vec<Warning>,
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
    /// A burst, a swarm or a large earthquake's sequence.
    #[serde(rename = "type")]
    pub family_type: FamilyType,
    /// The shape of its tree.
    #[serde(flatten)]
    pub topology: Topology,
}

const LARGEST_FAMILIES: usize = 10;
const MOST_NULL_REPLICATES: usize = 10_000;

impl Default for ClusterAnalysis {
    fn default() -> Self {
        Self {
            clusters: ClusterSettings::default(),
            family: Vec::new(),
            family_of: Vec::new(),
            null_replicates: 0,
            compared: ClusterFilter::default(),
            groups: None,
            group_by: "group".into(),
            covariate: None,
            covariate_column: None,
            smoothing_radius_km: 50.0,
        }
    }
}

impl Default for ClusterFilter {
    fn default() -> Self {
        Self { min_mainshock: None, mainshock_below: None, min_size: 1 }
    }
}

impl Analysis for ClusterAnalysis {
    type Findings = ClusterFindings;

    const NAME: &'static str = "clusters";
    const FILES: &'static [&'static str] = &[
        "events.csv",
        "families.csv",
        "groups.csv",
        "time-distance",
        "proximity",
        "map",
        "leaf-depth",
        "smoothed-maps",
        "depth-trends",
        "groups",
        "types",
        "null.csv",
        "null",
        "family-*",
    ];
    const EXAMPLES: &'static [&'static str] = &[
        "events.csv --out results",
        "events.csv --min-mag 2 --groups zones.geojson --covariate heat-flow.csv",
    ];
    const BYTES_PER_EVENT: f64 = 400.0;
    const NEEDS_WINDOW: bool = false;

    fn conditions() -> Vec<Condition> {
        vec![
            Condition::new(&["family", "family_of"], "out", &[]),
            Condition::new(&["group_by"], "groups", &[]),
            Condition::new(&["covariate_column"], "covariate", &[]),
        ]
    }

    fn required_fields(&self) -> Vec<Field> {
        let depth = self.clusters.proximity.hypocentral.then_some(Field::Depth);
        [Field::Time, Field::Magnitude].into_iter().chain(depth).collect()
    }

    /// Leaving an event out would cut its family, so only rounding is undone.
    fn is_better_without(&self, artefact: &Artefact) -> bool {
        artefact.flaw.rounding_km().is_some()
    }

    fn validate(&self) -> Result<(), Error> {
        let radius_km = self.smoothing_radius_km;
        let is_valid = radius_km > 0.0 && radius_km.is_finite();
        refuse_if(!is_valid, format!("the smoothing radius must be positive, not {radius_km}"))?;
        let why = format!("the null takes at most 10,000 simulations, not {}", self.null_replicates);
        refuse_if(self.null_replicates > MOST_NULL_REPLICATES, why)?;
        let why = message!([null], " cannot be used with ", [hypocentral], ", as ETAS simulates no depths");
        refuse_if(self.null_replicates > 0 && self.clusters.proximity.hypocentral, why)?;
        Ok(self.clusters.validate()?)
    }

    fn work(&self, sample: &Sample<'_>) -> Option<Work> {
        let simulations = Some(self.null_replicates as f64).filter(|&count| count > 0.0)?;
        let complete = self.clusters.mc.and_then(|mc| sample.with_min_mag(mc).ok());
        let complete = complete.as_ref().unwrap_or(sample);
        let fit = EtasAnalysis::from(EtasFitSettings::default()).work(complete)?;
        let remedy = message!("give a smaller ", [null], ", or raise ", [mc]);
        Some(Work { seconds: fit.seconds + 1e-5 * cost::events(complete) * simulations, remedy })
    }

    fn choose(&mut self, choices: &mut Choices<'_, '_>) -> Result<(), Error> {
        self.clusters.mc = self.clusters.mc.or_else(|| choices.label_all_but_count_complete());
        Ok(())
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<ClusterFindings, Error> {
        self.validate()?;
        let catalogue = sample.as_listed();
        let groups = inputs::read_groups(self, sample.context())?;
        let mut settings = self.clusters.clone();
        settings.proximity.progress = sample.progress();
        let covariate = inputs::read_covariate(self, sample.context())?;
        if let Some((_, sites)) = &covariate {
            settings.covariate = Some(sites.clone());
        }
        let forest = settings.find(cluster_events(sample.catalogue())?)?;
        let times = catalogue.times()?;
        let summary = |(index, family): (usize, &Cluster)| {
            Some(FamilySummary {
                family: index + 1,
                mainshock_id: catalogue.event(family.mainshock)?.id().into_owned(),
                time: times[family.mainshock],
                place: catalogue.epicentres().place(family.mainshock),
                mag: family.mag,
                family_type: family.family_type(),
                topology: family.topology,
            })
        };
        let largest = forest.families().iter().take(LARGEST_FAMILIES).enumerate().filter_map(summary);
        let families = Vec::from_iter(forest.families().iter().filter(|family| self.compared.admits(family)));
        let statistics = Statistic::ALL.iter().filter(|&&statistic| statistic != Statistic::MeanLeafDepth);
        let trends = statistics.map(|&statistic| DepthTrend::new(statistic, families.iter().copied()));

        let mut warnings = Vec::new();
        let drawing = figures::Choices::new(self, &groups, &forest, catalogue, &mut warnings);
        warnings.extend(covariate.iter().flat_map(|(table, _)| &table.warnings).map(Warning::from));
        let is_reached = forest.clusters().iter().any(|cluster| cluster.covariate.is_some());
        if settings.covariate.is_some() && !is_reached {
            let lack =
                message!("no site of the covariate is within ", [smoothing_radius], " of any mainshock");
            let message = lack.and("; its latitudes and longitudes may be swapped");
            warnings.push(Warning::new("covariate_out_of_reach", message));
        }

        let null = (self.null_replicates > 0)
            .then(|| ClusterNull::new(sample, &settings, forest.mc, self.null_replicates));
        let null = null.transpose()?;
        warnings.extend(null.iter().flat_map(|null| null.etas.warnings()));
        if null.is_some() && !forest.chance.shows_background {
            let message = "one sequence fills the catalogue, and the simulations do not start from its mainshock, so \
                           their families differ whatever drives it; take a longer time or a wider region";
            warnings.push(Warning::new("null_of_one_sequence", message));
        }

        let mut found = ClusterFindings {
            largest_families: largest.collect(),
            types: FamilyType::ALL
                .map(|kind| TypeStatistics::new(&forest, kind, seismetry_sequences::fit_stacked)),
            depth_trends: trends.filter(|trend| !trend.averages.is_empty()).collect(),
            covariate_column: covariate.as_ref().map(|(table, _)| table.column.clone()),
            groups: groups.iter().map(|group| group.name.clone()).collect(),
            comparisons: Vec::new(),
            null,
            group_of: inputs::group_of_each(&forest, catalogue, &groups)?,
            threshold: settings.eta0,
            drawing,
            warnings,
            catalogue: catalogue.clone(),
            forest,
        };
        if !groups.is_empty() {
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
        self.min_mainshock.map_or(cluster.delta.is_some(), |least| cluster.mag >= least)
            && self.mainshock_below.is_none_or(|limit| cluster.mag < limit)
            && cluster.topology.size >= self.min_size
    }
}

impl ClusterFindings {
    /// The events that were analysed.
    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    /// For each group, its clusters that `filter` admits.
    pub fn by_group(&self, filter: &ClusterFilter) -> Vec<Vec<&Cluster>> {
        let mut members = vec![Vec::new(); self.groups.len()];
        for (cluster, group) in self.forest.clusters().iter().zip(&self.group_of) {
            if let Some(group) = group.and_then(|group| members.get_mut(group)) {
                group.extend(filter.admits(cluster).then_some(cluster));
            }
        }
        members
    }
}

impl Findings for ClusterFindings {
    fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::from_iter(self.forest.warnings.iter().map(Warning::from));
        for (name, clusters) in self.groups.iter().zip(self.by_group(&self.drawing.compared)) {
            let message = format!("the group {name:?} has no cluster that is large enough to compare");
            warnings.extend(clusters.is_empty().then(|| Warning::new("empty_group", message)));
        }
        [warnings, self.warnings.clone()].concat()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}
