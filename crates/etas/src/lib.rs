//! The epidemic-type aftershock sequence (ETAS) model, in which every earthquake may trigger others.
//!
//! # Simulate cascades of aftershocks and fit them again
//!
//! ```
//! use seismetry_etas::{BackgroundRate, EtasData, EtasEvent, EtasFitSettings, EtasSimulation, Triggering};
//! use seismetry_etas::numeric::{Interval, Seed};
//! use seismetry_etas::spatial::Window;
//!
//! let truth = Triggering { a: 0.3, c_days: 0.01, alpha: 1.2, p: 1.3, d_km2: 1.0, q: 1.8, gamma: 0.8 };
//! let window = Window::from_box(0.0, 200.0, 0.0, 200.0)?;
//! let background = BackgroundRate::Uniform { window: window.clone(), events_per_day: 0.5 };
//! let mut simulation = EtasSimulation::new(truth, background, 2000.0);
//! simulation.within = Some(window.clone());
//! let events = simulation.simulate(Seed::new(1))?.events;
//!
//! let targets = events.iter().map(|e| EtasEvent { time_days: e.time_days, point: e.point, mag: e.mag });
//! let data = EtasData::new(targets.collect(), window, Interval::new(0.0, 2000.0), simulation.min_mag);
//! let fit = EtasFitSettings::default().fit(&data)?;
//! let (p, _standard_error) = fit.omori_p();
//! assert!((p - truth.p).abs() < 0.1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Other tasks
//!
//! | Task | Start with |
//! |---|---|
//! | Quote parameters, or store a model | [`AdaptiveModel`] |
//! | Simulate what follows a real history | [`AdaptiveModel::onwards`] |
//! | Fit a published form | [`EtasForm::Zhuang`], [`EtasForm::Tapered`] |
//! | Allow for a completeness that changes | [`EtasCompleteness`] |
//! | Decluster | [`EtasForm::Core`], [`EtasThinning`] |
//! | Draw catalogues like the fitted one | [`EtasFit::simulate_like`] |
//! | Score a model on later events | [`EtasFitSettings::score`] |

mod adaptive;
mod error;
mod fit;
mod forecast;
mod model;
mod replicate;
mod simulation;
mod tapered;
mod triggering;

pub use adaptive::{AdaptiveModel, Onwards};
pub use error::Error;
pub use fit::{
    EtasCompleteness, EtasData, EtasEvent, EtasFit, EtasFitSettings, EtasForm, EtasResiduals, EtasScores,
    EtasThinning, EtasWarning, KolmogorovTest,
};
pub use forecast::{
    ActiveSequence, CountForecast, Counted, Counts, Estimate, ForecastSettings, Forecaster, FutureEvent,
    RateGrid, SequenceFit, SimulatedFuture,
};
pub use model::{EtasModel, EtasParameters};
pub use simulation::{
    BackgroundRate, EtasSimulation, EtasSimulationWarning, GaussianSource, SimulatedEtas, SimulatedEvent,
};
pub use tapered::TaperedParameters;
pub use triggering::{OgataTriggering, Triggering};

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
