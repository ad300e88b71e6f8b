//! What a catalogue holds, and how far it can be trusted.

mod figures;
mod sentences;
mod tables;

use std::collections::BTreeMap;

use seismetry_catalogue::{Catalogue, Epicentres, Event, Field, Input, Time};
use seismetry_figures::Figure;
use seismetry_numeric::{Interval, counts};
use seismetry_quality::{Artefact, Aspect};
use serde::{Deserialize, Serialize};

use crate::{Analysis, Error, Findings, Sample, Warning};

/// What a catalogue holds, and what could mislead an analysis of it.
///
/// Gives the ranges of time, place and magnitude, and how each file was read. Warns of rows that cannot be read, repeated events, rounded
/// coordinates, fixed depths and mixed magnitude types.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct InfoAnalysis {}

/// The extent of a sample. A range is `None` if no event has that value.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct InfoFindings {
    /// The number of events.
    pub events: usize,
    /// The time of the first event.
    pub start: Option<Time>,
    /// The time of the last event.
    pub end: Option<Time>,
    /// The range of magnitudes.
    pub magnitude: Option<Extent>,
    /// The range of depths.
    pub depth_km: Option<Extent>,
    /// The range of the standard errors of the epicentres.
    pub horizontal_error_km: Option<Extent>,
    /// The range of the standard errors of the depths.
    pub depth_error_km: Option<Extent>,
    /// The range of latitudes, in a geographic catalogue.
    pub latitude: Option<Extent>,
    /// The range of longitudes, from -180 to 180, in a geographic catalogue.
    pub longitude: Option<Longitudes>,
    /// The range of distances east, in a planar catalogue.
    pub x_km: Option<Extent>,
    /// The range of distances north, in a planar catalogue.
    pub y_km: Option<Extent>,
    /// How many events lack each value.
    pub missing: BTreeMap<Field, usize>,
    /// How many events have each magnitude type.
    pub magnitude_types: BTreeMap<String, usize>,
    /// How many events have each event type.
    pub event_types: BTreeMap<String, usize>,
    /// How many origins have each status.
    pub statuses: BTreeMap<String, usize>,
    /// The names of the input's other columns.
    pub other_columns: Vec<String>,
    /// The number of rows that could not be read, in all files.
    pub rejected: usize,
    /// What each file held, and its layout.
    pub files: Vec<Input>,
    #[serde(skip)]
    catalogue: Catalogue,
    #[serde(skip)]
    warnings: Vec<Warning>,
    /// What could mislead an analysis. The warnings name these, and slighter things too.
    #[serde(skip)]
    pub artefacts: Vec<Artefact>,
}

/// The least and the greatest of some values.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Extent {
    /// The least.
    pub min: f64,
    /// The greatest.
    pub max: f64,
}

/// The range of longitudes, and the events' own ends if they lie across 180°, where the range says little.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Longitudes {
    /// The least and the greatest.
    #[serde(flatten)]
    pub range: Extent,
    /// The ends, if the events lie across 180°.
    #[serde(flatten)]
    pub crossing: Option<Crossing>,
}

/// An arc of longitudes across 180°.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Crossing {
    /// Its western end, which is the greater number.
    pub west: f64,
    /// Its eastern end.
    pub east: f64,
}

impl Analysis for InfoAnalysis {
    type Findings = InfoFindings;

    const NAME: &'static str = "info";
    const FILES: &'static [&'static str] = &["map", "times-and-depths"];
    const EXAMPLES: &'static [&'static str] = &["events.csv more-events.xml --min-mag 2"];
    const CLEANS: bool = false;

    /// Its own warnings name every artefact.
    fn relies_on(&self) -> Vec<Aspect> {
        Vec::new()
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<InfoFindings, Error> {
        let (catalogue, files) = (sample.catalogue(), &sample.context().files);
        let events = || catalogue.events();
        let (places, points) = match catalogue.epicentres() {
            Epicentres::Geographic(places) => (places, &[][..]),
            Epicentres::Planar(points) => (&[][..], points),
        };
        let lacking = |field| (field, events().filter(|event| !event.has(field)).count());
        let mut artefacts = sample.artefacts(&Aspect::ALL);
        artefacts.extend(sample.strays());
        let mut slight = sample.known.slight_artefacts(catalogue);
        slight.retain(|slight| artefacts.iter().all(|known| known.flaw.code() != slight.flaw.code()));
        let longitudes = || places.iter().map(|place| place.longitude());
        Ok(InfoFindings {
            events: catalogue.len(),
            start: events().filter_map(Event::time).min(),
            end: events().filter_map(Event::time).max(),
            magnitude: extent(events().filter_map(Event::magnitude)),
            depth_km: extent(events().filter_map(Event::depth_km)),
            horizontal_error_km: extent(events().filter_map(Event::horizontal_error_km)),
            depth_error_km: extent(events().filter_map(Event::depth_error_km)),
            latitude: extent(places.iter().map(|place| place.latitude())),
            longitude: extent(longitudes())
                .map(|range| Longitudes { range, crossing: crossing(longitudes()) }),
            x_km: extent(points.iter().map(|point| point.x_km)),
            y_km: extent(points.iter().map(|point| point.y_km)),
            missing: [Field::Time, Field::Depth, Field::Magnitude].map(lacking).into(),
            magnitude_types: tally(events().filter_map(Event::magnitude_type)),
            event_types: tally(events().filter_map(Event::event_type)),
            statuses: tally(events().filter_map(Event::status)),
            other_columns: catalogue.column_names().map(String::from).collect(),
            rejected: files.iter().map(|file| file.rejected).sum(),
            files: files.clone(),
            catalogue: catalogue.clone(),
            warnings: artefacts.iter().chain(&slight).map(Warning::from).collect(),
            artefacts,
        })
    }
}

impl Findings for InfoFindings {
    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}

/// The shortest arc that holds the longitudes, if it crosses 180°. Its gap is looked for among whole degrees.
fn crossing(longitudes: impl Iterator<Item = f64>) -> Option<Crossing> {
    let mut degrees: [Option<Extent>; 361] = [None; 361];
    for longitude in longitudes {
        let Extent { min, max } =
            degrees[(longitude + 180.0) as usize].get_or_insert(Extent { min: longitude, max: longitude });
        (*min, *max) = (min.min(longitude), max.max(longitude));
    }
    let filled: Vec<Extent> = degrees.into_iter().flatten().collect();
    let plain_width = filled.last()?.max - filled.first()?.min;
    let arcs = filled.windows(2).map(|pair| Crossing { west: pair[1].min, east: pair[0].max });
    // A catalogue of the whole globe has no gap worth the name.
    arcs.min_by(|a, b| a.width().total_cmp(&b.width())).filter(|arc| arc.width() < plain_width.min(330.0))
}

impl Crossing {
    fn width(self) -> f64 {
        self.east - self.west + 360.0
    }
}

fn extent(values: impl Iterator<Item = f64>) -> Option<Extent> {
    Interval::spanning(values).map(|Interval { low, high }| Extent { min: low, max: high })
}

fn tally<'a>(names: impl Iterator<Item = &'a str>) -> BTreeMap<String, usize> {
    counts(names).into_iter().map(|(name, count)| (name.to_owned(), count)).collect()
}
