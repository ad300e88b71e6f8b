//! Every analysis that suits an earthquake catalogue, at settings chosen from the data.
//!
//! ```
//! use seismetry_report::analysis::{Analysis, Sample, example_catalogue};
//! use seismetry_report::{ReportAnalysis, Seed};
//!
//! let catalogue = example_catalogue();
//! let sample = Sample::new(&catalogue, &Default::default(), None)?;
//! let report = ReportAnalysis::new(Seed::new(1)).run(&sample)?;
//!
//! let html = report.page("Simulated example").to_html()?;
//! let json = serde_json::to_value(&report)?;
//! assert!(html.contains("Faults") && json["sections"][2]["confidence"] == "firm");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod doubts;
mod draft;
mod faults;
mod quality;
mod report;
mod section;
mod study;
mod variation;

pub use report::Report;
pub use section::Section;
#[doc(no_inline)]
pub use seismetry_analysis as analysis;
#[doc(no_inline)]
pub use seismetry_catalogue as catalogue;
#[doc(no_inline)]
pub use seismetry_numeric::{Confidence, Seed};
#[doc(no_inline)]
pub use seismetry_spatial as spatial;
pub use study::ReportAnalysis;
