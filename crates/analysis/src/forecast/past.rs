//! What was known when a forecast starts: the events, the sequence among them, the area, and the threshold.

use std::f64::consts::TAU;

use seismetry_catalogue::{Catalogue, Epicentres, Field, Region, Selection, Time};
use seismetry_etas::{ActiveSequence, EtasData, EtasEvent, SequenceFit};
use seismetry_magnitudes::detect_bin_width;
use seismetry_numeric::{Interval, mean, message};
use seismetry_sequences::grown_radius_km;
use seismetry_spatial::{LatLon, LocalProjection, Point, Window};

use super::{AreaSource, ForecastAnalysis, ForecastSequence};
use crate::choices::magnitude_leaving;
use crate::etas::{GivenEtas, subset};
use crate::mainshock::with_mainshock;
use crate::sample::on_map;
use crate::text::significant;
use crate::{Choices, Error, Mainshock, Sample, Warning, refuse_if};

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

/// Aftershocks further below the mainshock are so many that they slow the simulations, and are missed for a day.
const MAGNITUDES_BELOW_MAINSHOCK: f64 = 4.3;
/// The same for events outside a sequence: those of a year, unless that leaves too few or too many to fit.
const EVENTS_A_YEAR: f64 = 300.0;
const EVENTS_TO_FIT: Interval = Interval::new(100.0, 5000.0);
/// Fewer give no magnitude of completeness that is better than the whole catalogue's.
const FEWEST_FOR_MC: usize = 200;
const FEWEST_FOR_LAW: usize = 50;

