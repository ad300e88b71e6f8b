//! The magnitude of completeness (Mc) and the Gutenberg-Richter b-value, from a slice of magnitudes.
//!
//! The law is log₁₀ N(≥ M) = a − bM. Magnitudes are taken to be on one scale, and rounded to the centres of their
//! bins, so Mc is the centre of the first bin that counts. An error is one standard error. Lengths are in km, and
//! depth is positive down. The examples draw their magnitudes with [`rand`], which this crate re-exports.
//!
//! # What are Mc and b?
//!
//! [`GutenbergRichter::estimate`] detects the rounding, finds Mc by four methods, and fits b above the chosen one.
//! If you know Mc, call [`b_value`](fn@b_value).
//!
//! ```
//! use seismetry_magnitudes::GutenbergRichter;
//!
//! // Quantiles of the law with b = 1 from magnitude 1 up, rounded to 0.1.
//! let exact = (1..=5000).map(|rank| 0.95 - ((f64::from(rank) - 0.5) / 5000.0).log10());
//! let magnitudes: Vec<f64> = exact.map(|m| (m * 10.0).round() / 10.0).collect();
//!
//! let fit = GutenbergRichter::default().estimate(&magnitudes)?;
//! assert_eq!((fit.bin_width, fit.mc), (0.1, 1.2));
//! assert!((fit.b.value - 1.0).abs() < 0.01);
//! # Ok::<(), seismetry_magnitudes::Error>(())
//! ```
//!
//! # Which b should I quote after a large earthquake?
//!
//! Small events are missed then, and the classic b is too low by far more than its error. [`b_positive`] and
//! [`b_more_positive`] use only rises in magnitude, which hardly suffer, and [`Fit::a_values`] does as much for the
//! rate. [`Fit::assess`] chooses the b to quote, and says how far to trust it. `examples/which_b.rs` shows that.
//!
//! # Has completeness changed over the years?
//!
//! [`GutenbergRichter::history`] gives Mc through time. [`Fit::weichert`] fits b and the yearly rate to periods that
//! are complete above different magnitudes.
//!
//! # Does b vary with depth, time or place?
//!
//! [`VariationSettings::estimate`] finds Mc and b in running windows, on a map or on a section, and tests whether b
//! varies at all. [`Fit::local`] and [`LocalLaw::variation`] do so for parts of your own.
//!
//! # What can mislead
//!
//! - **Too low an Mc lowers b**, and the standard error leaves that out. See [`Assessment::b_by_threshold`].
//! - **A bent or bimodal distribution has no b**, as where two types of magnitude are mixed.
//! - **Running windows overlap, so their noise looks like structure.** Go by [`BVariation::p_value`].
//! - **b-positive needs the events in time order.** [`Timeline`] sorts them, and says whether it could.
//!
//! # References
//!
//! Aki's estimate with the error of Shi and Bolt; van der Elst's b-positive; Lippiello & Petrillo (2024) for
//! b-more-positive; Clauset et al. (2009) for the test of the law; and Weichert (1980) for unequal periods.

mod a_value;
mod artefacts;
mod assessment;
mod b_value;
mod bins;
mod completeness;
mod distribution;
mod error;
mod estimators;
mod gutenberg_richter;
mod law;
mod local;
mod scale;
mod timeline;
mod variation;
mod warning;
mod weichert;

pub use a_value::AValues;
pub use assessment::{Assessment, PreferredB, Threshold};
pub use b_value::{BValue, Estimator};
pub use bins::{Bins, detect_bin_width};
pub use completeness::{Completeness, McMethod};
pub use distribution::Distribution;
pub use error::Error;
pub use estimators::{b_more_positive, b_positive, b_value};
pub use gutenberg_richter::{Fit, GutenbergRichter, Period};
pub use local::{LocalB, LocalLaw};
pub use timeline::Timeline;
pub use variation::{
    BVariation, By, DepthWindow, Extreme, Limits, MapNode, SectionNode, TimeWindow, Variation,
    VariationSettings, Windows,
};
pub use warning::Warning;
pub use weichert::{CompletenessTable, Weichert};

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use rand;
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
