//! Ripley's K-function.

mod cost;
mod figures;
mod tables;

use seismetry_catalogue::Field;
use seismetry_figures::Figure;
use seismetry_second_order::{EdgeCorrection, Ripley, RipleyEnvelope, RipleySettings};
use serde::Serialize;

use crate::{Analysis, Error, Findings, Resampling, Sample, Warning, WindowSummary};

/// How much more crowded the events are than uniform ones, at each distance.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct RipleyAnalysis {
    /// The distances and the edge correction.
    #[serde(flatten)]
    pub ripley: RipleySettings,
    /// Whether to take hypocentres in a volume, and not epicentres on a map. Default: no.
    pub hypocentres: bool,
    /// How many uniform patterns to simulate for comparison. Default: none.
    pub envelope: Option<Resampling>,
}

/// What a [`RipleyAnalysis`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RipleyFindings {
    /// The observation window.
    pub window: WindowSummary,
    /// K and L.
    #[serde(flatten)]
    pub ripley: Ripley,
    /// What uniform patterns gave, if any were asked for.
    pub envelope: Option<RipleyEnvelope>,
    #[serde(skip)]
    map_warnings: Vec<Warning>,
}

impl Analysis for RipleyAnalysis {
    type Findings = RipleyFindings;

    fn required_fields(&self) -> Vec<Field> {
        Vec::from_iter(self.hypocentres.then_some(Field::Depth))
    }

    fn validate(&self) -> Result<(), Error> {
        if self.hypocentres && self.ripley.correction == EdgeCorrection::Isotropic {
            return Err(Error::Unsuitable("the isotropic correction is for epicentres only".into()));
        }
        Ok(self.ripley.validate()?)
    }

    fn run(&self, sample: &Sample<'_>) -> Result<RipleyFindings, Error> {
        let settings = &self.ripley;
        let (ripley, envelope, window, map_warnings);
        if self.hypocentres {
            let mapped = sample.hypocentres()?;
            ripley = settings.estimate_3d(&mapped.pattern)?;
            let prism = mapped.pattern.prism();
            envelope =
                self.envelope.map(|draws| settings.envelope_3d(&ripley, prism, draws.replicates, draws.seed));
            (window, map_warnings) = (mapped.window, mapped.warnings);
        } else {
            let mapped = sample.epicentres()?;
            ripley = settings.estimate(&mapped.pattern)?;
            let area = mapped.pattern.window();
            envelope =
                self.envelope.map(|draws| settings.envelope(&ripley, area, draws.replicates, draws.seed));
            (window, map_warnings) = (mapped.window, mapped.warnings);
        }
        Ok(RipleyFindings { window, ripley, envelope: envelope.transpose()?, map_warnings })
    }
}

impl Findings for RipleyFindings {
    fn warnings(&self) -> Vec<Warning> {
        self.map_warnings.iter().cloned().chain(self.ripley.warnings.iter().map(Warning::from)).collect()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}
