//! Telling aftershocks from a swarm.
//!
//! The gap in magnitude decides little by itself: of samples from the Gutenberg-Richter law with b = 1, a third
//! have one of 0.5 between their two largest events. So the course of the rate comes first. It is judged
//! from counts of the largest events, which are complete almost from the start, and not from a fit, which one
//! large aftershock can upset.

use seismetry_clusters::reaches;
use seismetry_numeric::Confidence;
use serde::Serialize;

use crate::Migration;
use crate::anatomy::gap;
use crate::episode::{Episode, Nearby};
use crate::omori::FEWEST_EVENTS;

/// What kind a sequence is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SequenceKind {
    /// One event dominates, and the rate decays from it by the Omori-Utsu law.
    MainshockAftershock,
    /// A burst of activity that no one event dominates or sets off.
    Swarm,
    /// The evidence is too little or mixed, or nothing stands out from the background.
    Unclear,
}

pub(crate) struct Evidence {
    events: usize,
    /// From the mainshock to the next largest event, before or after it.
    gap: Option<f64>,
    /// From that event to the third largest.
    second_gap: Option<f64>,
    /// The share of the events that precede the mainshock.
    share_before: f64,
    /// Whether nearly all of the next largest events precede it too.
    large_ones_come_first: bool,
    course: Option<Course>,
    /// Whether the events bunch in time, or stand out from a known background.
    is_burst: bool,
    spreads: bool,
}

/// How the rate of the largest events goes round the mainshock.
#[derive(Clone, Copy)]
struct Course {
    /// The events after the mainshock that it rests on.
    events: usize,
    /// Over how long.
    days: f64,
    /// The rate in the first thirtieth of that time, over the rate in the last two thirds.
    fall: f64,
    /// Whether the rate leaps at the mainshock.
    leaps: bool,
}

/// The gaps from which an event differs from the next, leads, dominates, and rules a swarm out.
const LEAST_GAP: f64 = 0.15;
const LEADING_GAP: f64 = 0.3;
const DOMINANT_GAP: f64 = 0.5;
const COMMANDING_GAP: f64 = 1.0;
/// With b = 1, the second largest event leads the third by this one time in 25.
const DOUBLET_GAP: f64 = 0.7;
/// A mainshock's own aftershocks are usually among so many of the next largest events.
const LARGE_EVENTS: usize = 5;
/// The course is that of so many of the largest events, in up to so many days.
const COURSE_EVENTS: usize = 100;
const COURSE_DAYS: f64 = 30.0;
/// With c = 0.05 days the fall is about 55 for p = 1, and 17 for p = 0.7.
const LEAST_FALL: f64 = 8.0;
/// The first fifth of those events come this many times faster than in an equal time before the mainshock.
const LEAST_LEAP: usize = 4;
const FEWEST_FOR_SWARM: usize = 30;
const FEWEST_FOR_FIRM: usize = 50;

impl Course {
    fn of(episode: &Episode) -> Option<Self> {
        let days = episode.span.high.min(COURSE_DAYS);
        let after = episode.all_after();
        let after = &after[..after.partition_point(|event| event.days <= days)];
        if after.len() < FEWEST_EVENTS || days <= 0.0 {
            return None;
        }
        let mut mags: Vec<f64> = after.iter().map(|event| event.mag).collect();
        let least = *mags.select_nth_unstable_by(after.len().min(COURSE_EVENTS) - 1, |a, b| b.total_cmp(a)).1;
        let is_large = |event: &&Nearby| reaches(event.mag, least);
        let times: Vec<f64> = after.iter().filter(is_large).map(|event| event.days).collect();

        let early = times.partition_point(|&time| time <= days / 30.0);
        let late = times.len() - times.partition_point(|&time| time <= days / 3.0);
        let fifth = times.len().div_ceil(5);
        let before = episode.before_within(times[fifth - 1]).iter().filter(is_large).count();
        Some(Self {
            events: times.len(),
            days,
            // The late time is 20 times as long. One more event there keeps a few from making a fall by chance.
            fall: 20.0 * early as f64 / (late + 1) as f64,
            leaps: LEAST_LEAP * before <= fifth,
        })
    }
}

impl Evidence {
    pub(crate) fn gather(episode: &Episode, migration: Option<&Migration>) -> Self {
        let members = episode.members();
        let mut others = Vec::from_iter(episode.before().iter().chain(episode.after()));
        others.sort_by(|a, b| b.mag.total_cmp(&a.mag));
        let large_before = others.iter().take(LARGE_EVENTS).filter(|event| event.days < 0.0).count();
        let half = members.len() / 2;
        let halves = members.iter().zip(&members[half..]).map(|(first, last)| last.days - first.days);
        let densest_half_days = halves.fold(f64::INFINITY, f64::min);
        let densest_per_day = half as f64 / densest_half_days;
        Self {
            events: members.len(),
            gap: others.first().map(|next| gap(episode.main().mag, next.mag)),
            second_gap: others.get(..2).map(|next| gap(next[0].mag, next[1].mag)),
            large_ones_come_first: large_before >= LARGE_EVENTS - 1,
            share_before: episode.before().len() as f64 / members.len() as f64,
            course: Course::of(episode),
            // Half of a steady stream takes half of the time.
            is_burst: densest_half_days < 0.3 * episode.span.width()
                && episode.background_per_day.is_none_or(|usual| densest_per_day > 10.0 * usual),
            spreads: migration.is_some_and(|migration| migration.spreads),
        }
    }

