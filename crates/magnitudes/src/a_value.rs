use serde::Serialize;

use crate::error::check_magnitudes;
use crate::{Error, Fit};

/// The a-values that follow from waiting times, and so allow for the events missed after larger ones.
///
/// Like [`Fit::a_value`], each is log₁₀ N(≥ Mc) + b Mc for the span of the catalogue, here from the first
/// event that reaches Mc to the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AValues {
    /// The a-value from the waits between consecutive events that end in a rise in magnitude, with b-positive.
    /// `None` if the rises are too few.
    pub a_positive: Option<f64>,
    /// The a-value from each event's wait for a larger one (van der Elst & Page 2023), with b-more-positive.
    pub a_more_positive: Option<f64>,
}

impl Fit {
    /// The a-values of magnitudes in time order, whose `times` may have any unit.
    ///
    /// Each rate is a number of waits over their total length. A wait for an event larger than m + δ counts
    /// as 10^(-b (m + δ - Mc)) of its length, and one that never ends adds its length alone.
    ///
    /// # Errors
    ///
    /// A magnitude, or the least rise δ, is not usable.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_magnitudes::numeric::Seed;
    /// use seismetry_magnitudes::rand::RngExt;
    /// use seismetry_magnitudes::GutenbergRichter;
    ///
    /// // Magnitudes with b = 1, from 2 up.
    /// let mut stream = Seed::new(1).stream(0);
    /// let magnitudes: Vec<f64> = (0..5000).map(|_| 2.0 - stream.random::<f64>().log10()).collect();
    ///
    /// let fit = GutenbergRichter::default().estimate(&magnitudes)?;
    /// let days: Vec<f64> = (0..5000).map(f64::from).collect();
    /// // No event is missed, so the a-value is log₁₀ 5000 + 2b.
    /// let found = fit.a_values(&magnitudes, &days, None)?;
    /// assert!(found.a_more_positive.is_some_and(|a| (a - 5.7).abs() < 0.2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn a_values(
        &self,
        magnitudes: &[f64],
        times: &[f64],
        min_difference: Option<f64>,
    ) -> Result<AValues, Error> {
        check_magnitudes(magnitudes)?;
        let (scale, rise) = (self.scale(self.mc), self.rise_scale(min_difference)?);
        let complete = magnitudes.iter().zip(times).filter_map(|(&m, &time)| Some((scale.excess(m)?, time)));
        let (excesses, times): (Vec<f64>, Vec<f64>) = complete.unzip();
        let (Some(first), Some(&last)) = (times.first(), times.last()) else { return Ok(AValues::default()) };
        let a_value = |waits: usize, waited: f64, b: f64| {
            Some((waits as f64 / waited * (last - first)).log10() + b * self.mc).filter(|a| a.is_finite())
        };

        let positive = rise.estimate(rise.rises(&excesses).map(|(_, excess)| excess).collect()).ok();
        let waited = rise.rises(&excesses).map(|(start, _)| times[start + 1] - times[start]).sum();
        let a_more_positive = rise.more_positive(&excesses).ok().and_then(|b| {
            let wait = |(start, end): (usize, Option<usize>)| {
                let length = end.map_or(last, |end| times[end]) - times[start];
                length * 10_f64.powf(-b.value * (excesses[start] + rise.threshold))
            };
            a_value(b.events, rise.next_larger(&excesses).map(wait).sum(), b.value)
        });
        Ok(AValues { a_positive: positive.and_then(|b| a_value(b.events, waited, b.value)), a_more_positive })
    }
}
