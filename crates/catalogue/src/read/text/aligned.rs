//! Fitting the words of a space-aligned row to the names above them.

use super::*;

/// The names of a header that is cut at spaces.
#[derive(Clone, Debug)]
pub(crate) struct Aligned {
    /// Where each lies in its line.
    spans: Vec<Range<usize>>,
    /// Whether each is of a column of words, such as the name of a place.
    are_words: Vec<bool>,
    /// The one name for both the date and the time of day.
    whole_time: Option<usize>,
}

impl Aligned {
    pub(super) fn new(names: &[String], spans: Vec<Range<usize>>) -> Self {
        let roles = Vec::from_iter(names.iter().map(|name| likely_role(name)));
        let find = |role| roles.iter().position(|other| *other == Some(role));
        let whole_time = find(Role::Time).xor(find(Role::Date)).filter(|_| find(Role::Year).is_none());
        let are_words = roles.iter().map(|role| matches!(role, None | Some(Role::EventType))).collect();
        Self { spans, are_words, whole_time }
    }

    /// Makes one word for each name, if it can: blank cells and cells with spaces upset the count.
    pub(super) fn fit(&self, line: &str, words: &mut Vec<Range<usize>>) {
        let (text, last) = (|range: &Range<usize>| &line[range.clone()], self.spans.len() - 1);
        let is_cut = |pair: &[Range<usize>]| !text(&pair[0]).contains(':') && text(&pair[1]).contains(':');
        if let Some(column) = self.whole_time.filter(|&at| words.get(at..at + 2).is_some_and(is_cut)) {
            words[column].end = words.remove(column + 1).end;
        }
        let is_number = |range: &Range<usize>| number(text(range)).is_some();
        if words.len() == last + 1 && is_number(&words[last]) {
            return;
        }
        if let Some(aligned) = self.align(line, words) {
            *words = aligned;
        } else if let Some(rest @ [first, .., end]) = words.get(last..).filter(|_| self.are_words[last]) {
            // The name of a place, unless a value is missing and `8 km N of…` has moved up.
            let place = (text(first) != "km" && !rest.iter().all(is_number)).then_some(first.start..end.end);
            place.into_iter().for_each(|place| drop(words.splice(last.., [place])));
        }
    }

    /// Gives each word to the one name that it lies under.
    fn align(&self, line: &str, words: &[Range<usize>]) -> Option<Vec<Range<usize>>> {
        let (mut cells, mut previous) = (vec![0..0; self.spans.len()], None::<(usize, &Range<usize>)>);
        let is_number = |range: &Range<usize>| number(&line[range.clone()]).is_some();
        for word in words {
            let first = self.spans.partition_point(|name| name.end <= word.start);
            let names = self.spans.partition_point(|name| name.start < word.end).checked_sub(first)?;
            let column = *[previous.map(|previous| previous.0), Some(first)].get(names)?.as_ref()?;
            let before = previous.replace((column, word)).filter(|it| it.0 == column).map(|it| it.1);
            let is_magnitude = |it: &Range<usize>| magnitude_and_type(&line[it.start..word.end]).is_some();
            let may_join =
                |it| !(is_number(it) && is_number(word)) && (self.are_words[column] || is_magnitude(it));
            before.is_none_or(may_join).then_some(())?;
            cells[column] = before.map_or(word.start, |_| cells[column].start)..word.end;
        }
        Some(cells)
    }
}
