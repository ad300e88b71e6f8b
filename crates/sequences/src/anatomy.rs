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
    /// The most days that events lie before or after the mainshock.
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
    /// How far to trust the kind. An unclear kind has no confidence.
    pub confidence: Confidence,
    /// The grounds for the kind, each as a clause.
    pub evidence: Vec<String>,
    /// What keeps the kind from being firm, as a clause.
    pub doubt: Option<String>,
    /// The evidence for each kind, if the events were enough to weigh it.
    pub models: Option<Comparison>,
    /// The index of the mainshock among the events that were given.
    #[serde(skip)]
    pub mainshock: usize,
    /// The events that the rate decays from, the one with most aftershocks first. A swarm has none.
    #[serde(skip)]
    pub causes: Vec<Cause>,
    /// The distance from the mainshock's epicentre within which events were taken, in kilometres.
    pub radius_km: f64,
    /// The events in the sequence, from the first to the last.
    #[serde(skip)]
    pub members: Vec<Member>,
    /// The usual events a day within the radius, if the catalogue starts 180 days or more before the mainshock.
    pub background_per_day: Option<f64>,
    /// The events of the 30 days before the mainshock, or since the sequence began if that is earlier.
    pub foreshocks: Company,
    /// The events after the mainshock, for as long as the rate stays above the background.
    pub aftershocks: Company,
    /// The mainshock's magnitude less that of the largest aftershock, if the rate decays like that of aftershocks.
    pub magnitude_gap: Option<f64>,
    /// The fitted Omori-Utsu law, if the rate decays from the mainshock and ten or more aftershocks are complete.
    pub omori: Option<Decay>,
    /// The counts that the Omori-Utsu law was fitted to, in order of time.
    #[serde(skip)]
    pub rates: Vec<RateStep>,
    /// The extent of the first ten days' aftershocks, or for other kinds of the whole sequence. It needs 20 events.
    pub zone: Option<Zone>,
    /// How the events move with time. It needs 50 events.
    pub migration: Option<Migration>,
}

/// One event of a sequence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Member {
    /// Its index among the events that were given.
    pub index: usize,
    /// Its time in days after the mainshock, which is negative before it.
    pub days: f64,
    /// Its magnitude, as it was given.
    pub mag: f64,
    /// Its distance in kilometres from the origin of the [`Migration`].
    pub distance_km: f64,
    /// Its kilometres from the mainshock along the long axis of the [`Zone`], if there is such an axis.
    pub along_strike_km: Option<f64>,
    /// Its depth in kilometres, if that is known.
    pub depth_km: Option<f64>,
}

/// An event with aftershocks of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cause {
    /// Its index among the events that were given.
    pub index: usize,
    /// Its time in days after the mainshock, which is negative before it.
    pub days: f64,
    /// Its magnitude, as it was given.
    pub mag: f64,
    /// The share of the sequence's largest events that its decay gives.
    pub share: f64,
    /// Whether it has more aftershocks than 39 in 40 mainshocks of its magnitude, as when that magnitude is too low.
    pub is_too_productive: bool,
}

/// The events on one side of a mainshock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Company {
    /// The number of these events, of any magnitude.
    pub events: usize,
    /// The length of the time in which they were counted, in days.
    pub days: f64,
    /// The magnitude of the largest, if there is any.
    pub largest_mag: Option<f64>,
    /// The time of the largest in days after the mainshock, which is negative for a foreshock.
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
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_sequences::SequenceSettings;
    /// use seismetry_sequences::clusters::{Event, Events};
    /// use seismetry_sequences::spatial::Point;
    ///
    /// // Aftershocks that decay as 1/t, along 20 km to the east of an M 6.5.
    /// let aftershock = |n: i32| {
    ///     let place = Point::new(f64::from(1 + n * 7 % 20), f64::from(n % 3));
    ///     Event::new(0.01 * 10_f64.powf(f64::from(n) / 100.0), place, 3.0)
    /// };
    /// let events = Events::new((0..400).map(aftershock).chain([Event::new(0.0, Point::new(0.0, 0.0), 6.5)]))?;
    /// let found = SequenceSettings::default().describe(&events)?;
    ///
    /// assert_eq!(found.magnitude_gap, Some(3.5));
    /// assert!(found.omori.is_some_and(|omori| omori.p_interval.contains(1.0)));
    /// assert!(found.zone.and_then(|zone| zone.azimuth_deg).is_some_and(|deg| (deg - 90.0).abs() < 2.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn describe(&self, events: &Events) -> Result<Anatomy, Error> {
        self.describe_selection(events, events.len())
    }

    /// Describes the sequence among the first `selected` events. The rest are not counted, but may be its causes.
    ///
    /// # Errors
    ///
    /// A setting is out of its range, or no event is selected.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_sequences::SequenceSettings;
    /// use seismetry_sequences::clusters::{Event, Events};
    /// use seismetry_sequences::spatial::Point;
    ///
    /// // Aftershocks that decay as 1/t, along 20 km to the east of an M 6.5.
    /// let aftershock = |n: i32| {
    ///     let place = Point::new(f64::from(1 + n * 7 % 20), f64::from(n % 3));
    ///     Event::new(0.01 * 10_f64.powf(f64::from(n) / 100.0), place, 3.0)
    /// };
    /// let events = Events::new((0..400).map(aftershock).chain([Event::new(0.0, Point::new(0.0, 0.0), 6.5)]))?;
    ///
    /// // The selection leaves the mainshock out, and it is found all the same.
    /// let found = SequenceSettings::default().describe_selection(&events, 400)?;
    /// assert_eq!((found.mainshock, found.members.len()), (400, 400));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
