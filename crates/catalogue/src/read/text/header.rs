//! Finding the line that names the columns.

use super::*;
use crate::read::{DepthUnit, quoted};
use crate::time_text::{date_formats, month_number};

/// The names of a last column that may hold several words.
const FREE_TEXTS: &str = "comment comments remark remarks note notes region place location";

/// Each name of a header, and where it lies if the rows are aligned under it.
type Names = Vec<(String, Option<Range<usize>>)>;

impl Head<'_> {
    /// The header, and whether it is beyond doubt: it names the wanted columns and fits the rows under it, or it stands
    /// right above rows of its own width. Of several, it is the one with more known names, and then the later.
    pub(super) fn header(&self, job: &Job<'_>) -> Option<(Shape, bool)> {
        let (mut best, mut rows_seen) = (None::<((bool, usize, bool), Shape)>, 0);
        for (index, &line) in self.lines.iter().enumerate() {
            rows_seen += usize::from(is_row(line));
            let end = best.as_ref().filter(|(score, _)| score.0).map(|(_, shape)| shape.lines_before);
            if rows_seen > TRIAL_ROWS || end.is_some_and(|end| index < end || !is_comment(line)) {
                break;
            }
            let next = self.filled(index + 1).next();
            for (names, separator, body) in self.ways_to_cut(line, next) {
                let (known, is_enough) =
                    recognised(job, &Vec::from_iter(names.iter().map(|it| it.0.clone())), next);
                let is_as_wide = |row: &str| is_row(row) && cells_of(row, separator).len() == names.len();
                let is_above = rows_seen == 0 && !is_comment(line) && next.is_some_and(is_as_wide);
                let is_alone = is_enough && next.is_none() && separator != b' ';
                let is_known =
                    2 * known >= names.len() && !is_row(line) && (known > 1 || !is_comment(line)) || is_alone;
                let shape = (is_enough || is_known || is_above)
                    .then(|| self.shape_under(job, names, separator, body, index));
                let Some(mut shape) = shape else { continue };
                shape.is_sure = is_enough && self.fits(&shape);
                let score = (shape.is_sure, known, is_above);
                let is_better =
                    |(old, it): &(_, Shape)| (score, Some(index)) >= (*old, it.layout.header_line);
                if (shape.is_sure || is_known || is_above) && best.as_ref().is_none_or(is_better) {
                    best = Some((score, shape));
                }
            }
        }
        best.map(|((fits, _, is_above), shape)| (shape, fits || is_above))
    }

    /// The names that a line gives with each separator, and the text after them.
    fn ways_to_cut(&self, line: &str, next: Option<&str>) -> Vec<(Names, u8, &str)> {
        let bare = line.trim_start_matches(['#', '%', '/', '!', ' ']);
        let loose = |cells: Cells<'_>| Vec::from_iter(cells.iter().map(|it| (it.text().into_owned(), None)));
        let (mut ways, after) = (Vec::new(), first_line(self.from(line)).1);
        for &separator in self.separators.iter().filter(|&&separator| separator != b' ') {
            let mut cells = Vec::new();
            let (body, _) = split_delimited(self.from(bare), separator, &mut cells);
            ways.push((loose(cells), separator, body));
        }
        if self.separators.contains(&b' ') {
            ways.push((spaced_names(line, line.len() - bare.len()), b' ', after));
            // A note such as `columns: lon, lat, depth` may stand above rows that are cut at spaces.
            let note = loose(cells_of(line.split_once(": ").map_or(bare, |(_, list)| list), b','));
            ways.extend(next.filter(|row| !row.contains(',')).map(|_| (note, b' ', after)));
        }
        ways.retain(|(names, ..)| names.len() > 1);
        ways
    }

    /// Whether any of the first rows has the shape of a header, with digits under its name for a place.
    fn fits(&self, shape: &Shape) -> bool {
        let place =
            shape.names.iter().position(|it| matches!(likely_role(it), Some(Role::Latitude | Role::X)));
        let has_digits =
            |(at, it): (usize, &Cell<'_>)| place.unwrap_or(at) == at && it.text().contains(char::is_numeric);
        let mut cutter = Cutter::default();
        self.filled(shape.lines_before).any(|line| {
            let is_shaped = matches!(cutter.cut(shape, self.from(line)).0, Some(Line::Cells));
            is_shaped && cutter.cells.len() > 1 && cutter.cells.iter().enumerate().any(has_digits)
        })
    }

    /// The shape of the rows under the names on the line of this index.
    fn shape_under(&self, job: &Job<'_>, mut names: Names, mark: u8, body: &str, index: usize) -> Shape {
        let rows =
            Vec::from_iter(self.filled(index + 1).filter(|it| is_row(it)).map(|it| cells_of(it, mark)));
        names.splice(..0, has_row_names(&names, &rows, mark).then_some((String::new(), Some(0..0))));
        let joined = rows.first().filter(|_| mark == b' ').and_then(|row| anchor_on_date(&mut names, row));
        let (mut names, spans): (Vec<_>, Vec<_>) = names.into_iter().unzip();
        let body = take_units(&mut names, mark, body);
        let mut shape = self.shape(names, mark, body);
        shape.warnings.extend(joined.map(|it| job.assumption(format!("took {} for one name", quoted(&it)))));
        rename_for_known_programs(job, &mut shape);
        let spans = spans.into_iter().collect::<Option<Vec<_>>>().filter(|it| it.len() == shape.names.len());
        shape.aligned = spans.map(|spans| Aligned::new(&shape.names, spans));
        let ends_in_words = shape.names.last().is_some_and(|last| lists(FREE_TEXTS, &key(last)));
        shape.has_free_end = mark == b' ' && shape.aligned.is_none() && ends_in_words;
        let is_early = |line: &str| is_row(line) && cells_of(line, mark).len() == shape.names.len();
        shape.early_rows = (1..=index).filter(|number| is_early(self.lines[number - 1])).collect();
        shape.layout.header_line = Some(index + 1);
        shape
    }
}

