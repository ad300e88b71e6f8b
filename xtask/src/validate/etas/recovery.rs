//! Bias, coverage and scores of the forms with a tapered kernel, on simulations of plain ETAS and of harder cases.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use rand::RngExt;
use seismetry::etas::{
    BackgroundRate, EtasCompleteness, EtasData, EtasEvent, EtasFit, EtasFitSettings, EtasForm, EtasModel,
    EtasSimulation, GaussianSource, TaperedParameters,
};
use seismetry::numeric::{Interval, Seed, mean};
use seismetry::spatial::{Point, Window};

use crate::output::Output;
use crate::table::Table;
use crate::validate::for_seeds;

const DAYS: f64 = 1800.0;
const SIDE_KM: f64 = 1000.0;
const MIN_MAG: f64 = 3.0;
/// Both have a branching ratio of 0.7.
const FAST_DECAY: TaperedParameters =
    TaperedParameters::new([-6.3, -2.44, 1.8, -2.5, 0.1, 2.0, -0.5, 1.0, 0.8]);
const SLOW_DECAY: TaperedParameters =
    TaperedParameters::new([-6.3, -2.37, 1.8, -2.5, -0.1, 2.0, -0.5, 1.0, 0.8]);
/// The same with a d of 1 km², which is as large as a cell of 0.01°.
const WIDER: TaperedParameters = TaperedParameters::new([-6.3, -1.97, 1.8, -2.5, -0.1, 2.0, 0.0, 1.0, 0.8]);

/// How a simulation departs from plain ETAS.
#[derive(Clone, Copy, PartialEq)]
enum Twist {
    None,
    /// The background lies along six faults, 300 km long and a few km wide.
    Faults,
    /// A network that improves halfway.
    McFalls,
    /// Small events are lost in the coda of large ones.
    McRises,
    /// To 0.01°, at 35° north.
    Rounded,
}

const CASES: [(&str, TaperedParameters, Twist); 7] = [
    ("p = 1.1", FAST_DECAY, Twist::None),
    ("p = 0.9", SLOW_DECAY, Twist::None),
    ("On faults", SLOW_DECAY, Twist::Faults),
    ("Mc falls", SLOW_DECAY, Twist::McFalls),
    ("Mc rises", SLOW_DECAY, Twist::McRises),
    ("Rounded, d = 1", WIDER, Twist::Rounded),
    ("Rounded, d = 0.3", SLOW_DECAY, Twist::Rounded),
];

/// A fit, and by how much it misses.
struct Trial {
    fit: EtasFit,
    branching_ratio: f64,
    background_share: f64,
    /// Its summed score on as long a period that follows, less that of the true model, where that is known.
    score: Option<f64>,
}

pub(super) fn run(form: EtasForm, name: &str, seeds: usize, output: &Output) -> Result<()> {
    let rows = ["Branching ratio", "Share of background", "Score less the truth's", "Refined", "Events"];
    let mut columns =
        vec![Vec::from_iter(TaperedParameters::NAMES.into_iter().chain(rows).map(String::from))];
    for (case, truth, twist) in CASES {
        let seeds = if twist == Twist::None { seeds } else { seeds / 4 };
        let trials = for_seeds(case, seeds, |seed| trial(form, &truth, twist, seed))?;
        let average = |value: &dyn Fn(&Trial) -> f64| mean(trials.iter().map(value)).context("no fits");
        let mut column = Vec::new();
        for (index, (_, truth)) in truth.named().into_iter().enumerate() {
            let miss = |trial: &Trial| trial.fit.model.named()[index].1 - truth;
            // A fit with no standard error counts as a miss.
            let covers = |trial: &Trial| {
                f64::from(
                    trial.fit.standard_errors[index].1.is_some_and(|error| miss(trial).abs() < 1.96 * error),
                )
            };
            column.push(format!("{:+.3}, {:.1}%", average(&miss)?, 100.0 * average(&covers)?));
        }
        let spread = |miss: &dyn Fn(&Trial) -> f64| -> Result<String> {
            let bias = average(miss)?;
            Ok(format!("{bias:+.3} ± {:.3}", average(&|trial| (miss(trial) - bias).powi(2))?.sqrt()))
        };
        let is_refined =
            |trial: &Trial| f64::from(trial.fit.model.adaptive().is_some_and(|model| model.is_refined()));
        column.extend([
            spread(&|trial| trial.branching_ratio)?,
            spread(&|trial| trial.background_share)?,
            mean(trials.iter().filter_map(|trial| trial.score))
                .map(|gain| format!("{gain:+.4}"))
                .unwrap_or_default(),
            format!("{:.0}%", 100.0 * average(&is_refined)?),
            format!("{:.0}", average(&|trial| trial.fit.background_probabilities.len() as f64)?),
        ]);
        columns.push(column);
    }
    let mut table = Table::new(&Vec::from_iter(["Error in"].into_iter().chain(CASES.map(|case| case.0))));
    for row in 0..columns[0].len() {
        table.push(columns.iter().map(|column| column[row].clone()));
    }
    let heading = format!(
        "The {name} form: mean error, and how often the 95% interval holds the truth, in {seeds} plain fits, and a quarter as many of the others"
    );
    output.table(&format!("etas-{name}-recovery"), &heading, &table)
}

