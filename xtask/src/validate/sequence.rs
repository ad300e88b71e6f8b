//! The interval of Omori's p and the kind of a sequence, on simulations.

use anyhow::Result;
use rand::RngExt;
use rand_distr::{Exp1, Poisson, StandardNormal};
use seismetry::catalogue::Selection;
use seismetry::numeric::{Confidence, Interval, Seed, Stream, mean};
use seismetry::sequences::{Anatomy, SequenceKind};
use seismetry::{Analysis, Sample, SequenceAnalysis};

use super::for_seeds;
use super::magnitudes::{DAYS, P, Shock, aftershocks, catalogue, magnitude, percent};
use crate::output::Output;
use crate::table::Table;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Simulated catalogues of each kind
    #[arg(long, default_value_t = 400)]
    trials: usize,
}

/// The aftershocks that occur, whether the first day's are incomplete, and the days observed before the mainshock.
const DECAYS: [(usize, bool, f64); 8] = [
    (300, false, 365.0),
    (1000, false, 365.0),
    (1000, false, 30.0),
    (1000, false, 0.0),
    (1000, true, 365.0),
    (1000, true, 30.0),
    (1000, true, 0.0),
    (10_000, true, 365.0),
];
const BACKGROUND_PER_DAY: f64 = 2.0;

type Model = fn(&mut Stream) -> Vec<Shock>;

const KINDS: [(&str, Model); 9] = [
    ("Swarm that rises and falls", |stream| {
        swarm(stream, 0.0, |stream| 7.0 * stream.sample::<f64, _>(StandardNormal))
    }),
    ("The same, with cascades", |stream| {
        swarm(stream, 0.5, |stream| 7.0 * stream.sample::<f64, _>(StandardNormal))
    }),
    ("Even swarm, with cascades", |stream| swarm(stream, 0.5, |stream| stream.random_range(0.0..30.0))),
    ("Swarm that starts at once and fades", |stream| {
        swarm(stream, 0.0, |stream| 8.0 * stream.sample::<f64, _>(Exp1))
    }),
    ("The same, with cascades", |stream| swarm(stream, 0.5, |stream| 8.0 * stream.sample::<f64, _>(Exp1))),
    ("Aftershocks with cascades", |stream| sequence(stream, DAYS)),
    ("The same, after one day", |stream| sequence(stream, 1.0)),
    ("Steady, for 100 days", |stream| steady(stream, 5.0, Interval::new(0.0, DAYS))),
    ("Steady, for 1,000 days", |stream| steady(stream, 1.0, Interval::new(0.0, 1000.0))),
];

impl Args {
    pub(crate) fn run(self, output: &Output) -> Result<()> {
        let mut fits = Table::new(&[
            "Aftershocks",
            "First day",
            "Days before",
            "Mean p",
            "Covers",
            "Width",
            "Over that with μ known",
        ]);
        for (events, is_incomplete, lead_days) in DECAYS {
            let trials =
                for_seeds("decays", self.trials, |seed| decay_trial(seed, events, is_incomplete, lead_days))?;
            let [p, covers, width, known_width] = std::array::from_fn(|n| {
                mean(trials.iter().map(|trial| trial[n]).filter(|x| !x.is_nan())).unwrap_or(f64::NAN)
            });
            fits.push([
                events.to_string(),
                if is_incomplete { "incomplete" } else { "complete" }.into(),
                lead_days.to_string(),
                format!("{p:.3}"),
                format!("{:.1}%", 100.0 * covers),
                format!("{width:.3}"),
                format!("{:.2}", width / known_width),
            ]);
        }
        output.table("sequence-p", "The 95% interval of Omori's p, which is 1.1", &fits)?;

        let mut kinds = Table::new(&["Truth", "Aftershocks", "Of those, firm", "Swarm", "Unclear"]);
        for (name, model) in KINDS {
            let found = for_seeds("kinds", self.trials, |seed| {
                let found = describe(&model(&mut seed.stream(0)), seed, None)?;
                Ok((found.kind, found.confidence))
            })?;
            let share = |kind: SequenceKind, least: Confidence| {
                let count = found.iter().filter(|found| found.0 == kind && found.1 >= least).count();
                percent(count as f64 / self.trials as f64)
            };
            kinds.push([
                name.into(),
                share(SequenceKind::MainshockAftershock, Confidence::None),
                share(SequenceKind::MainshockAftershock, Confidence::Firm),
                share(SequenceKind::Swarm, Confidence::None),
                share(SequenceKind::Unclear, Confidence::None),
            ]);
        }
        output.table("sequence-kinds", "The kind that is found", &kinds)
    }
}

