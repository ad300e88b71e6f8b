//! The parameters of a simulated ETAS model, whose defaults depend on its form.

use seismetry_etas::{OgataTriggering, TaperedParameters, Triggering};
use seismetry_numeric::{Message, message};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Error, refuse_if};

/// A form of the triggering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
pub enum Form {
    /// A e^(α m) (p-1)/c (1 + t/c)^-p (q-1)/(π s) (1 + r²/s)^-q, with s = D e^(γ m), in days.
    Zhuang,
    /// K e^(A m) e^(-t/τ) (t + c)^(-1-ω) (r² + D e^(γ m))^(-1-ρ), in days.
    Tapered,
    /// K 10^(α m) (t + c)^-p (r² + D)^-q, in years.
    Ogata,
    /// The model that etas fits by default. It needs the parameters of such a fit.
    Adaptive,
}

/// The parameters that were chosen. Each form has some of them, and its own defaults.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
pub struct Parameters {
    /// A: the mean offspring of an event of the least magnitude, or if tapered their growth with magnitude.
    pub a: Option<f64>,
    /// K: the scale of the rate.
    pub k: Option<f64>,
    /// The delay of the decay in time, in days or in Ogata's form years.
    pub c: Option<f64>,
    /// α: the growth of the offspring with magnitude, to base e or in Ogata's form 10.
    pub alpha: Option<f64>,
    /// The exponent of the decay in time.
    pub p: Option<f64>,
    /// D: the square of the triggering distance.
    #[cfg_attr(feature = "clap", arg(value_name = "KM2"))]
    pub d: Option<f64>,
    /// The exponent of the decay in distance.
    pub q: Option<f64>,
    /// γ: the growth of the squared distance with magnitude.
    pub gamma: Option<f64>,
    /// ω: the exponent of the decay in time, less 1.
    pub omega: Option<f64>,
    /// τ: the length of the taper.
    #[cfg_attr(feature = "clap", arg(value_name = "DAYS"))]
    pub tau: Option<f64>,
    /// ρ: the exponent of the decay in distance, less 1.
    pub rho: Option<f64>,
    /// μ: background events per km² and year.
    pub mu: Option<f64>,
    /// The least magnitude.
    pub min_mag: Option<f64>,
    /// The greatest magnitude. By default it keeps its distance from the least.
    pub max_mag: Option<f64>,
}

const ZHUANG: Triggering =
    Triggering { a: 0.25, c_days: 0.01, alpha: 1.5, p: 1.2, d_km2: 1.0, q: 1.7, gamma: 1.0 };
/// K, A, c, ω, τ, D, γ and ρ.
const TAPERED: [f64; 8] = [0.007, 1.8, 0.01, -0.05, 300.0, 1.0, 1.0, 0.7];

impl Form {
    /// From the least magnitude to the greatest. Ogata's defaults are just subcritical with theirs.
    pub(super) fn magnitude_range(self) -> f64 {
        if self == Self::Ogata { 3.5 } else { 5.0 }
    }

    /// The form's parameters, with their defaults.
    fn defaults(self) -> Value {
        let mut defaults = match self {
            Self::Zhuang => {
                let Triggering { a, c_days, alpha, p, d_km2, q, gamma } = ZHUANG;
                json!({"a": a, "c": c_days, "alpha": alpha, "p": p, "d": d_km2, "q": q, "gamma": gamma})
            }
            Self::Tapered => {
                ["k", "a", "c", "omega", "tau", "d", "gamma", "rho"].into_iter().zip(TAPERED).collect()
            }
            Self::Adaptive => json!({}),
            Self::Ogata => {
                let OgataTriggering { k, c_years, alpha, p, d_km2, q } = OgataTriggering::default();
                json!({"k": k, "c": c_years, "alpha": alpha, "p": p, "d": d_km2, "q": q})
            }
        };
        if self != Self::Adaptive {
            defaults["mu"] = json!(Parameters::MU_PER_KM2_YEAR);
        }
        defaults["min_mag"] = json!(Parameters::MIN_MAG);
        defaults["max_mag"] = json!(Parameters::MIN_MAG + self.magnitude_range());
        defaults
    }
}

impl Parameters {
    pub(super) const MU_PER_KM2_YEAR: f64 = 0.003;
    pub(super) const MIN_MAG: f64 = 3.0;

