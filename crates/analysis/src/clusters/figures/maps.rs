use seismetry_clusters::{Cluster, FamilyType, Forest, SiteValues, Statistic};
use seismetry_figures::{Chart, Colour, ColourScale, Plot, Style};
use seismetry_numeric::Interval;
use seismetry_spatial::Place;

use super::type_style;

/// Smaller families have too few events to show their type.
const FEWEST_EVENTS: usize = 10;
const ROWS: usize = 90;

/// All epicentres, with a ring at the mainshock of each family of 10 or more, larger for more events.
pub(super) fn cluster_map(forest: &Forest) -> Plot {
    let events = forest.events();
    let chart = Chart::around(events.iter().map(|event| event.place));
    let mut plot = chart.plot(420.0).faint_events(events.iter().map(|event| chart.xy(event.place)));
    for kind in FamilyType::ALL {
        let families = forest.families().iter().filter(|family| family.topology.size >= FEWEST_EVENTS);
        let rings = families.filter(|family| family.family_type() == kind).map(|family| {
            (chart.xy(events[family.mainshock].place), 0.45 * (family.topology.size as f64).powf(0.3))
        });
        plot = plot.sized_markers(rings, type_style(kind).hollow());
    }
    plot.caption("Rings: families of 10 or more events, larger for more")
}

/// A statistic of `families` at their mainshocks, over its mean in the five nearest within
/// `reach_km`, as in the paper's Fig. 9. `None` if no family has a value.
pub(super) fn smoothed_map(
    forest: &Forest,
    families: &[&Cluster],
    statistic: Statistic,
    reach_km: f64,
    outlines: &[Vec<Place>],
) -> Option<Plot> {
    let site =
        |family: &&Cluster| Some((forest.events().get(family.mainshock)?.place, statistic.of(family)?));
    let sites: Vec<(Place, f64)> = families.iter().filter_map(site).collect();
    let smoothed = SiteValues::new(sites.iter().copied(), reach_km).ok()?;
    let range = Interval::percentile(&sites.iter().map(|site| site.1).collect::<Vec<_>>(), 0.9)?;
    let scale = ColourScale::linear(statistic.to_string(), range.low, range.high);

    let chart = Chart::around(sites.iter().map(|site| site.0).chain(outlines.iter().flatten().copied()));
    let columns = (ROWS as f64 * chart.aspect()).ceil() as usize;
    let at = |column: f64, row: f64| {
        let x = chart.x.low + chart.x.width() * column / columns as f64;
        (x, chart.y.low + chart.y.width() * row / ROWS as f64)
    };
    let cells = (0..ROWS * columns).filter_map(|cell| {
        let (x, y) = ((cell % columns) as f64, (cell / columns) as f64);
        let value = smoothed.mean_near(chart.place(at(x + 0.5, y + 0.5))?)?;
        Some(([at(x, y), at(x + 1.0, y), at(x + 1.0, y + 1.0), at(x, y + 1.0)], value))
    });
    let markers = || sites.iter().map(|&(place, value)| (chart.xy(place), value));
    let rings = outlines.iter().map(|ring| chart.ring(ring.iter().copied()));
    let plot = chart
        .plot(300.0)
        .cells(cells, &scale)
        .lines(rings, Style::new(Colour::VERMILION).scale(0.8))
        .markers(markers().map(|marker| marker.0), Style::new(Colour::WHITE).scale(1.05))
        .coloured_markers(markers(), &scale, Style::new(Colour::BLACK).scale(0.8));
    Some(plot.colour_bar(&scale).caption(format!("{} families", sites.len())))
}
