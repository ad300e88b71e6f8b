//! Non-extensive statistics of earthquakes: q-exponentials, and the entropic indices q_M of magnitudes and q_T of
//! the times between events.
//!
//! q_T is 1 for a Poisson process, and higher if events are bunched in time. q_M restates the b-value, as
//! b = (2 - q_M)/(q_M - 1). Times are in days and distances in km. The examples draw their events with [`rand`],
//! which this crate re-exports.
//!
//! # Are the events more bunched in time than chance would have them?
//!
//! [`SweepSettings::sweep`] fits both indices above each threshold of magnitude, and by the distance from the event
//! before. Beside each q_T it gives the value that 5% of Poisson catalogues of that size exceed.
//! `examples/bunching.rs` prints such a table.
//!
//! ```
//! use seismetry_nonextensive::numeric::Seed;
//! use seismetry_nonextensive::rand::RngExt;
//! use seismetry_nonextensive::{Event, SweepSettings, q_log};
//!
//! // Waits with q_T = 1.4, and magnitudes with b = 1.
//! let (mut stream, mut time_days) = (Seed::new(1).stream(0), 0.0);
//! let event = |_| {
//!     time_days -= q_log(stream.random(), 1.4);
//!     Event { time_days, mag: 3.0 - stream.random::<f64>().log10(), position_km: None }
//! };
//! let events: Vec<Event> = (0..2000).map(event).collect();
//!
//! let mut settings = SweepSettings::default();
//! (settings.thresholds, settings.bootstrap) = (vec![3.0], 40);
//! let indices = &settings.sweep(&events, Seed::new(2))?.by_magnitude[0].indices;
//! assert!(indices.poisson_q_t.is_some_and(|by_chance| indices.fit.times.q_t > by_chance));
//! # Ok::<(), seismetry_nonextensive::Error>(())
//! ```
//!
//! # What are the indices of one set of events?
//!
//! [`steps_above`] gives each event its time and distance from the one before, and [`SurfaceSettings::fit`] fits the
//! counts N(≥ M, ≥ Δt) of those. [`Residuals::of`] describes the misfit.
//!
//! # What law do the times alone follow?
//!
//! [`SurfaceSettings::fit_times`] fits their binned counts, and [`TimeLaw::most_likely`] the times themselves.
//!
//! # Does a model of mine explain q_T?
//!
//! Simulate catalogues from it, treat them as you did the real one, and pass them to [`Sweep::rank_q_t`].
//!
//! # What can mislead
//!
//! - **q_T depends on the width of the time bin.** Quote it with [`Indices::q_t_over_time_bins`].
//! - **The binned fit describes the longest waits, and maximum likelihood the shortest.** With aftershocks the second
//!   gives a far higher q_T. The binned fit's Δt₀ is much less certain than its q_T.
//! - **Declustering can raise q_T by itself**, because it leaves gaps after large events.
//! - **A fixed limit such as 1.15 gives false alarms with few events.** Use [`Indices::poisson_q_t`].
//!
//! # References
//!
//! Efstathiou & Tzanis (2018), An examination of the nature and dynamics of seismogenesis in South California, USA,
//! based on non-extensive statistical physics.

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
