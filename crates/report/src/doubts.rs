//! What lowers a section's confidence beyond its own checks: the catalogue's artefacts, and other sections.

use seismetry_analysis::text::between_axes_deg;
use seismetry_analysis::{Artefact, Flaw};
use seismetry_faults::Attitude;
use seismetry_numeric::Confidence;
use seismetry_second_order::Orientation;

use crate::draft::Draft;

/// With more of the events gone or moved, those that are left may not stand for the rest.
const MOST_CLEANED_SHARE: f64 = 0.3;
/// Fewer events than this do not move a share or a rate by more than its own error.
const LEAST_HARMFUL_SHARE: f64 = 0.05;
/// Planes and trends further apart are not the same fault.
const AGREEMENT_DEG: f64 = 20.0;
/// A sequence takes in some background, so its share may exceed the clustered one by this much.
const AGREEMENT_SHARE: f64 = 0.2;
/// The epicentres of a gentler plane need not trend along its strike.
const STEEP_DEG: f64 = 50.0;

/// Lowers the confidence for each artefact that the analysis could neither undo nor allow for.
pub(crate) fn weigh_artefacts(draft: &mut Draft) {
    let command = draft.section.command;
    let harmful = draft.artefacts.iter().filter(|artefact| harms(artefact, command));
    let harmful = Vec::from_iter(harmful.map(|artefact| artefact.flaw.name()));
    let reason = format!("the events used have {}", crate::quality::list(&harmful));
    draft.judge(|verdict| verdict.tentative_if(!harmful.is_empty(), reason));
    let blur = draft.section.warnings.iter().find(|warning| warning.code == "below_location_errors");
    if let Some(blur) = blur.map(|warning| warning.message.to_string()) {
        draft.judge(|verdict| verdict.tentative_if(true, blur));
    }
    let repeats = draft.artefacts.iter().find(|artefact| artefact.flaw == Flaw::RepeatedSolutions).cloned();
    if let Some(repeats) = repeats.filter(|repeats| repeats.confidence_in_counts() < draft.confidence()) {
        draft.judge(|verdict| verdict.at_most(repeats.confidence_in_counts(), &repeats.message));
    }
}

fn harms(artefact: &Artefact, command: &str) -> bool {
    let is_common = artefact.share > LEAST_HARMFUL_SHARE;
    match (&artefact.flaw, command) {
        // Only the epicentres are then used.
        _ if artefact.spoils_all_depths() => false,
        (Flaw::FixedDepths(_) | Flaw::StackedEpicentres(_), "dip" | "dimension" | "geometry") => {
            artefact.share > MOST_CLEANED_SHARE
        }
        (Flaw::StackedEpicentres(_), "clusters" | "etas") => is_common,
        (Flaw::ChangingMagnitudeType, "magnitudes") => is_common,
        (Flaw::Gaps, "tsallis" | "etas") => true,
        (Flaw::WholeDays, "sequence") => true,
        (Flaw::ChangingCompleteness | Flaw::IncompleteAftermath, "clusters" | "tsallis" | "etas") => {
            is_common
        }
        _ => false,
    }
}

/// Where one sequence fills a catalogue and its mainshock is missing, its later events can pass for background.
pub(crate) fn compare_shares(clusters: &mut Draft, clustered_share: f64, sequence_share: f64) {
    let share = format!("one sequence holds {:.0}% of the events", 100.0 * sequence_share);
    let reason = format!("{share}, so some of it passes for background");
    clusters.judge(|verdict| verdict.none_if(sequence_share > clustered_share + AGREEMENT_SHARE, reason));
}

/// The commonest plane of all pairs is a fault only if the events' own planes say so too.
pub(crate) fn compare_dip(dip: &mut Draft, plane: Orientation, faults: &mut Draft, sets: &[Attitude]) {
    let angle_deg =
        |set: &Attitude| Some(Orientation::new(set.dip_deg?, set.dip_direction_deg?).angle_to_deg(plane));
    let angles_deg = Vec::from_iter(sets.iter().filter_map(angle_deg));
    compare(dip, faults, &angles_deg, "plane");
}

/// The same for the trend of the epicentres.
pub(crate) fn compare_trend(geometry: &mut Draft, trend_deg: f64, faults: &mut Draft, sets: &[Attitude]) {
    if sets.first().is_some_and(|main| main.dip_deg.is_none_or(|dip_deg| dip_deg >= STEEP_DEG)) {
        let angles_deg = Vec::from_iter(sets.iter().map(|set| between_axes_deg(set.strike_deg, trend_deg)));
        compare(geometry, faults, &angles_deg, "trend");
    }
}

/// `angles_deg` are those to each set of faults, the main one first. Both sections tell of a disagreement.
fn compare(other: &mut Draft, faults: &mut Draft, angles_deg: &[f64], what: &str) {
    let Some(&to_main_deg) = angles_deg.first().filter(|_| faults.confidence() > Confidence::None) else {
        let reason = format!("the search for faults finds no such {what}");
        return other.judge(|verdict| verdict.tentative_if(true, reason));
    };
    if to_main_deg <= AGREEMENT_DEG || other.confidence() == Confidence::None {
        return;
    }
    let apart = format!("{to_main_deg:.0}°");
    let (reason, outcome) = if angles_deg.iter().any(|&deg| deg <= AGREEMENT_DEG) {
        let reason = format!("that is the {what} of a lesser set under Faults, {apart} from the main one");
        (reason, "picks a lesser set".into())
    } else {
        (
            format!("it disagrees by {apart} with the main {what} under Faults"),
            format!("disagrees by {apart}"),
        )
    };
    let detail =
        format!("the section {}, in which dense clusters weigh most, {outcome}", other.section.heading);
    other.judge(|verdict| verdict.tentative_if(true, reason));
    faults.judge(|verdict| verdict.with_detail([detail]));
}
