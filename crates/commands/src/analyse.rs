//! Running an analysis on each area of a catalogue.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use seismetry::numeric::{Message, message};
use seismetry::{Analysis, Checked, Present, Sample, Warning};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::memory::shortage;
use crate::run::Run;
use crate::selection::Area;
use crate::{Failure, Input, Outcome, text};

#[derive(Clone, Default, Serialize, Deserialize, clap::Args)]
pub(crate) struct Cleaning {
    /// Leave out or spread the artefacts that info finds, as the report does.
    clean: bool,
}

/// What an analysis found in one area, or why it failed there.
pub(crate) struct InArea<F> {
    pub(crate) name: Option<String>,
    pub(crate) findings: Result<F, Message>,
}

type InEachArea<A> = Vec<InArea<<A as Analysis>::Findings>>;

/// The command of an analysis.
pub(crate) fn run<A: Analysis>(run: &mut Run<'_>) -> Result<Outcome, Failure> {
    let destination = run.destination()?;
    let (input, found) = in_each_area::<A>(run, |_, _, _| ())?;
    let label = input.label();
    let shared = |InArea { name, findings }: InArea<A::Findings>| {
        (name, findings.ok().map(|findings| Arc::new(findings) as Arc<dyn Present>))
    };
    let (names, findings): (Vec<_>, Vec<_>) = found.into_iter().map(shared).unzip();

    for (index, (name, found)) in names.iter().zip(&findings).enumerate() {
        let Some((out, found)) = run.call.options.out.as_ref().zip(found.as_deref()) else { continue };
        let folder = if names.len() == 1 { out.clone() } else { subfolder(out, index, name.as_deref()) };
        write_files(run, found, name.as_deref().or(label), &folder)?;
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
    amend: impl Fn(&Run<'_>, &Area, &mut A::Findings),
) -> Result<(Input, InEachArea<A>), Failure> {
    let analysis: A = run.settings()?;
    analysis.validate().map_err(Failure::usage)?;
    let clean = A::CAN_CLEAN && run.settings::<Cleaning>()?.clean;
    let (mut selection, areas) = run.selection()?;
    selection.required = analysis.required_fields();
    if run.call.to.is_some() && areas.len() > 1 {
        let advice = message!(" holds one catalogue; pick a region with ", [region_name], ", or use ", [out]);
        return Err(Failure::Usage(message!([to], (advice))));
    }
    let input = run.read()?;

    let mut found = Vec::new();
    for area in &areas {
        let name = area.name.as_deref();
        let checked = Sample::new(&input.catalogue, &selection, area.region.as_ref()).and_then(|sample| {
            let sample = sample.with_context(run.context.clone());
            run.warn(name, sample.warnings().to_vec());
            announce(run, &analysis, &sample);
            if clean { Checked::run_cleaned(&analysis, &sample) } else { Checked::run(&analysis, &sample) }
        });
        let findings = match checked {
            Ok(mut checked) => {
                run.warn(name, checked.warnings());
                amend(run, area, &mut checked.findings);
                run.add_result(&json!({"region": name, "events": checked.events}), &checked)?;
                Ok(checked.findings)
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

/// Says if `analysis` would take long, or more memory than is free. It runs all the same.
fn announce<A: Analysis>(run: &Run<'_>, analysis: &A, sample: &Sample<'_>) {
    let bytes = A::BYTES_PER_EVENT * sample.catalogue().len() as f64;
    run.note(shortage(bytes, message!("take fewer events with ", [min_mag], " or ", [box])));
    run.note(analysis.work(sample).and_then(|work| work.note(rayon::current_num_threads())));
}

fn write_files(
    run: &Run<'_>,
    found: &dyn Present,
    title: Option<&str>,
    folder: &Path,
) -> Result<(), Failure> {
    let write = |name: String, bytes: &[u8]| run.write(&folder.join(name), |file| file.write_all(bytes));
    for table in found.tables()? {
        run.write(&folder.join(format!("{}.csv", table.name())), |file| table.write_csv(file))?;
    }
    for (name, content) in found.exports()? {
        write(name, content.as_bytes())?;
    }
    found.figures().into_par_iter().try_for_each(|(name, figure)| {
        let figure = title.into_iter().fold(figure, |figure, title| figure.title(title));
        write(format!("{name}.svg"), figure.to_svg().as_bytes())?;
        write(format!("{name}.png"), &figure.to_png()?)?;
        write(format!("{name}.pdf"), &figure.to_pdf()?)
    })
}

/// A folder for one of many regions. Only letters and digits of the name reach the path.
fn subfolder(out: &Path, index: usize, name: Option<&str>) -> PathBuf {
    let name: String = name.unwrap_or_default().to_lowercase().chars().take(50).collect();
    let number = format!("{:02}", index + 1);
    let words = name.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    out.join(std::iter::once(&number[..]).chain(words).collect::<Vec<_>>().join("-"))
}
