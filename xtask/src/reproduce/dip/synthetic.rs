//! Fig. 2 and 5: simulated faults.

use anyhow::Result;
use seismetry::catalogue::{Catalogue, Region};
use seismetry::figures::Figure;
use seismetry::models::{FaultSet, PlaneSimulation, SimulatedPlanes};
use seismetry::numeric::{Interval, Seed, mean};
use seismetry::second_order::{Dip, Orientation};
use seismetry::spatial::{Pattern, Prism};
use seismetry::{Analysis, DipAnalysis, Sample, plots};

use super::{attitude, between, interval};
use crate::output::Output;
use crate::reproduce::pattern_map::pattern_map;
use crate::table::Table;

const SEEDS: u64 = 20;
const SIDE_KM: f64 = 50.0;
const DEPTH_KM: Interval = Interval::new(0.0, 20.0);

pub(super) fn run(output: &Output) -> Result<()> {
    four_cases(output)?;
    two_scales(output)
}

/// The paper gives no spread for the dips of Case 4, and has no horizontal case.
fn four_cases(output: &Output) -> Result<()> {
    let conjugate = [90.0, 270.0].map(|direction_deg| {
        let mut set = faults(10, 500, Orientation::new(45.0, direction_deg), 0.1);
        set.dip_spread_deg = 5.0;
        set
    });
    let cases = [
        ("1: one vertical fault", vec![faults(1, 1000, Orientation::new(90.0, 90.0), 0.0)]),
        ("2: one dipping fault", vec![faults(1, 1000, Orientation::new(30.0, 90.0), 0.0)]),
        ("3: 20 vertical faults", vec![faults(20, 500, Orientation::new(90.0, 90.0), 0.1)]),
        ("4: conjugate faults", conjugate.into()),
        ("One horizontal fault", vec![faults(1, 1000, Orientation::new(0.0, 90.0), 0.0)]),
    ];
    let mut analysis = DipAnalysis::default();
    (analysis.radius_km, analysis.bootstrap) = (vec![1.0], 0);

    let header =
        ["Case", "Truth", "Found", "Worst error (°)", "From the faults drawn (°)", "Of the grid maximum (°)"];
    let mut table = Table::new(&header);
    let mut rows = [(); 3].map(|()| Vec::new());
    for (name, sets) in &cases {
        let runs: Vec<_> = (1..=SEEDS).map(|seed| estimate(sets, &analysis, seed)).collect::<Result<_>>()?;
        let truth: Vec<_> = sets.iter().map(|set| set.orientation).collect();
        let worst = |error: &dyn Fn(&SimulatedPlanes, &Dip) -> f64| {
            format!(
                "{:.2}",
                runs.iter().map(|(simulated, scales)| error(simulated, &scales[0])).fold(0.0, f64::max)
            )
        };
        let (pattern, first) = (&runs[0].0.pattern, &runs[0].1[0]);
        let list =
            |planes: &[Orientation]| planes.iter().copied().map(attitude).collect::<Vec<_>>().join(", ");
        table.push([
            name.to_string(),
            list(&truth),
            list(&modes(first)),
            worst(&|_, dip| farthest(&truth, &modes(dip))),
            worst(&|simulated, dip| farthest(&drawn_means(sets, simulated), &modes(dip))),
            worst(&|_, dip| farthest(&[dip.grid_maximum], &truth)),
        ]);
        let epicentres = pattern.points().iter().map(|point| point.on_map()).collect();
        rows[0].push(
            pattern_map(&Pattern::new(epicentres, pattern.prism().window().clone())?)
                .size(280.0, 280.0)
                .title(*name),
        );
        rows[1].push(plots::dip_section(pattern, first).size(280.0, 150.0));
        rows[2].push(plots::stereogram(first));
    }
    output.figure("fig2", &Figure::grid(4, rows.into_iter().flat_map(|row| row.into_iter().take(4))))?;
    output.table("fig2", &format!("Fig. 2 at r = 1 km: the first of {SEEDS} seeds, and the worst"), &table)
}

