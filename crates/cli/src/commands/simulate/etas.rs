use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;
use seismetry::catalogue::Time;
use seismetry::etas::{BackgroundRate, EtasSimulation, OgataTriggering, TaperedParameters, Triggering};
use serde_json::json;

use super::{BoxArgs, Destination, Simulated};
use crate::commands::etas::read_parameters;
use crate::context::{Context, usage_error};

/// Cascades of aftershocks, with each event's true parent: the ETAS model
///
/// An event m units above the least magnitude adds to the rate, t later and r km away:
///
///   zhuang   A e^(α m) (p-1)/c (1 + t/c)^-p (q-1)/(π s) (1 + r²/s)^-q, with s = D e^(γ m), in days
///   tapered  K e^(A m) e^(-t/τ) (t + c)^(-1-ω) (r² + D e^(γ m))^(-1-ρ), in days
///   ogata    K 10^(α m) (t + c)^-p (r² + D)^-q, in years
///
/// The first two are what `seismetry etas` fits. The defaults of the last are those of Zaliapin &
/// Ben-Zion (2013). Events that fall outside the box are dropped, and trigger nothing.
#[derive(clap::Args)]
#[command(allow_negative_numbers = true, verbatim_doc_comment)]
#[command(after_help = "Example:\n  seismetry simulate etas --years 10 --a 0.3 --p 1.1 --to cascades.csv")]
#[command(mut_arg("limits", |limits| limits.default_value("0,500,0,500")))]
pub(crate) struct Args {
    /// Form of the triggering
    #[arg(long, value_enum, default_value_t = Form::Zhuang)]
    #[arg(default_value_if("parameters", clap::builder::ArgPredicate::IsPresent, "tapered"))]
    form: Form,
    /// A: mean offspring of an event of the least magnitude; tapered: growth with magnitude [default: 0.25; tapered: 1.8]
    #[arg(long)]
    a: Option<f64>,
    /// K: scale of the rate; not zhuang [default: 0.007]
    #[arg(long)]
    k: Option<f64>,
    /// Delay of the decay in time [default: 0.01 days; ogata: 0.00001 years]
    #[arg(long)]
    c: Option<f64>,
    /// Growth of the offspring with magnitude [default: 1.5, to base e; ogata: 1, to base 10]
    #[arg(long)]
    alpha: Option<f64>,
    /// Exponent of the decay in time [default: 1.2; ogata: 1.17]
    #[arg(long)]
    p: Option<f64>,
    /// D: square of the triggering distance [default: 1; ogata: 30]
    #[arg(long, value_name = "KM2")]
    d: Option<f64>,
    /// Exponent of the decay in distance [default: 1.7]
    #[arg(long)]
    q: Option<f64>,
    /// Growth of the squared distance with magnitude; not ogata [default: 1]
    #[arg(long)]
    gamma: Option<f64>,
    /// ω: exponent of the decay in time, less 1; tapered only [default: -0.05]
    #[arg(long)]
    omega: Option<f64>,
    /// τ: length of the taper; tapered only [default: 300]
    #[arg(long, value_name = "DAYS")]
    tau: Option<f64>,
    /// ρ: exponent of the decay in distance, less 1; tapered only [default: 0.7]
    #[arg(long)]
    rho: Option<f64>,
    /// Take the defaults of the tapered form from this JSON: a result.json, or the nine parameters
    #[arg(long, value_name = "FILE")]
    parameters: Option<PathBuf>,
    /// Background events per km² and year [default: 0.003]
    #[arg(long)]
    mu: Option<f64>,
    /// Background events per day in the whole box, in place of --mu
    #[arg(long, value_name = "PER_DAY", conflicts_with = "mu")]
    rate: Option<f64>,
    /// Length of the catalogue
    #[arg(long, default_value_t = 15.0)]
    years: f64,
    /// Its first instant
    #[arg(long, value_name = "TIME", default_value = "2000-01-01")]
    start: Time,
    /// Slope of the Gutenberg-Richter law
    #[arg(long, default_value_t = 1.0)]
    b: f64,
    /// Least magnitude [default: 3, or that of --parameters]
    #[arg(long, value_name = "M")]
    min_mag: Option<f64>,
    /// Greatest magnitude [default: 5 above the least; ogata: 3.5, which is just subcritical]
    #[arg(long, value_name = "M")]
    max_mag: Option<f64>,
    /// Refuse a process that would pass this many events
    #[arg(long, value_name = "N", default_value_t = MOST_EVENTS)]
    most_events: usize,
    #[command(flatten)]
    area: BoxArgs,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    Zhuang,
    Tapered,
    Ogata,
}

const DAYS_PER_YEAR: f64 = 365.25;
const MU_PER_KM2_YEAR: f64 = 0.003;
const MOST_EVENTS: usize = 5_000_000;
const MIN_MAG: f64 = 3.0;

