//! Intervals and verdicts of `magnitudes`, on catalogues whose b is 1.

use std::f64::consts::LN_10;

use anyhow::{Context, Result};
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use rayon::prelude::*;
use seismetry::catalogue::{Catalogue, Selection, Source, Time};
use seismetry::numeric::{Confidence, Seed, Stream, mean};
use seismetry::spatial::Point;
use seismetry::{Analysis, By, MagnitudeAnalysis, Sample};

use crate::output::Output;
use crate::table::Table;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Simulated catalogues of each kind
    #[arg(long, default_value_t = 200)]
    trials: u64,
}

/// Days from the start of 1970, and a magnitude.
pub(super) type Shock = (f64, f64);
type Model = fn(&mut Stream) -> Vec<Shock>;

pub(super) const P: f64 = 1.1;
const C_DAYS: f64 = 0.01;
pub(super) const DAYS: f64 = 100.0;
/// The least magnitude, which is the lower edge of the bin at 2.
const LEAST: f64 = 1.95;

const MODELS: [(&str, Model); 7] = [
    ("Clean, 1,000 events", |stream| steady(stream, 1000)),
    ("Clean, 5,000 events", |stream| steady(stream, 5000)),
    ("Detection that fades over ±0.2", |stream| {
        let mut all = steady(stream, 30_000);
        all.retain(|event| event.1 > 2.8 + 0.2 * stream.sample::<f64, _>(StandardNormal));
        all
    }),
    ("Mc falls by 0.7 half way", |stream| {
        steady(stream, 8000)
            .into_iter()
            .filter(|&(days, mag)| days > DAYS / 2.0 || mag > LEAST + 0.7)
            .collect()
    }),
    ("Magnitudes 0.3 higher from half way", |stream| rescaled(steady(stream, 5000), |mag| mag + 0.3)),
    ("Magnitudes stretched by 1.3 from half way", |stream| {
        rescaled(steady(stream, 5000), |mag| LEAST + 1.3 * (mag - LEAST))
    }),
    ("Aftershocks, incomplete for a day", |stream| aftershocks(stream, 8000, true)),
];

impl Args {
    pub(crate) fn run(self, output: &Output) -> Result<()> {
        let mut verdicts =
            Table::new(&["Catalogue", "Firm", "Firm and off by over 0.1", "Mean classic b", "Mean b quoted"]);
        let mut windows = Table::new(&["Catalogue", "By time", "By depth", "On a map"]);
        for (name, model) in MODELS {
            let [firm, wrong, classic, quoted, by @ ..] =
                self.means(|stream| b_trial(model(stream), stream))?;
            let cells = [percent(firm), percent(wrong), format!("{classic:.3}"), format!("{quoted:.3}")];
            verdicts.push([name.to_owned()].into_iter().chain(cells));
            let cells = by.chunks(2).map(|pair| format!("{} / {}", percent(pair[0]), percent(pair[1])));
            windows.push([name.to_owned()].into_iter().chain(cells));
        }
        output.table("b-verdicts", "The b to quote", &verdicts)?;
        output.table(
            "b-windows",
            "Windows whose 95% interval covers 1 / catalogues in which b seems to vary",
            &windows,
        )?;

        let mut fits = Table::new(&["Estimate", "Truth", "Mean", "95% interval covers"]);
        let mut push = |name: String, truth: f64, [average, covered]: [f64; 2]| {
            fits.push([name, truth.to_string(), format!("{average:.3}"), percent(covered)]);
        };
        for events in [600, 6000] {
            push(
                format!("Weichert's b, of {events} events that occurred"),
                1.0,
                self.means(|stream| weichert_trial(stream, events))?,
            );
        }
        output.table("b-weichert", "Weichert's b", &fits)
    }

    /// The mean of each value over the trials that have it.
    fn means<const N: usize>(
        &self,
        trial: impl Fn(&mut Stream) -> Result<[f64; N]> + Sync,
    ) -> Result<[f64; N]> {
        let all: Vec<[f64; N]> = (0..self.trials)
            .into_par_iter()
            .map(|n| trial(&mut Seed::new(1).stream(n)))
            .collect::<Result<_>>()?;
        Ok(std::array::from_fn(|n| {
            mean(all.iter().map(|values| values[n]).filter(|value| !value.is_nan())).unwrap_or(f64::NAN)
        }))
    }
}

