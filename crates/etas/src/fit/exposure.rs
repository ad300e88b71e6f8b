//! How much of each event's kernels lies in the target window and period.
//!
//! The mass of a radial kernel in a polygon is the integral, round the boundary, of its mass within
//! the distance r over the angle swept. That is a smooth function of ln r², so each event's share
//! of the angle is spread once over an even grid in ln r². After that, the cost of a mass does not
//! depend on the corners of the window.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::LazyLock;

use seismetry_numeric::GaussLegendre;
use seismetry_spatial::Point;

use super::background::REACH;
use super::moments::{Coordinates, GAMMA, LN_D, Q};

/// The spacing of the grid in ln r².
const SPACING: f64 = 0.25;
/// Grid points in the Lagrange interpolation.
const STENCIL: usize = 6;
/// Boundary nearer than this encloses no mass to speak of.
const NEAREST_KM2: f64 = 1e-12;

/// The window's boundary as one event sees it.
pub(super) struct Exposure {
    /// The mass of the event's Gaussian in the window.
    pub(super) gaussian_mass: f64,
    first_node: i32,
    /// The share of a full turn at each node of the grid.
    turns: Vec<f64>,
}

impl Exposure {
    pub(super) fn new(centre: Point, bandwidth_km: f64, rings: &[Vec<Point>]) -> Self {
        let mut nodes = boundary_nodes(centre, rings);
        let gaussian_mass = gaussian_mass(&nodes, bandwidth_km);

        nodes.iter_mut().for_each(|node| node.0 = node.0.ln() / SPACING - (STENCIL / 2 - 1) as f64);
        let first_node = nodes.iter().map(|node| node.0.floor() as i32).min().unwrap_or(0);
        let mut turns = Vec::new();
        for (position, turn) in nodes {
            let first = (position.floor() as i32 - first_node) as usize;
            turns.resize(turns.len().max(first + STENCIL), 0.0);
            let weights = lagrange_weights(position - position.floor());
            turns[first..].iter_mut().zip(weights).for_each(|(sum, weight)| *sum += turn * weight);
        }
        turns.shrink_to_fit();
        Self { gaussian_mass, first_node, turns }
    }

    /// The mass in the window of the spatial kernel of an event `mag` above the threshold.
    pub(super) fn kernel_mass(&self, mag: f64, at: &Coordinates) -> f64 {
        (at[Q] - 1.0) * self.in_window(mag, at)[0][0]
    }

    /// The integrals over the window that [`power_law`] gives over a disc.
    pub(super) fn in_window(&self, mag: f64, at: &Coordinates) -> [[f64; 3]; 3] {
        let (ln_d, q, gamma) = (at[LN_D], at[Q], at[GAMMA]);
        let mut sums = [[0.0; 3]; 3];
        let mut reach = (f64::from(self.first_node) * SPACING - ln_d - gamma * mag).exp();
        for turn in &self.turns {
            let terms = power_law(reach, q);
            for (sum, term) in sums.as_flattened_mut().iter_mut().zip(terms.as_flattened()) {
                *sum += turn * term;
            }
            reach *= SPACING.exp();
        }
        sums
    }
}

/// The mass of a Gaussian within the [`boundary_nodes`] of its centre.
pub(crate) fn gaussian_mass(nodes: &[(f64, f64)], bandwidth_km: f64) -> f64 {
    let within = |&(km2, turn): &(f64, f64)| match km2 / bandwidth_km.powi(2) {
        squared if squared < REACH * REACH => -turn * (-squared / 2.0).exp_m1(),
        _ => turn,
    };
    nodes.iter().map(within).sum::<f64>().clamp(0.0, 1.0)
}

/// Quadrature nodes round a boundary, each as its squared distance from `centre` and its share of a full turn.
pub(crate) fn boundary_nodes(centre: Point, rings: &[Vec<Point>]) -> Vec<(f64, f64)> {
    let mut nodes = Vec::new();
    let offset = |corner: &Point| [corner.x_km - centre.x_km, corner.y_km - centre.y_km];
    for ring in rings {
        for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            add_side(offset(from), offset(to), &mut nodes);
        }
    }
    nodes
}

