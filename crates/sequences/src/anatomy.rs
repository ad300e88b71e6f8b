//! The anatomy of one sequence: the events round one large event, and whether they are its aftershocks.

use seismetry_clusters::Events;
use seismetry_numeric::Confidence;
use serde::{Deserialize, Serialize};

use crate::episode::{Episode, Nearby};
use crate::error::{Error, require_positive};
use crate::kind::Evidence;
use crate::{Decay, Migration, SequenceKind, Zone, completeness};

/// Which sequence to describe.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct SequenceSettings {
    /// The index of the mainshock. By default, the earliest largest event.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub mainshock: Option<usize>,
    /// The farthest that events lie from the mainshock's epicentre.
    ///
    /// By default twice its rupture length and 5 km, and more if no event dominates and the activity reaches farther.
    pub radius_km: Option<f64>,
    /// The longest that events lie before or after it.
    pub days: f64,
}

/// One sequence. Times are in days from the mainshock, which in a swarm is merely the largest event.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Anatomy {
    /// What kind of sequence it is.
    pub kind: SequenceKind,
    /// How far to trust that. An unclear kind has none.
    pub confidence: Confidence,
    /// The grounds for the kind, each as a clause.
    pub evidence: Vec<String>,
    /// What keeps it from being firm, as a clause.
    pub doubt: Option<String>,
    /// The index of the mainshock.
    #[serde(skip)]
    pub mainshock: usize,
    /// How far from its epicentre events were taken.
    pub radius_km: f64,
    /// The events in the sequence, from the first to the last.
    #[serde(skip)]
    pub members: Vec<Member>,
    /// The usual rate within the radius, if the catalogue starts 180 days or more before the mainshock.
    pub background_per_day: Option<f64>,
    /// The events of the 30 days before the mainshock, or since the sequence began if that is earlier.
    pub foreshocks: Company,
    /// Those after it, for as long as the rate stays above the background.
    pub aftershocks: Company,
    /// The mainshock's magnitude less that of the largest aftershock, if the rate decays like that of aftershocks.
    pub magnitude_gap: Option<f64>,
    /// The Omori-Utsu law, likewise, if the complete events are enough to bound p.
    pub omori: Option<Decay>,
    /// The extent of the first ten days' aftershocks, or for other kinds of the whole sequence. It needs 20 events.
    pub zone: Option<Zone>,
    /// How the events move. It needs 50.
    pub migration: Option<Migration>,
}

/// One event of a sequence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Member {
    /// Its index.
    pub index: usize,
    /// Its time from the mainshock.
    pub days: f64,
    /// Its magnitude.
    pub mag: f64,
    /// Its distance from the origin of [`Migration`].
    pub distance_km: f64,
}

/// The events on one side of a mainshock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Company {
    /// Their number.
    pub events: usize,
    /// The time in which they were counted.
    pub days: f64,
    /// The magnitude of the largest.
    pub largest_mag: Option<f64>,
    /// Its time from the mainshock.
    pub largest_days: Option<f64>,
}

const FORESHOCK_DAYS: f64 = 30.0;
/// Later aftershocks spread beyond the rupture, and mix with the background.
const ZONE_DAYS: f64 = 10.0;

impl Default for SequenceSettings {
    fn default() -> Self {
        Self { mainshock: None, radius_km: None, days: 365.0 }
    }
}

impl SequenceSettings {
    /// Checks the settings by themselves.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    pub fn validate(&self) -> Result<(), Error> {
        self.radius_km.map_or(Ok(()), |km| require_positive("radius", km))?;
        require_positive("days", self.days)
    }

    /// Describes the sequence. It ends early at an event that is larger than the mainshock.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    ///
    /// # Complexity
    ///
    /// About linear in the events.
    pub fn describe(&self, events: &Events) -> Result<Anatomy, Error> {
        self.validate()?;
        let largest = || {
            let latest_first = events.by_time().iter().rev().copied();
            latest_first.max_by(|&a, &b| events[a].mag.total_cmp(&events[b].mag)).unwrap_or(0)
        };
        let mainshock = self.mainshock.unwrap_or_else(largest);
        if mainshock >= events.len() {
            return Err(Error::NoSuchMainshock { index: mainshock });
        }
        let episode = Episode::round(events, mainshock, self);
        let (before, after) = (episode.before(), episode.after());

        let early = &after[..after.partition_point(|event| event.days <= ZONE_DAYS)];
        let mut migration = Migration::of(episode.members(), None);
        let evidence = Evidence::gather(&episode, migration.0.as_ref());
        let (kind, confidence, doubt) = evidence.judge();
        let has_aftershocks = evidence.decays() && kind != SequenceKind::Swarm;
        let mut zone = Zone::of(episode.members());
        if kind == SequenceKind::MainshockAftershock {
            migration = Migration::of(episode.members(), Some(episode.main()));
            zone = Zone::of(early).or_else(|| Zone::of(after));
        }
        let (migration, distances_km) = migration;
        let member = |(event, distance_km): (&Nearby, f64)| Member {
            index: event.index,
            days: event.days,
            mag: event.mag,
            distance_km,
        };

        let foreshock_days =
            before.first().map_or(0.0, |first| -first.days).max(FORESHOCK_DAYS.min(-episode.span.low));
        let aftershocks = Company::of(after, after.last().map_or(0.0, |last| last.days));
        let next_mag = aftershocks.largest_mag.filter(|_| has_aftershocks);
        Ok(Anatomy {
            kind,
            confidence,
            evidence: evidence.in_words(),
            doubt: doubt.map(String::from),
            mainshock,
            radius_km: episode.radius_km,
            members: episode.members().iter().zip(distances_km).map(member).collect(),
            background_per_day: episode.background_per_day,
            foreshocks: Company::of(episode.before_within(foreshock_days), foreshock_days),
            aftershocks,
            magnitude_gap: next_mag.map(|mag| gap(episode.main().mag, mag)),
            omori: has_aftershocks.then(|| completeness::fit_where_complete(&episode)).flatten(),
            zone,
            migration,
        })
    }
}

impl Anatomy {
    /// Whether the events of the last month before the mainshock are clearly more than the background would give.
    pub fn has_foreshocks(&self) -> bool {
        let earlier = self.members.iter().filter(|member| member.days < -FORESHOCK_DAYS).count();
        let recent = self.foreshocks.events.saturating_sub(earlier) as f64;
        let usual = self.background_per_day.unwrap_or(0.0) * self.foreshocks.days.min(FORESHOCK_DAYS);
        recent > 2.0 * usual + 3.0 * usual.sqrt()
    }
}

impl Company {
    fn of(events: &[Nearby], days: f64) -> Self {
        let largest = events.iter().rev().max_by(|a, b| a.mag.total_cmp(&b.mag));
        Self {
            events: events.len(),
            days,
            largest_mag: largest.map(|event| event.mag),
            largest_days: largest.map(|event| event.days),
        }
    }
}

/// The difference of two magnitudes, without the error of floating point.
pub(crate) fn gap(larger: f64, smaller: f64) -> f64 {
    ((larger - smaller) * 1e6).round() / 1e6
}
