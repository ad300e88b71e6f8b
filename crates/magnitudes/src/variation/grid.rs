//! The events nearest to each node of a grid, on a map or a section.

use std::ops::Range;

use rayon::prelude::*;
use seismetry_numeric::{Interval, median, message, quantile, round_down, significant};
use seismetry_spatial::{EARTH_RADIUS_KM, Epicentres, LatLon, Point, Swath};

use super::extremes::{Limits, Part, rounded_out};
use super::nearest::{Position, Tree};
use super::{BVariation, MapNode, SectionNode, Survey, Windows, check_depths, refuse};
use crate::{Error, LocalB};

/// The two coordinates that the grid is regular in.
type Xy = [f64; 2];

/// What those coordinates are.
#[derive(Clone, Copy)]
enum Ground {
    /// Kilometres.
    Flat,
    /// Longitude, which may run past 180°, and latitude. Distances are chords.
    Globe,
}

/// A node's coordinates, its radius and its estimate.
type Node = (Xy, f64, LocalB);

const MOST_NODES: f64 = 4e6;
/// By default, the bulk of the events lies across this many nodes, within a factor of 2.5.
const NODES_ACROSS: Interval = Interval::new(20.0, 60.0);
/// So many events show the usual size of a window, and where the bulk lies.
const SAMPLE: usize = 256;

