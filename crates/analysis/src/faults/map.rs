//! The map of the surfaces: each one's trace, the side that it dips to, and for a broad one its depth contours.

use seismetry_faults::Surface;
use seismetry_figures::{Chart, Colour, Plot, Style, Xy, dot_scale, place_of, round_numbers, without_strays};
use seismetry_numeric::Interval;
use seismetry_spatial::{Place, Point3};

use super::FaultFindings;

/// More than this would hide the map, or swell its file.
const MOST_DRAWN: usize = 300;
const MOST_DOTS: usize = 15_000;
/// So many surfaces have a colour of their own, as in the report's view.
pub(super) const NAMED: usize = 6;
/// The side to which a steeper surface dips is within its error.
pub(super) const UPRIGHT_DEG: f64 = 85.0;
/// As shares of the map's longer side: the length of a tick, and the least breadth that has room for contours.
const TICK: f64 = 0.01;
const BROAD: f64 = 0.12;

pub(super) fn colour_of(id: usize) -> Colour {
    if id <= NAMED { Colour::series(id - 1) } else { Colour::BLACK.towards(Colour::WHITE, 0.25) }
}

/// A map that holds all but the strays of some events.
pub(super) struct Map<'a> {
    found: &'a FaultFindings,
    pub(super) chart: Chart,
    side_km: f64,
    places: Vec<Place>,
}

impl<'a> Map<'a> {
    pub(super) fn new(found: &'a FaultFindings) -> Self {
        let points = &found.points;
        let east_km = without_strays(points.iter().map(|point| point.x_km));
        let north_km = without_strays(points.iter().map(|point| point.y_km));
        let shown =
            || points.iter().filter(|point| east_km.contains(point.x_km) && north_km.contains(point.y_km));
        let places =
            Vec::from_iter(shown().filter_map(|point| place_of(point.on_map(), found.projection.as_ref())));
        let side_km =
            |of: fn(&Point3) -> f64| Interval::spanning(shown().map(of)).map_or(0.0, Interval::width);
        let side_km = side_km(|point| point.x_km).max(side_km(|point| point.y_km));
        Self { found, chart: Chart::around(places.iter().copied()), side_km, places }
    }

    pub(super) fn backdrop(&self) -> Plot {
        self.chart.plot(400.0).faint_events(self.places.iter().map(|&place| self.chart.xy(place)))
    }

    pub(super) fn path(&self, points: &[Point3]) -> Vec<Xy> {
        self.chart
            .path(points.iter().filter_map(|point| place_of(point.on_map(), self.found.projection.as_ref())))
    }

    /// Short strokes from the trace, towards the side that the surface dips to.
    fn ticks(&self, surface: &Surface) -> Vec<Vec<Xy>> {
        let tick_km = TICK * self.side_km;
        let count = (surface.length_km / (5.0 * tick_km)).round() as usize;
        let sides = surface.trace.len() - 1;
        let tick = |index: usize| {
            let at = (2 * index + 1) * sides / (2 * count);
            let (from, to) = (surface.trace[at], surface.trace[at + 1]);
            let (east, north) = (to.x_km - from.x_km, to.y_km - from.y_km);
            let scale = tick_km / east.hypot(north);
            self.path(&[from, Point3::new(from.x_km + scale * north, from.y_km - scale * east, 0.0)])
        };
        let dips = surface.attitude.dip_deg.is_some_and(|dip_deg| dip_deg < UPRIGHT_DEG);
        (0..count).filter(|_| dips).map(tick).collect()
    }

    /// Lines at round depths, each with its label, if the surface is broad enough on the map to show them.
    fn contours(&self, surface: &Surface) -> Option<Vec<(String, Vec<Vec<Xy>>)>> {
        let breadth_km = surface.width_km? * surface.attitude.dip_deg?.to_radians().cos();
        let depths_km = Interval::spanning(surface.mesh.iter().map(|point| point.depth_km))?;
        let contour = |(depth_km, label)| {
            (label, surface.contour(depth_km).iter().map(|line| self.path(line)).collect())
        };
        (breadth_km >= BROAD * self.side_km)
            .then(|| round_numbers(depths_km.low, depths_km.high, 4.0).map(contour).collect())
    }
}

