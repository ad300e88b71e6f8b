//! The sections on how b varies, which only a catalogue with a variation gets.

use seismetry_analysis::{
    Artefact, By, Checked, Explain, Findings, Flaw, MagnitudeAnalysis, MagnitudeFindings, Sample, Topic,
};
use seismetry_numeric::Confidence;

use crate::draft::Draft;
use crate::{Section, doubts};

/// Each way to cut the sample, with its heading and its figure.
const WAYS: [(By, &str, &[&str]); 3] = [
    (By::Depth, "b by depth", &["b-by-depth"]),
    (By::Time, "b by time", &["b-by-time"]),
    (By::Map, "b on the map", &["b-by-map"]),
];

/// `whole` is what the default analysis gives for all of `sample`.
pub(crate) fn sections(
    sample: &Sample<'_>,
    whole: &Checked<MagnitudeFindings>,
    artefacts: &[Artefact],
) -> Vec<Section> {
    let mut varies_with_depth = false;
    let section = |(by, heading, figures): (By, _, _)| {
        let mut analysis = MagnitudeAnalysis::default();
        analysis.by = Some(by);
        let mut found = whole.clone();
        found.findings = analysis.add_variation(found.findings, sample).ok()?;
        // Nearly every real catalogue passes the bare test, and three are made.
        let variation =
            found.variation.as_ref().filter(|variation| variation.confidence == Confidence::Firm)?;

        let topic = Topic { heading, figures, citation: "", ..MagnitudeFindings::TOPIC };
        let mut draft = Draft::new(&analysis, &topic, &found, variation.verdict());
        draft.section.warn(found.findings.warnings(), sample.context());
        // The section on all magnitudes has the same warnings.
        draft.section.shown.caveats.clear();
        draft.artefacts = artefacts.to_vec();
        doubts::weigh_artefacts(&mut draft);
        let fixed =
            artefacts.iter().find(|found| by == By::Depth && matches!(found.flaw, Flaw::FixedDepths(_)));
        let is_blurred = by == By::Time && artefacts.iter().any(|found| found.flaw.is_of_completeness());
        let blur = "completeness changes with time too, and b-positive allows for that only in part";
        let mix = "b varies with depth too, and the mix of depths may be all that changes";
        let are_some_fixed = fixed.is_some_and(|fixed| fixed.share > 0.05);
        draft.verdict = draft
            .verdict
            .tentative_if(is_blurred, blur)
            .tentative_if(varies_with_depth, mix)
            .none_if(fixed.is_some_and(Artefact::spoils_all_depths), "the depths are fixed")
            .tentative_if(are_some_fixed, "some depths are fixed, and small events' most often");
        varies_with_depth |= by == By::Depth && draft.confidence() == Confidence::Firm;
        (draft.confidence() > Confidence::None).then(|| draft.finish(1))
    };
    WAYS.into_iter().filter_map(section).collect()
}
