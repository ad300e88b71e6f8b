mod narrowing;

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use seismetry_catalogue::{Catalogue, Epicentres, Region, Selection};
use seismetry_numeric::{Diagnostic, Interval, Progress, Seed};
use seismetry_quality::{Artefact, Aspect, Cleaning};
use seismetry_spatial::{LatLon, LocalProjection, Pattern, Pattern3, Point, Prism, Rectangle, Window};
use serde::Serialize;

use crate::quality::Known;
use crate::{Context, Error, Warning};

/// The events that an analysis looks at: a selection from a catalogue, perhaps within a region.
#[derive(Clone, Debug)]
pub struct Sample<'a> {
    source: &'a Catalogue,
    selection: Selection,
    region: Option<Region>,
    /// Shared, as every plan starts from a copy of the sample.
    catalogue: Arc<Catalogue>,
    /// The same events before their coordinates were spread, if they were.
    as_listed: Option<Catalogue>,
    /// The sample before any cleaning, once that has begun.
    as_selected: Option<Arc<Self>>,
    /// What has been cleaned, once that has begun.
    cleaning: Option<Vec<Cleaning>>,
    warnings: Vec<Warning>,
    pub(crate) known: Known,
    context: Arc<Context>,
}

/// A sample's events on a flat map, in their window and in the sample's order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mapped<P> {
    /// A [`Pattern`] of epicentres, or a [`Pattern3`] of hypocentres.
    pub pattern: P,
    /// The map, if the catalogue is geographic.
    pub projection: Option<LocalProjection>,
    /// Which window was used.
    pub window: WindowSummary,
    /// Reasons for care with the map.
    pub warnings: Vec<Warning>,
}

/// The observation window, as a result reports it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WindowSummary {
    /// Where its outline came from.
    pub source: WindowSource,
    /// Its area.
    pub area_km2: f64,
    /// The smallest rectangle that holds it.
    pub frame: Rectangle,
    /// The origin of the map, if the catalogue is geographic.
    pub origin: Option<LatLon>,
    /// Its top and bottom, for hypocentres: the depth limits, or else the events' extremes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth_km: Option<Interval>,
}

/// Where a window's outline came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WindowSource {
    /// The box or region given.
    #[strum(to_string = "as given")]
    Region,
    /// The rectangle of least area, at any rotation, that holds the epicentres.
    #[strum(to_string = "smallest rectangle round the events")]
    Events,
    /// For the dimension, that rectangle widened to a square, since it is over 10 times as long as wide. So
    /// narrow an outline is a fault's own shape, which a correction for the boundary would erase.
    #[strum(to_string = "square round a narrow band of events")]
    Square,
    /// For the dimension, the whole globe, since the epicentres do not fit on a flat map.
    #[strum(to_string = "the whole globe")]
    Globe,
}

/// Where lengths on the map are off by 1%.
const FAITHFUL_REACH_KM: f64 = 1800.0;

impl<'a> Sample<'a> {
    /// Takes the events of `source` that lie in `region`, if one is given, and meet `selection`.
    ///
    /// # Errors
    ///
    /// The region or the selection is not valid, or no event is left.
    pub fn new(source: &'a Catalogue, selection: &Selection, region: Option<&Region>) -> Result<Self, Error> {
        let selected = match region {
            Some(region) => selection.apply(&source.subset(&region.indices_in(source)?))?,
            None => selection.apply(source)?,
        };
        let mut warnings = region.map(|region| region.warnings(source)).unwrap_or_default();
        if selected.catalogue.is_empty() {
            let none = Error::NoEvents { events: source.len() };
            // A region that goes the wrong way round the globe is the likely cause.
            let doubt = warnings.iter().find(|warning| warning.code() == "doubtful_region");
            return Err(doubt.map(|doubt| Error::unsuitable(format!("{none}: {doubt}"))).unwrap_or(none));
        }
        warnings.extend(selected.warnings);
        Ok(Self {
            source,
            selection: selection.clone(),
            region: region.cloned(),
            warnings: warnings.iter().map(Warning::from).collect(),
            catalogue: Arc::new(selected.catalogue),
            as_listed: None,
            as_selected: None,
            cleaning: None,
            known: Known::default(),
            context: Arc::default(),
        })
    }

    /// The same sample, to be analysed with this seed, progress and so on in place of the default ones.
    #[must_use]
    pub fn with_context(self, context: Context) -> Self {
        Self { context: Arc::new(context), ..self }
    }

    /// The same sample, to be analysed with another seed.
    #[must_use]
    pub fn with_seed(mut self, seed: Seed) -> Self {
        Arc::make_mut(&mut self.context).seed = seed;
        self
    }

    /// The same sample, whose every event an analysis then takes as it is.
    #[must_use]
    pub fn without_cleaning(mut self) -> Self {
        Arc::make_mut(&mut self.context).no_clean = true;
        self
    }

    /// What its analyses share.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// The root of its analyses' resamples and simulations.
    pub fn seed(&self) -> Seed {
        self.context.seed
    }

    /// Where its analyses report.
    pub fn progress(&self) -> Progress {
        self.context.progress.clone()
    }

    /// The artefacts in these aspects of the events.
    pub(crate) fn artefacts(&self, aspects: &[Aspect]) -> Vec<Artefact> {
        self.known.artefacts(&self.catalogue, aspects)
    }

