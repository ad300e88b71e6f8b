//! Point-process models of seismicity: simulating them, and fitting them.
//!
//! # Simulate a log-Gaussian Cox process and fit it again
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
//! # The other models
//!
//! | Model | Simulate | Fit |
//! |---|---|---|
//! | Events on fault planes | [`PlaneSimulation`] | |
//! | A fractal of known dimension | [`LevyFlight`], blurred by [`LocationError`] | |
//! | Uniform events | [`simulate_poisson`], [`simulate_layer`], [`simulate_slab`], [`simulate_sphere`] | |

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
