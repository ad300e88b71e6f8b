//! From a file to its content: decompression and limits.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};
use flate2::read::MultiGzDecoder;
use rayon::prelude::*;
use seismetry_numeric::{Message, message};

use super::encoding::{declared_encoding, decode, has_macintosh_ends};
use super::{Column, Format, Job, Reader};
use crate::{Error, Warning};

/// Catalogues shrink about tenfold. Past the first 16 MiB, this much more is no catalogue.
const GREATEST_COMPRESSION: u64 = 500;
const HEAD_BYTES: u64 = 4096;
/// Enough for a table's titles, header and first rows.
const LONG_HEAD_BYTES: usize = 1 << 20;
const PART_BYTES: usize = 4 << 20;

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

pub(crate) enum Content<'a> {
    /// XML in UTF-8, still to be read.
    Xml(Box<dyn Read + 'a>),
    /// Text, with the name of its encoding unless that is UTF-8, and a warning if that was guessed.
    Text(String, Option<&'static str>, Option<Warning>),
    #[cfg(feature = "workbooks")]
    Workbook(Vec<u8>),
    #[cfg(feature = "parquet")]
    Parquet(Vec<u8>),
    Columns(&'a [(String, Column)]),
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

    /// The whole text of a small file that is no table. It may be compressed with gzip.
    ///
    /// # Errors
    ///
    /// It cannot be read, is not text, or holds over `most_mib` MiB.
    pub fn text(&self, most_mib: u64) -> Result<String, Error> {
        let reader = Reader { format: Some(Format::Table), ..Reader::default() };
        let job = Job { most_mib, ..Job::new(&reader, self.name()) };
        let Content::Text(text, ..) = self.open(&job)? else {
            return Err(job.fault(None, "this is not text"));
        };
        Ok(text)
    }

    pub(crate) fn open(&self, job: &Job<'_>) -> Result<Content<'_>, Error> {
        let failed = |cause| Error::Read { file: job.file.clone(), cause };
        let (mut rest, mut size): (Box<dyn Read>, _) = match self {
            Self::Path(path) => {
                (Box::new(File::open(path).map_err(failed)?), path.metadata().map_err(failed)?.len())
            }
            Self::Stdin => (Box::new(io::stdin()), 0),
            Self::Bytes { bytes, .. } => (Box::new(&bytes[..]), bytes.len() as u64),
            Self::Columns { columns, .. } => return Ok(Content::Columns(columns)),
        };
        let mut bytes = Vec::new();
        rest.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes).map_err(failed)?;
        if bytes.starts_with(&[0x1f, 0x8b]) {
            let packed = io::Cursor::new(std::mem::take(&mut bytes)).chain(rest).take(u64::MAX);
            (rest, size) = (Box::new(Unpacking { inner: MultiGzDecoder::new(packed), unpacked: 0 }), 0);
            rest.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes).map_err(failed)?;
        }
        let stated = job.reader.stated_encoding()?.or(declared_encoding(&bytes));
        if let Some(kind) = binary_kind(&bytes).filter(|_| stated.is_none()) {
            return Err(job.fault(None, kind));
        }
        let (most, is_catalogue) = (job.most_mib << 20, job.most_mib >= 4096);
        if job.reader.format.is_none_or(Format::is_xml) && is_xml(&bytes) && stated.is_none() && is_catalogue
        {
            return Ok(Content::Xml(Box::new(io::Cursor::new(bytes).chain(rest))));
        }
        job.check_room(2 * size.min(most) as usize)?;
        match self {
            _ if size > most => {}
            Self::Path(path) if size > 2 * PART_BYTES as u64 => {
                bytes = read_parts(path, size).map_err(failed)?
            }
            _ => {
                while bytes.len() as u64 <= most
                    && rest.by_ref().take(most.min(64 << 20)).read_to_end(&mut bytes).map_err(failed)? > 0
                {
                    // The buffer doubles, and the events take as much again as their text.
                    job.check_room(4 * bytes.len())?;
                    job.pulse();
                }
            }
        }
        if size.max(bytes.len() as u64) > most {
            let limit = if is_catalogue { "4 GiB".to_owned() } else { format!("{} MiB", job.most_mib) };
            return Err(job.fault(None, format!("the file is larger than {limit}, which is the limit")));
        }
        match bytes[..] {
            #[cfg(feature = "workbooks")]
            [b'P', b'K', 3, 4, ..] => match super::xlsx::kml_inside(job, &bytes)? {
                Some(kml) => bytes = kml,
                None => return Ok(Content::Workbook(bytes)),
            },
            #[cfg(feature = "parquet")]
            [b'P', b'A', b'R', b'1', ..] if bytes.contains(&0) => return Ok(Content::Parquet(bytes)),
            _ => {}
        }
        let (text, encoding, is_guess) = decode(bytes, stated);
        let (file, name) = (&job.file, encoding.name());
        let guess =
            message!("{file} is not UTF-8 and was read as {name}; if its text is garbled, give ", [encoding]);
        let warning = is_guess.then(|| Warning::new("legacy_encoding", guess));
        Ok(Content::Text(text, (encoding != UTF_8).then_some(name), warning))
    }

    /// The path, the size and the first whole lines of a large file, if those are plain UTF-8.
    pub(super) fn head_of_large_text(&self, job: &Job<'_>) -> Option<(&Path, usize, String)> {
        let Self::Path(path) = self else { return None };
        let size = path.metadata().ok().filter(|file| file.is_file())?.len();
        if size <= 2 * PART_BYTES as u64 || size > job.most_mib << 20 || job.reader.encoding.is_some() {
            return None;
        }
        let mut head = vec![0; LONG_HEAD_BYTES];
        File::open(path).ok()?.read_exact(&mut head).ok()?;
        head.truncate(memchr::memrchr(b'\n', &head)? + 1);
        let is_plain = memchr::memchr(0, &head).is_none() && !has_macintosh_ends(&head);
        Some((path, size as usize, String::from_utf8(head).ok().filter(|_| is_plain)?))
    }
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        if path.as_ref() == Path::new("-") { Self::Stdin } else { Self::Path(path.as_ref().to_owned()) }
    }
}

