//! What the colours of the 3-D view mean.

use super::{NAMED_PLANES, View};
use crate::plot::date;
use crate::{Axis, Colour, ColourScale};

/// The key to one way of colouring: swatches, or the labels along a ramp.
#[derive(Default)]
pub(in crate::report) struct Key {
    pub(in crate::report) name: &'static str,
    pub(in crate::report) label: &'static str,
    pub(in crate::report) swatches: Vec<(Colour, String)>,
    pub(in crate::report) ticks: Vec<String>,
}

const TIME: &str = "Order in time";
const DEPTH: &str = "Depth (km)";
const TICKS: [f64; 3] = [0.0, 0.5, 1.0];

/// Planes past those that the key names are darker, so that none passes for one of them.
pub(super) fn plane_colour(index: usize) -> Colour {
    Colour::series(index).towards(Colour::BLACK, if index < NAMED_PLANES { 0.0 } else { 0.55 })
}

impl View {
    pub(super) fn swatches(&self) -> Vec<(Colour, String)> {
        let named = self.planes.iter().take(NAMED_PLANES).map(|plane| plane.label.clone());
        let others = (self.planes.len() > NAMED_PLANES).then(|| "Dark colours: smaller surfaces".into());
        let planes = named.chain(others).enumerate().map(|(index, label)| (plane_colour(index), label));
        planes.chain([(Colour::GREY, "Other events".into())]).collect()
    }

    /// The ways that suit these events, the most telling first.
    pub(in crate::report) fn keys(&self) -> Vec<Key> {
        let mut keys = Vec::new();
        if self.has_planes() {
            keys.push(Key { name: "surface", swatches: self.swatches(), ..Key::default() });
        }
        if !self.years.is_empty() {
            keys.push(Key { name: "time", label: TIME, ticks: self.dates(), ..Key::default() });
        }
        let ticks = TICKS.map(|share| self.depth_at(share)).to_vec();
        keys.push(Key { name: "depth", label: DEPTH, ticks, ..Key::default() });
        keys
    }

    /// Over the share of events that came before.
    pub(super) fn time_scale(&self) -> ColourScale {
        let ends = TICKS.into_iter().zip(self.dates()).step_by(TICKS.len() - 1);
        ColourScale::along(Axis::linear(TIME).ticks(ends), 0.0, 1.0)
    }

    pub(super) fn depth_scale(&self) -> ColourScale {
        ColourScale::linear(DEPTH, self.bounds[2].low, self.bounds[2].high)
    }

    /// The depths of the top and the bottom of the box.
    pub(super) fn depth_labels(&self) -> [String; 2] {
        [0.0, 1.0].map(|share| self.depth_at(share) + " km")
    }

    fn depth_at(&self, share: f64) -> String {
        let depths_km = self.bounds[2];
        let decimals = (2.0 - (depths_km.width() / 3.0).log10().ceil()).clamp(0.0, 3.0) as usize;
        format!("{:.decimals$}", depths_km.low + share * depths_km.width()).replace('-', "−")
    }

    /// The dates of the first, the middle and the last event.
    fn dates(&self) -> Vec<String> {
        let Some((first, last)) = self.years.first().zip(self.years.last()) else { return Vec::new() };
        let format = if last - first < 3.0 / 365.0 { "%m-%d %H:%M" } else { "%Y-%m-%d" };
        let text = |year: f64| {
            date(year).map_or_else(|| format!("{year:.0}"), |date| date.strftime(format).to_string())
        };
        TICKS.map(|share| text(self.years[(share * (self.years.len() - 1) as f64) as usize])).to_vec()
    }
}
