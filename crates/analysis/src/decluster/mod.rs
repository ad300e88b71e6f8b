//! Declustering.

mod figures;
mod mainshocks;
mod tables;

use seismetry_catalogue::{Catalogue, Field};
use seismetry_clusters::{
    ClusterSettings, GardnerKnopoff, Grouping, Proximity, Reasenberg, Thinning, Threshold,
};
use seismetry_etas::{EtasFitSettings, EtasThinning};
use seismetry_figures::Figure;
use seismetry_numeric::{Seed, message};
use serde::{Deserialize, Serialize};

use crate::clusters::sentences::threshold_in_words;
use crate::cost::{Work, events};
use crate::etas::subset;
use crate::{Analysis, Error, EtasAnalysis, EtasFindings, Findings, Implication, Sample, Warning};
use crate::{Artefact, Choices, Condition, cluster_events};

/// Remove foreshocks and aftershocks, and keep the background.
///
/// By default that is the singles and the mainshocks of the families that clusters finds.
///
/// The background keeps the input's ids and columns. The files are background.csv, and events.csv, which has
/// every event and what became of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct DeclusterAnalysis {
    /// How to tell the background.
    pub method: DeclusterMethod,
    /// With nearest-neighbour or stochastic, put back the largest event of every family. The others keep their own.
    pub keep_mainshocks: bool,
    /// Include depth in the distance between events. Every method but stochastic and gardner-knopoff can.
    pub hypocentral: bool,
    /// The weight of magnitude in the proximity η, from 0 to 5. By default 1 for families, and 0 for nearest-neighbour.
    #[cfg_attr(feature = "clap", arg(help_heading = "Methods families and nearest-neighbour"))]
    pub b: Option<f64>,
    /// The fractal dimension of the epicentres, or of the hypocentres, from 0 to 5.
    #[cfg_attr(feature = "clap", arg(help_heading = "Methods families and nearest-neighbour"))]
    pub df: f64,
    /// η₀: links with a smaller η are strong. By default it comes from a shuffled copy of the catalogue.
    ///
    /// The papers have 1e-5 for families, and 0.1 for nearest-neighbour.
    #[cfg_attr(
        feature = "clap",
        arg(value_name = "X|shuffled|auto", help_heading = "Methods families and nearest-neighbour")
    )]
    pub eta0: Threshold,
    /// The magnitude from which events count in finding that threshold. By default it comes from the data.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub complete_from: Option<f64>,
    /// The other settings of the nearest-neighbour method.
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
    /// The singles and mainshocks of nearest-neighbour families (Zaliapin & Ben-Zion 2013).
    #[default]
    Families,
    /// Random thinning by proximity (Zaliapin & Ben-Zion 2020).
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
    /// The threshold for a strong link, if the method has one.
    pub eta0: Option<f64>,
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
    threshold: Option<String>,
    #[serde(skip)]
    warning: Option<Warning>,
}

impl Default for DeclusterAnalysis {
    fn default() -> Self {
        Self {
            method: DeclusterMethod::default(),
            keep_mainshocks: false,
            hypocentral: false,
            b: None,
            df: Proximity::default().df,
            eta0: Threshold::default(),
            complete_from: None,
            thinning: Thinning::default(),
            threshold: None,
            etas: EtasFitSettings::default(),
            gardner_knopoff: GardnerKnopoff::default(),
            reasenberg: Reasenberg::default(),
        }
    }
}

impl DeclusterAnalysis {
    /// A method's `usual` proximity, with what was given.
    fn proximity(&self, mut usual: Proximity) -> Proximity {
        (usual.b, usual.df, usual.hypocentral) = (self.b.unwrap_or(usual.b), self.df, self.hypocentral);
        usual
    }

