//! QuakeML, streamed: only the event being read is held in memory.

use std::io::BufRead;

use super::elements::{Elements, Step};
use super::solution::{Chooser, Columns, Event, MOST_SOLUTIONS, Solution, fill, fill_once};
use crate::read::batch::Batch;
use crate::read::schema::MOST_COLUMNS;
use crate::read::{Job, depth};
use crate::{Error, Warning};

/// What the writer puts before an id to make it a resource identifier.
pub(crate) const LOCAL_ID: &str = "smi:local/";

const COLUMNS: Columns = [
    ("id", ""),
    ("event_type", "/type"),
    ("description", "/description/text"),
    ("time", "/origin/time/value"),
    ("latitude", "/origin/latitude/value"),
    ("longitude", "/origin/longitude/value"),
    ("depth_m", "/origin/depth/value"),
    ("depth_uncertainty_m", "/origin/depth/uncertainty"),
    ("horizontal_uncertainty_m", "/origin/originUncertainty/horizontalUncertainty"),
    ("depth_type", "/origin/depthType"),
    ("evaluation_mode", "/origin/evaluationMode"),
    ("agency", "/origin/creationInfo/agencyID"),
    ("mag", "/magnitude/mag/value"),
    ("mag_type", "/magnitude/type"),
    ("mag_uncertainty", "/magnitude/mag/uncertainty"),
];

#[derive(Default)]
struct Draft {
    event: Event,
    origins: Vec<Solution>,
    magnitudes: Vec<Solution>,
    /// The writer's extension: the other columns of the catalogue that it was given.
    columns: Vec<(String, String)>,
}

pub(super) fn read(job: &Job<'_>, xml: &mut Elements<'_, impl BufRead>) -> Result<Batch, Error> {
    let mut chooser = Chooser::new(job, &COLUMNS)?;
    while xml.move_to("event")? {
        let mut draft = Draft::default();
        let id = xml.attribute("publicID");
        draft.event.line = xml.line();
        draft.event.values[0] = id.strip_prefix(LOCAL_ID).unwrap_or(&id).to_owned();
        xml.visit_inside(|step, path, xml| {
            if step == Step::Open {
                return draft.open(path, xml);
            }
            draft.close(path, xml.text());
            Ok(())
        })?;
        draft.finish(&mut chooser);
        let (rows, columns) = (chooser.batch.rows(), chooser.batch.catalogue.others.len());
        job.check_cells(rows, columns, xml.bytes())?;
        if rows.is_multiple_of(1000) {
            job.pulse();
        }
        if rows.is_power_of_two() {
            // Room for as many events again, with their text.
            job.check_room(rows * (500 + 16 * columns))?;
        }
    }
    let mut batch = chooser.finish(job);
    batch.warnings.extend(kilometres_warning(job, &batch));
    Ok(batch)
}

/// Some old services wrote kilometres. Large earthquakes do not all lie within 800 m of sea level.
fn kilometres_warning(job: &Job<'_>, batch: &Batch) -> Option<Warning> {
    let deepest_m = batch.catalogue.depths_km.iter().copied().fold(0.0, f64::max);
    let has_large = batch.catalogue.magnitudes.iter().any(|&magnitude| magnitude >= 4.0);
    (0.0 < deepest_m && deepest_m < 800.0 && has_large && job.reader.depth_unit.is_none())
        .then(|| depth::doubt(job, deepest_m / 1000.0))
}

impl Draft {
    fn open(&mut self, path: &str, xml: &Elements<'_, impl BufRead>) -> Result<(), String> {
        let solution = || Solution { id: xml.attribute("publicID"), ..Solution::default() };
        match path {
            "/origin" => self.origins.push(solution()),
            "/magnitude" => self.magnitudes.push(solution()),
            ":column" => self.columns.push((xml.attribute("name"), String::new())),
            _ => {}
        }
        if self.origins.len() + self.magnitudes.len() > MOST_SOLUTIONS || self.columns.len() > MOST_COLUMNS {
            return Err(format!(
                "an event is past the limit of {MOST_SOLUTIONS} origins and magnitudes, or of {MOST_COLUMNS} columns"
            ));
        }
        Ok(())
    }

    fn close(&mut self, path: &str, text: &str) {
        let solution = match path {
            _ if text.is_empty() => return,
            _ if path.starts_with("/origin/") => self.origins.last_mut(),
            _ if path.starts_with("/magnitude/") => self.magnitudes.last_mut(),
            _ => None,
        };
        match (path, solution, self.columns.last_mut()) {
            ("/magnitude/originID", Some(magnitude), _) => fill_once(&mut magnitude.origin_id, text),
            ("/preferredOriginID", ..) => fill_once(&mut self.event.preferred_origin, text),
            ("/preferredMagnitudeID", ..) => fill_once(&mut self.event.preferred_magnitude, text),
            (":column", _, Some(column)) => fill_once(&mut column.1, text),
            (_, Some(solution), _) => fill(&mut solution.values, &COLUMNS, path, text),
            _ => fill(&mut self.event.values, &COLUMNS, path, text),
        }
    }

    fn finish(mut self, chooser: &mut Chooser) {
        // An id or a type that QuakeML does not allow travels as a column.
        let standard = |name: &str| COLUMNS[..2].iter().position(|column| column.0 == name);
        for (name, value) in &self.columns {
            standard(name).into_iter().for_each(|column| self.event.values[column].clone_from(value));
        }
        let [origins, magnitudes] = [&self.origins, &self.magnitudes].map(Vec::from_iter);
        let Some(index) = chooser.push(&self.event, &origins, &magnitudes) else { return };
        let others = self.columns.iter().filter(|(name, _)| !name.is_empty() && standard(name).is_none());
        for (name, value) in others {
            let texts = chooser.batch.catalogue.other_column(name);
            if texts.get(index).is_empty() {
                texts.set(index, value);
            }
        }
    }
}
