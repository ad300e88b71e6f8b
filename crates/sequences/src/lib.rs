//! The anatomy of one earthquake sequence: its kind, its Omori-Utsu decay, its extent and its migration.
//!
//! # Aftershocks or a swarm, and how fast do they decay?
//!
//! [`SequenceSettings::describe`] takes the events round the largest one, weighs the evidence for each
//! [kind](SequenceKind), and fits the rate K (t + c)^(-p) + μ to aftershocks. It follows the completeness as that
//! changes, so give it all magnitudes.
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
//! The program `examples/aftershocks.rs` describes a sequence whose first hours are incomplete.
//!
//! # Other tasks
//!
//! | Task | Start with |
//! |---|---|
//! | How long is the rupture, and which way does it run? | [`Anatomy::zone`] |
//! | Does a swarm migrate, and with what diffusivity? | [`Anatomy::migration`] |
//! | Were there foreshocks, and how large is Båth's gap? | [`Anatomy::has_foreshocks`], [`Anatomy::magnitude_gap`] |
//! | Plot the rate against its fit | [`Anatomy::rates`] |
//! | Study part of a zone, whose mainshock lies outside it | [`SequenceSettings::describe_selection`] |
//! | Fit one decay to many small sequences | [`fit_stacked`] |
//!
//! # Units
//!
//! Events come in any order, with times in days from any origin. Results count days from the mainshock. Lengths are in
//! kilometres, depth is positive down, and azimuths are degrees clockwise from north. Diffusivity is in m²/s.
//!
//! # Caveats
//!
//! - K counts the events from [`Decay::mc`] up, which the fit chooses. Bring two values of K to one magnitude before
//!   you compare them.
//! - K is that of the mainshock alone. Another of the [`Anatomy::causes`] may take a share of the aftershocks.
//! - c often measures how soon the network recovered. A prior holds it back beyond 0.02 days.
//! - In a short sequence p trades off against c and the background. Quote [`Decay::p_interval`], and check
//!   [`Decay::bounds_p`].
//! - The zone includes the errors of location. The diffusivity is that of an envelope, and is no proof of fluids.
//!
//! # References
//!
//! - Ogata (1983): the likelihood of the Omori-Utsu law.
//! - Wells & Coppersmith (1994): the rupture length from which the radius starts.
//! - Shapiro et al. (1997): the diffusion front.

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
