use ndarray::Array2;
use rand::RngExt;
use seismetry_numeric::Stream;
use seismetry_spatial::Pattern;

use super::{PairCorrelation, PairCorrelationSettings, Task, normalise};
use crate::Error;

/// Each spatial block's share of a pair correlation function, for resampling.
///
/// A block's share is the part of the sum whose pairs start in it, wherever they end. Resampling
/// shares, and not coordinates, makes no false pairs and breaks no true ones.
///
/// # References
///
/// Loh (2008), the marked point bootstrap.
#[derive(Clone, Debug)]
pub struct BlockShares {
    /// The pair correlation from all the blocks together.
    pub whole: PairCorrelation,
    /// The side of a block, in km, before it was stretched to tile the window.
    pub block_km: f64,
    /// The points and the kernel sums of each block that holds any.
    blocks: Vec<(usize, Array2<f64>)>,
}

/// More blocks cost time, and larger ones are the more honest.
const MOST_BLOCKS: f64 = 100.0;

impl PairCorrelationSettings {
    /// Splits the estimate among square blocks, as wide as the largest distance, or wider if that
    /// would make over 100. It always takes the fast path.
    ///
    /// # Errors
    ///
    /// As for [`estimate`](Self::estimate).
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::numeric::Seed;
    /// use seismetry_second_order::spatial::{Pattern, Window};
    /// use seismetry_second_order::PairCorrelationSettings;
    ///
    /// let uniform = Pattern::uniform(2000, Window::from_box(0.0, 30.0, 0.0, 30.0)?, &mut Seed::new(1).stream(0));
    /// let shares = PairCorrelationSettings::default().estimate_by_block(&uniform)?;
    ///
    /// // Resamples scatter about the estimate, and so show its uncertainty.
    /// let resample = shares.resample(&mut Seed::new(2).stream(0));
    /// assert!((resample.azimuthal_mean()[19] - shares.whole.azimuthal_mean()[19]).abs() < 0.2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate_by_block(&self, pattern: &Pattern) -> Result<BlockShares, Error> {
        let task = Task::new(self, pattern)?;
        let block_km = self.r_max_km.max((task.window.area_km2() / MOST_BLOCKS).sqrt());
        let groups = task.window.frame().blocks(&task.sites.points, block_km);
        let sums = task.sums_by_group(&groups);
        let whole = task.finish(sums.iter().fold(task.grid.zeros(), |total, block| total + block));
        let points =
            groups.iter().map(|group| group.iter().map(|&site| task.sites.counts[site] as usize).sum());
        Ok(BlockShares { whole, block_km, blocks: points.zip(sums).collect() })
    }
}

impl BlockShares {
    /// The number of equal blocks that would spread the pairs as evenly as these do.
    pub fn effective_blocks(&self) -> f64 {
        let totals = || self.blocks.iter().map(|(_, sums)| sums.sum());
        totals().sum::<f64>().powi(2)
            / totals().map(|total| total * total).sum::<f64>().max(f64::MIN_POSITIVE)
    }

    /// The estimate from as many blocks, drawn with replacement.
    pub fn resample(&self, stream: &mut Stream) -> PairCorrelation {
        let (mut points, mut sums) = (0, Array2::zeros(self.whole.g.dim()));
        for _ in 0..self.blocks.len() {
            let block = &self.blocks[stream.random_range(0..self.blocks.len())];
            points += block.0;
            sums += &block.1;
        }
        let g = normalise(sums, &self.whole.r_km, points, self.whole.area_km2);
        PairCorrelation { g, points, ..self.whole.clone() }
    }
}
