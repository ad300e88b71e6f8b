//! Epicentres far from all the others, as after a lost minus sign or with zeros for a missing place.
//!
//! Real seismicity thins out gradually, so distance alone says nothing. What marks a stray is the void that parts it
//! from every other event. A lone earthquake beside a tight cluster is such a one too: it spoils a window drawn round the
//! events, but is no blunder.

use rayon::prelude::*;
use seismetry_numeric::{counted, median, significant};
use seismetry_spatial::{Epicentres, LatLon, Place, Vector};

use crate::depths::FEWEST_IN_A_ZONE;
use crate::{Artefact, Flaw};

/// Strays are this many times as far from the middle as the farthest of the other events.
const VOID: f64 = 5.0;
/// Beyond a void, a larger share of the events is a second zone, however few they are.
const MOST_STRAY_SHARE: f64 = 0.1;
/// Fewer places have no extent to speak of.
const FEWEST_OTHERS: usize = 10;
/// A network that outlines a cluster does not see this far beyond it.
const BEYOND_ANY_NETWORK_KM: f64 = 1_000.0;
/// So many events show where the middle is.
const SAMPLE: usize = 2_000;

/// The events beyond a void, unless they outline a zone of their own.
///
/// Many can be strays if they share a few places, or if a sign or a swap would bring them back.
pub fn stray_epicentres(epicentres: Epicentres<'_>) -> Option<Artefact> {
    find(epicentres, 0.0)
}

/// Those of the [`stray_epicentres`] that must be blunders: a sign or a swap would bring them back, or they lie
/// beyond the reach of any network.
pub fn misplaced_epicentres(epicentres: Epicentres<'_>) -> Option<Artefact> {
    find(epicentres, BEYOND_ANY_NETWORK_KM)
}

/// Strays that are nearer than `least_km` count only if they can be mended.
fn find(epicentres: Epicentres<'_>, least_km: f64) -> Option<Artefact> {
    let (all, position) = (epicentres.len(), |place: Place| place.position_km(0.0));
    let sample =
        Vec::from_iter((0..all).step_by(all / SAMPLE + 1).map(|index| position(epicentres.place(index))));
    let middle_of = |axis: usize| median(&Vec::from_iter(sample.iter().map(|at| at.0[axis]))).unwrap_or(0.0);
    let middle = Vector([0, 1, 2].map(middle_of));
    let distance_km = |place: Place| (position(place) - middle).length();
    let by_distance = (0..all).into_par_iter().map(|index| (distance_km(epicentres.place(index)), index));
    let mut by_distance: Vec<(f64, usize)> = by_distance.collect();

    let last_sure = all.checked_sub(1 + (MOST_STRAY_SHARE * all as f64) as usize)?;
    let nearer = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    by_distance.select_nth_unstable_by(last_sure, nearer);
    by_distance[last_sure..].sort_unstable_by(nearer);
    let is_void = |&last: &usize| by_distance[last + 1].0 > VOID * by_distance[last].0;
    let is_mended = |index: usize, last: usize| {
        mended(epicentres.place(index)).any(|place| distance_km(place) <= 2.0 * by_distance[last].0)
    };
    let are_strays = |&last: &usize| {
        let unexplained = by_distance[last + 1..].iter().filter(|event| !is_mended(event.1, last));
        distinct(unexplained, FEWEST_IN_A_ZONE) < FEWEST_IN_A_ZONE
            && distinct(by_distance[..=last].iter(), FEWEST_OTHERS) == FEWEST_OTHERS
    };
    let last = (last_sure..all - 1).filter(is_void).find(are_strays)?;
    let beyond =
        by_distance[last + 1..].iter().filter(|&&(km, index)| km >= least_km || is_mended(index, last));
    let mut strays = Vec::from_iter(beyond.map(|event| event.1));

    let farthest = epicentres.place(*strays.last()?);
    let [first, second] = farthest.coordinates();
    let place = match farthest {
        Place::Planar(_) => format!("x = {first} km, y = {second} km"),
        _ => format!("latitude {first}, longitude {second}"),
    };
    let cause = if is_mended(*strays.last()?, last) { ", as if by a wrong sign or a swap" } else { "" };
    strays.sort_unstable();
    let (events, apart_km) = (strays.len(), farthest.distance_km(epicentres.place(by_distance[0].1)));
    let message = format!(
        "{} far from all the others, {} {place}, some {} km away{cause}",
        counted(events, "epicentre lies", "epicentres lie"),
        if events == 1 { "at" } else { "as far as" },
        significant(apart_km, 2),
    );
    Some(Artefact::new(Flaw::StrayEpicentres(strays), events, all, message))
}

/// Where a place would be with a sign restored, or with its latitude and longitude swapped.
fn mended(place: Place) -> impl Iterator<Item = Place> {
    let [north, east] = place.coordinates();
    let guesses = [(-north, east), (north, -east), (-north, -east), (east, north)].into_iter();
    let guesses = guesses.filter(move |_| !matches!(place, Place::Planar(_)));
    guesses.filter_map(|(north, east)| LatLon::new(north, east).ok().map(Place::from))
}

/// The number of different distances, up to `most`.
fn distinct<'a>(events: impl Iterator<Item = &'a (f64, usize)>, most: usize) -> usize {
    let mut seen = Vec::new();
    for &(km, _) in events {
        if seen.len() < most && !seen.contains(&km) {
            seen.push(km);
        }
    }
    seen.len()
}
