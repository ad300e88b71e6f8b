//! Real families beside simulated ones, as in the paper's Fig. 5 and 6.

use seismetry_clusters::{Cluster, Statistic};
use seismetry_figures::{Axis, Colour, Figure, Plot, Style};

use super::statistics::{depth_against, tail};
use crate::clusters::null::is_of_delta;

/// The depth of each family against its size, for the real catalogue and the first of the `simulated`. Then the
/// distribution of that depth over the Δ-families of them all.
pub fn null_figure(observed: &[Cluster], simulated: &[Vec<Cluster>]) -> Figure {
    let first = simulated.first().map_or(&[][..], Vec::as_slice);
    let size = |family: &Cluster| family.topology.size as f64;
    let depth = |family: &Cluster| family.topology.mean_leaf_depth;
    let most = |of: &dyn Fn(&Cluster) -> f64| observed.iter().chain(first).map(of).fold(6.0, f64::max);
    let panel = |title: &str, families: &[Cluster]| {
        let axis = Axis::log("Family size N").range(1.5, 1.5 * most(&size));
        // The room above the deepest family is for the legend.
        depth_against(axis, size, families, Some(3.0 * most(&depth))).title(title)
    };

    let depths = |families: &[Cluster]| tail(families.iter().filter(is_of_delta).map(depth).collect());
    let label = "ETAS simulations";
    let tails = Plot::new(Axis::linear(Statistic::MeanLeafDepth.to_string()), Axis::log("Share at or above"))
        .title("Families of Δ-analysis")
        .lines(simulated.iter().map(|of| depths(of)), Style::new(Colour::GREY).scale(0.6).label(label))
        .line(depths(observed), Style::new(Colour::BLACK).scale(1.3).label("Observed"))
        // A single family makes no line.
        .markers(depths(observed), Style::new(Colour::BLACK).scale(0.5));
    let plots = [panel("Observed", observed), panel("One ETAS simulation", first), tails];
    Figure::grid(3, plots.map(|plot| plot.size(290.0, 260.0)))
}
