//! The ETAS fit of real catalogues beside its peers' recorded times, and of ever larger simulations.
//!
//! `--events` gives the sizes of the simulations. With one size, nothing else is timed.

use anyhow::Result;
use seismetry::catalogue::{Region, Selection, Time};
use seismetry::etas::{
    EtasData, EtasEvent, EtasFit, EtasFitSettings, EtasForm, EtasSimulation, TaperedParameters,
};
use seismetry::numeric::{Interval, Seed};
use seismetry::spatial::Window;
use seismetry::{Analysis, EtasAnalysis, Sample};

use super::{Baseline, Bench, measure, measure_kernel};
use crate::data::read;

/// R's ETAS 0.7.2 on one core. It is recorded, and not run again.
const R_SECONDS: f64 = 352.0;
const R_LOG_LIKELIHOOD: f64 = -12_071.64;
/// The tapered form's own program, on the 117,000 events of the benchmark's SCEDC catalogue.
const TAPERED_PEER_SECONDS: f64 = 5.75 * 3600.0;
const FORMS: [(EtasForm, &str); 3] = [
    (EtasForm::Adaptive, "Adaptive ETAS"),
    (EtasForm::Zhuang, "Zhuang's ETAS"),
    (EtasForm::Tapered, "Tapered ETAS"),
];
/// The most that a fit takes.
const MOST_EVENTS: usize = 5_000_000;

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    // The simulations come first, so that no real catalogue counts in their memory.
    for &events in bench.args.events.iter().filter(|&&events| events < MOST_EVENTS) {
        simulated(bench, events)?;
    }
    if bench.args.events.len() > 1 { real(bench) } else { Ok(()) }
}

/// The window and the period stay the same, so a larger catalogue is denser.
fn simulated(bench: &mut Bench<'_>, events: usize) -> Result<()> {
    const DAYS: f64 = 7000.0;
    /// About the share of background in this model.
    const BACKGROUND_SHARE: f64 = 0.3;
    let window = Window::from_box(0.0, 500.0, 0.0, 500.0)?;
    let log10_mu = (BACKGROUND_SHARE * events as f64 / (window.area_km2() * DAYS)).log10();
    let truth = TaperedParameters::new([log10_mu, -2.51, 1.8, -2.5, 0.1, 3.5, -0.5, 1.0, 0.8]);
    let simulation = EtasSimulation::tapered(&truth, window.clone(), DAYS)?;
    let drawn = simulation.simulate(Seed::new(1))?.events.into_iter();
    let targets =
        drawn.map(|event| EtasEvent { time_days: event.time_days, point: event.point, mag: event.mag });
    let data = EtasData::new(targets.collect(), window, Interval::new(0.0, DAYS), simulation.min_mag);
    for (form, name) in FORMS {
        let mut settings = EtasFitSettings::default();
        settings.form = Some(form);
        let (fit, cost) = measure(1, || Ok(settings.fit(&data)?))?;
        bench.record(
            &format!("{name} fit, {} simulated events{}", data.targets.len(), error(&fit)),
            cost,
            None,
        );
    }
    Ok(())
}

fn error(fit: &EtasFit) -> String {
    fit.log_likelihood_error_per_event
        .map(|error| format!(", error under {error:.0e} each"))
        .unwrap_or_default()
}

fn real(bench: &mut Bench<'_>) -> Result<()> {
    let baseline = |agreement: String| Baseline {
        name: "R ETAS 0.7.2, recorded, 1 core".into(),
        seconds: R_SECONDS,
        agreement,
    };
    if let Some(path) = bench.data.find("reference/etas-socal.csv") {
        let selection = selection(3.8, Time::from_date(1981, 1, 1), Time::from_date(2011, 1, 1));
        let (window, mut analysis) =
            (Region::from_box(-250.0, 250.0, -250.0, 250.0), EtasAnalysis::default());
        analysis.fit.min_bandwidth_km = Some(5.5);
        let paths = [path];
        let (etas, cost) = measure_kernel(3, || {
            Ok(analysis.estimate(&Sample::new(&read(&paths)?, &selection, Some(&window))?)?)
        })?;
        let agreement =
            format!("log-likelihood within {:.3}", (etas.fit.log_likelihood - R_LOG_LIKELIHOOD).abs());
        bench.record(
            &format!("Zhuang's ETAS fit, southern California, {} events", etas.events),
            cost,
            Some(baseline(agreement)),
        );
    } else {
        eprintln!("reference/etas-socal.csv is not in the data folder, so its fit is not timed");
    }

    let scedc = ["csv.gz", "geojson"].map(|ending| bench.data.find(&format!("forecast/scedc.{ending}")));
    let [Some(events), Some(region)] = scedc else {
        eprintln!("forecast/scedc is not in the data folder, so its fits are not timed");
        return Ok(());
    };
    let (events, regions) = (read(&[events])?, Region::read(region)?);
    let dense = selection(2.0, Time::from_date(1985, 1, 1), Time::from_date(2014, 1, 1));
    let sample = Sample::new(&events, &dense, regions.first())?;
    for (form, name) in FORMS {
        let mut analysis = EtasAnalysis::default();
        analysis.fit.form = Some(form);
        let (etas, cost) = measure(1, || Ok(analysis.estimate(&sample)?))?;
        let (events, sources) = (etas.events, etas.source_events);
        let peer = (form != EtasForm::Zhuang).then(|| Baseline {
            name: "lmizrahi/etas, recorded".into(),
            seconds: TAPERED_PEER_SECONDS,
            agreement: "its time for the tapered form".into(),
        });
        bench.record(
            &format!("{name} fit, SCEDC, {events} events and {sources} sources{}", error(&etas.fit)),
            cost,
            peer,
        );
    }
    Ok(())
}

fn selection(min_mag: f64, start: Option<Time>, end: Option<Time>) -> Selection {
    let mut selection = Selection::default();
    (selection.min_mag, selection.start, selection.end) = (Some(min_mag), start, end);
    selection
}
