//! Reading all rows of a text file, once its layout is known.
//!
//! The text is cut into chunks of a fixed size, and each row belongs to the chunk in which it starts. Threads read
//! chunks side by side, each into a small batch of its own, and the batches are joined in the order of the file, so
//! the result does not depend on the number of threads. Two things make this fast:
//!
//! - Fresh memory costs more than parsing does. A large file is therefore never held whole: each chunk is read from
//!   it into a buffer, and buffers and batches are used again.
//! - `split` finds the delimiters of 64 bytes at once.
//!
//! A chunk assumes that a line feed ends a row. If the one before ran on inside a quoted cell, it is read again.

use super::*;
use crate::read::batch::Batch;
use crate::read::table::Visit;
use crate::read::values::Follower;

/// With its batch, a chunk stays in the processor's cache.
const CHUNK_BYTES: usize = 1 << 19;
/// How far past its chunk a row of a file may end. A longer row has the file read whole.
const OVERHANG_BYTES: usize = 1 << 13;
/// A sample is this much of the first rows, and as much again in small pieces from all through the text.
const SAMPLE_BYTES: usize = 1 << 15;
const PIECES: usize = 32;

/// Where the rows are.
#[derive(Clone, Copy)]
pub(crate) enum Text<'a> {
    Whole(&'a str),
    /// A file of so many bytes, and the number of lines that memory was checked for.
    File(&'a Path, usize, usize),
}

/// Cuts rows into cells, in space that is used again for each.
#[derive(Default)]
pub(super) struct Cutter<'a> {
    pub(super) cells: Cells<'a>,
    words: Vec<Range<usize>>,
}

/// The bytes of some rows, and their number of lines. `None` if they could not be had.
type Scanned = Option<(Range<usize>, usize)>;
/// What one thread works in: a buffer, a batch, and the rows that are in it.
type Desk = (Vec<u8>, Batch, Scanned);

impl<'a> Cutter<'a> {
    /// Cuts the first row of `text`. Gives its kind unless it is blank, the text after it, and its number of lines.
    #[inline(always)]
    pub(super) fn cut(&mut self, shape: &Shape, text: &'a str) -> (Option<Line>, &'a str, usize) {
        // Our writer quotes an id that starts with `#`, and no other.
        let is_own = || shape.names.iter().take(2).eq(["id", "time"]);
        let is_comment = is_comment(text) && (text.starts_with('#') || !is_own());
        let separator = shape.layout.separator.map_or(b' ', |separator| separator as u8);
        let (rest, lines) = if separator == b' ' || is_comment {
            let (line, rest) = first_line(text);
            let line = if is_comment { line.trim_start_matches('#') } else { line };
            find_words(line, &mut self.words);
            shape.aligned.as_ref().inspect(|aligned| aligned.fit(line, &mut self.words));
            self.cells.clear();
            self.cells.extend(self.words.iter().map(|range| Cell::from(word(&line[range.clone()]))));
            (separator != b' ').then(|| split_delimited(line, separator, &mut self.cells));
            (rest, 1)
        } else {
            split_delimited(text, separator, &mut self.cells)
        };
        let is_blank = self.cells.iter().all(|cell| matches!(cell, Cell::Text(text) if text.is_empty()));
        let kind = || if is_comment { Line::Comment } else { shape.fit(&mut self.cells) };
        ((!is_blank).then(kind), rest, lines)
    }
}

