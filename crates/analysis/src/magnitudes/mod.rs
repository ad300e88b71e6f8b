//! Completeness and the b-value.

mod figures;
mod sentences;
mod tables;
mod weichert;

use std::path::PathBuf;
use std::sync::Arc;

use seismetry_catalogue::{Field, Time};
use seismetry_figures::Figure;
use seismetry_magnitudes::{
    AValues, Assessment, BValue, BVariation, Estimator, Fit, GutenbergRichter, Period, Timeline, Weichert,
    b_positive,
};
pub use seismetry_magnitudes::{By, VariationSettings};
use seismetry_quality::{Aspect, mixed_magnitude_types, repeated_solutions};
use serde::{Deserialize, Serialize};

use crate::text::sentence;
use crate::{Analysis, Artefact, Condition, Error, Findings, Sample, Warning, refuse_if};

/// The magnitude of completeness (Mc) and the b-value.
///
/// Estimates Mc and b in several ways, tests the Gutenberg-Richter law, and says which b to quote. It can also
/// give both in running windows or on a grid, and test whether b varies at all.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct MagnitudeAnalysis {
    /// How to find Mc and fit the law.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub law: GutenbergRichter,
    /// The least rise in magnitude that b-positive counts. By default one bin, and at least 0.1.
    #[cfg_attr(feature = "clap", arg(value_name = "M"))]
    pub min_difference: Option<f64>,
    /// The events in each period of Mc over time. By default a hundredth of them, and at least 500.
    pub period_events: Option<usize>,
    /// A table with the columns year and mc (complete from that year on), for Weichert's estimate.
    pub completeness_table: Option<PathBuf>,
    /// Find Mc and b in running windows, or at the nodes of a grid.
    #[cfg_attr(feature = "clap", arg(value_name = "WHAT", help_heading = "How b varies"))]
    pub by: Option<By>,
    /// The windows or the grid.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten, next_help_heading = "How b varies"))]
    pub variation: VariationSettings,
}

/// The magnitudes of a sample.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MagnitudeFindings {
    /// The b-value to quote: the classic estimate, or b-positive where events were missed at times.
    pub b_value: f64,
    /// Its standard error.
    pub b_value_error: f64,
    /// Which of the two it is.
    pub b_estimator: Estimator,
    /// The a-value that goes with it: log₁₀ N(≥ Mc) + b Mc, for the span of the catalogue.
    pub a_value: f64,
    /// The number of events that reach Mc.
    pub complete_events: usize,
    /// Mc, the classic b-value and the counts.
    #[serde(flatten)]
    pub fit: Fit,
    /// The b-value of the rises between consecutive events, if there are times and enough rises.
    pub b_positive: Option<BValue>,
    /// Mc in consecutive periods, if there are times and events enough for two.
    pub mc_over_time: Vec<Period<Time>>,
    /// How far to trust the b-value to quote.
    #[serde(flatten)]
    pub assessment: Assessment,
    /// The a-values from waiting times, if there are times.
    #[serde(flatten)]
    pub a_values: AValues,
    /// Weichert's estimate, if a table of completeness was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weichert: Option<Weichert>,
    /// b by depth, time, map or section, if that was asked for.
    #[serde(flatten)]
    pub variation: Option<BVariation<Time>>,
    #[serde(skip)]
    timeline: Arc<Timeline<Time>>,
    #[serde(skip)]
    warnings: Vec<Warning>,
}

const FEWEST_PERIOD_EVENTS: usize = 50;

/// The default length of a period, among so many `events`.
pub(crate) fn period_events(events: usize) -> usize {
    (events / 100).max(500)
}

impl Analysis for MagnitudeAnalysis {
    type Findings = MagnitudeFindings;

