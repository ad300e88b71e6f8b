//! The correlation dimension.

pub(crate) mod figures;
mod sentences;
mod tables;

use std::borrow::Cow;
use std::f64::consts::PI;

use seismetry_catalogue::{Catalogue, Epicentres, Field, Region};
use seismetry_figures::Figure;
use seismetry_numeric::{message, round_down};
use seismetry_second_order::DistanceKind::Epicentral;
use seismetry_second_order::{CorrelationDimension, DimensionSettings, Locations};
use seismetry_spatial::{EARTH_RADIUS_KM, LatLon, LocalProjection, Pattern, Point, Rectangle, Window};
use serde::{Deserialize, Serialize};

use self::figures::{by_time_figure, dimension_figure};
use crate::cost::{Work, all_pairs, events, pairs};
use crate::plots::named;
use crate::scales::Scales;
use crate::{Analysis, Aspect, Choices, Condition, Error, Findings, Sample, Warning, WindowSource};

/// The correlation dimension of the events, with its biases corrected.
///
/// Counts the pairs of events within each distance, finds the distances at which the slope of the counts means
/// something, and corrects it for the boundary, the depths and location error, after Kagan (2007). A line has
/// dimension 1, a plane 2 and a filled volume 3.
///
/// It serves any area from one fault to the whole globe. If only some events have a depth, the others are left
/// out; or, if they are the majority, the depths are. Either comes with a warning.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct DimensionAnalysis {
    /// How to count and fit.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub dimension: DimensionSettings,
}

/// What a [`DimensionAnalysis`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DimensionFindings {
    /// The number of events whose pairs were counted.
    pub events: usize,
    /// The area that the correction takes them to be observed in.
    pub window: DimensionWindow,
    /// The counts and dimensions.
    #[serde(flatten)]
    pub correlation: CorrelationDimension,
    #[serde(skip)]
    longest_lag_days: f64,
    #[serde(skip)]
    depth_warning: Option<Warning>,
}

/// The observation window of a [`DimensionFindings`], which need not fit on a map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DimensionWindow {
    /// Where its outline came from.
    pub source: WindowSource,
    /// Its area.
    pub area_km2: f64,
}

/// It keeps the counts to about a second.
const MOST_EVENTS: usize = 200_000;
const LONGEST_ASPECT: f64 = 10.0;

/// Unlike the estimator by itself, the analysis is not [`exact`](DimensionSettings::exact) by default.
impl Default for DimensionAnalysis {
    fn default() -> Self {
        let mut dimension = DimensionSettings::default();
        dimension.exact = false;
        Self { dimension }
    }
}

impl Analysis for DimensionAnalysis {
    type Findings = DimensionFindings;

    const NAME: &'static str = "dimension";
    const FILES: &'static [&'static str] =
        &["pairs.csv", "pairs-by-time.csv", "dimension-by-time.csv", "dimension", "dimension-by-time"];
    const EXAMPLES: &'static [&'static str] =
        &["events.csv --min-mag 2 --fit-range 0.1,5 --by-time --out results"];

    fn conditions() -> Vec<Condition> {
        vec![Condition::new(&["longest_lag_days"], "by_time", &[])]
    }

    fn required_fields(&self) -> Vec<Field> {
        Vec::from_iter(self.dimension.by_time.then_some(Field::Time))
    }

    fn relies_on(&self) -> Vec<Aspect> {
        let times = self.dimension.by_time.then_some(Aspect::Times);
        [Aspect::Epicentres, Aspect::Depths].into_iter().chain(times).collect()
    }

    fn validate(&self) -> Result<(), Error> {
        Ok(self.dimension.validate()?)
    }

    fn work(&self, sample: &Sample<'_>) -> Option<Work> {
        let within = |km: Option<f64>| km.map_or(all_pairs(sample), |km| pairs(sample, Epicentral, &[km]));
        // Only the neighbours near one of the radii are visited, and samples stand for the distant ones.
        let visiting = || 2e-8 * (within(self.dimension.r_max_km) / events(sample)).powf(0.65);
        let counting = events(sample) * if self.dimension.exact { visiting() } else { 5e-6 };
        if !self.dimension.by_time {
            let remedy =
                message!("leave out ", [exact], ", give a smaller ", [r_max], ", or raise ", [min_mag]);
            return self.dimension.exact.then_some(Work { seconds: counting, remedy });
        }
        let fitted_km = self.dimension.fit_range_km.map(|range| range.high).or(self.dimension.r_max_km);
        let seconds = counting + 4e-9 * within(fitted_km).min(0.1 * all_pairs(sample));
        let remedy = message!("give a smaller ", [r_max], " or ", [fit_range], ", or raise ", [min_mag]);
        Some(Work { seconds, remedy })
    }

    fn choose(&mut self, choices: &mut Choices<'_, '_>) -> Result<(), Error> {
        let settings = &mut self.dimension;
        if !settings.exact && choices.is_magnitude_open() {
            choices.take_at_most(MOST_EVENTS);
        }
        if settings.r_min_km.is_some() {
            return Ok(());
        }
        let usual_km = DimensionSettings::USUAL_R_MIN_KM;
        let extent_km = Scales::of(choices.sample).map_or(f64::MAX, |scales| scales.frame.length_km);
        let small_km = round_down((extent_km / 2000.0).min(usual_km));
        // An error that is given is modelled, and the model needs the distances that it blurs.
        let error_km = if settings.location_error_km.is_some() { 0.0 } else { choices.error_km(true) };
        let blur_km = choices
            .rounding_km(true)
            .max((1000.0 * error_km).ceil() / 1000.0)
            .min(round_down(extent_km / 4.0));
        let given_km = [settings.fit_range_km.map(|km| km.low), settings.r_max_km.map(|km| km / 4.0)];
        let km = given_km.into_iter().flatten().fold(small_km.max(blur_km), f64::min);
        let why = match km {
            _ if km > small_km => "to outreach rounding and errors of location",
            _ if km < usual_km => "as the distances are short",
            _ => "as in the paper",
        };
        choices.note("r_min_km", km, format!("Distances start at {km} km, {why}."));
        settings.r_min_km = Some(km);
        Ok(())
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<DimensionFindings, Error> {
        let (catalogue, depth_warning) = settle_depths(sample.catalogue());
        let (mut locations, window) = match (catalogue.epicentres(), sample.region()) {
            (epicentres, Some(region)) => in_region(epicentres, region)?,
            (Epicentres::Geographic(places), None) => round_places(places)?,
            (Epicentres::Planar(points), None) => {
                let (outline, window) = outline(points)?;
                (Locations::on_map(&Pattern::new(points.to_vec(), outline)?), window)
            }
        };
        if let Ok(depths_km) = catalogue.depths_km() {
            locations = locations.with_depths(depths_km.to_vec())?;
        }
        if self.dimension.by_time {
            let times = catalogue.times()?;
            locations = locations.with_times(times.iter().map(|time| time.days_since(times[0])).collect())?;
        }
        let mut settings = self.dimension.clone();
        settings.progress = sample.progress();
        let correlation = settings.estimate(&locations, sample.seed())?;
        let longest_lag_days = settings.longest_lag_days;
        Ok(DimensionFindings {
            events: catalogue.len(),
            window,
            correlation,
            longest_lag_days,
            depth_warning,
        })
    }
}

