//! The ETAS fit, and stochastic declustering.

mod cost;
mod figures;
mod given;
mod inputs;
mod replicate;
mod sentences;
mod tables;

use std::ops::Not;

use seismetry_catalogue::{Catalogue, Field, Time};
use seismetry_etas::{EtasData, EtasFit, EtasFitSettings, EtasForm, EtasScores, EtasThinning};
use seismetry_figures::Figure;
use seismetry_numeric::Stop;
use seismetry_spatial::LocalProjection;
use serde::Serialize;

pub use self::given::GivenEtas;
use self::inputs::{Frame, McColumn, subset};
use crate::{Analysis, Error, Findings, Sample, Warning, WindowSummary};

/// The space-time ETAS model, after Zhuang, Ogata & Vere-Jones (2002).
///
/// The sample is the target. Other events of its source still trigger if they are earlier or lie
/// outside the region, and meet the rest of the selection. Without limits, the period runs from the
/// first target to the last, and the threshold is the least magnitude.
///
/// In the tapered form of Mizrahi, Nandan & Wiemer (2021), only events inside the window take part.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct EtasAnalysis {
    /// How to fit.
    #[serde(flatten)]
    pub fit: EtasFitSettings,
    /// The column with each event's magnitude of completeness, for the tapered form. Events below their own
    /// are left out, and the others stand in for what was missed. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mc_column: Option<String>,
    /// Score the tapered form on the events from the selection's end until this time. Default: no scores.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score_until: Option<Time>,
    /// The threshold that given parameters were fitted with, if it is known.
    #[serde(skip)]
    given_min_mag: Option<f64>,
}

/// What an [`EtasAnalysis`] finds. Values for each event follow the order of its [targets](Self::targets).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasFindings {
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

impl Analysis for EtasAnalysis {
    type Findings = EtasFindings;

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Time, Field::Magnitude]
    }

    fn validate(&self) -> Result<(), Error> {
        let asked =
            [("`mc_column`", self.mc_column.is_some()), ("`score_until`", self.score_until.is_some())];
        if let Some((what, _)) = asked.into_iter().find(|&(_, is_asked)| is_asked && !self.is_tapered()) {
            return Err(seismetry_etas::Error::NeedsTaperedForm { what: what.into() }.into());
        }
        Ok(self.fit.validate()?)
    }

    fn run(&self, sample: &Sample<'_>) -> Result<EtasFindings, Error> {
        self.validate()?;
        let selection = sample.selection();
        if self.score_until.is_some_and(|until| selection.end.is_none_or(|end| until <= end)) {
            return Err(Error::Unsuitable(
                "`score_until` needs an earlier `end`, from which the scores run".into(),
            ));
        }
        let (times, mapped) = (sample.catalogue().times()?.iter().copied(), sample.epicentres()?);
        let start = selection.start.or(times.clone().min()).expect("a sample has events");
        let end = selection.end.or(times.max()).expect("a sample has events");
        let mut warnings = mapped.warnings;
        let mc_column =
            self.mc_column.as_ref().map(|name| McColumn::find(name, sample.catalogue())).transpose()?;
        let min_mag = self.min_mag(sample, mc_column, &mut warnings)?;
        let (window, projection) = (mapped.pattern.window(), mapped.projection.as_ref());
        let frame = Frame { sample, window, projection, start, min_mag, mc_column };

        let targets = frame.complete(sample.catalogue())?;
        let (candidates, is_inside) = frame.candidates(selection.end)?;
        let times = candidates.times()?;
        let sources = frame.complete(&subset(&candidates, |index| match is_inside[index] {
            true => times[index] < start,
            false => !self.is_tapered() && times[index] <= end,
        }))?;
        let data = frame.data([&targets, &sources], [start, end], None)?;
        let fit = self.fit.fit(&data)?;
        let scores =
            self.score_until.map(|until| self.score(&frame, [end, until], &data, &fit, &mut warnings));

        let incomplete = sample.catalogue().len() - targets.len();
        if incomplete > 0 {
            let message = format!("left out for lying below their own Mc: {incomplete} of the events");
            warnings.push(Warning::new("below_completeness", message));
        }
        let usual = EtasFitSettings::default();
        if self.is_tapered()
            && (self.fit.min_bandwidth_km, self.fit.neighbours) != (usual.min_bandwidth_km, usual.neighbours)
        {
            let message =
                "the tapered form has a uniform background, so `min_bandwidth` and `neighbours` play no part";
            warnings.push(Warning::new("unused_setting", message));
        }
        Ok(EtasFindings {
            events: targets.len(),
            source_events: sources.len(),
            window: mapped.window,
            start,
            end,
            min_mag,
            converged: fit.stop == Stop::Converged,
            parameters_given: self.fit.parameters.is_some(),
            b_value: data.completeness.as_ref().map(|completeness| completeness.b_value),
            fit,
            scores: scores.transpose()?,
            data,
            targets,
            projection: mapped.projection,
            sample_warnings: warnings,
        })
    }
}

