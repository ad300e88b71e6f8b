//! From a file to its content: decompression and limits.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use flate2::read::MultiGzDecoder;
use rayon::prelude::*;

use super::encoding::{declared_encoding, decode, has_macintosh_ends, unmarked_utf16};
use super::{Column, Format, Job};
use crate::Error;

/// The most that one file may hold when unpacked, unless it is streamed.
pub(super) const LARGEST_FILE: u64 = 4 << 30;
/// Catalogues shrink about tenfold. Past the first 16 MiB, this much more is no catalogue.
const GREATEST_COMPRESSION: u64 = 500;
const HEAD_BYTES: u64 = 4096;
/// Enough for a table's titles, header and first rows.
const LONG_HEAD_BYTES: usize = 1 << 20;
const PART_BYTES: usize = 4 << 20;
/// How these kinds of file start.
pub(super) const ZIP: &[u8] = b"PK\x03\x04";
pub(super) const PARQUET: &[u8] = b"PAR1";

/// Where a catalogue comes from. Paths convert into it, and the path `-` is standard input.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Source {
    /// A file.
    Path(PathBuf),
    /// Standard input.
    Stdin,
    /// The content of a file, already in memory.
    Bytes {
        /// What messages call it.
        name: String,
        /// The content.
        bytes: Vec<u8>,
    },
    /// A table in memory, whose columns are understood as those of a file are. Its first row is line 1.
    Columns {
        /// What messages call it.
        name: String,
        /// Each column with its name.
        columns: Vec<(String, Column)>,
    },
}

pub(super) enum Content<'a> {
    /// XML in UTF-8, still to be read.
    Xml(BufReader<Box<dyn Read + 'a>>),
    Whole(Vec<u8>),
}

impl Source {
    /// A file's content that is already in memory, and what messages are to call it.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::Bytes { name: name.into(), bytes: bytes.into() }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Stdin => "standard input".to_owned(),
            Self::Bytes { name, .. } | Self::Columns { name, .. } => name.clone(),
        }
    }

    /// The whole text of a small file that is no catalogue. It may be compressed with gzip.
    ///
    /// # Errors
    ///
    /// It cannot be read, or holds over `most_mib` MiB.
    pub fn text(&self, most_mib: u64) -> Result<String, Error> {
        Ok(decode(&self.name(), self.whole(most_mib)?).0)
    }

    pub(crate) fn whole(&self, most_mib: u64) -> Result<Vec<u8>, Error> {
        let failed = |cause| Error::Read { file: self.name(), cause };
        let (mut bytes, rest, _) = self.unpacked().map_err(failed)?;
        rest.take(most_mib << 20).read_to_end(&mut bytes).map_err(failed)?;
        if bytes.len() as u64 > most_mib << 20 {
            return Err(failed(io::Error::other(format!(
                "it is larger than {most_mib} MiB, which is the limit"
            ))));
        }
        Ok(bytes)
    }

    pub(super) fn open(&self, job: &Job<'_>) -> Result<Content<'_>, Error> {
        let failed = |cause| Error::Read { file: job.file.clone(), cause };
        let (mut bytes, rest, size) = self.unpacked().map_err(failed)?;
        let is_zip = cfg!(feature = "workbooks") && bytes.starts_with(ZIP);
        let is_parquet = cfg!(feature = "parquet") && bytes.starts_with(PARQUET);
        if let Some(kind) = binary_kind(&bytes).filter(|_| !is_zip && !is_parquet) {
            return Err(job.fault(None, kind));
        }
        let may_be_xml = job.reader.format.is_none_or(Format::is_xml);
        if may_be_xml && is_xml(&bytes) && declared_encoding(&bytes).is_none() {
            let whole = Box::new(io::Cursor::new(bytes).chain(rest));
            return Ok(Content::Xml(BufReader::with_capacity(1 << 16, whole)));
        }
        let too_large = || job.fault(None, "the file is larger than 4 GiB, which is the limit; split it");
        if size > LARGEST_FILE {
            return Err(too_large());
        }
        job.check_room(2 * size as usize)?;
        match self {
            Self::Path(path) if size > 2 * PART_BYTES as u64 => {
                bytes = read_parts(path, size).map_err(failed)?
            }
            _ => read_stream(job, rest, &mut bytes)?,
        }
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(too_large());
        }
        Ok(Content::Whole(bytes))
    }

    /// The path, the size and the first whole lines of a large file, if those are plain UTF-8.
    pub(super) fn head_of_large_text(&self) -> Option<(&Path, usize, String)> {
        let Self::Path(path) = self else { return None };
        let size = path.metadata().ok().filter(|file| file.is_file())?.len();
        if size <= 2 * PART_BYTES as u64 || size > LARGEST_FILE {
            return None;
        }
        let mut head = vec![0; LONG_HEAD_BYTES];
        File::open(path).ok()?.read_exact(&mut head).ok()?;
        head.truncate(memchr::memrchr(b'\n', &head)? + 1);
        let is_plain = memchr::memchr(0, &head).is_none() && !has_macintosh_ends(&head);
        Some((path, size as usize, String::from_utf8(head).ok().filter(|_| is_plain)?))
    }

    /// The first bytes of the content, the rest of it, and its size, or 0 if that is not known.
    fn unpacked(&self) -> io::Result<(Vec<u8>, Box<dyn Read + '_>, u64)> {
        let (mut stream, mut size): (Box<dyn Read>, _) = match self {
            Self::Path(path) => {
                let file = File::open(path)?;
                let size = file.metadata()?.len();
                (Box::new(file), size)
            }
            Self::Stdin => (Box::new(io::stdin()), 0),
            Self::Bytes { bytes, .. } => (Box::new(&bytes[..]), bytes.len() as u64),
            Self::Columns { .. } => return Err(io::Error::other("it is a table, and a file is needed")),
        };
        let mut head = Vec::new();
        stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        if head.starts_with(&[0x1f, 0x8b]) {
            size = 0;
            let packed = io::Cursor::new(std::mem::take(&mut head)).chain(stream).take(u64::MAX);
            stream = Box::new(Unpacking { inner: MultiGzDecoder::new(packed), unpacked: 0 });
            stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        }
        Ok((head, stream, size))
    }
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        if path.as_ref() == Path::new("-") { Self::Stdin } else { Self::Path(path.as_ref().to_owned()) }
    }
}

