use serde::Serialize;

use crate::error::check_magnitudes;
use crate::{Bins, Error};

/// The frequency-magnitude distribution, in every bin from the smallest magnitude to the largest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Distribution {
    /// The width Δ of the bins, in units of magnitude.
    pub bin_width: f64,
    /// The magnitude M at the centre of each bin, in increasing order.
    pub magnitude: Vec<f64>,
    /// The number of events in each bin.
    pub count: Vec<usize>,
    /// The number N(≥ M) of events in each bin and all above it.
    pub cumulative: Vec<usize>,
}

impl Distribution {
    /// Counts the magnitudes in these bins.
    ///
    /// # Errors
    ///
    /// There are none, or one is not usable.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_magnitudes::{Bins, Distribution};
    ///
    /// let distribution = Distribution::new(&[2.0, 2.04, 2.2], Bins::new(0.1)?)?;
    /// assert_eq!((distribution.count, distribution.cumulative), (vec![2, 0, 1], vec![3, 1, 1]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(magnitudes: &[f64], bins: Bins) -> Result<Self, Error> {
        check_magnitudes(magnitudes)?;
        let indices = || magnitudes.iter().map(|&magnitude| bins.index(magnitude));
        let (first, last) = indices().fold((i64::MAX, i64::MIN), |(low, high), i| (low.min(i), high.max(i)));
        let mut count = vec![0; (last - first + 1) as usize];
        indices().for_each(|index| count[(index - first) as usize] += 1);
        Ok(Self::of_counts(bins.width(), (first..=last).map(|index| bins.centre(index)).collect(), count))
    }

    pub(crate) fn of_counts(bin_width: f64, magnitude: Vec<f64>, count: Vec<usize>) -> Self {
        let mut cumulative = count.clone();
        (1..count.len()).rev().for_each(|bin| cumulative[bin - 1] += cumulative[bin]);
        Self { bin_width, magnitude, count, cumulative }
    }

    /// The centre of the fullest bin, or of the lowest of several.
    pub(crate) fn mode(&self) -> f64 {
        let fullest = self.count.iter().zip(&self.magnitude).rev().max_by_key(|bin| bin.0);
        fullest.map_or(0.0, |bin| *bin.1)
    }
}
