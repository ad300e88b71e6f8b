//! California a day ahead, on days drawn at random from the benchmark's test years.
//!
//! As in the benchmark, the regional models are fitted once, to the training years. pyCSEP tests the files that the
//! command writes. The gain is in the Poisson log-likelihood of the counts in cells of 0.1°.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use seismetry::catalogue::{Region, Selection, Time};
use seismetry::etas::EtasForm;
use seismetry::numeric::Seed;
use seismetry::{Analysis, EtasAnalysis, ForecastAnalysis, ForecastFindings, Present, Sample};
use serde_json::Value;

use super::{Args, SOURCE, Shock};
use crate::data::{self, Data};
use crate::output::{Output, progress_bar};
use crate::peers::Peers;
use crate::table::Table;

const MIN_MAG: f64 = 2.5;
const FIRST_VALIDATION_YEAR: &str = "1998";

pub(super) fn run(args: &Args, data: &Data, output: &Output) -> Result<()> {
    let published: Value = serde_json::from_slice(&fs::read(data.own("forecast/scores.json", SOURCE)?)?)?;
    let date = |index: usize| -> Result<Time> {
        Ok(published["ComCat_25"]["dates"][index].as_str().context("no date")?.parse()?)
    };
    let [first, last] =
        if args.validation { [FIRST_VALIDATION_YEAR.parse()?, date(2)?] } else { [date(2)?, date(3)?] };
    let events = data::read(&[data.own("forecast/comcat.csv.gz", SOURCE)?])?;
    let regions = Region::read(data.own("forecast/comcat.geojson", SOURCE)?)?;
    let mut selection = Selection::default();
    (selection.min_mag, selection.start) = (Some(MIN_MAG), Some(date(1)?));
    let sample = Sample::new(&events, &selection, regions.first())?.without_cleaning();
    let shocks = Shock::all(sample.catalogue());

    let folder = tempfile::tempdir()?;
    selection.end = Some(first);
    let training = Sample::new(&events, &selection, regions.first())?.without_cleaning();
    let forecaster = |form: EtasForm| -> Result<ForecastAnalysis> {
        let (mut fit, mut analysis) = (EtasAnalysis::default(), ForecastAnalysis::default());
        fit.fit.form = Some(form);
        let path = folder.path().join(format!("{form:?}.json"));
        fs::write(&path, serde_json::to_vec(&fit.estimate(&training)?)?)?;
        (analysis.parameters, analysis.days, analysis.simulations) =
            (Some(path), vec![1.0], Some(args.simulations));
        analysis.magnitudes = vec![MIN_MAG];
        Ok(analysis)
    };
    let mut analyses = [forecaster(EtasForm::Adaptive)?, forecaster(EtasForm::Tapered)?];

    let days =
        rand::seq::index::sample(&mut Seed::new(1).stream(0), last.days_since(first) as usize, args.days);
    let (bar, mut gains, mut expected) = (progress_bar("Days", args.days), Vec::new(), [0.0; 2]);
    for day in days {
        let at = first.plus_days(day as f64).context("the time is out of range")?;
        let came = Vec::from_iter(shocks.iter().filter(|shock| shock.is_within(at, 1.0)).copied());
        let (mut scores, sample) = ([0.0; 2], sample.clone().with_seed(Seed::new(day as u64)));
        for (model, analysis) in analyses.iter_mut().enumerate() {
            analysis.at = Some(at);
            let found = analysis.run(&sample)?.findings;
            scores[model] = ln_likelihood(&found, &came);
            expected[model] += found.forecasts[0].expected;
        }
        if !args.no_peers {
            let mut tested = analyses[0].clone();
            tested.simulations = Some(args.tested_simulations);
            write_day(&tested.run(&sample)?.findings, &came, folder.path(), day)?;
        }
        gains.push((scores[0] - scores[1], came.len() as f64));
        bar.inc(1);
    }

    // Events of one day are not independent, so the error is that of a ratio of sums over days.
    let events: f64 = gains.iter().map(|day| day.1).sum();
    let gain = gains.iter().map(|day| day.0).sum::<f64>() / events;
    let error = gains.iter().map(|day| (day.0 - gain * day.1).powi(2)).sum::<f64>().sqrt() / events;
    let mut table = Table::new(&["Days", "Events", "Expected", "By the tapered form", "Gain per event"]);
    let counts = [args.days as f64, events, expected[0], expected[1]].map(|count| format!("{count:.0}"));
    table.push(counts.into_iter().chain([format!("{gain:.3} ± {error:.3}")]));
    output.table("forecast-gain", "A day ahead in California, on a grid of 0.1°", &table)?;

    let peers = Peers::new(rayon::current_num_threads(), !args.no_peers);
    let passed = peers.run::<BTreeMap<String, [usize; 2]>>(
        "csep_tests.py",
        &["pycsep==0.8.0"],
        &[folder.path().as_os_str()],
    )?;
    let mut table = Table::new(&["Test", "Defined on", "Passed at the 5% level"]);
    for (test, [passed, defined]) in passed.into_iter().flatten() {
        table.push([
            test,
            format!("{defined} days"),
            format!("{passed} ({:.1}%)", 100.0 * passed as f64 / defined as f64),
        ]);
    }
    output.table("forecast-csep", "pyCSEP's tests of the simulated catalogues", &table)
}

/// Less the factorials, which every forecast shares. An event in a sliver of the region that has no cell is passed over.
fn ln_likelihood(found: &ForecastFindings, came: &[Shock]) -> f64 {
    let cells = found.cells();
    let of_event = |shock: &Shock| {
        let [east, north] = shock.place.east_north();
        let cell = cells.iter().find(|cell| cell.longitudes.contains(east) && cell.latitudes.contains(north));
        cell.map_or(0.0, |cell| cell.expected.ln())
    };
    came.iter().map(of_event).sum::<f64>() - cells.iter().map(|cell| cell.expected).sum::<f64>()
}

/// The day's catalogues and events, and once the rates, from which pyCSEP takes the region.
fn write_day(found: &ForecastFindings, came: &[Shock], folder: &Path, day: usize) -> Result<()> {
    for large in found.large_files() {
        let path = folder.join(if large.name == "rates.dat" {
            large.name.into()
        } else {
            format!("{day}.{}", large.name)
        });
        if !path.exists() {
            let mut file = BufWriter::new(File::create(path)?);
            (large.write)(&mut file)?;
            file.flush()?;
        }
    }
    let row = |shock: &Shock| {
        let [east, north] = shock.place.east_north();
        (shock.time.unix_micros() / 1000, north, east, shock.mag)
    };
    Ok(fs::write(
        folder.join(format!("{day}.came.json")),
        serde_json::to_vec(&Vec::from_iter(came.iter().map(row)))?,
    )?)
}
