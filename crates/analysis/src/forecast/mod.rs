//! What may come next.

mod csep;
mod figures;
mod known;
mod layout;
mod map;
mod past;
mod sentences;
mod tables;
mod threshold;
mod usgs;

use std::path::PathBuf;
use std::sync::Arc;

use seismetry_catalogue::{Field, Time};
use seismetry_etas::{
    CountForecast, Counts, Estimate, EtasForm, ForecastSettings, Forecaster, SequenceFit, SimulatedFuture,
};
use seismetry_figures::Figure;
use seismetry_numeric::{Interval, median, message, round_down};
use serde::{Deserialize, Serialize};

use self::map::RateMap;
use self::past::Past;
use crate::etas::GivenEtas;
use crate::overlay::Lines;
use crate::text::significant;
use crate::{
    Analysis, Artefact, Aspect, Error, Findings, Mainshock, Overlay, Sample, Warning, mainshock, refuse_if,
};

/// What may come next: counts and probabilities for the coming day, week, month and year.
///
/// Simulates the ETAS model onwards from the real history, with the uncertainty of its parameters. It works from the first
/// hour after a large earthquake, and for a quiet region too. The box or region is where events are counted. Without one
/// that is the aftershock zone, or else the catalogue's extent. This is no official warning.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct ForecastAnalysis {
    /// When the forecast starts. No later event is used. By default the time of the last event.
    pub at: Option<Time>,
    /// The lengths of time to forecast, in days.
    pub days: Vec<f64>,
    /// The magnitudes from which events are counted.
    pub magnitudes: Vec<f64>,
    /// The number of simulated catalogues. By default 10,000, or fewer if they are large.
    pub simulations: Option<usize>,
    /// The mainshock's id, or TIME,MAG to correct its magnitude, or TIME,MAG,LAT,LON to supply one.
    ///
    /// By default it is that of the sequence in which the catalogue ends, if there is one.
    #[cfg_attr(feature = "clap", arg(value_name = "EVENT", allow_hyphen_values = true))]
    pub mainshock: Option<String>,
    /// The largest magnitude that is thought possible. By default one above the largest event, from 8 to 9.5.
    pub largest_mag: Option<f64>,
    /// The form of the region's ETAS model: adaptive, which is the default, or core. The tapered form is simulated as it was
    /// published, and gives a sequence no law of its own.
    pub form: Option<EtasForm>,
    /// Take the region's model from this result.json of the etas command, and make no fit.
    pub parameters: Option<PathBuf>,
    /// What else to draw on the map.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub overlay: Overlay,
}

/// What a [`ForecastAnalysis`] finds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ForecastFindings {
    /// When the forecast starts.
    pub at: Time,
    /// For each length of time, the counts from each magnitude up.
    pub forecasts: Vec<CountForecast>,
    /// For each length of time, the chance of an event above `larger_than`.
    pub larger: Vec<Larger>,
    /// The mainshock's magnitude, or without a sequence the largest in the area.
    pub larger_than: f64,
    /// Where events are counted.
    pub area: Area,
    /// The sequence that is going on, if one is.
    pub sequence: Option<ForecastSequence>,
    /// The threshold from which events are fitted and simulated.
    pub min_mag: f64,
    /// The magnitude at which their law is cut off.
    pub max_mag: f64,
    /// The slope of that law.
    pub b_value: Estimate,
    /// The earlier events that the forecast rests on.
    pub events: usize,
    /// The number of simulated catalogues.
    pub simulations: usize,
    #[serde(skip)]
    forecaster: Arc<Forecaster>,
    #[serde(skip)]
    past: Past,
    /// To be drawn, and on the globe also in cells of latitude and longitude.
    #[serde(skip)]
    maps: (RateMap, Option<RateMap>),
    #[serde(skip)]
    overlay: Lines,
    #[serde(skip)]
    warnings: Vec<Warning>,
}

/// The chance of an event larger than any so far.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Larger {
    /// The length of time.
    pub days: f64,
    /// The probability of at least one.
    pub probability: f64,
}

/// Where a forecast counts events.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Area {
    /// Where its outline came from.
    pub source: AreaSource,
    /// Its size.
    pub area_km2: f64,
}

/// Where the outline of a forecast's area came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AreaSource {
    /// The box or region given.
    Region,
    /// The circle round the mainshock.
    AftershockZone,
    /// The smallest rectangle round the events.
    Events,
}

/// A cell of a forecast's grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ForecastCell {
    /// From west to east. They run on past 180°.
    pub longitudes: Interval,
    /// From south to north.
    pub latitudes: Interval,
    /// The mean count in the longest time, from the forecast's threshold up.
    pub expected: f64,
}

/// The sequence in which a forecast starts.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ForecastSequence {
    /// Its mainshock.
    pub mainshock: Mainshock,
    /// The radius of its zone.
    pub radius_km: f64,
    /// When it began.
    pub start: Time,
    /// How its events trigger, unless the form is the tapered one.
    #[serde(flatten)]
    pub fit: Option<SequenceFit>,
}

