//! Finds the families of a catalogue, and declusters it in four ways.
//!
//! The catalogue is made up, so that each method can be judged against the truth.
#![expect(clippy::print_stdout, reason = "an example shows its result")]

use std::error::Error;

use seismetry_clusters::numeric::Seed;
use seismetry_clusters::spatial::{Point, Prism, Window};
use seismetry_clusters::{ClusterSettings, Event, Events, GardnerKnopoff, Reasenberg, Thinning};

const BACKGROUND: usize = 2000;

fn main() -> Result<(), Box<dyn Error>> {
    let events = Events::new(catalogue()?)?;
    let settings = ClusterSettings::default();

    let forest = settings.find(events.clone())?;
    println!("{} events, {} families, η₀ = {:.1e}", events.len(), forest.families().len(), forest.eta0);
    for family in forest.families().iter().take(3) {
        let (mag, aftershocks) = (family.mag, family.regular.aftershock_count());
        let depth = family.topology.mean_leaf_depth;
        println!("  M {mag:.1} with {aftershocks} aftershocks, and a mean leaf depth of {depth:.1}");
    }

    println!("\n{:<20}{:>18}{:>18}", "Method", "Background kept", "Aftershocks kept");
    for (method, is_kept) in [
        ("Nearest neighbours", settings.link(&events)?.grouping(&events).is_background()),
        ("Gardner-Knopoff", GardnerKnopoff::default().decluster(&events)?.is_background()),
        ("Reasenberg", Reasenberg::default().decluster(&events)?.is_background()),
        ("Thinning", Thinning::default().decluster(&events, Seed::new(2))?.is_background),
    ] {
        let percent = |part: &[bool]| 100 * part.iter().filter(|&&kept| kept).count() / part.len();
        let (background, aftershocks) = is_kept.split_at(BACKGROUND);
        println!("{method:<20}{:>17}%{:>17}%", percent(background), percent(aftershocks));
    }
    Ok(())
}

/// Ten years of independent events from M 2 on a square of 300 km, and then their aftershocks.
fn catalogue() -> Result<Vec<Event>, Box<dyn Error>> {
    // A depth in the unit cube is a random number from 0 to 1.
    let cube = Prism::new(Window::from_box(0.0, 1.0, 0.0, 1.0)?, 0.0, 1.0)?;
    let mut stream = Seed::new(1).stream(0);
    let mut random = || cube.sample(&mut stream).depth_km;

    let (mut background, mut aftershocks) = (Vec::new(), Vec::new());
    for _ in 0..BACKGROUND {
        let (days, x_km, y_km) = (3652.5 * random(), 300.0 * random(), 300.0 * random());
        let mag = 2.0 - (1.0 - random()).log10();
        background.push(Event::new(days, Point::new(x_km, y_km), mag));

        let zone_km = 10_f64.powf(0.5 * mag - 1.8);
        for _ in 0..10_f64.powf(mag - 2.8) as usize {
            // Delays that are even in their logarithm follow Omori's law.
            let delay_days = 10_f64.powf(5.0 * random() - 3.0);
            let place = Point::new(x_km + zone_km * (random() - 0.5), y_km + zone_km * (random() - 0.5));
            let smaller = (2.0 - (1.0 - random()).log10()).min(mag - 0.1);
            aftershocks.push(Event::new(days + delay_days, place, smaller));
        }
    }
    Ok([background, aftershocks].concat())
}
