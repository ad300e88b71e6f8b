//! A fault as the search holds it: a smooth surface with an outline and a thickness.
//!
//! A plane is its base. The `relief` lifts the surface off that plane, and the `outline` says where it ends.

mod evidence;
mod fit;
mod outline;
mod relief;
mod shape;

use seismetry_numeric::Interval;
use seismetry_spatial::Vector;

pub(crate) use self::evidence::chance_ratio;
pub(crate) use self::fit::{Cell, Ground, Guess, Mark};
use self::outline::Outline;
use self::relief::Relief;
pub(crate) use self::shape::{Form, LONG_LAYERS, Moments};
use self::shape::{Setting, Shape};
use crate::tree::Tree;

#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    origin: Vector,
    /// Along the base's strike, down its dip, and its normal.
    axes: [Vector; 3],
    pub(crate) relief: Relief,
    pub(crate) outline: Outline,
    /// The standard deviation of the events' distances from the surface.
    pub(crate) scatter_km: f64,
    /// The form in which it was fitted. The `shape` that came of that may suggest another.
    pub(crate) form: Form,
    pub(crate) shape: Shape,
    pub(crate) setting: Setting,
    /// The mean planarity of its events' own planes, counted against it where those lie across it.
    pub(crate) accord: f64,
    /// The level of the pyramid whose nodes stand for its events, and those that lie on it.
    pub(crate) level: usize,
    pub(crate) members: Vec<Mark>,
    /// About the number of its events.
    pub(crate) mass: f64,
    /// Those of the outline's grid that hold any event.
    pub(crate) cells: Vec<Cell>,
}

/// Where something lies, as seen from a sheet.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Offset {
    /// Along the base's strike and down its dip.
    pub(crate) place: [f64; 2],
    /// From the surface, square to it.
    pub(crate) across_km: f64,
}

/// Fewer sites than this are not called a fault.
pub(crate) const LEAST_SITES: usize = 12;

impl Sheet {
    #[inline(always)]
    pub(crate) fn offset(&self, position: Vector) -> Offset {
        let from_origin = position - self.origin;
        let place = [from_origin.dot(self.axes[0]), from_origin.dot(self.axes[1])];
        let (height_km, [along, down]) = self.relief.at(place);
        let above_km = from_origin.dot(self.axes[2]) - height_km;
        Offset { place, across_km: above_km / (1.0 + along * along + down * down).sqrt() }
    }

    /// The point of the surface above a place of the base.
    pub(crate) fn point(&self, place: [f64; 2]) -> Vector {
        self.origin
            + self.axes[0] * place[0]
            + self.axes[1] * place[1]
            + self.axes[2] * self.relief.at(place).0
    }

    /// The surface's unit normal there, on the same side everywhere.
    pub(crate) fn normal(&self, place: [f64; 2]) -> Vector {
        let (_, [along, down]) = self.relief.at(place);
        (self.axes[2] - self.axes[0] * along - self.axes[1] * down).unit().unwrap_or(self.axes[2])
    }

    /// The angle to another sheet, near this position.
    pub(crate) fn angle_deg(&self, other: &Self, position: Vector) -> f64 {
        self.normal(self.offset(position).place).angle_deg(other.normal(other.offset(position).place))
    }

    /// Whether a position is within the outline, and within so many `deviations` of the surface.
    pub(crate) fn holds(&self, position: Vector, deviations: f64) -> bool {
        let Offset { place, across_km } = self.offset(position);
        across_km.abs() <= deviations * self.scatter_km && self.is_within(place, [0.0; 2])
    }

