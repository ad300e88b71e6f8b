//! Every node of every level votes for its plane, by its planarity and the root of its mass.
//!
//! The votes are smoothed over the sphere of poles. What counts at a pole is its *excess*: the density
//! there, less the median over all strikes at the same dip. Depth errors and layers favour a dip and no
//! strike, so they give none.

use std::f64::consts::TAU;

use seismetry_numeric::median;
use seismetry_spatial::{Space, Vector};

use crate::local_plane::LocalPlane;
use crate::tree::Node;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vote {
    pub(crate) pole: Vector,
    /// Those of a level add up to its mean planarity, times the level's own weight.
    pub(crate) weight: f64,
}

/// A vote counts for poles up to 25° away, and by half at 13°.
const REACH_SINE_SQUARED: f64 = 0.1786;
const STRIKES: usize = 48;
const DIP_STEP_DEG: usize = 6;

/// The votes of one node in every `stride`, whose planes these are. Some have no weight.
pub(crate) fn cast<'a>(
    nodes: &'a [Node],
    stride: usize,
    planes: impl Iterator<Item = &'a LocalPlane>,
) -> Vec<Vote> {
    let say = |node: &Node| f64::from(node.mass).sqrt();
    let total: f64 = nodes.iter().step_by(stride).map(say).sum();
    let vote = |(node, plane): (&Node, &LocalPlane)| Vote {
        pole: Vector::from_single(plane.normal),
        weight: f64::from(plane.planarity) * say(node) / total,
    };
    nodes.iter().step_by(stride).zip(planes).map(vote).collect()
}

fn nearness(a: Vector, b: Vector) -> f64 {
    (1.0 - (1.0 - a.dot(b).powi(2)) * (1.0 / REACH_SINE_SQUARED)).max(0.0)
}

pub(crate) fn density(votes: &[Vote], pole: Vector) -> f64 {
    votes.iter().map(|vote| vote.weight * nearness(vote.pole, pole).powi(2)).sum()
}

pub(crate) fn excess(votes: &[Vote], pole: Vector) -> f64 {
    let round_the_compass =
        (0..STRIKES).map(|step| density(votes, pole.spun(TAU * step as f64 / STRIKES as f64)));
    density(votes, pole) - median(&round_the_compass.collect::<Vec<f64>>()).unwrap_or(0.0)
}

/// The greatest excess at any pole of a grid.
pub(crate) fn greatest_excess(votes: &[Vote], space: Space) -> f64 {
    let least_dip_deg = if space == Space::Volume { DIP_STEP_DEG } else { 90 };
    let strike_deg = |step: usize| 360.0 * step as f64 / STRIKES as f64;
    let mut greatest = 0.0_f64;
    for dip_deg in (least_dip_deg..=90).step_by(DIP_STEP_DEG) {
        let poles: [Vector; STRIKES] =
            std::array::from_fn(|step| Vector::tilted(dip_deg as f64, strike_deg(step) + 90.0));
        let mut densities = [0.0; STRIKES];
        let in_reach = |vote: &&Vote| {
            (vote.pole.angle_deg(Vector::UP) - dip_deg as f64).to_radians().sin().powi(2) < REACH_SINE_SQUARED
        };
        for vote in votes.iter().filter(in_reach) {
            for (density, &pole) in densities.iter_mut().zip(&poles) {
                *density += vote.weight * nearness(vote.pole, pole).powi(2);
            }
        }
        let usual = median(&densities).unwrap_or(0.0);
        greatest = densities.into_iter().fold(greatest, |greatest, density| greatest.max(density - usual));
    }
    greatest
}

/// The peak of the density that is reached by going uphill from `pole` (the mean shift).
pub(crate) fn climb(votes: &[Vote], mut pole: Vector, tolerance_deg: f64) -> Vector {
    const MOST_STEPS: usize = 200;
    for _ in 0..MOST_STEPS {
        let pull = |vote: &Vote| vote.pole * (vote.weight * nearness(vote.pole, pole) * vote.pole.dot(pole));
        let next = votes.iter().map(pull).sum::<Vector>().unit().unwrap_or(pole);
        let step_deg = next.angle_deg(std::mem::replace(&mut pole, next));
        if step_deg < tolerance_deg {
            break;
        }
    }
    pole
}
