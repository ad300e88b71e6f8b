//! Numerical building blocks shared by the Seismetry crates. Nothing here knows of earthquakes.
//!
//! # Repeatable random numbers
//!
//! A [`Seed`] gives each replicate its own stream, so threads can take replicates in any order.
//!
//! ```
//! use rand::RngExt;
//! use seismetry_numeric::{Interval, Seed};
//!
//! let seed = Seed::new(7);
//! let draws: Vec<f64> = (0..1000).map(|replicate| seed.stream(replicate).random()).collect();
//! let interval = Interval::percentile(&draws, 0.9).expect("there are draws");
//! assert!(interval.low < 0.1 && interval.high > 0.9);
//! ```
//!
//! # Minimising within bounds
//!
//! ```
//! use seismetry_numeric::{Interval, minimise};
//!
//! let bounds = [Interval::new(0.0, 1.0), Interval::new(0.0, 1.0)];
//! let cost = |p: &[f64]| (p[0] - 0.3).powi(2) + (p[1] - 2.0).powi(2);
//! let minimum = minimise(cost, &[0.5, 0.5], &bounds)?;
//! assert!((minimum.point[0] - 0.3).abs() < 1e-3);
//! assert!(minimum.point[1] > 0.999);
//! # Ok::<(), seismetry_numeric::Error>(())
//! ```

mod climb;
mod confidence;
mod counting;
mod diagnostic;
mod error;
mod fft;
mod lanes;
mod minimise;
mod newton;
mod parse;
mod progress;
mod quadrature;
mod random;
mod round_numbers;
mod simd;
mod statistics;

pub use climb::{Cholesky, climb};
pub use confidence::Confidence;
pub use counting::{commonest, counted, counts};
pub use diagnostic::{Diagnostic, Message, Setting};
pub use error::{Error, MOST_SIMULATED, require, require_affordable, require_count};
pub use fft::{RealFft2, Spectrum};
pub use lanes::{exp_lanes, ln_lanes};
pub use minimise::{Minimum, Stop, bisect, minimise};
pub use newton::{Quadratic, minimise_smooth};
pub use parse::{parse_number, parse_numbers};
pub use progress::{Progress, Stage, Step};
pub use quadrature::GaussLegendre;
pub use random::{Seed, Stream};
pub use round_numbers::{round_distances, round_down, significant};
pub use simd::{simd_level, simd_levels};
pub use statistics::{Interval, Line, mean, median, quantile, rank_correlation};