    /// Visits the nodes within `deviations` of the surface, and within a `margin` of the outline, as a share of its
    /// sides. `position` says where each node is taken to be.
    pub(crate) fn visit(
        &self,
        tree: &Tree,
        position: impl Fn(u32) -> Vector,
        margin: f64,
        deviations: f64,
        mut visit: impl FnMut(u32, Offset),
    ) {
        let (reach_km, margins_km) = (deviations * self.scatter_km, self.margins_km(margin));
        // A box for every two spans follows the bends well enough.
        let pieces = self.relief.spans().map(|spans| spans.div_ceil(2));
        let side = |axis: usize, piece: usize| {
            let whole = self.outline.grid.bounds[axis];
            let step_km = (whole.width() + 2.0 * margins_km[axis]) / pieces[axis] as f64;
            let edge_km = |piece: usize| whole.low - margins_km[axis] + step_km * piece as f64;
            Interval::new(edge_km(piece), edge_km(piece + 1))
        };
        for (column, row) in (0..pieces[0] * pieces[1]).map(|piece| (piece / pieces[1], piece % pieces[1])) {
            let [along, down] = [side(0, column), side(1, row)];
            let (centre, axes, half_km) = self.box_round([along, down], reach_km);
            // A node on the line between two pieces is the later one's.
            let (is_last_column, is_last_row) = (column + 1 == pieces[0], row + 1 == pieces[1]);
            tree.within_box(centre, axes, half_km, |node| {
                let offset @ Offset { place: [u, v], across_km } = self.offset(position(node));
                let is_own = (column == 0 || u >= along.low)
                    && (is_last_column || u < along.high)
                    && (row == 0 || v >= down.low)
                    && (is_last_row || v < down.high);
                if across_km.abs() <= reach_km && is_own && self.is_within(offset.place, margins_km) {
                    visit(node, offset);
                }
            });
        }
    }

    /// The centre, axes and half sides of a box that holds all within `reach_km` of this part of the surface.
    fn box_round(&self, sides: [Interval; 2], reach_km: f64) -> (Vector, [Vector; 3], [f64; 3]) {
        const ROOM: f64 = 1.02;
        let at = |halves: [u8; 2]| {
            [0, 1].map(|axis| sides[axis].low + sides[axis].width() * f64::from(halves[axis]) / 2.0)
        };
        let (centre, normal) = (self.point(at([1, 1])), self.normal(at([1, 1])));
        let strike = self.axes[1].cross(normal).unit().unwrap_or(self.axes[0]);
        let axes = [strike, strike.cross(normal), normal];
        let mut half_km = [0.0_f64; 3];
        for place in (0..9).map(|index| at([index / 3, index % 3])) {
            let from_centre = self.point(place) - centre;
            let lift = self.axes[2] * (reach_km / self.normal(place).dot(self.axes[2]));
            for (half_km, axis) in half_km.iter_mut().zip(axes) {
                *half_km = half_km.max(ROOM * (from_centre.dot(axis).abs() + lift.dot(axis).abs()));
            }
        }
        (centre, axes, half_km)
    }

    #[inline]
    fn is_within(&self, [along, down]: [f64; 2], margins_km: [f64; 2]) -> bool {
        let is_near = |side: Interval, km: f64, margin_km: f64| {
            side.low - margin_km <= km && km <= side.high + margin_km
        };
        is_near(self.outline.grid.bounds[0], along, margins_km[0])
            && is_near(self.outline.rib(along), down, margins_km[1])
    }

    /// Whether a position is over the sheet's own length beyond it.
    pub(crate) fn lies_away_from(&self, position: Vector) -> bool {
        let apart = |cell: &Cell| (self.point(cell.place) - position).length();
        self.cells.iter().map(apart).all(|km| km > self.length_km())
    }

    /// The longer side of its outline.
    pub(crate) fn length_km(&self) -> f64 {
        self.outline.grid.bounds[0].width().max(self.outline.grid.bounds[1].width())
    }

    /// Its shorter side, or its whole thickness if that is more. This is how far it can vouch for what lies ahead.
    fn breadth_km(&self) -> f64 {
        /// A line on a map is taken to be this broad, as a share of its length.
        const OF_LINE: f64 = 0.15;
        let [along, down] = self.outline.grid.bounds.map(Interval::width);
        let width_km = if down > 0.0 { (self.outline.size() / along).min(along) } else { OF_LINE * along };
        width_km.max(6.0 * self.scatter_km)
    }

    fn margins_km(&self, share: f64) -> [f64; 2] {
        let longest_km = 3.0 * self.breadth_km();
        self.outline.grid.bounds.map(|side| share * side.width().min(longest_km))
    }
}
