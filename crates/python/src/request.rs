//! A call from Python, copied so that it can run without the GIL.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use seismetry::catalogue::Source;
use seismetry_commands::{Call, Catalogues, Command, Failure, Options};

use crate::arrays::Given;
use crate::catalogue::Events;
use crate::work::{STACK_BYTES, Session, aside, error};

/// The fields of `seismetry._run.Request`.
#[derive(FromPyObject)]
pub(crate) struct Request<'py> {
    command: String,
    model: Option<String>,
    /// The settings, as a JSON object.
    given: String,
    /// Events, or a list of sources.
    catalogue: Bound<'py, PyAny>,
    /// The sources that stand in for files.
    held: Vec<Bound<'py, PyAny>>,
    to: Option<PathBuf>,
    out: Option<PathBuf>,
    overwrite: bool,
    settings: Option<PathBuf>,
    threads: Option<NonZeroUsize>,
}

impl Request<'_> {
    /// Does `work` on threads that end with it. A global pool would hang a process forked from this one.
    pub(crate) fn serve<T: Send + 'static>(
        self,
        listener: &Bound<'_, PyAny>,
        work: fn(&'static Command, Call<'_>) -> Result<T, Failure>,
    ) -> PyResult<T> {
        let command = Command::find(&self.command, self.model.as_deref());
        let command = command.ok_or_else(|| error(format!("there is no command {}", self.command)))?;
        let given = serde_json::from_str(&self.given).map_err(error)?;
        let catalogues = match self.catalogue.cast::<Events>() {
            Ok(events) => Catalogues::Read(events.get().0.clone()),
            Err(_) => Catalogues::Unread(sources(&self.catalogue.extract::<Vec<_>>()?)?),
        };
        let held =
            BTreeMap::from_iter(sources(&self.held)?.into_iter().map(|held| (held.name().into(), held)));
        let (to, options) = (
            self.to,
            Options {
                out: self.out,
                overwrite: self.overwrite,
                settings: self.settings,
                threads: self.threads,
            },
        );

        Session::wait_for(listener.py(), Some(listener), move |session| {
            let pool = options.pool().stack_size(STACK_BYTES).build().map_err(Failure::input)?;
            let (progress, front_end) = (session.progress(), &**session);
            pool.install(|| work(command, Call { given, catalogues, to, options, held, progress, front_end }))
        })
    }
}

fn sources(all: &[Bound<'_, PyAny>]) -> PyResult<Vec<Source>> {
    all.iter().map(source).collect()
}

/// A path, or a name with a file's bytes or with a list of columns, each `(name, kind, values)`.
pub(crate) fn source(source: &Bound<'_, PyAny>) -> PyResult<Source> {
    let Ok((name, content)) = source.extract::<(String, Bound<'_, PyAny>)>() else {
        return Ok(source.extract::<PathBuf>()?.into());
    };
    if let Ok(bytes) = content.cast::<PyBytes>() {
        return Ok(Source::bytes(name, bytes.as_bytes()));
    }
    let columns: Vec<(String, String, Bound<'_, PyAny>)> = content.extract()?;
    let given = |(name, kind, values): (String, String, _)| Ok((Given::new(&name, &kind, &values)?, name));
    let given = columns.into_iter().map(given).collect::<PyResult<Vec<_>>>()?;
    let columns = || Ok(given.into_iter().map(|(given, name)| (name, given.into_column())).collect());
    Ok(Source::Columns { name, columns: aside(source.py(), columns)? })
}
