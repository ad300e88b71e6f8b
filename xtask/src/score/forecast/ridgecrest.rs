//! The week ahead at Ridgecrest, beside the forecasts that the USGS issued at the same moments.

use std::io::{BufRead, BufReader};

use anyhow::{Context, Result};
use flate2::read::GzDecoder;
use seismetry::catalogue::{Selection, Time};
use seismetry::{Analysis, ForecastAnalysis, Sample};
use serde_json::Value;

use super::{Args, SOURCE, Shock};
use crate::data::{self, Data};
use crate::output::Output;
use crate::table::Table;

const MAINSHOCK: &str = "2019-07-06T03:19:53,7.1";
/// Of the forecasts issued, each that is shown starts this many times later than the last.
const SPACING: f64 = 2.5;
const LAST_DAYS: f64 = 100.0;

pub(super) fn run(args: &Args, data: &Data, output: &Output) -> Result<()> {
    let events = data::read(&[data.own("forecast/comcat.csv.gz", SOURCE)?])?;
    let (shocks, sample) = (Shock::all(&events), Sample::new(&events, &Selection::default(), None)?);
    let issued = std::fs::File::open(data.own("forecast/usgs-ridgecrest-issued.jsonl.gz", SOURCE)?)?;
    let mut table = Table::new(&[
        "Days after",
        "M ≥ 3 that came",
        "Ours",
        "USGS",
        "M ≥ 5: came",
        "Ours",
        "USGS",
        "Larger: ours",
        "USGS",
    ]);
    let (origin, mut shown_days): (Time, f64) =
        (MAINSHOCK.split(',').next().context("no time")?.parse()?, 0.0);
    for line in BufReader::new(GzDecoder::new(issued)).lines() {
        let document: Value = serde_json::from_str(&line?)?;
        let week = &document["forecast"][1];
        let at = week["timeStart"]
            .as_i64()
            .and_then(|millis| Time::from_unix_micros(1000 * millis))
            .context("no start")?;
        let days = at.days_since(origin);
        if !(SPACING * shown_days..LAST_DAYS).contains(&days) {
            continue;
        }
        shown_days = days;
        let mut analysis = ForecastAnalysis::default();
        (analysis.at, analysis.days, analysis.magnitudes) = (Some(at), vec![7.0], vec![3.0, 5.0]);
        (analysis.mainshock, analysis.simulations) = (Some(MAINSHOCK.into()), Some(args.simulations));
        let found = analysis.run(&sample)?.findings;
        let zone = found.sequence.as_ref().context("no sequence")?;
        let came = |mag: f64| {
            let later = shocks.iter().filter(|shock| shock.is_within(at, 7.0) && shock.reaches(mag));
            later
                .filter(|shock| shock.place.distance_km(zone.mainshock.place) <= zone.radius_km)
                .count()
                .to_string()
        };
        let theirs = |mag: f64| {
            week["bins"]
                .as_array()
                .into_iter()
                .flatten()
                .find(|bin| bin["magnitude"] == mag)
                .context("no bin")
        };
        let percent = |probability: Option<f64>| format!("{:.1}%", 100.0 * probability.unwrap_or(f64::NAN));
        let ours = found.forecasts[0].interval;
        table.push([
            format!("{days:.2}"),
            came(3.0),
            format!("{} to {}", ours.low, ours.high),
            format!("{} to {}", theirs(3.0)?["p95minimum"], theirs(3.0)?["p95maximum"]),
            came(5.0),
            percent(Some(found.forecasts[1].probability)),
            percent(theirs(5.0)?["probability"].as_f64()),
            percent(Some(found.larger[0].probability)),
            percent(week["aboveMainshockMag"]["probability"].as_f64()),
        ]);
    }
    output.table("forecast-ridgecrest", "The next week at Ridgecrest", &table)
}