/// The share of the simulations that lie above an interval.
const BEYOND_INTERVAL: f64 = 0.025;
const MOST_DAYS: f64 = 3653.0;
const MOST_VALUES: usize = 50;
const MOST_SIMULATIONS: usize = 100_000_000;

impl Default for ForecastAnalysis {
    fn default() -> Self {
        Self {
            at: None,
            days: vec![1.0, 7.0, 30.0, 365.0],
            magnitudes: vec![3.0, 5.0, 6.0, 7.0],
            simulations: None,
            mainshock: None,
            largest_mag: None,
            form: None,
            parameters: None,
            overlay: Overlay::default(),
        }
    }
}

impl Analysis for ForecastAnalysis {
    type Findings = ForecastFindings;

    const NAME: &'static str = "forecast";
    const FILES: &'static [&'static str] =
        &["forecasts.csv", "cells.csv", "forecast.json", "catalogues.csv", "rates.dat", "map"];
    const EXAMPLES: &'static [&'static str] =
        &["events.csv --out results", "events.csv --at 2019-07-07 --days 7 --magnitudes 4,5,6"];
    const BYTES_PER_EVENT: f64 = 250.0;

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Time, Field::Magnitude]
    }

    /// It takes its events afresh from the whole catalogue, so that no later one has a say in their cleaning.
    fn relies_on(&self) -> Vec<Aspect> {
        Vec::new()
    }

    fn is_better_without(&self, _: &Artefact) -> bool {
        false
    }

    fn validate(&self) -> Result<(), Error> {
        let are_all = |values: &[f64], is_sound: fn(f64) -> bool| {
            (1..=MOST_VALUES).contains(&values.len()) && values.iter().copied().all(is_sound)
        };
        let why = message!(
            [days],
            " takes 1 to {MOST_VALUES} lengths of time, each above 0 and at most {MOST_DAYS} days"
        );
        refuse_if(!are_all(&self.days, |days| days > 0.0 && days <= MOST_DAYS), why)?;
        let why = message!([magnitudes], " takes 1 to {MOST_VALUES} magnitudes, each from -10 to 10");
        refuse_if(!are_all(&self.magnitudes, |mag| mag.abs() <= 10.0), why)?;
        let why = message!([largest_mag], " must be from -10 to 10");
        refuse_if(!are_all(&[self.largest_mag.unwrap_or(0.0)], |mag| mag.abs() <= 10.0), why)?;
        let why = message!([simulations], " must be from 1 to 100 million");
        refuse_if(self.simulations.is_some_and(|count| !(1..=MOST_SIMULATIONS).contains(&count)), why)?;
        if self.form == Some(EtasForm::Zhuang) {
            return Err(seismetry_etas::Error::NotInZhuangsForm { what: "a forecast".into() }.into());
        }
        self.mainshock.as_deref().map_or(Ok(()), mainshock::validate)
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<ForecastFindings, Error> {
        self.validate()?;
        let given = self
            .parameters
            .as_ref()
            .map(|path| GivenEtas::read(&sample.context().source(path)))
            .transpose()?;
        let (overlay, warning) = self.overlay.read(sample)?;
        let mut warnings = Vec::from_iter(warning);
        let past = Past::of(self, sample, given.as_ref(), &mut warnings)?;

        let mut settings = ForecastSettings::default();
        settings.days = self.days.iter().copied().fold(0.0, f64::max);
        (settings.mag_step, settings.max_mag, settings.sequence) =
            (past.mag_step, self.largest_mag, past.sequence.clone());
        (settings.fit.form, settings.fit.parameters) = (self.form, given.map(|given| given.model));
        settings.fit.progress = sample.progress();
        settings.fit.validate()?;
        let forecaster = settings.prepare(&past.data, sample.seed())?;
        let simulations = self.simulations.unwrap_or_else(|| affordable_simulations(&forecaster));

        let larger_than = past.largest_mag();
        let min_mags = [&self.magnitudes[..], &[larger_than + 1e-5]].concat();
        let (none_yet, mut maps) = (Counts::new(&forecaster, &self.days, &min_mags), RateMap::both(&past));
        let (mut counts, cells, mut cut_short) =
            (none_yet.clone(), (maps.0.cells, maps.1.as_ref().map(|map| map.cells)), 0);
        let summarise = |_, future: &SimulatedFuture| {
            let in_degrees = cells.1.map(|cells| cells.of(future)).unwrap_or_default();
            (none_yet.count(future), cells.0.of(future), in_degrees, future.cut_short)
        };
        forecaster.simulate(simulations, summarise, |summary| {
            counts.add(&summary.0);
            maps.0.add(&summary.1);
            maps.1.iter_mut().for_each(|map| map.add(&summary.2));
            cut_short += usize::from(summary.3);
        });

        let share_cut_short = cut_short as f64 / simulations as f64;
        let cause = format!(
            "{:.0}% of the simulations grow too large to finish, which leaves no sound interval; raise ",
            100.0 * share_cut_short
        );
        refuse_if(share_cut_short > BEYOND_INTERVAL, message!((cause), [min_mag], " or shorten ", [days]))?;

        let (mut forecasts, mut larger) = (Vec::new(), Vec::new());
        for of_time in counts.forecasts().chunks(min_mags.len()) {
            let (last, asked) = of_time.split_last().expect("a magnitude was added");
            forecasts.extend_from_slice(asked);
            larger.push(Larger { days: last.days, probability: last.probability });
        }
        warnings.extend(self.doubts(&past, &forecaster, share_cut_short));
        Ok(ForecastFindings {
            at: past.at,
            forecasts,
            larger,
            larger_than,
            area: Area { source: past.source, area_km2: past.data.window.area_km2() },
            sequence: past.describe_sequence(forecaster.sequence_fit()),
            min_mag: past.data.min_mag,
            max_mag: forecaster.magnitudes().high,
            b_value: forecaster.b_value(),
            events: past.data.targets.len() + past.data.sources.len(),
            simulations,
            forecaster: Arc::new(forecaster),
            past,
            maps,
            overlay,
            warnings,
        })
    }
}