    /// Whether the rate leaps at the mainshock and then falls, as that of aftershocks does.
    pub(crate) fn decays(&self) -> bool {
        self.events >= FEWEST_EVENTS
            && self.course.is_some_and(|course| course.leaps && course.fall >= LEAST_FALL)
    }

    /// The kind, the confidence in it, and what keeps that from being firm.
    pub(crate) fn judge(&self) -> (SequenceKind, Confidence, Option<&'static str>) {
        let unclear = |why| (SequenceKind::Unclear, Confidence::None, Some(why));
        let found = |kind, doubt: Option<_>| {
            (kind, if doubt.is_some() { Confidence::Tentative } else { Confidence::Firm }, doubt)
        };
        let Some(gap) = self.gap.filter(|_| self.events >= FEWEST_EVENTS) else {
            return unclear("under 20 events near the mainshock stand out from the background");
        };
        // A larger event may follow, but then the sequence ends at it.
        if gap < 0.0 {
            return unclear("a larger event comes before the one that was chosen");
        }
        let most_before = match gap {
            ..LEAST_GAP => 0.0,
            ..LEADING_GAP => 0.1,
            ..DOMINANT_GAP => 0.25,
            ..COMMANDING_GAP if self.large_ones_come_first => 0.25,
            ..COMMANDING_GAP => 0.6,
            _ => 1.0,
        };
        let comes_late = self.share_before >= 0.25;
        if self.decays() && self.share_before < most_before {
            let doubts = [
                (gap < DOMINANT_GAP, "another event is nearly as large as the mainshock"),
                (
                    comes_late && gap < COMMANDING_GAP,
                    "many events, and a large one, come before the mainshock",
                ),
                (
                    self.course.is_some_and(|course| course.events < FEWEST_FOR_FIRM),
                    "the decay rests on under 50 events",
                ),
            ];
            return found(SequenceKind::MainshockAftershock, first_that_holds(doubts));
        }
        let dominates = gap >= if comes_late || self.spreads { COMMANDING_GAP } else { DOMINANT_GAP };
        let objections = [
            (self.course.is_none() && !comes_late, "too few events follow to show how the rate goes"),
            (!self.is_burst && !self.spreads, "the rate is too steady to mark out a sequence"),
            (
                dominates && !self.decays(),
                "one event dominates, but the rate does not leap and decay from it",
            ),
            (
                self.decays() && self.second_gap.is_some_and(|gap| gap >= DOUBLET_GAP),
                "two events stand far above the rest, as in a doublet",
            ),
            (
                self.decays() && self.share_before < 0.1,
                "the rate decays like that of aftershocks, but no event dominates",
            ),
            (self.events < FEWEST_FOR_SWARM, "the events are too few to call a swarm"),
        ];
        let doubts = [
            (self.decays(), "the largest event has aftershocks of its own"),
            (gap >= DOMINANT_GAP, "one event is well above the rest"),
            (self.events < FEWEST_FOR_FIRM, "it has under 50 events"),
        ];
        first_that_holds(objections)
            .map_or_else(|| found(SequenceKind::Swarm, first_that_holds(doubts)), unclear)
    }

    pub(crate) fn in_words(&self) -> Vec<String> {
        let Some(gap) = self.gap.filter(|_| self.events >= FEWEST_EVENTS) else { return Vec::new() };
        let size = match gap {
            ..0.0 => format!("an earlier event is larger by {:.1}", -gap),
            ..0.05 => "the two largest events are of one size".into(),
            _ => format!("the largest event exceeds the next by {gap:.1} in magnitude"),
        };
        let order = format!("{:.0}% of the {} events come before it", 100.0 * self.share_before, self.events);
        let course = self.course.map(|course| match self.decays() {
            true => format!(
                "the rate of large events leaps at it, and falls about {:.0}-fold by day {}",
                course.fall,
                course.days.ceil()
            ),
            false => "the rate does not leap at it and then decay, as that of aftershocks would".into(),
        });
        [size, order].into_iter().chain(course).collect()
    }
}

fn first_that_holds<const N: usize>(cases: [(bool, &'static str); N]) -> Option<&'static str> {
    cases.into_iter().find(|case| case.0).map(|case| case.1)
}
