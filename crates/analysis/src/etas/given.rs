//! A fitted model, from JSON.

use seismetry_catalogue::Source;
use seismetry_etas::{EtasModel, TaperedParameters};
use seismetry_numeric::{Message, message};
use serde::Deserialize;
use serde_json::Value;

use crate::{Error, refuse_if};

/// A model that is given, and not fitted.
#[derive(Clone, Debug)]
pub(crate) struct GivenEtas {
    /// Of the adaptive or the tapered form.
    pub(crate) model: EtasModel,
    /// The threshold from which it measures magnitudes, if the document says.
    pub(crate) min_mag: Option<f64>,
}

/// No result is near this size, and a wrong file is then not read whole.
const MOST_MIB: u64 = 16;

impl GivenEtas {
    /// Reads a `result.json` with one fit, one of its results, or an object of the nine tapered parameters.
    pub(crate) fn read(source: &Source) -> Result<Self, Error> {
        let refusal = |cause| message!("cannot take parameters from ", (source.name()), ": ", (cause));
        Self::from_json(&source.text(MOST_MIB)?).map_err(|cause| Error::Unsuitable(refusal(cause)))
    }

    /// Refuses another threshold than the one that the parameters were fitted with.
    pub(crate) fn check_threshold(&self, ours: f64) -> Result<(), Error> {
        let Some(theirs) = self.min_mag else { return Ok(()) };
        let why = format!("the given parameters measure magnitudes from {theirs}, not from {ours}");
        refuse_if((theirs - ours).abs() > 1e-9, message!("{why}; set ", [min_mag = "{theirs}"]))
    }

    fn from_json(text: &str) -> Result<Self, Message> {
        let document: Value =
            serde_json::from_str(text).map_err(|cause| message!("it is not JSON: {cause}"))?;
        let mut result = match document["results"].as_array().map(Vec::as_slice) {
            None => &document,
            Some([only]) => only,
            Some(all) => return Err(format!("it holds {} results, and one is needed", all.len()).into()),
        };
        // `decluster` and `tsallis` nest their fit.
        if result["etas"].is_object() && result["etas"]["min_mag"].is_number() {
            result = &result["etas"];
        }
        let model = match result.get("adaptive") {
            Some(model) => EtasModel::Adaptive(
                Deserialize::deserialize(model)
                    .map_err(|cause| message!("its adaptive model is damaged: {cause}"))?,
            ),
            None => EtasModel::Tapered(Self::tapered(result)?),
        };
        model.validate().map_err(|error| error.message())?;
        Ok(Self { model, min_mag: result["min_mag"].as_f64() })
    }

    fn tapered(result: &Value) -> Result<TaperedParameters, Message> {
        let object = [&result["tapered"], &result["parameters"]].into_iter().find(|value| value.is_object());
        let object = object.unwrap_or(result);
        if object["c_days"].is_number() {
            return Err(message!(
                "it holds a fit of Zhuang's form; fit again with ",
                [form = "adaptive"],
                " or ",
                [form = "tapered"]
            ));
        }
        let mut values = [0.0; 9];
        for (value, name) in values.iter_mut().zip(TaperedParameters::NAMES) {
            let all = TaperedParameters::NAMES.join(", ");
            let given = object.get(name).ok_or_else(|| message!("{name} is missing, of {all}"))?;
            *value = given.as_f64().ok_or_else(|| message!("{name} must be a number, not {given}"))?;
        }
        Ok(TaperedParameters::new(values))
    }
}
