//! The nearest-neighbour search beside bruces, and Gardner-Knopoff beside SeismoStats.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use seismetry::catalogue::{Catalogue, Selection, Time};
use seismetry::clusters::{GardnerKnopoff, Proximity};
use seismetry::{Analysis, ClusterAnalysis, Sample, cluster_events};
use serde::Deserialize;

use super::{Baseline, Bench, measure, measure_kernel};

/// A peer's time, and its answer for each event.
#[derive(Deserialize)]
struct Answers<T> {
    seconds: f64,
    values: Vec<T>,
}

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let catalogue = bench.data.catalogue("scsn/")?;
    let seconds_per_event = search(bench, &paper_sample(&catalogue, 2.0)?)?;

    let mut selection = Selection::default();
    selection.required = ClusterAnalysis::default().required_fields();
    let everything = Sample::new(&catalogue, &selection, None)?;
    let events = everything.catalogue().len();
    let (_, cost) =
        measure_kernel(3, || Ok(Proximity::default().links(&cluster_events(everything.catalogue())?)?))?;
    let seconds = seconds_per_event * events as f64;
    let agreement = format!("{:.2} times the cost per event", cost.seconds / seconds);
    let baseline = Baseline { name: "m ≥ 2, scaled by events".into(), seconds, agreement };
    bench.record(&format!("Nearest neighbours, all SCSN, {events} events"), cost, Some(baseline));
    let (_, cost) = measure(1, || Ok(ClusterAnalysis::default().estimate(&everything)?))?;
    bench.record("The same, with all family statistics", cost, None);

    windows(bench, paper_sample(&catalogue, 3.0)?.catalogue())
}

/// The earthquakes of the period of Zaliapin & Ben-Zion (2013).
fn paper_sample(catalogue: &Catalogue, min_mag: f64) -> Result<Sample<'_>> {
    let mut selection = Selection::default();
    (selection.start, selection.end) = (Time::from_date(1981, 1, 1), Time::from_date(2011, 7, 1));
    selection.min_mag = Some(min_mag);
    Ok(Sample::new(catalogue, &selection, None)?)
}

/// Gives the seconds per event.
fn search(bench: &mut Bench<'_>, sample: &Sample<'_>) -> Result<f64> {
    let catalogue = sample.catalogue();
    let (links, cost) = measure_kernel(10, || Ok(Proximity::default().links(&cluster_events(catalogue)?)?))?;

    // bruces works on a flat map.
    let points = sample.epicentres()?.pattern.points().to_vec();
    let flat = Catalogue::planar(points)
        .with_times(catalogue.times()?.to_vec())?
        .with_magnitudes(catalogue.magnitudes()?.to_vec())?;
    let file = save(bench, "scsn-m2.csv", &flat)?;
    let peer: Option<Answers<Option<f64>>> =
        bench.peers.run("nearest_neighbours.py", &["bruces", "pandas"], &[file.as_os_str()])?;
    let mut baseline = None;
    if let Some(Answers { seconds, values }) = peer {
        // It passes over earlier events at the very same epicentre, which Seismetry puts a metre away.
        let pairs =
            links.iter().zip(values).filter_map(|(link, theirs)| Some((*link)?.log10_eta() - theirs?));
        let share = pairs.filter(|difference| difference.abs() < 0.01).count() as f64 / links.len() as f64;
        ensure!(share > 0.9, "bruces agrees on only {:.1}% of the links", 100.0 * share);
        let agreement = format!("log₁₀ η within 0.01 for {:.1}%", 100.0 * share);
        baseline = Some(Baseline { name: "bruces".into(), seconds, agreement });
    }
    bench.record(&format!("Nearest neighbours, SCSN m ≥ 2, {} events", links.len()), cost, baseline);
    Ok(cost.seconds / links.len() as f64)
}

fn windows(bench: &mut Bench<'_>, catalogue: &Catalogue) -> Result<()> {
    let (kept, cost) =
        measure(5, || Ok(GardnerKnopoff::default().decluster(&cluster_events(catalogue)?)?.is_background()))?;
    let file = save(bench, "scsn-m3.csv", catalogue)?;
    let peer: Option<Answers<bool>> =
        bench.peers.run("gardner_knopoff.py", &["seismostats"], &[file.as_os_str()])?;
    let mut baseline = None;
    if let Some(Answers { seconds, values }) = peer {
        let differing = kept.iter().zip(&values).filter(|(ours, theirs)| ours != theirs).count();
        ensure!(
            values.len() == kept.len() && 1000 * differing < kept.len(),
            "SeismoStats differs on {differing} events"
        );
        baseline = Some(Baseline {
            name: "SeismoStats".into(),
            seconds,
            agreement: format!("{differing} events differ"),
        });
    }
    bench.record(&format!("Gardner-Knopoff, SCSN m ≥ 3, {} events", kept.len()), cost, baseline);
    Ok(())
}

fn save(bench: &Bench<'_>, name: &str, catalogue: &Catalogue) -> Result<PathBuf> {
    let mut bytes = Vec::new();
    catalogue.write_csv(&mut bytes).with_context(|| format!("cannot write {name}"))?;
    bench.output.file(name, &bytes)?;
    Ok(bench.output.folder().join(name))
}
