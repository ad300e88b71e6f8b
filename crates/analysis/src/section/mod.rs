//! Vertical cross-sections.

mod figures;
mod sentences;
mod tables;

use seismetry_catalogue::{Catalogue, Event, Field};
use seismetry_figures::Figure;
use seismetry_spatial::{LocalProjection, Point, Swath};
use serde::Serialize;

use crate::cost::Forecast;
use crate::{Analysis, Error, Findings, Sample, Warning, check_overlay};

/// The events beside a line, projected on to the vertical plane below it.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct SectionAnalysis {
    /// The start and the end, each as longitude and latitude, or as `x_km` and `y_km`.
    /// Default: the long axis of the epicentres.
    pub line: Option<[f64; 4]>,
    /// The whole width of the swath. Default: about a fifth of the line's length, or without a line all events.
    pub width_km: Option<f64>,
    /// Lines to draw on the map, as from [`read_overlay`](crate::read_overlay). Default: none.
    #[serde(skip)]
    pub overlay: Vec<Vec<[f64; 2]>>,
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
    overlay: Vec<Vec<[f64; 2]>>,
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

impl Forecast for SectionAnalysis {
    const BYTES_PER_EVENT: f64 = 100.0;
}

impl Analysis for SectionAnalysis {
    type Findings = SectionFindings;

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Depth]
    }

    fn validate(&self) -> Result<(), Error> {
        Ok(Swath::check(self.line, self.width_km)?)
    }

    fn run(&self, sample: &Sample<'_>) -> Result<SectionFindings, Error> {
        let catalogue = sample.catalogue();
        catalogue.depths_km()?;
        let swath = Swath::cut(catalogue.epicentres(), self.line, self.width_km)?;
        let (catalogue, overlay) = (catalogue.clone(), self.overlay.clone());
        Ok(SectionFindings { events: swath.indices.len(), swath, catalogue, overlay })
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
        Vec::from_iter(check_overlay(&self.overlay, &self.catalogue))
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}
