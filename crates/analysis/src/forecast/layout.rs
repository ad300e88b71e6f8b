//! The known events on a flat map, with the active sequence and the area in which events are counted.

use std::f64::consts::TAU;

use seismetry_catalogue::{Epicentres, Region, Selection};
use seismetry_clusters::reaches;
use seismetry_etas::{ActiveSequence, EtasEvent};
use seismetry_numeric::Interval;
use seismetry_sequences::grown_radius_km;
use seismetry_spatial::{LatLon, LocalProjection, Point, Window};

use super::AreaSource;
use super::known::Known;
use crate::sample::on_map;
use crate::{Error, Sample, Warning};

pub(super) struct Layout {
    /// In the order of the known ones. Times count from the start of the forecast.
    pub(super) events: Vec<EtasEvent>,
    pub(super) projection: Option<LocalProjection>,
    pub(super) window: Window,
    pub(super) source: AreaSource,
    pub(super) sequence: Option<ActiveSequence>,
    /// The index of its mainshock.
    pub(super) main: Option<usize>,
    /// For each event, whether it lies in the window and the period.
    pub(super) is_target: Vec<bool>,
}

impl Layout {
    /// The sequence is sought among the events from `mc` up.
    pub(super) fn of(
        known: &Known,
        region: Option<&Region>,
        mc: f64,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let (mut projection, region) = match known.events.epicentres() {
            Epicentres::Planar(_) => (None, region.map(Region::window).transpose()?),
            Epicentres::Geographic(places) => {
                let area = region.map(Region::geo_polygon).transpose()?;
                let centre = area
                    .as_ref()
                    .map(|area| area.centre())
                    .or_else(|| LatLon::centroid(places.iter().copied()));
                let projection = LocalProjection::new(centre.unwrap_or(places[0]));
                (Some(projection), area.map(|area| area.project(&projection)).transpose()?)
            }
        };
        let mut events = mapped(known, projection)?;
        let mut sequence = sequence(known, &events, mc, region.as_ref());
        let main =
            sequence.as_ref().and_then(|found| events.iter().position(|event| *event == found.mainshock));
        let (source, window) = match (region, main.zip(sequence.as_mut())) {
            (Some(window), _) => (AreaSource::Region, window),
            (None, Some((main, sequence))) => {
                if let Epicentres::Geographic(places) = known.events.epicentres() {
                    projection = Some(LocalProjection::new(places[main]));
                    events = mapped(known, projection)?;
                    sequence.mainshock = events[main];
                }
                (AreaSource::AftershockZone, circle(sequence)?)
            }
            (None, None) => {
                let extent =
                    Sample::new(&known.observed(|_| true), &Selection::default(), None)?.epicentres()?;
                warnings.extend(extent.warnings);
                (projection, events) = (extent.projection, mapped(known, extent.projection)?);
                (AreaSource::Events, extent.pattern.window().clone())
            }
        };
        let is_target =
            |event: &EtasEvent| event.time_days >= known.period_days.low && window.contains(event.point);
        let is_target = events.iter().map(is_target).collect();
        Ok(Self { events, projection, window, source, sequence, main, is_target })
    }

    /// Whether an event is one of the sequence.
    pub(super) fn is_member(&self, index: usize) -> bool {
        self.sequence.as_ref().is_some_and(|sequence| sequence.holds(&self.events[index]))
    }

    /// Whether it may have aftershocks in the window.
    pub(super) fn matters(&self, index: usize) -> bool {
        let EtasEvent { point, mag, .. } = self.events[index];
        self.is_target[index]
            || self.is_member(index)
            || self.window.is_within(point, ActiveSequence::reach_km(mag))
    }
}

fn mapped(known: &Known, projection: Option<LocalProjection>) -> Result<Vec<EtasEvent>, Error> {
    let Known { events, at, .. } = known;
    let marked = events.times()?.iter().zip(events.magnitudes()?).zip(on_map(events, projection.as_ref())?);
    Ok(marked
        .map(|((time, &mag), point)| EtasEvent { time_days: time.days_since(*at), point, mag })
        .collect())
}

fn sequence(known: &Known, events: &[EtasEvent], mc: f64, region: Option<&Window>) -> Option<ActiveSequence> {
    let complete = Vec::from_iter(events.iter().copied().filter(|event| reaches(event.mag, mc)));
    let mut sequence = match known.named {
        Some(index) => ActiveSequence::round(events[index], &complete, known.period_days.low, mc),
        None => ActiveSequence::find(&complete, known.period_days, mc, region)?,
    };
    // A magnitude that saturates gives far too small a zone.
    let main = sequence.mainshock;
    let span = Interval::new((known.period_days.low - main.time_days).clamp(-365.0, 0.0), -main.time_days);
    let placed =
        complete.iter().map(|event| (event.time_days - main.time_days, event.point.distance_km(main.point)));
    let grown_km = grown_radius_km(main.mag, span, placed).filter(|_| sequence.has_mainshock);
    sequence.radius_km = sequence.radius_km.max(grown_km.unwrap_or(0.0));
    Some(sequence)
}

fn circle(sequence: &ActiveSequence) -> Result<Window, Error> {
    const CORNERS: u32 = 48;
    let (centre, km) = (sequence.mainshock.point, sequence.radius_km);
    let corner = |corner: u32| {
        let (sin, cos) = (TAU * f64::from(corner) / f64::from(CORNERS)).sin_cos();
        Point::new(centre.x_km + km * sin, centre.y_km + km * cos)
    };
    Ok(Window::from_corners(&Vec::from_iter((0..CORNERS).map(corner)))?)
}
