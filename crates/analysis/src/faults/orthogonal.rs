//! The one answer on orthogonal structure, which `faults` and `geometry` both give.

use std::fmt;

use seismetry_faults::OrientationSet;
use serde::Serialize;

use super::FaultFindings;

/// Whether two steep sets of faults cross at about a right angle, and the evidence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct OrthogonalSets(
    /// The main set and the one that crosses it, if the events show such a pair.
    pub Option<[OrientationSet; 2]>,
);

impl FaultFindings {
    /// The sets that make the structure orthogonal.
    pub fn orthogonal_sets(&self) -> OrthogonalSets {
        OrthogonalSets(self.faults.crossing_set().map(|&crossing| [self.faults.sets[0], crossing]))
    }
}

/// Faint cross faults go unseen, so the answer is never a plain no.
impl fmt::Display for OrthogonalSets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(sets) = self.0 else { return f.write_str("not shown") };
        let [main, crossing] = sets.map(|set| set.attitude);
        let [on_main, on_crossing] = sets.map(|set| 100.0 * set.on_segments);
        write!(
            f,
            "yes: faults of {main} and {crossing} hold {on_main:.0}% and {on_crossing:.0}% of the events"
        )
    }
}