/// The paper gives only the sizes of the faults, so both families have as many faults and events.
fn two_scales(output: &Output) -> Result<()> {
    let sets = [(0.0, 1.0), (90.0, 3.0)].map(|(dip_deg, side_km)| {
        let mut set = faults(50, 100, Orientation::new(dip_deg, 90.0), 0.05);
        (set.length_km, set.width_km) = (side_km, side_km);
        set
    });
    let mut analysis = DipAnalysis::default();
    (analysis.radius_km, analysis.half_thickness_km) = (vec![1.0, 3.0], vec![0.25]);
    analysis.bootstrap = super::RESAMPLES;
    let (simulated, scales) = estimate(&sets, &analysis, 1)?;

    let mut table = Table::new(&[
        "r (km)",
        "Published dip (°)",
        "Centre",
        "Error (°)",
        "95% interval (°)",
        "Second mode",
    ]);
    for (dip, set) in scales.iter().zip(sets) {
        table.push([
            dip.radius_km.to_string(),
            set.orientation.dip_deg.to_string(),
            attitude(dip.orientation),
            format!("{:.2}", dip.orientation.angle_to_deg(set.orientation)),
            interval(dip),
            dip.second_mode.map_or_else(String::new, |mode| attitude(mode.orientation)),
        ]);
    }
    let section = scales.last().map(|dip| plots::dip_section(&simulated.pattern, dip).size(280.0, 200.0));
    let distribution = plots::dip_distribution(&scales).map(|plot| plot.size(280.0, 200.0));
    output.figure(
        "fig5",
        &Figure::grid(2, scales.iter().map(plots::stereogram).chain(section).chain(distribution)),
    )?;
    output.table("fig5", "Fig. 5: horizontal faults of 1 km and vertical ones of 3 km, t = 0.25 km", &table)
}

/// Faults that run the length of the volume and, unless they are horizontal, from top to bottom.
fn faults(count: usize, events: usize, orientation: Orientation, scatter_km: f64) -> FaultSet {
    let mut set = FaultSet::new(orientation);
    let rise = if orientation.dip_deg > 0.0 { orientation.dip_deg.to_radians().sin() } else { 1.0 };
    (set.faults, set.events_per_fault, set.scatter_km) = (count, events, scatter_km);
    (set.length_km, set.width_km) = (SIDE_KM, DEPTH_KM.width() / rise);
    set
}

fn estimate(sets: &[FaultSet], analysis: &DipAnalysis, seed: u64) -> Result<(SimulatedPlanes, Vec<Dip>)> {
    let region = Region::from_box(0.0, SIDE_KM, 0.0, SIDE_KM);
    let prism = Prism::new(region.window()?, DEPTH_KM.low, DEPTH_KM.high)?;
    let simulated = PlaneSimulation::new(sets.iter().copied()).simulate(prism, Seed::new(seed))?;
    let (epicentres, depths_km) =
        simulated.pattern.points().iter().map(|point| (point.on_map(), point.depth_km)).unzip();
    let catalogue = Catalogue::planar(epicentres).with_depths_km(depths_km)?;
    let found = analysis.estimate(&Sample::new(&catalogue, &between(DEPTH_KM), Some(&region))?)?;
    Ok((simulated, found.scales))
}

fn modes(dip: &Dip) -> Vec<Orientation> {
    std::iter::once(dip.orientation).chain(dip.second_mode.map(|mode| mode.orientation)).collect()
}

/// The largest angle from any of `planes` to the nearest of `among`.
fn farthest(planes: &[Orientation], among: &[Orientation]) -> f64 {
    let nearest =
        |plane: &Orientation| among.iter().map(|other| other.angle_to_deg(*plane)).fold(90.0, f64::min);
    planes.iter().map(nearest).fold(0.0, f64::max)
}

/// Each family with the mean dip that its faults happened to have.
fn drawn_means(sets: &[FaultSet], simulated: &SimulatedPlanes) -> Vec<Orientation> {
    let mut faults = simulated.faults.iter();
    let drawn = |set: &FaultSet| {
        let dip_deg = mean(faults.by_ref().take(set.faults).map(|fault| fault.dip_deg))?;
        Some(Orientation::new(dip_deg, set.orientation.dip_direction_deg))
    };
    sets.iter().filter_map(drawn).collect()
}
