//! Timing Seismetry beside its peers.

mod clusters;
mod commands;
mod cost;
mod dimension;
mod dip;
mod etas;
mod faults;
mod forecast;
mod geometry;
mod magnitudes;

mod reading;
mod scaling;

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, ensure};
use clap::ValueEnum;

use self::cost::{Cost, measure, measure_kernel, three_digits};

use crate::data::Data;
use crate::output::Output;
use crate::peers::Peers;
use crate::table::Table;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to time [default: all but scaling]
    suites: Vec<Suite>,
    /// Threads for Seismetry and for each peer that can use them
    #[arg(long, default_value_t = 2)]
    threads: usize,
    /// Time Seismetry alone
    #[arg(long)]
    no_peers: bool,
    /// Sizes of the simulated catalogues of the scaling suite
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', default_value = "100000,1000000,10000000")]
    events: Vec<usize>,
    /// Only these commands of the commands and scaling suites [default: all]
    #[arg(long = "command", value_name = "NAME,…", value_delimiter = ',')]
    commands: Vec<String>,
    /// The seismetry command to time [default: built from this checkout]
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// Each suite has a process of its own, so that its peak memory is its own.
    #[arg(long, hide = true)]
    only: Option<Suite>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Suite {
    Reading,
    Geometry,
    Dip,
    Clusters,
    Dimension,
    Etas,
    Faults,
    Forecast,
    Magnitudes,
    /// Whole commands on real catalogues, from files to figures
    Commands,
    /// Whole commands on ever larger simulated catalogues
    Scaling,
}

/// What a suite works with, and where it records its rows.
struct Bench<'a> {
    args: &'a Args,
    data: &'a Data,
    output: &'a Output,
    peers: Peers,
    rows: Vec<Vec<String>>,
}

/// What a task is compared with.
struct Baseline {
    name: String,
    seconds: f64,
    /// How the answers compare, in a few words.
    agreement: String,
}

const HEADER: [&str; 8] =
    ["Task", "Time (s)", "Gain from threads", "Peak (MiB)", "Beside", "Its time (s)", "Ratio", "Answers"];
const ROWS: &str = "rows.json";

impl Args {
    pub(crate) fn run(self, data: &Data, output: &Output) -> Result<()> {
        ensure!(self.threads > 0, "--threads must be at least 1");
        if let Some(suite) = self.only {
            return self.run_here(suite, data, output);
        }
        let is_wanted = |suite: &&Suite| match &self.suites[..] {
            [] => **suite != Suite::Scaling,
            named => named.contains(suite),
        };
        let mut table = Table::new(&HEADER);
        for suite in Suite::value_variants().iter().filter(is_wanted).filter_map(Suite::to_possible_value) {
            let mut again = Command::new(env::current_exe()?);
            again.args(env::args_os().skip(1)).args(["--only", suite.get_name()]);
            ensure!(again.status()?.success(), "the {} suite failed", suite.get_name());
            let path = output.folder().join(ROWS);
            serde_json::from_slice::<Vec<Vec<_>>>(&fs::read(&path)?)?
                .into_iter()
                .for_each(|row| table.push(row));
            fs::remove_file(path)?;
        }
        if table.is_empty() {
            return Ok(());
        }
        output.table("bench", &format!("Speed with {} threads", self.threads), &table)
    }

    fn run_here(&self, suite: Suite, data: &Data, output: &Output) -> Result<()> {
        rayon::ThreadPoolBuilder::new().num_threads(self.threads).build_global()?;
        let peers = Peers::new(self.threads, !self.no_peers);
        let mut bench = Bench { args: self, data, output, peers, rows: Vec::new() };
        match suite {
            Suite::Reading => reading::run(&mut bench)?,
            Suite::Geometry => geometry::run(&mut bench)?,
            Suite::Dip => dip::run(&mut bench)?,
            Suite::Clusters => clusters::run(&mut bench)?,
            Suite::Dimension => dimension::run(&mut bench)?,
            Suite::Etas => etas::run(&mut bench)?,
            Suite::Faults => faults::run(&mut bench)?,
            Suite::Forecast => forecast::run(&mut bench)?,
            Suite::Magnitudes => magnitudes::run(&mut bench)?,
            Suite::Commands => commands::run(&bench)?,
            Suite::Scaling => scaling::run(&bench)?,
        }
        output.file(ROWS, &serde_json::to_vec(&bench.rows)?)
    }
}

impl Bench<'_> {
    fn record(&mut self, task: &str, cost: Cost, baseline: Option<Baseline>) {
        let gain = cost.one_thread_seconds.map(|alone| format!("{:.2}", alone / cost.seconds));
        let ours = [task.to_owned(), three_digits(cost.seconds), gain.unwrap_or_default(), cost.peak()];
        let theirs = baseline
            .map(|b| [b.name, three_digits(b.seconds), three_digits(b.seconds / cost.seconds), b.agreement]);
        let row: Vec<String> = ours.into_iter().chain(theirs.unwrap_or_default()).collect();
        eprintln!("{}", row.join("  "));
        self.rows.push(row);
    }
}
