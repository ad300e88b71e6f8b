//! Measures the strike, dip, clustering and dimension of a fault zone from its hypocentres.
#![expect(clippy::print_stdout, reason = "the example shows its result")]

use std::error::Error;

use seismetry_second_order::numeric::Seed;
use seismetry_second_order::spatial::{Pattern, Pattern3, Prism, Vector, Window};
use seismetry_second_order::{
    DimensionSettings, DipSettings, Locations, Orientation, PairCorrelationSettings, RipleySettings,
};

fn main() -> Result<(), Box<dyn Error>> {
    let seed = Seed::new(1);
    let hypocentres = fault_zone(Orientation::new(70.0, 45.0), seed.child(0))?;
    let on_map = hypocentres.points().iter().map(|point| point.on_map()).collect();
    let epicentres = Pattern::new(on_map, hypocentres.prism().window().clone())?;
    println!("{} events on a fault that strikes 315° and dips 70° NE\n", epicentres.points().len());

    let correlation = PairCorrelationSettings::default().estimate(&epicentres)?;
    println!("The epicentres line up along {:.0}°.", correlation.dominant_azimuth_deg());

    let settings = RipleySettings::default();
    let envelope = settings.envelope(&settings.estimate(&epicentres)?, epicentres.window(), 19, seed)?;
    println!("Uniform epicentres are as clustered with p = {}, from 19 simulations.", envelope.p_value);

    for radius_km in [1.0, 2.0] {
        let dip = DipSettings::with_radius(radius_km).estimate_with_bootstrap(&hypocentres, 200, seed)?;
        let (plane, interval) = (dip.orientation, dip.dip_interval_deg.ok_or("there were no resamples")?);
        print!("At {radius_km} km the zone dips {:.1}° {}", plane.dip_deg, plane.side());
        println!(" (95%: {:.1}° to {:.1}°).", interval.low, interval.high);
        dip.warnings.iter().for_each(|warning| println!("  Take care: {warning}."));
    }

    let found = DimensionSettings::default().estimate(&Locations::below_map(&hypocentres)?, seed)?;
    for (kind, estimate) in found.estimates() {
        let (dimension, km) = (estimate.corrected_dimension, estimate.fit_range_km);
        println!("From {:.2} to {:.2} km the {kind} dimension is {dimension:.2}.", km.low, km.high);
    }
    found.warnings.iter().for_each(|warning| println!("  Take care: {warning}."));
    Ok(())
}

/// Hypocentres in a slab 30 km long, 16 km wide and 200 m thick. Put your own in their place.
fn fault_zone(plane: Orientation, seed: Seed) -> Result<Pattern3, Box<dyn Error>> {
    let slab = Prism::new(Window::from_box(-15.0, 15.0, -8.0, 8.0)?, -0.1, 0.1)?;
    let (normal, strike) = (plane.normal(), plane.normal().strike());
    let centre = Vector([0.0, 0.0, -10.0]);
    let level = Pattern3::uniform(3000, slab, &mut seed.stream(0));
    let tilted = level.points().iter().map(|point| {
        (centre + strike * point.x_km + normal.cross(strike) * point.y_km + normal * point.depth_km)
            .to_point()
    });
    let volume = Prism::new(Window::from_box(-15.0, 15.0, -15.0, 15.0)?, 0.0, 20.0)?;
    Ok(Pattern3::new(tilted.collect(), volume)?)
}
