//! What a front end gives a command, and what it gets back.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use seismetry::catalogue::{self, Catalogue, Source};
use seismetry::numeric::{Message, Progress};
use seismetry::{Present, Spelling, figures, write_whole};
use serde_json::Value;

use crate::{Catalogues, Keyword, Values};

/// How the shell, or Python, words and shows what a command says while it runs.
pub trait FrontEnd: Debug + Sync {
    /// How it writes a setting that a message names.
    fn spelling(&self) -> Spelling;

    /// The line that runs `command` with these settings, on these files or else on a catalogue in memory.
    fn line(&self, command: &str, files: Option<&[String]>, settings: &[(&Keyword, &Value)]) -> String;

    /// Shows a warning, which may concern only one region.
    fn warn(&self, code: &str, message: &str, region: Option<&str>);

    /// Says that a job will take long, or much memory.
    fn note(&self, message: &str);

    /// Whether a catalogue with nowhere to go goes to standard output, and a page to the current folder.
    fn writes_unasked(&self) -> bool;

    /// Something that keeps the process from ending while it lives, so that partial files can be removed.
    fn hold(&self) -> io::Result<Box<dyn Send + Sync>> {
        Ok(Box::new(()))
    }

    /// Writes a file whole or not at all.
    fn write(&self, path: &Path, content: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        write_whole(path, content)
    }
}

/// One use of a command.
#[derive(Debug)]
pub struct Call<'a> {
    /// The settings that the user chose.
    pub given: Values,
    /// The events to work on.
    pub catalogues: Catalogues,
    /// Where to write the catalogue that the command makes.
    pub to: Option<PathBuf>,
    /// What has no bearing on the result.
    pub options: Options,
    /// Contents in memory, which stand in for the files that settings name.
    pub held: BTreeMap<PathBuf, Source>,
    /// Who hears of progress, and may cancel.
    pub progress: Progress,
    /// Who calls.
    pub front_end: &'a dyn FrontEnd,
}

/// The flags of every command that are not among a result's settings.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Options {
    /// Also write result.json, tables and figures to this folder, in place of an earlier run's.
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace files in that folder even if no earlier run of the same command wrote them.
    #[arg(long)]
    pub overwrite: bool,
    /// Repeat the run that wrote this result.json. Any other setting that is given wins.
    #[arg(long, value_name = "FILE")]
    pub settings: Option<PathBuf>,
    /// The number of threads, on which no result depends. By default, one for each core.
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

/// All that a command gives.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The JSON document.
    pub document: Value,
    /// The main numbers, for a person.
    pub text: String,
    /// What figures must say of the catalogue.
    pub label: Option<&'static str>,
    /// For each area of an analysis, or `None` where it failed.
    pub findings: Vec<Option<Arc<dyn Present>>>,
    /// The catalogue that is the command's whole result.
    pub catalogue: Option<Catalogue>,
    /// The report's page.
    pub page: Option<String>,
    /// Whether a catalogue has gone to standard output, which then has no room for the text.
    pub took_stdout: bool,
}

/// Why a command ended without an outcome.
#[derive(Debug)]
pub enum Failure {
    /// The settings cannot work, whatever the catalogue.
    Usage(Message),
    /// A file cannot be read or written, or the events do not suit the method.
    Input(Message),
    /// Nobody reads the output any more.
    ClosedPipe,
}

/// More threads gain nothing, and hundreds spend seconds looking for work.
const MOST_THREADS_PER_CORE: usize = 4;

impl Options {
    /// The threads to run on.
    pub fn pool(&self) -> rayon::ThreadPoolBuilder {
        // Zero leaves the choice to rayon.
        let threads = self.threads.map_or(0, NonZeroUsize::get);
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        rayon::ThreadPoolBuilder::new().num_threads(threads.min(MOST_THREADS_PER_CORE * cores))
    }
}

impl Outcome {
    /// Says so if some regions failed. The others have their results all the same.
    pub fn partial_failure(&self) -> Option<Failure> {
        let (regions, failed) = (self.findings.len(), self.findings.iter().filter(|f| f.is_none()).count());
        (failed > 0).then(|| Failure::input(format!("{failed} of {regions} regions could not be analysed")))
    }
}

impl Failure {
    /// The cause, for a person.
    pub fn message(self) -> Message {
        match self {
            Self::Usage(message) | Self::Input(message) => message,
            Self::ClosedPipe => "the output was closed".into(),
        }
    }

    /// A failure of the input, for a cause that names no setting.
    pub fn input(cause: impl ToString) -> Self {
        Self::Input(cause.to_string().into())
    }

    pub(crate) fn usage(error: impl Into<seismetry::Error>) -> Self {
        Self::Usage(error.into().message())
    }
}

impl From<seismetry::Error> for Failure {
    fn from(error: seismetry::Error) -> Self {
        Self::Input(error.message())
    }
}

impl From<catalogue::Error> for Failure {
    fn from(error: catalogue::Error) -> Self {
        Self::Input(error.message())
    }
}

impl From<figures::Error> for Failure {
    fn from(error: figures::Error) -> Self {
        Self::input(error)
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::input(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ClosedPipe } else { Self::input(error) }
    }
}
