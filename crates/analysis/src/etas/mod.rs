//! The ETAS fit, and stochastic declustering.

mod figures;
mod given;
mod inputs;
mod replicate;
mod sentences;
mod tables;

use std::ops::Not;
use std::path::PathBuf;

use seismetry_catalogue::{Catalogue, Field, Time};
use seismetry_etas::{EtasData, EtasFit, EtasFitSettings, EtasForm, EtasScores, EtasThinning};
use seismetry_figures::Figure;
use seismetry_numeric::{Stop, message};
use seismetry_spatial::LocalProjection;
use serde::{Deserialize, Serialize};

use self::figures::{probability_map, residual_figure};
pub(crate) use self::given::GivenEtas;
pub(crate) use self::inputs::subset;
use self::inputs::{Frame, McColumn};
use crate::cost::Work;
use crate::{Analysis, Artefact, Choices, Error, Findings, Sample, Warning, WindowSummary, refuse_if};

/// Fit the space-time ETAS model of background events and their aftershocks.
///
/// The default, adaptive form suits any catalogue and needs no starting values. Its background follows the seismicity,
/// and its core has parameters to quote. The window and the time range are the target. Earlier events still trigger,
/// and except in the tapered form so do those outside the window. Without limits, the period runs from the first target
/// to the last.
///
/// Without a least magnitude it takes the complete events, and of those at most the largest 10,000.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct EtasAnalysis {
    /// How to fit.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub fit: EtasFitSettings,
    /// Make no fit, and take the model in this JSON: a result.json, or the nine parameters of the tapered form.
    pub parameters: Option<PathBuf>,
    /// Score the model, beside Poisson, on the events from the end of the selection until this time.
    pub score_until: Option<Time>,
    /// The column with each event's magnitude of completeness.
    ///
    /// Events below their own are left out, and the model allows for what was missed.
    pub mc_column: Option<String>,
}

/// What an [`EtasAnalysis`] finds. Values for each event follow the order of its [targets](Self::targets).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasFindings {
    /// The form of the model.
    pub form: EtasForm,
    /// The number of target events.
    pub events: usize,
    /// The number of other events that trigger.
    pub source_events: usize,
    /// The target window.
    pub window: WindowSummary,
    /// The start of the target period.
    pub start: Time,
    /// Its end.
    pub end: Time,
    /// The threshold, from which A and D measure magnitudes.
    pub min_mag: f64,
    /// Whether the search settled, or none was needed.
    pub converged: bool,
    /// Whether the parameters were given, and not fitted.
    #[serde(skip_serializing_if = "Not::not")]
    pub parameters_given: bool,
    /// If the completeness changes, the b-value that tells how many events were missed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub b_value: Option<f64>,
    /// The fitted model.
    #[serde(flatten)]
    pub fit: EtasFit,
    /// How well it forecasts the later period, beside the targets' mean rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scores: Option<EtasScores>,
    #[serde(skip)]
    data: EtasData,
    #[serde(skip)]
    targets: Catalogue,
    #[serde(skip)]
    projection: Option<LocalProjection>,
    #[serde(skip)]
    sample_warnings: Vec<Warning>,
}

/// It keeps a fit to a few seconds.
const MOST_EVENTS: usize = 10_000;

impl Analysis for EtasAnalysis {
    type Findings = EtasFindings;

