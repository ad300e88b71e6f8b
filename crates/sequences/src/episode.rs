//! Which events belong to a sequence: those near its mainshock, while the rate there is raised.

use std::ops::Range;

use rayon::prelude::*;
use seismetry_clusters::{Event, Events};
use seismetry_numeric::Interval;
use seismetry_spatial::Point;

use crate::{SequenceSettings, reach};

/// An event near the mainshock, and placed from it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearby {
    pub(crate) index: usize,
    pub(crate) days: f64,
    pub(crate) mag: f64,
    pub(crate) point: Point,
    pub(crate) depth_km: Option<f64>,
}

pub(crate) struct Episode {
    /// The selected events within the radius and the span, in order of time.
    pub(crate) events: Vec<Nearby>,
    /// Events that were not selected, but are near enough to have set some of those off.
    pub(crate) outsiders: Vec<Nearby>,
    pub(crate) main: Nearby,
    /// Where the members before and after the mainshock are among the events.
    before: Range<usize>,
    after: Range<usize>,
    pub(crate) radius_km: f64,
    /// The days that were observed and looked at.
    pub(crate) span: Interval,
    pub(crate) background_per_day: Option<f64>,
}

/// A sequence lasts while its rate is this many times the background.
pub(crate) const RAISED: f64 = 3.0;
/// A lull parts an earlier burst from the sequence if it uses up a tenth of the excess over that rate, and so many more.
const LULL_EVENTS: f64 = 20.0;
/// The least and the most days before the mainshock that show the background.
pub(crate) const BACKGROUND_DAYS: Interval = Interval::new(180.0, 3650.0);

impl Episode {
    /// The events from the index `selected` on are outsiders.
    pub(crate) fn round(
        events: &Events,
        selected: usize,
        mainshock: usize,
        settings: &SequenceSettings,
    ) -> Self {
        let main = events[mainshock];
        let order = Vec::from_iter(events.by_time().iter().copied().filter(|&index| index < selected));
        let days_of = |index: usize| events[index].time_days - main.time_days;
        let observed = Interval::new(days_of(order[0]), days_of(order[order.len() - 1]));
        let start = observed.low.max(-settings.days);

        let distance = |&index: &usize| main.place.distance_km(events[index].place);
        let distances_km: Vec<f64> = order.par_iter().map(distance).collect();
        let placed = || order.iter().copied().zip(distances_km.iter().copied());
        let radius_km = settings.radius_km.unwrap_or_else(|| {
            let span = Interval::new(start, observed.high.min(settings.days).max(start));
            reach::radius_km(main.mag, span, placed().map(|(index, km)| (days_of(index), km)))
        });
        let within = || placed().filter(|event| event.1 <= radius_km).map(|event| event.0);

        let larger = within().find(|&index| days_of(index) > 0.0 && events[index].mag > main.mag);
        let span = Interval::new(start, larger.map_or(observed.high, days_of).min(settings.days).max(start));
        let map = main.place.local_map();
        let nearby = |index: usize| {
            let Event { place, depth_km, mag, .. } = events[index];
            Nearby { index, days: days_of(index), mag, point: map(place), depth_km }
        };
        let before_larger = within().take_while(|&index| Some(index) != larger);
        let is_in_span = |&index: &usize| (start..=settings.days).contains(&days_of(index));
        let near: Vec<Nearby> = before_larger.filter(is_in_span).map(nearby).collect();
        let could_be_cause = |index: &usize| {
            (-settings.days..span.high).contains(&days_of(*index))
                && distance(index) <= radius_km.max(reach::least_radius_km(events[*index].mag))
        };
        let outsiders = (selected..events.len()).filter(could_be_cause).map(nearby).collect();

        let listed = near.iter().position(|event| event.index == mainshock);
        let earlier = listed.unwrap_or_else(|| near.partition_point(|event| event.days < 0.0));
        let later = earlier + usize::from(listed.is_some());
        let background_per_day = background_per_day(within().map(days_of), -observed.low);
        let raised_per_day = RAISED * background_per_day.unwrap_or(0.0);
        // However quiet the place is, a tenth of the mean rate is a lull.
        let lull_per_day = 0.1 * near.len() as f64 / span.width().max(f64::MIN_POSITIVE);
        let before = raised_run(near[..earlier].iter().rev(), raised_per_day.max(lull_per_day), LULL_EVENTS);
        let after = raised_run(near[later..].iter(), raised_per_day, f64::INFINITY);
        Self {
            events: near,
            outsiders,
            main: nearby(mainshock),
            before: earlier - before..earlier,
            after: later..later + after,
            radius_km,
            span,
            background_per_day,
        }
    }

    pub(crate) fn members(&self) -> &[Nearby] {
        &self.events[self.before.start..self.after.end]
    }

    /// The members before the mainshock.
    pub(crate) fn before(&self) -> &[Nearby] {
        &self.events[self.before.clone()]
    }

    /// The members after it.
    pub(crate) fn after(&self) -> &[Nearby] {
        &self.events[self.after.clone()]
    }

    /// The events of so many days before it, members or not.
    pub(crate) fn before_within(&self, days: f64) -> &[Nearby] {
        let earlier = &self.events[..self.before.end];
        &earlier[earlier.partition_point(|event| event.days < -days)..]
    }

    /// The events after the start of `days` and up to its end, members or not.
    pub(crate) fn during(&self, days: Interval) -> &[Nearby] {
        let until = |days: f64| self.events.partition_point(|event| event.days <= days);
        self.events.get(until(days.low)..until(days.high)).unwrap_or_default()
    }
}

/// The mean rate in the quieter 16 of 20 equal periods before the mainshock, which leaves earlier bursts out.
fn background_per_day(days: impl Iterator<Item = f64>, observed_days: f64) -> Option<f64> {
    const PERIODS: usize = 20;
    const QUIETER: usize = 16;
    let period_days = observed_days.min(BACKGROUND_DAYS.high) / PERIODS as f64;
    let mut counts = [0; PERIODS];
    for period in days.take_while(|&days| days < 0.0).map(|days| (-days / period_days) as usize) {
        counts.get_mut(period).into_iter().for_each(|count| *count += 1);
    }
    counts.sort_unstable();
    let events: usize = counts[..QUIETER].iter().sum();
    (observed_days >= BACKGROUND_DAYS.low).then(|| events as f64 / (QUIETER as f64 * period_days))
}

/// How many events, going away from the mainshock, give the greatest excess over a steady rate before a lull.
fn raised_run<'a>(events: impl Iterator<Item = &'a Nearby>, per_day: f64, lull_events: f64) -> usize {
    let (mut run, mut greatest) = (0, 0.0);
    for (event, count) in events.zip(1..) {
        let excess = count as f64 - per_day * event.days.abs();
        if excess >= greatest {
            (run, greatest) = (count, excess);
        } else if excess < 0.9 * greatest - lull_events {
            break;
        }
    }
    run
}
