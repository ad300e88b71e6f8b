//! The pairs within some distance and their translation weights, for every K-function.
//!
//! The points are sorted into strips half a reach high. A point's neighbours then lie in a few runs of
//! consecutive points, and only those are measured.

use seismetry_spatial::{OverlapTable, Point3, Prism, StripIndex, Window};

use crate::Error;

/// Lengths are stretched by this, so that a pair exactly on a boundary counts however it was rounded.
pub(crate) const INCLUSIVE: f64 = 1.0 + 1e-9;
/// No pair stands for more than this many, however little of the window could have shown it.
pub(crate) const LARGEST_WEIGHT: f64 = 100.0;

/// Where points were observed: a window, and in three dimensions a thickness too.
#[derive(Clone, Copy)]
pub(crate) struct Domain<'a> {
    pub(crate) window: &'a Window,
    thickness_km: Option<f64>,
}

/// The vector from one point to another.
#[derive(Clone, Copy)]
pub(crate) struct Lag {
    pub(crate) east_km: f64,
    pub(crate) north_km: f64,
    pub(crate) up_km: f64,
    pub(crate) squared_km2: f64,
}

/// Points in an order that keeps neighbours together. A *position* is a place in that order.
pub(crate) struct Neighbours<'a> {
    domain: Domain<'a>,
    index: StripIndex,
    depth_km: Vec<f64>,
    reach_km: f64,
    /// The number of unordered pairs, judged from a sample of the points.
    pub(crate) likely_pairs: f64,
    table: Option<OverlapTable<'a>>,
}

/// The points from whose neighbours the number of pairs is judged.
const SAMPLED_POINTS: usize = 200;
/// Pairs times corners: about a second of exact overlaps.
const MOST_EXACT_OVERLAP_WORK: f64 = 4e7;

impl<'a> From<&'a Window> for Domain<'a> {
    fn from(window: &'a Window) -> Self {
        Self { window, thickness_km: None }
    }
}

impl<'a> From<&'a Prism> for Domain<'a> {
    fn from(prism: &'a Prism) -> Self {
        Self { window: prism.window(), thickness_km: Some(prism.depth_km().width()) }
    }
}

impl Domain<'_> {
    pub(crate) fn dimensions(self) -> u8 {
        if self.thickness_km.is_some() { 3 } else { 2 }
    }

    /// The area or the volume.
    pub(crate) fn size(self) -> f64 {
        self.window.area_km2() * self.thickness_km.unwrap_or(1.0)
    }

    pub(crate) fn shortest_side_km(self) -> f64 {
        self.window.frame().width_km.min(self.thickness_km.unwrap_or(f64::INFINITY))
    }

    /// Refuses a distance at which some pairs could not be seen at all.
    pub(crate) fn require_room(self, reach_km: f64) -> Result<(), Error> {
        let width_km = self.shortest_side_km();
        if reach_km < width_km { Ok(()) } else { Err(Error::WindowTooNarrow { width_km, reach_km }) }
    }

    /// The factor that turns a sum of weights over ordered pairs into K.
    pub(crate) fn normalisation(self, points: usize) -> f64 {
        self.size() / (points as f64 * (points as f64 - 1.0))
    }
}

impl<'a> Neighbours<'a> {
    pub(crate) fn new(points: &[Point3], domain: Domain<'a>, reach_km: f64) -> Self {
        let on_map: Vec<_> = points.iter().map(|point| point.on_map()).collect();
        let index = StripIndex::new(&on_map, reach_km / 2.0);
        let depth_km = index.order().iter().map(|&i| points[i].depth_km).collect();
        let reach_km = reach_km * INCLUSIVE;
        let mut neighbours = Self { domain, index, depth_km, reach_km, likely_pairs: 0.0, table: None };

        let sample = (0..points.len()).step_by(points.len().div_ceil(SAMPLED_POINTS).max(1));
        let mut found = 0_u64;
        sample.clone().for_each(|position| neighbours.for_each(position, |_| found += 1));
        neighbours.likely_pairs = found as f64 / 2.0 * points.len() as f64 / sample.len().max(1) as f64;
        let corners: usize = domain.window.rings().iter().map(Vec::len).sum();
        if neighbours.likely_pairs * corners as f64 > MOST_EXACT_OVERLAP_WORK {
            neighbours.table = Some(OverlapTable::new(domain.window, reach_km));
        }
        neighbours
    }

    pub(crate) fn len(&self) -> usize {
        self.depth_km.len()
    }

    pub(crate) fn point(&self, position: usize) -> Point3 {
        Point3::new(self.index.x_km()[position], self.index.y_km()[position], self.depth_km[position])
    }

    /// Refuses at once what would take too long.
    pub(crate) fn require_at_most(&self, limit: f64) -> Result<(), Error> {
        if self.likely_pairs <= limit {
            return Ok(());
        }
        Err(Error::TooLarge { what: "the number of pairs within the radius", size: self.likely_pairs, limit })
    }

    /// Visits every neighbour of the point at `position`.
    #[inline]
    pub(crate) fn for_each(&self, position: usize, mut visit: impl FnMut(Lag)) {
        self.for_each_from(0, position, |_, lag| visit(lag));
    }

    /// Visits the neighbours at later positions. Over all positions, that meets each pair once.
    #[inline]
    pub(crate) fn for_each_later(&self, position: usize, mut visit: impl FnMut(Lag)) {
        self.for_each_from(position + 1, position, |_, lag| visit(lag));
    }

    /// Visits the deeper neighbours. That too meets each pair once, but from an end that does not depend on
    /// where the strips fall, which matters to sums that are kept by event.
    #[inline]
    pub(crate) fn for_each_deeper(&self, position: usize, mut visit: impl FnMut(Lag)) {
        self.for_each_from(0, position, |other, lag| {
            if (lag.up_km, lag.north_km, lag.east_km, other) < (0.0, 0.0, 0.0, position) {
                visit(lag);
            }
        });
    }

    /// |W| / |W ∩ (W + h)|, the translation edge correction.
    #[inline]
    pub(crate) fn weight(&self, lag: Lag) -> f64 {
        let area_km2 = match &self.table {
            Some(table) => table.overlap_km2(lag.east_km, lag.north_km),
            None => self.domain.window.overlap_km2(lag.east_km, lag.north_km),
        };
        let height = self.domain.thickness_km.map_or(1.0, |km| (km - lag.up_km.abs()).max(0.0));
        (self.domain.size() / (area_km2 * height)).min(LARGEST_WEIGHT)
    }

    #[inline]
    fn for_each_from(&self, first: usize, position: usize, mut visit: impl FnMut(usize, Lag)) {
        let centre = self.point(position);
        let reach_km2 = self.reach_km * self.reach_km;
        for run in self.index.runs_near(centre.on_map(), self.reach_km) {
            for other in run.start.max(first)..run.end {
                let Point3 { x_km, y_km, depth_km } = self.point(other);
                let east_km = x_km - centre.x_km;
                let north_km = y_km - centre.y_km;
                let up_km = centre.depth_km - depth_km;
                let squared_km2 = east_km * east_km + north_km * north_km + up_km * up_km;
                if squared_km2 <= reach_km2 && other != position {
                    visit(other, Lag { east_km, north_km, up_km, squared_km2 });
                }
            }
        }
    }
}
