//! Fitting the words of a space-aligned row to the names above them.

use std::ops::Range;

use crate::read::Role;
use crate::read::numbers::{magnitude_and_type, number};
use crate::read::schema::Schema;
use crate::time_text::month_number;

/// Makes one word for each name of the header, if it can: blank cells and cells with spaces upset the count.
pub(super) fn fit_words(schema: &Schema, header: &[Range<usize>], line: &str, words: &mut Vec<Range<usize>>) {
    let text = |range: &Range<usize>| &line[range.clone()];
    // A date and a time of day under one name.
    let whole_time = schema.column(Role::Time).xor(schema.column(Role::Date));
    if let Some(column) = whole_time.filter(|_| !schema.has(Role::Year))
        && let Some([date, clock]) = words.get(column..column + 2)
        && !text(date).contains(':')
        && text(clock).contains(':')
    {
        words[column].end = words.remove(column + 1).end;
    }
    // From year to second under `Date Time`, the words have another plan.
    let is_digits =
        |range: &Range<usize>, most| range.len() <= most && text(range).bytes().all(|b| b.is_ascii_digit());
    if let Some(column) = schema.column(Role::Date).or(schema.column(Role::Time))
        && let Some([year, month, day]) = words.get(column..column + 3)
        && words.len() >= header.len() + 4
        && is_digits(year, 4)
        && (is_digits(month, 2) || month_number(text(month)).is_some())
        && is_digits(day, 2)
    {
        return;
    }
    let is_number = |range: &Range<usize>| number(text(range)).is_some();
    if words.len() == header.len() && words.last().is_some_and(is_number) {
        return;
    }
    let is_text = |column| {
        schema.used_columns().all(|used| used != column) || schema.column(Role::EventType) == Some(column)
    };
    let may_join = |column, a: &Range<usize>, b: &Range<usize>| {
        let is_magnitude = || is_number(a) && magnitude_and_type(&line[a.start..b.end]).is_some();
        !(is_number(a) && is_number(b)) && (is_text(column) || is_magnitude())
    };
    if let Some(aligned) = align(header, words, may_join) {
        *words = aligned;
    } else if let Some([first, .., last]) = words.get(header.len() - 1..)
        && is_text(header.len() - 1)
        // Or else a value is missing, and `8 km N of…` has moved up.
        && text(first) != "km"
        && !words[header.len() - 1..].iter().all(is_number)
    {
        // The name of a place, at the end of the row.
        let place = first.start..last.end;
        words.truncate(header.len() - 1);
        words.push(place);
    }
}

/// Gives each word to the one name that it lies under.
fn align(
    header: &[Range<usize>],
    words: &[Range<usize>],
    may_join: impl Fn(usize, &Range<usize>, &Range<usize>) -> bool,
) -> Option<Vec<Range<usize>>> {
    let mut cells = vec![0..0; header.len()];
    let mut previous: Option<(usize, &Range<usize>)> = None;
    for word in words {
        let first = header.partition_point(|name| name.end <= word.start);
        let column = match header.partition_point(|name| name.start < word.end).checked_sub(first)? {
            0 => previous?.0,
            1 => first,
            _ => return None,
        };
        match previous {
            Some((last, before)) if last == column && may_join(column, before, word) => {
                cells[column].end = word.end
            }
            Some((last, _)) if last == column => return None,
            _ => cells[column] = word.clone(),
        }
        previous = Some((column, word));
    }
    Some(cells)
}
