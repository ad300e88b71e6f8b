//! How well the dip analysis recovers simulated truth.

use anyhow::{Context, Result};
use rand::RngExt;
use rand_distr::StandardNormal;
use seismetry::models::{FaultSet, PlaneSimulation};
use seismetry::numeric::{Seed, Stream, median, quantile};
use seismetry::second_order::{BootstrapUnit, Dip, DipSettings, Orientation};
use seismetry::spatial::{Pattern3, Point3, Prism, Window};

use super::for_seeds;
use crate::output::Output;
use crate::table::Table;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Which parts to run [default: all]
    parts: Vec<Part>,
    /// Simulated catalogues for each row
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u16).range(1..))]
    trials: u16,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    /// Errors of the estimate, and coverage of both bootstraps
    Coverage,
    /// How often patterns with and without a fabric are said to have one
    Isotropy,
}

/// Square faults, with attitudes that vary by `spread_deg` about their mean.
#[derive(Clone, Copy)]
struct Scene {
    faults: usize,
    events_per_fault: usize,
    side_km: f64,
    scatter_km: f64,
    spread_deg: f64,
    background: usize,
}

const ONE_FAULT: Scene = Scene {
    faults: 1,
    events_per_fault: 1000,
    side_km: 18.0,
    scatter_km: 0.1,
    spread_deg: 0.0,
    background: 0,
};
const PATCHES: Scene = Scene { faults: 60, events_per_fault: 30, side_km: 1.5, spread_deg: 8.0, ..ONE_FAULT };
const REPLICATES: usize = 200;

impl Args {
    pub(super) fn run(self, output: &Output) -> Result<()> {
        let trials = usize::from(self.trials);
        for part in if self.parts.is_empty() { clap::ValueEnum::value_variants() } else { &self.parts[..] } {
            let (name, heading, table) = match part {
                Part::Coverage => ("dip-coverage", "Errors and coverage of 95% intervals", coverage(trials)?),
                Part::Isotropy => ("dip-isotropy", "Share said to have a fabric", isotropy(trials)?),
            };
            output.table(name, &format!("{heading}: {trials} catalogues each, r = 1 km"), &table)?;
        }
        Ok(())
    }
}

fn coverage(trials: usize) -> Result<Table> {
    let header = [
        "Catalogue",
        "Centre: median, 95% error (°)",
        "Grid maximum: the same",
        "Blocks: coverage, width (°)",
        "Events: the same",
    ];
    let mut table = Table::new(&header);
    for (name, scene, dip_deg) in [
        ("One sharp fault", Scene { scatter_km: 0.0, ..ONE_FAULT }, None),
        ("One fault", ONE_FAULT, None),
        ("One vertical fault", ONE_FAULT, Some(90.0)),
        ("One horizontal fault", ONE_FAULT, Some(0.0)),
        (
            "Parallel faults in noise",
            Scene { faults: 5, events_per_fault: 200, side_km: 10.0, background: 1000, ..ONE_FAULT },
            None,
        ),
        ("60 varied patches", PATCHES, None),
        ("8 varied faults", Scene { faults: 8, events_per_fault: 200, side_km: 8.0, ..PATCHES }, None),
    ] {
        let runs = for_seeds(name, trials, |seed| {
            let random = any_orientation(&mut seed.child(0).stream(0));
            let truth = Orientation::new(dip_deg.unwrap_or(random.dip_deg), random.dip_direction_deg);
            let pattern = scene.simulate(|| truth, seed)?;
            let [blocks, events] = [BootstrapUnit::Blocks, BootstrapUnit::Events].map(|unit| {
                let mut settings = DipSettings::default();
                settings.bootstrap_unit = unit;
                settings.estimate_with_bootstrap(&pattern, REPLICATES, seed.child(1))
            });
            let (blocks, events) = (blocks?, events?);
            let errors_deg = [blocks.orientation, blocks.grid_maximum].map(|plane| plane.angle_to_deg(truth));
            Ok((errors_deg, [covers(&blocks, truth)?, covers(&events, truth)?]))
        })?;
        let errors = (0..2).map(|which| {
            let errors_deg: Vec<f64> = runs.iter().map(|run| run.0[which]).collect();
            [0.5, 0.95]
                .map(|share| format!("{:.2}", quantile(&errors_deg, share).unwrap_or(f64::NAN)))
                .join(", ")
        });
        let intervals = (0..2).map(|which| {
            let (hits, widths_deg): (Vec<bool>, Vec<f64>) = runs.iter().map(|run| run.1[which]).unzip();
            format!("{}, {:.2}", percentage(&hits), median(&widths_deg).unwrap_or(f64::NAN))
        });
        table.push(std::iter::once(name.to_owned()).chain(errors).chain(intervals));
    }
    Ok(table)
}

