//! Depths that are outlying, fixed, rounded or upside down.

use seismetry_numeric::{Interval, counted, median, significant};

use crate::grid::{STEPS_KM, is_on_grid, rounding_step};
use crate::piles::{LEAST_FIXED_SHARE, sorted};
use crate::{Artefact, FixedDepths, Flaw, Sites};

/// Fewer depths have no tails to speak of.
const FEWEST_FOR_OUTLIERS: usize = 20;
/// Fewer events far from the rest do not outline a zone of their own.
pub(crate) const FEWEST_IN_A_ZONE: usize = 15;

impl Sites<'_> {
    /// Outlying, fixed and rounded depths. `depths_km` are in the order of the epicentres.
    pub fn depth_artefacts(&self, depths_km: &[f64]) -> Vec<Artefact> {
        let depths_km = &depths_km[..depths_km.len().min(self.epicentres.len())];
        // A stack of events at one hypocentre is no sign of a fixed depth, so each epicentre counts once.
        let mut sorted =
            sorted(self.distinct.iter().filter_map(|&index| depths_km.get(index).copied()).collect());
        let fixed_km = Vec::from_iter(FixedDepths::among(&sorted).piles.iter().map(|pile| pile.0));
        let fixed = fixed(depths_km, &fixed_km);
        sorted.retain(|km| !fixed_km.contains(km));
        if sorted.len() < FEWEST_FOR_OUTLIERS || fixed.as_ref().is_some_and(Artefact::spoils_all_depths) {
            return Vec::from_iter(fixed);
        }
        let bulk_km = Interval::new(sorted[sorted.len() / 20], sorted[sorted.len() - 1 - sorted.len() / 20]);
        let scale_km = self.spacing_km().min(bulk_km.width() / 5.0);
        let found = [self.outliers(depths_km, bulk_km), fixed, rounded(depths_km, &sorted, scale_km)];
        found.into_iter().flatten().collect()
    }

    /// Events further from the middle nine tenths than twice their range, unless they outline a zone of their own.
    fn outliers(&self, depths_km: &[f64], bulk_km: Interval) -> Option<Artefact> {
        let margin_km = (2.0 * bulk_km.width()).max(bulk_km.high.abs()).max(1.0);
        let beyond = |is_beyond: &dyn Fn(f64) -> bool| {
            let side = Vec::from_iter((0..depths_km.len()).filter(|&index| is_beyond(depths_km[index])));
            if self.is_a_zone(&side, depths_km) { Vec::new() } else { side }
        };
        let mut outliers = beyond(&|km| km > bulk_km.high + margin_km);
        outliers.extend(beyond(&|km| km < bulk_km.low - margin_km));
        let farthest_km =
            outliers.iter().map(|&index| depths_km[index]).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
        outliers.sort_unstable();
        let events = outliers.len();
        let [farthest, top, bottom] = [farthest_km, bulk_km.low, bulk_km.high].map(|km| significant(km, 2));
        let message = format!(
            "{} outlying depths, as far as {farthest} km, where nine in ten lie from {top} to {bottom} km; they may be \
             mislocated, or a small zone of their own",
            counted(events, "event has", "events have"),
        );
        Some(Artefact::new(Flaw::DepthOutliers(outliers), events, self.epicentres.len(), message))
    }

    /// In a slab or a deep nest, an event's neighbours on the map have about its depth. Blunders have any depth, or
    /// the very same.
    fn is_a_zone(&self, events: &[usize], depths_km: &[f64]) -> bool {
        const EVENTS_TRIED: usize = 500;
        const USUAL_MISMATCH: f64 = 0.15;
        let tried = events.iter().copied().step_by(events.len().div_ceil(EVENTS_TRIED).max(1));
        let mismatch = |event: usize| {
            let others = tried.clone().filter(|&other| other != event);
            let distances = others.map(|other| (self.distance_km(event, other), other));
            let (_, nearest) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(((depths_km[nearest] - depths_km[event]) / depths_km[event]).abs())
        };
        let usual = median(&Vec::from_iter(tried.clone().filter_map(mismatch)));
        events.len() >= FEWEST_IN_A_ZONE && usual.is_some_and(|usual| usual > 0.0 && usual < USUAL_MISMATCH)
    }
}

/// Whether most depths are negative, as heights would be.
pub fn negative_depths(depths_km: &[f64]) -> Option<Artefact> {
    let (events, all) = count(depths_km, |km| km < 0.0);
    let message =
        format!("most depths ({events}) are negative; depth is positive down, so these may be heights");
    (2 * events > all).then(|| Artefact::new(Flaw::NegativeDepths, events, all, message))
}

fn fixed(depths_km: &[f64], fixed_km: &[f64]) -> Option<Artefact> {
    let (events, all) = count(depths_km, |km| fixed_km.contains(&km));
    let named: Vec<String> = fixed_km.iter().take(4).map(f64::to_string).collect();
    let (others, or_rounded) = match fixed_km.len() > named.len() {
        true => (" or at a few other depths", ", or rounded more coarsely than the rest"),
        false => ("", ""),
    };
    let message = format!(
        "{events} of {all} events lie at exactly {} km{others}, so their depths were probably fixed{or_rounded}",
        named.join(", "),
    );
    (events > 0 && events as f64 >= LEAST_FIXED_SHARE * all as f64)
        .then(|| Artefact::new(Flaw::FixedDepths(fixed_km.to_vec()), events, all, message))
}

/// Rounding counts if its step is at least a quarter of `scale_km`.
fn rounded(depths_km: &[f64], free_km: &[f64], scale_km: f64) -> Option<Artefact> {
    let step_km =
        rounding_step(free_km.iter().map(|&km| [km]), &STEPS_KM).filter(|step| 4.0 * step >= scale_km)?;
    let (events, all) = count(depths_km, |km| is_on_grid([km], step_km));
    let message = format!(
        "depths are rounded to {step_km} km, which is coarse for events so close together, and makes false level planes"
    );
    Some(Artefact::new(Flaw::RoundedDepths(step_km), events, all, message))
}

/// The number of depths that meet `condition`, and of all that are known.
fn count(depths_km: &[f64], condition: impl Fn(f64) -> bool) -> (usize, usize) {
    let known = depths_km.iter().filter(|km| !km.is_nan());
    known.fold((0, 0), |(met, all), &km| (met + usize::from(condition(km)), all + 1))
}
