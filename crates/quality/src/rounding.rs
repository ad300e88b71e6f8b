//! How coarsely each value of a coordinate was written.
//!
//! Rounding shows as values that repeat. Catalogues mix precisions, so each value gets its own cell:
//! whole kilometres stand out among depths in tenths, and recur at even steps. A value that stands
//! out with no such company is a default, like a depth fixed at 10 km.

use rayon::prelude::*;

use crate::piles::{beside, sorted, tally};

/// What is known of one distinct value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Written {
    /// The width of the interval that was rounded to it, or zero if it looks exact.
    pub cell: f64,
    /// It is far more common than the values next to it.
    pub stands_out: bool,
    /// Values as common recur at even steps from it.
    pub on_lattice: bool,
}

/// The values of a coordinate that repeat, in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Rounding(Vec<(f64, Written)>);

/// Fewer repeats than this happen by chance.
const LEAST_REPEATS: usize = 3;
/// Counts within this factor of each other are alike.
const ALIKE: usize = 3;
/// To stand out, a value needs this many events, and this many times those of either neighbour. That is a lower
/// bar than a fixed depth has to pass, since passing over a few sound values costs little.
const LEAST_SPIKE: usize = 10;
const SPIKE_FACTOR: usize = 4;
/// Of the three steps to each side, this many must hold a value as common.
const LEAST_LATTICE_STEPS: usize = 3;
/// As a share of the step. Whole minutes that are written with three decimals are this uneven.
const LATTICE_SLACK: f64 = 0.07;

impl Rounding {
    /// Judges the values of one coordinate, in any order.
    pub fn of(values: Vec<f64>) -> Self {
        let tally = tally(&sorted(values));
        let repeated = (0..tally.len()).into_par_iter().filter(|&index| tally[index].1 >= LEAST_REPEATS);
        Self(repeated.map(|index| (tally[index].0, judge(&tally, index))).collect())
    }

    /// What is known of one of the values.
    pub fn at(&self, value: f64) -> Written {
        let first = self.0.partition_point(|entry| entry.0 < value);
        self.0.get(first).filter(|entry| entry.0 == value).map(|entry| entry.1).unwrap_or_default()
    }
}

fn judge(tally: &[(f64, usize)], index: usize) -> Written {
    let (value, count) = tally[index];
    let gap_to_count = |least: usize| {
        let below = tally[..index].iter().rfind(|other| other.1 >= least);
        let above = tally[index + 1..].iter().find(|other| other.1 >= least);
        below.into_iter().chain(above).map(|other| (other.0 - value).abs()).reduce(f64::min)
    };
    let alike = count.div_ceil(ALIKE);
    let is_lattice = |&step: &f64| {
        let is_taken = |steps: &f64| {
            let middle = value + steps * step;
            let from = tally.partition_point(|other| other.0 < middle - LATTICE_SLACK * step);
            let mut near = tally[from..].iter().take_while(|other| other.0 <= middle + LATTICE_SLACK * step);
            near.any(|other| other.1 >= alike)
        };
        [-3.0, -2.0, -1.0, 1.0, 2.0, 3.0].into_iter().filter(is_taken).count() >= LEAST_LATTICE_STEPS
    };
    // A coarser lattice needs a count that chance cannot give.
    let lattice_step = gap_to_count(alike).filter(|_| count >= LEAST_SPIKE).filter(is_lattice);
    Written {
        cell: lattice_step.or_else(|| gap_to_count(1)).unwrap_or(0.0),
        stands_out: count >= LEAST_SPIKE && count >= SPIKE_FACTOR * beside(tally, index),
        on_lattice: lattice_step.is_some(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tenths() -> Vec<f64> {
        (0..1000).map(|index| f64::from(index % 200) / 10.0).collect()
    }

    #[test]
    fn each_precision_of_a_mixture_gets_its_own_cell() {
        let wholes = (0..1000).map(|index| f64::from(index % 20));
        let rounding = Rounding::of(wholes.chain(tenths()).collect());
        assert_eq!(rounding.at(7.0), Written { cell: 1.0, stands_out: true, on_lattice: true });
        assert!((rounding.at(7.3).cell - 0.1).abs() < 1e-9 && !rounding.at(7.3).stands_out);
    }

    #[test]
    fn a_default_stands_out_alone() {
        let written = Rounding::of([tenths(), vec![10.0; 60]].concat()).at(10.0);
        assert!(written.stands_out && !written.on_lattice);
    }

    #[test]
    fn values_that_never_repeat_are_exact() {
        assert_eq!(Rounding::of((0..100).map(f64::from).collect()).at(5.0), Written::default());
    }
}
