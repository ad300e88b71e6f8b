//! Following a plan to a section whose verdict can still be lowered.

use seismetry_analysis::{
    Analysis, Artefact, Checked, Error, Explain, Findings, Present, Sample, Topic, Verdict, Warning,
};
use seismetry_numeric::Confidence;
use serde_json::{Map, Value, json};

use crate::Section;
use crate::plans::Plan;

/// A section before it is worded.
pub(crate) struct Draft {
    pub(crate) section: Section,
    pub(crate) verdict: Verdict,
    pub(crate) question: &'static str,
    /// Those of the events that it used.
    pub(crate) artefacts: Vec<Artefact>,
}

impl Draft {
    /// Runs the plan. `keep` takes what later steps need of the findings, which are too large to hold on to.
    pub(crate) fn of<A: Analysis<Findings: Explain>, T>(
        sample: &Sample<'_>,
        plan: Result<Plan<A>, String>,
        keep: impl FnOnce(A::Findings) -> T,
    ) -> (Self, Option<T>) {
        let (plan, checked, warnings) = match plan.and_then(|plan| follow(sample, plan)) {
            Ok(outcome) => outcome,
            Err(reason) => return (Self::skipped::<A>(reason), None),
        };
        let found = &checked.findings;
        let mut draft = Self::new(&plan.analysis, &A::Findings::TOPIC, found, found.verdict());
        let section = &mut draft.section;
        section.result = json!(checked);
        section.warn(warnings, sample.context());
        section.shown.caveats.extend(A::Findings::TOPIC.caveats.iter().map(ToString::to_string));
        section.settings.extend(plan.min_mag.map(|mag| ("min_mag".into(), json!(mag))));
        section.settings.extend(checked.cleaning.is_some().then(|| ("clean".into(), json!(true))));
        section.shown.settings = plan.reasons.join(" ");
        draft.artefacts = checked.artefacts;
        (draft, Some(keep(checked.findings)))
    }

    /// The section on what `analysis` has `found`, with no result or warnings yet.
    pub(crate) fn new<A: Analysis>(
        analysis: &A,
        topic: &Topic,
        found: &A::Findings,
        verdict: Verdict,
    ) -> Self {
        let mut section = Section::new(topic.heading, A::NAME);
        section.settings = unusual_settings(analysis);
        let shown = &mut section.shown;
        let mut figures = if topic.figures.is_empty() { Vec::new() } else { found.figures() };
        let named =
            |name: &&str| Some(figures.swap_remove(figures.iter().position(|figure| figure.0 == *name)?).1);
        shown.figures = topic.figures.iter().filter_map(named).collect();
        shown.blocks = found.describe();
        shown.citation = topic.citation.into();
        Self { section, verdict, question: topic.question, artefacts: Vec::new() }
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

type Outcome<A> = (Plan<A>, Checked<<A as Analysis>::Findings>, Vec<Warning>);

/// The plan with its findings and their warnings, or why there are no findings.
fn follow<A: Analysis<Findings: Explain>>(sample: &Sample<'_>, plan: Plan<A>) -> Result<Outcome<A>, String> {
    let reason = |error: Error| sample.context().spell(&error.message());
    let mut selection = sample.selection().clone();
    selection.min_mag = plan.min_mag.or(selection.min_mag);
    selection.required = plan.analysis.required_fields();
    let is_whole = |&field: &_| sample.catalogue().events().all(|event| event.has(field));
    let narrowed;
    let sample = if plan.min_mag.is_none() && selection.required.iter().all(is_whole) {
        sample
    } else {
        narrowed = sample.reselect(&selection).map_err(reason)?;
        &narrowed
    };
    let (events, fewest) = (sample.catalogue().len(), A::Findings::TOPIC.fewest_events);
    if events < fewest {
        let above = plan.min_mag.map_or_else(String::new, |mag| format!(" from magnitude {mag}"));
        let need = format!("it takes at least {fewest} events to mean anything");
        return Err(format!("{need}, and there are {events}{above}"));
    }
    let run = if plan.cleans { Checked::run_cleaned } else { Checked::run };
    // The section on quality has the sample's other warnings.
    let lacking = sample.warnings().iter().filter(|warning| warning.code == "missing_values").cloned();
    let mut checked = run(&plan.analysis, sample).map_err(reason)?;
    // With nothing to clean, the plain command gives the same.
    checked.cleaning.take_if(|done| done.is_empty());
    let warnings = lacking.chain(checked.warnings()).collect();
    Ok((plan, checked, warnings))
}
