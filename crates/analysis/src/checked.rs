//! Findings, with what was chosen and cleaned on the way to them.

use std::ops::Deref;

use seismetry_catalogue::Catalogue;
use seismetry_figures::Figure;
use seismetry_figures::report::Block;
use seismetry_quality::{Artefact, Cleaning};
use serde::{Serialize, Serializer};

use crate::{Choice, Error, Findings, LargeFile, Present, Table, Warning};

/// What [`Analysis::run`](crate::Analysis::run) gives. It dereferences to the findings themselves.
///
/// ```
/// use seismetry_analysis::{Analysis, DimensionAnalysis, Sample, example_catalogue};
///
/// let catalogue = example_catalogue();
/// let fixed = catalogue.clone().with_depths_km(vec![10.0; catalogue.len()])?;
/// let sample = Sample::new(&fixed, &Default::default(), None)?;
///
/// let found = DimensionAnalysis::default().run(&sample)?;
/// assert!(found.correlation.hypocentral.is_none());
/// assert_eq!(found.cleaning.unwrap_or_default()[0].code, "fixed_depths");
/// # Ok::<(), seismetry_analysis::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Checked<F> {
    /// The number of events that the estimator was given.
    #[serde(skip)]
    pub(crate) events_used: usize,
    /// What it found.
    #[serde(flatten)]
    pub findings: F,
    /// The settings that were taken from the data. In JSON they are an object.
    #[serde(serialize_with = "by_key")]
    pub chosen: Vec<Choice>,
    /// What was left out or spread first, unless the events were taken as they are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cleaning: Option<Vec<Cleaning>>,
    /// Those that were found, whether or not they were undone.
    #[serde(skip)]
    pub(crate) flaws: Vec<Artefact>,
    #[serde(skip)]
    pub(crate) notes: Vec<Warning>,
}

impl<F> Checked<F> {
    /// The number of events that the estimator was given.
    pub fn events_used(&self) -> usize {
        self.events_used
    }

    /// The artefacts that bear on the findings, whether or not they were undone.
    pub fn artefacts_found(&self) -> &[Artefact] {
        &self.flaws
    }

    /// What was chosen and why, in sentences.
    pub fn reasons(&self) -> String {
        Vec::from_iter(self.chosen.iter().map(|choice| &choice.reason[..])).join(" ")
    }
}

impl<F> Deref for Checked<F> {
    type Target = F;

    fn deref(&self) -> &F {
        &self.findings
    }
}

impl<F: Findings> Findings for Checked<F> {
    /// Those of the cleaning, the findings' own, and those of the artefacts that are left.
    fn warnings(&self) -> Vec<Warning> {
        let own = self.findings.warnings();
        let done = self.cleaning.as_deref().unwrap_or_default();
        let dealt_with =
            Vec::from_iter(done.iter().map(|done| done.code).chain(own.iter().map(|own| own.code)));
        let left = self.flaws.iter().filter(|artefact| !dealt_with.contains(&artefact.flaw.code()));
        Warning::of_cleaning(done)
            .chain(own)
            .chain(self.notes.clone())
            .chain(left.map(Warning::from))
            .collect()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        self.findings.figures()
    }
}

impl<F: Present> Present for Checked<F> {
    fn describe(&self) -> Vec<Block> {
        let reasons = (!self.chosen.is_empty()).then(|| Block::Note(self.reasons()));
        self.findings.describe().into_iter().chain(reasons).collect()
    }

    fn overview(&self) -> Vec<(&'static str, String)> {
        let mut cells = self.findings.overview();
        let chosen =
            Vec::from_iter(self.chosen.iter().map(|choice| format!("{} {}", choice.key, choice.value)));
        cells.extend((!cells.is_empty() && !chosen.is_empty()).then(|| ("Chosen", chosen.join(", "))));
        cells
    }

    fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        self.findings.tables()
    }

    fn exports(&self) -> Result<Vec<(String, String)>, Error> {
        self.findings.exports()
    }

    fn large_files(&self) -> Vec<LargeFile<'_>> {
        self.findings.large_files()
    }

    fn kept_events(&self) -> Result<Option<Catalogue>, Error> {
        self.findings.kept_events()
    }
}

fn by_key<S: Serializer>(chosen: &[Choice], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(chosen.iter().map(|choice| (choice.key, &choice.value)))
}
