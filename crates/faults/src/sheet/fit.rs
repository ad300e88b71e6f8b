//! Fitting a sheet to the events near it, so that neither strays nor dense swarms turn it.
//!
//! Distances from the surface are taken as a mixture: normal for the fault's events, and even for the rest. Each
//! event weighs its chance of being the fault's, over the root of the events in its cell of the surface. So a
//! cell counts as the root of its events, and one swarm does not outweigh a long, quiet stretch.

use seismetry_numeric::{Interval, median};
use seismetry_spatial::{Space, Vector};

use super::outline::{Grid, Outline};
use super::relief::Relief;
use super::shape::{Form, Moments, Setting, Shape};
use super::{LEAST_SITES, Offset, Sheet};
use crate::pyramid::Level;

/// The catalogue, as sheets are fitted to it.
pub(crate) struct Ground<'a> {
    pub(crate) levels: &'a [Level],
    /// Each site's standard errors on the map and in depth.
    pub(crate) errors_km: &'a [[f32; 2]],
    /// Each site's own plane: its normal, times its planarity. There may be none at all.
    pub(crate) planes: &'a [[f32; 3]],
    pub(crate) space: Space,
    pub(crate) layer_km: f64,
}

/// A site that stands for the events of one node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) site: u32,
    pub(crate) mass: f32,
    pub(crate) weight: f32,
}

/// What one cell of a sheet says for it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell {
    pub(crate) moments: Moments,
    /// The weight of the events in the core, and in each of the flanks.
    pub(crate) zones: [f64; 3],
    pub(crate) place: [f64; 2],
}

#[derive(Clone, Copy)]
struct Near {
    mark: Mark,
    position: Vector,
    offset: Offset,
    cell: usize,
    /// Its chance of being the fault's.
    belonging: f64,
}

/// In standard deviations from the surface: the core ends, the flanks start, and they end.
pub(super) const CORE: f64 = 1.5;
pub(super) const FLANKS: [f64; 2] = [2.5, 5.0];
/// With more marks than this, the next fit takes a coarser level.
const MOST_MARKS: usize = 1500;
const MARKS_PER_CELL: f64 = 5.0;
const MOST_CELLS: f64 = 120.0;
/// The events of one cell err together, so a cell is worth only this many.
const CELL_WORTH: f64 = 8.0;
/// Knots are at least this many standard deviations and this many cells apart, so the surface cannot thread clumps.
const SPAN_DEVIATIONS: f64 = 6.0;
const SPAN_CELLS: f64 = 3.0;
const MOST_SPANS: f64 = 10.0;
/// A fault does not cross a gap longer than this many times its breadth.
const LONGEST_GAP: f64 = 1.5;
/// Where a fault ends, an event beside it counts this much against one on it.
const BESIDE: f64 = 0.5;

impl Ground<'_> {
    #[inline]
    pub(crate) fn position(&self, site: u32) -> Vector {
        self.levels[0].tree.nodes[site as usize].position
    }

    pub(crate) fn plane(&self, site: u32) -> Vector {
        Vector::from_single(self.planes.get(site as usize).copied().unwrap_or_default())
    }

    fn setting(&self, near: &[Near]) -> Setting {
        let sampled =
            || near.iter().step_by(near.len() / 16 + 1).map(|near| self.errors_km[near.mark.site as usize]);
        let usual_km =
            |axis: usize| median(&Vec::from_iter(sampled().map(|km| f64::from(km[axis])))).unwrap_or(0.0);
        Setting {
            space: self.space,
            layer_km: self.layer_km,
            errors_km: [0, 1].map(usual_km),
            bends_km2: 0.0,
        }
    }
}

/// What a fit starts from.
#[derive(Clone, Copy)]
pub(crate) struct Guess {
    pub(crate) normal: Vector,
    pub(crate) form: Form,
    pub(crate) scatter_km: f64,
    pub(crate) level: usize,
}

impl Near {
    fn new(mark: Mark, position: Vector, offset: Offset) -> Self {
        Self { mark, position, offset, cell: 0, belonging: 1.0 }
    }

