//! Tables 1 and 2, and the ETAS fits behind them.

use anyhow::Result;
use seismetry::nonextensive::{Indices, SurfaceFit, Sweep};
use seismetry::numeric::{Interval, mean};

use super::{LEVELS, Period};
use crate::fixture;
use crate::output::Output;
use crate::table::Table;

pub(super) fn write(long: &Period, recent: &Period, output: &Output) -> Result<()> {
    let names = Vec::from_iter(long.etas.fit.model.named().into_iter().map(|(name, _)| name));
    let mut fits = Table::new(&[&["From", "Targets", "Sources"][..], &names, &["Σφ"]].concat());
    for Period { first_year, etas, .. } in [long, recent] {
        let values = etas.fit.model.named().into_iter().map(|(_, value)| format!("{value:.4}"));
        let counts = [first_year.to_string(), etas.events.to_string(), etas.source_events.to_string()];
        fits.push(
            counts.into_iter().chain(values).chain([format!("{:.0}", etas.fit.expected_background_events)]),
        );
    }
    output.table("etas", "ETAS fits of SCSR", &fits)?;

    let mut counts = Table::new(&["Area", "From", "M ≥", "Full", "φ ≥ 0.7", "φ ≥ 0.8", "φ ≥ 0.9"]);
    for row in published("nonextensive-table1.csv")? {
        let period = if row[1] == long.first_year.to_string() { long } else { recent };
        let mut cells = row[..3].to_vec();
        for ((level, _), published) in LEVELS.iter().zip(&row[3..]) {
            cells.push(format!("{} ({published})", period.case(&row[0], level)?.events));
        }
        counts.push(cells);
    }
    output.table("table1", "Table 1: events, with the published number in brackets", &counts)?;

    let mut indices = Table::new(&[
        "Level",
        "Area",
        "Fits that pass the gates",
        "q_T over time bins",
        "q_T",
        "Mean q_T",
        "q_T, Δd < 100 km",
        "q_T, Δd > 100 km",
        "q_M",
        "Mean q_M",
        "b_q",
        "Mean b_q",
        "q_M by Δd",
        "b_q by Δd",
    ]);
    for row in published("nonextensive-table2.csv")? {
        let (passing, computed) =
            recent.case(&row[1], &row[0])?.sweep.as_ref().map(summarise).unwrap_or_default();
        let or_dash = |text: &str| if text.is_empty() { "-".to_owned() } else { text.to_owned() };
        let cells = computed
            .iter()
            .zip(&row[2..])
            .map(|(ours, theirs)| format!("{} ({})", or_dash(ours), or_dash(theirs)));
        indices.push(row[..2].iter().cloned().chain(passing).chain(cells));
    }
    let heading = "Table 2: indices from 1980, whatever their R², with the published in brackets";
    output.table("table2", heading, &indices)
}

pub(super) fn published(file: &str) -> Result<Vec<Vec<String>>> {
    Ok(csv::Reader::from_path(fixture("published").join(file))?.deserialize().collect::<Result<_, _>>()?)
}

/// How many thresholds pass the gates, the range of q_T over them and their time bins, and then
/// the cells in the order of the published table.
fn summarise(sweep: &Sweep) -> ([String; 2], [String; 10]) {
    type Index = fn(&SurfaceFit) -> f64;
    let [q_t, q_m, b_q]: [Index; 3] =
        [|fit| fit.times.q_t, |fit| fit.magnitudes.q_m, |fit| fit.magnitudes.b_q];
    let thresholds: Vec<&Indices> = sweep.by_magnitude.iter().map(|threshold| &threshold.indices).collect();
    let groups = |from_km: f64, to_km: f64| -> Vec<&Indices> {
        let within =
            sweep.by_distance.iter().filter(|g| from_km <= g.distance_km.low && g.distance_km.high <= to_km);
        within.map(|group| &group.indices).filter(|fit| fit.events >= 500).collect()
    };
    let range =
        |fits: &[&Indices], index: Index| match Interval::spanning(fits.iter().map(|fit| index(&fit.fit))) {
            None => String::new(),
            Some(range) if fits.len() == 1 => format!("{:.2}", range.low),
            Some(range) => format!("{:.2}-{:.2}", range.low, range.high),
        };
    let average = |index: Index| {
        mean(thresholds.iter().map(|fit| index(&fit.fit)))
            .map_or_else(String::new, |mean| format!("{mean:.2}"))
    };
    let (near, far, all) = (groups(0.0, 100.0), groups(100.0, f64::MAX), groups(0.0, f64::MAX));
    let passing =
        format!("{} of {}", thresholds.iter().filter(|fit| fit.passes_gates).count(), thresholds.len());
    let cells = [
        range(&thresholds, q_t),
        average(q_t),
        range(&near, q_t),
        range(&far, q_t),
        range(&thresholds, q_m),
        average(q_m),
        range(&thresholds, b_q),
        average(b_q),
        range(&all, q_m),
        range(&all, b_q),
    ];
    let over_bins =
        Interval::spanning(thresholds.iter().flat_map(|fit| <[f64; 2]>::from(fit.q_t_over_time_bins)));
    (
        [passing, over_bins.map_or_else(String::new, |range| format!("{:.2}-{:.2}", range.low, range.high))],
        cells,
    )
}
