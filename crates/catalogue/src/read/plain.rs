//! A short cut through the commonest rows: decimal numbers, and a time in ISO 8601.
//!
//! It gives exactly what `values` does, or gives up and leaves the row to that.

use seismetry_spatial::{LatLon, Place};

use super::Role;
use super::numbers::{LARGEST_MAGNITUDE, plain_number};
use super::row::Row;
use super::schema::Schema;
use super::values::Values;
use crate::time_text::parse_iso;

/// The columns of a file that has one for each value, with nothing to convert.
pub(super) struct Plain<'a> {
    time: usize,
    latitude: usize,
    longitude: usize,
    depth: Option<usize>,
    magnitude: Option<usize>,
    scale: &'a str,
}

impl<'a> Plain<'a> {
    pub(super) fn of(schema: &'a Schema) -> Option<Self> {
        use Role::{Date, EastWest, LatitudeMinutes, LongitudeMinutes, Millisecond, NorthSouth, Year};
        let is_split = [Date, Year, Millisecond, LatitudeMinutes, LongitudeMinutes, NorthSouth, EastWest]
            .map(|role| schema.has(role));
        let is_converted =
            schema.reversed != [false; 2] || schema.is_west_positive || schema.time_style.zone_s != 0.0;
        if is_split.contains(&true) || is_converted || schema.scales.len() > 1 {
            return None;
        }
        Some(Self {
            time: schema.column(Role::Time)?,
            latitude: schema.column(Role::Latitude)?,
            longitude: schema.column(Role::Longitude)?,
            depth: schema.column(Role::Depth),
            magnitude: schema.column(Role::Magnitude),
            scale: schema.scales.first().map_or("", |scale| &scale.1),
        })
    }

    #[inline]
    pub(super) fn values(&self, row: &Row<'_>) -> Option<Values<'a>> {
        let number = |cell: &str| {
            plain_number(cell).or_else(|| fast_float2::parse(cell).ok().filter(|n: &f64| n.is_finite()))
        };
        let or_nan = |column: Option<usize>| match column.map_or("", |column| row.at(column)) {
            "" => Some(f64::NAN),
            cell => number(cell),
        };
        let place = LatLon::new(number(row.at(self.latitude))?, number(row.at(self.longitude))?).ok()?;
        let time = parse_iso(row.at(self.time))?;
        let magnitude =
            or_nan(self.magnitude).filter(|value| value.is_nan() || value.abs() <= LARGEST_MAGNITUDE)?;
        let scale = if magnitude.is_nan() { "" } else { self.scale };
        let depth = or_nan(self.depth)?;
        Some(Values { epicentre: Place::Geographic(place), time, depth, magnitude, scale })
    }
}

#[cfg(test)]
mod tests {
    use std::borrow::Cow;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::read::{Job, Reader};
    use crate::time_text::parse_time;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn numbers_are_those_of_the_standard_library(cell in "-?[0-9]{0,10}\\.?[0-9]{0,10}") {
            let standard = cell.parse::<f64>().ok().map(f64::to_bits);
            let is_short = cell.bytes().filter(u8::is_ascii_digit).count() < 15;
            let plain = plain_number(&cell).map(f64::to_bits);
            prop_assert!(plain == standard || plain.is_none() && !is_short);
        }

        #[test]
        fn times_are_those_of_the_careful_way(
            cell in "[0-9]{4}-(0[0-9]|1[0-3])-[0-3][0-9][T ][0-2][0-9]:[0-6][0-9]:[0-7][0-9](\\.[0-9]{0,6})?Z?"
        ) {
            prop_assert_eq!(parse_iso(&cell), parse_time(&cell, None).ok());
        }

        #[test]
        fn rows_are_those_of_the_careful_way(numbers in prop::array::uniform4("(-?[0-9]{1,2}(\\.[0-9]{1,4})?)?")) {
            let (reader, names) = (Reader::default(), ["lat", "lon", "depth", "ML", "time"]);
            let schema = Schema::fixed(&Job::new(&reader, "file"), &names)?;
            let cells = Vec::from_iter(numbers.into_iter().chain(["2019-07-06T03:19:53Z".into()]).map(Cow::Owned));
            let row = Row::new(&schema, &cells);
            let shown = |v: Values<'_>| format!("{:?}", (v.epicentre, v.time, v.depth, v.magnitude, v.scale));
            if let Some(plain) = Plain::of(&schema).and_then(|plain| plain.values(&row)) {
                prop_assert_eq!(Some(shown(plain)), row.values().ok().map(shown));
            }
        }
    }
}
