//! Declustering.

mod figures;
mod mainshocks;
mod tables;

use seismetry_catalogue::{Catalogue, Field};
use seismetry_clusters::{GardnerKnopoff, Grouping, Reasenberg, Thinning};
use seismetry_etas::{EtasFitSettings, EtasThinning};
use seismetry_figures::Figure;
use seismetry_numeric::{Seed, message};
use serde::{Deserialize, Serialize};

use crate::cost::{Work, events};
use crate::etas::subset;
use crate::{Analysis, Error, EtasAnalysis, EtasFindings, Findings, Implication, Sample, Warning};
use crate::{Condition, cluster_events};

/// Remove foreshocks and aftershocks, and keep the background.
///
/// The background keeps the input's ids and columns. The files are background.csv, and events.csv, which has
/// every event and what became of it.
///
/// Each method has its own settings, but reasenberg also takes --hypocentral, and nearest-neighbour --exact.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct DeclusterAnalysis {
    /// How to tell the background.
    pub method: DeclusterMethod,
    /// Keep the largest event of every family, as a hazard study must. The window methods keep their own anyway.
    pub keep_mainshocks: bool,
    /// The settings of the nearest-neighbour method. Reasenberg's takes `hypocentral` from them too.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten, next_help_heading = "Method nearest-neighbour"))]
    pub thinning: Thinning,
    /// Keep the events with at least this background probability. By default each is drawn by its own.
    #[cfg_attr(feature = "clap", arg(value_name = "P", help_heading = "Method stochastic"))]
    pub threshold: Option<f64>,
    /// How the stochastic method fits its model. The nearest-neighbour one takes `exact` from them too.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten, next_help_heading = "Method stochastic"))]
    pub etas: EtasFitSettings,
    /// The settings of Gardner and Knopoff's method.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten, next_help_heading = "Method gardner-knopoff"))]
    pub gardner_knopoff: GardnerKnopoff,
    /// The settings of Reasenberg's method.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten, next_help_heading = "Method reasenberg"))]
    pub reasenberg: Reasenberg,
}

/// A way to decluster.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DeclusterMethod {
    /// Random thinning by proximity (Zaliapin & Ben-Zion 2020).
    #[default]
    NearestNeighbour,
    /// By the probabilities of an ETAS fit (Zhuang et al. 2002). Events outside the target still trigger.
    Stochastic,
    /// Fixed windows round the largest events (1974).
    GardnerKnopoff,
    /// Linked windows (1985). ZMAP's are hypocentral, with location errors of 1.5 and 2 km.
    Reasenberg,
}

/// What a [`DeclusterAnalysis`] finds. Values for each event follow the sample's order.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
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
    fn is_hypocentral(&self) -> bool {
        self.thinning.proximity.hypocentral || self.reasenberg.hypocentral
    }

    fn is_exact(&self) -> bool {
        self.etas.exact || self.thinning.exact
    }

    fn etas_thinning(&self, seed: Seed) -> EtasThinning {
        self.threshold.map_or(EtasThinning::Draw(seed), EtasThinning::Threshold)
    }
}

impl Analysis for DeclusterAnalysis {
    type Findings = DeclusterFindings;

