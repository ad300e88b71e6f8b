//! Asks, above each threshold of magnitude, whether events are more bunched in time than chance would have them.
#![expect(clippy::print_stdout, reason = "the example shows its result")]

use seismetry_nonextensive::numeric::Seed;
use seismetry_nonextensive::rand::RngExt;
use seismetry_nonextensive::{Event, SweepSettings, q_log};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut settings = SweepSettings::default();
    settings.thresholds = vec![3.0, 3.3, 3.6, 3.9, 4.2];
    let sweep = settings.sweep(&catalogue(Seed::new(1)), Seed::new(2))?;

    // Thinning brings a renewal process nearer to Poisson, so q_T falls as the threshold rises.
    println!("From M  Events   b_q   q_T  95% interval  By chance  Bunched");
    for threshold in &sweep.by_magnitude {
        let (min_mag, indices) = (threshold.min_mag, &threshold.indices);
        let (b_q, q_t) = (indices.fit.magnitudes.b_q, indices.fit.times.q_t);
        let (intervals, by_chance) =
            indices.intervals.zip(indices.poisson_q_t).ok_or("no replicate fitted")?;
        let verdict = if q_t > by_chance { "yes" } else { "no" };
        print!("{min_mag:6.1}  {:6}  {b_q:.2}  {q_t:.2}", indices.events);
        println!("  {:.2} to {:.2}  {by_chance:9.2}  {verdict}", intervals.q_t.low, intervals.q_t.high);
    }
    sweep.warnings.iter().for_each(|warning| println!("Take care: {warning}."));
    Ok(())
}

/// Events whose waits have q_T = 1.4, and whose magnitudes have b = 1. Put your own in their place.
fn catalogue(seed: Seed) -> Vec<Event> {
    let (mut stream, mut time_days) = (seed.stream(0), 0.0);
    let event = |_| {
        time_days -= 0.5 * q_log(stream.random(), 1.4);
        Event { time_days, mag: 3.0 - stream.random::<f64>().log10(), position_km: None }
    };
    (0..10_000).map(event).collect()
}
