//! How far apart uniform epicentres lie in an area.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use rayon::prelude::*;
use seismetry_numeric::GaussLegendre;
use seismetry_spatial::{EARTH_RADIUS_KM, GeoPolygon, LatLon, LocalProjection, Point, Window, chord_km};

/// The law of the distance between two uniform points of an area.
pub(super) struct Footprint {
    area_km2: f64,
    is_curved: bool,
    /// Distances from 0 up, each with the share of the pairs within it that the boundary spares.
    spared: Vec<(f64, f64)>,
}

const DISTANCES_PER_OCTAVE: f64 = 16.0;
/// Below this share of an area's width, the loss of pairs is linear in the distance.
const LINEAR_BELOW: f64 = 1.0 / 128.0;
const PROBES: usize = 8192;
const MOST_PROBE_TRIES: u32 = 1 << 22;

impl Footprint {
    pub(super) fn of_globe() -> Self {
        Self { area_km2: 4.0 * PI * EARTH_RADIUS_KM.powi(2), is_curved: true, spared: vec![(0.0, 1.0)] }
    }

    pub(super) fn of_window(window: &Window) -> Self {
        let (frame, area_km2) = (window.frame(), window.area_km2());
        let diameter_km = frame.length_km.hypot(frame.width_km);
        let flat = Self { area_km2, is_curved: false, spared: Vec::new() };
        flat.tabulate(diameter_km, |km| share_of_circle_inside(window, km))
    }

    /// Steps from evenly spread places of the region in evenly spread directions, and sees how
    /// many steps stay inside.
    pub(super) fn of_region(region: &GeoPolygon) -> Self {
        let (longitudes, latitudes) = (region.longitudes(), region.latitudes());
        let [south, north] = [latitudes.low, latitudes.high].map(|degrees| degrees.to_radians().sin());
        let probe = |index: u32| {
            // Powers of the root of x⁴ = x + 1 fill a cube more evenly than random numbers do.
            let [u, v, w] =
                [1, 2, 3].map(|n| (f64::from(index) / 1.220_744_084_605_759_6_f64.powi(n)).fract());
            let latitude = (south + v * (north - south)).asin().to_degrees();
            let place = LatLon::new(latitude, (longitudes.low + u * longitudes.width()) % 360.0).ok()?;
            region.contains(place).then(|| (LocalProjection::new(place), TAU * w))
        };
        let probes: Vec<_> = (1..MOST_PROBE_TRIES).filter_map(probe).take(PROBES).collect();
        let share_inside = |km: f64| {
            // On an azimuthal equal-area map, the distance from the centre is the chord.
            let step_km = chord_km(km);
            let ends = probes.iter().filter_map(|(map, azimuth)| {
                // Turning the directions with the distance lets their errors cancel in the integral.
                let (east, north) = (azimuth + km).sin_cos();
                map.unproject(Point::new(step_km * east, step_km * north))
            });
            ends.filter(|&end| region.contains(end)).count().max(1) as f64 / probes.len().max(1) as f64
        };
        Self { area_km2: region.area_km2(), ..Self::of_globe() }.tabulate(PI * EARTH_RADIUS_KM, share_inside)
    }

    /// The probability that two uniform points are at most `km` apart.
    pub(super) fn share_within(&self, km: f64) -> f64 {
        let after = self.spared.partition_point(|&(node_km, _)| node_km <= km);
        let spared = match (self.spared[after - 1], self.spared.get(after)) {
            ((near_km, near), Some(&(far_km, far))) => {
                near + (far - near) * (km - near_km) / (far_km - near_km)
            }
            _ if after > 1 => return 1.0,
            ((_, all), None) => all,
        };
        (spared * self.disc_km2(km) / self.area_km2).min(1.0)
    }

    /// The distance at which the boundary first spares less than `share` of the pairs.
    pub(super) fn distance_sparing_km(&self, share: f64) -> Option<f64> {
        self.spared.iter().find(|&&(_, spared)| spared < share).map(|&(km, _)| km)
    }

    fn disc_km2(&self, km: f64) -> f64 {
        PI * if self.is_curved { chord_km(km) } else { km }.powi(2)
    }

    /// Integrates the share of each circle that lies inside, by the trapezoid rule.
    fn tabulate(mut self, diameter_km: f64, inside: impl Fn(f64) -> f64 + Sync) -> Self {
        let width_km = self.area_km2 / diameter_km;
        let steps = (DISTANCES_PER_OCTAVE * (diameter_km / (LINEAR_BELOW * width_km)).log2()).ceil() as u32;
        let distance_km = |step: u32| diameter_km * (-f64::from(steps - step) / DISTANCES_PER_OCTAVE).exp2();
        let circles: Vec<(f64, f64)> =
            (0..=steps).into_par_iter().map(distance_km).map(|km| (km, inside(km))).collect();
        let circumference =
            |km: f64| if self.is_curved { (km / EARTH_RADIUS_KM).sin() * EARTH_RADIUS_KM } else { km };
        // Over the first disc the loss is linear in the distance, and so averages 2/3 of the rim's.
        let (first_km, first) = circles[0];
        let mut whole = first_km * circumference(first_km) / 2.0;
        let mut kept = whole * (1.0 + 2.0 * first) / 3.0;
        self.spared = vec![(0.0, 1.0), (first_km, kept / whole)];
        for (&(near_km, near), &(far_km, far)) in circles.iter().zip(&circles[1..]) {
            let [inner, outer] = [near_km, far_km].map(|km| circumference(km) * (far_km - near_km) / 2.0);
            whole += inner + outer;
            kept += inner * near + outer * far;
            self.spared.push((far_km, kept / whole));
        }
        self
    }
}

/// The share of a circle that lies in the window, on average over centres in the window.
pub(super) fn share_of_circle_inside(window: &Window, radius_km: f64) -> f64 {
    let axis = window.frame().azimuth_deg.to_radians();
    let overlap_km2 = |azimuth: f64| window.overlap_km2(radius_km * azimuth.sin(), radius_km * azimuth.cos());
    // The cube crowds directions near the long axis, where a narrow window has all its long pairs.
    let either_side = |u: f64| {
        let turn = FRAC_PI_2 * u.powi(3);
        3.0 * u * u * overlap_km2(axis + turn).midpoint(overlap_km2(axis - turn))
    };
    GaussLegendre::new(64).integrate(0.0, 1.0, either_side) / window.area_km2()
}
