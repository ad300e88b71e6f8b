//! Fits the ETAS model to ten simulated years, declusters them, scores the model on two more, and forecasts a month.
#![expect(clippy::print_stdout, reason = "an example shows its result")]

use std::error::Error;

use seismetry_etas::numeric::{Interval, Seed};
use seismetry_etas::spatial::Window;
use seismetry_etas::{
    ActiveSequence, Counts, EtasData, EtasEvent, EtasFitSettings, EtasSimulation, EtasThinning,
    ForecastSettings, TaperedParameters,
};

const MIN_MAG: f64 = 3.0;
const FITTED_DAYS: f64 = 3650.0;
const ALL_DAYS: f64 = 4380.0;

fn main() -> Result<(), Box<dyn Error>> {
    let truth = TaperedParameters::new([-5.0, -2.3, 1.8, -2.0, 0.0, 2.0, 0.0, 1.0, 0.7]);
    let window = Window::from_box(0.0, 200.0, 0.0, 200.0)?;
    let simulated = EtasSimulation::tapered(&truth, window.clone(), ALL_DAYS)?.simulate(Seed::new(1))?;
    let events = Vec::from_iter(simulated.events.into_iter().map(EtasEvent::from));
    let (early, late) = events.split_at(events.partition_point(|event| event.time_days < FITTED_DAYS));
    let data_of = |events: &[EtasEvent], from_days, to_days| {
        EtasData::new(events.to_vec(), window.clone(), Interval::new(from_days, to_days), MIN_MAG)
    };

    let (settings, fitted) = (EtasFitSettings::default(), data_of(early, 0.0, FITTED_DAYS));
    let fit = settings.fit(&fitted)?;
    println!("{:<10}{:>7}{:>10}{:>7}", "Parameter", "Truth", "Estimate", "Error");
    for ((name, value, error), (_, known)) in fit.estimates().into_iter().zip(truth.named()) {
        println!("{name:<10}{known:>7.2}{value:>10.2}{:>7.2}", error.unwrap_or(f64::NAN));
    }
    fit.warnings.iter().for_each(|warning| println!("Warning: {warning}"));
    let kept = EtasThinning::Draw(Seed::new(2)).apply(&fit)?.into_iter().filter(|&is_kept| is_kept).count();
    println!("\nBranching ratio {:.2}; {kept} of {} events are background", fit.branching_ratio, early.len());

    let mut later = data_of(late, FITTED_DAYS, ALL_DAYS);
    later.sources = early.to_vec();
    let scores = settings.score(&fit.model, fitted.targets_per_day(), &later)?;
    let gain = scores.temporal + scores.spatial - scores.poisson_temporal - scores.poisson_spatial;
    println!("Gain in log-likelihood over Poisson: {gain:.2} for each of {} later events", scores.events);

    let past = data_of(&events, 0.0, ALL_DAYS);
    let mut forecast = ForecastSettings::default();
    forecast.days = 30.0;
    forecast.sequence = ActiveSequence::find(&events, past.period_days, MIN_MAG, Some(&window));
    let forecaster = forecast.prepare(&past, Seed::new(3))?;
    let none_yet = Counts::new(&forecaster, &[forecast.days], &[3.0, 4.0, 5.0, 6.0]);
    let mut counts = none_yet.clone();
    forecaster.simulate(2000, |_, future| none_yet.count(future), |counted| counts.add(&counted));
    println!("\nThe next 30 days:");
    for count in counts.forecasts() {
        let (Interval { low, high }, percent) = (count.interval, 100.0 * count.probability);
        println!("  M ≥ {}: {low} to {high} events, and a {percent:.0}% chance of any", count.min_mag);
    }
    Ok(())
}
