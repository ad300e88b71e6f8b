use std::ops::Deref;

use rayon::prelude::*;
use seismetry_numeric::{require, require_count};
use seismetry_spatial::Place;

use crate::Error;
use crate::place::{Position, Surface, position};

/// An earthquake.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// The origin time, in days since any one instant.
    pub time_days: f64,
    /// The epicentre, as a latitude and longitude or in kilometres on a map.
    pub place: Place,
    /// The depth in kilometres, positive down, if it is known.
    pub depth_km: Option<f64>,
    /// The magnitude, on one scale for all events.
    pub mag: f64,
}

/// Checked events, in any order. Results refer to them by their index here.
#[derive(Clone, Debug, PartialEq)]
pub struct Events {
    events: Vec<Event>,
    by_time: Vec<usize>,
}

impl Event {
    /// An event without a depth.
    pub fn new(time_days: f64, place: impl Into<Place>, mag: f64) -> Self {
        Self { time_days, place: place.into(), depth_km: None, mag }
    }
}

impl Events {
    /// Checks the events. Of those at one time, the one given first counts as the earlier.
    ///
    /// # Errors
    ///
    /// There are none, places are of both kinds, a value is not finite, or a magnitude is beyond ±20.
    pub fn new(events: impl IntoIterator<Item = Event>) -> Result<Self, Error> {
        let events = Vec::from_iter(events);
        require_count("events", events.len(), 1)?;
        for &Event { time_days, place, depth_km, mag } in &events {
            Surface::of(events[0].place).validate(place)?;
            require(time_days.abs() <= 1e12, "a time", time_days, "within 10¹² days")?;
            require(mag.abs() <= 20.0, "a magnitude", mag, "from -20 to 20")?;
            depth_km.map_or(Ok(()), |km| require(km.abs() <= 1e12, "a depth", km, "within 10¹² km"))?;
        }
        let mut by_time: Vec<usize> = (0..events.len()).collect();
        // Adding zero makes -0 and 0 one time.
        by_time.par_sort_by(|&a, &b| (events[a].time_days + 0.0).total_cmp(&(events[b].time_days + 0.0)));
        Ok(Self { events, by_time })
    }

    /// The indices from the first event to the last.
    pub fn by_time(&self) -> &[usize] {
        &self.by_time
    }

    pub(crate) fn surface(&self) -> Surface {
        Surface::of(self.events[0].place)
    }

    /// The events from first to last, in the form that searches use.
    pub(crate) fn timeline(&self, hypocentral: bool) -> Result<Vec<Located>, Error> {
        if hypocentral && self.iter().any(|event| event.depth_km.is_none()) {
            return Err(Error::MissingDepth);
        }
        let locate = |(rank, &index): (usize, &usize)| {
            let Event { time_days, place, depth_km, mag } = self.events[index];
            let position = position(place, depth_km.filter(|_| hypocentral).unwrap_or(0.0));
            Located { position, time_days, mag, rank }
        };
        Ok(self.by_time.par_iter().enumerate().map(locate).collect())
    }

    /// Puts values that follow the timeline back in the order of the events.
    pub(crate) fn in_given_order<T: Clone + Default>(&self, by_time: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut values = vec![T::default(); self.len()];
        self.by_time.iter().zip(by_time).for_each(|(&index, value)| values[index] = value);
        values
    }
}

impl Deref for Events {
    type Target = [Event];

    fn deref(&self) -> &[Event] {
        &self.events
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Located {
    pub(crate) position: Position,
    pub(crate) time_days: f64,
    pub(crate) mag: f64,
    /// The event's place on the timeline.
    pub(crate) rank: usize,
}

pub(crate) const DAYS_PER_YEAR: f64 = 365.25;

/// Whether `mag` is at least `limit`, although 4.1 - 2 is not quite 2.1 in floating point.
pub fn reaches(mag: f64, limit: f64) -> bool {
    mag >= limit - 1e-9
}