    fn families(&self) -> ClusterSettings {
        let mut settings = ClusterSettings::default();
        (settings.proximity, settings.eta0) = (self.proximity(settings.proximity), self.eta0);
        settings.mc = self.complete_from;
        settings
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
    const FILES: &'static [&'static str] = &["background.csv", "events.csv", "declustering"];
    const EXAMPLES: &'static [&'static str] = &[
        "events.csv --to background.csv",
        "events.csv --min-mag 2.5 --method gardner-knopoff --to background.csv",
    ];
    const BYTES_PER_EVENT: f64 = 400.0;
    const NEEDS_WINDOW: bool = false;
    const KEEPS_EVENTS: bool = true;
    const IMPLICATIONS: &'static [Implication] = &[
        Implication { given: "windows", sets: "method", to: "gardner-knopoff" },
        Implication { given: "alpha0", sets: "method", to: "nearest-neighbour" },
        Implication { given: "reshuffles", sets: "method", to: "nearest-neighbour" },
    ];

    fn conditions() -> Vec<Condition> {
        vec![
            Condition::of::<Thinning>("method", &["nearest-neighbour"]),
            Condition::new(&["b", "df", "eta0"], "method", &["families", "nearest-neighbour"]),
            Condition::new(&["hypocentral"], "method", &["families", "nearest-neighbour", "reasenberg"]),
            Condition::of::<EtasFitSettings>("method", &["stochastic"]).except("exact"),
            Condition::new(&["threshold"], "method", &["stochastic"]),
            Condition::of::<GardnerKnopoff>("method", &["gardner-knopoff"]),
            Condition::of::<Reasenberg>("method", &["reasenberg"]),
        ]
    }

    fn required_fields(&self) -> Vec<Field> {
        let depth = self.hypocentral.then_some(Field::Depth);
        [Field::Time, Field::Magnitude].into_iter().chain(depth).collect()
    }

    fn validate(&self) -> Result<(), Error> {
        self.etas_thinning(Seed::default()).validate()?;
        self.etas.validate()?;
        self.families().validate()?;
        self.thinning.validate()?;
        self.gardner_knopoff.validate()?;
        Ok(self.reasenberg.validate()?)
    }

    fn work(&self, sample: &Sample<'_>) -> Option<Work> {
        match self.method {
            DeclusterMethod::Stochastic => EtasAnalysis::from(self.etas.clone()).work(sample),
            DeclusterMethod::NearestNeighbour => {
                let copies_share_searches = !self.is_exact() && self.b.is_none_or(|b| b == 0.0);
                let seconds_per_search = if copies_share_searches { 1.5e-7 } else { 2.5e-6 };
                Some(Work {
                    seconds: seconds_per_search * events(sample) * self.thinning.reshuffles as f64,
                    remedy: message!("give fewer ", [reshuffles], ", or raise ", [min_mag]),
                })
            }
            _ => None,
        }
    }

    /// As for `clusters`. Windows are too wide for rounding to matter.
    fn is_better_without(&self, artefact: &Artefact) -> bool {
        let links = matches!(self.method, DeclusterMethod::Families | DeclusterMethod::NearestNeighbour);
        links && artefact.flaw.rounding_km().is_some()
    }

    fn choose(&mut self, choices: &mut Choices<'_, '_>) -> Result<(), Error> {
        if matches!(self.method, DeclusterMethod::Families | DeclusterMethod::NearestNeighbour) {
            self.complete_from = self.complete_from.or_else(|| choices.label_all_but_count_complete());
        }
        Ok(())
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<DeclusterFindings, Error> {
        self.validate()?;
        let events = cluster_events(sample.catalogue())?;
        let drawn = match self.method {
            DeclusterMethod::Families => {
                let mut settings = self.families();
                settings.proximity.progress = sample.progress();
                let linkage = settings.link(&events)?;
                return Ok(DeclusterFindings {
                    eta0: Some(linkage.eta0),
                    threshold: Some(threshold_in_words(self.eta0, linkage.eta0, &linkage.chance)),
                    ..DeclusterFindings::grouped(sample, linkage.grouping(&events))
                });
            }
            DeclusterMethod::GardnerKnopoff => {
                return Ok(DeclusterFindings::grouped(sample, self.gardner_knopoff.decluster(&events)?));
            }
            DeclusterMethod::Reasenberg => {
                let mut settings = self.reasenberg.clone();
                settings.hypocentral = self.hypocentral;
                return Ok(DeclusterFindings::grouped(sample, settings.decluster(&events)?));
            }
            DeclusterMethod::NearestNeighbour => {
                let mut settings = self.thinning.clone();
                settings.proximity = self.proximity(Thinning::default().proximity);
                (settings.eta0, settings.mc) = (self.eta0, self.complete_from);
                (settings.exact, settings.proximity.progress) = (self.is_exact(), sample.progress());
                let thinned = settings.decluster(&events, sample.seed())?;
                let drawn = DeclusterFindings::drawn(sample, thinned.is_background, thinned.probabilities);
                DeclusterFindings {
                    eta0: Some(thinned.eta0),
                    threshold: Some(format!("{:.2e}", thinned.eta0)),
                    ..drawn
                }
            }
            DeclusterMethod::Stochastic => {
                let etas = EtasAnalysis::from(self.etas.clone()).estimate(sample)?;
                let is_background = self.etas_thinning(sample.seed()).apply(&etas.fit)?;
                let probabilities = etas.fit.background_probabilities.clone();
                let drawn = DeclusterFindings::drawn(sample, is_background, probabilities);
                DeclusterFindings { etas: Some(Box::new(etas)), ..drawn }
            }
        };
        drawn.mind_mainshocks(&events, self.complete_from, self.keep_mainshocks)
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
        let (events, catalogue) = (is_background.len(), sample.as_listed().clone());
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
