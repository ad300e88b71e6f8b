//! Zaliapin & Ben-Zion (2013) in southern California.

mod tables;

use std::fs;

use anyhow::{Context, Result};
use seismetry::catalogue::{Selection, Source, Time};
use seismetry::clusters::{Cluster, ClusterSettings, Event, Events, FamilyType, Forest, Threshold};
use seismetry::etas::Error;
use seismetry::figures::report::Block;
use seismetry::figures::{Axis, Figure};
use seismetry::numeric::Seed;
use seismetry::{Analysis, ClusterAnalysis, Findings, Sample, plots};
use serde_json::Value;

use self::tables::Published;
use crate::data::{self, Data};
use crate::fixture;
use crate::output::Output;
use crate::table::Table;

const RECONSTRUCTION: &str = "south-relocated-m2.csv.gz";
const OF_RECONSTRUCTION: &str = "\
These tables are from `south-relocated-m2.csv.gz`. It is a reconstruction of the paper's catalogue, and not that catalogue:
the relocated epicentres of Hauksson, Yang & Shearer, matched in time order to the routine catalogue for their times and
magnitudes.";
const OF_ROUTINE: &str = "\
These tables are from the routine catalogue, as the data folder has no `south-relocated-m2.csv.gz`. The paper used
relocated events.";

pub(super) fn run(data: &Data, output: &Output) -> Result<()> {
    let mut analysis = ClusterAnalysis::default();
    analysis.clusters.eta0 = Threshold::Fixed(1e-5);
    // The paper has the cold regions first.
    let mut groups: Value = serde_json::from_slice(&fs::read(fixture("regions/hot-cold-5.geojson"))?)?;
    groups["features"]
        .as_array_mut()
        .into_iter()
        .for_each(|all| all.sort_by_key(|region| region["properties"]["group"] != "cold"));
    let mut context = seismetry::Context::default();
    context.held.insert("groups".into(), Source::bytes("groups", groups.to_string()));
    analysis.groups = Some("groups".into());
    (analysis.family, analysis.null_replicates) = (vec![1, 2, 3], 19);
    match data
        .own("heat-flow.csv", "the IHFC Global Heat Flow Database, as longitude,latitude,heat_flow_mw_m2")
    {
        Ok(path) => analysis.covariate = Some(path),
        Err(error) => eprintln!("warning: heat flow is left out: {error}"),
    }
    let mut selection = Selection::default();
    selection.min_mag = Some(2.0);
    (selection.start, selection.end) = (Time::from_date(1981, 1, 1), Time::from_date(2011, 7, 1));
    let (catalogue, source) = match data.find(RECONSTRUCTION) {
        Some(path) => (data::read(&[path])?, OF_RECONSTRUCTION),
        None => (data.catalogue("scsn/")?, OF_ROUTINE),
    };
    output.markdown("catalogue", &format!("## The catalogue\n\n{source}\n"))?;
    let found = analysis.estimate(&Sample::new(&catalogue, &selection, None)?.with_context(context))?;
    let published = Published::read()?;

    output.table("counts", "Counts", &tables::counts(&found.forest, &published)?)?;
    output.table("largest", "The three largest families", &tables::largest(&found, &published)?)?;
    output.table(
        "table1",
        "Table 1: cold and hot regions, computed (published)",
        &tables::table1(&found)?,
    )?;
    output.table(
        "table2",
        "Table 2: ⟨d⟩ in other selections, computed (published)",
        &tables::table2(&found)?,
    )?;
    output.table("types", "Supplement C: the two types", &tables::types(&found, &published)?)?;
    let (table, simulated) = etas_comparison(&published)?;
    output.table("etas", "The ETAS model of section D, from magnitude 3, seed 1", &table)?;

    if let Some(null) = &found.null
        && let [Block::Table(header, rows), _] = null.describe()
    {
        let mut table = Table::new(&Vec::from_iter(header.iter().map(String::as_str)));
        rows.into_iter().for_each(|row| table.push(row));
        output.table("null", "An ETAS model fitted to the catalogue, as by `clusters --null 19`", &table)?;
    }

    for (name, figure) in found.figures() {
        let name = match name.as_str() {
            "smoothed-maps" => "fig9",
            "groups" => "fig10",
            other => other,
        };
        output.figure(name, &figure)?;
    }
    depth_figures(&found.forest, &simulated, output)
}

/// The paper gives no largest magnitude, so the table tries several. The forest is that of the first row.
fn etas_comparison(published: &Published) -> Result<(Table, Forest)> {
    let header = [
        "Largest magnitude",
        "Branching ratio",
        "Events",
        "log₁₀ η₀",
        "Families",
        "Swarm-like",
        "Greatest ⟨d⟩",
    ];
    let (mut table, mut first) = (Table::new(&header), None);
    let (events, swarms) = (published.value("ETAS: events")?, published.value("ETAS: swarm-like families")?);
    for max_mag in [6.5, 7.0, 7.5, 8.0] {
        let mut simulation = crate::validate::clusters::southern_california();
        (simulation.max_mag, simulation.most_events) = (max_mag, 1_000_000);
        let model = |ratio: f64| [format!("{max_mag:.1}"), format!("{ratio:.2}")].into_iter();
        let simulated = match simulation.simulate(Seed::new(1)) {
            Err(Error::Runaway { branching_ratio, limit }) => {
                table.push(
                    model(branching_ratio).chain([format!("over {limit}")]).chain(vec![String::new(); 4]),
                );
                continue;
            }
            outcome => outcome?,
        };
        for eta0 in [Threshold::Fixed(1e-5), Threshold::Auto] {
            let mut settings = ClusterSettings::default();
            // The paper compares mainshocks from magnitude 4, which is 1 above the least here.
            (settings.eta0, settings.delta) = (eta0, 1.0);
            let forest = settings.find(Events::new(
                simulated.events.iter().map(|event| Event::new(event.time_days, event.point, event.mag)),
            )?)?;
            let shapes = || forest.families().iter().map(|family| family.topology);
            table.push(model(simulated.branching_ratio).chain([
                forest.events().len().to_string(),
                format!("{:.2}{}", forest.eta0.log10(), if eta0 == Threshold::Auto { " (auto)" } else { "" }),
                shapes().count().to_string(),
                shapes().filter(|shape| shape.family_type() == FamilyType::SwarmLike).count().to_string(),
                format!("{:.1}", shapes().map(|shape| shape.mean_leaf_depth).fold(0.0, f64::max)),
            ]));
            first.get_or_insert(forest);
        }
    }
    table.push(["Published", "", events, "", "", swarms, "under 5"].map(String::from));
    Ok((table, first.context("every simulation ran away")?))
}

fn depth_figures(observed: &Forest, simulated: &Forest, output: &Output) -> Result<()> {
    let size = |family: &Cluster| family.topology.size as f64;
    let leaves = |family: &Cluster| family.topology.leaves as f64;
    let all = || observed.families().iter();
    let medium = || all().filter(|family| family.mag < 7.0 && family.topology.size >= 10);
    let (by_size, by_leaves) = (|| Axis::log("Family size N"), || Axis::log("Number of leaves"));
    output.figure(
        "fig4",
        &Figure::grid(
            2,
            [
                plots::depth_against(by_size(), size, all(), None).title("All families"),
                plots::depth_against(by_size(), size, medium(), None).title("m < 7 and N ≥ 10"),
                plots::depth_against(by_leaves(), leaves, all(), None),
                plots::depth_against(by_leaves(), leaves, medium(), None),
            ],
        ),
    )?;

    output.figure("fig5-6", &plots::null_figure(observed.families(), &[simulated.families().to_vec()]))
}
