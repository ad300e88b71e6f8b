//! Finding the line that names the columns.

use std::ops::Range;

use seismetry_numeric::{Message, message};

use super::plan::{Plan, TRIAL_ROWS, is_numeric_line, starts_of_lines};
use super::roles::PARTS;
use super::rows::{Cut, Rows, Scratch, is_comment};
use crate::Error;
use crate::read::cells::{find_words, first_line, split_delimited, word};
use crate::read::job::two_columns;
use crate::read::names::meaning;
use crate::read::row::Row;
use crate::read::sample::{Kind, Sample};
use crate::read::schema::{MOST_COLUMNS, Schema};
use crate::read::spelling::key;
use crate::read::vocabulary::lists;
use crate::read::{DepthUnit, Format, Job, Reader, Role, magnitude_order, quoted};

const FREE_TEXTS: &str = "comment comments remark remarks note notes region place location";
const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// The best header: one under which rows can be read, then one with more known names, then the later one.
pub(super) fn find<'a>(job: &Job<'_>, text: &'a str) -> Result<Plan<'a>, Error> {
    let mut best: Option<((bool, usize), Plan<'a>)> = None;
    let mut nearest_miss: Option<((usize, usize), usize, Message)> = None;
    let (mut numeric_lines, mut trials) = (0, 0);
    for (index, rest) in starts_of_lines(text).enumerate() {
        let line = first_line(rest).0;
        if is_numeric_line(line) {
            numeric_lines += 1;
            if numeric_lines > TRIAL_ROWS || best.as_ref().is_some_and(|best| best.0.0) {
                break;
            }
        }
        for (names, cut, body) in ways_to_cut(rest).into_iter().chain(listed_over_spaces(rest)) {
            match plan_under(job, &names, cut, body) {
                // Columns given by number fit any line, but a row of numbers is a header only by its names.
                Ok(_) if is_numeric_line(line) && !has_known_names(job, &names) => {}
                Ok(plan) if is_sentence(&plan, names.len()) => {}
                Ok(plan) => {
                    let score = (plan.trial().events > 0, plan.schema.used_columns().count());
                    // On a tie the later of two comments wins, but a header is not displaced by its repeat.
                    let displaces = |old: &Plan<'_>| {
                        old.body.len() > body.len()
                            && numeric_lines == 0
                            && old.schema.names != plan.schema.names
                    };
                    if best.as_ref().is_none_or(|old| score > old.0 || score == old.0 && displaces(&old.1)) {
                        best = Some((score, plan));
                    }
                    trials += 1;
                }
                Err(cause) => {
                    let known = names.iter().filter(|name| meaning(name).is_some()).count();
                    let score =
                        (known, if numeric_lines == 0 && !is_comment(line) { names.len() } else { 0 });
                    if score > nearest_miss.as_ref().map_or((0, 1), |miss| miss.0) {
                        nearest_miss = Some((score, index + 1, cause));
                    }
                }
            }
        }
        let is_first_event = |(score, plan): &((bool, usize), Plan<'_>)| {
            score.0 && plan.rows.trial(&plan.schema, line).events > 0
        };
        if trials > TRIAL_ROWS || best.as_ref().is_some_and(is_first_event) {
            break;
        }
    }
    if let Some((_, plan)) = best {
        return Ok(plan);
    } else if let Some((_, line, cause)) = nearest_miss {
        return Err(job.fault(Some(line), cause));
    }
    let lack = "found no header with latitude and longitude, and the rows are in no known format";
    let columns = message!("number the columns, as in ", (two_columns("latitude=2", "longitude=3")));
    let columns = message!((columns), ", with ", [west_positive], " if longitudes count westwards");
    Err(job.fault(None, message!("{lack}; name the format with ", [format], ", or ", (columns))))
}

/// A sentence is no header for having x and y among its words.
fn is_sentence(plan: &Plan<'_>, words: usize) -> bool {
    let has_few_names = plan.schema.has(Role::X) && 2 * plan.schema.used_columns().count() < words;
    has_few_names && matches!(plan.rows.cut, Cut::Spaces(_)) && plan.trial().events == 0
}

/// The names that the first line of `text` gives with each delimiter, and the text after them.
pub(super) fn ways_to_cut(text: &str) -> Vec<(Vec<String>, Cut, &str)> {
    let (line, after_line) = first_line(text);
    let marks = line.len() - line.trim_start_matches(['#', '%', '/', '!', ' ']).len();
    let mut ways = Vec::new();
    for delimiter in DELIMITERS {
        let mut cells = Vec::new();
        let body = split_delimited(&text[marks..], delimiter, &mut cells);
        if cells.len() > 1 {
            ways.push((cells.into_iter().map(String::from).collect(), Cut::Delimiter(delimiter), body));
        }
    }
    let spans = spaced_names(line, marks);
    if spans.len() > 1 {
        let names = spans.iter().map(|span| word(&line[span.clone()]).into_owned()).collect();
        ways.push((names, Cut::Spaces(spans), after_line));
    }
    ways
}

