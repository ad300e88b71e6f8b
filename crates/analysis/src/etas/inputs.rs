//! From a sample to what the model sees: targets, sources, and each event's completeness.

use seismetry_catalogue::{Catalogue, Field, Time};
use seismetry_etas::{EtasCompleteness, EtasData, EtasEvent};
use seismetry_magnitudes::{b_value, detect_bin_width};
use seismetry_numeric::{Interval, message};
use seismetry_spatial::{LocalProjection, Window};

use crate::sample::on_map;
use crate::{Error, Sample, refuse_if};

/// Magnitudes that differ by less are equal.
const SAME_MAGNITUDE: f64 = 1e-6;

/// What a fit and its scores share.
pub(super) struct Frame<'a> {
    pub(super) sample: &'a Sample<'a>,
    pub(super) window: &'a Window,
    pub(super) projection: Option<&'a LocalProjection>,
    /// Day 0.
    pub(super) start: Time,
    pub(super) min_mag: f64,
    pub(super) mc_column: Option<McColumn<'a>>,
}

/// The column that holds each event's magnitude of completeness.
#[derive(Clone, Copy)]
pub(super) struct McColumn<'a> {
    name: &'a str,
    /// The step to which magnitudes are rounded, or 0.
    step: f64,
}

impl Frame<'_> {
    /// The events of the whole catalogue before `end` that meet the rest of the selection, and whether each
    /// is in the window.
    pub(super) fn candidates(&self, end: Option<Time>) -> Result<(Catalogue, Vec<bool>), Error> {
        let mut wider = self.sample.selection().clone();
        (wider.start, wider.end, wider.min_mag) = (None, end, Some(self.min_mag));
        wider.required = vec![Field::Time, Field::Magnitude];
        let candidates = wider.apply(self.sample.source())?.catalogue;
        let is_inside = if let Some(region) = self.sample.region() {
            let mut is_inside = vec![false; candidates.len()];
            region.indices_in(&candidates)?.into_iter().for_each(|index| is_inside[index] = true);
            is_inside
        } else {
            // The window was drawn round the sample, so rounding must not put any of that outside.
            let (start, end) = (Some(self.start), self.sample.selection().end);
            let in_sample = |time: Option<Time>| time >= start && (end.is_none() || time < end);
            let events = candidates.events().zip(self.events(&candidates)?);
            events
                .map(|(event, mapped)| in_sample(event.time()) || self.window.contains(mapped.point))
                .collect()
        };
        Ok((candidates, is_inside))
    }

    /// Those of `events` that reach their own magnitude of completeness.
    pub(super) fn complete(&self, events: &Catalogue) -> Result<Catalogue, Error> {
        let Some(column) = self.mc_column.filter(|_| !events.is_empty()) else { return Ok(events.clone()) };
        let (mags, shortfalls) = (events.magnitudes()?, column.shortfalls(events, self.min_mag)?);
        Ok(subset(events, |index| mags[index] >= self.min_mag + shortfalls[index] - SAME_MAGNITUDE))
    }

    /// The data of complete `targets` and `sources`. Without a `b_value`, the targets give it if it is needed.
    pub(super) fn data(
        &self,
        [targets, sources]: [&Catalogue; 2],
        [from, until]: [Time; 2],
        b: Option<f64>,
    ) -> Result<EtasData, Error> {
        let period_days = Interval::new(from.days_since(self.start), until.days_since(self.start));
        let mut data = EtasData::new(self.events(targets)?, self.window.clone(), period_days, self.min_mag);
        data.sources = self.events(sources)?;
        if let Some(column) = self.mc_column {
            let mut shortfalls = column.shortfalls(targets, self.min_mag)?;
            // Above its own Mc, each magnitude follows the same law.
            let shifted =
                data.targets.iter().zip(&shortfalls).map(|(event, shortfall)| event.mag - shortfall);
            let b = match b {
                Some(b) => b,
                None => b_value(&Vec::from_iter(shifted), self.min_mag, column.step)?.value,
            };
            shortfalls.extend(column.shortfalls(sources, self.min_mag)?);
            let mc = shortfalls.iter().map(|shortfall| self.min_mag + shortfall);
            data.completeness = Some(EtasCompleteness { mc: mc.collect(), b_value: b });
        }
        Ok(data)
    }

    fn events(&self, catalogue: &Catalogue) -> Result<Vec<EtasEvent>, Error> {
        if catalogue.is_empty() {
            return Ok(Vec::new());
        }
        let marks = catalogue.times()?.iter().zip(catalogue.magnitudes()?);
        let events = marks.zip(on_map(catalogue, self.projection)?);
        let days = |time: &Time| time.days_since(self.start);
        Ok(events.map(|((time, &mag), point)| EtasEvent { time_days: days(time), point, mag }).collect())
    }
}

impl<'a> McColumn<'a> {
    pub(super) fn find(name: &'a str, events: &Catalogue) -> Result<Self, Error> {
        let columns = Vec::from_iter(events.column_names());
        let others = if columns.is_empty() { "none".into() } else { columns.join(", ") };
        let why = message!([mc_column], " is {name:?}, but the catalogue has no such column");
        refuse_if(!columns.contains(&name), message!((why), "; its spare columns are: {others}"))?;
        Ok(Self { name, step: detect_bin_width(events.magnitudes()?) })
    }

    pub(super) fn values(self, events: &Catalogue) -> Result<Vec<f64>, Error> {
        let values = events.events().map(|event| {
            let text = event.column(self.name).unwrap_or_default();
            let mc = text.trim().parse().ok().filter(|mc: &f64| mc.abs() <= 12.0);
            let cell = || format!("event {} has {text:?} in column {}", event.id(), self.name);
            mc.ok_or_else(|| Error::unsuitable(cell() + ", which is not a magnitude"))
        });
        values.collect()
    }

    /// How far each Mc is above `min_mag`. Rounded magnitudes are complete from the next step at or above it.
    fn shortfalls(self, events: &Catalogue, min_mag: f64) -> Result<Vec<f64>, Error> {
        let step = self.step;
        let first_seen = |mc: f64| if step > 0.0 { ((mc - SAME_MAGNITUDE) / step).ceil() * step } else { mc };
        let shortfall = |mc: f64| (first_seen(mc) - first_seen(min_mag)).max(0.0);
        Ok(self.values(events)?.into_iter().map(shortfall).collect())
    }
}

pub(crate) fn subset(events: &Catalogue, is_kept: impl Fn(usize) -> bool) -> Catalogue {
    events.subset(&Vec::from_iter((0..events.len()).filter(|&index| is_kept(index))))
}
