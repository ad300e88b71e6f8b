//! Collecting rows as events.

use seismetry_numeric::{Diagnostic, counted, message};
use seismetry_spatial::Place;

use super::doubts::Doubts;
use super::numbers::{is_magnitude_mark, is_missing, number};
use super::row::{Row, RowFault};
use super::schema::{Schema, heading, unnamed};
use super::units::length_unit;
use super::values::Values;
use super::{DepthUnit, Format, Input, Job, Reading, Role, depth, plausible};
use crate::catalogue::Places;
use crate::texts::Texts;
use crate::{Catalogue, Error, Field, Rejection, Time, Warning};

const REJECTIONS_KEPT: usize = 1000;
const REJECTIONS_SHOWN: usize = 5;

/// The events of some rows of one file, with depths still as the file has them.
#[derive(Debug, Default)]
pub(super) struct Batch {
    pub(super) catalogue: Catalogue,
    pub(super) warnings: Vec<Warning>,
    rejections: Vec<(usize, String)>,
    rejected: usize,
    doubts: Doubts,
    magnitude_marks: usize,
    depth_unit: Option<DepthUnit>,
}

impl Batch {
    pub(super) fn new(schema: &Schema) -> Self {
        let mut catalogue =
            if schema.has(Role::X) { Catalogue::planar(Vec::new()) } else { Catalogue::default() };
        catalogue.others = schema.others.iter().map(|(_, name)| (name.clone(), Texts::default())).collect();
        Self { catalogue, ..Self::default() }
    }

    /// Has `scan` read all rows, and again each time that the rows settle something about their times.
    pub(super) fn settled<E: From<Error>>(
        job: &Job<'_>,
        mut schema: Schema,
        scan: impl Fn(&Schema) -> Result<Self, E>,
    ) -> Result<Self, E> {
        loop {
            let batch = scan(&schema)?;
            if batch.doubts.is_empty() {
                return Ok(batch.closed(job, &schema));
            }
            let clear = batch.catalogue.times.iter().filter(|&&time| time != Time::MISSING).count();
            batch.doubts.settle(job, &mut schema, clear)?;
        }
    }

    /// Takes over what the schema knows of the whole file, once the last row is in.
    pub(super) fn closed(mut self, job: &Job<'_>, schema: &Schema) -> Self {
        self.warnings.extend(schema.warnings.iter().cloned());
        self.warn_of_lookalikes(job, schema);
        // Trailing separators make columns with neither a name nor a value.
        let is_void =
            |name: &str| schema.others.iter().any(|(n, other)| other == name && unnamed(*n) == name);
        self.catalogue.others.retain(|(name, texts)| !(is_void(name) && texts.is_blank()));

        self.depth_unit = length_unit(schema.name(Role::Depth));
        if self.depth_unit.is_none() && job.reader.depth_unit.is_none() {
            let assumed = depth::unit_of_map(job, schema.map_units[0], &self.catalogue.depths_km);
            self.depth_unit = assumed.as_ref().map(|assumed| assumed.0);
            self.warnings.extend(assumed.map(|assumed| assumed.1));
        }
        if schema.has_heights() {
            depth::from_heights(&mut self.catalogue.depths_km);
        }
        self
    }

    /// Takes a row as an event, or notes why it cannot. `line` is called only then.
    #[inline]
    pub(super) fn push(&mut self, row: &Row<'_>, line: impl FnOnce() -> usize) {
        match row.values() {
            Ok(values) => {
                self.accept(row, &values, !row.schema.others.is_empty() && row.decimal_mark() == Some(','))
            }
            Err(RowFault::Bad(cause)) => self.reject(line(), cause),
            Err(RowFault::Doubt(doubt)) => self.doubts.add(line(), doubt),
        }
    }

    pub(super) fn reject(&mut self, line: usize, cause: String) {
        self.rejected += 1;
        if self.rejections.len() < REJECTIONS_KEPT {
            self.rejections.push((line, cause));
        }
    }

    /// The number of rows so far, good or bad.
    pub(super) fn rows(&self) -> usize {
        self.catalogue.len() + self.rejected
    }

    /// Forgets all rows, and keeps their room.
    pub(super) fn clear(&mut self) {
        self.catalogue.clear();
        self.rejections.clear();
        (self.rejected, self.magnitude_marks, self.doubts) = Default::default();
    }

    /// Adds the rows of another batch, whose lines are counted after the first `lines`.
    pub(super) fn extend_from(&mut self, other: &mut Self, lines: usize) {
        self.catalogue.extend_from(&other.catalogue);
        self.rejections.extend(other.rejections.drain(..).map(|(line, cause)| (lines + line, cause)));
        self.rejections.truncate(REJECTIONS_KEPT);
        self.rejected += other.rejected;
        self.doubts.append(std::mem::take(&mut other.doubts), lines);
        self.magnitude_marks += other.magnitude_marks;
    }

    pub(super) fn finish(self, job: &Job<'_>, format: Format) -> Result<Reading, Error> {
        let Self { mut catalogue, mut warnings, rejected, .. } = self;
        let file = || job.file.clone();
        if let (true, Some((line, cause))) = (catalogue.is_empty(), self.rejections.first()) {
            let mut fault = message!("{cause}; no row of the file could be read as {format}");
            if cause.starts_with("latitude") {
                let hint = "; if latitude and longitude are swapped, name them with ";
                fault = message!((fault), (hint), [column = "latitude=NAME"]);
            }
            return Err(job.fault(Some(*line), fault));
        }
        depth::to_kilometres(job, &mut catalogue.depths_km, self.depth_unit, &mut warnings)?;
        warnings.extend(job.missing_value_marks(Field::Magnitude, self.magnitude_marks));
        if !job.wants_places_only {
            warnings.extend(plausible::warnings(job, &catalogue));
        }
        let rejection = |(line, cause)| Rejection { file: file(), line, cause };
        let rejections: Vec<_> = self.rejections.into_iter().map(rejection).collect();
        if rejected > 0 {
            warnings.push(rejected_rows(rejected, &rejections));
        }
        let inputs = vec![Input { file: file(), format, events: catalogue.len(), rejected }];
        Ok(Reading { merged: 0, catalogue, inputs, rejections, warnings })
    }