/// Whether the interval holds the true dip, and its width.
fn covers(dip: &Dip, truth: Orientation) -> Result<(bool, f64)> {
    let interval = dip.dip_interval_deg.context("there is no interval")?;
    let facing: f64 = truth.normal().dot(dip.orientation.normal());
    Ok((
        interval.contains(if facing < 0.0 { 180.0 - truth.dip_deg } else { truth.dip_deg }),
        interval.width(),
    ))
}

fn isotropy(trials: usize) -> Result<Table> {
    let any_way = |scene: Scene, seed: Seed| {
        let mut stream = seed.child(0).stream(0);
        scene.simulate(|| any_orientation(&mut stream), seed)
    };
    let one_way =
        |scene: Scene, seed: Seed| scene.simulate(|| any_orientation(&mut seed.child(0).stream(0)), seed);
    let faint = Scene { events_per_fault: 100, side_km: 10.0, background: 2000, ..ONE_FAULT };
    let large = Scene { faults: 15, events_per_fault: 120, side_km: 6.0, ..ONE_FAULT };
    type Simulation<'a> = &'a (dyn Fn(Seed) -> Result<Pattern3> + Sync);
    let rows: [(&str, &str, Simulation<'_>); 8] = [
        ("Uniform", "no", &|seed| Ok(Pattern3::uniform(2000, volume()?, &mut seed.stream(0)))),
        ("60 round clusters, σ = 0.3 km", "no", &|seed| round_clusters(60, 30, 0.3, seed)),
        ("5 round clusters, σ = 1 km", "no", &|seed| round_clusters(5, 200, 1.0, seed)),
        ("5 round clusters, σ = 0.2 km", "no", &|seed| round_clusters(5, 100, 0.2, seed)),
        ("60 patches of 1.5 km, any way up", "no", &|seed| any_way(PATCHES, seed)),
        ("15 faults of 6 km, any way up", "only by chance", &|seed| any_way(large, seed)),
        ("60 varied patches, one way up", "yes", &|seed| one_way(PATCHES, seed)),
        ("100 events on a fault, 2,000 off it", "yes", &|seed| one_way(faint, seed)),
    ];
    let mut table = Table::new(&["Catalogue", "Has a fabric", "p ≤ 0.05", "Second mode"]);
    for (name, truth, simulate) in rows {
        let runs = for_seeds(name, trials, |seed| {
            let dip = DipSettings::default().estimate(&simulate(seed)?)?;
            Ok((dip.isotropy_p_value <= 0.05, dip.second_mode.is_some()))
        })?;
        let (fabric, second): (Vec<bool>, Vec<bool>) = runs.into_iter().unzip();
        table.push([name.into(), truth.into(), percentage(&fabric), percentage(&second)]);
    }
    Ok(table)
}

impl Scene {
    fn simulate(self, mut orientation: impl FnMut() -> Orientation, seed: Seed) -> Result<Pattern3> {
        let mut stream = seed.child(2).stream(0);
        let mut simulation = PlaneSimulation::new((0..self.faults).map(|_| {
            // Equal noise in every direction leaves the mean normal where it was, at any dip.
            let noise = self.spread_deg.to_radians();
            let [east, north, up] = orientation().normal().0.map(|part| part + noise * gauss(&mut stream));
            let plane =
                Orientation::new(east.hypot(north).atan2(up).to_degrees(), east.atan2(north).to_degrees());
            let mut set = FaultSet::new(plane);
            (set.faults, set.events_per_fault, set.scatter_km) = (1, self.events_per_fault, self.scatter_km);
            (set.length_km, set.width_km) = (self.side_km, self.side_km);
            set
        }));
        simulation.background_events = self.background;
        Ok(simulation.simulate(volume()?, seed)?.pattern)
    }
}

fn round_clusters(clusters: usize, events: usize, sigma_km: f64, seed: Seed) -> Result<Pattern3> {
    let (prism, mut stream) = (volume()?, seed.stream(0));
    let centres: Vec<Point3> = (0..clusters).map(|_| prism.sample(&mut stream)).collect();
    let mut blur = |km: f64| km + sigma_km * gauss(&mut stream);
    let points =
        centres.repeat(events).into_iter().map(|p| Point3::new(blur(p.x_km), blur(p.y_km), blur(p.depth_km)));
    Ok(Pattern3::new(points.filter(|&point| prism.contains(point)).collect(), prism)?)
}

fn volume() -> Result<Prism> {
    Ok(Prism::new(Window::from_box(0.0, 30.0, 0.0, 30.0)?, 0.0, 20.0)?)
}

/// A plane whose normal is uniform on the sphere.
fn any_orientation(stream: &mut Stream) -> Orientation {
    Orientation::new(stream.random::<f64>().acos().to_degrees(), stream.random_range(0.0..360.0))
}

fn gauss(stream: &mut Stream) -> f64 {
    stream.sample(StandardNormal)
}

fn percentage(hits: &[bool]) -> String {
    format!("{:.0}%", 100.0 * hits.iter().filter(|&&hit| hit).count() as f64 / hits.len() as f64)
}