fn trial(form: EtasForm, truth: &TaperedParameters, twist: Twist, seed: Seed) -> Result<Trial> {
    let window = Window::from_box(0.0, SIDE_KM, 0.0, SIDE_KM)?;
    let mut simulation = EtasSimulation::tapered(truth, window.clone(), 2.0 * DAYS)?;
    (simulation.min_mag, simulation.max_mag) = (MIN_MAG, 7.5);
    if twist == Twist::Faults {
        simulation.background = faults(10f64.powf(truth.log10_mu) * window.area_km2(), seed.child(1));
    }
    let mut simulated = simulation.simulate(seed)?;
    let large = Vec::from_iter(simulated.events.iter().copied().filter(|event| event.mag >= 5.0));
    let mc = |time_days: f64| match twist {
        Twist::McFalls if time_days < DAYS / 2.0 => MIN_MAG + 0.5,
        Twist::McRises => {
            let earlier = large.iter().filter(|event| event.time_days < time_days);
            let raised = earlier.map(|event| event.mag - 3.5 - 0.75 * (time_days - event.time_days).log10());
            raised.fold(MIN_MAG, f64::max).min(MIN_MAG + 1.5)
        }
        _ => MIN_MAG,
    };
    simulated.events.retain(|event| event.mag >= mc(event.time_days));
    let listed = |Point { x_km, y_km }| match twist {
        Twist::Rounded => Point::new(
            ((x_km / 0.91).round() * 0.91).min(SIDE_KM),
            ((y_km / 1.11).round() * 1.11).min(SIDE_KM),
        ),
        _ => Point::new(x_km, y_km),
    };
    let events = simulated.events.iter().map(|event| EtasEvent {
        time_days: event.time_days,
        point: listed(event.point),
        mag: event.mag,
    });
    let (earlier, later): (Vec<_>, Vec<_>) = events.partition(|event| event.time_days < DAYS);

    let mut data = EtasData::new(earlier.clone(), window.clone(), Interval::new(0.0, DAYS), MIN_MAG);
    if matches!(twist, Twist::McFalls | Twist::McRises) {
        let mc = earlier.iter().map(|event| mc(event.time_days)).collect();
        data.completeness = Some(EtasCompleteness { mc, b_value: simulation.b_value });
    }
    let mut settings = EtasFitSettings::default();
    settings.form = Some(form);
    let fit = settings.fit(&data)?;

    let mut later = EtasData::new(later, window, Interval::new(DAYS, 2.0 * DAYS), MIN_MAG);
    let background = simulated.events[..earlier.len()].iter().filter(|event| event.parent.is_none()).count();
    let background_share = (fit.expected_background_events - background as f64) / earlier.len() as f64;
    later.sources = earlier;
    let score =
        |model: EtasModel| settings.score(model, 1.0, &later).map(|scores| scores.temporal + scores.spatial);
    let score = match twist {
        Twist::None | Twist::Rounded => Some(score(fit.model.clone())? - score(truth.into())?),
        _ => None,
    };
    Ok(Trial {
        branching_ratio: fit.branching_ratio - simulated.branching_ratio,
        background_share,
        score,
        fit,
    })
}

fn faults(events_per_day: f64, seed: Seed) -> BackgroundRate {
    const FAULTS: u32 = 6;
    const STEPS: u32 = 200;
    let mut stream = seed.stream(0);
    let fault = |_| {
        let [east, north, turn]: [f64; 3] = stream.random();
        let (sin, cos) = (PI * turn).sin_cos();
        (0..STEPS).map(move |step| {
            let along_km = 300.0 * (f64::from(step) / f64::from(STEPS) - 0.5);
            let centre = Point::new(
                SIDE_KM * (0.2 + 0.6 * east) + along_km * sin,
                SIDE_KM * (0.2 + 0.6 * north) + along_km * cos,
            );
            GaussianSource {
                centre,
                bandwidth_km: 2.0,
                events_per_day: events_per_day / f64::from(FAULTS * STEPS),
            }
        })
    };
    BackgroundRate::Gaussians((0..FAULTS).flat_map(fault).collect())
}
