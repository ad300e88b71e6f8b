//! Whole commands on real catalogues, so that reading, resampling and figures count too.

use std::path::{self, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, slice};

use anyhow::{Result, ensure};
use tempfile::TempDir;

use super::Bench;
use super::cost::{Cost, measure_process, three_digits};
use crate::table::Table;
use crate::{fixture, workspace};

/// The `seismetry` command, run in a folder of its own.
pub(super) struct Program {
    binary: PathBuf,
    threads: usize,
    folder: TempDir,
}

const SCSN: &str = "scsn/";
const STATEWIDE: &str = "epicentres-statewide/";
const GEYSERS: &str = "--region geometry-32.geojson --region-name The_Geysers";
const SCSR: &str =
    "--min-mag 2.5 --start 1980-01-01 --end 2017-07-01 --region source-areas-4.geojson --region-name SCSR";
/// Commands on all of SCSN as one CSV file, each with the most units that it should take. A unit is the
/// time in which pandas reads that file.
const TARGETS: [(&str, f64); 5] = [
    ("report", 12.0),
    ("decluster", 13.0),
    ("dimension", 11.0),
    ("tsallis --min-mag 2", 7.0),
    ("etas --form zhuang --min-mag 2 --start 1985 --end 2014 --box=-121,-114,32,37", 40.0),
];
/// These show that no speed is peculiar to SCSN. They have no pinned download, and are skipped if missing.
const OTHER_FILES: [&str; 2] = ["south-hypocentres.csv.gz", "sequences/ridgecrest.csv.gz"];

pub(super) fn run(bench: &Bench<'_>) -> Result<()> {
    let program = Program::new(bench)?;
    against_targets(bench, &program)?;
    from_published_files(bench, &program)
}

fn against_targets(bench: &Bench<'_>, program: &Program) -> Result<()> {
    program.run_to_end("convert --to scsn.csv", &bench.data.pinned(SCSN)?)?;
    let scsn = program.folder.path().join("scsn.csv");
    let unit_seconds: Option<f64> = bench.peers.run("unit.py", &["pandas"], &[scsn.as_os_str()])?;

    let mut table = Table::new(&["Command", "Catalogue", "Time (s)", "Peak (MiB)", "Units", "At most"]);
    let mut time = |words: &str, label: &str, files: &[PathBuf], most: Option<f64>| -> Result<()> {
        if !is_wanted(bench, words) {
            return Ok(());
        }
        let cost = program.run_to_end(words, files)?;
        let units = unit_seconds.map(|unit| cost.seconds / unit);
        let is_missed = units.zip(most).is_some_and(|(units, most)| units > most);
        let row = [
            format!("`{words}`"),
            label.into(),
            three_digits(cost.seconds),
            cost.peak(),
            units.map(three_digits).unwrap_or_default(),
            most.map(|most| format!("{most}{}", if is_missed { ", missed" } else { "" })).unwrap_or_default(),
        ];
        eprintln!("{}", row.join("  "));
        table.push(row);
        Ok(())
    };
    for (words, most) in TARGETS {
        time(words, "SCSN, one CSV", slice::from_ref(&scsn), Some(most))?;
    }
    for name in OTHER_FILES {
        let Some(file) = bench.data.find(name) else { continue };
        for words in ["report", "decluster", "dimension", "tsallis --min-mag 2"] {
            time(words, name, slice::from_ref(&file), None)?;
        }
    }
    // These have no times or magnitudes.
    for words in ["report", "dimension"] {
        time(words, "Statewide epicentres", &bench.data.pinned(STATEWIDE)?, None)?;
    }
    let unit = unit_seconds.map(|seconds| format!("; a unit is {} s", three_digits(seconds)));
    bench.output.table("targets", &format!("Whole commands, with --out{}", unit.unwrap_or_default()), &table)
}

/// Whether `--command` leaves this line in.
pub(super) fn is_wanted(bench: &Bench<'_>, words: &str) -> bool {
    let names = &bench.args.commands;
    names.is_empty() || names.iter().any(|name| words.split(' ').next() == Some(name))
}

