//! What an earthquake catalogue says about its faults.
//!
//! This crate re-exports the Seismetry crates: one short pipeline for each analysis at its top, and the
//! others as modules. The `seismetry` command runs the same pipelines. Each is an [`Analysis`]:
//! settings that turn a [`Sample`] of a catalogue into [`Findings`]. The [`report`] runs all that suit.
//!
//! ```
//! use seismetry::catalogue::Selection;
//! use seismetry::{Analysis, Findings, GeometryAnalysis, Sample, example_catalogue};
//!
//! let catalogue = example_catalogue();
//! let mut selection = Selection::default();
//! selection.min_mag = Some(1.5);
//! let sample = Sample::new(&catalogue, &selection, None)?;
//!
//! let geometry = GeometryAnalysis::default().run(&sample)?;
//! // The main fault of the example strikes 140°.
//! assert!((geometry.fit.model.azimuth_deg - 140.0).abs() < 10.0);
//! for (name, figure) in geometry.figures() {
//!     println!("{name}: {} bytes of SVG", figure.to_svg().len());
//! }
//! # Ok::<(), seismetry::Error>(())
//! ```

pub use seismetry_analysis::*;
pub use seismetry_catalogue as catalogue;
pub use seismetry_clusters as clusters;
pub use seismetry_etas as etas;
pub use seismetry_faults as faults;
pub use seismetry_figures as figures;
pub use seismetry_magnitudes as magnitudes;
pub use seismetry_models as models;
pub use seismetry_nonextensive as nonextensive;
pub use seismetry_numeric as numeric;
pub use seismetry_quality as quality;
pub use seismetry_report as report;
pub use seismetry_second_order as second_order;
pub use seismetry_sequences as sequences;
pub use seismetry_spatial as spatial;
