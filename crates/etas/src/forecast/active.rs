//! Whether a history ends inside a sequence, and which events belong to it.

use seismetry_numeric::Interval;
use seismetry_spatial::{Point, Window};

use super::law::usual_aftershocks;
use crate::EtasEvent;

/// A sequence that is going on: the events within a circle, from some time on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ActiveSequence {
    /// Its mainshock, at the centre of the circle.
    pub mainshock: EtasEvent,
    /// The radius of the aftershock zone, in kilometres.
    pub radius_km: f64,
    /// When it began, in days on the events' clock: at the mainshock, at a large foreshock, or at the start of a
    /// catalogue that holds little else.
    pub start_days: f64,
    /// Whether a large event set it off. If not, it is all of a short catalogue, and `mainshock` is merely the
    /// largest event.
    pub has_mainshock: bool,
    /// How much more productive than usual this place is, as earlier large events nearby tell: the rise in Reasenberg
    /// and Jones's a, which is a logarithm to base 10.
    pub local_a: f64,
}

/// An event this far above the threshold has aftershocks enough to tell its own productivity.
pub(super) const LARGE: f64 = 2.0;
/// A shorter history says nothing of a place's usual rate, as a catalogue of a sequence starts with its foreshocks.
const LEAST_HISTORY_DAYS: f64 = 20.0;
const FORESHOCK_DAYS: f64 = 30.0;
const YEAR_DAYS: f64 = 365.25;
/// A sequence is worth a forecast of its own while it should add this share to the catalogue's usual rate.
const NOTABLE_SHARE: f64 = 0.1;
/// Of the events whose aftershocks should come fastest, so many are looked at.
const CANDIDATES: usize = 20;

/// The length of a rupture below the surface (Wells & Coppersmith 1994).
pub(super) fn rupture_km(mag: f64) -> f64 {
    10_f64.powf(0.59 * mag - 2.44)
}

impl ActiveSequence {
    /// How far an event's aftershocks reach: one and a half rupture lengths, and 10 km for errors of location.
    pub fn reach_km(mag: f64) -> f64 {
        1.5 * rupture_km(mag) + 10.0
    }

    /// The sequence in which `period_days` ends, if any. `events` are those from `min_mag` up.
    ///
    /// An event's sequence is active while a usual one would, in the next week, outnumber the usual events of its zone
    /// and add a tenth to those of the `window`. Without a window, all events count. A history of under 20 days is one
    /// sequence, whatever it holds.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_etas::numeric::Interval;
    /// use seismetry_etas::spatial::Point;
    /// use seismetry_etas::{ActiveSequence, EtasEvent};
    ///
    /// let event = |(time_days, mag)| EtasEvent { time_days, point: Point::new(0.0, 0.0), mag };
    /// let events = [(100.0, 3.2), (300.0, 3.4), (500.0, 6.0), (500.1, 4.1)].map(event);
    /// let active_on = |days| ActiveSequence::find(&events, Interval::new(0.0, days), 3.0, None);
    ///
    /// assert_eq!(active_on(501.0).map(|sequence| sequence.mainshock.mag), Some(6.0));
    /// assert_eq!(active_on(9000.0), None);
    /// ```
    pub fn find(
        events: &[EtasEvent],
        period_days: Interval,
        min_mag: f64,
        window: Option<&Window>,
    ) -> Option<Self> {
        let is_near = |event: &&EtasEvent, km| window.is_none_or(|window| window.is_within(event.point, km));
        let next_week = |event: &EtasEvent| {
            let age_days = period_days.high - event.time_days;
            usual_aftershocks(event.mag - min_mag, [age_days, age_days + 7.0])
        };
        let large = events.iter().filter(|event| event.mag >= min_mag + LARGE - 1e-6);
        let mut candidates = Vec::from_iter(large.filter(|event| is_near(event, Self::reach_km(event.mag))));
        candidates.sort_by(|a, b| next_week(b).total_cmp(&next_week(a)));
        candidates.truncate(CANDIDATES);

        let inside = Vec::from_iter(
            events.iter().filter(|event| event.time_days >= period_days.low && is_near(event, 1e-9)),
        );
        candidates.retain(|&&event| {
            let sequence = Self::outline(event, events, period_days.low, min_mag);
            let earlier = inside
                .iter()
                .filter(|other| (period_days.low..sequence.start_days).contains(&other.time_days))
                .count();
            let in_window_per_day = earlier as f64 / (sequence.start_days - period_days.low).max(YEAR_DAYS);
            next_week(&event) / 7.0 > sequence.usual_per_day(events).max(NOTABLE_SHARE * in_window_per_day)
        });
        if let Some(busiest) = candidates.first() {
            let holds_it =
                |event: &&&EtasEvent| event.point.distance_km(busiest.point) <= Self::reach_km(event.mag);
            let mainshock = largest(candidates.iter().filter(holds_it).copied())?;
            return Some(Self::round(mainshock, events, period_days.low, min_mag));
        }
        let mainshock =
            largest(inside.iter().copied()).filter(|_| period_days.width() < LEAST_HISTORY_DAYS)?;
        let distances_km = inside.iter().map(|event| event.point.distance_km(mainshock.point));
        let radius_km = distances_km.fold(Self::reach_km(mainshock.mag), f64::max);
        Some(Self { mainshock, radius_km, start_days: period_days.low, has_mainshock: false, local_a: 0.0 })
    }

