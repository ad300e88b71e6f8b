//! Epicentres that are rounded or stacked.
//!
//! One sort along a Z-order curve brings equal epicentres together and puts neighbours near each other, which
//! gives both the stacks and the usual distance between events.

use rayon::prelude::*;
use seismetry_numeric::{Interval, median};
use seismetry_spatial::{EARTH_RADIUS_KM, Epicentres};

use crate::grid::{STEPS_DEG, STEPS_KM, is_on_grid, rounding_step};
use crate::piles::is_pile;
use crate::{Artefact, Flaw};

/// The distinct epicentres of some events, which show the artefacts of their places.
#[derive(Clone, Debug)]
pub struct Sites<'a> {
    pub(crate) epicentres: Epicentres<'a>,
    /// The position on the curve, and the index of each event.
    order: Vec<(u64, usize)>,
    /// The first event at each epicentre.
    pub(crate) distinct: Vec<usize>,
}

/// The neighbourhood that the finest analyses look at.
const NEIGHBOURS: usize = 10;
/// Rounding finer than this share of that neighbourhood does no harm.
const HARMLESS_ROUNDING: f64 = 0.1;
/// A finer step is the usual precision of a catalogue.
const LEAST_NOTED_STEP_KM: f64 = 0.1;
/// Off a grid, repeats count once they are this share of the events.
const LEAST_REPEATED_SHARE: f64 = 0.05;
const LEAST_STACK_SHARE: f64 = 0.002;
const FEWEST_STACKED: usize = 8;
const KM_PER_DEGREE: f64 = EARTH_RADIUS_KM * std::f64::consts::PI / 180.0;

impl<'a> Sites<'a> {
    /// Sorts the epicentres.
    pub fn new(epicentres: Epicentres<'a>) -> Self {
        let indices = 0..epicentres.len();
        let coordinates = |index| epicentres.place(index).east_north();
        let spans = [0, 1].map(|axis| Interval::spanning(indices.clone().map(|i| coordinates(i)[axis])));
        let [east, north] = spans.map(|span| span.unwrap_or(Interval::new(0.0, 0.0)));
        let cells_per_unit = f64::from(u32::MAX) / east.width().max(north.width());
        let position = |index| {
            let [x, y] = coordinates(index);
            let cells = [x - east.low, y - north.low].map(|offset| (offset * cells_per_unit) as u32);
            (spread_bits(cells[0]) | spread_bits(cells[1]) << 1, index)
        };
        let mut order: Vec<_> = indices.into_par_iter().map(position).collect();
        order.par_sort_unstable();
        let distinct = order.chunk_by(|a, b| a.0 == b.0).map(|stack| stack[0].1).collect();
        Self { epicentres, order, distinct }
    }

    /// The usual distance to the tenth nearest other epicentre, roughly.
    pub(crate) fn spacing_km(&self) -> f64 {
        let runs = self.distinct.windows(NEIGHBOURS + 1).step_by(self.distinct.len() / 2000 + 1);
        let distances = runs.map(|run| self.distance_km(run[0], run[NEIGHBOURS]));
        median(&Vec::from_iter(distances)).unwrap_or(f64::INFINITY)
    }

    pub(crate) fn distance_km(&self, first: usize, second: usize) -> f64 {
        self.epicentres.place(first).distance_km(self.epicentres.place(second))
    }

    /// Rounding that is coarse for events so close together, and stacks of events at one place.
    pub fn epicentre_artefacts(&self) -> Vec<Artefact> {
        let rounded = self.rounded(
            HARMLESS_ROUNDING * self.spacing_km(),
            "is coarse for events so close together, and makes false lines to the north and the east",
        );
        let stacked = self.stacked(rounded.is_some());
        rounded.into_iter().chain(stacked).collect()
    }

    /// Rounding to 100 m or more, however far apart the events are.
    pub fn fine_rounding(&self) -> Option<Artefact> {
        self.rounded(LEAST_NOTED_STEP_KM, "makes false structure near that distance")
    }

    fn rounded(&self, least_step_km: f64, effect: &str) -> Option<Artefact> {
        let (steps, unit, km_per_unit): (&[f64], _, _) = match self.epicentres {
            Epicentres::Geographic(_) => (&STEPS_DEG, "°", KM_PER_DEGREE),
            Epicentres::Planar(_) => (&STEPS_KM, " km", 1.0),
        };
        let coordinates = |index| self.epicentres.place(index).east_north();
        let step = rounding_step(self.distinct.iter().map(|&index| coordinates(index)), steps)?;
        let step_km = Some(step * km_per_unit).filter(|&km| km >= least_step_km)?;
        let all = self.order.len();
        let events = (0..all).filter(|&index| is_on_grid(coordinates(index), step)).count();
        let shown = (step * 1e5).round() / 1e5;
        let message = format!("{events} epicentres are rounded to {shown}{unit}, which {effect}");
        Some(Artefact::new(Flaw::RoundedEpicentres { step, step_km }, events, all, message))
    }

    /// On a coarse grid most epicentres repeat, and only a stack that towers over its neighbours counts.
    fn stacked(&self, is_rounded: bool) -> Option<Artefact> {
        let stacks = Vec::from_iter(self.order.chunk_by(|a, b| a.0 == b.0));
        let all = self.order.len();
        let repeats_are_common =
            !is_rounded && (all - stacks.len()) as f64 >= LEAST_REPEATED_SHARE * all as f64;
        let towers = |index: usize| {
            let near = index.saturating_sub(NEIGHBOURS)..stacks.len().min(index + NEIGHBOURS + 1);
            let beside = near.filter(|&other| other != index).map(|other| stacks[other].len()).max();
            stacks[index].len() as f64 >= LEAST_STACK_SHARE * all as f64
                && is_pile(stacks[index].len(), beside.unwrap_or(0))
        };
        let counted = (0..stacks.len()).filter(|&index| stacks[index].len() > 1);
        let counted =
            Vec::from_iter(counted.filter(|&index| repeats_are_common || towers(index)).map(|i| stacks[i]));
        let repeats = Vec::from_iter(counted.iter().flat_map(|stack| stack[1..].iter().map(|entry| entry.1)));
        let message = format!(
            "{} events have exactly the epicentre of another, up to {} in one place; they are repeaters or \
             repeated rows, or their places are rounded or were not found one by one",
            repeats.len(),
            counted.iter().map(|stack| stack.len()).max()?,
        );
        let events = repeats.len();
        (events >= FEWEST_STACKED)
            .then(|| Artefact::new(Flaw::StackedEpicentres(repeats), events, all, message))
    }
}

/// Puts a zero before each bit.
fn spread_bits(cell: u32) -> u64 {
    // Ones and zeros by turns, in runs of `shift`: 0x0000_ffff_0000_ffff, and so on down to 0x5555….
    let mask = |shift: u32| u64::MAX / ((1 << shift) + 1);
    [16, 8, 4, 2, 1].into_iter().fold(cell.into(), |bits: u64, shift| (bits | bits << shift) & mask(shift))
}
