//! How far a sequence reaches, and how it moves.

use std::f64::consts::PI;
use std::ops::Range;

use seismetry_numeric::{Interval, Line, mean, median, quantile, rank_correlation};
use seismetry_quality::FixedDepths;
use serde::Serialize;

use crate::episode::Nearby;

/// The extent of a sequence. Each range holds 95% of its events.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Zone {
    /// The number of events that it rests on.
    pub events: usize,
    /// The extent along the long axis of the epicentres, in kilometres.
    pub length_km: f64,
    /// The extent across that axis, in kilometres.
    pub width_km: f64,
    /// The direction of the long axis, from 0° to 180° clockwise from north, if the length is at least 1.5 times the
    /// width.
    pub azimuth_deg: Option<f64>,
    /// The range of depths in kilometres, if the events have them and at most half are at one depth.
    pub depth_km: Option<Interval>,
}

/// How a sequence moves. Distances include depth if every event has one.
///
/// They are measured from the mainshock in an aftershock sequence, and otherwise from the middle of the first
/// ten events and the time of the first. The *front* is the distance that holds nine tenths of the events, in
/// each of ten runs of equally many.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Migration {
    /// Whether the front moves out steadily (rank correlation from 0.75), and by half or more.
    pub spreads: bool,
    /// The time from which the front moves, in days after the mainshock.
    pub origin_days: f64,
    /// The middle time of each run in days after the mainshock, and its front in kilometres.
    pub front: Vec<(f64, f64)>,
    /// The diffusivity D, in m²/s, of the curve r = √(4π D t) that holds 95% of the events (Shapiro et al. 1997), if
    /// they are not aftershocks and the front spreads about as the root of time.
    pub diffusivity_m2_per_s: Option<f64>,
    /// The kilometres that the median epicentre moves from the first third of the events to the last.
    pub shift_km: f64,
    /// The direction of that move, in degrees clockwise from north.
    pub shift_azimuth_deg: f64,
    /// The kilometres by which the median depth grows meanwhile, if the events have depths.
    pub shift_depth_km: Option<f64>,
    /// The movement along the long axis of the [`Zone`], towards its azimuth, if there is such an axis.
    pub along_strike: Option<Drift>,
    /// The movement downwards, if the zone has depths.
    pub in_depth: Option<Drift>,
}

/// How the events move along one line, in the ten runs of a [`Migration`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Drift {
    /// Whether the median moves steadily one way (rank correlation from 0.75).
    pub moves: bool,
    /// Whether the range that holds 80% of the events widens steadily, by the same test.
    pub widens: bool,
    /// The kilometres that the median moves from the first run to the last, by a line through all ten.
    pub shift_km: f64,
    /// The speed in kilometres a day: the slope of a line through the medians against time.
    pub km_per_day: f64,
    /// The middle time of each run in days, and the places in kilometres that 10%, 50% and 90% of its events lie
    /// below.
    pub runs: Vec<(f64, [f64; 3])>,
}

const FEWEST_FOR_ZONE: usize = 20;
const FEWEST_FOR_MIGRATION: usize = 50;
const RUNS: usize = 10;
const FIRST_EVENTS: usize = 10;
/// Ten runs in no order reach this rank correlation one time in a hundred.
const STEADY: f64 = 0.75;
const LEAST_GROWTH: f64 = 1.5;
/// The exponents of time that pass for diffusion's 0.5.
const DIFFUSIVE: Interval = Interval::new(0.25, 0.75);
/// From km² a day.
const TO_M2_PER_S: f64 = 1e6 / 86_400.0;

