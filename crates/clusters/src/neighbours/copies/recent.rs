//! The latest events below each branch, as time moves forwards.

use std::mem::replace;

use seismetry_numeric::Interval;

use super::places::{Lanes, Places};
use crate::neighbours::tree::LANES;
use crate::place::Position;

/// Counts a period in [`TICKS`] steps, so that sixteen times fit in one vector.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    start_days: f64,
    pub(super) ticks_per_day: f64,
}

/// A time for each copy or child.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Ticks(pub(super) [i32; LANES]);

/// One copy's times and sites, from first to last.
pub(super) struct Arrivals {
    days: Vec<f64>,
    sites: Vec<u32>,
}

/// What each branch keeps, laid out as [`Places::branches`].
pub(super) struct Recent {
    clock: Clock,
    pub(super) branches: Vec<Vec<Kept>>,
    /// For each copy, how many of its events have come.
    arrived: [usize; LANES],
}

/// In each copy, the latest events below a branch that no branch above it keeps.
#[derive(Clone)]
pub(super) struct Kept {
    pub(super) rows: [Row; KEPT],
    /// For each child, the latest time that each copy has handed down to it.
    pub(super) handed_down: [Ticks; LANES],
    /// For each child, the latest of those.
    pub(super) latest_handed_down: Ticks,
    /// For each copy, the row of its oldest event.
    oldest: [u8; LANES],
}

/// One event from each copy. Until there is one, the time is infinite.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row {
    pub(super) position: [Lanes; 4],
    pub(super) days: Lanes,
    pub(super) sites: [u32; LANES],
}

/// With fewer, a search opens more children. With more, it looks at events that are too old to matter.
const KEPT: usize = 2;
const TICKS: f64 = (i32::MAX - 1) as f64;
/// Later than any query.
pub(super) const NEVER: i32 = i32::MAX;

impl Clock {
    pub(super) fn new(period_days: Interval) -> Self {
        Self { start_days: period_days.low, ticks_per_day: TICKS / period_days.width().max(1e-100) }
    }

    #[inline]
    pub(super) fn tick(self, days: f64) -> i32 {
        ((days - self.start_days) * self.ticks_per_day).min(TICKS) as i32
    }
}

impl Arrivals {
    pub(super) fn new(days_by_site: impl Iterator<Item = f64>) -> Self {
        let mut events: Vec<(f64, u32)> = days_by_site.zip(0..).collect();
        events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (days, sites) = events.into_iter().unzip();
        Self { days, sites }
    }
}

impl Recent {
    pub(super) fn new(places: &Places, clock: Clock) -> Self {
        // Any real place will do for a row that is still empty.
        let row = Row { position: places.leaves[0], days: [f64::INFINITY; LANES], sites: [0; LANES] };
        let never = Ticks([NEVER; LANES]);
        let handed_down = [never; LANES];
        let empty = Kept { rows: [row; KEPT], handed_down, latest_handed_down: never, oldest: [0; LANES] };
        let branches = places.branches.iter().map(|level| vec![empty.clone(); level.len()]).collect();
        Self { clock, branches, arrived: [0; LANES] }
    }

    /// Takes in every event before `until_days`.
    pub(super) fn advance_to(&mut self, until_days: f64, copies: &[Arrivals], places: &Places) {
        for (copy, Arrivals { days, sites }) in copies.iter().enumerate().take(LANES) {
            while let Some(&days) = days.get(self.arrived[copy]).filter(|&&days| days < until_days) {
                let site = sites[self.arrived[copy]];
                self.admit(copy, days, site, places.positions[site as usize]);
                self.arrived[copy] += 1;
            }
        }
    }

    /// The event takes the place of the root's oldest, which takes that of its child's oldest, and so on.
    /// Leaves need keep nothing, as a search has all their times.
    #[inline]
    fn admit(&mut self, copy: usize, mut days: f64, mut site: u32, mut position: Position) {
        for (level, branches) in self.branches.iter_mut().enumerate().rev() {
            let child_of = |site: u32| site as usize >> (LANES.ilog2() as usize * (level + 1));
            let kept = &mut branches[child_of(site) / LANES];
            let oldest = usize::from(kept.oldest[copy]) % KEPT;
            kept.oldest[copy] = oldest as u8 + 1;

            let row = &mut kept.rows[oldest];
            days = replace(&mut row.days[copy], days);
            site = replace(&mut row.sites[copy], site);
            for (km, lanes) in position.iter_mut().zip(&mut row.position) {
                *km = replace(&mut lanes[copy], *km);
            }
            if days == f64::INFINITY {
                return;
            }
            let child = child_of(site) % LANES;
            let tick = self.clock.tick(days);
            kept.handed_down[child].0[copy] = tick;
            let latest = &mut kept.latest_handed_down.0[child];
            *latest = if *latest == NEVER { tick } else { tick.max(*latest) };
        }
    }
}
