//! The families beside those of simulated ETAS catalogues: the test of the paper's Fig. 5 and 6.
//!
//! In ETAS every event triggers by the same law, and nothing else drives a swarm. So deep families are evidence of
//! something more only if the catalogue has more of them than simulations of its own fitted model have.

use rayon::prelude::*;
use seismetry_catalogue::Catalogue;
use seismetry_clusters::{Cluster, ClusterSettings, FamilyType, Forest};
use seismetry_etas::EtasFitSettings;
use seismetry_nonextensive::NullRank;
use seismetry_numeric::{Progress, mean, message};
use serde::Serialize;

use super::cluster_events;
use crate::{Analysis, Error, EtasAnalysis, EtasFindings, Sample};

/// The statistics of the complete events, among those of catalogues simulated from an ETAS model fitted to them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClusterNull {
    /// The number of simulated catalogues.
    pub simulations: usize,
    /// The least magnitude of the events that are compared, real and simulated.
    pub min_mag: f64,
    /// Each statistic that the real catalogue and some simulations have.
    pub statistics: Vec<NullStatistic>,
    /// The fitted model.
    pub etas: EtasFindings,
    #[serde(skip)]
    pub(super) observed: Drawn,
    #[serde(skip)]
    pub(super) simulated: Vec<Drawn>,
}

/// One statistic of the families, real and simulated.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NullStatistic {
    /// Its name, such as `mean_leaf_depth`.
    pub statistic: &'static str,
    /// What it is, in words.
    #[serde(skip)]
    pub label: &'static str,
    /// Whether it counts events or families. Otherwise it is a share or a mean.
    #[serde(skip)]
    pub is_count: bool,
    /// Its values, and the rank of the real one from the highest.
    #[serde(flatten)]
    pub rank: NullRank,
}

/// The families of one catalogue, as far as the figure shows them.
pub(super) type Drawn = Vec<Cluster>;

type Measure = fn(&Forest) -> Option<f64>;

/// A family of Δ-analysis has a mainshock Δ above completeness, so its tree is not cut short by that.
const STATISTICS: [(&str, &str, Measure); 10] = [
    ("events", "Events", |forest| Some(forest.events().len() as f64)),
    ("families", "Families", |forest| Some(forest.families().len() as f64)),
    ("largest_family", "Events in the largest family", |forest| {
        Some(forest.clusters().first()?.topology.size as f64)
    }),
    ("swarm_like_families", "Swarm-like families", |forest| {
        Some(forest.families().iter().filter(|family| is_swarm(family)).count() as f64)
    }),
    ("clustered_share", "Share of foreshocks and aftershocks", |forest| Some(forest.clustered_share(1.0))),
    ("greatest_leaf_depth", "⟨d⟩ of the deepest family", |forest| {
        forest.families().iter().map(|family| family.topology.mean_leaf_depth).reduce(f64::max)
    }),
    ("delta_swarm_like_share", "Δ-families: share that are swarm-like", |forest| {
        mean(of_delta(forest).map(|family| f64::from(is_swarm(family))))
    }),
    ("delta_mean_leaf_depth", "Δ-families: mean ⟨d⟩", |forest| {
        mean(of_delta(forest).map(|family| family.topology.mean_leaf_depth))
    }),
    ("delta_branching", "Δ-families: mean branching B", |forest| {
        mean(of_delta(forest).filter_map(|family| family.topology.branching()))
    }),
    ("delta_foreshock_share", "Δ-families: share with foreshocks", |forest| {
        mean(of_delta(forest).map(|family| f64::from(family.regular.foreshock_count() > 0)))
    }),
];

/// So many of those, from the first, are counts.
const COUNTS: usize = 4;
/// Simulations run side by side while they hold no more events than this.
const MOST_EVENTS_AT_ONCE: usize = 1_000_000;
/// More lines would only blacken the figure.
const MOST_DRAWN: usize = 40;

fn is_swarm(family: &Cluster) -> bool {
    family.family_type() == FamilyType::SwarmLike
}

pub(super) fn is_of_delta(family: &&Cluster) -> bool {
    family.delta.is_some()
}

fn of_delta(forest: &Forest) -> impl Iterator<Item = &Cluster> {
    forest.families().iter().filter(is_of_delta)
}

impl ClusterNull {
    /// Each catalogue is linked by `settings`, so a threshold that comes from the data comes from its own.
    pub(super) fn new(
        sample: &Sample<'_>,
        settings: &ClusterSettings,
        min_mag: f64,
        simulations: usize,
    ) -> Result<Self, Error> {
        let complete = sample.with_min_mag(min_mag)?;
        let etas = EtasAnalysis::from(EtasFitSettings::default()).estimate(&complete).map_err(|cause| {
            Error::unsuitable(message!([null], " could not fit its ETAS model: ", (cause.message())))
        })?;
        let mut settings = settings.clone();
        (settings.mc, settings.covariate) = (Some(min_mag), None);
        settings.proximity.progress = Progress::default();
        let measure = |events: &Catalogue, is_drawn: bool| -> Result<_, Error> {
            let forest = settings.find(cluster_events(events)?)?;
            Ok((STATISTICS.map(|(.., of)| of(&forest)), is_drawn.then(|| forest.families().to_vec())))
        };
        let (values, observed) = measure(complete.catalogue(), true)?;

        let progress = sample.progress();
        let stage = progress.stage("ETAS null", simulations as u64);
        let simulate = |&index: &usize| {
            let events = etas.simulated_targets(sample.seed().child(1).child(index as u64))?;
            measure(&events, index < MOST_DRAWN).inspect(|_| stage.advance(1))
        };
        let mut outcomes = Vec::new();
        for indices in Vec::from_iter(0..simulations).chunks((MOST_EVENTS_AT_ONCE / etas.events).max(1)) {
            // In order, so that the error is the same on any number of threads.
            for outcome in indices.par_iter().map(simulate).collect::<Vec<_>>() {
                outcomes.push(outcome?);
            }
        }

        let statistics = STATISTICS.iter().enumerate().filter_map(|(column, &(statistic, label, _))| {
            let simulated = outcomes.iter().filter_map(|(values, _)| values[column]).collect();
            Some(NullStatistic {
                statistic,
                label,
                is_count: column < COUNTS,
                rank: NullRank::new(values[column]?, simulated)?,
            })
        });
        Ok(Self {
            simulations,
            min_mag,
            statistics: statistics.collect(),
            etas,
            observed: observed.unwrap_or_default(),
            simulated: outcomes.into_iter().filter_map(|(_, families)| families).collect(),
        })
    }
}
