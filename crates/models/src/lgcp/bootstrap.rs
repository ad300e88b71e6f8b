use std::collections::BTreeMap;

use rayon::prelude::*;
use seismetry_numeric::{Interval, Seed, require};
use seismetry_second_order::BlockShares;
use serde::Serialize;
use strum::IntoEnumIterator;

use super::{GeometryClass, Lgcp, LgcpFitSettings, LgcpWarning};
use crate::Error;

/// Central 95% intervals of the parameters, and the chance of each class, from resampled blocks.
///
/// They show how the fit depends on which parts of the window happened to be active. They do not
/// include the estimator's bias, which is large for σ when σ is large.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LgcpBootstrap {
    /// The number of resamples.
    pub replicates: usize,
    /// The side of the square blocks that were resampled, in km.
    pub block_km: f64,
    /// The interval of the dominant azimuth θ, in degrees clockwise from north. It lies within 90° of the estimate,
    /// so it may run below 0° or past 180°.
    pub azimuth_deg: Interval,
    /// The interval of ζ, the ratio of the correlation length across θ to that along it.
    pub zeta: Interval,
    /// The interval of σ, the standard deviation of the log-intensity.
    pub sigma: Interval,
    /// The interval of κ, the correlation length along θ, in km.
    pub kappa_km: Interval,
    /// The interval of α, the exponent that sets the field's smoothness.
    pub alpha: Interval,
    /// The share of resamples in each class.
    pub class_probabilities: BTreeMap<GeometryClass, f64>,
    /// Reasons for care.
    pub warnings: Vec<LgcpWarning>,
}

const LEVEL: f64 = 0.95;
const FEWEST_EFFECTIVE_BLOCKS: f64 = 5.0;

impl LgcpFitSettings {
    /// Refits `replicates` resamples of the blocks, each starting from `estimate`.
    ///
    /// # Errors
    ///
    /// There are fewer than 2 or more than 100,000 replicates, or a fit fails.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_models::numeric::Seed;
    /// use seismetry_models::second_order::PairCorrelationSettings;
    /// use seismetry_models::spatial::{Pattern, Window};
    /// use seismetry_models::LgcpFitSettings;
    ///
    /// // The events keep to a band that runs east, 2 km wide.
    /// let band = Pattern::uniform(600, Window::from_box(0.0, 30.0, 14.0, 16.0)?, &mut Seed::new(1).stream(0));
    /// let pattern = Pattern::new(band.points().to_vec(), Window::from_box(0.0, 30.0, 0.0, 30.0)?)?;
    ///
    /// let shares = PairCorrelationSettings::default().estimate_by_block(&pattern)?;
    /// let settings = LgcpFitSettings::default();
    /// let fit = settings.fit(&shares.whole)?;
    /// // Take some hundreds of resamples for intervals that you quote.
    /// let intervals = settings.bootstrap(&shares, &fit.model, 5, Seed::new(2))?;
    /// assert!(intervals.azimuth_deg.low > 80.0 && intervals.azimuth_deg.high < 100.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bootstrap(
        &self,
        shares: &BlockShares,
        estimate: &Lgcp,
        replicates: usize,
        seed: Seed,
    ) -> Result<LgcpBootstrap, Error> {
        let usable = (2..=100_000).contains(&replicates);
        require(usable, "the number of replicates", replicates as f64, "from 2 to 100,000")?;
        let stage = self.progress.stage("bootstrap", replicates as u64);
        let refit = |replicate: usize| {
            let model = self.refit(&shares.resample(&mut seed.stream(replicate as u64)), estimate);
            stage.advance(1);
            model
        };
        let models: Vec<Lgcp> = (0..replicates).into_par_iter().map(refit).collect::<Result<_, _>>()?;

        let interval = |parameter: &dyn Fn(&Lgcp) -> f64| {
            let values: Vec<f64> = models.iter().map(parameter).collect();
            Interval::percentile(&values, LEVEL).expect("there are replicates")
        };
        let share =
            |class| models.iter().filter(|model| model.class() == class).count() as f64 / replicates as f64;
        let lowest_deg = estimate.azimuth_deg - 90.0;
        let effective_blocks = shares.effective_blocks();
        let are_few = effective_blocks < FEWEST_EFFECTIVE_BLOCKS;
        Ok(LgcpBootstrap {
            replicates,
            block_km: shares.block_km,
            azimuth_deg: interval(&|model| lowest_deg + (model.azimuth_deg - lowest_deg).rem_euclid(180.0)),
            zeta: interval(&|model| model.zeta),
            sigma: interval(&|model| model.sigma),
            kappa_km: interval(&|model| model.kappa_km),
            alpha: interval(&|model| model.alpha),
            class_probabilities: GeometryClass::iter().map(|class| (class, share(class))).collect(),
            warnings: Vec::from_iter(are_few.then_some(LgcpWarning::FewBlocks { effective_blocks })),
        })
    }
}
