//! What the paper's selection of well-located events gains, on simulations.
//!
//! For Fig. 8 to 10 it keeps the 41% of its events whose errors are under 0.1 km. Here a Lévy flight of known dimension
//! gets errors that differ from event to event, with the same share under 0.1 km.

use anyhow::Result;
use rand::RngExt;
use rand_distr::StandardNormal;
use rstar::RTree;
use seismetry::Sample;
use seismetry::catalogue::{Catalogue, Selection};
use seismetry::models::LevyFlight;
use seismetry::numeric::{Interval, Seed, median};
use seismetry::spatial::Point3;
use statrs::distribution::{ContinuousCDF, Normal};

use super::catalogues::{analyse, hypocentral};
use crate::output::Output;
use crate::table::Table;
use crate::validate::for_seeds;

const EVENTS: usize = 10_000;
const SEEDS: usize = 20;
const LIMIT_KM: f64 = 0.1;
const WELL_LOCATED_SHARE: f64 = 0.41;
/// The errors are log-normal with this spread, so that nine in ten lie between 0.02 and 0.7 km.
const LOG_SPREAD: f64 = 1.0;
const NEIGHBOURS: usize = 10;

pub(super) fn run(output: &Output) -> Result<()> {
    let header =
        ["δ", "The small errors fall", "True places", "All events", "Well located", "Their true places"];
    let mut table = Table::new(&header);
    for dimension in [1.0, 1.5] {
        for (name, follows_density) in [("at random", false), ("in dense clusters", true)] {
            let slopes = for_seeds("selection", SEEDS, |seed| slopes(dimension, follows_density, seed))?;
            let column = |column: usize| {
                let values = Vec::from_iter(slopes.iter().map(|slopes| slopes[column]));
                let Interval { low, high } = Interval::percentile(&values, 0.5)?;
                Some(format!("{:.2} ({low:.2}-{high:.2})", median(&values)?))
            };
            table.push([format!("{dimension:.1}"), name.into()].into_iter().chain((0..4).filter_map(column)));
        }
    }
    let heading = format!(
        "Selecting errors under 0.1 km: the raw dimension over 0.1-5 km, median (quartiles) of {SEEDS} seeds"
    );
    output.table("selection", &heading, &table)
}

/// The raw dimensions of one simulation, in the order of the table.
fn slopes(dimension: f64, follows_density: bool, seed: Seed) -> Result<[f64; 4]> {
    let mut flight = LevyFlight::default();
    flight.dimension = dimension;
    let truth = flight.simulate(EVENTS, seed.child(0))?;
    let stream = &mut seed.child(1).stream(0);

    // Waveform correlation locates best the events that have close neighbours.
    let position = |point: &Point3| [point.x_km, point.y_km, point.depth_km];
    let tree = RTree::bulk_load(truth.iter().map(position).collect());
    let mut keys = Vec::from_iter(truth.iter().enumerate().map(|(index, point)| {
        let reach = || Some(tree.nearest_neighbor_iter_with_distance_2(position(point)).nth(NEIGHBOURS)?.1);
        (follows_density.then(reach).flatten().unwrap_or_else(|| stream.random()), index)
    }));
    keys.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (normal, mut errors_km) = (Normal::standard(), vec![0.0; EVENTS]);
    for (rank, (_, index)) in keys.into_iter().enumerate() {
        let score =
            normal.inverse_cdf((rank as f64 + 0.5) / EVENTS as f64) - normal.inverse_cdf(WELL_LOCATED_SHARE);
        errors_km[index] = LIMIT_KM * (LOG_SPREAD * score).exp();
    }
    let located = Vec::from_iter(truth.iter().zip(&errors_km).map(|(point, km)| {
        let [x_km, y_km, depth_km] =
            position(point).map(|at| at + km * stream.sample::<f64, _>(StandardNormal));
        Point3::new(x_km, y_km, depth_km)
    }));

    let slope = |points: &[Point3], limit_km: Option<f64>| -> Result<f64> {
        let catalogue = Catalogue::planar(points.iter().map(|point| point.on_map()).collect())
            .with_depths_km(points.iter().map(|point| point.depth_km).collect())?
            .with_errors_km(errors_km.clone(), errors_km.clone())?;
        let mut selection = Selection::default();
        (selection.max_horizontal_error_km, selection.max_depth_error_km) = (limit_km, limit_km);
        let found =
            analyse(&Sample::new(&catalogue, &selection, None)?, Some((0.1, 5.0)), |it| it.bootstrap = 0)?;
        Ok(hypocentral(&found.correlation)?.dimension)
    };
    let well = Some(LIMIT_KM);
    Ok([slope(&truth, None)?, slope(&located, None)?, slope(&located, well)?, slope(&truth, well)?])
}
