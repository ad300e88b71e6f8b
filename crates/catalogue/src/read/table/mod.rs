//! Text files with one event on each line.
//!
//! First a [`Plan`] is chosen: how lines are cut into cells, and what each column is. It comes from a `header`,
//! from one of the fixed `layouts`, or for a `headerless` file from its values. Each plan is tried on the first
//! rows, in the order of `choose_plan`, and the first that reads them is used on the whole file, by `scan`.

mod aligned;
mod header;
mod headerless;
mod layouts;
mod mend;
mod plan;
mod roles;
mod rows;
mod scan;

use rayon::prelude::*;
use seismetry_numeric::{counted, message};

use self::mend::mended;
use self::plan::{Plan, is_numeric_line, starts_of_lines};
use self::scan::{Scan, Text};
use super::batch::Batch;
use super::cells::{LONGEST_LINE, count_lines, first_line};
use super::job::two_columns;
use super::json::is_json;
use super::recognise::{is_quakemigrate, is_standard};
use super::source::is_xml;
use super::{Format, Job, Source, bulletin};
use crate::{Error, Warning};

pub(super) fn read(job: &Job<'_>, text: &str) -> Result<(Format, Batch), Error> {
    let mended = mended(text);
    let text = mended.as_deref().unwrap_or(text);
    read_from(job, text, Text::Whole(text))
        .map_err(|stop| stop.unwrap_or_else(|| unreachable!("the text is whole")))
}

/// Reads a large table in UTF-8 without holding all its text. Any other file is left alone.
pub(super) fn read_large(job: &Job<'_>, source: &Source) -> Option<Result<(Format, Batch), Error>> {
    let (path, size, head) = source.head_of_large_text()?;
    let text = head.strip_prefix('\u{feff}').unwrap_or(&head);
    let is_other = || is_json(text) || is_xml(text.as_bytes()) || bulletin::detect(text).is_some();
    if job.reader.format.map_or_else(is_other, |format| format != Format::Table) || mended(&head).is_some() {
        return None;
    }
    match read_from(job, &head, Text::File(path, size)) {
        Ok(table) => Some(Ok(table)),
        Err(stop) => stop.map(Err),
    }
}

/// Chooses a plan from `head`, which `text` starts with. It stops with no error where [`Scan::run`] gives up.
fn read_from(job: &Job<'_>, head: &str, text: Text<'_>) -> Result<(Format, Batch), Option<Error>> {
    let lines = (check_lines(job, head)? as f64 * text.len() as f64 / head.len().max(1) as f64) as usize;
    let unmarked = head.strip_prefix('\u{feff}').unwrap_or(head);
    let Plan { format, schema, rows, body } = choose_plan(job, unmarked)?;
    job.check_table(lines, schema.names.len(), text.len())?;
    let preamble = &unmarked[..unmarked.len() - body.len()];
    let mut batch = Batch::settled(job, schema, |schema| {
        let mut batch = Batch::new(schema);
        for (index, line) in preamble.lines().enumerate() {
            if rows.trial(schema, line).events > 0 {
                batch.reject(index + 1, "the row comes before the header".to_owned());
            }
        }
        let scan = Scan { job, rows: &rows, schema, text };
        scan.run(batch, head.len() - body.len(), count_lines(preamble), lines).ok_or(None::<Error>)
    })?;
    if format == Format::GrowClust {
        settle_unrelocated(job, &mut batch);
    }
    Ok((format, batch))
}

/// Refuses a line past the limit, and counts the lines.
fn check_lines(job: &Job<'_>, text: &str) -> Result<usize, Error> {
    // Such a line would cover a whole part.
    let parts = text.as_bytes().par_chunks(LONGEST_LINE / 2);
    let counts: Vec<usize> = parts.map(|part| memchr::memchr_iter(b'\n', part).count()).collect();
    if !counts.contains(&0) {
        return Ok(1 + counts.iter().sum::<usize>());
    }
    let (mut lines, mut start) = (0, 0);
    for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
        lines += 1;
        if end - start > LONGEST_LINE {
            return Err(job.fault(Some(lines), "the line is longer than 1 MiB, which is the limit"));
        }
        start = end + 1;
    }
    Ok(lines)
}

