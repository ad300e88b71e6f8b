//! Mc, b, a, Weichert's estimate and a map of b, beside SeismoStats on the same binned magnitudes.

use std::ffi::OsStr;

use anyhow::{Context, Result, bail, ensure};
use seismetry::catalogue::{Catalogue, Field, Selection, Time};
use seismetry::magnitudes::{Bins, Estimator, Windows};
use seismetry::quality::unknown_zeros;
use seismetry::spatial::Place;
use seismetry::{Analysis, By, MagnitudeAnalysis, Sample, SequenceAnalysis};
use serde::Deserialize;

use super::{Baseline, Bench, measure, measure_kernel};

/// The peer's time, and its values.
#[derive(Deserialize)]
struct Answer {
    seconds: f64,
    values: Vec<Option<f64>>,
}

const BIN: f64 = 0.1;
/// How far a b or an a may be from the peer's.
const TOLERANCE: f64 = 0.005;
const EVENTS: &str = "b-events.csv";

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let scsn = binned(&bench.data.catalogue("scsn/")?)?;
    for (name, start, end) in [
        ("1950 to 1969", (1950, 1), (1970, 1)),
        ("Northridge's quarter", (1994, 1), (1994, 4)),
        ("early 2015", (2015, 1), (2015, 5)),
    ] {
        let mut selection = Selection::default();
        (selection.start, selection.end) =
            (Time::from_date(start.0, start.1, 1), Time::from_date(end.0, end.1, 1));
        law(bench, name, &Sample::new(&scsn, &selection, None)?)?;
    }
    weichert(bench, &scsn)?;

    let all = Sample::new(&scsn, &Selection::default(), None)?;
    map(bench, &all, None)?;
    map(bench, &all, Some(2.0))?;
    let (_, cost) = measure(3, || {
        let mut analysis = MagnitudeAnalysis::default();
        let whole = analysis.estimate(&all)?;
        for by in [By::Depth, By::Time, By::Map] {
            analysis.by = Some(by);
            analysis.add_variation(whole.clone(), &all)?;
        }
        Ok(SequenceAnalysis::default().estimate(&all)?)
    })?;
    bench.record("b, b by depth, time and map, and the largest sequence, all SCSN", cost, None);
    Ok(())
}

/// The earthquakes whose magnitudes are known, in order of time and rounded to the bin.
fn binned(catalogue: &Catalogue) -> Result<Catalogue> {
    let mut selection = Selection::default();
    selection.required = vec![Field::Time, Field::Magnitude];
    let catalogue = selection.apply(catalogue)?.catalogue.in_time_order();
    let zeros = unknown_zeros(catalogue.magnitudes()?);
    let known: Vec<usize> =
        (0..catalogue.len()).filter(|index| zeros.binary_search(index).is_err()).collect();
    let (catalogue, bins) = (catalogue.subset(&known), Bins::new(BIN)?);
    let rounded = catalogue.magnitudes()?.iter().map(|&magnitude| bins.round(magnitude)).collect();
    Ok(catalogue.with_magnitudes(rounded)?)
}

fn law(bench: &mut Bench<'_>, name: &str, sample: &Sample<'_>) -> Result<()> {
    let mut analysis = MagnitudeAnalysis::default();
    analysis.law.bin_width = Some(BIN);
    let (found, cost) = measure(3, || Ok(analysis.estimate(sample)?))?;
    let (fit, mcs) = (&found.fit, found.fit.completeness);
    let ours = [
        Some(mcs.maximum_curvature),
        mcs.b_stability,
        mcs.kolmogorov_smirnov,
        Some(fit.b.value),
        found.b_positive.map(|b| b.value),
        found.assessment.b_more_positive.map(|b| b.value),
        Some(fit.a_value),
        found.a_values.a_positive,
        found.a_values.a_more_positive,
    ];
    let compare = |Answer { seconds, values }| {
        let mc_gap = largest_gap(&ours[..3], &values[..3]);
        let gap = largest_gap(&ours[3..], &values[3..]);
        ensure!(mc_gap < 1.01 * BIN && gap < TOLERANCE, "{name}: {ours:?} against SeismoStats' {values:?}");
        Ok(baseline(seconds, format!("three Mc within {mc_gap:.1}; three b and three a within {gap:.0e}")))
    };
    let baseline = ask(bench, "law", sample, &[fit.mc.to_string().as_ref()])?.map(compare).transpose()?;
    bench.record(&format!("Mc, b and a, SCSN {name}, {} events", sample.catalogue().len()), cost, baseline);
    Ok(())
}

