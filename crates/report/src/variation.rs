//! The sections on how b varies, which only a catalogue with a variation gets.

use seismetry_analysis::internal::{Explain, Topic};
use seismetry_analysis::{
    Artefact, By, Flaw, MagnitudeAnalysis, MagnitudeFindings, Sample, VariationSettings,
};
use seismetry_numeric::{Confidence, Progress};

use crate::draft::Draft;
use crate::{Section, Setting, doubts};

/// Each way to cut the sample, with its keyword, its heading and its figure.
const WAYS: [(By, &str, &str, &[&str]); 3] = [
    (By::Depth, "depth", "b by depth", &["b-by-depth"]),
    (By::Time, "time", "b by time", &["b-by-time"]),
    (By::Map, "map", "b on the map", &["b-by-map"]),
];

/// `whole` is what `analysis` gives for all of `sample`.
pub(crate) fn sections(
    sample: &Sample<'_>,
    analysis: &MagnitudeAnalysis,
    whole: &MagnitudeFindings,
    artefacts: &[Artefact],
    progress: &Progress,
) -> Vec<Section> {
    let mut varies_with_depth = false;
    let section = |(by, keyword, heading, figures): (By, &str, _, _)| {
        let mut settings = VariationSettings::new(by);
        settings.progress = progress.clone();
        let mut analysis = analysis.clone();
        analysis.variation = Some(settings);
        let found = analysis.add_variation(whole.clone(), sample).ok()?;
        // Nearly every real catalogue passes the bare test, and three are made.
        let variation =
            found.variation.as_ref().filter(|variation| variation.confidence == Confidence::Firm)?;

        let topic = Topic { heading, figures, caveats: &[], citation: "", ..MagnitudeFindings::TOPIC };
        let mut draft = Draft::new(&topic, &found, variation.verdict());
        draft.section.settings.push(Setting { name: "by", value: keyword.into() });
        // The section on all magnitudes has the same warnings.
        draft.section.shown.caveats.clear();
        draft.artefacts = artefacts.to_vec();
        doubts::weigh_artefacts(&mut draft);
        let fixed =
            artefacts.iter().find(|found| by == By::Depth && matches!(found.flaw, Flaw::FixedDepths(_)));
        let is_uneven =
            |found: &Artefact| matches!(found.flaw, Flaw::ChangingCompleteness | Flaw::IncompleteAftermath);
        draft.judge(|verdict| {
            verdict
                .tentative_if(
                    by == By::Time && artefacts.iter().any(is_uneven),
                    "completeness changes with time too, and b-positive allows for that only in part",
                )
                .tentative_if(
                    varies_with_depth,
                    "b varies with depth too, and the mix of depths may be all that changes",
                )
                .none_if(fixed.is_some_and(Artefact::spoils_all_depths), "the depths are fixed")
                .tentative_if(
                    fixed.is_some_and(|fixed| fixed.share > 0.05),
                    "some depths are fixed, and small events' most often",
                )
        });
        varies_with_depth |= by == By::Depth && draft.confidence() == Confidence::Firm;
        (draft.confidence() > Confidence::None).then(|| draft.finish(1))
    };
    WAYS.into_iter().filter_map(section).collect()
}
