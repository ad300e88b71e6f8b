//! From a table's names and a sample of its rows to its layout.
//!
//! Each column first gets a meaning: from the user, its name, or in a table with no header its values. The place, the
//! magnitude, the time and the depth are then taken from the best columns for them. Where two readings both fit, the
//! error gives the settings for each.

mod evidence;
mod headerless;
mod lengths;
mod names;
mod time;
mod units;
mod vocabulary;

use seismetry_numeric::{Message, message};

use self::evidence::{Evidence, Kind, sorted};
pub(super) use self::names::*;
pub use self::units::*;
pub(super) use self::vocabulary::*;
use super::Role::{self, *};
use super::cell::Cell;
use super::job::{MOST_COLUMNS, Wanted, listed};
use super::numbers::*;
use super::table::{Shape, Table};
use super::words::{key, lists, words};
use super::{Assignment, Format, Job, Spelling, quoted};
use crate::catalogue::RESERVED;
use crate::time_text::*;
use crate::{Error, Field};

/// A column that is not read, but whose values could be a time, a depth or a magnitude.
pub(super) struct Unused {
    pub(super) name: String,
    pub(super) index: usize,
    pub(super) could_hold: Vec<Field>,
    /// Whether its name suggests that.
    pub(super) is_named_so: bool,
}

struct Sniffer<'a> {
    job: &'a Job<'a>,
    columns: &'a [Evidence],
    shape: &'a mut Shape,
}

/// Gives a table its layout, and the warnings that go with it.
pub(super) fn layout(job: &Job<'_>, table: &mut Table<'_>) -> Result<Vec<Unused>, Error> {
    let (mut rows, shape) = (table.sample(), &mut table.shape);
    if shape.names.len() > MOST_COLUMNS {
        let cause = format!("there are more than {MOST_COLUMNS} columns, which is the limit");
        return Err(job.fault(None, cause));
    }
    let columns =
        Vec::from_iter((0..).zip(&shape.names).map(|(at, name)| Evidence::new(at, name, &mut rows)));
    let (line, mut sniffer) = (shape.layout.header_line, Sniffer { job, columns: &columns, shape });
    sniffer.find_meanings().map_err(|cause| job.fault(line, cause))?;
    let is_about = matches!(job.wanted, Wanted::About(_));
    if !is_about || sniffer.best(Latitude).and(sniffer.best(Longitude)).is_some() {
        sniffer.take_place().map_err(|cause| job.fault(line, cause))?;
    }
    if is_about || job.wanted == Wanted::Events {
        let told = sniffer.shape.warnings.len();
        sniffer.take_magnitude();
        if is_about {
            // Any magnitude serves to tell events apart.
            sniffer.shape.warnings.truncate(told);
        }
        sniffer.take_labels();
        sniffer.take_time().map_err(|cause| job.fault(None, cause))?;
    }
    if job.wanted == Wanted::Events {
        sniffer.take_depth().map_err(|cause| job.fault(None, cause))?;
    }
    shape.layout.columns.sort_by_key(|column| column.role);
    // A fixed format has said all that it has to say.
    let is_free = |it: &&Evidence| shape.layout.columns.iter().all(|taken| taken.number != it.index + 1);
    let free = columns.iter().filter(is_free).filter(|_| !shape.is_fixed || line.is_some());
    let mut unused = Vec::from_iter(free.filter_map(Evidence::as_unused));
    unused.sort_by_key(|column| !column.is_named_so);
    Ok(unused)
}

