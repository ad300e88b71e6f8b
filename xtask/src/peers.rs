//! Running the Python scripts in `xtask/peers`.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;

use crate::workspace;

/// A virtual environment: `SEISMETRY_PEERS`, or `target/peers`.
pub(crate) struct Peers {
    environment: PathBuf,
    threads: usize,
    enabled: bool,
}

impl Peers {
    pub(crate) fn new(threads: usize, enabled: bool) -> Self {
        let environment = std::env::var_os("SEISMETRY_PEERS")
            .map_or_else(|| workspace().join("target/peers"), PathBuf::from);
        Self { environment, threads, enabled }
    }

    /// Installs `packages` if need be, runs the script, and reads the JSON on its last line.
    ///
    /// The script finds its number of threads in `OMP_NUM_THREADS`. `None` under `--no-peers`.
    pub(crate) fn run<T: DeserializeOwned>(
        &self,
        script: &str,
        packages: &[&str],
        arguments: &[&OsStr],
    ) -> Result<Option<T>> {
        if !self.enabled {
            return Ok(None);
        }
        let python = self.environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        if !python.exists() {
            capture(Command::new("python3").args(["-m", "venv"]).arg(&self.environment))?;
        }
        capture(Command::new(&python).args(["-m", "pip", "install", "--quiet"]).args(packages))?;
        eprintln!("Running {script}");
        let threads = ["OMP_NUM_THREADS", "NUMBA_NUM_THREADS"].map(|name| (name, self.threads.to_string()));
        let printed = capture(
            Command::new(&python)
                .arg(workspace().join("xtask/peers").join(script))
                .args(arguments)
                .envs(threads),
        )?;
        serde_json::from_str(printed.lines().last().unwrap_or_default())
            .with_context(|| format!("cannot read the answer of {script}"))
    }
}

fn capture(command: &mut Command) -> Result<String> {
    let output =
        command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}
