//! Cutting the weak links, which leaves singles and families.

use std::cmp::Reverse;

use rayon::prelude::*;
use seismetry_numeric::{Diagnostic, require};
use serde::{Deserialize, Serialize};

use crate::neighbours::by_index;
use crate::{
    Chance, Cluster, Error, Events, Link, Linkage, Mixture, Proximity, SiteValues, Threshold, reaches,
};

/// How to find nearest-neighbour clusters. The defaults are the paper's, but for the threshold.
///
/// # References
///
/// Zaliapin & Ben-Zion (2013), parts I and II.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct ClusterSettings {
    /// The measure of nearness.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub proximity: Proximity,
    /// η₀: links with a smaller η are strong. By default it comes from a shuffled copy of the catalogue.
    ///
    /// The paper's is 1e-5. With auto it comes from two Gaussians fitted to log η.
    #[cfg_attr(feature = "clap", arg(value_name = "X|shuffled|auto"))]
    pub eta0: Threshold,
    /// Δ: the range of magnitudes below a mainshock that Δ-analysis keeps.
    #[cfg_attr(feature = "clap", arg(value_name = "M"))]
    pub delta: f64,
    /// The magnitude of completeness, for the threshold and for Δ-analysis. Smaller events get their roles too.
    pub mc: Option<f64>,
    /// Measurements, such as heat flow, whose local median each cluster gets.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub covariate: Option<SiteValues>,
}

/// A catalogue divided into clusters.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Forest {
    /// The threshold η₀ that was used: links with a smaller proximity η are strong.
    pub eta0: f64,
    /// The links that independent events would have.
    pub chance: Chance,
    /// The two Gaussians that were fitted to log₁₀ η, if the threshold is [`Threshold::Auto`].
    pub mixture: Option<Mixture>,
    /// The magnitude of completeness Mc: the one given, or else the least magnitude.
    pub mc: f64,
    /// The range Δ of magnitudes below a mainshock that Δ-analysis kept.
    pub delta: f64,
    /// The number of events in each role.
    pub counts: RoleCounts,
    /// The share of events that are not the parent in any strong link.
    pub childless_share: f64,
    /// Reasons to take care with these clusters.
    pub warnings: Vec<ClusterWarning>,
    #[serde(skip)]
    events: Events,
    #[serde(skip)]
    links: Vec<Option<Link>>,
    #[serde(skip)]
    partition: Partition,
    #[serde(skip)]
    clusters: Vec<Cluster>,
}

/// An event's part in its cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// An event with no strong link to any other.
    Single,
    /// The earliest largest event of a family.
    Mainshock,
    /// An event of a family that comes before its mainshock.
    Foreshock,
    /// Any other event of a family: one after its mainshock, or at the same instant.
    Aftershock,
}

/// The number of events in each [`Role`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RoleCounts {
    /// The number of events with no strong link to any other.
    pub singles: usize,
    /// The number of mainshocks, which is that of families.
    pub mainshocks: usize,
    /// The number of events that come before the mainshock of their family.
    pub foreshocks: usize,
    /// The number of events that follow the mainshock of their family.
    pub aftershocks: usize,
}

/// A reason for care with a [`Forest`].
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, thiserror::Error)]
#[strum(serialize_all = "snake_case")]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
pub enum ClusterWarning {
    /// The automatic threshold does not lie between two modes.
    #[error(
        "log η does not have two clear modes, so the automatic threshold may not separate \
         clustered events from the background; look at the histogram, or fix the threshold"
    )]
    NotBimodal,
    /// More than one event in twenty has the very epicentre of its parent.
    #[error(
        "{events} events have the very epicentre of their parent; rounded or repeated locations \
         make links seem stronger than they are"
    )]
    CoincidentEpicentres {
        /// The number of those events.
        events: usize,
    },
}

impl Default for ClusterSettings {
    fn default() -> Self {
        Self {
            proximity: Proximity::default(),
            eta0: Threshold::default(),
            delta: 2.0,
            mc: None,
            covariate: None,
        }
    }
}

