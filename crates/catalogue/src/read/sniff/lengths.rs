//! The place, the depth and their errors: which columns, in what unit, and which way up.

use super::DepthUnit::{Kilometres, Metres};
use super::*;

/// No earthquake is known from above this, inside the highest volcanoes.
const HIGHEST_KM: f64 = 6.0;
/// Half the way round the Earth. Coordinates beyond it are not kilometres.
const FARTHEST_KM: f64 = 20_000.0;
/// Fewer events may have any shape, or lie above sea level, by chance.
const FEWEST_TO_TELL: usize = 10;
/// No zone of earthquakes is this much taller than it is wide.
const NEEDLE: f64 = 30.0;

impl Sniffer<'_> {
    pub(super) fn take_place(&mut self) -> Result<(), Message> {
        self.shape.layout.decimal_comma = self.has_decimal_mark(',');
        let wants_planar = self.asked(X).or(self.asked(Y)).is_some();
        // To name one angle's column for the other is to swap them.
        for (asked, other) in [(Latitude, Longitude), (Longitude, Latitude)] {
            let displaced = self.candidates(&[asked]).get(1).copied().filter(|_| self.best(other).is_none());
            displaced.filter(|_| self.asked(asked).is_some()).inspect(|it| it.give(other, Basis::Exact));
        }
        let place = self.columns.iter().find(|column| column.holds_places() && self.best(X).is_none());
        match (self.best(Latitude).zip(self.best(Longitude)), place) {
            (Some((latitude, longitude)), _) if !wants_planar => self.take_angles(latitude, longitude),
            (_, Some(place)) if !wants_planar => self.take_pair(place),
            _ => self.take_map(wants_planar)?,
        }
        Ok(())
    }

    fn take_angles(&mut self, latitude: &Evidence, longitude: &Evidence) {
        let has = |column: &Evidence, list| words(&column.name).iter().any(|word| lists(list, word));
        let says =
            |column, side, other| (has(column, side) && !has(column, other)).then_some(Spelling::SouthOrWest);
        let south = says(latitude, "s south sur sud sul degs", "n north norte nord m min");
        let west = says(longitude, "w west oeste ouest ovest degw", "e east este est");
        let eastwards = if self.job.reader.west_positive { Spelling::WestPositive } else { Spelling::Plain };
        self.take(Latitude, latitude, south.unwrap_or(Spelling::Plain));
        self.take(Longitude, longitude, west.unwrap_or(eastwards));
        // A column of N and S, or of E and W, needs no name if it is next to its angle. One alone is a guess.
        let sides = [(latitude, "N S n s"), (longitude, "E W e w")].map(|(angle, letters)| {
            let beside = [angle.index + 1, angle.index.wrapping_sub(1)].map(|at| self.columns.get(at));
            let is_free =
                |it: &&Evidence| it.role().is_none() && it.kind == Kind::Text && !self.shape.is_fixed;
            let has_letters = |it: &&Evidence| it.texts().all(|cell| lists(letters, cell));
            beside.into_iter().flatten().filter(is_free).find(has_letters)
        });
        let basis = if sides.iter().all(Option::is_some) { Basis::Loose } else { Basis::Guess };
        sides[0].inspect(|side| side.give(NorthSouth, basis));
        sides[1].inspect(|side| side.give(EastWest, basis));
        self.take_plain(&[LatitudeMinutes, LongitudeMinutes, NorthSouth, EastWest]);
    }

    /// Takes a column that holds both angles. People write the latitude first, and GIS the longitude.
    fn take_pair(&mut self, column: &Evidence) {
        let is_gis =
            |it: &str| it.starts_with(['P', 'p', '[']) || pair(it).is_some_and(|it| it[0].abs() > 90.0);
        let is_turned = key(&column.name).starts_with("lon") || column.texts().any(is_gis);
        let [first, second] = if is_turned { [Longitude, Latitude] } else { [Latitude, Longitude] };
        self.warn("assumed", format!("read {column} as {first} and {second}"));
        self.assign(first, column, Spelling::InPair(0));
        self.assign(second, column, Spelling::InPair(1));
    }

    fn take_map(&mut self, is_asked: bool) -> Result<(), Message> {
        let lacking = self.best(Latitude).map_or("latitude", |_| "longitude");
        let lack = format!("found no {lacking} among the columns {}", listed(&self.shape.names));
        let on_globe = (message!([column = "latitude=NAME"], " ", [column = "longitude=NAME"]), "");
        let Some((x, y)) = self.best(X).zip(self.best(Y)) else {
            let on_map = message!([column = "x_km=NAME"], " ", [column = "y_km=NAME"]);
            return Err(give(lack, [on_globe, (on_map, " for a flat map")]));
        };
        let is_far = [x, y].iter().flat_map(|it| self.lengths(it, None).0).any(|it| it.abs() > FARTHEST_KM);
        let [x_unit, y_unit] = [x, y].map(|column| self.job.reader.map_unit.or(length_unit(&column.name)));
        let usual = (is_asked || x.cells.is_empty()).then_some(Kilometres);
        let Some(unit) = x_unit.or(y_unit).or(is_far.then_some(Metres)).or(usual) else {
            let units = [(message!([map_unit = "km"]), ""), (message!([map_unit = "m"]), " for a flat map")];
            let lack = format!("{lack}, and {x} and {y} have no unit");
            return Err(give(lack, [on_globe].into_iter().chain(units)));
        };
        if is_far && x_unit.or(y_unit).is_none() {
            let taken = format!("{x} and {y} are too great for kilometres, and were read as metres");
            self.warn("assumed", message!("{taken}; ", [map_unit], " settles it"));
        }
        for (role, column, unit) in [(X, x, unit), (Y, y, y_unit.unwrap_or(unit))] {
            let thousands = self.lengths(column, Some(unit)).1;
            self.take(role, column, Spelling::Length { unit, thousands, is_height: false });
        }
        Ok(())
    }

    fn has_decimal_mark(&self, mark: char) -> bool {
        self.candidates(&[Latitude, Longitude, X, Y, Depth, Magnitude]).iter().any(|it| it.has_decimal(mark))
    }

    /// A column's lengths, and the mark that groups their digits: one that is no decimal mark there or in the table.
    fn lengths(&self, column: &Evidence, unit: Option<DepthUnit>) -> (Vec<f64>, Option<char>) {
        let groups = |mark| column.texts().any(|cell| cell.contains(mark)) && !column.has_decimal(mark);
        let marks = [(',', '.'), ('.', ',')].into_iter().filter(|_| unit != Some(Kilometres));
        let thousands = marks.filter(|it| groups(it.0) && self.has_decimal_mark(it.1)).map(|it| it.0).next();
        (sorted(column.texts().filter_map(|cell| length(cell, thousands))), thousands)
    }

    /// Takes the depth, and the errors, which are in its unit unless they name their own.
    pub(super) fn take_depth(&mut self) -> Result<(), Message> {
        let mut unit = self.map_unit().unwrap_or_default();
        if let Some(column) = self.best(Depth) {
            let stated = self.job.reader.depth_unit.or(length_unit(&column.name));
            let (depths, thousands) = self.lengths(column, stated);
            unit = self.depth_unit(stated, &depths)?;
            let is_height =
                self.are_heights(column, &Vec::from_iter(depths.iter().map(|&it| unit.to_km(it))))?;
            self.take(Depth, column, Spelling::Length { unit, thousands, is_height });
        }
        // What our writers carried along is in kilometres, whatever QuakeML's depths are in.
        let unit = if self.shape.own_columns.is_some() { Kilometres } else { unit };
        // Beside hypoDD's EX and EY, its EZ is in metres without saying so.
        let has_axes = self.columns.iter().any(|column| key(&column.name) == "ex");
        for role in [HorizontalError, DepthError] {
            let mut columns = self.candidates(&[role]);
            columns.retain(|it| !(has_axes && key(&it.name) == "ez") || it.basis() == Basis::Asked);
            columns.sort_by_key(|it| it.basis() != Basis::Asked && !RESERVED.contains(&&*it.name));
            // The errors along two axes serve together.
            columns.truncate(1 + usize::from(columns.first().is_some_and(|it| is_axis_error(&it.name))));
            for column in columns {
                let level = words(&column.name).iter().find_map(|word| word.parse().ok());
                self.assign(role, column, Spelling::Error(length_unit(&column.name).unwrap_or(unit), level));
            }
        }
        Ok(())
    }

    fn map_unit(&self) -> Option<DepthUnit> {
        let Spelling::Length { unit, .. } = self.shape.layout.column(X)?.spelling else { return None };
        Some(unit)
    }

    fn depth_unit(&mut self, stated: Option<DepthUnit>, depths: &[f64]) -> Result<DepthUnit, Message> {
        let beyond = |km: f64| depths.iter().filter(|depth| depth.abs() > km).count();
        let (all, too_deep) = (beyond(0.0), beyond(DEEPEST_KM));
        // Files do say km over metres, but only an impossible depth outweighs the label.
        let is_false = self.job.reader.depth_unit.is_none() && beyond(seismetry_spatial::EARTH_RADIUS_KM) > 0;
        // Nobody maps in metres what lies more than 50 km down, or in millimetres what lies deeper than those.
        let is_fine =
            |unit: &DepthUnit| unit.is_of_laboratory() || unit.to_km(1.0) < 1.0 && 2 * beyond(50.0) > all;
        if let Some(unit) = stated.filter(|&unit| unit != Kilometres || !is_false) {
            return Ok(unit);
        } else if let Some(unit) = self.map_unit().filter(is_fine) {
            let taken = message!("read the depths in {unit}, as the map is; ", [depth_unit], " settles it");
            self.warn("assumed", taken);
            return Ok(unit);
        } else if 2 * too_deep > all {
            let taken = "the depths are too great for kilometres, and were read as metres; ";
            self.warn("depths_in_metres", message!((taken), [depth_unit], " settles it"));
            return Ok(Metres);
        }
        let doubt = match self.height_and_width(depths) {
            _ if too_deep > 1 && 20 * too_deep > all => format!("many depths are beyond {DEEPEST_KM}"),
            Some((height, km)) if height > NEEDLE * km.max(1.0) && km > 0.0 && !self.shape.is_fixed => {
                format!("the depths spread over {height:.0} under an area about {km:.1} km wide")
            }
            _ => return Ok(Kilometres),
        };
        let units = [(message!([depth_unit = "m"]), ""), (message!([depth_unit = "km"]), "")];
        Err(give(format!("{doubt}, so they may be metres or kilometres"), units))
    }

    /// The spread of the depths, and that of the epicentres in kilometres, less a tenth at each end.
    fn height_and_width(&self, depths: &[f64]) -> Option<(f64, f64)> {
        let spread = |values: &[f64]| Some(values.get(values.len() * 9 / 10)? - values[values.len() / 10]);
        let across = |angle, axis| spread(&self.taken(angle).or(self.taken(axis))?.numbers);
        let width = across(Latitude, Y)?.max(across(Longitude, X)?);
        let width_km = self.map_unit().map_or(111.0 * width, |unit| unit.to_km(width));
        Some((spread(depths)?, width_km)).filter(|_| depths.len() >= FEWEST_TO_TELL)
    }

    fn are_heights(&mut self, column: &Evidence, depths_km: &[f64]) -> Result<bool, Message> {
        let count = |test: fn(&&f64) -> bool| depths_km.iter().filter(test).count();
        let (negative, positive) = (count(|km| **km < 0.0), count(|km| **km > 0.0));
        // GeoJSON's standard has heights there, and the USGS has depths.
        let is_aloft =
            column.name == THIRD_COORDINATE || negative > 1 && 10 * count(|km| **km < -HIGHEST_KM) > negative;
        let is_z =
            words(&column.name).first().is_some_and(|word| word == "z") && column.basis() != Basis::Asked;
        let is_on_map = self.map_unit().is_some_and(|unit| !unit.is_of_laboratory()) && !depths_km.is_empty();
        let doubt = match self.job.reader.z_axis {
            Some(axis) => return Ok(axis == ZAxis::Up),
            None if is_height(&column.name) || self.shape.is_fixed => return Ok(is_height(&column.name)),
            None if is_aloft && negative > positive => {
                let taken = format!("the depths under {column} are negative, so they were read as heights");
                self.warn("assumed", message!("{taken}; ", [z_axis = "down"], " reads them as they stand"));
                return Ok(true);
            }
            None if is_z && is_on_map => "may point up or down beside a flat map",
            None if negative >= FEWEST_TO_TELL.max(9 * positive) => {
                "is negative: heights, or events above sea level"
            }
            None => return Ok(false),
        };
        let ways =
            [(message!([z_axis = "up"]), " for heights"), (message!([z_axis = "down"]), " for depths")];
        Err(give(format!("{column} {doubt}"), ways))
    }
}

impl Evidence {
    fn holds_places(&self) -> bool {
        let has_values = self.cells.is_empty() || self.kind == Kind::Text;
        lists(PLACES, &key(&self.name)) && has_values && self.mostly(|cell| pair(cell).is_some())
    }

    /// Whether it has a number in which `mark` can only be the decimal mark.
    fn has_decimal(&self, mark: char) -> bool {
        let is_small = matches!(self.role(), Some(Latitude | Longitude | Magnitude));
        let is_last = |cell: &&str| cell.rfind(['.', ',']).is_some_and(|last| cell[last..].starts_with(mark));
        self.texts()
            .filter(is_last)
            .any(|cell| (is_small || !is_grouped(cell, mark)) && number(cell).is_some())
    }
}