impl<'a> Sniffer<'a> {
    fn find_meanings(&mut self) -> Result<(), Message> {
        // In what the writers wrote, any other columns are only along for the ride.
        let (columns, names) = (self.columns, &self.shape.names);
        let leading = names.iter().take_while(|name| RESERVED.contains(&name.as_str())).count();
        let has = |wanted| names[..leading].iter().any(|name| name == wanted);
        let is_own = "id time depth_km mag mag_type event_type".split(' ').all(has);
        let own_columns = self.shape.own_columns.or(is_own.then_some(leading));
        for column @ Evidence { index, name, .. } in columns {
            let before = columns[..*index].last().and_then(Evidence::role);
            let by_place = role_after(before, name, names.get(index + 1).map_or("", String::as_str));
            let by_place = by_place.filter(|&role| role != Millisecond || column.counts(0.0..=999.0));
            let is_own = |known: &Meaning| Some(*index) < own_columns || known.role > EventType;
            column.meaning.set(match by_place.map_or_else(|| meaning(name), |role| Basis::Exact.of(role)) {
                known if own_columns.is_some() => known.filter(is_own),
                known if self.shape.is_fixed || known.is_some_and(|it| column.suits(it.role)) => known,
                // NS also counts S picks, a name alone is too little for an error, and a list is no value.
                Some(Meaning { role: NorthSouth | EastWest | HorizontalError | DepthError, .. }) => None,
                Some(_) if column.mostly(|cell| cell.starts_with(['[', '{'])) => None,
                Some(known) => Some(Meaning { basis: Basis::Misfit, ..known }),
                None => column.meaning_by_values(self.job.reader.z_axis).filter(|it| column.suits(it.role)),
            });
        }
        for (&role, wanted) in &self.job.reader.columns {
            let lack = || format!("there is no column {} among {}", quoted(wanted), listed(names));
            columns[find_column(names, wanted).ok_or_else(lack)?].give(role, Basis::Asked);
        }
        self.shape.is_fixed |= is_own;
        if self.shape.lacks_names { self.infer_roles() } else { Ok(()) }
    }