impl<T: Sync> Survey<'_, T> {
    pub(super) fn by_map(&self, epicentres: Epicentres<'_>) -> Result<BVariation<T>, Error> {
        let (ground, middle_deg) = match epicentres {
            Epicentres::Planar(_) => (Ground::Flat, None),
            Epicentres::Geographic(places) => {
                let sample = places.iter().step_by(places.len() / SAMPLE + 1).copied();
                (Ground::Globe, Some(LatLon::centroid(sample).map_or(0.0, LatLon::longitude)))
            }
        };
        let unwrapped = |[x, y]: Xy| match middle_deg.map(|middle| x - middle) {
            Some(..-180.0) => [x + 360.0, y],
            Some(180.0..) => [x - 360.0, y],
            _ => [x, y],
        };
        let on_map = |(position, &index)| (unwrapped(epicentres.place(index).east_north()), position);
        let events: Vec<(Xy, usize)> = self.timeline.indices.par_iter().enumerate().map(on_map).collect();
        let (found, nodes) = self.on_grid(ground, &events, |sides| ground.name(sides))?;
        let node = |([x, y], radius_km, estimate): Node| {
            let place = match ground {
                Ground::Flat => Point::new(x, y).into(),
                Ground::Globe => LatLon::new(y, tidy(wrapped(x))).ok()?.into(),
            };
            Some(MapNode { place, radius_km, estimate })
        };
        Ok(BVariation { windows: Windows::Map(nodes.into_iter().filter_map(node).collect()), ..found })
    }

    pub(super) fn by_section(
        &self,
        epicentres: Epicentres<'_>,
        depth_km: impl Fn(usize) -> Option<f64>,
    ) -> Result<BVariation<T>, Error> {
        let swath = Swath::cut(epicentres, self.settings.line, self.settings.width_km)
            .or_else(|error| refuse(error.message()))?;
        let mut on_section = vec![None; epicentres.len()];
        for (&index, offset) in swath.indices.iter().zip(&swath.offsets) {
            on_section[index] = depth_km(index).filter(|km| km.is_finite()).map(|km| [offset.along_km, km]);
        }
        let event = |(position, &index): (usize, &usize)| Some((on_section[index]?, position));
        let events: Vec<(Xy, usize)> = self.timeline.indices.iter().enumerate().filter_map(event).collect();
        let if_none = message!([by = "section"], " needs depths, and no event in the swath has a depth");
        check_depths(events.iter().map(|event| event.0[1]), if_none)?;
        let name = |[along_km, depth_km]: [Interval; 2]| {
            let [along, deep] = [along_km, depth_km].map(|km| format!("{} to {} km", km.low, km.high));
            (format!("at {along} along the line and {deep} deep"), Limits::Section { along_km, depth_km })
        };
        let (found, nodes) = self.on_grid(Ground::Flat, &events, name)?;
        let node = |([along_km, depth_km], radius_km, estimate): Node| SectionNode {
            along_km,
            depth_km,
            radius_km,
            estimate,
        };
        let windows = Windows::Section(nodes.into_iter().map(node).collect());
        Ok(BVariation { line: Some(swath.line), width_km: Some(swath.width_km), windows, ..found })
    }

    /// The test and the nodes, for at least one event, each with its position on the timeline.
    fn on_grid(
        &self,
        ground: Ground,
        events: &[(Xy, usize)],
        name: impl Fn([Interval; 2]) -> (String, Limits),
    ) -> Result<(BVariation<T>, Vec<Node>), Error> {
        let sample: Vec<Xy> = events.iter().step_by(events.len() / SAMPLE + 1).map(|event| event.0).collect();
        let middle = middle_of(sample.iter().copied());
        let origin = ground.in_space(middle);
        let position = |at: Xy| -> Position {
            let at = ground.in_space(at);
            [0, 1, 2].map(|axis| (at[axis] - origin[axis]) as f32)
        };
        let halvings = self.halvings(events.len());
        let numbered = events.par_iter().map(|&(at, number)| (position(at), number as u32));
        let tree = Tree::new(numbered.collect(), halvings);
        let window = self.window(events.len(), 0);

        let groups = tree.level(halvings);
        let numbers = |range: Range<usize>| tree.events[range].iter().map(|event| event.1 as usize);
        let place_of = |number: usize| events[events.partition_point(|event| event.1 < number)].0;
        let outline = |run: Range<usize>| {
            let members = groups[run.start].start..groups[run.end - 1].end;
            let places = Vec::from_iter(numbers(members).map(place_of));
            let sides = [0, 1].map(|axis| {
                let bulk = Interval::percentile(&Vec::from_iter(places.iter().map(|at| at[axis])), 0.98);
                rounded_out(bulk.unwrap_or(Interval::new(0.0, 0.0)))
            });
            let inside = events.iter().filter(|([x, y], _)| sides[0].contains(*x) && sides[1].contains(*y));
            let (whereabouts, limits) = name(sides);
            Part { whereabouts, limits, positions: inside.map(|event| event.1).collect() }
        };
        let members = groups.iter().map(|group| numbers(group.clone()).collect());
        let mut found = self.test(members.collect(), window, outline);

        let km_per_unit = ground.km_per_unit(middle);
        let radii_km: Vec<f64> =
            sample.par_iter().map(|&at| tree.nearest(position(at), window, f32::MAX).1.into()).collect();
        let side_km = |axis: usize| {
            let values: Vec<f64> = sample.iter().map(|at| at[axis]).collect();
            Interval::percentile(&values, 0.98).map_or(0.0, |bulk| bulk.width() * km_per_unit[axis])
        };
        let bulk_km = side_km(0).max(side_km(1));
        if bulk_km == 0.0 {
            return refuse("nearly all events lie at one place, so b cannot be mapped");
        }
        let extent = [0, 1].map(|axis| extent(events, axis));
        let [width_km, height_km] = [0, 1].map(|axis| extent[axis].width() * km_per_unit[axis]);
        let nodes_at = |spacing_km: f64| (width_km / spacing_km + 3.0) * (height_km / spacing_km + 3.0);
        let spacing_km = self.settings.spacing_km.unwrap_or_else(|| {
            let half_radius_km = median(&radii_km).unwrap_or(0.0) / 2.0;
            let usual_km = half_radius_km.clamp(bulk_km / NODES_ACROSS.high, bulk_km / NODES_ACROSS.low);
            // Far strays must not make the grid too large.
            let mut widening =
                std::iter::successors(Some(usual_km), |km| Some(2.0 * km)).take(64).map(round_down);
            widening.find(|&km| nodes_at(km) <= MOST_NODES / 10.0).unwrap_or(usual_km)
        });
        let nodes = nodes_at(spacing_km);
        if nodes > MOST_NODES {
            let cause = format!(" of {spacing_km} km makes {nodes:.1e} nodes, and the limit is 4 million");
            return refuse(message!("a ", [spacing], (cause)));
        }
        let max_radius_km = self.settings.max_radius_km.unwrap_or_else(|| {
            let usual_km = quantile(&radii_km, 0.9).unwrap_or(0.0).min(bulk_km / 4.0).max(spacing_km);
            significant(usual_km, 2).parse().unwrap_or(usual_km)
        });

        let cell = km_per_unit.map(|km| spacing_km / km);
        let [columns, rows] = [0, 1].map(|axis| {
            let Interval { low, high } = extent[axis];
            let steps = (low / cell[axis]).floor() as i64..=(high / cell[axis]).ceil() as i64;
            steps.map(|step| tidy(step as f64 * cell[axis])).collect::<Vec<_>>()
        });
        let stage = self.settings.progress.stage("b at the nodes", (columns.len() * rows.len()) as u64);
        let node = |number: usize| {
            let at = [columns[number % columns.len()], rows[number / columns.len()]];
            let (mut nearest, radius_km) = tree.nearest(position(at), window, max_radius_km as f32);
            let estimate = (!nearest.is_empty()).then(|| self.law.estimate(&mut nearest, found.estimator));
            stage.advance(1);
            Some((at, f64::from(radius_km), estimate?))
        };
        let nodes = (0..columns.len() * rows.len()).into_par_iter().filter_map(node).collect();
        (found.spacing_km, found.max_radius_km, found.cell) = (Some(spacing_km), Some(max_radius_km), cell);
        Ok((found, nodes))
    }
}

