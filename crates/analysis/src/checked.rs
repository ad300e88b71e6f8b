//! Running an analysis on a sample that was first checked for artefacts.

use seismetry_quality::{Artefact, Cleaning};
use serde::Serialize;

use crate::{Analysis, Error, Findings, Sample, Warning, quality};

/// Findings, with the artefacts of the catalogue that bear on them.
///
/// ```
/// use seismetry_analysis::{Checked, DimensionAnalysis, Sample, example_catalogue};
///
/// let catalogue = example_catalogue();
/// let fixed = catalogue.clone().with_depths_km(vec![10.0; catalogue.len()])?;
/// let sample = Sample::new(&fixed, &Default::default(), None)?;
///
/// let checked = Checked::run_cleaned(&DimensionAnalysis::default(), &sample)?;
/// assert_eq!(checked.cleaning.unwrap_or_default()[0].code, "fixed_depths");
/// assert!(checked.findings.correlation.hypocentral.is_none());
/// # Ok::<(), seismetry_analysis::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Checked<F> {
    /// The number of events that the analysis was given.
    #[serde(skip)]
    pub events: usize,
    /// What it found.
    #[serde(flatten)]
    pub findings: F,
    /// What was left out or spread first, if cleaning was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cleaning: Option<Vec<Cleaning>>,
    /// Those that were found, whether or not they were undone.
    #[serde(skip)]
    pub artefacts: Vec<Artefact>,
}

impl<F: Findings> Checked<F> {
    /// Runs `analysis` on the events as they are. The warnings name what could have misled it.
    ///
    /// # Errors
    ///
    /// The analysis fails.
    pub fn run(analysis: &impl Analysis<Findings = F>, sample: &Sample<'_>) -> Result<Self, Error> {
        let findings = analysis.run(sample)?;
        let artefacts = sample.artefacts(&analysis.relies_on());
        Ok(Self { events: sample.catalogue().len(), findings, cleaning: None, artefacts })
    }

    /// First leaves out the outlying and fixed depths and the stacked epicentres that would mislead `analysis`,
    /// and spreads rounded coordinates over their cells, at random from the sample's seed.
    ///
    /// # Errors
    ///
    /// The analysis fails on what is left.
    pub fn run_cleaned(analysis: &impl Analysis<Findings = F>, sample: &Sample<'_>) -> Result<Self, Error> {
        let artefacts = sample.artefacts(&analysis.relies_on());
        let unwanted =
            Vec::from_iter(artefacts.iter().filter(|artefact| analysis.is_better_without(artefact)).cloned());
        let needs_depths = analysis.required_fields().contains(&seismetry_catalogue::Field::Depth);
        if let Some(fixed) = unwanted.iter().find(|artefact| needs_depths && artefact.spoils_all_depths()) {
            return Err(Error::unsuitable(fixed.message.clone()));
        }
        let (events, cleaning) = quality::clean(sample.catalogue(), &unwanted, sample.seed())?;
        let cleaned = if cleaning.is_empty() { None } else { Some(sample.with_events(&events)?) };
        drop(events);
        let sample = cleaned.as_ref().unwrap_or(sample);
        let findings = analysis.run(sample)?;
        Ok(Self { events: sample.catalogue().len(), findings, cleaning: Some(cleaning), artefacts })
    }

    /// The findings' own warnings, and then those of the cleaning and of the artefacts that are left.
    pub fn warnings(&self) -> Vec<Warning> {
        let own = self.findings.warnings();
        let done = self.cleaning.as_deref().unwrap_or_default();
        let dealt_with =
            Vec::from_iter(done.iter().map(|done| done.code).chain(own.iter().map(|own| own.code)));
        let left = self.artefacts.iter().filter(|artefact| !dealt_with.contains(&artefact.flaw.code()));
        let done = done.iter().map(|done| Warning::new("cleaned", done.action.clone()));
        own.into_iter().chain(done).chain(left.map(Warning::from)).collect()
    }
}
