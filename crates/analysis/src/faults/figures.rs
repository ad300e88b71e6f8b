//! Figures of faults. `points` are the events from which they were found, in that order.

use seismetry_faults::{Attitude, Faults, OrientationSet, Segment};
use seismetry_figures::{
    Chart, Colour, Plot, Style, Xy, bearing, dot_scale, place_of, section_axes, stereonet, without_strays,
};
use seismetry_numeric::Interval;
use seismetry_spatial::{LocalProjection, Point3};

/// Segments that belong to no set.
const OTHER: Colour = Colour::BLACK;
const SET_COLOURS: [Colour; 6] =
    [Colour::VERMILION, Colour::BLUE, Colour::GREEN, Colour::PURPLE, Colour::ORANGE, Colour::SKY];
/// More than this would hide the map, or swell its file.
const MOST_OUTLINES: usize = 300;
const MOST_LABELS: usize = 6;
const MOST_DOTS: usize = 15_000;

/// A map of the segments and their events, coloured by set. A heavy line is a segment's top edge.
pub(super) fn segment_map(faults: &Faults, points: &[Point3], projection: Option<&LocalProjection>) -> Plot {
    let place = |point: &Point3| place_of(point.on_map(), projection);
    let east_km = without_strays(points.iter().map(|point| point.x_km));
    let north_km = without_strays(points.iter().map(|point| point.y_km));
    let is_shown = |point: &&Point3| east_km.contains(point.x_km) && north_km.contains(point.y_km);
    let places: Vec<_> = points.iter().filter(is_shown).filter_map(place).collect();
    let chart = Chart::around(places.iter().copied());
    let xy = |point: &Point3| Some(chart.xy(place(point)?));

    let backdrop = chart.plot(400.0).faint_events(places.iter().map(|&place| chart.xy(place)));
    let mut plot = with_members(backdrop, faults, 0..points.len(), |event| xy(&points[event]));
    let drawn = &faults.segments[..faults.segments.len().min(MOST_OUTLINES)];
    for set in [None].into_iter().chain((0..faults.sets.len()).map(Some)) {
        let paths = |corners: &'static [usize]| {
            let of_set = drawn.iter().filter(|segment| segment.set == set);
            let path =
                |segment: &Segment| chart.path(corners.iter().filter_map(|&at| place(&segment.corners[at])));
            of_set.map(path).collect::<Vec<_>>()
        };
        if !paths(&[]).is_empty() {
            let style = Style::new(colour_of(set).towards(Colour::BLACK, 0.25));
            let name = set.map_or("Other segments".into(), |set| faults.sets[set].attitude.to_string());
            let top_edges = style.clone().scale(if set.is_some() { 1.1 } else { 0.6 }).label(name);
            plot = plot.lines(paths(&[1, 2, 3, 0]), style.scale(0.4)).lines(paths(&[0, 1]), top_edges);
        }
    }
    let labelled = drawn.iter().take(MOST_LABELS).filter(|segment| 20 * segment.events >= drawn[0].events);
    let labels = labelled.filter_map(|segment| Some((xy(&segment.centre)?, segment.id.to_string())));
    let title = match faults.segments.len() {
        0 => "No fault segments".into(),
        1 => "1 fault segment".into(),
        count if count > MOST_OUTLINES => format!("The {MOST_OUTLINES} largest of {count} fault segments"),
        count => format!("{count} fault segments"),
    };
    let plot = labels.fold(plot.title(title), |plot, (at, id)| plot.label(at, id));
    if faults.epicentral || drawn.is_empty() { plot } else { plot.caption("Heavy lines are top edges") }
}

/// The planes of all scales and the sets: poles on the lower hemisphere, or for epicentres a rose.
pub(super) fn poles(faults: &Faults) -> Plot {
    if faults.epicentral {
        return rose(faults);
    }
    let angles = |plane: Attitude| (plane.strike_deg, plane.dip_deg.unwrap_or(90.0));
    let net = match &faults.votes[..] {
        [] => stereonet::net(),
        votes => stereonet::pole_density(votes.iter().copied().map(angles)),
    };
    let with_set = |plot: Plot, (index, attitude): (usize, Attitude)| {
        let (strike_deg, dip_deg) = angles(attitude);
        let style = Style::new(colour_of(Some(index)));
        // A mark on the very rim would be cut in half.
        plot.line(stereonet::great_circle(strike_deg, dip_deg), style.clone())
            .markers([stereonet::pole(strike_deg, dip_deg.min(87.0))], style.scale(1.4).rimmed())
            .label(stereonet::pole(strike_deg, dip_deg - 10.0), (index + 1).to_string())
    };
    let plot = faults.sets.iter().map(|set| set.attitude).enumerate().fold(net, with_set);
    plot.title("Poles of local planes, lower hemisphere").caption(list_of_sets(faults))
}