/// The names in a note such as `columns: lon, lat, depth`, above rows that are cut at spaces.
fn listed_over_spaces(text: &str) -> Option<(Vec<String>, Cut, &str)> {
    let (line, body) = first_line(text);
    let list = line.split_once(": ").map_or(line, |(_, list)| list).trim_start_matches(['#', '%']);
    let names: Vec<_> = list.split(',').map(|name| name.trim().to_owned()).collect();
    let first_row = || body.lines().take(TRIAL_ROWS).find(|row| is_numeric_line(row));
    let is_spaced = names.len() > 2 && first_row().is_some_and(|row| !row.contains(','));
    is_spaced.then_some((names, Cut::Spaces(Vec::new()), body))
}

/// Where the names of a space-aligned header lie. `Event ID` and `Depth (km)` are one name each.
fn spaced_names(line: &str, start: usize) -> Vec<Range<usize>> {
    let mut words = Vec::new();
    find_words(&line[start..], &mut words);
    let mut names: Vec<Range<usize>> = Vec::new();
    for word in words.into_iter().take(2 * MOST_COLUMNS).map(|word| word.start + start..word.end + start) {
        let continues = |name: &Range<usize>| {
            let (first, second) = (&line[name.clone()], &line[word.clone()]);
            // Two names that are known by themselves stay apart: "Date Time", "Depth M".
            let stands_alone = |word: &str| meaning(word).is_some() || key(word) == "mm";
            let is_repeat =
                || names.iter().filter(|other| key(&line[(*other).clone()]) == key(first)).count() > 1;
            let is_pair =
                || stands_alone(first) && stands_alone(second) && key(first) != "origin" && !is_repeat();
            let is_known = || meaning(&line[name.start..word.end]).is_some() && !first.ends_with([')', ']']);
            word.start == name.end + 1
                && (second.starts_with(['(', '[']) || second.len() > 1 && is_known() && !is_pair())
        };
        let begun = if names.last().is_some_and(continues) { names.pop() } else { None };
        names.push(begun.map_or(word.start, |name| name.start)..word.end);
    }
    names
}

fn has_known_names(job: &Job<'_>, names: &[String]) -> bool {
    Schema::new(names, &Job::new(&Reader::default(), &job.file), Some(&Sample::default())).is_ok()
}

/// The plan for the rows under one line of names. The names alone cut the rows, whose values then have their say.
fn plan_under<'a>(job: &Job<'_>, names: &[String], mut cut: Cut, body: &'a str) -> Result<Plan<'a>, Message> {
    let from_names = |names: &[String]| Schema::new(names, job, Some(&Sample::default()));
    let mut rough = from_names(names)?;
    let mut names = names.to_vec();
    if has_row_names(&names, &cut, body) {
        names.insert(0, String::new());
        if let Cut::Spaces(spans) = &mut cut
            && !spans.is_empty()
        {
            spans.insert(0, 0..0);
        }
        rough = from_names(&names)?;
    }
    let ends_in_words = names.last().is_some_and(|last| lists(FREE_TEXTS, &key(last)));
    let has_free_end = ends_in_words && matches!(&cut, Cut::Spaces(spans) if spans.is_empty());
    let mut rows = Rows { has_free_end, ..Rows::new(cut) };
    if let [.., author, scale, magnitude] = &mut names[..]
        && [&*author, &*scale, &*magnitude].map(|name| key(name)) == ["author", "type", "mag"]
    {
        *author = "mag_author".to_owned();
        *scale = "mag_type".to_owned();
        names.push("magnitudes".to_owned());
        rows.has_magnitude_groups = true;
        rough = from_names(&names)?;
    }
    let body = take_units(&rows, &rough, &mut names, body);
    let mut schema = Schema::new(&names, job, Some(&rows.sample(&rough, body)))?;
    schema.warnings.extend(rows.has_magnitude_groups.then(|| job.choice(magnitude_order::ACCOUNT)));
    Ok(Plan { format: Format::Table, schema, rows, body })
}

