//! How one file is to be read.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{DepthUnit, Format, Role, quoted};

/// How one file is read: all that was decided before its first event. [`Reader::sniff`](super::Reader::sniff) gives it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layout {
    /// The format.
    pub format: Format,
    /// The encoding of a text that is not in UTF-8.
    pub encoding: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// What parts the cells of a table in text. A space stands for any number of blanks.
    pub separator: Option<char>,
    /// The line that names the columns, from 1.
    pub header_line: Option<usize>,
    /// Whether numbers have decimal commas.
    pub decimal_comma: bool,
    /// The seconds by which times are ahead of UTC, unless they carry an offset of their own.
    pub utc_offset_s: i32,
    /// The columns that are read. Of several magnitudes an event takes the first that it has, and of errors the greatest.
    pub columns: Vec<Assignment>,
}

/// A column, and what it is read as.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Assignment {
    /// What it holds.
    pub role: Role,
    /// Its position, from 1.
    pub number: usize,
    /// Its name.
    pub name: String,
    /// How its values are written.
    pub spelling: Spelling,
}

/// How the values of a column are written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Spelling {
    /// As its role says.
    Plain,
    /// Lengths.
    Length {
        /// Their unit.
        unit: DepthUnit,
        /// The mark between groups of three digits, where it could be taken for a decimal mark.
        thousands: Option<char>,
        /// Whether depths are written as heights.
        is_height: bool,
    },
    /// Errors in this unit: standard errors, or else limits at this level of confidence, in per cent.
    Error(DepthUnit, Option<u8>),
    /// Dates in this `strptime` format, each perhaps with a time of day.
    Date(String),
    /// Years with a fraction.
    DecimalYears,
    /// Years without their century.
    TwoDigitYears,
    /// A count of units since the start of a day. Beside a date, that is its midnight.
    Count {
        /// The length of the unit, in nanoseconds.
        unit_ns: u64,
        /// The day, counted from 1970-01-01.
        from_day: i32,
    },
    /// Times of day in digits alone, such as 1935, or with their seconds 193543.5.
    ClockDigits {
        /// Whether they have seconds.
        has_seconds: bool,
    },
    /// Times of day after a date that stands for none, such as 1899-12-30.
    AfterDummyDate,
    /// Degrees south or west, whatever their sign.
    SouthOrWest,
    /// Longitudes that count westwards.
    WestPositive,
    /// Both angles in one cell, of which this one has this position, from 0.
    InPair(usize),
    /// Magnitudes of this type.
    MagnitudeType(String),
}

impl Layout {
    /// The first column that has a role.
    pub fn column(&self, role: Role) -> Option<&Assignment> {
        self.columns.iter().find(|column| column.role == role)
    }
}

/// One line on the file as a whole. Each of its `columns` displays itself.
impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let facts = [
            Some(self.format.to_string()),
            self.sheet.as_ref().map(|sheet| format!("sheet {}", quoted(sheet))),
            self.encoding.clone(),
            self.separator.map(|mark| format!("cells parted by {mark:?}").replace("' '", "spaces")),
            self.header_line.map(|line| format!("header on line {line}")),
            self.decimal_comma.then(|| "decimal commas".to_owned()),
            (self.utc_offset_s != 0)
                .then(|| format!("times in UTC{:+}", f64::from(self.utc_offset_s) / 3600.0)),
        ];
        f.write_str(&Vec::from_iter(facts.into_iter().flatten()).join(", "))
    }
}

/// Which column it is, and how it is read.
impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "column {}, {}", self.number, quoted(&self.name))?;
        match &self.spelling {
            Spelling::Plain | Spelling::InPair(_) => Ok(()),
            Spelling::Length { unit, is_height: true, .. } => write!(f, ", as heights in {unit}"),
            Spelling::Length { unit, .. } | Spelling::Error(unit, None) => write!(f, ", in {unit}"),
            Spelling::Error(unit, Some(level)) => write!(f, ", in {unit} at {level}% confidence"),
            Spelling::Date(spelling) | Spelling::MagnitudeType(spelling) => {
                write!(f, ", as {}", spelling.escape_debug())
            }
            Spelling::AfterDummyDate => f.write_str(", without its date"),
            Spelling::DecimalYears => f.write_str(", as decimal years"),
            Spelling::TwoDigitYears => f.write_str(", without the century"),
            Spelling::Count { unit_ns, .. } => write!(f, ", counted in units of {} s", *unit_ns as f64 / 1e9),
            Spelling::ClockDigits { has_seconds } => {
                write!(f, ", as hhmm{}", if *has_seconds { "ss" } else { "" })
            }
            Spelling::SouthOrWest | Spelling::WestPositive => f.write_str(", counted south or west"),
        }
    }
}
