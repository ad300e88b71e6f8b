//! Weichert's (1980) estimate, for magnitudes that are complete over unequal periods.
//!
//! Bin i, at magnitude mᵢ, is complete for tᵢ years and holds nᵢ of the N events. With weights
//! wᵢ ∝ tᵢ e^(-β mᵢ), the likelihood is greatest where
//!
//! ```text
//! Σ wᵢ mᵢ = Σ nᵢ mᵢ / N,     var β = 1 / (N · the variance of m under w),
//! rate = N Σ e^(-β mᵢ) / Σ tᵢ e^(-β mᵢ)
//! ```

use std::f64::consts::LN_10;

use seismetry_numeric::{Interval, bisect};
use serde::Serialize;

use crate::bins::SLACK;
use crate::error::check_magnitudes;
use crate::{Bins, Error, Fit};

/// From which year on a catalogue is complete above which magnitude. Each row holds until the next.
///
/// Its Mc is the centre of the first bin that counts.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct CompletenessTable(Vec<(f64, f64)>);

/// The Gutenberg-Richter law for yearly rates.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Weichert {
    /// The b-value, β / ln 10: the fall in log₁₀ of the yearly rate for each unit of magnitude.
    pub b_value: f64,
    /// The standard error of the b-value.
    pub b_value_error: f64,
    /// The a-value, which is log₁₀ of the yearly rate from magnitude 0 up: log₁₀ `rate_per_year` + b times the
    /// lower edge of `mc`'s bin.
    pub a_value: f64,
    /// The magnitude Mc at the centre of the lowest bin that is ever complete.
    pub mc: f64,
    /// The fitted number of events per year from that bin up.
    pub rate_per_year: f64,
    /// The standard error of that rate, in events per year.
    pub rate_per_year_error: f64,
    /// The number N of events that are complete by the table.
    pub events: usize,
    /// The start and the end of the time that was taken as observed, in decimal years.
    pub years: Interval,
    /// The magnitude at the centre of each bin that holds events, with the observed yearly rate from it up.
    #[serde(skip)]
    pub cumulative_rates: Vec<(f64, f64)>,
}

/// Hazard studies make do with few events, but under this many the error of b is over 20%.
const FEWEST_EVENTS: usize = 25;
/// Continuous magnitudes are put in bins this narrow.
const FINEST_BIN: f64 = 0.001;
/// So far above the largest event, the law has no weight left.
const EMPTY_RANGE: f64 = 15.0;
/// Far beyond the β of any catalogue, on either side.
const LARGEST_BETA: f64 = 50.0;

impl CompletenessTable {
    /// A table of `(year, Mc)`, in any order. Years may have fractions.
    ///
    /// # Errors
    ///
    /// There are no rows, a year is given twice, or a value is not usable.
    pub fn new(rows: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        let mut rows = Vec::from_iter(rows);
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (row, &(year, mc)) in rows.iter().enumerate() {
            check_magnitudes(&[mc])?;
            if !(-1e5..=1e5).contains(&year) || rows.get(row + 1).is_some_and(|next| next.0 == year) {
                return Err(Error::TableYear(year));
            }
        }
        if rows.is_empty() { Err(Error::EmptyTable) } else { Ok(Self(rows)) }
    }

    /// The `(year, Mc)` of each row, from the earliest.
    pub fn rows(&self) -> &[(f64, f64)] {
        &self.0
    }
}

