//! The estimators against closed forms, plain twins and simulations with known truth.

mod assessment;
mod estimators;
mod properties;
mod variation;

use std::f64::consts::LN_10;

use rand::RngExt;
use rand_distr::Exp1;
use seismetry_numeric::Stream;

/// Magnitudes with this b-value from the bin at `least` up, rounded to `width` unless it is 0.
fn simulate(stream: &mut Stream, events: usize, b: f64, least: f64, width: f64) -> Vec<f64> {
    let exact = (0..events).map(|_| least - width / 2.0 + stream.sample::<f64, _>(Exp1) / (b * LN_10));
    exact.map(|m| if width > 0.0 { (m / width).round() * width } else { m }).collect()
}

/// Complete from `mc` up. Each bin below it is detected half as often as the one above.
fn incomplete(stream: &mut Stream, events: usize, mc: f64) -> Vec<f64> {
    let all = simulate(stream, events, 1.0, mc - 1.0, 0.1);
    all.into_iter().filter(|m| stream.random::<f64>() < 0.5_f64.powf((mc - m) / 0.1)).collect()
}

/// The times and magnitudes seen of so many events with b = 1 from 1 up, and that number.
///
/// They come one to a unit of time, and each hides the smaller ones of the next two units.
fn with_blind_times(stream: &mut Stream, events: usize) -> (Vec<f64>, Vec<f64>, usize) {
    let magnitudes = simulate(stream, events, 1.0, 1.0, 0.1);
    let mut times: Vec<f64> = (0..events).map(|_| stream.random_range(0.0..events as f64)).collect();
    times.sort_by(f64::total_cmp);
    let is_seen = |&event: &usize| {
        let mut recent = (0..event).rev().take_while(|&earlier| times[event] - times[earlier] < 2.0);
        recent.all(|earlier| magnitudes[earlier] < magnitudes[event] + 0.05)
    };
    let (times, magnitudes) =
        (0..events).filter(is_seen).map(|event| (times[event], magnitudes[event])).unzip();
    (times, magnitudes, events)
}

/// With b = 1, and a threshold that falls from `mc` + 2 to `mc` as the logarithm of the first half of the count.
fn after_a_mainshock(stream: &mut Stream, events: usize, mc: f64) -> Vec<f64> {
    let threshold =
        |event: usize| mc + (0.75 * (events as f64 / 2.0 / (event + 1) as f64).log10()).clamp(0.0, 2.0);
    (0..events)
        .map(|event| (simulate(stream, 1, 1.0, threshold(event) - 0.05, 0.0)[0] * 10.0).round() / 10.0)
        .collect()
}
