//! Forecasts an hour, a day and a week after each mainshock, beside Reasenberg and Jones's.
//!
//! Both count events in our aftershock zone, and see the same events. If a larger event has come by then, both take that
//! for the mainshock. Our prior was learnt from the sequences of `--validation`, which are apart from these.

use anyhow::{Context, Result};
use seismetry::catalogue::{Catalogue, Selection, Time};
use seismetry::etas::ActiveSequence;
use seismetry::{Analysis, ForecastAnalysis, Sample};
use serde::Deserialize;
use serde_json::Value;

use super::reasenberg_jones::Regime;
use super::{Args, SOURCE, Shock, mean_and_error};
use crate::data::{self, Data};
use crate::output::{Output, progress_bar};
use crate::table::Table;

const LEADS: [(&str, f64); 3] = [("1 hour", 1.0 / 24.0), ("1 day", 1.0), ("7 days", 7.0)];
/// Each file, the magnitudes of its mainshocks for validation, and the least magnitude that is counted.
const CATALOGUES: [(&str, [f64; 2], f64); 2] =
    [("comcat.csv.gz", [5.2, 5.8], 3.0), ("japan.csv.gz", [6.5, 7.0], 4.5)];

#[derive(Deserialize)]
struct Row {
    file: String,
    time: Time,
    count_from: f64,
}

/// How one forecast fared.
#[derive(Clone, Copy)]
struct Outcome {
    /// The probabilities of fewer events than came, and of no more.
    tails: [f64; 2],
    count_score: f64,
    of_larger: f64,
    larger_came: bool,
}

pub(super) fn run(args: &Args, data: &Data, output: &Output) -> Result<()> {
    let priors: Value =
        serde_json::from_slice(&std::fs::read(data.own("forecast/usgs-generic-priors.json", SOURCE)?)?)?;
    let mut reader = csv::Reader::from_path(data.own("forecast/mainshocks.csv", SOURCE)?)?;
    let rows: Vec<Row> = reader.deserialize().collect::<Result<_, _>>()?;
    let mut each = Table::new(&[
        "Mainshock",
        "M",
        "After",
        "Came",
        "Median",
        "95%",
        "Score",
        "Baseline's",
        "Larger",
        "Baseline's",
        "One came",
    ]);
    let mut outcomes = LEADS.map(|_| Vec::new());
    for (file, validated, least) in CATALOGUES {
        let events = data::read(&[data.own(&format!("forecast/{file}"), SOURCE)?])?;
        let shocks = Shock::all(&events);
        let listed = |row: &Row| Some((*shocks.iter().find(|shock| shock.time == row.time)?, row.count_from));
        let mainshocks: Option<Vec<_>> = rows.iter().filter(|row| row.file == file).map(listed).collect();
        let mut mainshocks = mainshocks.context("a mainshock is missing")?;
        if args.validation {
            let is_apart =
                |main: &Shock| !mainshocks.iter().any(|(scored, _)| are_of_one_sequence(scored, main));
            mainshocks = leading(&shocks, validated).filter(is_apart).map(|main| (main, least)).collect();
        }
        let bar = progress_bar(file, mainshocks.len());
        for (first, count_from) in mainshocks {
            let regimes = regimes(file, &first).into_iter().map(|name| Regime::named(&priors, name));
            let regimes = regimes.collect::<Result<Vec<_>>>()?;
            for ((name, lead_days), outcomes) in LEADS.into_iter().zip(&mut outcomes) {
                let at = first.time.plus_days(lead_days).context("the time is out of range")?;
                let (found, counts) = replay(args, (&events, &shocks), &first, at, count_from, &regimes)?;
                let [ours, baseline] = [found[0], found[1]];
                let scores = [ours.count_score, baseline.count_score].map(|score| format!("{score:.2}"));
                let chances =
                    [ours.of_larger, baseline.of_larger].map(|chance| format!("{:.2}%", 100.0 * chance));
                let case = [first.time.to_string(), first.mag.to_string(), name.into()];
                each.push(
                    case.into_iter()
                        .chain(counts)
                        .chain(scores)
                        .chain(chances)
                        .chain([ours.larger_came.to_string()]),
                );
                outcomes.push(found);
            }
            bar.inc(1);
        }
    }
    output.file("forecast-aftershocks-each.csv", &each.to_csv()?)?;

    let header = [
        "After",
        "Forecast",
        "In the 95% interval",
        "Below, above",
        "Count: log score",
        "Our gain",
        "Larger: expected, came",
        "Log score",
        "Our gain",
    ];
    let mut table = Table::new(&header);
    for ((lead, _), outcomes) in LEADS.into_iter().zip(&outcomes) {
        for (model, name) in ["Ours", "Reasenberg-Jones", "The same, southern California's prior throughout"]
            .into_iter()
            .enumerate()
        {
            let own = || outcomes.iter().map(|models| models[model]);
            let mean = |value: fn(&Outcome) -> f64| {
                format!("{:.3}", own().map(|own| value(&own)).sum::<f64>() / outcomes.len() as f64)
            };
            let gain = |value: fn(&Outcome) -> f64| match model {
                0 => String::new(),
                _ => mean_and_error(&Vec::from_iter(
                    outcomes.iter().map(|models| value(&models[0]) - value(&models[model])),
                )),
            };
            let [below, above] = [
                own().filter(|own| own.tails[1] < 0.025).count(),
                own().filter(|own| own.tails[0] >= 0.975).count(),
            ];
            let inside = outcomes.len() - below - above;
            table.push([
                lead.into(),
                name.into(),
                format!(
                    "{inside} of {} ({:.0}%)",
                    outcomes.len(),
                    100.0 * inside as f64 / outcomes.len() as f64
                ),
                format!("{below}, {above}"),
                mean(|own| own.count_score),
                gain(|own| own.count_score),
                format!(
                    "{:.1}, {}",
                    own().map(|own| own.of_larger).sum::<f64>(),
                    own().filter(|own| own.larger_came).count()
                ),
                mean(Outcome::larger_score),
                gain(Outcome::larger_score),
            ]);
        }
    }
    output.table("forecast-aftershocks", &format!("The next {} days after mainshocks", args.ahead), &table)
}

