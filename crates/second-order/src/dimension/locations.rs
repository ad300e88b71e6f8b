use std::f64::consts::PI;

use seismetry_numeric::{Interval, Progress, require, simd_level};
use seismetry_spatial::tree::Bounds;
use seismetry_spatial::{
    EARTH_RADIUS_KM, GeoPolygon, LatLon, LocalProjection, Pattern, Pattern3, Place, Point, Window, arc_km,
    chord_km,
};
use serde::Serialize;

use super::count::BlockCounts;
use super::footprint::Footprint;
use super::tree::{self, Leaf, Site};
use crate::Error;

/// Events on a map or on the globe, with the area in which they were observed, and perhaps their
/// depths and times.
#[derive(Clone, Debug)]
pub struct Locations {
    /// East, north and 0 on a map, or from the Earth's centre to the surface, in kilometres.
    epicentres: Vec<[f64; 3]>,
    area: Area,
    pub(super) depths_km: Option<Vec<f64>>,
    pub(super) times_days: Option<Vec<f64>>,
}

/// How the distance between two events is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
pub enum DistanceKind {
    /// Between epicentres: along the great circle, or across the map.
    Epicentral,
    /// Between hypocentres, in a straight line.
    Hypocentral,
}

#[derive(Clone, Debug)]
enum Area {
    Map(Window),
    /// Part of the globe, as an equal-area map shows it.
    Projected(Window),
    Region(GeoPolygon),
    Globe,
}

const MOST_RADII: usize = 1000;
/// Enough to resample, and few enough that a table for each pair of blocks is small.
const MOST_BLOCKS: usize = 64;
const FEWEST_EVENTS_PER_BLOCK: usize = 8;
/// Up to here a flat map misplaces the boundary by under 0.4%.
const LONGEST_FLAT_REGION_KM: f64 = 2000.0;

impl Locations {
    /// Epicentres on a flat map.
    pub fn on_map(pattern: &Pattern) -> Self {
        Self::flat(pattern.points().iter().copied(), pattern.window())
    }

    /// Hypocentres below a flat map.
    ///
    /// # Errors
    ///
    /// As for [`with_depths`](Self::with_depths).
    pub fn below_map(pattern: &Pattern3) -> Result<Self, Error> {
        Self::flat(pattern.points().iter().map(|point| point.on_map()), pattern.prism().window())
            .with_depths(pattern.points().iter().map(|point| point.depth_km).collect())
    }

    /// Epicentres that could have been observed anywhere on the globe.
    pub fn on_globe(places: &[LatLon]) -> Self {
        let epicentres = places.iter().map(|&place| Place::from(place).position_km(0.0).0);
        Self { epicentres: epicentres.collect(), area: Area::Globe, depths_km: None, times_days: None }
    }

    /// Epicentres in a region of any size.
    ///
    /// # Errors
    ///
    /// A place lies outside the region.
    pub fn in_region(places: &[LatLon], region: &GeoPolygon) -> Result<Self, Error> {
        if let Some(index) = places.iter().position(|&place| !region.contains(place)) {
            return Err(seismetry_spatial::Error::OutsideWindow { index }.into());
        }
        // The window's area shows whether the map has the region inside out, as it may a wide belt.
        let faithful = |window: &Window| {
            window.frame().length_km <= LONGEST_FLAT_REGION_KM
                && (window.area_km2() / region.area_km2() - 1.0).abs() < 0.01
        };
        let window = region.project(&LocalProjection::new(region.centre())).ok().filter(faithful);
        let area = window.map_or_else(|| Area::Region(region.clone()), Area::Projected);
        Ok(Self { area, ..Self::on_globe(places) })
    }

    /// Epicentres on the globe, in a window drawn on a map. Distances are measured on the globe.
    ///
    /// # Errors
    ///
    /// A place lies outside the window.
    pub fn in_window(places: &[LatLon], map: &LocalProjection, window: &Window) -> Result<Self, Error> {
        Pattern::new(places.iter().map(|&place| map.project(place)).collect(), window.clone())?;
        Ok(Self { area: Area::Projected(window.clone()), ..Self::on_globe(places) })
    }