fn choose_plan<'a>(job: &Job<'_>, text: &'a str) -> Result<Plan<'a>, Error> {
    let numeric_start = starts_of_lines(text).find(|rest| is_numeric_line(first_line(rest).0));
    // A title can be mostly numbers too, but it has words, is short, and has few decimals.
    let is_title = |line: &str| {
        line.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 3)
            && line.split([' ', ',', ';', '\t']).filter(|word| !word.is_empty()).count() < 9
            && line.matches('.').count() < 3
    };
    let first_row = starts_of_lines(text)
        .find(|rest| is_numeric_line(first_line(rest).0) && !is_title(first_line(rest).0));
    let layouts = |wanted: &dyn Fn(Format) -> bool| layouts::plans(job, first_row.unwrap_or(text), wanted);
    let is_not =
        |format| job.fault(None, message!("the file is not {format}, or lacks a column named by ", [column]));
    let named = job.reader.format.filter(|format| !matches!(format, Format::Xlsx | Format::ExcelXml));
    if let Some(format) = named.filter(|format| !matches!(format, Format::Table | Format::QuakeMigrate)) {
        let best =
            layouts(&|layout| layout == format).into_iter().rev().max_by_key(|plan| plan.trial().events);
        return best.ok_or_else(|| is_not(format));
    }
    let detected = |wanted: &dyn Fn(Format) -> bool| {
        let may_detect = numeric_start.is_some() && !job.wants_places_only;
        let is_allowed = |format| wanted(format) && named.is_none_or(|named| named == format);
        may_detect.then(|| layouts(&is_allowed).into_iter().find(Plan::reads_most)).flatten()
    };
    // These two have headers, but headers that mislead.
    if let Some(plan) = detected(&|format| matches!(format, Format::ScecDc | Format::Scsn)) {
        return Ok(plan);
    }
    match header::find(job, text).map(|plan| header::with_joined_names(job, &plan).unwrap_or(plan)) {
        Ok(plan) if is_quakemigrate(&plan.schema.names) => Ok(Plan { format: Format::QuakeMigrate, ..plan }),
        _ if named == Some(Format::QuakeMigrate) => Err(is_not(Format::QuakeMigrate)),
        Ok(plan) if is_standard(&plan.schema.names) || plan.trial().events > 0 => Ok(plan),
        header => numeric_start
            .and_then(|body| headerless::numbered(job, body))
            .or_else(|| {
                detected(&|_| true)
                    .map(|plan| if header.is_ok() { plan } else { with_doubt_of_header(job, text, plan) })
            })
            .or_else(|| header::with_split_time(job, header.as_ref().ok()?))
            .or_else(|| headerless::guess(job, text, first_row.or(numeric_start)?))
            .map_or(header, Ok),
    }
}

/// A layout can fit by chance, and names that were not understood may say something else.
fn with_doubt_of_header<'a>(job: &Job<'_>, text: &str, mut plan: Plan<'a>) -> Plan<'a> {
    let width = plan.rows.cut.cells(first_line(plan.body).0).len();
    if job.reader.format.is_none() && headerless::follows_names(text, plan.body, &plan.rows.cut, width) {
        let format = plan.format;
        let taken = format!("the header names no latitude and longitude, so the rows were read as {format}");
        let names = two_columns("latitude=NAME", "longitude=NAME");
        let advice = message!("{taken}; if they are not, name the columns, as in ", (names));
        plan.schema.warnings.push(job.assumption(advice));
    }
    plan
}

/// GrowClust lists every event that it was given. One that is a branch by itself is where it started.
fn settle_unrelocated(job: &Job<'_>, batch: &mut Batch) {
    let moved = batch.catalogue.events().filter(|event| event.column("cluster_size") != Some("1"));
    let moved: Vec<usize> = moved.map(|event| event.index()).collect();
    let unmoved = batch.catalogue.len() - moved.len();
    let (file, events) = (&job.file, counted(unmoved, "event", "events"));
    let message = if job.reader.drop_unrelocated {
        batch.catalogue = batch.catalogue.subset(&moved);
        batch.catalogue.origins.clear();
        message!("left out {events} of {file} that GrowClust did not relocate")
    } else {
        let doubt = format!("{file} has {events} that GrowClust did not relocate, which blur its structures");
        message!("{doubt}; ", [drop_unrelocated], " leaves them out")
    };
    batch.warnings.extend((unmoved > 0).then(|| Warning::new("unrelocated_events", message)));
}
