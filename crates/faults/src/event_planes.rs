//! One plane for each site, from those of its own neighbourhood and of each larger one.
//!
//! With u the normals and p the planarities at levels l = 0, 1, …, the plane is the greatest axis of
//! the weighted mean of p u uᵀ, and its planarity the gap to the next axis. Scales that disagree cancel.
//! A level weighs fˡ times its mean planarity, so the finest that shows planes leads.

use rayon::prelude::*;
use seismetry_spatial::{Space, Tensor, Vector};

use crate::pyramid::Level;

/// f: each level has this share of the say of the one below.
const FADING: f64 = 0.4;
/// Less is only the echo of some far larger neighbourhood.
const LEAST_PLANARITY: f64 = 0.002;
/// A surface counts as a plane of this planarity.
const SURFACE_PLANARITY: f64 = 0.03;

/// Each site's normal, times its planarity.
pub(crate) fn combine(levels: &[Level], space: Space) -> Vec<[f32; 3]> {
    let levels = &levels[..levels.partition_point(|level| !level.planes.is_empty())];
    let say = |(index, level): (usize, &Level)| {
        let total: f64 = level.planes.iter().map(|plane| f64::from(plane.planarity)).sum();
        total / level.planes.len() as f64 * FADING.powi(index as i32)
    };
    let says: Vec<f64> = levels.iter().enumerate().map(say).collect();
    let total_say: f64 = says.iter().sum();
    if total_say == 0.0 {
        return Vec::new();
    }
    let sum_at = |level: usize, node: usize, above: &[Tensor]| {
        let plane = levels[level].planes[node];
        let weight = f64::from(plane.planarity) * says[level] / total_say;
        let inherited = above.get(levels[level].parents[node] as usize).copied().unwrap_or_default();
        let own = || Tensor::outer(Vector::from_single(plane.normal)) * weight;
        if weight > 0.0 { inherited + own() } else { inherited }
    };
    let nodes = |level: usize| (0..levels[level].planes.len()).into_par_iter();
    let above = (1..levels.len()).rev().fold(Vec::new(), |above: Vec<Tensor>, level| {
        nodes(level).map(|node| sum_at(level, node, &above)).collect()
    });
    nodes(0).map(|site| leading(sum_at(0, site, &above), space).to_single()).collect()
}

/// The plane once the normal of the site's `surface` is counted, as one more scale with a small say.
pub(crate) fn with_surface(plane: Vector, surface: Vector, space: Space) -> Vector {
    let own = plane.unit().map_or_else(Tensor::default, |normal| Tensor::outer(normal) * plane.length());
    leading(own + Tensor::outer(surface) * SURFACE_PLANARITY, space)
}

fn leading(sum: Tensor, space: Space) -> Vector {
    let axes = sum.axes(space);
    let planarity = axes.values[0] - axes.values[1].max(axes.values[2]);
    axes.directions[0] * if planarity >= LEAST_PLANARITY { planarity } else { 0.0 }
}