    fn weight(&self) -> f64 {
        f64::from(self.mark.weight) * self.belonging
    }

    fn is_member(&self) -> bool {
        self.belonging > 0.5
    }
}

impl Sheet {
    /// The sheet through all these `marks`.
    pub(crate) fn through(ground: &Ground<'_>, marks: &[Mark], guess: Guess) -> Option<Self> {
        let near = |&mark: &Mark| Near::new(mark, ground.position(mark.site), Offset::default());
        Self::fit(ground, &mut Vec::from_iter(marks.iter().map(near)), guess)
    }

    /// The sheet of the events near this one, which may end up to a `margin` further on, as a share of its sides.
    ///
    /// A site that is not free can count against the sheet, and not for it.
    pub(crate) fn refit(
        &self,
        ground: &Ground<'_>,
        margin: f64,
        is_free: impl Fn(u32) -> bool,
    ) -> Option<Self> {
        let Level { tree, delegates, .. } = &ground.levels[self.level];
        let mut near = Vec::with_capacity(3 * self.members.len());
        let position = |node: u32| ground.position(delegates[node as usize]);
        self.visit(tree, position, margin, FLANKS[1], |node, offset| {
            let mark =
                Mark { site: delegates[node as usize], mass: tree.nodes[node as usize].mass, weight: 0.0 };
            if is_free(mark.site) || offset.across_km.abs() > FLANKS[0] * self.scatter_km {
                near.push(Near::new(mark, position(node), offset));
            }
        });
        let grid = self.outline.grid.widened(self.margins_km(margin));
        near.iter_mut().for_each(|near| near.cell = grid.index(near.offset.place));
        self.trim(&mut near, grid);
        share_out(&mut near, grid);
        let scatter_km = unmix(&mut near, self.scatter_km);
        let level = self.level + usize::from(near.len() > MOST_MARKS);
        Self::fit(
            ground,
            &mut near,
            Guess { normal: self.shape.normal, form: self.shape.form, scatter_km, level },
        )
    }

    /// Drops what lies beyond the fault's ends.
    fn trim(&self, near: &mut Vec<Near>, grid: Grid) {
        let mut counts = vec![[0.0; 2]; grid.cells()];
        for near in near.iter() {
            let (distance_km, mass) = (near.offset.across_km.abs(), f64::from(near.mark.mass));
            let [on, beside] = &mut counts[near.cell];
            *on += mass * f64::from(distance_km <= CORE * self.scatter_km);
            *beside += BESIDE * mass * f64::from(distance_km >= FLANKS[0] * self.scatter_km);
        }
        let columns = grid.extent(&counts, LONGEST_GAP * self.breadth_km()).into_iter();
        let is_kept =
            Vec::from_iter(columns.flat_map(|rows| (0..grid.sides[1]).map(move |row| rows.contains(&row))));
        near.retain(|near| is_kept[near.cell]);
    }

