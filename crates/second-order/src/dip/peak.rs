//! The centre of a peak of the cylindrical K-function: the highest point of K smoothed.

use std::f64::consts::PI;

use rayon::prelude::*;
use seismetry_spatial::{Orientation, Vector};

use super::cylinder::Cylinder;
use super::grid::Grid;

/// Smooths functions that are given on its grid, row after row.
pub(super) struct Smoother {
    pub(super) grid: Grid,
    radius_deg: f64,
    /// Each normal of the grid, and the area that it stands for.
    nodes: Vec<(Vector, f64)>,
    /// Evenly spread places to climb from, each with the nodes and weights of its smoothed value.
    starts: Vec<(Vector, Vec<(u32, f32)>)>,
}

#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub(super) normal: Vector,
    pub(super) height: f64,
}

/// Wide enough to take in both shoulders of the flat top that a sharp plane makes.
const RADIUS_IN_PLAYS: f64 = 2.5;
const STARTS_PER_RADIUS: f64 = 3.0;
const FINEST_STEP_DEG: f64 = 0.002;
const MOST_STEPS: usize = 1000;
const LEAST_SECOND_HEIGHT: f64 = 0.5;
const LEAST_SECOND_PROMINENCE: f64 = 0.2;

impl Smoother {
    pub(super) fn new(cylinder: Cylinder) -> Self {
        // About four samples across the flat top describe it as well as more would.
        let grid = Grid::new(((cylinder.play_deg() / 1.8) as usize).clamp(1, 3));
        let mut nodes = Vec::new();
        for (row, &(sin, cos)) in grid.rows.iter().enumerate() {
            // The trapezoid rule with its end correction at the pole. Vertical planes appear twice.
            let area = match row * grid.step_deg {
                0 => (grid.step_deg as f64).to_radians() / 12.0,
                90 => 0.5,
                _ => sin,
            };
            let normals = grid.columns.iter().map(|(east, north)| Vector([sin * east, sin * north, cos]));
            nodes.extend(normals.map(|normal| (normal, area)));
        }
        let radius_deg = (RADIUS_IN_PLAYS * cylinder.play_deg()).clamp(5.0, 45.0);
        let mut smoother = Self { grid, radius_deg, nodes, starts: Vec::new() };

        let count = (2.0 * PI / smoother.spacing_deg().to_radians().powi(2)).ceil();
        let golden_turn = PI * (3.0 - 5.0_f64.sqrt());
        let start = |index: usize| {
            let (up, (east, north)) = ((index as f64 + 0.5) / count, (index as f64 * golden_turn).sin_cos());
            let across = (1.0 - up * up).sqrt();
            let normal = Vector([across * east, across * north, up]);
            let weights: Vec<_> = smoother.weights(normal).collect();
            let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
            (normal, weights.iter().map(|&(node, weight)| (node as u32, (weight / total) as f32)).collect())
        };
        smoother.starts = (0..count as usize).into_par_iter().map(start).collect();
        smoother
    }

    /// The mean over all normals.
    pub(super) fn mean(&self, k: &[f64]) -> f64 {
        let areas = || self.nodes.iter().map(|node| node.1);
        areas().zip(k).map(|(area, k)| area * k).sum::<f64>() / areas().sum::<f64>()
    }

    /// The highest peak, and the next that is a mode of its own.
    pub(super) fn modes(&self, k: &[f64]) -> (Peak, Option<Peak>) {
        let (mean, heights) = (self.mean(k), self.start_heights(k));
        let best = highest(&heights);
        let near = (1.5 * self.spacing_deg()).to_radians().cos();
        let is_summit = |start: &&Peak| {
            let overlooks =
                |other: &Peak| other.height > start.height && other.normal.dot(start.normal).abs() > near;
            start.height - mean > 0.5 * LEAST_SECOND_HEIGHT * (best.height - mean)
                && !heights.iter().any(overlooks)
        };
        let summits = heights.iter().filter(is_summit).chain([&best]);
        let mut peaks: Vec<Peak> = summits.map(|start| self.climb(k, start.normal)).collect();
        peaks.sort_by(|a, b| b.height.total_cmp(&a.height));

        let first = peaks[0];
        let excess = first.height - mean;
        let is_mode = |peak: &Peak| {
            peak.normal.angle_deg(first.normal) > self.radius_deg
                && peak.height - mean >= LEAST_SECOND_HEIGHT * excess
                && peak.height - self.lowest_between(k, first.normal, peak.normal)
                    >= LEAST_SECOND_PROMINENCE * excess
        };
        (first, peaks.into_iter().find(is_mode))
    }

