//! Roles and backgrounds in ETAS catalogues, whose true parents are known.

use anyhow::{Result, ensure};
use rand::RngExt;
use seismetry::catalogue::{Catalogue, Region, Selection, Time};
use seismetry::clusters::{
    ClusterSettings, Event, Events, GardnerKnopoff, Reasenberg, Role, Thinning, Threshold,
};
use seismetry::etas::{
    BackgroundRate, EtasSimulation, OgataTriggering, SimulatedEtas, SimulatedEvent, TaperedParameters,
    Triggering,
};
use seismetry::numeric::{Interval, Seed, mean};
use seismetry::spatial::{Point, Window};
use seismetry::{Analysis, ClusterAnalysis, Sample};

use super::for_seeds;
use crate::output::Output;
use crate::table::Table;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Simulations of each model
    #[arg(long, default_value_t = 5)]
    seeds: usize,
}

/// The defaults of `seismetry simulate etas`: offspring lie within a few kilometres.
const COMPACT: Triggering =
    Triggering { a: 0.25, c_days: 0.01, alpha: 1.5, p: 1.2, d_km2: 1.0, q: 1.7, gamma: 1.0 };
/// The EarthquakeNPP benchmark's fit to San Jacinto from magnitude 1 (Stockman, Lawson & Werner 2024). Its decay is
/// slower than 1/t for three years, so many offspring come long after their parents.
const LONG_TAILED: TaperedParameters =
    TaperedParameters::new([-4.13, -3.48, 1.26, -4.39, -0.18, 3.01, -2.49, 0.83, 0.47]);
const DAYS_PER_YEAR: f64 = 365.25;
const ROLES: [Role; 4] = [Role::Single, Role::Mainshock, Role::Foreshock, Role::Aftershock];

type Method = fn(&Events, Seed) -> Result<Vec<bool>>;

const METHODS: [(&str, Method); 4] = [
    ("families", |events, _| Ok(ClusterSettings::default().link(events)?.grouping(events).is_background())),
    ("nearest-neighbour", |events, seed| {
        Ok(Thinning::default().decluster(events, seed.child(0))?.is_background)
    }),
    ("gardner-knopoff", |events, _| Ok(GardnerKnopoff::default().decluster(events)?.is_background())),
    ("reasenberg", |events, _| Ok(Reasenberg::default().decluster(events)?.is_background())),
];

impl Args {
    pub(super) fn run(self, output: &Output) -> Result<()> {
        ensure!(self.seeds > 0, "--seeds must be at least 1");
        let header =
            ["Model", "η₀", "All events", "Singles", "Mainshocks", "Foreshocks", "Aftershocks", "Parent"];
        let mut roles = Table::new(&header);
        let mut backgrounds =
            Table::new(&["Model", "Method", "True share", "Share kept", "Background kept", "Triggered kept"]);
        let mut compact = southern_california();
        (compact.triggering, compact.max_mag) = (COMPACT, 8.0);
        let window = Window::from_box(0.0, 100.0, 0.0, 100.0)?;
        let mut long_tailed = EtasSimulation::tapered(&LONG_TAILED, window.clone(), 10.0 * DAYS_PER_YEAR)?;
        (long_tailed.min_mag, long_tailed.max_mag, long_tailed.within) = (1.0, 5.5, Some(window));
        for (model, simulation) in
            [("Compact", compact), ("Paper's", southern_california()), ("Long-tailed", long_tailed)]
        {
            for (name, eta0) in [
                ("shuffled", Threshold::Shuffled),
                ("10⁻⁵", Threshold::Fixed(1e-5)),
                ("auto", Threshold::Auto),
            ] {
                let trials =
                    for_seeds("Roles", self.seeds, |seed| recovery(&simulation.simulate(seed)?, eta0))?;
                roles.push([model, name].map(String::from).into_iter().chain(percentages(&trials)));
            }
            for (name, method) in METHODS {
                let trials =
                    for_seeds(name, self.seeds, |seed| kept(&simulation.simulate(seed)?, method, seed))?;
                backgrounds.push([model, name].map(String::from).into_iter().chain(percentages(&trials)));
            }
        }
        let over = format!("%: mean and range of {} simulations", self.seeds);
        output.table("clusters-roles", &format!("True roles and parents recovered, {over}"), &roles)?;
        output.table("declustering", &format!("Events kept by declustering, {over}"), &backgrounds)?;
        output.table(
            "null",
            "How often `clusters --null 19` ranks the swarm-like families first",
            &self.null()?,
        )?;
        output.table(
            "independent",
            &format!("Independent events kept by families, {over}"),
            &self.independent()?,
        )
    }

