//! Putting magnitudes of several types on one scale.

use std::collections::{BTreeMap, BTreeSet};
use std::str::FromStr;

use seismetry_numeric::{counted, message, parse_numbers};
use serde::{Deserialize, Serialize};

use crate::read::{LARGEST_MAGNITUDE, listed};
use crate::{Catalogue, Error, Event, Field, Selected, Warning};

/// Turns each magnitude M of one type into `slope` · M + `intercept`.
///
/// ```
/// use seismetry_catalogue::Catalogue;
/// use seismetry_catalogue::spatial::Point;
///
/// let mixed = Catalogue::planar(vec![Point::new(0.0, 0.0); 2])
///     .with_magnitudes(vec![4.0, 5.0])?
///     .with_magnitude_types(["mb", "Mw"])?;
/// let converted = mixed.with_converted_magnitudes(&["mb=0.85,1.03".parse()?])?.catalogue;
/// assert_eq!(converted.magnitudes()?, [4.43, 5.0]);
/// # Ok::<(), seismetry_catalogue::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "(String, String)", try_from = "(String, String)")]
pub struct MagnitudeConversion {
    from: String,
    slope: f64,
    intercept: f64,
}

/// The type that stands for every event that no other conversion takes.
const ALL: &str = "all";
const ORIGINAL_MAG: &str = "original_mag";
const ORIGINAL_TYPE: &str = "original_mag_type";

impl MagnitudeConversion {
    /// The conversion of the type `from`, or with `all` of every event that no other conversion takes.
    ///
    /// `ML`, `ml` and `l` are one type. Only `mB`, the broadband magnitude, is kept apart from `mb` by its case.
    ///
    /// # Errors
    ///
    /// The type is blank, the slope is not from 0.1 to 10, or the intercept is not from -20 to 20.
    pub fn new(from: &str, slope: f64, intercept: f64) -> Result<Self, Error> {
        if from.trim().is_empty() {
            return Err(Error::invalid(from, "a magnitude type, such as ML, or all"));
        } else if !(0.1..=10.0).contains(&slope) {
            return Err(Error::invalid(format!("{slope:?}"), "a slope from 0.1 to 10"));
        } else if !(-20.0..=20.0).contains(&intercept) {
            return Err(Error::invalid(format!("{intercept:?}"), "an intercept from -20 to 20"));
        }
        Ok(Self { from: from.trim().to_owned(), slope, intercept })
    }

    /// The magnitude that this conversion turns into `converted`.
    pub fn original(&self, converted: f64) -> f64 {
        (converted - self.intercept) / self.slope
    }

    /// Nine decimals leave out only the noise of the arithmetic, which a file would show.
    fn apply(&self, mag: f64) -> Result<f64, Error> {
        let converted = ((self.slope * mag + self.intercept) * 1e9).round() / 1e9;
        if converted.abs() > LARGEST_MAGNITUDE {
            let formula = format!("{}={},{}", self.from, self.slope, self.intercept);
            let expected = format!("a conversion of magnitudes: it turns {mag} into {converted}");
            return Err(Error::invalid(formula, expected));
        }
        Ok(converted)
    }
}

/// From `FROM=SLOPE,INTERCEPT`.
impl FromStr for MagnitudeConversion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let wrong = || Error::invalid(text, "FROM=SLOPE,INTERCEPT, as in ML=0.85,0.15");
        let (from, numbers) = text.rsplit_once('=').ok_or_else(wrong)?;
        let [slope, intercept] = parse_numbers::<2>(numbers).map_err(|_| wrong())?;
        Self::new(from, slope, intercept)
    }
}

impl TryFrom<(String, String)> for MagnitudeConversion {
    type Error = Error;

    fn try_from((from, numbers): (String, String)) -> Result<Self, Error> {
        format!("{from}={numbers}").parse()
    }
}

impl From<MagnitudeConversion> for (String, String) {
    fn from(MagnitudeConversion { from, slope, intercept }: MagnitudeConversion) -> Self {
        (from, format!("{slope},{intercept}"))
    }
}