impl FaultFindings {
    pub(super) fn map(&self) -> Plot {
        let (map, surfaces) = (Map::new(self), &self.faults.surfaces);
        let xy = |event: usize| map.path(&self.points[event..=event]).pop();
        let mut plot = self.with_members(map.backdrop(), 0..self.events, xy);
        let drawn = &surfaces[..surfaces.len().min(MOST_DRAWN)];
        let (named, others) = drawn.split_at(drawn.len().min(NAMED));
        let mut has_contours = false;
        for group in named.chunks(1).chain((!others.is_empty()).then_some(others)) {
            let (first, is_named) = (&group[0], group[0].id <= NAMED);
            let style = Style::new(colour_of(first.id).towards(Colour::BLACK, 0.35));
            let name = if is_named {
                format!("{}: {}", first.id, first.attitude)
            } else {
                "Smaller surfaces".into()
            };
            let dipping = group.iter().filter(|surface| surface.attitude.dip_deg.is_some());
            plot = plot
                .lines(dipping.map(|surface| map.path(&surface.outline())), style.clone().scale(0.35))
                .lines(group.iter().flat_map(|surface| map.ticks(surface)), style.clone().scale(0.6));
            let traces = group.iter().map(|surface| map.path(&surface.trace));
            plot = plot.lines(traces, style.clone().scale(if is_named { 1.1 } else { 0.7 }).label(name));
            let contours = map.contours(first).filter(|_| is_named).unwrap_or_default();
            let count = contours.len();
            for (index, (depth, lines)) in contours.into_iter().enumerate() {
                // Each label is further along its line, and only one surface has any, or they would collide.
                let longest = lines
                    .iter()
                    .max_by_key(|line| line.len())
                    .filter(|line| !has_contours && !line.is_empty());
                let at = longest.map(|line| line[line.len() * (2 * index + 1) / (2 * count)]);
                plot = plot.lines(lines, style.clone().scale(0.45).dashed());
                plot = at.into_iter().fold(plot, |plot, at| plot.label(at, format!("{depth} km")));
            }
            has_contours |= count > 0;
        }
        let title = match surfaces.len() {
            0 => "No fault surfaces".into(),
            1 => "1 fault surface".into(),
            count if count > MOST_DRAWN => format!("The {MOST_DRAWN} largest of {count} fault surfaces"),
            count => format!("{count} fault surfaces"),
        };
        let contours = if has_contours { " Dashed lines are depth contours." } else { "" };
        let caption = format!("Heavy lines are top edges, with ticks on the side of the dip.{contours}");
        if self.faults.epicentral || drawn.is_empty() {
            plot.title(title)
        } else {
            plot.title(title).caption(caption)
        }
    }

    /// Adds those of the `events` that lie on one of the largest surfaces, in its colour.
    pub(super) fn with_members(
        &self,
        plot: Plot,
        events: impl Iterator<Item = usize>,
        xy: impl Fn(usize) -> Option<Xy>,
    ) -> Plot {
        let on_named = |event: usize| Some((event, self.faults.surface_of(event).filter(|&id| id <= NAMED)?));
        let members = Vec::from_iter(events.filter_map(on_named));
        let shown = members.iter().step_by(members.len() / MOST_DOTS + 1);
        (1..=NAMED).fold(plot, |plot, id| {
            let dots = shown.clone().filter(|member| member.1 == id).filter_map(|member| xy(member.0));
            plot.dots(
                dots,
                Style::new(colour_of(id).towards(Colour::WHITE, 0.4)).scale(dot_scale(shown.len())),
            )
        })
    }
}