impl Past {
    pub(super) fn of(
        analysis: &ForecastAnalysis,
        sample: &Sample<'_>,
        given: Option<&GivenEtas>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let (at, known, named) = known(analysis, sample, warnings)?;
        let (selection, region) = (sample.selection(), sample.region());
        let times = known.times()?;
        let first = *times.iter().min().expect("there are events");
        let period_days =
            Interval::new(selection.start.unwrap_or(first).max(first).days_since(at).min(0.0), 0.0);
        let in_region = match region {
            Some(region) => known.subset(&region.indices_in(&known)?),
            None => known.clone(),
        };
        let chosen = selection.min_mag.or(given.and_then(|given| given.min_mag));
        let since_start = |events: &Catalogue| {
            subset(events, |index| events.event(index).and_then(|it| it.time()) >= selection.start)
        };
        let complete_from = |events: &Catalogue| {
            let events = since_start(events);
            let sample = Sample::new(&events, &Selection::default(), None)
                .ok()
                .filter(|_| events.len() >= FEWEST_FOR_MC)?;
            Choices::new(&sample).complete_from()
        };
        let smallest = known.magnitudes()?.iter().copied().fold(f64::INFINITY, f64::min);
        let is_open = chosen.is_none() && !sample.context().no_clean;
        let mc = is_open.then(|| complete_from(&in_region).or_else(|| complete_from(&known))).flatten();
        let mc = chosen.or(mc).unwrap_or(smallest);

        let mut mapped = Mapped::new(&known, at, region, None)?;
        let complete = |mapped: &Mapped| {
            Vec::from_iter(mapped.events.iter().copied().filter(|event| reaches(event, mc)))
        };
        let mut sequence = match named {
            Some(index) => {
                Some(ActiveSequence::round(mapped.events[index], &complete(&mapped), period_days.low, mc))
            }
            None => ActiveSequence::find(&complete(&mapped), period_days, mc, mapped.region.as_ref()),
        };
        let main = sequence
            .as_ref()
            .and_then(|found| mapped.events.iter().position(|event| *event == found.mainshock));
        if let Some(sequence) = sequence.as_mut().filter(|sequence| sequence.has_mainshock) {
            let main = sequence.mainshock;
            let span = Interval::new((period_days.low - main.time_days).clamp(-365.0, 0.0), -main.time_days);
            let placed = complete(&mapped)
                .into_iter()
                .map(|event| (event.time_days - main.time_days, event.point.distance_km(main.point)));
            sequence.radius_km =
                sequence.radius_km.max(grown_radius_km(main.mag, span, placed).unwrap_or(0.0));
        }
        let (source, window) = match (mapped.region.clone(), main.zip(sequence.as_mut())) {
            (Some(window), _) => (AreaSource::Region, window),
            (None, Some((main, sequence))) => {
                mapped = Mapped::new(&known, at, None, Some(main))?;
                sequence.mainshock = mapped.events[main];
                (AreaSource::AftershockZone, circle(sequence)?)
            }
            (None, None) => {
                let events = since_start(&known);
                let extent = Sample::new(&events, &Selection::default(), None)?.epicentres()?;
                warnings.extend(extent.warnings);
                mapped = Mapped::on(&known, at, extent.projection, None)?;
                (AreaSource::Events, extent.pattern.window().clone())
            }
        };

        let events = &mapped.events;
        let is_target = Vec::from_iter(
            events.iter().map(|event| event.time_days >= period_days.low && window.contains(event.point)),
        );
        let is_member =
            |index: usize| sequence.as_ref().is_some_and(|sequence| sequence.holds(&events[index]));
        let mut min_mag = mc;
        if is_open {
            let years = (sequence.as_ref().map_or(0.0, |found| found.start_days) - period_days.low) / 365.25;
            let affordable = (EVENTS_A_YEAR * years).clamp(EVENTS_TO_FIT.low, EVENTS_TO_FIT.high);
            let is_zone = source == AreaSource::AftershockZone;
            let leasts = [
                is_zone.then(|| complete_from(&subset(&known, |index| is_target[index]))).flatten(),
                magnitude_leaving(
                    &subset(&known, |index| is_target[index] && !is_member(index)),
                    affordable as usize,
                ),
                magnitude_leaving(&subset(&known, is_member), EVENTS_TO_FIT.high as usize),
                sequence
                    .as_ref()
                    .map(|found| round_up(found.mainshock.mag - MAGNITUDES_BELOW_MAINSHOCK, 0.1)),
            ];
            min_mag = leasts.into_iter().flatten().fold(mc, f64::max);
            let own = (0..events.len())
                .filter(|&index| (is_target[index] || is_member(index)) && Some(index) != main);
            min_mag = where_law_holds(own.map(|index| events[index].mag).collect(), min_mag);
            min_mag = sequence.iter().fold(min_mag, |mag, found| mag.min(found.mainshock.mag));
        }
        let is_used = |&index: &usize| {
            let event = &events[index];
            reaches(event, min_mag)
                && (is_target[index]
                    || is_member(index)
                    || window.is_within(event.point, ActiveSequence::reach_km(event.mag)))
        };
        let used = Vec::from_iter((0..events.len()).filter(is_used));
        refuse_if(
            used.is_empty(),
            format!("no event from magnitude {min_mag} up lies in the area before {at}"),
        )?;
        // A magnitude that the user gave says nothing of how the catalogue's are rounded.
        let listed = used.iter().filter(|&&index| Some(index) != named || used.len() == 1);
        let mag_step = detect_bin_width(&Vec::from_iter(listed.map(|&index| events[index].mag))).min(0.1);
        given.iter().try_for_each(|given| given.check_threshold(min_mag))?;
        let min_mag = round_up(min_mag, mag_step);
        let (targets, sources): (Vec<usize>, Vec<usize>) = used
            .iter()
            .filter(|&&index| reaches(&events[index], min_mag))
            .partition(|&&index| is_target[index]);
        let [targets, sources] =
            [targets, sources].map(|indices| indices.iter().map(|&index| events[index]).collect());
        let mut data = EtasData::new(targets, window, period_days, min_mag);
        data.sources = sources;
        let since_days = sequence.as_ref().map_or(f64::NEG_INFINITY, |found| found.mainshock.time_days);
        let seen = || {
            events
                .iter()
                .zip(&is_target)
                .filter(|&(event, &is_target)| is_target && event.time_days > since_days)
        };
        let observed = analysis
            .magnitudes
            .iter()
            .map(|&mag| seen().filter(|seen| reaches(seen.0, mag)).count())
            .collect();
        let (top_km, bottom_km) =
            (selection.min_depth_km.unwrap_or(0.0), selection.max_depth_km.unwrap_or(700.0));
        Ok(Self {
            at,
            data,
            sequence,
            source,
            projection: mapped.projection,
            mag_step,
            depths_km: Interval::new(top_km, bottom_km),
            observed,
            mainshock: main.and_then(|index| Mainshock::of(&known, index)),
        })
    }

