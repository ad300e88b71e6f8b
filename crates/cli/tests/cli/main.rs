//! The command as its users run it.
#![cfg(test)]

mod browser;
mod catalogues;
mod clusters;
mod contract;
mod defaults;
mod dimension;
mod dip;
mod etas;
mod faults;
mod folders;
mod forecast;
mod geometry;
mod help;
mod limits;
mod loopback;
mod magnitudes;
mod manual;
mod merging;
mod release;
mod report;
mod safety;
mod section;
mod sequence;
mod settings;

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

/// An empty folder in which the command runs.
struct Desk(tempfile::TempDir);

/// What one run printed.
#[derive(Debug)]
struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command, with arguments as a shell would split them.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_seismetry"));
        command.current_dir(&self.0).args(shlex::split(arguments).unwrap());
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.run_with_input(arguments, "")
    }

    fn run_with_input(&self, arguments: &str, stdin: &str) -> Outcome {
        let output =
            assert_cmd::Command::from_std(self.command(arguments)).write_stdin(stdin).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// The JSON of a run that must succeed.
    fn json(&self, arguments: &str) -> Value {
        let outcome = self.run(&format!("{arguments} --json"));
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        serde_json::from_str(&outcome.stdout).unwrap()
    }

    /// Checks that a run ends with `status`, and that its message holds `words`.
    #[track_caller]
    fn fails(&self, arguments: &str, status: i32, words: &str) {
        let outcome = self.run(arguments);
        assert!(outcome.status == Some(status) && outcome.stderr.contains(words), "{outcome:?}");
    }
}

/// The codes of the warnings in a JSON document.
fn warning_codes(document: &Value) -> Vec<&str> {
    document["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}
