//! From events to the steps between them.

use seismetry_numeric::require;

use crate::error::{Error, require_magnitude};

/// An earthquake.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// The origin time, in days since any fixed moment.
    pub time_days: f64,
    /// The magnitude M, on one scale for all events. The law is written for moment magnitudes.
    pub mag: f64,
    /// The hypocentre, in km along any three perpendicular axes. Without it there are no distance groups.
    pub position_km: Option<[f64; 3]>,
}

/// An event, seen from the one before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// The magnitude M of the later event.
    pub mag: f64,
    /// The time Δt between the two events, in days.
    pub days: f64,
    /// The straight-line distance Δd between their hypocentres, in km, if both have a position.
    pub km: Option<f64>,
}

/// The steps between consecutive events of at least `min_mag`. The events may come in any order.
///
/// Events of one and the same time keep the order in which they are given, which decides their steps.
///
/// # Errors
///
/// A time, magnitude or position is not a usable number.
///
/// # Examples
///
/// ```
/// use seismetry_nonextensive::{Event, Step, steps_above};
///
/// let event = |(time_days, mag)| Event { time_days, mag, position_km: None };
/// let events = [(5.0, 3.4), (1.0, 3.1), (2.0, 2.5)].map(event);
/// assert_eq!(steps_above(&events, 3.0)?, [Step { mag: 3.4, days: 4.0, km: None }]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn steps_above(events: &[Event], min_mag: f64) -> Result<Vec<Step>, Error> {
    for event in events {
        require(true, "a time", event.time_days, "finite")?;
        require_magnitude(event.mag)?;
        event.position_km.iter().flatten().try_for_each(|&km| require(true, "a position", km, "finite"))?;
    }
    let mut above: Vec<&Event> = events.iter().filter(|event| reaches(event.mag, min_mag)).collect();
    above.sort_by(|a, b| a.time_days.total_cmp(&b.time_days));
    let distance = |(a, b): ([f64; 3], [f64; 3])| (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt();
    let step = |pair: &[&Event]| Step {
        mag: pair[1].mag,
        days: pair[1].time_days - pair[0].time_days,
        km: pair[0].position_km.zip(pair[1].position_km).map(distance),
    };
    Ok(above.windows(2).map(step).collect())
}

/// Keeps a magnitude that is meant to lie on an edge from falling below it by rounding.
pub(crate) const MAGNITUDE_SLACK: f64 = 1e-6;

pub(crate) fn reaches(mag: f64, min_mag: f64) -> bool {
    mag + MAGNITUDE_SLACK >= min_mag
}
