//! From one row to the values of its event.

use seismetry_spatial::{LatLon, Place, Point};

use super::magnitude_order::is_saturated_beside;
use super::numbers::{
    LARGEST_MAGNITUDE, degrees, depth_number, is_magnitude_mark, is_missing, is_nines, large_number,
    magnitude_and_type, number, pair,
};
use super::origin_time::origin_time;
use super::row::{Row, RowFault, Typed};
use super::{DepthUnit, Role, quoted};
use crate::Time;

/// The roles of an angle's degrees, minutes and side, and the letters of its positive and negative sides.
type Angle = ([Role; 3], [char; 2]);
const LATITUDE: Angle = ([Role::Latitude, Role::LatitudeMinutes, Role::NorthSouth], ['N', 'S']);
const LONGITUDE: Angle = ([Role::Longitude, Role::LongitudeMinutes, Role::EastWest], ['E', 'W']);

/// An event's values. What it lacks is NaN or [`Time::MISSING`], and its depth is still in the file's unit.
pub(super) struct Values<'a> {
    pub(super) epicentre: Place,
    pub(super) time: Time,
    pub(super) depth: f64,
    pub(super) magnitude: f64,
    /// The kind of magnitude that the heading or the magnitude's own cell names.
    pub(super) scale: &'a str,
}

impl<'a> Row<'a> {
    /// Whether this could be an event, once the file has settled any doubt about its time.
    pub(super) fn is_event(&self) -> bool {
        !matches!(self.values(), Err(RowFault::Bad(_)))
    }

    #[inline]
    pub(super) fn values(&self) -> Result<Values<'a>, RowFault> {
        let epicentre = if self.schema.has(Role::X) { self.point()? } else { self.place()? };
        let depth = self.parsed(Role::Depth, |cell| depth_number(cell, self.decimal_mark()))?;
        let (magnitude, scale) =
            if self.schema.has(Role::Magnitude) { self.magnitude()? } else { self.best_magnitude()? };
        Ok(Values { epicentre, time: origin_time(self)?, depth: depth.unwrap_or(f64::NAN), magnitude, scale })
    }

    fn point(&self) -> Result<Place, RowFault> {
        // Only in a unit smaller than kilometres is 412,300 likelier to be grouped than to have a decimal comma.
        let length = |role, unit: DepthUnit| {
            let has_points = self.cell(Role::Depth).contains('.') || self.cell(Role::Magnitude).contains('.');
            let mark = (has_points && unit != DepthUnit::Kilometres).then_some('.');
            let value =
                self.parsed(role, |cell| large_number(cell, mark))?.ok_or_else(|| self.invalid(role))?;
            Some(unit.to_km(value)).filter(|km| km.is_finite()).ok_or_else(|| self.invalid(role))
        };
        let [x_unit, y_unit] = self.schema.map_units;
        Ok(Place::Planar(Point::new(length(Role::X, x_unit)?, length(Role::Y, y_unit)?)))
    }

    #[inline]
    fn place(&self) -> Result<Place, RowFault> {
        let (latitude, longitude) = if let Some(is_longitude_first) = self.schema.pair {
            let [first, second] =
                pair(self.cell(Role::Latitude)).ok_or_else(|| self.invalid(Role::Latitude))?;
            if is_longitude_first { (second, first) } else { (first, second) }
        } else {
            let [south, west] = self.schema.reversed;
            let (north, east) = (self.angle(LATITUDE, south)?, self.angle(LONGITUDE, west)?);
            (north, if self.schema.is_west_positive && !west { 0.0 - east } else { east })
        };
        let place = LatLon::new(latitude, longitude);
        place.map(Place::Geographic).map_err(|cause| RowFault::Bad(cause.to_string()))
    }

    #[inline]
    fn angle(&self, ([whole, minutes, side], letters): Angle, reversed: bool) -> Result<f64, RowFault> {
        let value = self.parsed(whole, |cell| degrees(cell, letters))?.ok_or_else(|| self.invalid(whole))?;
        let minutes = self.parsed(minutes, |cell| number(cell).filter(|m| (0.0..=60.0).contains(m)))?;
        let value = minutes.map_or(value, |minutes| with_minutes(value, minutes));
        let is_negative = self.cell(side).starts_with([letters[1], letters[1].to_ascii_lowercase()]);
        Ok(if reversed || is_negative { -value.abs() } else { value })
    }

    #[inline]
    fn magnitude(&self) -> Result<(f64, &'a str), RowFault> {
        let named = self.schema.scales.first().map_or("", |scale| &scale.1);
        let cell = self.cell(Role::Magnitude);
        match (self.typed(Role::Magnitude), magnitude_and_type(cell)) {
            (Typed::Number(value), _) if value.abs() <= LARGEST_MAGNITUDE || is_nines(value) => {
                Ok((value, named))
            }
            (Typed::None, Some((value, own))) => Ok((value, if own.is_empty() { named } else { own })),
            // The logarithm of no amplitude.
            (Typed::None, None) if is_missing(cell) || cell.eq_ignore_ascii_case("-inf") => {
                Ok((f64::NAN, ""))
            }
            _ => Err(self.invalid(Role::Magnitude)),
        }
    }

    /// The first magnitude that was measured, among columns for one kind each.
    fn best_magnitude(&self) -> Result<(f64, &'a str), RowFault> {
        let mut best: Option<(f64, &'a str)> = None;
        for (column, named) in &self.schema.scales {
            let cell = self.at(*column);
            match magnitude_and_type(cell) {
                // Among several columns, zero stands for "not measured".
                Some((value, own)) if value != 0.0 && !is_magnitude_mark(value) => {
                    let scale = if own.is_empty() { named.as_str() } else { own };
                    if best.is_none_or(|(_, first)| is_saturated_beside(first, scale, value)) {
                        best = Some((value, scale));
                    }
                }
                None if best.is_none() && !is_missing(cell) => {
                    let name = self.schema.names[*column].escape_debug();
                    return Err(RowFault::Bad(format!("{} is not a valid {name}", quoted(cell))));
                }
                _ => {}
            }
        }
        Ok(best.unwrap_or((f64::NAN, "")))
    }
}

/// Degrees and minutes as degrees. Seven decimals are a centimetre, and spare the output a tail of threes.
pub(super) fn with_minutes(degrees: f64, minutes: f64) -> f64 {
    ((degrees + (minutes / 60.0).copysign(degrees)) * 1e7).round() / 1e7
}
