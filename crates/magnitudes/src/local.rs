use rayon::prelude::*;
use serde::Serialize;

use crate::assessment::FEWEST_EVENTS;
use crate::bins::SLACK;
use crate::error::check_magnitudes;
use crate::scale::{Scale, Tally};
use crate::{Distribution, Error, Estimator, Fit};

/// A catalogue's magnitudes, binned once, for Mc and b in many parts of it.
///
/// A part is a list of positions among the magnitudes. It has its own Mc, by the method of the [`Fit`],
/// unless that was given an Mc.
#[derive(Clone, Debug)]
pub struct LocalLaw<'a> {
    pub(crate) fit: &'a Fit,
    /// Each magnitude's rounded value, and its bin in the fit's distribution.
    events: Vec<(f64, u32)>,
    /// The scale of rises, if the magnitudes are in time order.
    pub(crate) rise: Option<Scale>,
}

/// Mc and b in one part of a catalogue. They are blank where under 50 magnitudes or rises count.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LocalB {
    /// The number of events in the part, including those below Mc.
    pub events: usize,
    /// The magnitude of completeness Mc of those events.
    pub mc: Option<f64>,
    /// The b-value of the events from that Mc up.
    pub b_value: Option<f64>,
    /// The standard error of that b-value.
    pub b_value_error: Option<f64>,
}

impl Fit {
    /// Prepares the magnitudes that were fitted, less any [unknown zeros](seismetry_quality::unknown_zeros).
    ///
    /// The other arguments are those of [`assess`](Self::assess).
    ///
    /// # Errors
    ///
    /// A magnitude, or the least rise, is not usable.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_magnitudes::numeric::Seed;
    /// use seismetry_magnitudes::rand::RngExt;
    /// use seismetry_magnitudes::{Estimator, GutenbergRichter};
    ///
    /// // Magnitudes with b = 1, from 2 up.
    /// let mut stream = Seed::new(1).stream(0);
    /// let magnitudes: Vec<f64> = (0..5000).map(|_| 2.0 - stream.random::<f64>().log10()).collect();
    ///
    /// let fit = GutenbergRichter::default().estimate(&magnitudes)?;
    /// let mut first_half: Vec<usize> = (0..2500).collect();
    /// let part = fit.local(&magnitudes, true, None)?.estimate(&mut first_half, Estimator::Classic);
    /// assert!(part.b_value.is_some_and(|b| (b - 1.0).abs() < 0.1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn local(
        &self,
        magnitudes: &[f64],
        in_time_order: bool,
        min_difference: Option<f64>,
    ) -> Result<LocalLaw<'_>, Error> {
        check_magnitudes(magnitudes)?;
        let counting = self.binning.counting;
        let first = self.distribution.magnitude.first().map_or(0, |&centre| counting.index(centre));
        let last = self.distribution.magnitude.len().saturating_sub(1) as i64;
        let binned = |&magnitude: &f64| {
            let rounded = self.binning.own.map_or(magnitude, |bins| bins.round(magnitude));
            (rounded, (counting.index(magnitude) - first).clamp(0, last) as u32)
        };
        let rise = in_time_order.then_some(self.rise_scale(min_difference)?);
        Ok(LocalLaw { fit: self, events: magnitudes.par_iter().map(binned).collect(), rise })
    }
}

impl LocalLaw<'_> {
    /// Mc and b of the events at these positions, which it may sort. Positions out of range are passed over.
    pub fn estimate(&self, part: &mut [usize], estimator: Estimator) -> LocalB {
        if estimator == Estimator::Positive {
            part.sort_unstable();
        }
        let mc = self.mc(part);
        let b = mc.and_then(|mc| self.fit.b_if_enough(self.tally(part, mc, estimator)));
        LocalB { events: part.len(), mc, b_value: b.map(|b| b.value), b_value_error: b.map(|b| b.error) }
    }

    pub(crate) fn mc(&self, part: &[usize]) -> Option<f64> {
        let Fit { settings, distribution, .. } = self.fit;
        if part.len() < FEWEST_EVENTS {
            return None;
        }
        let own = || {
            let mut count = vec![0; distribution.magnitude.len()];
            self.at(part).for_each(|&(_, bin)| count[bin as usize] += 1);
            let (width, centres) = (distribution.bin_width, distribution.magnitude.clone());
            settings.mc_of(&Distribution::of_counts(width, centres, count))
        };
        Some(self.fit.scale(settings.mc.or_else(own)?).threshold)
    }

    /// For b-positive the part must be sorted.
    pub(crate) fn tally(&self, part: &[usize], mc: f64, estimator: Estimator) -> Tally {
        // About half of the events reach Mc, so a branch on each would be guessed wrong half of the time.
        let mut excesses = vec![0.0; part.len()];
        let mut complete = 0;
        for &(magnitude, _) in self.at(part) {
            excesses[complete] = (magnitude - mc).max(0.0);
            complete += usize::from(magnitude > mc - SLACK);
        }
        excesses.truncate(complete);
        match estimator {
            Estimator::Classic => excesses.into_iter().collect(),
            Estimator::Positive => {
                self.rise.iter().flat_map(|rise| rise.rises(&excesses)).map(|rise| rise.1).collect()
            }
        }
    }

    fn at(&self, part: &[usize]) -> impl Iterator<Item = &(f64, u32)> {
        part.iter().filter_map(|&position| self.events.get(position))
    }
}