impl Catalogue {
    /// The same events with their magnitudes converted, each at most once.
    ///
    /// The columns `original_mag` and `original_mag_type` keep what was there. A converted magnitude has no type, as
    /// it is no longer on its old scale. A conversion that takes no event gets a warning, and so does `all` if it
    /// takes several types.
    ///
    /// # Errors
    ///
    /// Two conversions are of one type, a result is beyond ±12, or there are events and none has a magnitude.
    pub fn with_converted_magnitudes(&self, conversions: &[MagnitudeConversion]) -> Result<Selected, Error> {
        let mut by_scale = BTreeMap::new();
        for (index, conversion) in conversions.iter().enumerate() {
            if by_scale.insert(scale(&conversion.from), index).is_some() {
                let expected = "a type of its own: two conversions name it, and each type can have only one";
                return Err(Error::invalid(&conversion.from, expected));
            }
        }
        if !self.is_empty() && !self.has(Field::Magnitude) {
            return Err(Error::Absent(Field::Magnitude));
        }

        let mut by_spelling = BTreeMap::new();
        let taken_by = Vec::from_iter(self.events().map(|event| {
            let spelling = event.magnitude_type().unwrap_or_default();
            let look_up = || by_scale.get(&scale(spelling)).or(by_scale.get(ALL)).copied();
            event.magnitude().and(*by_spelling.entry(spelling).or_insert_with(look_up))
        }));
        let events = || self.events().zip(&taken_by);

        let mags = events().map(|(event, taken_by)| {
            let mag = event.magnitude().unwrap_or(f64::NAN);
            taken_by.map_or(Ok(mag), |index| conversions[index].apply(mag))
        });
        let types = events().map(|(event, taken_by)| {
            event.magnitude_type().filter(|_| taken_by.is_none()).unwrap_or_default()
        });
        // After an earlier conversion, the columns already hold what was first listed.
        let first = |event: Event<'_>, column: &str, now: Option<String>| match event.column(ORIGINAL_MAG) {
            Some(_) => event.column(column).unwrap_or_default().to_owned(),
            None => now.unwrap_or_default(),
        };
        let first_mags =
            self.events().map(|it| first(it, ORIGINAL_MAG, it.magnitude().map(|m| m.to_string())));
        let first_types =
            self.events().map(|it| first(it, ORIGINAL_TYPE, it.magnitude_type().map(Into::into)));
        let catalogue =
            (self.clone().with_magnitudes(mags.collect::<Result<_, _>>()?)?.with_magnitude_types(types)?)
                .with_column(ORIGINAL_MAG, first_mags)?
                .with_column(ORIGINAL_TYPE, first_types)?;

        let used = BTreeSet::from_iter(taken_by.iter().flatten());
        let present = Vec::from_iter(by_spelling.into_keys().filter(|spelling| !spelling.is_empty()));
        let left_to_all = present.iter().map(|&spelling| (scale(spelling), spelling));
        let left_to_all = BTreeMap::from_iter(left_to_all.filter(|(scale, _)| !by_scale.contains_key(scale)));
        let mixed = (by_scale.contains_key(ALL) && left_to_all.len() > 1).then(|| {
            let types = listed(left_to_all.into_values());
            let message =
                message!([convert_mag], " has one formula for {types}, whose scales may still differ");
            Warning::new("mixed_types_converted", message)
        });
        let advice = match present.len() {
            0 => "the catalogue names no types, so convert the type all".to_owned(),
            count => format!("the catalogue has {}: {}", counted(count, "type", "types"), listed(present)),
        };
        let unused = (0..conversions.len()).filter(|index| !used.contains(index) && !self.is_empty());
        let warnings = unused.map(|index| {
            let from = &conversions[index].from;
            let message = message!([convert_mag], " found no magnitude of the type {from:?}; {advice}");
            Warning::new("no_such_magnitude_type", message)
        });
        Ok(Selected { catalogue, warnings: warnings.chain(mixed).collect() })
    }
}

/// What the spellings of one type have in common. Some networks write only the letter after the M.
fn scale(spelling: &str) -> String {
    if spelling == "mB" {
        return spelling.to_owned();
    }
    let lower = spelling.to_lowercase();
    lower.strip_prefix('m').filter(|rest| !rest.is_empty()).unwrap_or(&lower).to_owned()
}
