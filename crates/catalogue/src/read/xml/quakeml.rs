//! QuakeML, and SeisComP's XML.
//!
//! QuakeML is streamed, and of each event only its row is kept. SeisComP has the same words, but its lengths are in
//! kilometres, its magnitudes lie inside their origins, and its origins lie beside the events that refer to them.

use foldhash::HashMap;

use super::elements::{Elements, Step};
use crate::Error;
use crate::read::job::MOST_COLUMNS;
use crate::read::magnitude_order::{self, Candidate};
use crate::read::numbers::{number, significant, times_power_of_ten};
use crate::read::records::Records;
use crate::read::sniff::standard_errors;
use crate::read::table::Table;
use crate::read::{Format, Job, quoted};

/// What the writer puts before an id to make it a resource identifier.
pub(crate) const LOCAL_ID: &str = "smi:local/";
const MOST_SOLUTIONS: usize = 10_000;
const KM_PER_DEGREE: f64 = 111.195;

/// The elements that are not read, however many they hold.
const PASSED_OVER: [&str; 8] =
    ["/arrival", "/pick", "/amplitude", "/station", "/comment", "/quality", "/focal", "/compositeTime"];

/// An event, an origin or a magnitude.
#[derive(Default)]
struct Part {
    id: String,
    line: usize,
    /// The path and the text of each element in it.
    values: Vec<(String, String)>,
    origins: Vec<Part>,
    magnitudes: Vec<Part>,
    /// The writer's extension: the other columns of the catalogue that it was given.
    columns: Vec<(String, String)>,
}

pub(super) fn table<'a>(job: &'a Job<'a>, xml: &mut Elements<'_>) -> Result<Table<'a>, Error> {
    let is_seiscomp = xml.name() == "seiscomp";
    let names = ["id", "time", "latitude", "longitude", "mag", "mag_type", "event_type"];
    let mut records = Records::new(job, &names);
    records.set(if is_seiscomp { "depth_km" } else { "depth_m" }, "");
    if is_seiscomp {
        seiscomp(xml, &mut records)?;
    }
    while xml.move_to("event")? {
        let event = Part::read(xml)?;
        let preferred = event.origins.iter().find(|origin| origin.is(event.text("/preferredOriginID")));
        add(&mut records, &event, preferred.or(event.origins.first()), &event.magnitudes, false);
        records.check()?;
    }
    let mut table = records.table(if is_seiscomp { Format::SeisComp } else { Format::QuakeMl })?;
    (table.shape.is_fixed, table.shape.drops_blank_columns, table.shape.own_columns) = (true, true, Some(8));
    Ok(table)
}

fn seiscomp(xml: &mut Elements<'_>, records: &mut Records<'_>) -> Result<(), Error> {
    let (mut origins, mut events, job) = (Vec::new(), Vec::new(), records.job);
    if !xml.move_to("EventParameters")? {
        return Err(job.fault(None, "this is not QuakeML, and as SeisComP XML it has no EventParameters"));
    }
    while let Some(step) = xml.next()? {
        match (step, xml.name()) {
            (Step::Open, "origin") => origins.push(Part::read(xml)?),
            (Step::Open, "event") => events.push(Part::read(xml)?),
            _ => continue,
        }
        // Room for as many again.
        let parts = origins.len() + events.len();
        job.check_room(if parts.is_power_of_two() { parts << 13 } else { 0 })?;
    }
    // A locator's output has origins alone.
    for origin in origins.iter().filter(|_| events.is_empty()) {
        let event = Part { id: origin.id.clone(), line: origin.line, ..Part::default() };
        add(records, &event, Some(origin), &origin.magnitudes, true);
    }
    let all = origins.iter().chain(origins.iter().flat_map(|origin| &origin.magnitudes));
    let by_id = HashMap::from_iter(all.filter(|part| !part.id.is_empty()).map(|part| (&*part.id, part)));
    for event in &events {
        let referred = |path| by_id.get(event.text(path)).copied();
        let mut others = event.values.iter().filter(|(path, _)| path == "/originReference");
        let origin = referred("/preferredOriginID").or(others.find_map(|(_, id)| by_id.get(&**id).copied()));
        // The preferred magnitude may be that of a moment tensor's origin.
        let own = origin.iter().flat_map(|origin| origin.magnitudes.iter().take(100));
        add(records, event, origin, referred("/preferredMagnitudeID").into_iter().chain(own), true);
    }
    Ok(())
}

