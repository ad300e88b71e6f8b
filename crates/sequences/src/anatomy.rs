//! The anatomy of one sequence: the events round one large event, and whether they are its aftershocks.

use seismetry_clusters::Events;
use seismetry_numeric::Confidence;
use serde::{Deserialize, Serialize};

use crate::completeness::Completeness;
use crate::episode::{Episode, Nearby};
use crate::error::{Error, require_not_negative, require_positive};
use crate::kind::{Judgement, Trigger};
use crate::{Comparison, Decay, Migration, RateStep, SequenceKind, Zone};

/// Which sequence to describe.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct SequenceSettings {
    /// The index of the mainshock. By default, the earliest largest event, or a larger cause outside the selection.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub mainshock: Option<usize>,
    /// The farthest that events lie from the mainshock's epicentre.
    ///
    /// By default twice its rupture length and 5 km, and more while the events farther out keep time with those inside.
    pub radius_km: Option<f64>,
    /// The longest that events lie before or after it.
    pub days: f64,
    /// Fix the background of the Omori-Utsu fit: the events each day, from the fit's least magnitude up.
    #[cfg_attr(feature = "clap", arg(long = "omori-background", value_name = "PER_DAY"))]
    pub omori_background_per_day: Option<f64>,
    /// Start that fit this long after the mainshock. By default it starts at the first aftershock.
    pub omori_start_days: Option<f64>,
    /// Fix its c, the delay before the decay sets in.
    pub omori_c_days: Option<f64>,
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
    /// The evidence for each kind, if the events were enough to weigh it.
    pub models: Option<Comparison>,
    /// The index of the mainshock.
    #[serde(skip)]
    pub mainshock: usize,
    /// The events that the rate decays from, the one with most aftershocks first. A swarm has none.
    #[serde(skip)]
    pub causes: Vec<Cause>,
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
    /// The Omori-Utsu law, likewise, if ten or more of them are complete.
    pub omori: Option<Decay>,
    /// The counts that it was fitted to, in order of time.
    #[serde(skip)]
    pub rates: Vec<RateStep>,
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
    /// Its place along the long axis of the [`Zone`], from the mainshock, if there is such an axis.
    pub along_strike_km: Option<f64>,
    /// Its depth, if that is known.
    pub depth_km: Option<f64>,
}