impl ClusterSettings {
    /// Checks the settings without searching.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    pub fn validate(&self) -> Result<(), Error> {
        self.proximity.validate()?;
        self.eta0.validate()?;
        self.mc.map_or(Ok(()), |mc| require(true, "the magnitude of completeness", mc, "finite"))?;
        Ok(require(self.delta >= 0.0, "Δ", self.delta, "zero or more")?)
    }

    /// Links the events, and finds the threshold.
    ///
    /// # Errors
    ///
    /// A setting is out of range, a depth is needed and missing, or two Gaussians have fewer than 20 links to go by.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{ClusterSettings, Event, Events, Threshold};
    ///
    /// let event = |(days, x_km, mag)| Event::new(days, Point::new(x_km, 0.0), mag);
    /// let events = Events::new([(0.0, 0.0, 5.0), (0.5, 2.0, 3.0), (400.0, 300.0, 3.0)].map(event))?;
    /// let mut settings = ClusterSettings::default();
    /// settings.eta0 = Threshold::Fixed(1e-5);
    ///
    /// assert_eq!(settings.link(&events)?.grouping(&events).mainshocks, [0, 0, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn link(&self, events: &Events) -> Result<Linkage, Error> {
        self.validate()?;
        let timeline = events.timeline(self.proximity.hypocentral)?;
        let linkage = Linkage::along(&timeline, events.surface(), &self.proximity, self.eta0, self.mc)?;
        Ok(Linkage { links: by_index(events, linkage.links), ..linkage })
    }

    /// Links the events, cuts the weak links, and measures each cluster.
    ///
    /// # Errors
    ///
    /// As for [`link`](Self::link), or the covariate has the other kind of places.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{ClusterSettings, Event, Events};
    ///
    /// let event = |(days, x_km, mag)| Event::new(days, Point::new(x_km, 0.0), mag);
    /// let events = Events::new([(0.0, 0.0, 5.0), (0.5, 2.0, 3.0), (400.0, 300.0, 3.0)].map(event))?;
    /// let forest = ClusterSettings::default().find(events)?;
    ///
    /// assert_eq!((forest.counts.mainshocks, forest.counts.singles), (1, 1));
    /// let aftershocks = forest.families()[0].regular.aftershocks.as_ref().expect("it has one");
    /// assert_eq!((aftershocks.mag_gap, aftershocks.mean_distance_km), (2.0, 2.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find(&self, events: Events) -> Result<Forest, Error> {
        if self.covariate.as_ref().is_some_and(|sites| sites.surface != events.surface()) {
            return Err(Error::MixedPlaces);
        }
        let linkage = self.link(&events)?;
        let partition = Partition::new(&events, &linkage);
        let Linkage { links, eta0, chance, mixture } = linkage;
        let mc =
            self.mc.unwrap_or_else(|| events.iter().map(|event| event.mag).fold(f64::INFINITY, f64::min));
        let measure = |number: usize| {
            let (members, parents) = partition.tree(number);
            let cluster = Cluster::new(&events, members, parents, mc, self.delta);
            let place = events[cluster.mainshock].place;
            let covariate = self.covariate.as_ref().and_then(|sites| sites.median_near(place));
            Cluster { covariate, ..cluster }
        };
        let clusters: Vec<Cluster> = (0..partition.starts.len() - 1).into_par_iter().map(measure).collect();

        let total = |count: fn(&Cluster) -> usize| clusters.iter().map(count).sum::<usize>();
        let mainshocks = total(|cluster| usize::from(cluster.topology.size > 1));
        let counts = RoleCounts {
            singles: clusters.len() - mainshocks,
            mainshocks,
            foreshocks: total(|cluster| cluster.regular.foreshock_count()),
            aftershocks: total(|cluster| cluster.regular.aftershock_count()),
        };
        let childless_share = total(|cluster| cluster.topology.leaves) as f64 / events.len() as f64;

        let pairs = events.iter().zip(&links);
        let coincident =
            pairs.filter(|(event, link)| link.is_some_and(|l| events[l.parent].place == event.place)).count();
        let warnings = [
            mixture.is_some_and(|mixture| !mixture.is_bimodal).then_some(ClusterWarning::NotBimodal),
            (20 * coincident > events.len())
                .then_some(ClusterWarning::CoincidentEpicentres { events: coincident }),
        ];
        let (delta, warnings) = (self.delta, warnings.into_iter().flatten().collect());
        Ok(Forest {
            eta0,
            chance,
            mixture,
            mc,
            delta,
            counts,
            childless_share,
            warnings,
            events,
            links,
            partition,
            clusters,
        })
    }
}

impl Forest {
    /// The events.
    pub fn events(&self) -> &Events {
        &self.events
    }

