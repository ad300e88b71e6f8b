//! Simulating a week at San Jacinto beside the recorded rate of a peer, and the whole forecast for Ridgecrest.

use anyhow::Result;
use seismetry::catalogue::{Region, Selection};
use seismetry::{Analysis, ForecastAnalysis, Sample};

use super::{Baseline, Bench, measure_kernel};
use crate::data::read;

const SIMULATIONS: usize = 10_000;
/// The seven-day catalogues that lmizrahi/etas makes in a processor second. It is recorded, and not run again.
const PEER_PER_SECOND: f64 = 6.0;

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    let names = ["etas/san-jacinto.csv.gz", "etas/san-jacinto.geojson", "sequences/ridgecrest.csv.gz"];
    let [Some(events), Some(region), Some(ridgecrest)] = names.map(|name| bench.data.find(name)) else {
        eprintln!("San Jacinto or Ridgecrest is not in the data folder, so no forecast is timed");
        return Ok(());
    };
    let (events, regions, mut selection) = (read(&[events])?, Region::read(region)?, Selection::default());
    let mut analysis = ForecastAnalysis::default();
    (selection.min_mag, analysis.at) = (Some(1.0), Some("2016-01-01".parse()?));
    (analysis.days, analysis.simulations) = (vec![7.0], Some(1));
    let found = analysis.run(&Sample::new(&events, &selection, regions.first())?)?.findings;
    let (simulated, cost) = measure_kernel(3, || {
        let mut events = 0;
        found.forecaster().simulate(SIMULATIONS, |_, future| future.events.len(), |count| events += count);
        Ok(events)
    })?;
    let per_second = SIMULATIONS as f64 / cost.one_thread_seconds.unwrap_or(cost.seconds);
    let peer = Baseline {
        name: "lmizrahi/etas, recorded, 1 core".into(),
        seconds: SIMULATIONS as f64 / PEER_PER_SECOND,
        agreement: format!("{per_second:.0} in a processor second"),
    };
    bench.record(&format!("10,000 weeks at San Jacinto, {simulated} events"), cost, Some(peer));

    let events = read(&[ridgecrest])?;
    let sample = Sample::new(&events, &Selection::default(), None)?;
    let (found, cost) = measure_kernel(3, || Ok(ForecastAnalysis::default().run(&sample)?))?;
    bench.record(
        &format!("Forecast for Ridgecrest, with its fit and {} simulated years", found.simulations),
        cost,
        None,
    );
    Ok(())
}
