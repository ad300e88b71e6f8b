//! Whether a sheet is a fault, and how far it can be trusted.
//!
//! A fault has the shape of one, stands out from the ground on both sides, and is more than a few clumps. Its
//! *support* is the share of resamples that find all that again, at about the same attitude. Blocks of the surface
//! are resampled, and not events: any three clumps lie in a plane, and a resample that lacks one of them loses it.
//! Each resample is half of the blocks, counted twice. The halves are balanced and not random, so they need no seed.

use seismetry_numeric::{Interval, mean, quantile};
use seismetry_spatial::{Space, Tensor, Vector};

use super::fit::{CORE, FLANKS, effective_count};
use super::outline::Grid;
use super::shape::{LAYER_DIP_DEG, LAYER_THICKNESS_KM, Shape};
use super::{Cell, Form, Ground, Mark, Moments, Sheet};

/// The core is this many times denser than the denser flank. At the edge of a cloud only one flank is empty.
const LEAST_CONTRAST: f64 = 3.0;
/// The core's log-likelihood ratio over an even spread. The search tries so many sheets that less comes by chance.
const LEAST_LOG_RATIO: f64 = 20.0;
/// The log of the slimness of n marks is too high by about this over √n, for they were picked as the best.
const LUCK: f64 = 3.0;
/// Less cover than this is a few clumps.
const LEAST_COVER: f64 = 0.35;
/// With less accord, the events' own planes tell against the sheet.
const LEAST_ACCORD: f64 = -0.01;
const SHARP_ACCORD: f64 = 0.02;
/// Planes within this angle are the same fault.
const SAME_DEG: f64 = 20.0;

/// One fault may lean now one way and now the other, but not this gently to both.
const STEEP_DEG: f64 = 65.0;
const BLOCKS: f64 = 24.0;
const LEAST_SUPPORT: f64 = 0.5;

impl Sheet {
    pub(crate) fn is_fault(&self, ground: &Ground<'_>) -> bool {
        let whole = sum(&self.cells);
        let on_core = whole.zones[0] / whole.zones.iter().sum::<f64>();
        let by_chance = CORE / (CORE + FLANKS[1] - FLANKS[0]);
        let term = |share: f64, expected: f64| share * (share / expected).max(f64::MIN_POSITIVE).ln();
        let log_ratio =
            self.members.len() as f64 * (term(on_core, by_chance) + term(1.0 - on_core, 1.0 - by_chance));
        self.is_settled()
            && self.accord > LEAST_ACCORD
            && self.cover() >= LEAST_COVER
            && !self.is_folded()
            && log_ratio >= LEAST_LOG_RATIO
            && self.stands_out(&whole, &self.shape)
            && !self.may_be_of_layer(ground)
            && self.support().0 >= LEAST_SUPPORT
    }

    /// Whether it came out about as its base lies. A wall's base is upright whatever its dip.
    pub(crate) fn is_settled(&self) -> bool {
        self.axes[2].angle_deg(self.shape.normal) <= if self.form == Form::Wall { 45.0 } else { SAME_DEG }
    }

    /// Whether it passes through the vertical and dips both ways, as two faults do that meet in a V.
    fn is_folded(&self) -> bool {
        let upwards = Vec::from_iter(self.cells.iter().map(|cell| self.normal(cell.place).0[2]));
        let least = STEEP_DEG.to_radians().cos();
        Interval::percentile(&upwards, 0.9).is_some_and(|range| range.low < -least && range.high > least)
    }

    fn stands_out(&self, whole: &Cell, shape: &Shape) -> bool {
        // One mark is added to the flank, so that a handful in the core proves nothing.
        let flank = whole.zones[1].max(whole.zones[2]) + whole.moments.weight / self.members.len() as f64;
        let contrast = whole.zones[0] / (2.0 * CORE) / (flank / (FLANKS[1] - FLANKS[0]));
        contrast >= LEAST_CONTRAST && shape.excess.ln() >= self.luck()
    }