    fn fit(
        ground: &Ground<'_>,
        near: &mut [Near],
        Guess { normal, form, scatter_km, level }: Guess,
    ) -> Option<Self> {
        let count = near.iter().filter(|near| near.is_member()).count();
        if count < LEAST_SITES / 2 {
            return None;
        }
        let origin = near[0].position;
        let along = normal.facing(Vector::UP).strike();
        let normal = if form == Form::Plane { normal.facing(Vector::UP) } else { along.cross(Vector::UP) };
        let axes = [along, along.cross(normal), normal];
        // Until the relief is known, the distance across is that from the base.
        for near in near.iter_mut() {
            let from_origin = near.position - origin;
            near.offset = Offset {
                place: [from_origin.dot(along), from_origin.dot(axes[1])],
                across_km: from_origin.dot(normal),
            };
        }
        let places = near.iter().filter(|near| near.is_member()).map(|near| near.offset.place);
        let grid = Grid::around(places.clone(), (count as f64 / MARKS_PER_CELL).min(MOST_CELLS))?;
        let outline = Outline::around(places, grid)?;
        near.iter_mut().for_each(|near| near.cell = grid.index(near.offset.place));
        let cells = share_out(near, grid);

        let mut setting = ground.setting(near);
        let total: f64 = near.iter().map(Near::weight).sum();
        let precision = CELL_WORTH * cells / total / scatter_km.powi(2).max(setting.error_km2(normal));
        let length_km = grid.bounds[0].width().max(grid.bounds[1].width());
        let spans =
            (length_km / (SPAN_DEVIATIONS * scatter_km)).min(cells / SPAN_CELLS).clamp(1.0, MOST_SPANS);
        let bounds =
            [grid.bounds[0], if form == Form::Trace { Interval::new(0.0, 0.0) } else { grid.bounds[1] }];
        let likely = near.iter().filter(|near| near.belonging > 0.02);
        let heights =
            likely.map(|near| (near.offset.place, near.offset.across_km, precision * near.weight()));
        let relief = Relief::fit(heights, bounds, spans as usize)?;

        let (mut over_base, mut squares) = (Moments::default(), 0.0);
        for near in near.iter_mut() {
            let Offset { place, across_km: above_km } = near.offset;
            let (height_km, [along, down]) = relief.at(place);
            over_base.add(Vector([place[0], place[1], above_km]), near.weight());
            near.offset.across_km = (above_km - height_km) / (1.0 + along * along + down * down).sqrt();
            squares += near.weight() * near.offset.across_km.powi(2);
        }
        let scatter_km = (squares / total).sqrt().max(1e-5 * length_km);
        let (slopes, off_plane_km2) = mean_plane(&over_base, form);
        setting.bends_km2 = (off_plane_km2 - scatter_km.powi(2)).max(0.0);
        let cells = flatten(near, grid, axes, slopes, scatter_km);
        let mut whole = Moments::default();
        cells.iter().for_each(|cell| whole.include(&cell.moments));
        let shape = Shape::of(whole.covariance(), &setting);

        let members = Vec::from_iter(near.iter().filter(|near| near.is_member()).map(|near| near.mark));
        let mass = members.iter().map(|mark| f64::from(mark.mass)).sum();
        let sheet = Self {
            origin,
            axes,
            relief,
            outline,
            scatter_km,
            form,
            shape,
            setting,
            accord: 0.0,
            level,
            members,
            mass,
            cells,
        };
        // Only what has the shape of a fault is judged further.
        let accord = if shape.excess >= 1.0 { sheet.accord_of(near, ground) } else { 0.0 };
        shape.gain.is_finite().then_some(Self { accord, ..sheet })
    }

    /// Clumps on separate faults can line up in a plane, but their own planes then lie across it.
    fn accord_of(&self, near: &[Near], ground: &Ground<'_>) -> f64 {
        const MOST_SAMPLED: usize = 200;
        // A plane loses by each that is over 23° from it. A zone may be made of oblique faults, and loses less.
        let neutral = if self.form == Form::Plane { 0.5 } else { 0.2 };
        let sampled = || near.iter().step_by(near.len() / MOST_SAMPLED + 1);
        let accord = |near: &Near| {
            let plane = ground.plane(near.mark.site);
            let cosine = plane.unit()?.dot(self.normal(near.offset.place));
            Some(near.weight() * plane.length() * 2.0 * (cosine.powi(8) - neutral))
        };
        sampled().filter_map(accord).sum::<f64>() / sampled().map(Near::weight).sum::<f64>()
    }
}

/// The slopes of the plane that fits heights over the base best, and the variance square to it.
fn mean_plane(over_base: &Moments, form: Form) -> ([f64; 2], f64) {
    let [uu, vv, ww, uv, uw, vw] = over_base.covariance().0;
    let vv = vv + 1e-9 * uu;
    let [along, down] = match form {
        Form::Trace => [uw / uu, 0.0],
        _ => [uw * vv - vw * uv, vw * uu - uw * uv].map(|part| part / (uu * vv - uv * uv)),
    };
    ([along, down], (ww - along * uw - down * vw) / (1.0 + along * along + down * down))
}

