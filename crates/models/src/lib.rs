//! Point-process models of seismicity: simulating them, and fitting them.
//!
//! Lengths are in km, x runs east and y north, depth is positive down, and azimuths are degrees clockwise from
//! north. The same [`Seed`](numeric::Seed) gives the same events on any number of threads.
//!
//! # Is the seismicity localized, banded, clumped or distributed?
//!
//! Fit a log-Gaussian Cox process, an [`Lgcp`], to the pair correlation of the epicentres. Its θ is their direction,
//! ζ their anisotropy and σ their clustering, and the last two give the [`GeometryClass`]. Here the epicentres are
//! simulated, so the answer is known.
//!
//! ```
//! use seismetry_models::numeric::Seed;
//! use seismetry_models::second_order::PairCorrelationSettings;
//! use seismetry_models::spatial::Window;
//! use seismetry_models::{EventCount, GeometryClass, Lgcp, LgcpFitSettings, LgcpSimulation};
//!
//! let truth = Lgcp { azimuth_deg: 140.0, zeta: 0.2, sigma: 1.2, kappa_km: 2.0, alpha: 1.0 };
//! let window = Window::from_box(0.0, 40.0, 0.0, 40.0)?;
//! let simulated = LgcpSimulation::new(truth, EventCount::Exactly(5000)).simulate(window, Seed::new(1))?;
//!
//! let correlation = PairCorrelationSettings::default().estimate(&simulated.pattern)?;
//! let fit = LgcpFitSettings::default().fit(&correlation)?;
//! assert!((fit.model.azimuth_deg - 140.0).abs() < 10.0);
//! assert_eq!(fit.model.class(), GeometryClass::Banded);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How sure is that class?
//!
//! [`LgcpFitSettings::bootstrap`] resamples blocks of the map, and gives an interval for each parameter and the
//! chance of each class. `examples/classify.rs` goes from the epicentres to those.
//!
//! # Would my method find a known answer?
//!
//! | To test | Simulate |
//! |---|---|
//! | A dip, or a search for faults | Hypocentres about rectangular faults: [`PlaneSimulation::simulate`] |
//! | A fractal dimension | A walk of known dimension: [`LevyFlight::simulate`] |
//! | A claim of clustering | Uniform events: [`simulate_poisson`], [`simulate_layer`] or [`simulate_sphere`] |
//! | The harm of poor locations | Any of these, moved by [`LocationError::blur`] |
//!
//! # What can mislead
//!
//! - **σ depends on the window.** Empty space round the events raises it, and can change the class.
//! - **A large σ is fitted too low**, because a window holds few of the field's rare peaks. The intervals leave that
//!   bias out, and σ's is too narrow even at σ = 1.
//! - **σ, κ and α trade off against each other.** Trust θ and ζ more, and read the fit's `warnings`.
//!
//! # References
//!
//! - Ross, Ben-Zion & Zaliapin (2022), for the Cox process and its four classes.
//! - Kagan (2007), Earthquake spatial distribution: the correlation dimension, for the walk and location error.

mod error;
mod fractal;
mod lgcp;
mod planes;
mod poisson;

pub use error::Error;
pub use fractal::{LevyFlight, LocationError, simulate_layer, simulate_slab, simulate_sphere};
pub use lgcp::{
    GeometryClass, Lgcp, LgcpBootstrap, LgcpFit, LgcpFitSettings, LgcpParameter, LgcpSimulation, LgcpWarning,
    SimulatedLgcp, WindowFit,
};
pub use planes::{FaultSet, PlaneSimulation, SimulatedPlanes};
pub use poisson::{EventCount, simulate_poisson};

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use seismetry_numeric as numeric;
pub use seismetry_second_order as second_order;
pub use seismetry_spatial as spatial;
