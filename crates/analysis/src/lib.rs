//! Each analysis of an earthquake catalogue, from its settings to its tables and figures.
//!
//! An [`Analysis`] holds settings, and turns a [`Sample`] of a catalogue into [`Findings`]. Those serialise
//! as a result of the `seismetry` command's JSON, and [`Present`] gives their tables.
//!
//! ```
//! use seismetry_analysis::{Analysis, MagnitudeAnalysis, Present, Sample, example_catalogue};
//!
//! let catalogue = example_catalogue();
//! let sample = Sample::new(&catalogue, &Default::default(), None)?;
//! let found = MagnitudeAnalysis::default().run(&sample)?;
//! assert!((found.fit.b.value - 1.0).abs() < 0.05);
//!
//! let mut csv = Vec::new();
//! found.tables()?[0].write_csv(&mut csv)?;
//! assert!(csv.starts_with(b"magnitude,count,cumulative"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A message names a setting in backticks, by the keyword that the command's flag spells: `min_mag`.

mod checked;
mod clusters;
mod cost;
mod decluster;
mod dimension;
mod dip;
mod error;
mod etas;
mod example;
mod explain;
mod faults;
mod geometry;
mod info;
mod magnitudes;
mod marks;
mod overlay;
mod pipeline;
pub mod plots;
mod quality;
mod ripley;
mod sample;
mod scales;
mod section;
mod sequence;
mod simulate;
mod table;
mod text;
mod tsallis;
mod verdict;
mod warning;
mod whole_file;

pub use checked::Checked;
pub use error::Error;
pub use example::example_catalogue;
pub use marks::with_independent_marks;
pub use pipeline::{Analysis, Findings, Present, Resampling};
pub use sample::{Mapped, Sample, WindowSource, WindowSummary};
pub use seismetry_quality::{Artefact, Aspect, Cleaning, Flaw};
pub use table::Table;
pub use warning::Warning;
pub use whole_file::write_whole;

pub use self::clusters::*;
pub use self::decluster::*;
pub use self::dimension::*;
pub use self::dip::*;
pub use self::etas::*;
pub use self::faults::*;
pub use self::geometry::*;
pub use self::info::{Crossing, Extent, InfoAnalysis, InfoFindings, Longitudes};
pub use self::magnitudes::*;
pub use self::overlay::*;
pub use self::ripley::*;
pub use self::section::*;
pub use self::sequence::*;
pub use self::tsallis::*;

/// What the report and the front ends share with this crate. It is no part of the released interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::cost::{Forecast, Work};
    pub use crate::explain::{Explain, Topic};
    pub use crate::info::describe_files;
    pub use crate::scales::{Scales, magnitude_leaving};
    pub use crate::simulate::Simulated;
    pub use crate::text::{between_axes_deg, counted, facts, sentence, significant, table};
    pub use crate::verdict::Verdict;
}
