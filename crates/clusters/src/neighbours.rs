//! Each event's nearest earlier neighbour in time, space and magnitude.

mod copies;
mod rough_log;
mod sweep;
mod tree;

use rayon::prelude::*;
use seismetry_numeric::{Progress, require};
use serde::{Deserialize, Serialize};

pub(crate) use self::copies::{Copies, Places};
pub(crate) use self::tree::Tree;
use crate::Error;
use crate::events::{DAYS_PER_YEAR, Events, Located};
use crate::place::Surface;

/// How near an earlier event i is to a later one, t years and r km away:
///
/// ```text
/// η = T · R,   T = t · 10^(-b mᵢ / 2),   R = r^df · 10^(-b mᵢ / 2)
/// ```
///
/// Only t > 0 counts, and r is at least a metre.
///
/// # References
///
/// Zaliapin & Ben-Zion (2013).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Proximity {
    /// The weight of magnitude in the proximity η, from 0 to 5. For families, but not for declustering, it is
    /// usually the b-value.
    pub b: f64,
    /// The fractal dimension of the epicentres, or of the hypocentres, from 0 to 5.
    pub df: f64,
    /// Include depth in the distance between events.
    pub hypocentral: bool,
    /// Where to report progress.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub progress: Progress,
}

/// The tie from an event to its nearest earlier neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Link {
    /// The index in [`Events`] of the nearest earlier neighbour.
    pub parent: usize,
    /// log₁₀ of the rescaled time T = t · 10^(-b m / 2), with t in years and m the parent's magnitude.
    pub log10_t: f64,
    /// log₁₀ of the rescaled distance R = r^df · 10^(-b m / 2), with r in kilometres.
    pub log10_r: f64,
}

const LEAST_DISTANCE_KM: f64 = 0.001;
/// Each stretch of the timeline first catches up on all before it, so more would not pay.
const MOST_STRETCHES: usize = 32;
const SHORTEST_STRETCH: usize = 4096;

impl Default for Proximity {
    fn default() -> Self {
        Self { b: 1.0, df: 1.6, hypocentral: false, progress: Progress::default() }
    }
}

impl Proximity {
    /// Finds for each event the earlier one of least η, and the latest of several such.
    ///
    /// The search is exact, with no limit in time or distance. Events at the first instant have no link.
    ///
    /// # Errors
    ///
    /// A setting is out of range, or a depth is needed and missing.
    ///
    /// # Complexity
    ///
    /// About n log n in time, and linear in memory.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{Event, Events, Proximity};
    ///
    /// let event = |(days, x_km, mag)| Event::new(days, Point::new(x_km, 0.0), mag);
    /// let events = Events::new([(0.0, 0.0, 4.0), (36.525, 10.0, 2.0)].map(event))?;
    /// let link = Proximity::default().links(&events)?[1].expect("it has an earlier event");
    ///
    /// // A tenth of a year and 10 km from an M 4.
    /// assert_eq!(link.parent, 0);
    /// assert!((link.log10_eta() - (-1.0 + 1.6 - 4.0)).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn links(&self, events: &Events) -> Result<Vec<Option<Link>>, Error> {
        self.validate()?;
        let timeline = events.timeline(self.hypocentral)?;
        Ok(by_index(events, Tree::new(&timeline, self, events.surface()).links()))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        require((0.0..=5.0).contains(&self.b), "b", self.b, "from 0 to 5")?;
        Ok(require((0.0..=5.0).contains(&self.df), "df", self.df, "from 0 to 5")?)
    }

    fn link(&self, earlier: &Located, later: &Located, surface: Surface) -> Link {
        let years = (later.time_days - earlier.time_days) / DAYS_PER_YEAR;
        let r_km = surface.distance_km(&earlier.position, &later.position).max(LEAST_DISTANCE_KM);
        let half = self.b * earlier.mag / 2.0;
        Link { parent: earlier.rank, log10_t: years.log10() - half, log10_r: self.df * r_km.log10() - half }
    }
}

impl Tree<'_> {
    /// The links in the order of the timeline, with ranks for parents.
    pub(crate) fn links(&self) -> Vec<Option<Link>> {
        let timeline = self.timeline;
        let stage = self.proximity.progress.stage("nearest neighbours", timeline.len() as u64);
        let stretches = (4 * rayon::current_num_threads()).min(MOST_STRETCHES);
        let length = timeline.len().div_ceil(stretches).max(SHORTEST_STRETCH);
        let mut links = vec![None; timeline.len()];
        links.par_chunks_mut(length).zip(timeline.par_chunks(length)).with_max_len(1).for_each(
            |(links, stretch)| self.sweep(stretch, &stage, |offset, link| links[offset] = Some(link)),
        );
        links
    }
}

/// Puts the links of the timeline in the order of the events, with indices for parents.
pub(crate) fn by_index(events: &Events, by_time: Vec<Option<Link>>) -> Vec<Option<Link>> {
    let to_index = |link: Link| Link { parent: events.by_time()[link.parent], ..link };
    events.in_given_order(by_time.into_iter().map(|link| link.map(to_index)))
}

impl Link {
    /// The logarithm of the proximity η.
    pub fn log10_eta(&self) -> f64 {
        self.log10_t + self.log10_r
    }
}