/// Adds the row of an event.
fn add<'p>(
    records: &mut Records<'_>,
    event: &Part,
    origin: Option<&Part>,
    magnitudes: impl IntoIterator<Item = &'p Part>,
    is_seiscomp: bool,
) {
    let id = event.id.strip_prefix(LOCAL_ID).filter(|_| !is_seiscomp).unwrap_or(&event.id);
    let Some(origin) = origin else {
        return records.reject(event.line, format!("the event {} has no origin", quoted(id)));
    };
    let (magnitudes, none) = (Vec::from_iter(magnitudes), Part::default());
    let candidates = magnitudes.iter().map(|magnitude| Candidate {
        value: number(magnitude.text("/mag/value")).unwrap_or(f64::NAN),
        scale: magnitude.text("/type"),
        is_own: origin.is(magnitude.text("/originID")),
    });
    let preferred = magnitudes.iter().position(|magnitude| magnitude.is(event.text("/preferredMagnitudeID")));
    if preferred.is_none() && magnitudes.len() > 1 {
        records.warn(records.job.choice(magnitude_order::ACCOUNT));
    }
    let magnitude =
        preferred.or_else(|| magnitude_order::best(candidates)).map_or(&none, |at| magnitudes[at]);

    // These come first, as an id, a type or a status that QuakeML does not allow travels as a column.
    for (name, text) in event.columns.iter().filter(|(name, _)| !name.is_empty()) {
        records.set(name, &**text);
    }
    // SeisComP keeps a nominal origin for what it could not locate.
    let is_nominal = is_seiscomp && event.text("/type") == "not locatable";
    let cells = [
        ("id", id),
        ("time", origin.text("/time/value")),
        ("latitude", origin.text("/latitude/value")),
        ("longitude", origin.text("/longitude/value")),
        ("mag", magnitude.text("/mag/value")),
        ("mag_type", magnitude.text("/type")),
        ("event_type", event.text("/type")),
        (if is_seiscomp { "depth_km" } else { "depth_m" }, origin.text("/depth/value")),
        ("description", event.text("/description/text")),
        ("depth_type", origin.text("/depthType")),
        ("evaluation_mode", origin.text("/evaluationMode")),
        ("agency", origin.text("/creationInfo/agencyID")),
        ("mag_uncertainty", magnitude.text("/mag/uncertainty")),
        ("origin_status", if is_nominal { "rejected" } else { origin.text("/evaluationStatus") }),
        ("origin_status", origin.text("/evaluationMode")),
    ];
    cells.into_iter().for_each(|(name, text)| records.set(name, text));
    set_errors(records, origin, is_seiscomp);
    records.end(event.line);
}

/// QuakeML gives lengths in metres, and the errors of the angles in degrees. SeisComP gives both in kilometres.
fn set_errors(records: &mut Records<'_>, origin: &Part, is_seiscomp: bool) {
    let given = |of: &str, name| number(origin.text(&[of, name].join("/"))).filter(|&value| value > 0.0);
    let error_km = |length: f64, of: &str, is_ellipse| {
        let km = if is_seiscomp { length } else { times_power_of_ten(length, -3) };
        standard_errors(km, given(of, "confidenceLevel").map(|level| level as u8), is_ellipse)
    };
    let eastwards = number(origin.text("/latitude/value")).unwrap_or(0.0).to_radians().cos();
    let of_angle = |(angle, share): (&str, f64)| {
        let scale = if is_seiscomp { 1.0 } else { 1e3 * KM_PER_DEGREE * share };
        Some(error_km(significant(given(angle, "uncertainty")? * scale, 4), angle, false))
    };
    let of_angles =
        [("/latitude", 1.0), ("/longitude", eastwards)].into_iter().flat_map(of_angle).reduce(f64::max);
    let map = if is_seiscomp { "/uncertainty" } else { "/originUncertainty" };
    let axis = given(map, "horizontalUncertainty").or(given(map, "maxHorizontalUncertainty"));
    // An ellipse is no shorter than the error along an axis, unless its writer took kilometres for metres.
    let of_ellipse =
        axis.map(|it| error_km(it, map, true)).filter(|&km| !is_seiscomp || Some(km) >= of_angles);
    records.set("horizontal_error_km", of_ellipse.or(of_angles));
    records.set("depth_error_km", given("/depth", "uncertainty").map(|it| error_km(it, "/depth", false)));
}

impl Part {
    /// Reads the element that has just opened.
    fn read(xml: &mut Elements<'_>) -> Result<Self, Error> {
        let opened =
            |xml: &Elements<'_>| Self { id: xml.attribute("publicID"), line: xml.line(), ..Self::default() };
        let mut whole = opened(xml);
        xml.visit_inside(|step, path, xml| {
            // Before version 0.6, SeisComP called them network magnitudes.
            let (first, inner) = path.split_at(path[1..].find(['/', ':']).map_or(path.len(), |end| end + 1));
            let parts = match first {
                "/origin" => Some(&mut whole.origins),
                "/magnitude" | "/networkMagnitude" => Some(&mut whole.magnitudes),
                _ => None,
            };
            match (step, parts) {
                (Step::Open, Some(parts)) if inner.is_empty() => parts.push(opened(xml)),
                (Step::Open, _) if path == ":column" => whole.columns.push((xml.attribute("name"), String::new())),
                (Step::Open, _) => {}
                (_, Some(parts)) => parts.last_mut().into_iter().for_each(|part| part.keep(inner, xml.text())),
                _ if path == ":column" => whole.columns.last_mut().into_iter().for_each(|column| column.1 = xml.text().into()),
                _ => whole.keep(path, xml.text()),
            }
            let limit = || format!("an event is past the limit of {MOST_SOLUTIONS} origins and magnitudes, or of {MOST_COLUMNS} columns");
            let is_past = whole.origins.len() + whole.magnitudes.len() > MOST_SOLUTIONS || whole.columns.len() > MOST_COLUMNS;
            if is_past { Err(limit()) } else { Ok(()) }
        })?;
        Ok(whole)
    }

    fn keep(&mut self, path: &str, text: &str) {
        let is_read = !text.is_empty() && !PASSED_OVER.iter().any(|start| path.starts_with(start));
        if is_read && self.values.len() < 200 {
            // SeisComP spells QuakeML's `mag` in full.
            let path =
                path.strip_prefix("/magnitude/").map_or(path.to_owned(), |rest| format!("/mag/{rest}"));
            self.values.push((path, text.to_owned()));
        }
    }

    /// The first text of an element, or nothing.
    fn text(&self, path: &str) -> &str {
        self.values.iter().find(|value| value.0 == path).map_or("", |value| &value.1)
    }

    fn is(&self, id: &str) -> bool {
        !id.is_empty() && self.id == id
    }
}
