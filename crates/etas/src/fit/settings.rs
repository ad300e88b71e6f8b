//! The choices that a fit takes.

use seismetry_numeric::{Progress, message, require, round_down};
use seismetry_spatial::Window;
use serde::{Deserialize, Serialize};

use crate::{Error, EtasModel};

/// How to fit the space-time ETAS model.
///
/// By default it is the [adaptive form](crate::AdaptiveModel). A fit chooses its own start.
///
/// # Complexity
///
/// In a small catalogue every pair is summed, in single precision, which keeps each event's triggered
/// rate within 10⁻⁵ of its exact value. In a large one, far sources are summed in groups, and time
/// is nearly linear in the events. The fit then checks itself against the plain sum, and keeps the
/// log-likelihood within 10⁻⁴ per event of it. Memory is linear.
///
/// # References
///
/// Zhuang, Ogata & Vere-Jones (2002); Mizrahi, Nandan & Wiemer (2021).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct EtasFitSettings {
    /// The form of the ETAS model. By default adaptive for the etas command, and its core for the others.
    pub form: Option<EtasForm>,
    /// The least bandwidth of the background in Zhuang's form. By default 5.56 km, or a tenth of the window's width.
    pub min_bandwidth_km: Option<f64>,
    /// In Zhuang's form an event's bandwidth is the distance to its Nth nearest neighbour, from 1 to 100.
    pub neighbours: usize,
    /// Keep a tapered fit whose branching ratio passes 1 through a taper longer than the catalogue.
    ///
    /// Otherwise the best model with a ratio under 1 takes its place, with a warning.
    pub allow_supercritical: bool,
    /// Take no shortcut on a large catalogue. The time of an ETAS fit then grows with the square of the events.
    pub exact: bool,
    /// Take this adaptive or tapered model, and make no search.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub parameters: Option<EtasModel>,
    /// Where the search of Zhuang's or the tapered form starts. A nearby fit saves a few passes.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub start: Option<EtasModel>,
    /// Where to report progress.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub progress: Progress,
}

/// A form of the ETAS model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EtasForm {
    /// The core, with widths and productivity that follow the seismicity, and missed events. It forecasts best.
    #[default]
    Adaptive,
    /// The tapered kernel on a background that follows the seismicity. It measures the share of background.
    Core,
    /// p above 1, on a background that is smoothed from the events (Zhuang et al. 2002).
    Zhuang,
    /// Any p under an exponential taper, on a uniform background (Mizrahi et al. 2021).
    ///
    /// Give it no sources outside the window.
    Tapered,
}

/// That is 0.05°, as in the paper.
const USUAL_BANDWIDTH_KM: f64 = 5.56;
const USUAL_NEIGHBOURS: usize = 5;

impl Default for EtasFitSettings {
    fn default() -> Self {
        Self {
            form: None,
            min_bandwidth_km: None,
            neighbours: USUAL_NEIGHBOURS,
            exact: false,
            allow_supercritical: false,
            parameters: None,
            start: None,
            progress: Progress::default(),
        }
    }
}

impl EtasFitSettings {
    /// The form that is fitted.
    pub fn form(&self) -> EtasForm {
        self.form_or(EtasForm::default())
    }

    /// The form that is named, or that the other settings imply, or else the `usual` one.
    pub fn form_or(&self, usual: EtasForm) -> EtasForm {
        let smooths = self.min_bandwidth_km.is_some() || self.neighbours != USUAL_NEIGHBOURS;
        self.form.unwrap_or(match self.parameters {
            Some(EtasModel::Tapered(_)) => EtasForm::Tapered,
            None if smooths => EtasForm::Zhuang,
            _ => usual,
        })
    }

    /// The least bandwidth that a fit in `window` takes.
    pub fn least_bandwidth_km(&self, window: &Window) -> f64 {
        let tenth_km = window.frame().width_km / 10.0;
        let suited_km =
            if tenth_km < USUAL_BANDWIDTH_KM { round_down(tenth_km.max(0.001)) } else { USUAL_BANDWIDTH_KM };
        self.min_bandwidth_km.unwrap_or(suited_km)
    }

    /// Checks the settings without fitting anything.
    ///
    /// # Errors
    ///
    /// A setting is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let (km, neighbours) = (self.min_bandwidth_km.unwrap_or(USUAL_BANDWIDTH_KM), self.neighbours);
        self.start.as_ref().map_or(Ok(()), EtasModel::validate)?;
        match (&self.parameters, self.form()) {
            (None, _) => {}
            (Some(EtasModel::Zhuang(_)), _) | (_, EtasForm::Zhuang) => {
                return Err(Error::NotInZhuangsForm { what: message!([parameters]) });
            }
            (Some(EtasModel::Adaptive(_)), EtasForm::Tapered) => {
                return Err(Error::GivenInAnotherForm { form: "adaptive" });
            }
            (Some(EtasModel::Tapered(_)), EtasForm::Adaptive | EtasForm::Core) => {
                return Err(Error::GivenInAnotherForm { form: "tapered" });
            }
            (Some(model), _) => model.validate()?,
        }
        require((0.001..=10_000.0).contains(&km), "the least bandwidth", km, "from 0.001 to 10,000 km")?;
        let usable = (1..=100).contains(&neighbours);
        require(usable, "the number of neighbours", neighbours as f64, "from 1 to 100")?;
        Ok(())
    }
}
