//! Ripley's K-function.

mod figures;
mod tables;

use seismetry_catalogue::Field;
use seismetry_figures::Figure;
use seismetry_numeric::message;
use seismetry_second_order::DistanceKind::Epicentral;
use seismetry_second_order::{EdgeCorrection, Ripley, RipleyEnvelope, RipleySettings};
use serde::{Deserialize, Serialize};

use crate::cost::{Work, all_pairs, pairs};
use crate::{Analysis, Error, Findings, Sample, Warning, WindowSummary, refuse_if};

/// How crowded the events are at each distance: Ripley's K and L.
///
/// K is the mean number of neighbours within a distance, divided by the mean density. Uniform events give πr² on
/// a map, and so L = r.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct RipleyAnalysis {
    /// The distances and the edge correction.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub ripley: RipleySettings,
    /// Take hypocentres in a volume, and not epicentres on a map.
    #[cfg_attr(feature = "clap", arg(long = "3d"))]
    pub hypocentres: bool,
    /// Uniform patterns to simulate for an envelope and a test, up to 10,000; 99 will do.
    pub envelope: usize,
}

const MOST_SIMULATIONS: usize = 10_000;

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

    const NAME: &'static str = "ripley";
    const FILES: &'static [&'static str] = &["ripley.csv", "ripley"];
    const EXAMPLES: &'static [&'static str] = &["events.csv --radii 0.5,1,2,5 --envelope 99 --out results"];
    const BYTES_PER_EVENT: f64 = 120.0;

    fn required_fields(&self) -> Vec<Field> {
        Vec::from_iter(self.hypocentres.then_some(Field::Depth))
    }

    fn validate(&self) -> Result<(), Error> {
        let is_isotropic = self.ripley.correction == EdgeCorrection::Isotropic;
        refuse_if(self.hypocentres && is_isotropic, "the isotropic correction is for epicentres only")?;
        let why = message!([envelope], " may be at most {MOST_SIMULATIONS}");
        refuse_if(self.envelope > MOST_SIMULATIONS, why)?;
        Ok(self.ripley.validate()?)
    }

    fn work(&self, sample: &Sample<'_>) -> Option<Work> {
        // Radii that are left to the analysis stop at 2·10⁸ pairs.
        let reach_km = self.ripley.radii_km.iter().copied().reduce(f64::max);
        let pairs = reach_km.map_or(all_pairs(sample).min(2e8), |km| pairs(sample, Epicentral, &[km]));
        let seconds = 3e-8 * pairs * (1 + self.envelope) as f64;
        let smaller = message!("give smaller ", [radii], " or a smaller ", [envelope]);
        Some(Work { seconds, remedy: message!((smaller), ", or raise ", [min_mag]) })
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<RipleyFindings, Error> {
        self.validate()?;
        let mut settings = self.ripley.clone();
        settings.progress = sample.progress();
        let simulations = Some(self.envelope).filter(|&count| count > 0);
        let (ripley, envelope, window, map_warnings);
        if self.hypocentres {
            let mapped = sample.hypocentres()?;
            ripley = settings.estimate_3d(&mapped.pattern)?;
            let prism = mapped.pattern.prism();
            envelope = simulations.map(|count| settings.envelope_3d(&ripley, prism, count, sample.seed()));
            (window, map_warnings) = (mapped.window, mapped.warnings);
        } else {
            let mapped = sample.epicentres()?;
            ripley = settings.estimate(&mapped.pattern)?;
            let area = mapped.pattern.window();
            envelope = simulations.map(|count| settings.envelope(&ripley, area, count, sample.seed()));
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
