//! Cascades of aftershocks.

use std::path::PathBuf;

use seismetry_catalogue::{Catalogue, Time};
use seismetry_etas::{
    AdaptiveModel, BackgroundRate, Error as EtasError, EtasData, EtasModel, EtasSimulation, SimulatedEtas,
    SimulatedEvent, TaperedParameters,
};
use seismetry_numeric::{Interval, Seed, message};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Area, Form, Parameters, Simulated, Simulation, room};
use crate::etas::GivenEtas;
use crate::{Context, Error, Warning, refuse_if};

/// Cascades of aftershocks, with each event's true parent: the ETAS model.
///
/// An event m units above the least magnitude adds to the rate, t later and r km away, as its form says. All but
/// Ogata's are forms that etas fits. The defaults of Ogata's are those of Zaliapin & Ben-Zion (2013).
/// Events that fall outside the box are dropped, and trigger nothing.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
#[cfg_attr(feature = "clap", command(mut_args(Parameters::with_defaults_in_help)))]
pub struct Cascades {
    /// The form of the triggering. By default that of the given parameters, or else Zhuang's.
    pub form: Option<Form>,
    /// Its parameters, where they are not the form's own.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub triggering: Parameters,
    /// Take the model and the least magnitude from a result.json, or from the nine parameters of the tapered form.
    pub parameters: Option<PathBuf>,
    /// Background events per day in the whole box, in place of mu.
    #[cfg_attr(feature = "clap", arg(value_name = "PER_DAY", conflicts_with = "mu"))]
    pub rate: Option<f64>,
    /// The length of the catalogue.
    pub years: f64,
    /// Its first instant.
    pub start: Time,
    /// The slope of the Gutenberg-Richter law.
    pub b: f64,
    /// Refuse a process that would pass this many events.
    pub most_events: usize,
    /// Where.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub area: Area,
}

const DAYS_PER_YEAR: f64 = 365.25;

impl Default for Cascades {
    fn default() -> Self {
        Self {
            form: None,
            triggering: Parameters::default(),
            parameters: None,
            rate: None,
            years: 15.0,
            start: crate::marks::day(0.0),
            b: 1.0,
            most_events: 5_000_000,
            area: Area { r#box: [0.0, 500.0, 0.0, 500.0] },
        }
    }
}

impl Simulation for Cascades {
    const NAME: &'static str = "etas";
    const EXAMPLES: &'static [&'static str] = &["--years 10 --a 0.3 --p 1.1 --to cascades.csv"];

    fn validate(&self) -> Result<(), Error> {
        let end = self.start.plus_days(self.years * DAYS_PER_YEAR);
        refuse_if(end.is_none(), format!("{} years from {} is not a date", self.years, self.start))?;
        let form = self.form.unwrap_or(if self.parameters.is_some() { Form::Tapered } else { Form::Zhuang });
        match (form, &self.parameters) {
            (Form::Adaptive, None) => Err(Error::Unsuitable(message!(
                [form = "adaptive"],
                " needs a fitted model in ",
                [parameters]
            ))),
            (Form::Zhuang | Form::Ogata, Some(_)) => {
                Err(EtasError::NotInZhuangsForm { what: message!([parameters]) }.into())
            }
            _ => self.triggering.check(form, self.rate),
        }
    }

    fn simulate(&self, context: &Context) -> Result<Simulated, Error> {
        self.validate()?;
        if self.most_events > Self::default().most_events {
            room::for_events(self.most_events as f64)?;
        }
        let given =
            self.parameters.as_ref().map(|path| GivenEtas::read(&context.source(path))).transpose()?;
        let min_mag = self
            .triggering
            .min_mag
            .or(given.as_ref().and_then(|given| given.min_mag))
            .unwrap_or(Parameters::MIN_MAG);
        let max_mag =
            self.triggering.max_mag.unwrap_or(min_mag + self.form.unwrap_or(Form::Zhuang).magnitude_range());
        let (outcome, mut truth) = match (given.map(|given| given.model), self.form) {
            (Some(EtasModel::Adaptive(model)), None | Some(Form::Adaptive)) => {
                self.adaptive(&model, [min_mag, max_mag], context.seed)?
            }
            (Some(EtasModel::Adaptive(_)), _) => {
                return Err(EtasError::GivenInAnotherForm { form: "adaptive" }.into());
            }
            (_, Some(Form::Adaptive)) => return Err(EtasError::GivenInAnotherForm { form: "tapered" }.into()),
            (model, _) => {
                self.published(model.and_then(|model| model.tapered()), [min_mag, max_mag], context.seed)?
            }
        };

        let lower = message!("lower the productivity, ", [alpha], " or ", [max_mag]);
        let advice = message!((lower), ", or raise ", [most_events]);
        let outcome = outcome.map_err(|error| match error {
            EtasError::Runaway { .. } => Error::Unsuitable(message!("{error}; ", (advice))),
            _ => error.into(),
        })?;
        let ratio = outcome.branching_ratio;
        let background = outcome.events.iter().filter(|event| event.parent.is_none()).count();
        truth["min_mag"] = json!(min_mag);
        truth["max_mag"] = json!(max_mag);

        truth["branching_ratio"] = json!(ratio);
        truth["background_events"] = json!(background);
        Ok(Simulated {
            truth,
            notes: vec![format!("{background} are background, and the branching ratio is {ratio:.3}")],
            warnings: outcome.warnings.iter().map(Warning::from).collect(),
            ..Simulated::new(catalogue(&outcome.events, self.start)?, context.seed)?
        })
    }
}

