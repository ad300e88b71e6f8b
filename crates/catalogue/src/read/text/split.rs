//! Cutting a line of text into cells.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};
use memchr::{memchr, memchr_iter, memchr2};
use seismetry_numeric::simd_level;

use super::*;
use crate::formula::unguarded;

/// The longest row of a table, in bytes.
pub(crate) const LONGEST_LINE: usize = 1 << 20;
/// How far a quoted cell may run on, in bytes. A stray quote must not swallow the file.
pub(super) const LONGEST_QUOTE: usize = 1 << 16;

pub(crate) type Cells<'a> = Vec<Cell<'a>>;

/// The first line of `text` without its line feed, and the text after it.
#[inline]
pub(crate) fn first_line(text: &str) -> (&str, &str) {
    memchr(b'\n', text.as_bytes()).map_or((text, ""), |end| (&text[..end], &text[end + 1..]))
}

pub(crate) fn count_lines(text: &str) -> usize {
    memchr_iter(b'\n', text.as_bytes()).count()
}

/// Cuts the first row of `text` at `delimiter`, trimming each cell, and gives the text after the row, and the row's lines.
///
/// A quoted cell may hold line feeds. A quote that is never closed is ordinary text.
#[inline]
pub(super) fn split_delimited<'a>(text: &'a str, delimiter: u8, cells: &mut Cells<'a>) -> (&'a str, usize) {
    cells.clear();
    let bytes = text.as_bytes();
    let end_from = |at: usize| memchr2(delimiter, b'\n', &bytes[at..]).map_or(bytes.len(), |end| at + end);
    let (mut start, mut lines) = (0, 1);
    loop {
        // Most cells end at their first mark, and need no care.
        let (block, mut marks) = (start, marks_of(&bytes[start..], delimiter));
        let mut end = block + marks.trailing_zeros() as usize;
        while marks != 0 && bytes.get(end) == Some(&delimiter) {
            cells.push(text[start..end].into());
            marks &= marks - 1;
            (start, end) = (end + 1, block + marks.trailing_zeros() as usize);
        }
        if marks == 0 && start > block {
            continue;
        } else if marks != 0 && bytes.get(end) == Some(&b'\n') {
            cells.push(text[start..end].into());
            return (&text[end + 1..], lines);
        }
        end = end_from(start);
        let cell = trim(&text[start..end]);
        // Excel writes ="007" to keep a number as text.
        let opens = cell.starts_with('"') || cell.starts_with("=\"");
        let inside = if opens { text[start..].find('"').map(|quote| start + quote + 1) } else { None };
        if let Some((inside, close)) = inside.and_then(|at| Some((at, closing_quote(bytes, at, delimiter)?)))
        {
            cells.push(unescape(&text[inside..close]));
            (lines, end) = (lines + count_lines(&text[inside..close]), end_from(close));
        } else {
            cells.push(unguarded(cell).into());
        }
        if bytes.get(end) != Some(&delimiter) {
            return (text.get(end + 1..).unwrap_or_default(), lines);
        }
        start = end + 1;
    }
}

/// A bit for each of the first 64 bytes, set at a delimiter, a blank, a quote or anything but ASCII. Cells are too short
/// and too uneven for a search of each to pay. If the delimiter is a space, only blanks count. The end counts as blanks.
fn marks_of(bytes: &[u8], delimiter: u8) -> u64 {
    let Some(block) = bytes.first_chunk::<64>() else {
        let mut padded = [b'\n'; 64];
        padded[..bytes.len()].copy_from_slice(bytes);
        return marks_of(&padded, delimiter);
    };
    dispatch!(simd_level(), simd => {
        let block = u8x64::from_slice(simd, block);
        let needs_care = block.simd_le(b'\'') | block.simd_ge(0x80) | block.simd_eq(delimiter);
        if delimiter == b' ' { block.simd_le(b' ') } else { needs_care }.to_bitmask()
    })
}

/// Where each word of a line lies. Words in quotes count as one.
#[inline]
pub(super) fn find_words(line: &str, words: &mut Vec<Range<usize>>) {
    words.clear();
    let bytes = line.trim_end_matches(|c| c <= ' ').as_bytes();
    let (mut block, mut blanks, mut end) = (0, marks_of(bytes, b' '), 0);
    let mut first = |mut from: usize, is_blank: bool| loop {
        if from - block >= 64 {
            (block, blanks) = (from, marks_of(&bytes[from..], b' '));
        }
        match if is_blank { blanks } else { !blanks } >> (from - block) {
            0 => from = block + 64,
            marks => return from + marks.trailing_zeros() as usize,
        }
    };
    while end < bytes.len() {
        let start = first(end, false);
        let close = (bytes[start] == b'"').then(|| memchr(b'"', &bytes[start + 1..])).flatten();
        end = first(close.map_or(start, |close| start + close + 1), true);
        words.push(start..end);
    }
}

/// A word, less any quotes round it.
#[inline]
pub(super) fn word(text: &str) -> &str {
    text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).map_or(text, str::trim)
}

#[inline]
fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        // Joining files leaves byte-order marks at the starts of lines.
        _ => {
            cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'))
        }
    }
}

/// The first quote that is not doubled, if the cell ends there.
fn closing_quote(bytes: &[u8], inside: usize, delimiter: u8) -> Option<usize> {
    let reach = bytes.len().min(inside + LONGEST_QUOTE);
    let mut quote = inside;
    loop {
        quote += memchr(b'"', bytes.get(quote..reach)?)?;
        if bytes.get(quote + 1) != Some(&b'"') {
            let next = bytes[quote + 1..].iter().find(|byte| !matches!(byte, b' ' | b'\r'));
            // Two ditto marks, each alone in its cell, have the rest of a row between them.
            let is_alone =
                bytes[quote - 1] == delimiter && [delimiter, b'\r', b'\n'].contains(&bytes[inside]);
            let holds_row = |text: &str| text.contains('\n') && is_row(text);
            let is_ditto = is_alone && str::from_utf8(&bytes[inside..quote]).is_ok_and(holds_row);
            return (next.is_none_or(|&next| next == delimiter || next == b'\n') && !is_ditto)
                .then_some(quote);
        }
        quote += 2;
    }
}

fn unescape(quoted: &str) -> Cell<'_> {
    let text = unguarded(trim(quoted));
    if text.contains('"') { text.replace("\"\"", "\"").into() } else { text.into() }
}

/// The cells of one line as they stand.
pub(super) fn cells_of(line: &str, separator: u8) -> Cells<'_> {
    let (mut cells, mut words) = (Vec::new(), Vec::new());
    (separator != b' ').then(|| split_delimited(line, separator, &mut cells));
    (separator == b' ').then(|| find_words(line, &mut words));
    cells.into_iter().chain(words.into_iter().map(|range| word(&line[range]).into())).collect()
}
