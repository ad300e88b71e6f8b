//! The sections together.

use seismetry_analysis::text::facts;
use seismetry_analysis::{Explain, Findings, InfoAnalysis, InfoFindings, Present, Warning};
use seismetry_figures::Figure;
use seismetry_figures::report::{Block, Chapter, Finding, Page};
use seismetry_numeric::Confidence;
use serde::Serialize;

use crate::Section;
use crate::draft::Draft;

/// What a [`ReportAnalysis`](crate::ReportAnalysis) finds. It serialises as one result of the command's JSON.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The number of events in the sample.
    pub events: usize,
    /// In the order of the page.
    pub sections: Vec<Section>,
    #[serde(skip)]
    pub(crate) warnings: Vec<Warning>,
}

impl Report {
    /// A report that says only why an area has none.
    pub fn failed(reason: String) -> Self {
        let sections = vec![Draft::skipped::<InfoAnalysis>(reason).finish(0)];
        Self { events: 0, sections, warnings: Vec::new() }
    }

    /// The report as a page of its own.
    pub fn page(&self, title: impl Into<String>) -> Page {
        Page::new(title, vec![self.chapter(None)])
    }

    /// The report as one part of a page on several areas.
    pub fn chapter(&self, title: Option<String>) -> Chapter {
        let sections = &self.sections;
        let mut chapter = Chapter::new(title, sections.iter().map(Section::on_page).collect());
        let is_overview = |section: &Section| section.heading == InfoFindings::TOPIC.heading;
        if let Some(overview) = sections.iter().position(is_overview) {
            chapter.map = chapter.sections[overview].figures.pop();
        }
        let is_a_finding = |section: &Section| match section.command {
            "info" | "faults" | "magnitudes" => true,
            "sequence" | "forecast" | "clusters" => section.confidence > Confidence::None,
            _ => false,
        };
        let mut findings =
            Vec::from_iter(sections.iter().enumerate().filter(|(_, section)| is_a_finding(section)));
        findings.sort_by_key(|(_, section)| !is_overview(section));
        for (position, section) in findings {
            let mut finding = Finding::new(&section.headline, section.mark());
            finding.section = Some(position);
            chapter.findings.push(finding);
        }
        chapter
    }
}

impl Findings for Report {
    /// Those that belong to no section.
    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    /// Each section's figures, named after its heading.
    fn figures(&self) -> Vec<(String, Figure)> {
        let mut named = Vec::new();
        for section in &self.sections {
            let name = section.heading.to_lowercase().replace(' ', "-");
            let figures = section.shown.figures.iter().chain(&section.shown.detail_figures).cloned();
            named.extend((1..).map(|number| format!("{name}-{number}")).zip(figures));
        }
        named
    }
}

impl Present for Report {
    fn describe(&self) -> Vec<Block> {
        let mut sections =
            Vec::from_iter(self.sections.iter().filter(|section| section.command != "section"));
        sections.sort_by_key(|section| section.command != "info");
        let line = |section: &Section| match section.mark() {
            Some(Confidence::None) | None => section.headline.clone(),
            Some(confidence) => format!("{} ({confidence})", section.headline),
        };
        vec![facts(sections.into_iter().map(|section| (section.heading, line(section))))]
    }
}
