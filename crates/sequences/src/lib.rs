//! The anatomy of one earthquake sequence: its kind, its Omori-Utsu decay, its extent and its migration.
//!
//! # Describe the sequence round the largest event
//!
//! ```
//! use seismetry_sequences::spatial::Point;
//! use seismetry_sequences::clusters::{Event, Events};
//! use seismetry_sequences::{SequenceKind, SequenceSettings};
//!
//! // Times that are even in their logarithm have a rate that falls as 1/t.
//! let aftershock = |n: i32| {
//!     let days = 0.01 * 10_f64.powf(f64::from(n) / 100.0);
//!     Event::new(days, Point::new(f64::from(n % 7), 0.0), 2.0 + f64::from(n % 5) / 10.0)
//! };
//! let mainshock = Event::new(0.0, Point::new(0.0, 0.0), 6.0);
//! let found = SequenceSettings::default().describe(&Events::new((0..400).map(aftershock).chain([mainshock]))?)?;
//!
//! assert_eq!(found.kind, SequenceKind::MainshockAftershock);
//! assert!(found.omori.is_some_and(|omori| (omori.p - 1.0).abs() < 0.02));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`fit_stacked`] fits the same law to the shocks of many clusters together.

mod anatomy;
mod completeness;
mod episode;
mod error;
mod kind;
mod omori;
mod reach;
mod spread;

pub use anatomy::{Anatomy, Cause, Company, Member, SequenceSettings};
pub use error::Error;
pub use kind::{Comparison, SequenceKind};
pub use omori::{Decay, RateStep, fit_stacked};
pub use reach::grown_radius_km;
pub use spread::{Drift, Migration, Zone};

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use seismetry_clusters as clusters;
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
