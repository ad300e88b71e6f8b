//! From the columns of a file to the way that its rows are read.

mod place;
mod time;

use seismetry_numeric::{Message, message};

use super::names::{Meaning, is_height};
use super::recognise::{self, BY_VALUES, is_guess, is_standard, resemblance, scale_of};
use super::role::ROLES;
use super::sample::{Kind, Sample};
use super::spelling::{key, words};
use super::time_style::TimeStyle;
use super::{DepthUnit, Job, Role, quoted};
use crate::{Catalogue, Error, Field, Warning};

pub(super) const MOST_COLUMNS: usize = 1000;

/// How the rows of one file are to be read.
#[derive(Clone, Debug, Default)]
pub(super) struct Schema {
    pub(super) names: Vec<String>,
    columns: [Option<usize>; ROLES],
    /// The columns as they were before a choice among the ways to the time.
    candidates: [Option<usize>; ROLES],
    /// Columns for one kind of magnitude each, best first, if no column is just the magnitude.
    pub(super) scales: Vec<(usize, String)>,
    /// The columns that are kept as text, with the names they are kept under.
    pub(super) others: Vec<(usize, String)>,
    /// Whether latitudes count south and longitudes west.
    pub(super) reversed: [bool; 2],
    /// Whether the sign of every longitude is to be turned.
    pub(super) is_west_positive: bool,
    /// If one column holds both angles, whether the longitude comes first.
    pub(super) pair: Option<bool>,
    /// The units of x and y.
    pub(super) map_units: [DepthUnit; 2],
    /// Whether the event type's column is called only "type", and may hold magnitude types instead.
    pub(super) has_vague_type: bool,
    pub(super) time_style: TimeStyle,
    /// What the user should hear of the choices made here.
    pub(super) warnings: Vec<Warning>,
    /// Columns that look like a field. Each is worth a warning if the events end up without that field.
    pub(super) lookalikes: Vec<(Field, usize)>,
}

impl Schema {
    /// Fails, with the cause, if the names give no epicentre or lack one that the reader asks for.
    ///
    /// With a sample, even an empty one, names need not be known exactly.
    pub(super) fn new(
        names: &[impl AsRef<str>],
        job: &Job<'_>,
        sample: Option<&Sample>,
    ) -> Result<Self, Message> {
        if names.len() > MOST_COLUMNS {
            return Err(format!("there are more than {MOST_COLUMNS} columns, which is the limit").into());
        }
        let mut schema = Self {
            names: names.iter().map(|name| name.as_ref().to_owned()).collect(),
            is_west_positive: job.reader.west_positive,
            ..Self::default()
        };
        let meanings = recognise::meanings(&schema.names, sample);
        schema.take_best(&meanings);
        for (&role, wanted) in &job.reader.columns {
            schema.assign(role, wanted)?;
        }
        schema.choose_coordinates(job, sample)?;
        if job.wants_places_only {
            schema.keep_only_coordinates();
        } else {
            schema.choose_values(job, &meanings, sample.filter(|_| !is_standard(&schema.names)));
        }
        schema.announce(job, &meanings);
        schema.list_others();
        Ok(schema)
    }

    /// For a format whose names are fixed, and whose rows leave no doubt for a second pass.
    pub(super) fn fixed(job: &Job<'_>, names: &[&str]) -> Result<Self, Error> {
        let mut schema = Self::new(names, job, None).map_err(|cause| job.fault(None, cause))?;
        schema.time_style.is_settled = true;
        Ok(schema)
    }

    #[inline]
    pub(super) fn column(&self, role: Role) -> Option<usize> {
        self.columns[role as usize]
    }

    #[inline]
    pub(super) fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    /// The name of the column with this role, or nothing.
    pub(super) fn name(&self, role: Role) -> &str {
        self.column(role).map_or("", |column| &self.names[column])
    }

    /// The columns that are read for their values, and not only kept.
    pub(super) fn used_columns(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().flatten().copied().chain(self.scales.iter().map(|scale| scale.0))
    }

    /// Whether the depths are written as heights.
    pub(super) fn has_heights(&self) -> bool {
        is_height(self.name(Role::Depth))
    }