    const NAME: &'static str = "etas";
    const FILES: &'static [&'static str] =
        &["parameters.csv", "events.csv", "residuals", "background-probability"];
    const EXAMPLES: &'static [&'static str] = &[
        "events.csv --min-mag 3 --start 1985-01-01 --box -119,-115,32,36 --out results",
        "events.csv --min-mag 1 --start 2009 --end 2016 --score-until 2018",
    ];
    const BYTES_PER_EVENT: f64 = 1800.0;

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Time, Field::Magnitude]
    }

    fn validate(&self) -> Result<(), Error> {
        let asked = [
            (message!([parameters]), self.parameters.is_some()),
            (message!([mc_column]), self.mc_column.is_some()),
            (message!([score_until]), self.score_until.is_some()),
        ];
        if let Some((what, _)) =
            asked.into_iter().find(|&(_, is_asked)| is_asked && self.fit.form() == EtasForm::Zhuang)
        {
            return Err(seismetry_etas::Error::NotInZhuangsForm { what }.into());
        }
        Ok(self.fit.validate()?)
    }

    fn work(&self, sample: &Sample<'_>) -> Option<Work> {
        // Events outside the window and before the start count too.
        let selection = sample.selection();
        let triggers = sample.source().events().filter(|event| {
            event.magnitude() >= selection.min_mag && selection.end.is_none_or(|end| event.time() < Some(end))
        });
        let events = triggers.count() as f64;
        let is_adaptive = matches!(self.fit.form(), EtasForm::Adaptive | EtasForm::Core);
        let plain_seconds = if is_adaptive { 5e-8 } else { 1e-8 } * events * events;
        Some(if self.fit.exact {
            Work { seconds: plain_seconds, remedy: message!("leave out ", [exact], ", or raise ", [min_mag]) }
        } else {
            Work { seconds: plain_seconds.min(2e-4 * events), remedy: message!("raise ", [min_mag]) }
        })
    }

    /// Leaving an event out would lose its aftershocks' cause, so only rounding is undone. Later events are scored as
    /// they are listed, so a model that is to be scored is fitted to such.
    fn is_better_without(&self, artefact: &Artefact) -> bool {
        artefact.flaw.rounding_km().is_some()
            && (self.score_until.is_none() || self.fit.form() == EtasForm::Tapered)
    }

    fn choose(&mut self, choices: &mut Choices<'_, '_>) -> Result<(), Error> {
        let sample = choices.sample;
        match self.given(sample)? {
            Some(GivenEtas { min_mag: Some(mag), .. }) if sample.selection().min_mag.is_none() => {
                choices.take_from(mag, "as the given parameters measure magnitudes from there");
            }
            None if self.mc_column.is_none() => choices.take_complete(MOST_EVENTS),
            _ => {}
        }
        if self.fit.form() == EtasForm::Zhuang && self.fit.min_bandwidth_km.is_none() {
            let km = self.fit.least_bandwidth_km(sample.epicentres()?.pattern.window());
            choices.note(
                "min_bandwidth_km",
                km,
                format!("Zhuang's form smooths the background over at least {km} km."),
            );
            self.fit.min_bandwidth_km = Some(km);
        }
        Ok(())
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<EtasFindings, Error> {
        self.validate()?;
        let selection = sample.selection();
        let why = message!([score_until], " needs an earlier ", [end], ", from which the scores run");
        refuse_if(self.score_until.is_some_and(|until| selection.end.is_none_or(|end| until <= end)), why)?;
        let given = self.given(sample)?;
        let mut settings = self.fit.clone();
        settings.parameters = given.as_ref().map(|given| given.model.clone()).or(settings.parameters);
        let form = settings.form();
        settings.progress = sample.progress();

        let (times, mapped) = (sample.catalogue().times()?.iter().copied(), sample.epicentres()?);
        let start = selection.start.or(times.clone().min()).expect("a sample has events");
        let end = selection.end.or(times.max()).expect("a sample has events");
        let mut warnings = mapped.warnings;
        let mc_column =
            self.mc_column.as_ref().map(|name| McColumn::find(name, sample.catalogue())).transpose()?;
        let min_mag = match mc_column.filter(|_| selection.min_mag.is_none()) {
            Some(column) => column.values(sample.catalogue())?.into_iter().fold(f64::INFINITY, f64::min),
            None => threshold(sample, &mut warnings)?,
        };
        given.iter().try_for_each(|given| given.check_threshold(min_mag))?;
        let (window, projection) = (mapped.pattern.window(), mapped.projection.as_ref());
        let frame = Frame { sample, window, projection, start, min_mag, mc_column };

        let targets = frame.complete(sample.catalogue())?;
        let (candidates, is_inside) = frame.candidates(selection.end)?;
        let times = candidates.times()?;
        let sources = frame.complete(&subset(&candidates, |index| match is_inside[index] {
            true => times[index] < start,
            false => form != EtasForm::Tapered && times[index] <= end,
        }))?;
        let data = frame.data([&targets, &sources], [start, end], None)?;
        let fit = settings.fit(&data)?;
        let scores =
            self.score_until.map(|until| score(&settings, &frame, [end, until], &data, &fit, &mut warnings));

        let incomplete = sample.catalogue().len() - targets.len();
        if incomplete > 0 {
            let message = format!("left out for lying below their own Mc: {incomplete} of the events");
            warnings.push(Warning::new("below_completeness", message));
        }

        let smoothing = |fit: &EtasFitSettings| (fit.min_bandwidth_km, fit.neighbours);
        if form != EtasForm::Zhuang && smoothing(&self.fit) != smoothing(&EtasFitSettings::default()) {
            let unused = message!([min_bandwidth], " and ", [neighbours], " play no part");
            let message = message!("this form is not Zhuang's, so ", (unused));
            warnings.push(Warning::new("unused_setting", message));
        }
        Ok(EtasFindings {
            form,
            events: targets.len(),
            source_events: sources.len(),
            window: mapped.window,
            start,
            end,
            min_mag,
            converged: fit.stop == Stop::Converged,
            parameters_given: settings.parameters.is_some(),
            b_value: data.completeness.as_ref().map(|completeness| completeness.b_value),
            fit,
            scores: scores.transpose()?,
            data,
            targets: frame.complete(sample.as_listed())?,
            projection: mapped.projection,
            sample_warnings: warnings,
        })
    }
}

