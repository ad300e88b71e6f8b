//! Each analysis of an earthquake catalogue, from its settings to its tables and figures.
//!
//! An [`Analysis`] holds settings, and turns a [`Sample`] of a catalogue into [`Findings`]. Those serialise
//! as a result of the `seismetry` command's JSON, and [`Present`] gives their tables. [`Analysis::run`] first cleans
//! the events and takes open settings from the data, as the command does.
//!
//! ```
//! use seismetry_analysis::{Analysis, MagnitudeAnalysis, Present, Sample, example_catalogue};
//!
//! let catalogue = example_catalogue();
//! let sample = Sample::new(&catalogue, &Default::default(), None)?;
//! let found = MagnitudeAnalysis::default().run(&sample)?;
//! assert!((found.b_value - 1.0).abs() < 0.05);
//!
//! let mut csv = Vec::new();
//! found.tables()?[0].write_csv(&mut csv)?;
//! assert!(csv.starts_with(b"magnitude,count,cumulative"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each analysis is one folder here, and one line of [`each_analysis`]. With the feature `clap`, the fields of its
//! settings are the command's flags and Python's keywords.

mod checked;
mod choices;
mod context;
mod cost;
mod error;
mod errors;
mod example;
mod mainshock;
mod marks;
mod overlay;
mod pipeline;
mod plan;
pub mod plots;
mod quality;
mod sample;
mod scales;
mod settings;
pub mod simulate;
mod table;
pub mod text;
mod verdict;
mod warning;
mod whole_file;

mod clusters;
mod decluster;
mod dimension;
mod dip;
mod etas;
mod faults;
mod geometry;
mod info;
mod magnitudes;
mod ripley;
mod section;
mod sequence;
mod tsallis;

pub use checked::Checked;
pub use choices::{Choice, Choices};
pub use context::{Context, Spelling};
pub use cost::Work;
pub use error::Error;
use error::refuse_if;
pub use example::example_catalogue;
pub use marks::with_independent_marks;
pub use overlay::{Overlay, read_overlay};
pub use pipeline::{Analyses, Analysis, Findings, Present};
pub use plan::Plan;
pub use sample::{Mapped, Sample, WindowSource, WindowSummary};
pub use seismetry_quality::{Artefact, Aspect, Cleaning, Flaw};
pub use settings::{Condition, Implication, Settings};
pub use table::{Cell, Column, Rows, Table};
pub use verdict::{Explain, Topic, Verdict};
pub use warning::Warning;
pub use whole_file::{writable, write_whole};

/// Exports each folder's items, and lists its analysis.
macro_rules! analyses {
    ($($folder:ident::$analysis:ident,)*) => {
        $(pub use self::$folder::*;)*

        /// Visits every analysis, in the order of the command's help and of the report's sections.
        pub fn each_analysis(visitor: &mut impl Analyses) {
            $(visitor.visit::<$analysis>();)*
        }
    };
}

analyses! {
    faults::FaultAnalysis,
    magnitudes::MagnitudeAnalysis,
    sequence::SequenceAnalysis,
    section::SectionAnalysis,
    info::InfoAnalysis,
    clusters::ClusterAnalysis,
    decluster::DeclusterAnalysis,
    dip::DipAnalysis,
    geometry::GeometryAnalysis,
    ripley::RipleyAnalysis,
    dimension::DimensionAnalysis,
    tsallis::TsallisAnalysis,
    etas::EtasAnalysis,
}