fn add_side(from: [f64; 2], to: [f64; 2], nodes: &mut Vec<(f64, f64)>) {
    static RULES: LazyLock<[GaussLegendre; 2]> = LazyLock::new(|| [2, 5].map(GaussLegendre::new));
    let at = |share: f64| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
    let squared = |[x, y]: [f64; 2]| x * x + y * y;
    let (cross, middle) = (from[0] * to[1] - from[1] * to[0], at(0.5));
    let (length_km2, distance_km2) = (squared([to[0] - from[0], to[1] - from[1]]), squared(middle));
    if cross == 0.0 || length_km2.max(distance_km2) < NEAREST_KM2 {
        return;
    }
    if length_km2 > 0.5 * distance_km2 {
        add_side(from, middle, nodes);
        add_side(middle, to, nodes);
    } else {
        for (share, weight) in RULES[usize::from(length_km2 > 0.002 * distance_km2)].nodes(0.0, 1.0) {
            let km2 = squared(at(share));
            nodes.push((km2, weight * cross / (TAU * km2)));
        }
    }
}

/// The weights that interpolate at `share` of the way between the stencil's middle points.
fn lagrange_weights(share: f64) -> [f64; STENCIL] {
    const DENOMINATORS: [f64; STENCIL] = [-120.0, 24.0, -12.0, 12.0, -24.0, 120.0];
    let gaps: [f64; STENCIL] = from_fn(|node| share + (STENCIL / 2 - 1) as f64 - node as f64);
    from_fn(|i| (0..STENCIL).map(|j| if i == j { DENOMINATORS[i].recip() } else { gaps[j] }).product())
}

/// The integrals from 0 to `reach` of (1 + x)^-`exponent` times each product of two of 1,
/// x/(1 + x) and ln(1 + x).
pub(super) fn power_law(reach: f64, exponent: f64) -> [[f64; 3]; 3] {
    let log = reach.ln_1p();
    let rate = exponent - 1.0;
    let inverse = 1.0 / (1.0 + reach);
    let lost = -(-rate * log).exp_m1();
    let left = 1.0 - lost;
    // With y = ln(1 + x), these integrate e^(-rate y) and e^(-(rate + 1) y) times powers of y.
    let plain = lost / rate;
    let with_log = (plain - log * left) / rate;
    let with_log_twice = (2.0 * with_log - log * log * left) / rate;
    let steeper = (lost + left * reach * inverse) / (rate + 1.0);
    let steeper_with_log = (steeper - log * left * inverse) / (rate + 1.0);
    let steepest = (1.0 - left * inverse * inverse) / (rate + 2.0);
    products([plain, with_log, with_log_twice], [steeper, steeper_with_log], steepest)
}

/// The same to infinity, which in space is the whole plane.
pub(super) fn whole_power_law(exponent: f64) -> [[f64; 3]; 3] {
    let plain = 1.0 / (exponent - 1.0);
    let steeper = 1.0 / exponent;
    products([plain, plain.powi(2), 2.0 * plain.powi(3)], [steeper, steeper.powi(2)], 1.0 / (exponent + 1.0))
}

/// Each factor x/(1 + x) is 1 less 1/(1 + x), which makes the power law steeper by one.
fn products(plain: [f64; 3], steeper: [f64; 2], steepest: f64) -> [[f64; 3]; 3] {
    let [plain, with_log, with_log_twice] = plain;
    let [steeper, steeper_with_log] = steeper;
    [
        [plain, plain - steeper, with_log],
        [plain - steeper, plain - 2.0 * steeper + steepest, with_log - steeper_with_log],
        [with_log, with_log - steeper_with_log, with_log_twice],
    ]
}
