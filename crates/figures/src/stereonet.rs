//! Planes and their poles on the lower hemisphere, in Schmidt's equal-area projection on a disc of radius 1.
//!
//! Planes follow the right-hand rule.

use crate::plot::Xy;
use crate::{Colour, ColourScale, Plot};

/// East, north and down.
type Direction = [f64; 3];

const RINGS: usize = 30;
const SECTORS: usize = 120;
/// Poles are first counted in square cells, so that smoothing costs the same for any number.
const BINS_ACROSS: usize = 80;

/// An empty net, with rings through the poles of planes that dip 30° and 60°.
pub fn net() -> Plot {
    Plot::polar(1.0, [30.0, 60.0].map(|dip_deg| (pole(90.0, dip_deg).1, format!("{dip_deg}°"))))
}

/// Where the pole of a plane lies: opposite its dip direction, and on the rim if it is vertical.
pub fn pole(strike_deg: f64, dip_deg: f64) -> Xy {
    let (sin_strike, cos_strike) = strike_deg.to_radians().sin_cos();
    let (sin_dip, cos_dip) = dip_deg.to_radians().sin_cos();
    project([-cos_strike * sin_dip, sin_strike * sin_dip, cos_dip])
}

/// The trace of a plane, from its strike down through its dip direction to the opposite rim.
pub fn great_circle(strike_deg: f64, dip_deg: f64) -> Vec<Xy> {
    let (east, north) = strike_deg.to_radians().sin_cos();
    let (sin_dip, cos_dip) = dip_deg.to_radians().sin_cos();
    let line = |rake_deg: i32| {
        let (down_dip, along) = f64::from(rake_deg).to_radians().sin_cos();
        let level = down_dip * cos_dip;
        project([along * east + level * north, along * north - level * east, down_dip * sin_dip])
    };
    (0..=180).step_by(3).map(line).collect()
}

/// A net shaded by the density of the poles of planes `(strike_deg, dip_deg)`, as a multiple of uniform.
///
/// Each pole is spread by the kernel k·exp(k(|cos θ| − 1)), whose mean over the hemisphere is 1, and
/// which carries a steep plane's pole over to the opposite rim.
pub fn pole_density(planes: impl IntoIterator<Item = (f64, f64)>) -> Plot {
    let mut bins = vec![(0.0, (0.0, 0.0)); BINS_ACROSS * BINS_ACROSS];
    let bin = |at: f64| (((at + 1.0) / 2.0 * BINS_ACROSS as f64) as usize).min(BINS_ACROSS - 1);
    let poles = planes.into_iter().map(|(strike, dip)| pole(strike, dip));
    for (x, y) in poles.filter(|(x, y)| (x + y).is_finite()) {
        let (count, sum) = &mut bins[bin(y) * BINS_ACROSS + bin(x)];
        (*count, *sum) = (*count + 1.0, (sum.0 + x, sum.1 + y));
    }
    let filled = bins.into_iter().filter(|bin| bin.0 > 0.0);
    let poles: Vec<(f64, Direction)> = filled.map(|(n, (x, y))| (n, unproject((x / n, y / n)))).collect();
    let total: f64 = poles.iter().map(|pole| pole.0).sum();
    // About 6° wide for many poles, and wider for a few, which would otherwise each make a peak.
    let concentration = (total / 4.0).clamp(20.0, 100.0);
    let density = |at: Xy| {
        let [x, y, z] = unproject(at);
        let exponents =
            poles.iter().map(|(n, p)| (n, concentration * ((x * p[0] + y * p[1] + z * p[2]).abs() - 1.0)));
        let sum: f64 = exponents.filter(|term| term.1 > -8.0).map(|(n, exponent)| n * exponent.exp()).sum();
        concentration * sum / total
    };
    let at = |ring: f64, sector: f64| {
        let (east, north) = (std::f64::consts::TAU * sector / SECTORS as f64).sin_cos();
        (east * ring / RINGS as f64, north * ring / RINGS as f64)
    };
    let cell = |cell: usize| {
        let (ring, sector) = ((cell / SECTORS) as f64, (cell % SECTORS) as f64);
        let corners =
            [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|(out, on)| at(ring + out, sector + on));
        (corners, density(at(ring + 0.5, sector + 0.5)))
    };
    let mut cells: Vec<_> = (0..RINGS * SECTORS).map(cell).collect();
    let peak = cells.iter().map(|cell| cell.1).fold(2.0, f64::max);
    let shades = [Colour::WHITE, Colour::SKY, Colour::BLUE.towards(Colour::BLACK, 0.3)];
    let scale = ColourScale::linear("Poles, times uniform", 0.0, peak).shades(shades);
    cells.retain(|cell| scale.level(cell.1) > 0);
    net().cells(cells, &scale).colour_bar(&scale)
}

fn project([east, north, down]: Direction) -> Xy {
    let scale = 1.0_f64.copysign(down) / (1.0 + down.abs()).sqrt();
    (scale * east, scale * north)
}

fn unproject((x, y): Xy) -> Direction {
    let down = 1.0 - x * x - y * y;
    let scale = (1.0 + down).sqrt();
    [scale * x, scale * y, down]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_that_dips_east_has_its_pole_in_the_west_and_square_to_its_trace() {
        // Half the hemisphere's area lies within 60° of its axis.
        let (x, y) = pole(0.0, 60.0);
        assert!((x + 0.5_f64.sqrt()).abs() < 1e-12 && y.abs() < 1e-12);
        assert!(great_circle(0.0, 60.0)[30].0 > 0.3);
        let normal = unproject(pole(125.0, 40.0));
        for line in great_circle(125.0, 40.0).into_iter().map(unproject) {
            assert!((0..3).map(|i| line[i] * normal[i]).sum::<f64>().abs() < 1e-12);
        }
    }
}
