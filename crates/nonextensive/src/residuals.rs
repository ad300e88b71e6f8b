//! The distribution of a fit's residuals.

use std::f64::consts::PI;

use seismetry_numeric::{Interval, mean, median, minimise, require_count};
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};
use statrs::function::gamma::ln_gamma;

use crate::{Error, SurfaceFit};

/// The residuals of a [`SurfaceFit`] in log₁₀ N, with a normal law for their core and Student's t
/// for the whole.
///
/// Cumulative counts share their events, so the residuals are far from independent. They describe
/// the misfit, and do not test it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Residuals {
    /// Each bin's residual, log₁₀ of its observed over its fitted count, in increasing order.
    #[serde(skip)]
    pub sorted: Vec<f64>,
    /// The median residual, in log₁₀ N, on which both laws are centred.
    pub median: f64,
    /// The normal law's standard deviation, in log₁₀ N, from the median absolute deviation.
    pub normal_scale: f64,
    /// The share of residuals more than three such standard deviations from the median. A normal law has 0.003.
    pub outlier_share: f64,
    /// The scale of the most likely Student's t law, in log₁₀ N.
    pub student_scale: f64,
    /// The degrees of freedom ν of that t law, from 1 to 100. Few mean heavy tails.
    pub student_degrees: f64,
}

impl Residuals {
    /// Describes the residuals of `fit`.
    ///
    /// # Errors
    ///
    /// The fit has no cells.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_nonextensive::numeric::Seed;
    /// use seismetry_nonextensive::rand::RngExt;
    /// use seismetry_nonextensive::{Residuals, Step, SurfaceSettings};
    ///
    /// // Poisson times, and Gutenberg-Richter magnitudes with b = 1.
    /// let mut stream = Seed::new(1).stream(0);
    /// let mut draw = || -stream.random::<f64>().log10();
    /// let steps: Vec<Step> = (0..3000).map(|_| Step { mag: 3.0 + draw(), days: draw(), km: None }).collect();
    ///
    /// let fit = SurfaceSettings::default().fit(&steps)?;
    /// // A fit by least absolute residuals leaves as many bins above it as below.
    /// assert!(Residuals::of(&fit)?.median.abs() < 0.001);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of(fit: &SurfaceFit) -> Result<Self, Error> {
        let mut sorted: Vec<f64> = fit.cells.iter().map(|cell| fit.residual(cell)).collect();
        sorted.sort_by(f64::total_cmp);
        require_count("events", sorted.len(), 1)?;
        let centre = median(&sorted).expect("there are residuals");
        let sizes: Vec<f64> = sorted.iter().map(|residual| (residual - centre).abs()).collect();
        let normal_scale = (1.4826 * median(&sizes).unwrap_or(0.0)).max(1e-9);
        let average = |term: &dyn Fn(f64) -> f64| mean(sizes.iter().map(|&size| term(size))).unwrap_or(0.0);
        let cost = |at: &[f64]| {
            let (scale, degrees) = (normal_scale * at[0].exp(), 1.0 / at[1]);
            let log_peak =
                ln_gamma((degrees + 1.0) / 2.0) - ln_gamma(degrees / 2.0) - (PI * degrees).ln() / 2.0;
            at[0] - log_peak
                + (degrees + 1.0) / 2.0 * average(&|size| ((size / scale).powi(2) / degrees).ln_1p())
        };
        let best = minimise(cost, &[0.0, 0.2], &[Interval::new(-3.0, 3.0), Interval::new(0.01, 1.0)])?.point;
        Ok(Self {
            outlier_share: average(&|size| f64::from(size > 3.0 * normal_scale)),
            student_scale: normal_scale * best[0].exp(),
            student_degrees: 1.0 / best[1],
            median: centre,
            normal_scale,
            sorted,
        })
    }

    /// Each residual with three standard normal scores, for a probability plot: that of its rank,
    /// and those that the normal law and the t law give it.
    pub fn normal_scores(&self) -> impl Iterator<Item = (f64, [f64; 3])> + '_ {
        let student = StudentsT::new(self.median, self.student_scale, self.student_degrees).ok();
        let score = |probability: f64| Normal::standard().inverse_cdf(probability.clamp(1e-12, 1.0 - 1e-12));
        self.sorted.iter().enumerate().map(move |(rank, &residual)| {
            let observed = score((rank as f64 + 0.5) / self.sorted.len() as f64);
            let by_student = student.map_or(f64::NAN, |law| score(law.cdf(residual)));
            (residual, [observed, (residual - self.median) / self.normal_scale, by_student])
        })
    }
}