    /// A true null ranks its own kind first at most one time in 20.
    fn null(&self) -> Result<Table> {
        const YEARS: f64 = 5.0;
        let seeds = 8 * self.seeds;
        let mut table = Table::new(&["Model", "No swarms", "5 swarms added", "20 swarms added"]);
        let mut analysis = ClusterAnalysis::default();
        (analysis.null_replicates, analysis.clusters.mc) = (19, Some(3.0));
        for (model, triggering) in [("Compact", COMPACT), ("Paper's", southern_california().triggering)] {
            let mut simulation = southern_california();
            (simulation.triggering, simulation.duration_days) = (triggering, YEARS * DAYS_PER_YEAR);
            let is_first = |swarms: usize, seed: Seed| {
                let simulated = simulation.simulate(seed)?.events;
                let mut events = Vec::from_iter(simulated.iter().map(|it| (it.time_days, it.point, it.mag)));
                // Each swarm is 30 events in two days, behind a front that moves 5 km.
                let stream = &mut seed.child(1).stream(0);
                for _ in 0..swarms {
                    let (days, x_km, y_km) = stream.random::<(f64, f64, f64)>();
                    events.extend((0..30).map(|_| {
                        let (along, aside, size) = stream.random::<(f64, f64, f64)>();
                        let point = Point::new(490.0 * x_km + 5.0 * along, 490.0 * y_km + 0.5 * aside);
                        (
                            (YEARS * DAYS_PER_YEAR - 2.0) * days + 2.0 * along,
                            point,
                            3.0 - (1.0 - size).log10(),
                        )
                    }));
                }
                let times = events.iter().filter_map(|event| Time::UNIX_EPOCH.plus_days(event.0));
                let catalogue = Catalogue::planar(events.iter().map(|event| event.1).collect())
                    .with_times(times.collect())?
                    .with_magnitudes(events.iter().map(|event| event.2).collect())?;
                let region = Region::from_box(0.0, 500.0, 0.0, 500.0);
                let sample =
                    Sample::new(&catalogue, &Selection::default(), Some(&region))?.with_seed(seed.child(2));
                let statistics =
                    analysis.estimate(&sample)?.null.into_iter().flat_map(|null| null.statistics);
                Ok(statistics
                    .into_iter()
                    .any(|row| row.statistic == "swarm_like_families" && row.rank.rank == 1))
            };
            let mut cells = vec![model.to_owned()];
            for swarms in [0, 5, 20] {
                let firsts = for_seeds("Null", seeds, |seed| is_first(swarms, seed))?;
                cells.push(format!("{} of {seeds}", firsts.into_iter().filter(|&is_first| is_first).count()));
            }
            table.push(cells);
        }
        Ok(table)
    }

    fn independent(&self) -> Result<Table> {
        let mut table = Table::new(&["Events per km² and year", "Of 100 events", "Of 1,000", "Of 10,000"]);
        for density in [0.001, 0.01, 0.1, 1.0, 10.0, 100.0] {
            let kept_of = |events: f64, seed: Seed| {
                let side_km = f64::sqrt(events / density);
                let window = Window::from_box(0.0, side_km, 0.0, side_km)?;
                let background = BackgroundRate::Uniform { window, events_per_day: events / DAYS_PER_YEAR };
                let simulation =
                    EtasSimulation::new(Triggering { a: 0.0, ..COMPACT }, background, DAYS_PER_YEAR);
                Ok(kept(&simulation.simulate(seed)?, METHODS[0].1, seed)?[1])
            };
            let trial = |seed: Seed| {
                [1e2, 1e3, 1e4]
                    .into_iter()
                    .map(|events| kept_of(events, seed.child(f64::to_bits(density))))
                    .collect()
            };
            let trials = for_seeds("Independent", self.seeds, trial)?;
            table.push([density.to_string()].into_iter().chain(percentages(&trials)));
        }
        Ok(table)
    }
}