    /// Each event's link to its nearest neighbour, strong or weak.
    pub fn links(&self) -> &[Option<Link>] {
        &self.links
    }

    /// The share of the complete events that have a strong link, if the threshold is `factor` times as high.
    pub fn clustered_share(&self, factor: f64) -> f64 {
        let threshold = (factor * self.eta0).log10();
        let complete = self.events.iter().zip(&self.links).filter(|(event, _)| reaches(event.mag, self.mc));
        let are_strong = complete.map(|(_, link)| link.is_some_and(|link| link.log10_eta() < threshold));
        seismetry_numeric::mean(are_strong.map(f64::from)).unwrap_or(0.0)
    }

    /// The share of the strong links that join events at one epicentre. Repeated rows and rounding make such
    /// links of events that are years apart.
    pub fn share_of_links_at_one_place(&self) -> f64 {
        let (events, threshold) = (self.events(), self.eta0.log10());
        let at_one_place = events.iter().zip(self.links()).filter_map(|(event, link)| {
            let link = link.filter(|link| link.log10_eta() < threshold)?;
            Some(f64::from(events[link.parent].place == event.place))
        });
        seismetry_numeric::mean(at_one_place).unwrap_or(0.0)
    }

    /// All clusters, from the most events to the fewest, and at equal size from first to last.
    pub fn clusters(&self) -> &[Cluster] {
        &self.clusters
    }

    /// The clusters of more than one event, with which [`clusters`](Self::clusters) starts.
    pub fn families(&self) -> &[Cluster] {
        &self.clusters[..self.counts.mainshocks]
    }

    /// For each event, the index of its cluster and its role there.
    pub fn memberships(&self) -> impl ExactSizeIterator<Item = (usize, Role)> + '_ {
        self.partition.cluster_of.iter().enumerate().map(|(index, &number)| {
            let cluster = &self.clusters[number];
            let role = match cluster.mainshock {
                _ if cluster.topology.size == 1 => Role::Single,
                main if main == index => Role::Mainshock,
                main if self.events[index].time_days < self.events[main].time_days => Role::Foreshock,
                _ => Role::Aftershock,
            };
            (number, role)
        })
    }

    /// The indices of a cluster's events from first to last, and for each the position of its parent
    /// among them. `None` if there is no cluster with this index.
    pub fn tree(&self, cluster: usize) -> Option<(&[usize], &[Option<usize>])> {
        (cluster < self.clusters.len()).then(|| self.partition.tree(cluster))
    }
}

/// The events, cluster by cluster.
#[derive(Clone, Debug, PartialEq)]
struct Partition {
    cluster_of: Vec<usize>,
    /// Where each cluster starts in the next two, and where the last ends.
    starts: Vec<usize>,
    members: Vec<usize>,
    parents: Vec<Option<usize>>,
}

impl Partition {
    /// Parents come first in time, so passes along the timeline take the place of recursion.
    fn new(events: &Events, linkage: &Linkage) -> Self {
        let strong_parent = |index: usize| linkage.strong_parent(index);
        let (mut root_of, mut position, mut sizes) =
            (vec![0; events.len()], vec![0; events.len()], vec![0; events.len()]);
        for &index in events.by_time() {
            let root = strong_parent(index).map_or(index, |parent| root_of[parent]);
            (root_of[index], position[index]) = (root, sizes[root]);
            sizes[root] += 1;
        }
        let mut roots: Vec<usize> =
            events.by_time().iter().copied().filter(|&index| root_of[index] == index).collect();
        roots.sort_by_key(|&root| Reverse(sizes[root]));

        let (mut cluster_of, mut starts) = (vec![0; events.len()], vec![0]);
        for (number, &root) in roots.iter().enumerate() {
            cluster_of[root] = number;
            starts.push(starts[number] + sizes[root]);
        }
        let (mut members, mut parents) = (vec![0; events.len()], vec![None; events.len()]);
        for index in 0..events.len() {
            cluster_of[index] = cluster_of[root_of[index]];
            let slot = starts[cluster_of[index]] + position[index];
            (members[slot], parents[slot]) = (index, strong_parent(index).map(|parent| position[parent]));
        }
        Self { cluster_of, starts, members, parents }
    }

    fn tree(&self, number: usize) -> (&[usize], &[Option<usize>]) {
        let slots = self.starts[number]..self.starts[number + 1];
        (&self.members[slots.clone()], &self.parents[slots])
    }
}

impl Diagnostic for ClusterWarning {}
