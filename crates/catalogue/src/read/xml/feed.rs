//! XML of no known schema, such as an agency's feed.
//!
//! An event is an element that holds one epicentre and has a sibling that holds another. Its cells are the texts and
//! attributes inside it.

use std::collections::BTreeSet;

use seismetry_numeric::message;

use super::elements::{Elements, Step};
use super::prose::{offer, offer_prose};
use crate::Error;
use crate::read::job::MOST_COLUMNS;
use crate::read::numbers::{number, pair};
use crate::read::records::Records;
use crate::read::sniff::{PLACES, is_magnitude, known_role, likely_role};
use crate::read::table::Table;
use crate::read::words::{key, lists};
use crate::read::{Format, Job, Role, quoted};

#[derive(Default)]
struct Element {
    name: String,
    line: usize,
    cells: Vec<(String, String)>,
    has_place: bool,
    /// A child with an epicentre: an event if another follows, or else a part of this element.
    located: Option<Box<Element>>,
    holds_events: bool,
    /// The name of a time, place or magnitude that it gives twice.
    repeated: Option<String>,
}

/// The events of a file whose root has just opened, or `None` if nothing in it has an epicentre and a magnitude.
pub(super) fn table<'a>(job: &'a Job<'a>, xml: &mut Elements<'_>) -> Result<Option<Table<'a>>, Error> {
    let (mut records, mut tags, mut groups) = (Records::new(job, &[]), BTreeSet::new(), 0);
    let mut repeated = None;
    let mut add = |mut event: Element| {
        repeated = repeated.take().or(event.repeated.take());
        tags.insert(quoted(event.name.trim_end_matches(char::is_numeric)));
        let line = event.line;
        event.into_cells().for_each(|(name, value)| records.set(&name, value));
        records.end(line);
    };
    let mut open = vec![Element::opened(xml)];
    while let Some(step) = xml.next()? {
        if step == Step::Open {
            open.push(Element::opened(xml));
            continue;
        }
        let Some(child) = open.pop().map(|child| child.closed(xml.text())) else { break };
        if child.has_place && child.holds_events {
            let doubt = "has a place and holds others that do, so it is not clear which are the events";
            return Err(job.fault(Some(child.line), format!("{} {doubt}", quoted(&child.name))));
        }
        let Some(parent) = open.last_mut() else {
            child.has_place.then(|| add(child));
            break;
        };
        // A point and its angles, side by side, are one epicentre spelt twice.
        let has_twin = parent.located.as_ref().is_some_and(|earlier| earlier.is_like(&child));
        if child.holds_events || child.has_place && (has_twin || parent.holds_events) {
            groups += usize::from(!parent.holds_events && !child.holds_events);
            parent.holds_events = true;
            let earlier = parent.located.take_if(|_| has_twin).map(|earlier| *earlier);
            earlier.into_iter().chain((!child.holds_events).then_some(child)).for_each(&mut add);
        } else if child.has_place {
            if let Some(earlier) = parent.located.replace(Box::new(child)) {
                parent.absorb(*earlier);
            }
        } else {
            parent.absorb(child);
        }
    }
    if groups > 1 || tags.len() > 1 {
        let tags = Vec::from_iter(tags.into_iter().take(3)).join(" and ");
        let taken = format!("took each {tags} as an event, though some may be origins of one");
        records.warn(job.assumption(taken));
    }
    if let Some(name) = repeated {
        let (taken, name) = (format!("took the first {} of each event", quoted(&name)), name.escape_debug());
        let choice = message!("{taken}; ", [column = "FIELD={name}_2"], " takes the second");
        records.warn(job.choice(choice));
    }
    // Lists of stations have places and dates too.
    let has_magnitudes = records.names.iter().any(|name| is_magnitude(name));
    has_magnitudes.then(|| records.table(Format::XmlRecords)).transpose()
}

impl Element {
    fn opened(xml: &Elements<'_>) -> Self {
        let mut element = Self { name: xml.name().to_owned(), line: xml.line(), ..Self::default() };
        xml.attributes(|_| true).for_each(|(name, value)| element.add(name.to_owned(), value));
        element
    }

    fn closed(mut self, text: &str) -> Self {
        let may_be_stated = text.is_empty() && !self.has_place;
        let stated = self.cells.iter().position(|cell| may_be_stated && cell.0 == "value");
        let text = stated.map_or_else(|| text.to_owned(), |index| self.cells.remove(index).1);
        if !text.is_empty() {
            // What comes with a value qualifies it, as in `<depth unit="m">`.
            let notes = std::mem::take(&mut self.cells);
            let unit =
                notes.iter().find(|(name, _)| name.starts_with("unit")).map(|(_, unit)| format!(" ({unit})"));
            self.has_place = false;
            self.add(format!("{}{}", self.name, unit.unwrap_or_default()), text);
            notes.into_iter().for_each(|(name, value)| self.add(format!("{}_{name}", self.name), value));
        }
        if let Some(part) = self.located.take() {
            self.absorb(*part);
        }
        self
    }

    fn is_like(&self, other: &Self) -> bool {
        self.name == other.name
            || self.cells.iter().any(|(name, _)| other.cells.iter().any(|cell| cell.0 == *name))
    }

    fn absorb(&mut self, part: Self) {
        self.has_place |= part.has_place;
        self.repeated = self.repeated.take().or(part.repeated);
        part.cells.into_iter().for_each(|(name, value)| self.keep(name, value));
    }

    fn add(&mut self, name: String, value: String) {
        let key = key(&name);
        let role = if key.contains("lat") { likely_role(&name) } else { known_role(&name) };
        self.has_place |= role == Some(Role::Latitude) || lists(PLACES, &key) && pair(&value).is_some();
        self.keep(name, value);
    }

    /// Further values of one name are numbered from 2.
    fn keep(&mut self, name: String, value: String) {
        if self.cells.len() == MOST_COLUMNS / 4 {
            return;
        }
        match self.cells.iter().find(|cell| cell.0 == name) {
            None => self.cells.push((name, value)),
            Some((_, first)) if *first == value => {}
            Some(_) => {
                let stem = format!("{name}_");
                let numbered =
                    self.cells.iter().filter_map(|it| it.0.strip_prefix(&stem)?.parse::<u8>().ok());
                self.cells.push((format!("{stem}{}", 2 + numbered.count()), value));
                let is_read = known_role(&name).is_some_and(|it| Role::Id < it && it < Role::EventType);
                self.repeated = self.repeated.take().or(is_read.then_some(name));
            }
        }
    }

    fn into_cells(mut self) -> impl Iterator<Item = (String, String)> {
        let cell = |names| self.cells.iter().find(|cell| lists(names, &cell.0)).map(|cell| cell.1.clone());
        let [title, description, height] =
            ["title", "description summary", "elev"].map(|names| cell(names).unwrap_or_default());
        offer_prose(&mut self.cells, &title, &description);
        // GeoRSS gives heights in metres.
        if let Some(height_m) = number(&height).filter(|_| !title.is_empty()) {
            offer(&mut self.cells, Role::Depth, "depth (m)", &(0.0 - height_m).to_string());
        }
        self.cells.into_iter()
    }
}