/// A simulation, unless it failed, and the model that made it.
type Outcome = (Result<SimulatedEtas, EtasError>, Value);

impl Cascades {
    /// It starts with no history, so its background finds places of its own.
    fn adaptive(
        &self,
        model: &AdaptiveModel,
        [min_mag, max_mag]: [f64; 2],
        seed: Seed,
    ) -> Result<Outcome, Error> {
        self.triggering.check(Form::Adaptive, None)?;
        refuse_if(
            self.rate.is_some(),
            message!([rate], " plays no part in an adaptive model, which has its own"),
        )?;
        let window = self.area.window()?;
        let events_per_day = 10f64.powf(model.core().log10_mu) * window.area_km2();
        let nothing = EtasData::new(Vec::new(), window, Interval::new(-1.0, 0.0), min_mag);
        let mut onwards = model.onwards(&nothing, self.years * DAYS_PER_YEAR)?;
        (onwards.b_value, onwards.max_mag, onwards.most_events) = (self.b, max_mag, self.most_events);
        let truth = json!({"parameters": null, "adaptive": model, "background_per_day": events_per_day});
        Ok((onwards.simulate(seed), truth))
    }

    fn published(
        &self,
        given: Option<TaperedParameters>,
        magnitudes: [f64; 2],
        seed: Seed,
    ) -> Result<Outcome, Error> {
        let (window, days, chosen) = (self.area.window()?, self.years * DAYS_PER_YEAR, &self.triggering);
        let given_mu = given.map(|given| 10f64.powf(given.log10_mu) * DAYS_PER_YEAR);
        let mu = chosen.mu.or(given_mu).unwrap_or(Parameters::MU_PER_KM2_YEAR);
        let events_per_day = self.rate.unwrap_or(mu * window.area_km2() / DAYS_PER_YEAR);

        let (mut simulation, mut truth) = if given.is_some() || self.form == Some(Form::Tapered) {
            let model = chosen.tapered(given, events_per_day / window.area_km2());
            let truth = json!({"parameters": null, "tapered": model});
            (EtasSimulation::tapered(&model, window.clone(), days)?, truth)
        } else {
            let background = BackgroundRate::Uniform { window: window.clone(), events_per_day };
            let triggering = chosen.untapered(self.form.unwrap_or(Form::Zhuang));
            (EtasSimulation::new(triggering, background, days), json!({"parameters": triggering}))
        };
        [simulation.min_mag, simulation.max_mag] = magnitudes;
        (simulation.b_value, simulation.within, simulation.most_events) =
            (self.b, Some(window), self.most_events);
        truth["background_per_day"] = json!(events_per_day);
        Ok((simulation.simulate(seed), truth))
    }
}

/// The events from `start` on, with each one's parent in the column `parent_id`.
fn catalogue(events: &[SimulatedEvent], start: Time) -> Result<Catalogue, Error> {
    let id = |index: usize| format!("simulated-{}", index + 1);
    let times: Option<Vec<Time>> = events.iter().map(|event| start.plus_days(event.time_days)).collect();
    Ok(Catalogue::planar(events.iter().map(|event| event.point).collect())
        .with_times(times.ok_or_else(|| Error::unsuitable("a time is out of range"))?)?
        .with_magnitudes(events.iter().map(|event| event.mag).collect())?
        .with_ids((0..events.len()).map(id))?
        .with_column("parent_id", events.iter().map(|event| event.parent.map(id).unwrap_or_default()))?)
}