/// The cells, with each event as far from the mean plane as it is from the surface.
fn flatten(near: &[Near], grid: Grid, axes: [Vector; 3], slopes: [f64; 2], scatter_km: f64) -> Vec<Cell> {
    let [along, down] = [0, 1].map(|axis| axes[axis] + axes[2] * slopes[axis]);
    let across = axes[2] * (1.0 + slopes[0].powi(2) + slopes[1].powi(2)).sqrt();
    let mut cells = vec![Cell::default(); grid.cells()];
    for near in near {
        let (Offset { place, across_km }, cell) = (near.offset, &mut cells[near.cell]);
        cell.moments.add(along * place[0] + down * place[1] + across * across_km, near.weight());
        if across_km.abs() <= CORE * scatter_km {
            cell.zones[0] += f64::from(near.mark.weight);
        } else if across_km.abs() >= FLANKS[0] * scatter_km {
            cell.zones[1 + usize::from(across_km > 0.0)] += f64::from(near.mark.weight);
        }
    }
    cells.retain(|cell| cell.moments.weight > 0.0);
    for cell in &mut cells {
        cell.place = [cell.moments.mean().dot(axes[0]), cell.moments.mean().dot(axes[1])];
    }
    cells
}

/// Weighs each mark by its mass over the root of its cell's, and returns the effective number of cells.
fn share_out(near: &mut [Near], grid: Grid) -> f64 {
    let (mut shares, mut own) = (vec![0.0_f32; grid.cells()], vec![0.0; grid.cells()]);
    for near in near.iter() {
        shares[near.cell] += near.mark.mass;
        own[near.cell] += f64::from(near.mark.mass) * near.belonging;
    }
    shares.iter_mut().for_each(|mass| *mass = mass.max(1.0).sqrt().recip());
    near.iter_mut().for_each(|near| near.mark.weight = near.mark.mass * shares[near.cell]);
    effective_count(own.iter().zip(&shares).map(|(own, &share)| own * f64::from(share)))
}

/// (Σ w)² / Σ w²: the number of weights if all are alike, and one if one holds everything.
pub(super) fn effective_count(weights: impl Iterator<Item = f64>) -> f64 {
    let (sum, squares) =
        weights.fold((0.0, 0.0), |(sum, squares), weight| (sum + weight, squares + weight * weight));
    sum * sum / squares
}

/// Fits the mixture to the distances by expectation and maximisation, and returns the normal part's deviation.
fn unmix(near: &mut [Near], scatter_km: f64) -> f64 {
    const BINS: usize = 25;
    const STEPS: usize = 8;
    const LEAST_BACKGROUND: f64 = 0.01;
    let per_km = BINS as f64 / (FLANKS[1] * scatter_km);
    let bin = |near: &Near| ((near.offset.across_km.abs() * per_km) as u32 as usize).min(BINS - 1);
    let mut weights = [0.0; BINS];
    near.iter().for_each(|near| weights[bin(near)] += f64::from(near.mark.weight));
    let total: f64 = weights.iter().sum();
    let square = |bin: usize| ((bin as f64 + 0.5) * FLANKS[1] / BINS as f64).powi(2);
    let (mut variance, mut share, mut belonging) = (1.0_f64, 0.8_f64, [0.0; BINS]);
    for _ in 0..STEPS {
        let peak = share * (std::f64::consts::FRAC_2_PI / variance).sqrt();
        belonging = std::array::from_fn(|bin| {
            let density = peak * (-square(bin) / (2.0 * variance)).exp();
            density / (density + (1.0 - share).max(LEAST_BACKGROUND) / FLANKS[1])
        });
        let own: f64 = (0..BINS).map(|bin| weights[bin] * belonging[bin]).sum();
        variance = (0..BINS).map(|bin| weights[bin] * belonging[bin] * square(bin)).sum::<f64>() / own;
        share = own / total;
    }
    near.iter_mut().for_each(|near| near.belonging = belonging[bin(near)]);
    scatter_km * variance.sqrt()
}
