//! How well the geometry analysis recovers simulated truth.

use anyhow::Result;
use rand::RngExt;
use rand_distr::StandardNormal;
use seismetry::models::{EventCount, Lgcp, LgcpFitSettings, LgcpSimulation, simulate_poisson};
use seismetry::numeric::{Interval, Seed, median};
use seismetry::second_order::PairCorrelationSettings;
use seismetry::spatial::{Pattern, Point, Window};

use super::for_seeds;
use crate::output::Output;
use crate::table::Table;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Which parts to run [default: all]
    parts: Vec<Part>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    Recovery,
    Coverage,
    Orthogonality,
}

const AZIMUTH_DEG: f64 = 140.0;
const KAPPA_KM: f64 = 2.0;
const BACKGROUND_EVENTS: usize = 1_000;

impl Args {
    pub(super) fn run(self, output: &Output) -> Result<()> {
        for part in if self.parts.is_empty() { clap::ValueEnum::value_variants() } else { &self.parts[..] } {
            match part {
                Part::Recovery => {
                    output.table("geometry-recovery", "Recovery: medians of 10 seeds", &recovery()?)?
                }
                Part::Coverage => {
                    output.table("geometry-coverage", "Coverage of 95% intervals", &coverage()?)?
                }
                Part::Orthogonality => {
                    output.table("geometry-orthogonality", "The second peak of g", &orthogonality()?)?
                }
            }
        }
        Ok(())
    }
}

fn recovery() -> Result<Table> {
    let header = [
        "True class",
        "σ",
        "ζ",
        "Side / κ",
        "Class right",
        "Fitted σ",
        "Fitted ζ",
        "Fitted ζ, q = 1",
        "θ error (°)",
    ];
    let mut table = Table::new(&header);
    let mut unweighted = LgcpFitSettings::default();
    unweighted.contrast_exponent = 1.0;
    for (sigma, sides) in [(1.5, &[10.0, 25.0][..]), (3.0, &[25.0, 100.0, 200.0, 400.0])] {
        for (zeta, &side) in
            [0.2, 1.0].into_iter().flat_map(|zeta| sides.iter().map(move |side| (zeta, side)))
        {
            let truth = process(sigma, zeta);
            let fits = for_seeds("recovery", 10, |seed| {
                // About five cells in κ, and in the largest window over three.
                let cells = (50.0 * side * side / zeta).clamp(1e6, 16e6);
                let correlation = PairCorrelationSettings::default().estimate(&cox(
                    truth,
                    side * KAPPA_KM,
                    50_000,
                    cells,
                    seed,
                )?)?;
                Ok((LgcpFitSettings::default().fit(&correlation)?.model, unweighted.fit(&correlation)?.model))
            })?;
            let middle = |value: &dyn Fn(&(Lgcp, Lgcp)) -> f64| {
                median(&fits.iter().map(value).collect::<Vec<_>>()).unwrap_or(f64::NAN)
            };
            let direction_error =
                middle(&|fit| ((fit.0.azimuth_deg - AZIMUTH_DEG + 90.0).rem_euclid(180.0) - 90.0).abs());
            table.push([
                truth.class().to_string(),
                sigma.to_string(),
                zeta.to_string(),
                side.to_string(),
                fits.iter().filter(|fit| fit.0.class() == truth.class()).count().to_string(),
                format!("{:.2}", middle(&|fit| fit.0.sigma)),
                format!("{:.2}", middle(&|fit| fit.0.zeta)),
                format!("{:.2}", middle(&|fit| fit.1.zeta)),
                if zeta < 1.0 { format!("{direction_error:.1}") } else { String::new() },
            ]);
        }
    }
    Ok(table)
}

fn coverage() -> Result<Table> {
    const SEEDS: usize = 40;
    let mut table = Table::new(&["σ", "ζ", "θ covered", "ζ covered", "σ covered", "κ covered", "α covered"]);
    for (sigma, zeta) in [(1.0, 0.4), (1.5, 0.4), (3.0, 0.4)] {
        let truth = process(sigma, zeta);
        let hits = for_seeds("coverage", SEEDS, |seed| {
            let shares =
                PairCorrelationSettings::default().estimate_by_block(&cox(truth, 60.0, 5_000, 1e6, seed)?)?;
            let settings = LgcpFitSettings::default();
            let found =
                settings.bootstrap(&shares, &settings.fit(&shares.whole)?.model, 100, seed.child(1))?;
            let holds_axis =
                |range: Interval| [-180.0, 0.0, 180.0].iter().any(|turn| range.contains(AZIMUTH_DEG + turn));
            let others = [
                (found.zeta, zeta),
                (found.sigma, sigma),
                (found.kappa_km, KAPPA_KM),
                (found.alpha, truth.alpha),
            ];
            Ok(std::iter::once(holds_axis(found.azimuth_deg))
                .chain(others.map(|(range, value)| range.contains(value)))
                .collect::<Vec<_>>())
        })?;
        let shares = (0..5).map(|parameter| percent(hits.iter().map(|hit| hit[parameter])));
        table.push([sigma.to_string(), zeta.to_string()].into_iter().chain(shares));
    }
    Ok(table)
}

