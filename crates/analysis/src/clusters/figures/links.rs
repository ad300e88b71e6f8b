//! The links between nearest neighbours, and the threshold that parts them.

use std::collections::BTreeMap;

use seismetry_clusters::{Forest, Link};
use seismetry_figures::{Axis, Colour, ColourScale, Plot, Style};
use seismetry_numeric::Interval;

/// The density of links over rescaled time and distance, with the line η = η₀.
pub(super) fn link_density(forest: &Forest) -> Plot {
    let links = || forest.links().iter().flatten();
    let step = bin_width(links().count());
    let mut counts = BTreeMap::<[i64; 2], f64>::new();
    for link in links() {
        let cell = [link.log10_t, link.log10_r].map(|value| (value / step).floor() as i64);
        *counts.entry(cell).or_default() += 1.0;
    }
    let scale = ColourScale::log("Links in a cell", 1.0, counts.values().copied().fold(2.0, f64::max));
    let cells = counts.into_iter().map(|([t, r], count)| {
        let corners = [(t, r), (t + 1, r), (t + 1, r + 1), (t, r + 1)];
        (corners.map(|(t, r)| (t as f64 * step, r as f64 * step)), count)
    });
    let span = |part: fn(&Link) -> f64| {
        let span = Interval::spanning(links().map(part)).unwrap_or(Interval::new(-5.0, 0.0));
        [span.low - step, span.high + step]
    };
    let (t, r) = (span(|link| link.log10_t), span(|link| link.log10_r));
    let (x, y) = (Axis::linear("Rescaled time, log₁₀ T"), Axis::linear("Rescaled distance, log₁₀ R"));
    Plot::new(x.range(t[0], t[1]), y.range(r[0], r[1]))
        .size(320.0, 280.0)
        .cells(cells, &scale)
        .line(t.map(|t| (t, forest.eta0.log10() - t)), threshold_style(forest))
        .colour_bar(&scale)
}

/// The histogram of log₁₀ η with its threshold, the links that chance gives the background, and any fitted Gaussians.
pub(super) fn proximity_histogram(forest: &Forest) -> Plot {
    let values: Vec<f64> = forest.links().iter().flatten().map(Link::log10_eta).collect();
    let step = bin_width(values.len());
    // With an edge at the threshold, each bar is wholly strong or weak.
    let edge = |bin: i64| forest.eta0.log10() + bin as f64 * step;
    let mut counts = BTreeMap::<i64, f64>::new();
    for value in &values {
        *counts.entry(((value - edge(0)) / step).floor() as i64).or_default() += 1.0;
    }
    let bar = |(&bin, &count): (&i64, &f64)| (edge(bin), edge(bin + 1), count);
    let mut plot = Plot::new(Axis::linear("Proximity, log₁₀ η"), Axis::linear("Links"))
        .size(340.0, 280.0)
        .bars(counts.range(..0).map(bar), Style::new(Colour::ORANGE).label("Strong"))
        .bars(counts.range(0..).map(bar), Style::new(Colour::SKY).label("Weak"))
        .vertical_rule(edge(0), threshold_style(forest));
    let chance = &forest.chance;
    if let [(first, _), (second, _), ..] = chance.background_links[..] {
        let links_per_share = chance.background_share * values.len() as f64 * step / (second - first);
        let filled = chance.background_links.iter().filter(|bin| bin.1 > 0.0);
        let curve = filled.map(|&(at, share)| (at, links_per_share * share));
        plot = plot.line(curve, Style::new(Colour::BLUE).label("By chance"));
    }
    if let Some((mixture, span)) = forest.mixture.zip(Interval::spanning(values.iter().copied())) {
        let grid = || (0..=200).map(|k| span.low + span.width() * f64::from(k) / 200.0);
        let links_per_density = step * values.len() as f64;
        let curves = [mixture.clustered, mixture.background]
            .map(|mode| grid().map(move |at| (at, links_per_density * mode.density(at))));
        plot = plot.lines(curves, Style::new(Colour::BLACK).scale(0.7).label("Fitted modes"));
    }
    plot
}

/// In decades: wider for fewer links.
fn bin_width(links: usize) -> f64 {
    match links {
        0..1_000 => 0.5,
        1_000..20_000 => 0.2,
        _ => 0.1,
    }
}

fn threshold_style(forest: &Forest) -> Style {
    let label = format!("log₁₀ η₀ = {:.2}", forest.eta0.log10()).replace('-', "−");
    Style::new(Colour::VERMILION).dashed().label(label)
}
