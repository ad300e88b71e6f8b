//! The window's boundary as one event sees it, in sixteen numbers.
//!
//! The mass of a radial kernel in a polygon is the integral, round the boundary, of its mass within the distance r
//! over the angle swept. That mass is smooth in ln r², so it is interpolated at sixteen Chebyshev points, and each
//! point gets the share of a full turn that its polynomial sweeps.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use seismetry_numeric::Interval;
use seismetry_spatial::Point;

use super::lanes::{LANES, Lanes};
use crate::fit::exposure::boundary_nodes;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) km2: Lanes,
    pub(super) turns: Lanes,
}

/// Chebyshev's polynomials at his points, by point and degree.
static POLYNOMIALS: LazyLock<[[f64; LANES]; LANES]> = LazyLock::new(|| {
    from_fn(|point| from_fn(|degree| (PI * degree as f64 * (point as f64 + 0.5) / LANES as f64).cos()))
});

impl Edge {
    pub(super) fn new(centre: Point, rings: &[Vec<Point>]) -> Self {
        let mut nodes = boundary_nodes(centre, rings);
        nodes.iter_mut().for_each(|(km2, _)| *km2 = km2.ln());
        let range = Interval::spanning(nodes.iter().map(|node| node.0)).unwrap_or(Interval::new(0.0, 0.0));
        let (middle, half_width) = ((range.low + range.high) / 2.0, range.width() / 2.0 + 1e-3);
        let mut moments = [0.0; LANES];
        for (ln_km2, turn) in nodes {
            let x = (ln_km2 - middle) / half_width;
            let (mut this, mut next) = (turn, turn * x);
            for moment in &mut moments {
                *moment += this;
                (this, next) = (next, 2.0 * x * next - this);
            }
        }
        moments[0] /= 2.0;
        let turn =
            |at: &[f64; LANES]| at.iter().zip(moments).map(|(a, b)| a * b).sum::<f64>() * 2.0 / LANES as f64;
        Self {
            km2: from_fn(|point| (middle + half_width * POLYNOMIALS[point][1]).exp() as f32),
            turns: from_fn(|point| turn(&POLYNOMIALS[point]) as f32),
        }
    }

    /// The mass in the window of the kernel with ρ = 1 and this s.
    pub(super) fn mass(&self, s_km2: f32) -> f32 {
        self.km2.iter().zip(self.turns).map(|(km2, turn)| turn * km2 / (km2 + s_km2)).sum::<f32>().max(0.0)
    }
}
