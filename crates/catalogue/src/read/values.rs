//! From one row to the values of its event, as a layout says.

use std::borrow::Cow;

use seismetry_spatial::{LatLon, Place, Point};

use super::cell::{BLANK, Cell};
use super::magnitude_order::is_saturated_beside;
use super::numbers::*;
use super::sniff::{THIRD_COORDINATE, standard_errors, unnamed};
use super::text::Shape;
use super::{Assignment, DepthUnit, Role, Spelling, quoted};
use crate::catalogue::{Catalogue, RESERVED};

/// A layout, set out for reading many rows.
pub(crate) struct Follower<'a> {
    pub(super) shape: &'a Shape,
    /// For each role, the positions of its columns from 0, and their spellings.
    by_role: [Vec<(usize, &'a Spelling)>; super::role::ROLES],
    /// The columns that are kept as text, from 0, with the names they are kept under.
    pub(super) others: Vec<(usize, String)>,
    /// A row must have so many cells. Spreadsheets drop the empty ones after them.
    pub(super) fewest_cells: usize,
    /// Whether one column holds the whole time, in UTC.
    pub(super) has_time_alone: bool,
}

pub(super) struct Row<'a> {
    pub(super) follower: &'a Follower<'a>,
    pub(super) cells: &'a [Cell<'a>],
}

/// A value, or `None` if its cell is blank or marked as missing, or else why the row is rejected.
pub(super) type Found<T> = Result<Option<T>, String>;

impl<'a> Follower<'a> {
    pub(super) fn new(shape: &'a Shape) -> Self {
        let (columns, mut others) = (&shape.layout.columns, Vec::<(usize, String)>::new());
        let mut by_role = std::array::from_fn(|_| Vec::new());
        columns.iter().for_each(|it| by_role[it.role as usize].push((it.number - 1, &it.spelling)));
        // A column stays as it is too, if its field may say something else.
        let is_whole = |it: &&Assignment| match it.role > Role::EventType {
            true => RESERVED.contains(&&*it.name),
            false => by_role[it.role as usize].len() == 1,
        };
        for (index, name) in shape.names.iter().enumerate().filter(|(_, name)| *name != THIRD_COORDINATE) {
            let mut name = if name.is_empty() { unnamed(index) } else { Catalogue::other_name(name) };
            while others.iter().any(|other| other.1 == name) {
                name = format!("{name}_{}", index + 1);
            }
            let is_read = columns.iter().filter(is_whole).any(|column| column.number == index + 1);
            others.extend((!is_read).then_some((index, name)));
        }
        let needed =
            columns.iter().filter(|column| column.role <= Role::EventType).map(|column| column.number);
        let has_parts = columns.iter().any(|it| (Role::Date..=Role::Millisecond).contains(&it.role));
        let has_time_alone = !has_parts && shape.layout.utc_offset_s == 0;
        Self { shape, fewest_cells: needed.max().unwrap_or(0), has_time_alone, by_role, others }
    }

    #[inline(always)]
    pub(super) fn has(&self, role: Role) -> bool {
        !self.by_role[role as usize].is_empty()
    }
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub(super) fn at(&self, index: usize) -> &'a Cell<'a> {
        self.cells.get(index).unwrap_or(&BLANK)
    }

    /// The cells with a role, and how each is spelt.
    #[inline(always)]
    fn all(&self, role: Role) -> impl ExactSizeIterator<Item = (&'a Cell<'a>, &'a Spelling)> {
        self.follower.by_role[role as usize].iter().map(|&(index, spelling)| (self.at(index), spelling))
    }

    /// The first of those. It is blank if no column has the role.
    #[inline(always)]
    pub(super) fn cell(&self, role: Role) -> (&'a Cell<'a>, &'a Spelling) {
        self.all(role).next().unwrap_or((&BLANK, &Spelling::Plain))
    }

