//! Declustering.

mod cost;
mod figures;
mod mainshocks;
mod tables;

use seismetry_catalogue::{Catalogue, Field};
use seismetry_clusters::{GardnerKnopoff, Grouping, Reasenberg, Thinning};
use seismetry_etas::EtasThinning;
use seismetry_figures::Figure;
use seismetry_numeric::Seed;
use serde::Serialize;

use crate::clusters::inputs::{cluster_events, required_fields};
use crate::{Analysis, Error, EtasAnalysis, EtasFindings, Findings, Sample, Warning};

/// Which events are background, and which depend on others.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DeclusterAnalysis {
    /// The method and its settings.
    #[serde(flatten)]
    pub method: DeclusterMethod,
    /// The seed for a method that draws the background at random.
    pub seed: Seed,
    /// Whether a method that draws the background also keeps the largest event of every nearest-neighbour
    /// family. The others keep their own mainshocks in any case. Default: no.
    pub keep_mainshocks: bool,
}

/// A way to decluster.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "method", rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is one for each run, and its variants are released")]
pub enum DeclusterMethod {
    /// By each event's probability of being background in a fitted ETAS model.
    Stochastic(StochasticDeclustering),
    /// Random thinning by nearest-neighbour proximity.
    NearestNeighbour(Thinning),
    /// Fixed windows round the largest events.
    GardnerKnopoff(GardnerKnopoff),
    /// Linked windows.
    Reasenberg(Reasenberg),
}

/// Stochastic declustering, after Zhuang, Ogata & Vere-Jones (2002).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct StochasticDeclustering {
    /// How to fit the model. The sample is its target.
    #[serde(flatten)]
    pub etas: EtasAnalysis,
    /// Keep the events that are background with at least this probability, which leaves gaps after
    /// large events. Default: none, which keeps each event at random with its own probability.
    pub min_probability: Option<f64>,
}

/// What a [`DeclusterAnalysis`] finds. Values for each event follow the sample's order.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DeclusterFindings {
    /// The number of events.
    pub events: usize,
    /// The number kept.
    pub background_events: usize,
    /// The mean number that a random draw keeps: the sum of the probabilities, with 1 for a kept mainshock.
    pub expected_background_events: Option<f64>,
    /// The families whose largest event was dropped, for a method that draws the background.
    pub dropped_mainshocks: Option<usize>,
    /// The fit behind stochastic declustering.
    pub etas: Option<Box<EtasFindings>>,
    /// Whether each event is kept.
    #[serde(skip)]
    pub is_background: Vec<bool>,
    /// Each event's probability of being background, if the method gives one.
    #[serde(skip)]
    pub probabilities: Option<Vec<f64>>,
    /// The index of each event's mainshock, if the method forms clusters.
    #[serde(skip)]
    pub mainshocks: Option<Vec<usize>>,
    #[serde(skip)]
    catalogue: Catalogue,
    #[serde(skip)]
    warning: Option<Warning>,
}

impl DeclusterAnalysis {
    /// Settings for this method.
    pub fn new(method: DeclusterMethod, seed: Seed) -> Self {
        Self { method, seed, keep_mainshocks: false }
    }
}

impl StochasticDeclustering {
    fn thinning(&self, seed: Seed) -> EtasThinning {
        self.min_probability.map_or(EtasThinning::Draw(seed), EtasThinning::Threshold)
    }
}

impl Analysis for DeclusterAnalysis {
    type Findings = DeclusterFindings;

    fn required_fields(&self) -> Vec<Field> {
        required_fields(match &self.method {
            DeclusterMethod::NearestNeighbour(settings) => settings.proximity.hypocentral,
            DeclusterMethod::Stochastic(_) | DeclusterMethod::GardnerKnopoff(_) => false,
            DeclusterMethod::Reasenberg(settings) => settings.hypocentral,
        })
    }

    fn validate(&self) -> Result<(), Error> {
        match &self.method {
            DeclusterMethod::Stochastic(settings) => {
                settings.thinning(self.seed).validate()?;
                settings.etas.require_one_threshold("declustering")?;
                settings.etas.validate()?;
            }
            DeclusterMethod::NearestNeighbour(settings) => settings.validate()?,
            DeclusterMethod::GardnerKnopoff(settings) => settings.validate()?,
            DeclusterMethod::Reasenberg(settings) => settings.validate()?,
        }
        Ok(())
    }

