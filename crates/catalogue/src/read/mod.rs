//! Readers. Every format goes the same way, and so gets the same care:
//!
//! 1. `source` opens, unpacks and decodes the file.
//! 2. `text`, `bulletin`, `json`, `xml`, `xlsx` or `parquet` makes a `table` of it: named columns over rows of cells.
//! 3. `sniff` gives the table a `layout` from its names and a sample of its rows, or says what is ambiguous.
//! 4. `values` follows the layout on each row, and never guesses. `batch` collects the events and the rejections.

mod batch;
mod bulletin;
mod cell;
mod encoding;
mod format;
mod job;
mod json;
mod layout;
mod magnitude_order;
mod notes;
mod numbers;
mod origin_time;
#[cfg(feature = "parquet")]
mod parquet;
mod records;
mod role;
#[cfg(any(feature = "workbooks", feature = "xml"))]
mod sheet;
mod side;
mod sniff;
mod source;
mod table;
mod text;
mod values;
mod words;
#[cfg(feature = "workbooks")]
mod xlsx;
#[cfg(feature = "xml")]
mod xml;

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;

use encoding_rs::Encoding;
use rayon::prelude::*;
use seismetry_numeric::{Diagnostic, Progress, message};
use serde::{Deserialize, Serialize};

pub use self::cell::Column;
pub use self::format::Format;
pub(crate) use self::job::{Job, listed, quoted};
pub use self::layout::{Assignment, Layout, Spelling};
#[cfg(feature = "xml")]
pub(crate) use self::numbers::{LARGEST_MAGNITUDE, times_power_of_ten};
pub use self::role::Role;
pub use self::side::{Measurements, Mention, Row};
pub use self::sniff::{DepthUnit, ZAxis};
pub(crate) use self::source::Content;
pub use self::source::Source;
use self::table::Table;
pub(crate) use self::words::key;
#[cfg(feature = "xml")]
pub(crate) use self::xml::{LOCAL_ID, kml_shapes};
use crate::{Catalogue, DateOrder, Epicentres, Error, MergeWindows, Rejection, Warning};

#[cfg(not(feature = "xml"))]
const WITHOUT_XML: &str = "this is XML, and the feature xml is not built in";

/// How to read catalogue files. The default detects everything from their content.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[non_exhaustive]
pub struct Reader {
    /// The format of the files. By default it is told from their content.
    #[cfg_attr(feature = "clap", arg(long_help = format!("The format of the files. By default it is told from their content\n\nOne of: {}", Format::NAMES.join(", "))))]
    pub format: Option<Format>,
    /// The column that plays each of these roles: its name, or its position from 1.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub columns: BTreeMap<Role, String>,
    /// The unit of the depths in the files.
    #[cfg_attr(feature = "clap", arg(value_name = "km|m|ft|mi"))]
    pub depth_unit: Option<DepthUnit>,
    /// Which way the depths in the files count: up if they are heights.
    #[cfg_attr(feature = "clap", arg(value_name = "up|down"))]
    pub z_axis: Option<ZAxis>,
    /// The encoding of text files, such as windows-1251 or shift_jis. By default it is told from their content.
    #[cfg_attr(feature = "clap", arg(value_name = "NAME"))]
    pub encoding: Option<String>,
    /// The sheet of a workbook, by name or by number from 1. By default the first that holds a catalogue.
    #[cfg_attr(feature = "clap", arg(value_name = "NAME"))]
    pub sheet: Option<String>,
    /// The order of day, month and year in dates such as 01/02/2003.
    #[cfg_attr(feature = "clap", arg(value_name = "dmy|mdy|ymd"))]
    pub date_order: Option<DateOrder>,
    /// The unit of the x and y of a planar catalogue.
    #[cfg_attr(feature = "clap", arg(value_name = "km|m|ft|mm"))]
    pub map_unit: Option<DepthUnit>,
    /// The hours by which times are ahead of UTC, unless they carry an offset of their own.
    #[cfg_attr(feature = "clap", arg(value_name = "HOURS"))]
    pub utc_offset: Option<f64>,
    /// Longitudes count westwards.
    pub west_positive: bool,
    /// Leave out the events that GrowClust lists but could not relocate.
    pub drop_unrelocated: bool,
    /// Leave out each event that an earlier file has too, as every analysis does unless told not to clean.
    pub merge_repeats: bool,
    /// How far two solutions of one earthquake may differ.
    #[serde(flatten)]
    #[cfg_attr(feature = "clap", command(flatten))]
    pub merge_windows: MergeWindows,
    /// Where to report progress.
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub progress: Progress,
}