/// An event with aftershocks of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cause {
    /// Its index.
    pub index: usize,
    /// Its time from the mainshock.
    pub days: f64,
    /// Its magnitude.
    pub mag: f64,
    /// The share of the sequence's largest events that its decay gives.
    pub share: f64,
    /// Whether those are more than one mainshock in 40 of its magnitude has, as when that magnitude is too low.
    pub is_too_productive: bool,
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
        Self {
            mainshock: None,
            radius_km: None,
            days: 365.0,
            omori_background_per_day: None,
            omori_start_days: None,
            omori_c_days: None,
        }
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
        self.omori_background_per_day
            .map_or(Ok(()), |rate| require_not_negative("omori_background", rate))?;
        self.omori_start_days.map_or(Ok(()), |days| require_not_negative("omori_start", days))?;
        self.omori_c_days.map_or(Ok(()), |days| require_positive("omori_c", days))?;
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
        self.describe_selection(events, events.len())
    }

    /// Describes the sequence among the first `selected` events. The rest are not counted, but may be its causes.
    ///
    /// # Errors
    ///
    /// A setting is out of its range, or no event is selected.
    pub fn describe_selection(&self, events: &Events, selected: usize) -> Result<Anatomy, Error> {
        self.validate()?;
        let selected = selected.min(events.len());
        let latest_first = events.by_time().iter().rev().copied().filter(|&index| index < selected);
        let largest = latest_first.max_by(|&a, &b| events[a].mag.total_cmp(&events[b].mag));
        let mainshock = self.mainshock.unwrap_or(largest.unwrap_or(0));
        if largest.is_none() || mainshock >= events.len() {
            return Err(Error::NoSuchMainshock { index: mainshock });
        }
        let episode = Episode::round(events, selected, mainshock, self);
        let found = self.describe_episode(&episode);
        if self.mainshock.is_some() {
            return Ok(found);
        }
        // The largest selected event may itself be an early aftershock, and pass for the cause of the rest.
        let is_larger = |index: &usize| events[*index].mag > events[mainshock].mag;
        let earlier = episode.outsiders.iter().filter(|event| event.days < 0.0).map(|event| event.index);
        let largest_earlier = earlier.max_by(|&a, &b| events[a].mag.total_cmp(&events[b].mag));
        let rival = found.causes.iter().map(|cause| cause.index).chain(largest_earlier).find(is_larger);
        let other = rival.map(|rival| self.describe_episode(&Episode::round(events, selected, rival, self)));
        let was_led_by = |index: usize| found.causes.first().is_some_and(|chief| chief.index == index);
        let is_better = |other: &Anatomy| {
            let is_aftershock = other.causes.iter().all(|cause| cause.index != mainshock);
            other.causes.first().is_some_and(|chief| chief.index == other.mainshock)
                && (is_aftershock || was_led_by(other.mainshock))
        };
        Ok(other.filter(is_better).unwrap_or(found))
    }

    fn describe_episode(&self, episode: &Episode) -> Anatomy {
        let (main, members, after) = (&episode.main, episode.members(), episode.after());
        let completeness = Completeness::of(&episode.events);
        let mut zone = Zone::of(members);
        let mut migration = Migration::of(members, None, zone);
        let spreads = migration.0.as_ref().is_some_and(|migration| migration.spreads);
        let Judgement { kind, confidence, evidence, doubt, comparison, triggers } =
            Judgement::of(episode, &completeness, spreads);
        if kind == SequenceKind::MainshockAftershock {
            let early = &after[..after.partition_point(|event| event.days <= ZONE_DAYS)];
            zone = Zone::of(early).or_else(|| Zone::of(after));
            migration = Migration::of(members, Some(main), zone);
        }
        let (migration, distances_km) = migration;
        let member = |(event, distance_km): (&Nearby, f64)| Member {
            index: event.index,
            days: event.days,
            mag: event.mag,
            distance_km,
            along_strike_km: zone.and_then(|zone| zone.along_strike_km(event)),
            depth_km: event.depth_km,
        };

        let (own, others): (Vec<&Trigger>, _) =
            triggers.iter().partition(|cause| cause.event.index == main.index);
        let decays = !own.is_empty();
        let others_days = others.iter().map(|other| other.event.days);
        let (omori, rates) =
            decays.then(|| Decay::fit(episode, &completeness, others_days, self)).flatten().unzip();
        let first_days = episode.before().first().map_or(0.0, |first| -first.days);
        let foreshock_days = first_days.max(FORESHOCK_DAYS.min(-episode.span.low));
        let aftershocks = Company::of(after, after.last().map_or(0.0, |last| last.days));
        Anatomy {
            kind,
            confidence,
            evidence,
            doubt,
            models: comparison,
            mainshock: main.index,
            causes: triggers.iter().map(Cause::of).collect(),
            radius_km: episode.radius_km,
            members: members.iter().zip(distances_km).map(member).collect(),
            background_per_day: episode.background_per_day,
            foreshocks: Company::of(episode.before_within(foreshock_days), foreshock_days),
            aftershocks,
            magnitude_gap: aftershocks.largest_mag.filter(|_| decays).map(|mag| gap(main.mag, mag)),
            omori,
            rates: rates.unwrap_or_default(),
            zone,
            migration,
        }
    }
}

impl Cause {
    fn of(&Trigger { event, share, excess }: &Trigger) -> Self {
        Self { index: event.index, days: event.days, mag: event.mag, share, is_too_productive: excess > 1.96 }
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
fn gap(larger: f64, smaller: f64) -> f64 {
    ((larger - smaller) * 1e6).round() / 1e6
}
