//! Filling the page's template, which escapes every string that is not marked as markup here.

use askama::Template;
use base64::prelude::{BASE64_STANDARD, Engine};
use rayon::prelude::*;
use seismetry_numeric::Confidence;
use sha2::{Digest, Sha256};

use super::{Block, Chapter, Finding, Page, Section};
use crate::canvas::{png, svg};
use crate::{Error, Figure, Plot};

/// A plot whose SVG is longer is shown as pixels, which bounds the page for any number of events.
const LONGEST_SVG: usize = 300_000;
const PIXEL_SCALE: f32 = 2.0;
/// A plot wider than a phone, or half a printed page, is laid out a second time at this width, so that its text does not shrink.
const PHONE_WIDTH: f64 = 390.0;

#[derive(Template)]
#[template(path = "report.html")]
struct Document<'a> {
    page: &'a Page,
    style: &'static str,
    /// With its hash, by which the page's security policy allows it and no other.
    script: Option<(String, String)>,
}

/// One plot, as markup whose text has been escaped by the SVG writer or is pixels.
struct Panel<'a> {
    /// The title of the figure that starts with it.
    heading: Option<&'a str>,
    description: String,
    markup: String,
    for_phones: Option<String>,
}

pub(super) fn write(page: &Page) -> Result<String, Error> {
    let mut sections = page.chapters.iter().flat_map(|chapter| &chapter.sections);
    let script = sections.any(|section| section.view.is_some()).then(|| {
        // A browser hashes the script after it has made the line ends alike.
        let script = include_str!("../../templates/view.js").replace("\r\n", "\n");
        let hash = BASE64_STANDARD.encode(Sha256::digest(&script));
        (script, hash)
    });
    let document = Document { page, style: include_str!("../../templates/report.css"), script };
    document.render().map_err(|error| Error::Page(error.to_string()))
}

fn panels(figures: &[Figure]) -> Result<Vec<Panel<'_>>, Error> {
    let plots = figures.iter().flat_map(|figure| {
        let mut heading = figure.title.as_deref();
        figure.plots.iter().map(move |plot| (heading.take(), plot))
    });
    plots.collect::<Vec<_>>().into_par_iter().map(|(heading, plot)| panel(heading, plot)).collect()
}

fn panel<'a>(heading: Option<&'a str>, plot: &Plot) -> Result<Panel<'a>, Error> {
    let (canvas, size) = (plot.draw(), plot.outer_size());
    let mut markup = svg::write(&canvas, size);
    let mut for_phones = None;
    if markup.len() > LONGEST_SVG {
        let data = BASE64_STANDARD.encode(png::write(&canvas, size, PIXEL_SCALE).map_err(Error::Raster)?);
        markup = format!(r#"<img alt="" width="{:.0}" src="data:image/png;base64,{data}">"#, size.0);
    } else if size.0 > 1.08 * PHONE_WIDTH {
        for_phones = Some(Figure::from(plot.clone().within(PHONE_WIDTH)).to_svg());
    }
    Ok(Panel { heading, description: plot.description(), markup, for_phones })
}

/// The markup of a confidence mark, which differs in shape and words as well as in colour.
fn mark(confidence: &Option<Confidence>) -> &'static str {
    match confidence {
        None => "",
        Some(Confidence::Firm) => r#"<span class="mark firm">Firm</span>"#,
        Some(Confidence::Tentative) => r#"<span class="mark tentative">Tentative</span>"#,
        Some(_) => r#"<span class="mark none">Cannot say</span>"#,
    }
}

/// The section that a finding comes from, and its number on the page.
fn source<'a>(chapter: &'a Chapter, finding: &Finding) -> Option<(usize, &'a Section)> {
    finding.section.and_then(|index| Some((index + 1, chapter.sections.get(index)?)))
}
