//! Finding the events in a window of space and time without a look at all those of the period.

use rayon::prelude::*;
use seismetry_numeric::Interval;
use seismetry_spatial::tree::Bounds;

use crate::events::Located;

/// The events cut into equal slabs across their widest axis, each in order of time.
pub(super) struct Slabs {
    axis: usize,
    /// Where each lies along the axis, and its events.
    slabs: Vec<(Interval, Vec<Located>)>,
}

impl Slabs {
    pub(super) fn new(timeline: &[Located]) -> Self {
        let around = |events: &[Located]| {
            Bounds::around(events.iter().map(|&Located { position: [x, y, z, _], .. }| [x, y, z]))
        };
        let axis = around(timeline).widest_axis();
        let mut events = timeline.to_vec();
        events.par_sort_unstable_by(|a, b| a.position[axis].total_cmp(&b.position[axis]));
        // Each slab costs a search, which is worth some tens of distances.
        let size = 50 * timeline.len().isqrt().max(1);
        let slab = |events: &mut [Located]| {
            events.sort_unstable_by_key(|event| event.rank);
            let Bounds { low, high } = around(events);
            (Interval::new(low[axis], high[axis]), events.to_vec())
        };
        Self { axis, slabs: events.par_chunks_mut(size).map(slab).collect() }
    }

    /// Runs that hold every event within `reach_km` of `centre`, from the first that is not `too_early`.
    pub(super) fn near(
        &self,
        centre: &Located,
        reach_km: f64,
        too_early: impl Fn(&Located) -> bool,
    ) -> impl Iterator<Item = &[Located]> {
        let (middle, reach_km) = (centre.position[self.axis], 1.000_001 * reach_km);
        let first = self.slabs.partition_point(|(span, _)| middle - span.high > reach_km);
        let within = self.slabs[first..].iter().take_while(move |(span, _)| span.low - middle <= reach_km);
        within.map(move |(_, events)| &events[events.partition_point(&too_early)..])
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use seismetry_numeric::Seed;

    use super::*;
    use crate::place::Surface;

    #[test]
    fn runs_hold_what_a_scan_finds() {
        let mut stream = Seed::new(1).stream(0);
        // Whole kilometres put many events on the borders of slabs, and at the very reach.
        let mut km = |most: u8| f64::from(stream.random_range(0..most));
        let event = |rank| Located { position: [km(30), km(200), 0.0, 0.0], time_days: 0.0, mag: 0.0, rank };
        let timeline: Vec<Located> = (0..60_000).map(event).collect();
        let slabs = Slabs::new(&timeline);
        assert_eq!(slabs.slabs.len(), 5);
        for centre in timeline.iter().step_by(300) {
            let reach_km = (centre.rank % 61) as f64;
            let is_near =
                |event: &&Located| Surface::Plane.is_within(&centre.position, &event.position, reach_km);
            let runs = slabs.near(centre, reach_km, |event| event.rank < centre.rank);
            let mut found: Vec<usize> = runs.flatten().filter(is_near).map(|event| event.rank).collect();
            found.sort_unstable();
            assert!(timeline[centre.rank..].iter().filter(is_near).map(|event| event.rank).eq(found));
        }
    }
}