    pub(crate) fn luck(&self) -> f64 {
        LUCK / (self.members.len() as f64).sqrt()
    }

    /// The share of the cells that it fills, in effect.
    pub(crate) fn cover(&self) -> f64 {
        effective_count(self.cells.iter().map(|cell| cell.moments.weight)) / self.outline.grid.cells() as f64
    }

    /// The number of round clumps, as thick as the sheet, that it would take to fill its length.
    pub(crate) fn clumps(&self) -> f64 {
        let grid = self.outline.grid;
        let mut columns = vec![0.0; grid.sides[0]];
        self.cells.iter().for_each(|cell| columns[grid.step(cell.place, 0)] += cell.moments.weight);
        let scatter_km = self.scatter_km.max(self.setting.error_km2(self.shape.normal).sqrt());
        grid.cell_km(0) * effective_count(columns.into_iter()) / (4.0 * scatter_km)
    }

    /// Whether its events show its plane by themselves. If not, it may be a zone of other faults.
    pub(crate) fn is_sharp(&self) -> bool {
        self.accord > SHARP_ACCORD
    }

    /// A wall is a zone even then, for the strands in it may all strike as it does.
    pub(crate) fn is_sharp_plane(&self) -> bool {
        self.form == Form::Plane && self.is_sharp()
    }

    /// Local planes do not bear out a gentle sheet, and the layer has ups and downs, so it must beat chance by itself.
    fn may_be_of_layer(&self, ground: &Ground<'_>) -> bool {
        let share = self.mass / ground.levels[0].tree.nodes.len() as f64;
        let is_gentle = self.shape.normal.angle_deg(Vector::UP) < LAYER_DIP_DEG;
        let is_thick = 12.0_f64.sqrt() * self.scatter_km >= LAYER_THICKNESS_KM;
        is_gentle && (is_thick || !self.is_sharp()) && chance_ratio(self.clumps() * self.cover(), share) < 1.0
    }

    /// The share of resamples that find it, and how far 95% of them turn it.
    pub(crate) fn support(&self) -> (f64, f64) {
        let blocks = self.blocks();
        let rows = (blocks.len() as u32 + 1).next_power_of_two();
        // In their own order, some halves would be just the top of the sheet, or one end.
        let columns = (0..).map(|block| block * 11 % (rows - 1) + 1);
        let resample = |row: u32| {
            // By the rows of a Hadamard matrix, each block is in half the resamples, and each two in a quarter.
            let half =
                columns.clone().zip(&blocks).filter(|(column, _)| (row & column).count_ones() % 2 == 1);
            let whole = sum(half.flat_map(|(_, block)| [block, block]));
            let shape = Shape::of(whole.moments.covariance(), &self.setting);
            let angle_deg = shape.normal.angle_deg(self.shape.normal);
            (self.stands_out(&whole, &shape) && angle_deg <= SAME_DEG, angle_deg)
        };

        let (finds, angles_deg): (Vec<bool>, Vec<f64>) = (1..rows).map(resample).unzip();
        (mean(finds.into_iter().map(f64::from)).unwrap_or(0.0), quantile(&angles_deg, 0.95).unwrap_or(90.0))
    }

    fn blocks(&self) -> Vec<Cell> {
        let count = BLOCKS.min(self.outline.grid.cells() as f64);
        let grid = Grid::around(self.cells.iter().map(|cell| cell.place), count).unwrap_or(self.outline.grid);
        let mut blocks = vec![Cell::default(); grid.cells()];
        for cell in &self.cells {
            let block = &mut blocks[grid.index(cell.place)];
            *block = sum([&*block, cell]);
        }
        blocks.retain(|block| block.moments.weight > 0.0);
        blocks
    }

