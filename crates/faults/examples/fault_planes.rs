//! Finds the faults of a cloud of hypocentres, and tells which nodal plane of a mechanism slipped.
//!
//! The hypocentres are made up: a fault that strikes north and dips 60°, an upright one that strikes east, and strays.
#![expect(clippy::print_stdout, reason = "an example shows its result")]

use std::error::Error;

use seismetry_faults::numeric::Seed;
use seismetry_faults::spatial::{Point3, Prism, Window};
use seismetry_faults::{FaultSettings, Locations, Mechanism};

fn main() -> Result<(), Box<dyn Error>> {
    let points = hypocentres()?;
    let faults = FaultSettings::default().find(Locations::new(&points), Seed::new(2))?;
    println!("{} hypocentres; the first set is {}", points.len(), faults.confidence);
    faults.doubts.iter().for_each(|doubt| println!("Doubt: {doubt}"));
    faults.warnings.iter().for_each(|warning| println!("Warning: {warning}"));
    for set in &faults.sets {
        let percent = 100.0 * set.on_segments;
        println!("Set {} ± {:.0}°, with {percent:.0}% of the events", set.attitude, set.uncertainty_deg);
    }
    for surface in &faults.surfaces {
        let (length_km, width_km) = (surface.length_km, surface.width_km.unwrap_or(0.0));
        println!(
            "Fault {}: {}, {length_km:.1} by {width_km:.1} km, {} events",
            surface.id, surface.attitude, surface.events
        );
    }

    // The first event's mechanism, as a catalogue might list it: by its auxiliary plane.
    let mechanism = Mechanism::new(185.0, 32.0, -85.0)?;
    let plane = faults.surface_attitude_at(0).ok_or("the first event lies on no fault")?;
    let misfit = mechanism.misfit(plane);
    let [first, second] = mechanism.nodal_planes;
    println!("\nThe first event has the nodal planes {first} and {second}.");
    println!("Plane {} slipped: it is {:.0}° from the fault there.", misfit.nodal_plane, misfit.angle_deg);
    Ok(())
}

fn hypocentres() -> Result<Vec<Point3>, Box<dyn Error>> {
    let (mut points, mut stream) = (Vec::new(), Seed::new(1).stream(0));
    // Each group fills a box from 3 to 11 km deep, which leans to the east.
    for (events, window, dip_deg) in [
        (900, Window::from_box(-0.15, 0.15, -10.0, 10.0)?, 60.0_f64),
        (400, Window::from_box(-10.0, 0.0, 1.9, 2.1)?, 90.0),
        (150, Window::from_box(-12.0, 12.0, -12.0, 12.0)?, 90.0),
    ] {
        let (prism, lean) = (Prism::new(window, 3.0, 11.0)?, dip_deg.to_radians().tan().recip());
        let leaning = |at: Point3| Point3::new(at.x_km + lean * at.depth_km, at.y_km, at.depth_km);
        points.extend((0..events).map(|_| leaning(prism.sample(&mut stream))));
    }
    Ok(points)
}
