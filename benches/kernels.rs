//! The hot loops, on the example catalogue: `cargo bench`.

use criterion::Criterion;
use seismetry::catalogue::{Reader, Selection, Source};
use seismetry::clusters::Proximity;
use seismetry::models::LgcpFitSettings;
use seismetry::second_order::{DipSettings, DistanceKind, Locations, PairCorrelationSettings};
use seismetry::{Analysis, Error, EtasAnalysis, Sample, cluster_events, example_catalogue};

fn main() -> Result<(), Error> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let catalogue = example_catalogue();
    let sample = Sample::new(&catalogue, &Selection::default(), None)?;

    let (mut csv, mut quakeml) = (Vec::new(), Vec::new());
    catalogue.write_csv(&mut csv)?;
    catalogue.write_quakeml(&mut quakeml)?;
    for (name, bytes) in [("read CSV", csv), ("read QuakeML", quakeml)] {
        let read = || Reader::default().read([Source::bytes(name, &bytes[..])]);
        criterion.bench_function(name, |timer| timer.iter(read));
    }

    let epicentres = sample.epicentres()?.pattern;
    let settings = PairCorrelationSettings::default();
    criterion.bench_function("pair correlation", |timer| timer.iter(|| settings.estimate(&epicentres)));
    let correlation = settings.estimate(&epicentres)?;
    criterion.bench_function("Cox fit", |timer| timer.iter(|| LgcpFitSettings::default().fit(&correlation)));

    let hypocentres = sample.hypocentres()?.pattern;
    criterion.bench_function("cylindrical K", |timer| {
        timer.iter(|| DipSettings::default().estimate(&hypocentres))
    });
    let locations = Locations::below_map(&hypocentres)?;
    let r_km: Vec<f64> = (0..52).map(|step| 0.01 * (f64::from(step) / 4.0).exp2()).collect();
    criterion.bench_function("pair counts", |timer| {
        timer.iter(|| locations.count_pairs(DistanceKind::Hypocentral, &r_km))
    });

    let events = cluster_events(&catalogue)?;
    criterion
        .bench_function("nearest neighbours", |timer| timer.iter(|| Proximity::default().links(&events)));
    let mut larger = Selection::default();
    larger.min_mag = Some(1.7);
    let larger = Sample::new(&catalogue, &larger, None)?;
    criterion.bench_function("ETAS fit", |timer| timer.iter(|| EtasAnalysis::default().estimate(&larger)));

    criterion.final_summary();
    Ok(())
}