impl Findings for DimensionFindings {
    fn warnings(&self) -> Vec<Warning> {
        let of_estimate = self.correlation.warnings.iter().map(Warning::from);
        self.depth_warning.iter().cloned().chain(of_estimate).collect()
    }

    fn scale_km(&self) -> Option<f64> {
        self.headlined().map(|(_, estimate)| estimate.fit_range_km.low)
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        let result = &self.correlation;
        named([
            ("dimension", Some(dimension_figure(result))),
            ("dimension-by-time", by_time_figure(result, self.longest_lag_days)),
        ])
    }
}

fn settle_depths(catalogue: &Catalogue) -> (Cow<'_, Catalogue>, Option<Warning>) {
    let with_depth: Vec<usize> =
        catalogue.events().filter(|event| event.has(Field::Depth)).map(|event| event.index()).collect();
    let without = catalogue.len() - with_depth.len();
    let warning = |outcome: &str| {
        let message = format!("{without} of {} events have no depth, so {outcome}", catalogue.len());
        Some(Warning::new("missing_depths", message))
    };
    if without == 0 || with_depth.is_empty() {
        (Cow::Borrowed(catalogue), None)
    } else if without > with_depth.len() {
        (Cow::Borrowed(catalogue), warning("only epicentres are analysed; a depth limit selects the others"))
    } else {
        (Cow::Owned(catalogue.subset(&with_depth)), warning("they are left out"))
    }
}

fn in_region(epicentres: Epicentres<'_>, region: &Region) -> Result<(Locations, DimensionWindow), Error> {
    let (locations, area_km2) = match epicentres {
        Epicentres::Planar(points) => {
            let pattern = Pattern::new(points.to_vec(), region.window()?)?;
            (Locations::on_map(&pattern), pattern.window().area_km2())
        }
        Epicentres::Geographic(places) => {
            let area = region.geo_polygon()?;
            (Locations::in_region(places, &area)?, area.area_km2())
        }
    };
    Ok((locations, DimensionWindow { source: WindowSource::Region, area_km2 }))
}

fn round_places(places: &[LatLon]) -> Result<(Locations, DimensionWindow), Error> {
    let centre = LatLon::centroid(places.iter().copied()).ok_or(Error::NoWindow)?;
    if places.iter().any(|place| place.distance_km(centre) > LocalProjection::LARGEST_REACH_KM) {
        let area_km2 = 4.0 * PI * EARTH_RADIUS_KM.powi(2);
        return Ok((Locations::on_globe(places), DimensionWindow { source: WindowSource::Globe, area_km2 }));
    }
    let map = LocalProjection::new(centre);
    let (outline, window) = outline(&places.iter().map(|&place| map.project(place)).collect::<Vec<_>>())?;
    Ok((Locations::in_window(places, &map, &outline)?, window))
}

fn outline(points: &[Point]) -> Result<(Window, DimensionWindow), Error> {
    let frame = Rectangle::enclosing(points);
    let frame = frame.ok_or_else(|| Error::unsuitable("all the events have one and the same epicentre"))?;
    let is_narrow = frame.length_km > LONGEST_ASPECT * frame.width_km;
    let source = if is_narrow { WindowSource::Square } else { WindowSource::Events };
    let width_km = if is_narrow { frame.length_km } else { frame.width_km };
    let outline = Window::from_rectangle(Rectangle { width_km, ..frame })?;
    let area_km2 = outline.area_km2();
    Ok((outline, DimensionWindow { source, area_km2 }))
}
