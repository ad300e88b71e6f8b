//! The choice between degrees and a flat map, and the map's unit.

use seismetry_numeric::{Message, message};

use super::{Schema, listed};
use crate::read::Role::{
    self, EastWest, Latitude, LatitudeMinutes, Longitude, LongitudeMinutes, NorthSouth, X, Y,
};
use crate::read::job::two_columns;
use crate::read::numbers::{number, pair};
use crate::read::sample::Sample;
use crate::read::spelling::key;
use crate::read::units::length_unit;
use crate::read::vocabulary::{PLACES, lists};
use crate::read::{DepthUnit, Job, names, quoted};

const ON_THE_GLOBE: [Role; 6] =
    [Latitude, Longitude, LatitudeMinutes, LongitudeMinutes, NorthSouth, EastWest];
/// Half the way round the Earth. Coordinates beyond it are not kilometres.
const FARTHEST_KM: f64 = 20_000.0;

impl Schema {
    pub(super) fn choose_coordinates(
        &mut self,
        job: &Job<'_>,
        sample: Option<&Sample>,
    ) -> Result<(), Message> {
        let wants_planar = job.reader.columns.contains_key(&X) || job.reader.columns.contains_key(&Y);
        if self.has(Latitude) && self.has(Longitude) && !wants_planar {
            self.clear(&[X, Y]);
            let says = |role, words: [&str; 3]| words.contains(&names::note(self.name(role)).as_str());
            self.reversed = [says(Latitude, ["s", "south", "degs"]), says(Longitude, ["w", "west", "degw"])];
            return Ok(());
        }
        if !self.has(X) && !wants_planar && sample.is_some_and(|sample| self.choose_pair(job, sample)) {
            return Ok(());
        }
        let lacking = match (self.has(Latitude), self.has(Longitude)) {
            (true, false) => "longitude",
            (false, true) => "latitude",
            _ => "latitude and longitude",
        };
        let lack = format!("found no {lacking} among the columns {}", listed(&self.names));
        let found_none =
            message!("{lack}; name them with ", (two_columns("latitude=NAME", "longitude=NAME")));
        let (Some(x), Some(y)) = (self.column(X), self.column(Y)) else {
            let planar = two_columns("x_km=NAME", "y_km=NAME");
            return Err(message!((found_none), ", or for a flat map with ", (planar)));
        };
        self.clear(&ON_THE_GLOBE);
        let [x_name, y_name] = [x, y].map(|column| quoted(&self.names[column]));
        let is_far = |column| {
            sample.is_some_and(|sample| sample.numbers(column).iter().any(|value| value.abs() > FARTHEST_KM))
        };
        let has_no_rows = sample.is_some_and(|sample| sample.rows.is_empty());
        let [x_unit, y_unit] = [x, y].map(|column| job.reader.map_unit.or(length_unit(&self.names[column])));
        self.map_units = match x_unit.or(y_unit) {
            Some(unit) => [unit, y_unit.unwrap_or(unit)],
            None if is_far(x) || is_far(y) => {
                let taken =
                    format!("{x_name} and {y_name} are too great for kilometres, and were read as metres");
                self.warnings.push(job.assumption(message!("{taken}; ", [map_unit], " settles it")));
                [DepthUnit::Metres; 2]
            }
            None if wants_planar || has_no_rows => [DepthUnit::Kilometres; 2],
            None => {
                let advice = format!(". If {x_name} and {y_name} lie on a flat map, give their unit with ");
                return Err(message!((found_none), (advice), [map_unit = "km"], " or ", [map_unit = "m"]));
            }
        };
        Ok(())
    }

    /// Takes a column that holds both angles, if there is one. People write the latitude first, and GIS the longitude.
    fn choose_pair(&mut self, job: &Job<'_>, sample: &Sample) -> bool {
        let holds_pairs = |&column: &usize| {
            let is_pair = |cell: &str| pair(cell).is_some() && number(cell).is_none();
            let has_values = sample.rows.is_empty() || sample.cells(column).next().is_some();
            lists(PLACES, &key(&self.names[column])) && has_values && sample.mostly(column, is_pair)
        };
        let Some(column) = (0..self.names.len()).find(holds_pairs) else { return false };
        let is_gis = |cell: &str| cell.starts_with(['P', 'p', '[']);
        let is_past_pole = |cell: &str| pair(cell).is_some_and(|[first, _]| first.abs() > 90.0);
        let is_longitude_first = key(&self.names[column]).starts_with("lon")
            || sample.cells(column).any(|cell| is_gis(cell) || is_past_pole(cell));
        let order = if is_longitude_first { "longitude and latitude" } else { "latitude and longitude" };
        self.warnings.push(job.assumption(format!("read {} as {order}", quoted(&self.names[column]))));
        self.clear(&ON_THE_GLOBE);
        self.columns[Latitude as usize] = Some(column);
        self.pair = Some(is_longitude_first);
        true
    }

    pub(super) fn keep_only_coordinates(&mut self) {
        let all = std::mem::take(&mut self.columns);
        for role in ON_THE_GLOBE.into_iter().chain([X, Y]) {
            self.columns[role as usize] = all[role as usize];
        }
    }
}
