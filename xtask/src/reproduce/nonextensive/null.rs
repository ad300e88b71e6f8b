//! The full null: simulate the fitted ETAS model, fit it again, decluster, and measure q_T.

use anyhow::{Context, Result};
use seismetry::catalogue::{Catalogue, Selection};
use seismetry::etas::EtasThinning;
use seismetry::figures::{Axis, Colour, Figure, Plot, Style};
use seismetry::nonextensive::NullRank;
use seismetry::numeric::{Interval, Seed, mean};
use seismetry::{Analysis, EtasFindings, Sample, TsallisAnalysis};

use super::figures::label;
use super::{Case, LEVELS, Period, SEED, at_level};
use crate::output::{Output, progress_bar};
use crate::table::Table;

pub(super) fn write(period: &Period, replicates: usize, output: &Output) -> Result<()> {
    let cases: Vec<&Case> = period.cases.iter().filter(|case| case.sweep.is_some()).collect();
    let observed = measure(&period.etas, &cases, SEED)?;
    let bar = progress_bar("Simulating and fitting ETAS", replicates);
    let (mut simulated, mut sizes) = (Vec::new(), Vec::new());
    for seed in (0..replicates as u64).map(|index| SEED.child(index)) {
        let etas = period.etas.replicate(&Default::default(), seed.child(0))?;
        simulated.push(measure(&etas, &cases, seed.child(1))?);
        sizes.push(etas.events as f64);
        bar.inc(1);
    }

    let mut table = Table::new(&[
        "Area",
        "Level",
        "Mean q_T",
        "Null: median (95%)",
        "Rank",
        "Rise",
        "Null: median (95%)",
        "Rank",
    ]);
    let mut plots = Vec::new();
    for area in cases.iter().filter(|case| case.level == LEVELS[0].0).map(|case| case.area.name()) {
        let ticks = (0..).zip(LEVELS).map(|(x, (level, _))| (f64::from(x), label(level)));
        let (mut nulls, mut real) = (Vec::new(), Vec::new());
        for (index, case) in cases.iter().enumerate().filter(|(_, case)| case.area.name() == area) {
            let rank = |part: usize| {
                NullRank::new(
                    observed[index]?[part],
                    simulated.iter().filter_map(|row| Some(row[index]?[part])).collect(),
                )
            };
            let Some((q_t, rise)) = rank(0).zip(rank(1)) else { continue };
            let x = LEVELS.iter().position(|level| level.0 == case.level).unwrap_or(0) as f64;
            nulls.extend(q_t.simulated.iter().map(|&value| (x - 0.1, value)));
            real.push((x + 0.1, q_t.observed));
            let rise = if x > 0.0 { cells(&rise) } else { Default::default() };
            table.push([area.into(), label(case.level)].into_iter().chain(cells(&q_t)).chain(rise));
        }
        plots.push(
            Plot::new(
                Axis::linear("").range(-0.5, 4.5).ticks(ticks),
                Axis::linear("Mean qᴛ over thresholds"),
            )
            .size(380.0, 250.0)
            .title(area)
            .markers(nulls, Style::new(Colour::GREY).hollow().label("Simulated ETAS"))
            .markers(real, Style::new(Colour::VERMILION).scale(1.4).label("Observed")),
        );
    }
    let Interval { low, high } = Interval::spanning(sizes).context("there are no replicates")?;
    let heading = format!(
        "The full null: {replicates} simulated ETAS catalogues of {low} to {high} events; rank 1 is highest"
    );
    output.table("null", &heading, &table)?;
    output.figure("null", &Figure::grid(2, plots).title("qᴛ beside the simulate-decluster-fit null"))
}

fn cells(rank: &NullRank) -> [String; 3] {
    [
        format!("{:.2}", rank.observed),
        format!("{:.2} ({:.2} to {:.2})", rank.median, rank.interval.low, rank.interval.high),
        format!("{} of {}", rank.rank, rank.simulated.len() + 1),
    ]
}

/// For each case, the mean q_T over its observed thresholds, and its rise above the full catalogue's
/// mean over the same ones. `None` if one of them cannot be fitted.
fn measure(etas: &EtasFindings, cases: &[&Case], seed: Seed) -> Result<Vec<Option<[f64; 2]>>> {
    let mut measures = Vec::new();
    let mut full: Vec<(&str, Vec<f64>)> = Vec::new();
    for case in cases {
        let thinning = LEVELS.iter().find(|level| level.0 == case.level).and_then(|level| level.1);
        let thinning = thinning
            .map(|rule| if let EtasThinning::Draw(_) = rule { EtasThinning::Draw(seed) } else { rule });
        let q_t = by_threshold(&at_level(etas, thinning)?, case);
        if thinning.is_none() {
            full.extend(q_t.clone().map(|q_t| (case.area.name(), q_t)));
        }
        let before = full.iter().find(|(area, _)| *area == case.area.name());
        measures.push(q_t.zip(before).and_then(|(q_t, (_, before))| {
            // All sweeps start at one threshold, and take the same steps.
            let rises = q_t.iter().zip(before).map(|(after, before)| after - before);
            Some([mean(q_t.iter().copied())?, mean(rises)?])
        }));
    }
    Ok(measures)
}

fn by_threshold(events: &Catalogue, case: &Case) -> Option<Vec<f64>> {
    let mut analysis = TsallisAnalysis::default();
    analysis.sweep.thresholds =
        case.sweep.as_ref()?.by_magnitude.iter().map(|threshold| threshold.min_mag).collect();
    // One empty distance group spares the fits by distance.
    (analysis.sweep.bootstrap, analysis.sweep.distance_edges_km) = (0, vec![1e5, 2e5]);
    let fits = analysis
        .estimate(&Sample::new(events, &Selection::default(), Some(&case.area)).ok()?)
        .ok()?
        .sweep
        .by_magnitude;
    (fits.len() == analysis.sweep.thresholds.len())
        .then(|| fits.iter().map(|fit| fit.indices.fit.times.q_t).collect())
}
