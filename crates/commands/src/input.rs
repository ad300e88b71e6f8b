//! Reading the catalogue that a call names.

use std::path::PathBuf;
use std::sync::Arc;

use seismetry::catalogue::{self, Catalogue, Reader, Role, Source};
use seismetry::numeric::message;
use seismetry::{Warning, example_catalogue};
use serde::{Deserialize, Serialize};

use crate::Failure;
use crate::memory::shortage;
use crate::run::Run;
use crate::selection::Selecting;

/// The events that a command is to work on.
#[derive(Debug)]
pub enum Catalogues {
    /// Files or tables, to be read as one catalogue. There are none for the example.
    Unread(Vec<Source>),
    /// What an earlier call read.
    Read(Input),
}

/// A catalogue as it was read, before any selection.
#[derive(Clone, Debug)]
pub struct Input {
    /// The events.
    pub catalogue: Arc<Catalogue>,
    /// The JSON's `inputs`.
    pub names: Vec<String>,
    /// Whether it is the built-in example.
    pub is_example: bool,
    /// What was noticed in reading it.
    pub warnings: Vec<Warning>,
    /// What each file held.
    pub files: Vec<catalogue::Input>,
}

#[derive(Clone, Default, Serialize, Deserialize, clap::Args)]
pub(crate) struct Reading {
    /// Use a built-in simulated catalogue.
    example: bool,
    /// The column, by name or number, that holds a field, as in mag=ML; may be repeated.
    #[arg(value_name = "FIELD=NAME", value_parser = column, long_help = column_help())]
    column: Vec<(Role, String)>,
    #[serde(flatten)]
    #[command(flatten)]
    reader: Reader,
}

const EXAMPLE_LABEL: &str = "Simulated example catalogue";

impl Catalogues {
    pub(crate) fn is_empty(&self) -> bool {
        matches!(self, Self::Unread(sources) if sources.is_empty())
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        match self {
            Self::Unread(sources) => sources.len() > self.paths().len(),
            Self::Read(_) => true,
        }
    }

    /// The files behind the events.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        let path = |source: &Source| match source {
            Source::Path(path) => Some(path.clone()),
            Source::Stdin => Some("-".into()),
            _ => None,
        };
        match self {
            Self::Unread(sources) => sources.iter().filter_map(path).collect(),
            Self::Read(input) => input.files.iter().map(|input| input.file.clone().into()).collect(),
        }
    }
}

impl Input {
    /// What tables and figures must say of the catalogue.
    pub fn label(&self) -> Option<&'static str> {
        self.is_example.then_some(EXAMPLE_LABEL)
    }
}

impl Run<'_> {
    /// Reads the catalogue, and gives its warnings. Several files are merged if the command `cleans`.
    pub(crate) fn read(&mut self, cleans: bool) -> Result<Input, Failure> {
        let mut input = match std::mem::replace(&mut self.call.catalogues, Catalogues::Unread(Vec::new())) {
            Catalogues::Read(input) => input,
            Catalogues::Unread(sources) => self.read_sources(sources, cleans)?,
        };
        self.warn(None, input.warnings.clone());
        self.input_names.clone_from(&input.names);
        self.context.files.clone_from(&input.files);
        self.context.reading_warnings.clone_from(&input.warnings);
        if let Some(converted) = self.converted(&input.catalogue)? {
            input.catalogue = Arc::new(converted);
        }
        Ok(input)
    }

    /// The events with their magnitudes converted, if that was asked for.
    pub(crate) fn converted(&mut self, catalogue: &Catalogue) -> Result<Option<Catalogue>, Failure> {
        let Selecting { convert_mag, .. } = self.settings()?;
        if convert_mag.is_empty() {
            return Ok(None);
        }
        let converted = catalogue.with_converted_magnitudes(&convert_mag)?;
        let warnings = Vec::from_iter(converted.warnings.iter().map(Warning::from));
        self.context.reading_warnings.extend(warnings.clone());
        self.warn(None, warnings);
        Ok(Some(converted.catalogue))
    }

    fn read_sources(&mut self, sources: Vec<Source>, cleans: bool) -> Result<Input, Failure> {
        let Reading { example, column, mut reader } = self.settings()?;
        match (example, sources.is_empty()) {
            (true, true) => return Ok(example_input()),
            (true, false) => {
                return Err(Failure::Usage(message!("a catalogue cannot be used with ", [example])));
            }
            (false, true) => return Err(Failure::Usage(message!("a catalogue is needed, or ", [example]))),
            (false, false) => {}
        }
        if sources.iter().filter(|source| **source == Source::Stdin).count() > 1 {
            return Err(Failure::Usage("standard input can be read only once".into()));
        }
        // A file is held beside its events, which take about as much again and are then selected.
        let size =
            |source: &Source| if let Source::Path(path) = source { path.metadata().ok() } else { None };
        let largest = sources.iter().filter_map(size).map(|file| file.len()).max().unwrap_or(0);
        let remedy = message!("split the file, and shrink each part with convert ", [min_mag]);
        self.note(shortage(3.0 * largest as f64, remedy));

        reader.merge_repeats |= cleans;
        reader.columns.extend(column);
        reader.progress = self.context.progress.clone();
        let name = |source: &Source| if *source == Source::Stdin { "-".into() } else { source.name() };
        let names = sources.iter().map(name).collect();
        let reading = reader.read(sources)?;
        self.context.merged_repeats = reading.merged;
        Ok(Input {
            catalogue: Arc::new(reading.catalogue),
            names,
            is_example: false,
            warnings: reading.warnings.iter().map(Warning::from).collect(),
            files: reading.inputs,
        })
    }
}

fn example_input() -> Input {
    Input {
        catalogue: Arc::new(example_catalogue()),
        names: vec![EXAMPLE_LABEL.to_lowercase()],
        is_example: true,
        warnings: Vec::new(),
        files: Vec::new(),
    }
}

fn column(text: &str) -> Result<(Role, String), String> {
    let (field, name) = text.split_once('=').ok_or("expected FIELD=NAME, as in mag=ML")?;
    Ok((field.parse().map_err(|error: catalogue::Error| error.to_string())?, name.trim().to_owned()))
}

fn column_help() -> String {
    let fields = Role::NAMES.join(", ");
    format!(
        "The column, by name or number, that holds a field, as in mag=ML; may be repeated\n\nOne of: {fields}"
    )
}