fn rose(faults: &Faults) -> Plot {
    const SECTORS: usize = 18;
    const SECTOR_DEG: f64 = 180.0 / SECTORS as f64;
    let mut counts = [0.0; SECTORS];
    faults.votes.iter().for_each(|trend| counts[(trend.strike_deg / SECTOR_DEG) as usize % SECTORS] += 1.0);
    let most = counts.into_iter().fold(1.0, f64::max);
    // A petal's area, and not its length, shows its count.
    let petal = |sector: usize| {
        let radius = 0.95 * (counts[sector % SECTORS] / most).sqrt();
        [0.0, 1.0].map(|side| bearing((sector as f64 + side) * SECTOR_DEG, radius))
    };
    let petals =
        Plot::polar(1.0, []).area((0..2 * SECTORS).flat_map(petal), Style::new(Colour::GREY).opacity(0.6));
    let plot = faults.sets.iter().enumerate().fold(petals, |plot, (index, set)| {
        let ends = [1.0, -1.0].map(|radius| bearing(set.attitude.strike_deg, radius));
        plot.line(ends, Style::new(colour_of(Some(index))))
            .label(bearing(set.attitude.strike_deg + 6.0, 0.9), (index + 1).to_string())
    });
    plot.title("Local trends of epicentres").caption(list_of_sets(faults))
}

fn list_of_sets(faults: &Faults) -> String {
    let name = |(number, set): (u32, &OrientationSet)| format!("Set {number}: {}", set.attitude);
    let sets: Vec<String> = (1..).zip(&faults.sets).map(name).collect();
    if sets.is_empty() { "No orientation stands out from chance".into() } else { sets.join(";  ") }
}

/// The events along a `segment`, seen along its strike at true scale. A line on a map has no section.
pub(super) fn section_across(faults: &Faults, segment: &Segment, points: &[Point3]) -> Option<Plot> {
    let width_km = segment.width_km?;
    let (east, north) = segment.attitude.strike_deg.to_radians().sin_cos();
    let offsets_km = |point: &Point3| {
        let (x_km, y_km) = (point.x_km - segment.centre.x_km, point.y_km - segment.centre.y_km);
        (x_km * east + y_km * north, x_km * north - y_km * east)
    };
    let across_km = Interval::new(-0.9 * width_km, 0.9 * width_km);
    let [top, _, _, bottom] = segment.corners;
    let depth_km = Interval::new(top.depth_km - 0.25 * width_km, bottom.depth_km + 0.25 * width_km);
    let xy = |point: &Point3| (offsets_km(point).1, point.depth_km);
    let is_in_view = |point: &Point3| {
        let (along, across) = offsets_km(point);
        along.abs() <= segment.length_km / 2.0
            && across_km.contains(across)
            && depth_km.contains(point.depth_km)
    };
    let in_view: Vec<usize> = (0..points.len()).filter(|&event| is_in_view(&points[event])).collect();

    let label = format!("Distance towards {:.0}° (km)", (segment.attitude.strike_deg + 90.0).round() % 360.0);
    let backdrop = section_axes(&label, across_km, depth_km)
        .faint_events(in_view.iter().map(|&event| xy(&points[event])));
    let own = in_view.iter().copied().filter(|&event| faults.segment_of(event) == Some(segment.id));
    let plot = with_members(backdrop, faults, own, |event| Some(xy(&points[event])))
        .line([xy(&top), xy(&bottom)], Style::new(Colour::BLACK).label(segment.attitude.to_string()))
        .title(format!("Across segment {}", segment.id));
    Some(plot.caption("All events along the segment's length, with its own in colour"))
}

/// Adds those of the `events` that lie on a segment, in the colour of its set.
fn with_members(
    plot: Plot,
    faults: &Faults,
    events: impl Iterator<Item = usize>,
    xy: impl Fn(usize) -> Option<Xy>,
) -> Plot {
    let set_of = |event: usize| Some((event, faults.segments[faults.segment_of(event)? - 1].set?));
    let members: Vec<(usize, usize)> = events.filter_map(set_of).collect();
    let shown = members.iter().step_by(members.len() / MOST_DOTS + 1);
    (0..faults.sets.len()).fold(plot, |plot, set| {
        let dots = shown.clone().filter(|member| member.1 == set).filter_map(|member| xy(member.0));
        let colour = colour_of(Some(set)).towards(Colour::WHITE, 0.25);
        plot.dots(dots, Style::new(colour).scale(dot_scale(shown.len())))
    })
}

fn colour_of(set: Option<usize>) -> Colour {
    set.map_or(OTHER, |set| SET_COLOURS[set % SET_COLOURS.len()])
}
