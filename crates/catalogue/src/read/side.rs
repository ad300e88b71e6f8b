//! Tables beside the catalogue: focal mechanisms, periods of completeness, values at places and corners of regions.
//!
//! They are read as a catalogue's table is, but a row that cannot be read stops the reading.

use seismetry_numeric::message;
use seismetry_spatial::{LatLon, Place};

use super::cell::{BLANK, Cell};
use super::job::{Wanted, listed};
use super::sniff::{self, find_column, is_impostor, known_role};
use super::table::{Line, Table};
use super::values::{self, Follower};
use super::{Content, Job, Reader, Role, Source, key, numbers, quoted};
use crate::{Error, Time, Warning};

/// The wanted cells of one row, each after the name of its column, for [`Source::read_rows`].
#[derive(Debug)]
pub struct Row<'a>(Vec<(&'a str, &'a Cell<'a>)>);

impl Row<'_> {
    /// The text in one of the wanted columns.
    pub fn text(&self, column: usize) -> String {
        self.0[column].1.text().into_owned()
    }

    /// The number in one of the wanted columns, or `None` for a blank or a mark such as `NaN`. Anything else is an error.
    pub fn number(&self, column: usize) -> Result<Option<f64>, String> {
        let (name, cell) = self.0[column];
        let fault = || format!("the {name} {} is not a number", quoted(&cell.text()));
        cell.number().map(Some).or(cell.is_missing().then_some(None)).ok_or_else(fault)
    }
}

impl Source {
    /// Gives `take` each row of a table, in any form that a catalogue's table can have.
    ///
    /// Each wanted column has a list of names, in lower case without punctuation, of which the first is the usual one.
    ///
    /// # Errors
    ///
    /// The table holds over `most_mib` MiB, lacks a column, or has a row that cannot be read or that `take` refuses.
    pub fn read_rows<F>(&self, names: &[&[&str]], most_mib: u64, mut take: F) -> Result<(), Error>
    where
        F: FnMut(&Row<'_>) -> Result<(), String>,
    {
        let reader = Reader::default();
        let job = Job { wanted: Wanted::Columns(names), most_mib, ..Job::new(&reader, self.name()) };
        job.with_content(self.open(&job)?, |table| {
            let (header, line) = (&table.shape.names, table.shape.layout.header_line);
            let find = |aliases: &&[&str]| {
                let found =
                    aliases.iter().find_map(|alias| header.iter().position(|name| key(name) == *alias));
                let lack = || format!("there is no column {} among {}", aliases[0], listed(header));
                found.ok_or_else(|| job.fault(line, lack()))
            };
            let columns = names.iter().map(find).collect::<Result<Vec<_>, _>>()?;
            job.visit_strictly(&table, |cells| {
                let cells =
                    names.iter().zip(&columns).map(|(name, &at)| (name[0], cells.get(at).unwrap_or(&BLANK)));
                take(&Row(cells.collect()))
            })
        })
    }
}

/// What a row of [`Source::read_about_events`] says of which event it is about.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mention {
    /// The event's id. It is empty if the row gives none.
    pub id: String,
    /// Its time.
    pub time: Option<Time>,
    /// Its epicentre.
    pub place: Option<LatLon>,
    /// Its magnitude.
    pub magnitude: Option<f64>,
}