fn from_published_files(bench: &Bench<'_>, program: &Program) -> Result<()> {
    for regions in ["geometry-32.geojson", "source-areas-4.geojson"] {
        fs::copy(fixture("regions").join(regions), program.folder.path().join(regions))?;
    }
    let mut table = Table::new(&["Command", "Catalogue", "Time (s)", "Peak (MiB)"]);
    for (words, files, label) in [
        ("info", SCSN, "All of SCSN"),
        ("convert --to events.csv", SCSN, "All of SCSN"),
        ("magnitudes", SCSN, "All of SCSN"),
        ("clusters", SCSN, "All of SCSN"),
        ("decluster --min-mag 2", SCSN, "SCSN"),
        ("dimension --min-mag 2", SCSN, "SCSN"),
        ("dip --min-mag 2", SCSN, "SCSN"),
        ("tsallis --min-mag 2.5", SCSN, "SCSN"),
        (&format!("etas --form zhuang {SCSR}"), SCSN, "SCSR"),
        (&format!("geometry {GEYSERS}"), STATEWIDE, "The Geysers"),
    ] {
        if !is_wanted(bench, words) {
            continue;
        }
        let shown = words.replace(SCSR, "").replace(GEYSERS, "");
        let cost = program.run_to_end(words, &bench.data.pinned(files)?)?;
        let cells = [three_digits(cost.seconds), cost.peak()];
        eprintln!("{shown}  {}", cells.join("  "));
        table.push([format!("`{}`", shown.trim()), label.into()].into_iter().chain(cells));
    }
    bench.output.table("commands", "Whole commands, with --out", &table)
}

impl Program {
    pub(super) fn new(bench: &Bench<'_>) -> Result<Self> {
        let binary = bench.args.binary.as_ref().map_or_else(build, |binary| Ok(path::absolute(binary)?))?;
        Ok(Self { binary, threads: bench.args.threads, folder: tempfile::tempdir()? })
    }

    /// An underscore in `words` stands for a space within a word.
    pub(super) fn run_to_end(&self, words: &str, files: &[PathBuf]) -> Result<Cost> {
        let (is_good, cost) = measure_process(&mut self.command(words, files)?, || false)?;
        self.check(is_good, words).map(|()| cost)
    }

    /// The same, unless the command says at the start that the job would be long, or refuses it. It is
    /// then stopped, and the inner error is what it said.
    pub(super) fn run_unless_long(&self, words: &str, files: &[PathBuf]) -> Result<Result<Cost, String>> {
        let declined = || {
            let messages = fs::read_to_string(self.log()).ok()?;
            let line = messages.split_inclusive('\n').find(|line| line.contains(": this would"))?;
            line.strip_suffix('\n').map(str::to_owned)
        };
        let (is_good, cost) = measure_process(&mut self.command(words, files)?, || declined().is_some())?;
        match declined() {
            Some(message) => Ok(Err(message)),
            None => self.check(is_good, words).map(|()| Ok(cost)),
        }
    }

    fn command(&self, words: &str, files: &[PathBuf]) -> Result<Command> {
        // No command replaces the files of another.
        let _ = fs::remove_dir_all(self.folder.path().join("results"));
        let mut command = Command::new(&self.binary);
        command.args(words.split(' ').map(|word| word.replace('_', " ")));
        command.args(files.iter().map(path::absolute).collect::<Result<Vec<_>, _>>()?);
        command.args(["--out", "results", "--threads", &self.threads.to_string()]);
        command.current_dir(&self.folder).stdout(Stdio::null()).stderr(fs::File::create(self.log())?);
        Ok(command)
    }

    fn check(&self, is_good: bool, words: &str) -> Result<()> {
        ensure!(is_good, "seismetry {words} failed:\n{}", fs::read_to_string(self.log())?);
        Ok(())
    }

    fn log(&self) -> PathBuf {
        self.folder.path().join("messages")
    }
}

fn build() -> Result<PathBuf> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["build", "--release", "--package", "seismetry-cli"]).current_dir(workspace());
    ensure!(cargo.status()?.success(), "cannot build the seismetry command");
    Ok(env::current_exe()?.with_file_name(format!("seismetry{}", env::consts::EXE_SUFFIX)))
}