impl Zone {
    pub(crate) fn of(events: &[Nearby]) -> Option<Self> {
        if events.len() < FEWEST_FOR_ZONE {
            return None;
        }
        let ([x, y], _) = middle(events)?;
        let offsets: Vec<(f64, f64)> =
            events.iter().map(|event| (event.point.x_km - x, event.point.y_km - y)).collect();
        // The farthest twentieth would decide the axis.
        let reach_km = quantile(&Vec::from_iter(offsets.iter().map(|(x, y)| x.hypot(*y))), 0.95)?;
        let azimuth = long_axis(offsets.iter().copied().filter(|(x, y)| x.hypot(*y) <= reach_km))?;

        let range = |values: Vec<f64>| Interval::percentile(&values, 0.95);
        let extent_km = |azimuth: f64| {
            let (sin, cos) = azimuth.sin_cos();
            Some(range(offsets.iter().map(|(x, y)| x * sin + y * cos).collect())?.width())
        };
        let (length_km, width_km) = (extent_km(azimuth)?, extent_km(azimuth + PI / 2.0)?);
        let depths_km = Vec::from_iter(events.iter().filter_map(|event| event.depth_km));
        let are_fixed = FixedDepths::find(&depths_km).spoil_all_depths();
        (length_km > 0.0).then(|| Self {
            events: events.len(),
            length_km: length_km.max(width_km),
            width_km: width_km.min(length_km),
            azimuth_deg: (length_km >= 1.5 * width_km).then(|| azimuth.to_degrees().rem_euclid(180.0)),
            depth_km: range(depths_km).filter(|_| !are_fixed),
        })
    }

    pub(crate) fn along_strike_km(&self, event: &Nearby) -> Option<f64> {
        let (sin, cos) = self.azimuth_deg?.to_radians().sin_cos();
        Some(event.point.x_km * sin + event.point.y_km * cos)
    }
}

impl Drift {
    fn of(events: &[Nearby], place_km: impl Fn(&Nearby) -> Option<f64>) -> Option<Self> {
        let run = |run: Range<usize>| {
            let places_km = Vec::from_iter(events[run.clone()].iter().filter_map(&place_km));
            let [low, middle, high] = [0.1, 0.5, 0.9].map(|share| quantile(&places_km, share));
            Some((events[run.start.midpoint(run.end)].days, [low?, middle?, high?]))
        };
        let runs: Vec<(f64, [f64; 3])> = runs(events.len()).map(run).collect::<Option<_>>()?;
        let medians = Vec::from_iter(runs.iter().map(|&(days, km)| (days, km[1])));
        let widths = Vec::from_iter(runs.iter().map(|&(days, km)| (days, km[2] - km[0])));
        let by_run = Vec::from_iter(medians.iter().enumerate().map(|(run, median)| (run as f64, median.1)));
        Some(Self {
            moves: rank_correlation(&medians).is_some_and(|correlation| correlation.abs() >= STEADY),
            widens: rank_correlation(&widths).is_some_and(|correlation| correlation >= STEADY),
            shift_km: Line::fit(&by_run)?.slope * (RUNS - 1) as f64,
            km_per_day: Line::fit(&medians)?.slope,
            runs,
        })
    }
}

impl Migration {
    /// From a `mainshock`, or from the first events. It also gives the distance of every event.
    pub(crate) fn of(
        events: &[Nearby],
        mainshock: Option<&Nearby>,
        zone: Option<Zone>,
    ) -> (Option<Self>, Vec<f64>) {
        let first = mainshock.map_or(&events[..events.len().min(FIRST_EVENTS)], std::slice::from_ref);
        let ([x, y], depth_km) = middle(first).unwrap_or_default();
        let depth_km = depth_km.filter(|_| events.iter().all(|event| event.depth_km.is_some()));
        let distance_km = |event: &Nearby| {
            let down_km = event.depth_km.zip(depth_km).map_or(0.0, |(own, origin)| own - origin);
            (event.point.x_km - x).hypot(event.point.y_km - y).hypot(down_km)
        };
        let distances_km: Vec<f64> = events.iter().map(distance_km).collect();
        let origin_days = first.first().map_or(0.0, |event| event.days);
        // Old catalogues put the aftershocks that could not be located at the mainshock's epicentre.
        let counts = |event: &Nearby| {
            event.days > origin_days && mainshock.is_none_or(|main| main.point != event.point)
        };
        let all = events.iter().copied().zip(distances_km.iter().copied());
        let (later, later_km): (Vec<Nearby>, Vec<f64>) = all.filter(|(event, _)| counts(event)).unzip();
        let migration = Self::along(&later, &later_km, origin_days, mainshock.is_none()).map(|moves| Self {
            along_strike: zone.and_then(|zone| Drift::of(&later, |event| zone.along_strike_km(event))),
            in_depth: zone
                .and_then(|zone| zone.depth_km)
                .and_then(|_| Drift::of(&later, |event| event.depth_km)),
            ..moves
        });
        (migration, distances_km)
    }

