//! Non-extensive statistics of earthquakes, after Efstathiou & Tzanis (2018): q-exponentials, and
//! the entropic indices q_M of magnitudes and q_T of the times between events.
//!
//! # Entropic indices above each threshold, with what chance alone would give
//!
//! ```
//! use rand::RngExt;
//! use seismetry_nonextensive::numeric::Seed;
//! use seismetry_nonextensive::{Event, SweepSettings};
//!
//! // Poisson times, and Gutenberg-Richter magnitudes with b = 1.
//! let mut stream = Seed::new(1).stream(0);
//! let events: Vec<Event> = (0..3000)
//!     .map(|_| Event {
//!         time_days: stream.random_range(0.0..3650.0),
//!         mag: 3.0 - stream.random::<f64>().log10(),
//!         position_km: None,
//!     })
//!     .collect();
//!
//! let mut settings = SweepSettings::default();
//! (settings.thresholds, settings.bootstrap) = (vec![3.0, 3.5], 50);
//! for threshold in settings.sweep(&events, Seed::new(2))?.by_magnitude {
//!     let indices = threshold.indices;
//!     println!("q_T = {:.2}, and by chance up to {:.2?}", indices.fit.times.q_t, indices.poisson_q_t);
//!     assert!(indices.fit.times.q_t < 1.2 && (indices.fit.magnitudes.b_q - 1.0).abs() < 0.2);
//! }
//! # Ok::<(), seismetry_nonextensive::Error>(())
//! ```
//!
//! # Times alone
//!
//! ```
//! use seismetry_nonextensive::{SurfaceSettings, TimeLaw, q_log};
//!
//! // The quantiles of a q-exponential law with q = 1.4 and Δt₀ = 2 days.
//! let days: Vec<f64> = (1..5000).map(|rank| -2.0 * q_log(f64::from(rank) / 5000.0, 1.4)).collect();
//! assert!((SurfaceSettings::default().fit_times(&days)?.q_t - 1.4).abs() < 0.02);
//! assert!((TimeLaw::most_likely(&days)?.q_t - 1.4).abs() < 0.02);
//! # Ok::<(), seismetry_nonextensive::Error>(())
//! ```

mod counts;
mod error;
mod functions;
mod indices;
mod laws;
mod null;
mod regression;
mod residuals;
mod steps;
mod surface;
mod sweep;

pub use counts::Cell;
pub use error::Error;
pub use functions::{q_exp, q_log};
pub use indices::{IndexIntervals, Indices};
pub use laws::{MagnitudeLaw, TimeLaw};
pub use null::NullRank;
pub use residuals::Residuals;
pub use steps::{Event, Step, steps_above};
pub use surface::{SurfaceFit, SurfaceSettings};
pub use sweep::{DistanceGroup, Sweep, SweepSettings, SweepWarning, Threshold};

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use rand;
pub use seismetry_numeric as numeric;