    /// The sequence of this mainshock, in a history that starts at `first_days`.
    ///
    /// The zone takes in the reach of each event in it that is within one magnitude of the mainshock.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_etas::spatial::Point;
    /// use seismetry_etas::{ActiveSequence, EtasEvent};
    ///
    /// let event = |(time_days, x_km, mag)| EtasEvent { time_days, point: Point::new(x_km, 0.0), mag };
    /// let events = [(498.0, 5.0, 5.2), (500.0, 0.0, 6.5), (501.0, 300.0, 3.0)].map(event);
    /// let sequence = ActiveSequence::round(events[1], &events, 0.0, 3.0);
    ///
    /// // It starts with its large foreshock.
    /// assert_eq!(events.map(|event| sequence.holds(&event)), [true, true, false]);
    /// ```
    pub fn round(mainshock: EtasEvent, events: &[EtasEvent], first_days: f64, min_mag: f64) -> Self {
        let sequence = Self::outline(mainshock, events, first_days, min_mag);
        Self { local_a: sequence.measure_local_a(events, min_mag), ..sequence }
    }

    fn outline(mainshock: EtasEvent, events: &[EtasEvent], first_days: f64, min_mag: f64) -> Self {
        let own_km = Self::reach_km(mainshock.mag);
        let mut sequence = Self {
            mainshock,
            radius_km: own_km,
            start_days: mainshock.time_days,
            has_mainshock: true,
            local_a: 0.0,
        };
        let recent = events.iter().filter(|event| event.time_days > mainshock.time_days - FORESHOCK_DAYS);
        for event in recent.filter(|event| event.mag >= min_mag + LARGE - 1e-6) {
            let km = event.point.distance_km(mainshock.point);
            if km <= own_km {
                sequence.start_days = sequence.start_days.min(event.time_days);
                if event.mag >= mainshock.mag - 1.0 {
                    sequence.radius_km = sequence.radius_km.max(km + Self::reach_km(event.mag));
                }
            }
        }
        if sequence.start_days - first_days < LEAST_HISTORY_DAYS {
            sequence.start_days = sequence.start_days.min(first_days);
        }
        sequence
    }

    /// The mean logarithm of how many aftershocks the largest earlier mainshocks nearby had in their first days, over the
    /// usual number. It is drawn towards 0, as places differ about half as much as the sequences of one place do.
    fn measure_local_a(&self, events: &[EtasEvent], min_mag: f64) -> f64 {
        const NEARBY_KM: f64 = 100.0;
        const MOST_MAINSHOCKS: usize = 12;
        const MAINSHOCKS_IN_PRIOR: f64 = 3.0;
        const AGES_DAYS: [f64; 2] = [0.02, 2.0];
        let is_within = |event: &EtasEvent, km: f64| event.point.distance_km(self.mainshock.point) <= km;
        let earlier = events.iter().filter(|event| event.time_days < self.start_days);
        let earlier = Vec::from_iter(earlier.filter(|event| is_within(event, 3.0 * NEARBY_KM)));
        let mut large = earlier.clone();
        large.retain(|event| event.mag >= min_mag + LARGE - 1e-6);
        large.sort_by(|a, b| b.mag.total_cmp(&a.mag));

        let reaches =
            |from: &EtasEvent, to: &EtasEvent| from.point.distance_km(to.point) <= Self::reach_km(from.mag);
        let is_mainshock = |&(rank, event): &(usize, &&EtasEvent)| {
            let outranks = |other: &&EtasEvent| {
                (-AGES_DAYS[1]..YEAR_DAYS).contains(&(event.time_days - other.time_days))
                    && reaches(other, event)
            };
            is_within(event, NEARBY_KM)
                && event.time_days + AGES_DAYS[1] < self.start_days
                && !large[..rank].iter().any(outranks)
        };
        let against_usual = |(_, main): (usize, &&EtasEvent)| {
            let follows = |event: &&&EtasEvent| {
                (AGES_DAYS[0]..AGES_DAYS[1]).contains(&(event.time_days - main.time_days))
                    && reaches(main, event)
            };
            let usual = usual_aftershocks(main.mag - min_mag, AGES_DAYS);
            ((earlier.iter().filter(follows).count() as f64 + 0.5) / (usual + 0.5)).log10()
        };
        let logs = Vec::from_iter(
            large.iter().enumerate().filter(is_mainshock).take(MOST_MAINSHOCKS).map(against_usual),
        );
        logs.iter().sum::<f64>() / (logs.len() as f64 + MAINSHOCKS_IN_PRIOR)
    }

    /// Whether an event is one of the sequence.
    pub fn holds(&self, event: &EtasEvent) -> bool {
        event.time_days >= self.start_days && self.covers(event.point)
    }

    fn covers(&self, point: Point) -> bool {
        point.distance_km(self.mainshock.point) <= self.radius_km
    }

    /// The mean rate in the zone in the year before. Time before the catalogue's start counts as quiet.
    pub(super) fn usual_per_day<'a>(&self, events: impl IntoIterator<Item = &'a EtasEvent>) -> f64 {
        let year = self.start_days - YEAR_DAYS..self.start_days;
        let before =
            events.into_iter().filter(|event| year.contains(&event.time_days) && self.covers(event.point));
        before.count() as f64 / YEAR_DAYS
    }
}

/// Of equal ones, the earliest.
fn largest<'a>(events: impl Iterator<Item = &'a EtasEvent>) -> Option<EtasEvent> {
    events.max_by(|a, b| a.mag.total_cmp(&b.mag).then(b.time_days.total_cmp(&a.time_days))).copied()
}
