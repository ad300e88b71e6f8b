//! The cumulative frequency-magnitude-time surface, and its fit.

use seismetry_numeric::{Stop, mean, require};
use serde::{Deserialize, Serialize};

use crate::counts::{Cell, Counts, Sample, columns};
use crate::error::{Error, require_events, require_interval, require_magnitude};
use crate::regression::{self, Model};
use crate::{MagnitudeLaw, Step, TimeLaw};

/// How to bin events, and fit the product of a [`MagnitudeLaw`] and a [`TimeLaw`] to their counts.
///
/// The fit has the least absolute residuals in log₁₀ N(≥ M, ≥ Δt) over the bins that hold events,
/// with b_q from 0.2 to 5 and q_T from 1 to 4. α is fitted only if the magnitudes show its bend
/// beyond doubt, since otherwise it just trades off against b_q.
///
/// # References
///
/// Efstathiou & Tzanis (2018), equation 7.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct SurfaceSettings {
    /// The width of the bins in magnitude, from 0.01 to 1.
    #[cfg_attr(feature = "clap", arg(value_name = "WIDTH"))]
    pub magnitude_bin: f64,
    /// The width of the bins in time. By default, a fiftieth of the mean time between events.
    pub time_bin_days: Option<f64>,
}

/// A fitted surface.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurfaceFit {
    /// The law of magnitudes, with its index q_M: one factor of the surface.
    #[serde(flatten)]
    pub magnitudes: MagnitudeLaw,
    /// The law of the times between events, with its index q_T: the other factor.
    #[serde(flatten)]
    pub times: TimeLaw,
    /// The share R² of the variance of log N among the bins that the surface explains.
    pub r_squared: f64,
    /// The width of the bins of the time between events, in days.
    pub time_bin_days: f64,
    /// Why the search ended.
    pub stop: Stop,
    /// The bins that hold events, from the longest time to the shortest.
    #[serde(skip)]
    pub cells: Vec<Cell>,
    #[serde(skip)]
    pub(crate) model: Model,
}

/// Fewer would leave a law's three parameters undetermined.
const FEWEST_BINS: usize = 4;

impl Default for SurfaceSettings {
    fn default() -> Self {
        Self { magnitude_bin: 0.1, time_bin_days: None }
    }
}

impl SurfaceSettings {
    /// Checks the settings without fitting anything.
    ///
    /// # Errors
    ///
    /// A bin's width is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let (mag, days) = (self.magnitude_bin, self.time_bin_days.unwrap_or(1.0));
        require((0.01..=1.0).contains(&mag), "the magnitude bin", mag, "from 0.01 to 1")?;
        Ok(require((1e-12..=1e12).contains(&days), "the time bin", days, "from 1e-12 to 1e12 days")?)
    }

    /// Fits magnitudes and times together.
    ///
    /// # Errors
    ///
    /// A setting or a value is out of range, there are fewer than 30 steps, or the magnitudes or
    /// the times fill fewer than 4 bins.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_nonextensive::numeric::Seed;
    /// use seismetry_nonextensive::rand::RngExt;
    /// use seismetry_nonextensive::{Step, SurfaceSettings};
    ///
    /// // Poisson times, and Gutenberg-Richter magnitudes with b = 1.
    /// let mut stream = Seed::new(1).stream(0);
    /// let mut draw = || -stream.random::<f64>().log10();
    /// let steps: Vec<Step> = (0..3000).map(|_| Step { mag: 3.0 + draw(), days: draw(), km: None }).collect();
    ///
    /// let fit = SurfaceSettings::default().fit(&steps)?;
    /// assert!(fit.times.q_t < 1.1 && (fit.magnitudes.q_m - 1.5).abs() < 0.03);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fit(&self, steps: &[Step]) -> Result<SurfaceFit, Error> {
        self.fit_filling(steps, FEWEST_BINS)
    }

    /// Fits the times between events alone. [`TimeLaw::most_likely`] does so without bins.
    ///
    /// Every filled bin counts alike, so the few longest times weigh heavily. Where q_T is high, Δt₀ is then
    /// poorly known: at q_T = 1.8 it scatters by about 20% with 2,000 times, and still by 15% with 20,000.
    ///
    /// # Errors
    ///
    /// As for [`fit`](Self::fit).
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_nonextensive::{SurfaceSettings, q_log};
    ///
    /// // The quantiles of a q-exponential law with q = 1.4 and Δt₀ = 2 days.
    /// let days: Vec<f64> = (1..5000).map(|rank| -2.0 * q_log(f64::from(rank) / 5000.0, 1.4)).collect();
    /// let law = SurfaceSettings::default().fit_times(&days)?;
    /// assert!((law.q_t - 1.4).abs() < 0.02 && (law.relaxation_days - 2.0).abs() < 0.1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fit_times(&self, days: &[f64]) -> Result<TimeLaw, Error> {
        let steps: Vec<_> = days.iter().map(|&days| Step { mag: 0.0, days, km: None }).collect();
        Ok(self.fit_filling(&steps, 1)?.times)
    }

    /// The model alone, for steps like some that have been fitted.
    pub(crate) fn refit(&self, sample: Sample<'_>, near: Option<Model>) -> Result<Model, Error> {
        Ok(regression::fit(&self.count(sample, FEWEST_BINS)?, near)?.0)
    }

    fn count(&self, sample: Sample<'_>, fewest_rows: usize) -> Result<Counts, Error> {
        self.validate()?;
        let counts = Counts::new(sample, self)?;
        for (values, found, needed) in [
            ("magnitudes", counts.filled_rows(), fewest_rows),
            ("times between events", counts.by_column().count(), FEWEST_BINS),
        ] {
            if found < needed {
                return Err(Error::TooFewBins { values, found, needed });
            }
        }
        Ok(counts)
    }

    fn fit_filling(&self, steps: &[Step], fewest_rows: usize) -> Result<SurfaceFit, Error> {
        self.validate()?;
        require_events(steps.len())?;
        steps.iter().try_for_each(|step| require_magnitude(step.mag).and(require_interval(step.days)))?;
        let (mags, days) = columns(steps);
        let counts = self.count(Sample { mags: &mags, days: &days }, fewest_rows)?;
        let (model, stop) = regression::fit(&counts, None)?;

        let Counts { cells, time_bin_days, .. } = counts;
        let logs = || cells.iter().map(|cell| (cell.count as f64).log10());
        let mean_log = mean(logs()).expect("there are cells");
        let total: f64 = logs().map(|log| (log - mean_log).powi(2)).sum();
        let left: f64 =
            logs().zip(&cells).map(|(log, cell)| (log - model.log_count(cell.mag, cell.days)).powi(2)).sum();
        let r_squared = if total > 0.0 { 1.0 - left / total } else { 0.0 };
        let (magnitudes, times) = (model.magnitudes(), model.times());
        Ok(SurfaceFit { magnitudes, times, r_squared, time_bin_days, stop, cells, model })
    }
}

impl SurfaceFit {
    /// The fitted number of events with at least this magnitude and this time since the one before.
    pub fn count(&self, mag: f64, days: f64) -> f64 {
        10_f64.powf(self.model.log_count(mag, days))
    }

    /// log₁₀ of the observed over the fitted count.
    pub fn residual(&self, cell: &Cell) -> f64 {
        (cell.count as f64).log10() - self.model.log_count(cell.mag, cell.days)
    }
}
