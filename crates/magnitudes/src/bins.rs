use crate::Error;

/// Magnitudes closer than this are the same. It covers those that were once stored in single precision.
pub(crate) const SLACK: f64 = 1e-6;

/// Bins of one width, centred on its multiples. A magnitude on an edge belongs to the bin above.
///
/// ```
/// use seismetry_magnitudes::Bins;
///
/// let bins = Bins::new(0.1)?;
/// // In floating point, 1.15 / 0.1 is just below 11.5.
/// assert_eq!(bins.round(1.15), 1.2);
/// assert_eq!(bins.round(-0.25), -0.2);
/// # Ok::<(), seismetry_magnitudes::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bins {
    width: f64,
    /// The centre of bin 0. It is 0 but for magnitudes on an odd spacing.
    origin: f64,
}

impl Bins {
    /// Bins of this width.
    ///
    /// # Errors
    ///
    /// It is not between 0.0001 and 10.
    pub fn new(width: f64) -> Result<Self, Error> {
        let usable = (1e-4..=10.0).contains(&width);
        if usable { Ok(Self { width, origin: 0.0 }) } else { Err(Error::BinWidth(width)) }
    }

    /// Bins of this width, or none for a width of 0.
    pub(crate) fn unless_continuous(width: f64) -> Result<Option<Self>, Error> {
        (width != 0.0).then(|| Self::new(width)).transpose()
    }

    /// The same bins, moved so that one is centred on `origin`.
    pub(crate) fn through(self, origin: f64) -> Self {
        Self { origin, ..self }
    }

    /// Bins that each hold `count` of these.
    pub(crate) fn merged(self, count: f64) -> Self {
        Self { width: tidy(count * self.width), ..self }
    }

    /// The width of a bin.
    pub fn width(self) -> f64 {
        self.width
    }

    /// The number of the bin that holds `magnitude`. Bin 0 is centred on 0.
    #[inline]
    pub fn index(self, magnitude: f64) -> i64 {
        ((magnitude - self.origin + SLACK) / self.width + 0.5).floor() as i64
    }

    /// The centre of a bin, as the float that its decimal reads as.
    pub fn centre(self, index: i64) -> f64 {
        tidy(self.origin + index as f64 * self.width)
    }

    /// The centre of the bin that holds `magnitude`.
    pub fn round(self, magnitude: f64) -> f64 {
        self.centre(self.index(magnitude))
    }

    /// The first bin whose centre is not below `threshold`.
    pub(crate) fn first_from(self, threshold: f64) -> i64 {
        ((threshold - self.origin - SLACK) / self.width).ceil() as i64
    }
}

/// The step to which magnitudes are rounded, or 0 if they are continuous.
///
/// It is the widest of 1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01 and 0.001 of which all are multiples.
/// But where two thirds are multiples of 0.1, 0.01 or 0.001, it is at least that: a finer magnitude can be put
/// in a coarser bin without bias, and not the reverse.
///
/// # Examples
///
/// ```
/// use seismetry_magnitudes::detect_bin_width;
///
/// assert_eq!(detect_bin_width(&[2.0, 2.5, 2.1, 3.7]), 0.1);
/// assert_eq!(detect_bin_width(&[2.03, 2.51, 2.1, 3.76]), 0.01);
/// ```
pub fn detect_bin_width(magnitudes: &[f64]) -> f64 {
    /// Fewer magnitudes could all be multiples of 0.2 or 0.02 by chance.
    const ENOUGH: usize = 20;
    let fits = |width: f64| {
        if [0.1, 0.01, 0.001].contains(&width) {
            share_of_multiples(magnitudes, width) > 2.0 / 3.0
        } else {
            magnitudes.len() >= ENOUGH && magnitudes.iter().all(|&magnitude| is_multiple(magnitude, width))
        }
    };
    [1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01, 0.001].into_iter().find(|&width| fits(width)).unwrap_or(0.0)
}

pub(crate) fn share_of_multiples(magnitudes: &[f64], step: f64) -> f64 {
    let multiples = magnitudes.iter().filter(|&&magnitude| is_multiple(magnitude, step)).count();
    multiples as f64 / magnitudes.len().max(1) as f64
}

fn is_multiple(magnitude: f64, step: f64) -> bool {
    (magnitude - (magnitude / step).round() * step).abs() < SLACK
}

/// Removes the rounding error from a sum or product of short decimals.
pub(crate) fn tidy(value: f64) -> f64 {
    (value * 1e9).round() / 1e9 + 0.0
}
