use seismetry_clusters::{Event, Forest};
use seismetry_figures::{Axis, Chart, Colour, Figure, Plot, Style};
use seismetry_numeric::Interval;

/// More would only make the file large.
const MOST_LINKS: usize = 20_000;
const HEIGHT: f64 = 260.0;

/// Magnitude against time, the map and the tree of the cluster with this index, if there is one.
///
/// `name` heads the figure.
pub(super) fn family_figure(forest: &Forest, index: usize, name: &str) -> Option<Figure> {
    let ((members, parents), cluster) = (forest.tree(index)?, forest.clusters().get(index)?);
    let events: Vec<Event> = members.iter().map(|&member| forest.events()[member]).collect();
    let (main, main_position) =
        (forest.events()[cluster.mainshock], members.iter().position(|&m| m == cluster.mainshock)?);
    let mags = Interval::spanning(events.iter().map(|event| event.mag))?;
    let smallest = (40.0 / events.len() as f64).powf(0.25).clamp(0.3, 1.0);

    let draw = |plot: Plot, points: Vec<(f64, f64)>, has_legend: bool| {
        let links =
            parents.iter().zip(&points).filter_map(|(parent, &point)| Some([points[(*parent)?], point]));
        let link_style = Style::new(Colour::GREY).scale(0.6 * smallest).opacity(0.8);
        let marker =
            |k: usize| (points[k], smallest + 1.3 * (events[k].mag - mags.low) / mags.width().max(1.0));
        let (before, after) = (0..events.len())
            .filter(|&k| k != main_position)
            .partition(|&k| events[k].time_days < main.time_days);
        let roles: [(Vec<usize>, _, _); 3] = [
            (after, "Aftershocks", Colour::BLUE),
            (before, "Foreshocks", Colour::ORANGE),
            (vec![main_position], "Mainshock", Colour::BLACK),
        ];
        let mut plot = plot.lines(links.step_by(events.len().div_ceil(MOST_LINKS)), link_style);
        for (positions, label, colour) in roles.into_iter().filter(|role| !role.0.is_empty()) {
            let style = Style::new(colour).opacity(0.8);
            let style = if has_legend { style.label(label) } else { style };
            plot = plot.sized_markers(positions.into_iter().map(marker), style);
        }
        plot
    };

    let days = Axis::linear("Days from the mainshock");
    let history = Plot::new(days, Axis::linear("Magnitude")).size(300.0, HEIGHT).title(name);
    let chart = Chart::around(events.iter().map(|event| event.place));
    let topology = cluster.topology;
    let generations = (0..=topology.max_depth).step_by(topology.max_depth / 8 + 1);
    let ticks = generations.map(|depth| (depth as f64, depth.to_string()));
    let depth = Axis::linear("Depth in the tree").ticks(ticks).reversed();
    let tree = Plot::new(Axis::linear("").ticks([]), depth)
        .size(300.0, HEIGHT)
        .title(format!("Mean leaf depth ⟨d⟩ = {:.2}", topology.mean_leaf_depth));
    let map = chart.plot(HEIGHT).title(format!("{} events", topology.size));
    let in_time = events.iter().map(|event| (event.time_days - main.time_days, event.mag)).collect();
    let on_map = events.iter().map(|event| chart.xy(event.place)).collect();
    let plots = [draw(history, in_time, true), draw(map, on_map, false), draw(tree, layout(parents), false)];
    Some(Figure::grid(3, plots))
}

/// Each event's place across the tree and its depth. A leaf is one unit wide, and no links cross.
fn layout(parents: &[Option<usize>]) -> Vec<(f64, f64)> {
    let mut widths = vec![0.0_f64; parents.len()];
    for (child, parent) in parents.iter().enumerate().rev() {
        widths[child] = widths[child].max(1.0);
        parent.iter().for_each(|&parent| widths[parent] += widths[child]);
    }
    // Where each event's next child starts.
    let mut next = vec![0.0; parents.len()];
    let mut points: Vec<(f64, f64)> = Vec::with_capacity(parents.len());
    for (child, parent) in parents.iter().enumerate() {
        let depth = parent.map_or(0.0, |parent| {
            next[child] = next[parent];
            next[parent] += widths[child];
            points[parent].1 + 1.0
        });
        points.push((next[child] + widths[child] / 2.0, depth));
    }
    points
}

#[cfg(test)]
mod tests {
    #[test]
    fn parents_stand_over_the_middle_of_their_leaves() {
        let points = super::layout(&[None, Some(0), Some(0), Some(1), Some(1)]);
        assert_eq!(points, [(1.5, 0.0), (1.0, 1.0), (2.5, 1.0), (0.5, 2.0), (1.5, 2.0)]);
    }
}
