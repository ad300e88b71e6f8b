//! Entropic indices, before or after declustering.

mod cost;
pub(crate) mod figures;
mod null;
mod sentences;
mod tables;

use seismetry_catalogue::{Catalogue, Field};
use seismetry_etas::EtasThinning;
use seismetry_figures::Figure;
use seismetry_nonextensive::{Event, Residuals, Sweep, SweepSettings, TimeLaw, steps_above};
use seismetry_numeric::Seed;
use serde::Serialize;

pub use self::null::EtasNull;
use seismetry_quality::Aspect;

use crate::etas::threshold;
use crate::{Analysis, Error, EtasAnalysis, EtasFindings, Findings, Sample, Warning};

/// The entropic indices of magnitudes and of times between events, after Efstathiou & Tzanis (2018).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TsallisAnalysis {
    /// The thresholds, distance groups, bins and resamples.
    #[serde(flatten)]
    pub sweep: SweepSettings,
    /// How to decluster first. Default: not at all.
    pub decluster: Option<EtasThinning>,
    /// The number of ETAS catalogues to simulate and treat as the real one, up to 10,000. Default: 0.
    pub null_replicates: usize,
    /// How to fit the ETAS model, for either of those.
    pub etas: EtasAnalysis,
    /// The seed of the resamples and the simulations.
    pub seed: Seed,
}

/// What a [`TsallisAnalysis`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TsallisFindings {
    /// The number of events in the sample.
    pub events: usize,
    /// The number left by declustering.
    pub background_events: Option<usize>,
    /// Whether distances include depth, which they do if every event has one.
    pub hypocentral: bool,
    /// The fits.
    #[serde(flatten)]
    pub sweep: Sweep,
    /// The residuals of the fit at the lowest threshold.
    pub residuals: Residuals,
    /// The law of the unbinned times at the lowest threshold, unless too few are positive.
    pub most_likely_times: Option<TimeLaw>,
    /// How q_T ranks among simulated ETAS catalogues.
    pub null: Option<EtasNull>,
    /// The ETAS fit, if one was needed.
    pub etas: Option<EtasFindings>,
    #[serde(skip)]
    sample_warnings: Vec<Warning>,
}

const MOST_NULL_REPLICATES: usize = 10_000;

impl TsallisAnalysis {
    /// The default settings, with this seed.
    pub fn new(seed: Seed) -> Self {
        Self {
            sweep: SweepSettings::default(),
            decluster: None,
            null_replicates: 0,
            etas: EtasAnalysis::default(),
            seed,
        }
    }
}

impl Analysis for TsallisAnalysis {
    type Findings = TsallisFindings;

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Time, Field::Magnitude]
    }

    fn relies_on(&self) -> Vec<Aspect> {
        vec![Aspect::Times, Aspect::Magnitudes]
    }

    fn validate(&self) -> Result<(), Error> {
        self.sweep.validate()?;
        self.decluster.map_or(Ok(()), EtasThinning::validate)?;
        if self.null_replicates > MOST_NULL_REPLICATES {
            let count = self.null_replicates;
            return Err(Error::Unsuitable(format!("the null takes at most 10,000 simulations, not {count}")));
        }
        self.etas.require_one_threshold("the fit of the entropic indices")?;
        self.etas.validate()
    }

    fn run(&self, sample: &Sample<'_>) -> Result<TsallisFindings, Error> {
        self.validate()?;
        let needs_etas = self.decluster.is_some() || self.null_replicates > 0;
        let etas = needs_etas.then(|| self.etas.run(sample)).transpose()?;
        let background =
            etas.as_ref().zip(self.decluster).map(|(etas, rule)| etas.declustered(rule)).transpose()?;
        let catalogue = background.as_ref().unwrap_or(sample.catalogue());
        let events = events(catalogue)?;
        let sweep = self.sweep.sweep(&events, self.seed.child(0))?;

        let lowest = &sweep.by_magnitude[0];
        let days: Vec<f64> = steps_above(&events, lowest.min_mag)?.iter().map(|step| step.days).collect();
        let null =
            etas.as_ref().filter(|_| self.null_replicates > 0).map(|etas| EtasNull::new(self, etas, &sweep));
        let mut sample_warnings = match &etas {
            Some(etas) => etas.warnings(),
            None => Vec::from_iter(threshold(sample)?.1.filter(|_| self.sweep.thresholds.is_empty())),
        };
        if matches!(self.decluster, Some(EtasThinning::Threshold(_))) && null.is_none() {
            let message = "cutting at a probability leaves gaps after large events, which raise q_T by themselves; \
                           compare with the ETAS null before calling the background correlated";
            sample_warnings.push(Warning::new("threshold_raises_q_t", message));
        }
        Ok(TsallisFindings {
            events: sample.catalogue().len(),
            background_events: background.as_ref().map(Catalogue::len),
            hypocentral: catalogue.depths_km().is_ok(),
            residuals: Residuals::of(&lowest.indices.fit)?,
            most_likely_times: TimeLaw::most_likely(&days).ok(),
            null: null.transpose()?,
            sweep,
            etas,
            sample_warnings,
        })
    }
}

impl Findings for TsallisFindings {
    fn warnings(&self) -> Vec<Warning> {
        self.sample_warnings.iter().cloned().chain(self.sweep.warnings.iter().map(Warning::from)).collect()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}

/// Places on the globe get Earth-centred coordinates, so distances are straight lines at any size.
fn events(catalogue: &Catalogue) -> Result<Vec<Event>, Error> {
    let depths_km = catalogue.depths_km().ok();
    let position_km = |index: usize| {
        let depth_km = depths_km.map_or(0.0, |depths_km| depths_km[index]);
        catalogue.epicentres().place(index).position_km(depth_km).0
    };
    if catalogue.is_empty() {
        return Ok(Vec::new());
    }
    let times = catalogue.times()?;
    let event = |(index, &mag): (usize, &f64)| Event {
        time_days: times[index].days_since(times[0]),
        mag,
        position_km: Some(position_km(index)),
    };
    Ok(catalogue.magnitudes()?.iter().enumerate().map(event).collect())
}
