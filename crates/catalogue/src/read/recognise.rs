//! Which column could play which role, from its name and its first values.

use super::Role;
use super::names::{
    Meaning, NamedScale, POSSIBLE, is_height, is_impostor, loose_meaning, magnitude_scale, meaning,
    role_after, subject,
};
use super::numbers::{degrees, depth_number, magnitude_and_type, number};
use super::sample::{Kind, Sample};
use super::spelling::{key, words};
use super::units::{DepthUnit, length_unit, time_unit_s};
use super::vocabulary::{VAGUE_NAMES, lists};
use crate::Field;
use crate::catalogue::RESERVED;

/// The rank of a name that only its neighbours explain.
const BY_PLACE: usize = 1000;
/// The rank of a column that is taken for its values alone, or for being a height.
pub(super) const BY_VALUES: usize = POSSIBLE + 100;
/// What a known name loses if its values do not suit it. It still serves if nothing else does.
const MISFIT: usize = 10_000;

/// The meaning of each column. Without a sample, only exact names count.
pub(super) fn meanings(names: &[String], sample: Option<&Sample>) -> Vec<Option<Meaning>> {
    let is_standard = is_standard(names);
    let mut found: Vec<Option<Meaning>> = Vec::new();
    for (column, name) in names.iter().enumerate() {
        if !name.contains(char::is_alphabetic) {
            found.push(None);
            continue;
        }
        let before = found.last().copied().flatten().map(|meaning| meaning.role);
        let next = names.get(column + 1).map_or("", String::as_str);
        let by_place = role_after(before, name, next).map(|role| Meaning { role, rank: BY_PLACE });
        let exact = by_place.or_else(|| meaning(name));
        found.push(match sample {
            _ if is_standard => exact.filter(|_| RESERVED.contains(&name.as_str())),
            Some(sample) => weigh(exact, before, name, sample, column),
            None => exact,
        });
    }
    if let Some(sample) = sample.filter(|_| !is_standard) {
        name_quakemigrate_axes(names, &mut found);
        prefer_finer_times(names, sample, &mut found);
        find_unnamed_times(names, sample, &mut found);
        find_hemispheres(sample, &mut found);
    }
    found
}

/// Whether these are the columns that the writers write. Any others are then only along for the ride.
pub(super) fn is_standard(names: &[String]) -> bool {
    let leading = || names.iter().take_while(|name| RESERVED.contains(&name.as_str()));
    let standard = ["id", "time", "depth_km", "mag", "mag_type", "event_type"];
    standard.iter().all(|standard| leading().any(|name| name == standard))
}

/// Whether a meaning rests on a guess that the user should hear of.
pub(super) fn is_guess(meaning: Meaning) -> bool {
    (POSSIBLE..MISFIT).contains(&meaning.rank)
}

/// The kind of magnitude that a column is named for, if its values could be magnitudes.
pub(super) fn scale_of(name: &str, column: usize, sample: Option<&Sample>) -> Option<NamedScale> {
    magnitude_scale(name).filter(|_| sample.is_none_or(|sample| sample.suits(column, Role::Magnitude)))
}

/// Whether a longer name, such as `ISC_Mw`, has a kind of magnitude for one of its words.
fn mentions_scale(name: &str) -> bool {
    // Md, Mc and Ms mean too many other things.
    let is_scale = |word: &String| lists("mw mww ml mlv mb mjma", word);
    !is_impostor(name) && words(name).iter().any(is_scale)
}

