//! The geometry of seismicity.

mod cost;
pub(crate) mod figures;
mod sentences;
mod tables;

use rand::seq::IndexedRandom;
use seismetry_figures::Figure;
use seismetry_models::{GeometryClass, LgcpBootstrap, LgcpFit, LgcpFitSettings};
use seismetry_numeric::Seed;
use seismetry_second_order::{Clustering, PairCorrelation, PairCorrelationSettings, SecondPeak};
use seismetry_spatial::{LocalProjection, Pattern};
use serde::Serialize;

use crate::{Analysis, Error, Findings, Resampling, Sample, Warning, WindowSummary};

/// How clustered and how anisotropic the epicentres are, after Ross, Ben-Zion & Zaliapin (2022).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct GeometryAnalysis {
    /// How to estimate the anisotropic pair correlation function.
    pub apcf: PairCorrelationSettings,
    /// How to fit the log-Gaussian Cox process to it.
    pub fit: LgcpFitSettings,
    /// How to find intervals and class probabilities. Default: not at all.
    pub bootstrap: Option<Resampling>,
    /// How many events to use at most. Default: all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subsample: Option<Subsample>,
}

/// A random choice of events. It leaves the expected pair correlation as it is, and the window is that of all events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Subsample {
    /// The most that are chosen.
    pub events: usize,
    /// What chooses them.
    pub seed: Seed,
}

/// With more, the sum for resampling serves for the estimate too. The two differ by less than either may err.
const MOST_EVENTS_SUMMED_TWICE: usize = 50_000;

impl Subsample {
    /// At most `events`, chosen by `seed`.
    pub fn new(events: usize, seed: Seed) -> Self {
        Self { events, seed }
    }

    fn of(self, pattern: Pattern) -> Result<Pattern, Error> {
        if pattern.points().len() <= self.events {
            return Ok(pattern);
        }
        // Resamples take the seed's own streams.
        let mut stream = self.seed.child(0).stream(0);
        let chosen = pattern.points().sample(&mut stream, self.events).copied().collect();
        Ok(Pattern::new(chosen, pattern.window().clone())?)
    }
}

/// What a [`GeometryAnalysis`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GeometryFindings {
    /// The number of events used.
    pub events: usize,
    /// The observation window.
    pub window: WindowSummary,
    /// The class of the fitted model.
    pub class: GeometryClass,
    /// Whether there is a second peak.
    pub orthogonal: bool,
    /// The second preferred direction, about square to the first.
    pub second_peak: Option<SecondPeak>,
    /// A measure of clustering that needs no fit.
    pub clustering: Clustering,
    /// The fitted model.
    pub fit: LgcpFit,
    /// Its uncertainty, if resamples were asked for.
    pub bootstrap: Option<LgcpBootstrap>,
    /// The anisotropic pair correlation function.
    pub apcf: PairCorrelation,
    #[serde(skip)]
    pattern: Pattern,
    #[serde(skip)]
    projection: Option<LocalProjection>,
    #[serde(skip)]
    map_warnings: Vec<Warning>,
}

impl Analysis for GeometryAnalysis {
    type Findings = GeometryFindings;

    fn validate(&self) -> Result<(), Error> {
        self.apcf.validate()?;
        Ok(self.fit.validate()?)
    }

    fn run(&self, sample: &Sample<'_>) -> Result<GeometryFindings, Error> {
        let mut mapped = sample.epicentres()?;
        if let Some(subsample) = self.subsample {
            mapped.pattern = subsample.of(mapped.pattern)?;
        }
        let pattern = &mapped.pattern;
        let shares = self.bootstrap.map(|_| self.apcf.estimate_by_block(pattern)).transpose()?;
        let apcf = match &shares {
            Some(shares) if !self.apcf.exact && pattern.points().len() > MOST_EVENTS_SUMMED_TWICE => {
                shares.whole().clone()
            }
            _ => self.apcf.estimate(pattern)?,
        };
        let fit = self.fit.fit(&apcf)?;
        let resample = |(shares, Resampling { replicates, seed })| {
            self.fit.bootstrap(&shares, &fit.model, replicates, seed)
        };
        let bootstrap = shares.zip(self.bootstrap).map(resample).transpose()?;
        let second_peak = apcf.second_peak();
        Ok(GeometryFindings {
            events: apcf.points,
            window: mapped.window,
            class: fit.model.class(),
            orthogonal: second_peak.is_some(),
            second_peak,
            clustering: Clustering::new(&apcf, &self.apcf, mapped.pattern.window()),
            fit,
            bootstrap,
            apcf,
            pattern: mapped.pattern,
            projection: mapped.projection,
            map_warnings: mapped.warnings,
        })
    }
}

impl Findings for GeometryFindings {
    fn warnings(&self) -> Vec<Warning> {
        let of_model =
            self.fit.warnings.iter().chain(self.bootstrap.iter().flat_map(|bootstrap| &bootstrap.warnings));
        let of_estimate = self.apcf.warnings.iter().map(Warning::from);
        self.map_warnings.iter().cloned().chain(of_estimate).chain(of_model.map(Warning::from)).collect()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}
