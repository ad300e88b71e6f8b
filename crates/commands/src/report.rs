//! The report: one page for all areas, with the line that repeats each section.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use seismetry::Present;
use seismetry::figures::report::{Block, Page};
use seismetry::report::{Report, ReportAnalysis, Section};

use crate::analyse::{InArea, in_each_area};
use crate::run::Run;
use crate::selection::Area;
use crate::{Command, Failure, Group, Input, Outcome, Values, set_out};

const NAMED_FILES: usize = 3;

pub(crate) fn run(run: &mut Run<'_>) -> Result<Outcome, Failure> {
    let (input, found) = in_each_area::<ReportAnalysis>(run, |run, area, report| {
        for section in report.sections.iter_mut().filter(|section| section.skipped.is_none()) {
            section.command_line = command_line(run, section, area);
        }
    })?;

    let mut blocks = Vec::from_iter(input.label().map(|label| Block::Note(label.into())));
    let (mut chapters, mut findings) = (Vec::new(), Vec::new());
    for InArea { name, findings: outcome } in found {
        let has_failed = outcome.is_err();
        let report = outcome.unwrap_or_else(|cause| Report::failed(run.context.spell(&cause)));
        blocks.extend(name.clone().map(Block::Note));
        blocks.extend(report.describe());
        chapters.push(report.chapter(name));
        findings.push((!has_failed).then(|| Arc::new(report) as Arc<dyn Present>));
    }

    let page = Page::new(title(&input), chapters).to_html()?;
    let folder =
        run.call.options.out.clone().or_else(|| run.call.front_end.writes_unasked().then(PathBuf::new));
    if let Some(path) = folder.map(|folder| folder.join("report.html")) {
        run.write(&path, |file| file.write_all(page.as_bytes()))?;
        blocks.push(Block::Note(format!("Open {} in a browser.", path.display())));
    }
    Ok(Outcome {
        text: set_out(blocks),
        label: input.label(),
        findings,
        page: Some(page),
        ..Outcome::default()
    })
}

/// The line that gives the same result as `section`: the report's shared settings, and those that it chose.
fn command_line(run: &Run<'_>, section: &Section, area: &Area) -> Option<String> {
    let command = Command::find(section.command, None)?;
    let shared = run.command.with_values(&run.values).filter(|(keyword, _)| keyword.group != Group::Own);
    let mut values: Values = shared.map(|(keyword, value)| (keyword.key.clone(), value.clone())).collect();
    values.insert("region_name".into(), area.name.clone().into());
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
