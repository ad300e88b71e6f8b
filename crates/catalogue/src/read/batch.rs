//! Collecting rows as events. Each line ends here as an event, a counted rejection, or a comment or rule.

use seismetry_numeric::{counted, message};
use seismetry_spatial::Place;

use super::cell::Cell;
use super::numbers::is_magnitude_mark;
use super::sniff::Unused;
use super::table::{Line, Shape};
use super::values::{Follower, Row};
use super::words::{key, lists};
use super::{Input, Job, Reading, Role, notes, quoted};
use crate::catalogue::Places;
use crate::{Catalogue, Error, Rejection, Time, Warning};

const REJECTIONS_KEPT: usize = 1000;
const REJECTIONS_SHOWN: usize = 5;
const OTHER_HEADER: &str = "a second table starts here, with other columns; save each in a file of its own";
/// The labels of the rows that spreadsheets add under a table.
const SUMMARIES: &str = "total totals totale subtotal grandtotal sum summe somme suma mean average avg median \
                         count min max итого 合计 合計";

/// The events of some rows of one file.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    catalogue: Catalogue,
    rejections: Vec<(usize, String)>,
    rejected: usize,
    /// How many depths and how many magnitudes were numbers such as -999.
    marks: [usize; 2],
}

impl Batch {
    pub(super) fn new(follower: &Follower<'_>) -> Self {
        let mut catalogue =
            if follower.has(Role::X) { Catalogue::planar(vec![]) } else { Catalogue::default() };
        catalogue.others =
            follower.others.iter().map(|(_, name)| (name.clone(), Default::default())).collect();
        Self { catalogue, ..Self::default() }
    }

