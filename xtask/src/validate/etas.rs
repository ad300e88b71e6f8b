//! How well the ETAS fit and the entropic indices recover simulated truth.

mod recovery;

use anyhow::{Context, Result};
use rand::RngExt;
use seismetry::etas::{
    BackgroundRate, EtasData, EtasEvent, EtasFitSettings, EtasForm, EtasSimulation, Triggering,
};
use seismetry::nonextensive::{Event, SurfaceSettings, SweepSettings, TimeLaw, q_log, steps_above};
use seismetry::numeric::{Interval, Seed, mean, median};
use seismetry::spatial::Window;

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
    Adaptive,
    Parameters,
    Tapered,
    Indices,
    Intervals,
}

const TRUTH: Triggering =
    Triggering { a: 0.3, c_days: 0.01, alpha: 1.2, p: 1.25, d_km2: 0.5, q: 1.8, gamma: 0.8 };

impl Args {
    pub(super) fn run(self, output: &Output) -> Result<()> {
        for part in if self.parts.is_empty() { clap::ValueEnum::value_variants() } else { &self.parts[..] } {
            match part {
                Part::Parameters => [5.56, 15.0].into_iter().try_for_each(|km| parameters(km, output))?,
                Part::Adaptive => recovery::run(EtasForm::Adaptive, "adaptive", 400, output)?,
                Part::Tapered => recovery::run(EtasForm::Tapered, "tapered", 200, output)?,
                Part::Indices => output.table(
                    "tsallis-recovery",
                    "Errors: mean ± standard deviation over 40 seeds",
                    &indices()?,
                )?,
                Part::Intervals => {
                    output.table("tsallis-coverage", "1,000 events, 60 seeds", &intervals()?)?
                }
            }
        }
        Ok(())
    }
}

/// The target is the middle of a larger and longer simulation, whose other events are sources.
fn parameters(min_bandwidth_km: f64, output: &Output) -> Result<()> {
    let mut settings = EtasFitSettings::default();
    settings.min_bandwidth_km = Some(min_bandwidth_km);
    let (outer, window) =
        (Window::from_box(-120.0, 120.0, -120.0, 120.0)?, Window::from_box(-100.0, 100.0, -100.0, 100.0)?);
    let mut simulation = EtasSimulation::new(
        TRUTH,
        BackgroundRate::Uniform { window: outer.clone(), events_per_day: 0.5 },
        3000.0,
    );
    (simulation.within, simulation.max_mag) = (Some(outer), 7.0);
    let fits = for_seeds("ETAS fits", 60, |seed| {
        let mut data =
            EtasData::new(Vec::new(), window.clone(), Interval::new(300.0, 3000.0), simulation.min_mag);
        let mut background = 0.0;
        for event in simulation.simulate(seed)?.events {
            let is_target = data.period_days.contains(event.time_days) && window.contains(event.point);
            background += f64::from(is_target && event.parent.is_none());
            let events = if is_target { &mut data.targets } else { &mut data.sources };
            events.push(EtasEvent { time_days: event.time_days, point: event.point, mag: event.mag });
        }
        Ok((settings.fit(&data)?, background))
    })?;

    let Triggering { a, c_days, alpha, p, d_km2, q, gamma } = TRUTH;
    let mut table =
        Table::new(&["Parameter", "Truth", "Estimates", "Mean standard error", "Truth within 1.96 errors"]);
    for (index, truth) in (1..).zip([a, c_days, alpha, p, d_km2, q, gamma]) {
        let values = Vec::from_iter(fits.iter().map(|(fit, _)| fit.model.named()[index].1));
        let errors =
            Vec::from_iter(fits.iter().map(|(fit, _)| fit.standard_errors[index].1.unwrap_or(f64::NAN)));
        table.push([
            fits[0].0.model.named()[index].0.into(),
            truth.to_string(),
            spread(&values, 4),
            format!("{:.4}", mean(errors.iter().copied()).unwrap_or(f64::NAN)),
            percent(values.iter().zip(&errors).map(|(value, error)| (value - truth).abs() < 1.96 * error)),
        ]);
    }
    let events =
        median(&Vec::from_iter(fits.iter().map(|(fit, _)| fit.background_probabilities.len() as f64)));
    let heading = format!(
        "ETAS: {} fits of about {:.0} targets, least bandwidth {min_bandwidth_km} km",
        fits.len(),
        events.unwrap_or(0.0)
    );
    output.table(&format!("etas-recovery-{min_bandwidth_km:.0}km"), &heading, &table)?;
    let ratios =
        Vec::from_iter(fits.iter().map(|(fit, background)| fit.expected_background_events / background));
    let text = format!(
        "Σφ over the true background: {}. Rejected at 5%: {} by rescaled times, {} by rescaled gaps.\n",
        spread(&ratios, 3),
        percent(fits.iter().map(|(fit, _)| fit.residuals.times.p_value < 0.05)),
        percent(fits.iter().map(|(fit, _)| fit.residuals.gaps.p_value < 0.05)),
    );
    output.markdown(&format!("etas-residuals-{min_bandwidth_km:.0}km"), &text)
}

