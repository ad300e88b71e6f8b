//! Reading all rows of a text file, once its columns are known.
//!
//! The text is cut into chunks of a fixed size, and each row belongs to the chunk in which it starts. Threads read
//! chunks side by side, each into a small batch of its own, and the batches are joined in the order of the file, so
//! the result does not depend on the number of threads. Three things make this fast:
//!
//! - Fresh memory costs more than parsing does. A large file is therefore never held whole: each chunk is read from
//!   it into a buffer, and buffers and batches are used again.
//! - `cells` finds the delimiters of 64 bytes at once.
//! - `plain` reads a row of ordinary numbers and an ISO time directly. Any other row takes the careful way.
//!
//! A chunk assumes that a line feed ends a row. If the one before ran on inside a quoted cell, it is read again.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use memchr::{memchr, memrchr};
use rayon::prelude::*;

use super::rows::{Line, Rows, Scratch, is_decoration};
use crate::read::Job;
use crate::read::batch::Batch;
use crate::read::cells::{LONGEST_QUOTE, count_lines};
use crate::read::plain::Plain;
use crate::read::row::Row;
use crate::read::schema::Schema;

/// With its batch, a chunk stays in the processor's cache.
const CHUNK_BYTES: usize = 1 << 19;
/// How far past its chunk a row of a file may end. A longer row has the file read whole.
const OVERHANG_BYTES: usize = 1 << 13;

/// Where the rows are.
#[derive(Clone, Copy)]
pub(super) enum Text<'a> {
    Whole(&'a str),
    /// A file of this many bytes.
    File(&'a Path, usize),
}

/// What one thread works in.
struct Desk {
    buffer: Vec<u8>,
    batch: Batch,
    /// The bytes of the rows that are in the batch, and their number of lines. `None` if they could not be had.
    scanned: Option<(Range<usize>, usize)>,
}

pub(super) struct Scan<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) rows: &'a Rows,
    pub(super) schema: &'a Schema,
    pub(super) text: Text<'a>,
}

impl Scan<'_> {
    /// Adds the rows from the byte `start` on, which has `lines` lines before it.
    ///
    /// Gives `None` if a file has to be read whole after all: a chunk cannot be read or is not UTF-8, a row is very
    /// long, or there are far more lines than the `expected`, for which memory was checked.
    pub(super) fn run(
        &self,
        mut all: Batch,
        start: usize,
        mut lines: usize,
        expected: usize,
    ) -> Option<Batch> {
        let length = self.text.len();
        let chunks: Vec<_> =
            (start..length).step_by(CHUNK_BYTES).map(|from| from..length.min(from + CHUNK_BYTES)).collect();
        let at_once = (2 * rayon::current_num_threads()).min(chunks.len()).max(1);
        let desk = |_| Desk { buffer: Vec::new(), batch: Batch::new(self.schema), scanned: None };
        let desks = || Vec::from_iter((0..at_once).map(desk));
        let mut reached = start;
        let mut join = |desks: &mut [Desk], chunks: &[Range<usize>]| {
            for (desk, chunk) in desks.iter_mut().zip(chunks) {
                if desk.scanned.as_ref()?.0.start != reached {
                    self.fill(desk, reached..chunk.end.max(reached), true);
                }
                let (bytes, more_lines) = desk.scanned.take()?;
                all.extend_from(&mut desk.batch, lines);
                reached = bytes.end;
                lines += more_lines;
            }
            (lines <= 2 * expected).then_some(())
        };
        // Each group of chunks is joined on while the next is read.
        let (mut filling, mut filled, mut waiting) = (desks(), desks(), &chunks[..0]);
        for group in chunks.chunks(at_once).chain([&chunks[..0]]) {
            let fill = |(desk, chunk): (&mut Desk, &Range<usize>)| {
                self.fill(desk, chunk.clone(), chunk.start == start)
            };
            rayon::join(|| join(&mut filled, waiting), || filling.par_iter_mut().zip(group).for_each(fill))
                .0?;
            std::mem::swap(&mut filling, &mut filled);
            waiting = group;
            self.job.pulse();
        }
        Some(all)
    }

    /// Reads the rows that start in a chunk.
    fn fill(&self, Desk { buffer, batch, scanned }: &mut Desk, chunk: Range<usize>, starts_row: bool) {
        batch.clear();
        *scanned = self.text.lines_from(chunk.clone(), starts_row, buffer).and_then(|(start, text)| {
            let length = self.read_rows(batch, text, chunk.end.saturating_sub(start));
            let is_whole = matches!(self.text, Text::Whole(_))
                || start + text.len() == self.text.len()
                || length + LONGEST_QUOTE <= text.len();
            is_whole.then(|| (start..start + length, count_lines(&text[..length])))
        });
    }

    /// Reads the rows that start in the first `limit` bytes, and gives the end of the last. Lines count from 1.
    fn read_rows(&self, batch: &mut Batch, text: &str, limit: usize) -> usize {
        let (schema, plain) = (self.schema, Plain::of(self.schema));
        let mut scratch = Scratch::default();
        let (mut start, mut counted, mut line) = (0, 0, 1);
        while start < limit.min(text.len()) {
            let (kind, rest) = self.rows.next(schema, &text[start..], &mut scratch);
            let row = Row::new(schema, &scratch.cells);
            // A row's own line is counted only when a message needs it.
            let mut line_number = || {
                line += count_lines(&text[counted..start]);
                counted = start;
                line
            };
            let values =
                plain.as_ref().filter(|_| matches!(kind, Line::Cells)).and_then(|plain| plain.values(&row));
            match (values, kind) {
                (Some(values), _) => batch.accept(&row, &values, false),
                (_, Line::Comment) if row.cells.len() == schema.names.len() && row.is_event() => {
                    batch.reject(line_number(), "the row is marked as a comment".to_owned());
                }
                (_, Line::Blank | Line::Comment) => {}
                _ if is_decoration(&row) => {}
                (_, Line::Cells) => batch.push(&row, line_number),
                (_, Line::Misshapen(cause)) => batch.reject(line_number(), cause),
            }
            start = text.len() - rest.len();
        }
        start
    }
}

impl Text<'_> {
    pub(super) fn len(self) -> usize {
        match self {
            Self::Whole(text) => text.len(),
            Self::File(_, length) => length,
        }
    }

    /// Where the first line of a chunk starts, and whole lines from there to well past its end.
    fn lines_from<'b>(
        &'b self,
        chunk: Range<usize>,
        starts_row: bool,
        buffer: &'b mut Vec<u8>,
    ) -> Option<(usize, &'b str)> {
        // The byte before a chunk tells whether a line starts with it.
        let from = chunk.start - usize::from(!starts_row);
        let skipped =
            |bytes: &[u8]| if starts_row { Some(0) } else { memchr(b'\n', bytes).map(|end| end + 1) };
        match *self {
            Self::Whole(text) => {
                let start = skipped(&text.as_bytes()[from..]).map_or(text.len(), |skipped| from + skipped);
                Some((start, &text[start..]))
            }
            Self::File(path, length) => {
                let end = length.min(chunk.end + OVERHANG_BYTES + LONGEST_QUOTE);
                buffer.resize(end - from, 0);
                let mut file = File::open(path).ok()?;
                file.seek(SeekFrom::Start(from as u64)).and_then(|_| file.read_exact(buffer)).ok()?;
                let last = if end == length { buffer.len() } else { memrchr(b'\n', buffer)? + 1 };
                let first = skipped(buffer).unwrap_or(last);
                Some((from + first, str::from_utf8(&buffer[first..last]).ok()?))
            }
        }
    }
}