    /// Gives each role the first of its columns of the lowest rank.
    fn take_best(&mut self, meanings: &[Option<Meaning>]) {
        let mut ranks = [usize::MAX; ROLES];
        for (column, meaning) in meanings.iter().enumerate() {
            if let Some(Meaning { role, rank }) = *meaning
                && rank < ranks[role as usize]
            {
                (ranks[role as usize], self.columns[role as usize]) = (rank, Some(column));
            }
        }
    }

    fn assign(&mut self, role: Role, wanted: &str) -> Result<(), String> {
        let column = find_column(&self.names, wanted)
            .ok_or_else(|| format!("there is no column {} among {}", quoted(wanted), listed(&self.names)))?;
        self.columns.iter_mut().filter(|taken| **taken == Some(column)).for_each(|taken| *taken = None);
        self.columns[role as usize] = Some(column);
        Ok(())
    }

    fn choose_values(&mut self, job: &Job<'_>, meanings: &[Option<Meaning>], sample: Option<&Sample>) {
        let is_asked = |role| job.reader.columns.contains_key(&role);
        self.choose_time_and_style(job, sample);
        if !is_asked(Role::Magnitude) {
            self.choose_magnitude(job, meanings, sample);
        } else if let Some(column) = self.column(Role::Magnitude) {
            self.scales.extend(scale_of(&self.names[column], column, None).map(|scale| (column, scale.name)));
        }
        self.has_vague_type = !self.has(Role::MagnitudeType)
            && !is_asked(Role::EventType)
            && key(self.name(Role::EventType)) == "type";
        let Some(sample) = sample else { return };

        let is_rounded = |id: &str| id.contains("E+") && id.parse::<f64>().is_ok();
        if let Some(column) = self.column(Role::Id).filter(|_| !is_asked(Role::Id))
            && sample.cells(column).any(is_rounded)
        {
            let name = quoted(&self.names[column]);
            let doubt = format!("a spreadsheet has rounded the numbers under {name}");
            self.warnings.push(job.assumption(format!("{doubt}, so they are not taken as ids")));
            self.clear(&[Role::Id]);
        }
        let after_place = self.column(Role::Latitude).max(self.column(Role::Longitude)).map(|last| last + 1);
        let lookalike = |(column, name): (usize, &String)| {
            Some((resemblance(name, column, sample, after_place == Some(column))?, column))
        };
        let is_free = |(column, _): &(usize, _)| self.used_columns().all(|used| used != *column);
        self.lookalikes = self.names.iter().enumerate().filter(is_free).filter_map(lookalike).collect();
    }

    /// A column that is just the magnitude wins over those named for a kind, unless it is blank or a guess.
    fn choose_magnitude(&mut self, job: &Job<'_>, meanings: &[Option<Meaning>], sample: Option<&Sample>) {
        let scale = |column: usize| Some((scale_of(&self.names[column], column, sample)?, column));
        let is_blank = |column| sample.is_some_and(|s| !s.rows.is_empty() && s.kind(column) == Kind::Blank);
        let general = self.column(Role::Magnitude);
        if let Some(column) = general.filter(|&c| !is_blank(c) && !meanings[c].is_some_and(is_guess)) {
            self.scales.extend(scale(column).map(|(scale, _)| (column, scale.name)));
            return;
        }
        let free = || (0..self.names.len()).filter(|&column| !self.columns.contains(&Some(column)));
        let mut scales: Vec<_> = free().filter_map(scale).collect();
        scales.sort();
        if scales.first().is_some_and(|best| !best.0.is_rare) {
            scales.retain(|(scale, _)| !scale.is_rare);
        }
        let mut scales: Vec<_> = scales.into_iter().map(|(scale, column)| (column, scale.name)).collect();
        let is_magnitude = |&other: &usize| meanings[other].is_some_and(|m| m.role == Role::Magnitude);
        if let Some(column) = general.filter(|&column| is_blank(column)) {
            scales.insert(0, (column, String::new()));
            scales.extend(free().filter(is_magnitude).map(|other| (other, String::new())));
        } else if !scales.is_empty() {
            // Events that lack the named kinds have theirs under `mag_1`, `mag_2` and so on.
            let is_numbered = |&other: &usize| matches!(&words(&self.names[other])[..], [_, serial] if serial.parse::<u8>().is_ok());
            let numbered = general.into_iter().chain(free()).filter(is_magnitude).filter(is_numbered);
            scales.extend(numbered.map(|other| (other, String::new())));
        }
        match &scales[..] {
            [] => {}
            [(column, _)] => self.columns[Role::Magnitude as usize] = Some(*column),
            several => {
                let name = |(column, _): &(usize, _)| self.names[*column].escape_debug().to_string();
                let names = Vec::from_iter(several.iter().map(name)).join(", ");
                let taken = format!("took each magnitude from the first of {names} that has one");
                self.warnings.push(job.choice(message!(
                    "{taken}; ",
                    [column = "mag=NAME"],
                    " picks one column"
                )));
                self.clear(&[Role::Magnitude]);
            }
        }
        self.scales = scales;
    }

