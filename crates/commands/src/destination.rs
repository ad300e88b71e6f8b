//! Writing a catalogue to the file that `to` names.

use std::io::{self, Write};
use std::path::PathBuf;

use seismetry::Warning;
use seismetry::catalogue::{Catalogue, Error};
use serde_json::{Value, json};

use crate::run::Run;
use crate::{Failure, Outcome};

/// A file, or `-` for standard output.
pub(crate) struct Destination {
    path: PathBuf,
    format: Format,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Csv,
    GeoJson,
    QuakeMl,
    Zmap,
}

impl Run<'_> {
    /// Where the events go. One that cannot work is refused before any work is done for it.
    pub(crate) fn destination(&self) -> Result<Option<Destination>, Failure> {
        let unasked =
            (self.command.makes_catalogue && self.call.front_end.writes_unasked()).then(|| "-".into());
        let Some(path) = self.call.to.clone().or(unasked) else { return Ok(None) };
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = match extension.as_str() {
            "csv" | "txt" | "" => Format::Csv,
            "geojson" | "json" => Format::GeoJson,
            "xml" | "quakeml" | "qml" => Format::QuakeMl,
            "zmap" | "dat" => Format::Zmap,
            _ => {
                let advice = "end the name with .csv, .geojson, .xml (QuakeML) or .zmap";
                return Err(Failure::Usage(format!("cannot write .{extension} files; {advice}").into()));
            }
        };
        if path.as_os_str() != "-" {
            self.check_writable(&path)?;
        }
        Ok(Some(Destination { path, format }))
    }

    /// Ends a command whose whole result is a catalogue. `more` adds to the JSON's result.
    pub(crate) fn deliver(
        &mut self,
        catalogue: Catalogue,
        destination: Option<Destination>,
        more: &Value,
    ) -> Result<Outcome, Failure> {
        let events = catalogue.len();
        self.add_result(&json!({"region": null, "events": events}), more)?;
        let mut outcome = Outcome::default();
        if let Some(destination) = destination {
            destination.write(&catalogue, self)?;
            if destination.format == Format::Zmap {
                let message = "ZMAP has no place for ids, types or other columns, so they were not written";
                self.warn(None, [Warning::new("columns_not_written", message)]);
            }
            outcome.took_stdout = destination.is_stdout();
            let place = if outcome.took_stdout { "standard output".into() } else { destination.path };
            outcome.text =
                format!("Wrote {events} event{} to {}", if events == 1 { "" } else { "s" }, place.display());
        }
        Ok(Outcome { catalogue: Some(catalogue), ..outcome })
    }
}

impl Destination {
    pub(crate) fn is_stdout(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    pub(crate) fn write(&self, catalogue: &Catalogue, run: &Run<'_>) -> Result<(), Failure> {
        let content = |file: &mut dyn Write| {
            let written = match self.format {
                Format::Csv => catalogue.write_csv(file),
                Format::GeoJson => catalogue.write_geojson(file),
                Format::QuakeMl => catalogue.write_quakeml(file),
                Format::Zmap => catalogue.write_zmap(file),
            };
            written.map_err(Error::into)
        };
        if self.is_stdout() { Ok(content(&mut io::stdout().lock())?) } else { run.write(&self.path, content) }
    }
}
