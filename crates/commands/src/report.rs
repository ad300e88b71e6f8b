//! The report: one page for all areas, with the line that repeats each section.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use seismetry::figures::report::{Block, Page};
use seismetry::report::{Report, ReportAnalysis, Section};
use seismetry::{Analysis, Present};

use crate::analyse::{InArea, in_each_area};
use crate::folder::not_ours;
use crate::run::Run;
use crate::selection::Area;
use crate::{Command, Failure, Group, Input, Outcome, Values, set_out};

const NAMED_FILES: usize = 3;
const PAGE: &str = ReportAnalysis::FILES[0];

pub(crate) fn run(run: &mut Run<'_>) -> Result<Outcome, Failure> {
    let (out, page_name) = (run.call.options.out.clone(), Path::new(PAGE));
    let writes_here = out.is_none() && run.call.front_end.writes_unasked();
    run.claim(Path::new(""), &[PAGE])?;
    if writes_here {
        run.check_writable(page_name)?;
        if !run.call.options.overwrite && page_name.is_file() && !is_a_report(page_name) {
            return Err(not_ours(page_name));
        }
    }
    let (selection, areas) = run.selection()?;
    let (input, found) = in_each_area::<ReportAnalysis>(run, &selection, &areas, |run, area, report| {
        for section in report.sections.iter_mut().filter(|section| section.skipped.is_none()) {
            section.command_line = command_line(run, section, area);
        }
    })?;

    let mut blocks = Vec::from_iter(input.label().map(|label| Block::Note(label.into())));
    let (mut chapters, mut findings) = (Vec::new(), Vec::new());
    for InArea { name, findings: outcome } in found {
        let has_failed = outcome.is_err();
        let report =
            outcome.map_or_else(|cause| Report::failed(run.context.spell(&cause)), |found| found.findings);
        blocks.extend(name.clone().map(Block::Note));
        blocks.extend(report.describe());
        chapters.push(report.chapter(name));
        findings.push((!has_failed).then(|| Arc::new(report) as Arc<dyn Present>));
    }

    let page = Page::new(title(&input), chapters).to_html()?;
    run.write_out(page_name, |file| file.write_all(page.as_bytes()))?;
    if writes_here {
        run.write(page_name, |file| file.write_all(page.as_bytes()))?;
    }
    let written = (writes_here || out.is_some()).then(|| out.unwrap_or_default().join(PAGE));
    blocks.extend(written.map(|path| Block::Note(format!("Open {} in a browser.", path.display()))));
    Ok(Outcome {
        text: set_out(blocks),
        label: input.label(),
        findings,
        page: Some(page),
        ..Outcome::default()
    })
}

/// Whether the file starts as the page of a report does.
fn is_a_report(path: &Path) -> bool {
    let mut head = Vec::new();
    let is_read = File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut head)).is_ok();
    is_read && String::from_utf8_lossy(&head).contains("Seismetry report</title>")
}

/// The line that gives the same result as `section`: the report's shared settings, and any of the section's own.
fn command_line(run: &Run<'_>, section: &Section, area: &Area) -> Option<String> {
    let command = Command::find(section.command, None)?;
    let shared = run.command.with_values(&run.values).filter(|(keyword, _)| keyword.group != Group::Own);
    let mut values: Values = shared.map(|(keyword, value)| (keyword.key.clone(), value.clone())).collect();
    values.insert("region_name".into(), area.name.clone().into());
    values.insert("no_clean".into(), run.context.no_clean.into());
    // Only an analysis merges files unasked.
    if section.command == "info" && run.context.merged_repeats > 0 {
        values.insert("merge_repeats".into(), true.into());
    }
    values.extend(section.settings.clone());

    let unusual = command.with_values(&values).filter(|(keyword, value)| keyword.default != **value);
    let mut flags = Vec::from_iter(unusual);
    // Shared flags first, so that the lines of one report start alike.
    flags.sort_by_key(|(keyword, _)| keyword.group == Group::Own);
    let files = if values["example"] == true { &[] } else { &run.input_names[..] };
    let files = (!run.is_in_memory).then_some(files);
    Some(run.call.front_end.line(command.name, files, &flags))
}

fn title(input: &Input) -> String {
    let name = |path: &String| match Path::new(path).file_name() {
        Some(name) if path != "-" => name.display().to_string(),
        _ => "Standard input".to_owned(),
    };
    match (input.label(), &input.names[..]) {
        (Some(label), _) => label.to_owned(),
        (_, [first, .., last]) if input.names.len() > NAMED_FILES => {
            format!("{} files, {} to {}", input.names.len(), name(first), name(last))
        }
        (_, paths) => paths.iter().map(name).collect::<Vec<_>>().join(", "),
    }
}