    fn run(&self, sample: &Sample<'_>) -> Result<DeclusterFindings, Error> {
        let events = || cluster_events(sample.catalogue());
        self.validate()?;
        Ok(match &self.method {
            DeclusterMethod::Stochastic(settings) => {
                let etas = settings.etas.run(sample)?;
                let is_background = settings.thinning(self.seed).apply(&etas.fit)?;
                let drawn = DeclusterFindings::drawn(
                    sample,
                    is_background,
                    etas.fit.background_probabilities.clone(),
                );
                DeclusterFindings { etas: Some(Box::new(etas)), ..drawn }
                    .mind_mainshocks(&events()?, self.keep_mainshocks)?
            }
            DeclusterMethod::NearestNeighbour(settings) => {
                let events = events()?;
                let thinned = settings.decluster(&events, self.seed)?;
                DeclusterFindings::drawn(sample, thinned.is_background, thinned.probabilities)
                    .mind_mainshocks(&events, self.keep_mainshocks)?
            }
            DeclusterMethod::GardnerKnopoff(settings) => {
                DeclusterFindings::grouped(sample, settings.decluster(&events()?)?)
            }
            DeclusterMethod::Reasenberg(settings) => {
                DeclusterFindings::grouped(sample, settings.decluster(&events()?)?)
            }
        })
    }
}

impl DeclusterFindings {
    /// The events that are kept, with their ids and all their columns. Stochastic declustering adds
    /// the column `background_probability`.
    ///
    /// # Errors
    ///
    /// A field was changed so that it no longer has a value for each event.
    pub fn background(&self) -> Result<Catalogue, Error> {
        let flags = self.is_background.iter().zip(0..self.catalogue.len());
        let kept: Vec<usize> = flags.filter_map(|(&is_kept, index)| is_kept.then_some(index)).collect();
        let background = self.catalogue.subset(&kept);
        let Some(etas) = &self.etas else { return Ok(background) };
        let probabilities = kept.iter().filter_map(|&index| etas.fit.background_probabilities.get(index));
        Ok(background.with_column("background_probability", probabilities)?)
    }

    /// All events, with the columns `background` and either `background_probability` or `mainshock_id`.
    ///
    /// # Errors
    ///
    /// A field was changed so that it no longer has a value for each event.
    pub fn labelled(&self) -> Result<Catalogue, Error> {
        let mut labelled = self.catalogue.clone().with_column("background", &self.is_background)?;
        if let Some(probabilities) = &self.probabilities {
            labelled = labelled.with_column("background_probability", probabilities)?;
        }
        if let Some(mainshocks) = &self.mainshocks {
            let ids = mainshocks.iter().filter_map(|&index| Some(self.catalogue.event(index)?.id()));
            labelled = labelled.with_column("mainshock_id", ids)?;
        }
        Ok(labelled)
    }

    /// For a method that keeps each event with a probability.
    fn drawn(sample: &Sample<'_>, is_background: Vec<bool>, probabilities: Vec<f64>) -> Self {
        let expected_background_events = Some(probabilities.iter().sum());
        Self {
            expected_background_events,
            probabilities: Some(probabilities),
            ..Self::new(sample, is_background)
        }
    }

    /// For a method that keeps the mainshocks.
    fn grouped(sample: &Sample<'_>, grouping: Grouping) -> Self {
        let plain = Self::new(sample, grouping.is_background());
        Self { mainshocks: Some(grouping.mainshocks), ..plain }
    }

    fn new(sample: &Sample<'_>, is_background: Vec<bool>) -> Self {
        Self {
            events: is_background.len(),
            background_events: is_background.iter().filter(|&&is_kept| is_kept).count(),
            expected_background_events: None,
            is_background,
            probabilities: None,
            mainshocks: None,
            catalogue: sample.catalogue().clone(),
            etas: None,
            dropped_mainshocks: None,
            warning: None,
        }
    }
}

impl Findings for DeclusterFindings {
    fn warnings(&self) -> Vec<Warning> {
        self.etas.iter().flat_map(|etas| etas.warnings()).chain(self.warning.clone()).collect()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}
