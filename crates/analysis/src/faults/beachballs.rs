//! The focal mechanisms on the map of the surfaces, each with the nodal plane that fits.

use seismetry_faults::Mechanism;
use seismetry_figures::{Colour, Plot, Style, Xy, bearing, stereonet};
use seismetry_spatial::Vector;

use super::FaultFindings;
use super::map::Map;

const MOST_BALLS: usize = 60;
const MOST_TRACES: usize = 100;
/// As a share of the map's longer side.
const RADIUS: f64 = 0.022;
/// Mechanisms are themselves uncertain by about 20°, and local planes by as much again.
const FITS_DEG: f64 = 30.0;

impl FaultFindings {
    /// Those of the largest events that have room, on the lower hemisphere.
    pub(super) fn beachballs(&self) -> Option<Plot> {
        self.matched.first()?;
        let map = Map::new(self);
        let chart = &map.chart;
        let height = RADIUS * chart.y.width() * chart.aspect().max(1.0);
        let width = height / chart.aspect() * chart.x.width() / chart.y.width();

        let magnitudes =
            Vec::from_iter(self.catalogue.events().map(|event| event.magnitude().unwrap_or(f64::MIN)));
        let mut by_size = self.matched.clone();
        by_size.sort_by(|a, b| magnitudes[b.0].total_cmp(&magnitudes[a.0]));
        let mut balls: Vec<(Xy, usize, Mechanism)> = Vec::new();
        for (event, mechanism) in by_size {
            let Some((x, y)) = map.path(&self.points[event..=event]).pop() else { continue };
            let has_room = balls.iter().all(|((a, b), ..)| ((x - a) / width).hypot((y - b) / height) > 2.1);
            let is_shown = chart.x.contains(x) && chart.y.contains(y);
            balls.extend((has_room && is_shown && balls.len() < MOST_BALLS).then_some((
                (x, y),
                event,
                mechanism,
            )));
        }

        let traces = self.faults.surfaces.iter().take(MOST_TRACES).map(|surface| map.path(&surface.trace));
        let mut plot = map.backdrop().lines(traces, Style::new(Colour::BLACK).scale(0.6));
        let kinds = [
            (Colour::BLUE, format!("Fits within {FITS_DEG}°")),
            (Colour::VERMILION, "Does not fit".into()),
            (Colour::GREY, "No plane to compare".into()),
        ];
        let mut is_used = [false; 3];
        for &((x, y), event, mechanism) in &balls {
            let placed = |points: Vec<Xy>| {
                points.into_iter().map(move |(east, north)| (x + width * east, y + height * north))
            };
            let misfit = self.faults.plane_of(event).map(|plane| mechanism.misfit(plane.attitude));
            let kind = misfit.map_or(2, |misfit| usize::from(misfit.angle_deg > FITS_DEG));
            is_used[kind] = true;
            let fill = |is_compressional: bool| {
                Style::new(if is_compressional { kinds[kind].0 } else { Colour::WHITE })
            };
            let downwards = |Vector([east, north, up])| [east, north, -up];
            let quadrants =
                |slip| stereonet::quadrants(downwards(mechanism.nodal_planes[0].normal()), downwards(slip));
            let (is_compressional, others) = mechanism.slip().map(quadrants).unwrap_or_default();
            let rim = Vec::from_iter((0..=36).map(|step| bearing(10.0 * f64::from(step), 1.0)));
            plot = plot.area(placed(rim.clone()), fill(is_compressional));
            plot = others
                .into_iter()
                .fold(plot, |plot, corners| plot.area(placed(corners), fill(!is_compressional)));
            plot = plot.line(placed(rim), Style::new(kinds[kind].0.towards(Colour::BLACK, 0.4)).scale(0.35));
            for (number, plane) in (1..).zip(mechanism.nodal_planes) {
                let fits = kind == 0 && misfit.is_some_and(|misfit| misfit.nodal_plane == number);
                let circle = stereonet::great_circle(plane.strike_deg, plane.dip_deg.unwrap_or(90.0));
                plot =
                    plot.line(placed(circle), Style::new(Colour::BLACK).scale(if fits { 0.9 } else { 0.2 }));
            }
        }
        let used = kinds.into_iter().zip(is_used).filter(|&(_, is_used)| is_used);
        let plot =
            used.fold(plot, |plot, ((colour, name), _)| plot.markers([], Style::new(colour).label(name)));
        let title = format!("Focal mechanisms: {} of {}", balls.len(), self.matched.len());
        Some(plot.title(title).caption("The heavy arc is the nodal plane that fits the event's own plane"))
    }
}
