//! Paper reproduction, validation studies, scores and benchmarks: `cargo xtask --help`.
#![expect(clippy::print_stdout, clippy::print_stderr, reason = "this is a command")]

mod bench;
mod data;
mod download;
mod output;
mod peers;
mod reproduce;
mod score;
mod table;
mod validate;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::data::Data;
use crate::output::Output;

/// Reproduces the papers, measures the estimators on simulations and real data, and times them beside their peers.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
struct Cli {
    #[command(subcommand)]
    task: Task,
    #[command(flatten)]
    data: Data,
    /// Folder for tables and figures [default: out/TASK in the workspace]
    #[arg(long, global = true, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Task {
    /// Table 1 of Ross, Ben-Zion & Zaliapin (2022), computed beside published
    #[command(name = "reproduce-table1")]
    ReproduceTable1,
    /// A paper's tables and figures, computed beside published
    #[command(subcommand)]
    Reproduce(reproduce::Task),
    /// An estimator's bias, coverage and error rates on simulations with known truth
    #[command(subcommand)]
    Validate(validate::Study),
    /// How the analyses, with no flags, compare with evidence that others made
    #[command(subcommand)]
    Score(score::Subject),
    /// Speed and memory beside other programs, on the same data and threads
    Bench(bench::Args),
}

fn main() -> ExitCode {
    let Cli { task, data, out } = Cli::parse();
    let is_all = matches!(task, Task::Reproduce(reproduce::Task::All(_)));
    let output = |name: &str| match &out {
        Some(folder) if is_all => Output::new(folder.join(name)),
        Some(folder) => Output::new(folder.clone()),
        None => Output::new(workspace().join("out").join(name)),
    };
    let outcome: Result<()> = match task {
        Task::ReproduceTable1 => reproduce::table1::run(&data, &output("geometry")),
        Task::Reproduce(task) => task.run(&data, &output),
        Task::Validate(study) => study.run(&output("validation")),
        Task::Score(subject) => subject.run(&data, &output("scores")),
        Task::Bench(args) => args.run(&data, &output("bench")),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// The root of the checkout.
fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

/// A file in the project's `fixtures` folder.
fn fixture(name: &str) -> PathBuf {
    workspace().join("fixtures").join(name)
}
