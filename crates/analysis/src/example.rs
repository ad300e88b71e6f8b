use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::{Poisson, StandardNormal};
use seismetry_catalogue::Catalogue;
use seismetry_numeric::{Seed, Stream};
use seismetry_spatial::{LatLon, LocalProjection, Point, Point3};

use crate::marks::{SIMULATED_DAYS, day, gutenberg_richter};

/// A simulated catalogue of several thousand events, to try things on. It is always the same.
///
/// A fault 44 km long strikes 140° and dips 70° to the south-west, eight short vertical faults
/// cross it at right angles, and some events lie off the faults. Events of magnitude 1 and above
/// (b = 1) trigger aftershocks in the plane of their fault, over the 20 years from 2000. The place,
/// in the open Atlantic, is arbitrary.
pub fn example_catalogue() -> Catalogue {
    let stream = &mut Seed::new(1).stream(0);
    let main = Fault::new(Point::default(), 140.0, 70.0, 44.0);
    let mut faults = vec![main; 40];
    faults.extend((0..8).map(|_| {
        let centre = main.step(main.centre, stream.random_range(-20.0..20.0), 0.0).on_map();
        let side_km = stream.random_range(-4.0..4.0);
        Fault::new(Point::new(centre.x_km + side_km, centre.y_km + side_km), 50.0, 90.0, 4.0)
    }));

    let mut quakes: Vec<Quake> = (0..4_000).map(|_| Quake::background(&faults, stream)).collect();
    let mut next = 0;
    while let Some(&parent) = quakes.get(next) {
        let expected = 0.11 * 10_f64.powf(0.8 * (parent.magnitude - LEAST_MAGNITUDE));
        for _ in 0..Poisson::new(expected).map_or(0, |law| stream.sample(law) as usize) {
            quakes.extend(parent.aftershock(stream));
        }
        next += 1;
    }
    quakes.sort_by(|a, b| a.days.total_cmp(&b.days));
    record(&quakes, stream).expect("the events are on the globe, and the columns are made to fit")
}

const LEAST_MAGNITUDE: f64 = 1.0;
const LOCATION_ERROR_KM: f64 = 0.05;

#[derive(Clone, Copy)]
struct Fault {
    centre: Point3,
    strike_rad: f64,
    dip_rad: f64,
    length_km: f64,
}

#[derive(Clone, Copy)]
struct Quake {
    days: f64,
    place: Point3,
    magnitude: f64,
    fault: Fault,
}

impl Fault {
    fn new(centre: Point, strike_deg: f64, dip_deg: f64, length_km: f64) -> Self {
        let (strike_rad, dip_rad) = (strike_deg.to_radians(), dip_deg.to_radians());
        Self { centre: centre.at_depth(8.0), strike_rad, dip_rad, length_km }
    }

    /// Moves from a place along the strike and down the dip.
    fn step(self, from: Point3, along_km: f64, down_km: f64) -> Point3 {
        let ((sin, cos), across_km) = (self.strike_rad.sin_cos(), down_km * self.dip_rad.cos());
        Point3::new(
            from.x_km + along_km * sin + across_km * cos,
            from.y_km + along_km * cos - across_km * sin,
            from.depth_km + down_km * self.dip_rad.sin(),
        )
    }
}

impl Quake {
    fn background(faults: &[Fault], stream: &mut Stream) -> Self {
        let fault = faults[stream.random_range(0..faults.len())];
        let along_km = fault.length_km * stream.random_range(-0.5..0.5);
        let mut place = fault.step(fault.centre, along_km, stream.random_range(-3.5..3.5));
        if stream.random_bool(0.2) {
            let beside = Fault { strike_rad: faults[0].strike_rad, dip_rad: 0.0, ..fault };
            let above_centre = Point::default().at_depth(place.depth_km);
            place =
                beside.step(above_centre, stream.random_range(-24.0..24.0), stream.random_range(-12.0..12.0));
        }
        let days = stream.random_range(0.0..SIMULATED_DAYS);
        Self { days, place, magnitude: gutenberg_richter(LEAST_MAGNITUDE, stream), fault }
    }

    /// An aftershock with Omori-Utsu decay, unless it falls outside the catalogue.
    fn aftershock(self, stream: &mut Stream) -> Option<Self> {
        let mut power_law = |exponent: f64| (1.0 - stream.random::<f64>()).powf(-1.0 / exponent) - 1.0;
        let days = self.days + 0.005 * power_law(0.2);
        let distance_km =
            0.05 * 10_f64.powf(0.35 * (self.magnitude - LEAST_MAGNITUDE)) * power_law(1.0).sqrt();
        let (sin, cos) = stream.random_range(0.0..TAU).sin_cos();
        let place = self.fault.step(self.place, distance_km * cos, distance_km * sin);
        let inside = days < SIMULATED_DAYS && distance_km < 5.0 && (1.0..15.0).contains(&place.depth_km);
        inside.then(|| Self { days, place, magnitude: gutenberg_richter(LEAST_MAGNITUDE, stream), ..self })
    }
}

/// The events as a network would list them: with location errors, and rounded.
fn record(quakes: &[Quake], stream: &mut Stream) -> Option<Catalogue> {
    let projection = LocalProjection::new(LatLon::new(30.0, -50.0).ok()?);
    let round = |value: f64, steps: f64| (value * steps).round() / steps;
    let mut blur = |km: f64| km + LOCATION_ERROR_KM * stream.sample::<f64, _>(StandardNormal);
    let places = quakes.iter().map(|quake| {
        let place = projection.unproject(Point::new(blur(quake.place.x_km), blur(quake.place.y_km)))?;
        LatLon::new(round(place.latitude(), 1e5), round(place.longitude(), 1e5)).ok()
    });
    let events = Catalogue::geographic(places.collect::<Option<_>>()?);
    let depths_km = quakes.iter().map(|quake| round(blur(quake.place.depth_km), 1e3)).collect();
    let events = events.with_times(quakes.iter().map(|quake| day(quake.days)).collect()).ok()?;
    let events = events.with_depths_km(depths_km).ok()?;
    let events = events.with_magnitudes(quakes.iter().map(|quake| quake.magnitude).collect()).ok()?;
    events.with_ids((1..=quakes.len()).map(|number| format!("simulated-{number}"))).ok()
}