impl Source {
    /// Gives `take` each row of a table about events, such as their mechanisms, in any format that a catalogue can have.
    ///
    /// The header is the line in which a name has one of the `words` in it. `choose` gets its names, in lower case
    /// without punctuation, and gives the positions of the wanted columns. What the reading assumed is returned.
    ///
    /// # Errors
    ///
    /// As for [`read_rows`](Self::read_rows), or `choose` refuses the names, or there are neither ids nor times.
    pub fn read_about_events(
        &self,
        words: &[&str],
        most_mib: u64,
        choose: impl FnOnce(&[String]) -> Result<Vec<Option<usize>>, String>,
        mut take: impl FnMut(Mention, &Row<'_>) -> Result<(), String>,
    ) -> Result<Vec<Warning>, Error> {
        let reader = Reader::default();
        let job = Job { wanted: Wanted::About(words), most_mib, ..Job::new(&reader, self.name()) };
        job.with_content(self.open(&job)?, |mut table| {
            let lack = |table: &Table<'_>, what: &str| {
                job.fault(
                    table.shape.layout.header_line,
                    format!("{what} among {}", listed(&table.shape.names)),
                )
            };
            let keys = Vec::from_iter(table.shape.names.iter().map(|name| key(name)));
            let columns = choose(&keys).map_err(|what| lack(&table, &what))?;
            sniff::layout(&job, &mut table)?;
            let (follower, names) = (&Follower::new(&table.shape), &table.shape.names);
            if ![Role::Id, Role::Time, Role::Date, Role::Year].into_iter().any(|role| follower.has(role)) {
                return Err(lack(&table, "there is no column of ids or of times"));
            }
            job.visit_strictly(&table, |cells| {
                let row = values::Row { follower, cells };
                let place = match row.epicentre() {
                    Ok(Place::Geographic(place)) => Some(place),
                    _ => None,
                };
                let magnitude = row.magnitude().ok().flatten().map(|(magnitude, _)| magnitude);
                let mention =
                    Mention { id: row.label(Role::Id).into_owned(), time: row.time()?, place, magnitude };
                take(
                    mention,
                    &Row(columns
                        .iter()
                        .map(|at| at.map_or(("", &BLANK), |at| (&*names[at], row.at(at))))
                        .collect()),
                )
            })?;
            Ok(table.shape.warnings.clone())
        })
    }
}

/// One quantity, measured at many places.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurements {
    /// The name of the column that was taken.
    pub column: String,
    /// Each place that has a value, with that value.
    pub sites: Vec<(Place, f64)>,
    /// What was assumed, and what was left out.
    pub warnings: Vec<Warning>,
}

impl Reader {
    /// Reads one column of a table of places, in any format that a catalogue can have.
    ///
    /// If `column` is not given, it is the only one with numbers, once errors, ids, times and depths are set
    /// aside. A place whose cell is blank, `NaN` or a mark such as -999 is left out.
    ///
    /// # Errors
    ///
    /// The column is missing or unclear, a row cannot be read, or as for [`read`](Self::read).
    pub fn read_measurements(
        &self,
        source: impl Into<Source>,
        column: Option<&str>,
    ) -> Result<Measurements, Error> {
        let source = source.into();
        let job = Job { wanted: Wanted::Places, ..Job::new(self, source.name()) };
        job.with_content(source.open(&job)?, |table| job.measurements(table, column))
    }
}

/// Corners as east and north, the warnings on their table, and whether it has a header.
type Corners = (Vec<[f64; 2]>, Vec<Warning>, bool);

