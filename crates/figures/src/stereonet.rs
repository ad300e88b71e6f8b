//! Planes and their poles on the lower hemisphere, in Schmidt's equal-area projection on a disc of radius 1.
//!
//! Planes follow the right-hand rule.

use std::f64::consts::PI;

use seismetry_spatial::Vector;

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

/// The quadrants of a double couple, from the `normal` of a nodal plane and the `slip` on it, in east, north and down.
///
/// Gives whether the disc is compressional, and two polygons of the other kind to draw on it.
pub fn quadrants(normal: [f64; 3], slip: [f64; 3]) -> (bool, [Vec<Xy>; 2]) {
    const STEPS: i32 = 40;
    // The pair that does not hold the vertical meets the rim in one piece.
    let is_compressional = normal[2] * slip[2] > 0.0;
    let (normal, slip) = (Vector(normal), Vector(slip) * if is_compressional { -1.0 } else { 1.0 });
    let quadrant = |side: f64| {
        let edge = |(step, through): (i32, Vector)| {
            let (sin, cos) = (PI * f64::from(step) / f64::from(STEPS)).sin_cos();
            // A little way inside the quadrant, so that no edge runs through the zenith.
            let Vector([east, north, down]) =
                normal.cross(slip) * cos + (through * sin + (normal + slip) * 1e-4) * side;
            if down >= 0.0 {
                (project([east, north, down]), false)
            } else {
                ((east / east.hypot(north), north / east.hypot(north)), true)
            }
        };
        let round = (0..STEPS).map(|step| (step, normal)).chain((0..=STEPS).rev().map(|step| (step, slip)));
        let mut corners: Vec<Xy> = Vec::new();
        for ((x, y), is_on_rim) in round.map(edge) {
            if let Some(&(last_x, last_y)) = corners.last().filter(|&&(x, y)| is_on_rim && x.hypot(y) > 0.99)
            {
                let (from, turn) =
                    (last_y.atan2(last_x), (last_x * y - last_y * x).atan2(last_x * x + last_y * y));
                let steps = (turn.abs() / PI * f64::from(STEPS)) as i32;
                corners.extend(
                    (1..=steps)
                        .map(|step| (from + turn * f64::from(step) / f64::from(steps + 1)).sin_cos())
                        .map(|(y, x)| (x, y)),
                );
            }
            corners.push((x, y));
        }
        corners
    };
    (is_compressional, [1.0, -1.0].map(quadrant))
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
    fn quadrants_have_the_sign_of_the_first_motion() {
        let is_inside = |(x, y): Xy, corners: &Vec<Xy>| {
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            sides
                .filter(|(a, b)| (a.1 > y) != (b.1 > y) && x < a.0 + (y - a.1) / (b.1 - a.1) * (b.0 - a.0))
                .count()
                % 2
                == 1
        };
        let [east, north, down] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        // Strike-slip, dip-slip on an upright plane, a thrust, a normal fault and an oblique one.
        for (normal, slip) in [
            (east, north),
            (east, down),
            ([0.6, 0.0, -0.8], [-0.8, 0.0, -0.6]),
            ([0.6, 0.0, -0.8], [0.8, 0.0, 0.6]),
            ([0.6, 0.0, -0.8], [-0.48, 0.8, -0.36]),
        ] {
            let (is_compressional, others) = quadrants(normal, slip);
            let points = (0..400)
                .map(|index| (f64::from(index / 20) / 10.0 - 0.953, f64::from(index % 20) / 10.0 - 0.947));
            for point in points.filter(|(x, y)| x.hypot(*y) < 0.97) {
                let ray = Vector(unproject(point));
                let motion = ray.dot(Vector(normal)) * ray.dot(Vector(slip));
                let is_drawn_so = is_compressional != others.iter().any(|corners| is_inside(point, corners));
                assert!(
                    motion.abs() < 0.01 || is_drawn_so == (motion > 0.0),
                    "{normal:?} {slip:?} {point:?}"
                );
            }
        }
    }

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
