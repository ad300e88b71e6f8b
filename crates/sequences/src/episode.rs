//! Which events belong to a sequence: those near its mainshock, while the rate there is raised.

use std::ops::Range;

use rayon::prelude::*;
use seismetry_clusters::{Event, Events, reaches};
use seismetry_numeric::Interval;
use seismetry_spatial::Point;

use crate::SequenceSettings;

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
    /// The events within the radius and the span, in order of time.
    events: Vec<Nearby>,
    /// Where the mainshock and the sequence are among them.
    main: usize,
    members: Range<usize>,
    pub(crate) radius_km: f64,
    /// The days that were observed and looked at.
    pub(crate) span: Interval,
    pub(crate) background_per_day: Option<f64>,
}

/// An event this much larger than all near it sets the size of its sequence.
const COMMANDING_GAP: f64 = 1.0;
/// Otherwise the radius may grow by this factor, so many times.
const GROWTH: f64 = 1.5;
const MOST_GROWTHS: i32 = 4;
/// The days on each side of the mainshock in which that is judged.
const HEIGHT_DAYS: f64 = 30.0;
/// A sequence lasts while its rate is this many times the background.
const RAISED: f64 = 3.0;
/// The least and the most days before the mainshock that show the background.
const BACKGROUND_DAYS: Interval = Interval::new(180.0, 3650.0);

impl Episode {
    pub(crate) fn round(events: &Events, mainshock: usize, settings: &SequenceSettings) -> Self {
        let main = events[mainshock];
        let order = events.by_time();
        let days_of = |index: usize| events[index].time_days - main.time_days;
        let observed = Interval::new(days_of(order[0]), days_of(order[order.len() - 1]));

        let distance = |&index: &usize| main.place.distance_km(events[index].place);
        let distances_km: Vec<f64> = order.par_iter().map(distance).collect();
        let radius_km = settings.radius_km.unwrap_or_else(|| {
            let others = order.iter().zip(&distances_km).filter(|event| *event.0 != mainshock);
            let others = others.map(|(&index, &km)| (days_of(index), km, events[index].mag));
            usual_radius_km(main.mag, observed, others)
        });
        let within =
            || order.iter().zip(&distances_km).filter(|event| *event.1 <= radius_km).map(|event| *event.0);

        let larger = within().find(|&index| days_of(index) > 0.0 && events[index].mag > main.mag);
        let end = larger.map_or(observed.high, days_of).min(settings.days);
        let span = Interval::new(observed.low.max(-settings.days), end);
        let map = main.place.local_map();
        let nearby = |index: usize| {
            let Event { place, depth_km, mag, .. } = events[index];
            Nearby { index, days: days_of(index), mag, point: map(place), depth_km }
        };
        let before_larger = within().take_while(|&index| Some(index) != larger);
        let in_span = before_larger.filter(|&index| span.contains(days_of(index)));
        let near: Vec<Nearby> = in_span.map(nearby).collect();
        let main = near.iter().position(|event| event.index == mainshock).unwrap_or(0);

        let background_per_day = background_per_day(within().map(days_of), -observed.low);
        let raised_per_day = RAISED * background_per_day.unwrap_or(0.0);
        // Earlier bursts that a long lull parts from the sequence are no part of it, however quiet the place is.
        let lull_per_day = 0.1 * near.len() as f64 / span.width().max(f64::MIN_POSITIVE);
        let before = raised_run(near[..main].iter().rev(), raised_per_day.max(lull_per_day));
        let after = raised_run(near[main + 1..].iter(), raised_per_day);
        let members = main - before..main + 1 + after;
        Self { events: near, main, members, radius_km, span, background_per_day }
    }

    pub(crate) fn main(&self) -> &Nearby {
        &self.events[self.main]
    }

    pub(crate) fn members(&self) -> &[Nearby] {
        &self.events[self.members.clone()]
    }

    /// The members before the mainshock.
    pub(crate) fn before(&self) -> &[Nearby] {
        &self.events[self.members.start..self.main]
    }

    /// The members after it.
    pub(crate) fn after(&self) -> &[Nearby] {
        &self.events[self.main + 1..self.members.end]
    }

    /// The events of so many days before it, members or not.
    pub(crate) fn before_within(&self, days: f64) -> &[Nearby] {
        let earlier = &self.events[..self.main];
        &earlier[earlier.partition_point(|event| event.days < -days)..]
    }

    /// The usual rate of the events from `mc` up, from the span before the mainshock, if that is long enough.
    pub(crate) fn background_from(&self, mc: f64) -> Option<f64> {
        let reaching = self.events.iter().filter(|event| reaches(event.mag, mc));
        background_per_day(reaching.map(|event| event.days), -self.span.low)
    }

    /// The events after it to the end of the span, members or not.
    pub(crate) fn all_after(&self) -> &[Nearby] {
        &self.events[self.main + 1..]
    }
}

/// From the other events, as `(days, km, magnitude)`.
fn usual_radius_km(
    mag: f64,
    observed: Interval,
    others: impl Iterator<Item = (f64, f64, f64)> + Clone,
) -> f64 {
    /// Allows for errors of location, and for the zones of small events.
    const MARGIN_KM: f64 = 5.0;
    // The subsurface rupture length of Wells & Coppersmith (1994). A rupture may run one way only.
    let rupture_km = 10_f64.powf(-2.44 + 0.59 * mag);
    let least_km = 2.0 * rupture_km + MARGIN_KM;
    let is_recent = |days: f64| days.abs() <= HEIGHT_DAYS;
    let is_rival = |(days, km, other)| is_recent(days) && km <= least_km && other > mag - COMMANDING_GAP;
    if !others.clone().any(is_rival) {
        return least_km;
    }
    let radius_km = |growths: i32| least_km * GROWTH.powi(growths);
    let count = |km: f64| {
        let within = others.clone().filter(move |event| event.1 <= km);
        (within.clone().filter(|event| is_recent(event.0)).count() as f64, within.count() as f64)
    };
    let recent_share = (observed.high.min(HEIGHT_DAYS) - observed.low.max(-HEIGHT_DAYS)) / observed.width();
    // A catalogue that was cut to one swarm has no quiet time to compare with.
    let is_cut = count(radius_km(MOST_GROWTHS)).1 >= 0.95 * count(f64::INFINITY).1;
    let ring_belongs = |&growths: &i32| {
        let [(inner_recent, inner), (outer_recent, outer)] =
            [growths - 1, growths].map(|n| count(radius_km(n)));
        let (recent, all) = (outer_recent - inner_recent, outer - inner);
        let is_raised = recent * (1.0 - recent_share) > RAISED * (all - recent) * recent_share;
        if is_cut { all > 0.02 * inner } else { is_raised && recent > 0.1 * inner_recent }
    };
    radius_km((1..=MOST_GROWTHS).take_while(ring_belongs).last().unwrap_or(0))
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

/// How many events, going away from the mainshock, give the greatest excess over a steady rate.
fn raised_run<'a>(events: impl Iterator<Item = &'a Nearby>, per_day: f64) -> usize {
    let excesses = events.zip(1..).map(|(event, count)| (count, count as f64 - per_day * event.days.abs()));
    excesses.chain([(0, 0.0)]).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)
}
