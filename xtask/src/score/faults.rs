//! `seismetry faults`, with no flags, against others' planes, slabs, mapped faults and mechanisms.

mod model;
mod steadiness;

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use seismetry::catalogue::{Catalogue, Selection};
use seismetry::faults::{Attitude, Surface};
use seismetry::numeric::mean;
use seismetry::spatial::{LatLon, Point};
use seismetry::{Analysis, Checked, FaultAnalysis, FaultFindings, Sample};

use self::model::Model;
use crate::data::{self, Data};
use crate::output::Output;
use crate::table::Table;

const SLABS: [(&str, &str); 8] = [
    ("Alaska", "alu_ER_fui"),
    ("Nicaragua", "cam_ER_ni3"),
    ("Costa Rica", "cam_ER_pro"),
    ("Hindu Kush", "hin_ER_tip"),
    ("Japan", "kur_ER_kit"),
    ("Maule", "sam_ER_mau"),
    ("Solomons", "sol_ER_hicks"),
    ("Vanuatu", "van_ER_bai"),
];
/// An event is scored if it is this near to a node of Slab2, or to the centre of a triangle of the fault model.
const SLAB_REACH_KM: f64 = 25.0;
const FAULT_REACH_KM: f64 = 2.0;
/// A mapped fault is scored if it is the nearest to so many such events.
const LEAST_EVENTS: usize = 300;

type Found = Checked<FaultFindings>;

pub(super) fn run(data: &Data, output: &Output) -> Result<()> {
    output.table("faults-planes", "Published planes", &planes(data)?)?;
    output.table("faults-turkey", "The two ruptures of Turkey in 2023", &turkey(data)?)?;
    output.table("faults-slabs", "Slab2", &slabs(data)?)?;
    let south = data::read(&[data.own("south-hypocentres.csv.gz", "the SCEDC")?])?;
    output.table("faults-california", "Southern California", &california(data, &south)?)?;
    output.table("faults-steadiness", "Steadiness", &steadiness::table(data, &south)?)
}

fn world(data: &Data, name: &str) -> Result<PathBuf> {
    data.own(&format!("world/{name}"), "its producer, whom docs/methods/faults.md names")
}

