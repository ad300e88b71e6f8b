//! Running an analysis for a section whose verdict can still be lowered.

use seismetry_analysis::{
    Analysis, Artefact, Checked, Error, Explain, Findings, Plan, Present, Sample, Topic, Verdict, Warning,
};
use seismetry_numeric::Confidence;
use serde_json::{Map, Value, json};

use crate::Section;

/// A section before it is worded.
pub(crate) struct Draft {
    pub(crate) section: Section,
    pub(crate) verdict: Verdict,
    pub(crate) question: &'static str,
    /// Those of the events that it used.
    pub(crate) artefacts: Vec<Artefact>,
}

impl Draft {
    /// Runs the analysis. `keep` takes what later steps need of the findings, which are too large to hold on to.
    pub(crate) fn of<A: Analysis<Findings: Explain>, T>(
        sample: &Sample<'_>,
        analysis: &A,
        keep: impl FnOnce(Checked<A::Findings>) -> T,
    ) -> (Self, Option<T>) {
        let (found, warnings) = match run(sample, analysis) {
            Ok(outcome) => outcome,
            Err(reason) => return (Self::skipped::<A>(reason), None),
        };
        let mut draft = Self::new(analysis, &A::Findings::TOPIC, &found, found.verdict());
        draft.section.warn(warnings, sample.context());
        draft.section.shown.caveats.extend(A::Findings::TOPIC.caveats.iter().map(ToString::to_string));
        (draft, Some(keep(found)))
    }

    /// The section on what `analysis` has `found`, with no warnings yet.
    pub(crate) fn new<A: Analysis>(
        analysis: &A,
        topic: &Topic,
        found: &Checked<A::Findings>,
        verdict: Verdict,
    ) -> Self {
        let mut section = Section::new(topic.heading, A::NAME);
        section.settings = unusual_settings(analysis);
        section.result = json!(found);
        let shown = &mut section.shown;
        shown.settings = found.reasons();
        let mut figures = if topic.figures.is_empty() { Vec::new() } else { found.figures() };
        let named =
            |name: &&str| Some(figures.swap_remove(figures.iter().position(|figure| figure.0 == *name)?).1);
        shown.figures = topic.figures.iter().filter_map(named).collect();
        shown.blocks = found.findings.describe();
        shown.citation = topic.citation.into();
        Self { section, verdict, question: topic.question, artefacts: found.artefacts_found().to_vec() }
    }

    pub(crate) fn skipped<A: Analysis<Findings: Explain>>(reason: String) -> Self {
        let Topic { heading, question, .. } = A::Findings::TOPIC;
        let mut section = Section::new(heading, A::NAME);
        section.skipped = Some(reason.clone());
        Self { section, verdict: Verdict::cannot_say(reason), question, artefacts: Vec::new() }
    }

    pub(crate) fn confidence(&self) -> Confidence {
        self.verdict.confidence()
    }

    /// Changes the verdict.
    pub(crate) fn judge(&mut self, change: impl FnOnce(Verdict) -> Verdict) {
        self.verdict = change(self.verdict.clone());
    }

    /// Words the section, with its first `open_figures` in view. Without a finding they are all folded away, since a
    /// figure of noise still looks like a result.
    pub(crate) fn finish(self, open_figures: usize) -> Section {
        let mut section = self.section;
        section.confidence = self.verdict.confidence();
        section.headline = self.verdict.headline(self.question);
        section.shown.summary = self.verdict.explanation();
        section.summary = format!("{} {}", section.headline, section.shown.summary).trim_end().into();
        let open = if section.confidence == Confidence::None { 0 } else { open_figures };
        section.shown.detail_figures = section.shown.figures.split_off(open.min(section.shown.figures.len()));
        section
    }
}

/// Those that differ from their defaults.
fn unusual_settings<A: Analysis>(analysis: &A) -> Map<String, Value> {
    let usual = json!(A::default());
    let Value::Object(mut settings) = json!(analysis) else { return Map::new() };
    settings.retain(|key, value| usual[key] != *value);
    settings
}

/// The findings and their warnings, or why there are none.
fn run<A: Analysis<Findings: Explain>>(
    sample: &Sample<'_>,
    analysis: &A,
) -> Result<(Checked<A::Findings>, Vec<Warning>), String> {
    let reason = |error: Error| sample.context().spell(&error.message());
    let plan = Plan::new(analysis, sample).map_err(reason)?;
    let (events, fewest) = (plan.sample().catalogue().len(), A::Findings::TOPIC.fewest_events);
    if events < fewest {
        let min_mag = plan.sample().selection().min_mag;
        let above = min_mag.map_or_else(String::new, |mag| format!(" from magnitude {mag}"));
        return Err(format!(
            "it takes at least {fewest} events to mean anything, and there are {events}{above}"
        ));
    }
    let mut warnings = plan.sample().warnings().to_vec();
    let found = plan.run().map_err(reason)?;
    warnings.extend(found.warnings());
    // The section on quality has those of the whole sample.
    let shared = crate::quality::warnings(sample);
    warnings.retain(|warning| !shared.contains(warning));
    Ok((found, warnings))
}
