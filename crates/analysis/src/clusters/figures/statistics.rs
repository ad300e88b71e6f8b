use seismetry_clusters::{Cluster, DepthTrend, FamilyType, Forest, ShockLaws, Statistic, TypeStatistics};
use seismetry_figures::{Axis, Colour, Figure, Plot, Style, Xy};
use seismetry_numeric::{Interval, median};

use super::type_style;
use crate::text::cell;

/// The mean leaf depth of `families` against `measure`, such as their size, on `axis`.
///
/// The large sequences stand out, as in the paper's Fig. 4. Plots with the same `deepest` share their scale of depth.
pub fn depth_against<'a>(
    axis: Axis,
    measure: impl Fn(&Cluster) -> f64,
    families: impl IntoIterator<Item = &'a Cluster>,
    deepest: Option<f64>,
) -> Plot {
    let families = Vec::from_iter(families);
    let point = |family: &&Cluster| (measure(family), family.topology.mean_leaf_depth);
    let depth = Axis::log("Mean leaf depth ⟨d⟩");
    let mut plot = Plot::new(axis, deepest.into_iter().fold(depth, |axis, most| axis.range(0.8, most)))
        .horizontal_rule(5.0, Style::new(Colour::GREY).scale(0.7).dashed());
    for kind in FamilyType::ALL {
        let points = families.iter().filter(|family| family.family_type() == kind).map(point);
        plot = plot.markers(
            points,
            type_style(kind).scale(if kind == FamilyType::Large { 1.6 } else { 0.7 }).opacity(0.7),
        );
    }
    plot
}

/// For each named sample, the share of its values that reach each value.
fn tail_plot<'a>(label: &str, samples: impl IntoIterator<Item = (&'a str, Vec<f64>)>) -> Plot {
    let plot = Plot::new(Axis::linear(label), Axis::log("Share at or above"));
    samples.into_iter().enumerate().fold(plot, |plot, (index, (name, values))| {
        let style = Style::new(Colour::series(index)).label(format!("{name} ({})", values.len()));
        plot.line(tail(values), style)
    })
}

/// The steps of one such curve.
pub(super) fn tail(mut values: Vec<f64>) -> Vec<Xy> {
    values.sort_by(f64::total_cmp);
    let (total, mut left) = (values.len(), values.len());
    let steps = values.chunk_by(|a, b| a == b).flat_map(|run| {
        left -= run.len();
        [left + run.len(), left.max(1)].map(|count| (run[0], count as f64 / total as f64))
    });
    steps.collect()
}

/// The quartiles of a statistic in each named group, as in the paper's Fig. 10.
///
/// Whiskers reach the last values within 1.5 box lengths, and values beyond are shown one by one.
pub(super) fn box_plot(statistic: Statistic, groups: &[(&str, &[&Cluster])]) -> Plot {
    let names = groups.iter().enumerate().map(|(index, group)| (index as f64, group.0.to_owned()));
    let x = Axis::linear("").range(-0.6, groups.len() as f64 - 0.4).ticks(names);
    let longest = groups.iter().map(|group| group.0.chars().count()).max().unwrap_or(0);
    let width = (6.5 * longest as f64 + 10.0).clamp(75.0, 200.0) * groups.len() as f64;
    let mut plot = Plot::new(x, Axis::linear(statistic.to_string())).size(width.min(1500.0), 250.0);
    for (index, (_, clusters)) in groups.iter().enumerate() {
        let values: Vec<f64> = clusters.iter().filter_map(|cluster| statistic.of(cluster)).collect();
        let Some((quartiles, middle)) = Interval::percentile(&values, 0.5).zip(median(&values)) else {
            continue;
        };
        let (Interval { low, high }, x) = (quartiles, index as f64);
        let fence = Interval::new(low - 1.5 * quartiles.width(), high + 1.5 * quartiles.width());
        let (within, beyond): (Vec<f64>, Vec<f64>) =
            values.into_iter().partition(|&value| fence.contains(value));
        let ends = Interval::spanning(within).unwrap_or(quartiles);
        let (left, right, style) = (x - 0.25, x + 0.25, Style::new(Colour::series(index)));
        plot = plot
            .area([(left, low), (left, high), (right, high), (right, low)], style.clone().opacity(0.4))
            .lines([[(x, ends.low), (x, low)], [(x, high), (x, ends.high)]], style.clone())
            .line([(left, middle), (right, middle)], Style::new(Colour::BLACK))
            .markers(beyond.into_iter().map(|value| (x, value)), style.hollow());
    }
    plot
}

