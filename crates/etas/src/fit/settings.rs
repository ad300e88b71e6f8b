//! The choices that a fit takes.

use std::ops::Not;

use seismetry_numeric::{Progress, message};
use serde::Serialize;

use crate::error::{Error, require};
use crate::{EtasModel, TaperedParameters};

/// How to fit the space-time ETAS model.
///
/// By default the background is a kernel estimate:
///
/// ```text
/// λ(t, x, y) = μ u(x, y) + the triggering of all earlier events
/// u = (1/T) Σ φ_j Gauss(x - x_j, y - y_j; h_j),   φ_j = μ u(x_j, y_j) / λ_j
/// ```
///
/// The fit alternates between the probabilities φ and the maximum of the likelihood at fixed u,
/// until both settle. It chooses its own start. For dense catalogues, set [`form`](Self::form).
///
/// # Complexity
///
/// Up to 12,000 events every pair is summed, in single precision, which keeps each event's triggered
/// rate within 10⁻⁵ of its exact value. Beyond that, old and far sources are summed in groups, and time
/// is nearly linear in the events. The fit then checks itself against the plain sum, and keeps the
/// log-likelihood within 10⁻⁴ per event of it. Memory is linear.
///
/// # References
///
/// Zhuang, Ogata & Vere-Jones (2002); Mizrahi, Nandan & Wiemer (2021).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EtasFitSettings {
    /// The form of the model. Default: Zhuang's.
    #[serde(skip_serializing_if = "EtasForm::is_default")]
    pub form: EtasForm,
    /// The least bandwidth h of the background in Zhuang's form. Default: 5.56 km, which is 0.05°.
    pub min_bandwidth_km: f64,
    /// An event's bandwidth is the distance to its nth nearest other event. From 1 to 100. Default: 5.
    pub neighbours: usize,
    /// Sum every pair, however many events there are. Time is then quadratic. Default: no.
    #[serde(skip_serializing_if = "Not::not")]
    pub exact: bool,
    /// Keep a tapered fit whose τ is longer than the catalogue and whose branching ratio is 1 or more.
    /// Default: no, which takes the best model with a ratio under 1 in its place, and warns.
    #[serde(skip_serializing_if = "Not::not")]
    pub allow_supercritical: bool,
    /// Take these parameters of the tapered form, and make no search. Default: `None`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parameters: Option<TaperedParameters>,
    /// Where the search starts, if it is of this form. A nearby fit saves a few passes. Default: `None`, from the data.
    #[serde(skip)]
    pub start: Option<EtasModel>,
    /// Where to report progress.
    #[serde(skip)]
    pub progress: Progress,
}

/// A form of the ETAS model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EtasForm {
    /// [`Triggering`](crate::Triggering), which needs p > 1, on a background that is smoothed from the events.
    #[default]
    Zhuang,
    /// [`TaperedParameters`], which allow the p < 1 of dense catalogues, on a uniform background. Give
    /// it no sources outside the window.
    Tapered,
}

impl EtasForm {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

impl Default for EtasFitSettings {
    fn default() -> Self {
        Self {
            form: EtasForm::default(),
            min_bandwidth_km: 5.56,
            neighbours: 5,
            exact: false,
            allow_supercritical: false,
            parameters: None,
            start: None,
            progress: Progress::default(),
        }
    }
}

impl EtasFitSettings {
    /// Checks the settings without fitting anything.
    ///
    /// # Errors
    ///
    /// A setting is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let Self { min_bandwidth_km: km, neighbours, .. } = *self;
        self.start.as_ref().map_or(Ok(()), EtasModel::validate)?;
        self.parameters.iter().try_for_each(TaperedParameters::validate)?;
        if self.parameters.is_some() && self.form != EtasForm::Tapered {
            return Err(Error::NeedsTaperedForm { what: message!([parameters]) });
        }
        require((0.001..=10_000.0).contains(&km), "the least bandwidth", km, "from 0.001 to 10,000 km")?;
        require(
            (1..=100).contains(&neighbours),
            "the number of neighbours",
            neighbours as f64,
            "from 1 to 100",
        )
    }
}
