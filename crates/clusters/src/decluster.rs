//! Separating background events from those that depend on others.

mod gardner_knopoff;
mod reasenberg;
mod slabs;
mod thinning;

pub use self::gardner_knopoff::{GardnerKnopoff, WindowSizes};
pub use self::reasenberg::Reasenberg;
pub use self::thinning::{Thinned, Thinning};
use crate::Events;

/// Events grouped round mainshocks, which make up the background.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Grouping {
    /// For each event, the index of its cluster's largest event. That of a background event is its own.
    pub mainshocks: Vec<usize>,
}

impl Grouping {
    /// For each event, whether it is kept.
    pub fn is_background(&self) -> Vec<bool> {
        self.mainshocks.iter().enumerate().map(|(index, &mainshock)| index == mainshock).collect()
    }

    /// From the rank of each event's mainshock, along the timeline.
    fn from_ranks(events: &Events, ranks: impl Iterator<Item = usize>) -> Self {
        Self { mainshocks: events.in_given_order(ranks.map(|rank| events.by_time()[rank])) }
    }
}