/// The field that a column seems to hold, whether or not it could be read as such.
pub(super) fn resemblance(name: &str, column: usize, sample: &Sample, follows_place: bool) -> Option<Field> {
    use Role::{Date, Day, DayOfYear, DecimalYear, Depth, Magnitude, Month, Time, Year};
    let (key, kind) = (key(name), sample.kind(column));
    let has_clock = |cell: &str| {
        cell.len() < 40
            && cell.as_bytes().windows(4).any(|w| matches!(w, [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']))
    };
    let is_magnitude_symbol = key.starts_with('m') && key.len() <= 5 && !sample.counts(column, 0.0, 60.0);
    let is_in_km = length_unit(name) == Some(DepthUnit::Kilometres);
    match meaning(name).map(|meaning| meaning.role).or_else(|| subject(name)) {
        _ if kind == Kind::Blank || is_impostor(name) => None,
        Some(Time | Date | Year | Month | Day | DayOfYear | DecimalYear) => Some(Field::Time),
        Some(Depth) => Some(Field::Depth),
        Some(Magnitude) => Some(Field::Magnitude),
        Some(_) => None,
        None if key == "t" || matches!(kind, Kind::Stamp | Kind::Date | Kind::Clock) => Some(Field::Time),
        None if sample.mostly(column, has_clock) => Some(Field::Time),
        None if is_height(name) || matches!(&*key, "h" | "km") || key.contains("depth") => Some(Field::Depth),
        None if kind == Kind::Number && is_in_km => Some(Field::Depth),
        None if magnitude_scale(name).is_some() => Some(Field::Magnitude),
        None if is_magnitude_symbol || key.contains("mag") && !key.contains("amage") => {
            sample.suits(column, Magnitude).then_some(Field::Magnitude)
        }
        None => (follows_place && kind == Kind::Number).then_some(Field::Depth),
    }
}

impl Sample {
    /// People call a whole time the hour, and a whole date the day or the year.
    fn correct(&self, column: usize, role: Role) -> Role {
        match role {
            Role::Hour if matches!(self.kind(column), Kind::Clock | Kind::Stamp) => Role::Time,
            Role::Day | Role::Year if matches!(self.kind(column), Kind::Date | Kind::Stamp) => Role::Date,
            _ => role,
        }
    }

    /// Whether a column's values could be those of a role.
    fn suits(&self, column: usize, role: Role) -> bool {
        let mostly = |test: &dyn Fn(&str) -> bool| self.mostly(column, test);
        let within = |value: Option<f64>, limit: f64| value.is_some_and(|value| value.abs() <= limit);
        match role {
            Role::Id | Role::EventType | Role::MagnitudeType => true,
            Role::Time | Role::Date => self.kind(column) != Kind::Text,
            Role::Latitude => mostly(&|cell| within(degrees(cell, ['N', 'S']), 90.0)),
            Role::Longitude => mostly(&|cell| within(degrees(cell, ['E', 'W']), 360.0)),
            Role::NorthSouth | Role::EastWest => mostly(&|cell| cell.starts_with(char::is_alphabetic)),
            Role::Depth => mostly(&|cell| depth_number(cell, None).is_some()),
            Role::Magnitude => mostly(&|cell| magnitude_and_type(cell).is_some()),
            Role::Month => {
                mostly(&|cell| within(number(cell), 12.0) || cell.starts_with(char::is_alphabetic))
            }
            _ => mostly(&|cell| number(cell).is_some()),
        }
    }
}

/// The meaning of one column, once its values have had their say.
fn weigh(
    exact: Option<Meaning>,
    before: Option<Role>,
    name: &str,
    sample: &Sample,
    at: usize,
) -> Option<Meaning> {
    if before == Some(Role::Second) && key(name) == "ms" && sample.counts(at, 0.0, 999.0) {
        return Some(Meaning { role: Role::Millisecond, rank: BY_PLACE });
    }
    let Some(Meaning { role, rank }) = exact else { return weigh_loose(name, sample, at) };
    let role = sample.correct(at, role);
    match role {
        _ if sample.suits(at, role) => Some(Meaning { role, rank }),
        // NS also counts S picks.
        Role::NorthSouth | Role::EastWest => None,
        _ => Some(Meaning { role, rank: rank + MISFIT }),
    }
}

fn weigh_loose(name: &str, sample: &Sample, column: usize) -> Option<Meaning> {
    let by_values = |role| Meaning { role, rank: BY_VALUES };
    let stem = key(name.split(['(', '[']).next().unwrap_or(name));
    let is_numeric = || sample.kind(column) == Kind::Number;
    let is_within = |least, most| sample.numbers(column).iter().all(|value| (least..most).contains(value));
    if is_height(name) {
        // Heights above sea level are more often those of the ground or of a station.
        return (sample.median(column) < 0.0).then(|| by_values(Role::Depth));
    } else if stem == "t" && is_numeric() && (is_within(3e8, 4e9) || is_within(3e11, 4e12)) {
        return Some(by_values(Role::Time));
    } else if stem.len() == 1 && length_unit(name).is_none() && sample.counts(column, 0.0, 31.0) {
        // These may be days or hours.
        return None;
    } else if let Some((role, _)) = VAGUE_NAMES.into_iter().find(|(_, names)| lists(names, &stem)) {
        return (sample.kind(column) != Kind::Blank && sample.suits(column, role)).then(|| by_values(role));
    } else if subject(name).is_none() && magnitude_scale(name).is_none() && mentions_scale(name) {
        return (is_numeric() && is_within(-10.0, 10.0)).then(|| by_values(Role::Magnitude));
    }
    let found =
        loose_meaning(name).map(|found| Meaning { role: sample.correct(column, found.role), ..found });
    let found = found.filter(|found| sample.suits(column, found.role))?;
    let is_unlikely = match found.role {
        // Bare numbers under a half-known name are more often travel times or durations.
        Role::Time | Role::Date => is_guess(found) && is_numeric(),
        Role::Magnitude => magnitude_scale(name).is_some(),
        _ => false,
    };
    (!is_unlikely).then_some(found)
}

/// QuakeMigrate calls longitude X and latitude Y, and its origin time DT.
fn name_quakemigrate_axes(names: &[String], found: &mut [Option<Meaning>]) {
    if is_quakemigrate(names) {
        for (name, found) in names.iter().zip(found) {
            let roles = [("DT", Role::Time), ("X", Role::Longitude), ("Y", Role::Latitude)];
            if let Some((_, role)) = roles.into_iter().find(|(known, _)| known == name) {
                *found = Some(Meaning { role, rank: 0 });
            }
        }
    }
}

pub(super) fn is_quakemigrate(names: &[String]) -> bool {
    ["DT", "X", "Y", "Z", "COA"].iter().all(|known| names.iter().any(|name| name == known))
}

/// A column that is called the time but holds only dates, or only hours, gives way to finer ones.
fn prefer_finer_times(names: &[String], sample: &Sample, found: &mut [Option<Meaning>]) {
    for column in 0..found.len() {
        let Some(Meaning { role: Role::Time, rank }) = found[column] else { continue };
        let has_other = |roles: &[Role]| {
            let others = found.iter().enumerate().filter(|(other, _)| *other != column);
            others.filter_map(|(_, meaning)| *meaning).any(|meaning| roles.contains(&meaning.role))
        };
        let could_be_hhmm =
            key(&names[column]).contains("hhmm") || sample.cells(column).any(|c| c.len() == 4);
        let is_hour = sample.counts(column, 0.0, 24.0) && !could_be_hhmm;
        let is_elapsed = time_unit_s(&names[column]).is_some_and(|unit| unit != 3600.0);
        let follows_minute =
            found[..column].last().copied().flatten().is_some_and(|before| before.role == Role::Minute);
        let are_small = || sample.numbers(column).iter().all(|value| value.abs() < 100.0);
        // Location programs call the seconds the origin time.
        if follows_minute && !has_other(&[Role::Second]) && sample.kind(column) == Kind::Number && are_small()
        {
            found[column] = Some(Meaning { role: Role::Second, rank: BY_PLACE });
        } else if sample.kind(column) == Kind::Date && has_other(&[Role::Time, Role::Hour]) {
            found[column] = Some(Meaning { role: Role::Date, rank: rank + BY_PLACE });
        } else if is_hour && !is_elapsed && has_other(&[Role::Date, Role::Day]) {
            found[column] = Some(Meaning { role: Role::Hour, rank: rank + BY_PLACE });
        }
    }
}

/// Takes a column of N and S, or of E and W, whatever its name, if it is next to its angle. One alone is a guess.
fn find_hemispheres(sample: &Sample, found: &mut [Option<Meaning>]) {
    let beside = |angle: Role, letters: [&str; 2]| {
        let at = found.iter().position(|meaning| meaning.is_some_and(|meaning| meaning.role == angle))?;
        let holds_letters = |&column: &usize| {
            let mut cells = sample.cells(column).peekable();
            found.get(column) == Some(&None)
                && cells.peek().is_some()
                && cells.all(|cell| letters.iter().any(|letter| letter.eq_ignore_ascii_case(cell)))
        };
        [at + 1, at.wrapping_sub(1)].into_iter().find(holds_letters)
    };
    let sides = [beside(Role::Latitude, ["N", "S"]), beside(Role::Longitude, ["E", "W"])];
    let rank = if sides.contains(&None) { BY_VALUES } else { BY_PLACE };
    for (column, role) in sides.into_iter().zip([Role::NorthSouth, Role::EastWest]) {
        column.into_iter().for_each(|column| found[column] = Some(Meaning { role, rank }));
    }
}

/// Takes the one column of dates, or of times of day, that the named columns lack.
fn find_unnamed_times(names: &[String], sample: &Sample, found: &mut [Option<Meaning>]) {
    let named = |roles: &[Role]| {
        let has_role = |&column: &usize| found[column].is_some_and(|meaning| roles.contains(&meaning.role));
        Vec::from_iter((0..found.len()).filter(has_role).map(|column| sample.kind(column)))
    };
    let is_counted = !named(&[Role::DecimalYear, Role::UnixSeconds, Role::UnixMilliseconds]).is_empty();
    let (times, dates) = (named(&[Role::Time]), named(&[Role::Date]));
    // A year by itself is more often worked out from a whole time beside it.
    let is_year_alone = !named(&[Role::Year]).is_empty() && named(&[Role::Month, Role::DayOfYear]).is_empty();
    let has_day = !dates.is_empty()
        || !named(&[Role::Year]).is_empty() && !is_year_alone
        || times.iter().any(|&kind| kind != Kind::Clock);
    let has_clock = !named(&[Role::Time, Role::Hour]).is_empty() || dates.contains(&Kind::Stamp);
    let only = |kinds: &[Kind]| {
        let free = (0..found.len()).filter(|&column| found[column].is_none() && !is_impostor(&names[column]));
        let columns: Vec<_> = free.filter(|&column| kinds.contains(&sample.kind(column))).collect();
        let year = found.iter().position(|meaning| meaning.is_some_and(|meaning| meaning.role == Role::Year));
        let holds_year =
            |column: &usize, row: &Vec<String>| Some(row.get(*column)?.contains(row.get(year?)?.get(..4)?));
        let agrees = |column: &usize| sample.rows.iter().all(|row| holds_year(column, row) != Some(false));
        match columns[..] {
            _ if is_year_alone && kinds != [Kind::Clock] => columns.into_iter().find(agrees),
            [column] => Some(column),
            _ => None,
        }
    };
    let date = (!has_day && !is_counted).then(|| only(&[Kind::Date, Kind::Stamp])).flatten();
    let is_day_alone = date.map_or(has_day, |column| sample.kind(column) == Kind::Date) && !has_clock;
    let clock = is_day_alone.then(|| only(&[Kind::Clock])).flatten();
    for (column, role) in [(date, Role::Date), (clock, Role::Time)] {
        if let Some(column) = column {
            found[column] = Some(Meaning { role, rank: BY_VALUES });
        }
    }
}