    const NAME: &'static str = "magnitudes";
    const FILES: &'static [&'static str] = &[
        "frequency-magnitude.csv",
        "mc-over-time.csv",
        "b-by-*.csv",
        "frequency-magnitude",
        "mc-over-time",
        "b-by-*",
        "weichert",
    ];
    const EXAMPLES: &'static [&'static str] = &[
        "events.csv --start 2000 --mc-method b-stability --out results",
        "events.csv --by depth --out results",
    ];
    const BYTES_PER_EVENT: f64 = 100.0;

    fn conditions() -> Vec<Condition> {
        vec![Condition::of::<VariationSettings>("by", &[])]
    }

    fn required_fields(&self) -> Vec<Field> {
        vec![Field::Magnitude]
    }

    fn relies_on(&self) -> Vec<Aspect> {
        let also: &[Aspect] = match self.by {
            None => &[],
            Some(By::Time) => &[Aspect::Times],
            Some(By::Map) => &[Aspect::Epicentres],
            Some(By::Depth | By::Section) => &[Aspect::Depths],
        };
        [&[Aspect::Magnitudes], also].concat()
    }

    fn validate(&self) -> Result<(), Error> {
        self.by.iter().try_for_each(|&by| self.variation.validate(by))?;
        let (rise, events) = (self.min_difference.unwrap_or(0.0), self.period_events.unwrap_or(usize::MAX));
        refuse_if(!(0.0..=10.0).contains(&rise), format!("the least rise must be from 0 to 10, not {rise}"))?;
        let why = format!("a period needs at least {FEWEST_PERIOD_EVENTS} events, not {events}");
        refuse_if(events < FEWEST_PERIOD_EVENTS, why)?;
        Ok(self.law.validate()?)
    }

    /// An event has its magnitude however it was located.
    fn is_better_without(&self, _: &Artefact) -> bool {
        false
    }

    fn estimate(&self, sample: &Sample<'_>) -> Result<MagnitudeFindings, Error> {
        self.validate()?;
        let catalogue = sample.catalogue();
        let magnitudes = catalogue.magnitudes()?;
        let mut law = self.law.clone();
        law.seed = sample.seed();
        let fit = law.estimate(magnitudes).map_err(|error| match magnitudes {
            [only, others @ ..] if !others.is_empty() && others.iter().all(|other| other == only) => {
                Error::unsuitable(format!("every event has the magnitude {only}, so there is no b-value"))
            }
            _ => error.into(),
        })?;
        let mut warnings: Vec<Warning> = fit.warnings.iter().map(Warning::from).collect();
        let mixed = mixed_magnitude_types(catalogue.events().filter_map(|event| event.magnitude_type()));
        warnings.extend(mixed.as_ref().map(Warning::from));

        let timeline = Timeline::new(magnitudes, |index| catalogue.event(index)?.time());
        let (times, in_order) = (&timeline.times, timeline.timed_magnitudes());
        let mut assessment = fit.assess(&timeline.magnitudes, timeline.is_ordered, self.min_difference)?;
        // They pass every test of the law, and their small differences raise b-positive.
        if let Some(repeats) =
            repeated_solutions(&Vec::from_iter(times.iter().map(|time| time.unix_micros())))
            && repeats.confidence_in_counts() < assessment.confidence
        {
            assessment.confidence = repeats.confidence_in_counts();
            assessment.reason = sentence(&repeats.message);
            assessment.doubts.insert(0, (assessment.confidence, repeats.message));
        }
        let (b_positive, a_values) = if timeline.is_ordered {
            let days: Vec<f64> = times.iter().map(|time| time.days_since(times[0])).collect();
            (assessment.b_positive, fit.a_values(in_order, &days, self.min_difference)?)
        } else {
            let min_difference = self.min_difference.unwrap_or(fit.bin_width.max(0.1));
            (b_positive(in_order, fit.mc, fit.bin_width, min_difference).ok(), AValues::default())
        };
        let period_events = self.period_events.unwrap_or(period_events(times.len()));
        let has_two_periods = times.len() / 2 >= period_events;
        let mc_over_time =
            if has_two_periods { law.history(in_order, times, period_events)? } else { Vec::new() };
        let (b, b_estimator) =
            assessment.preferred_b.map_or((fit.b, Estimator::Classic), |it| (it.b, it.estimator));
        let is_classic = b_estimator == Estimator::Classic;
        warnings.extend(
            fit.check_history(in_order, &mc_over_time).filter(|_| is_classic).as_ref().map(Warning::from),
        );
        let counted_a = fit.a_value + (b.value - fit.b.value) * fit.mc;
        let weichert = |table: &PathBuf| weichert::estimate(&fit, &timeline, table, sample, &mut warnings);
        let weichert = self.completeness_table.as_ref().map(weichert).transpose()?;

        let whole = MagnitudeFindings {
            b_value: b.value,
            b_value_error: b.error,
            b_estimator,
            a_value: a_values.a_positive.filter(|_| !is_classic).unwrap_or(counted_a),
            complete_events: fit.b.events,
            fit,
            b_positive,
            mc_over_time,
            assessment,
            a_values,
            weichert,
            variation: None,
            timeline: Arc::new(timeline),
            warnings,
        };
        self.add_variation(whole, sample)
    }
}

impl MagnitudeAnalysis {
    /// What `estimate` gives, from the `whole` findings on the same sample by these settings less `by`.
    ///
    /// # Errors
    ///
    /// The sample does not suit `by`.
    pub fn add_variation(
        &self,
        mut whole: MagnitudeFindings,
        sample: &Sample<'_>,
    ) -> Result<MagnitudeFindings, Error> {
        let Some(by) = self.by else { return Ok(whole) };
        let mut settings = self.variation.clone();
        settings.progress = sample.progress();
        let (MagnitudeFindings { fit, timeline, .. }, catalogue) = (&whole, sample.catalogue());
        let depth_km = |index| catalogue.event(index)?.depth_km();
        let found =
            settings.estimate(by, fit, timeline, catalogue.epicentres(), depth_km, self.min_difference);
        whole.variation.insert(found?).weigh(whole.assessment.confidence);
        Ok(whole)
    }
}

impl Findings for MagnitudeFindings {
    fn warnings(&self) -> Vec<Warning> {
        self.warnings.iter().cloned().chain(self.variation.iter().flat_map(BVariation::warnings)).collect()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        figures::all(self)
    }
}

impl Findings for BVariation<Time> {
    fn warnings(&self) -> Vec<Warning> {
        self.warnings.iter().map(Warning::from).collect()
    }

    fn figures(&self) -> Vec<(String, Figure)> {
        Vec::from_iter(figures::of_variation(self))
    }
}