impl EtasAnalysis {
    /// Takes this model in place of a fit.
    #[doc(hidden)]
    pub fn give(&mut self, given: GivenEtas) {
        (self.fit.form, self.fit.parameters) = (EtasForm::Tapered, Some(given.parameters));
        self.given_min_mag = given.min_mag;
    }

    /// Fits Zhuang's form, and then the tapered one if the decay proves too slow for the first.
    ///
    /// If the tapered fit is returned, these settings become its own, and the reason comes with it.
    #[doc(hidden)]
    pub fn run_in_form_that_suits(
        &mut self,
        sample: &Sample<'_>,
    ) -> Result<(EtasFindings, Option<String>), Error> {
        let first = self.run(sample)?;
        if !first.fit.needs_taper() {
            return Ok((first, None));
        }
        let mut tapered = Self::default();
        (tapered.fit.form, tapered.fit.exact) = (EtasForm::Tapered, self.fit.exact);
        tapered.fit.progress = self.fit.progress.clone();
        let second = tapered.run(sample)?;
        if !second.converged {
            return Ok((first, None));
        }
        *self = tapered;
        let (p, _) = first.fit.omori_p();
        let reason = format!(
            "The tapered form is fitted, because Zhuang's ends with p = {p:.3}, a decay too slow for it to hold."
        );
        Ok((second, Some(reason)))
    }

    /// Refuses a changing completeness on behalf of a method that needs every event of its sample.
    pub(crate) fn require_one_threshold(&self, method: &str) -> Result<(), Error> {
        match self.mc_column {
            Some(_) => Err(Error::Unsuitable(format!("{method} takes one threshold, and no `mc_column`"))),
            None => Ok(()),
        }
    }

    fn is_tapered(&self) -> bool {
        self.fit.form == EtasForm::Tapered
    }

    /// The magnitude from which the model measures others.
    fn min_mag(
        &self,
        sample: &Sample<'_>,
        column: Option<McColumn<'_>>,
        warnings: &mut Vec<Warning>,
    ) -> Result<f64, Error> {
        let (mut min_mag, warning) = threshold(sample)?;
        match column.filter(|_| sample.selection().min_mag.is_none()) {
            Some(column) => {
                min_mag = column.values(sample.catalogue())?.into_iter().fold(f64::INFINITY, f64::min)
            }
            None => warnings.extend(warning),
        }
        match self.given_min_mag {
            Some(theirs) if (theirs - min_mag).abs() > 1e-9 => Err(Error::Unsuitable(format!(
                "the given parameters measure magnitudes from {theirs}, not from {min_mag}; set `min_mag={theirs}`"
            ))),
            _ => Ok(min_mag),
        }
    }

    fn score(
        &self,
        frame: &Frame<'_>,
        [from, until]: [Time; 2],
        fitted: &EtasData,
        fit: &EtasFit,
        warnings: &mut Vec<Warning>,
    ) -> Result<EtasScores, Error> {
        let (candidates, is_inside) = frame.candidates(Some(until))?;
        let events = frame.complete(&subset(&candidates, |index| is_inside[index]))?;
        let times = events.times()?;
        let [later, earlier] =
            [true, false].map(|is_later| subset(&events, |index| (times[index] >= from) == is_later));
        if later.is_empty() {
            return Err(Error::Unsuitable(format!("there are no events to score from {from} to {until}")));
        }
        let last = frame.sample.source().events().filter_map(|event| event.time()).max().unwrap_or(until);
        if until.days_since(last) > 0.1 * until.days_since(from) {
            let message = format!(
                "the catalogue ends at {last}, so the scores take the time until {until} to be quiet"
            );
            warnings.push(Warning::new("scores_outlast_catalogue", message));
        }

        let completeness = fitted.completeness.as_ref();
        let data = frame.data([&later, &earlier], [from, until], completeness.map(|known| known.b_value))?;
        let model = fit.model.tapered().expect("scores need the tapered form");
        Ok(self.fit.score(&model, fitted.targets_per_day(), &data)?)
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
        figures::all(self)
    }
}

/// The selection's least magnitude, or else the sample's with a warning.
pub(crate) fn threshold(sample: &Sample<'_>) -> Result<(f64, Option<Warning>), Error> {
    let least = sample.catalogue().magnitudes()?.iter().copied().fold(f64::INFINITY, f64::min);
    let message = format!(
        "no least magnitude was chosen, so the catalogue is taken to be complete from {least:.2}; check that with \
         the magnitudes analysis"
    );
    Ok(sample
        .selection()
        .min_mag
        .map_or((least, Some(Warning::new("no_threshold", message))), |mag| (mag, None)))
}