/// Reads what has no known size, and stops at the limit or where memory would run out.
fn read_stream(job: &Job<'_>, mut stream: impl Read, bytes: &mut Vec<u8>) -> Result<(), Error> {
    const STEP_BYTES: u64 = 64 << 20;
    let failed = |cause| Error::Read { file: job.file.clone(), cause };
    while bytes.len() as u64 <= LARGEST_FILE
        && stream.by_ref().take(STEP_BYTES).read_to_end(bytes).map_err(failed)? > 0
    {
        // The buffer doubles, and the events take as much again as their text.
        job.check_room(4 * bytes.len())?;
        job.pulse();
    }
    Ok(())
}

/// Copying a large file into fresh memory would otherwise leave the other threads idle.
fn read_parts(path: &Path, size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; size as usize];
    bytes.par_chunks_mut(PART_BYTES).enumerate().try_for_each(|(index, part)| {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start((index * PART_BYTES) as u64))?;
        file.read_exact(part)
    })?;
    Ok(bytes)
}

/// Whether text starts as XML does. A table in a web page's `<pre>` does not.
pub(super) fn is_xml(text: &[u8]) -> bool {
    let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text).trim_ascii_start();
    let head = &text[..text.len().min(HEAD_BYTES as usize)];
    let has = |word: &str| memchr::memmem::find(head, word.as_bytes()).is_some();
    let roots = ["quakeml", "<eventParameters", "<seiscomp", "<kml", "<Workbook", "<rss", "<feed"];
    head.starts_with(b"<") && (head.starts_with(b"<?xml") || roots.into_iter().any(has))
}

/// Refuses content that has grown too much from its packed size.
pub(super) fn check_compression(packed: u64, unpacked: u64) -> io::Result<()> {
    if unpacked > (16 << 20).max(packed * GREATEST_COMPRESSION) {
        let cause =
            format!("it unpacks to more than {GREATEST_COMPRESSION} times its size, which is the limit");
        return Err(io::Error::other(cause));
    }
    Ok(())
}

/// What to say of a file that starts like this, if it is not text.
fn binary_kind(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "this is an old or encrypted Excel file; save it as xlsx or CSV",
        [b'B', b'Z', b'h', b'1'..=b'9', ..] | [0xfd, b'7', b'z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            "this is compressed, but not with gzip; unpack it first"
        }
        [b'M', b'A', b'T', b'L', b'A', b'B', b' ', ..] if head.contains(&0) => {
            "this is a MATLAB .mat file, which cannot be read; export the catalogue from MATLAB or ZMAP as text"
        }
        [b'P', b'A', b'R', b'1', ..] if head.contains(&0) => {
            "this is Parquet, and the feature parquet is not built in"
        }
        [b'P', b'K', 3, 4, ..] => {
            "this is a workbook or a zip archive, and the feature workbooks is not built in"
        }
        [0x89, b'H', b'D', b'F', ..] | [b'C', b'D', b'F', 1 | 2, ..] => {
            "this is HDF5 or NetCDF; export it as CSV"
        }
        [0, 0, 0x27, 0x0a, ..] => "this is a shapefile; export it as GeoJSON or CSV",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "this is UTF-32 text; save it as UTF-8",
        // Our own CSV keeps whatever its cells held.
        _ if head.starts_with(b"id,time,") => return None,
        _ if Encoding::for_bom(head).is_some() || unmarked_utf16(head).is_some() || !head.contains(&0) => {
            return None;
        }
        _ => "this is a binary file, not a catalogue in a known format",
    })
}

struct Unpacking<R> {
    /// The limit counts down from `u64::MAX`, and so tells how many packed bytes were read.
    inner: MultiGzDecoder<io::Take<R>>,
    unpacked: u64,
}

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |cause: io::Error| {
            io::Error::new(cause.kind(), format!("its gzip data is damaged or cut short ({cause})"))
        };
        let count = self.inner.read(buffer).map_err(damaged)?;
        self.unpacked += count as u64;
        check_compression(u64::MAX - self.inner.get_ref().limit(), self.unpacked).map(|()| count)
    }
}
