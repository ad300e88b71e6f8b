//! Allowing for what the making of a catalogue leaves in its magnitudes: zeros for "unknown", and odd spacings.

use std::borrow::Cow;

use seismetry_numeric::{Line, median};
use seismetry_quality::magnitude_counts;

use crate::Bins;
use crate::bins::tidy;

/// The values but for those at `positions`, which are in order.
pub(crate) fn without<'a>(values: &'a [f64], positions: &[usize]) -> Cow<'a, [f64]> {
    if positions.is_empty() {
        return Cow::Borrowed(values);
    }
    let mut positions = positions.iter().peekable();
    let kept = (0..values.len()).filter(|index| positions.next_if_eq(&index).is_none());
    kept.map(|index| values[index]).collect()
}

/// The bins of magnitudes that lie on a spacing much wider than `rounding`, the step of their last digit.
///
/// A formula such as 0.85 M + 0.15 turns tenths into steps of 0.085, which rounding then makes uneven. So the
/// spacing is fitted, as the slope of the commonest values against their numbers.
pub(crate) fn odd_spacing(magnitudes: &[f64], rounding: f64) -> Option<Bins> {
    /// A spacing shows in a few thousand magnitudes as well as in millions.
    const MOST_EXAMINED: usize = 20_000;
    /// With fewer to each value, gaps arise by chance.
    const LEAST_COUNT: usize = 3;
    const FEWEST_VALUES: usize = 5;
    const LEAST_SHARE: f64 = 0.95;
    let values = magnitude_counts(magnitudes.iter().step_by(magnitudes.len() / MOST_EXAMINED + 1));
    let &(mode, fullest) = values.iter().max_by_key(|value| value.1)?;
    let least_count = LEAST_COUNT.max(fullest / 50);
    let common: Vec<f64> =
        values.iter().filter(|value| value.1 >= least_count).map(|value| value.0).collect();
    let gaps: Vec<f64> = common.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let gap =
        median(&gaps).filter(|&gap| common.len() >= FEWEST_VALUES && gap > 1.9 * rounding.max(0.005))?;

    let mut number = 0.0;
    let mut numbered = vec![(number, common[0])];
    for (step, &value) in gaps.iter().zip(&common[1..]) {
        number += (step / gap).round();
        numbered.push((number, value));
    }
    let line = Line::fit(&numbered)?;
    let nearest = |magnitude: f64| line.at(((magnitude - line.intercept) / line.slope).round());
    let tolerance = rounding.clamp(0.001, line.slope.max(0.005) / 5.0);
    let count = |is_counted: &dyn Fn(f64) -> bool| -> f64 {
        values.iter().filter(|value| is_counted(value.0)).map(|value| value.1 as f64).sum()
    };
    let share = count(&|magnitude| (magnitude - nearest(magnitude)).abs() <= tolerance) / count(&|_| true);
    let bins = Bins::new(tidy((line.slope * 1e5).round() / 1e5)).ok()?;
    (share >= LEAST_SHARE).then(|| bins.through(mode))
}
