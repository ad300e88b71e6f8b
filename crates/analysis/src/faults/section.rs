//! Vertical sections along and across a surface.

use seismetry_faults::Surface;
use seismetry_figures::{Colour, Plot, Style, Xy, section_axes};
use seismetry_numeric::Interval;
use seismetry_spatial::{Point, Point3};

use super::FaultFindings;
use super::map::{NAMED, colour_of};
use crate::text::significant;

/// The line of a section on the map of a [`FaultFindings`], and the swath round it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SectionLine {
    /// Its middle.
    pub middle: Point,
    /// Its direction, clockwise from the map's north.
    pub azimuth_deg: f64,
    /// Its length.
    pub length_km: f64,
    /// The whole width of the swath.
    pub width_km: f64,
}

/// A section reaches this much further than the fault, to show where that ends.
const MARGIN: f64 = 1.4;

impl SectionLine {
    /// How far a point is from the middle: along the line, and to its right.
    pub fn offsets_km(&self, point: Point) -> (f64, f64) {
        let (east, north) = self.azimuth_deg.to_radians().sin_cos();
        let (x_km, y_km) = (point.x_km - self.middle.x_km, point.y_km - self.middle.y_km);
        (x_km * east + y_km * north, x_km * north - y_km * east)
    }

    /// The same line, with its middle moved along it and to its right.
    fn moved(self, along_km: f64, right_km: f64) -> Self {
        let (east, north) = self.azimuth_deg.to_radians().sin_cos();
        let Point { x_km, y_km } = self.middle;
        Self {
            middle: Point::new(
                x_km + along_km * east + right_km * north,
                y_km + along_km * north - right_km * east,
            ),
            ..self
        }
    }
}

fn azimuth_deg(from: Point3, to: Point3) -> f64 {
    (to.x_km - from.x_km).atan2(to.y_km - from.y_km).to_degrees()
}

fn span(values: impl Iterator<Item = f64>) -> Interval {
    Interval::spanning(values).unwrap_or(Interval::new(0.0, 0.0))
}

fn middle(side: Interval) -> f64 {
    (side.low + side.high) / 2.0
}

impl FaultFindings {
    /// A surface's strike from the map's north, which away from the middle of the map is not true north.
    pub fn strike_on_map_deg(&self, surface: &Surface) -> f64 {
        let [east, north] = self.projection.map_or([0.0, 1.0], |map| map.north(surface.centre.on_map()));
        surface.attitude.strike_deg + east.atan2(north).to_degrees()
    }

    /// The section along a surface, with a swath that holds it all.
    pub fn along(&self, surface: &Surface) -> SectionLine {
        let line = SectionLine {
            middle: surface.centre.on_map(),
            azimuth_deg: self.strike_on_map_deg(surface),
            length_km: 0.0,
            width_km: 0.0,
        };
        let offsets = || surface.mesh.iter().map(|point| line.offsets_km(point.on_map()));
        let (along, across) = (span(offsets().map(|at| at.0)), span(offsets().map(|at| at.1)));
        let (length_km, width_km) = (MARGIN * along.width(), across.width() + 2.0 * surface.thickness_km);
        SectionLine { length_km, width_km, ..line.moved(middle(along), middle(across)) }
    }

    /// The section across the main surface, through its main segment. A line on a map has none.
    ///
    /// The swath is so narrow that the surface bends by no more than its own thickness within it.
    pub fn across_main(&self) -> Option<SectionLine> {
        let (segment, surface) = (self.faults.main_segment()?, self.faults.main_surface()?);
        let azimuth_deg = azimuth_deg(segment.corners[0], segment.corners[1]) + 90.0;
        let width_km = segment
            .length_km
            .min(segment.width_km?.max(20.0 * surface.thickness_km))
            .min(surface.length_km / 3.0);
        let line = SectionLine { middle: segment.centre.on_map(), azimuth_deg, length_km: 0.0, width_km };
        let profile = surface.profile(line.middle, azimuth_deg);
        let (along, down) = (span(profile.iter().map(|at| at.0)), span(profile.iter().map(|at| at.1)));
        let length_km = MARGIN * along.width().max(down.width()) + 3.0 * surface.thickness_km;
        Some(SectionLine { length_km, ..line.moved(middle(along), 0.0) })
    }

    /// The id of each of the largest surfaces that a section cuts, with its distances from the middle and its depths.
    pub fn profiles(&self, line: SectionLine) -> Vec<(usize, Vec<Xy>)> {
        let is_drawn =
            |surface: &&Surface| surface.id <= NAMED || Some(*surface) == self.faults.main_surface();
        let profile = |surface: &Surface| {
            let mut profile = surface.profile(line.middle, line.azimuth_deg);
            profile.retain(|at| at.0.abs() <= line.length_km / 2.0);
            (profile.len() > 1).then_some((surface.id, profile))
        };
        self.faults.surfaces.iter().filter(is_drawn).filter_map(profile).collect()
    }

    /// The events near the section across the main surface, at true scale.
    pub(super) fn section(&self) -> Option<Plot> {
        let (line, main) = (self.across_main()?, self.faults.main_surface()?);
        let profiles = self.profiles(line);
        let depths_km = span(profiles.iter().find(|profile| profile.0 == main.id)?.1.iter().map(|at| at.1));
        let room_km = (0.2 * depths_km.width() + main.thickness_km).max(0.1 * line.length_km);
        let depths_km = Interval::new(depths_km.low - room_km, depths_km.high + room_km);
        let along_km = Interval::new(-line.length_km / 2.0, line.length_km / 2.0);
        let xy = |event: usize| (line.offsets_km(self.points[event].on_map()).0, self.points[event].depth_km);
        let is_in_view = |&event: &usize| {
            let (along, across) = line.offsets_km(self.points[event].on_map());
            along_km.contains(along)
                && across.abs() <= line.width_km / 2.0
                && depths_km.contains(self.points[event].depth_km)
        };
        let in_view = Vec::from_iter((0..self.events).filter(is_in_view));

        let towards_deg = (self.faults.main_segment()?.attitude.strike_deg + 90.0).round() % 360.0;
        let backdrop = section_axes(&format!("Distance towards {towards_deg:.0}° (km)"), along_km, depths_km)
            .faint_events(in_view.iter().map(|&event| xy(event)));
        let plot = self.with_members(backdrop, in_view.into_iter(), |event| Some(xy(event)));
        let plot = profiles.into_iter().fold(plot, |plot, (id, profile)| {
            let style = Style::new(colour_of(id).towards(Colour::BLACK, 0.35)).label(format!("Surface {id}"));
            plot.line(
                profile,
                if self.faults.surfaces[id - 1].attitude.dip_deg.is_some() { style } else { style.dashed() },
            )
        });
        let no_dip =
            if main.attitude.dip_deg.is_none() { ". They give no dip, so it is drawn upright" } else { "" };
        let caption =
            format!("Events within {} km of the section{no_dip}", significant(line.width_km / 2.0, 2));
        Some(plot.title(format!("Across surface {}", main.id)).caption(caption))
    }
}