/// Copying a large file into fresh memory would otherwise leave the other threads idle.
fn read_parts(path: &Path, size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; size as usize];
    bytes
        .par_chunks_mut(PART_BYTES)
        .enumerate()
        .try_for_each(|(n, part)| read_at(path, n * PART_BYTES, part))?;
    Ok(bytes)
}

pub(super) fn read_at(path: &Path, start: usize, buffer: &mut [u8]) -> io::Result<()> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(start as u64)).and_then(|_| file.read_exact(buffer))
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
    let cause =
        || format!("it unpacks to more than {GREATEST_COMPRESSION} times its size, which is the limit");
    if unpacked > (16 << 20).max(packed * GREATEST_COMPRESSION) {
        Err(io::Error::other(cause()))
    } else {
        Ok(())
    }
}

/// What to say of a file that starts like this, if it cannot be read.
fn binary_kind(head: &[u8]) -> Option<Message> {
    let kind = match head {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "an old or encrypted Excel file; save it as xlsx or CSV",
        [b'B', b'Z', b'h', b'1'..=b'9', ..] | [0xfd, b'7', b'z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            "compressed, but not with gzip; unpack it first"
        }
        [b'P', b'K', 3, 4, ..] if cfg!(feature = "workbooks") => return None,
        [b'P', b'K', 3, 4, ..] => "a workbook or a zip archive, and the feature workbooks is not built in",
        [0x89, b'H', b'D', b'F', ..] | [b'C', b'D', b'F', 1 | 2, ..] => "HDF5 or NetCDF; export it as CSV",
        [0, 0, 0x27, 0x0a, ..] => "a shapefile; export it as GeoJSON or CSV",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32 text; save it as UTF-8",
        // Our own CSV keeps whatever its cells held.
        _ if !head.contains(&0) || Encoding::for_bom(head).is_some() || head.starts_with(b"id,time,") => {
            return None;
        }
        [b'P', b'A', b'R', b'1', ..] if cfg!(feature = "parquet") => return None,
        [b'P', b'A', b'R', b'1', ..] => "Parquet, and the feature parquet is not built in",
        _ if head.starts_with(b"MATLAB ") => {
            "a MATLAB .mat file; export the catalogue from MATLAB or ZMAP as text"
        }
        _ => {
            let kind =
                "this is a binary file in no known format, or UTF-16 with no byte-order mark, which needs ";
            return Some(message!((kind), [encoding = "utf-16le"], " or ", [encoding = "utf-16be"]));
        }
    };
    Some(message!("this is {kind}"))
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
