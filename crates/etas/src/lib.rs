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
//! # Forecast the week after a mainshock
//!
//! ```
//! use seismetry_etas::{ActiveSequence, Counts, EtasData, EtasEvent, ForecastSettings};
//! use seismetry_etas::numeric::{Interval, Seed};
//! use seismetry_etas::spatial::{Point, Window};
//!
//! // An M 6.5, and the events from M 3 of its first six hours.
//! let event = |(time_days, x_km, mag)| EtasEvent { time_days, point: Point::new(x_km, 0.0), mag };
//! let events = [(0.0, 0.0, 6.5), (0.01, 4.0, 4.4), (0.03, -7.0, 3.6), (0.1, 9.0, 3.1), (0.2, 2.0, 3.3)].map(event);
//! let (window, period_days) = (Window::from_box(-50.0, 50.0, -50.0, 50.0)?, Interval::new(0.0, 0.25));
//!
//! let mut settings = ForecastSettings::default();
//! (settings.days, settings.sequence) = (7.0, ActiveSequence::find(&events, period_days, 3.0, None));
//! let forecaster = settings.prepare(&EtasData::new(events.into(), window, period_days, 3.0), Seed::new(1))?;
//!
//! let none_yet = Counts::new(&forecaster, &[7.0], &[5.0]);
//! let mut counts = none_yet.clone();
//! forecaster.simulate(1000, |_, future| none_yet.count(future), |counted| counts.add(&counted));
//! assert!((0.02..0.3).contains(&counts.forecasts()[0].probability));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Other tasks
//!
//! | Task | Start with |
//! |---|---|
//! | Quote parameters, or store a model | [`AdaptiveModel`] |
//! | Simulate one model onwards from a history | [`AdaptiveModel::onwards`] |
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
