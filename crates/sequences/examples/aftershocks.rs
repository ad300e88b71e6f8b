//! Describes an aftershock sequence whose first hours are incomplete.
//!
//! The sequence is made up: p is 1.1, c is 0.01 days, and the rupture of 30 by 4 km runs east.
#![expect(clippy::print_stdout, reason = "an example shows its result")]

use std::error::Error;

use seismetry_sequences::SequenceSettings;
use seismetry_sequences::clusters::{Event, Events};
use seismetry_sequences::numeric::Seed;
use seismetry_sequences::spatial::{Point, Window};

const P: f64 = 1.1;
const C_DAYS: f64 = 0.01;

fn main() -> Result<(), Box<dyn Error>> {
    let found = SequenceSettings::default().describe(&Events::new(catalogue()?)?)?;
    println!("Kind: {} ({})", found.kind, found.confidence);
    found.evidence.iter().for_each(|clause| println!("  {clause}"));
    println!("Aftershocks: {} in {:.0} days", found.aftershocks.events, found.aftershocks.days);

    let decay = found.omori.ok_or("the rate does not decay")?;
    println!("Omori-Utsu law, from M {:.1}:", decay.mc);
    println!("  p = {:.2} ± {:.2}", decay.p, decay.p_error);
    println!("  c = {:.3} ± {:.3} days", decay.c_days, decay.c_days_error);
    println!("  K = {:.0} ± {:.0}", decay.k, decay.k_error);
    println!("  {:.1} events a day after a month", decay.rate(30.0));

    let zone = found.zone.ok_or("the events are too few for a zone")?;
    println!("Zone of 95% of the events: {:.1} by {:.1} km", zone.length_km, zone.width_km);
    if let Some(azimuth_deg) = zone.azimuth_deg {
        println!("  along {azimuth_deg:.0}°");
    }
    Ok(())
}

/// An M 6.5, and what a network sees of its 5,000 aftershocks from M 2 in 100 days.
fn catalogue() -> Result<Vec<Event>, Box<dyn Error>> {
    let rupture = Window::from_box(-5.0, 25.0, -2.0, 2.0)?;
    let unit_square = Window::from_box(0.0, 1.0, 0.0, 1.0)?;
    let mut stream = Seed::new(1).stream(0);
    let [from, to] = [0.0, 100.0].map(|days| (days + C_DAYS).powf(1.0 - P));

    let mut events = vec![Event::new(0.0, Point::new(0.0, 0.0), 6.5)];
    for _ in 0..5000 {
        // Two random numbers, for the quantiles of the Omori-Utsu and the Gutenberg-Richter law.
        let Point { x_km: of_time, y_km: of_mag } = unit_square.sample(&mut stream);
        let days = (from + (to - from) * of_time).powf(1.0 / (1.0 - P)) - C_DAYS;
        let mag = (2.0 - (1.0 - of_mag).log10()).min(5.5);
        // Small events are lost in the coda of the mainshock.
        if mag >= 2.0 - 0.75 * days.log10() {
            events.push(Event::new(days, rupture.sample(&mut stream), mag));
        }
    }
    Ok(events)
}