impl Job<'_> {
    fn measurements(&self, mut table: Table<'_>, column: Option<&str>) -> Result<Measurements, Error> {
        sniff::layout(self, &mut table)?;
        let (follower, names) = (&Follower::new(&table.shape), &table.shape.names);
        let others = Vec::from_iter(follower.others.iter().map(|other| other.0));
        let all = listed(others.iter().map(|&at| &names[at]));
        let need =
            message!("the covariate's column must be named with ", [covariate_column], ", as one of {all}");
        let index = column.map_or_else(|| likeliest(&table, &others), |wanted| find_column(names, wanted));
        let index = index.ok_or_else(|| self.fault(None, need))?;
        let (name, mut sites, mut rows) = (quoted(&names[index]), Vec::new(), 0);
        // What grids and tables write for "no data". 99 and 999 could well be values.
        let is_mark = |it: f64| {
            numbers::is_nines(it) && (it <= -99.0 || it >= 9999.0) || it == -32_768.0 || it.abs() >= 1e30
        };
        self.visit_strictly(&table, |cells| {
            let row = values::Row { follower, cells };
            let (place, value) = (row.epicentre()?, Row(vec![("covariate", row.at(index))]).number(0)?);
            sites.extend(value.filter(|&value| !is_mark(value)).map(|value| (place, value)));
            rows += 1;
            Ok(())
        })?;
        let (mut warnings, lost) = (table.shape.warnings.clone(), rows - sites.len());
        let taken = message!("took the covariate from {name}; ", [covariate_column], " names another column");
        warnings.extend((column.is_none() && others.len() > 1).then(|| self.choice(taken)));
        let done = format!("left out {lost} of {rows} sites, with no value or one such as -999 under {name}");
        warnings.extend((lost > 0).then(|| self.assumption(done)));
        Ok(Measurements { column: names[index].clone(), sites, warnings })
    }

    /// The corners in a table with one on each line.
    pub(crate) fn corners(&self, table: Content<'_>) -> Result<Corners, Error> {
        self.with_content(table, |mut table| {
            // A first line such as `x y` says nothing against the custom that east comes first.
            let has_names =
                !table.shape.lacks_names && !table.shape.names.iter().map(|it| key(it)).eq(["x", "y"]);
            has_names.then(|| sniff::layout(self, &mut table)).transpose()?;
            let (follower, mut corners) = (&Follower::new(&table.shape), Vec::new());
            self.visit_strictly(&table, |cells| {
                let row = values::Row { follower, cells };
                let [east, north] = [0, 1].map(|at| row.at(at).number());
                let bare = east.zip(north).ok_or("this is not the two numbers of a corner");
                corners.push(if has_names { row.epicentre()?.east_north() } else { bare?.into() });
                Ok(())
            })?;
            if !has_names
                && table.shape.names.len() > 2
                && (1..).zip(&corners).all(|(n, it)| it[0] == f64::from(n))
            {
                return Err(self
                    .fault(None, "the first column numbers the corners; add a header, such as: no lon lat"));
            }
            Ok((corners, table.shape.warnings.clone(), has_names))
        })
    }

    /// Visits the rows of a table, up to the first that is refused.
    fn visit_strictly(
        &self,
        table: &Table<'_>,
        mut row: impl FnMut(&[Cell<'_>]) -> Result<(), String>,
    ) -> Result<(), Error> {
        let mut outcome = Ok(());
        table.for_each(|kind, cells: &[Cell<'_>], line| match kind {
            Line::Comment => {}
            _ if outcome.is_err() || table.shape.is_decoration(cells) => {}
            Line::Cells => outcome = row(cells).map_err(|cause| self.fault(Some(line), cause)),
            Line::Bad(cause) => outcome = Err(self.fault(Some(line), cause)),
        });
        outcome
    }
}

/// The one column that is likelier than the `others` to hold the measurement.
fn likeliest(table: &Table<'_>, others: &[usize]) -> Option<usize> {
    let (sample, names) = (table.sample(), &table.shape.names);
    let filled =
        |at: usize| sample.iter().filter_map(move |row| row.get(at)).filter(|cell| !cell.is_missing());
    let has_numbers =
        |&at: &usize| 2 * filled(at).filter_map(Cell::number).count() >= filled(at).count().max(1);
    let rank = |&at: &usize| match known_role(&names[at]) {
        _ if names[at].eq_ignore_ascii_case("z") => 0,
        None if !is_impostor(&names[at]) && !names[at].is_empty() => 0,
        role => 1 + usize::from(role != Some(Role::Depth)),
    };
    let mut numeric = Vec::from_iter(others.iter().copied().filter(has_numbers));
    numeric.sort_by_key(rank);
    numeric.first().copied().filter(|best| numeric.get(1).is_none_or(|next| rank(next) > rank(best)))
}
