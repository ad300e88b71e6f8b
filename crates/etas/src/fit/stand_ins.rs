//! Choosing sixteen events to stand in for thirty-two.
//!
//! The stand-ins get weights such that every quadratic in place, time and magnitude has the same weighted
//! sum over them as over all. So a kernel that is smooth across the events is summed with an error of third
//! order. The weights take a random walk that keeps those sums, and each step goes on until one more weight
//! is zero. Its direction is drawn so that no weight changes on average. So the error that remains has a
//! mean of zero for any kernel, and the errors of different groups cancel.
//!
//! This is the flight phase of the cube method of balanced sampling (Deville & Tillé 2004).

use std::array::from_fn;

use rand::RngExt;
use seismetry_numeric::Stream;
use seismetry_spatial::tree::Bounds;

use super::pairs::LANES;

/// East, north, magnitude and time.
pub(super) const AXES: usize = 4;
const CANDIDATES: usize = 2 * LANES;
/// The fifteen terms of a quadratic in four variables, and the cube of time.
const SUMS: usize = LANES;
/// A coefficient this small is rounding error, as when all magnitudes are equal.
const NEGLIGIBLE: f64 = 1e-10;

/// An event that may stand in for others.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) event: u32,
    pub(super) position: [f64; AXES],
    /// What it triggers far away, in any unit.
    pub(super) strength: f64,
    /// The number of times that it counts.
    pub(super) multiple: f64,
}

/// One row for each sum that is kept, and one column for each candidate.
type Tableau = [[f64; CANDIDATES]; SUMS];

/// Stand-ins for both `halves`, which lie within `bounds`.
pub(super) fn choose(
    halves: [[Member; LANES]; 2],
    bounds: &Bounds<f64, AXES>,
    stream: &mut Stream,
) -> [Member; LANES] {
    let candidates = halves.as_flattened();
    let mut tableau = terms(candidates, bounds);

    // Elimination gives each sum a *keeper*: the candidate whose weight makes up for changes in the others.
    let mut keepers = [None; SUMS];
    let mut is_keeper = [false; CANDIDATES];
    for row in 0..SUMS {
        let size = |column: usize| tableau[row][column].abs();
        let largest =
            (0..CANDIDATES).fold(0, |best, column| if size(column) > size(best) { column } else { best });
        if size(largest) > NEGLIGIBLE {
            pivot(&mut tableau, row, largest);
            (keepers[row], is_keeper[largest]) = (Some(largest), true);
        }
    }

    // The factor on each candidate's weight.
    let mut factors = [1.0; CANDIDATES];
    let mut is_dropped = [false; CANDIDATES];
    for column in (0..CANDIDATES).filter(|&column| !is_keeper[column]).take(CANDIDATES - LANES) {
        // How far this factor can rise or fall, and the row whose keeper then reaches zero.
        let mut rise = (f64::INFINITY, None);
        let mut fall = (factors[column], None);
        for (row, keeper) in keepers.iter().enumerate() {
            let cost = tableau[row][column];
            if let Some(keeper) = keeper.filter(|_| cost.abs() > NEGLIGIBLE) {
                let limit = if cost > 0.0 { &mut rise } else { &mut fall };
                if factors[keeper] < limit.0 * cost.abs() {
                    *limit = (factors[keeper] / cost.abs(), Some(row));
                }
            }
        }
        // These odds make the mean step zero.
        let rises = stream.random::<f64>() * (rise.0 + fall.0) < fall.0;
        let (step, emptied_row) = if rises { rise } else { (-fall.0, fall.1) };
        factors[column] += step;
        for (row, keeper) in keepers.iter().enumerate() {
            if let Some(keeper) = *keeper {
                factors[keeper] = (factors[keeper] - step * tableau[row][column]).max(0.0);
            }
        }
        let dropped = emptied_row.and_then(|row| {
            pivot(&mut tableau, row, column);
            keepers[row].replace(column)
        });
        is_dropped[dropped.unwrap_or(column)] = true;
    }

    let mut left = (0..CANDIDATES).filter(|&column| !is_dropped[column]);
    from_fn(|_| {
        let column = left.next().expect("each step drops one of the candidates");
        Member { multiple: candidates[column].multiple * factors[column], ..candidates[column] }
    })
}

/// Each candidate's share of the weight, times each term in coordinates that run from -1 to 1.
fn terms(candidates: &[Member], bounds: &Bounds<f64, AXES>) -> Tableau {
    let weight = |member: &Member| member.strength * member.multiple;
    let total: f64 = candidates.iter().map(weight).sum();
    let scales = bounds.sides().map(|side| if side > 0.0 { 1.0 / side } else { 0.0 });
    let mut tableau = [[0.0; CANDIDATES]; SUMS];
    for (column, member) in candidates.iter().enumerate() {
        let [x, y, m, t] =
            from_fn(|i| (2.0 * member.position[i] - bounds.low[i] - bounds.high[i]) * scales[i]);
        let share = weight(member) / total;
        let terms = [
            1.0,
            x,
            y,
            m,
            t,
            x * x,
            y * y,
            m * m,
            t * t,
            x * y,
            x * m,
            x * t,
            y * m,
            y * t,
            m * t,
            t * t * t,
        ];
        tableau.iter_mut().zip(terms).for_each(|(row, term)| row[column] = share * term);
    }
    tableau
}

/// A step of Gauss-Jordan elimination, which leaves 1 at this place and 0 in the rest of its column.
fn pivot(tableau: &mut Tableau, row: usize, column: usize) {
    let scale = 1.0 / tableau[row][column];
    let unit = tableau[row].map(|entry| entry * scale);
    for other in tableau.iter_mut() {
        let factor = other[column];
        other.iter_mut().zip(&unit).for_each(|(entry, unit)| *entry -= factor * unit);
        other[column] = 0.0;
    }
    tableau[row] = unit;
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use seismetry_numeric::{Seed, mean};

    use super::*;

    #[test]
    fn quadratics_are_exact_and_rough_functions_are_right_on_average() {
        let mut stream = Seed::new(1).stream(0);
        let sum = |members: &[Member], function: fn([f64; AXES]) -> f64| -> f64 {
            members.iter().map(|member| member.strength * member.multiple * function(member.position)).sum()
        };
        let quadratic = |[x, y, m, t]: [f64; AXES]| (1.0 + x - 2.0 * t) * (3.0 + y + m) + t * t;
        let rough = |[x, y, _, t]: [f64; AXES]| f64::from(x > y) + (9.0 * t).sin().abs();
        // The second time, all magnitudes are equal.
        for mag_range in [1.0, 0.0] {
            let ranges = [1.0, 1.0, mag_range, 1.0];
            let mut member = |event: usize| {
                let position = ranges.map(|range| range * stream.random::<f64>());
                Member { event: event as u32, position, strength: (3.0 * position[2]).exp(), multiple: 1.0 }
            };
            let halves = [from_fn(&mut member), from_fn(&mut member)];
            let bounds = Bounds { low: [0.0; AXES], high: ranges };
            let draws = Vec::from_iter((0..4000).map(|_| choose(halves, &bounds, &mut stream)));
            for chosen in &draws {
                assert!(chosen.iter().all(|member| member.multiple >= 0.0));
                assert_relative_eq!(
                    sum(chosen, quadratic),
                    sum(halves.as_flattened(), quadratic),
                    max_relative = 1e-8
                );
            }
            let average = mean(draws.iter().map(|chosen| sum(chosen, rough))).unwrap();
            assert_relative_eq!(average, sum(halves.as_flattened(), rough), max_relative = 5e-3);
        }
    }
}