    /// The highest peak alone, found more quickly.
    pub(super) fn summit(&self, k: &[f64]) -> Peak {
        self.climb(k, highest(&self.start_heights(k)).normal)
    }

    /// Walks uphill from `normal` in ever shorter steps.
    pub(super) fn climb(&self, k: &[f64], normal: Vector) -> Peak {
        let mut peak = Peak { normal, height: self.height(k, normal) };
        let mut step_deg = self.spacing_deg() / 2.0;
        for _ in 0..MOST_STEPS {
            let plane = Orientation::from_normal(peak.normal);
            let down_dip = Orientation::new(plane.dip_deg + 90.0, plane.dip_direction_deg);
            let axes = [down_dip, Orientation::new(90.0, plane.strike_deg)];
            let moves =
                axes.into_iter().flat_map(|axis| [step_deg, -step_deg].map(|deg| (axis.normal(), deg)));
            let mut neighbours = moves.map(|(axis, deg)| {
                let normal = direction(peak.normal + axis * deg.to_radians());
                Peak { normal, height: self.height(k, normal) }
            });
            match neighbours.find(|neighbour| neighbour.height > peak.height) {
                Some(higher) => peak = higher,
                None if step_deg < FINEST_STEP_DEG => break,
                None => step_deg /= 2.0,
            }
        }
        peak
    }

    fn spacing_deg(&self) -> f64 {
        self.radius_deg / STARTS_PER_RADIUS
    }

    fn start_heights(&self, k: &[f64]) -> Vec<Peak> {
        let peak = |(normal, weights): &(Vector, Vec<(u32, f32)>)| Peak {
            normal: *normal,
            height: weights.iter().map(|&(node, weight)| f64::from(weight) * k[node as usize]).sum(),
        };
        self.starts.iter().map(peak).collect()
    }

    fn lowest_between(&self, k: &[f64], from: Vector, to: Vector) -> f64 {
        let shares = (1..40).map(|step| f64::from(step) / 40.0);
        let path = shares.map(|share| direction(from * (1.0 - share) + to.facing(from) * share));
        path.map(|normal| self.height(k, normal)).fold(f64::INFINITY, f64::min)
    }

    fn height(&self, k: &[f64], normal: Vector) -> f64 {
        let add =
            |(sum, total): (f64, f64), (node, weight): (usize, f64)| (sum + weight * k[node], total + weight);
        let (sum, total) = self.weights(normal).fold((0.0, 0.0), add);
        sum / total
    }

    /// The triweight kernel in the sine of the angle from `normal`, times each node's area.
    fn weights(&self, normal: Vector) -> impl Iterator<Item = (usize, f64)> + '_ {
        let dip_deg = normal.angle_deg(Vector::UP);
        let first_row = |dip_deg: f64| (dip_deg / self.grid.step_deg as f64).ceil() as usize;
        let first_node = |dip_deg: f64| (first_row(dip_deg) * self.grid.columns.len()).min(self.nodes.len());
        let rows = first_node(dip_deg - self.radius_deg)..first_node(dip_deg + self.radius_deg);
        let rim = self.radius_deg.to_radians().cos().powi(2);
        rows.clone().zip(&self.nodes[rows]).filter_map(move |(index, &(node, area))| {
            let closeness = node.dot(normal).powi(2) - rim;
            (closeness > 0.0).then(|| (index, closeness.powi(3) * area))
        })
    }
}

fn highest(peaks: &[Peak]) -> Peak {
    *peaks.iter().max_by(|a, b| a.height.total_cmp(&b.height)).expect("there are always starts")
}

fn direction(vector: Vector) -> Vector {
    let length = vector.length();
    Vector(vector.0.map(|part| part / length))
}
