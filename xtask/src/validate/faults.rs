//! How well simulated faults are recovered, and how often faults are claimed where there are none.

mod scenes;

use std::collections::HashMap;
use std::hash::Hash;

use anyhow::Result;
use seismetry::faults::{FaultSettings, Faults, Locations};
use seismetry::numeric::{Confidence, Seed, mean, median};

use self::scenes::Scene;
use super::for_seeds;
use crate::output::Output;
use crate::table::Table;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Catalogues of each kind
    #[arg(long, default_value_t = 20)]
    seeds: usize,
}

type Kind = (&'static str, fn(Scene) -> Scene);

const NETWORKS: [Kind; 3] = [
    ("6 events per km², and 60 at least", |scene| {
        scene.network(|area_km2| ((6.0 * area_km2) as usize).max(60))
    }),
    ("20 events per km²", |scene| scene.network(|area_km2| (20.0 * area_km2) as usize)),
    ("400 events on each fault", |scene| scene.network(|_| 400)),
];

const SINGLE_FAULTS: [Kind; 7] = [
    ("50 events, scatter 0.2 km, dip 70°", |scene| scene.one_fault(70.0, 0.2, 50)),
    ("300 events, scatter 1 km, dip 45°", |scene| scene.one_fault(45.0, 1.0, 300)),
    ("1,000 events, scatter 0.3 km, dip 15°", |scene| scene.one_fault(15.0, 0.3, 1000)),
    ("The same at dip 5°", |scene| scene.one_fault(5.0, 0.3, 1000)),
    ("The same at dip 45°, on a 1 km grid", |scene| scene.one_fault(45.0, 0.3, 1000).on_grid(1.0)),
    ("The same at dip 45°, a third of depths fixed", |scene| {
        scene.one_fault(45.0, 0.3, 1000).with_fixed_depths()
    }),
    ("The same at dip 45°, depth errors of 2 km", |scene| {
        scene.one_fault(45.0, 0.3, 1000).with_depth_errors(2.0)
    }),
];

const CURVED_FAULTS: [Kind; 3] = [
    ("Listric, from 70° to 20°", |scene| scene.curved(0.0, [70.0, 20.0])),
    ("Bent by 40°, dip 80°", |scene| scene.curved(40.0, [80.0; 2])),
    ("Bent by 30°, and from 70° to 40°", |scene| scene.curved(30.0, [70.0, 40.0])),
];

const NO_FAULTS: [Kind; 8] = [
    ("3 round clusters", |scene| scene.clusters(3, 600, 0.0)),
    ("20 round clusters", |scene| scene.clusters(20, 2000, 0.0)),
    ("The same on a 1 km grid", |scene| scene.clusters(20, 2000, 0.0).on_grid(1.0)),
    ("The same with depth errors of 2 km", |scene| scene.clusters(20, 2000, 0.0).with_depth_errors(2.0)),
    ("An even layer of 60 × 40 × 5 km", |scene| scene.even(2000, [60.0, 40.0, 5.0])),
    ("That layer on a 1 km grid", |scene| scene.even(2000, [60.0, 40.0, 5.0]).on_grid(1.0)),
    ("That layer, a third of depths fixed", |scene| scene.even(2000, [60.0, 40.0, 5.0]).with_fixed_depths()),
    ("6 lines of events", |scene| scene.clusters(6, 1200, 8.0)),
];

const CROSSINGS: [Kind; 5] = [
    ("All parallel", |scene| scene.swarm_of_faults(|_, _| 0.0)),
    ("30% at 45°", |scene| scene.swarm_of_faults(|fault, _| if fault < 12 { 45.0 } else { 0.0 })),
    ("Random strikes", |scene| scene.swarm_of_faults(|_, any_deg| any_deg)),
    ("30% at 75°", |scene| scene.swarm_of_faults(|fault, _| if fault < 12 { 75.0 } else { 0.0 })),
    ("10% at 90°", |scene| scene.swarm_of_faults(|fault, _| if fault < 4 { 90.0 } else { 0.0 })),
];

struct Trial {
    scene: Scene,
    found: Faults,
}

impl Args {
    pub(crate) fn run(self, output: &Output) -> Result<()> {
        let of_seeds = |what: &str| format!("{what}, in {} seeds", self.seeds);

        let mut table =
            Table::new(&["Six faults", "Firm", "All six within 5°", "Median Rand index", "Least"]);
        for kind in NETWORKS {
            let trials = trials(kind, self.seeds, false)?;
            let indices: Vec<f64> = trials.iter().map(Trial::rand_index).collect();
            table.push([
                kind.0.into(),
                count(&trials, Trial::is_firm),
                count(&trials, |trial| trial.worst_segment_deg() <= 5.0),
                format!("{:.2}", median(&indices).unwrap_or(f64::NAN)),
                format!("{:.2}", indices.into_iter().fold(1.0, f64::min)),
            ]);
        }
        output.table("faults-networks", &of_seeds("Networks"), &table)?;

        let mut table = Table::new(&[
            "One fault",
            "Firm",
            "Tentative",
            "Median error (°)",
            "Error within the uncertainty",
        ]);
        for kind in SINGLE_FAULTS {
            let trials = trials(kind, self.seeds, false)?;
            let errors_deg: Vec<f64> = trials.iter().filter_map(Trial::error_deg).collect();
            table.push([
                kind.0.into(),
                count(&trials, Trial::is_firm),
                count(&trials, Trial::is_tentative),
                median(&errors_deg).map_or_else(String::new, |degrees| format!("{degrees:.1}")),
                count(&trials, |trial| {
                    trial.error_deg().is_some_and(|deg| deg <= trial.found.sets[0].uncertainty_deg)
                }),
            ]);
        }
        output.table("faults-single", &of_seeds("Single faults"), &table)?;

        let mut table =
            Table::new(&["A curved fault", "One surface", "Median share of events within 5°", "Least"]);
        for kind in CURVED_FAULTS {
            let trials = trials(kind, self.seeds, false)?;
            let shares = Vec::from_iter(trials.iter().map(Trial::share_within_5_deg));
            table.push([
                kind.0.into(),
                count(&trials, |trial| trial.found.surfaces.len() == 1),
                format!("{:.2}", median(&shares).unwrap_or(f64::NAN)),
                format!("{:.2}", shares.into_iter().fold(1.0, f64::min)),
            ]);
        }
        output.table("faults-curved", &of_seeds("Curved faults"), &table)?;

        let mut table = Table::new(&["No faults", "Firm", "Tentative"]);
        for kind in NO_FAULTS {
            let trials = trials(kind, self.seeds, false)?;
            table.push([kind.0.into(), count(&trials, Trial::is_firm), count(&trials, Trial::is_tentative)]);
        }
        output.table("faults-false-alarms", &of_seeds("False alarms"), &table)?;

        let mut table = Table::new(&["Forty faults", "Called orthogonal"]);
        for kind in CROSSINGS {
            table.push([
                kind.0.into(),
                count(&trials(kind, self.seeds, true)?, |trial| trial.found.orthogonal),
            ]);
        }
        output.table("faults-orthogonality", &of_seeds("Orthogonal structure from epicentres"), &table)
    }
}

fn trials((name, make): Kind, seeds: usize, epicentral: bool) -> Result<Vec<Trial>> {
    let mut settings = FaultSettings::default();
    settings.epicentral = epicentral;
    for_seeds(name, seeds, |seed: Seed| {
        let scene = make(Scene::new(seed));
        Ok(Trial { found: settings.find(Locations::new(&scene.points), seed.child(1))?, scene })
    })
}

fn count(trials: &[Trial], holds: impl Fn(&Trial) -> bool) -> String {
    trials.iter().filter(|trial| holds(trial)).count().to_string()
}

impl Trial {
    fn is_firm(&self) -> bool {
        self.found.confidence == Confidence::Firm
    }

    fn is_tentative(&self) -> bool {
        self.found.confidence == Confidence::Tentative
    }

    fn error_deg(&self) -> Option<f64> {
        Some(self.found.sets.first()?.attitude.angle_to_deg(*self.scene.faults.first()?))
    }

    /// The share of a curved fault's events at which their surface is within 5° of it.
    fn share_within_5_deg(&self) -> f64 {
        let is_right = |(event, &truth): (usize, &_)| {
            f64::from(
                self.found.surface_attitude_at(event).is_some_and(|found| found.angle_to_deg(truth) <= 5.0),
            )
        };
        mean(self.scene.attitudes.iter().enumerate().map(is_right)).unwrap_or(0.0)
    }

    /// The true fault and the segment of each event that lies on a fault.
    fn labels(&self) -> impl Iterator<Item = (usize, Option<usize>)> {
        let labels = self.scene.labels.iter().enumerate();
        labels.filter_map(|(event, &fault)| Some((fault?, self.found.segment_of(event))))
    }

    /// The greatest angle from a fault to the segment that holds most of its events, or 90° if it has none.
    fn worst_segment_deg(&self) -> f64 {
        let counts = tally(self.labels());
        let error_deg = |(fault, truth): (usize, &_)| {
            let own = counts.iter().filter(|(labels, _)| labels.0 == fault);
            let (_, id) = own.map(|(labels, count)| (count, labels.1)).max()?;
            Some(self.found.segments[id? - 1].attitude.angle_to_deg(*truth))
        };
        self.scene.faults.iter().enumerate().map(|fault| error_deg(fault).unwrap_or(90.0)).fold(0.0, f64::max)
    }

    /// Hubert and Arabie's adjusted Rand index. Events on no segment count as one more group.
    fn rand_index(&self) -> f64 {
        let together = pairs_alike(self.labels());
        let in_truth = pairs_alike(self.labels().map(|labels| labels.0));
        let as_found = pairs_alike(self.labels().map(|labels| labels.1));
        let by_chance = in_truth * as_found / pairs_alike(self.labels().map(|_| ()));
        (together - by_chance) / ((in_truth + as_found) / 2.0 - by_chance)
    }
}

fn tally<T: Hash + Eq>(labels: impl Iterator<Item = T>) -> HashMap<T, usize> {
    let mut counts = HashMap::new();
    labels.for_each(|label| *counts.entry(label).or_default() += 1);
    counts
}

fn pairs_alike<T: Hash + Eq>(labels: impl Iterator<Item = T>) -> f64 {
    tally(labels).into_values().map(|count| count * (count - 1) / 2).sum::<usize>() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn networks_of_six_faults_are_recovered() {
        for kind in NETWORKS {
            for trial in trials(kind, 2, false).unwrap() {
                let (worst_deg, index) = (trial.worst_segment_deg(), trial.rand_index());
                assert!(
                    trial.is_firm() && worst_deg <= 5.0 && index >= 0.8,
                    "{}: {worst_deg}, {index}",
                    kind.0
                );
            }
        }
    }

    #[test]
    fn a_listric_or_bent_fault_is_one_surface() {
        for kind in CURVED_FAULTS {
            for trial in trials(kind, 2, false).unwrap() {
                let (surfaces, share) = (trial.found.surfaces.len(), trial.share_within_5_deg());
                assert!(surfaces == 1 && share >= 0.9, "{}: {surfaces}, {share}", kind.0);
            }
        }
    }

    #[test]
    fn clusters_layers_and_lines_are_not_firm() {
        for kind in NO_FAULTS {
            assert!(!trials(kind, 2, false).unwrap().iter().any(Trial::is_firm), "{}", kind.0);
        }
    }

    #[test]
    fn only_faults_at_about_a_right_angle_are_orthogonal() {
        let is_orthogonal = |kind: usize| trials(CROSSINGS[kind], 1, true).unwrap()[0].found.orthogonal;
        assert_eq!([0, 1, 3].map(is_orthogonal), [false, false, true]);
    }
}
