use seismetry_numeric::Seed;
use seismetry_quality::unknown_zeros;
use serde::{Deserialize, Serialize};

use crate::artefacts::{odd_spacing, without};
use crate::bins::{SLACK, share_of_multiples, tidy};
use crate::error::check_magnitudes;
use crate::scale::Scale;
use crate::{BValue, Bins, Completeness, Distribution, Error, McMethod, Warning, detect_bin_width};

/// How to find Mc and fit log₁₀ N(≥ M) = a − bM above it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct GutenbergRichter {
    /// The magnitude of completeness. By default it is estimated.
    pub mc: Option<f64>,
    /// How to estimate Mc.
    pub mc_method: McMethod,
    /// What maximum curvature adds to the commonest magnitude, which is too low by itself.
    #[cfg_attr(feature = "clap", arg(value_name = "M"))]
    pub mc_correction: f64,
    /// The step to which magnitudes are rounded, 0 for none. By default it is detected.
    #[cfg_attr(feature = "clap", arg(value_name = "M"))]
    pub bin_width: Option<f64>,
    /// The seed of the samples that the Kolmogorov-Smirnov tests simulate.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub seed: Seed,
}

/// A fitted Gutenberg-Richter law.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The magnitude of completeness Mc that was used: the centre of the first bin that counts.
    pub mc: f64,
    /// The step Δ to which the magnitudes were taken to be rounded, in units of magnitude, or 0 for none.
    pub bin_width: f64,
    /// The classic b-value. [`assess`](Self::assess) says whether it is the one to quote.
    #[serde(rename = "b_classic")]
    pub b: BValue,
    /// The a-value that goes with the classic b, for the whole span of the catalogue: log₁₀ N(≥ Mc) + b Mc.
    #[serde(rename = "a_classic")]
    pub a_value: f64,
    /// The magnitude of completeness by every method, whichever was used.
    pub completeness: Completeness,
    /// The counts that Mc was estimated from, in bins no narrower than 0.1.
    pub distribution: Distribution,
    /// Reasons for doubt.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) binning: Binning,
    #[serde(skip)]
    pub(crate) settings: GutenbergRichter,
}

/// The magnitude of completeness of a run of consecutive events.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Period<T> {
    /// The time of the run's first event, as it was given.
    pub start: T,
    /// The time of the run's last event.
    pub end: T,
    /// The number of events in the run.
    pub events: usize,
    /// The magnitude of completeness Mc of those events, if the method accepts one.
    pub mc: Option<f64>,
}

/// How a catalogue's magnitudes are binned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Binning {
    /// The bins to which they were rounded, if any.
    pub(crate) own: Option<Bins>,
    /// The bins in which to count them. Each holds a whole number of the others.
    pub(crate) counting: Bins,
    is_odd: bool,
}

/// In narrower bins the commonest magnitude is mostly noise.
const NARROWEST_COUNTING_BIN: f64 = 0.1;

impl Default for GutenbergRichter {
    fn default() -> Self {
        Self {
            mc: None,
            mc_method: McMethod::default(),
            mc_correction: 0.2,
            bin_width: None,
            seed: Seed::default(),
        }
    }
}

impl GutenbergRichter {
    /// Checks the settings by themselves.
    ///
    /// # Errors
    ///
    /// Mc, the correction or the bin width is not usable.
    pub fn validate(&self) -> Result<(), Error> {
        check_magnitudes(&[self.mc_correction])?;
        Scale::new(self.mc.unwrap_or(0.0), self.bin_width.unwrap_or(0.0)).map(drop)
    }