impl EtasAnalysis {
    fn given(&self, sample: &Sample<'_>) -> Result<Option<GivenEtas>, Error> {
        self.parameters.as_ref().map(|path| GivenEtas::read(&sample.context().source(path))).transpose()
    }
}

/// The analysis that only fits, for those that go on from a fit. They need the share of background, so its usual form
/// is the adaptive core.
impl From<EtasFitSettings> for EtasAnalysis {
    fn from(mut fit: EtasFitSettings) -> Self {
        fit.form = Some(fit.form_or(EtasForm::Core));
        Self { fit, ..Self::default() }
    }
}

impl EtasFindings {
    /// The target events.
    pub fn targets(&self) -> &Catalogue {
        &self.targets
    }

    /// The target events that `thinning` keeps as background.
    ///
    /// # Errors
    ///
    /// Its threshold is not a probability.
    pub fn declustered(&self, thinning: EtasThinning) -> Result<Catalogue, Error> {
        let is_kept = thinning.apply(&self.fit)?;
        Ok(subset(&self.targets, |index| is_kept.get(index) == Some(&true)))
    }
}

impl Findings for EtasFindings {
    fn warnings(&self) -> Vec<Warning> {
        self.sample_warnings.iter().cloned().chain(self.fit.warnings.iter().map(Warning::from)).collect()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        let residuals = residual_figure(&self.data, &self.fit, self.start.decimal_year());
        let probabilities = probability_map(&self.data, &self.fit, self.projection.as_ref());
        vec![("residuals".into(), residuals), ("background-probability".into(), probabilities)]
    }
}

/// The selection's least magnitude, or else the sample's with a warning.
pub(crate) fn threshold(sample: &Sample<'_>, warnings: &mut Vec<Warning>) -> Result<f64, Error> {
    let least = sample.catalogue().magnitudes()?.iter().copied().fold(f64::INFINITY, f64::min);
    let message = format!("the catalogue is taken to be complete from its smallest magnitude, {least:.2}");
    let chosen = sample.selection().min_mag;
    warnings.extend(chosen.is_none().then(|| Warning::new("no_threshold", message)));
    Ok(chosen.unwrap_or(least))
}

fn score(
    settings: &EtasFitSettings,
    frame: &Frame<'_>,
    [from, until]: [Time; 2],
    fitted: &EtasData,
    fit: &EtasFit,
    warnings: &mut Vec<Warning>,
) -> Result<EtasScores, Error> {
    let (candidates, is_inside) = frame.candidates(Some(until))?;
    let times = candidates.times()?;
    let is_scored = |index: usize| is_inside[index] && times[index] >= from;
    let triggers = |index: usize| is_inside[index] || settings.form() != EtasForm::Tapered;
    let later = frame.complete(&subset(&candidates, is_scored))?;
    let sources = frame.complete(&subset(&candidates, |index| !is_scored(index) && triggers(index)))?;
    refuse_if(later.is_empty(), format!("there are no events to score from {from} to {until}"))?;
    let last = frame.sample.source().events().filter_map(|event| event.time()).max().unwrap_or(until);
    if until.days_since(last) > 0.1 * until.days_since(from) {
        let message =
            format!("the catalogue ends at {last}, so the scores take the time until {until} to be quiet");
        warnings.push(Warning::new("scores_outlast_catalogue", message));
    }

    let completeness = fitted.completeness.as_ref();
    let data = frame.data([&later, &sources], [from, until], completeness.map(|known| known.b_value))?;
    Ok(settings.score(&fit.model, fitted.targets_per_day(), &data)?)
}