/// A statistic's mean, with its 95% interval, along the mean leaf depth.
pub(super) fn depth_trend_plot(trend: &DepthTrend) -> Plot {
    let groups = || trend.mean_leaf_depth.iter().copied().zip(&trend.averages);
    let means = || groups().map(|(depth, average)| (depth, average.mean));
    let intervals = groups().filter_map(|(depth, average)| Some((depth, average.interval?)));
    let bars = intervals.map(|(depth, range)| [(depth, range.low), (depth, range.high)]);
    let clusters: usize = trend.averages.iter().map(|average| average.clusters).sum();
    let correlation =
        trend.rank_correlation.map(|value| format!(", rank correlation {value:.2}").replace('-', "−"));
    Plot::new(Axis::linear(Statistic::MeanLeafDepth.to_string()), Axis::linear(trend.statistic.to_string()))
        .size(230.0, 200.0)
        .lines(bars, Style::new(Colour::GREY))
        .line(means(), Style::new(Colour::BLUE).scale(0.7))
        .markers(means(), Style::new(Colour::BLUE))
        .caption(format!("{clusters} clusters{}", correlation.unwrap_or_default()))
}

/// Magnitudes, productivity, rates and branching by type, as in the paper's Fig. C1, C2, C4, C5 and C9.
pub(super) fn types_figure(forest: &Forest, types: &[TypeStatistics]) -> Figure {
    let mags_of = |of: &TypeStatistics| {
        let clusters = forest.clusters().iter().filter(|cluster| cluster.family_type() == of.family_type);
        clusters.map(|cluster| cluster.mag).collect()
    };
    let names: Vec<String> = types.iter().map(|of| of.family_type.to_string()).collect();
    let mags = tail_plot(
        &Statistic::Mag.to_string(),
        names.iter().map(String::as_str).zip(types.iter().map(mags_of)),
    );
    let after = shock_plots("Aftershocks", "after", types, |of| &of.aftershocks);
    let before = shock_plots("Foreshocks", "before", types, |of| &of.foreshocks);
    let plots = after.into_iter().chain([mags]).chain(before).chain([branching_plot(forest)]);
    Figure::grid(4, plots.map(|plot| plot.size(250.0, 220.0)))
}

/// Fig. C9b, which parts the families at ⟨d⟩ = 3, and not by type.
fn branching_plot(forest: &Forest) -> Plot {
    let sample = |is_deep: bool| {
        let compared =
            forest.families().iter().filter(|family| family.delta.is_some() && family.topology.size >= 10);
        let shapes =
            compared.map(|family| family.topology).filter(|tree| (tree.mean_leaf_depth > 3.0) == is_deep);
        shapes.filter_map(|tree| tree.branching()).collect()
    };
    tail_plot(&Statistic::Branching.to_string(), [("⟨d⟩ ≤ 3", sample(false)), ("⟨d⟩ > 3", sample(true))])
}

fn shock_plots(
    shocks: &str,
    side: &str,
    types: &[TypeStatistics],
    laws: fn(&TypeStatistics) -> &ShockLaws,
) -> [Plot; 3] {
    let days = || Axis::log(format!("Days {side} the mainshock"));
    let mut productivity =
        Plot::new(Axis::linear("Mainshock magnitude"), Axis::log(format!("{shocks} per cluster")));
    let mut rate = Plot::new(days(), Axis::log(format!("{shocks} per day and cluster")));
    let mut delta_rate =
        Plot::new(days(), Axis::log(format!("Δ-{} per day and family", shocks.to_lowercase())));
    for of in types.iter().filter(|of| of.families > 0) {
        let (laws, kind) = (laws(of), of.family_type);
        let style = |name: &str, value: Option<f64>| {
            let estimate = cell(value.map(|value| format!(", {name} = {value:.2}")));
            type_style(kind).label(format!("{kind}{estimate}"))
        };
        productivity =
            productivity.markers(laws.productivity.iter().copied(), style("β", laws.productivity_index));
        rate = rate.markers(laws.rate.iter().copied(), style("", None));
        delta_rate =
            delta_rate.markers(laws.delta_rate.iter().copied(), style("p", laws.omori.map(|omori| omori.p)));
        if let Some(omori) = laws.omori {
            let fitted = laws.delta_rate.iter().map(|&(days, _)| (days, omori.rate(days)));
            delta_rate = delta_rate.line(fitted, type_style(kind).unlabelled().scale(0.7));
        }
    }
    [productivity, rate, delta_rate]
}
