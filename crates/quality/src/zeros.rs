//! Magnitudes of 0 that stand for "unknown".

use seismetry_numeric::counts;

use crate::{Artefact, Flaw};

/// It covers magnitudes that were once stored in single precision.
const SLACK: f64 = 1e-6;

/// The positions of the magnitudes of exactly 0 that stand for "unknown", in order.
///
/// Zeros are suspect if they are five or more, and over three times as common as the law and any magnitude
/// near 0 allow. As many as those neighbours suggest are then taken for real, evenly spread, so that no hole
/// is left in a catalogue that reaches below 0.
pub fn unknown_zeros(magnitudes: &[f64]) -> Vec<usize> {
    const FEWEST: usize = 5;
    /// Wide enough to hold the next bin on each side, for bins of up to 0.5.
    const NEAR: f64 = 0.5 + SLACK;
    let zeros: Vec<usize> = (0..magnitudes.len()).filter(|&index| magnitudes[index] == 0.0).collect();
    let is_whole = || magnitudes.iter().all(|magnitude| magnitude.fract() == 0.0);
    if zeros.len() < FEWEST || is_whole() {
        return Vec::new();
    }
    let mut near = magnitude_counts(magnitudes.iter().filter(|&&m| m != 0.0 && m.abs() < NEAR));
    // Where detection fades towards 0, the farther neighbours are many times commoner than the next.
    if near.iter().any(|neighbour| (neighbour.0 - 0.1).abs() < SLACK) {
        near.retain(|neighbour| neighbour.0.abs() < 0.1 + SLACK);
    }
    // A magnitude m above 0 may be 10^(b m) times rarer than 0, and one below 0 no rarer if it is complete.
    let at_zero = |&(magnitude, count): &(f64, usize)| count as f64 * 10_f64.powf(magnitude);
    if near.iter().any(|neighbour| zeros.len() as f64 <= 3.0 * at_zero(neighbour)) {
        return Vec::new();
    }
    let above = near.partition_point(|neighbour| neighbour.0 < 0.0);
    let real = match (near[..above].last(), near.get(above)) {
        (Some(below), Some(above)) => (below.1 * above.1).isqrt().min(zeros.len()),
        _ => 0,
    };
    let is_unknown = |&rank: &usize| rank * real / zeros.len() == (rank + 1) * real / zeros.len();
    (0..zeros.len()).filter(is_unknown).map(|rank| zeros[rank]).collect()
}

/// The [`unknown_zeros`] as an artefact, if there are any.
pub fn zero_magnitudes(magnitudes: &[f64]) -> Option<Artefact> {
    let events = unknown_zeros(magnitudes).len();
    let message = format!("{events} events have magnitude exactly 0, which probably stands for no magnitude");
    (events > 0).then(|| Artefact::new(Flaw::ZeroMagnitudes, events, magnitudes.len(), message))
}

/// Each magnitude with the number of times that it occurs, in order.
pub fn magnitude_counts<'a>(magnitudes: impl Iterator<Item = &'a f64>) -> Vec<(f64, usize)> {
    /// Values are told apart to five decimals, which single precision keeps.
    const SCALE: f64 = 1e5;
    let scaled = counts(magnitudes.map(|magnitude| (magnitude * SCALE).round() as i64));
    scaled.into_iter().map(|(value, count)| (value as f64 / SCALE, count)).collect()
}