    /// The columns that have one of these roles, best first.
    fn candidates(&self, roles: &[Role]) -> Vec<&'a Evidence> {
        let has_role = |column: &&Evidence| column.role().is_some_and(|role| roles.contains(&role));
        let mut columns = Vec::from_iter(self.columns.iter().filter(has_role));
        columns.sort_by_key(|column| column.meaning.get());
        columns
    }

    fn best(&self, role: Role) -> Option<&'a Evidence> {
        self.candidates(&[role]).first().copied()
    }

    fn asked(&self, role: Role) -> Option<&'a Evidence> {
        self.best(role).filter(|column| column.basis() == Basis::Asked)
    }

    fn taken(&self, role: Role) -> Option<&'a Evidence> {
        self.shape.layout.column(role).map(|column| &self.columns[column.number - 1])
    }

    fn warn(&mut self, code: &'static str, words: impl Into<Message>) {
        self.shape.warnings.push(self.job.warning(code, words));
    }

    /// Reads a column in a role, and tells of it if that is a guess, or a choice among equals.
    fn take(&mut self, role: Role, column: &Evidence, spelling: Spelling) {
        let is_twin = |other: &&Evidence| other.meaning == column.meaning && other.kind == column.kind;
        let twin = self.columns[column.index + 1..].iter().find(is_twin).filter(|it| it.role().is_some());
        if column.basis() == Basis::Guess {
            let how =
                if role == Depth && is_height(&column.name) { "as minus the height in" } else { "from" };
            let guess =
                message!("took the {role} {how} {column}; ", [column = "{role}=NAME"], " takes another");
            // The unknown word may be a zone, as in `Time_PH`.
            let zone = (role == Time).then(|| message!(", and ", [utc_offset], " gives its zone"));
            self.warn("assumed", guess.and(zone.unwrap_or_default()));
        } else if let Some(twin) = twin.filter(|_| role != Status) {
            let taken = format!("took the {role} from {column}, the first of two such columns");
            self.warn("several_candidates", message!("{taken}; ", (twin.setting(role)), " takes {twin}"));
        }
        self.assign(role, column, spelling);
    }

    fn assign(&mut self, role: Role, column: &Evidence, spelling: Spelling) {
        let (number, name) = (column.index + 1, column.name.clone());
        self.shape.layout.columns.push(Assignment { role, number, name, spelling });
    }

    /// Takes the best column for each of these roles, if there is one.
    fn take_plain(&mut self, roles: &[Role]) {
        for &role in roles {
            self.best(role).inspect(|column| self.take(role, column, Spelling::Plain));
        }
    }

    /// A column that is just the magnitude wins over those named for a kind, unless it is blank or a guess.
    fn take_magnitude(&mut self) {
        let rank = |column: &Evidence| magnitude_scale(&column.name).map(|(rank, _)| rank);
        let is_scale = |it: &&Evidence| it.role().is_none() && rank(it).is_some() && it.suits(Magnitude);
        let mut scales = Vec::from_iter(self.columns.iter().filter(is_scale));
        scales.sort_by_key(|column| rank(column));
        let is_common = |column: &&Evidence| rank(column) < Some(MAGNITUDE_SCALES.split(' ').count());
        scales.truncate(scales.iter().rposition(is_common).map_or(scales.len(), |last| last + 1));
        // Events that lack the named kinds have theirs under `mag_1`, `mag_2` and so on.
        let is_numbered = |it: &&Evidence| words(&it.name).last().is_some_and(|last| number(last).is_some());
        let columns = match &self.candidates(&[Magnitude])[..] {
            &[best, ..] if self.shape.is_fixed || best.basis() == Basis::Asked => vec![best],
            &[best, ref others @ ..] if best.kind == Kind::Blank => [&[best], &scales[..], others].concat(),
            &[best, ..] if best.basis() < Basis::Guess || scales.is_empty() => vec![best],
            general => Vec::from_iter(scales.into_iter().chain(general.iter().copied().filter(is_numbered))),
        };
        for column in &columns {
            let scale = magnitude_scale(&column.name).map(|(_, scale)| Spelling::MagnitudeType(scale));
            let take = if columns.len() == 1 { Self::take } else { Self::assign };
            take(self, Magnitude, column, scale.unwrap_or(Spelling::Plain));
        }
        if columns.len() > 1 {
            let names = listed(columns.iter().map(|column| &column.name));
            let taken = format!("took each magnitude from the first of {names} that has one");
            let choice = message!("{taken}; ", [column = "mag=NAME"], " picks one column");
            self.warn("several_candidates", choice);
        }
    }

    fn take_labels(&mut self) {
        let is_scale =
            |it: &str| it.starts_with(['M', 'm']) && it.len() < 6 && !lists("mi mine main", &key(it));
        for column in self.candidates(if self.shape.is_fixed { &[] } else { &[EventType, Id] }) {
            let is_rounded = column.texts().any(|id| id.contains("E+") && id.parse::<f64>().is_ok());
            let has_scales =
                key(&column.name) == "type" && column.kind == Kind::Text && column.mostly(is_scale);
            if has_scales && column.basis() != Basis::Asked {
                column.give(MagnitudeType, Basis::Loose);
            } else if is_rounded && column.basis() != Basis::Asked {
                column.meaning.set(None);
                let fault = format!("a spreadsheet has rounded {column}, so it is not taken for ids");
                self.warn("assumed", fault);
            }
        }
        self.take_plain(&[Id, MagnitudeType, EventType, Status]);
    }
}

