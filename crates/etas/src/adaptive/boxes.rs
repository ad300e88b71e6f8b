//! The walk that splits the sum over pairs into parts that are smooth.
//!
//! The window is halved again and again. A source is *far* from a box if all its kernels are smooth across it,
//! because it is distant or they are wide. Each box deals with the sources that are far from it and were not far from
//! its parent, for all its targets at once, and hands the others on. Its first few targets go no further, and take
//! those near sources one by one.
//!
//! So a source meets a few boxes of each size, however dense the catalogue is. The boxes are fixed, and a target's way
//! through them depends on earlier targets alone.

use seismetry_numeric::Stage;
use seismetry_spatial::tree::Bounds;

use super::field::Field;
use crate::EtasEvent;

/// A target, with what has been found for it so far.
#[derive(Clone, Copy)]
pub(super) struct Target<T> {
    pub(super) event: u32,
    pub(super) state: T,
}

/// What to do in each box. Sources and targets come in order of time.
pub(super) trait Visitor: Sync {
    type State: Copy + Send;
    type Found: Send;
    /// The targets that stop in each box.
    const STOPPING: usize;

    fn far(
        &self,
        bounds: &Bounds<f64, 2>,
        sources: &[u32],
        targets: &mut [Target<Self::State>],
        found: &mut Vec<Self::Found>,
    );

    fn near(&self, sources: &[u32], targets: &mut [Target<Self::State>], found: &mut Vec<Self::Found>);
}

/// Below this many targets, a second thread is not worth waking.
const TARGETS_FOR_A_THREAD: usize = 1000;

struct Walk<'a, V> {
    visitor: &'a V,
    /// For each event its place, and the s of its narrowest kernel.
    sites: Vec<[f64; 3]>,
    separation: f64,
    stage: Stage<'a>,
}

/// Visits every pair once, and leaves the `targets` in another order. A source is far from `separation` half
/// diagonals of a box on.
pub(super) fn walk<V: Visitor>(
    field: &Field<'_>,
    visitor: &V,
    separation: f64,
    targets: &mut [Target<V::State>],
) -> Vec<Vec<V::Found>> {
    let scene = field.scene;
    let site = |(index, event): (usize, &EtasEvent)| {
        let per_km2 = field.shapes(index).iter().map(|shape| shape.per_km2).fold(0.0, f32::max);
        [event.point.x_km, event.point.y_km, f64::from(1.0 / per_km2)]
    };
    let sites = Vec::from_iter(scene.history.events.iter().enumerate().map(site));
    let sources = Vec::from_iter(0..sites.len() as u32);
    let stage = scene.progress.stage("ETAS likelihood", targets.len() as u64);
    let [x, y] = scene.window.bounds_km();
    let root = Bounds { low: [x.low, y.low], high: [x.high, y.high] };
    let mut found = vec![Vec::new()];
    Walk { visitor, sites, separation, stage }.descend(root, &sources, targets, &mut found);
    found
}

impl<V: Visitor> Walk<'_, V> {
    fn descend(
        &self,
        bounds: Bounds<f64, 2>,
        sources: &[u32],
        targets: &mut [Target<V::State>],
        found: &mut Vec<Vec<V::Found>>,
    ) {
        let Some(last) = targets.last() else { return };
        let sources = &sources[..sources.partition_point(|&source| source < last.event)];
        let latest = found.last_mut().expect("it starts with a list");
        let count = targets.len() as u64;
        let centre = [0, 1].map(|axis| (bounds.low[axis] + bounds.high[axis]) / 2.0);
        let reach_km2 = self.separation.powi(2) * bounds.squared_span(&bounds) / 4.0;
        let (far, near) = split(sources, |&source| {
            let [x, y, s_km2] = self.sites[source as usize];
            (x - centre[0]).powi(2) + (y - centre[1]).powi(2) + s_km2 >= reach_km2
        });
        if !far.is_empty() {
            self.visitor.far(&bounds, &far, targets, latest);
        }
        drop(far);
        if near.is_empty() {
            return self.stage.advance(count);
        }
        let (stopping, others) = targets.split_at_mut(V::STOPPING.min(targets.len()));
        self.visitor.near(&near, stopping, latest);
        self.stage.advance(stopping.len() as u64);

        let axis = bounds.widest_axis();
        let (below, above) = split(others, |target| self.sites[target.event as usize][axis] < centre[axis]);
        let is_small = others.len() < TARGETS_FOR_A_THREAD;
        let (first, second) = others.split_at_mut(below.len());
        first.copy_from_slice(&below);
        second.copy_from_slice(&above);
        drop((below, above));
        let (mut low, mut high) = (bounds, bounds);
        (low.high[axis], high.low[axis]) = (centre[axis], centre[axis]);
        if is_small {
            self.descend(low, &near, first, found);
            self.descend(high, &near, second, found);
        } else {
            let mut more = vec![Vec::new()];
            rayon::join(
                || self.descend(low, &near, first, found),
                || self.descend(high, &near, second, &mut more),
            );
            found.append(&mut more);
        }
    }
}

/// Those that are `is_first` and the others, each in their order. It has no branch to mispredict.
fn split<T: Copy>(all: &[T], is_first: impl Fn(&T) -> bool) -> (Vec<T>, Vec<T>) {
    let (mut first, mut second) = (all.to_vec(), all.to_vec());
    let mut firsts = 0;
    for (index, item) in all.iter().enumerate() {
        (first[firsts], second[index - firsts]) = (*item, *item);
        firsts += usize::from(is_first(item));
    }
    first.truncate(firsts);
    second.truncate(all.len() - firsts);
    (first, second)
}