    /// The text of a role's cell, or nothing if that is a mark such as `NA`.
    #[inline(always)]
    pub(super) fn label(&self, role: Role) -> Cow<'a, str> {
        let (cell, _) = self.cell(role);
        if cell.is_missing() { Cow::Borrowed("") } else { cell.text() }
    }

    /// The number in a role's cell, or what `parse` makes of its text.
    #[inline(always)]
    pub(super) fn parsed(&self, role: Role, parse: impl FnOnce(&str) -> Option<f64>) -> Found<f64> {
        let Some((cell, _)) = self.all(role).next() else { return Ok(None) };
        self.found(role, cell.parsed(parse))
    }

    #[inline(always)]
    pub(super) fn found<T>(&self, role: Role, value: Option<T>) -> Found<T> {
        if value.is_some() || self.cell(role).0.is_missing() { Ok(value) } else { Err(self.invalid(role)) }
    }

    #[cold]
    pub(super) fn invalid(&self, role: Role) -> String {
        let text = self.cell(role).0.text();
        if text.is_empty() {
            format!("there is no {role}")
        } else {
            format!("{} is not a valid {role}", quoted(&text))
        }
    }

    /// The greatest of the errors with this role, as one standard error. Zero and below stand for none.
    #[inline(always)]
    pub(super) fn error_km(&self, role: Role) -> Option<f64> {
        let km = |(cell, spelling): (&Cell<'_>, &Spelling)| {
            let (&Spelling::Error(unit, level), error) =
                (spelling, cell.parsed(|it| number(it).or_else(|| length(it, None)))?)
            else {
                return None;
            };
            let is_mark = error <= 0.0 || error > 99.0 && is_nines(error) && unit == DepthUnit::Kilometres;
            (!is_mark).then(|| standard_errors(unit.to_km(error), level, role == Role::HorizontalError))
        };
        self.all(role).filter_map(km).filter(|km| km.is_normal()).reduce(f64::max)
    }

    #[inline(always)]
    pub(super) fn epicentre(&self) -> Result<Place, String> {
        if self.follower.has(Role::X) {
            let km = |role| self.length_km(role)?.ok_or_else(|| self.invalid(role));
            return Ok(Place::Planar(Point::new(km(Role::X)?, km(Role::Y)?)));
        }
        let latitude = self.angle([Role::Latitude, Role::LatitudeMinutes, Role::NorthSouth], ['N', 'S'])?;
        let longitude = self.angle([Role::Longitude, Role::LongitudeMinutes, Role::EastWest], ['E', 'W'])?;
        LatLon::new(latitude, longitude).map(Place::Geographic).map_err(|cause| cause.to_string())
    }

    /// `letters` are those of the angle's positive and negative sides.
    #[inline(always)]
    fn angle(&self, [whole, minutes, side]: [Role; 3], letters: [char; 2]) -> Result<f64, String> {
        let spelling = self.cell(whole).1;
        if let (Spelling::Plain, Some(value)) = (spelling, self.cell(whole).0.number())
            && !(self.follower.has(minutes) || self.follower.has(side))
        {
            return Ok(value);
        }
        let parse = |it: &str| {
            if let Spelling::InPair(at) = spelling { Some(pair(it)?[*at]) } else { degrees(it, letters) }
        };
        let mut value = self.parsed(whole, parse)?.ok_or_else(|| self.invalid(whole))?;
        if let Some(found) = self.parsed(minutes, number)? {
            (0.0..=60.0).contains(&found).then_some(()).ok_or_else(|| self.invalid(minutes))?;
            // Seven decimals are a centimetre, and spare the output a tail of threes.
            value = ((value + (found / 60.0).copysign(value)) * 1e7).round() / 1e7;
        }
        let is_negative = self.label(side).starts_with([letters[1], letters[1].to_ascii_lowercase()]);
        let value =
            if is_negative || matches!(spelling, Spelling::SouthOrWest) { 0.0 - value.abs() } else { value };
        Ok(if matches!(spelling, Spelling::WestPositive) { 0.0 - value } else { value })
    }

    /// A length. A depth that a number such as -999 marks as missing is NaN.
    #[inline(always)]
    pub(super) fn length_km(&self, role: Role) -> Found<f64> {
        let &Spelling::Length { unit, thousands, is_height } = self.cell(role).1 else { return Ok(None) };
        let plain = if thousands.is_none() { self.cell(role).0.number() } else { None };
        let found = if plain.is_some() { plain } else { self.parsed(role, |cell| length(cell, thousands))? };
        let Some(value) = found else { return Ok(None) };
        // 999 m and -99 m are ordinary depths, and -999 m is an ordinary height.
        let is_odd = unit == DepthUnit::Kilometres && !(-99.0 < value && value < 999.0) || value <= -999.0;
        let is_mark = is_odd && role == Role::Depth && is_nines(value) && !(is_height && value >= -999.0);
        let km = Some(unit.to_km(if is_height { 0.0 - value } else { value })).filter(|km| km.is_finite());
        self.found(role, if is_mark { Some(f64::NAN) } else { km })
    }

    /// The first magnitude that was measured, and the type that its heading or its own cell names.
    #[inline(always)]
    pub(super) fn magnitude(&self) -> Found<(f64, &'a str)> {
        let (mut best, is_alone) = (None::<(f64, &'a str)>, self.all(Role::Magnitude).len() == 1);
        for (cell, spelling) in self.all(Role::Magnitude) {
            let named = if let Spelling::MagnitudeType(named) = spelling { &**named } else { "" };
            let typed = || cell.number().filter(|&value| could_be_magnitude(value)).map(|value| (value, ""));
            match if let Cell::Text(text) = cell { magnitude_and_type(text) } else { typed() } {
                // Among several columns, zero stands for "not measured".
                Some((value, _)) if !is_alone && (value == 0.0 || is_magnitude_mark(value)) => {}
                Some((value, own)) => {
                    let scale = if own.is_empty() { named } else { own };
                    best =
                        best.filter(|it| !is_saturated_beside(it.1, scale, value)).or(Some((value, scale)));
                }
                // Minus infinity is the logarithm of no amplitude.
                None if best.is_some() || cell.is_missing() || cell.text().eq_ignore_ascii_case("-inf") => {}
                None => return Err(format!("{} is not a valid magnitude", quoted(&cell.text()))),
            }
        }
        Ok(best)
    }
}
