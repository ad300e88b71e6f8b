//! A model in either form.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::{Error, TaperedParameters, Triggering};

/// The parameters of the ETAS model, in one of its two forms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EtasModel {
    /// Zhuang's form, on a background that is smoothed from the events.
    Zhuang(EtasParameters),
    /// The tapered form, on a uniform background.
    Tapered(TaperedParameters),
}

/// The parameters of Zhuang's form.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EtasParameters {
    /// μ: the factor on the kernel estimate of the background.
    pub mu: f64,
    /// The others.
    #[serde(flatten)]
    pub triggering: Triggering,
}

impl EtasModel {
    /// Each parameter with its name.
    pub fn named(&self) -> Vec<(&'static str, f64)> {
        match self {
            Self::Zhuang(parameters) => parameters.named().into(),
            Self::Tapered(parameters) => parameters.named().into(),
        }
    }

    /// The parameters, if the form is Zhuang's.
    pub fn zhuang(&self) -> Option<EtasParameters> {
        if let Self::Zhuang(parameters) = *self { Some(parameters) } else { None }
    }

    /// The parameters, if the form is the tapered one.
    pub fn tapered(&self) -> Option<TaperedParameters> {
        if let Self::Tapered(parameters) = *self { Some(parameters) } else { None }
    }

    /// The triggering, but for any taper.
    pub(crate) fn triggering(&self) -> Triggering {
        match self {
            Self::Zhuang(parameters) => parameters.triggering,
            Self::Tapered(parameters) => parameters.triggering(),
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        match self {
            Self::Zhuang(parameters) => parameters.triggering.validate(),
            Self::Tapered(parameters) => parameters.validate(),
        }
    }
}

/// Zhuang's form is under `parameters`. The other is under `tapered`, and `parameters` is then null.
impl Serialize for EtasModel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("parameters", &self.zhuang())?;
        if let Self::Tapered(parameters) = self {
            map.serialize_entry("tapered", parameters)?;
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
