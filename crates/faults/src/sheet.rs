//! A rectangle with a thickness, fitted to sites so that strays and dense swarms do not tilt it.

use seismetry_numeric::Interval;
use seismetry_spatial::{Axes, Space, Tensor, Vector};

use crate::tree::{Node, Tree};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sheet {
    pub(crate) moments: Moments,
    /// The middle of the rectangle.
    pub(crate) centre: Vector,
    /// Along the strike, down the dip, and the upward normal.
    pub(crate) axes: [Vector; 3],
    /// Half the length and half the width.
    pub(crate) half_km: [f64; 2],
    /// The standard deviation of the sites' distances from the plane.
    pub(crate) scatter_km: f64,
    /// The share of the rectangle that has sites, out of what as many even ones would cover.
    pub(crate) cover: f64,
}

/// The mean and covariance of a sheet's sites, from which those of a union follow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    pub(crate) sites: f64,
    mean: Vector,
    covariance: Tensor,
}

/// Fewer sites than this are not called a fault.
pub(crate) const LEAST_SITES: usize = 12;
/// The biweight is zero from this many standard deviations off the plane.
const CUT_OFF: f64 = 4.0;
/// The share of a normal variance that is left under that biweight.
const VARIANCE_KEPT: f64 = 0.771;
const DEVIATIONS_PER_MEDIAN: f64 = 1.4826;
/// The rectangle leaves out this share of the sites at each edge.
const TRIM: f64 = 0.01;
/// Crowding is judged on a grid of at most this many cells each way, with about four sites in each.
const MOST_CELLS: usize = 8;
const SITES_PER_CELL: f64 = 4.0;
/// No sheet is thinner than this share of its length, which keeps exact planes finite.
const LEAST_THICKNESS: f64 = 1e-4;
const ROUNDS: usize = 3;

impl Sheet {
    /// The sheet through the `members` of `nodes`, starting from a plane with this `normal`.
    pub(crate) fn fit(nodes: &[Node], members: &[u32], normal: Vector, space: Space) -> Option<Self> {
        if members.len() < LEAST_SITES {
            return None;
        }
        let origin = nodes[members[0] as usize].position;
        let offsets: Vec<Vector> =
            members.iter().map(|&site| nodes[site as usize].position - origin).collect();
        let along = |axis: Vector| offsets.iter().map(|offset| offset.dot(axis)).collect::<Vec<f64>>();

        let mut heights = along(normal);
        let level_km = quantile(&mut heights, 0.5);
        heights.iter_mut().for_each(|height| *height = (*height - level_km).abs());
        let mut scatter_km = DEVIATIONS_PER_MEDIAN * quantile(&mut heights, 0.5);

        let [strike, down, mut normal] = frame(normal);
        let (shares, cover) = crowding([along(strike), along(down)], space);
        let mut moments = Moments { sites: 0.0, mean: normal * level_km, covariance: Tensor::default() };
        for round in 0..ROUNDS {
            // The first plane may be a little off, so the first round is more forgiving.
            let reach_km = CUT_OFF * scatter_km.max(f64::MIN_POSITIVE) * if round == 0 { 1.5 } else { 1.0 };
            let (mut total, mut first, mut second) = (0.0, Vector::default(), Tensor::default());
            for (&offset, &share) in offsets.iter().zip(&shares) {
                let height = (offset - moments.mean).dot(normal) / reach_km;
                let weight = f64::from(share) * (1.0 - height * height).max(0.0).powi(2);
                total += weight;
                first += offset * weight;
                second += Tensor::outer(offset) * weight;
            }
            if total == 0.0 {
                return None;
            }
            moments.mean = first * total.recip();
            moments.covariance = second * total.recip() + Tensor::outer(moments.mean) * -1.0;
            let Axes { directions, values } = moments.covariance.axes(space);
            normal = directions[2];
            scatter_km = (values[2] / VARIANCE_KEPT).sqrt().max(LEAST_THICKNESS * values[0].sqrt());
            moments.covariance += Tensor::outer(normal) * (scatter_km.powi(2) - values[2]);
        }

        let axes = frame(normal);
        let mut centre = origin + moments.mean;
        let half_km = [axes[0], axes[1]].map(|axis| {
            let mut places = along(axis);
            let [low, high] = [TRIM, 1.0 - TRIM].map(|share| quantile(&mut places, share));
            centre += axis * ((low + high) / 2.0 - moments.mean.dot(axis));
            (high - low) / 2.0 / (1.0 - 2.0 * TRIM)
        });
        let moments = Moments { sites: members.len() as f64, mean: origin + moments.mean, ..moments };
        (scatter_km > 0.0).then_some(Self { moments, centre, axes, half_km, scatter_km, cover })
    }

    pub(crate) fn normal(&self) -> Vector {
        self.axes[2]
    }

