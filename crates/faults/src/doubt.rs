//! The rules that judge the sets: whether the first is firm, and whether another is square to it.

use seismetry_spatial::Space;
use serde::Serialize;

use crate::sets::OrientationSet;
use crate::sheet::Sheet;

/// A check that the first set failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Doubt {
    /// Its evidence is under twice what chance gives one time in twenty.
    #[strum(to_string = "clusters with no faults come near to showing as much")]
    NearChance,
    /// Under a twentieth of the places, or under 25, lie on its segments.
    #[strum(to_string = "few events lie on distinct faults of that orientation")]
    FewOnSegments,
    /// It is uncertain by over 20°.
    #[strum(to_string = "the orientation varies between places or scales")]
    Unsteady,
    /// Its largest segment fills the region from side to side, so it may be only the region's shape.
    #[strum(to_string = "the region is so narrow that the events may only trace its shape")]
    ShapeOfRegion,
    /// It has under a third of the votes, or another set is at least two thirds as strong.
    #[strum(to_string = "other orientations are nearly as strong")]
    Rivalled,
    /// Its segments are small and far from the largest event, so they may be only one cluster's.
    #[strum(to_string = "the largest event lies well away from the faults of that orientation")]
    AwayFromLargest,
}

const FIRM_CHANCE_RATIO: f64 = 2.0;
const FIRM_ON_SEGMENTS: f64 = 0.05;
/// Twice the fewest that make a segment.
const FIRM_PLACES: f64 = 25.0;
const FIRM_UNCERTAINTY_DEG: f64 = 20.0;
const FIRM_SHARE: f64 = 1.0 / 3.0;
const RIVAL_STRENGTH: f64 = 2.0 / 3.0;
/// If this many faults, this flat, hold this share of the places, each is beyond doubt though none leads.
const PLAIN_FAULTS: usize = 8;
const PLAIN_FLATNESS: f64 = 6.0;
const PLAIN_SHARE: f64 = 0.5;

/// Orthogonal sets are this steep, and their strikes this far apart.
const STEEP_DEG: f64 = 60.0;
const SQUARE_DEG: f64 = 70.0;
/// Together they hold this share of the votes. Of faults at random strikes, any two sets hold 44%.
const LEAST_JOINT_SHARE: f64 = 0.6;

pub(crate) fn doubts(sets: &[OrientationSet], sheets: &[Sheet], places: f64, space: Space) -> Vec<Doubt> {
    let Some((first, others)) = sets.split_first() else { return Vec::new() };
    let is_rival = |other: &OrientationSet| other.strength >= RIVAL_STRENGTH * first.strength;
    let thin =
        sheets.iter().map(|sheet| sheet.moments).filter(|moments| moments.flatness(space) >= PLAIN_FLATNESS);
    let mut sizes: Vec<f64> = thin.map(|moments| moments.sites).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));
    let is_plain = sizes.iter().take(PLAIN_FAULTS).sum::<f64>() >= PLAIN_SHARE * places;
    let checks = [
        (Doubt::NearChance, first.chance_ratio < FIRM_CHANCE_RATIO),
        (Doubt::FewOnSegments, first.on_segments < FIRM_ON_SEGMENTS.max(FIRM_PLACES / places)),
        (Doubt::Unsteady, !is_plain && first.uncertainty_deg > FIRM_UNCERTAINTY_DEG),
        (Doubt::Rivalled, !is_plain && (first.share < FIRM_SHARE || others.iter().any(is_rival))),
    ];
    checks.into_iter().filter_map(|(doubt, fails)| fails.then_some(doubt)).collect()
}

/// The strongest set that crosses the first at about a right angle on the map.
pub(crate) fn orthogonal_set(sets: &[OrientationSet]) -> Option<&OrientationSet> {
    let counts = |set: &&OrientationSet| {
        set.on_segments > 0.0 && set.attitude.dip_deg.is_none_or(|dip_deg| dip_deg >= STEEP_DEG)
    };
    let first = sets.first().filter(counts)?;
    sets.iter().filter(counts).find(|set| {
        set.attitude.strike_angle_deg(first.attitude) >= SQUARE_DEG
            && first.share + set.share >= LEAST_JOINT_SHARE
    })
}
