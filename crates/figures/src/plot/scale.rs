use super::Axis;
use crate::Colour;

/// A map from values to the viridis colours, which also read in grey.
#[derive(Clone, Debug)]
pub struct ColourScale {
    pub(super) axis: Axis,
    pub(super) low: f64,
    pub(super) high: f64,
    /// The colours at the start, the middle and the end, in place of viridis.
    shades: Option<[Colour; 3]>,
}

impl ColourScale {
    pub(crate) const LEVELS: usize = 64;

    /// Colours spaced evenly from `low` to `high`. Values beyond take the end colours.
    pub fn linear(label: impl Into<String>, low: f64, high: f64) -> Self {
        Self::along(Axis::linear(label), low, high)
    }

    /// Colours spaced evenly in the logarithm. Values beyond, and zero, take the end colours.
    pub fn log(label: impl Into<String>, low: f64, high: f64) -> Self {
        Self::along(Axis::log(label), low, high)
    }

    /// The colour of `value`.
    pub fn colour(&self, value: f64) -> Colour {
        self.level_colour(self.level(value))
    }

    /// Runs through these three colours, which leaves the other hues to marks on top.
    pub(crate) fn shades(self, shades: [Colour; 3]) -> Self {
        Self { shades: Some(shades), ..self }
    }

    pub(crate) fn level(&self, value: f64) -> usize {
        let share = (self.axis.transform(value) - self.low) / (self.high - self.low);
        ((share * Self::LEVELS as f64) as usize).min(Self::LEVELS - 1)
    }

    pub(crate) fn level_colour(&self, level: usize) -> Colour {
        let Some([start, middle, end]) = self.shades else {
            return Colour::from_channels(colorous::VIRIDIS.eval_rational(level, Self::LEVELS).into_array());
        };
        let from_middle = 2.0 * level as f64 / (Self::LEVELS - 1) as f64 - 1.0;
        middle.towards(if from_middle < 0.0 { start } else { end }, from_middle.abs())
    }

    /// Colours spaced evenly along `axis`, which brings its own ticks.
    pub(crate) fn along(axis: Axis, low: f64, high: f64) -> Self {
        let axis = axis.range(low, high);
        let (low, high) = axis.limits([low, high].into_iter(), 0.0);
        Self { axis, low, high, shades: None }
    }
}