/// How many names are known, and whether they include those that the table is read for.
fn recognised(job: &Job<'_>, names: &[String], next: Option<&str>) -> (usize, bool) {
    if let Wanted::Columns(columns) = job.wanted {
        let found = columns.iter().filter(|all| names.iter().any(|name| all.contains(&&*key(name)))).count();
        return (found, found == columns.len());
    }
    let is_named = |wanted: &String| number(wanted).is_none() && find_column(names, wanted).is_some();
    let mut roles = Vec::from_iter(names.iter().take(MOST_COLUMNS).filter_map(|name| likely_role(name)));
    roles.extend(job.reader.columns.iter().filter(|(_, wanted)| is_named(wanted)).map(|(role, _)| *role));
    if let Wanted::About(words) = job.wanted {
        let found = names.iter().filter(|name| words.iter().any(|word| key(name).contains(word))).count();
        return (
            roles.len() + found,
            found > 0 && names.len() > 2 && next.is_none_or(|row| row.contains(char::is_numeric)),
        );
    }
    let has = |first, second| roles.contains(&first) && roles.contains(&second);
    // A title may speak of a location too.
    let has_pair = next.is_none_or(|row| row.matches(char::is_numeric).count() > 1)
        && names.iter().any(|name| lists(PLACES, &key(name)));
    (roles.len(), has(Role::Latitude, Role::Longitude) || has(Role::X, Role::Y) || has_pair)
}

/// Brings spaced names into line with the date in the first row. Gives a name that was joined from several words.
fn anchor_on_date(names: &mut Names, row: &Cells<'_>) -> Option<String> {
    let date =
        names.iter().position(|(name, _)| matches!(known_role(name), Some(Role::Date | Role::Time)))?;
    let text = |at: usize| row.get(at).map(Cell::text).unwrap_or_default();
    let is_whole = |at, digits| text(at).len() <= digits && text(at).parse::<u16>().is_ok();
    let is_month = is_whole(date + 1, 2) || month_number(&text(date + 1)).is_some();
    // From year to second under `Date Time`.
    if row.len() >= names.len() + 4 && is_whole(date, 4) && is_month {
        let has_both = names.get(date + 1).is_some_and(|(name, _)| known_role(name) == Some(Role::Time));
        let parts = "year month day hour minute second".split(' ').map(|part| (part.to_owned(), None));
        names.splice(date..=date + usize::from(has_both), parts);
        return None;
    }
    // The rows reach their date early, since an unknown name before it has several words.
    let is_date = |&at: &usize| number(&text(at)).is_none() && !date_formats(&text(at)).is_empty();
    let words = (1..=date).rfind(is_date).filter(|&early| early < date)? - 1..date;
    let span = names[words.start].1.as_ref()?.start..names[date - 1].1.as_ref()?.end;
    let name = Vec::from_iter(names[words.clone()].iter().map(|(word, _)| &**word)).join(" ");
    names.splice(words, [(name.clone(), Some(span))]);
    Some(name)
}