fn orthogonality() -> Result<Table> {
    const SIDE_KM: f64 = 40.0;
    let lgcp = |sigma, zeta| move |seed| cox(process(sigma, zeta), SIDE_KM, 5_000, 2.5e5, seed);
    let faults = |share, angle_deg| move |seed| two_fault_sets(square(SIDE_KM)?, share, angle_deg, seed);
    type Simulate<'a> = &'a (dyn Fn(Seed) -> Result<Pattern> + Sync);
    let cases: [(&str, bool, Simulate); 11] = [
        ("Poisson", false, &|seed| Ok(simulate_poisson(EventCount::Exactly(5_000), square(SIDE_KM)?, seed)?)),
        ("Distributed", false, &lgcp(1.5, 1.0)),
        ("Banded", false, &lgcp(1.5, 0.2)),
        ("Clumped", false, &lgcp(3.0, 1.0)),
        ("Localized", false, &lgcp(3.0, 0.2)),
        ("Parallel faults", false, &faults(0.0, 0.0)),
        ("30% of faults at 45°", false, &faults(0.3, 45.0)),
        ("50% of faults at 90°", true, &faults(0.5, 90.0)),
        ("30% of faults at 75°", true, &faults(0.3, 75.0)),
        ("10% of faults at 90°", true, &faults(0.1, 90.0)),
        ("Banded, and 750 events on faults at 90°", true, &|seed| {
            let (bands, crossing) = (lgcp(1.5, 0.2)(seed)?, faults(1.0, 90.0)(seed.child(1))?);
            let on_faults = &crossing.points()[BACKGROUND_EVENTS..][..750];
            Ok(Pattern::new([bands.points(), on_faults].concat(), square(SIDE_KM)?)?)
        }),
    ];
    let mut table = Table::new(&["Pattern", "Orthogonal", "Has a second peak"]);
    for (name, is_orthogonal, simulate) in cases {
        let calls = for_seeds(name, 100, |seed| {
            Ok(PairCorrelationSettings::default().estimate(&simulate(seed)?)?.second_peak().is_some())
        })?;
        table.push([
            name.into(),
            if is_orthogonal { "yes" } else { "no" }.into(),
            percent(calls.into_iter()),
        ]);
    }
    Ok(table)
}

fn process(sigma: f64, zeta: f64) -> Lgcp {
    Lgcp { azimuth_deg: AZIMUTH_DEG, zeta, sigma, kappa_km: KAPPA_KM, alpha: 1.0 }
}

fn square(side_km: f64) -> Result<Window> {
    Ok(Window::from_box(0.0, side_km, 0.0, side_km)?)
}

fn cox(model: Lgcp, side_km: f64, events: usize, cells: f64, seed: Seed) -> Result<Pattern> {
    let mut simulation = LgcpSimulation::new(model, EventCount::Exactly(events));
    simulation.most_cells = cells as usize;
    Ok(simulation.simulate(square(side_km)?, seed)?.pattern)
}

/// 40 faults, 2 to 6 km long, with 25 events a kilometre scattered by 100 m and strikes scattered by
/// 5°, over 1,000 uniform events. `share` of the faults are turned by `angle_deg`.
fn two_fault_sets(window: Window, share: f64, angle_deg: f64, seed: Seed) -> Result<Pattern> {
    let stream = &mut seed.stream(0);
    let mut points: Vec<Point> = (0..BACKGROUND_EVENTS).map(|_| window.sample(stream)).collect();
    for fault in 0..40 {
        let turn_deg = if f64::from(fault) < 40.0 * share { angle_deg } else { 0.0 };
        let (sin, cos) =
            (AZIMUTH_DEG + turn_deg + 5.0 * stream.sample::<f64, _>(StandardNormal)).to_radians().sin_cos();
        let (centre, length_km) = (window.sample(stream), stream.random_range(2.0..6.0));
        for _ in 0..(25.0 * length_km) as usize {
            let (along, across) =
                (length_km * stream.random_range(-0.5..0.5), 0.1 * stream.sample::<f64, _>(StandardNormal));
            points.push(Point::new(
                centre.x_km + along * sin + across * cos,
                centre.y_km + along * cos - across * sin,
            ));
        }
    }
    points.retain(|&point| window.contains(point));
    Ok(Pattern::new(points, window)?)
}

fn percent(outcomes: impl Iterator<Item = bool>) -> String {
    format!("{:.0}%", 100.0 * seismetry::numeric::mean(outcomes.map(f64::from)).unwrap_or(f64::NAN))
}