/// p, whether its interval covers the truth, its width, and that with the background known. No fit counts as a miss.
fn decay_trial(seed: Seed, events: usize, is_incomplete: bool, lead_days: f64) -> Result<[f64; 4]> {
    let stream = &mut seed.stream(0);
    let mut shocks = aftershocks(stream, events, is_incomplete);
    let is_seen = |&(days, mag): &Shock| {
        mag < 6.4 && (!is_incomplete || days < 0.0 || mag >= 2.0 - 0.75 * days.log10())
    };
    shocks.extend(
        steady(stream, BACKGROUND_PER_DAY, Interval::new(-lead_days, DAYS)).into_iter().filter(is_seen),
    );
    let Some(fit) = describe(&shocks, seed, None)?.omori else {
        return Ok([f64::NAN, 0.0, f64::NAN, f64::NAN]);
    };
    let known = describe(&shocks, seed, Some(BACKGROUND_PER_DAY * 10_f64.powf(2.0 - fit.mc)))?.omori;
    let known_width = known.map_or(f64::NAN, |known| known.p_interval.width());
    Ok([fit.p, fit.p_interval.contains(P).into(), fit.p_interval.width(), known_width])
}

fn describe(shocks: &[Shock], seed: Seed, background_per_day: Option<f64>) -> Result<Anatomy> {
    let catalogue = catalogue(shocks, &mut seed.stream(1))?;
    let mut analysis = SequenceAnalysis::default();
    (analysis.reach.radius_km, analysis.reach.omori_background_per_day) = (Some(30.0), background_per_day);
    Ok(analysis.estimate(&Sample::new(&catalogue, &Selection::default(), None)?)?.anatomy)
}

fn count(stream: &mut Stream, expected: f64) -> usize {
    Poisson::new(expected).map_or(0, |law| stream.sample(law) as usize)
}

fn steady(stream: &mut Stream, per_day: f64, days: Interval) -> Vec<Shock> {
    let events = count(stream, per_day * days.width());
    (0..events).map(|_| (stream.random_range(days.low..days.high), magnitude(stream))).collect()
}

/// 300 events at times from `time`, after a year of quiet.
fn swarm(stream: &mut Stream, branching: f64, time: fn(&mut Stream) -> f64) -> Vec<Shock> {
    let mut shocks = Vec::from_iter((0..300).map(|_| (time(stream), magnitude(stream))));
    shocks.extend(steady(stream, 0.05, Interval::new(-365.0, DAYS)));
    with_cascades(stream, shocks, branching, DAYS)
}

fn sequence(stream: &mut Stream, end_days: f64) -> Vec<Shock> {
    let mut shocks = aftershocks(stream, 300, false);
    let main = shocks.pop();
    shocks.extend(steady(stream, 0.05, Interval::new(-365.0, DAYS)));
    with_cascades(stream, shocks, 0.5, end_days)
        .into_iter()
        .filter(|shock| shock.1 < 6.4)
        .chain(main)
        .collect()
}

/// Each event has `branching` children on average, in proportion to 10^(0.8 M), after lags with p = 1.2.
fn with_cascades(stream: &mut Stream, mut shocks: Vec<Shock>, branching: f64, end_days: f64) -> Vec<Shock> {
    let mut parent = 0;
    while let Some(&(days, mag)) = shocks.get(parent) {
        for _ in 0..count(stream, 0.2 * branching * 10_f64.powf(0.8 * (mag.min(6.0) - 1.95))) {
            let lag = 0.005 * (stream.sample::<f64, _>(Exp1) / 0.2).exp_m1();
            shocks.push((days + lag, magnitude(stream)));
        }
        parent += 1;
    }
    shocks.retain(|shock| shock.0 < end_days);
    shocks
}