fn find(catalogue: &Catalogue) -> Result<Found> {
    Ok(FaultAnalysis::default().run(&Sample::new(catalogue, &Selection::default(), None)?)?)
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

fn planes(data: &Data) -> Result<Table> {
    let mut table = Table::new(&["Catalogue", "Published", "First set", "Angle", "Confidence"]);
    for line in std::fs::read_to_string(world(data, "planes.tsv")?)?.lines().skip(1) {
        let [file, planes, ..] = Vec::from_iter(line.split('\t'))[..] else { continue };
        let found = find(&data::read(&[world(data, file)?])?)?;
        let first = found.faults.sets.first().map(|set| set.attitude);
        // A plane with no dip is a mapped trace. A set with none counts as upright, and not as right.
        let angle_deg = |plane: &str| {
            let (strike, dip) = plane.split_once('/')?;
            let published = Attitude::plane(strike.parse().ok()?, dip.parse().unwrap_or(90.0));
            Some(if dip == "-" {
                first?.strike_angle_deg(published)
            } else {
                first?.normal().angle_deg(published.normal())
            })
        };
        let least_deg = planes.split(' ').filter_map(angle_deg).reduce(f64::min);
        table.push([
            file.split('.').next().unwrap_or(file).into(),
            planes.replace("/-", "").replace(' ', ", "),
            first.map(|set| set.to_string()).unwrap_or_default(),
            least_deg.map(|deg| format!("{deg:.0}°")).unwrap_or_default(),
            found.faults.confidence.to_string(),
        ]);
    }
    Ok(table)
}

/// The ruptures are taken to be every surface of 20 km or more.
fn turkey(data: &Data) -> Result<Table> {
    const LONG_KM: f64 = 20.0;
    const NEAR_KM: f64 = 10.0;
    let found = find(&data::read(&[world(data, "turkey-2023.ctlg.gz")?])?)?;
    let map = found.projection.context("the catalogue is on the globe")?;
    let mapped = seismetry::read_overlay(world(data, "turkey-mapped-faults.geojson")?)?;
    let on_map = |line: &Vec<[f64; 2]>| {
        Vec::from_iter(
            line.iter().filter_map(|&[east, north]| Some(map.project(LatLon::new(north, east).ok()?))),
        )
    };
    let mapped = Vec::from_iter(mapped.iter().flat_map(|line| steps(on_map(line))).map(|(point, _)| point));
    let long = Vec::from_iter(found.faults.surfaces.iter().filter(|surface| surface.length_km >= LONG_KM));
    let trace = |surface: &&Surface| steps(surface.trace.iter().map(|point| point.on_map()).collect());
    let traces = Vec::from_iter(long.iter().flat_map(trace));
    let is_near = |step: &&(Point, f64)| mapped.iter().any(|point| point.distance_km(step.0) <= NEAR_KM);
    let near_km: f64 = traces.iter().filter(is_near).map(|step| step.1).sum();

    let mut table = Table::new(&[
        "Surfaces",
        "Of 20 km or more",
        "Their lengths (km)",
        "Their events",
        "Their traces within 10 km of a mapped fault",
    ]);
    table.push([
        found.faults.surfaces.len().to_string(),
        long.len().to_string(),
        Vec::from_iter(long.iter().map(|surface| format!("{:.0}", surface.length_km))).join(", "),
        percent(long.iter().map(|surface| surface.events).sum::<usize>() as f64 / found.events as f64),
        percent(near_km / traces.iter().map(|step| step.1).sum::<f64>()),
    ]);
    Ok(table)
}

/// The middles and lengths of steps of at most half a kilometre along a line.
fn steps(line: Vec<Point>) -> Vec<(Point, f64)> {
    let along = |ends: &[Point]| {
        let (from, to, length_km) = (ends[0], ends[1], ends[0].distance_km(ends[1]));
        let count = (2.0 * length_km).ceil();
        let at = move |share: f64| {
            Point::new(from.x_km + share * (to.x_km - from.x_km), from.y_km + share * (to.y_km - from.y_km))
        };
        (0..count as u32).map(move |step| (at((f64::from(step) + 0.5) / count), length_km / count))
    };
    line.windows(2).flat_map(along).collect()
}

fn slabs(data: &Data) -> Result<Table> {
    let model = Model::read(&world(data, "slab2-0.1deg.csv.gz")?)?;
    let mut table = Table::new(&["Slab", "Events near it", "On a surface", "Within 20°", "Confidence"]);
    let mut scores = Vec::new();
    for (name, file) in SLABS {
        let catalogue = data::read(&[world(data, &format!("slabs/{file}.csv.gz"))?])?;
        let found = find(&catalogue)?;
        let near = model.compare(&catalogue, &found, SLAB_REACH_KM);
        let share = |holds: fn(Option<bool>) -> bool| {
            near.iter().filter(|event| holds(event.agrees)).count() as f64 / near.len() as f64
        };
        let score = share(|agrees| agrees == Some(true));
        table.push([
            name.into(),
            near.len().to_string(),
            percent(share(|agrees| agrees.is_some())),
            percent(score),
            found.faults.confidence.to_string(),
        ]);
        scores.push(score);
    }
    table.push([
        "Mean".into(),
        String::new(),
        String::new(),
        percent(mean(scores).unwrap_or(f64::NAN)),
        String::new(),
    ]);
    Ok(table)
}

fn california(data: &Data, south: &Catalogue) -> Result<Table> {
    let model = Model::read(&world(data, "cfm7-south-triangles.csv.gz")?)?;
    let mut analysis = FaultAnalysis::default();
    analysis.mechanisms = Some(data.own("south-mechanisms.csv.gz", "the SCEDC")?);
    let found = analysis.run(&Sample::new(south, &Selection::default(), None)?)?;
    let against_model = |catalogue: &Catalogue, found: &Found| {
        let near = model.compare(catalogue, found, FAULT_REACH_KM);
        let mut of_faults: HashMap<usize, [usize; 2]> = HashMap::new();
        for event in &near {
            let [all, agreeing] = of_faults.entry(event.structure).or_default();
            (*all, *agreeing) = (*all + 1, *agreeing + usize::from(event.agrees == Some(true)));
        }
        of_faults.retain(|_, [all, _]| *all * south.len() >= LEAST_EVENTS * catalogue.len());
        let precision = mean(near.iter().filter_map(|event| event.agrees.map(f64::from))).unwrap_or(f64::NAN);
        let held = of_faults.values().filter(|[all, agreeing]| 2 * agreeing >= *all).count();
        [percent(precision), format!("{held} of {}", of_faults.len())]
    };
    let whole = against_model(south, &found);
    let thinned = steadiness::thinned(south)
        .map(|part| Ok(against_model(&part, &find(&part)?)))
        .collect::<Result<Vec<_>>>()?;
    let of_thinned =
        |score: usize| Vec::from_iter(thinned.iter().map(|scores| scores[score].clone())).join(", ");

    let angles = found.mechanisms.context("no mechanism was matched")?;
    let mut table = Table::new(&["Score", "Result", "Beside it"]);
    for row in [
        [
            "Events on a surface that agree with the fault model".into(),
            whole[0].clone(),
            format!("Without a tenth of the events: {}", of_thinned(0)),
        ],
        [
            "Its faults of which half the events agree".into(),
            whole[1].clone(),
            format!("Without a tenth of the events: {}", of_thinned(1)),
        ],
        [
            format!("To the nearer nodal plane, for {} events", angles.events),
            format!("{:.1}°", angles.median_angle_deg),
            format!(
                "One plane, {}: {:.1}°. Shuffled: {:.1}°",
                angles.constant_plane, angles.constant_median_angle_deg, angles.shuffled_median_angle_deg
            ),
        ],
        [
            "The same for the most planar quarter".into(),
            format!("{:.1}°", angles.planar_quarter_median_angle_deg),
            format!("Shuffled: {:.1}°", angles.planar_quarter_shuffled_median_angle_deg),
        ],
    ] {
        table.push(row);
    }
    Ok(table)
}
