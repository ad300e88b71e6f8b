//! The section on the catalogue's quality.

use seismetry_analysis::text::facts;
use seismetry_analysis::{Artefact, Sample, Verdict, Warning};

use crate::Section;
use crate::draft::Draft;

pub(crate) const HEADING: &str = "Data quality";

/// Takes over the overview's warnings, and its figures but for the map.
pub(crate) fn draft(sample: &Sample<'_>, overview: &mut Section, artefacts: &[Artefact]) -> Draft {
    let context = sample.context();
    let rejected_rows: usize = context.files.iter().map(|file| file.rejected).sum();
    let mut section = Section::new(HEADING, overview.command);
    section.result = overview.result.clone();
    section.warn([&overview.warnings, &context.reading_warnings, &warnings(sample)[..]].concat(), context);
    section.shown.blocks.push(facts([
        ("Events read", sample.source().len().to_string()),
        ("Rows rejected", rejected_rows.to_string()),
        ("Events selected", sample.as_selected().catalogue().len().to_string()),
        ("Events analysed", sample.catalogue().len().to_string()),
    ]));
    section.shown.figures = overview.shown.figures.split_off(overview.shown.figures.len().min(1));
    overview.shown.caveats.clear();
    section.shown.citation = "Checks for unreadable rows, repeats, event types, outlying, fixed and rounded depths, stray, rounded \
                              and stacked epicentres, gaps, times without a clock, further solutions of one event, and changes of completeness and of \
                              magnitude type. They cannot see location errors, or a bias that all events share."
        .into();

    let is_cleaned = |code: &str| sample.cleaning().iter().any(|done| done.code == code);
    let has_repeats =
        is_cleaned("duplicates") || section.warnings.iter().any(|warning| warning.code == "duplicates");
    let of_sample = [(has_repeats, "repeated events"), (is_cleaned("stray_epicentres"), "stray epicentres")];
    let of_sample = of_sample.into_iter().filter_map(|(has, name)| has.then_some(name));
    let names = Vec::from_iter(of_sample.chain(artefacts.iter().map(|artefact| artefact.flaw.name())));
    let verdict = match (&names[..], &section.warnings[..]) {
        ([], []) => Verdict::new("every row was read, and the checks found no artefact"),
        ([], [only]) => Verdict::new(format!("the checks found one thing to note: {}", only.message)),
        ([], notes) => Verdict::new(format!("the checks found {} things to note", notes.len())),
        _ => Verdict::new(format!("the catalogue has {}", list(&names)))
            .with_detail(["each section says what it left out or spread, or how that limits it".into()]),
    };
    Draft { section, verdict, question: "", artefacts: Vec::new() }
}

/// Those of the selection and of its cleaning, which hold for every section.
pub(crate) fn warnings(sample: &Sample<'_>) -> Vec<Warning> {
    sample.warnings().iter().cloned().chain(Warning::of_cleaning(sample.cleaning())).collect()
}

/// As in "a, b and c".
pub(crate) fn list(names: &[&str]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
