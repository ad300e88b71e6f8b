//! What the columns of a table hold, judged from their values alone.

use std::ops::RangeInclusive;

use crate::read::Role;
use crate::read::names::meaning;
use crate::read::numbers::number;
use crate::read::sample::{Kind, Sample};
use crate::read::vocabulary::lists;

/// Model-drawn latitudes and longitudes of the well-recorded belts in which both are within 90°.
const BELTS: [(RangeInclusive<f64>, RangeInclusive<f64>); 3] = [
    // Iceland, Europe and the Mediterranean, to the Himalaya.
    (25.0..=72.0, -30.0..=90.0),
    // The Andes.
    (-48.0..=12.0, -82.0..=-62.0),
    // Central America, the Caribbean and eastern North America.
    (7.0..=50.0, -90.0..=-59.0),
];

pub(super) const PARTS: [&str; 6] = ["year", "month", "day", "hour", "minute", "second"];

/// Columns, each with the name that it would have in a header.
type Named = Vec<(usize, &'static str)>;

/// The name of each column that has a role.
pub(super) fn roles(sample: &Sample, width: usize) -> Option<Vec<Option<&'static str>>> {
    let time = time(sample, width);
    let free: Vec<_> = (0..width).filter(|&column| time.iter().all(|part| part.0 != column)).collect();
    let values = labelled(sample, width).or_else(|| in_usual_order(sample, &free, &time))?;
    let mut roles = vec![None; width];
    for (column, name) in time.into_iter().chain(values) {
        *roles.get_mut(column)? = Some(name);
    }
    Some(roles)
}

fn time(sample: &Sample, width: usize) -> Named {
    // Ids are made of the time too, so one number serves only if no other time does.
    let in_one_number = |column| {
        let has_fractions =
            |range| lies_within(sample, column, range) && !sample.counts(column, 0.0, f64::MAX);
        let kinds = [
            (column == 0 && lies_within(sample, 0, 1e13..=2.2e13) && is_yyyymmdd(sample, 0), "time"),
            (has_fractions(1900.0..=2100.0), "decimal_year"),
            (has_fractions(3e8..=4e9), "unix_seconds"),
        ];
        kinds.into_iter().find_map(|(fits, name)| fits.then(|| vec![(column, name)]))
    };
    let spelt = |column| Some((column..).zip(time_from(sample, column)?.iter().copied()).collect());
    (0..width).find_map(spelt).or_else(|| (0..width).find_map(in_one_number)).unwrap_or_default()
}

/// For rows that label their own values, as in `Lat 42.8 Long 13.2`.
fn labelled(sample: &Sample, width: usize) -> Option<Named> {
    let after_label = |role, name| {
        let is_label =
            |cell: &str| cell.len() > 2 && meaning(cell).is_some_and(|meaning| meaning.role == role);
        let labels = |&column: &usize| sample.kind(column) == Kind::Text && sample.mostly(column, is_label);
        (0..width).find(labels).map(|column| (column + 1, name))
    };
    let place = [after_label(Role::Latitude, "latitude")?, after_label(Role::Longitude, "longitude")?];
    let others = [after_label(Role::Depth, "depth"), after_label(Role::Magnitude, "mag")];
    Some(place.into_iter().chain(others.into_iter().flatten()).collect())
}