    /// Fits the law to magnitudes in any order.
    ///
    /// [Zeros that stand for "unknown"](seismetry_quality::unknown_zeros) are left out.
    ///
    /// # Errors
    ///
    /// A setting or magnitude is not usable, the method finds no Mc, or too few magnitudes reach it.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_magnitudes::numeric::Seed;
    /// use seismetry_magnitudes::rand::RngExt;
    /// use seismetry_magnitudes::{GutenbergRichter, McMethod};
    ///
    /// // Magnitudes with b = 1, from 2 up.
    /// let mut stream = Seed::new(1).stream(0);
    /// let magnitudes: Vec<f64> = (0..5000).map(|_| 2.0 - stream.random::<f64>().log10()).collect();
    ///
    /// let mut settings = GutenbergRichter::default();
    /// settings.mc_method = McMethod::GoodnessOfFit;
    /// let fit = settings.estimate(&magnitudes)?;
    /// assert!(fit.mc <= 2.1 && (fit.b.value - 1.0).abs() < 3.0 * fit.b.error);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate(&self, magnitudes: &[f64]) -> Result<Fit, Error> {
        check_magnitudes(magnitudes)?;
        let zeros = unknown_zeros(magnitudes);
        let magnitudes = &*without(magnitudes, &zeros);
        let binning = self.binning(magnitudes)?;
        let bin_width = binning.own.map_or(0.0, Bins::width);
        let distribution = Distribution::new(magnitudes, binning.counting)?;
        let completeness = Completeness::of(&distribution, self.mc_correction, Some(self.seed));
        let mc = self.mc.or(completeness.by(self.mc_method)).ok_or(Error::NoCompleteness(self.mc_method))?;
        let scale = Scale::on(mc, binning.own);
        let mc = scale.threshold;
        let b = scale.estimate(scale.excesses(magnitudes).collect())?;

