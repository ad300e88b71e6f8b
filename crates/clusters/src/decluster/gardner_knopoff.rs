use rayon::prelude::*;
use seismetry_numeric::require;
use serde::{Deserialize, Serialize};

use super::Grouping;
use super::slabs::Slabs;
use crate::Error;
use crate::events::{Events, Located};

/// Declustering by the windows of Gardner & Knopoff (1974).
///
/// From the largest event down, each that is still free claims the free events in its window.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct GardnerKnopoff {
    /// The window in time before an event, as a share of that after it, from 0 to 1.
    #[cfg_attr(feature = "clap", arg(value_name = "SHARE"))]
    pub foreshock_window: f64,
    /// Whose sizes of window to use, in km and days. Giving it implies this method.
    pub windows: WindowSizes,
}

/// The distance in kilometres and the time in days within which an event of magnitude M claims others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WindowSizes {
    /// 10^(0.1238 M + 0.983), and 10^(0.5409 M - 0.547) below M 6.5, else 10^(0.032 M + 2.7389).
    #[default]
    GardnerKnopoff,
    /// e^(-1.024 + 0.804 M), and e^(-2.87 + 1.235 M).
    Uhrhammer,
    /// e^(1.77 + √(0.037 + 1.02 M)), and e^(-3.95 + √(0.62 + 17.32 M)) below M 6.5, else 10^(2.8 + 0.024 M).
    /// The roots are taken as 0 for the negative magnitudes that have none.
    Gruenthal,
}

impl Default for GardnerKnopoff {
    fn default() -> Self {
        Self { foreshock_window: 1.0, windows: WindowSizes::default() }
    }
}

impl WindowSizes {
    fn km_and_days(self, mag: f64) -> (f64, f64) {
        let is_large = mag >= 6.5;
        let power = |exponent: f64| 10_f64.powf(exponent);
        let root = |value: f64| value.max(0.0).sqrt();
        match self {
            Self::GardnerKnopoff => (
                power(0.1238 * mag + 0.983),
                power(if is_large { 0.032 * mag + 2.7389 } else { 0.5409 * mag - 0.547 }),
            ),
            Self::Uhrhammer => ((-1.024 + 0.804 * mag).exp(), (-2.87 + 1.235 * mag).exp()),
            Self::Gruenthal => (
                (1.77 + root(0.037 + 1.02 * mag)).exp(),
                if is_large { power(2.8 + 0.024 * mag) } else { (-3.95 + root(0.62 + 17.32 * mag)).exp() },
            ),
        }
    }
}

impl GardnerKnopoff {
    /// Checks the settings without declustering.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    pub fn validate(&self) -> Result<(), Error> {
        let share = self.foreshock_window;
        Ok(require((0.0..=1.0).contains(&share), "the foreshock window", share, "from 0 to 1")?)
    }

    /// Groups the events by epicentral distance. Of equal magnitudes, the earliest claims first.
    ///
    /// # Errors
    ///
    /// A setting is out of its range.
    ///
    /// # Complexity
    ///
    /// About n log n, plus the events in a band of the map through each window.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_clusters::spatial::Point;
    /// use seismetry_clusters::{Event, Events, GardnerKnopoff};
    ///
    /// let event = |(days, x_km, mag)| Event::new(days, Point::new(x_km, 0.0), mag);
    /// // The window of an M 5 is 40 km and 144 days.
    /// let events = Events::new([(0.0, 0.0, 5.0), (100.0, 35.0, 3.0), (100.0, -45.0, 3.0)].map(event))?;
    ///
    /// assert_eq!(GardnerKnopoff::default().decluster(&events)?.is_background(), [true, false, true]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn decluster(&self, events: &Events) -> Result<Grouping, Error> {
        self.validate()?;
        let (timeline, surface) = (events.timeline(false)?, events.surface());
        let mut by_size: Vec<_> = timeline.iter().collect();
        by_size.par_sort_by(|a, b| (b.mag + 0.0).total_cmp(&(a.mag + 0.0)));

        let (slabs, mut claimed_by) = (Slabs::new(&timeline), vec![None; timeline.len()]);
        for main in by_size {
            if claimed_by[main.rank].is_some() {
                continue;
            }
            let (reach_km, days) = self.windows.km_and_days(main.mag);
            let too_early = |event: &Located| main.time_days - event.time_days > self.foreshock_window * days;
            for run in slabs.near(main, reach_km, too_early) {
                for event in run.iter().take_while(|event| event.time_days - main.time_days <= days) {
                    if surface.is_within(&main.position, &event.position, reach_km) {
                        claimed_by[event.rank].get_or_insert(main.rank);
                    }
                }
            }
        }
        // Every event is claimed, if only by itself.
        Ok(Grouping::from_ranks(events, claimed_by.into_iter().flatten()))
    }
}
