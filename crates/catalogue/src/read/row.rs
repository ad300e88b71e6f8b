//! One row of a file, and the values in its cells.

use std::borrow::Cow;

use super::numbers::{is_missing, number};
use super::schema::Schema;
use super::{Role, quoted};
use crate::{DateOrder, Time};

/// One row, and how to read it.
pub(super) struct Row<'a> {
    pub(super) schema: &'a Schema,
    pub(super) cells: &'a [Cow<'a, str>],
    /// For each column, a value that never was text, and stands in for a blank cell. Empty for a text file.
    pub(super) typed: &'a [Typed],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Typed {
    None,
    Number(f64),
    /// A time in the file's zone.
    Time(Time),
    /// A time that is known to be in UTC.
    Instant(Time),
}

#[derive(Debug)]
pub(super) enum RowFault {
    Bad(String),
    Doubt(Doubt),
}

/// What one row's time leaves open.
#[derive(Debug)]
pub(super) enum Doubt {
    Order(Option<DateOrder>, String),
    Number(f64),
    Clock(f64),
    ShortYear,
    /// The column of the time holds the date too.
    WholeTime,
}

impl<'a> Row<'a> {
    #[inline]
    pub(super) fn new(schema: &'a Schema, cells: &'a [Cow<'a, str>]) -> Self {
        Self { schema, cells, typed: &[] }
    }

    #[inline]
    pub(super) fn at(&self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    #[inline]
    pub(super) fn cell(&self, role: Role) -> &'a str {
        self.schema.column(role).map_or("", |column| self.at(column))
    }

    #[inline]
    pub(super) fn typed(&self, role: Role) -> Typed {
        self.schema.column(role).and_then(|column| self.typed.get(column).copied()).unwrap_or(Typed::None)
    }

    #[inline]
    pub(super) fn number(&self, role: Role) -> Result<Option<f64>, RowFault> {
        self.parsed(role, number)
    }

    /// The number in a role's cell, or `None` if the cell is blank or marked as missing.
    #[inline]
    pub(super) fn parsed(
        &self,
        role: Role,
        parse: impl FnOnce(&str) -> Option<f64>,
    ) -> Result<Option<f64>, RowFault> {
        match self.cell(role) {
            "" => Ok(if let Typed::Number(value) = self.typed(role) { Some(value) } else { None }),
            cell => match parse(cell) {
                None if !is_missing(cell) => Err(self.invalid(role)),
                value => Ok(value),
            },
        }
    }

    #[cold]
    pub(super) fn invalid(&self, role: Role) -> RowFault {
        let meaning = if role == Role::Magnitude { "magnitude".to_owned() } else { role.to_string() };
        RowFault::Bad(match (self.typed(role), self.cell(role)) {
            (Typed::Number(value), _) => format!("{value:?} is not a valid {meaning}"),
            (Typed::Time(time) | Typed::Instant(time), _) => format!("{time} is not a valid {meaning}"),
            (Typed::None, "") => format!("there is no {meaning}"),
            (Typed::None, cell) => format!("{} is not a valid {meaning}", quoted(cell)),
        })
    }

    /// The decimal mark that the epicentre is written with, if it has one.
    #[inline]
    pub(super) fn decimal_mark(&self) -> Option<char> {
        let roles =
            if self.schema.has(Role::X) { [Role::X, Role::Y] } else { [Role::Latitude, Role::Longitude] };
        let mark = |role| self.cell(role).bytes().rfind(|byte| matches!(byte, b'.' | b','));
        roles.into_iter().find_map(mark).filter(|_| self.schema.pair.is_none()).map(char::from)
    }
}
