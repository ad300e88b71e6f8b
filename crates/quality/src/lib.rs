//! What in an earthquake catalogue comes from the way it was made, and could pass for a finding.
//!
//! Each kind of [`Artefact`] has one detector, which takes plain slices. A missing depth is NaN, and a time is
//! in microseconds since 1970.
//!
//! | To find | Call |
//! |---|---|
//! | Rounded and stacked epicentres | [`Sites::epicentre_artefacts`], [`Sites::fine_rounding`] |
//! | Epicentres far from all others | [`stray_epicentres`], or only the blunders among them with [`misplaced_epicentres`] |
//! | Outlying, fixed and rounded depths | [`Sites::depth_artefacts`], or [`FixedDepths::find`] with depths alone |
//! | Heights given for depths | [`negative_depths`] |
//! | Gaps, times without a clock, and further solutions of one event | [`time_artefacts`], [`repeated_solutions`] |
//! | Changes of completeness and of magnitude type | [`magnitude_artefacts`], [`mixed_magnitude_types`] |
//! | Zeros that stand for an unknown magnitude | [`unknown_zeros`] |
//! | The precision of each value, where a catalogue mixes several | [`Rounding`] |
//!
//! [`Cleaned`] undoes those that have a remedy.
//!
//! ```
//! use seismetry_quality::numeric::Seed;
//! use seismetry_quality::spatial::{Epicentres, Point};
//! use seismetry_quality::{Cleaned, Flaw, Sites};
//!
//! // The locator could not resolve every tenth depth, and put it at 5 km.
//! let points = Vec::from_iter((0..500).map(f64::from).map(|n| Point::new(n.sin(), n.sqrt())));
//! let depths_km = Vec::from_iter((0..500).map(|n| if n % 10 == 0 { 5.0 } else { f64::from(n).sqrt() + 0.003 }));
//!
//! let epicentres = Epicentres::Planar(&points);
//! let found = Sites::new(epicentres).depth_artefacts(&depths_km);
//! assert_eq!(found[0].flaw, Flaw::FixedDepths(vec![5.0]));
//!
//! let cleaned = Cleaned::new(epicentres, &depths_km, &found, Seed::new(1));
//! assert_eq!(cleaned.kept.len(), 450);
//! assert_eq!(cleaned.done[0].action, "left out 50 events with fixed depths");
//! ```

mod artefact;
mod clean;
mod depths;
mod epicentres;
mod grid;
mod magnitudes;
mod piles;
mod rounding;
mod strays;
mod times;
mod zeros;

pub use artefact::{Artefact, Aspect, Flaw};
pub use clean::{Cleaned, Cleaning};
pub use depths::negative_depths;
pub use epicentres::Sites;
pub use magnitudes::{Measured, magnitude_artefacts, mixed_magnitude_types};
pub use piles::FixedDepths;
pub use rounding::{Rounding, Written};
pub use strays::{misplaced_epicentres, stray_epicentres};
pub use times::{repeated_solutions, time_artefacts};
pub use zeros::{magnitude_counts, unknown_zeros, zero_magnitudes};

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