/// Adds a row of units under the header to the names, if there is one, and gives the text after it.
fn take_units<'a>(names: &mut [String], separator: u8, body: &'a str) -> &'a str {
    let (line, after) = first_line(body);
    let cells = cells_of(line.trim_start_matches(['#', '%']), separator);
    let is_unit =
        |it: &str| key(it).starts_with("deg") || it.contains('°') || key(it).parse::<DepthUnit>().is_ok();
    let has_values = is_row(line) || cells.iter().any(|cell| cell.number().is_some());
    if cells.len() != names.len() || has_values || !cells.iter().any(|cell| is_unit(&cell.text())) {
        return body;
    }
    let is_measured =
        |name: &str| likely_role(name).is_some_and(|it| it != Role::Id && it != Role::Magnitude);
    for (name, unit) in names.iter_mut().zip(cells).filter(|(name, unit)| is_measured(name) && *unit != BLANK)
    {
        *name = format!("{name} ({})", unit.text());
    }
    after
}

/// The ISC and QuakeMigrate have names that mean something else to others.
fn rename_for_known_programs(job: &Job<'_>, shape: &mut Shape) {
    let names = &mut shape.names;
    if names.iter().rev().take(3).map(|name| key(name)).eq(["mag", "type", "author"]) {
        names.splice(names.len() - 3.., ["mag_author", "mag_type", "mag", "magnitudes"].map(String::from));
        shape.has_magnitude_groups = true;
        shape.warnings.push(job.choice(magnitude_order::ACCOUNT));
    } else if ["DT", "X", "Y", "Z", "COA"].iter().all(|known| names.iter().any(|name| name == known)) {
        shape.rename(&[("DT", "time"), ("X", "longitude"), ("Y", "latitude"), ("Z", "depth_km")]);
        (shape.layout.format, shape.is_fixed) = (Format::QuakeMigrate, true);
    }
}

/// The names of a space-aligned header. `Event ID` and `Depth (km)` are one name each.
fn spaced_names(line: &str, start: usize) -> Names {
    let (mut words, mut names) = (Vec::new(), Vec::<Range<usize>>::new());
    find_words(&line[start..], &mut words);
    for word in words.into_iter().take(2 * MOST_COLUMNS).map(|word| word.start + start..word.end + start) {
        let continues = |name: &Range<usize>| {
            let (first, second) = (&line[name.clone()], &line[word.clone()]);
            // Two names that are known by themselves stay apart: "Date Time", "Depth M".
            let stands_alone = |word: &str| known_role(word).is_some() || key(word) == "mm";
            let is_repeat = || names.iter().filter(|it| key(&line[(*it).clone()]) == key(first)).count() > 1;
            let is_pair =
                || stands_alone(first) && stands_alone(second) && key(first) != "origin" && !is_repeat();
            let is_known = known_role(&line[name.start..word.end]).is_some() && !first.ends_with([')', ']']);
            second.starts_with(['(', '[']) || second.len() > 1 && is_known && !is_pair()
        };
        let begun = names.last().filter(|name| word.start == name.end + 1 && continues(name)).cloned();
        names.truncate(names.len() - usize::from(begun.is_some()));
        names.push(begun.map_or(word.start, |name| name.start)..word.end);
    }
    names.into_iter().map(|span| (word(&line[span.clone()]).to_owned(), Some(span))).collect()
}

/// R and pandas write no heading over the numbers of their rows.
fn has_row_names(names: &Names, rows: &[Cells<'_>], separator: u8) -> bool {
    // A date and its time of day may be two words under one name.
    let may_join = separator == b' ' && names.iter().all(|(name, _)| known_role(name) != Some(Role::Date));
    let is_clock = |cell: &&Cell<'_>| may_join && cell.text().contains(':') && !cell.text().contains('-');
    let is_full = |row: &Cells<'_>| row.len() == names.len() + 1 + row.iter().filter(is_clock).count();
    let mut seen = std::collections::BTreeSet::new();
    let mut is_numbered = |row: &Cells<'_>| row[0].text().parse::<u64>().is_ok_and(|it| seen.insert(it));
    let starts_with_count =
        known_role(&names[0].0) == Some(Role::Id) || lists("no n nr index", &key(&names[0].0));
    let fits = |row: &Cells<'_>| is_full(row) && row.last() != Some(&BLANK) && is_numbered(row);
    !starts_with_count && !rows.is_empty() && rows.iter().all(fits)
}
