//! The distribution of depths.

use std::f64::consts::PI;

use seismetry_numeric::{GaussLegendre, Interval, require, require_count};
use serde::Serialize;

use super::require_dimension;
use crate::error::{Error, require_length};

/// The density K(z) of the difference between the depths of two events (equation 42).
///
/// In a uniform layer of thickness W it is (W - z) / W².
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DepthCovariance {
    /// The width of the bins of depth, in km, which is also the step in the difference z.
    pub bin_km: f64,
    /// The density K(z), per km, at differences of 0, 1, 2, … steps. It is symmetric, and integrates to 1 over both
    /// signs.
    pub per_km: Vec<f64>,
}

const MOST_BINS: f64 = 10_000.0;

impl DepthCovariance {
    /// Correlates a histogram of the depths with itself.
    ///
    /// # Errors
    ///
    /// There is no depth, one is not finite, or they span more than 10,000 bins.
    pub fn new(depths_km: &[f64], bin_km: f64) -> Result<Self, Error> {
        require_length("the depth bin", bin_km)?;
        depths_km.iter().try_for_each(|&km| require(km.is_finite(), "a depth", km, "finite"))?;
        require_count("events", depths_km.len(), 1)?;
        let span = Interval::spanning(depths_km.iter().copied()).expect("there are finite depths");
        let bins = (span.width() / bin_km).floor() + 1.0;
        if bins > MOST_BINS {
            return Err(Error::TooLarge { what: "the number of depth bins", size: bins, limit: MOST_BINS });
        }
        let mut shares = vec![0.0; bins as usize];
        for km in depths_km {
            shares[((km - span.low) / bin_km) as usize] += 1.0 / depths_km.len() as f64;
        }
        let at_lag = |lag: usize| shares.iter().zip(&shares[lag..]).map(|(a, b)| a * b).sum::<f64>() / bin_km;
        Ok(Self { bin_km, per_km: (0..shares.len()).map(at_lag).collect() })
    }

    /// The hypocentral pairs within R of an isotropic pattern with these depths (equation 41):
    ///
    /// ```text
    /// 4π ∫₀ᴿ r^(δ-2) dr ∫₀ʳ K(z) dz
    /// ```
    ///
    /// For δ = 3 this is equation 43: divided by the area, the share of all pairs within R.
    ///
    /// # Errors
    ///
    /// The dimension is not up to 3, or the radius is not a positive length.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::dimension_bias::{DepthCovariance, layer_pairs};
    ///
    /// // Evenly spread depths give the closed form for a layer, here 10 km thick.
    /// let depths_km: Vec<f64> = (0..1000).map(|rank| (f64::from(rank) + 0.5) / 100.0).collect();
    /// let pairs = DepthCovariance::new(&depths_km, 0.1)?.pairs(3.0, 5.0)?;
    /// assert!((pairs / (100.0 * layer_pairs(0.5)?) - 1.0).abs() < 0.005);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn pairs(&self, dimension: f64, r_km: f64) -> Result<f64, Error> {
        require_dimension(dimension, 3.0).and(require_length("the radius", r_km))?;
        let rule = GaussLegendre::new(8);
        // K is constant within half a step of each lag. Beyond the last, the steps may grow.
        let (mut from_km, mut lag) = (r_km.min(self.bin_km / 2.0), 0);
        let first = self.per_km.first().copied().unwrap_or(0.0);
        let (mut share, mut sum) = (first * from_km, first * from_km.powf(dimension) / dimension);
        while from_km > 0.0 && from_km < r_km {
            lag += 1;
            let (density, step_km) = self.per_km.get(lag).map_or((0.0, from_km), |&k| (k, self.bin_km));
            let to_km = r_km.min(from_km + step_km);
            sum += rule
                .integrate(from_km, to_km, |r| r.powf(dimension - 2.0) * (share + density * (r - from_km)));
            (share, from_km) = (share + density * (to_km - from_km), to_km);
        }
        Ok(4.0 * PI * sum)
    }
}