    /// Gives each event its depth, positive down.
    ///
    /// # Errors
    ///
    /// There is not one for each event, or one is not finite or passes the Earth's centre.
    pub fn with_depths(self, depths_km: Vec<f64>) -> Result<Self, Error> {
        let limit_km = if self.is_on_globe() { EARTH_RADIUS_KM } else { 1e9 };
        self.check("the number of depths", &depths_km)?;
        for &km in &depths_km {
            require(km.abs() < limit_km, "a depth", km, "finite, and above the Earth's centre")?;
        }
        Ok(Self { depths_km: Some(depths_km), ..self })
    }

    /// Gives each event its time, in days from any origin and in any order.
    ///
    /// # Errors
    ///
    /// There is not one for each event, or one is not within 10¹² days of the origin.
    pub fn with_times(self, times_days: Vec<f64>) -> Result<Self, Error> {
        self.check("the number of times", &times_days)?;
        for &days in &times_days {
            require(days.abs() <= 1e12, "a time", days, "within 10¹² days of the origin")?;
        }
        Ok(Self { times_days: Some(times_days), ..self })
    }

    /// The number of unordered pairs of events at most each radius apart, exactly.
    ///
    /// # Errors
    ///
    /// The radii are negative, out of order or more than 1,000, or hypocentral distances are asked
    /// of events without depths.
    ///
    /// # Examples
    ///
    /// ```
    /// use seismetry_second_order::spatial::LatLon;
    /// use seismetry_second_order::{DistanceKind, Locations};
    ///
    /// // A degree along the equator is 111 km.
    /// let places = [LatLon::new(0.0, 179.0)?, LatLon::new(0.0, 180.0)?, LatLon::new(0.0, -179.0)?];
    /// let pairs = Locations::on_globe(&places).count_pairs(DistanceKind::Epicentral, &[100.0, 200.0, 300.0])?;
    /// assert_eq!(pairs, [0, 2, 3]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn count_pairs(&self, kind: DistanceKind, r_km: &[f64]) -> Result<Vec<u64>, Error> {
        require(r_km.len() <= MOST_RADII, "the number of radii", r_km.len() as f64, "at most 1,000")?;
        for (&before, &km) in [0.0].iter().chain(r_km).zip(r_km) {
            // An infinite radius is allowed: it takes in every pair.
            require(
                km >= before,
                "a radius",
                km.clamp(f64::MIN, f64::MAX),
                "zero or more, and no less than the one before",
            )?;
        }
        let measurable = kind == DistanceKind::Epicentral || self.depths_km.is_some();
        require(measurable, "the number of depths", 0.0, "one for each event, for hypocentral distances")?;
        Ok(self.count_among(kind, 0..self.len(), &self.squared_edges(kind, r_km)))
    }
}

impl DistanceKind {
    /// The dimension D of the space that the distances are measured in: 2 or 3.
    pub const fn embedding_dimension(self) -> f64 {
        match self {
            Self::Epicentral => 2.0,
            Self::Hypocentral => 3.0,
        }
    }
}

impl Locations {
    pub(super) fn len(&self) -> usize {
        self.epicentres.len()
    }

    pub(super) fn all_pairs(&self) -> f64 {
        self.len() as f64 * (self.len() as f64 - 1.0) / 2.0
    }

    pub(super) fn is_on_globe(&self) -> bool {
        !matches!(self.area, Area::Map(_))
    }

    pub(super) fn duration_days(&self) -> f64 {
        Interval::spanning(self.times_days.iter().flatten().copied()).map_or(0.0, Interval::width)
    }

    pub(super) fn footprint(&self) -> Footprint {
        match &self.area {
            Area::Map(window) | Area::Projected(window) => Footprint::of_window(window),
            Area::Region(region) => Footprint::of_region(region),
            Area::Globe => Footprint::of_globe(),
        }
    }