impl Text<'_> {
    /// Visits all rows, or else a sample of them. Their lines count from the first row.
    pub(crate) fn visit(self, shape: &Shape, is_sample: bool, mut visit: impl Visit) {
        let (start, end, mut buffer) = (shape.bytes_before, self.len(), Vec::new());
        let spread = if is_sample && end - start > 2 * SAMPLE_BYTES { end - start - SAMPLE_BYTES } else { 0 };
        self.rows(shape, start..end - spread, true, &mut buffer, &mut visit);
        for last in (0..PIECES).filter(|_| spread > 0).map(|piece| end - spread / PIECES * piece) {
            self.rows(shape, last - SAMPLE_BYTES / PIECES..last, false, &mut buffer, &mut visit);
        }
    }

    /// Adds all rows to a batch.
    ///
    /// Gives `None` if a file has to be read whole after all: a chunk cannot be read or is not UTF-8, a row is very
    /// long, or there are far more lines than memory was checked for.
    pub(crate) fn scan(self, job: &Job<'_>, follower: &Follower<'_>, mut all: Batch) -> Option<Batch> {
        let (shape @ &Shape { bytes_before: start, .. }, end) = (follower.shape, self.len());
        let chunks =
            Vec::from_iter((start..end).step_by(CHUNK_BYTES).map(|at| at..end.min(at + CHUNK_BYTES)));
        let at_once = (2 * rayon::current_num_threads()).min(chunks.len()).max(1);
        let desks = || Vec::from_iter((0..at_once).map(|_| (Vec::new(), Batch::new(follower), None)));
        let fill = |(buffer, batch, scanned): &mut Desk, chunk: Range<usize>, starts_row: bool| {
            batch.clear();
            let push = |kind, cells: &[Cell<'_>], line| batch.push(follower, kind, cells, line);
            *scanned = self.rows(shape, chunk, starts_row, buffer, push);
        };
        let (mut reached, mut lines) = (start, shape.lines_before);
        let mut join = |desks: &mut [Desk], chunks: &[Range<usize>]| {
            for (desk, chunk) in desks.iter_mut().zip(chunks) {
                (desk.2.as_ref()?.0.start != reached)
                    .then(|| fill(desk, reached..chunk.end.max(reached), true));
                let (bytes, more_lines) = desk.2.take()?;
                all.extend_from(&mut desk.1, lines);
                (reached, lines) = (bytes.end, lines + more_lines);
            }
            (!matches!(self, Self::File(.., checked) if lines > 2 * checked)).then_some(())
        };
        // Each group of chunks is joined on while the next is read.
        let (mut filling, mut filled, mut waiting) = (desks(), desks(), &chunks[..0]);
        for group in chunks.chunks(at_once).chain([&chunks[..0]]) {
            let read =
                |(desk, chunk): (&mut Desk, &Range<usize>)| fill(desk, chunk.clone(), chunk.start == start);
            rayon::join(|| join(&mut filled, waiting), || filling.par_iter_mut().zip(group).for_each(read))
                .0?;
            (filling, filled, waiting) = (filled, filling, group);
            job.pulse();
        }
        Some(all)
    }

    fn len(self) -> usize {
        match self {
            Self::Whole(text) => text.len(),
            Self::File(_, bytes, _) => bytes,
        }
    }

    /// Visits the rows that start in `chunk`, with their lines from 1. `is_first` says that a row starts with it.
    #[inline]
    fn rows(
        self,
        shape: &Shape,
        chunk: Range<usize>,
        is_first: bool,
        buffer: &mut Vec<u8>,
        mut visit: impl Visit,
    ) -> Scanned {
        // The byte before a chunk tells whether a line starts with it.
        let from = chunk.start - usize::from(!is_first);
        let after_line = |bytes: &[u8]| memchr::memchr(b'\n', bytes).map_or(bytes.len(), |end| end + 1);
        let skipped = |bytes: &[u8]| if is_first { 0 } else { after_line(bytes) };
        let (start, text) = match self {
            Self::Whole(text) => {
                Some(from + skipped(&text.as_bytes()[from..])).map(|at| (at, &text[at..]))?
            }
            Self::File(path, bytes, _) => {
                let end = bytes.min(chunk.end + OVERHANG_BYTES + LONGEST_QUOTE);
                buffer.resize(end - from, 0);
                crate::read::source::read_at(path, from, buffer).ok()?;
                let last = if end == bytes { buffer.len() } else { memchr::memrchr(b'\n', buffer)? + 1 };
                (from + skipped(buffer), str::from_utf8(buffer.get(skipped(buffer)..last)?).ok()?)
            }
        };
        let (mut cutter, mut rest, mut lines, end) = (Cutter::default(), text, 0, start + text.len());
        while !rest.is_empty() && end - rest.len() < chunk.end {
            let (kind, after, more_lines) = cutter.cut(shape, rest);
            kind.into_iter().for_each(|kind| visit(kind, &cutter.cells, lines + 1));
            (rest, lines) = (after, lines + more_lines);
        }
        (end == self.len() || rest.len() >= LONGEST_QUOTE).then(|| (start..end - rest.len(), lines))
    }
}
