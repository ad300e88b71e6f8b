//! The history that a forecast goes on from.

use seismetry_catalogue::Time;
use seismetry_clusters::reaches;
use seismetry_etas::{ActiveSequence, EtasData, EtasEvent, SequenceFit};
use seismetry_magnitudes::detect_bin_width;
use seismetry_numeric::Interval;
use seismetry_spatial::LocalProjection;

use super::known::Known;
use super::layout::Layout;
use super::{AreaSource, ForecastAnalysis, ForecastSequence, threshold};
use crate::etas::GivenEtas;
use crate::table::id_of;
use crate::{Error, Mainshock, Sample, Warning, refuse_if};

/// Times count from `at`.
#[derive(Clone, Debug)]
pub(super) struct Past {
    pub(super) at: Time,
    pub(super) data: EtasData,
    pub(super) sequence: Option<ActiveSequence>,
    pub(super) source: AreaSource,
    pub(super) projection: Option<LocalProjection>,
    pub(super) mag_step: f64,
    pub(super) depths_km: Interval,
    /// The events since the mainshock, or in all, from each magnitude that is forecast.
    pub(super) observed: Vec<usize>,
    mainshock: Option<Mainshock>,
}

impl Past {
    pub(super) fn of(
        analysis: &ForecastAnalysis,
        sample: &Sample<'_>,
        given: Option<&GivenEtas>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let (known, selection) = (Known::of(analysis, sample, warnings)?, sample.selection());
        let chosen = selection.min_mag.or(given.and_then(|given| given.min_mag));
        let mc = chosen.map_or_else(|| threshold::least(&known, sample, warnings), Ok)?;
        given.iter().try_for_each(|given| given.check_threshold(mc))?;
        let layout = Layout::of(&known, sample.region(), mc, warnings)?;
        let is_open = chosen.is_none() && !sample.context().no_clean;
        let min_mag = if is_open { threshold::raised(mc, &known, &layout) } else { mc };

        let (events, at) = (&layout.events, known.at);
        let mut used = Vec::from_iter(
            (0..events.len()).filter(|&index| reaches(events[index].mag, min_mag) && layout.matters(index)),
        );
        refuse_if(
            used.is_empty(),
            format!("no event from magnitude {min_mag} up lies in the area before {at}"),
        )?;
        // A magnitude that the user gave says nothing of how the catalogue's are rounded.
        let listed = used.iter().filter(|&&index| Some(index) != known.named || used.len() == 1);
        let mag_step = detect_bin_width(&Vec::from_iter(listed.map(|&index| events[index].mag))).min(0.1);
        let min_mag = threshold::round_up(min_mag, mag_step);
        used.retain(|&index| reaches(events[index].mag, min_mag));
        let of_kind = |is_target: bool| {
            used.iter()
                .filter(|&&index| layout.is_target[index] == is_target)
                .map(|&index| events[index])
                .collect()
        };
        let mut data = EtasData::new(of_kind(true), layout.window.clone(), known.period_days, min_mag);
        data.sources = of_kind(false);

        let since_days = layout.main.map_or(f64::NEG_INFINITY, |main| events[main].time_days);
        let seen = || {
            events
                .iter()
                .zip(&layout.is_target)
                .filter(|&(event, &is_target)| is_target && event.time_days > since_days)
        };
        let observed = analysis
            .magnitudes
            .iter()
            .map(|&mag| seen().filter(|seen| reaches(seen.0.mag, mag)).count())
            .collect();
        let mainshock = layout.main.and_then(|index| {
            let (event, id) = (known.events.event(index)?, id_of(&known.events, index).unwrap_or_default());
            let (place, depth_km) = (event.epicentre(), event.depth_km());
            Some(Mainshock {
                id,
                time: event.time()?,
                place,
                depth_km,
                mag: event.magnitude()?,
                is_selected: layout.is_target[index],
            })
        });
        let depths_km =
            Interval::new(selection.min_depth_km.unwrap_or(0.0), selection.max_depth_km.unwrap_or(700.0));
        let Layout { sequence, source, projection, .. } = layout;
        Ok(Self { at, data, sequence, source, projection, mag_step, depths_km, observed, mainshock })
    }

    /// Whether there is a sequence, and it is more than a short catalogue of small events.
    pub(super) fn has_mainshock(&self) -> bool {
        self.sequence.as_ref().is_some_and(|sequence| sequence.has_mainshock)
    }

    pub(super) fn events(&self) -> impl Iterator<Item = &EtasEvent> + Clone {
        self.data.targets.iter().chain(&self.data.sources)
    }

    /// The mainshock's, or else the largest in the area.
    pub(super) fn largest_mag(&self) -> f64 {
        let in_area = || self.data.targets.iter().map(|event| event.mag).fold(self.data.min_mag, f64::max);
        self.sequence.as_ref().map_or_else(in_area, |sequence| sequence.mainshock.mag)
    }

    pub(super) fn describe_sequence(&self, fit: Option<SequenceFit>) -> Option<ForecastSequence> {
        let ActiveSequence { radius_km, start_days, .. } = *self.sequence.as_ref()?;
        Some(ForecastSequence {
            mainshock: self.mainshock.clone()?,
            radius_km,
            start: self.at.plus_days(start_days)?,
            fit,
        })
    }
}
