//! The magnitude of completeness (Mc) and the Gutenberg-Richter b-value, from a slice of magnitudes.
//!
//! # Mc and b in one step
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
//! [`Fit::assess`] then chooses the b to quote and says how far to trust it. [`VariationSettings`] finds Mc
//! and b by depth, in time, on a map or on a section, and tests whether b varies; [`Fit::local`] does so for parts
//! of your own. [`Fit::weichert`] takes periods of unequal completeness.
//!
//! # The b-value above a known Mc
//!
//! ```
//! use seismetry_magnitudes::{b_value, detect_bin_width};
//!
//! let magnitudes = [2.0, 2.5, 2.1, 2.2, 3.1, 2.0, 2.7, 1.8];
//! let b = b_value(&magnitudes, 2.0, detect_bin_width(&magnitudes))?;
//! assert_eq!(b.events, 7);
//! # Ok::<(), seismetry_magnitudes::Error>(())
//! ```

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
