//! The rules that judge the sets: whether the first is firm, and whether another is square to it.

use seismetry_spatial::Vector;
use serde::Serialize;

use crate::locations::Locations;
use crate::network::{Fault, Network};
use crate::sets::OrientationSet;
use crate::sheet::{Ground, LONG_LAYERS};
use crate::surface::Surface;

/// A check that the first set failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Doubt {
    /// Its evidence is under twice what chance gives one time in twenty.
    #[strum(to_string = "clusters with no faults come near to showing as much")]
    NearChance,
    /// Under a twentieth of the events, or under 25, lie on its segments.
    #[strum(to_string = "few events lie on distinct faults of that orientation")]
    FewOnSegments,
    /// It is uncertain by over 20°.
    #[strum(to_string = "the orientation varies between places or scales")]
    Unsteady,
    /// Errors in depth may have steepened its largest surface by over 20°.
    #[strum(to_string = "errors in depth may make it look much steeper than it is")]
    DepthErrors,
    /// Three quarters of its events are on short, stubby surfaces, and none holds a third of the catalogue.
    #[strum(
        to_string = "it shows only in small, parallel clouds, which may be the shape of the location errors"
    )]
    SmallClouds,
    /// Its largest surface fills the region from side to side, so it may be only the region's shape.
    #[strum(to_string = "the region is so narrow that the events may only trace its shape")]
    ShapeOfRegion,
    /// It has under a third of the votes, or another set is at least two thirds as strong.
    #[strum(to_string = "other orientations are nearly as strong")]
    Rivalled,
    /// Its surfaces are small and far from the largest event, so they may be only one cluster's.
    #[strum(to_string = "the largest event lies well away from the faults of that orientation")]
    AwayFromLargest,
}

pub(crate) const FIRM_CHANCE_RATIO: f64 = 2.0;
const FIRM_ON_SEGMENTS: f64 = 0.05;
/// Twice the fewest that make a segment.
const FIRM_EVENTS: usize = 25;
const FIRM_UNCERTAINTY_DEG: f64 = 20.0;
const FIRM_SHARE: f64 = 1.0 / 3.0;
const RIVAL_STRENGTH: f64 = 2.0 / 3.0;
/// If this many faults, each this many clumps long, hold this share of the events, each is beyond doubt though none leads.
const PLAIN_FAULTS: usize = 8;
const PLAIN_CLUMPS: f64 = 10.0;
const PLAIN_SHARE: f64 = 0.5;
/// No ellipsoid of errors is so slim, nor a few that happen to line up.
const NO_ELLIPSOID_CLUMPS: f64 = 20.0;

/// Orthogonal sets are this steep, and their strikes this far apart.
const STEEP_DEG: f64 = 60.0;
const SQUARE_DEG: f64 = 70.0;
/// Together they hold this share of the votes. Of faults at random strikes, any two sets hold 44%.
const LEAST_JOINT_SHARE: f64 = 0.6;

pub(crate) fn doubts(
    sets: &[OrientationSet],
    network: &Network,
    ground: &Ground<'_>,
    locations: &Locations<'_>,
) -> Vec<Doubt> {
    let Some((first, others)) = sets.split_first() else { return Vec::new() };
    let is_rival = |other: &OrientationSet| other.strength >= RIVAL_STRENGTH * first.strength;
    let slim = network
        .faults
        .iter()
        .zip(&network.surfaces)
        .filter(|(fault, _)| fault.sheet.clumps() >= PLAIN_CLUMPS);
    let is_plain =
        network.share_of(slim.take(PLAIN_FAULTS).map(|(_, surface)| surface.events)) >= PLAIN_SHARE;
    let own = Vec::from_iter(network.having(|segment| segment.set == Some(0)));
    let Some(&(main, main_surface)) = own.first() else { return Vec::new() };
    let main_share = network.share_of([main_surface.events]);
    let bias_deg = main.bias_deg * f64::from(main_share >= FIRM_SHARE);
    let is_no_ellipsoid = |&&(fault, surface): &&(&Fault, &Surface)| {
        fault.sheet.clumps() >= NO_ELLIPSOID_CLUMPS || surface.length_km >= LONG_LAYERS * ground.layer_km
    };
    let events = |faults: &mut dyn Iterator<Item = &(&Fault, &Surface)>| {
        faults.map(|(_, surface)| surface.events).sum::<usize>()
    };
    let largest = locations.largest.map(|event| locations.position(event, ground.space));
    let is_away = |largest: Vector| own.iter().all(|(fault, _)| fault.sheet.lies_away_from(largest));
    let checks = [
        (Doubt::NearChance, first.chance_ratio < FIRM_CHANCE_RATIO),
        (Doubt::FewOnSegments, first.on_segments < FIRM_ON_SEGMENTS.max(network.share_of([FIRM_EVENTS]))),
        (
            Doubt::Unsteady,
            !is_plain && first.uncertainty_deg > FIRM_UNCERTAINTY_DEG && bias_deg <= FIRM_UNCERTAINTY_DEG,
        ),
        (Doubt::DepthErrors, bias_deg > FIRM_UNCERTAINTY_DEG),
        (Doubt::Rivalled, !is_plain && (first.share < FIRM_SHARE || others.iter().any(is_rival))),
        (
            Doubt::SmallClouds,
            main_share < FIRM_SHARE
                && 4 * events(&mut own.iter().filter(is_no_ellipsoid)) < events(&mut own.iter()),
        ),
        (Doubt::ShapeOfRegion, main.fills_region),
        (Doubt::AwayFromLargest, main_surface.is_large_among(network.events) && largest.is_some_and(is_away)),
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