    /// A distance that no pair exceeds, of either kind.
    pub(super) fn diameter_km(&self) -> f64 {
        let extent_km = |kind| diagonal_km(&Bounds::around((0..self.len()).map(|i| self.site(kind, i).km)));
        let across_km = extent_km(DistanceKind::Epicentral);
        let along_km = if self.is_on_globe() { arc_km(across_km) } else { across_km };
        along_km.max(extent_km(DistanceKind::Hypocentral))
    }

    /// The events in patches of similar extent, made by halving the widest patch again and again.
    pub(super) fn blocks(&self) -> Vec<Vec<usize>> {
        let patch = |events: Vec<usize>| (Bounds::around(events.iter().map(|&i| self.epicentres[i])), events);
        let mut patches = vec![patch((0..self.len()).collect())];
        while patches.len() < MOST_BLOCKS.min(self.len() / FEWEST_EVENTS_PER_BLOCK) {
            patches.sort_by(|a, b| diagonal_km(&b.0).total_cmp(&diagonal_km(&a.0)));
            let (bounds, events) = &patches[0];
            let axis = bounds.widest_axis();
            let middle = bounds.low[axis].midpoint(bounds.high[axis]);
            let (near, far): (Vec<_>, Vec<_>) =
                events.iter().partition(|&&i| self.epicentres[i][axis] <= middle);
            if far.is_empty() {
                break;
            }
            patches[0] = patch(near);
            patches.push(patch(far));
        }
        patches.into_iter().map(|(_, events)| events).collect()
    }

    /// The leaves of these events' tree.
    pub(super) fn leaves(&self, kind: DistanceKind, events: impl Iterator<Item = usize>) -> Vec<Leaf> {
        tree::leaves(events.map(|index| self.site(kind, index)).collect())
    }

    /// The pairs of these events within each edge, exactly.
    pub(super) fn count_among(
        &self,
        kind: DistanceKind,
        events: impl Iterator<Item = usize>,
        squared_edges: &[f64],
    ) -> Vec<u64> {
        let block = [self.leaves(kind, events)];
        BlockCounts::new(&block, squared_edges, None, simd_level(), &Progress::default()).total()
    }

    /// The squared straight-line distances between sites that stand for these radii.
    pub(super) fn squared_edges(&self, kind: DistanceKind, r_km: &[f64]) -> Vec<f64> {
        let straight_km = |km: f64| match kind {
            DistanceKind::Epicentral if self.is_on_globe() && km >= PI * EARTH_RADIUS_KM => f64::INFINITY,
            DistanceKind::Epicentral if self.is_on_globe() => chord_km(km),
            _ => km,
        };
        r_km.iter().map(|&km| straight_km(km).powi(2)).collect()
    }

    fn flat(points: impl Iterator<Item = Point>, window: &Window) -> Self {
        let epicentres = points.map(|point| [point.x_km, point.y_km, 0.0]).collect();
        Self { epicentres, area: Area::Map(window.clone()), depths_km: None, times_days: None }
    }

    fn check(&self, name: &'static str, values: &[f64]) -> Result<(), Error> {
        Ok(require(values.len() == self.len(), name, values.len() as f64, "one for each event")?)
    }

    fn site(&self, kind: DistanceKind, index: usize) -> Site {
        let [x, y, z] = self.epicentres[index];
        let km = match (kind, &self.depths_km) {
            (DistanceKind::Hypocentral, Some(depths_km)) if self.is_on_globe() => {
                [x, y, z].map(|v| v * (1.0 - depths_km[index] / EARTH_RADIUS_KM))
            }
            (DistanceKind::Hypocentral, Some(depths_km)) => [x, y, depths_km[index]],
            _ => [x, y, z],
        };
        Site { km, days: self.times_days.as_ref().map_or(0.0, |times| times[index]) }
    }
}

fn diagonal_km(bounds: &Bounds<f64, 3>) -> f64 {
    bounds.squared_span(bounds).sqrt()
}
