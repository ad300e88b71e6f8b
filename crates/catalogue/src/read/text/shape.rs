//! What is known of a table before its columns have roles, and how a row is brought into line with its names.

use super::*;
use crate::read::magnitude_order::Candidate;
use crate::{Layout, Warning};

#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    pub(crate) layout: Layout,
    pub(crate) names: Vec<String>,
    /// What the user should hear of the whole file.
    pub(crate) warnings: Vec<Warning>,
    /// Whether a format gives the names, which then mean just what they say.
    pub(crate) is_fixed: bool,
    /// Whether only the values can show what the columns hold.
    pub(crate) lacks_names: bool,
    /// Whether a header or a signature gives the columns that the table is read for.
    pub(crate) is_sure: bool,
    /// If only so many of the first columns, and those of errors and status, may have roles.
    pub(crate) own_columns: Option<usize>,
    /// Whether columns with no value are left out.
    pub(crate) drops_blank_columns: bool,
    /// The lines, and the bytes, of the titles and the header.
    pub(crate) lines_before: usize,
    pub(crate) bytes_before: usize,
    /// The lines among those that look like rows.
    pub(crate) early_rows: Vec<usize>,
    pub(crate) aligned: Option<Aligned>,
    /// What a fixed format does to its cells, to make one for each name.
    pub(crate) adapt: Option<fn(&mut Cells<'_>)>,
    /// Whether a row ends with an author, a type and a value for each of its magnitudes, as the ISC's do.
    pub(crate) has_magnitude_groups: bool,
    /// Whether the last column takes the rest of the row, which may be nothing.
    pub(crate) has_free_end: bool,
}

impl Shape {
    pub(crate) fn new(format: Format, names: Vec<String>) -> Self {
        Self { layout: Layout { format, ..Layout::default() }, names, ..Self::default() }
    }

    pub(crate) fn rename(&mut self, pairs: &[(&str, &str)]) {
        for name in &mut self.names {
            pairs.iter().find(|(own, _)| own == name).inspect(|(_, usual)| *name = (*usual).to_owned());
        }
    }

    /// Makes one cell for each name, or says why the row has no such shape.
    #[inline(always)]
    pub(crate) fn fit(&self, cells: &mut Cells<'_>) -> Line {
        let width = self.names.len();
        if let Some(adapt) = self.adapt {
            trim_end(cells);
            adapt(cells);
        }
        self.has_magnitude_groups.then(|| self.choose_magnitude(cells));
        if self.has_free_end && cells.len() + 1 >= width {
            // A value is missing, and `8 km N of…` has moved up.
            if cells.get(width - 1).is_some_and(|cell| cell.text() == "km") {
                return Line::Bad("the row lacks a value before the name of its place".to_owned());
            }
            join_from(width - 1, cells);
        }
        let may_be_short = self.layout.separator != Some(' ') && self.adapt.is_none();
        let fits = cells.get(width..).map_or(may_be_short, |further| further.iter().all(|it| *it == BLANK));
        if fits { Line::Cells } else { Line::Bad(self.misshapen(cells.len())) }
    }

    pub(crate) fn misshapen(&self, fields: usize) -> String {
        format!("the row has {fields} fields, but the table has {} columns", self.names.len())
    }

    /// An empty row, a rule of dashes, or the header again, as when files are joined. Records have none.
    pub(crate) fn is_decoration(&self, cells: &[Cell<'_>]) -> bool {
        let is_rule = |cell: &Cell<'_>| cell.text().bytes().all(|byte| b"-=+:` \x1a".contains(&byte));
        let is_name = |(cell, name): (&Cell<'_>, &String)| key(name).starts_with(&key(&cell.text()));
        let is_header = || cells.len() == self.names.len() && cells.iter().zip(&self.names).all(is_name);
        let has_lines = self.layout.separator.is_some() || self.layout.sheet.is_some();
        let may_be = cells.first().is_some_and(|first| !first.text().starts_with(char::is_numeric));
        has_lines && may_be && (cells.iter().all(is_rule) || is_header())
    }

    /// Whether a row names both angles, and gives some column another role than the header did.
    pub(crate) fn is_other_header(&self, cells: &[Cell<'_>]) -> bool {
        let roles = Vec::from_iter(cells.iter().take(MOST_COLUMNS).map(|cell| known_role(&cell.text())));
        let differs = |(role, name): (&Option<Role>, &String)| role.is_some() && *role != likely_role(name);
        let has_angles = [Role::Latitude, Role::Longitude].iter().all(|&angle| roles.contains(&Some(angle)));
        has_angles && !self.is_fixed && !self.lacks_names && roles.iter().zip(&self.names).any(differs)
    }

    /// Leaves the best of a row's groups of author, type and value, and then a list of them all.
    fn choose_magnitude(&self, cells: &mut Cells<'_>) -> Option<()> {
        let (first, row) = (self.names.len() - 4, cells.clone());
        let named = |wanted: &str| self.names[..first].iter().position(|name| key(name) == wanted);
        let scales = Vec::from_iter(row.iter().map(Cell::text));
        let candidates = (first..row.len().saturating_sub(2)).step_by(3).map(|at| Candidate {
            value: row[at + 2].number().unwrap_or(f64::NAN),
            scale: &scales[at + 1],
            is_own: named("author").is_some_and(|author| row[author] == row[at]),
        });
        row.get(first..)?;
        cells.drain(first..first + 3 * magnitude_order::best(candidates.clone()).unwrap_or(0));
        cells.resize(first + 3, BLANK);
        cells.push(magnitude_order::listing(candidates.filter(|it| !it.value.is_nan())).into());
        cells[named("type")?] = crate::event_type::spelt_out_for_isc(&scales[named("type")?])?.into();
        Some(())
    }
}

/// Takes off the empty cells at the end of a row.
pub(super) fn trim_end(cells: &mut Cells<'_>) {
    cells.truncate(cells.iter().rposition(|cell| *cell != BLANK).map_or(0, |last| last + 1));
}

/// Makes the cells from `start` on into one.
pub(super) fn join_from(start: usize, cells: &mut Cells<'_>) {
    let rest = cells.split_off(start.min(cells.len()));
    cells.push(Vec::from_iter(rest.iter().map(Cell::text)).join(" ").into());
}

/// A spreadsheet's errors, such as `#N/A` and `#DIV/0!`, start no comment.
#[inline(always)]
pub(crate) fn is_comment(line: &str) -> bool {
    if line.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric) {
        return false;
    }
    let line = line.trim_start_matches([' ', '\u{feff}']);
    let is_error = || "#N/A #DIV/0! #VALUE! #REF! #NUM! #NAME?".split(' ').any(|it| line.starts_with(it));
    line.starts_with('#') && !is_error() || line.starts_with("% ") || line.starts_with("//")
}
