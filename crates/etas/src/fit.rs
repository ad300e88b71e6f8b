//! Fitting the ETAS model, and stochastic declustering.
//!
//! The two published forms are here: start with `likelihood`, which has their equation. The third is in `adaptive`.

mod background;
mod background_grid;
mod data;
pub(crate) mod exposure;
pub(crate) mod history;
pub(crate) mod likelihood;
mod moments;
pub(crate) mod pairs;
mod residuals;
mod result;
mod scores;
mod search;
mod settings;
mod stand_ins;
mod tapered;
#[cfg(test)]
mod tests;
mod tree;
mod warning;
mod zhuang;

use seismetry_numeric::require_count;

pub use self::data::{EtasCompleteness, EtasData, EtasEvent};
use self::history::History;
pub use self::residuals::{EtasResiduals, KolmogorovTest};
pub use self::result::{EtasFit, EtasThinning};
pub use self::scores::EtasScores;
pub use self::settings::{EtasFitSettings, EtasForm};
pub use self::warning::EtasWarning;
use crate::{Error, adaptive};

const FEWEST_TARGETS: usize = 20;

impl EtasFitSettings {
    /// Fits the model by maximum likelihood, or applies the [`parameters`](Self::parameters) given.
    ///
    /// # Errors
    ///
    /// A setting is out of range; there are fewer than 20 targets, or over 5 million events (500,000
    /// with [`exact`](Self::exact)); a target lies outside the window or the period; a magnitude is
    /// below the threshold, or over 12 units above it; or the completeness changes, and the form is
    /// Zhuang's.
    ///
    /// # Examples
    ///
    /// ```
    /// # use seismetry_etas::{EtasData, EtasEvent, EtasSimulation, TaperedParameters, numeric, spatial};
    /// # let truth = TaperedParameters::new([-5.0, -2.3, 1.8, -2.0, 0.0, 2.0, 0.0, 1.0, 0.7]);
    /// # let window = spatial::Window::from_box(0.0, 200.0, 0.0, 200.0)?;
    /// # let simulation = EtasSimulation::tapered(&truth, window.clone(), 1000.0)?;
    /// # let events = simulation.simulate(numeric::Seed::new(1))?.events;
    /// # let targets = events.into_iter().map(EtasEvent::from).collect();
    /// # let data = EtasData::new(targets, window, numeric::Interval::new(0.0, 1000.0), 3.0);
    /// use seismetry_etas::{EtasFitSettings, EtasForm};
    ///
    /// // `data` holds 1,000 days of the tapered model `truth`, which has 0.4 background events a day.
    /// let mut settings = EtasFitSettings::default();
    /// settings.form = Some(EtasForm::Tapered);
    /// let fit = settings.fit(&data)?;
    ///
    /// for ((name, value, error), (_, known)) in fit.estimates().into_iter().zip(truth.named()) {
    ///     assert!(error.is_some_and(|error| (value - known).abs() < 4.0 * error), "{name}");
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fit(&self, data: &EtasData) -> Result<EtasFit, Error> {
        self.validate()?;
        require_count("events", data.targets.len(), FEWEST_TARGETS)?;
        let history = History::new(data, self.exact)?;
        let mut fit = match self.form() {
            EtasForm::Adaptive | EtasForm::Core => adaptive::fit(&history, &data.window, self)?,
            EtasForm::Zhuang if data.completeness.is_some() => {
                return Err(Error::NotInZhuangsForm { what: "a completeness that changes".into() });
            }
            EtasForm::Zhuang => zhuang::fit(&history, &data.window, self)?,
            EtasForm::Tapered => tapered::fit(&history, &data.window, self)?,
        };
        fit.warnings.extend(warning::about(&history, &fit));
        Ok(fit)
    }
}
