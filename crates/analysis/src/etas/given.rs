//! Parameters of the tapered form, from JSON.

use seismetry_etas::TaperedParameters;
use serde_json::Value;

use crate::Error;

/// A tapered model that is given, and not fitted.
#[derive(Clone, Copy, Debug)]
pub struct GivenEtas {
    /// The nine parameters.
    pub parameters: TaperedParameters,
    /// The threshold from which they measure magnitudes, if the document says.
    pub min_mag: Option<f64>,
}

impl GivenEtas {
    /// Reads a `result.json` with one tapered fit, one of its results, or an object of the nine parameters.
    ///
    /// # Errors
    ///
    /// It holds several results or a fit of Zhuang's form, or a parameter is missing or out of range.
    pub fn from_json(document: &Value) -> Result<Self, Error> {
        let unsuitable = Error::Unsuitable;
        let mut result = match document["results"].as_array().map(Vec::as_slice) {
            None => document,
            Some([only]) => only,
            Some(all) => {
                return Err(unsuitable(format!("it holds {} results, and one is needed", all.len())));
            }
        };
        // `decluster` and `tsallis` nest their fit.
        if result["etas"]["tapered"].is_object() {
            result = &result["etas"];
        }
        let object = [&result["tapered"], &result["parameters"]].into_iter().find(|value| value.is_object());
        let object = object.unwrap_or(result);
        if object["c_days"].is_number() {
            return Err(unsuitable("it holds a fit of Zhuang's form; fit again with `form=tapered`".into()));
        }
        let mut values = [0.0; 9];
        for (value, name) in values.iter_mut().zip(TaperedParameters::NAMES) {
            let all = TaperedParameters::NAMES.join(", ");
            let given = object.get(name).ok_or_else(|| unsuitable(format!("{name} is missing, of {all}")))?;
            *value =
                given.as_f64().ok_or_else(|| unsuitable(format!("{name} must be a number, not {given}")))?;
        }
        let parameters = TaperedParameters::new(values);
        parameters.validate()?;
        Ok(Self { parameters, min_mag: result["min_mag"].as_f64() })
    }
}
