//! The compiled part of the Python package, `seismetry._native`.
//!
//! It is Python's front end to the commands. What users see is written in Python, in the folder `seismetry`
//! beside this one.

mod arrays;
mod catalogue;
mod outcome;
mod request;
mod spelling;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::{self, Write};
    use std::path::PathBuf;

    use pyo3::prelude::*;
    use seismetry_commands::{COMMANDS, Command};
    use serde_json::{Value, json};

    #[pymodule_export]
    use crate::catalogue::{Events, read, region_names};
    #[pymodule_export]
    use crate::outcome::{Drawing, Findings, Outcome, run};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Every command with its keywords, as JSON.
    #[pyfunction]
    fn definitions() -> String {
        let describe = |command: &Command| {
            json!({
                "name": command.name,
                "model": command.model,
                "help": command.flags.get_long_about().map(ToString::to_string),
                "takes_catalogue": command.takes_catalogue(),
                "makes_catalogue": command.makes_catalogue,
                "keywords": command.keywords,
            })
        };
        Value::from_iter(COMMANDS.iter().map(describe)).to_string()
    }

    /// Writes a file whole or not at all.
    #[pyfunction]
    fn write(py: Python<'_>, path: PathBuf, data: &[u8]) -> PyResult<()> {
        py.detach(|| seismetry::write_whole(&path, |file| file.write_all(data)))
            .map_err(|cause| crate::work::error(format!("cannot write {}: {cause}", path.display())))
    }

    /// The `seismetry` command. It takes over the process's signals, and may end it.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        let status = py.detach(|| seismetry_cli::main(arguments));
        // Python will not do this at its exit. A failure was reported when the text was written.
        let _ = io::stdout().flush();
        status
    }
}