/// The share of events given their true role, overall and in each true role, and the share of
/// triggered events whose nearest neighbour is their true parent.
fn recovery(simulated: &SimulatedEtas, eta0: Threshold) -> Result<Vec<f64>> {
    let mut settings = ClusterSettings::default();
    settings.eta0 = eta0;
    let forest = settings.find(as_events(simulated)?)?;
    let pairs: Vec<(Role, Role)> =
        true_roles(&simulated.events).into_iter().zip(forest.memberships().map(|m| m.1)).collect();
    let of_role = |role: Role| share(pairs.iter().filter(|pair| pair.0 == role).map(|pair| pair.1 == role));
    let triggered = simulated.events.iter().zip(forest.links()).filter(|(event, _)| event.parent.is_some());
    let parents = share(triggered.map(|(event, link)| event.parent == link.map(|link| link.parent)));
    Ok([share(pairs.iter().map(|pair| pair.0 == pair.1))]
        .into_iter()
        .chain(ROLES.map(of_role))
        .chain([parents])
        .collect())
}

/// A true family is a background event with all its descendants.
fn true_roles(events: &[SimulatedEvent]) -> Vec<Role> {
    let (mut roots, mut mainshocks) = (Vec::new(), Vec::from_iter(0..events.len()));
    let mut is_family = vec![false; events.len()];
    for (index, event) in events.iter().enumerate() {
        let root = event.parent.map_or(index, |parent| roots[parent]);
        roots.push(root);
        is_family[root] = root != index;
        if event.mag > events[mainshocks[root]].mag {
            mainshocks[root] = index;
        }
    }
    let role = |(index, &root): (usize, &usize)| match mainshocks[root] {
        _ if !is_family[root] => Role::Single,
        main if main == index => Role::Mainshock,
        main if main > index => Role::Foreshock,
        _ => Role::Aftershock,
    };
    roots.iter().enumerate().map(role).collect()
}

fn kept(simulated: &SimulatedEtas, method: Method, seed: Seed) -> Result<Vec<f64>> {
    let is_kept = method(&as_events(simulated)?, seed)?;
    let truth = || simulated.events.iter().map(|event| event.parent.is_none());
    let among =
        |wanted: bool| share(truth().zip(&is_kept).filter(|pair| pair.0 == wanted).map(|pair| *pair.1));
    Ok(vec![share(truth()), share(is_kept.iter().copied()), among(true), among(false)])
}

fn as_events(simulated: &SimulatedEtas) -> Result<Events> {
    Ok(Events::new(simulated.events.iter().map(|event| Event::new(event.time_days, event.point, event.mag)))?)
}

fn share(outcomes: impl Iterator<Item = bool>) -> f64 {
    mean(outcomes.map(f64::from)).unwrap_or(f64::NAN)
}

fn percentages(trials: &[Vec<f64>]) -> impl Iterator<Item = String> {
    (0..trials[0].len()).map(|column| {
        let values = || trials.iter().map(|trial| 100.0 * trial[column]);
        let summary = mean(values()).zip(Interval::spanning(values()));
        summary.map_or_else(String::new, |(mean, range)| {
            format!("{mean:.0} ({:.0}-{:.0})", range.low, range.high)
        })
    })
}

/// The model of Zaliapin & Ben-Zion (2013), section D: 15 years in a square of 500 km.
///
/// The paper gives no range of magnitudes. This one, 3 to 6.5, is the widest in half units
/// with a branching ratio under 1.
pub(crate) fn southern_california() -> EtasSimulation {
    let window = Window::from_box(0.0, 500.0, 0.0, 500.0).expect("the square has an area");
    let events_per_day = 0.003 * window.area_km2() / DAYS_PER_YEAR;
    let background = BackgroundRate::Uniform { window: window.clone(), events_per_day };
    let mut simulation =
        EtasSimulation::new(OgataTriggering::default().into(), background, 15.0 * DAYS_PER_YEAR);
    simulation.max_mag = 6.5;
    simulation.within = Some(window);
    simulation
}
