use std::io::{self, Write};

use foldhash::HashSet;

use super::buffered;
use crate::event_type::interpret;
use crate::read::{LOCAL_ID, times_power_of_ten};
use crate::{Catalogue, Error, Event, Time};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns:s="urn:seismetry:catalogue:1">
  <eventParameters publicID="smi:local/catalogue">
"#;

const STATUSES: [&str; 5] = ["preliminary", "confirmed", "reviewed", "final", "rejected"];

impl Catalogue {
    /// Writes QuakeML 1.2, with one origin and at most one magnitude for each event.
    ///
    /// The other columns, and any id, type or status that the standard does not allow, go in extension
    /// elements that the reader understands and other programs pass over.
    ///
    /// # Errors
    ///
    /// The catalogue is planar, an event has no time or one in the year 0, or `output` fails.
    pub fn write_quakeml(&self, output: impl Write) -> Result<(), Error> {
        self.places_for("QuakeML")?;
        let times = self.times()?;
        if let Some(early) = times.iter().find(|time| time.civil().year() == 0) {
            let expected =
                "a time that QuakeML can hold, which has no year 0; select other events, or write CSV";
            return Err(Error::invalid(early, expected));
        }
        buffered(output, |output| {
            output.write_all(HEAD.as_bytes())?;
            let mut taken = HashSet::default();
            for (event, &time) in self.events().zip(times) {
                write_event(output, event, &public_id(event, &mut taken), time)?;
            }
            output.write_all(b"  </eventParameters>\n</q:quakeml>\n")
        })
    }
}

/// The event's own id, if it is allowed and no other element has it.
fn public_id(event: Event<'_>, taken: &mut HashSet<String>) -> String {
    let id = event.id();
    let is_made_here = |id: &str| {
        let kind = id.strip_prefix(LOCAL_ID).map(|rest| rest.trim_end_matches(|c: char| c.is_ascii_digit()));
        matches!(kind, Some("catalogue" | "event/" | "origin/" | "magnitude/"))
    };
    let own = [id.to_string(), format!("{LOCAL_ID}{id}")].into_iter().find(|id| is_resource_id(id));
    own.filter(|own| !is_made_here(own) && taken.insert(own.clone()))
        .unwrap_or_else(|| format!("{LOCAL_ID}event/{}", event.index() + 1))
}

fn write_event(output: &mut impl Write, event: Event<'_>, public_id: &str, time: Time) -> io::Result<()> {
    let odd_error = event.depth_error_km().filter(|_| event.depth_km().is_none()).map(|km| km.to_string());
    let (id, number) = (event.id(), event.index() + 1);
    let [latitude, longitude] = event.epicentre().coordinates();
    let standard_type = event.event_type().and_then(interpret).map(|(name, _)| name);

    writeln!(output, "    <event publicID=\"{}\">", escape(public_id))?;
    writeln!(output, "      <preferredOriginID>{LOCAL_ID}origin/{number}</preferredOriginID>")?;
    if event.magnitude().is_some() {
        writeln!(output, "      <preferredMagnitudeID>{LOCAL_ID}magnitude/{number}</preferredMagnitudeID>")?;
    }
    if let Some(name) = standard_type {
        writeln!(output, "      <type>{name}</type>")?;
    }
    writeln!(output, "      <origin publicID=\"{LOCAL_ID}origin/{number}\">")?;
    // The schema pads a year before the era to four digits, and not to six.
    writeln!(
        output,
        "        <time><value>{}</value></time>",
        time.to_string().replacen("-00", "-", usize::from(time.civil().year() < 0))
    )?;
    writeln!(output, "        <latitude><value>{latitude}</value></latitude>")?;
    writeln!(output, "        <longitude><value>{longitude}</value></longitude>")?;
    if let Some(depth_km) = event.depth_km() {
        let error = event
            .depth_error_km()
            .map(|km| format!("<uncertainty>{}</uncertainty>", times_power_of_ten(km, 3)));
        writeln!(
            output,
            "        <depth><value>{}</value>{}</depth>",
            times_power_of_ten(depth_km, 3),
            error.unwrap_or_default()
        )?;
    }
    if let Some(error_m) = event.horizontal_error_km().map(|km| times_power_of_ten(km, 3)) {
        let error = format!("<horizontalUncertainty>{error_m}</horizontalUncertainty>");
        let description = "<preferredDescription>horizontal uncertainty</preferredDescription>";
        writeln!(output, "        <originUncertainty>{error}{description}</originUncertainty>")?;
    }
    let (standard_status, odd_status) = split_by(event.status(), |status| STATUSES.contains(&status));
    if let Some(status) = standard_status {
        writeln!(output, "        <evaluationStatus>{status}</evaluationStatus>")?;
    }
    writeln!(output, "      </origin>")?;
    let (short_scale, odd_scale) =
        split_by(event.magnitude_type(), |name| event.magnitude().is_some() && name.chars().count() <= 32);
    if let Some(magnitude) = event.magnitude() {
        writeln!(output, "      <magnitude publicID=\"{LOCAL_ID}magnitude/{number}\">")?;
        writeln!(output, "        <mag><value>{magnitude}</value></mag>")?;
        if let Some(name) = short_scale {
            writeln!(output, "        <type>{}</type>", escape(name))?;
        }
        writeln!(output, "        <originID>{LOCAL_ID}origin/{number}</originID>")?;
        writeln!(output, "      </magnitude>")?;
    }

    let odd_id = (public_id.strip_prefix(LOCAL_ID).unwrap_or(public_id) != id).then_some(("id", &*id));
    let odd_type =
        event.event_type().filter(|&name| Some(name) != standard_type).map(|name| ("event_type", name));
    // The first event lists every column, which keeps their order.
    let others = event.others().filter(|(_, text)| number == 1 || !text.is_empty());
    let odd =
        [("mag_type", odd_scale), ("origin_status", odd_status), ("depth_error_km", odd_error.as_deref())];
    let odd = odd.into_iter().filter_map(|(name, text)| Some((name, text?)));
    for (name, text) in odd_id.into_iter().chain(odd_type).chain(odd).chain(others) {
        writeln!(output, "      <s:column name=\"{}\">{}</s:column>", escape(name), escape(text))?;
    }
    writeln!(output, "    </event>")
}

/// A text as the first of two if the standard allows it, or else as the second.
fn split_by(text: Option<&str>, is_allowed: impl Fn(&str) -> bool) -> (Option<&str>, Option<&str>) {
    if text.is_some_and(is_allowed) { (text, None) } else { (None, text) }
}

/// Whether an id has the form `smi:authority/resource` that the schema demands.
fn is_resource_id(id: &str) -> bool {
    let is_made_of =
        |text: &str, marks: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || marks.contains(c));
    let parts = id.strip_prefix("smi:").or(id.strip_prefix("quakeml:")).and_then(|rest| rest.split_once('/'));
    parts.is_some_and(|(authority, resource)| {
        authority.len() >= 3
            && authority.starts_with(|c: char| c.is_ascii_alphanumeric())
            && is_made_of(authority, "-.*()_~'")
            && resource.starts_with(|c: char| c.is_ascii_alphanumeric())
            && is_made_of(resource, "-.*()_~'+?=,;/&")
    })
}

/// XML has no way at all to write most control characters.
fn escape(text: &str) -> String {
    let is_forbidden =
        |c| matches!(c, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text).replace(is_forbidden, "\u{fffd}")
}
