//! Other readings of the paper's method, tried in search of its rise of q_T after declustering.

use anyhow::{Context, Result};
use rayon::prelude::*;
use seismetry::catalogue::{Catalogue, Region};
use seismetry::etas::EtasForm;
use seismetry::nonextensive::{Event, Step, SurfaceSettings, SweepSettings, q_exp, steps_above};
use seismetry::numeric::{Interval, mean, minimise};

use super::tables::published;
use super::{Period, RECENT, SEED, fit_etas, selection, temporal};
use crate::output::Output;
use crate::table::Table;

const CUTS: [f64; 3] = [0.7, 0.8, 0.9];

/// Where the times between events are taken.
#[derive(Clone, Copy)]
enum Waits {
    /// Between the events that are kept and reach the threshold.
    Last,
    /// Between all events that reach the threshold, kept or not.
    BeforeDeclustering,
    /// Between the events that are kept, whatever their magnitude.
    BeforeThreshold,
}

/// How the surface is fitted.
#[derive(Clone, Copy)]
enum Fit {
    /// By the library, with this bin in time or else its own.
    Library(Option<f64>),
    /// By a plain search here, for the least sum of this power of the residuals.
    Plain(i32),
}

pub(super) fn write(events: &Catalogue, areas: &[Region], recent: &Period, output: &Output) -> Result<()> {
    let targets = recent.etas.targets();
    let (times, mags) = (targets.times()?, targets.magnitudes()?);
    let mut order = Vec::from_iter(0..targets.len());
    order.sort_by_key(|&index| times[index]);
    let event = |&index: &usize| Event {
        time_days: times[index].days_since(recent.etas.start),
        mag: mags[index],
        position_km: None,
    };
    let all = Vec::from_iter(order.iter().map(event));
    let in_order = |values: &[f64]| Vec::from_iter(order.iter().map(|&index| values[index]));
    let of_form = |form| -> Result<Vec<f64>> {
        Ok(in_order(&fit_etas(events, &selection(RECENT), &areas[0], form)?.fit.background_probabilities))
    };

    let rows = published("nonextensive-table1.csv")?;
    let counts_in = |area: &Region| -> Result<Vec<usize>> {
        let row = rows.iter().find(|row| row[0] == area.name() && row[1] == RECENT.0.to_string());
        // A count that the paper gives only as under 500 is left out.
        Ok(row.context("an area is not in Table 1")?[3..]
            .iter()
            .map_while(|count| count.parse().ok())
            .collect())
    };
    let counts = counts_in(&areas[0])?;
    let at_cuts = |phi: &[f64]| CUTS.map(|cut| Vec::from_iter(phi.iter().map(|&phi| phi >= cut)));
    let at_counts = |phi: &[f64]| {
        let mut falling = phi.to_vec();
        falling.sort_by(|a, b| b.total_cmp(a));
        [1, 2, 3].map(|level| Vec::from_iter(phi.iter().map(|&phi| phi >= falling[counts[level] - 1])))
    };

    let ours = in_order(&recent.etas.fit.background_probabilities);
    let in_time = temporal::background_probabilities(&all)?;
    let usual = Fit::Library(None);
    let readings = [
        ("Ours: Zhuang's ETAS, cut at φ", at_cuts(&ours), Waits::Last, usual),
        ("A plain fit of the same surface", at_cuts(&ours), Waits::Last, Fit::Plain(1)),
        ("The same by least squares", at_cuts(&ours), Waits::Last, Fit::Plain(2)),
        ("Time bins of 0.01 days", at_cuts(&ours), Waits::Last, Fit::Library(Some(0.01))),
        ("Time bins of 1 day", at_cuts(&ours), Waits::Last, Fit::Library(Some(1.0))),
        ("Δt taken before declustering", at_cuts(&ours), Waits::BeforeDeclustering, usual),
        ("Δt taken before the magnitude cut", at_cuts(&ours), Waits::BeforeThreshold, usual),
        ("Our φ, cut at the paper's counts", at_counts(&ours), Waits::Last, usual),
        ("The adaptive core of ETAS", at_cuts(&of_form(EtasForm::Core)?), Waits::Last, usual),
        ("ETAS in time alone, cut at the paper's counts", at_counts(&in_time), Waits::Last, usual),
    ];
    let mut table = Table::new(&["Reading", "φ ≥ 0.7", "φ ≥ 0.8", "φ ≥ 0.9"]);
    for (name, levels, waits, fit) in readings {
        let cell = |is_kept: &Vec<bool>| {
            let events = is_kept.iter().filter(|&&is_kept| is_kept).count();
            Ok(format!("{:.2} ({events})", mean_q_t(&all, is_kept, waits, fit)?))
        };
        table.push(
            [name.to_owned()].into_iter().chain(levels.par_iter().map(cell).collect::<Result<Vec<_>>>()?),
        );
    }
    let means = published("nonextensive-table2.csv")?;
    let means = means.iter().filter(|row| row[1] == areas[0].name() && row[0] != "full").map(|row| &row[3]);
    let cells = means.zip(&counts[1..]).map(|(mean, events)| format!("{mean} ({events})"));
    table.push(["Published".to_owned()].into_iter().chain(cells));
    output.table("readings", "Mean q_T of SCSR from 1980, and the events kept, by other readings", &table)?;

    let mut table = Table::new(&[
        "Area",
        "Kept at φ ≥ 0.7",
        "In the paper",
        "Sum of all our φ",
        "Events that the paper keeps",
    ]);
    for area in areas {
        let inside = area.indices_in(targets)?;
        let phi = || inside.iter().map(|&index| recent.etas.fit.background_probabilities[index]);
        let share = |kept: usize, of: usize| format!("{:.0}%", 100.0 * kept as f64 / of as f64);
        let counts = counts_in(area)?;
        table.push([
            area.name().to_owned(),
            share(phi().filter(|&phi| phi >= CUTS[0]).count(), inside.len()),
            share(counts[1], counts[0]),
            format!("{:.0}", phi().sum::<f64>()),
            counts[1].to_string(),
        ]);
    }
    output.table("kept", "Which events are kept, from 1980", &table)
}

