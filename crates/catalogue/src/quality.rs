use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::{Catalogue, Epicentres, Event, Warning};

/// In a smaller catalogue, round and repeated values may well be chance.
const FEWEST_EVENTS: usize = 5;

impl Catalogue {
    /// What could mislead an analysis: rounded coordinates, fixed or upside-down depths, zero standing in for
    /// a missing magnitude, and mixed magnitude types. [`Selection`](crate::Selection) reports repeated events.
    pub fn quality_warnings(&self) -> Vec<Warning> {
        let (depths, magnitudes) = (sorted(&self.depths_km), sorted(&self.magnitudes));
        let fixed = spikes(&depths, 0.05);
        let above = depths.partition_point(|&depth| depth < 0.0);
        let zeros = spikes(&magnitudes, 0.01).into_iter().find(|spike| spike.0 == 0.0);
        let warnings = [
            self.rounded_coordinates(),
            (!fixed.is_empty()).then(|| Warning::FixedDepths {
                events: fixed.iter().map(|spike| spike.1).sum(),
                depths_km: fixed.iter().map(|spike| spike.0).collect(),
            }),
            (2 * above > depths.len()).then_some(Warning::NegativeDepths { events: above }),
            zeros.map(|(_, events)| Warning::ZeroMagnitudes { events }),
            self.mixed_magnitude_types(),
        ];
        warnings.into_iter().flatten().collect()
    }

    /// The coarsest grid that holds a fifth of the epicentres. Chance puts a hundredth on one ten times too coarse.
    fn rounded_coordinates(&self) -> Option<Warning> {
        let (steps, unit): (&[f64], _) = match self.epicentres() {
            Epicentres::Geographic(_) => (&[1.0, 0.1, 0.01, 0.001], "°"),
            Epicentres::Planar(_) => (&[1.0, 0.1], " km"),
        };
        steps.iter().find_map(|&step| {
            let is_round = |value: &f64| (value / step - (value / step).round()).abs() < 1e-6;
            let events =
                self.events().filter(|event| event.epicentre().coordinates().iter().all(is_round)).count();
            (events >= FEWEST_EVENTS && 5 * events >= self.len()).then_some(Warning::RoundedCoordinates {
                step,
                unit,
                events,
            })
        })
    }

    fn mixed_magnitude_types(&self) -> Option<Warning> {
        let mut spellings = BTreeMap::new();
        self.events()
            .filter_map(Event::magnitude_type)
            .for_each(|name| *spellings.entry(name).or_insert(0) += 1);
        let mut types = BTreeMap::new();
        spellings
            .into_iter()
            .for_each(|(name, count)| *types.entry(name.to_lowercase()).or_insert(0) += count);
        (types.len() > 1).then_some(Warning::MixedMagnitudeTypes { types })
    }
}

fn sorted(values: &[f64]) -> Vec<f64> {
    let mut values: Vec<f64> =
        values.iter().filter(|value| !value.is_nan()).map(|value| value + 0.0).collect();
    values.par_sort_unstable_by(f64::total_cmp);
    values
}

/// Each value, with its count, that makes up `least_share` of all and is thrice as common as those beside it.
fn spikes(sorted: &[f64], least_share: f64) -> Vec<(f64, usize)> {
    let runs: Vec<&[f64]> = sorted.chunk_by(|a, b| a == b).collect();
    let count = |index: Option<usize>| index.and_then(|index| runs.get(index)).map_or(0, |run| run.len());
    let is_spike = |&(index, run): &(usize, &&[f64])| {
        run.len() >= FEWEST_EVENTS.max(3 * count(index.checked_sub(1)).max(count(Some(index + 1))))
            && run.len() as f64 >= least_share * sorted.len() as f64
    };
    runs.iter().enumerate().filter(is_spike).map(|(_, run)| (run[0], run.len())).collect()
}
