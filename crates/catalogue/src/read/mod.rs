//! Readers. Each format turns a file into rows under column names, so that every format gets the same care:
//!
//! 1. `source` opens, unpacks and decodes the file.
//! 2. `table`, `json`, `xml`, `bulletin`, `xlsx`, `parquet` or `columns` cuts it into rows.
//! 3. `recognise` and `schema` give the columns their roles, from their names and a `sample` of their values.
//! 4. `values` reads each row, and `batch` collects the events.

mod batch;
mod bulletin;
mod cells;
mod columns;
mod depth;
mod doubts;
mod encoding;
mod format;
mod job;
mod json;
mod keyed;
mod magnitude_order;
mod measurements;
mod names;
mod numbers;
mod origin_time;
mod overlap;
#[cfg(feature = "parquet")]
mod parquet;
mod plain;
mod plausible;
mod recognise;
mod role;
mod row;
mod sample;
mod schema;
#[cfg(any(feature = "workbooks", feature = "xml"))]
mod sheet;
mod source;
mod spelling;
mod table;
mod time_style;
mod units;
mod values;
mod vocabulary;
#[cfg(feature = "workbooks")]
mod xlsx;
#[cfg(feature = "xml")]
mod xml;

use std::collections::BTreeMap;
use std::fmt;
use std::io::BufRead;

use rayon::prelude::*;
use seismetry_numeric::Progress;
use serde::{Deserialize, Serialize};

use self::batch::Batch;
pub use self::columns::Column;
pub(crate) use self::encoding::decode;
pub use self::format::Format;
use self::job::Job;
pub(crate) use self::job::quoted;
pub use self::measurements::Measurements;
pub(crate) use self::numbers::{number, times_power_of_ten};
pub use self::overlap::MergeWindows;
pub use self::role::Role;
use self::source::Content;
pub use self::source::Source;
pub use self::units::DepthUnit;
#[cfg(feature = "xml")]
pub(crate) use self::xml::{LOCAL_ID, kml_shapes};
use crate::{Catalogue, DateOrder, Epicentres, Error, Rejection, Warning};

#[cfg(not(feature = "xml"))]
pub(crate) const WITHOUT_XML: &str = "this is XML, and the feature xml is not built in";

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
            job.read(source).inspect(|_| stage.advance(1))
        };

        let mut all = Reading::default();
        // With a few files at a time, their events are not all held twice.
        for some in sources.chunks(4 * rayon::current_num_threads()) {
            for reading in some.par_iter().map(read).collect::<Vec<_>>() {
                all.append(reading?)?;
            }
        }
        all.catalogue.share_texts();
        overlap::settle(&mut all, self.merge_repeats || self.merge_windows.are_given(), &self.merge_windows);
        Ok(all)
    }

    /// Reads QuakeML as it arrives, so that its size is no limit.
    #[cfg(feature = "fdsn")]
    pub(crate) fn read_quakeml(&self, name: &str, stream: impl BufRead) -> Result<Reading, Error> {
        let job = Job::new(self, name);
        let (format, batch) = xml::read(&job, stream)?;
        batch.finish(&job, format)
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
        self.inputs.extend(other.inputs);
        self.rejections.extend(other.rejections);
        self.warnings.extend(other.warnings);
        Ok(())
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}: {}", self.file, self.line, self.cause)
    }
}

impl Job<'_> {
    fn read(&self, source: &Source) -> Result<Reading, Error> {
        if let Source::Columns { columns, .. } = source {
            return columns::read(self, columns)?.finish(self, Format::Table);
        }
        if let Some((format, batch)) = table::read_large(self, source).transpose()? {
            return batch.finish(self, format);
        }
        let (format, batch) = match source.open(self)? {
            Content::Xml(stream) => self.read_xml(stream)?,
            #[cfg(feature = "workbooks")]
            Content::Whole(bytes) if bytes.starts_with(source::ZIP) => {
                (Format::Xlsx, xlsx::read(self, &bytes)?)
            }
            #[cfg(feature = "parquet")]
            Content::Whole(bytes) if bytes.starts_with(source::PARQUET) => {
                (Format::Parquet, parquet::read(self, bytes)?)
            }
            Content::Whole(bytes) => {
                let (text, warning) = decode(&self.file, bytes);
                let (format, mut batch) = self.read_text(&text)?;
                batch.warnings.extend(warning);
                (format, batch)
            }
        };
        batch.finish(self, format)
    }

    #[cfg(feature = "xml")]
    fn read_xml(&self, input: impl BufRead) -> Result<(Format, Batch), Error> {
        xml::read(self, input)
    }

    #[cfg(not(feature = "xml"))]
    fn read_xml(&self, _: impl BufRead) -> Result<(Format, Batch), Error> {
        Err(self.fault(None, WITHOUT_XML))
    }

    fn read_text(&self, text: &str) -> Result<(Format, Batch), Error> {
        let detected = || match text {
            _ if json::is_json(text) => Some(Format::Json),
            _ if source::is_xml(text.as_bytes()) => Some(Format::QuakeMl),
            _ => None,
        };
        match self.reader.format.or_else(detected) {
            _ if text.trim().is_empty() => Err(self.fault(None, "the file is empty")),
            Some(Format::Json | Format::GeoJson) => json::read(self, text),
            Some(format) if format.is_xml() => self.read_xml(text.as_bytes()),
            Some(Format::Xlsx) => Err(self.fault(None, "this is text, not an xlsx workbook")),
            Some(Format::Parquet) => Err(self.fault(None, "this is text, not Parquet")),
            _ => bulletin::find(self, text).map_or_else(|| table::read(self, text), |it| it.read(self, text)),
        }
    }
}
