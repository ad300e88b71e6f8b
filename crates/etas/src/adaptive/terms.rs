//! The coefficients that turn an event's features into its effect on the rate.
//!
//! The core and the refined model are both of this shape, so one set of loops serves both. A gradient has it too.

use std::iter::once;

use serde::{Deserialize, Serialize};

use super::features::FEATURES;
use super::hindsight::MAPS;
use super::lanes::LANES;
use super::map::TRENDS;

/// A coefficient for each feature.
pub(super) type ByFeature<T> = [T; FEATURES];

/// The kernels of a finished model.
pub(super) const KERNELS: usize = 2;
/// A logarithm that stands for a rate of nothing.
pub(super) const LN_NOTHING: f64 = -100.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Terms<T> {
    /// r: the rate of each exponential decay.
    pub(super) decays_per_day: [T; LANES],
    /// Indexed by the constants below.
    pub(super) background: [T; STEADY],
    /// The growth of ln of the background with Δ, and with each trend.
    pub(super) level: [T; 1 + TRENDS],
    /// ln of the days for which the network is blind after an event.
    pub(super) blind_days: ByFeature<T>,
    /// The log odds that an event in that time is missed.
    pub(super) blind_odds: ByFeature<T>,
    pub(super) kernels: Vec<Kernel<T>>,
}

/// ln of the uniform background, per km² and day.
pub(super) const UNIFORM: usize = 0;
/// ln of the uniform rate that the map starts from, and that its first events soon outweigh.
pub(super) const BLANK_MAP: usize = 1;
/// ln of the mean rate of the first map in hindsight. A finished model has none of them.
pub(super) const HINDSIGHT: usize = 2;
pub(super) const STEADY: usize = HINDSIGHT + MAPS;
/// The place of Δ in the level. The offspring of unseen events pass for background.
pub(super) const ORPHANS: usize = 0;

/// One of the kernels that each event puts on the map.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Kernel<T> {
    /// ln A: the events per day that each decay starts from, and last the weight in the map.
    pub(super) rates: ByFeature<[T; LANES]>,
    /// ln s, in km², before the least width is added.
    pub(super) width: ByFeature<T>,
    /// ln ρ.
    pub(super) tail: ByFeature<T>,
}

impl<T: Copy + Default> Terms<T> {
    pub(super) fn zeros(kernels: usize) -> Self {
        Self { kernels: vec![Kernel::default(); kernels], ..Self::default() }
    }

    /// All the numbers, in a fixed order.
    pub(super) fn flat(&self) -> Vec<T> {
        let own =
            [&self.decays_per_day[..], &self.background, &self.level, &self.blind_days, &self.blind_odds];
        let kernels = self.kernels.iter().flat_map(|k| [k.rates.as_flattened(), &k.width, &k.tail]);
        Vec::from_iter(own.into_iter().chain(kernels)).concat()
    }

    /// The inverse of [`flat`](Self::flat).
    pub(super) fn from_flat(kernels: usize, mut numbers: impl Iterator<Item = T>) -> Self {
        let mut terms = Self::zeros(kernels);
        let Self { decays_per_day, background, level, blind_days, blind_odds, kernels } = &mut terms;
        let own = once(&mut decays_per_day[..]).chain([&mut background[..], level, blind_days, blind_odds]);
        let kernels =
            kernels.iter_mut().flat_map(|k| [k.rates.as_flattened_mut(), &mut k.width, &mut k.tail]);
        own.chain(kernels).flatten().zip(&mut numbers).for_each(|(slot, number)| *slot = number);
        terms
    }
}

impl Terms<f32> {
    /// The mean of each steady part of the background, per km² and day.
    pub(super) fn steady(&self) -> [f32; STEADY] {
        self.background.map(|log| if f64::from(log) > LN_NOTHING { log.exp() } else { 0.0 })
    }
}

impl Terms<f64> {
    /// In the precision of the loops.
    pub(super) fn single(&self) -> Terms<f32> {
        Terms::from_flat(self.kernels.len(), self.flat().into_iter().map(|number| number as f32))
    }
}