    /// Refuses a parameter that `form` does not have, or whose logarithm it cannot take.
    pub(super) fn check(&self, form: Form, rate: Option<f64>) -> Result<(), Error> {
        let (chosen, defaults) = (json!(self), form.defaults());
        let names = |values: &Value| -> Vec<String> {
            let values = values.as_object().into_iter().flatten();
            values.filter(|(_, value)| !value.is_null()).map(|(name, _)| name.clone()).collect()
        };
        if let Some(stray) = names(&chosen).iter().find(|&name| defaults[name].is_null()) {
            let own = names(&defaults).into_iter().map(|name| message!(" ", (Message::setting(&name))));
            let start =
                message!((Message::setting(stray)), " plays no part in this ", [form], ", which takes");
            return Err(Error::Unsuitable(own.fold(start, Message::and)));
        }
        let scales =
            [("k", self.k), ("c", self.c), ("tau", self.tau), ("d", self.d), ("mu", self.mu), ("rate", rate)];
        for (name, value) in scales.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            let why = message!((Message::setting(name)), " must be positive, not {value}");
            refuse_if(form == Form::Tapered && value <= 0.0, why)?;
        }
        Ok(())
    }

    /// The triggering of Zhuang's or Ogata's form.
    pub(super) fn untapered(&self, form: Form) -> Triggering {
        if form == Form::Ogata {
            let paper = OgataTriggering::default();
            return Triggering::from(OgataTriggering {
                k: self.k.unwrap_or(paper.k),
                c_years: self.c.unwrap_or(paper.c_years),
                alpha: self.alpha.unwrap_or(paper.alpha),
                p: self.p.unwrap_or(paper.p),
                d_km2: self.d.unwrap_or(paper.d_km2),
                q: self.q.unwrap_or(paper.q),
            });
        }
        Triggering {
            a: self.a.unwrap_or(ZHUANG.a),
            c_days: self.c.unwrap_or(ZHUANG.c_days),
            alpha: self.alpha.unwrap_or(ZHUANG.alpha),
            p: self.p.unwrap_or(ZHUANG.p),
            d_km2: self.d.unwrap_or(ZHUANG.d_km2),
            q: self.q.unwrap_or(ZHUANG.q),
            gamma: self.gamma.unwrap_or(ZHUANG.gamma),
        }
    }

    /// These parameters, over the `given` model or else the defaults.
    pub(super) fn tapered(&self, given: Option<TaperedParameters>, mu_per_km2_day: f64) -> TaperedParameters {
        let [k, a, c, omega, tau, d, gamma, rho] = TAPERED;
        let usual =
            TaperedParameters::new([0.0, k.log10(), a, c.log10(), omega, tau.log10(), d.log10(), gamma, rho]);
        let mut model = given.unwrap_or(usual);
        model.log10_mu = mu_per_km2_day.log10();
        model.log10_k0 = self.k.map_or(model.log10_k0, f64::log10);
        model.log10_c = self.c.map_or(model.log10_c, f64::log10);
        model.log10_tau = self.tau.map_or(model.log10_tau, f64::log10);
        model.log10_d = self.d.map_or(model.log10_d, f64::log10);
        model.a = self.a.unwrap_or(model.a);
        model.omega = self.omega.unwrap_or(model.omega);
        model.gamma = self.gamma.unwrap_or(model.gamma);
        model.rho = self.rho.unwrap_or(model.rho);
        model
    }

    /// Adds to a parameter's help its default in each form that has it.
    #[cfg(feature = "clap")]
    pub(super) fn with_defaults_in_help(flag: clap::Arg) -> clap::Arg {
        let in_form = |form: &Form| {
            Some(format!("{} {}", json!(form).as_str()?, form.defaults()[flag.get_id().as_str()].as_f64()?))
        };
        let defaults = Vec::from_iter(<Form as clap::ValueEnum>::value_variants().iter().filter_map(in_form));
        let text = match flag.get_id().as_str() {
            "mu" => Self::MU_PER_KM2_YEAR.to_string(),
            "min_mag" => Self::MIN_MAG.to_string(),
            _ => defaults.join(", "),
        };
        match flag.get_help().filter(|_| !text.is_empty()) {
            Some(help) => flag.clone().help(format!("{help} [default: {text}]")),
            None => flag,
        }
    }
}
