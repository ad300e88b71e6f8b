//! A k-d tree: sites halved again and again across their widest axis, with a box round each half.

use seismetry_spatial::Vector;
use seismetry_spatial::tree::{Bounds, Cut, arrange};

/// Four vectors of the widest kind. Smaller leaves cost more in walking than they save in pairs.
pub(super) const LEAF: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) km: [f64; 3],
    pub(super) days: f64,
}

/// An array for each coordinate. Spare places hold NaN, which is within no distance.
#[repr(C, align(64))]
pub(super) struct Leaf {
    km: [[f64; LEAF]; 3],
    pub(super) days: [f64; LEAF],
    pub(super) len: usize,
}

/// A run of leaves, of which all but the last are full.
pub(super) struct Node<'a> {
    pub(super) bounds: Bounds<f64, 3>,
    pub(super) len: usize,
    pub(super) leaves: &'a [Leaf],
    /// `None` for a single leaf.
    pub(super) halves: Option<Box<[Node<'a>; 2]>>,
}

/// The leaves of the sites' tree, in the order that [`Node::over`] takes.
pub(super) fn leaves(mut sites: Vec<Site>) -> Vec<Leaf> {
    let cut = |run: &[Site], _depth| {
        let axis = || Bounds::around(run.iter().map(|site| site.km)).widest_axis();
        (run.len() > LEAF).then(|| Cut { axis: axis(), first: middle(run.len()) })
    };
    arrange(&mut sites, cut, |a, b, axis| a.km[axis].total_cmp(&b.km[axis]));
    sites.chunks(LEAF).map(Leaf::new).collect()
}

/// Where to halve. A multiple of the leaf size leaves every leaf full but one.
fn middle(sites: usize) -> usize {
    (sites / 2).next_multiple_of(LEAF)
}

impl<'a> Node<'a> {
    /// The tree over some [`leaves`], if there are any.
    pub(super) fn over(leaves: &'a [Leaf]) -> Option<Self> {
        let last = leaves.last()?;
        let len = (leaves.len() - 1) * LEAF + last.len;
        if len <= LEAF {
            let bounds = Bounds::around((0..len).map(|index| last.site_km(index).0));
            return Some(Self { bounds, len, leaves, halves: None });
        }
        let (near, far) = leaves.split_at(middle(len) / LEAF);
        let halves = [Self::over(near)?, Self::over(far)?];
        let bounds = halves[0].bounds.join(halves[1].bounds);
        Some(Self { bounds, len, leaves, halves: Some(Box::new(halves)) })
    }

    /// The unordered pairs of one of these sites and one of the other's, which may be the same.
    pub(super) fn pairs_with(&self, other: &Self) -> u64 {
        let len = self.len as u64;
        if std::ptr::eq(self, other) { len * (len - 1) / 2 } else { len * other.len as u64 }
    }

    #[inline]
    pub(super) fn is_wider_than(&self, other: &Self) -> bool {
        Vector(self.bounds.sides()).squared() > Vector(other.bounds.sides()).squared()
    }

    #[inline]
    pub(super) fn site_km(&self, index: usize) -> Vector {
        self.leaves[index / LEAF].site_km(index % LEAF)
    }
}

impl Leaf {
    fn new(sites: &[Site]) -> Self {
        let mut leaf = Self { km: [[f64::NAN; LEAF]; 3], days: [f64::NAN; LEAF], len: sites.len() };
        for (index, site) in sites.iter().enumerate() {
            (0..3).for_each(|axis| leaf.km[axis][index] = site.km[axis]);
            leaf.days[index] = site.days;
        }
        leaf
    }

    /// The squared distances from site `index` to each place of `other`.
    #[inline(always)]
    pub(super) fn squared_distances(&self, index: usize, other: &Self, out: &mut [f64; LEAF]) {
        let from = self.site_km(index);
        for (place, out) in out.iter_mut().enumerate() {
            *out = (from - other.site_km(place)).squared();
        }
    }

    #[inline(always)]
    fn site_km(&self, index: usize) -> Vector {
        Vector([self.km[0][index], self.km[1][index], self.km[2][index]])
    }
}
