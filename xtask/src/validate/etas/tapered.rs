//! Bias and coverage of the tapered form, on complete and on thinned simulations.

use anyhow::{Context, Result};
use seismetry::etas::{
    EtasCompleteness, EtasData, EtasEvent, EtasFit, EtasFitSettings, EtasForm, EtasSimulation,
    TaperedParameters,
};
use seismetry::numeric::{Interval, Seed, mean};
use seismetry::spatial::Window;

use crate::output::Output;
use crate::table::Table;
use crate::validate::for_seeds;

const SEEDS: usize = 200;
const DAYS: f64 = 1800.0;
const MIN_MAG: f64 = 3.0;
/// Both have a branching ratio of 0.7.
const FAST_DECAY: TaperedParameters =
    TaperedParameters::new([-6.3, -2.44, 1.8, -2.5, 0.1, 2.0, -0.5, 1.0, 0.8]);
const SLOW_DECAY: TaperedParameters =
    TaperedParameters::new([-6.3, -2.37, 1.8, -2.5, -0.1, 2.0, -0.5, 1.0, 0.8]);

/// Mc at a time, given the large events.
type Completeness = fn(f64, &[EtasEvent]) -> f64;

/// A network that improves halfway.
fn improving(time_days: f64, _: &[EtasEvent]) -> f64 {
    if time_days < DAYS / 2.0 { MIN_MAG + 0.5 } else { MIN_MAG }
}

/// Small events are lost in the coda of large ones.
fn after_large_events(time_days: f64, large: &[EtasEvent]) -> f64 {
    let earlier = large.iter().filter(|event| event.time_days < time_days);
    let raised = earlier.map(|event| event.mag - 3.5 - 0.75 * (time_days - event.time_days).log10());
    raised.fold(MIN_MAG, f64::max).min(MIN_MAG + 1.5)
}

pub(super) fn run(output: &Output) -> Result<()> {
    let cases: [(_, _, Option<Completeness>); 4] = [
        ("p = 1.1", FAST_DECAY, None),
        ("p = 0.9", SLOW_DECAY, None),
        ("Mc steps down", SLOW_DECAY, Some(improving)),
        ("Mc rises after large events", SLOW_DECAY, Some(after_large_events)),
    ];
    let mut columns = vec![TaperedParameters::NAMES.map(String::from).to_vec()];
    columns[0].push("Events".into());
    for (name, truth, completeness) in cases {
        let fits = for_seeds(name, SEEDS, |seed| fit(&truth, completeness, seed))?;
        let mut column = Vec::new();
        for (index, (_, truth)) in truth.named().into_iter().enumerate() {
            let miss = |fit: &EtasFit| fit.model.named()[index].1 - truth;
            // A fit with no standard error counts as a miss.
            let covers = |fit: &EtasFit| {
                fit.standard_errors[index].1.is_some_and(|error| miss(fit).abs() < 1.96 * error)
            };
            let bias = mean(fits.iter().map(miss)).context("no fits")?;
            let coverage = mean(fits.iter().map(|fit| f64::from(covers(fit)))).context("no fits")?;
            column.push(format!("{bias:+.3}, {:.1}%", 100.0 * coverage));
        }
        let events = mean(fits.iter().map(|fit| fit.background_probabilities.len() as f64));
        column.push(format!("{:.0}", events.context("no fits")?));
        columns.push(column);
    }
    let mut table = Table::new(&Vec::from_iter(["Parameter"].into_iter().chain(cases.map(|case| case.0))));
    for row in 0..columns[0].len() {
        table.push(columns.iter().map(|column| column[row].clone()));
    }
    let heading =
        format!("Tapered ETAS: mean error, and how often the 95% interval holds the truth, in {SEEDS} fits");
    output.table("etas-tapered-recovery", &heading, &table)
}

fn fit(truth: &TaperedParameters, completeness: Option<Completeness>, seed: Seed) -> Result<EtasFit> {
    let window = Window::from_box(0.0, 1000.0, 0.0, 1000.0)?;
    let mut simulation = EtasSimulation::tapered(truth, window.clone(), DAYS)?;
    (simulation.min_mag, simulation.max_mag) = (MIN_MAG, 7.5);
    let events = simulation.simulate(seed)?.events.into_iter();
    let targets =
        events.map(|event| EtasEvent { time_days: event.time_days, point: event.point, mag: event.mag });
    let mut data = EtasData::new(targets.collect(), window, Interval::new(0.0, DAYS), MIN_MAG);
    if let Some(completeness) = completeness {
        let large = Vec::from_iter(data.targets.iter().copied().filter(|event| event.mag >= 5.0));
        let mc = |event: &EtasEvent| completeness(event.time_days, &large);
        data.targets.retain(|event| event.mag >= mc(event));
        data.completeness =
            Some(EtasCompleteness { mc: data.targets.iter().map(mc).collect(), b_value: simulation.b_value });
    }
    let mut settings = EtasFitSettings::default();
    settings.form = Some(EtasForm::Tapered);
    Ok(settings.fit(&data)?)
}