impl ForecastAnalysis {
    /// Whether the sample ends inside an active sequence. It makes no fit.
    pub fn finds_sequence(&self, sample: &Sample<'_>) -> bool {
        Past::of(self, sample, None, &mut Vec::new()).is_ok_and(|past| past.has_mainshock())
    }

    fn doubts(&self, past: &Past, forecaster: &Forecaster, share_cut_short: f64) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let (simulated, history_days) = (forecaster.magnitudes(), past.data.period_days.width());
        if self.magnitudes.iter().any(|&mag| mag < simulated.low - 1e-6) {
            let message = format!(
                "events are simulated from magnitude {}, so counts of smaller ones are extrapolated by the Gutenberg-Richter law",
                simulated.low
            );
            warnings.push(Warning::new("extrapolated_magnitudes", message));
        }
        if self.magnitudes.iter().any(|&mag| mag >= simulated.high) {
            let cause = format!("no event from magnitude {} up is simulated; raise ", simulated.high);
            warnings.push(Warning::new("above_largest_magnitude", message!((cause), [largest_mag])));
        }
        if !past.has_mainshock() && self.days.iter().any(|&days| days > history_days) {
            let message = format!(
                "the catalogue spans {} days, so a longer forecast rests on what is assumed, and not on what was seen",
                significant(history_days, 2)
            );
            warnings.push(Warning::new("outlasts_catalogue", message));
        }

        let supercritical = forecaster.supercritical_share();
        if supercritical > BEYOND_INTERVAL {
            let message = format!(
                "in {:.0}% of the draws of the region's model the activity would grow without end; those were held just below that, \
                 so a rate that goes on rising is not foreseen",
                100.0 * supercritical
            );
            warnings.push(Warning::new("supercritical_draws", message));
        }
        if share_cut_short > 0.0 {
            let percent = significant(100.0 * share_cut_short, 1);
            let cause = format!(
                "{percent}% of the simulations grew too large and were stopped, so the means are low; raise "
            );
            warnings.push(Warning::new("simulations_cut_short", message!((cause), [min_mag])));
        }
        warnings
    }
}

/// So many that they hold some 300,000 events, but 1,000 or more unless each is very large.
fn affordable_simulations(forecaster: &Forecaster) -> usize {
    let mut sizes = Vec::new();
    forecaster.simulate(32, |_, future| future.events.len() as f64, |size| sizes.push(size));
    let size = median(&sizes).unwrap_or(0.0).max(1.0);
    round_down((3e5 / size).min(10_000.0).max((2e6 / size).clamp(200.0, 1000.0))) as usize
}

/// Without the error of floating point, or a sign on zero.
fn tidy(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

impl Findings for ForecastFindings {
    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        vec![("map".into(), Figure::from(figures::map(self)).overlay(&self.overlay))]
    }
}

impl ForecastFindings {
    /// The models, which make the same simulations again.
    pub fn forecaster(&self) -> &Forecaster {
        &self.forecaster
    }

    /// The cells of latitude and longitude that hold the area. A planar catalogue has none.
    pub fn cells(&self) -> Vec<ForecastCell> {
        let Some(map) = &self.maps.1 else { return Vec::new() };
        let range = |low: f64| Interval::new(tidy(low), tidy(low + map.cells.side));
        let cell = |([west, south], expected, _): ([f64; 2], f64, f64)| ForecastCell {
            longitudes: range(west),
            latitudes: range(south),
            expected,
        };
        map.expected(self.simulations).into_iter().map(cell).collect()
    }

    fn longest_days(&self) -> f64 {
        self.larger.iter().map(|larger| larger.days).fold(0.0, f64::max)
    }
}