/// R and pandas write no heading over the numbers of their rows.
fn has_row_names(names: &[String], cut: &Cut, body: &str) -> bool {
    let mut numbers = std::collections::BTreeSet::new();
    let fits = |line: &str| {
        let cells = cut.cells(line);
        // A date and its time of day may be two words under one name.
        let clocks =
            cells.iter().filter(|cell| cell.contains(':') && cell.len() < 16 && !cell.contains('-')).count();
        let has_one_time =
            names.iter().filter_map(|name| meaning(name)).all(|meaning| meaning.role != Role::Date);
        let joined = if matches!(cut, Cut::Spaces(_)) && has_one_time { clocks } else { 0 };
        let Some(number) = cells.first().and_then(|cell| cell.parse::<u64>().ok()) else { return false };
        let is_full =
            cells.len() == names.len() + 1 + joined && cells.last().is_some_and(|cell| !cell.is_empty());
        numbers.insert(number) && is_full
    };
    let starts_with_count = meaning(&names[0]).is_some_and(|first| first.role == Role::Id)
        || ["no", "n", "nr", "index"].contains(&&*key(&names[0]));
    let mut lines = body.lines().take(TRIAL_ROWS).filter(|line| !line.trim().is_empty()).peekable();
    !starts_with_count && lines.peek().is_some() && lines.all(fits)
}

/// Adds a row of units under the header to the names, if there is one, and gives the text after it.
fn take_units<'a>(rows: &Rows, schema: &Schema, names: &mut [String], body: &'a str) -> &'a str {
    let mut scratch = Scratch::default();
    let (_, after) = rows.next(schema, body, &mut scratch);
    let units = Row::new(schema, &scratch.cells);
    let latitude = units.cell(Role::Latitude);
    let is_degrees =
        key(latitude).starts_with("deg") || latitude.trim_start_matches(['(', '[']).starts_with('°');
    let is_length = |role| key(units.cell(role)).parse::<DepthUnit>().is_ok();
    if !(is_degrees || is_length(Role::X) || is_length(Role::Depth)) {
        return body;
    }
    for role in [Role::Latitude, Role::Longitude, Role::X, Role::Y, Role::Depth, Role::Time] {
        if let Some(column) = schema.column(role).filter(|_| !units.cell(role).is_empty()) {
            names[column] = format!("{} ({})", names[column], units.cell(role));
        }
    }
    after
}

/// The plan for a header that says only `Date Time` over the six numbers from year to second.
pub(super) fn with_split_time<'a>(job: &Job<'_>, plan: &Plan<'a>) -> Option<Plan<'a>> {
    let mut names = Vec::new();
    for (column, name) in plan.schema.names.iter().enumerate() {
        let parts = match [Role::Date, Role::Time].map(|role| plan.schema.column(role)) {
            [Some(date), _] if date == column => &PARTS[..3],
            [Some(_), Some(time)] if time == column => &PARTS[3..],
            [None, Some(time)] if time == column => &PARTS[..],
            _ => &[name.as_str()][..],
        };
        names.extend(parts.iter().map(|&part| part.to_owned()));
    }
    let is_spaced = matches!(plan.rows.cut, Cut::Spaces(_));
    let mut plan = plan_under(job, &names, Cut::Spaces(Vec::new()), plan.body).ok()?;
    // Under aligned names a cell may be blank, and the words after it must not move up.
    plan.rows.has_free_end = false;
    (is_spaced && plan.reads_most()).then_some(plan)
}

/// The plan for a spaced header whose rows reach their date early, since an unknown name before it has several words.
pub(super) fn with_joined_names<'a>(job: &Job<'_>, plan: &Plan<'a>) -> Option<Plan<'a>> {
    let Cut::Spaces(spans) = &plan.rows.cut else { return None };
    let named = plan.schema.column(Role::Date).or(plan.schema.column(Role::Time))?;
    let has_dates = |sample: &Sample, column| matches!(sample.kind(column), Kind::Date | Kind::Stamp);
    if has_dates(&plan.rows.sample(&plan.schema, plan.body), named) {
        return None;
    }
    let words = |line| plan.rows.cut.cells(line).into_iter().map(String::from).collect();
    let unfitted = Sample { rows: plan.body.lines().take(TRIAL_ROWS).map(words).collect() };
    let joined = (1..named).rfind(|&column| has_dates(&unfitted, column))? - 1..named;

    let (mut names, mut spans) = (plan.schema.names.clone(), spans.clone());
    let (name, span) =
        (names[joined.clone()].join(" "), spans.get(joined.start)?.start..spans.get(named - 1)?.end);
    let warning = job.assumption(format!("took {} to be the name of one column", quoted(&name)));
    names.splice(joined.clone(), [name]);
    spans.splice(joined, [span]);
    let mut plan = plan_under(job, &names, Cut::Spaces(spans), plan.body).ok().filter(Plan::reads_most)?;
    plan.schema.warnings.push(warning);
    Some(plan)
}
