//! How far two agencies' solutions of one earthquake differ, by the pairs of their events.
//!
//! Different earthquakes are about as likely at any short lag, whereas solutions of one crowd round zero. So the
//! pairs in the outer half of the reach show what chance gives. In time, then in distance and then in magnitude, the
//! window w is the one with the greatest
//!
//! ```text
//! pairs within w - 2 · those that chance puts there
//! ```
//!
//! It thus ends where a pair is as likely to be two earthquakes as one.

use std::fmt;

/// How far apart two events are in seconds, in kilometres and in magnitude.
pub(super) type Offset = [f64; 3];

/// The greatest offset of two solutions of one earthquake.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Windows(Offset);

const SIZES: [&[f64]; 3] = [
    &[0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0, 30.0, 60.0],
    &[0.0, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 50.0, 100.0, 150.0, 200.0, 300.0],
    &[0.0, 0.2, 0.5, 1.0, 1.5, 2.0],
];
/// Networks seldom differ by more, so a wider window must be borne out by more than a pair or two.
const USUAL: Offset = [5.0, 50.0, 1.0];
const PAIRS_TO_WIDEN: f64 = 2.0;
/// Magnitudes 4.4 and 3.4 differ by no more than 1.
const SLACK: f64 = 1e-9;

impl Windows {
    /// Those within which to merge, from all pairs up to `reach_s` apart.
    pub(super) fn sure(offsets: &[Offset], reach_s: f64) -> Self {
        Self::beating_chance(offsets, reach_s, PAIRS_TO_WIDEN)
    }

    /// Those that take in odd pairs too, if chance is unlikely to have made them.
    pub(super) fn likely(offsets: &[Offset], reach_s: f64) -> Self {
        Self::beating_chance(offsets, reach_s, 0.0)
    }

    pub(super) fn overruled_by(self, given: [Option<f64>; 3]) -> Self {
        Self([0, 1, 2].map(|axis| given[axis].unwrap_or(self.0[axis])))
    }

    pub(super) fn widest<'a>(all: impl Iterator<Item = &'a Self>) -> Self {
        Self(all.fold([0.0; 3], |widest, Self(sizes)| [0, 1, 2].map(|axis| widest[axis].max(sizes[axis]))))
    }

    /// The sum of the squared offsets, each as a share of its window. `None` outside the windows.
    pub(super) fn misfit(self, offset: Offset) -> Option<f64> {
        let shares = [0, 1, 2].map(|axis| offset[axis] / (self.0[axis] + SLACK));
        shares.iter().all(|&share| share <= 1.0).then(|| shares.iter().map(|share| share * share).sum())
    }

    fn beating_chance(offsets: &[Offset], reach_s: f64, pairs_to_widen: f64) -> Self {
        let half_s = reach_s / 2.0;
        let by_chance =
            Vec::from_iter(offsets.iter().filter(|offset| half_s < offset[0] && offset[0] <= reach_s));
        let excess = |windows: Offset| {
            let near = offsets.iter().filter(|&&offset| Self(windows).misfit(offset).is_some()).count();
            let at_any_lag = Self([f64::MAX, windows[1], windows[2]]);
            let chance = by_chance.iter().filter(|&&&offset| at_any_lag.misfit(offset).is_some()).count();
            near as f64 - 2.0 * chance as f64 * windows[0] / half_s.max(SLACK)
        };
        let mut windows = SIZES.map(|sizes| sizes[sizes.len() - 1]);
        // Narrow windows in distance and magnitude leave fewer chance pairs, so time is judged again after them.
        for (axis, sizes) in SIZES.into_iter().enumerate().cycle().take(2 * SIZES.len()) {
            let mut best = (f64::NEG_INFINITY, 0.0);
            for &size in sizes.iter().filter(|&&size| axis > 0 || size <= half_s) {
                windows[axis] = size;
                let is_usual = size <= USUAL[axis];
                let score = excess(windows) - if is_usual { 0.0 } else { pairs_to_widen };
                if score > best.0 || (score == best.0 && is_usual) {
                    best = (score, size);
                }
            }
            windows[axis] = best.1;
        }
        Self(windows)
    }
}

impl fmt::Display for Windows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [time_s, distance_km, mag] = self.0;
        write!(f, "{time_s} s, {distance_km} km and {mag} in magnitude")
    }
}