impl Args {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let (window, days) = (self.area.window()?, self.years * DAYS_PER_YEAR);
        if self.start.plus_days(days).is_none() {
            return Err(usage_error(format!("{} years from {} is not a date", self.years, self.start)));
        }
        self.check_flags()?;
        if self.most_events > MOST_EVENTS {
            super::check_memory(self.most_events as f64)?;
        }
        let given = self.parameters.as_deref().map(|path| read_parameters(path, context)).transpose()?;
        let given_mu = given.map(|given| 10f64.powf(given.parameters.log10_mu) * DAYS_PER_YEAR);
        let mu = self.mu.or(given_mu).unwrap_or(MU_PER_KM2_YEAR);
        let events_per_day = self.rate.unwrap_or(mu * window.area_km2() / DAYS_PER_YEAR);
        let tapered = (self.form == Form::Tapered)
            .then(|| self.tapered(given.map(|given| given.parameters), events_per_day / window.area_km2()))
            .transpose()?;
        let mut simulation = match &tapered {
            Some(model) => EtasSimulation::tapered(model, window.clone(), days).map_err(usage_error)?,
            None => {
                let background = BackgroundRate::Uniform { window: window.clone(), events_per_day };
                EtasSimulation::new(self.triggering(), background, days)
            }
        };
        simulation.min_mag = self.min_mag.or(given.and_then(|given| given.min_mag)).unwrap_or(MIN_MAG);
        let mag_range = if self.form == Form::Ogata { 3.5 } else { 5.0 };
        simulation.max_mag = self.max_mag.unwrap_or(simulation.min_mag + mag_range);
        (simulation.b_value, simulation.within, simulation.most_events) =
            (self.b, Some(window), self.most_events);

        let mut settings = json!({
            "parameters": simulation.triggering,
            "background_per_day": events_per_day,
            "start": self.start,
            "years": self.years,
            "b": self.b,
            "min_mag": simulation.min_mag,
            "max_mag": simulation.max_mag,
            "most_events": self.most_events,
            "box": self.area.limits,
        });
        if let Some(model) = tapered {
            (settings["parameters"], settings["tapered"]) = (json!(null), json!(model));
        }
        self.destination.deliver(Simulated::etas(&simulation, self.start, context.seed), &settings, context)
    }

    /// A flag that the form would ignore is an error.
    fn check_flags(&self) -> Result<()> {
        let is_tapered = self.form == Form::Tapered;
        let for_taper = self.omega.or(self.tau).or(self.rho).is_some() || self.parameters.is_some();
        let faults = [
            (self.form == Form::Zhuang && self.k.is_some(), "--k needs --form ogata or tapered"),
            (
                self.form == Form::Ogata && self.a.or(self.gamma).is_some(),
                "--a and --gamma need --form zhuang or tapered",
            ),
            (!is_tapered && for_taper, "--omega, --tau, --rho and --parameters need --form tapered"),
            (
                is_tapered && self.alpha.or(self.p).or(self.q).is_some(),
                "--form tapered takes --a, --omega (p - 1) and --rho (q - 1) in place of --alpha, --p and --q",
            ),
        ];
        faults.into_iter().find(|fault| fault.0).map_or(Ok(()), |fault| Err(usage_error(fault.1)))
    }

    fn triggering(&self) -> Triggering {
        if self.form == Form::Ogata {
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
            a: self.a.unwrap_or(0.25),
            c_days: self.c.unwrap_or(0.01),
            alpha: self.alpha.unwrap_or(1.5),
            p: self.p.unwrap_or(1.2),
            d_km2: self.d.unwrap_or(1.0),
            q: self.q.unwrap_or(1.7),
            gamma: self.gamma.unwrap_or(1.0),
        }
    }

    /// The flags, over the `given` parameters or else the defaults.
    fn tapered(&self, given: Option<TaperedParameters>, mu_per_km2_day: f64) -> Result<TaperedParameters> {
        let usual = [0.0, 0.007_f64.log10(), 1.8, -2.0, -0.05, 300_f64.log10(), 0.0, 1.0, 0.7];
        let mut model = given.unwrap_or(TaperedParameters::new(usual));
        for (name, value, log10) in [
            ("the background rate", Some(mu_per_km2_day), &mut model.log10_mu),
            ("--k", self.k, &mut model.log10_k0),
            ("--c", self.c, &mut model.log10_c),
            ("--tau", self.tau, &mut model.log10_tau),
            ("--d", self.d, &mut model.log10_d),
        ] {
            match value {
                Some(value) if value > 0.0 => *log10 = value.log10(),
                Some(value) => return Err(usage_error(format!("{name} must be positive, not {value}"))),
                None => {}
            }
        }
        model.a = self.a.unwrap_or(model.a);
        model.omega = self.omega.unwrap_or(model.omega);
        model.gamma = self.gamma.unwrap_or(model.gamma);
        model.rho = self.rho.unwrap_or(model.rho);
        Ok(model)
    }
}