impl Evidence {
    /// The meaning of a name that is not known exactly, if the values bear it out.
    fn meaning_by_values(&self, z_axis: Option<ZAxis>) -> Option<Meaning> {
        let (name, guess) = (&self.name, |role| Basis::Guess.of(role));
        let stem = key(name.split(['(', '[']).next().unwrap_or(name));
        // Md, Mc and Ms mean too many other things to count inside a longer name, as Mw does in `ISC_Mw`.
        let has_scale = words(name).iter().any(|word| lists("mw mww ml mlv mb mjma", word));
        // Heights above sea level are more often those of the ground or of a station.
        let is_below = z_axis.is_some() || !self.mostly(|cell| number(cell) >= Some(0.0));
        match (loose_meaning(name), VAGUE_NAMES.into_iter().find(|(_, names)| lists(names, &stem))) {
            _ if magnitude_scale(name).is_some() => None,
            _ if is_height(name) => guess(Depth).filter(|_| is_below),
            _ if stem == "t" && self.within(3e8..=4e12) => guess(Time),
            // These may be days or hours.
            _ if key(name).len() == 1 && self.counts(0.0..=31.0) => None,
            (_, Some((role, _))) if self.kind != Kind::Blank => guess(role),
            (None, _) if has_scale && !is_impostor(name) && self.within(-10.0..=10.0) => guess(Magnitude),
            // Bare numbers under a half-known name are more often travel times or durations.
            (Some(Meaning { role: Time | Date, basis: Basis::Guess, .. }), _)
                if self.kind == Kind::Number =>
            {
                None
            }
            (found, _) => found,
        }
    }

    /// Whether its values could be those of a role.
    fn suits(&self, role: Role) -> bool {
        let within = |value: Option<f64>, limit: f64| value.is_some_and(|value| value.abs() <= limit);
        self.mostly(|cell| match role {
            Id | EventType | MagnitudeType | Status => true,
            Time | Date | Year | Day | Hour => self.kind != Kind::Text,
            Latitude => within(degrees(cell, ['N', 'S']), 90.0),
            Longitude => within(degrees(cell, ['E', 'W']), 360.0),
            NorthSouth | EastWest => cell.starts_with(char::is_alphabetic),
            Magnitude => magnitude_and_type(cell).is_some(),
            Month => within(number(cell), 12.0) || cell.starts_with(char::is_alphabetic),
            _ => length(cell, None).is_some(),
        })
    }

    fn as_unused(&self) -> Option<Unused> {
        let (name, key) = (&self.name, key(&self.name));
        let named_for = match self.role().or_else(|| likely_role(name)) {
            // A first column with no name numbers the rows.
            _ if self.kind == Kind::Blank || self.index == 0 && name.is_empty() => return None,
            Some(Time) if self.kind == Kind::Number => return None,
            Some(Depth) => Some(Field::Depth),
            Some(Magnitude) => Some(Field::Magnitude),
            Some(role) => Some((Time..=UnixMilliseconds).contains(&role).then_some(Field::Time)?),
            None if is_impostor(name) => return None,
            None if is_magnitude(name) || key.contains("mag") && !key.contains("amage") => {
                Some(Field::Magnitude)
            }
            None if is_height(name) || key.contains("depth") => Some(Field::Depth),
            None => (key == "t").then_some(Field::Time),
        };
        let has_clock = |cell: &str| cell.split(':').skip(1).any(|after| after.starts_with(char::is_numeric));
        let could_hold = match (named_for, self.kind) {
            (Some(field), _) => vec![field],
            _ if self.within(-10.0..=10.0) && length_unit(name).is_none() => {
                vec![Field::Depth, Field::Magnitude]
            }
            (_, Kind::Number) => vec![Field::Depth],
            (_, kind) => {
                Vec::from_iter((kind != Kind::Text || self.mostly(has_clock)).then_some(Field::Time))
            }
        };
        let name = if name.is_empty() { unnamed(self.index) } else { name.clone() };
        Some(Unused { name, index: self.index, could_hold, is_named_so: named_for.is_some() })
    }
}

/// Offers settings, each with what it is for.
fn give(doubt: impl Into<Message>, options: impl IntoIterator<Item = (Message, &'static str)>) -> Message {
    let add = |all: Message, (index, (setting, purpose))| {
        all.and(if index == 0 { "; give " } else { ", or " }).and(setting).and(purpose)
    };
    options.into_iter().enumerate().fold(doubt.into(), add)
}