/// The mean over the thresholds that the sweep takes for the events that are kept.
fn mean_q_t(all: &[Event], is_kept: &[bool], waits: Waits, fit: Fit) -> Result<f64> {
    let flagged = || all.iter().zip(is_kept);
    let kept = Vec::from_iter(flagged().filter(|(_, is_kept)| **is_kept).map(|(event, _)| *event));
    let mut settings = SweepSettings::default();
    settings.bootstrap = 0;
    let q_t = |min_mag: f64| {
        let reaches = |mag: f64| mag + 1e-6 >= min_mag;
        let steps = match waits {
            Waits::Last => steps_above(&kept, min_mag)?,
            Waits::BeforeDeclustering => {
                let ends = flagged().filter(|(event, _)| reaches(event.mag)).skip(1);
                let steps = steps_above(all, min_mag)?.into_iter().zip(ends);
                steps.filter(|(_, (_, is_kept))| **is_kept).map(|(step, _)| step).collect()
            }
            Waits::BeforeThreshold => {
                steps_above(&kept, RECENT.1)?.into_iter().filter(|step| reaches(step.mag)).collect()
            }
        };
        fit.q_t(&steps)
    };
    let thresholds = settings.sweep(&kept, SEED)?.by_magnitude;
    let values = thresholds.iter().map(|threshold| q_t(threshold.min_mag)).collect::<Result<Vec<_>>>()?;
    mean(values).context("no threshold leaves enough events")
}

impl Fit {
    fn q_t(self, steps: &[Step]) -> Result<f64> {
        let mut settings = SurfaceSettings::default();
        let power = match self {
            Self::Plain(power) => power,
            Self::Library(time_bin_days) => {
                settings.time_bin_days = time_bin_days;
                return Ok(settings.fit(steps)?.times.q_t);
            }
        };
        // Above completeness the law of magnitudes is a line: log N = a - b (M - least) + log exp_q(-Δt / Δt₀).
        let cells = settings.fit(steps)?.cells;
        let least_mag = cells.iter().map(|cell| cell.mag).fold(f64::INFINITY, f64::min);
        let misfit = |at: &[f64]| {
            let residuals = cells.iter().map(|cell| {
                let fitted =
                    at[0] - at[1] * (cell.mag - least_mag) + q_exp(-cell.days / at[3].exp(), at[2]).log10();
                ((cell.count as f64).log10() - fitted).abs().powi(power)
            });
            mean(residuals).unwrap_or(f64::NAN)
        };
        let mean_days = mean(steps.iter().map(|step| step.days)).context("there are no steps")?;
        let start = [(steps.len() as f64).log10(), 1.0, 1.3, mean_days.ln()];
        let bounds =
            [(0.0, 7.0), (0.2, 5.0), (1.0, 4.0), (-10.0, 10.0)].map(|(low, high)| Interval::new(low, high));
        Ok(minimise(misfit, &start, &bounds)?.point[2])
    }
}