/// The place, then the depth and the magnitude, which may also come first.
fn in_usual_order(sample: &Sample, free: &[usize], time: &Named) -> Option<Named> {
    // Ids, labels and the time again as one number come before the place.
    let is_label = |&&column: &&usize| {
        sample.kind(column) != Kind::Number
            || sample.counts(column, 0.0, f64::MAX)
            || lies_within(sample, column, 1000.0..=f64::MAX)
    };
    let rest = &free[free.iter().take_while(is_label).count()..];
    let holds = |column, letters| {
        sample.kind(column) == Kind::Text && sample.mostly(column, |cell| lists(letters, cell))
    };
    if let [latitude, north, longitude, east, ref after @ ..] = *rest
        && holds(north, "N S")
        && holds(east, "E W")
    {
        let place = [(latitude, "latitude"), (north, "ns"), (longitude, "longitude"), (east, "ew")];
        return Some([&place[..], &depth_and_magnitude(sample, after, None)?].concat());
    }
    let has_lead =
        matches!(*rest, [lead, a, b, ..] if could_be_magnitudes(sample, lead) && are_degrees(sample, a, b));
    let (magnitude, rest) = if has_lead { (Some(rest[0]), &rest[1..]) } else { (None, rest) };
    let [first, second, ref after @ ..] = *rest else { return None };

    // An unusual order may come with unsigned longitudes, and with no time these could be any numbers.
    let is_far = |column| !lies_within(sample, column, -90.0..=90.0);
    let is_signed = [first, second].into_iter().any(|column| !lies_within(sample, column, 0.0..=360.0));
    let has_one_order = is_far(first) != is_far(second)
        || is_in_belt(sample, first, second) != is_in_belt(sample, second, first);
    let is_doubtful = magnitude.is_some() && !is_signed && !is_far(second)
        || time.is_empty() && !(has_one_order && first == 0 && after.len() == 2);
    if !are_degrees(sample, first, second) || is_doubtful {
        return None;
    }
    let is_from_script = time.len() < 3 || first < time[0].0;
    let place = match is_longitude_first(sample, first, second, is_from_script) {
        true => [(second, "latitude"), (first, "longitude")],
        false => [(first, "latitude"), (second, "longitude")],
    };
    Some([&place[..], &depth_and_magnitude(sample, after, magnitude)?].concat())
}

/// Among the columns after the place. The event's type may come before the depth, and blank columns after it.
fn depth_and_magnitude(sample: &Sample, after: &[usize], magnitude: Option<usize>) -> Option<Named> {
    let is = |kind| move |column: &usize| sample.kind(*column) == kind;
    let mut run =
        after.iter().copied().skip_while(is(Kind::Text)).take_while(|column| !is(Kind::Text)(column));
    let Some(first) = run.next() else { return magnitude.is_none().then(Vec::new) };
    let rest: Vec<_> = run.collect();
    let Some(second) = magnitude.or(rest.iter().copied().find(is(Kind::Number))).or(rest.first().copied())
    else {
        // A lone small number could be either.
        return (is(Kind::Number)(&first) && !could_be_magnitudes(sample, first))
            .then(|| vec![(first, "depth")]);
    };
    let is_turned = holds_depths_not_magnitudes(sample, second, first)
        || is(Kind::Number)(&second) && !could_be_magnitudes(sample, second);
    let [depth, magnitude] = if is_turned { [second, first] } else { [first, second] };
    let fits =
        is(Kind::Number)(&depth) && (could_be_magnitudes(sample, magnitude) || is(Kind::Blank)(&magnitude));
    fits.then(|| vec![(depth, "depth"), (magnitude, "mag")])
}

fn could_be_magnitudes(sample: &Sample, column: usize) -> bool {
    sample.kind(column) == Kind::Number && lies_within(sample, column, -4.0..=9.6)
}

/// Whether `doubted` is unlikely to hold magnitudes, while `other` could.
pub(super) fn holds_depths_not_magnitudes(sample: &Sample, doubted: usize, other: usize) -> bool {
    let share = |column, test: fn(f64) -> bool| {
        let numbers = sample.numbers(column);
        numbers.iter().filter(|&&value| test(value)).count() as f64 / numbers.len().max(1) as f64
    };
    let is_too_great = |value| value > 9.6;
    // Even among the largest earthquakes few reach 8, and those are not all within 8 km of the surface.
    let are_many_great = sample.rows.len() >= 20 && share(doubted, |value| value >= 8.0) > 0.2;
    let is_unlikely = share(doubted, is_too_great) > 0.05 || are_many_great;
    is_unlikely && share(other, |value| value >= 8.0) == 0.0 && share(other, |value| value != 0.0) > 0.5
}

