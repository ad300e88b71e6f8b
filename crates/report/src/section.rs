//! What one analysis found, for the page and for other programs.

use seismetry_analysis::text::sentence;
use seismetry_analysis::{Context, Warning};
use seismetry_figures::report as page;
use seismetry_numeric::Confidence;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value};

/// One analysis in a [`Report`](crate::Report).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Section {
    /// Its name.
    pub heading: &'static str,
    /// The command that gives the same result.
    pub command: &'static str,
    /// The finding in one sentence, or why the data cannot say.
    pub headline: String,
    /// How far to trust the headline.
    pub confidence: Confidence,
    /// Why the analysis did not apply, if it did not. It then has no settings and no result.
    pub skipped: Option<String>,
    /// The headline, with its numbers and its doubts.
    pub summary: String,
    /// Any settings that the section has in place of the defaults, by their keys in the command's JSON.
    pub settings: Map<String, Value>,
    /// The line that repeats the analysis, once a front end has written it.
    pub command_line: Option<String>,
    /// The findings, as the command's JSON has them.
    pub result: Value,
    /// Reasons for care.
    pub warnings: Vec<Warning>,
    /// What only the page shows.
    pub(crate) shown: page::Section,
}

impl Section {
    pub(crate) fn new(heading: &'static str, command: &'static str) -> Self {
        Self { heading, command, ..Self::default() }
    }

    /// The confidence, unless the section only describes the catalogue.
    pub(crate) fn mark(&self) -> Option<Confidence> {
        (!matches!(self.command, "info" | "section")).then_some(self.confidence)
    }

    pub(crate) fn on_page(&self) -> page::Section {
        let mut section = self.shown.clone();
        section.heading = self.heading.into();
        section.headline.clone_from(&self.headline);
        section.confidence = self.mark();
        section.is_skipped = self.skipped.is_some();
        section.command = self.command_line.clone().unwrap_or_default();
        section
    }

    /// Adds the warnings, in the front end's own words, to the JSON and to the page.
    pub(crate) fn warn(&mut self, warnings: Vec<Warning>, context: &Context) {
        for warning in warnings {
            let message = context.spell(&warning.message);
            self.shown.caveats.push(sentence(&message));
            self.warnings.push(Warning::new(warning.code, message));
        }
    }

    pub(crate) fn draw_overlay(&mut self, lines: &[Vec<[f64; 2]>]) {
        for figures in [&mut self.shown.figures, &mut self.shown.detail_figures] {
            *figures = figures.drain(..).map(|figure| figure.overlay(lines)).collect();
        }
    }
}

impl Serialize for Section {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("heading", self.heading)?;
        map.serialize_entry("command", self.command)?;
        map.serialize_entry("skipped", &self.skipped)?;
        if self.skipped.is_none() {
            map.serialize_entry("summary", &self.summary)?;
            map.serialize_entry("command_line", &self.command_line)?;
            map.serialize_entry("result", &self.result)?;
            map.serialize_entry("warnings", &self.warnings)?;
        }
        map.serialize_entry("headline", &self.headline)?;
        map.serialize_entry("confidence", &self.confidence)?;
        map.end()
    }
}