    /// The part between these heights, so that no edge is above the shallowest event or below the deepest.
    pub(crate) fn cut_to(&self, heights_km: Interval) -> Self {
        let descent = -self.axes[1].0[2];
        let down_to = |height_km: f64| (self.centre.0[2] - height_km) / descent;
        let top_km = down_to(heights_km.high).max(-self.half_km[1]);
        let bottom_km = down_to(heights_km.low).min(self.half_km[1]);
        let centre = self.centre + self.axes[1] * ((top_km + bottom_km) / 2.0);
        Self { centre, half_km: [self.half_km[0], (bottom_km - top_km).max(0.0) / 2.0], ..*self }
    }

    /// Visits the sites within `deviations` of the plane and `margin_km` of the rectangle.
    pub(crate) fn visit(
        &self,
        tree: &Tree,
        margin_km: f64,
        deviations: f64,
        visit: impl FnMut(u32, [f64; 3]),
    ) {
        let [length, width] = self.half_km.map(|half_km| half_km + margin_km);
        tree.within_box(self.centre, self.axes, [length, width, deviations * self.scatter_km], visit);
    }

    /// Half the shorter side. On a map there is only one.
    pub(crate) fn half_breadth_km(&self, space: Space) -> f64 {
        let [length, width] = self.half_km;
        if space == Space::Volume { length.min(width) } else { length }
    }
}

impl Moments {
    /// How many times broader than thick the sheet is, in its narrower direction. A line gives 1.
    pub(crate) fn flatness(&self, space: Space) -> f64 {
        let [long, short, thin] = self.covariance.axes(space).values;
        (if space == Space::Volume { short / thin } else { long / thin }).sqrt()
    }

    /// ln(√area / thickness): for each site, the gain in log-likelihood over a round cloud as broad.
    ///
    /// It favours a whole fault over its pieces, and two parallel faults over the slab that holds both.
    pub(crate) fn gain(&self, space: Space) -> f64 {
        let [long, short, thin] = self.covariance.axes(space).values;
        let broad = if space == Space::Volume { (long * short).sqrt() } else { long };
        (broad / thin).ln() / 2.0
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        let sites = self.sites + other.sites;
        let share = other.sites / sites;
        let apart = other.mean - self.mean;
        let within = self.covariance * (1.0 - share) + other.covariance * share;
        let between = Tensor::outer(apart) * (share * (1.0 - share));
        Self { sites, mean: self.mean + apart * share, covariance: within + between }
    }

    /// The root mean square distance of these sites from the plane of `other`.
    pub(crate) fn scatter_about_km(&self, other: &Self, space: Space) -> f64 {
        let normal = other.normal(space);
        (self.covariance.between(normal, normal) + (self.mean - other.mean).dot(normal).powi(2)).sqrt()
    }

    pub(crate) fn normal(&self, space: Space) -> Vector {
        self.covariance.axes(space).directions[2]
    }
}

fn frame(normal: Vector) -> [Vector; 3] {
    let normal = normal.facing(Vector::UP);
    let strike = normal.strike();
    [strike, strike.cross(normal), normal]
}

/// For each site one over the root of the count in its cell of the plane, and the cover.
fn crowding(places: [Vec<f64>; 2], space: Space) -> (Vec<f32>, f64) {
    let sites = places[0].len();
    let most = sites as f64 / SITES_PER_CELL;
    let sides = match space {
        Space::Volume => [(most.sqrt() as usize).clamp(2, MOST_CELLS); 2],
        Space::Map => [(most as usize).min(2 * MOST_CELLS), 1],
    };
    let mut cells = vec![0_u8; sites];
    for (places, side) in places.into_iter().zip(sides) {
        let mut sorted = places.clone();
        let [low, high] = [TRIM, 1.0 - TRIM].map(|share| quantile(&mut sorted, share));
        for (cell, place) in cells.iter_mut().zip(places) {
            let step = (((place - low) / (high - low) * side as f64) as usize).min(side - 1);
            *cell = *cell * side as u8 + step as u8;
        }
    }
    let mut counts = vec![0.0_f32; sides[0] * sides[1]];
    cells.iter().for_each(|&cell| counts[usize::from(cell)] += 1.0);
    let roots: Vec<f32> = counts.iter().map(|count| count.sqrt()).collect();
    // (Σ √n)² / Σ n is the number of cells if all are alike, and one if one holds everything.
    let cover = f64::from(roots.iter().sum::<f32>()).powi(2) / (sites * counts.len()) as f64;
    (cells.into_iter().map(|cell| roots[usize::from(cell)].recip()).collect(), cover)
}

/// Ranks count from the nearer end, so that reversing an axis only changes the sign.
fn quantile(values: &mut [f64], share: f64) -> f64 {
    let last = values.len() - 1;
    let from_end = (share.min(1.0 - share) * last as f64 + 1e-9) as usize;
    let mut at = |rank: usize| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
    if share < 0.5 {
        at(from_end)
    } else if share > 0.5 {
        at(last - from_end)
    } else {
        (at(from_end) + at(last - from_end)) / 2.0
    }
}