/// A catalogue, and what was noticed while reading it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// Every event of every file, in the order of the files and their rows.
    pub catalogue: Catalogue,
    /// The number that were left out because an earlier file has them too.
    pub merged: usize,
    /// What each file held.
    pub inputs: Vec<Input>,
    /// The rows that could not be read: the first thousand of each file.
    pub rejections: Vec<Rejection>,
    /// What was assumed, and a summary of each file's rejected rows.
    pub warnings: Vec<Warning>,
}

/// What one file held.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Input {
    /// The name of the file.
    pub file: String,
    /// Its format.
    pub format: Format,
    /// The number of events read.
    pub events: usize,
    /// The number of rows that could not be read.
    pub rejected: usize,
    /// How it was read.
    pub layout: Layout,
}

impl Reader {
    /// Reads several files as one catalogue, in parallel. Any of them may be compressed with gzip.
    ///
    /// # Errors
    ///
    /// A file cannot be opened, is in no known format, is ambiguous, is past a limit, or has rows of which
    /// none can be read; or planar and geographic files are mixed. The first such file is reported.
    pub fn read(&self, sources: impl IntoIterator<Item: Into<Source>>) -> Result<Reading, Error> {
        if let Some(hours) = self.utc_offset.filter(|hours| !(-24.0..=24.0).contains(hours)) {
            return Err(Error::invalid(hours, "an offset from UTC of -24 to 24 hours"));
        }
        self.merge_windows.validate()?;
        let sources: Vec<Source> = sources.into_iter().map(Into::into).collect();
        let stage = self.progress.stage("reading", sources.len() as u64);
        let read = |source: &Source| {
            let job = Job { stage: Some(&stage), ..Job::new(self, source.name()) };
            job.with_source(source, |table| job.events(table)).inspect(|_| stage.advance(1))
        };

        let mut all = Reading::default();
        // With a few files at a time, their events are not all held twice.
        for some in sources.chunks(4 * rayon::current_num_threads()) {
            for reading in some.par_iter().map(read).collect::<Vec<_>>() {
                all.append(reading?)?;
            }
        }
        all.catalogue.share_texts();
        let merges = self.merge_repeats || self.merge_windows.are_given();
        crate::merge::settle(&mut all, merges, &self.merge_windows);
        Ok(all)
    }

    /// How a file would be read. Of a large table it looks at the first rows, and at others from all through it.
    ///
    /// # Errors
    ///
    /// The file cannot be opened, is in no known format, is ambiguous, or is past a limit.
    pub fn sniff(&self, source: impl Into<Source>) -> Result<Layout, Error> {
        let source = source.into();
        let job = Job::new(self, source.name());
        job.with_source(&source, |mut table| sniff::layout(&job, &mut table).map(|_| table.shape.layout))
    }

    fn stated_encoding(&self) -> Result<Option<&'static Encoding>, Error> {
        let unknown = |name| {
            Error::invalid(name, "an encoding such as utf-8, utf-16le, windows-1252, shift_jis or gbk")
        };
        let known = |name: &String| {
            let spellings = [name.clone(), name.replace(['-', '_'], ""), name.replace('_', "-")];
            let found =
                spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
            found.ok_or_else(|| unknown(name.clone()))
        };
        self.encoding.as_ref().map(known).transpose()
    }

    /// Reads QuakeML as it arrives, so that its size is no limit.
    #[cfg(feature = "fdsn")]
    pub(crate) fn read_quakeml(&self, name: &str, stream: impl Read) -> Result<Reading, Error> {
        let job = Job::new(self, name);
        job.events(job.xml(Box::new(stream))?)
    }
}

impl Reading {
    /// The number of rows that could not be read, in all files.
    pub fn rejected(&self) -> usize {
        self.inputs.iter().map(|input| input.rejected).sum()
    }