    fn warn_of_lookalikes(&mut self, job: &Job<'_>, schema: &Schema) {
        let has_time_warning = self.warnings.iter().any(|warning| warning.code() == "doubtful_times");
        for field in Field::ALL {
            let columns = schema.lookalikes.iter().filter(|lookalike| lookalike.0 == field);
            let columns: Vec<_> =
                columns.take(4).map(|&(_, column)| heading(&schema.names, column)).collect();
            let is_explained = field == Field::Time && has_time_warning;
            if !(columns.is_empty() || is_explained || self.catalogue.has(field)) {
                let role = if field == Field::Magnitude { "mag".to_owned() } else { field.to_string() };
                let columns = columns.join(" or ");
                let lack = format!("the events have no {field}; if it is under {columns}");
                let lack = message!("{lack}, say so with ", [column = "{role}=NAME"]);
                self.warnings.push(Warning::after_file(&job.file, "columns_not_taken", lack));
            }
        }
        let magnitudes = &self.catalogue.magnitudes;
        for (column, (_, texts)) in schema.others.iter().map(|other| other.0).zip(&self.catalogue.others) {
            let fills = |&event: &usize| {
                magnitudes[event].is_nan() && number(texts.get(event)).is_some_and(|m| m > 0.0)
            };
            let is_alike = schema.lookalikes.contains(&(Field::Magnitude, column));
            let events = if is_alike { (0..magnitudes.len()).filter(fills).count() } else { 0 };
            if 20 * events > magnitudes.len() {
                let name = heading(&schema.names, column);
                let lack = format!("{events} of the events have no magnitude but a number under {name}");
                let choice = message!("{lack}; ", [column = "mag=NAME"], " takes that column");
                return self.warnings.push(job.choice(choice));
            }
        }
    }

    /// Adds an event. The numbers of a row with decimal commas are kept with points.
    #[inline]
    pub(super) fn accept(&mut self, row: &Row<'_>, values: &Values<'_>, has_decimal_commas: bool) {
        #[inline]
        fn set<T: Copy>(column: &mut Vec<T>, index: usize, value: T, is_present: bool, missing: T) {
            if is_present || !column.is_empty() {
                if column.len() < index {
                    column.resize(index, missing);
                }
                column.push(value);
            }
        }

        let label = |role| Some(row.cell(role)).filter(|text| !is_missing(text)).unwrap_or_default();
        let (mut magnitude_type, mut event_type) = (label(Role::MagnitudeType), label(Role::EventType));
        if row.schema.has_vague_type && is_magnitude_type(event_type) {
            (magnitude_type, event_type) = (event_type, "");
        }
        let mut magnitude = values.magnitude;
        if is_magnitude_mark(magnitude) {
            self.magnitude_marks += 1;
            magnitude = f64::NAN;
        } else if magnitude == 0.0 && matches!(magnitude_type, "n" | "un" | "Unk" | "unk" | "uk") {
            // This is how the Californian data centres write "no magnitude".
            (magnitude, magnitude_type) = (f64::NAN, "");
        }

        let catalogue = &mut self.catalogue;
        let index = catalogue.len();
        match (&mut catalogue.places, values.epicentre) {
            (Places::Geographic(places), Place::Geographic(place)) => places.push(place),
            (Places::Planar(points), Place::Planar(point)) => points.push(point),
            _ => unreachable!("one schema decides the kind of both"),
        }
        set(&mut catalogue.times, index, values.time, values.time != Time::MISSING, Time::MISSING);
        set(&mut catalogue.depths_km, index, values.depth, !values.depth.is_nan(), f64::NAN);
        set(&mut catalogue.magnitudes, index, magnitude, !magnitude.is_nan(), f64::NAN);
        catalogue.ids.set(index, row.cell(Role::Id));
        let magnitude_type = if magnitude_type.is_empty() { values.scale } else { magnitude_type };
        catalogue.magnitude_types.set(index, magnitude_type);
        catalogue.event_types.set(index, event_type);

        for ((column, _), (_, texts)) in row.schema.others.iter().zip(&mut catalogue.others) {
            let cell = row.at(*column);
            if has_decimal_commas && cell.contains(',') {
                let with_point = cell.replace(',', ".");
                texts.set(index, if with_point.parse::<f64>().is_ok() { &with_point } else { cell });
            } else {
                texts.set(index, cell);
            }
        }
    }
}

fn rejected_rows(rows: usize, rejections: &[Rejection]) -> Warning {
    let causes =
        rejections.iter().take(REJECTIONS_SHOWN).map(|row| format!("line {}: {}", row.line, row.cause));
    let more = if rows > REJECTIONS_SHOWN { "; …" } else { "" };
    let (rows, file, causes) =
        (counted(rows, "row", "rows"), &rejections[0].file, Vec::from_iter(causes).join("; "));
    Warning::new("rejected_rows", format!("could not read {rows} of {file}, {causes}{more}"))
}

fn is_magnitude_type(text: &str) -> bool {
    text.starts_with(['M', 'm'])
        && text.len() <= 5
        && !matches!(&*text.to_ascii_lowercase(), "mi" | "mine" | "main")
}
