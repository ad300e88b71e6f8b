//! `seismetry faults` on real hypocentres, and how its time grows on simulated ones.

use anyhow::Result;
use seismetry::catalogue::Selection;
use seismetry::faults::{FaultSettings, Locations};
use seismetry::models::{FaultSet, PlaneSimulation};
use seismetry::numeric::Seed;
use seismetry::second_order::Orientation;
use seismetry::spatial::{Prism, Window};
use seismetry::{Analysis, FaultAnalysis, Sample};

use super::{Bench, measure, measure_kernel};
use crate::data;

const SEED: Seed = Seed::new(1);
/// Each simulated fault has 400 events, with 100 of the background and this much of the map.
const EVENTS_PER_FAULT: usize = 500;
const KM2_PER_FAULT: f64 = 50.0;

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    for events in [100_000, 1_000_000] {
        let faults = events / EVENTS_PER_FAULT;
        let mut simulation =
            PlaneSimulation::new([(85.0, 45.0), (60.0, 135.0)].map(|(dip_deg, downhill_deg)| {
                let mut set = FaultSet::new(Orientation::new(dip_deg, downhill_deg));
                (set.faults, set.events_per_fault, set.length_km, set.width_km) = (faults / 2, 400, 6.0, 4.0);
                set
            }));
        simulation.background_events = events / 5;
        let side_km = (faults as f64 * KM2_PER_FAULT).sqrt();
        let volume = Prism::new(Window::from_box(0.0, side_km, 0.0, side_km)?, 0.0, 20.0)?;
        let pattern = simulation.simulate(volume, SEED)?.pattern;
        let (found, cost) =
            measure(1, || Ok(FaultSettings::default().find(Locations::new(pattern.points()), SEED)?))?;
        let task =
            format!("Faults of {events} simulated events on {faults} faults, {} found", found.surfaces.len());
        bench.record(&task, cost, None);
    }

    let catalogue = data::read(&[bench.data.own("south-hypocentres.csv.gz", "the SCEDC")?])?;
    let sample = Sample::new(&catalogue, &Selection::default(), None)?;
    let (found, cost) = measure_kernel(1, || Ok(FaultAnalysis::default().estimate(&sample)?))?;
    bench.record(&format!("Faults of {} hypocentres in southern California", found.events), cost, None);
    Ok(())
}