/// Our outcome and that under each regime, and in words the count that came, our median and our interval.
fn replay(
    args: &Args,
    (events, shocks): (&Catalogue, &[Shock]),
    first: &Shock,
    at: Time,
    count_from: f64,
    regimes: &[Regime],
) -> Result<(Vec<Outcome>, [String; 3])> {
    let is_rival = |shock: &&Shock| {
        shock.is_within(first.time, at.days_since(first.time))
            && shock.place.distance_km(first.place) <= ActiveSequence::reach_km(first.mag)
    };
    let main = shocks
        .iter()
        .filter(is_rival)
        .fold(first, |main, shock| if shock.mag > main.mag { shock } else { main });
    let mut analysis = ForecastAnalysis::default();
    (analysis.at, analysis.days, analysis.magnitudes) = (Some(at), vec![args.ahead], vec![count_from]);
    (analysis.mainshock, analysis.simulations) =
        (Some(format!("{},{}", main.time, main.mag)), Some(args.simulations));
    let found = analysis.run(&Sample::new(events, &Selection::default(), None)?)?.findings;

    let radius_km = found.sequence.as_ref().context("no sequence")?.radius_km;
    let in_zone = |from: Time, days: f64| {
        let is_counted = move |shock: &&Shock| {
            shock.is_within(from, days) && shock.place.distance_km(main.place) <= radius_km
        };
        Vec::from_iter(shocks.iter().filter(is_counted).copied())
    };
    let (elapsed_days, later) = (at.days_since(main.time), in_zone(at, args.ahead));
    let came = later.iter().filter(|shock| shock.reaches(count_from)).count() as u64;
    let outcome = |below: &dyn Fn(u64) -> f64, of_larger: f64| {
        let [from, to] = class_of(came);
        // Simulations cannot show a smaller probability, so neither forecast is given one.
        let probability = (below(to) - below(from)).max(0.5 / args.simulations as f64);
        Outcome {
            tails: [below(came), below(came + 1)],
            count_score: (probability / (to - from) as f64).ln(),
            of_larger,
            larger_came: later.iter().any(|shock| shock.mag > main.mag),
        }
    };
    let ours = &found.forecasts[0];
    let below = |count: u64| {
        ours.simulations.range(..count).map(|(_, &times)| times).sum::<u64>() as f64 / args.simulations as f64
    };
    let baselines = regimes.iter().map(|regime| {
        let (earlier, times) = (in_zone(main.time, elapsed_days), [elapsed_days, args.ahead]);
        let [counts, larger] = regime.forecast(main, &earlier, found.min_mag, times, [count_from, main.mag]);
        outcome(&|count| counts.below(count), 1.0 - larger.below(1))
    });
    let counts = [
        came.to_string(),
        ours.median.to_string(),
        format!("{} to {}", ours.interval.low, ours.interval.high),
    ];
    Ok(([outcome(&below, found.larger[0].probability)].into_iter().chain(baselines).collect(), counts))
}

impl Outcome {
    fn larger_score(&self) -> f64 {
        if self.larger_came { self.of_larger.ln() } else { (-self.of_larger).ln_1p() }
    }
}

/// The regime of the place, and then one for the whole catalogue.
fn regimes(file: &str, main: &Shock) -> [&'static str; 2] {
    match main.place.east_north() {
        _ if file.starts_with("japan") => ["SZ-GENERIC"; 2],
        [east, north] if east <= -124.0 && north >= 40.0 => ["CAL-MENDOCINO", "CAL-SCSN"],
        [_, north] if north >= 36.5 => ["CAL-NCSS", "CAL-SCSN"],
        _ => ["CAL-SCSN"; 2],
    }
}

/// Counts are scored in classes a quarter wide, in which simulations can measure a probability. The end is not in it.
fn class_of(count: u64) -> [u64; 2] {
    let next = |edge: u64| edge + (edge / 4).max(1);
    let from = std::iter::successors(Some(0), |&edge| Some(next(edge)))
        .take_while(|&edge| edge <= count)
        .last()
        .unwrap_or(0);
    [from, next(from)]
}

/// The events in a range of magnitude that had no larger one near them in the year before, as in the list.
fn leading(shocks: &[Shock], [least, most]: [f64; 2]) -> impl Iterator<Item = Shock> {
    shocks.iter().copied().filter(move |main| {
        let leads_it = |other: &Shock| {
            other.mag > main.mag && other.time < main.time && are_of_one_sequence(other, main)
        };
        main.reaches(least) && !main.reaches(most) && !shocks.iter().any(leads_it)
    })
}

/// Within a year, and three rupture lengths of the larger and 50 km.
fn are_of_one_sequence(larger: &Shock, smaller: &Shock) -> bool {
    let km = 3.0 * 10_f64.powf(0.59 * larger.mag - 2.44) + 50.0;
    smaller.time.days_since(larger.time).abs() <= 365.0 && larger.place.distance_km(smaller.place) <= km
}
