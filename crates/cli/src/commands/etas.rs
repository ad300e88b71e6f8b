use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use clap::ValueEnum;
use seismetry::catalogue::Time;
use seismetry::etas::EtasForm;
use seismetry::{EtasAnalysis, GivenEtas};

use crate::context::{Context, usage_error};
use crate::driver::{self, SampleArgs};

/// Fit the space-time ETAS model of background events and their aftershocks
///
/// Follows Zhuang, Ogata & Vere-Jones (2002), and needs no starting values. The window and the time
/// range are the target; events outside the window or before --start still trigger. Set --min-mag to
/// the magnitude of completeness. Dense catalogues often need --form tapered.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  seismetry etas events.csv --min-mag 3 --start 1985-01-01 --box -119,-115,32,36 --out results
  seismetry etas events.csv --min-mag 1 --form tapered --start 2009 --end 2016 --score-until 2018")]
pub(crate) struct Args {
    #[command(flatten)]
    background: BackgroundArgs,
    /// Make no fit, and take the tapered model in this JSON: a result.json, or the nine parameters
    #[arg(long, value_name = "FILE")]
    parameters: Option<PathBuf>,
    /// Score the tapered model, beside Poisson, on the events from --end until this time
    #[arg(long, value_name = "TIME")]
    score_until: Option<Time>,
    /// Column with each event's magnitude of completeness, for the tapered form
    #[arg(long, value_name = "NAME")]
    mc_column: Option<String>,
    #[command(flatten)]
    sample: SampleArgs,
}

/// The flags of every command that fits the model.
#[derive(clap::Args, Default, PartialEq)]
pub(super) struct BackgroundArgs {
    /// Form of the ETAS model [default: zhuang]
    #[arg(long, value_enum)]
    form: Option<Form>,
    /// Least bandwidth of the ETAS background [default: 5.56]
    #[arg(long, value_name = "KM", allow_negative_numbers = true)]
    min_bandwidth: Option<f64>,
    /// An event's bandwidth is the distance to its Nth nearest neighbour [default: 5]
    #[arg(long, value_name = "N")]
    neighbours: Option<usize>,
    /// Keep a tapered fit whose branching ratio passes 1 through a taper longer than the catalogue
    #[arg(long)]
    allow_supercritical: bool,
    /// Take no shortcut on a large catalogue; for ETAS, time then grows with the square of the events
    #[arg(long)]
    pub(super) exact: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    /// p above 1, on a smoothed background (Zhuang et al. 2002)
    Zhuang,
    /// Any p under an exponential taper, on a uniform background (Mizrahi et al. 2021)
    Tapered,
}

/// No result is near this size, and a wrong file is then not read whole.
const LARGEST_PARAMETER_FILE: u64 = 16 << 20;

impl Args {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let mut analysis = self.background.analysis(context);
        (analysis.score_until, analysis.mc_column) = (self.score_until, self.mc_column);
        if let Some(path) = &self.parameters {
            if self.background.form == Some(Form::Zhuang) {
                return Err(usage_error("--parameters needs --form tapered"));
            }
            analysis.give(read_parameters(path, context)?);
        }
        driver::run("etas", &analysis, &self.sample, context)
    }
}

impl BackgroundArgs {
    pub(super) fn analysis(&self, context: &Context) -> EtasAnalysis {
        let mut analysis = EtasAnalysis::default();
        let fit = &mut analysis.fit;
        fit.form = if self.form == Some(Form::Tapered) { EtasForm::Tapered } else { EtasForm::Zhuang };
        fit.min_bandwidth_km = self.min_bandwidth.unwrap_or(fit.min_bandwidth_km);
        fit.neighbours = self.neighbours.unwrap_or(fit.neighbours);
        (fit.allow_supercritical, fit.exact) = (self.allow_supercritical, self.exact);
        fit.progress = context.progress();
        analysis
    }

    /// Whether a flag is given that only an ETAS fit uses. `--exact` is not one.
    pub(super) fn needs_a_fit(&self) -> bool {
        *self != Self { exact: self.exact, ..Self::default() }
    }
}

pub(super) fn read_parameters(path: &Path, context: &Context) -> Result<GivenEtas> {
    context.files.protect(path);
    let read = || {
        let file = BufReader::new(File::open(path)?.take(LARGEST_PARAMETER_FILE));
        let document = serde_json::from_reader(file).context("it is not JSON")?;
        anyhow::Ok(GivenEtas::from_json(&document)?)
    };
    read().with_context(|| format!("cannot take parameters from {}", path.display()))
}