    /// The events of the sample. There is at least one.
    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    /// The whole catalogue, for methods in which events outside the sample play a part.
    pub fn source(&self) -> &'a Catalogue {
        self.source
    }

    /// The conditions that the events meet.
    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// The region, if one was given.
    pub fn region(&self) -> Option<&Region> {
        self.region.as_ref()
    }

    /// What the selection left out for its type or for lack of a value, and what it kept in doubt.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The epicentres in the region, or without one in the smallest rectangle that holds them.
    ///
    /// # Errors
    ///
    /// The area is too large for a flat map, or there is no region and the events lie on a line.
    pub fn epicentres(&self) -> Result<Mapped<Pattern>, Error> {
        let mut warnings = Vec::new();
        let (points, projection, given) = match self.catalogue.epicentres() {
            Epicentres::Planar(points) => {
                (points.to_vec(), None, self.region().map(Region::window).transpose()?)
            }
            Epicentres::Geographic(places) => {
                let area = self.region().map(Region::geo_polygon).transpose()?;
                let centre = area.as_ref().map(|area| area.centre());
                let centre = centre.or_else(|| LatLon::centroid(places.iter().copied()));
                let projection = LocalProjection::new(centre.ok_or(Error::NoWindow)?);
                let window = area.map(|area| area.project(&projection)).transpose()?;
                let points: Vec<Point> = places.par_iter().map(|&place| projection.project(place)).collect();
                warnings.extend(check_reach(&points, &projection)?);
                (points, Some(projection), window)
            }
        };
        let source = if given.is_some() { WindowSource::Region } else { WindowSource::Events };
        let window = given.map_or_else(|| Window::enclosing(&points).or(Err(Error::NoWindow)), Ok)?;
        let summary = WindowSummary {
            source,
            area_km2: window.area_km2(),
            frame: window.frame(),
            origin: projection.map(|projection| projection.centre()),
            depth_km: None,
        };
        Ok(Mapped { pattern: Pattern::new(points, window)?, projection, window: summary, warnings })
    }

    /// The hypocentres below that window, between the depth limits or else the events' extremes.
    ///
    /// # Errors
    ///
    /// As for [`epicentres`](Self::epicentres), or an event has no depth, or the depths span no range.
    pub fn hypocentres(&self) -> Result<Mapped<Pattern3>, Error> {
        let depths_km = self.catalogue.depths_km()?;
        let Mapped { pattern, projection, window, warnings } = self.epicentres()?;
        let extremes = Interval::spanning(depths_km.iter().copied()).unwrap_or(Interval::new(0.0, 0.0));
        let top_km = self.selection.min_depth_km.unwrap_or(extremes.low);
        let bottom_km = self.selection.max_depth_km.unwrap_or(extremes.high);
        if top_km == bottom_km {
            return Err(Error::OneDepth { depth_km: top_km });
        }
        let prism = Prism::new(pattern.window().clone(), top_km, bottom_km)?;
        let window = WindowSummary { depth_km: Some(prism.depth_km()), ..window };
        let points =
            pattern.points().iter().zip(depths_km).map(|(point, &depth_km)| point.at_depth(depth_km));
        Ok(Mapped { pattern: Pattern3::new(points.collect(), prism)?, projection, window, warnings })
    }
}

/// The epicentres in kilometres. Those on the globe need the `projection` of a [`Mapped`].
pub(crate) fn on_map(events: &Catalogue, projection: Option<&LocalProjection>) -> Result<Vec<Point>, Error> {
    match (events.epicentres(), projection) {
        (Epicentres::Planar(points), _) => Ok(points.to_vec()),
        (Epicentres::Geographic(places), Some(map)) => Ok(places.iter().map(|&at| map.project(at)).collect()),
        _ => Err(Error::NoWindow),
    }
}

/// Refuses events too far out for a flat map, and warns of those that it distorts.
fn check_reach(points: &[Point], projection: &LocalProjection) -> Result<Option<Warning>, Error> {
    let from_origin = |point: &Point| point.distance_km(Point::default());
    let farthest = points.iter().max_by(|a, b| from_origin(a).total_cmp(&from_origin(b)));
    let farthest = farthest.and_then(|&point| projection.unproject(point));
    let reach_km = farthest.map_or(2e4, |place| place.distance_km(projection.centre()));
    if reach_km > LocalProjection::LARGEST_REACH_KM {
        return Err(seismetry_spatial::Error::TooLargeToProject { reach_km }.into());
    }
    let message = format!(
        "events lie up to {reach_km:.0} km from the centre, where a flat map distorts lengths by over 1%"
    );
    Ok((reach_km > FAITHFUL_REACH_KM).then(|| Warning::new("distorted_map", message)))
}

impl fmt::Display for WindowSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = |value: f64| (2.0 - value.log10().floor()).clamp(0.0, 9.0) as usize;
        let Rectangle { length_km, width_km, azimuth_deg, .. } = self.frame;
        write!(f, "{}, ", self.source)?;
        match self.source {
            WindowSource::Region => write!(f, "{:.*} km²", decimals(self.area_km2), self.area_km2)?,
            _ => {
                write!(f, "{length_km:.0$} × {width_km:.0$} km along {azimuth_deg:.0}°", decimals(width_km))?
            }
        }
        self.depth_km.map_or(Ok(()), |depth| write!(f, ", {:.2} to {:.2} km deep", depth.low, depth.high))
    }
}
