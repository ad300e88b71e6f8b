//! Finds the b-value of aftershocks, of which the small ones were missed at first.
#![expect(clippy::print_stdout, reason = "the example shows its result")]

use seismetry_magnitudes::GutenbergRichter;
use seismetry_magnitudes::numeric::Seed;
use seismetry_magnitudes::rand::RngExt;

fn main() -> Result<(), seismetry_magnitudes::Error> {
    let (days, magnitudes) = aftershocks(Seed::new(1));
    println!("{} aftershocks were recorded, and their true b is 1.\n", magnitudes.len());

    let settings = GutenbergRichter::default();
    for period in settings.history(&magnitudes, &days, magnitudes.len() / 5)? {
        let mc = period.mc.map_or("unknown".to_owned(), |mc| format!("{mc:.1}"));
        println!("From day {:6.2} to {:6.2}, Mc is {mc}.", period.start, period.end);
    }

    let fit = settings.estimate(&magnitudes)?;
    println!("\nOver the whole sequence Mc is {}, and the classic b is {}.", fit.mc, fit.b);
    let assessment = fit.assess(&magnitudes, true, None)?;
    if let Some(quoted) = assessment.preferred_b {
        println!("Quote {} ({}).", quoted.b, quoted.estimator);
    }
    println!("{}", assessment.reason);
    Ok(())
}

/// The days and magnitudes that a network records in the 100 days after an M 7. Put your own in their place.
fn aftershocks(seed: Seed) -> (Vec<f64>, Vec<f64>) {
    const EVENTS: u32 = 50_000;
    let mut stream = seed.stream(0);
    let event = |rank: u32| {
        // By Omori's law with p = 1, events are evenly spread in the logarithm of time.
        let day = 10_f64.powf(-2.0 + 4.0 * f64::from(rank) / f64::from(EVENTS));
        let magnitude = 1.45 - stream.random::<f64>().log10();
        (day, (10.0 * magnitude).round() / 10.0)
    };
    // Completeness recovers as Helmstetter et al. (2006) found in California.
    (0..EVENTS).map(event).filter(|&(day, magnitude)| magnitude >= 7.0 - 4.5 - 0.75 * day.log10()).unzip()
}
