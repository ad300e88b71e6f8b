//! What an analysis costs, so that a front end can say at the start that a job is too large.
//!
//! The costs are those of `docs/performance.md`. They are good to a factor of about three.

use seismetry_numeric::{Message, message};
use seismetry_second_order::DistanceKind;

use crate::Sample;
use crate::scales::Scales;

/// The time that an analysis takes, and the settings that shorten it.
#[derive(Debug)]
pub struct Work {
    /// On one thread.
    pub(crate) seconds: f64,
    pub(crate) remedy: Message,
}

/// Ten minutes on one thread.
const LONG_SECONDS: f64 = 600.0;

impl Work {
    /// How long the work takes on `threads`, and how to shorten it, if it is long.
    pub fn note(&self, threads: usize) -> Option<Message> {
        let minutes = self.seconds / 60.0 / threads as f64;
        let time = match minutes {
            ..1.5 => "a minute".into(),
            ..120.0 => format!("{minutes:.0} minutes"),
            ..4320.0 => format!("{:.0} hours", minutes / 60.0),
            _ => format!("{:.0} days", minutes / 1440.0),
        };
        (self.seconds > LONG_SECONDS)
            .then(|| message!("this would take about {time}; to shorten it, ", (self.remedy.clone())))
    }
}

pub(crate) fn events(sample: &Sample<'_>) -> f64 {
    sample.catalogue().len() as f64
}

pub(crate) fn all_pairs(sample: &Sample<'_>) -> f64 {
    events(sample).powi(2) / 2.0
}

/// About how many pairs lie within each distance, added up. Events that fit no map count as far apart.
pub(crate) fn pairs(sample: &Sample<'_>, kind: DistanceKind, r_km: &[f64]) -> f64 {
    Scales::of(sample).map_or(0.0, |scales| r_km.iter().map(|&km| scales.pairs(kind, km)).sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_jobs_are_announced_and_threads_share_the_time() {
        let note = |seconds, threads| {
            Work { seconds, remedy: "wait".into() }.note(threads).map(|note| note.to_string())
        };
        assert_eq!(note(500.0, 1), None);
        assert_eq!(note(3600.0, 2).unwrap(), "this would take about 30 minutes; to shorten it, wait");
        assert!(
            note(36_000.0, 2).unwrap().contains(" 5 hours")
                && note(864_000.0, 1).unwrap().contains(" 10 days")
        );
    }
}
