//! Single plots from the analyses' figures, for figures that set several results side by side.
//!
//! [`Findings::figures`](crate::Findings::figures) gives the whole figures of one result.

use seismetry_figures::Figure;

pub use crate::clusters::figures::{depth_against, null_figure};
pub use crate::dimension::figures::normalised_pairs;
pub use crate::dip::figures::{dip_distribution, dip_section, stereogram};
pub use crate::geometry::figures::{model_diagram, pair_correlation_scale, polar_diagram};
pub use crate::tsallis::figures::{EntropicIndex, distance_plot, threshold_plot};

/// Those of an analysis's figures that there is something to draw in, with their names.
pub(crate) fn named<'a>(
    figures: impl IntoIterator<Item = (&'a str, Option<impl Into<Figure>>)>,
) -> Vec<(String, Figure)> {
    figures.into_iter().filter_map(|(name, figure)| Some((name.to_owned(), figure?.into()))).collect()
}