/// The names of the columns of a time, if one starts here.
fn time_from(sample: &Sample, column: usize) -> Option<&'static [&'static str]> {
    let counts = |offset: usize, least, most| sample.counts(column + offset, least, most);
    let is_clock = |offset: usize| {
        counts(offset, 0.0, 24.0)
            && counts(offset + 1, 0.0, 60.0)
            && lies_within(sample, column + offset + 2, -60.0..=99.0)
    };
    let is_date = sample.kind(column) == Kind::Date
        || counts(0, 10_000_101.0, 21_001_231.0) && is_yyyymmdd(sample, column);
    let is_year = counts(0, 1000.0, 2200.0) || counts(0, 0.0, 99.0) && column == 0;
    let is_split = is_year && counts(1, 1.0, 12.0) && counts(2, 1.0, 31.0);
    // Seconds spread over the whole minute, as no latitude of a region does.
    let has_place_from = |offset: usize| {
        let values = sample.numbers(column + offset);
        let is_narrow = values.len() >= 10 && (1e-9..25.0).contains(&(values[values.len() - 1] - values[0]));
        are_degrees(sample, column + offset, column + offset + 1) && (offset == 3 || is_narrow)
    };
    Some(match sample.kind(column) {
        Kind::Stamp => &["time"],
        _ if is_date && sample.kind(column + 1) == Kind::Clock => &["date", "time"],
        _ if is_date && is_clock(1) => &["date", "hour", "minute", "second"],
        _ if is_date && is_hhmmss(sample, column + 1) => &["date", "time"],
        Kind::Date => &["date"],
        _ if is_split && sample.kind(column + 3) == Kind::Clock => &["year", "month", "day", "time"],
        _ if is_split && is_clock(3) && !has_place_from(5) => &PARTS,
        _ if is_split && counts(3, 0.0, 24.0) && counts(4, 0.0, 60.0) => &PARTS[..5],
        _ if is_split && counts(0, 1000.0, 2200.0) && has_place_from(3) => &PARTS[..3],
        _ => return None,
    })
}

fn is_hhmmss(sample: &Sample, column: usize) -> bool {
    let values = sample.numbers(column);
    let is_clock =
        |value: &f64| (0.0..240_000.0).contains(value) && value % 10_000.0 < 6000.0 && value % 100.0 <= 60.0;
    values.iter().all(is_clock) && values.last().is_some_and(|&latest| latest > 10_000.0)
}

fn is_yyyymmdd(sample: &Sample, column: usize) -> bool {
    sample.mostly(column, |cell| crate::time_text::parse_time(cell, None).is_ok())
}

fn lies_within(sample: &Sample, column: usize, range: RangeInclusive<f64>) -> bool {
    let numbers = sample.numbers(column);
    !numbers.is_empty() && numbers.iter().all(|value| range.contains(value))
}

/// Whether two columns are written as the two angles of a place are: with many decimals, or about as many.
fn are_degrees(sample: &Sample, first: usize, second: usize) -> bool {
    let decimals = |column| {
        let count =
            |cell: &str| cell.rsplit_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len().min(6));
        sample.cells(column).filter(|cell| number(cell).is_some()).map(count).max().unwrap_or(0)
    };
    let (fewer, more) = (decimals(first).min(decimals(second)), decimals(first).max(decimals(second)));
    let are_angles = [first, second].into_iter().all(|column| lies_within(sample, column, -180.0..=360.0));
    are_angles && (fewer >= 4 || fewer >= 2 && more <= fewer + 1)
}

/// Latitude comes first, unless it cannot. Scripts that print a whole time, or the place first, follow no custom, so for them a place in
/// one of the [`BELTS`] decides.
fn is_longitude_first(sample: &Sample, first: usize, second: usize, is_from_script: bool) -> bool {
    !lies_within(sample, first, -90.0..=90.0)
        || is_from_script && is_in_belt(sample, second, first) && !is_in_belt(sample, first, second)
}

/// Whether two columns, taken in this order, put the middle of the events in one of the [`BELTS`].
pub(super) fn is_in_belt(sample: &Sample, latitude: usize, longitude: usize) -> bool {
    let (latitude, longitude) = (sample.median(latitude), sample.median(longitude));
    BELTS.iter().any(|belt| belt.0.contains(&latitude) && belt.1.contains(&longitude))
}
