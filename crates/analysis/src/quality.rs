//! From a catalogue to the plain slices in which `seismetry_quality` finds artefacts.

use std::cell::LazyCell;
use std::sync::OnceLock;

use rayon::prelude::*;
use seismetry_catalogue::{Catalogue, Event};
use seismetry_quality::{self as quality, Artefact, Aspect, Measured, Sites};

/// The artefacts of each kind that have been looked for in a sample, since every section of a report asks again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Known {
    depths: Found,
    epicentres: Found,
    repeats: Found,
    times: Found,
    magnitudes: Found,
    fine_rounding: Found,
}

type Found = OnceLock<Vec<Artefact>>;

impl Known {
    /// The artefacts in these aspects of `catalogue`, which must be the same at each call.
    pub(crate) fn artefacts(&self, catalogue: &Catalogue, aspects: &[Aspect]) -> Vec<Artefact> {
        let wants = |aspect| aspects.contains(&aspect);
        let of_places = || {
            let sites = LazyCell::new(|| Sites::new(catalogue.epicentres()));
            // It takes next to no time while the sites are at hand.
            recall(wants(Aspect::Epicentres), &self.fine_rounding, || Vec::from_iter(sites.fine_rounding()));
            [
                recall(wants(Aspect::Depths), &self.depths, || sites.depth_artefacts(&depths_km(catalogue))),
                recall(wants(Aspect::Epicentres), &self.epicentres, || sites.epicentre_artefacts()),
            ]
        };
        let of_history = || {
            let timed = LazyCell::new(|| in_time_order(catalogue));
            let times = LazyCell::new(|| Vec::from_iter(timed.iter().map(|entry| entry.0)));
            let repeats = || Vec::from_iter(quality::repeated_solutions(&times));
            let changes = || quality::magnitude_artefacts(&Vec::from_iter(timed.iter().filter_map(measured)));
            [
                recall(wants(Aspect::Times) || wants(Aspect::Magnitudes), &self.repeats, repeats),
                recall(wants(Aspect::Times), &self.times, || quality::time_artefacts(&times)),
                recall(wants(Aspect::Magnitudes), &self.magnitudes, changes),
            ]
        };
        let (of_places, of_history) = rayon::join(of_places, of_history);
        of_places.into_iter().chain(of_history).flatten().cloned().collect()
    }

    /// What is worth knowing of `catalogue`, though no analysis is held back for it.
    pub(crate) fn slight_artefacts(&self, catalogue: &Catalogue) -> Vec<Artefact> {
        let rounding = || Vec::from_iter(Sites::new(catalogue.epicentres()).fine_rounding());
        let others = [
            quality::negative_depths(&depths_km(catalogue)),
            quality::zero_magnitudes(&Vec::from_iter(catalogue.events().filter_map(Event::magnitude))),
            quality::mixed_magnitude_types(catalogue.events().filter_map(Event::magnitude_type)),
        ];
        let rounding = recall(true, &self.fine_rounding, rounding);
        rounding.iter().cloned().chain(others.into_iter().flatten()).collect()
    }
}

fn recall(is_wanted: bool, known: &Found, find: impl FnOnce() -> Vec<Artefact>) -> &[Artefact] {
    if !is_wanted {
        return &[];
    }
    // Not under the lock: a thread that waits within `find` takes up other work, which may ask for the same.
    known.get().unwrap_or_else(|| {
        let found = find();
        known.get_or_init(|| found)
    })
}

pub(crate) fn depths_km(catalogue: &Catalogue) -> Vec<f64> {
    catalogue.events().map(|event| event.depth_km().unwrap_or(f64::NAN)).collect()
}

/// The events that have a time, each after it in microseconds, from first to last.
fn in_time_order(catalogue: &Catalogue) -> Vec<(i64, Event<'_>)> {
    let mut timed =
        Vec::from_iter(catalogue.events().filter_map(|event| Some((event.time()?.unix_micros(), event))));
    if !timed.is_sorted_by_key(|entry| entry.0) {
        timed.par_sort_by_key(|entry| entry.0);
    }
    timed
}

fn measured<'a>(&(unix_micros, event): &(i64, Event<'a>)) -> Option<Measured<'a>> {
    Some(Measured { unix_micros, mag: event.magnitude()?, kind: event.magnitude_type() })
}
