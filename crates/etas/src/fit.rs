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