    /// Whether there is a sequence, and it is more than a short catalogue of small events.
    pub(super) fn has_mainshock(&self) -> bool {
        self.sequence.as_ref().is_some_and(|sequence| sequence.has_mainshock)
    }

    pub(super) fn events(&self) -> impl Iterator<Item = &EtasEvent> + Clone {
        self.data.targets.iter().chain(&self.data.sources)
    }

    /// Of the sequence since its mainshock, or else of the area.
    pub(super) fn largest_mag(&self) -> f64 {
        let mags: Vec<f64> = match &self.sequence {
            Some(sequence) => vec![sequence.mainshock.mag],
            None => self.data.targets.iter().map(|event| event.mag).collect(),
        };
        mags.into_iter().fold(self.data.min_mag, f64::max)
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

/// The start of the forecast, the events until then wherever they lie, and the index of a mainshock that was named.
fn known(
    analysis: &ForecastAnalysis,
    sample: &Sample<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<(Time, Catalogue, Option<usize>), Error> {
    let corrected =
        analysis.mainshock.as_deref().map(|text| with_mainshock(text, sample.source())).transpose()?;
    let source = corrected.as_ref().map_or(sample.source(), |corrected| &corrected.0);
    let mut selection = sample.selection().clone();
    (selection.start, selection.required) = (None, vec![Field::Time, Field::Magnitude]);
    let times = source.events().filter_map(|event| event.time());
    let times = times.filter(|&time| selection.end.is_none_or(|end| time < end));
    let (first, last) = times.clone().min().zip(times.clone().max()).expect("a sample has events");
    let at = analysis.at.unwrap_or(last);
    refuse_if(at < first, message!([at], " is {at}, before the first event, which is at {first}"))?;
    if let Some(end) = selection.end.filter(|&end| end < at) {
        return Err(Error::unsuitable(message!([end], " hides the events from {end} until ", [at])));
    }
    if at > last && selection.end.is_none() {
        check_silence(times.map(|time| at.days_since(time)).collect(), last, warnings)?;
    }

    selection.end = Time::from_unix_micros(at.unix_micros() + 1).into_iter().chain(selection.end).min();
    let mut known = Sample::new(source, &selection, None)?;
    if !sample.context().no_clean {
        known = known.tidied()?.unwrap_or(known);
    }
    let known = known.catalogue().clone();
    let Some(main) = corrected.as_ref().and_then(|(events, index)| events.event(*index)) else {
        return Ok((at, known, None));
    };
    let is_main = |event: &seismetry_catalogue::Event<'_>| {
        (event.time(), event.epicentre()) == (main.time(), main.epicentre())
    };
    let index = known
        .events()
        .filter(is_main)
        .find(|event| event.magnitude() == main.magnitude())
        .map(|event| event.index());
    let why = message!(
        [mainshock],
        " comes after the start of the forecast, at {at}, or is not among the selected events"
    );
    Ok((at, known, Some(index.ok_or(Error::Unsuitable(why))?)))
}

/// A catalogue that ends before the forecast starts may have been quiet since, or may be out of date.
fn check_silence(mut ages_days: Vec<f64>, last: Time, warnings: &mut Vec<Warning>) -> Result<(), Error> {
    const LATEST: usize = 50;
    ages_days.sort_unstable_by(f64::total_cmp);
    ages_days.truncate(LATEST);
    // Had the rate of the latest events only fallen as 1/t, so many would have come since.
    let (silent_days, oldest_days) = (ages_days[0], ages_days[ages_days.len() - 1]);
    let missing = (ages_days.len() - 1) as f64 * (oldest_days / (oldest_days - silent_days).max(1.0)).ln();
    let cause = format!("the catalogue ends at {last}, {} days before ", significant(silent_days, 2));
    let remedy = message!("; add the later events, or if there were none, give that time to ", [end], " too");
    refuse_if(missing > 14.0, message!((cause.clone()), [at], ", which is too long to be a lull", (remedy)))?;
    if missing > 3.0 || silent_days > (oldest_days - silent_days).max(1.0) {
        warnings.push(Warning::new(
            "silence_before_forecast",
            message!((cause), [at], ", and that time is taken as quiet"),
        ));
    }
    Ok(())
}

/// Events on a flat map, with the region if there is one.
struct Mapped {
    events: Vec<EtasEvent>,
    projection: Option<LocalProjection>,
    region: Option<Window>,
}

impl Mapped {
    /// About the region, or else the event with this index, or else all.
    fn new(
        events: &Catalogue,
        at: Time,
        region: Option<&Region>,
        centre: Option<usize>,
    ) -> Result<Self, Error> {
        let Epicentres::Geographic(places) = events.epicentres() else {
            return Self::on(events, at, None, region.map(Region::window).transpose()?);
        };
        let area = region.map(Region::geo_polygon).transpose()?;
        let centre = area.as_ref().map(|area| area.centre()).or(centre.map(|index| places[index]));
        let projection = LocalProjection::new(
            centre.or_else(|| LatLon::centroid(places.iter().copied())).unwrap_or(places[0]),
        );
        Self::on(events, at, Some(projection), area.map(|area| area.project(&projection)).transpose()?)
    }

    fn on(
        events: &Catalogue,
        at: Time,
        projection: Option<LocalProjection>,
        region: Option<Window>,
    ) -> Result<Self, Error> {
        let marked =
            events.times()?.iter().zip(events.magnitudes()?).zip(on_map(events, projection.as_ref())?);
        let events = marked
            .map(|((time, &mag), point)| EtasEvent { time_days: time.days_since(at), point, mag })
            .collect();
        Ok(Self { events, projection, region })
    }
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

/// The least magnitude from `min_mag` up above which the magnitudes pass for Gutenberg and Richter's.
///
/// A forecast carries the law far beyond the usual events, so a bend must not be taken for its slope. Under the law the
/// variance of the excesses is the square of their mean, and the ratio of the two has a standard error of 2/√n.
fn where_law_holds(mut mags: Vec<f64>, min_mag: f64) -> f64 {
    const MOST_ERRORS: f64 = 3.0;
    let mut least = min_mag;
    loop {
        mags.retain(|&mag| mag >= least - 1e-6);
        let half_step = detect_bin_width(&mags).min(0.1) / 2.0;
        let moment =
            |power: i32| mean(mags.iter().map(|mag| (mag - least + half_step).powi(power))).unwrap_or(0.0);
        let errors = (moment(2) / moment(1).powi(2) - 2.0) * (mags.len() as f64).sqrt() / 2.0;
        if mags.len() < FEWEST_FOR_LAW || errors.abs() <= MOST_ERRORS {
            return least;
        }
        least = round_up(least + 0.05, 0.1);
    }
}

fn reaches(event: &EtasEvent, mag: f64) -> bool {
    event.mag >= mag - 1e-6
}

/// To a multiple of `step`, unless that is 0.
fn round_up(mag: f64, step: f64) -> f64 {
    if step > 0.0 { ((mag / step - 1e-6).ceil() * step * 1e6).round() / 1e6 } else { mag }
}

impl Mainshock {
    fn of(events: &Catalogue, index: usize) -> Option<Self> {
        let event = events.event(index)?;
        let id = crate::table::id_of(events, index).unwrap_or_default();
        Some(Self {
            id,
            time: event.time()?,
            place: event.epicentre(),
            depth_km: event.depth_km(),
            mag: event.magnitude()?,
            is_selected: true,
        })
    }
}