/// SeismoStats leaves empty bins out of the likelihood, so the two agree only where no bin is empty.
fn weichert(bench: &mut Bench<'_>, scsn: &Catalogue) -> Result<()> {
    const END: i32 = 2018;
    let rows = [(1932.0, 4.5), (1950.0, 4.0), (1981.0, 3.0)];
    let text: String = rows.iter().map(|(year, mc)| format!("{year},{mc}\n")).collect();
    bench.output.file("completeness.csv", format!("year,mc\n{text}").as_bytes())?;
    let table = bench.output.folder().join("completeness.csv");
    let mut analysis = MagnitudeAnalysis::default();
    analysis.completeness_table = Some(table.clone());
    for (name, max_mag) in [("up to M 6.5, with no bin empty", Some(6.5)), ("all magnitudes", None)] {
        let mut selection = Selection::default();
        (selection.min_mag, selection.max_mag, selection.end) =
            (Some(3.0), max_mag, Time::from_date(END, 1, 1));
        let sample = Sample::new(scsn, &selection, None)?;
        let (found, cost) = measure(3, || analysis.estimate(&sample)?.weichert.context("a table was given"))?;
        let ours = [found.b_value, found.b_value_error, found.a_value].map(Some);
        let compare = |Answer { seconds, values }| {
            let (b_gap, a_gap) =
                (largest_gap(&ours[..2], &values[..2]), largest_gap(&ours[2..], &values[2..]));
            ensure!(
                max_mag.is_none() || b_gap.max(a_gap) < TOLERANCE,
                "{ours:?} against SeismoStats' {values:?}"
            );
            Ok(baseline(seconds, format!("b within {b_gap:.0e}, a within {a_gap:.0e}")))
        };
        let answer = ask(bench, "weichert", &sample, &[table.as_os_str(), END.to_string().as_ref()])?;
        bench.record(&format!("Weichert, SCSN m ≥ 3, {name}"), cost, answer.map(compare).transpose()?);
    }
    Ok(())
}

/// The peer is given only the nodes that have events, and makes no test.
fn map(bench: &mut Bench<'_>, sample: &Sample<'_>, spacing_km: Option<f64>) -> Result<()> {
    let mut analysis = MagnitudeAnalysis::default();
    let whole = analysis.estimate(sample)?;
    analysis.by = Some(By::Map);
    (analysis.variation.spacing_km, analysis.variation.estimator) = (spacing_km, Some(Estimator::Classic));
    let (found, cost) = measure_kernel(5, || {
        analysis.add_variation(whole.clone(), sample)?.variation.context("a map was asked for")
    })?;
    let Windows::Map(nodes) = &found.windows else { bail!("the windows are no map") };

    let row = |place| match place {
        Place::Geographic(place) => format!("{},{}\n", place.latitude(), place.longitude()),
        Place::Planar(_) => String::new(),
    };
    let text: String = nodes.iter().map(|node| row(node.place)).collect();
    bench.output.file("b-nodes.csv", format!("latitude,longitude\n{text}").as_bytes())?;
    let file = bench.output.folder().join("b-nodes.csv");
    let [window, radius] =
        [found.window_events as f64, found.max_radius_km.unwrap_or(0.0)].map(|value| value.to_string());
    let compare = |Answer { seconds, values }| {
        let pairs = nodes.iter().map(|node| node.estimate.b_value).zip(values);
        let gaps: Vec<f64> =
            pairs.filter(|pair| *pair != (None, None)).map(|(a, b)| largest_gap(&[a], &[b])).collect();
        // The others have equally distant events at their edge, of which the two take different ones.
        let share = gaps.iter().filter(|&&gap| gap < TOLERANCE).count() as f64 / gaps.len() as f64;
        ensure!(share > 0.95, "SeismoStats agrees at only {:.1}% of the nodes", 100.0 * share);
        Ok(baseline(
            seconds,
            format!("b within {TOLERANCE} at {:.1}% of {} nodes", 100.0 * share, gaps.len()),
        ))
    };
    let answer = ask(bench, "map", sample, &[file.as_os_str(), window.as_ref(), radius.as_ref()])?;
    let task = format!(
        "Map of b, all SCSN, {} nodes {} km apart, {window} events each",
        nodes.len(),
        found.spacing_km.unwrap_or(0.0)
    );
    bench.record(&task, cost, answer.map(compare).transpose()?);
    Ok(())
}

fn ask(bench: &Bench<'_>, task: &str, sample: &Sample<'_>, more: &[&OsStr]) -> Result<Option<Answer>> {
    let mut bytes = Vec::new();
    sample.catalogue().write_csv(&mut bytes)?;
    bench.output.file(EVENTS, &bytes)?;
    let file = bench.output.folder().join(EVENTS);
    bench.peers.run("b_values.py", &["seismostats"], &[&[task.as_ref(), file.as_os_str()], more].concat())
}

fn baseline(seconds: f64, agreement: String) -> Baseline {
    Baseline { name: "SeismoStats".into(), seconds, agreement }
}

/// It is infinite if only one side has some value.
fn largest_gap(ours: &[Option<f64>], theirs: &[Option<f64>]) -> f64 {
    let gap = |pair| match pair {
        (&Some(ours), &Some(theirs)) => f64::abs(ours - theirs),
        (None, None) => 0.0,
        _ => f64::INFINITY,
    };
    ours.iter().zip(theirs).map(gap).fold(0.0, f64::max)
}
