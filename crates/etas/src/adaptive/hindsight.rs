//! The background as all the targets show it, later ones too. It serves only to measure the core's parameters.
//!
//! A map from earlier events alone is rough, and a fit makes up for that with a long tail of aftershocks, which is one
//! more way to put events where others have been. So the core is measured on the best map there is:
//!
//! ```text
//! u(x) = Σ φ K(x - xᵢ; Rᵢ) / Σ φ F        K = 3/(π R²) · (1 - r²/R²)²  within R
//! ```
//!
//! φ is an event's background probability, F the mass of its kernel in the window, and R the distance to its 8th or
//! its 31st neighbour, which gives two maps for the fit to mix. An event is left out of the map at its own place.

use std::array::from_fn;
use std::f64::consts::PI;

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use seismetry_spatial::Point;

use super::draw::spread;
use super::map::weight_in_map;
use super::neighbours::{NEIGHBOURS, Record, nearest_earlier};
use super::scene::Scene;
use crate::EtasEvent;
use crate::fit::exposure::boundary_nodes;

pub(super) const MAPS: usize = 2;
const NTH_NEAREST: [usize; MAPS] = [8, NEIGHBOURS - 1];

pub(super) struct Hindsight {
    /// Each target, and the index of its place. Events at one place share a kernel.
    targets: Vec<(u32, u32)>,
    kernels: Vec<Option<Kernel>>,
    events: usize,
    area_km2: f64,
}

/// Most places in a burst have none, and the others stand in for them. So neighbours are mostly background.
struct Kernel {
    stands_for: f64,
    radii_km2: [f64; MAPS],
    masses: [f64; MAPS],
    /// The places within the larger radius, and their squared distances.
    reached: Vec<(u32, f32)>,
}

impl Hindsight {
    pub(super) fn new(scene: &Scene<'_>) -> Self {
        let place_of = |event: u32| {
            let Point { x_km, y_km } = scene.history.events[event as usize].point;
            [x_km, y_km]
        };
        let mut by_place = scene.targets.clone();
        by_place.par_sort_by(|&a, &b| place_of(a).partial_cmp(&place_of(b)).expect("coordinates are finite"));
        let (mut targets, mut places, mut chosen) = (Vec::new(), Vec::new(), Vec::new());
        for (index, same) in (0..).zip(by_place.chunk_by(|&a, &b| place_of(a) == place_of(b))) {
            targets.extend(same.iter().map(|&event| (event, index)));
            places.push(GeomWithData::new(place_of(same[0]), index));
            let weights = same
                .iter()
                .map(|&event| weight_in_map(&scene.features[event as usize], &scene.edges[event as usize]));
            let chance = (4.0 * weights.sum::<f64>()).min(1.0);
            let event = scene.history.events[same[0] as usize];
            chosen.push(
                (spread(same[0]) < chance).then_some((EtasEvent { time_days: 0.0, ..event }, 1.0 / chance)),
            );
        }
        let (neighbours, places) = rayon::join(
            || Record::new(&Vec::from_iter(chosen.iter().flatten().map(|chosen| chosen.0))),
            || RTree::bulk_load(places),
        );

        let (rings, area_km2) = (scene.window.rings(), scene.window.area_km2());
        let kernel = |(event, stands_for): (EtasEvent, f64)| {
            let near = nearest_earlier(&EtasEvent { time_days: 1.0, ..event }, &[&neighbours]);
            // On a grid of rounded epicentres, it reaches over two steps at least.
            let radii_km2 = NTH_NEAREST.map(|nth| {
                near.get(nth).map_or(area_km2, |found| found.0).max(16.0 * scene.scales.narrowest_km2)
            });
            let boundary = boundary_nodes(event.point, &rings);
            let mass = |radius_km2: f64| {
                boundary
                    .iter()
                    .map(|(km2, turn)| turn * (1.0 - (1.0 - km2 / radius_km2).max(0.0).powi(3)))
                    .sum()
            };
            let place = [event.point.x_km, event.point.y_km];
            let reached = places.locate_within_distance(place, radii_km2[0].max(radii_km2[1])).map(|other| {
                (
                    other.data,
                    ((other.geom()[0] - place[0]).powi(2) + (other.geom()[1] - place[1]).powi(2)) as f32,
                )
            });
            Kernel { stands_for, radii_km2, masses: radii_km2.map(mass), reached: reached.collect() }
        };
        let kernels = chosen.into_par_iter().map(|chosen| chosen.map(kernel)).collect();
        Self { targets, kernels, events: scene.features.len(), area_km2 }
    }

    /// Each map at each event that is a target, over its mean in the window, given every target's φ.
    pub(super) fn maps(&self, probability: impl Fn(usize) -> f64) -> Vec<[f32; MAPS]> {
        let probabilities =
            Vec::from_iter(self.targets.iter().map(|&(event, _)| probability(event as usize)));
        let mut weights = vec![0.0; self.kernels.len()];
        self.targets.iter().zip(&probabilities).for_each(|(&(_, place), own)| weights[place as usize] += own);

        let (mut sums, mut masses) = (vec![[0.0; MAPS]; self.kernels.len()], [f64::MIN_POSITIVE; MAPS]);
        for (kernel, weight) in self.kernels.iter().zip(weights) {
            let Some(kernel) = kernel else { continue };
            let (peaks, per_km2) = (kernel.peaks(weight), kernel.radii_km2.map(f64::recip));
            for &(place, km2) in &kernel.reached {
                for map in 0..MAPS {
                    sums[place as usize][map] +=
                        peaks[map] * (1.0 - f64::from(km2) * per_km2[map]).max(0.0).powi(2);
                }
            }
            (0..MAPS).for_each(|map| masses[map] += weight * kernel.stands_for * kernel.masses[map]);
        }
        let mut maps = vec![[0.0; MAPS]; self.events];
        for (&(event, place), probability) in self.targets.iter().zip(probabilities) {
            let own =
                self.kernels[place as usize].as_ref().map_or([0.0; MAPS], |kernel| kernel.peaks(probability));
            maps[event as usize] = from_fn(|map| {
                ((sums[place as usize][map] - own[map]).max(0.0) * self.area_km2 / masses[map]) as f32
            });
        }
        maps
    }
}

impl Kernel {
    fn peaks(&self, weight: f64) -> [f64; MAPS] {
        self.radii_km2.map(|km2| 3.0 * weight * self.stands_for / (PI * km2))
    }
}
