//! Entropic indices, before or after declustering.

pub(crate) mod figures;
mod null;
mod sentences;
mod tables;

use std::str::FromStr;

use seismetry_catalogue::{Catalogue, Field};
use seismetry_etas::{EtasFitSettings, EtasThinning};
use seismetry_figures::Figure;
use seismetry_nonextensive::{Event, Residuals, Sweep, SweepSettings, TimeLaw, steps_above};
use seismetry_numeric::{Seed, message, parse_number};
use serde::{Deserialize, Serialize};
use serde_json::json;

pub use self::null::EtasNull;
use crate::choices::magnitude_leaving;
use crate::cost::{self, Work};
use crate::etas::threshold;
use crate::{
    Analysis, Aspect, Choices, Error, EtasAnalysis, EtasFindings, Findings, Sample, Warning, refuse_if,
};

/// Non-extensive entropic indices of magnitudes and of the times between events.
///
/// Fits the frequency-magnitude-time surface of Efstathiou & Tzanis (2018) above each threshold, and in groups by
/// the distance from the event before. q_T is 1 for a Poisson process. Each q_T comes with its range over time
/// bins, and the value that 5% of Poisson samples of its size exceed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct TsallisAnalysis {
    /// The thresholds, distance groups, bins and resamples.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub sweep: SweepSettings,
    /// Decluster by ETAS first: keep background probabilities of at least P, or draw by them.
    #[cfg_attr(feature = "clap", arg(value_name = "P|draw"))]
    pub decluster: Option<Keep>,
    /// Rank q_T among this many simulated ETAS catalogues, treated alike. Declustering each takes an ETAS fit.
    #[cfg_attr(feature = "clap", arg(long = "null"))]
    pub null_replicates: usize,
    /// How to fit the ETAS model for either of those, and whether to take shortcuts.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub etas: EtasFitSettings,
}

/// Which events to keep as background, by their probabilities in an ETAS fit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", expecting = "it is a probability or \"draw\"")]
pub enum Keep {
    /// Each at random, with its own probability.
    Draw,
    /// Those with at least this probability.
    #[serde(untagged)]
    AtLeast(f64),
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
/// It keeps the resamples to about a second.
const MOST_EVENTS: usize = 30_000;
const FEWEST_AT_A_THRESHOLD: usize = 500;

impl Keep {
    fn thinning(self, seed: Seed) -> EtasThinning {
        match self {
            Self::Draw => EtasThinning::Draw(seed),
            Self::AtLeast(probability) => EtasThinning::Threshold(probability),
        }
    }
}

/// From a probability, or the word `draw`.
impl FromStr for Keep {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "draw" => Ok(Self::Draw),
            _ => parse_number(text).map(Self::AtLeast).or(Err("expected a probability, or draw")),
        }
    }
}

impl TsallisAnalysis {
    fn needs_etas(&self) -> bool {
        self.decluster.is_some() || self.null_replicates > 0
    }
}

impl Analysis for TsallisAnalysis {
    type Findings = TsallisFindings;