impl Fit {
    /// Weichert's estimate, in the fit's bins, from events as `(decimal year, magnitude)`.
    ///
    /// Only the `observed` years count. The bins run from the least Mc, or the least magnitude if that is higher.
    /// They go on past the largest event, as the lack of larger ones is evidence too, unless the events were
    /// selected up to `max_mag`.
    ///
    /// # Errors
    ///
    /// A magnitude is not usable, or under 25 events are complete by the table.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_magnitudes::numeric::Interval;
    /// use seismetry_magnitudes::{CompletenessTable, GutenbergRichter};
    ///
    /// // Magnitude 4.0 is complete for 10 years and 4.1 for 40, so their rates are 3 and 2.5 a year.
    /// let table = CompletenessTable::new([(1980.0, 4.1), (2010.0, 4.0)])?;
    /// let events = [vec![(2015.0, 4.0); 30], vec![(1990.0, 4.1); 100]].concat();
    ///
    /// let mut settings = GutenbergRichter::default();
    /// settings.mc = Some(4.0);
    /// let fit = settings.estimate(&events.iter().map(|event| event.1).collect::<Vec<_>>())?;
    /// let law = fit.weichert(&events, &table, Interval::new(1980.0, 2020.0), Some(4.1))?;
    /// assert!((law.rate_per_year - 5.5).abs() < 1e-9);
    /// assert!((law.b_value - (3.0_f64 / 2.5).log10() / 0.1).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn weichert(
        &self,
        events: &[(f64, f64)],
        table: &CompletenessTable,
        observed: Interval,
        max_mag: Option<f64>,
    ) -> Result<Weichert, Error> {
        events.iter().try_for_each(|event| check_magnitudes(&[event.1]))?;
        let bins = self.binning.own.map_or_else(|| Bins::new(FINEST_BIN), Ok)?;
        let smallest = events.iter().map(|event| bins.index(event.1)).min().ok_or(Error::NoMagnitudes)?;
        let rows = table.rows();
        let first_bin = |row: usize| bins.first_from(rows[row].1).max(smallest);
        let length = |row: usize| {
            let end = rows.get(row + 1).map_or(observed.high, |next| next.0.min(observed.high));
            (end - rows[row].0.max(observed.low)).max(0.0)
        };
        let complete_bin = |&(year, magnitude): &(f64, f64)| {
            let row = rows.partition_point(|row| row.0 <= year).checked_sub(1)?;
            let bin = bins.index(magnitude);
            (observed.contains(year) && length(row) > 0.0 && bin >= first_bin(row)).then_some(bin)
        };
        let complete: Vec<i64> = events.iter().filter_map(complete_bin).collect();
        let too_few = Error::TooFewComplete { events: complete.len(), needed: FEWEST_EVENTS };
        let periods = || (0..rows.len()).filter(|&row| length(row) > 0.0);
        let lowest = periods().map(first_bin).min().ok_or(too_few.clone())?;
        let highest = complete.iter().copied().max().ok_or(too_few.clone())?;
        if complete.len() < FEWEST_EVENTS || complete.iter().all(|&bin| bin == highest) {
            return Err(too_few);
        }

        let open_end = highest + (EMPTY_RANGE / bins.width()) as i64;
        let last =
            max_mag.map_or(open_end, |mag| (bins.first_from(mag + 2.0 * SLACK) - 1).clamp(highest, open_end));
        let mut counts = vec![0; (last - lowest + 1) as usize];
        complete.iter().for_each(|bin| counts[(bin - lowest) as usize] += 1);
        let mut years = vec![0.0; counts.len()];
        for row in periods() {
            years.iter_mut().skip((first_bin(row) - lowest) as usize).for_each(|years| *years += length(row));
        }
        let total = complete.len() as f64;
        let mean = complete.iter().map(|bin| (bin - lowest) as f64).sum::<f64>() * bins.width() / total;
        // The expected mean falls as β rises, so bisection finds β to the last digit.
        let is_too_low = |beta| Moments::new(&years, bins.width(), beta).mean > mean;
        let [beta, _] = bisect([-LARGEST_BETA, LARGEST_BETA], f64::MANTISSA_DIGITS, is_too_low);
        let moments = Moments::new(&years, bins.width(), beta);
        let rate_per_year = total / moments.years;
        let mc = bins.centre(lowest);

        let mut rate = 0.0;
        let mut cumulative_rates = Vec::new();
        for bin in (0..counts.len()).rev().filter(|&bin| counts[bin] > 0) {
            rate += f64::from(counts[bin]) / years[bin];
            cumulative_rates.push((bins.centre(lowest + bin as i64), rate));
        }
        Ok(Weichert {
            b_value: beta / LN_10,
            b_value_error: (total * moments.variance).powf(-0.5) / LN_10,
            a_value: rate_per_year.log10() + beta / LN_10 * (mc - bins.width() / 2.0),
            mc,
            rate_per_year,
            rate_per_year_error: rate_per_year / total.sqrt(),
            events: complete.len(),
            years: Interval::new(rows[0].0.max(observed.low), observed.high),
            cumulative_rates,
        })
    }
}

/// The excess over the lowest bin under the weights w, and the mean period under e^(-β m) alone.
struct Moments {
    mean: f64,
    variance: f64,
    years: f64,
}

impl Moments {
    fn new(years: &[f64], width: f64, beta: f64) -> Self {
        // Measured from the end where the exponential is largest, it cannot overflow.
        let peak = if beta < 0.0 { years.len() as f64 * width } else { 0.0 };
        let [mut shares, mut weights, mut sum, mut squares] = [0.0; 4];
        for (bin, period) in years.iter().enumerate() {
            let excess = bin as f64 * width;
            let share = (-beta * (excess - peak)).exp();
            shares += share;
            weights += period * share;
            sum += period * share * excess;
            squares += period * share * excess * excess;
        }
        let mean = sum / weights;
        Self { mean, variance: squares / weights - mean * mean, years: weights / shares }
    }
}