    /// On how many of its two sides the ground so many `deviations` away mostly lies outside the selection.
    pub(crate) fn sides_outside(&self, deviations: f64, is_inside: impl Fn(Vector) -> bool) -> usize {
        let is_cut = |side: &f64| {
            let beside = |cell: &&Cell| {
                self.point(cell.place) + self.normal(cell.place) * (side * deviations * self.scatter_km)
            };
            let outside = sum(self.cells.iter().filter(|cell| !is_inside(beside(cell))));
            2.0 * outside.moments.weight > sum(&self.cells).moments.weight
        };
        [-1.0, 1.0].iter().filter(|side| is_cut(side)).count()
    }

    /// How far errors of location may have turned it. Those in depth make a plane look steeper than it is.
    ///
    /// Stated errors are taken out of its scatter. Unstated ones in depth show in its edges, which stay sharp on the
    /// map while they fade down the dip. Then the true dip is that of depth fitted to the place on the map.
    pub(crate) fn bias_deg(&self, ground: &Ground<'_>) -> f64 {
        if self.form == Form::Trace {
            return 0.0;
        }
        let covariance = sum(&self.cells).moments.covariance();
        let normal = covariance.normal(Space::Volume);
        let [on_map, in_depth] = self.setting.errors_km.map(|km| km * km);
        // Errors that exceed the scatter are overstated.
        let credible = (covariance.between(normal, normal) / self.setting.error_km2(normal)).min(1.0);
        let without_errors = covariance + Tensor([on_map, on_map, in_depth, 0.0, 0.0, 0.0]) * -credible;
        let stated_deg = without_errors.normal(Space::Volume).angle_deg(normal);

        let strike = normal.strike();
        let (downhill, down) = (strike.cross(Vector::UP), strike.cross(normal));
        let flat = |mark: &Mark| {
            let offset = self.offset(ground.position(mark.site));
            down.facing(self.axes[1]) * offset.place[1] + normal.facing(self.axes[2]) * offset.across_km
        };
        let points = Vec::from_iter(self.members.iter().map(flat));
        let [across_map, down_dip, across] = [downhill, down, normal].map(|axis| tails(&points, axis));
        // Sampling moves those ratios by about 2 / √n.
        let noise = 4.0 / (points.len() as f64).sqrt();
        let is_sharpest = across_map < SHARP_TAILS + noise && across_map < down_dip.min(across) - noise;
        let slope = covariance.between(downhill, Vector::UP) / covariance.between(downhill, downhill);
        let fitted = (Vector::UP - downhill * slope).unit().filter(|_| is_sharpest);
        fitted.map_or(0.0, |fitted| fitted.angle_deg(normal)).max(stated_deg)
    }
}

/// The evidence that surfaces of so many `clumps`, with this `share` of the events, are more than clumps in a row.
///
/// ```text
/// ratio = k f / (4 H(f)),    H(f) = -f ln f - (1 - f) ln(1 - f)
/// ```
///
/// H(f) / f is what it costs, for each of the k clumps, to say which of the catalogue's were picked. A surface that
/// holds nearly all of them was not picked from among others, and needs few. With the 4, simulated clusters seldom
/// reach 1.
pub(crate) fn chance_ratio(clumps: f64, share: f64) -> f64 {
    let share = share.clamp(f64::MIN_POSITIVE, 0.98);
    clumps * share / (4.0 * (-share * share.ln() - (1.0 - share) * (-share).ln_1p()))
}

/// Those of an even spread between two edges. A normal spread has 2.9.
const SHARP_TAILS: f64 = 1.9;

/// The range of 95% of the points along an axis, over that of 50%.
fn tails(points: &[Vector], axis: Vector) -> f64 {
    let along = Vec::from_iter(points.iter().map(|point| point.dot(axis)));
    let width = |share: f64| Interval::percentile(&along, share).map_or(0.0, Interval::width);
    width(0.95) / width(0.5)
}

/// These cells as one.
fn sum<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Cell {
    let (mut moments, mut zones) = (Moments::default(), [0.0; 3]);
    for cell in cells {
        moments.include(&cell.moments);
        zones.iter_mut().zip(cell.zones).for_each(|(zone, weight)| *zone += weight);
    }
    Cell { moments, zones, place: [0.0; 2] }
}
