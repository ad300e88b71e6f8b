//! Vertical cross-sections.

mod figures;
mod sentences;
mod tables;

use seismetry_catalogue::{Catalogue, Event, Field};
use seismetry_figures::Figure;
use seismetry_spatial::{LocalProjection, Point, Swath};
use serde::{Deserialize, Serialize};

use crate::overlay::Lines;
use crate::{Analysis, Artefact, Error, Findings, Overlay, Sample, Warning};

/// A vertical cross-section along a line, at true scale.
///
/// The events between the ends of the line, and within half the width of it, are projected on to the plane below
/// it. The files are the section, a map of the line, and each event's place in events.csv.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct SectionAnalysis {
    /// The start and the end, as longitude and latitude, or in km for a planar catalogue. By default, the long axis.
    #[cfg_attr(feature = "clap", arg(value_name = "X1,Y1,X2,Y2", value_parser = seismetry_numeric::parse_numbers::<4>))]
    pub line: Option<[f64; 4]>,
    /// The whole width, half on each side. By default about a fifth of the length, or with no line all events.
    pub width_km: Option<f64>,
    /// What else to draw on the map.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub overlay: Overlay,
}

/// What a [`SectionAnalysis`] finds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SectionFindings {
    /// The number of events in the swath.
    pub events: usize,
    /// The line, and where those events of the sample lie beside it.
    #[serde(flatten)]
    pub swath: Swath,
    #[serde(skip)]
    catalogue: Catalogue,
    #[serde(skip)]
    overlay: Lines,
    #[serde(skip)]
    warning: Option<Warning>,
}

impl SectionAnalysis {
    /// The section through `middle` on a sample's map, with ends of few digits so that a person can repeat it.
    pub fn through(
        middle: Point,
        azimuth_deg: f64,
        length_km: f64,
        width_km: f64,
        projection: Option<&LocalProjection>,
    ) -> Self {
        let line = Swath::line_through(middle, azimuth_deg, length_km, projection);
        Self { line: Some(line), width_km: Some(width_km), ..Self::default() }
    }
}

impl Analysis for SectionAnalysis {
    type Findings = SectionFindings;

    const NAME: &'static str = "section";
    const FILES: &'static [&'static str] = &["events.csv", "section", "map"];
    const EXAMPLES: &'static [&'static str] =
        &["events.csv --line -117.7,35.6,-117.5,35.8 --width 4 --out results"];
    const BYTES_PER_EVENT: f64 = 100.0;

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Depth]
    }

    fn validate(&self) -> Result<(), Error> {
        Ok(Swath::check(self.line, self.width_km)?)
    }

    /// It shows the events where their file puts them.
    fn is_better_without(&self, _: &Artefact) -> bool {
        false
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<SectionFindings, Error> {
        let catalogue = sample.catalogue();
        catalogue.depths_km()?;
        let (overlay, warning) = self.overlay.read(sample)?;
        let swath = Swath::cut(catalogue.epicentres(), self.line, self.width_km)?;
        let events = swath.indices.len();
        Ok(SectionFindings { events, swath, catalogue: catalogue.clone(), overlay, warning })
    }
}

impl SectionFindings {
    /// Each event of the swath, and its distance along the line.
    fn located(&self) -> impl Iterator<Item = (Event<'_>, f64)> {
        let events = self.swath.indices.iter().zip(&self.swath.offsets);
        events.filter_map(|(&index, offset)| Some((self.catalogue.event(index)?, offset.along_km)))
    }
}

impl Findings for SectionFindings {
    fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(self.warning.clone())
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        const ENDS: [&str; 2] = ["A", "A′"];
        let map = Figure::from(SectionFindings::map(&[(self, ENDS)])).overlay(&self.overlay);
        vec![("section".into(), self.plot(ENDS).into()), ("map".into(), map)]
    }
}
