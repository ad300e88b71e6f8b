//! Values that placemarks and news feeds give only in words.

use crate::read::Role;
use crate::read::numbers::{length, magnitude_and_type};
use crate::read::sniff::known_role;

/// Adds a cell unless one has its role already, and says whether it did.
pub(super) fn offer(cells: &mut Vec<(String, String)>, role: Role, name: &str, value: &str) -> bool {
    let is_new = cells.iter().all(|(name, _)| known_role(name) != Some(role));
    cells.extend((is_new && !value.is_empty()).then(|| (name.to_owned(), value.to_owned())));
    is_new
}

/// Offers what a description holds, and then the magnitude in a title. Says whether that was taken.
pub(super) fn offer_prose(cells: &mut Vec<(String, String)>, title: &str, description: &str) -> bool {
    for (role, label, value) in labelled_values(description) {
        offer(cells, role, &label, &value);
    }
    magnitude_in_name(title).is_some_and(|magnitude| offer(cells, Role::Magnitude, "mag", magnitude))
}

/// The times, depths and magnitudes in a description, whether as `Depth: 10 km` or in a table of HTML.
fn labelled_values(description: &str) -> Vec<(Role, String, String)> {
    let outside_tags =
        description.split('<').map(|part| part.split_once('>').map_or(part, |(_, after)| after));
    let pieces = outside_tags.flat_map(|text| text.split(['\n', ';'])).flat_map(|text| text.splitn(2, ": "));
    let pieces: Vec<_> =
        pieces.map(|piece| piece.trim().trim_end_matches(':')).filter(|piece| !piece.is_empty()).collect();
    let value = |pair: &[&str]| {
        let role = known_role(pair[0]).filter(|_| pair[0].len() > 2)?;
        // The USGS adds the depth in miles.
        let value = pair[1].split(" (").next()?;
        let fits = match role {
            Role::Time | Role::Date => value.starts_with(|c: char| c.is_ascii_digit()),
            Role::Depth => length(value, None).is_some(),
            Role::Magnitude => magnitude_and_type(value).is_some(),
            _ => false,
        };
        fits.then(|| (role, pair[0].to_owned(), value.to_owned()))
    };
    pieces.windows(2).filter_map(value).take(8).collect()
}

/// The magnitude in a name such as `M 4.4 - Nevada`, `ML2.1` or `2012-04-04 4.4`.
fn magnitude_in_name(name: &str) -> Option<&str> {
    let words: Vec<_> = name.split([' ', '\u{a0}', ',']).filter(|word| !word.is_empty()).collect();
    let is_magnitude = |word: &str| word.contains('.') && magnitude_and_type(word).is_some();
    let is_type = |word: &str| {
        word.starts_with(['M', 'm']) && word.len() <= 3 || word.eq_ignore_ascii_case("magnitude")
    };
    let is_announced = |index: usize| {
        let before = index.checked_sub(1).map(|before| words[before]);
        words[index].starts_with(['M', 'm'])
            || before.is_some_and(|word| is_type(word) || index == 1 && word.len() == 10)
    };
    let index = (0..words.len()).find(|&index| is_magnitude(words[index]) && is_announced(index))?;
    Some(words[index])
}
