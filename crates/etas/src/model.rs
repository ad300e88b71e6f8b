//! A model in any form.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::{AdaptiveModel, Error, TaperedParameters, Triggering};

/// The parameters of the ETAS model, in one of its forms.
#[derive(Clone, Debug, PartialEq)]
pub enum EtasModel {
    /// The adaptive form, or its core alone.
    Adaptive(Box<AdaptiveModel>),
    /// Zhuang's form, on a background that is smoothed from the events.
    Zhuang(EtasParameters),
    /// The tapered form, on a uniform background.
    Tapered(TaperedParameters),
}

/// The parameters of Zhuang's form.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasParameters {
    /// The factor μ on the kernel estimate of the background. It has no unit, and is near 1.
    pub mu: f64,
    /// How each event triggers others: the parameters A, c, α, p, D, q and γ.
    #[serde(flatten)]
    pub triggering: Triggering,
}

impl EtasModel {
    /// Each parameter with its name. Of the adaptive form they are those of its core.
    pub fn named(&self) -> Vec<(&'static str, f64)> {
        match self {
            Self::Adaptive(model) => model.core().named().into(),
            Self::Zhuang(parameters) => parameters.named().into(),
            Self::Tapered(parameters) => parameters.named().into(),
        }
    }

    /// The model, if the form is the adaptive one.
    pub fn adaptive(&self) -> Option<&AdaptiveModel> {
        if let Self::Adaptive(model) = self { Some(model) } else { None }
    }

    /// The parameters, if the form is Zhuang's.
    pub fn zhuang(&self) -> Option<EtasParameters> {
        if let Self::Zhuang(parameters) = *self { Some(parameters) } else { None }
    }

    /// The parameters, if the form is the tapered one.
    pub fn tapered(&self) -> Option<TaperedParameters> {
        if let Self::Tapered(parameters) = *self { Some(parameters) } else { None }
    }

    /// The parameters of a tapered kernel, which the adaptive core has too.
    pub(crate) fn tapered_kernel(&self) -> Option<TaperedParameters> {
        self.adaptive().map(AdaptiveModel::core).or(self.tapered())
    }

    /// The triggering, but for any taper or refinements.
    pub(crate) fn triggering(&self) -> Triggering {
        match self {
            Self::Adaptive(model) => model.core().triggering(),
            Self::Zhuang(parameters) => parameters.triggering,
            Self::Tapered(parameters) => parameters.triggering(),
        }
    }

    /// Checks that the model can be computed.
    ///
    /// # Errors
    ///
    /// A parameter is out of its range, which is wider than any fit gives.
    pub fn validate(&self) -> Result<(), Error> {
        match self {
            Self::Adaptive(model) => model.validate(),
            Self::Zhuang(parameters) => parameters.triggering.validate(),
            Self::Tapered(parameters) => parameters.validate(),
        }
    }
}

impl From<&Self> for EtasModel {
    fn from(model: &Self) -> Self {
        model.clone()
    }
}

impl From<&TaperedParameters> for EtasModel {
    fn from(parameters: &TaperedParameters) -> Self {
        Self::Tapered(*parameters)
    }
}

/// Zhuang's form is under `parameters`. The others are under `adaptive` or `tapered`, and `parameters` is then null.
impl Serialize for EtasModel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("parameters", &self.zhuang())?;
        match self {
            Self::Adaptive(model) => map.serialize_entry("adaptive", model)?,
            Self::Tapered(parameters) => map.serialize_entry("tapered", parameters)?,
            Self::Zhuang(_) => {}
        }
        map.end()
    }
}

impl EtasParameters {
    /// Each parameter with its field's name, in the order μ, A, c, α, p, D, q, γ.
    pub fn named(&self) -> [(&'static str, f64); 8] {
        let Triggering { a, c_days, alpha, p, d_km2, q, gamma } = self.triggering;
        let values = [self.mu, a, c_days, alpha, p, d_km2, q, gamma];
        std::array::from_fn(|i| (["mu", "a", "c_days", "alpha", "p", "d_km2", "q", "gamma"][i], values[i]))
    }
}