    const NAME: &'static str = "tsallis";
    const FILES: &'static [&'static str] =
        &["by-magnitude.csv", "by-distance.csv", "surface.csv", "indices", "surface"];
    const EXAMPLES: &'static [&'static str] =
        &["events.csv --min-mag 3 --decluster 0.7 --null 19 --out results"];

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Time, Field::Magnitude]
    }

    fn relies_on(&self) -> Vec<Aspect> {
        vec![Aspect::Times, Aspect::Magnitudes]
    }

    fn validate(&self) -> Result<(), Error> {
        self.sweep.validate()?;
        self.decluster.iter().try_for_each(|keep| keep.thinning(Seed::default()).validate())?;
        let why = format!("the null takes at most 10,000 simulations, not {}", self.null_replicates);
        refuse_if(self.null_replicates > MOST_NULL_REPLICATES, why)?;
        let why = message!("the settings of an ETAS fit need ", [decluster], " or ", [null]);
        let mut usual = EtasFitSettings::default();
        usual.exact = self.etas.exact;
        let asks_for_a_fit = json!(self.etas) != json!(usual);
        refuse_if(asks_for_a_fit && !self.needs_etas(), why)?;
        Ok(self.etas.validate()?)
    }

    fn work(&self, sample: &Sample<'_>) -> Option<Work> {
        if !self.needs_etas() {
            let seconds = 3e-7 * cost::events(sample) * self.sweep.bootstrap as f64;
            let remedy = message!("give a smaller ", [bootstrap], ", or raise ", [min_mag]);
            return Some(Work { seconds, remedy });
        }
        let fit = EtasAnalysis::from(self.etas.clone()).work(sample)?;
        let fewer = message!("give a smaller ", [null], ", or raise ", [min_mag]);
        let remedy = if self.null_replicates > 0 { fewer } else { fit.remedy };
        // A replicate is fitted only to be declustered.
        let replicate_seconds =
            if self.decluster.is_some() { fit.seconds } else { 5e-6 * cost::events(sample) };
        Some(Work { seconds: fit.seconds + replicate_seconds * self.null_replicates as f64, remedy })
    }

    fn choose(&mut self, choices: &mut Choices<'_, '_>) -> Result<(), Error> {
        if let Some(lowest) = self.sweep.thresholds.iter().copied().reduce(f64::min) {
            if choices.is_magnitude_open() && self.needs_etas() {
                let mc = choices.complete_from().map_or(lowest, |mc| mc.min(lowest));
                choices.take_from(mc, "for the ETAS fit");
            }
            return Ok(());
        }
        choices.take_complete(MOST_EVENTS);
        // Declustering leaves an unknown number of events, so the estimator then finds the thresholds.
        if let Some(least) = choices.min_mag().filter(|_| self.decluster.is_none()) {
            let too_high =
                magnitude_leaving(choices.sample.catalogue(), FEWEST_AT_A_THRESHOLD).unwrap_or(least);
            let higher = (1..10).map(|step| (10.0 * least + 3.0 * f64::from(step)).round() / 10.0);
            self.sweep.thresholds =
                [least].into_iter().chain(higher.take_while(|&mag| mag < too_high)).collect();
            let reason = format!("Thresholds rise by 0.3 while they leave {FEWEST_AT_A_THRESHOLD} events.");
            choices.note("thresholds", &self.sweep.thresholds, reason);
        }
        Ok(())
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<TsallisFindings, Error> {
        self.validate()?;
        let etas =
            self.needs_etas().then(|| EtasAnalysis::from(self.etas.clone()).estimate(sample)).transpose()?;
        let thinning = self.decluster.map(|keep| keep.thinning(sample.seed()));
        let background = etas.as_ref().zip(thinning).map(|(etas, how)| etas.declustered(how)).transpose()?;
        let catalogue = background.as_ref().unwrap_or(sample.catalogue());
        let events = events(catalogue)?;
        let mut settings = self.sweep.clone();
        (settings.exact, settings.progress) = (settings.exact || self.etas.exact, sample.progress());
        let sweep = settings.sweep(&events, sample.seed().child(0))?;

        let lowest = &sweep.by_magnitude[0];
        let days: Vec<f64> = steps_above(&events, lowest.min_mag)?.iter().map(|step| step.days).collect();
        let model = etas.as_ref().filter(|_| self.null_replicates > 0);
        let null = model.map(|etas| EtasNull::new(self, sample.context(), etas, &sweep));
        let mut sample_warnings = etas.as_ref().map(Findings::warnings).unwrap_or_default();
        if etas.is_none() && self.sweep.thresholds.is_empty() {
            threshold(sample, &mut sample_warnings)?;
        }
        if matches!(self.decluster, Some(Keep::AtLeast(_))) && null.is_none() {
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
    let depth_km = |index: usize| depths_km.map_or(0.0, |depths_km| depths_km[index]);
    if catalogue.is_empty() {
        return Ok(Vec::new());
    }
    let times = catalogue.times()?;
    let event = |(index, &mag): (usize, &f64)| Event {
        time_days: times[index].days_since(times[0]),
        mag,
        position_km: Some(catalogue.epicentres().place(index).position_km(depth_km(index)).0),
    };
    Ok(catalogue.magnitudes()?.iter().enumerate().map(event).collect())
}