fn b_trial(shocks: Vec<Shock>, stream: &mut Stream) -> Result<[f64; 10]> {
    let catalogue = catalogue(&shocks, stream)?;
    let sample = Sample::new(&catalogue, &Selection::default(), None)?;
    let mut analysis = MagnitudeAnalysis::default();
    let whole = analysis.estimate(&sample)?;
    let quoted = whole.assessment.preferred_b.map_or(f64::NAN, |preferred| preferred.b.value);
    let is_firm = whole.assessment.confidence == Confidence::Firm;
    let mut values = [f64::NAN; 10];
    values[..4].copy_from_slice(&[
        is_firm.into(),
        (is_firm && (quoted - 1.0).abs() > 0.1).into(),
        whole.fit.b.value,
        quoted,
    ]);
    for (by, pair) in [By::Time, By::Depth, By::Map].into_iter().zip(values[4..].chunks_mut(2)) {
        (analysis.by, analysis.variation.spacing_km) = (Some(by), (by == By::Map).then_some(4.0));
        let found = analysis.add_variation(whole.clone(), &sample)?.variation.context("it was asked for")?;
        let estimates =
            found.windows.estimates().into_iter().filter_map(|local| local.b_value.zip(local.b_value_error));
        pair[0] = mean(estimates.map(|(b, error)| covers(b, error))).unwrap_or(f64::NAN);
        pair[1] = found.p_value.is_some_and(|p| p < 0.05).into();
    }
    Ok(values)
}

/// A century, of which each third is complete from half a magnitude lower.
fn weichert_trial(stream: &mut Stream, events: usize) -> Result<[f64; 2]> {
    let rows = [(1970.0, 3.0), (2003.0, 2.5), (2036.0, 2.0)];
    let century = steady(stream, events).into_iter().map(|(days, mag)| (days * 365.25, mag));
    let is_seen = |&(days, mag): &Shock| {
        rows.iter().any(|&(year, mc)| 1970.0 + days / 365.25 >= year && mag > mc - 0.05)
    };
    let catalogue = catalogue(&Vec::from_iter(century.filter(is_seen)), stream)?;
    let mut analysis = MagnitudeAnalysis::default();
    analysis.completeness_table = Some("table".into());
    let table: String = rows.iter().map(|(year, mc)| format!("{year},{mc}\n")).collect();
    let mut context = seismetry::Context::default();
    context.held.insert("table".into(), Source::bytes("table", format!("year,mc\n{table}")));
    let found = analysis
        .estimate(&Sample::new(&catalogue, &Selection::default(), None)?.with_context(context))?
        .weichert
        .context("it was asked for")?;
    Ok([found.b_value, covers(found.b_value, found.b_value_error)])
}

fn covers(b: f64, error: f64) -> f64 {
    ((b - 1.0).abs() < 1.96 * error).into()
}

pub(super) fn magnitude(stream: &mut Stream) -> f64 {
    LEAST + stream.sample::<f64, _>(Exp1) / LN_10
}

fn steady(stream: &mut Stream, events: usize) -> Vec<Shock> {
    (0..events).map(|_| (stream.random_range(0.0..DAYS), magnitude(stream))).collect()
}

fn rescaled(shocks: Vec<Shock>, scale: fn(f64) -> f64) -> Vec<Shock> {
    shocks.into_iter().map(|(days, mag)| (days, if days > DAYS / 2.0 { scale(mag) } else { mag })).collect()
}

/// After an M 6.5, whose completeness is M - 4.5 - 0.75 log₁₀ t (Helmstetter et al. 2006). None is larger.
pub(super) fn aftershocks(stream: &mut Stream, events: usize, is_incomplete: bool) -> Vec<Shock> {
    let [from, to] = [0.0, DAYS].map(|days| (days + C_DAYS).powf(1.0 - P));
    let shock =
        |_| ((from + (to - from) * stream.random::<f64>()).powf(1.0 / (1.0 - P)) - C_DAYS, magnitude(stream));
    let is_seen = |&(days, mag): &Shock| mag < 6.4 && (!is_incomplete || mag >= 2.0 - 0.75 * days.log10());
    (0..events).map(shock).filter(is_seen).chain([(0.0, 6.5)]).collect()
}

/// The shocks at random in a cube of 20 km, with magnitudes in tenths.
pub(super) fn catalogue(shocks: &[Shock], stream: &mut Stream) -> Result<Catalogue> {
    let mut km = || stream.random_range(0.0..20.0);
    let times =
        shocks.iter().map(|shock| Time::UNIX_EPOCH.plus_days(shock.0).context("the time is out of range"));
    Ok(Catalogue::planar(shocks.iter().map(|_| Point::new(km(), km())).collect())
        .with_depths_km(shocks.iter().map(|_| km()).collect())?
        .with_times(times.collect::<Result<_>>()?)?
        .with_magnitudes(shocks.iter().map(|shock| (shock.1 * 10.0).round() / 10.0).collect())?)
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}
