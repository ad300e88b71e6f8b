//! Every command on ever larger simulated catalogues.
//!
//! The area grows with the events, so that each has as many neighbours, and a method that looks
//! only nearby should take time in proportion.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, Result};
use rand::RngExt;
use rand_distr::StandardNormal;
use seismetry::catalogue::{Catalogue, Time};
use seismetry::etas::{BackgroundRate, EtasSimulation, Triggering};
use seismetry::numeric::Seed;
use seismetry::spatial::{Point, Window};

use super::Bench;
use super::commands::{Program, is_wanted};
use super::cost::{Cost, three_digits};
use crate::table::Table;

const COMMANDS: [&str; 16] = [
    "info",
    "convert --to copy.csv",
    "magnitudes",
    "ripley --radii 1,2,5",
    "geometry",
    "dip",
    "faults",
    "dimension --r-max 10",
    "dimension",
    "clusters",
    "decluster --method gardner-knopoff",
    "decluster --method reasenberg",
    "decluster",
    "tsallis",
    "etas",
    "report",
];
/// These run to the end whatever they foresee, and are held to the two limits below.
const WITH_TARGETS: [&str; 5] = ["report", "faults", "dimension", "decluster", "tsallis"];
const MOST_MIB: f64 = 4096.0;
/// From the last size but one to the last: 15 times the time for 10 times the events.
const MOST_GROWTH_PER_EVENT: f64 = 1.5;
/// A little more than southern California has had in forty years.
const EVENTS_PER_KM2: f64 = 4.0;
const DAYS: f64 = 40.0 * 365.25;
const SEED: Seed = Seed::new(1);

pub(super) fn run(bench: &Bench<'_>) -> Result<()> {
    let (program, folder) = (Program::new(bench)?, tempfile::tempdir()?);
    let file = [folder.path().join("events.csv")];
    let mut header = vec!["Command".to_owned()];
    let commands: Vec<&str> = COMMANDS.into_iter().filter(|words| is_wanted(bench, words)).collect();
    let mut costs = vec![Vec::new(); commands.len()];
    let mut messages = String::new();
    for &events in &bench.args.events {
        write_catalogue(events, &file[0])?;
        header.extend([format!("{events} events (s)"), "MiB".into()]);
        for (words, costs) in commands.iter().zip(&mut costs) {
            let outcome = if WITH_TARGETS.contains(words) {
                Ok(program.run_to_end(words, &file)?)
            } else {
                program.run_unless_long(words, &file)?
            };
            let cost = outcome
                .map_err(|message| messages += &format!("- `{words}`, {events} events: {message}\n"))
                .ok();
            eprintln!("{events}  {words}  {}", cells(cost).join("  "));
            costs.push(cost);
        }
    }
    header.push("Last growth".into());
    let mut table = Table::new(&header.iter().map(String::as_str).collect::<Vec<_>>());
    for (words, costs) in commands.iter().zip(costs) {
        let growth = last_growth(words, &bench.args.events, &costs);
        table.push(
            [format!("`{words}`")].into_iter().chain(costs.into_iter().flat_map(cells)).chain([growth]),
        );
    }
    bench.output.table("scaling", "Whole commands on simulated catalogues, with --out", &table)?;
    bench.output.markdown("scaling-messages", &messages)
}

fn cells(cost: Option<Cost>) -> [String; 2] {
    cost.map_or_else(|| ["says so".into(), String::new()], |cost| [three_digits(cost.seconds), cost.peak()])
}

/// The last time over the one before, and any target that is missed.
fn last_growth(words: &str, sizes: &[usize], costs: &[Option<Cost>]) -> String {
    let (&[.., fewer, more], &[.., Some(before), Some(last)]) = (sizes, costs) else { return String::new() };
    let growth = last.seconds / before.seconds;
    let is_too_slow = growth > MOST_GROWTH_PER_EVENT * more as f64 / fewer as f64;
    let is_too_large = last.peak_mib.is_some_and(|mib| mib > MOST_MIB);
    let is_missed = WITH_TARGETS.contains(&words) && (is_too_slow || is_too_large);
    three_digits(growth) + if is_missed { ", a target missed" } else { "" }
}

/// The first `events` of an ETAS process from magnitude 1, with aftershocks near their parents' depths.
fn write_catalogue(events: usize, path: &Path) -> Result<()> {
    let side_km = (events as f64 / EVENTS_PER_KM2).sqrt();
    let window = Window::from_box(0.0, side_km, 0.0, side_km)?;
    let triggering =
        Triggering { a: 0.25, c_days: 0.01, alpha: 1.5, p: 1.2, d_km2: 0.01, q: 1.7, gamma: 1.0 };
    // About six events in ten are triggered.
    let background =
        BackgroundRate::Uniform { window: window.clone(), events_per_day: 0.45 * events as f64 / DAYS };
    let mut simulation = EtasSimulation::new(triggering, background, DAYS);
    (simulation.min_mag, simulation.max_mag) = (1.0, 7.0);
    (simulation.within, simulation.most_events) = (Some(window), 2 * events);
    let mut simulated = simulation.simulate(SEED)?.events;
    simulated.truncate(events);

    let mut stream = SEED.child(1).stream(0);
    let mut depths_km: Vec<f64> = Vec::with_capacity(events);
    for event in &simulated {
        let near =
            event.parent.map(|parent| depths_km[parent] + 0.2 * stream.sample::<f64, _>(StandardNormal));
        depths_km.push(near.unwrap_or_else(|| stream.random_range(2.0..18.0)));
    }
    let times: Option<Vec<Time>> =
        simulated.iter().map(|event| Time::UNIX_EPOCH.plus_days(event.time_days)).collect();
    let to_metres = |km: f64| (km * 1000.0).round() / 1000.0;
    let points =
        simulated.iter().map(|event| Point::new(to_metres(event.point.x_km), to_metres(event.point.y_km)));
    let catalogue = Catalogue::planar(points.collect())
        .with_times(times.context("a time is out of range")?)?
        .with_depths_km(depths_km.into_iter().map(to_metres).collect())?
        .with_magnitudes(simulated.iter().map(|event| (event.mag * 100.0).round() / 100.0).collect())?;
    Ok(catalogue.write_csv(BufWriter::new(File::create(path)?))?)
}
