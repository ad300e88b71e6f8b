//! The epidemic-type aftershock sequence (ETAS) model, in which every earthquake may trigger others.
//!
//! # How do I fit the model, or simulate it?
//!
//! A fit needs the events from one magnitude up, with the window and the period in which they are complete. It chooses
//! its own start. The default is the [adaptive form](AdaptiveModel), which forecasts best.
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
//! let targets = events.into_iter().map(EtasEvent::from);
//! let data = EtasData::new(targets.collect(), window, Interval::new(0.0, 2000.0), simulation.min_mag);
//! let fit = EtasFitSettings::default().fit(&data)?;
//! let (p, _standard_error) = fit.omori_p();
//! assert!((p - truth.p).abs() < 0.1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # What may the week after a mainshock bring?
//!
//! A forecast simulates many futures, each with its own draw of the parameters. With few events it rests on what
//! sequences usually do.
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
//! The program `examples/fit_and_forecast.rs` fits a catalogue, declusters it, scores the model and forecasts a month.
//!
//! # Other tasks
//!
//! | Task | Start with |
//! |---|---|
//! | Quote parameters with their errors | [`EtasFit::estimates`] |
//! | Store a model, or simulate it onwards from a history | [`AdaptiveModel`], [`AdaptiveModel::onwards`] |
//! | Fit a published form | [`EtasForm::Zhuang`], [`EtasForm::Tapered`] |
//! | Allow for a completeness that changes | [`EtasCompleteness`] |
//! | Decluster | [`EtasForm::Core`], [`EtasThinning::apply`] |
//! | Draw catalogues like the fitted one | [`EtasFit::simulate_like`] |
//! | Score a model on later events | [`EtasFitSettings::score`] |
//! | Map a forecast | [`RateGrid::expected`] |
//!
//! # Units
//!
//! Times are in days from any origin, and places in kilometres on a map: project latitudes and longitudes with
//! [`spatial::LocalProjection`]. In every formula m is the magnitude less the threshold, and α and γ are to base e.
//! Only [`OgataTriggering`] is in years and to base 10.
//!
//! # Caveats
//!
//! - The parameters trade off against each other, and change with the threshold. Compare fits at one threshold.
//! - The standard errors take the model and its background as right. Read [`EtasFit::warnings`] and
//!   [`EtasFit::residuals`] first.
//! - Events before the period or outside the window trigger too. Give them as [`EtasData::sources`], or their
//!   aftershocks pass for background.
//! - Zhuang's background takes in late aftershocks if its kernels are narrower than the true background varies. On a
//!   sparse, uniform one, p came out two standard errors too high. Try a larger [`EtasFitSettings::min_bandwidth_km`].
//! - The tapered form's background is uniform, so on faults it takes background events for aftershocks.
//! - The adaptive search sums a sample of the pairs. Turning the map draws another, which can move an estimate by a
//!   third of its standard error.
//!
//! # References
//!
//! - Ogata (1988, 1998): the model, and its residuals.
//! - Zhuang, Ogata & Vere-Jones (2002): the smoothed background, and stochastic declustering.
//! - Mizrahi, Nandan & Wiemer (2021): the tapered form.
//! - Stockman, Lawson & Werner (2024): the scores.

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
pub use ndarray;
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
