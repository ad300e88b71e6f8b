//! Ranking an observed q_T among those of simulated catalogues.

use seismetry_numeric::{Interval, mean, median};
use serde::Serialize;

use crate::{Event, SurfaceSettings, Sweep, steps_above};

/// Where an observed value stands among simulated ones.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NullRank {
    /// The value for the real catalogue, such as its q_T.
    pub observed: f64,
    /// The value for each simulated catalogue.
    pub simulated: Vec<f64>,
    /// The median of the simulated values.
    pub median: f64,
    /// The range of the central 95% of the simulated values.
    pub interval: Interval,
    /// The observed value's place from the top: 1, plus the number of simulated values that are at least as high.
    pub rank: usize,
    /// The rank over the number of all values: the one-sided chance of so high a value.
    pub p_value: f64,
}

impl NullRank {
    /// Ranks `observed`, unless nothing was simulated.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_nonextensive::NullRank;
    ///
    /// let rank = NullRank::new(1.25, vec![1.02, 1.31, 1.08, 1.11]).expect("there are simulated values");
    /// assert_eq!((rank.rank, rank.p_value), (2, 0.4));
    /// ```
    pub fn new(observed: f64, simulated: Vec<f64>) -> Option<Self> {
        let rank = 1 + simulated.iter().filter(|&&value| value >= observed).count();
        Some(Self {
            observed,
            median: median(&simulated)?,
            interval: Interval::percentile(&simulated, 0.95)?,
            rank,
            p_value: rank as f64 / (simulated.len() + 1) as f64,
            simulated,
        })
    }
}

impl Sweep {
    /// The q_T of other `events` at each of these thresholds, where it can be fitted.
    pub fn q_t_of(&self, events: &[Event], surface: &SurfaceSettings) -> Vec<Option<f64>> {
        let q_t = |min_mag: f64| Some(surface.fit(&steps_above(events, min_mag).ok()?).ok()?.times.q_t);
        self.by_magnitude.iter().map(|threshold| q_t(threshold.min_mag)).collect()
    }

    /// At each threshold, how q_T ranks among the `replicates`, each from [`q_t_of`](Self::q_t_of).
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_nonextensive::numeric::Seed;
    /// use seismetry_nonextensive::rand::RngExt;
    /// use seismetry_nonextensive::{Event, SweepSettings};
    ///
    /// let catalogue = |index| -> Vec<Event> {
    ///     let mut stream = Seed::new(1).stream(index);
    ///     let mut draw = || stream.random::<f64>();
    ///     let event = |_| Event { time_days: 3650.0 * draw(), mag: 3.0 - draw().log10(), position_km: None };
    ///     (0..1000).map(event).collect()
    /// };
    /// let mut settings = SweepSettings::default();
    /// (settings.thresholds, settings.bootstrap) = (vec![3.0], 0);
    /// let sweep = settings.sweep(&catalogue(0), Seed::new(2))?;
    ///
    /// // The null here is the Poisson process that made the catalogue, so its q_T is not the highest.
    /// let replicates: Vec<_> = (1..20).map(|index| sweep.q_t_of(&catalogue(index), &settings.surface)).collect();
    /// assert!(sweep.rank_q_t(&replicates)[0].as_ref().is_some_and(|rank| rank.p_value > 0.05));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rank_q_t(&self, replicates: &[Vec<Option<f64>>]) -> Vec<Option<NullRank>> {
        let simulated = |column: usize| replicates.iter().filter_map(|row| *row.get(column)?).collect();
        self.q_t().enumerate().map(|(column, q_t)| NullRank::new(q_t, simulated(column))).collect()
    }

    /// The same for the mean over the thresholds, among the replicates that have a q_T at all of them.
    pub fn rank_mean_q_t(&self, replicates: &[Vec<Option<f64>>]) -> Option<NullRank> {
        let mean_of = |row: &Vec<Option<f64>>| mean(row.iter().copied().collect::<Option<Vec<f64>>>()?);
        NullRank::new(mean(self.q_t())?, replicates.iter().filter_map(mean_of).collect())
    }

    fn q_t(&self) -> impl Iterator<Item = f64> {
        self.by_magnitude.iter().map(|threshold| threshold.indices.fit.times.q_t)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_count_against_the_observed_value() {
        let found = NullRank::new(1.2, vec![1.0, 1.3, 1.2, 1.1]).unwrap();
        assert_eq!((found.rank, found.p_value), (3, 0.6));
        assert_eq!(NullRank::new(1.2, Vec::new()), None);
    }
}
