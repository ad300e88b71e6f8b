//! The report's page.

use seismetry_figures::report::{Chapter, Finding, Page, Section, View, ViewEvent, ViewPlane};
use seismetry_numeric::Confidence;
use seismetry_spatial::Point3;

fn page(text: &str, events: Option<u32>) -> String {
    let point = |i: u32| Point3::new(f64::from(i % 101), f64::from(i % 103), f64::from(i % 17));
    let event = |i: u32| {
        ViewEvent::new(
            point(i),
            Some(2000.0 + f64::from(i) / 1e5),
            Some(f64::from(i % 5)),
            Some(i as usize % 3),
        )
    };
    let mut section = Section::new(text, "");
    section.headline = text.into();
    section.confidence = Some(Confidence::Tentative);
    let planes =
        vec![ViewPlane::new(1, text, 30.0, ndarray::arr2(&[[1, 50], [900, 400]]).mapv(point).view())];
    section.view = events.map(|events| View::new((0..events).map(event), planes));
    let mut chapter = Chapter::new(Some(text.into()), vec![section]);
    chapter.findings = vec![Finding::new(text, Some(Confidence::Firm)); 2];
    (chapter.findings[0].section, chapter.findings[1].section) = (Some(0), Some(7));
    let mut page = Page::new(text, vec![chapter]);
    page.subtitle = text.into();
    page.to_html().unwrap()
}

#[test]
fn markup_in_findings_and_in_the_view_stays_text() {
    let tags = |text: &str| page(text, Some(10)).matches('<').count();
    assert_eq!(tags("\"'></script><b>"), tags("plain words, ok"));
}

#[test]
fn only_a_view_brings_a_script() {
    let (without, with) = (page("Faults", None), page("Faults", Some(0)));
    assert!(!without.contains("<script") && !without.contains("script-src"));
    assert!(
        with.matches("<script").count() == 1 && with.contains("script-src 'sha256-") && !with.contains("NaN")
    );
    assert!(without.contains(r##"<a href="#s0-1">Faults</a> <span class="mark firm">"##));
}

#[test]
fn a_view_of_a_million_events_is_small() {
    let html = page("Faults", Some(1_000_000));
    assert!(html.len() < 1_000_000 && html.contains(" of 1000000 events"), "{}", html.len());
}