    const NAME: &'static str = "decluster";
    const EXAMPLES: &'static [&'static str] =
        &["events.csv --min-mag 2.5 --method gardner-knopoff --to background.csv"];
    const BYTES_PER_EVENT: f64 = 400.0;
    const KEEPS_EVENTS: bool = true;
    const IMPLICATIONS: &'static [Implication] =
        &[Implication { given: "windows", sets: "method", to: "gardner-knopoff" }];

    fn conditions() -> Vec<Condition> {
        vec![
            Condition::of::<Thinning>("method", &["nearest-neighbour"]).except("hypocentral"),
            Condition::new(&["hypocentral"], "method", &["nearest-neighbour", "reasenberg"]),
            Condition::of::<EtasFitSettings>("method", &["stochastic"]).except("exact"),
            Condition::new(&["threshold"], "method", &["stochastic"]),
            Condition::of::<GardnerKnopoff>("method", &["gardner-knopoff"]),
            Condition::of::<Reasenberg>("method", &["reasenberg"]),
        ]
    }

    fn required_fields(&self) -> Vec<Field> {
        let depth = self.is_hypocentral().then_some(Field::Depth);
        [Field::Time, Field::Magnitude].into_iter().chain(depth).collect()
    }

    fn validate(&self) -> Result<(), Error> {
        self.etas_thinning(Seed::default()).validate()?;
        self.etas.validate()?;
        self.thinning.validate()?;
        self.gardner_knopoff.validate()?;
        Ok(self.reasenberg.validate()?)
    }

    fn work(&self, sample: &Sample<'_>) -> Option<Work> {
        match self.method {
            DeclusterMethod::Stochastic => EtasAnalysis::from(self.etas.clone()).work(sample),
            DeclusterMethod::NearestNeighbour => {
                let copies_share_searches = !self.is_exact() && self.thinning.proximity.b == 0.0;
                let seconds_per_search = if copies_share_searches { 1.5e-7 } else { 2.5e-6 };
                Some(Work {
                    seconds: seconds_per_search * events(sample) * self.thinning.reshuffles as f64,
                    remedy: message!("give fewer ", [reshuffles], ", or raise ", [min_mag]),
                })
            }
            _ => None,
        }
    }

    fn run(&self, sample: &Sample<'_>) -> Result<DeclusterFindings, Error> {
        self.validate()?;
        let events = cluster_events(sample.catalogue())?;
        let drawn = match self.method {
            DeclusterMethod::GardnerKnopoff => {
                return Ok(DeclusterFindings::grouped(sample, self.gardner_knopoff.decluster(&events)?));
            }
            DeclusterMethod::Reasenberg => {
                let mut settings = self.reasenberg.clone();
                settings.hypocentral = self.is_hypocentral();
                return Ok(DeclusterFindings::grouped(sample, settings.decluster(&events)?));
            }
            DeclusterMethod::NearestNeighbour => {
                let mut settings = self.thinning.clone();
                (settings.exact, settings.proximity.progress) = (self.is_exact(), sample.progress());
                let thinned = settings.decluster(&events, sample.seed())?;
                DeclusterFindings::drawn(sample, thinned.is_background, thinned.probabilities)
            }
            DeclusterMethod::Stochastic => {
                let etas = EtasAnalysis::from(self.etas.clone()).run(sample)?;
                let is_background = self.etas_thinning(sample.seed()).apply(&etas.fit)?;
                let probabilities = etas.fit.background_probabilities.clone();
                let drawn = DeclusterFindings::drawn(sample, is_background, probabilities);
                DeclusterFindings { etas: Some(Box::new(etas)), ..drawn }
            }
        };
        drawn.mind_mainshocks(&events, self.keep_mainshocks)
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
        let background = subset(&self.catalogue, |index| self.is_background.get(index) == Some(&true));
        let Some(etas) = &self.etas else { return Ok(background) };
        let kept = etas.fit.background_probabilities.iter().zip(&self.is_background).filter(|pair| *pair.1);
        Ok(background.with_column("background_probability", kept.map(|pair| pair.0))?)
    }

    /// For a method that keeps each event with a probability.
    fn drawn(sample: &Sample<'_>, is_background: Vec<bool>, probabilities: Vec<f64>) -> Self {
        let expected_background_events = Some(probabilities.iter().sum());
        let plain = Self::new(sample, is_background);
        Self { expected_background_events, probabilities: Some(probabilities), ..plain }
    }

    /// For a method that keeps the mainshocks.
    fn grouped(sample: &Sample<'_>, grouping: Grouping) -> Self {
        let plain = Self::new(sample, grouping.is_background());
        Self { mainshocks: Some(grouping.mainshocks), ..plain }
    }

    fn new(sample: &Sample<'_>, is_background: Vec<bool>) -> Self {
        let (events, catalogue) = (is_background.len(), sample.catalogue().clone());
        let background_events = is_background.iter().filter(|&&is_kept| is_kept).count();
        Self { events, background_events, is_background, catalogue, ..Self::default() }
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
