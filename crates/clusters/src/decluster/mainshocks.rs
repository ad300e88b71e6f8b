use seismetry_numeric::require;

use crate::{Error, Events, Proximity};

impl Proximity {
    /// The index of the earliest largest event of each family that links with η below `eta0` form.
    ///
    /// Thinning judges an event by its parent, so it drops a mainshock that had a close foreshock. These are
    /// the events to put back for a study of hazard. Singles are not among them.
    ///
    /// # Errors
    ///
    /// A setting is out of its range, or a depth is needed and missing.
    pub fn mainshocks(&self, events: &Events, eta0: f64) -> Result<Vec<usize>, Error> {
        require(eta0 > 0.0, "the threshold η₀", eta0, "positive")?;
        let links = self.links(events)?;
        let mut roots = Vec::from_iter(0..events.len());
        // Held at the first event of each family.
        let mut largest: Vec<Option<usize>> = vec![None; events.len()];
        for &event in events.by_time() {
            let Some(link) = links[event].filter(|link| link.log10_eta() < eta0.log10()) else { continue };
            let root = roots[link.parent];
            roots[event] = root;
            let so_far = largest[root].unwrap_or(root);
            largest[root] = Some(if events[event].mag > events[so_far].mag { event } else { so_far });
        }
        Ok(largest.into_iter().flatten().collect())
    }
}
