use crate::error::check_magnitudes;
use crate::scale::Scale;
use crate::{BValue, Error};

/// The maximum-likelihood b-value of the magnitudes from `mc` up.
///
/// Magnitudes are first rounded to `bin_width`, and the bins whose centres are not below `mc` count. With
/// Δ the width and m̄ the mean excess over the first such centre, b = log₁₀(1 + Δ/m̄)/Δ, which is exact
/// for binned magnitudes. A width of 0 means continuous magnitudes, and gives Aki's b = log₁₀(e)/m̄.
///
/// # Errors
///
/// A value is not usable, fewer than two magnitudes reach `mc`, or none exceeds it.
///
/// # Examples
///
/// ```
/// use seismetry_magnitudes::b_value;
///
/// // The four magnitudes from 2 up exceed it by one bin on average.
/// let b = b_value(&[2.0, 2.3, 1.9, 2.0, 2.1], 2.0, 0.1)?;
/// assert_eq!(b.events, 4);
/// assert!((b.value - 2_f64.log10() / 0.1).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn b_value(magnitudes: &[f64], mc: f64, bin_width: f64) -> Result<BValue, Error> {
    check_magnitudes(magnitudes)?;
    let scale = Scale::new(mc, bin_width)?;
    scale.estimate(scale.excesses(magnitudes).collect())
}

/// Van der Elst's b-positive, from magnitudes in time order.
///
/// It is the b-value of the rises from one magnitude to the next, among events from `mc` up, counting
/// rises of at least `min_difference`. Events missed just after a larger one hardly affect it.
///
/// # Errors
///
/// As for [`b_value`], for the magnitudes or the rises.
///
/// # Examples
///
/// ```
/// use seismetry_magnitudes::numeric::Seed;
/// use seismetry_magnitudes::rand::RngExt;
/// use seismetry_magnitudes::b_positive;
///
/// // Magnitudes with b = 1, from 2 up.
/// let mut stream = Seed::new(1).stream(0);
/// let magnitudes: Vec<f64> = (0..5000).map(|_| 2.0 - stream.random::<f64>().log10()).collect();
///
/// let b = b_positive(&magnitudes, 2.0, 0.0, 0.2)?;
/// assert!((b.value - 1.0).abs() < 3.0 * b.error);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn b_positive(magnitudes: &[f64], mc: f64, bin_width: f64, min_difference: f64) -> Result<BValue, Error> {
    check_magnitudes(magnitudes)?;
    let excesses: Vec<f64> = Scale::new(mc, bin_width)?.excesses(magnitudes).collect();
    let rise = Scale::new(min_difference.max(0.0), bin_width)?;
    rise.estimate(rise.rises(&excesses).map(|(_, excess)| excess).collect())
}

/// Lippiello and Petrillo's b-more-positive, from magnitudes in time order.
///
/// It is the b-value of the rises from each event to the next that is larger by `min_difference` or more,
/// among events from `mc` up. Many rises end at one event, and the error allows for that.
///
/// # Errors
///
/// As for [`b_value`], for the magnitudes or the rises.
///
/// # Examples
///
/// ```
/// use seismetry_magnitudes::numeric::Seed;
/// use seismetry_magnitudes::rand::RngExt;
/// use seismetry_magnitudes::{b_more_positive, b_positive};
///
/// // Magnitudes with b = 1, from 2 up.
/// let mut stream = Seed::new(1).stream(0);
/// let magnitudes: Vec<f64> = (0..5000).map(|_| 2.0 - stream.random::<f64>().log10()).collect();
///
/// let b = b_more_positive(&magnitudes, 2.0, 0.0, 0.2)?;
/// assert!((b.value - 1.0).abs() < 3.0 * b.error);
/// assert!(b.events > b_positive(&magnitudes, 2.0, 0.0, 0.2)?.events);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn b_more_positive(
    magnitudes: &[f64],
    mc: f64,
    bin_width: f64,
    min_difference: f64,
) -> Result<BValue, Error> {
    check_magnitudes(magnitudes)?;
    let excesses: Vec<f64> = Scale::new(mc, bin_width)?.excesses(magnitudes).collect();
    Scale::new(min_difference.max(0.0), bin_width)?.more_positive(&excesses)
}