        let range = tidy(magnitudes.iter().fold(mc, |largest, &magnitude| largest.max(magnitude)) - mc);
        let mode = distribution.mode();
        let warnings = [
            (b.events < 50).then_some(Warning::FewEvents { events: b.events }),
            (range < 2.0).then_some(Warning::NarrowRange { range }),
            (self.mc.is_some() && mc < mode - binning.counting.width() - SLACK)
                .then_some(Warning::BelowCompleteness { mc, mode }),
            binning.is_odd.then_some(Warning::OddSpacing { spacing: bin_width, through: mode }),
            (!zeros.is_empty()).then_some(Warning::UnknownAsZero { events: zeros.len() }),
        ];
        Ok(Fit {
            mc,
            bin_width,
            b,
            a_value: (b.events as f64).log10() + b.value * mc,
            completeness,
            distribution,
            warnings: warnings.into_iter().flatten().collect(),
            binning,
            settings: self.clone(),
        })
    }

    /// Mc over time: cuts magnitudes, with their `times` in order, into equal runs of at least `events`.
    ///
    /// A given [`mc`](Self::mc) plays no part. With fewer magnitudes than `events` there are no runs.
    ///
    /// # Errors
    ///
    /// A setting or magnitude is not usable.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_magnitudes::GutenbergRichter;
    ///
    /// // The commonest magnitude falls from 3 to 2, as when a network improves.
    /// let magnitudes = [3.0, 3.0, 3.1, 3.4, 2.0, 2.0, 2.1, 2.6];
    /// let years = [1990, 1992, 1995, 1999, 2001, 2002, 2004, 2005];
    /// let periods = GutenbergRichter::default().history(&magnitudes, &years, 4)?;
    /// assert_eq!((periods[0].mc, periods[1].mc, periods[1].start), (Some(3.2), Some(2.2), 2001));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn history<T: Copy>(
        &self,
        magnitudes: &[f64],
        times: &[T],
        events: usize,
    ) -> Result<Vec<Period<T>>, Error> {
        let bins = self.binning(magnitudes)?.counting;
        let count = magnitudes.len().min(times.len());
        let runs = count / events.max(1);
        let period = |run: usize| {
            let (first, next) = (run * count / runs, (run + 1) * count / runs);
            let mc = self.mc_of(&Distribution::new(&magnitudes[first..next], bins)?);
            Ok(Period { start: times[first], end: times[next - 1], events: next - first, mc })
        };
        (0..runs).map(period).collect()
    }

    /// The Mc of part of a catalogue, by the chosen method.
    pub(crate) fn mc_of(&self, distribution: &Distribution) -> Option<f64> {
        if self.mc_method == McMethod::MaximumCurvature {
            return Some(tidy(distribution.mode() + self.mc_correction));
        }
        let seed = (self.mc_method == McMethod::KolmogorovSmirnov).then_some(self.seed);
        Completeness::of(distribution, self.mc_correction, seed).by(self.mc_method)
    }

    fn binning(&self, magnitudes: &[f64]) -> Result<Binning, Error> {
        self.validate()?;
        let width = self.bin_width.unwrap_or_else(|| detect_bin_width(magnitudes));
        if let Some(own) = self.bin_width.is_none().then(|| odd_spacing(magnitudes, width)).flatten() {
            // An odd number of them, so that no magnitude lies on an edge.
            let count = 2.0 * (NARROWEST_COUNTING_BIN / own.width() / 2.0).floor() + 1.0;
            return Ok(Binning { own: Some(own), counting: own.merged(count), is_odd: true });
        }
        let width =
            if self.bin_width.is_none() && self.needs_tenths(magnitudes, width) { 0.1 } else { width };
        let own = Bins::unless_continuous(width)?;
        let counting = match own {
            Some(own) => own.merged((NARROWEST_COUNTING_BIN / own.width() - SLACK).ceil()),
            None => Bins::new(NARROWEST_COUNTING_BIN)?,
        };
        Ok(Binning { own, counting, is_odd: false })
    }

    /// Whether so many magnitudes are rounded to 0.1 that they would bias b in the narrower bins of `width`.
    fn needs_tenths(&self, magnitudes: &[f64], width: f64) -> bool {
        // A catalogue that was cut at the given Mc would fill only half of the first wide bin.
        let fills_first_bin =
            self.mc.is_none_or(|mc| magnitudes.iter().any(|&magnitude| magnitude < mc - 0.05));
        // A tenth of the multiples of 0.01 are multiples of 0.1 by chance.
        let are_common = magnitudes.len() >= 100 && share_of_multiples(magnitudes, 0.1) > 10.0 * width + 0.15;
        width < 0.1 && are_common && fills_first_bin
    }
}

impl Fit {
    /// Warns if a tenth of the events above Mc come from periods whose own Mc is half a magnitude higher.
    ///
    /// The `periods` are the [`history`](GutenbergRichter::history) of these magnitudes.
    pub fn check_history<T>(&self, magnitudes: &[f64], periods: &[Period<T>]) -> Option<Warning> {
        let (mut rest, mut all, mut doubtful) = (magnitudes, 0, 0);
        for period in periods {
            let counted =
                rest.split_off(..period.events)?.iter().filter(|&&magnitude| magnitude >= self.mc).count();
            all += counted;
            doubtful += if period.mc.is_some_and(|own| own > self.mc + 0.499) { counted } else { 0 };
        }
        let percent = (100 * doubtful).checked_div(all)?;
        (10 * doubtful > all).then_some(Warning::ChangingCompleteness { percent, mc: self.mc + 0.5 })
    }

    /// The scale of the magnitudes from `mc` up.
    pub(crate) fn scale(&self, mc: f64) -> Scale {
        Scale::on(mc, self.binning.own)
    }

    /// The scale of the rises of at least `min_difference`, by default one counting bin.
    pub(crate) fn rise_scale(&self, min_difference: Option<f64>) -> Result<Scale, Error> {
        let usual =
            if self.binning.is_odd { self.bin_width } else { self.bin_width.max(NARROWEST_COUNTING_BIN) };
        Scale::new(min_difference.unwrap_or(usual).max(0.0), self.bin_width)
    }
}