impl Ground {
    fn name(self, [x, y]: [Interval; 2]) -> (String, Limits) {
        let ([west, east], axes, unit) = match self {
            Self::Flat => ([x.low, x.high], ["x", "y"], " km"),
            Self::Globe if x.width() >= 360.0 => ([-180.0, 180.0], ["longitude", "latitude"], "°"),
            Self::Globe => ([x.low, x.high].map(|deg| tidy(wrapped(deg))), ["longitude", "latitude"], "°"),
        };
        let words =
            format!("at {} {west} to {east}{unit} and {} {} to {}{unit}", axes[0], axes[1], y.low, y.high);
        (words, Limits::Map { r#box: [west, east, y.low, y.high] })
    }

    fn in_space(self, [x, y]: Xy) -> [f64; 3] {
        match self {
            Self::Flat => [x, y, 0.0],
            Self::Globe => {
                let (sin_x, cos_x) = x.to_radians().sin_cos();
                let (sin_y, cos_y) = y.to_radians().sin_cos();
                [cos_y * cos_x, cos_y * sin_x, sin_y].map(|part| EARTH_RADIUS_KM * part)
            }
        }
    }

    fn km_per_unit(self, [_, y]: Xy) -> [f64; 2] {
        let km_per_degree = EARTH_RADIUS_KM.to_radians();
        match self {
            Self::Flat => [1.0; 2],
            Self::Globe => [km_per_degree * y.to_radians().cos().max(0.05), km_per_degree],
        }
    }
}

fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}

fn middle_of(places: impl Iterator<Item = Xy>) -> Xy {
    let (x, y): (Vec<f64>, Vec<f64>) = places.map(|[x, y]| (x, y)).unzip();
    [x, y].map(|values| median(&values).unwrap_or(0.0))
}

/// The range of a coordinate, but for so few at each end that they could give no b.
fn extent(events: &[(Xy, usize)], axis: usize) -> Interval {
    const STRAYS: usize = 20;
    let mut values: Vec<f64> = events.iter().map(|event| event.0[axis]).collect();
    let strays = STRAYS.min(values.len() / 100);
    let last = values.len() - 1;
    let [low, high] =
        [strays, last - strays].map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1);
    Interval::new(low, high)
}

/// Removes the rounding error from a multiple of a short decimal.
fn tidy(value: f64) -> f64 {
    (value * 1e10).round() / 1e10 + 0.0
}