    /// Tells of each column that was taken on a guess, or over an equal.
    fn announce(&mut self, job: &Job<'_>, meanings: &[Option<Meaning>]) {
        for (column, meaning) in meanings.iter().enumerate() {
            let Some(meaning @ Meaning { role, .. }) = *meaning else { continue };
            let Some(taken) = self.column(role).filter(|_| !job.reader.columns.contains_key(&role)) else {
                continue;
            };
            let name = heading(&self.names, column);
            if taken == column && is_guess(meaning) {
                let is_height = role == Role::Depth && self.has_heights();
                let how = if is_height { "as minus the height under" } else { "from" };
                let taken = format!("took the {role} {how} {name}");
                let mut guess = message!("{taken}; ", [column = "{role}=NAME"], " names another column");
                // The unknown word may be a zone, as in `Time_PH`.
                if role == Role::Time && meaning.rank != BY_VALUES {
                    guess = message!((guess), ", and ", [utc_offset], " gives its zone");
                }
                self.warnings.push(job.assumption(guess));
            } else if meanings[taken] == Some(meaning) && !self.columns.contains(&Some(column)) {
                let (first, position) = (heading(&self.names, taken), column + 1);
                let taken = format!("took the {role} from {first}, the first of two such columns");
                let choice = message!("{taken}; ", [column = "{role}={position}"], " takes {name}");
                self.warnings.push(job.choice(choice));
            }
        }
    }

    fn list_others(&mut self) {
        self.others.clear();
        for (column, name) in self.names.iter().enumerate() {
            if self.columns.contains(&Some(column)) {
                continue;
            }
            let mut name = if name.is_empty() { unnamed(column) } else { Catalogue::other_name(name) };
            while self.others.iter().any(|other| other.1 == name) {
                name = format!("{name}_{}", column + 1);
            }
            self.others.push((column, name));
        }
    }

    fn clear(&mut self, roles: &[Role]) {
        roles.iter().for_each(|&role| self.columns[role as usize] = None);
    }
}

/// The column that a user means by a name, in any spelling, or by a number from 1.
pub(super) fn find_column(names: &[String], wanted: &str) -> Option<usize> {
    let named = |same: &dyn Fn(&str) -> bool| names.iter().position(|name| same(name));
    let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&n| n < names.len());
    named(&|name| name == wanted)
        .or_else(|| named(&|name| !key(name).is_empty() && key(name) == key(wanted)))
        .or_else(by_number)
}

/// What a column without a name is called.
pub(super) fn unnamed(column: usize) -> String {
    format!("column_{}", column + 1)
}

/// A column as a message names it.
pub(super) fn heading(names: &[String], column: usize) -> String {
    if names[column].is_empty() { format!("column {}", column + 1) } else { quoted(&names[column]) }
}

pub(super) fn listed(names: &[String]) -> String {
    const SHOWN: usize = 24;
    let shown = names.iter().take(SHOWN).map(|name| quoted(name));
    shown.chain((names.len() > SHOWN).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ")
}