    fn append(&mut self, other: Self) -> Result<(), Error> {
        let is_planar = matches!(self.catalogue.epicentres(), Epicentres::Planar(_));
        if !self.catalogue.append(other.catalogue) {
            let file =
                |inputs: &[Input]| inputs.iter().find(|input| input.events > 0).map(|i| i.file.clone());
            let [old, new] = [file(&self.inputs), file(&other.inputs)].map(Option::unwrap_or_default);
            let (planar, geographic) = if is_planar { (old, new) } else { (new, old) };
            return Err(Error::MixedCoordinates { planar, geographic });
        }
        // Files of one kind lack the same, which is said once.
        let is_alike = self.inputs.iter().any(|input| input.layout == other.inputs[0].layout);
        self.warnings
            .extend(other.warnings.into_iter().filter(|it| !is_alike || it.code() != "missing_fields"));
        self.inputs.extend(other.inputs);
        self.rejections.extend(other.rejections);
        Ok(())
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}: {}", self.file, self.line, self.cause)
    }
}

impl Job<'_> {
    fn events(&self, mut table: Table<'_>) -> Result<Reading, Error> {
        let unused = sniff::layout(self, &mut table)?;
        table.batch(self)?.finish(self, table.shape, &unused)
    }

    /// Gives `work` the table of a source. A large text is not held whole, unless it turns out to need that care.
    fn with_source<T>(
        &self,
        source: &Source,
        work: impl Fn(Table<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some((path, size, head)) = source.head_of_large_text(self)
            && let Some(table) = text::of_large(self, &head, path, size)
            && let Ok(done) = work(table)
        {
            return Ok(done);
        }
        self.with_content(source.open(self)?, work)
    }

    fn with_content<T>(
        &self,
        content: Content<'_>,
        work: impl FnOnce(Table<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (text, encoding, guess) = match content {
            Content::Text(text, encoding, guess) => (text::mended(&text).unwrap_or(text), encoding, guess),
            Content::Xml(stream) => return work(self.xml(stream)?),
            Content::Columns(columns) => return work(Table::of_columns(Format::Table, columns.into())?),
            #[cfg(feature = "workbooks")]
            Content::Workbook(bytes) => return work(xlsx::table(self, &bytes)?),
            #[cfg(feature = "parquet")]
            Content::Parquet(bytes) => return work(parquet::table(self, bytes)?),
        };
        let table = match self.format_of(&text) {
            _ if text.trim().is_empty() => Err(self.fault(None, "the file is empty")),
            Format::Json | Format::GeoJson => json::table(self, &text),
            format if format.is_xml() => self.xml(Box::new(text.as_bytes())),
            format @ (Format::Xlsx | Format::Parquet) => {
                Err(self.fault(None, format!("this is text, not {format}")))
            }
            format => bulletin::table(self, format, &text).unwrap_or_else(|| text::table(self, &text)),
        };
        let done = table.and_then(|mut table| {
            table.shape.layout.encoding = encoding.map(str::to_owned);
            table.shape.warnings.extend(guess.clone());
            work(table)
        });
        // Names that were not understood may have been garbled.
        done.map_err(|error| match (error, encoding.filter(|_| guess.is_some())) {
            (Error::Content { line, cause, .. }, Some(name)) => self.fault(
                line,
                message!((cause), ". The file was read as {name}, and ", [encoding], " names another"),
            ),
            (error, _) => error,
        })
    }

    /// The format that the reader names, or whose signature a text has. `Table` stands for all that have a row to a line.
    fn format_of(&self, text: &str) -> Format {
        self.reader.format.unwrap_or_else(|| match text {
            _ if json::is_json(text) => Format::Json,
            _ if source::is_xml(text.as_bytes()) => Format::QuakeMl,
            _ => bulletin::detect(text).unwrap_or(Format::Table),
        })
    }

    #[cfg_attr(not(feature = "xml"), expect(unused_variables))]
    fn xml(&self, input: Box<dyn Read + '_>) -> Result<Table<'_>, Error> {
        #[cfg(feature = "xml")]
        return xml::table(self, input);
        #[cfg(not(feature = "xml"))]
        Err(self.fault(None, WITHOUT_XML))
    }
}
