//! Running an analysis on each area of a catalogue.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use seismetry::catalogue::Selection;
use seismetry::numeric::{Message, message};
use seismetry::{Analysis, Checked, Findings, Plan, Present, Sample, Warning};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::folder::is_among;
use crate::memory::shortage;
use crate::run::Run;
use crate::selection::Area;
use crate::{Failure, Input, Outcome, text};

#[derive(Clone, Default, Serialize, Deserialize, clap::Args)]
pub(crate) struct Cleaning {
    /// Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at no estimated
    /// magnitude of completeness. The commands convert, fetch and info never clean.
    no_clean: bool,
}

#[derive(Clone, Serialize, Deserialize, clap::Args)]
pub(crate) struct CleaningOn {
    /// Leave out or spread the artefacts that would mislead the analysis. That is the default.
    #[arg(conflicts_with = "no_clean")]
    clean: bool,
}

impl Default for CleaningOn {
    fn default() -> Self {
        Self { clean: true }
    }
}

/// What an analysis found in one area, or why it failed there.
pub(crate) struct InArea<F> {
    pub(crate) name: Option<String>,
    pub(crate) findings: Result<Checked<F>, Message>,
}

type InEachArea<A> = Vec<InArea<<A as Analysis>::Findings>>;

/// The command of an analysis.
pub(crate) fn run<A: Analysis>(run: &mut Run<'_>) -> Result<Outcome, Failure> {
    let destination = run.destination()?;
    let (selection, areas) = run.selection()?;
    let folder = |(index, area): (usize, &Area)| match areas.len() {
        1 => PathBuf::new(),
        _ => subfolder(index, area.name.as_deref()),
    };
    let folders = Vec::from_iter(areas.iter().enumerate().map(folder));
    folders.iter().try_for_each(|folder| run.claim(folder, A::FILES))?;
    let (input, found) = in_each_area::<A>(run, &selection, &areas, |_, _, _| ())?;
    let label = input.label();
    let shared = |InArea { name, findings }: InArea<A::Findings>| {
        (name, findings.ok().map(|findings| Arc::new(findings) as Arc<dyn Present>))
    };
    let (names, findings): (Vec<_>, Vec<_>) = found.into_iter().map(shared).unzip();

    for ((name, found), folder) in names.iter().zip(&findings).zip(&folders) {
        let Some(found) = found.as_deref().filter(|_| run.call.options.out.is_some()) else { continue };
        write_files(run, found, name.as_deref().or(label), folder, A::FILES)?;
    }
    let mut took_stdout = false;
    if let (Some(destination), [Some(found)]) = (destination, &findings[..])
        && let Some(events) = found.kept_events()?
    {
        destination.write(&events, run)?;
        took_stdout = destination.is_stdout();
    }
    let text = text::describe(label, &names, &findings);
    Ok(Outcome { text, label, findings, took_stdout, ..Outcome::default() })
}

/// Reads the catalogue and analyses each area. A failure ends the command only if there is no other area.
///
/// `amend` may add to the findings before they go into the JSON.
pub(crate) fn in_each_area<A: Analysis>(
    run: &mut Run<'_>,
    selection: &Selection,
    areas: &[Area],
    amend: impl Fn(&Run<'_>, &Area, &mut A::Findings),
) -> Result<(Input, InEachArea<A>), Failure> {
    let analysis: A = run.settings()?;
    analysis.validate().map_err(Failure::usage)?;
    // Python can turn a switch off by its own name too.
    let cleans = A::CLEANS && run.settings::<CleaningOn>()?.clean && !run.settings::<Cleaning>()?.no_clean;
    if A::CLEANS {
        run.values.extend([("clean".into(), cleans.into()), ("no_clean".into(), (!cleans).into())]);
    }
    run.context.no_clean = !cleans;
    if run.call.to.is_some() && areas.len() > 1 {
        let advice = message!(" holds one catalogue; pick a region with ", [region_name], ", or use ", [out]);
        return Err(Failure::Usage(message!([to], (advice))));
    }
    let input = run.read(cleans)?;

    let mut found = Vec::new();
    for area in areas {
        let name = area.name.as_deref();
        let checked = Sample::new(&input.catalogue, selection, area.region.as_ref()).and_then(|sample| {
            let sample = sample.with_context(run.context.clone());
            let plan = Plan::new(&analysis, &sample);
            run.warn(name, plan.as_ref().map_or(&sample, Plan::sample).warnings().to_vec());
            let plan = plan?;
            announce(run, &plan);
            plan.run()
        });
        let findings = match checked {
            Ok(mut checked) => {
                run.warn(name, checked.warnings());
                amend(run, area, &mut checked.findings);
                run.add_result(&json!({"region": name, "events": checked.events_used()}), &checked)?;
                Ok(checked)
            }
            Err(error) if areas.len() == 1 => {
                let place = name.map_or_else(String::new, |name| format!("{name}: "));
                return Err(Failure::Input(message!((place), (error.message()))));
            }
            Err(error) => {
                let cause = error.message();
                run.warn(name, [Warning::new("region_failed", cause.clone())]);
                run.add_result(&json!({"region": name, "error": run.context.spell(&cause)}), &())?;
                Err(cause)
            }
        };
        found.push(InArea { name: area.name.clone(), findings });
    }
    Ok((input, found))
}

/// Says if the analysis would take long, or more memory than is free. It runs all the same.
fn announce<A: Analysis>(run: &Run<'_>, plan: &Plan<'_, '_, A>) {
    let bytes = A::BYTES_PER_EVENT * plan.sample().catalogue().len() as f64;
    run.note(shortage(bytes, message!("take fewer events with ", [min_mag], " or ", [box])));
    run.note(plan.work().and_then(|work| work.note(rayon::current_num_threads())));
}

fn write_files(
    run: &Run<'_>,
    found: &dyn Present,
    title: Option<&str>,
    folder: &Path,
    claimed: &[&str],
) -> Result<(), Failure> {
    let path = |name: String| {
        debug_assert!(is_among(&name, claimed), "{name} is not among the analysis's FILES");
        folder.join(name)
    };
    let write = |name: String, bytes: &[u8]| run.write_out(&path(name), |file| file.write_all(bytes));
    for table in found.tables()? {
        run.write_out(&path(format!("{}.csv", table.name())), |file| table.write_csv(file))?;
    }
    for (name, content) in found.exports()? {
        write(name, content.as_bytes())?;
    }
    for large in found.large_files() {
        run.write_out(&path(large.name.into()), |file| (large.write)(file))?;
    }
    found.figures().into_par_iter().try_for_each(|(name, figure)| {
        let figure = title.into_iter().fold(figure, |figure, title| figure.title(title));
        write(format!("{name}.svg"), figure.to_svg().as_bytes())?;
        write(format!("{name}.png"), &figure.to_png()?)?;
        write(format!("{name}.pdf"), &figure.to_pdf()?)
    })
}

/// A folder for one of many regions. Only letters and digits of the name reach the path.
fn subfolder(index: usize, name: Option<&str>) -> PathBuf {
    let name: String = name.unwrap_or_default().to_lowercase().chars().take(50).collect();
    let number = format!("{:02}", index + 1);
    let words = name.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    std::iter::once(&number[..]).chain(words).collect::<Vec<_>>().join("-").into()
}
