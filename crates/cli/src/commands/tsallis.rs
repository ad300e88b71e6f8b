use anyhow::Result;
use seismetry::TsallisAnalysis;
use seismetry::etas::EtasThinning;

use super::etas::BackgroundArgs;
use crate::context::{Context, usage_error};
use crate::driver::{self, SampleArgs};
use crate::values::number;

/// Non-extensive entropic indices of magnitudes and of the times between events
///
/// Fits the frequency-magnitude-time surface of Efstathiou & Tzanis (2018) above each threshold, and
/// in groups by the distance from the event before. q_T is 1 for a Poisson process. Each q_T comes
/// with its range over time bins, and the value that 5% of Poisson samples of its size exceed.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  seismetry tsallis events.csv --min-mag 3 --decluster 0.7 --null 19 --out results"
)]
pub(crate) struct Args {
    /// Threshold magnitudes [default: steps of 0.1 that leave 500 events]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', value_parser = number, allow_hyphen_values = true)]
    thresholds: Vec<f64>,
    /// Edges of the distance groups, in km [default: up to 6 groups of equal size]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', value_parser = number, allow_hyphen_values = true)]
    distances: Vec<f64>,
    /// Width of the bins in time [default: a fiftieth of the mean time between events]
    #[arg(long, value_name = "DAYS", allow_negative_numbers = true)]
    time_bin: Option<f64>,
    /// Width of the bins in magnitude
    #[arg(long, value_name = "WIDTH", default_value_t = 0.1, allow_negative_numbers = true)]
    magnitude_bin: f64,
    /// Resamples for 95% intervals, and as many Poisson simulations; 0 for none
    #[arg(long, value_name = "N", default_value_t = 100)]
    bootstrap: usize,
    /// Decluster by ETAS first: keep background probabilities of at least P, or draw by them
    #[arg(long, value_name = "P|draw", value_parser = rule, allow_negative_numbers = true)]
    decluster: Option<Rule>,
    /// Rank q_T among N simulated ETAS catalogues, treated alike; with --decluster each takes an ETAS fit
    #[arg(long, value_name = "N", default_value_t = 0)]
    null: usize,
    #[command(flatten)]
    background: BackgroundArgs,
    #[command(flatten)]
    sample: SampleArgs,
}

#[derive(Clone, Copy)]
enum Rule {
    AtLeast(f64),
    Draw,
}

fn rule(text: &str) -> Result<Rule, &'static str> {
    if text == "draw" {
        Ok(Rule::Draw)
    } else {
        number(text).map(Rule::AtLeast).or(Err("expected a probability, or draw"))
    }
}

impl Args {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        if self.background.needs_a_fit() && self.decluster.is_none() && self.null == 0 {
            return Err(usage_error(
                "--form, --min-bandwidth, --neighbours and --allow-supercritical need --decluster or --null",
            ));
        }
        let mut analysis = TsallisAnalysis::new(context.seed);
        let sweep = &mut analysis.sweep;
        (sweep.thresholds, sweep.distance_edges_km) = (self.thresholds, self.distances);
        (sweep.surface.time_bin_days, sweep.surface.magnitude_bin) = (self.time_bin, self.magnitude_bin);
        (sweep.bootstrap, sweep.progress) = (self.bootstrap, context.progress());
        sweep.exact = self.background.exact;
        analysis.decluster = self.decluster.map(|rule| match rule {
            Rule::AtLeast(probability) => EtasThinning::Threshold(probability),
            Rule::Draw => EtasThinning::Draw(context.seed),
        });
        (analysis.null_replicates, analysis.etas) = (self.null, self.background.analysis(context));
        driver::run("tsallis", &analysis, &self.sample, context)
    }
}
