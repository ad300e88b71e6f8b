use crate::Colour;

/// How a mark is drawn.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Style {
    pub(super) colour: Colour,
    pub(super) scale: f64,
    pub(super) opacity: f64,
    pub(super) dashed: bool,
    pub(super) hollow: bool,
    /// Whether a fill has an opaque outline.
    pub(super) rimmed: bool,
    pub(super) label: Option<String>,
}

impl Style {
    /// Solid, opaque and of the usual size.
    pub const fn new(colour: Colour) -> Self {
        Self { colour, scale: 1.0, opacity: 1.0, dashed: false, hollow: false, rimmed: false, label: None }
    }

    /// Multiplies the width of lines, markers and dots.
    pub fn scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// Lets what is underneath show, from 0 (clear) to 1.
    pub fn opacity(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }

    /// Draws lines in dashes.
    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    /// Draws only the outline of markers and areas.
    pub fn hollow(self) -> Self {
        Self { hollow: true, ..self }
    }

    /// Puts the mark in the legend.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Outlines markers and areas, so that they stand apart where they overlap.
    pub fn rimmed(self) -> Self {
        Self { rimmed: true, ..self }
    }

    /// The same look, with no entry in the legend.
    pub fn unlabelled(&self) -> Self {
        Self { label: None, ..self.clone() }
    }
}