    /// Takes a line as an event, or notes why it cannot.
    #[inline(always)]
    pub(super) fn push(&mut self, follower: &Follower<'_>, kind: Line, cells: &[Cell<'_>], line: usize) {
        let (row, shape) = (Row { follower, cells }, follower.shape);
        let is_event = || cells.len() == shape.names.len() && Self::new(follower).accept(&row).is_ok();
        let cause = match kind {
            Line::Cells => self.accept(&row).err(),
            Line::Comment => is_event().then(|| "the row is marked as a comment".to_owned()),
            Line::Bad(cause) => Some(cause),
        };
        if let Some(cause) = cause
            && !shape.is_decoration(cells)
        {
            let is_header = self.rejected < REJECTIONS_KEPT && shape.is_other_header(cells);
            self.reject(line, if is_header { OTHER_HEADER.to_owned() } else { cause });
        }
    }

    pub(super) fn reject(&mut self, line: usize, cause: String) {
        self.rejected += 1;
        self.rejections.extend((self.rejections.len() < REJECTIONS_KEPT).then_some((line, cause)));
    }

    /// Forgets all rows, and keeps their room.
    pub(super) fn clear(&mut self) {
        self.catalogue.clear();
        (self.rejections, self.rejected, self.marks) = Default::default();
    }

    /// Adds the rows of another batch, whose lines are counted after the first `lines`.
    pub(super) fn extend_from(&mut self, other: &mut Self, lines: usize) {
        self.catalogue.extend_from(&other.catalogue);
        self.rejections.extend(other.rejections.drain(..).map(|(line, cause)| (lines + line, cause)));
        self.rejections.truncate(REJECTIONS_KEPT);
        self.rejected += other.rejected;
        self.marks = [0, 1].map(|field| self.marks[field] + other.marks[field]);
    }

    pub(super) fn finish(self, job: &Job<'_>, shape: Shape, unused: &[Unused]) -> Result<Reading, Error> {
        let Self { mut catalogue, rejections, rejected, marks } = self;
        let Shape { layout, mut warnings, drops_blank_columns, is_fixed, .. } = shape;
        let (file, format) = (&job.file, layout.format);
        if let Some((line, _)) = rejections.iter().find(|(_, cause)| cause == OTHER_HEADER) {
            return Err(job.fault(Some(*line), OTHER_HEADER));
        } else if let (true, Some((line, cause))) = (catalogue.is_empty(), rejections.first()) {
            let other =
                layout.column(Role::Longitude).filter(|_| cause.starts_with("latitude")).map(|it| it.number);
            let hint =
                other.map(|at| message!("; if the angles are swapped, give ", [column = "latitude={at}"]));
            let fault = message!("{cause}; no row of the file could be read as {format}");
            return Err(job.fault(Some(*line), fault.and(hint.unwrap_or_default())));
        }
        // Trailing separators make columns with neither a name nor a value, and a format has fields that a file never fills.
        let is_spare = |name: &String| drops_blank_columns || name.starts_with("column_") && !is_fixed;
        catalogue.others.retain(|(name, texts)| !(is_spare(name) && texts.is_blank()));
        warnings.extend(notes::on_catalogue(job, &mut catalogue, format, marks, unused));

        let causes =
            rejections.iter().take(REJECTIONS_SHOWN).map(|(line, cause)| format!("line {line}: {cause}"));
        let causes = Vec::from_iter(causes.chain((rejected > REJECTIONS_SHOWN).then(|| "…".to_owned())));
        let lost =
            format!("could not read {} of {file}, {}", counted(rejected, "row", "rows"), causes.join("; "));
        warnings.extend((rejected > 0).then(|| Warning::new("rejected_rows", lost)));
        let rejection = |(line, cause)| Rejection { file: file.clone(), line, cause };
        let inputs = vec![Input { file: file.clone(), format, events: catalogue.len(), rejected, layout }];
        let rejections = rejections.into_iter().map(rejection).collect();
        Ok(Reading { merged: 0, catalogue, inputs, rejections, warnings })
    }

    /// Adds the event of a row, or says why it is none.
    #[inline]
    fn accept(&mut self, row: &Row<'_>) -> Result<(), String> {
        let (follower, first) = (row.follower, row.at(0));
        if row.cells.len() < follower.fewest_cells {
            return Err(follower.shape.misshapen(row.cells.len()));
        }
        let (epicentre, depth_km) = (row.epicentre()?, row.length_km(Role::Depth)?);
        let ((mut magnitude, own_scale), time) = (row.magnitude()?.unzip(), row.time()?);
        // With no times to be missed, a short word such as `sum` may well be a name.
        let is_label =
            |it: &str| it.starts_with(char::is_alphabetic) && (it.len() > 3 || follower.has(Role::Time));
        let is_summary =
            |label: &str| is_label(label) && !follower.shape.is_fixed && lists(SUMMARIES, &key(label));
        if time.is_none() && matches!(first, Cell::Text(label) if is_summary(label)) {
            return Err(format!("the row {} sums up other rows", quoted(&first.text())));
        }
        let mut scale = row.label(Role::MagnitudeType);
        self.marks[0] += usize::from(depth_km.is_some_and(f64::is_nan));
        self.marks[1] += usize::from(magnitude.take_if(|value| is_magnitude_mark(*value)).is_some());
        // This is how the Californian data centres write "no magnitude".
        if magnitude == Some(0.0) && matches!(&*scale, "n" | "un" | "Unk" | "unk" | "uk") {
            (magnitude, scale) = (None, "".into());
        }

        let (index, catalogue) = (self.catalogue.len(), &mut self.catalogue);
        match (&mut catalogue.places, epicentre) {
            (Places::Geographic(places), Place::Geographic(place)) => places.push(place),
            (Places::Planar(points), Place::Planar(point)) => points.push(point),
            _ => unreachable!("one layout decides the kind of both"),
        }
        set(&mut catalogue.times, index, time, Time::MISSING);
        set(&mut catalogue.depths_km, index, depth_km, f64::NAN);
        set(&mut catalogue.magnitudes, index, magnitude, f64::NAN);
        set(&mut catalogue.horizontal_errors_km, index, row.error_km(Role::HorizontalError), f64::NAN);
        set(&mut catalogue.depth_errors_km, index, row.error_km(Role::DepthError), f64::NAN);
        catalogue.ids.set(index, &row.cell(Role::Id).0.text());
        catalogue.magnitude_types.set(index, if scale.is_empty() { own_scale.unwrap_or("") } else { &scale });
        catalogue.event_types.set(index, &row.label(Role::EventType));
        catalogue.statuses.set(index, &row.label(Role::Status));
        for ((column, _), (_, texts)) in follower.others.iter().zip(&mut catalogue.others) {
            match row.at(*column) {
                Cell::Text(text) if !follower.shape.layout.decimal_comma => texts.set(index, text),
                Cell::Text(text) if text.replace(',', ".").parse::<f64>().is_ok() => {
                    texts.set(index, &text.replace(',', "."))
                }
                cell => texts.set(index, &cell.text()),
            }
        }
        Ok(())
    }
}

/// A column stays empty until an event has a value for it.
#[inline(always)]
fn set<T: Copy>(column: &mut Vec<T>, index: usize, value: Option<T>, missing: T) {
    if value.is_some() || !column.is_empty() {
        if column.len() < index {
            column.resize(index, missing);
        }
        column.push(value.unwrap_or(missing));
    }
}