    fn along(events: &[Nearby], distances_km: &[f64], origin_days: f64, may_diffuse: bool) -> Option<Self> {
        let count = events.len();
        if count < FEWEST_FOR_MIGRATION {
            return None;
        }
        let run = |run: Range<usize>| {
            Some((events[run.start.midpoint(run.end)].days, quantile(&distances_km[run], 0.9)?))
        };
        let front: Vec<(f64, f64)> = runs(count).map(run).collect::<Option<_>>()?;
        let reach_km = |runs: &[(f64, f64)]| runs.iter().map(|run| run.1).sum::<f64>();
        let spreads = rank_correlation(&front).is_some_and(|correlation| correlation >= STEADY)
            && reach_km(&front[RUNS - 2..]) >= LEAST_GROWTH * reach_km(&front[..2]);

        let logarithms: Vec<_> =
            front.iter().map(|(days, km)| ((days - origin_days).ln(), km.ln())).collect();
        let is_diffusive = may_diffuse
            && spreads
            && Line::fit(&logarithms).is_some_and(|line| DIFFUSIVE.contains(line.slope));
        let needed =
            |(event, km): (&Nearby, &f64)| km * km / (4.0 * PI * (event.days - origin_days)) * TO_M2_PER_S;
        let diffusivity = || quantile(&Vec::from_iter(events.iter().zip(distances_km).map(needed)), 0.95);

        let ([x0, y0], top) = middle(&events[..count / 3])?;
        let ([x1, y1], bottom) = middle(&events[count - count / 3..])?;
        Some(Self {
            spreads,
            origin_days,
            diffusivity_m2_per_s: is_diffusive.then(diffusivity).flatten(),
            front,
            shift_km: (x1 - x0).hypot(y1 - y0),
            shift_azimuth_deg: (x1 - x0).atan2(y1 - y0).to_degrees().rem_euclid(360.0),
            shift_depth_km: top.zip(bottom).map(|(early, late)| late - early),
            along_strike: None,
            in_depth: None,
        })
    }
}

/// Ten runs of equally many events.
fn runs(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..RUNS).map(move |number| number * count / RUNS..(number + 1) * count / RUNS)
}

/// The azimuth, in radians, along which these places east and north vary most.
fn long_axis(places: impl Iterator<Item = (f64, f64)> + Clone) -> Option<f64> {
    let (east, north) = (mean(places.clone().map(|at| at.0))?, mean(places.clone().map(|at| at.1))?);
    let mixed = mean(places.clone().map(|(x, y)| (x - east) * (y - north)))?;
    let difference = mean(places.map(|(x, y)| (y - north).powi(2) - (x - east).powi(2)))?;
    Some(0.5 * (2.0 * mixed).atan2(difference))
}

/// The median epicentre and depth.
///
/// The medians are taken along the events' own axes. Those east and north would not turn with the map.
fn middle(events: &[Nearby]) -> Option<([f64; 2], Option<f64>)> {
    let places = events.iter().map(|event| (event.point.x_km, event.point.y_km));
    let (sin, cos) = long_axis(places.clone())?.sin_cos();
    let along = median(&Vec::from_iter(places.clone().map(|(x, y)| x * sin + y * cos)))?;
    let across = median(&Vec::from_iter(places.map(|(x, y)| x * cos - y * sin)))?;
    let depth_km = median(&Vec::from_iter(events.iter().filter_map(|event| event.depth_km)));
    Some(([along * sin + across * cos, along * cos - across * sin], depth_km))
}
