//! Earthquake catalogues: reading, selecting from and writing them.
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `xml` | on | Reading QuakeML, SeisComP, KML and other XML, and writing QuakeML |
//! | `workbooks` | on | Reading xlsx workbooks |
//! | `parquet` | off | Reading Apache Parquet |
//! | `fdsn` | off | `Fetch`, which downloads from FDSN event services. It turns on `xml` |
//!
//! # Reading, selecting and writing
//!
//! A [`Reader`] takes paths or other [`Source`]s, and tells each file's [`Format`] from its content.
//! [`Reader::sniff`] gives the [`Layout`] that it will follow. A file that can be read in two ways is an error.
//!
//! ```
//! use seismetry_catalogue::{Reader, Selection, Source};
//!
//! let text = "Date;Time;Lat;Lon;Depth (m);ML\n\
//!             25.10.2020;19:35:43;46,905;9,125;1400;4,3\n\
//!             26.10.2020;04:11:02;46,907;9,121;1700;1,2\n\
//!             27.10.2020;08:00:00;north;9,120;1500;2,0\n";
//! let reading = Reader::default().read([Source::bytes("alps.csv", text)])?;
//! assert_eq!(reading.rejections[0].to_string(), r#"alps.csv, line 4: "north" is not a valid latitude"#);
//!
//! let mut selection = Selection::default();
//! selection.min_mag = Some(2.0);
//! let mut csv = Vec::new();
//! selection.apply(&reading.catalogue)?.catalogue.write_csv(&mut csv)?;
//! assert!(csv.ends_with(b"event-1,2020-10-25T19:35:43Z,46.905,9.125,1.4,4.3,ML,\n"));
//! # Ok::<(), seismetry_catalogue::Error>(())
//! ```
//!
//! # Building a catalogue, cutting out a region and adding results
//!
//! ```
//! use seismetry_catalogue::spatial::Point;
//! use seismetry_catalogue::{Catalogue, Region};
//!
//! let points = vec![Point::new(-5.0, 0.0), Point::new(1.0, 2.0)];
//! let catalogue = Catalogue::planar(points).with_magnitudes(vec![3.1, 2.4])?;
//! let indices = Region::from_box(0.0, 4.0, 0.0, 4.0).indices_in(&catalogue)?;
//! let inside = catalogue.subset(&indices).with_column("role", ["aftershock"])?;
//!
//! assert_eq!(inside.magnitudes()?, [2.4]);
//! let event = inside.event(0).expect("one event is inside");
//! assert_eq!((&*event.id(), event.column("role")), ("event-2", Some("aftershock")));
//! # Ok::<(), seismetry_catalogue::Error>(())
//! ```

mod catalogue;
mod conversion;
mod error;
mod event;
mod event_type;
#[cfg(feature = "fdsn")]
mod fdsn;
mod field;
mod formula;
mod keyword;
mod merge;
mod read;
mod region;
mod repeats;
mod selection;
mod stored;
mod texts;
mod time;
mod time_text;
mod warning;
mod write;

pub use catalogue::Catalogue;
pub use conversion::MagnitudeConversion;
pub use error::Error;
pub use event::Event;
#[cfg(feature = "fdsn")]
pub use fdsn::{Fetch, Fetched, Service};
pub use field::Field;
pub use formula::spreadsheet_safe;
pub use merge::MergeWindows;
pub use read::{
    Assignment, Column, DepthUnit, Format, Input, Layout, Measurements, Mention, Reader, Reading, Role, Row,
    Source, Spelling, ZAxis,
};
pub use region::Region;
pub use seismetry_spatial::Epicentres;
pub use selection::{Selected, Selection};
pub use time::Time;
pub use time_text::DateOrder;
pub use warning::{Rejection, Warning};

// The crates whose types this one takes, so that it is the only dependency to declare.
pub use seismetry_numeric as numeric;
pub use seismetry_spatial as spatial;