fn indices() -> Result<Table> {
    let mut table =
        Table::new(&["Events", "q_T", "b", "q_T, surface", "q_T, likelihood", "b_q", "Both within 0.05"]);
    for count in [500, 5_000, 50_000] {
        for (q_t, b) in [(1.0, 1.0), (1.2, 0.8), (1.4, 1.2), (1.6, 1.0), (1.8, 1.0)] {
            let errors = for_seeds("Surfaces", 40, |seed| {
                let steps = steps_above(&events(count, q_t, b, seed), 3.0)?;
                let fit = SurfaceSettings::default().fit(&steps)?;
                let likely = TimeLaw::most_likely(&Vec::from_iter(steps.iter().map(|step| step.days)))?;
                Ok([fit.times.q_t - q_t, likely.q_t - q_t, fit.magnitudes.b_q - b])
            })?;
            let columns = [0, 1, 2].map(|i| spread(&Vec::from_iter(errors.iter().map(|row| row[i])), 3));
            let close = percent(errors.iter().map(|[q_t, _, b]| q_t.abs().max(b.abs()) < 0.05));
            table.push(
                [count.to_string(), format!("{q_t:.1}"), format!("{b:.1}")]
                    .into_iter()
                    .chain(columns)
                    .chain([close]),
            );
        }
    }
    Ok(table)
}

fn intervals() -> Result<Table> {
    let mut table =
        Table::new(&["q_T", "Interval holds q_T", "Interval holds b", "Above the Poisson threshold"]);
    let mut settings = SweepSettings::default();
    settings.thresholds = vec![3.0];
    for q_t in [1.0, 1.2, 1.6] {
        let outcomes = for_seeds("Intervals", 60, |seed| {
            let indices =
                settings.sweep(&events(1000, q_t, 1.0, seed), seed.child(0))?.by_magnitude.remove(0).indices;
            let (intervals, threshold) =
                indices.intervals.zip(indices.poisson_q_t).context("no replicate was fitted")?;
            Ok([intervals.q_t.contains(q_t), intervals.b_q.contains(1.0), indices.fit.times.q_t > threshold])
        })?;
        table.push(
            [format!("{q_t:.1}")]
                .into_iter()
                .chain([0, 1, 2].map(|i| percent(outcomes.iter().map(|row| row[i])))),
        );
    }
    Ok(table)
}

/// q-exponential times, and Gutenberg-Richter magnitudes from 3 in steps of 0.01.
fn events(count: usize, q_t: f64, b: f64, seed: Seed) -> Vec<Event> {
    let (mut stream, mut time_days) = (seed.stream(0), 0.0);
    let event = |_| {
        time_days -= q_log(1.0 - stream.random::<f64>(), q_t);
        let mag = (300.0 - 100.0 * (1.0 - stream.random::<f64>()).log10() / b).floor() / 100.0;
        Event { time_days, mag, position_km: None }
    };
    (0..count).map(event).collect()
}

fn spread(values: &[f64], decimals: usize) -> String {
    let centre = mean(values.iter().copied()).unwrap_or(f64::NAN);
    let variance =
        values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len() - 1) as f64;
    format!("{centre:.decimals$} ± {:.decimals$}", variance.sqrt())
}

fn percent(outcomes: impl Iterator<Item = bool>) -> String {
    format!("{:.0}%", 100.0 * mean(outcomes.map(f64::from)).unwrap_or(f64::NAN))
}
